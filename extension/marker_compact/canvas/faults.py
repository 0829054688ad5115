"""Marks what `check` found on a layer of its own, and leaves the marker as it lies."""

import copy
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from marker_compact.canvas import notes
from marker_compact.canvas.badges import size_tints
from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.counts import CountTable
from marker_compact.canvas.notes import FAULT, Paragraph
from marker_compact.canvas.pieces import path_data
from marker_compact.canvas.pointers import Places, finding_lines, write_rings
from marker_compact.model.message import Wording, message_of
from marker_compact.model.pattern import Bounds, Point
from marker_compact.model.report import MarkerReport
from marker_compact.model.summary import counted, headline
from marker_compact.model.transforms import carry, carry_point, inverse
from marker_compact.store.record import put_back
from marker_compact.svg.document import Element, serialise
from marker_compact.svg.editor import Editor, add

FAULTS_LISTED = 25
LETTERS_ACROSS = 70
"""The cloth's width, in font sizes."""
CARD_WIDTH = 60
"""In font sizes, at least."""
LEGAL = "#2d6a4f"


def write_faults(
    canvas: Canvas, answers: Mapping[str, str], markers: Sequence[MarkerReport], places: Places, wording: Wording
) -> bytes:
    pattern, document = canvas.drawn, copy.deepcopy(canvas.drawn.document)
    editor = Editor(document.getroot())
    notes.clear_notes(editor, "faults", "warnings")
    layer = editor.layer("Marker faults", inverse(pattern.page_matrix))
    for name, value in (notes.note_attributes("faults") | {"id": editor.new_id("marker-faults")}).items():
        layer.set(name, value)
    size = max(each.order.rules.width for each in markers) / LETTERS_ACROSS
    lines, number = [], 0
    for each in markers:
        lines.append(_verdict(each, wording.unit))
        for index in sorted({index for fault in each.faults for index in fault.pieces}):
            outline = carry(canvas.to_page(each.material), each.marker.placements[index].outline)
            add(layer, "path", d=path_data(outline.simplify(0.2)), style=notes.fill_style(FAULT, 0.15))
        for fault in each.faults:
            number += 1
            notes.write_pointer(layer, str(number), carry_point(canvas.to_page(each.material), fault.at), size, FAULT)
            if number <= FAULTS_LISTED:
                lines.append(Paragraph(f"{number}. {wording(message_of(fault))}", colour=FAULT))
    if number > FAULTS_LISTED:
        lines.append(Paragraph(f"There are {number - FAULTS_LISTED} more faults.", colour=FAULT))
    lines += finding_lines(list(places), wording, number + 1)
    write_rings(layer, np.eye(3), places, size, number + 1)

    cloths = [
        carry(canvas.to_page(each.material), shapely.box(0, 0, each.marker.length, each.marker.bolt.width))
        for each in markers
    ]
    tints = size_tints(each.order for each in markers)
    tables = [CountTable(each.order, tints, size) for each in markers] if canvas.record.is_marker else []
    _write_card(layer, lines, tables, shapely.total_bounds(cloths), pattern.page_size, size)
    put_back(editor.root, canvas.record, answers)
    return serialise(document)


def _verdict(report: MarkerReport, unit: str) -> Paragraph:
    legality = counted(len(report.faults), "fault") if report.faults else "legal, no faults"
    verdict = legality if report.complete else "not complete" + f", {legality}" * bool(report.faults)
    return Paragraph(
        f"{headline(report, unit)}: {verdict}", 1.3, LEGAL if report.complete and not report.faults else FAULT
    )


def _write_card(
    layer: Element, lines: list[Paragraph], tables: list[CountTable], cloth: Bounds, page: Point, size: float
) -> None:
    """The list goes under the bolts, over a caption that may be stale. Its first line at least is on the page."""
    left, _, right, bottom = cloth
    room = max(right - left, page[0] - left, CARD_WIDTH * size, sum(table.extent[0] + 2 * size for table in tables))
    lines = notes.wrapped(lines, size, room - 2 * size)
    top = min(bottom + size / 4, page[1] - notes.height_of(lines[:1], size) - size / 2)
    x, y = left + size / 2, top + notes.height_of(lines, size) + size / 2
    height = max(y - top + max((table.extent[1] for table in tables), default=0) + size, (page[1] - top) * bool(tables))
    add(layer, "rect", notes.numbers(x=left, y=top, width=room, height=height), style=notes.fill_style("#fff", 1))
    notes.write_lines(layer, lines, (x, top), size)
    for table in tables:
        table.write(layer, (x, y))
        x += table.extent[0] + 2 * size
