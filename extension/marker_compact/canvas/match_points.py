"""Match points on the canvas. One that is drawn, moved or deleted on a laid piece changes its pattern's piece."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from marker_compact.canvas.canvas import Canvas, Lying
from marker_compact.edits import ChangeMatchPoints, Edit
from marker_compact.edits.matching import Spot
from marker_compact.model.cloth import Placed
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Marking, PieceId, match_points
from marker_compact.model.project import Project
from marker_compact.model.rules import name_key
from marker_compact.model.transforms import carry_markings, inverse, pose_matrix
from marker_compact.order.make import wanted_on
from marker_compact.order.material import match
from marker_compact.store import attributes
from marker_compact.store.statements import add_match_point
from marker_compact.svg.document import Element
from marker_compact.svg.editor import remove
from marker_compact.svg.transforms import parse_transform
from marker_core import Pose

SAME_PLACE_MM = 0.02


def match_edits(canvas: Canvas, project: Project) -> Iterator[Edit]:
    """A piece with another outline has its own points, until that shape is taken for its pattern."""
    changes: dict[PieceId, tuple[list[Marking], list[Marking]]] = {}
    for cloth in project.cloths:
        touched = [each for each in cloth.placements if each.by_hand and each.id in canvas.lying]
        if not any(_may_have_changed(each, canvas.lying[each.id]) for each in touched):
            continue
        for wanted, placed in match(wanted_on(project, cloth.material), cloth.placements).items():
            if placed in touched and _may_have_changed(placed, lying := canvas.lying[placed.id]):
                added, removed = changes.setdefault(wanted.drawn.id, ([], []))
                seen, known = _on_the_page(lying, wanted, placed.pose), wanted.drawn.match_points
                added += _lacking(seen, [*known, *added])
                removed += _lacking(known, [*seen, *removed])
    for piece, (added, removed) in changes.items():
        if added or removed:
            yield ChangeMatchPoints(piece, tuple(added), tuple(removed))


def _may_have_changed(placed: Placed, lying: Lying) -> bool:
    drawn = lying.drawn
    is_touched = drawn.placing is not None and (len(drawn.parts) > 1 or drawn.placing.is_intact is False)
    return is_touched and placed.by_hand is not None and placed.by_hand.outline is None


def _as_seen(lying: Lying) -> tuple[Marking, ...]:
    return carry_markings(lying.frame, match_points(lying.drawn.markings))


def _on_the_page(lying: Lying, wanted: OrderedPiece, pose: Pose) -> list[Marking]:
    """A new name is meant for the piece as it is seen, which may be the mirror image of its pattern."""
    points, names = [], {name_key(point.text) for point in wanted.drawn.match_points}
    for point in _as_seen(lying):
        spot = Spot.on(wanted, pose, point.points[0])
        is_new = bool(point.text) and name_key(point.text) not in names and point.kind != "along"
        points.append(replace(point, points=(spot.at,), mirrored=point.mirrored != (is_new and spot.is_mirrored)))
    return points


def _lacking(points: Sequence[Marking], among: Sequence[Marking]) -> list[Marking]:
    def are_one(one: Marking, other: Marking) -> bool:
        is_alike = replace(one, points=()) == replace(other, points=())
        return is_alike and math.dist(one.points[0], other.points[0]) <= SAME_PLACE_MM

    return [point for point in points if not any(are_one(point, other) for other in among)]


def bring_up_to_date(group: Element, ordered: OrderedPiece, lying: Lying, pose: Pose) -> None:
    """A piece that keeps its art from the canvas gets the points that it has by now."""
    seen, wanted = _as_seen(lying), match_points(ordered.markings)
    if not (_lacking(seen, wanted) or _lacking(wanted, seen)):
        return
    for element in attributes.having(group, "match"):
        remove(element)
    to_group = inverse(parse_transform(group.get("transform"))) @ pose_matrix(pose)
    for point in wanted:
        add_match_point(group, to_group.round(9), point)
