"""The figures that an SVG's shapes, texts and pictures draw."""

import numpy as np
import shapely

from marker_compact.read.counting import Tally
from marker_compact.read.ink import LONGEST_TEXT, Figure, Ink, Item
from marker_compact.read.places import are_letters, shows
from marker_compact.read.tolerances import HEADLINE_MM
from marker_compact.svg.document import Element, tag
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.pens import pen_of, text_pen
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.shapes import SHAPES, Flattened, on_page, subpaths
from marker_compact.svg.styles import Style
from marker_compact.svg.texts import text_lines
from marker_compact.svg.transforms import inverse, parse_transform, stretch
from marker_compact.svg.viewports import Size


class Painter:
    def __init__(self, rewriter: Rewriter, ink: Ink, known: Flattened) -> None:
        self.rewriter, self.ink, self.tally, self._known = rewriter, ink, Tally(ink.figures), known

    def add_shape(self, element: Element, item: Item, style: Style, viewport: Size) -> None:
        place = item.place
        pen = pen_of(style, stretch(place.matrix))
        if not (pen.stroke or pen.fill or place.role or place.flaw is not None or item.id in self.ink.selection):
            return
        faults: list[str] = []
        # The cut line of a placed piece, and a flaw, must be whole for a marker to be judged.
        strict = "cut" in item.stated or place.flaw is not None
        paths = subpaths(element, place.matrix, viewport, self._known, None if strict else faults)
        if faults and place.role != "ignore":
            self.ink.faults[item] = faults[0]
        lines = [Figure(item, place, "line", path.points, 0, pen, path, len(paths)) for path in paths]
        lettered = are_letters(lines)
        for line in filter(shows, lines):
            line.lettered = lettered
            self.tally.add(line)

    def add_image(self, element: Element, item: Item, viewport: Size) -> None:
        x, width = (loose_length(element.get(name), viewport[0]) for name in ("x", "width"))
        y, height = (loose_length(element.get(name), viewport[1]) for name in ("y", "height"))
        corners = np.array([[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]])
        self.tally.add(Figure(item, item.place, "image", on_page(item.place.matrix, corners), 0))

    def add_text(self, element: Element, item: Item, style: Style, viewport: Size) -> None:
        place, selection = item.place, self.ink.selection
        if selection and any(span.get("id") in selection for span in element.iterdescendants("{*}*")):
            place.selected = True
        lines, pen = text_lines(element, style, self.rewriter.styles, viewport), text_pen(style)
        for line in lines:
            start, along = np.array([line.x, line.y]), np.array([1.0, 0.0])
            if (path := self.rewriter.by_id.get(line.path or "")) is not None and tag(path) in SHAPES:
                start, along = self._middle(path, item, viewport) or (start, along)
                line.anchor = 0.5
            ends = on_page(place.matrix, start + np.outer([-line.anchor, 1 - line.anchor], along) * line.width)
            figure = Figure(item, place, "text", ends, 0, pen, siblings=len(lines), text=line.text[:LONGEST_TEXT])
            figure.font_size, figure.spaced = abs(line.size) * stretch(place.matrix), line.spaced
            figure.spans, figure.on_a_path = tuple(line.spans), line.path is not None
            figure.stands_alone = len(lines) > 1 and place.clone is None and _says_where_it_is(line.spans, element)
            self.tally.add(figure)

    def add_lettering(self, words: str, item: Item, letters: list[Figure]) -> None:
        """Text that Inkscape has turned into paths still says what it was."""
        inked = all(each.kind == "line" and not each.pen.stroke and each.extent < HEADLINE_MM for each in letters)
        if len(letters) < 2 or not inked or item.place.role:
            return
        for place in (item.place, *(letter.place for letter in letters)):
            place.clone, place.role = item, "label"
        size = float(np.median([letter.extent for letter in letters])) * 1.5
        ends = np.array([letters[0].centre, letters[-1].centre])
        for line in words[:LONGEST_TEXT].splitlines():
            self.tally.add(Figure(item, item.place, "text", ends, 0, letters[0].pen, text=line.strip(), font_size=size))

    def _middle(self, path: Element, text: Item, viewport: Size) -> tuple[np.ndarray, np.ndarray] | None:
        """The middle of a path that carries text and its direction there, in the text's coordinates."""
        matrix = text.place.matrix
        lines = subpaths(path, matrix @ parse_transform(path.get("transform")), viewport, self._known, [])
        if not lines:
            return None
        near = shapely.line_interpolate_point(shapely.linestrings(lines[0].points), [0.5, 0.51], normalized=True)
        middle, ahead = on_page(inverse(matrix), shapely.get_coordinates(near))
        return middle, (ahead - middle) / (np.hypot(*(ahead - middle)) or 1)


def _says_where_it_is(spans: list[Element], text: Element) -> bool:
    if any(span is text or (span.tail or "").strip() for span in spans):
        return False
    return spans[0].get("x") is not None and spans[0].get("y") is not None and not len(spans[0])
