"""A PDF's pages as the lines and texts that show on them."""

from collections import Counter
from contextlib import ExitStack
from functools import cache
from typing import Any

import numpy as np
import pikepdf
import shapely

from marker_compact.model import limits as drawing_limits
from marker_compact.model.message import Refusal, Setting
from marker_compact.model.pattern import Notice
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.annotations import annotations_of, upright
from marker_compact.read.formats.pdf.colours import WHITE
from marker_compact.read.formats.pdf.content import Painted, Painter, Picture, Shared, State, Stroke
from marker_compact.read.formats.pdf.document import (
    GET_IT_AGAIN,
    Damaged,
    entry,
    has_lost_contents,
    items,
    numbers,
    open_document,
    refusing_damage,
    unpacked,
)
from marker_compact.read.formats.pdf.judge import Decoded, Judge
from marker_compact.read.formats.pdf.layers import nested
from marker_compact.read.formats.pdf.paths import Clip, Matrix
from marker_compact.read.formats.pdf.scans import with_pictures_traced
from marker_compact.read.ink import Ink
from marker_compact.read.pages import boxes
from marker_compact.read.pages.page import BOX_SHARE, Lettering, PageLine, PageText, PrintedPage, parts_within
from marker_compact.read.pages.pattern import pattern_on
from marker_compact.read.pages.questions import page_list

MM_PER_POINT = MM_PER_UNIT["in"] / 72
LETTER_PAPER = [0.0, 0.0, 612.0, 792.0]
"""Which viewers take where a page has no size."""
DEEPEST_TREE = 100
MASK_MM = 25.0
"""White ink that is larger than a letter is a background or a mask, and shows as nothing."""
CLIP_SLACK_MM = 0.3
"""A line that is clipped to its own shape, to stroke only its inside, is whole."""


def read_pdf(source: bytes, conversion: Conversion) -> Ink:
    with open_document(source, conversion.options.password) as document:
        stored = [page.obj for page in document.pages]
        wanted = list(dict.fromkeys(conversion.options.pages)) or list(range(1, len(stored) + 1))
        if absent := [number for number in wanted if not 1 <= number <= len(stored)]:
            count = f"{len(stored)} page{'s' * (len(stored) > 1)}"
            raise Refusal(f"The PDF has {count}, and no page {absent[0]}. Change ", Setting("pages"), ".")
        pages: list[PrintedPage] = []
        decoded: dict[int, Decoded] = {}
        lacking: dict[str, list[PrintedPage]] = {"picture": [], "drawing": []}
        is_incomplete = cache(lambda: has_lost_contents(source, document))
        with ExitStack() as open_fonts:
            with refusing_damage():
                shared = Shared(document, open_fonts)
            for number in wanted:
                conversion.on_page(len(pages), len(wanted))
                with refusing_damage(f"Page {number} of the PDF"):
                    if entry(stored[number - 1], "Contents") is None and is_incomplete():
                        raise Damaged
                    page, decoded[number] = _read_page(number, stored[number - 1], document, shared)
                pages.append(page)
                while shared.lacks:
                    lacking[shared.lacks.pop()].append(page)
        conversion.on_page(len(pages), len(wanted))
        for kind, found in lacking.items():
            if found:
                text = f"The PDF lacks a {kind} that belongs on {page_list(found)}, and no viewer shows it."
                doubt = "pages-lacking" if kind == "drawing" else ""
                conversion.warnings.append(Notice(f"{text} If a piece is missing: {GET_IT_AGAIN}", doubt=doubt))
        pages, traced = with_pictures_traced(pages, document, conversion)
        judge = Judge(document, shared, decoded, conversion)
        return pattern_on(pages, conversion, lambda chosen: judge.review([x for x in chosen if x.number not in traced]))


def _read_page(number: int, source: Any, document: pikepdf.Pdf, shared: Shared) -> tuple[PrintedPage, Decoded]:
    matrix, box = _placing(source)
    streams = items(entry(source, "Contents"))
    painter = Painter(shared, shared.key(_inherited(source, "Resources")), State(matrix, Clip(box)))
    painting = painter.run(b"\n".join([unpacked(each, shared.budget) for each in streams]))
    annotations = annotations_of(source, document)
    for annotation in annotations:
        own = Painter(shared, painter.resources, State(annotation.matrix.then(matrix), Clip(box)))
        own.painting = painting
        layers = (shared.layers.of(entry(each, "OC")) for each in (annotation.source, annotation.look))
        own.show_form(shared.key(annotation.look), nested(*layers))

    page = PrintedPage(number, box, [], [])
    things = _fills_with_their_strokes(painting.things)
    subpaths = Counter(each.thing.path for each in things if isinstance(each.thing, Stroke))
    white, points = [], 0
    for order, (thing, at, clip) in enumerate(things):
        bounds = boxes.moved(thing.bounds, at.real, at.imag)
        if not boxes.meet(bounds, clip.box):
            continue
        if not max(map(abs, bounds)) < drawing_limits.REACH_MM:
            raise Damaged
        if isinstance(thing, Picture):
            page.pictures.append(boxes.common(bounds, clip.box))
        elif isinstance(thing, Lettering):
            if not clip.paths or clip.area.intersects(shapely.box(*bounds)):
                page.texts.append(PageText.of(thing, at, clip.box))
        else:
            line = _line(thing, at, clip, order)
            limits.hold(points := points + len(line.points), limits.POINTS)
            if {thing.pen.stroke, thing.pen.fill} - {None, WHITE} or boxes.extent(bounds) < MASK_MM:
                page.lines += _through_clip(line, clip)
                continue
            white.append(line)
            # A path of several parts may be a mount, through whose opening all shows.
            if thing.pen.fill and subpaths[thing.path] == 1 and not clip.paths:
                page.masks.append(line)
    shared.budget.spend(points, limits.POINTS)
    painting.things = things
    return page, Decoded(source, box, painting, list(page.lines), white, annotations)


def _inherited(page: Any, key: str) -> Any:
    for _ in range(DEEPEST_TREE):
        if page is None or entry(page, key) is not None:
            break
        page = entry(page, "Parent")
    return entry(page, key)


def _placing(source: Any) -> tuple[Matrix, boxes.Box]:
    """From the page's units to millimetres from the top left corner that a viewer shows; and the page's box there."""
    media = upright(numbers(_inherited(source, "MediaBox")) or LETTER_PAPER)
    shown = boxes.common(media, upright(numbers(_inherited(source, "CropBox")) or list(media)))
    left, bottom, right, top = shown if boxes.area(shown) else media
    unit = MM_PER_POINT * float(entry(source, "UserUnit") or 1)
    width, height = (right - left) * unit, (top - bottom) * unit
    if not (0 < width < drawing_limits.REACH_MM and 0 < height < drawing_limits.REACH_MM):
        raise Damaged
    matrix = Matrix(unit, 0, 0, -unit, -left * unit, top * unit)
    for _ in range(round(float(_inherited(source, "Rotate") or 0) / 90) % 4):
        matrix = matrix.then(Matrix(0, 1, -1, 0, height, 0))
        width, height = height, width
    return matrix, (0.0, 0.0, width, height)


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
                painted = painted._replace(thing=stroke._replace(pen=stroke.pen._replace(fill=fill.pen.fill)))
        joined.append(painted)
    return joined


def _line(stroke: Stroke, at: complex, clip: Clip, order: int) -> PageLine:
    points = (stroke.subpath.points.view(complex) + at).view(float)
    if not stroke.pen.stroke and points[0].tolist() != points[-1].tolist():
        points = np.vstack([points, points[:1]])
    return PageLine(points, stroke.pen, clip.box, stroke.path, stroke.subpath, order)


def _through_clip(line: PageLine, clip: Clip) -> list[PageLine]:
    """A clip that is a box may be a tile's edge, and is left for later. Any other cuts the line now."""
    if not clip.paths:
        return [line]
    if boxes.area(clip.area.bounds) * BOX_SHARE < clip.area.area and not shapely.get_num_interior_rings(clip.area):
        return [line]
    if clip.area.buffer(CLIP_SLACK_MM + line.pen.width).covers(line.geometry):
        return [line]
    return parts_within(line, clip.area)
