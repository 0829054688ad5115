"""What the knife leaves out: an edge that an earlier piece shares, and the fold of folded cloth."""

import math

import numpy as np
import shapely

from marker_compact.export.marks import PieceMarks, Polyline, along_fold, rings_of
from marker_core import Bolt

SAME_LINE = 0.05
"""Millimetres within which one cut serves two pieces."""
PARALLEL = math.sin(math.radians(1))
SHORTEST = 0.2
"""Millimetres. Less than this is a touch of corners."""
SLIVER = 0.02

Stretches = dict[int, list[tuple[float, float]]]
"""Parts of a ring: for the index of a segment, from and to as fractions of its length."""


def needless_stretches(pieces: list[PieceMarks], bolt: Bolt) -> list[list[Stretches]]:
    """For each ring of each piece, in cutting order, the parts not to cut."""
    rings = [rings_of([piece.outline]) for piece in pieces]
    needless: list[list[Stretches]] = [[{} for _ in own] for own in rings]
    if bolt.common_line or bolt.gap <= SAME_LINE:
        flat = [(piece, number, ring) for piece, own in enumerate(rings) for number, ring in enumerate(own)]
        segments = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for *_, ring in flat])
        places = np.array([(piece, number, k) for piece, number, ring in flat for k in range(len(ring) - 1)])
        for segment, start, end in _shared(segments, places[:, 0]):
            piece, number, k = places[segment].tolist()
            needless[piece][number].setdefault(k, []).append((start, end))
    for marks, own, skipped in zip(pieces, rings, needless, strict=True):
        if marks.on_fold:
            skipped[0].update({int(k): [(0.0, 1.0)] for k in np.flatnonzero(along_fold(own[0], marks.fold_y))})
    return needless


def _shared(segments: Polyline, owners: Polyline) -> list[tuple[int, float, float]]:
    """Each segment's parts that run within `SAME_LINE` of a segment of an earlier owner."""
    boxes = shapely.box(*(segments.min(axis=1) - SAME_LINE).T, *(segments.max(axis=1) + SAME_LINE).T)
    ours, theirs = shapely.STRtree(boxes).query(boxes)
    ours, theirs = (side[owners[theirs] < owners[ours]] for side in (ours, theirs))
    step = segments[ours, 1] - segments[ours, 0]
    length = np.hypot(*step.T)
    with np.errstate(all="ignore"):
        # Their ends in our frame: x along our segment, y off it.
        ux, uy = (step / length[:, None]).T
        dx, dy = (segments[theirs] - segments[ours, :1]).T
        x, y = dx * ux + dy * uy, dy * ux - dx * uy
        slope = (y[1] - y[0]) / (x[1] - x[0])
        slope[np.abs(slope) < 1e-12] = 1e-12
        close = x[0] + (np.array([[-SAME_LINE], [SAME_LINE]]) - y[0]) / slope
        start = np.maximum(np.maximum(x.min(axis=0), close.min(axis=0)), 0)
        end = np.minimum(np.minimum(x.max(axis=0), close.max(axis=0)), length)
        kept = (np.abs(slope) <= PARALLEL) & (end - start >= SHORTEST)
        return list(zip(*(column[kept].tolist() for column in (ours, start / length, end / length)), strict=True))


def runs_of(ring: Polyline, skipped: Stretches) -> list[Polyline]:
    """The ring less the skipped stretches, as unbroken cuts."""
    if not skipped:
        return [ring]
    steps = np.append(0, np.hypot(*np.diff(ring, axis=0).T).cumsum())
    gaps = sorted(
        (steps[k] + start * (steps[k + 1] - steps[k]), steps[k] + end * (steps[k + 1] - steps[k]))
        for k, stretches in skipped.items()
        for start, end in stretches
    )
    # Twice round, so that a run may pass the ring's first point.
    points, around = np.concatenate([ring, ring[1:]]), np.concatenate([steps, steps[1:] + steps[-1]])
    runs, reached = [], gaps[0][1]
    for start, end in [*gaps[1:], (gaps[0][0] + steps[-1], math.inf)]:
        if start - reached > SLIVER:
            stops = np.concatenate([[reached], around[(around > reached + 1e-6) & (around < start - 1e-6)], [start]])
            runs.append(np.column_stack([np.interp(stops, around, axis) for axis in points.T]))
        reached = max(reached, end)
    return runs
