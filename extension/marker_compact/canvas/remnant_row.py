"""Where a material's remnants lie for its marker: as they are drawn if they can, else in a row along their grain."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import shapely
from shapely import Polygon

from marker_compact.edits.cloths import BETWEEN_REMNANTS, on_the_bolt
from marker_compact.model.message import Refusal
from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import axes, carry, inverse, shift
from marker_compact.svg.drawn import DrawnRemnant

SAME_GRAIN = 0.01
"""Degrees."""


@dataclass(frozen=True, eq=False)
class LaidRemnant:
    drawn: DrawnRemnant
    to_bolt: Matrix
    """From the page."""
    outline: Polygon
    """On the bolt."""


def lay_out(remnants: Sequence[DrawnRemnant], may_move: bool) -> tuple[Matrix, list[LaidRemnant]]:
    """From the bolt to the page, and the remnants on the bolt."""
    groups = _drawn_together(remnants)
    grains = [remnant.grain for remnant in remnants]
    are_parallel = all(abs((grain - grains[0] + 180) % 360 - 180) <= SAME_GRAIN for grain in grains)
    overlap = any(
        (a.outline & b.outline).area > 1 for a, b in combinations(remnants, 2) if a.outline.intersects(b.outline)
    )
    to_bolt = _along_grain(remnants)
    matrices = dict.fromkeys(remnants, to_bolt)
    if overlap or not are_parallel:
        if not may_move:
            raise Refusal("The remnants overlap, or their grain runs different ways. Nest, which lays them in a row.")
        start = 0.0
        for group in groups:
            matrix = shift(start, 0) @ _along_grain(group)
            matrices |= dict.fromkeys(group, matrix)
            start = max(carry(matrix, each.outline).bounds[2] for each in group) + BETWEEN_REMNANTS
        to_bolt = matrices[remnants[0]]
    laid = [LaidRemnant(each, matrices[each], on_the_bolt(carry(matrices[each], each.outline))) for each in remnants]
    return inverse(to_bolt), laid


def _drawn_together(remnants: Sequence[DrawnRemnant]) -> list[list[DrawnRemnant]]:
    groups: dict[object, list[DrawnRemnant]] = {}
    for remnant in remnants:
        groups.setdefault(remnant.unit, []).append(remnant)
    for first, *others in groups.values():
        if any(abs((each.grain - first.grain + 180) % 360 - 180) > SAME_GRAIN for each in others):
            raise Refusal(
                "Remnants in one group have grain lines that run different ways. Give each a group of its own."
            )
    return list(groups.values())


def _along_grain(remnants: Sequence[DrawnRemnant]) -> Matrix:
    """From the page, to coordinates with the first one's grain along x and the corner of them all at the origin."""
    turn = axes((0, 0), -remnants[0].grain)
    left, top, _, _ = shapely.total_bounds([carry(turn, remnant.outline) for remnant in remnants])
    return shift(-left, -top) @ turn
