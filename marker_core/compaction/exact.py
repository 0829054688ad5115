"""The shortest marker for a few pieces, with a proof.

The MIP is a relaxation, so its bound holds for the true outlines, while its solution may overlap a little. Each round
mends that solution into a legal marker and makes the model exact where the solution touched, until the two meet.
"""

import math
from collections.abc import Callable, Sequence

from marker_core.budget import Budget
from marker_core.compaction.exact_model import ExactModel
from marker_core.compaction.mip import minimise
from marker_core.compaction.tighten import take_up, tighten
from marker_core.compaction.tilt import may_tilt
from marker_core.geometry.problem import Problem
from marker_core.matching import fixed_as_they_lie
from marker_core.model import Bolt, Marker, Piece, Pose
from marker_core.verify import fits_but_for_length

MOST_PIECES = 10
"""Pieces that are not pinned. Beyond these, the MIP neither finds a marker nor raises the bound in any usual time."""
PROOF = 0.05
"""Millimetres. A marker within this of the lower bound is proved the shortest."""
TOLERANCES = (0.025, 0.002)
"""How far the regions reach into an overlap: at first, as a share of a piece's size, and at last, in millimetres."""


def shortest_marker(
    best: Marker, budget: Budget, threads: int | None, on_gain: Callable[[Marker], None]
) -> tuple[Marker, float]:
    """From a legal marker with no tilt, the shortest one found, and a length that no such marker is under."""
    problem = Problem.of(best.pieces, best.bolt)
    if problem.phases:  # The MIP knows one phase for each group, so its bound says nothing of the others.
        pieces, fixed = best.pieces, best.with_pieces(fixed_as_they_lie(best))
        best, _ = shortest_marker(fixed, budget, threads, lambda marker: on_gain(marker.with_pieces(pieces)))
        return best.with_pieces(pieces), plain_bound(pieces, best.bolt)
    relaxation, tolerance = ExactModel(problem), max(TOLERANCES[0] * problem.size, TOLERANCES[1])
    bound = plain_bound(best.pieces, best.bolt)
    while best.length - bound > PROOF and not budget.spent:
        longest = best.length - 0.8 * PROOF
        lying, layout = Problem.around(best)
        if len(lying.orientations) == len(problem.orientations):
            relaxation.look_closely_at(layout, within=tolerance)
        if (model := relaxation.state(bound, longest, tolerance, budget)) is None:
            break
        mending = min(0.1 * budget.left, 0.5)
        outcome = minimise(model, budget.less(mending), threads=threads, gapRel=0, gapAbs=PROOF / 10)
        bound = max(bound, min(outcome.bound, longest))
        if not outcome.solved:
            break
        relaxation.look_closely_at(solution := relaxation.solution(), within=tolerance)
        found = _made_legal(problem.marker(solution), budget)
        if found and found.length < best.length - PROOF / 10:
            on_gain(best := found)
        elif tolerance == TOLERANCES[1]:
            break
        if not outcome.finished:
            break
        tolerance = max(tolerance / 2, TOLERANCES[1])
    return best, min(bound, best.length)


def plain_bound(pieces: Sequence[Piece], bolt: Bolt) -> float:
    """No marker is shorter than its pieces' area needs, nor than any one piece, however they tilt."""
    top, bottom = bolt.span
    area = sum(piece.outline.area for piece in pieces) / (
        (bolt.width if bolt.tubular else bottom) - (0 if bolt.folded else top)
    )
    return max(area, *map(_least_length, pieces))


def _least_length(piece: Piece) -> float:
    if piece.pinned is not None:
        return piece.pinned.apply(piece.outline).bounds[2]
    if may_tilt(piece):
        return 0.0
    boxes = (Pose(0, 0, way).apply(piece.outline).bounds for way in piece.orientations)
    return min(right - left for left, _, right, _ in boxes)


def _made_legal(solution: Marker, budget: Budget) -> Marker | None:
    """The solution mended; or as it is, where it passes the verifier and the grown outlines would lose the proof."""
    compactor, problem, layout = take_up(solution)
    mended = problem.marker(tighten(compactor, problem, layout, budget))
    shortest = mended.length if fits_but_for_length(mended) else math.inf
    if solution.length < shortest - PROOF / 2 and fits_but_for_length(solution):
        return solution
    return mended if shortest < math.inf else None
