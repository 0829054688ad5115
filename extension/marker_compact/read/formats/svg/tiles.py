"""Tape together the tiles of a PDF that was imported into a drawing, as one does with printed sheets.

Its pages are Inkscape's, or else the boxes that clip its ink.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely
from lxml import etree

from marker_compact.model.pattern import Notice
from marker_compact.read.formats.svg.walk import GROUPS, svg_ink
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Clip, Figure, Ink, Item, bounds_of
from marker_compact.read.pages import boxes
from marker_compact.read.pages.assembly import SheetLine, marks_on, sheet_lines
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.pages.page import (
    BOX_SHARE,
    Layer,
    Lettering,
    PageLine,
    PageText,
    Paint,
    PrintedPage,
    number_shapes,
)
from marker_compact.read.pages.taping import Sheet, lay_out
from marker_compact.read.pages.windows import MOST_TILES, SMALLEST_WINDOW_MM, windowed
from marker_compact.read.parts import element_of, parent_matrix
from marker_compact.read.tolerances import ON_EDGE_MM
from marker_compact.store import attributes
from marker_compact.svg.document import INKSCAPE, SVG, Element
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import restyle
from marker_compact.svg.transforms import apply, inverse, parse_transform, translation

SPACE_MM = 40.0


@dataclass(eq=False)
class ImportedPage:
    box: Box
    """In the drawing."""
    figures: list[Figure]
    """The `order` of a printed line or text is its figure's place here."""
    record: Element | None
    """Inkscape's."""

    def origin(self, page: PrintedPage) -> complex:
        """Where the printed page's coordinates start in the drawing."""
        return complex(*self.box[:2]) - complex(*page.box[:2])


Imported = Mapping[PrintedPage, ImportedPage]


def tape_pages(ink: Ink, rewriter: Rewriter) -> tuple[Ink, list[Notice]]:
    """Move the tiles to their places, and keep one copy of what several of them hold."""
    pages = _imported_pages(ink, rewriter.root)
    printed = [_printed(index, page) for index, page in enumerate(pages)]
    number_shapes([line for page in printed for line in page.lines])
    sheets = [sheet for sheet in lay_out(windowed(printed)).sheets if sheet.taped]
    if not sheets:
        return ink, []
    notices = []
    overhanging: dict[Item, Box] = {}
    below = max(bounds_of(ink.figures)[3], *(page.box[3] for page in pages)) + SPACE_MM
    for sheet in sheets:
        own = {page: pages[page.index] for page in sheet.places}
        box, origin = boxes.around(sheet.windows.values()), own[sheet.first].origin(sheet.first)
        if any(boxes.meet(box, page.box, origin) for page in pages if page not in own.values()):
            origin, below = complex(-box[0], below - box[1]), below + boxes.size(box)[1] + SPACE_MM
        box = boxes.carried(box, origin)
        _release_clips(ink, own)
        _move(ink, rewriter, {drawn: origin + sheet.places[page] - drawn.origin(page) for page, drawn in own.items()})
        overhanging |= dict.fromkeys(_keep_one_copy(ink, sheet, own), box)
        _make_one_page(ink, own.values(), box)
        text = f"Pieces that are spread over {len(own)} printed pages were joined, and are cut whole."
        notices.append(Notice(text, boxes.centre(box)))
    ink = svg_ink(rewriter, ink.page, ink.selection)
    kept = {figure.movable.element: figure.movable for figure in ink.figures}
    for item, box in overhanging.items():
        if item.element in kept:
            _clip(rewriter, kept[item.element], box)
    return (svg_ink(rewriter, ink.page, ink.selection) if overhanging else ink), notices


def _clip(rewriter: Rewriter, item: Item, box: Box) -> None:
    """What no page showed stays hidden."""
    clip = etree.Element(f"{{{SVG}}}clipPath", id="sheet")
    etree.SubElement(clip, f"{{{SVG}}}rect", _as_rectangle(box))
    rewriter.wrap_in_clip(element_of(item), clip, inverse(parent_matrix(item)))


def _release_clips(ink: Ink, pages: Imported) -> None:
    """Those that are a page's window. What they hid altogether stays hidden."""
    clipped = set()
    for printed, page in pages.items():
        window = boxes.carried(printed.window, page.origin(printed))
        clips = (clip for figure in page.figures for clip in _page_clips(figure))
        clipped |= {clip.item for clip in clips if boxes.holds(clip.area.bounds, window, ON_EDGE_MM)}
    seen = {figure.movable for figure in ink.figures}
    for item in clipped:
        element_of(item).attrib.pop("clip-path", "")
        restyle(element_of(item), {"clip-path": "none"})
        for leaf in item.descendants():
            if leaf not in seen and leaf.kind not in GROUPS and not leaf.is_hidden and leaf.place.clone is None:
                restyle(element_of(leaf), {"display": "none"})


def _move(ink: Ink, rewriter: Rewriter, shifts: Mapping[ImportedPage, complex]) -> None:
    """Each page by the largest groups that hold nothing of another page."""
    pages = {figure: page for page in shifts for figure in page.figures}
    holders: dict[Item, set[ImportedPage | None]] = {}
    for figure in ink.figures:
        if figure in pages or _page_clips(figure) or next(iter(shifts)).record is not None:
            for item in (figure.movable, *figure.movable.ancestors()):
                holders.setdefault(item, set()).add(pages.get(figure))
    holders[ink.root] = {None}
    for item, (page, *others) in holders.items():
        if page is not None and not others and holders[item.parent or item] != {page}:
            outer, shift = parent_matrix(item), translation(shifts[page].real, shifts[page].imag)
            own = parse_transform(element_of(item).get("transform"))
            rewriter.set_transform(element_of(item), inverse(outer) @ shift @ outer @ own)


def _keep_one_copy(ink: Ink, sheet: Sheet, pages: Imported) -> list[Item]:
    """Gives the outlines that were clipped, and run on past all the pages."""
    marks = marks_on([sheet])
    lines = sheet_lines(sheet, marks)
    texts = (
        (text.words, boxes.carried(text.bounds, place), pages[page].figures[text.order])
        for page, place in sheet.places.items()
        for text in page.texts
        if text not in marks
    )
    figures = {found: [pages[page].figures[line.order] for page, line in found.copies] for found in lines}
    kept = {max(copies, key=lambda x: x.place.selected) for copies in (*figures.values(), *gathered(texts, ON_EDGE_MM))}
    ignored = {figure for page in pages.values() for figure in page.figures if figure.kind != "image"} - kept
    spare = ignored & {figure for copies in figures.values() for figure in copies}
    spare |= ignored & {pages[page].figures[x.order] for page in pages for x in page.texts if x not in marks}
    overhanging = []
    for found, copies in figures.items():
        if found.is_a_part:
            _trim(found, copies[0], pages[found.page].origin(found.page) - sheet.places[found.page])
        elif found.line.closed and not found.lies_in_cells:
            overhanging += [figure.movable for figure in copies if _page_clips(figure)]
    for element in _drawing_only(ignored, ink.figures):
        attributes.put(element, "role", "ignore")
    for element in _drawing_only(spare, ink.figures):
        cast(Element, element.getparent()).remove(element)
    return overhanging


def _drawing_only(figures: set[Figure], every: Iterable[Figure]) -> list[Element]:
    return [
        element_of(movable)
        for movable, own in grouped(every, lambda figure: figure.movable).items()
        if figures.issuperset(own)
    ]


def _trim(found: SheetLine, figure: Figure, back: complex) -> None:
    """Where tiles overlap, each keeps of a line that was cut apart what lies on its side of the middle."""
    parts = shapely.get_parts(shapely.line_merge(found.line.geometry.intersection(found.cells), directed=True))
    if found.line.stroked and figure.siblings == 1 and figure.movable.kind == "path":
        to_own = inverse(figure.place.matrix) @ translation(back.real, back.imag)
        strokes = (apply(to_own, shapely.get_coordinates(part)).tolist() for part in parts)
        element_of(figure.item).set(
            "d", " ".join("M" + " ".join(f"{x:.7g},{y:.7g}" for x, y in each) for each in strokes)
        )


def _make_one_page(ink: Ink, pages: Iterable[ImportedPage], box: Box) -> None:
    records = [page.record for page in pages if page.record is not None]
    left, top, right, bottom = apply(inverse(ink.page.matrix), np.reshape(box, (2, 2))).ravel()
    for record in records[:1]:
        record.attrib.update(list(_as_rectangle((left, top, right, bottom)).items()))
    for record in records[1:]:
        cast(Element, record.getparent()).remove(record)


def _as_rectangle(box: Box) -> dict[str, str]:
    """The attributes of an SVG element that covers it."""
    lengths = zip(("x", "y", "width", "height"), (*box[:2], *boxes.size(box)), strict=True)
    return {name: f"{length:.4f}" for name, length in lengths}


def _imported_pages(ink: Ink, root: Element) -> list[ImportedPage]:
    """None of a marker, whose pieces lie where they are meant to."""
    if ink.bolts or any(figure.place.unit is not None for figure in ink.figures):
        return []
    records = {page: _box_of(page, ink) for page in root.iterfind(f"*/{{{INKSCAPE}}}page")}
    pages = _by_page(ink, records) if 1 < len(records) <= MOST_TILES else []
    pages = pages or _by_clip(ink)
    return pages if 1 < len(pages) <= MOST_TILES else []


def _page_clips(figure: Figure) -> list[Clip]:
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


def _by_page(ink: Ink, records: dict[Element, Box]) -> list[ImportedPage]:
    """An import makes a group for each page, in their order."""
    groups = grouped(ink.figures, lambda figure: _top_group(figure, ink.root)).values()
    if len(groups) != len(records) or not all(map(boxes.area, records.values())):
        return []
    pages = [ImportedPage(records[record], figures, record) for record, figures in zip(records, groups, strict=True)]
    return pages if all(any(boxes.meet(each.bounds, page.box) for each in page.figures) for page in pages) else []


def _by_clip(ink: Ink) -> list[ImportedPage]:
    def window(figure: Figure) -> Box | None:
        clips = _page_clips(figure) if figure.place.clone is None else []
        if not clips:
            return None
        left, top, right, bottom = (round(side, 1) for side in min(clips, key=lambda clip: clip.area.area).area.bounds)
        return left, top, right, bottom

    return [ImportedPage(box, figures, None) for box, figures in grouped(ink.figures, window).items() if box]


def _printed(index: int, imported: ImportedPage) -> PrintedPage:
    page = PrintedPage(index + 1, imported.box, [], [], index=index)
    for order, figure in enumerate(imported.figures):
        if figure.kind == "text":
            start, end = (complex(*at) for at in figure.points[[0, -1]].tolist())
            length = abs(end - start)
            lettering = Lettering([figure.text], [0], length, (end - start) / (length or 1), figure.font_size, "", ())
            page.texts.append(PageText(figure.text, figure.bounds, lettering.size, lettering, start, order=order))
        elif figure.kind == "line" and len(figure.points) > 1:
            shown = imported.box
            for clip in _page_clips(figure):
                shown = boxes.common(shown, clip.area.bounds)
            pen, layers = figure.pen, (Layer(figure.place.size or ""),)
            paint = Paint(pen.stroke, pen.fill, pen.width, pen.dashes, False, layers)
            page.lines.append(PageLine(figure.points, paint, shown, order=order))
    return page.carried(-complex(*imported.box[:2]))
