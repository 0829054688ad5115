"""HPGL for marker plotters: absolute moves, a pen for each kind of line, and labels in the plotter's own font."""

import math
from collections.abc import Iterator

import numpy as np

from marker_compact.export.labels import CAP_HEIGHT, LETTER_WIDTH, Label
from marker_compact.export.lettering import seven_bit
from marker_compact.export.marks import Polyline
from marker_compact.export.options import ExportOptions
from marker_compact.export.plan import PlannedPiece, ToolPaths, machine_plan
from marker_compact.export.strokes import strokes_of
from marker_compact.model.lay import Lay

UNITS_PER_MM = 40
CUT_PEN, NOTCH_PEN, DRILL_PEN, LINE_PEN, LABEL_PEN, CLOTH_PEN = range(1, 7)
POINTS_PER_COMMAND = 16
"""Old plotters have small buffers."""
CELL = 1.5
"""A letter with its space is this many times as wide as `SI` states."""
END_OF_LABEL = "\x03"
OPENING = ("IN", "PA", "PU", "SP0", "PU0,0", "PA")
"""It draws nothing. Not every plotter knows HPGL's comment, so a plot is known for ours by these."""


def write(lay: Lay, options: ExportOptions) -> bytes:
    plan = machine_plan(lay, options)
    commands = [*OPENING]
    brackets, splice_names = plan.splice_marks
    for line in (*plan.cloth_lines, *plan.repeat_lines, *plan.match_strokes, *brackets):
        commands += ["PU", f"SP{CLOTH_PEN}", *_stroke(plan, line)]
    for line in (stroke for note in (*plan.notes, *plan.match_labels, *splice_names) for stroke in strokes_of(note)):
        commands += _stroke(plan, line)  # A label of the plotter's own would be read as a piece's.
    for piece in plan.pieces:
        commands += _piece(plan, piece)
    commands += ["PU", "SP0"]
    return "".join(f"{command};\n" for command in commands).encode("ascii")


def _piece(plan: ToolPaths, piece: PlannedPiece) -> Iterator[str]:
    marks = piece.marks
    drills = [
        (f"PU{_points(plan, np.array([d.at]))[0]}", f"CI{d.diameter / 2 * UNITS_PER_MM:.0f}") for d in marks.drills
    ]
    for pen, figures in (
        (LABEL_PEN, [_label(plan, label) for label in marks.labels]),
        (LINE_PEN, [_stroke(plan, line) for line in marks.pen_lines]),
        (DRILL_PEN, drills),
        (NOTCH_PEN, [_stroke(plan, line) for line in marks.notches]),
        (CUT_PEN, [_stroke(plan, line) for line in piece.cut_outs + piece.cuts]),
    ):
        if figures:
            yield from ("PU", f"SP{pen}", *(command for figure in figures for command in figure))


def _points(plan: ToolPaths, line: Polyline) -> list[str]:
    return [f"{x},{y}" for x, y in np.rint(plan.upright(line) * UNITS_PER_MM).astype(int).tolist()]


def _stroke(plan: ToolPaths, line: Polyline) -> Iterator[str]:
    points = _points(plan, line)
    yield f"PU{points[0]}"
    for first in range(1, len(points), POINTS_PER_COMMAND):
        yield "PD" + ",".join(points[first : first + POINTS_PER_COMMAND])


def _label(plan: ToolPaths, label: Label) -> Iterator[str]:
    # A device that has no labels skips to the next semicolon, and would obey what follows it.
    if text := seven_bit(label.text, forbidden=";"):
        width_cm = label.size / 10 * LETTER_WIDTH / CELL
        yield f"PU{_points(plan, np.array([label.at]))[0]}"
        yield f"DI{math.cos(label.angle):.4f},{0 - math.sin(label.angle):.4f}"
        yield f"SI{max(width_cm, 0.01):.3f},{max(label.size / 10 * CAP_HEIGHT, 0.01):.3f}"
        yield f"LB{text}{END_OF_LABEL}"
