"""Marks what `check` found on a layer of its own, and leaves the marker as it lies."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.canvas import notes
from marker_compact.canvas.badges import size_tints
from marker_compact.canvas.bolt import RULER_HEIGHT, TITLE_HEIGHT
from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.captions import COLUMN_WIDTH, HEADLINE_SCALE, MARGIN, Caption
from marker_compact.canvas.columns import GUTTER, LEADING, Block, Columns, kept_together, paragraph, together
from marker_compact.canvas.names import shorts_on
from marker_compact.canvas.notes import FAULT
from marker_compact.canvas.pieces import path_data
from marker_compact.canvas.pointers import Places, write_rings
from marker_compact.model.message import Wording, message_of
from marker_compact.model.pattern import Bounds, Matrix, Point
from marker_compact.model.report import MarkerReport
from marker_compact.model.summary import counted, headline, particulars
from marker_compact.model.transforms import carry, carry_point, inverse
from marker_compact.store.record import put_back
from marker_compact.svg.document import Element, serialise
from marker_compact.svg.editor import Editor, add

FAULTS_LISTED = 25
NARROWEST_COLUMN, WIDEST_COLUMN, SHORTEST_CARD = 26.0, 60.0, 8.0
"""In font sizes. Where the page has less room than that, the list runs off it in one column."""
SMALLER = 0.8
"""The share of their size to which letters shrink, if the page then holds more of the list."""
LEGAL = "#2d6a4f"


def write_faults(
    canvas: Canvas, answers: Mapping[str, str], markers: Sequence[MarkerReport], places: Places, wording: Wording
) -> bytes:
    pattern, document = canvas.drawn, copy.deepcopy(canvas.drawn.document)
    editor = Editor(document.getroot())
    notes.clear_notes(editor, "faults", "warnings", "caption", "counts")
    layer = editor.layer("Marker faults", inverse(pattern.page_matrix))
    for name, value in (notes.note_attributes("faults") | {"id": editor.new_id("marker-faults")}).items():
        layer.set(name, value)
    cloths = [
        carry(canvas.to_page(each.material), shapely.box(0, 0, each.marker.length, each.marker.bolt.width))
        for each in markers
    ]
    bounds = shapely.total_bounds(cloths)
    size = notes.font_size_on(pattern.page_size if canvas.record.is_marker else np.subtract(bounds[2:], bounds[:2]))
    close = notes.close_up(size, max(each.order.rules.lying_width for each in markers))
    tints = size_tints(canvas.record.project.patterns, (each.order for each in markers))
    caption = Caption(markers, "", tints, list(places), wording, shorts=shorts_on(editor.root))
    _write_card(layer, canvas, lambda width: _blocks(caption, width, canvas.record.is_marker), bounds, size)
    for each in markers:
        _write_outlines(layer, each, canvas.to_page(each.material), close)
    faults = [carry_point(canvas.to_page(each.material), fault.at) for each in markers for fault in each.faults]
    for number, at in enumerate(faults, 1):
        notes.write_pointer(layer, str(number), at, close, FAULT)
    write_rings(layer, np.eye(3), places, close, len(faults) + 1)
    notes.shield(editor.root, [layer])
    put_back(editor.root, canvas.record, answers)
    return serialise(document)


def _write_outlines(layer: Element, report: MarkerReport, to_page: Matrix, size: float) -> None:
    """Of the pieces at fault, and of those that were reshaped, whose tints still have the old shape."""
    at_fault = {index for fault in report.faults for index in fault.pieces}
    for index, (ordered, placement) in enumerate(zip(report.order.pieces, report.marker.placements, strict=True)):
        if index in at_fault or ordered.changed:
            colour = FAULT if index in at_fault else notes.QUESTION
            style = notes.merged(notes.line_style(size / 7, colour), f"fill:{colour};fill-opacity:0.15")
            add(layer, "path", d=path_data(carry(to_page, placement.outline).simplify(0.2)), style=style)


def _blocks(caption: Caption, width: float, is_marker: bool) -> list[Block]:
    """Each material's verdict and faults. Only a marker of ours has an order to hold its pieces against."""
    blocks, number, wording = [], 0, caption.wording
    for report in caption.markers:
        facts = paragraph(f"{particulars(report, wording.unit)}.", width)
        own = [together(_verdict(report, wording.unit, width), facts)]
        for fault in report.faults:
            number += 1
            if number <= FAULTS_LISTED:
                own.append(paragraph(wording(message_of(fault)), width, FAULT, label=f"{number}."))
        blocks += kept_together(own)
        if is_marker and (table := caption.table(report).blocks(width)):
            blocks += kept_together(table)
    if number > FAULTS_LISTED:
        blocks.append(paragraph(f"There are {number - FAULTS_LISTED} more faults.", width, FAULT))
    blocks += caption.finding_blocks(width, number + 1)
    return [*blocks, caption.key(width)] if is_marker else blocks


def _verdict(report: MarkerReport, unit: str, width: float) -> Block:
    legality = counted(len(report.faults), "fault") if report.faults else "legal, no faults"
    verdict = legality if report.complete else "not complete" + f", {legality}" * bool(report.faults)
    colour = LEGAL if report.complete and not report.faults else FAULT
    lead = paragraph(f"{headline(report, unit)}:", width, colour, bold=True, scale=HEADLINE_SCALE, spaced=True)
    return together(lead, paragraph(verdict, width, colour, bold=True, scale=HEADLINE_SCALE))


class Card(NamedTuple):
    corner: Point
    size: float
    """Of its font."""
    columns: Columns
    shortfall: float
    """By how many font sizes the list is too long for the page."""


def _write_card(
    layer: Element, canvas: Canvas, blocks_for: Callable[[float], list[Block]], cloth: Bounds, size: float
) -> None:
    """It takes the caption's place, beside the bolts or under them. Its first lines at least are on the page."""
    bolts, page = canvas.drawn.bolts, canvas.drawn.page_size
    left, top, right, bottom = shapely.total_bounds([shapely.box(*each.bounds) for each in bolts]) if bolts else cloth
    foot = RULER_HEIGHT + TITLE_HEIGHT * (len(bolts) > 1)
    corners = [(left, min(bottom + foot * size, page[1] - 3 * LEADING * size))]
    if (page[0] - right) / size >= NARROWEST_COLUMN:
        corners.insert(0, (right + MARGIN * size, max(top, 0)))
    cards = (_card(blocks_for, corner, page, scale * size) for scale in (1, SMALLER) for corner in corners)
    (x, y), size, columns, _ = min(cards, key=lambda card: card.shortfall)
    width, height = columns.extent[0] + 2 * MARGIN, columns.full_height + MARGIN
    box = notes.numbers(x=x, y=y, width=width * size, height=height * size)
    add(layer, "rect", box, style=notes.fill_style("#fff", 0.85))
    columns.write(layer, (x + MARGIN * size, y + MARGIN / 2 * size), size)


def _card(blocks_for: Callable[[float], list[Block]], corner: Point, page: Point, size: float) -> Card:
    """In the room between a corner and the page's lower right."""
    room, height = np.subtract(page, corner) / size - (2 * MARGIN, MARGIN / 2)
    if height < SHORTEST_CARD:
        return Card(corner, size, Columns.of(blocks_for(COLUMN_WIDTH), COLUMN_WIDTH, 1, math.inf), math.inf)
    count = max(1, int((room + GUTTER) / (NARROWEST_COLUMN + GUTTER)))
    width = float(np.clip((room + GUTTER) / count - GUTTER, SMALLER * NARROWEST_COLUMN, WIDEST_COLUMN))
    columns = Columns.of(blocks_for(width), width, count, height)
    return Card(corner, size, columns, max(0, columns.full_height - height))
