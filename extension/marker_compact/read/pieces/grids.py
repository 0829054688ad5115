"""Measuring grids that are ruled under a pattern, or beside it."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure

FEWEST_LINES = 6
"""Each way. Fewer may be the edges of printed pages, or of pieces that lie side by side."""
STRAIGHT_MM = 0.05
EVEN = 0.7
"""The share of the steps from line to line that are equal. Every tenth line may be in another pen."""


def mark_grids(figures: list[Figure]) -> list[shapely.Polygon]:
    """Mark the lines of each grid as no part of the pattern, and give the box that each grid covers."""
    rules: dict[tuple[object, ...], list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.kind == "line" and figure.pen.stroke and not figure.place.role and not figure.closed:
            left, top, right, bottom = figure.bounds
            if bottom - top < STRAIGHT_MM < right - left:
                rules[1, round(left), round(right), figure.pen.line].append(figure)
            elif right - left < STRAIGHT_MM < bottom - top:
                rules[0, round(top), round(bottom), figure.pen.line].append(figure)
    combs = [(key[0] == 1, lines) for key, lines in rules.items() if _are_even(lines, 1 if key[0] else 0)]
    boxes = [shapely.box(*shapely.total_bounds([figure.line for figure in lines])) for _, lines in combs]
    sets, crossed = Sets(), set()
    for one, other in shapely.STRtree(boxes).query(boxes).T.tolist() if boxes else ():
        in_one_place = boxes[one].intersection(boxes[other]).area > max(boxes[one].area, boxes[other].area) / 2
        if combs[one][0] != combs[other][0] and in_one_place:
            sets.join(one, other)
            crossed.add(one)
    grids = []
    for members in grouped(sorted(crossed), sets.find).values():
        grids.append(shapely.union_all([boxes[at] for at in members]).envelope)
        # The bolder lines of a grid are fewer, and as long as the others.
        spans = {_span(combs[at][1][0]) for at in members}
        for figure in (figure for lines in rules.values() if _span(lines[0]) in spans for figure in lines):
            if grids[-1].dwithin(figure.line, grids[-1].length / 40):
                figure.place = replace(figure.place, hint="furniture")
    return grids


def _span(line: Figure) -> tuple[bool, int, int]:
    left, top, right, bottom = line.bounds
    level = bottom - top < STRAIGHT_MM
    return (level, round(left), round(right)) if level else (level, round(top), round(bottom))


def _are_even(lines: list[Figure], axis: int) -> bool:
    if len(lines) < FEWEST_LINES:
        return False
    steps = np.diff(np.unique(np.round([line.bounds[axis] for line in lines], 2)))
    if len(steps) < FEWEST_LINES - 1:
        return False
    return bool(np.isclose(steps, np.median(steps), rtol=0.03).mean() >= EVEN)
