"""The printed pages in an SVG that was imported from a PDF: Inkscape's pages, or else the boxes that clip its ink."""

from dataclasses import dataclass, field

import numpy as np

from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Clip, Figure, Ink, Item
from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.page import BOX_SHARE, Layer, Lettering, PageLine, PageText, Paint, PrintedPage
from marker_compact.svg.document import INKSCAPE, Element
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.transforms import apply

SMALLEST_WINDOW_MM = 90.0
"""A postcard's short side. A smaller clip crops a shape, not a page."""
MOST_PAGES = 1000


@dataclass(eq=False, kw_only=True)
class DrawnPage(PrintedPage):
    origin: complex
    """Where its top left corner lies in the drawing."""
    figures: list[Figure]
    element: Element | None
    """Inkscape's record of it."""
    drawn_by: dict[PageLine | PageText, Figure] = field(default_factory=dict)


def imported_pages(ink: Ink, root: Element) -> list[DrawnPage]:
    """None of a marker, whose pieces lie where they are meant to."""
    if ink.bolts or any(figure.place.unit is not None for figure in ink.figures):
        return []
    records = {page: _box_of(page, ink) for page in root.iterfind(f"*/{{{INKSCAPE}}}page")}
    shares = _by_page(ink, records) if 1 < len(records) <= MOST_PAGES else []
    shares = shares or _by_clip(ink)
    if not 1 < len(shares) <= MOST_PAGES:
        return []
    return [_page(number, *share) for number, share in enumerate(shares, 1)]


def page_clips(figure: Figure) -> list[Clip]:
    return [
        clip
        for clip in figure.place.clips
        if not clip.area.is_empty and min(boxes.size(clip.area.bounds)) > SMALLEST_WINDOW_MM
        if clip.area.area > BOX_SHARE * boxes.area(clip.area.bounds)
    ]


def _box_of(page: Element, ink: Ink) -> Box:
    x, y, width, height = (loose_length(page.get(name), 0) for name in ("x", "y", "width", "height"))
    (left, top), (right, bottom) = apply(ink.page.matrix, np.array([(x, y), (x + width, y + height)])).tolist()
    return left, top, right, bottom


def _top_group(figure: Figure, root: Item) -> Item:
    return next(each for each in (figure.movable, *figure.movable.ancestors()) if each.parent is root)


Share = tuple[Box, list[Figure], Element | None]


def _by_page(ink: Ink, records: dict[Element, Box]) -> list[Share]:
    """An import makes a group for each page, in their order."""
    groups = grouped(ink.figures, lambda figure: _top_group(figure, ink.root))
    if len(groups) != len(records):
        return []
    shares: list[Share] = [
        (box, figures, record) for (record, box), figures in zip(records.items(), groups.values(), strict=True)
    ]
    on_their_pages = all(any(boxes.meet(each.bounds, box) for each in figures) for box, figures, _ in shares)
    return shares if on_their_pages and all(boxes.area(box) for box in records.values()) else []


def _by_clip(ink: Ink) -> list[Share]:
    def window(figure: Figure) -> Box | None:
        clips = page_clips(figure) if figure.place.clone is None else []
        if not clips:
            return None
        left, top, right, bottom = (round(side, 1) for side in min(clips, key=lambda clip: clip.area.area).area.bounds)
        return left, top, right, bottom

    return [(box, figures, None) for box, figures in grouped(ink.figures, window).items() if box]


def _page(number: int, box: Box, figures: list[Figure], record: Element | None) -> DrawnPage:
    x, y = box[:2]
    page = DrawnPage(number, boxes.moved(box, -x, -y), [], [], origin=complex(x, y), figures=figures, element=record)
    for figure in figures:
        if figure.kind == "text":
            start, end = (complex(*at) - page.origin for at in figure.points[[0, -1]].tolist())
            length = abs(end - start)
            lettering = Lettering([figure.text], [0], length, (end - start) / (length or 1), figure.font_size, "", ())
            page.texts.append(
                PageText(figure.text, boxes.moved(figure.bounds, -x, -y), lettering.size, lettering, start)
            )
            page.drawn_by[page.texts[-1]] = figure
        elif figure.kind == "line" and len(figure.points) > 1:
            shown = box
            for clip in page_clips(figure):
                shown = boxes.common(shown, clip.area.bounds)
            pen, layers = figure.pen, (Layer(figure.place.size or ""),)
            paint = Paint(pen.stroke, pen.fill, pen.width, pen.dashes, False, layers)
            page.lines.append(PageLine(figure.points - (x, y), paint, boxes.moved(shown, -x, -y)))
            page.drawn_by[page.lines[-1]] = figure
    return page
