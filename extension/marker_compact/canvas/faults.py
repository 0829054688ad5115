"""Marks what `check` found on a layer of its own, and leaves the marker as it lies."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely

from marker_compact.canvas import notes
from marker_compact.canvas.badges import size_tints
from marker_compact.canvas.bolt import RULER_HEIGHT, TITLE_HEIGHT
from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.captions import COLUMN_WIDTH, HEADLINE_SCALE, MARGIN, UNDER, Caption
from marker_compact.canvas.columns import GUTTER, LEADING, Block, Columns, kept_together, paragraph, together
from marker_compact.canvas.names import shorts_on
from marker_compact.canvas.notes import FAULT
from marker_compact.canvas.pieces import path_data
from marker_compact.canvas.pointers import Places, write_rings
from marker_compact.model.message import Wording, message_of
from marker_compact.model.pattern import Bounds
from marker_compact.model.report import MarkerReport
from marker_compact.model.summary import counted, headline, particulars
from marker_compact.model.transforms import carry, carry_point, inverse
from marker_compact.store.record import put_back
from marker_compact.svg.document import Element, serialise
from marker_compact.svg.editor import Editor, add

FAULTS_LISTED = 25
SHORTEST_CARD = 8
"""In font sizes. Where the page has less room under the bolts, the list runs off it in one column."""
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
    number = 0
    for each in markers:
        to_page = canvas.to_page(each.material)
        for index in sorted({index for fault in each.faults for index in fault.pieces}):
            outline = carry(to_page, each.marker.placements[index].outline)
            add(layer, "path", d=path_data(outline.simplify(0.2)), style=notes.fill_style(FAULT, 0.25))
        for fault in each.faults:
            number += 1
            notes.write_pointer(layer, str(number), carry_point(to_page, fault.at), close, FAULT)
    write_rings(layer, np.eye(3), places, close, number + 1)
    notes.shield(editor.root, [layer])
    put_back(editor.root, canvas.record, answers)
    return serialise(document)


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
        if is_marker:
            own += caption.table(report).blocks(width)
        blocks += kept_together(own)
    if number > FAULTS_LISTED:
        blocks.append(paragraph(f"There are {number - FAULTS_LISTED} more faults.", width, FAULT))
    blocks += caption.finding_blocks(width, number + 1)
    return [*blocks, caption.key(width)] if is_marker else blocks


def _verdict(report: MarkerReport, unit: str, width: float) -> Block:
    legality = counted(len(report.faults), "fault") if report.faults else "legal, no faults"
    verdict = legality if report.complete else "not complete" + f", {legality}" * bool(report.faults)
    colour = LEGAL if report.complete and not report.faults else FAULT
    words = f"{headline(report, unit)}: {verdict}"
    return paragraph(words, width, colour, bold=True, scale=HEADLINE_SCALE, spaced=True)


def _write_card(
    layer: Element, canvas: Canvas, blocks_for: Callable[[float], list[Block]], cloth: Bounds, size: float
) -> None:
    """It takes the caption's place, beside the bolts or under them. Its first line at least is on the page."""
    left, top, right, bottom = shapely.total_bounds(
        [shapely.box(*each.bounds) for each in canvas.drawn.bolts] or [shapely.box(*cloth)]
    )
    page_width, page_height = canvas.drawn.page_size
    if (page_width - right) / size >= COLUMN_WIDTH + GUTTER:
        left, top = right + MARGIN * size, max(top, 0)
        least_width = COLUMN_WIDTH
    else:
        foot = RULER_HEIGHT + TITLE_HEIGHT * (len(canvas.drawn.bolts) > 1)
        top = min(bottom + foot * size, page_height - 2 * LEADING * size)
        least_width = UNDER[-1][1]
    room, height = max((page_width - left) / size - 2 * MARGIN, least_width), (page_height - top) / size - MARGIN / 2
    count = int((room + GUTTER + MARGIN) / (least_width + GUTTER)) if height > SHORTEST_CARD else 1
    width = min((room + GUTTER) / count - GUTTER, 2 * COLUMN_WIDTH)
    columns = Columns.of(blocks_for(width), width, count, height if height > SHORTEST_CARD else math.inf)
    card_width, card_height = columns.extent[0] + 2 * MARGIN, columns.full_height + MARGIN
    box = notes.numbers(x=left, y=top, width=card_width * size, height=card_height * size)
    add(layer, "rect", box, style=notes.fill_style("#fff", 0.85))
    columns.write(layer, (left + MARGIN * size, top + MARGIN / 2 * size), size)
