"""The judge of the decoding: PDFium draws the pattern's pages coarsely, and the lines are held against its picture.

An edge in the picture that nothing decoded accounts for was missed. A line along which the picture has no edge is
covered or masked. Every layer is drawn, as every layer is read.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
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
from marker_compact.read.pages.page import LONG_MM, Lettering, PageLine, PrintedPage
from marker_compact.read.pages.questions import page_list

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
        spent = 0
        for number in numbers:
            page = self.decoded[number]
            size = page.painting.size
            is_sampled = len(chosen) < PLAIN_PAGES and spent + size <= PLAIN_BYTES
            if is_sampled or (spent + size <= MOST_BYTES and not _has_mere_lines(page)):
                chosen.append(number)
                spent += size
        return chosen

    def _pictures(self, numbers: list[int]) -> Iterator[tuple[int, np.ndarray]]:
        """Each has its colours first, and then rows and columns. A file that PDFium cannot draw is not judged."""
        if not numbers:
            return
        with suppress(pikepdf.PdfError, pypdfium2.PdfiumError), in_pdfium(self._copy(numbers)) as copy:
            for index, number in enumerate(numbers):
                box, page = self.decoded[number].box, copy[index]
                pixel = max(PIXEL_MM, math.sqrt(boxes.area(box) / MOST_PIXELS), boxes.extent(box) / MOST_ACROSS)
                bitmap = page.render(box[2] / pixel / page.get_width(), may_draw_forms=False)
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
            objects[key].write(b"")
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


def _place(number: int, point: Point) -> tuple[Length | str, ...]:
    across, down = (Length(round(each, -1)) for each in point)
    return "about ", across, " from the left and ", down, f" from the top of page {number}"


class _Comparison:
    def __init__(self, page: Decoded, picture: np.ndarray) -> None:
        self.page, self.edges = page, _edges(picture)
        self.pixel = np.array(boxes.size(page.box)) / self.edges.shape[::-1]
        self.lines = [*page.lines, *page.white]
        on_page = shapely.clip_by_rect([line.geometry for line in self.lines], *boxes.grown(page.box, PIXEL_MM))
        self.points, self.owners = shapely.get_coordinates(
            shapely.segmentize(on_page, self.pixel.max()), return_index=True
        )
        self.columns, self.rows = (
            np.clip(self.points // self.pixel, 0, np.array(self.edges.shape[::-1]) - 1).astype(int).T
        )
        clips = np.array([line.clip for line in self.lines]).reshape(-1, 4)[self.owners]
        self.depths = np.minimum(self.points - clips[:, :2], clips[:, 2:] - self.points).min(axis=1)
        """How far each point lies within its clip."""

    def missed(self) -> Point | None:
        """A place on a long drawing that shows and was not decoded."""
        drawn, inside = np.zeros(self.edges.shape, bool), self.depths > -PIXEL_MM
        drawn[self.rows[inside], self.columns[inside]] = True
        for _ in range(REACH):
            drawn = _spread(drawn, np.maximum)
        unexplained = (self.edges >= CLEAR_EDGE) & ~drawn
        if np.count_nonzero(unexplained) * self.pixel.max() < LONG_MM:
            return None
        slack = (REACH + 0.5) * self.pixel.max()
        for box in self._covered_by_words_and_pictures():
            left, top, right, bottom = (
                np.maximum(np.array(boxes.grown(box, slack)) // np.tile(self.pixel, 2), 0).astype(int).tolist()
            )
            unexplained[top : bottom + 1, left : right + 1] = False
        pixels = np.argwhere(unexplained)[:, ::-1]
        if len(pixels) * self.pixel.max() < LONG_MM:
            return None
        outlines, reaches = self._other_outlines()
        places = shapely.STRtree(shapely.points((pixels + 0.5) * self.pixel))
        pixels = np.delete(pixels, places.query(outlines, "dwithin", reaches + slack)[1], axis=0)
        for cells in _drawings({(x, y) for x, y in (pixels // CELL).tolist()}):
            sides = np.ptp(cells, axis=0) + 1
            is_busy = sides.min() > 2 and len(cells) > BUSY_SHARE * sides.prod()
            if ((sides - 1) * CELL * self.pixel).max() > LONG_MM and not is_busy:
                x, y = ((np.array(min(cells)) + 0.5) * CELL * self.pixel).tolist()
                return x, y
        return None

    def _covered_by_words_and_pictures(self) -> Iterator[boxes.Box]:
        for thing, at, clip in self.page.painting.things:
            bounds = boxes.moved(thing.bounds, at.real, at.imag)
            if isinstance(thing, Lettering):
                yield boxes.grown(bounds, thing.size / 3)
            elif isinstance(thing, Picture) and not (thing.is_stencil and boxes.extent(bounds) > LONG_MM):
                yield boxes.common(bounds, clip.box)

    def _other_outlines(self) -> tuple[np.ndarray, np.ndarray]:
        """Where else decoded ink has edges, and how far from there: beside a broad stroke, and along a clip."""
        found = [(line.geometry, line.pen.width) for line in self.lines if line.pen.width > PIXEL_MM]
        for clip in {Clip(self.page.box), *(each.clip for each in self.page.painting.things)}:
            found.append((shapely.box(*clip.box).exterior, 0.0))
            if clip.paths:
                found.append((clip.area.boundary, 0.0))
        found += [(shapely.LineString(line.points[[0, -1]]), 0.0) for line in self.lines if line.pen.fill]
        return np.array([outline for outline, _ in found], object), np.array([reach for _, reach in found], float)

    def covered(self, masks_were_asked: bool) -> list[PageLine]:
        """The long lines that were decoded and do not show."""
        is_inner, count = self.depths > MARGIN_MM, len(self.lines)
        is_flat = _spread(self.edges, np.maximum)[self.rows, self.columns] < FAINT_EDGE
        within = self.depths > REACH * self.pixel.max()
        all_points = np.bincount(self.owners[within], minlength=count)
        flat_points = np.bincount(self.owners[within & is_flat], minlength=count)
        inner_points = np.bincount(self.owners[is_inner & is_flat], minlength=count)
        found = []
        for index in np.flatnonzero((flat_points > COVERED_SHARE * all_points) & (inner_points > 0)).tolist():
            line = self.lines[index]
            length = np.ptp(self.points[within & (self.owners == index)], axis=0).max() if line.extent > LONG_MM else 0
            if length > LONG_MM and self._should_show(line, masks_were_asked):
                found.append(line)
        return found

    def _should_show(self, line: PageLine, masks_were_asked: bool) -> bool:
        """What another layer covers shows once that is switched off, as one size does under the next."""
        pen = line.pen
        if line.is_rule or {pen.stroke, pen.fill} <= {None, WHITE, PATTERNED} or pen.width > PIXEL_MM:
            return False
        for thing, at, _ in self.page.painting.things[line.order + 1 :]:
            if isinstance(thing, Lettering) or not boxes.meet(thing.bounds, line.bounds, at):
                continue
            layers = thing.layers if isinstance(thing, Picture) else thing.pen.layers
            covers = isinstance(thing, Picture) or thing.pen.fill is not None
            if covers and pen.layers[: len(layers)] != layers and boxes.extent(thing.bounds) > LONG_MM:
                return False
            if masks_were_asked and isinstance(thing, Stroke) and (thing.pen.stroke, thing.pen.fill) == (None, WHITE):
                return False
        return True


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
