"""Follow a page's content stream, and collect what it paints. Scripts, links and attachments are never looked at."""

from collections.abc import Callable, Hashable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from itertools import count, groupby
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import shapely

from marker_compact.read.formats.pdf import PDF_TAG, limits
from marker_compact.read.formats.pdf.colours import BLACK, PATTERNED, WHITE, colour, faded
from marker_compact.read.formats.pdf.commands import PATH, REMEMBERED_BYTES, Tokeniser
from marker_compact.read.formats.pdf.document import (
    Damaged,
    entry,
    hold_finite,
    identity,
    items,
    measure_streams,
    name,
    numbers,
    unpacked,
)
from marker_compact.read.formats.pdf.layers import UNLAYERED, LayerList, Memberships, as_stated, nested
from marker_compact.read.formats.pdf.paths import (
    Clip,
    Linear,
    Matrix,
    Subpath,
    clip_of,
    clip_to,
    moved_area,
    rectangle,
    subpaths,
)
from marker_compact.read.formats.pdf.text import Font, TextStyle, set_text
from marker_compact.read.pages.boxes import EVERYWHERE, Box, extent, meet
from marker_compact.read.pages.page import Layers, Lettering, Paint, area_of
from marker_compact.read.tolerances import LONG_MM

BYTES_OF_A_COMMAND = 16
"""A long path counts as many commands."""
THINGS_OF_A_COMMAND = 100
"""So does a large form, each time that it is searched for what shows."""
BYTES_OF_A_FORM, BYTES_OF_A_MASK = 500, 20_000
"""A viewer takes as long to start a form, or to paint one shape of a soft mask, as to parse this much."""
FEW_THINGS = 20
"""So few are searched quicker without arrays."""
REMEMBERED_TEXTS = 5000
MOST_MASK_SHAPES = 100
"""A soft mask of more shapes is lettering or a texture, and is left to the judge."""
PICTURE_UNIT_MM = 5.0
"""A picture is a unit square, which is enlarged at least so much. A form's unit is a point or a millimetre."""
_STROKING = frozenset({"S", "s", "B", "B*", "b", "b*"})
_FILLING = frozenset({"f", "F", "f*", "B", "B*", "b", "b*"})
_CLOSING = frozenset({"s", "b", "b*"})
_TEXT_STYLES = {
    "Tc": "letter_spacing",
    "Tw": "word_spacing",
    "Tz": "stretch",
    "TL": "leading",
    "Ts": "rise",
    "Tr": "mode",
}
_FILLED_TEXT, _STROKED_TEXT, _CLIPPING_TEXT = (0, 2, 4, 6, 7), (1, 2, 5, 6), (4, 5, 6, 7)
_PLAIN_BLENDS = ("Normal", "Compatible")
_NUMERIC_PARAMETERS = {"LW": "width", "CA": "stroke_opacity", "ca": "fill_opacity"}
_UNMOVED, _UNCLIPPED = Matrix(), Clip()
_UNIT_SQUARE = (0, 0, 1, 1)

Operands = tuple[Any, ...]


class Stroke(NamedTuple):
    """One subpath with its pen. Those of one path have the same `path`."""

    subpath: Subpath
    pen: Paint
    path: int

    @property
    def bounds(self) -> Box:
        return self.subpath.bounds


class Picture(NamedTuple):
    bounds: Box
    layers: Layers
    is_stencil: bool


class Painted(NamedTuple):
    thing: Stroke | Lettering | Picture
    at: complex
    clip: Clip


@dataclass(eq=False)
class Painting:
    """What a page or a form paints, in millimetres with y down."""

    things: list[Painted] = field(default_factory=list)
    size: int = 0
    """Bytes that a viewer parses to draw it."""
    is_plain: bool = True
    """It has no gradient, pattern, soft mask or blending, which are read only roughly."""

    @cached_property
    def _bounds(self) -> np.ndarray:
        own = np.array([each.thing.bounds for each in self.things]).reshape(-1, 4)
        places = np.array([each.at for each in self.things], complex).view(float).reshape(-1, 2)
        return own + np.tile(places, 2)

    def shown(self, at: complex, clip: Clip) -> list[Painted]:
        """A finished form, moved to `at`, as far as it shows through `clip`."""
        if len(self.things) < FEW_THINGS:
            things = [each for each in self.things if meet(each.thing.bounds, clip.box, each.at + at)]
        else:
            box = np.array(clip.box) - (at.real, at.imag, at.real, at.imag)
            showing = ((self._bounds[:, :2] <= box[2:]) & (self._bounds[:, 2:] >= box[:2])).all(axis=1)
            things = [self.things[index] for index in np.flatnonzero(showing)]
        clips = {inner: clip.within(inner, at) for inner in {each.clip for each in things}}
        return [Painted(each.thing, each.at + at, clips[each.clip]) for each in things]


@dataclass
class State:
    matrix: Matrix
    clip: Clip = field(default_factory=Clip)
    soft_mask: Clip | None = None
    stroke: str | None = BLACK
    fill: str | None = BLACK
    stroke_space: Hashable = None
    fill_space: Hashable = None
    stroke_opacity: float = 1.0
    fill_opacity: float = 1.0
    group_opacity: float = 1.0
    """Of the transparency groups that it is in, which nothing set within them undoes."""
    blend: str = "Normal"
    width: float = 1.0
    dashes: tuple[float, ...] = ()
    text: TextStyle = field(default_factory=TextStyle)

    def copy(self) -> "State":
        return State(**vars(self))

    @property
    def window(self) -> Clip:
        return self.clip if self.soft_mask is None else _masked(self.clip, self.soft_mask)


_masked = lru_cache(maxsize=1)(Clip.within)


class Form(NamedTuple):
    matrix: Matrix
    box: Box | None
    resources: Hashable
    is_group: bool
    content: bytes


class Shared:
    """What the pages of one file have in common. Each object is looked into once, and then known by its identity."""

    def __init__(self, document: pikepdf.Pdf, open_fonts: ExitStack) -> None:
        self.budget, self.layers, self.tokeniser = limits.Budget(), LayerList(document.Root), Tokeniser()
        self.objects: dict[Hashable, Any] = {None: None}
        self.paintings: dict[Hashable, Painting] = {}
        self.pictures: set[Hashable] = set()
        self.textures: set[Hashable] = set()
        """The patterns whose cell has no room for a piece."""
        self.lacks: set[str] = set()
        """Whether the page that is being read calls for a "picture" or a "drawing" that the file does not hold."""
        self.path_numbers = count()
        self.font = cache(lambda key: Font(self.objects[key], document, self.budget, open_fonts))
        self.colour = cache(lambda space, parts: colour(self.objects[space], parts, self.budget))
        self.resource, self.parameters = cache(self._resource), cache(self._parameters)
        self.form, self.kind, self.opening = cache(self._form), cache(self._kind), cache(_opening)
        self.text = lru_cache(REMEMBERED_TEXTS)(set_text)
        self._paths: dict[tuple[bytes, Linear], list[Subpath]] = {}
        self._remembered = 0

    def key(self, thing: Any) -> Hashable:
        key = identity(thing)
        self.objects[key] = thing
        return key

    def _resource(self, resources: Hashable, kind: str, spelt: str) -> Hashable:
        listed = entry(self.objects[resources], kind)
        key: Any = pikepdf.Object.parse(b"/" + spelt.encode("latin-1"))
        return self.key(listed.get(key)) if isinstance(listed, pikepdf.Dictionary) else None

    def _parameters(self, key: Hashable) -> tuple[dict[str, Any], tuple[Font, float] | None, Any]:
        """The fields of the state that they set, the font with its size, and the soft mask."""
        stated, font = self.objects[key], None
        settings: dict[str, Any] = {}
        for parameter, setting in _NUMERIC_PARAMETERS.items():
            if (number := entry(stated, parameter)) is not None:
                settings[setting] = float(number)
        for lengths in items(entry(stated, "D"))[:1]:
            settings["dashes"] = _dashes(tuple(numbers(lengths)))
        for mode in items(entry(stated, "BM"))[:1]:
            settings["blend"] = name(mode)
        if entry(stated, "Font") is not None:
            description, size = items(entry(stated, "Font"))
            font = self.font(self.key(description)), float(size)
        return settings, font, entry(stated, "SMask")

    def _form(self, key: Hashable) -> Form:
        stream = self.objects[key]
        own, box = entry(stream, "Resources"), numbers(entry(stream, "BBox"))
        return Form(
            _matrix(numbers(entry(stream, "Matrix")) or _UNMOVED),
            (box[0], box[1], box[2], box[3]) if box else None,
            self.key(own) if isinstance(own, pikepdf.Dictionary) and len(own) else None,
            entry(stream, "Group") is not None,
            unpacked(stream, self.budget),
        )

    def _kind(self, key: Hashable) -> tuple[str, Memberships]:
        """Of a form or a picture, with its layers."""
        thing = self.objects[key]
        kind = name(entry(thing, "Subtype")) if isinstance(thing, pikepdf.Stream) else ""
        return kind, self.layers.of(entry(thing, "OC"))

    def path(self, text: bytes, linear: Linear) -> list[Subpath]:
        if (known := self._paths.get((text, linear))) is not None:
            return known
        self.budget.spend(len(text) // BYTES_OF_A_COMMAND, limits.OPERATORS)
        if self._remembered > REMEMBERED_BYTES:
            self._paths, self._remembered = {}, 0
        self._remembered += len(text)
        return self._paths.setdefault((text, linear), subpaths(text, linear))


class Painter:
    """Runs one page or form. Each operator's method takes its name and its operands."""

    def __init__(
        self, shared: Shared, resources: Hashable, state: State, layers: Memberships = UNLAYERED, depth: int = 0
    ) -> None:
        self.shared, self.resources, self.state, self.depth = shared, resources, state, depth
        self.painting = Painting()
        self._first_matrix = state.matrix
        self._saved: list[State] = []
        self._layers = [layers]
        self._path: list[bytes] = []
        self._clip_rule: str | None = None
        self._text_matrix = _UNMOVED
        self._line = self._cursor = 0j
        """From the origin of the text matrix, in its units."""
        self._text_clips = False
        self._mask_size = 0
        """A viewer draws the soft mask anew for each thing under it."""

    def run(self, content: bytes) -> Painting:
        self.painting.size += len(content)
        for commands in self.shared.tokeniser.runs(content):
            self.shared.budget.spend(len(commands), limits.OPERATORS)
            for operator, operands in commands:
                if operator == PATH:
                    self._path += operands
                elif method := _OPERATORS.get(operator):
                    method(self, operator, operands)
        return self.painting

    def _resource(self, kind: str, spelt: str) -> Any:
        return self.shared.objects[self.shared.resource(self.resources, kind, spelt)]

    def _add(self, things: list[Painted]) -> None:
        if things:
            self.shared.budget.spend(len(things), limits.DRAWN if self.depth else limits.PATHS)
            self.painting.things += things
            self.painting.size += self._mask_size
            limits.hold(len(self.painting.things), limits.PATHS)

    def _add_path(self, path: list[Subpath], pen: Paint, at: complex, clip: Clip) -> None:
        for layers in self._layers[-1]:
            own, number = Paint(*pen[:-1], layers), next(self.shared.path_numbers)
            self._add([Painted(Stroke(each, own, number), at, clip) for each in path])

    def _paint(self, operator: str, operands: Operands) -> None:
        state, text = self.state, b" ".join(self._path)
        path = self.shared.path(text + b" h" if operator in _CLOSING else text, state.matrix[:4])
        at, window = state.matrix.origin, state.window
        shown = [each for each in path if meet(each.bounds, window.box, at)]
        if shown and (pen := self._pen(operator)):
            self._add_path(shown, pen, at, window)
        if self._clip_rule and self._path:
            state.clip = state.clip.within(clip_of(path, self._clip_rule == "W*"), at)
            limits.hold(len(state.clip.paths), limits.NESTING)
        self._path, self._clip_rule = [], None

    def _pen(self, operator: str) -> Paint | None:
        state = self.state
        fill_opacity = state.fill_opacity * state.group_opacity
        stroke = faded(state.stroke, state.stroke_opacity * state.group_opacity) if operator in _STROKING else None
        fill = faded(state.fill, fill_opacity) if operator in _FILLING else None
        if fill == WHITE and (fill_opacity < 1 or state.blend in ("Multiply", "Darken")):
            fill = None  # It hides nothing.
        even_odd = fill is not None and operator.endswith("*")
        if stroke is None:
            return Paint(None, fill, 0.0, (), even_odd, ()) if fill else None
        scale = state.matrix.scale
        dashes = tuple([round(length * scale, 2) for length in state.dashes])
        return Paint(stroke, fill, round(abs(state.width) * scale, 2), dashes, even_odd, ())

    def _clip(self, operator: str, operands: Operands) -> None:
        self._clip_rule = operator

    def _shade(self, operator: str, operands: Operands) -> None:
        """A gradient fills the clip, whose path may be a piece."""
        shading = self._resource("Shading", operands[-1])
        measure_streams(shading, self.shared.budget)
        self.painting.is_plain, clip = False, self.state.clip
        if shading is None or not self.state.fill_opacity * self.state.group_opacity:
            return
        path, at, even_odd = [rectangle(clip.box)], 0j, False
        if clip.paths:
            outline, at = clip.paths[-1]
            path, even_odd = outline.subpaths, outline.even_odd
        outer = Clip(clip.box, clip.paths[:-1]).within(self.state.soft_mask or Clip())
        if clip.box != EVERYWHERE and meet(clip.box, outer.box):
            self._add_path(path, Paint(None, PATTERNED, 0.0, (), even_odd, ()), at, outer)

    def _save(self, operator: str, operands: Operands) -> None:
        self._saved.append(self.state.copy())
        limits.hold(len(self._saved), limits.NESTING)

    def _restore(self, operator: str, operands: Operands) -> None:
        if self._saved:
            self.state = self._saved.pop()

    def _transform(self, operator: str, operands: Operands) -> None:
        self.state.matrix = _matrix(operands).then(self.state.matrix)
        hold_finite(sum(self.state.matrix))

    def _set_width(self, operator: str, operands: Operands) -> None:
        if operands:
            self.state.width = float(operands[-1])

    def _set_dashes(self, operator: str, operands: Operands) -> None:
        self.state.dashes = _dashes(operands[0]) if operands and isinstance(operands[0], tuple) else ()

    def _set_parameters(self, operator: str, operands: Operands) -> None:
        state = self.state
        settings, font, mask = self.shared.parameters(self.shared.resource(self.resources, "ExtGState", operands[-1]))
        vars(state).update(settings)
        self.painting.is_plain &= state.blend in _PLAIN_BLENDS
        if font:
            state.text = TextStyle(*font, *state.text[2:])
        if mask is not None:
            state.soft_mask = self._soft_mask(mask)

    def _soft_mask(self, mask: Any) -> Clip | None:
        """Where it lets anything through. What is only dimmed counts as shown."""
        self._mask_size = 0
        if not isinstance(group := entry(mask, "G"), pikepdf.Stream):
            return None
        painting, at = self._run_form(self.shared.key(group), State(self.state.matrix), UNLAYERED)
        self.painting.is_plain, self._mask_size = False, painting.size + BYTES_OF_A_MASK * (len(painting.things) + 1)
        is_remapped = entry(mask, "TR") is not None and name(entry(mask, "TR")) != "Identity"
        if is_remapped or len(painting.things) > MOST_MASK_SHAPES:
            return None
        by_light = name(entry(mask, "S")) == "Luminosity"
        is_lit = by_light and colour(None, numbers(entry(mask, "BC")) or [0.0], self.shared.budget) != BLACK
        return Clip().within(self.shared.opening(painting, by_light, is_lit), at)

    def _set_colour(self, operator: str, operands: Operands) -> None:
        state, is_stroke = self.state, operator.isupper()
        space: Hashable = None
        paint: str | None = BLACK
        if operator in ("CS", "cs"):
            space = self.shared.resource(self.resources, "ColorSpace", operands[-1])
        else:
            if operator[0] in "Ss":
                space = state.stroke_space if is_stroke else state.fill_space
            paint = self.shared.colour(space, operands)
            if operands and isinstance(operands[-1], str):
                self._weigh_pattern(self.shared.resource(self.resources, "Pattern", operands[-1]))
        if is_stroke:
            state.stroke, state.stroke_space = paint, space
        else:
            state.fill, state.fill_space = paint, space

    def _weigh_pattern(self, key: Hashable) -> None:
        """What it fills is read as a plain shape. Its cell is run only to tell the judge whether that may be wrong."""
        self.painting.is_plain = False
        if not isinstance(pattern := self.shared.objects[key], pikepdf.Stream):
            measure_streams(pattern, self.shared.budget)
            return
        cell, _ = self._run_form(key, State(self._first_matrix), UNLAYERED)
        drawn = (each.thing.subpath for each in cell.things if isinstance(each.thing, Stroke))
        has_outline = any(
            extent(each.bounds) > 2 * LONG_MM and len(each.nodes) > 2 and not each.is_box for each in drawn
        )
        step = min(abs(float(entry(pattern, side) or 0)) for side in ("XStep", "YStep"))
        if not has_outline or step * self.shared.form(key).matrix.then(self._first_matrix).scale < LONG_MM:
            self.shared.textures.add(key)

    def _begin_marked(self, operator: str, operands: Operands) -> None:
        layers = self._layers[-1]
        if operands[:1] == ("OC",) and isinstance(operands[-1], str):
            layers = nested(layers, self.shared.layers.of(self._resource("Properties", operands[-1])))
        elif operands[:1] == (PDF_TAG,) and isinstance(operands[-1], tuple):
            layers = nested(layers, as_stated(operands[-1]))
        self._layers.append(layers)
        limits.hold(len(self._layers), limits.NESTING)

    def _end_marked(self, operator: str, operands: Operands) -> None:
        if len(self._layers) > 1:
            self._layers.pop()

    def _set_font(self, operator: str, operands: Operands) -> None:
        spelt, size = operands
        font = self.shared.font(self.shared.resource(self.resources, "Font", spelt))
        self.state.text = TextStyle(font, float(size), *self.state.text[2:])

    def _set_text_style(self, operator: str, operands: Operands) -> None:
        if operands:
            changed: dict[str, Any] = {_TEXT_STYLES[operator]: float(operands[-1])}
            self.state.text = self.state.text._replace(**changed)

    def _move_text(self, operator: str, operands: Operands) -> None:
        if operator == "BT":
            self._text_matrix, self._line = _UNMOVED, 0j
        elif operator == "Tm":
            self._text_matrix, self._line = _matrix(operands), 0j
        else:
            x, y = (0, -self.state.text.leading) if operator == "T*" else operands
            self._line += complex(x, y)
            if operator == "TD":
                self._set_text_style("TL", (-y,))
        self._cursor = self._line

    def _end_text(self, operator: str, operands: Operands) -> None:
        """What is painted through letters only colours them."""
        if self._text_clips:
            self.state.clip, self._text_clips = clip_of([], False), False

    def _show_text(self, operator: str, operands: Operands) -> None:
        if operator == '"':
            self._set_text_style("Tw", operands[:1])
            self._set_text_style("Tc", operands[1:2])
        if operator in ("'", '"'):
            self._move_text("T*", ())
        state, parts = self.state, operands[-1] if operator == "TJ" else operands[-1:]
        self.shared.budget.spend(sum([len(part) for part in parts if isinstance(part, bytes)]), limits.LETTERS)
        style = state.text if state.text.font else state.text._replace(font=self.shared.font(None))
        is_filled = style.mode in _FILLED_TEXT and state.fill and state.fill_opacity > 0
        is_stroked = style.mode in _STROKED_TEXT and state.stroke and state.stroke_opacity > 0
        paint = (state.fill if is_filled else state.stroke) or BLACK
        self._text_clips |= style.mode in _CLIPPING_TEXT
        matrix, window = self._text_matrix.then(state.matrix), state.window
        hold_finite(start := matrix.place(self._cursor))
        for layers in self._layers[-1]:
            texts, advance = self.shared.text(parts, style, matrix[:4], paint, layers)
            for text, offset in texts if (is_filled or is_stroked) and state.group_opacity > 0 else ():
                if meet(text.bounds, window.box, at := start + offset):
                    self._add([Painted(text, at, window)])
        self._cursor += advance

    def _show_inline_picture(self, operator: str, operands: Operands) -> None:
        settings = dict(zip(operands[::2], operands[1::2], strict=False))
        self._show_picture(self._layers[-1], True in (settings.get("IM"), settings.get("ImageMask")))

    def _show_picture(self, layers: Memberships, is_stencil: bool) -> None:
        matrix, window = self.state.matrix, self.state.window
        bounds = rectangle(_UNIT_SQUARE, matrix.linear).bounds
        if meet(bounds, window.box, matrix.origin):
            self._add([Painted(Picture(bounds, layers[0], is_stencil), matrix.origin, window)])

    def _show_object(self, operator: str, operands: Operands) -> None:
        key = self.shared.resource(self.resources, "XObject", operands[-1])
        kind, own = self.shared.kind(key)
        layers = nested(self._layers[-1], own)
        if kind == "Form":
            self.show_form(key, layers)
        elif kind == "Image":
            self.shared.pictures.add(key)
            self._show_picture(layers, entry(self.shared.objects[key], "ImageMask") is True)
        elif kind != "PS":
            self.shared.lacks.add("picture" if self.state.matrix.scale > PICTURE_UNIT_MM else "drawing")

    def show_form(self, key: Hashable, layers: Memberships) -> None:
        painting, at = self._run_form(key, self.state.copy(), layers)
        self._add(painting.shown(at, self.state.window))

    def _run_form(self, key: Hashable, state: State, layers: Memberships) -> tuple[Painting, complex]:
        """What it paints about its own origin, and where that lies. It is run once, however many pages show it."""
        limits.hold(self.depth + 1, limits.FORM_DEPTH)
        shared, form = self.shared, self.shared.form(key)
        matrix, resources = form.matrix.then(state.matrix), form.resources or self.resources
        state.matrix, state.clip, state.soft_mask = Matrix(*matrix.linear), _UNCLIPPED, None
        if form.is_group:
            state.group_opacity *= state.fill_opacity
            state.stroke_opacity = state.fill_opacity = 1.0
        use = key, resources, layers, *vars(state).values()
        if (painting := shared.paintings.get(use)) is None:
            if form.box:
                state.clip = clip_of([rectangle(form.box, matrix.linear)], False)
            painting = Painter(shared, resources, state, layers, self.depth + 1).run(form.content)
            shared.paintings[use] = painting
        shared.budget.spend(len(painting.things) // THINGS_OF_A_COMMAND, limits.OPERATORS)
        self.painting.size += painting.size + BYTES_OF_A_FORM
        self.painting.is_plain &= painting.is_plain
        return painting, matrix.origin


def _opening(mask: Painting, by_light: bool, is_lit: bool) -> Clip:
    """A mask by light hides what is under black, and all that it does not paint unless its backdrop `is_lit`."""
    area = shapely.box(*EVERYWHERE) if is_lit else shapely.Polygon()
    for shape, paint in _areas(mask.things):
        area = area.difference(shape) if by_light and paint == BLACK else area.union(shape)
    return clip_to(area)


def _areas(things: list[Painted]) -> list[tuple[shapely.Geometry, str | None]]:
    """What each path, text or picture covers, in the order of painting, and its colour if it has one."""
    areas: list[tuple[shapely.Geometry, str | None]] = []
    for _, painted in groupby(things, lambda each: (each.at, getattr(each.thing, "path", id(each.thing)))):
        (thing, at, clip), *others = painted
        shapes: list[tuple[shapely.Geometry, str | None]] = [(shapely.box(*thing.bounds), None)]
        if isinstance(thing, Stroke):
            rings = [
                thing.subpath.points,
                *(each.thing.subpath.points for each in others if isinstance(each.thing, Stroke)),
            ]
            shapes = [(area_of(rings, thing.pen.even_odd), thing.pen.fill)] if thing.pen.fill else []
            if thing.pen.stroke:
                shapes.append((shapely.MultiLineString(rings).buffer(thing.pen.width / 2), thing.pen.stroke))
        window = shapely.box(*clip.box).intersection(clip.area) if clip.paths else shapely.box(*clip.box)
        areas += [(moved_area(shape, at).intersection(window), paint) for shape, paint in shapes]
    return areas


def _dashes(lengths: tuple[float, ...]) -> tuple[float, ...]:
    has_gaps = any((lengths * 2)[1::2])
    return tuple(map(abs, lengths)) if has_gaps else ()


def _matrix(operands: Any) -> Matrix:
    if len(operands) != len(Matrix._fields):
        raise Damaged
    return Matrix(*map(float, operands))


_OPERATORS: dict[str, Callable[[Painter, str, Operands], None]] = {
    operator: method
    for operators, method in {
        "S s f F f* B B* b b* n": Painter._paint,
        "W W*": Painter._clip,
        "sh": Painter._shade,
        "q": Painter._save,
        "Q": Painter._restore,
        "cm": Painter._transform,
        "w": Painter._set_width,
        "d": Painter._set_dashes,
        "gs": Painter._set_parameters,
        "CS cs SC sc SCN scn G g RG rg K k": Painter._set_colour,
        "BMC BDC": Painter._begin_marked,
        "EMC": Painter._end_marked,
        "Tf": Painter._set_font,
        " ".join(_TEXT_STYLES): Painter._set_text_style,
        "BT Tm T* Td TD": Painter._move_text,
        "Tj TJ ' \"": Painter._show_text,
        "ET": Painter._end_text,
        "ID": Painter._show_inline_picture,
        "Do": Painter._show_object,
    }.items()
    for operator in operators.split()
}
