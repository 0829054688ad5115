"""The judge of the decoding: PDFium draws the pattern's pages coarsely, and the lines are held against its picture.

An edge in the picture that nothing decoded accounts for was missed. A line along which the picture has no edge is
covered or masked. Every layer is drawn, as every layer is read.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pikepdf
import pypdfium2
import shapely

from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import Notice, Point
from marker_compact.model.question import Choice, Question
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf.annotations import Annotation
from marker_compact.read.formats.pdf.colours import PATTERNED, WHITE
from marker_compact.read.formats.pdf.content import Painting, Picture, Shared, Stroke
from marker_compact.read.formats.pdf.document import entry, in_pdfium, name
from marker_compact.read.formats.pdf.paths import Clip
from marker_compact.read.pages import boxes
from marker_compact.read.pages.page import Layers, Lettering, PageLine, PrintedPage
from marker_compact.read.pages.questions import page_list
from marker_compact.read.tolerances import LONG_MM, TINT
from marker_compact.svg.pens import lightness

PIXEL_MM = 2.0
"""PDFium draws the thinnest stroke a whole pixel wide."""
MOST_PIXELS = 500_000
MOST_ACROSS = 10_000
REACH = 2
"""Pixels from a line to the farthest edge that it makes."""
CLEAR_EDGE = 20
"""Levels of 255 between neighbouring pixels. A gradient has fewer."""
FAINT_EDGE = 2
CELL = 4
"""Pixels. Edges in neighbouring cells of this size are one drawing, across its dashes and the lines that cross it."""
BUSY_SHARE = 0.8
"""A drawing that has edges in this share of the cells of its bounds is a logo or a texture."""
COVERED_SHARE = 0.9
"""A label or a logo hides less of a line, and the line goes on beneath it."""
MARGIN_MM = 30.0
"""Of a tile, which may be painted over, as the next tile shows what is there."""
PLAIN_PAGES, PLAIN_BYTES = 12, 1_000_000
"""Pages of mere lines can differ only by a fault of ours, which a sample shows. PDFium parses each tile anew."""
MOST_BYTES = 100_000_000
MOST_INK = 10_000_000
"""Pixels along lines, dashes, and hundreds of pixels in fills: a second or two. Pages past it are not drawn."""
SHORTEST_DASH_MM = 0.0001
MOST_COVERS = 1000
MOST_STENCIL_PIXELS = 200_000_000
MOST_TINT_PIXELS = 5000
"""So small a picture is a flat colour or a gradient, and may be a soft mask."""
PICTURE_COLOUR = b"\x97\x6b\x3d"


@dataclass
class Decoded:
    source: Any
    box: boxes.Box
    painting: Painting
    """A line's `order` is its place among these things."""
    lines: list[PageLine]
    white: list[PageLine]
    """Large white shapes, which are no lines of the page."""
    annotations: list[Annotation]


@dataclass
class Judge:
    document: pikepdf.Pdf
    shared: Shared
    decoded: dict[int, Decoded]
    conversion: Conversion

    def review(self, pages: Sequence[PrintedPage]) -> bool:
        """Ask about the pattern's pages where they differ from their pictures. True if lines were taken from them."""
        by_number = {page.number: page for page in pages}
        missed: dict[int, Point] = {}
        covered: dict[int, list[PageLine]] = {}
        was_asked = "pages-hidden-lines" in self.conversion.questions.asked
        for number, picture in self._pictures(self._worth_drawing(list(by_number))):
            comparison = _Comparison(self.decoded[number], picture)
            if place := comparison.missed():
                missed[number] = place
            if lines := comparison.covered(was_asked):
                covered[number] = lines
        if missed:
            text = Message(
                f"A viewer shows lines on {page_list(by_number[number] for number in missed)} that could not be read, ",
                *_place(*next(iter(missed.items()))),
                ". If they belong to a piece, open the PDF in Inkscape and trace them.",
            )
            self.conversion.warnings.append(Notice(text, doubt="pages-unread"))
        if not covered or self._reads_covered_lines(covered, by_number):
            return False
        for page in pages:
            orders = {line.order for line in covered.get(page.number, ())}
            page.lines = [line for line in page.lines if line.order not in orders]
        return True

    def _reads_covered_lines(self, covered: dict[int, list[PageLine]], pages: dict[int, PrintedPage]) -> bool:
        number, (line, *_) = next(iter(covered.items()))
        text = Message(
            f"The PDF holds an outline on {page_list(pages[number] for number in covered)} that no viewer shows, ",
            *_place(number, boxes.centre(boxes.common(line.bounds, line.clip))),
            ": something covers or masks it. Is it left out, as in print?",
        )
        choices = Choice("shown", "Read only what shows"), Choice("whole", "Read the hidden lines too")
        return (
            self.conversion.questions.ask(Question("pages-covered-lines", "pages", text, choices, "shown")) == "whole"
        )

    def _worth_drawing(self, numbers: list[int]) -> list[int]:
        chosen: list[int] = []
        size, ink = 0, 0.0
        for number in numbers:
            page = self.decoded[number]
            with_it = size + page.painting.size
            is_sampled = len(chosen) < PLAIN_PAGES and with_it <= PLAIN_BYTES
            if not is_sampled and (with_it > MOST_BYTES or _has_mere_lines(page)):
                continue
            if ink + (own := _ink_on(page)) <= MOST_INK:
                chosen.append(number)
                size, ink = with_it, ink + own
        return chosen

    def _pictures(self, numbers: list[int]) -> Iterator[tuple[int, np.ndarray]]:
        """Each has its colours first, and then rows and columns. A file that PDFium cannot draw is not judged."""
        if not numbers:
            return
        with suppress(pikepdf.PdfError, pypdfium2.PdfiumError), in_pdfium(self._copy(numbers)) as copy:
            for index, number in enumerate(numbers):
                box, page = self.decoded[number].box, copy[index]
                bitmap = page.render(box[2] / _pixel_of(box) / page.get_width(), may_draw_forms=False)
                picture = np.moveaxis(bitmap.to_numpy()[..., :3], 2, 0).copy()
                bitmap.close()
                page.close()
                yield number, picture

    def _copy(self, numbers: list[int]) -> pikepdf.Pdf:
        """Those pages, with all that is slow to draw and bounds no piece made plain."""
        objects = self.shared.objects
        for key in self.shared.pictures:
            _make_plain(objects[key])
        for key in self.shared.textures:
            objects[key].PatternType = 0  # Which paints nothing.
        for thing in objects.values():
            if name(entry(thing, "Subtype")) == "Type3":
                thing.CharProcs = pikepdf.Dictionary()
            for content in (thing, entry(thing, "OC")):
                if name(entry(content, "Type")) in ("OCG", "OCMD"):
                    _remove(content, "/Usage", "/VE", "/OCGs")
        for number in numbers:
            page = self.decoded[number]
            stamps = [
                pikepdf.Dictionary(Subtype=pikepdf.Name.Stamp, Rect=each.source.Rect, AP={"/N": each.look})
                for each in page.annotations
            ]
            page.source.Annots = pikepdf.Array(stamps)
            _remove(page.source, "/PieceInfo", "/Thumb", "/AA", "/Metadata", "/B")
        stored, copy = self.document.pages, pikepdf.new()
        copy.pages.extend([stored[number - 1] for number in numbers])
        return copy


def _make_plain(picture: Any) -> None:
    """A photograph becomes one colour, which covers what it did. A stencil stays, as it may draw an outline."""
    width, height = entry(picture, "Width"), entry(picture, "Height")
    most = MOST_STENCIL_PIXELS if entry(picture, "ImageMask") is True else MOST_TINT_PIXELS
    if isinstance(width, int) and isinstance(height, int) and width * height < most and entry(picture, "SMask") is None:
        return
    is_clear = any(entry(picture, key) not in (None, 0, False) for key in ("SMask", "Mask", "SMaskInData", "ImageMask"))
    picture.write(b"\xff" if is_clear else PICTURE_COLOUR)
    _remove(picture, *(set(picture.keys()) - {"/Subtype", "/Length"}))
    picture.Width = picture.Height = 1
    if is_clear:
        picture.ImageMask = True
    else:
        picture.ColorSpace, picture.BitsPerComponent = pikepdf.Name.DeviceRGB, 8


def _remove(table: Any, *keys: str) -> None:
    for key in keys:
        if key in table:
            del table[key]


def _has_mere_lines(page: Decoded) -> bool:
    """Nothing on it is read only roughly, and nothing large is painted over a line."""
    first = next((line.order for line in page.lines if line.stroked), len(page.painting.things))
    for order, (thing, _, _) in enumerate(page.painting.things):
        if isinstance(thing, Picture):
            may_differ = order > first or thing.is_stencil
        else:
            may_differ = (
                order > first
                and isinstance(thing, Stroke)
                and (thing.pen.fill is not None or thing.pen.width > PIXEL_MM)
            )
        if may_differ and boxes.extent(thing.bounds) > LONG_MM:
            return False
    return page.painting.is_plain


def _pixel_of(box: boxes.Box) -> float:
    return max(PIXEL_MM, math.sqrt(boxes.area(box) / MOST_PIXELS), boxes.extent(box) / MOST_ACROSS)


def _ink_on(page: Decoded) -> float:
    pixel, lines = _pixel_of(page.box), [*page.lines, *page.white]
    steps = [min(pixel, sum(line.pen.dashes) + SHORTEST_DASH_MM) if line.pen.dashes else pixel for line in lines]
    filled = [line.bounds for line in lines if line.pen.fill or line.pen.width > pixel or not page.painting.is_plain]
    for thing, at, _ in page.painting.things:
        if isinstance(thing, Picture):
            filled.append(boxes.moved(thing.bounds, at.real, at.imag))
    area = sum(boxes.area(boxes.common(box, page.box)) for box in filled)
    return float(np.sum(shapely.length([line.geometry for line in lines]) / steps)) + area / pixel**2 / 100


def _place(number: int, point: Point) -> tuple[Length | str, ...]:
    across, down = (Length(round(each, -1)) for each in point)
    return "about ", across, " from the left and ", down, f" from the top of page {number}"


class _Comparison:
    """One page's lines, as points a pixel apart, on the edges in its picture."""

    def __init__(self, page: Decoded, picture: np.ndarray) -> None:
        self.page, self.edges = page, _edges(picture)
        pixels = np.array(self.edges.shape[::-1])
        self.pixel = np.array(boxes.size(page.box)) / pixels
        self.step = float(self.pixel.max())
        self.lines = [*page.lines, *page.white]
        on_page = shapely.clip_by_rect([line.geometry for line in self.lines], *boxes.grown(page.box, self.step))
        on_page[shapely.length(on_page) == 0] = None  # GEOS cannot divide a dot.
        self.points, self.owners = shapely.get_coordinates(shapely.segmentize(on_page, self.step), return_index=True)
        self.columns, self.rows = np.clip(self.points / self.pixel, 0, pixels - 1).astype(int).T
        clips = np.array([line.clip for line in self.lines]).reshape(-1, 4)[self.owners]
        self.depths = np.minimum(self.points - clips[:, :2], clips[:, 2:] - self.points).min(axis=1)
        """How far each point lies within its clip."""

    def missed(self) -> Point | None:
        """A place on a long drawing that shows and was not decoded."""
        pixels = self._unexplained_edges()
        for cells in _drawings({(x, y) for x, y in (pixels // CELL).tolist()}):
            sides = np.ptp(cells, axis=0) + 1
            is_busy = sides.min() > 2 and len(cells) > BUSY_SHARE * sides.prod()
            if ((sides - 1) * CELL * self.pixel).max() > LONG_MM and not is_busy:
                x, y = ((np.array(min(cells)) + 0.5) * CELL * self.pixel).tolist()
                return x, y
        return None

    def _unexplained_edges(self) -> np.ndarray:
        """Their columns and rows."""
        drawn, inside = np.zeros(self.edges.shape, bool), self.depths > -self.step
        drawn[self.rows[inside], self.columns[inside]] = True
        for _ in range(REACH):
            drawn = _spread(drawn, np.maximum)
        unexplained = (self.edges >= CLEAR_EDGE) & ~drawn
        slack, (wide, high) = (REACH + 0.5) * self.step, self.pixel.tolist()
        for box in self._words_and_pictures():
            left, top, right, bottom = (max(side, 0) for side in boxes.grown(box, slack))
            unexplained[int(top / high) : int(bottom / high) + 1, int(left / wide) : int(right / wide) + 1] = False
        pixels = np.argwhere(unexplained)[:, ::-1]
        if len(pixels) * self.step < LONG_MM:
            return pixels[:0]
        outlines, reaches = zip(*self._other_outlines(), strict=True)
        places = shapely.STRtree(shapely.points((pixels + 0.5) * self.pixel))
        return np.delete(pixels, places.query(outlines, "dwithin", np.array(reaches) + slack)[1], axis=0)

    def _words_and_pictures(self) -> Iterator[boxes.Box]:
        for thing, at, clip in self.page.painting.things:
            if isinstance(thing, Lettering):
                yield boxes.grown(boxes.moved(thing.bounds, at.real, at.imag), thing.size / 3)
            elif isinstance(thing, Picture) and not (thing.is_stencil and boxes.extent(thing.bounds) > LONG_MM):
                yield boxes.common(boxes.moved(thing.bounds, at.real, at.imag), clip.box)

    def _other_outlines(self) -> Iterator[tuple[shapely.Geometry, float]]:
        """Where else decoded ink has edges, and how far from there."""
        for line in self.lines:
            if line.pen.width > self.step:
                yield line.geometry, line.pen.width
            if line.pen.fill and not line.closed:
                yield shapely.linestrings(line.points[[0, -1]]), 0.0
        for clip in {Clip(self.page.box), *(each.clip for each in self.page.painting.things)}:
            yield shapely.box(*clip.box).exterior, 0.0
            if clip.paths:
                yield clip.area.boundary, 0.0

    def covered(self, masks_were_asked: bool) -> list[PageLine]:
        """The long lines that were decoded and do not show."""
        within = self.depths > REACH * self.step
        is_flat = within & (_spread(self.edges, np.maximum)[self.rows, self.columns] < FAINT_EDGE)
        points, flat, flat_and_inner = (
            np.bincount(self.owners[chosen], minlength=len(self.lines))
            for chosen in (within, is_flat, is_flat & (self.depths > MARGIN_MM))
        )
        found = []
        for index in np.flatnonzero((flat > COVERED_SHARE * points) & (flat_and_inner > 0)).tolist():
            line, own = self.lines[index], slice(*np.searchsorted(self.owners, [index, index + 1]))
            is_long = np.ptp(self.points[own][within[own]], axis=0).max() > LONG_MM
            if is_long and self._should_show(line, masks_were_asked):
                found.append(line)
        return found

    def _should_show(self, line: PageLine, masks_were_asked: bool) -> bool:
        """What another layer covers shows once that is switched off, as one size does under the next."""
        pen = line.pen
        if line.is_rule or {pen.stroke, pen.fill} <= {None, WHITE, PATTERNED} or pen.width > self.step:
            return False
        if lightness(pen.stroke) > TINT and not pen.fill:
            return False
        for order, bounds, layers, is_mask in self._covers:
            is_excused = pen.layers[: len(layers)] != layers or (is_mask and masks_were_asked)
            if is_excused and order > line.order and boxes.meet(bounds, line.bounds):
                return False
        return True

    @cached_property
    def _covers(self) -> list[tuple[int, boxes.Box, Layers, bool]]:
        """The last large fills and pictures: when each was painted, where, on which layers, and if it is all white."""
        covers = []
        for order, (thing, at, _) in enumerate(self.page.painting.things):
            bounds = boxes.moved(thing.bounds, at.real, at.imag)
            if isinstance(thing, Picture):
                covers.append((order, bounds, thing.layers, False))
            elif isinstance(thing, Stroke) and thing.pen.fill:
                covers.append((order, bounds, thing.pen.layers, (thing.pen.stroke, thing.pen.fill) == (None, WHITE)))
        return [cover for cover in covers if boxes.extent(cover[1]) > LONG_MM][-MOST_COVERS:]


def _spread(levels: np.ndarray, pick: np.ufunc) -> np.ndarray:
    """The least or the greatest of each pixel and its eight neighbours."""
    across = levels.copy()
    pick(across[..., 1:], levels[..., :-1], out=across[..., 1:])
    pick(across[..., :-1], levels[..., 1:], out=across[..., :-1])
    around = across.copy()
    pick(around[..., 1:, :], across[..., :-1, :], out=around[..., 1:, :])
    pick(around[..., :-1, :], across[..., 1:, :], out=around[..., :-1, :])
    return around


def _edges(picture: np.ndarray) -> np.ndarray:
    """How much lighter than each pixel its lightest neighbour is, in whichever colour that is most."""
    return (_spread(picture, np.maximum) - picture).max(axis=0)


def _drawings(cells: set[tuple[int, int]]) -> Iterator[list[tuple[int, int]]]:
    """The cells that hang together."""
    while cells:
        drawing = [cells.pop()]
        for x, y in drawing:
            near = cells.intersection(product(range(x - 2, x + 3), range(y - 2, y + 3)))
            cells -= near
            drawing += near
        yield drawing
