"""One page of a PDF as the lines and texts that show on it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import shapely
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import PDFStream

from marker_compact.model import limits as drawing_limits
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.colours import WHITE
from marker_compact.read.formats.pdf.content import Painter, Shared
from marker_compact.read.formats.pdf.document import Damaged, items, numbers, value
from marker_compact.read.formats.pdf.painted import Painted, Picture, Stroke
from marker_compact.read.formats.pdf.paths import Clip
from marker_compact.read.formats.pdf.state import Matrix, State
from marker_compact.read.pages import boxes
from marker_compact.read.pages.page import BOX_SHARE, Lettering, PageLine, PageText, PrintedPage, parts_within

MM_PER_POINT = MM_PER_UNIT["in"] / 72
MASK_MM = 25.0
"""White ink that is larger than a letter is a background or a mask, and shows as nothing."""
CLIP_SLACK_MM = 0.3
"""A line that is clipped to its own shape, to stroke only its inside, is whole."""


def read_page(number: int, source: PDFPage, shared: Shared) -> PrintedPage:
    matrix, box = _placing(source)
    streams = [value(each) for each in items(source.attrs.get("Contents"))]
    if not all(isinstance(each, PDFStream) for each in streams) or ("Contents" in source.attrs and _lost(source)):
        raise Damaged
    content = b"\n".join(each.get_data() for each in streams)
    painting = Painter(shared, source.resources, State(matrix, Clip(box))).run(content)

    page = PrintedPage(number, box, [], [])
    things = _fills_with_their_strokes(painting.things)
    subpaths = Counter(each.thing.path for each in things if isinstance(each.thing, Stroke))
    for order, (thing, at, clip) in enumerate(things):
        if not boxes.meet(thing.bounds, clip.box, at):
            continue
        bounds = boxes.moved(thing.bounds, at.real, at.imag)
        if not all(abs(side) < drawing_limits.REACH_MM for side in bounds):
            raise Damaged
        if isinstance(thing, Picture):
            page.pictures.append(boxes.common(bounds, clip.box))
        elif isinstance(thing, Lettering):
            if not clip.paths or clip.area.intersects(shapely.box(*bounds)):
                page.texts.append(PageText.of(thing, at, clip.box))
        elif {thing.pen.stroke, thing.pen.fill} - {None, WHITE} or boxes.extent(bounds) < MASK_MM:
            shared.budget.spend(len(thing.subpath.points), limits.POINTS)
            page.lines += _through_clip(_line(thing, at, clip, order), clip)
        elif thing.pen.fill and subpaths[thing.path] == 1 and not clip.paths:
            # A path of several parts may be a mount, through whose opening all shows.
            shared.budget.spend(len(thing.subpath.points), limits.POINTS)
            page.masks.append(_line(thing, at, clip, order))
    return page


def _lost(source: PDFPage) -> bool:
    return source.attrs["Contents"] is not None and value(source.attrs["Contents"]) is None


def _placing(source: PDFPage) -> tuple[Matrix, boxes.Box]:
    """From the page's units to millimetres from the top left corner that a viewer shows; and the page's box there."""
    media = _upright(numbers(source.attrs.get("MediaBox")) or source.mediabox)
    shown = boxes.common(media, _upright(numbers(source.attrs.get("CropBox")) or media))
    left, bottom, right, top = shown if boxes.area(shown) else media
    unit = MM_PER_POINT * float(value(source.attrs.get("UserUnit")) or 1)
    width, height = (right - left) * unit, (top - bottom) * unit
    if not (0 < width < drawing_limits.REACH_MM and 0 < height < drawing_limits.REACH_MM):
        raise Damaged
    matrix = Matrix(unit, 0, 0, -unit, -left * unit, top * unit)
    for _ in range(round(float(value(source.attrs.get("Rotate")) or 0) / 90) % 4):
        matrix = matrix.then(Matrix(0, 1, -1, 0, height, 0))
        width, height = height, width
    return matrix, (0.0, 0.0, width, height)


def _upright(corners: list[float] | boxes.Box) -> boxes.Box:
    x, y, other_x, other_y = corners[:4]
    return min(x, other_x), min(y, other_y), max(x, other_x), max(y, other_y)


def _fills_with_their_strokes(things: list[Painted]) -> list[Painted]:
    """Many producers paint a shape twice, first filled and then stroked. That is one shape."""
    joined: list[Painted] = []
    for painted in things:
        stroke, fill = painted.thing, joined[-1].thing if joined else None
        if isinstance(stroke, Stroke) and isinstance(fill, Stroke) and not (stroke.pen.fill or fill.pen.stroke):
            filled = boxes.moved(fill.bounds, joined[-1].at.real, joined[-1].at.imag)
            stroked = boxes.moved(stroke.bounds, painted.at.real, painted.at.imag)
            alike = stroke.subpath.steps.rstrip("L") == fill.subpath.steps.rstrip("L") and boxes.same(filled, stroked)
            if alike and fill.pen.layers == stroke.pen.layers:
                joined.pop()
                painted = painted._replace(thing=replace(stroke, pen=stroke.pen._replace(fill=fill.pen.fill)))
        joined.append(painted)
    return joined


def _line(stroke: Stroke, at: complex, clip: Clip, order: int) -> PageLine:
    points = stroke.subpath.points + np.array([at.real, at.imag])
    if not stroke.pen.stroke and (points[0] != points[-1]).any():
        points = np.vstack([points, points[:1]])
    return PageLine(points, stroke.pen, clip.box, stroke.path, stroke.subpath, order)


def _through_clip(line: PageLine, clip: Clip) -> list[PageLine]:
    """A clip that is a box may be a tile's edge, and is left for later. Any other cuts the line now."""
    if not clip.paths or boxes.area(clip.area.bounds) * BOX_SHARE < clip.area.area:
        return [line]
    if clip.area.buffer(CLIP_SLACK_MM + line.pen.width).covers(line.geometry):
        return [line]
    return parts_within(line, clip.area)
