"""The matches of one cloth: their points on its pieces, and the pieces of each as they lie when they are sewn."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Marking, Matrix
from marker_compact.model.repeat import letters_of
from marker_compact.model.rules import name_key
from marker_compact.model.transforms import MIRROR, axes, carry, heading, shift
from marker_compact.order.matches.ties import garment_name, points_as_matched, seam_line_of
from marker_compact.workbench.values import spell_id
from marker_compact.workbench.views.paths import area_path, rounded

HANGING = axes((0, 0), 90)
"""From a piece's own coordinates to the picture, in which its grain runs down."""
ON_THE_SEAM_MM = 1.0
TANGENT_MM = 25.0
MOST_TURN = 30.0
"""Degrees by which a piece is turned to close its seam. Edges that differ by more are not sewn to each other there."""
CLEAR_SHARE = 0.1
"""Of its area. A piece that would cover more of the others is shown beside them."""
MOST_SIDES = 6


class _Point(NamedTuple):
    number: int
    ordered: OrderedPiece
    mark: Marking


def matches_json(order: MaterialOrder) -> list[dict[str, Any]]:
    """One for each name in each pattern, and one for each piece with points on the repeat itself."""
    if not order.rules.has_repeat:
        return []
    matches: dict[tuple[str, ...], list[_Point]] = defaultdict(list)
    for index, ordered in enumerate(order.pieces):
        for mark in points_as_matched(ordered) if not ordered.extra else ():
            matches[ordered.prefix, name_key(mark.text), "" if mark.text else ordered.drawn.name].append(
                _Point(index, ordered, mark)
            )
    letters = letters_of(name for _, name, _ in matches)
    return [_match("\n".join(key), letters.get(key[1], "+"), matches[key]) for key in sorted(matches)]


def _match(id: str, letter: str, points: Sequence[_Point]) -> dict[str, Any]:
    first = points[0]
    garments = [garment_name(each.ordered, each.ordered.garment) for each in points]
    of_one = [point for point, garment in zip(points, garments, strict=True) if garment == garments[0]]
    sides = {each.ordered.drawn.id: each for each in sorted(of_one, key=lambda each: not each.ordered.is_mirror_image)}
    ways = {each.mark.kind for each in points}
    return {
        "id": id,
        "letter": letter,
        "name": first.mark.text,
        "piece": spell_id(first.ordered.drawn.id),
        "pieces": list(dict.fromkeys(each.ordered.piece.name for each in points)),
        "way": ways.pop() if len(ways) == 1 else "both",
        "points": [
            {"piece": each.number, "at": rounded(each.mark.points[0]), "garment": garment}
            for each, garment in zip(points, garments, strict=True)
        ],
        **_as_sewn(sorted(sides.values(), key=lambda each: -each.ordered.piece.outline.area)[:MOST_SIDES]),
    }


def _as_sewn(sides: Sequence[_Point]) -> dict[str, Any]:
    """Without their seam allowances, the largest first. Their points lie at the picture's origin, or level with it."""
    shapes = [seam_line_of(each.ordered) for each in sides]
    matrices = [HANGING @ _from(sides[0])]
    for side, shape in zip(sides[1:], shapes[1:], strict=True):
        before = shapely.union_all(
            [carry(matrix, each).buffer(0) for matrix, each in zip(matrices, shapes, strict=False)]
        )
        matrices.append(_sewn_to(side, shape, carry(matrices[0], shapes[0]), before, sides[0]))
    placed = [carry(matrix, shape) for matrix, shape in zip(matrices, shapes, strict=True)]
    return {
        "box": rounded(shapely.total_bounds(placed).tolist()),
        "sides": [
            {"piece": side.number, "path": area_path(shape), "matrix": matrix[:2].T.ravel().round(6).tolist()}
            for side, shape, matrix in zip(sides, shapes, matrices, strict=True)
        ],
    }


def _from(side: _Point) -> Matrix:
    x, y = side.mark.points[0]
    return shift(-x, -y)


def _sewn_to(side: _Point, shape: Polygon, first: Polygon, before: shapely.Geometry, leader: _Point) -> Matrix:
    """Where it would lie on the same side of the seam, it is its twin that is sewn there, with its stripes mirrored."""
    hands = [each.mark.mirrored != each.ordered.is_mirror_image for each in (side, leader)]
    alike = HANGING @ (MIRROR if hands[0] != hands[1] else np.eye(3)) @ _from(side)
    origin = shapely.Point(0, 0)
    if not all(each.exterior.dwithin(origin, ON_THE_SEAM_MM) for each in (first, carry(alike, shape))):
        return alike  # It is sewn on, as a pocket is.
    ways = [alike, np.diag([-1.0, 1, 1]) @ alike]
    if not side.ordered.reflections:  # A centred piece hangs straight, for the seam on its other half.
        ways = [_closing(first, carry(matrix, shape)) @ matrix for matrix in ways]
    covered = [(carry(matrix, shape).buffer(0) & before).area / shape.area for matrix in ways]
    if (least := min(covered)) <= CLEAR_SHARE:
        return ways[covered.index(least)] if covered[0] > CLEAR_SHARE / 10 else ways[0]
    return shift(before.bounds[2] - carry(alike, shape).bounds[0], 0) @ alike


def _closing(one: Polygon, other: Polygon) -> Matrix:
    """The turn about the origin that lays the other's edge along the one's."""
    turn = math.remainder(_tangent(one) - _tangent(other), 180)
    return axes((0, 0), turn if abs(turn) <= MOST_TURN else 0.0)


def _tangent(shape: Polygon) -> float:
    rim = shape.exterior
    along = rim.project(shapely.Point(0, 0))
    return heading(*(rim.interpolate((along + step) % rim.length).coords[0] for step in (-TANGENT_MM, TANGENT_MM)))
