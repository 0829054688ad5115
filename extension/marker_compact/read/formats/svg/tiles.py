"""Tape together the tiles of a PDF that was imported into a drawing, as one does with printed sheets."""

from collections.abc import Iterable, Mapping
from typing import cast

import numpy as np
import shapely
from lxml import etree

from marker_compact.model.pattern import Notice
from marker_compact.read.formats.svg.imported import DrawnPage, imported_pages, page_clips
from marker_compact.read.formats.svg.walk import GROUPS, svg_ink
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Ink, Item, bounds_of
from marker_compact.read.pages import boxes
from marker_compact.read.pages.copies import SheetLine, sheet_lines
from marker_compact.read.pages.marks import tile_marks
from marker_compact.read.pages.page import PageLine, gathered, shapes_of
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.tiles import lay_out
from marker_compact.read.pages.windows import ON_EDGE_MM, Windows, find_windows
from marker_compact.read.parts import element_of, parent_matrix
from marker_compact.store import attributes
from marker_compact.svg.document import SVG, Element
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import restyle
from marker_compact.svg.transforms import apply, inverse, parse_transform, translation

SPACE_MM = 40.0


def tape_pages(ink: Ink, rewriter: Rewriter) -> tuple[Ink, list[Notice]]:
    """Move the tiles to their places, and keep one copy of what several of them hold."""
    pages = imported_pages(ink, rewriter.root)
    if not pages:
        return ink, []
    shapes = shapes_of([line for page in pages for line in page.lines])
    frames = find_windows(pages, shapes)
    sheets = [sheet for sheet in lay_out(pages, shapes, frames).sheets if sheet.taped]
    if not sheets:
        return ink, []
    notices = []
    overhanging: dict[Item, boxes.Box] = {}
    below = max(bounds_of(ink.figures)[3], *(page.origin.imag + page.box[3] for page in pages)) + SPACE_MM
    for sheet in sheets:
        own = cast(list[DrawnPage], list(sheet.places))
        box, origin = boxes.around(sheet.windows.values()), own[0].origin
        others = (boxes.moved(page.box, page.origin.real, page.origin.imag) for page in pages if page not in own)
        if any(boxes.meet(box, other, origin) for other in others):
            origin, below = complex(-box[0], below - box[1]), below + boxes.size(box)[1] + SPACE_MM
        box = boxes.moved(box, origin.real, origin.imag)
        _release_clips(ink, own, sheet)
        _move(ink, rewriter, {page: origin + sheet.places[page] - page.origin for page in own})
        overhanging |= dict.fromkeys(_keep_one_copy(ink, sheet, shapes, frames), box)
        _make_one_page(ink, own, box)
        text = f"Pieces that are spread over {len(own)} printed pages were joined, and are cut whole."
        notices.append(Notice(text, boxes.centre(box)))
    ink = svg_ink(rewriter, ink.page, ink.selection)
    kept = {figure.movable.element: figure.movable for figure in ink.figures}
    for item, box in overhanging.items():
        if item.element in kept:
            _clip(rewriter, kept[item.element], box)
    return (svg_ink(rewriter, ink.page, ink.selection) if overhanging else ink), notices


def _clip(rewriter: Rewriter, item: Item, box: boxes.Box) -> None:
    """What no page showed stays hidden."""
    clip = etree.Element(f"{{{SVG}}}clipPath", id="sheet")
    etree.SubElement(clip, f"{{{SVG}}}rect", boxes.as_rectangle(box))
    rewriter.wrap_in_clip(element_of(item), clip, inverse(parent_matrix(item)))


def _release_clips(ink: Ink, pages: list[DrawnPage], sheet: Sheet) -> None:
    """Those that are a page's window. What they hid altogether stays hidden."""
    clipped = set()
    for page in pages:
        window = boxes.moved(sheet.own_windows[page], page.origin.real, page.origin.imag)
        clips = (clip for figure in page.figures for clip in page_clips(figure))
        clipped |= {clip.item for clip in clips if boxes.holds(clip.area.bounds, window, ON_EDGE_MM)}
    seen = {figure.movable for figure in ink.figures}
    for item in clipped:
        element_of(item).attrib.pop("clip-path", "")
        restyle(element_of(item), {"clip-path": "none"})
        for leaf in item.descendants():
            if leaf not in seen and leaf.kind not in GROUPS and not leaf.is_hidden and leaf.place.clone is None:
                restyle(element_of(leaf), {"display": "none"})


def _move(ink: Ink, rewriter: Rewriter, shifts: Mapping[DrawnPage, complex]) -> None:
    """Each page by the largest groups that hold nothing of another page."""
    pages = {figure: page for page in shifts for figure in page.figures}
    holders: dict[Item, set[DrawnPage | None]] = {}
    for figure in ink.figures:
        if figure in pages or page_clips(figure) or next(iter(shifts)).element is not None:
            for item in (figure.movable, *figure.movable.ancestors()):
                holders.setdefault(item, set()).add(pages.get(figure))
    holders[ink.root] = {None}
    for item, (page, *others) in holders.items():
        if page is not None and not others and holders[item.parent or item] != {page}:
            outer, shift = parent_matrix(item), translation(shifts[page].real, shifts[page].imag)
            own = parse_transform(element_of(item).get("transform"))
            rewriter.set_transform(element_of(item), inverse(outer) @ shift @ outer @ own)


def _keep_one_copy(ink: Ink, sheet: Sheet, shapes: Mapping[PageLine, int], frames: Windows) -> list[Item]:
    """Gives the outlines that were clipped, and run on past all the pages."""
    drawn_by = {ink: figure for page in sheet.places for ink, figure in cast(DrawnPage, page).drawn_by.items()}
    marks = tile_marks(sheet, shapes, frames)
    lines = sheet_lines(sheet, shapes, marks)
    texts = gathered(
        (
            (text.words, sheet.on_sheet(page, text.bounds), drawn_by[text])
            for page in sheet.places
            for text in page.texts
            if text not in marks
        ),
        ON_EDGE_MM,
    )
    spare: set[Figure] = set()
    for copies in (*([drawn_by[line] for _, line in found.copies] for found in lines), *texts):
        kept = max(copies, key=lambda figure: figure.place.selected)
        spare.update(figure for figure in copies if figure is not kept)
    for found in lines:
        if found.is_a_part:
            _trim(found)
    ignored = {drawn_by[mark] for mark in marks}
    for element in _drawing_only(ignored | spare, ink.figures):
        attributes.put(element, "role", "ignore")
    for element in _drawing_only(spare, ink.figures):
        cast(Element, element.getparent()).remove(element)
    overhanging = (found for found in lines if found.line.closed and not (found.lies_in_cells or found.is_a_part))
    return [drawn_by[line].movable for found in overhanging for _, line in found.copies if page_clips(drawn_by[line])]


def _drawing_only(figures: set[Figure], every: Iterable[Figure]) -> list[Element]:
    return [
        element_of(movable)
        for movable, own in grouped(every, lambda figure: figure.movable).items()
        if figures.issuperset(own)
    ]


def _trim(found: SheetLine) -> None:
    """Where tiles overlap, each keeps of a line that was cut apart what lies on its side of the middle."""
    page, line = found.copies[0]
    figure = cast(DrawnPage, page).drawn_by[line]
    parts = shapely.get_parts(shapely.line_merge(found.geometry.intersection(found.cells), directed=True))
    if line.stroked and figure.siblings == 1 and figure.movable.kind == "path":
        back = cast(DrawnPage, page).origin - found.shift
        to_own = inverse(figure.place.matrix) @ translation(back.real, back.imag)
        strokes = (apply(to_own, shapely.get_coordinates(part)).tolist() for part in parts)
        element_of(figure.item).set(
            "d", " ".join("M" + " ".join(f"{x:.7g},{y:.7g}" for x, y in each) for each in strokes)
        )


def _make_one_page(ink: Ink, pages: list[DrawnPage], box: boxes.Box) -> None:
    records = [page.element for page in pages if page.element is not None]
    left, top, right, bottom = apply(inverse(ink.page.matrix), np.reshape(box, (2, 2))).ravel()
    for record in records[:1]:
        record.attrib.update(list(boxes.as_rectangle((left, top, right, bottom)).items()))
    for record in records[1:]:
        cast(Element, record.getparent()).remove(record)
