"""Follow a page's content stream, and collect what it paints. Scripts, links and attachments are never looked at."""

from collections.abc import Callable
from itertools import count
from typing import Any

from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdftypes import PDFStream

from marker_compact.read.formats.pdf import PDF_TAG, limits
from marker_compact.read.formats.pdf.colours import PATTERNED, WHITE, colour, faded
from marker_compact.read.formats.pdf.commands import PATH, commands
from marker_compact.read.formats.pdf.document import Damaged, items, name, numbers, table, value
from marker_compact.read.formats.pdf.fonts import Fonts
from marker_compact.read.formats.pdf.layers import LayerList, as_stated, nested
from marker_compact.read.formats.pdf.painted import Painted, Painting, Picture, Stroke
from marker_compact.read.formats.pdf.paths import Clip, Linear, Subpath, clip_of, subpaths
from marker_compact.read.formats.pdf.state import Matrix, State
from marker_compact.read.formats.pdf.text import TextCursor
from marker_compact.read.pages.boxes import meet
from marker_compact.read.pages.page import Layers, Paint

_STROKING = frozenset({"S", "s", "B", "B*", "b", "b*"})
_FILLING = frozenset({"f", "F", "f*", "B", "B*", "b", "b*"})
_PAINTING = _STROKING | _FILLING | {"n"}
_CLOSING = frozenset({"s", "b", "b*"})
_SETTINGS = {
    "w": "width",
    "Tc": "letter_spacing",
    "Tw": "word_spacing",
    "Tz": "stretch",
    "TL": "leading",
    "Ts": "rise",
    "Tr": "text_mode",
}
_UNIT_SQUARE = b"0 0 1 1 re"
REMEMBERED_BYTES = 4_000_000
"""Of paths whose geometry is kept for the next page that draws them."""
BYTES_OF_A_COMMAND = 16
"""A long path counts as many commands."""
THINGS_OF_A_COMMAND = 100
"""So does a large form, each time that it is searched for what shows."""


class Shared:
    """What the pages of one file have in common."""

    def __init__(self, document: PDFDocument, budget: limits.Budget) -> None:
        self.budget, self.fonts, self.layers = budget, Fonts(budget), LayerList(document.catalog)
        self.forms: dict[object, Painting] = {}
        self.path_numbers = count()
        self._paths: dict[tuple[bytes, Linear], list[Subpath]] = {}
        self._remembered = 0

    def path(self, text: bytes, linear: Linear) -> list[Subpath]:
        if (known := self._paths.get((text, linear))) is not None:
            return known
        self.budget.spend(len(text) // BYTES_OF_A_COMMAND, limits.OPERATORS)
        if self._remembered > REMEMBERED_BYTES:
            self._paths, self._remembered = {}, 0
        self._remembered += len(text)
        return self._paths.setdefault((text, linear), subpaths(text, linear))


class Painter:
    """Runs one page or form."""

    def __init__(self, shared: Shared, resources: Any, state: State, layers: Layers = (), depth: int = 0) -> None:
        self.shared, self.resources, self.state, self.depth = shared, table(resources), state, depth
        self.painting = Painting()
        self._saved: list[State] = []
        self._layers = [layers]
        self._path: list[bytes] = []
        self._clip_rule: str | None = None
        self._cursor = TextCursor()

    def run(self, content: bytes) -> Painting:
        room, done = self.shared.budget.left(limits.OPERATORS), 0
        for done, (operator, operands) in enumerate(commands(content), 1):
            if operator == PATH:
                self._path += operands
            elif operator in _PAINTING:
                self._paint(operator)
            elif operator in _SETTINGS and operands:
                setattr(self.state, _SETTINGS[operator], float(operands[-1]))
            elif operator in _OPERATORS:
                _OPERATORS[operator](self, operator, operands)
            if done > room:
                break
        self.shared.budget.spend(done, limits.OPERATORS)
        return self.painting

    def _resource(self, kind: str, key: str) -> Any:
        return value(table(self.resources.get(kind)).get(key))

    def _add(self, things: list[Painted]) -> None:
        self.shared.budget.spend(len(things), limits.DRAWN if self.depth else limits.PATHS)
        self.painting.things += things
        limits.hold(len(self.painting.things), limits.PATHS)

    def _add_if_shown(self, things: list[Painted]) -> None:
        if shown := [each for each in things if meet(each.thing.bounds, each.clip.box, each.at)]:
            self._add(shown)

    def _paint(self, operator: str) -> None:
        state, at = self.state, self.state.matrix.origin
        path = self.shared.path(b" ".join(self._path) + b" h" * (operator in _CLOSING), state.matrix.linear)
        fill_opacity = state.fill_opacity * state.group_opacity
        stroke = faded(state.stroke, state.stroke_opacity * state.group_opacity) if operator in _STROKING else None
        fill = faded(state.fill, fill_opacity) if operator in _FILLING else None
        if fill == WHITE and fill_opacity < 1:
            fill = None  # It hides nothing.
        if (stroke or fill) and (shown := [each for each in path if meet(each.bounds, state.clip.box, at)]):
            scale = state.matrix.scale if stroke else 0.0
            dashes = tuple(round(length * scale, 2) for length in state.dashes) if stroke else ()
            even_odd = fill is not None and operator.endswith("*")
            pen = Paint(stroke, fill, round(abs(state.width) * scale, 2), dashes, even_odd, self._layers[-1])
            number = next(self.shared.path_numbers)
            self._add([Painted(Stroke(each, pen, number), at, state.clip) for each in shown])
        if self._clip_rule and self._path:
            state.clip = state.clip.within(clip_of(path, self._clip_rule == "W*"), at)
            limits.hold(len(state.clip.paths), limits.NESTING)
        self._path, self._clip_rule = [], None

    def _clip(self, operator: str, operands: list[Any]) -> None:
        self._clip_rule = operator

    def _shade(self, operator: str, operands: list[Any]) -> None:
        """A gradient fills the clip, whose path may be a piece."""
        for path, at in self.state.clip.paths[-1:]:
            pen = Paint(None, PATTERNED, 0.0, (), path.even_odd, self._layers[-1])
            clip, number = Clip(self.state.clip.box, self.state.clip.paths[:-1]), next(self.shared.path_numbers)
            self._add_if_shown([Painted(Stroke(each, pen, number), at, clip) for each in path.subpaths])

    def _save(self, operator: str, operands: list[Any]) -> None:
        self._saved.append(self.state.copy())
        limits.hold(len(self._saved), limits.NESTING)

    def _restore(self, operator: str, operands: list[Any]) -> None:
        if self._saved:
            self.state = self._saved.pop()

    def _transform(self, operator: str, operands: list[Any]) -> None:
        self.state.matrix = _matrix(operands).then(self.state.matrix)

    def _set_dashes(self, operator: str, operands: list[Any]) -> None:
        lengths = numbers(operands[0]) if operands else []
        has_gaps = any((lengths * 2)[1::2])
        self.state.dashes = tuple(map(abs, lengths)) if has_gaps else ()

    def _set_parameters(self, operator: str, operands: list[Any]) -> None:
        stated = table(self._resource("ExtGState", operands[-1]))
        for key, field in (("LW", "width"), ("CA", "stroke_opacity"), ("ca", "fill_opacity")):
            if value(stated.get(key)) is not None:
                setattr(self.state, field, float(value(stated[key])))
        if "D" in stated:
            self._set_dashes("d", items(stated["D"]))
        if "Font" in stated:
            font, size = items(stated["Font"])
            self.state.font, self.state.font_size = self.shared.fonts.get(font), float(value(size))

    def _set_colour(self, operator: str, operands: list[Any]) -> None:
        side = "stroke" if operator.isupper() else "fill"
        if operator.lower() == "cs":
            setattr(self.state, f"{side}_space", self._resource("ColorSpace", operands[-1]))
            operands = [0.0]
        elif operator.lower() in ("g", "rg", "k"):
            setattr(self.state, f"{side}_space", None)
        space = None if operator.lower() == "cs" else getattr(self.state, f"{side}_space")
        setattr(self.state, side, colour(space, operands))

    def _begin_marked(self, operator: str, operands: list[Any]) -> None:
        layers = self._layers[-1]
        if operands[:1] == ["OC"] and isinstance(operands[-1], str):
            layers = nested(layers, self.shared.layers.of(self._resource("Properties", operands[-1])))
        elif operands[:1] == [PDF_TAG] and isinstance(operands[-1], list):
            layers = nested(layers, as_stated(operands[-1]))
        self._layers.append(layers)
        limits.hold(len(self._layers), limits.NESTING)

    def _end_marked(self, operator: str, operands: list[Any]) -> None:
        if len(self._layers) > 1:
            self._layers.pop()

    def _set_font(self, operator: str, operands: list[Any]) -> None:
        key, size = operands
        self.state.font, self.state.font_size = self.shared.fonts.get(self._resource("Font", key)), float(size)

    def _move_text(self, operator: str, operands: list[Any]) -> None:
        if operator == "BT":
            self._cursor.start_line(Matrix())
        elif operator == "Tm":
            self._cursor.start_line(_matrix(operands))
        elif operator == "T*":
            self._cursor.next_line(0, -self.state.leading)
        else:
            self._cursor.next_line(*operands)
            if operator == "TD":
                self.state.leading = -operands[1]

    def _show_text(self, operator: str, operands: list[Any]) -> None:
        if operator == '"':
            self.state.word_spacing, self.state.letter_spacing = operands[:2]
        if operator in ("'", '"'):
            self._move_text("T*", [])
        parts = operands[-1] if operator == "TJ" else operands[-1:]
        self.shared.budget.spend(sum(len(part) for part in parts if isinstance(part, bytes)), limits.LETTERS)
        self._add_if_shown(self._cursor.show(parts, self.state, self._layers[-1]))

    def _show_picture(self, operator: str, operands: list[Any]) -> None:
        (square,) = self.shared.path(_UNIT_SQUARE, self.state.matrix.linear)
        self._add_if_shown([Painted(Picture(square.bounds), self.state.matrix.origin, self.state.clip)])

    def _show_object(self, operator: str, operands: list[Any]) -> None:
        if not isinstance(thing := self._resource("XObject", operands[-1]), PDFStream):
            raise Damaged
        kind = name(thing.get("Subtype"))
        if kind == "Image":
            self._show_picture(operator, [])
        elif kind == "Form":
            self._show_form(thing)
        elif kind != "PS":
            raise Damaged

    def _show_form(self, form: PDFStream) -> None:
        """A form is run once, about its own origin, however many pages show it."""
        limits.hold(self.depth + 1, limits.FORM_DEPTH)
        state = self.state.copy()
        matrix = _matrix(numbers(form.get("Matrix")) or list(Matrix())).then(state.matrix)
        state.matrix, state.clip = Matrix(*matrix.linear), Clip()
        if form.get("Group") is not None:
            state.enter_group()
        layers = nested(self._layers[-1], self.shared.layers.of(form.get("OC")))
        resources = table(form.get("Resources")) or self.resources
        key = (form.objid, id(resources), layers, state.inherited())
        if key not in self.shared.forms:
            if box := numbers(form.get("BBox")):
                outline = b"%f %f %f %f re" % (box[0], box[1], box[2] - box[0], box[3] - box[1])
                state.clip = clip_of(subpaths(outline, matrix.linear), False)
            self.shared.forms[key] = Painter(self.shared, resources, state, layers, self.depth + 1).run(form.get_data())
        painting = self.shared.forms[key]
        self.shared.budget.spend(len(painting.things) // THINGS_OF_A_COMMAND, limits.OPERATORS)
        self._add(painting.shown(matrix.origin, self.state.clip))


def _matrix(operands: list[Any]) -> Matrix:
    if len(operands) != len(Matrix._fields):
        raise Damaged
    return Matrix(*map(float, operands))


_OPERATORS: dict[str, Callable[[Painter, str, list[Any]], None]] = {
    operator: method
    for operators, method in {
        "W W*": Painter._clip,
        "sh": Painter._shade,
        "q": Painter._save,
        "Q": Painter._restore,
        "cm": Painter._transform,
        "d": Painter._set_dashes,
        "gs": Painter._set_parameters,
        "CS cs SC sc SCN scn G g RG rg K k": Painter._set_colour,
        "BMC BDC": Painter._begin_marked,
        "EMC": Painter._end_marked,
        "Tf": Painter._set_font,
        "BT Tm T* Td TD": Painter._move_text,
        "Tj TJ ' \"": Painter._show_text,
        "ID": Painter._show_picture,
        "Do": Painter._show_object,
    }.items()
    for operator in operators.split()
}
