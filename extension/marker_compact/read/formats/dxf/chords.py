"""Curves that a program wrote as thousands of tiny lines. One by one, they take minutes to find pieces in."""

import math
from dataclasses import replace

import numpy as np

from marker_compact.read.formats.shapes import Shape

LONGEST_CHORD = 2.0
"""Millimetres. A longer line may be a notch, or an edge that two pieces share."""
SAME_POINT = 1e-6


def with_chords_joined(shapes: list[Shape]) -> list[Shape]:
    """Each run of tiny lines, one starting where the last one ended, as one stroke."""
    runs: list[list[Shape]] = []
    for shape in shapes:
        if runs and _goes_on(runs[-1], shape):
            runs[-1].append(shape)
        else:
            runs.append([shape])
    return [_joined(run) if len(run) > 1 else run[0] for run in runs]


def _goes_on(run: list[Shape], shape: Shape) -> bool:
    last = run[-1]
    if not (_is_chord(last) and _is_chord(shape)) or (last.layer, last.pen) != (shape.layer, shape.pen):
        return False
    is_closed = math.dist(run[0].points[0], last.points[-1]) <= SAME_POINT
    return not is_closed and math.dist(last.points[-1], shape.points[0]) <= SAME_POINT


def _is_chord(shape: Shape) -> bool:
    return shape.is_stroke and not shape.role and len(shape.points) == 2 and math.dist(*shape.points) <= LONGEST_CHORD


def _joined(run: list[Shape]) -> Shape:
    return replace(run[0], points=np.array([run[0].points[0], *(chord.points[1] for chord in run)]))
