"""Marks what `check` found on a layer of its own, and leaves the marker as it lies."""

import shapely

from marker_compact.motion import carry, carry_point, inverse
from marker_compact.pattern import Pattern
from marker_compact.report import Report
from marker_compact.summary import counted, headline
from marker_compact.units import reword
from marker_compact.write import notes
from marker_compact.write.editor import LOCKED, Editor, add
from marker_compact.write.notes import FAULT, WARNING, Line
from marker_compact.write.page import serialise
from marker_compact.write.pieces import path_data

FAULTS_LISTED = 25
LEGAL = "#2d6a4f"


def write_faults(pattern: Pattern, report: Report) -> bytes:
    editor = Editor(pattern.document.getroot())
    notes.clear_notes(editor, "faults")
    layer = editor.layer("Marker faults", inverse(pattern.page_matrix))
    for name, value in (("id", editor.new_id("marker-faults")), (notes.NOTE, "faults"), (LOCKED, "true")):
        layer.set(name, value)
    size = max(each.order.rules.width for each in report.markers) / 70
    lines, number, outlines = [], 0, []
    for each in report.markers:
        on_page = [carry(each.order.table, placement.outline) for placement in each.marker.placements]
        outlines += [*on_page, carry(each.order.table, shapely.box(0, 0, 1, each.marker.bolt.width))]
        verdict = counted(len(each.faults), "fault") if each.faults else "legal, no faults"
        lines.append(Line(f"{headline(each, report.unit)}: {verdict}", 1.3, FAULT if each.faults else LEGAL))
        for index in sorted({index for fault in each.faults for index in fault.pieces}):
            add(layer, "path", d=path_data(on_page[index].simplify(0.2)), style=notes.fill_style(FAULT, 0.15))
        for fault in each.faults:
            number += 1
            notes.write_pointer(layer, str(number), carry_point(each.order.table, fault.at), size, FAULT)
            if number <= FAULTS_LISTED:
                lines.append(Line(f"{number}. {reword(fault.message, report.unit)}", colour=FAULT))
    if number > FAULTS_LISTED:
        lines.append(Line(f"There are {number - FAULTS_LISTED} more faults.", colour=FAULT))
    lines += [Line(warning, colour=WARNING) for warning in report.warnings[:FAULTS_LISTED]]

    # The list goes on a card above the marker, where it hides nothing of it.
    left, top, right, _ = shapely.total_bounds(outlines)
    room = max(right - left, 60 * size)
    lines = notes.wrapped(lines, size, room - 2 * size)
    height = notes.height_of(lines, size) + size
    top -= height + size / 2
    add(layer, "rect", notes.numbers(x=left, y=top, width=room, height=height), style=notes.fill_style("#fff", 0.95))
    notes.write_lines(layer, lines, (left + size, top), size)
    return serialise(pattern)
