"""The modes that keep a marker's arrangement, lane by lane. The folds stay, and the sections move along the cloth."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from marker_core.bedfuls.turns import facing_as
from marker_core.bedfuls.walls import shifted, whole_repeats
from marker_core.budget import Budget
from marker_core.errors import PiecesStuck, PieceTooWide
from marker_core.matching import fixed_as_they_lie
from marker_core.model import Bolt, Folding, Marker, Placement, Pose
from marker_core.refolds.lanes import Lane, Side, lanes_for, other_face
from marker_core.verify import TOLERANCE

LEAST_SECONDS = 0.05

Home = tuple[int, Side]
"""A section's number from 0, and one of its lanes."""
Change = Callable[[Home, Sequence[int], Marker], Marker]
"""Of one lane's marker, which has the placements with these indices."""


def home_of(marker: Marker, index: int, pose: Pose) -> Home:
    """The nearest lane that has the plies and the width for a piece in this pose."""
    bolt, piece = marker.bolt, marker.pieces[index]
    left, top, right, bottom = pose.apply(piece.outline).bounds
    x, y = (left + right) / 2, (top + bottom) / 2
    distances: dict[Home, float] = {}
    for number, folding in enumerate(bolt.foldings):
        end = bolt.foldings[number + 1].start if number + 1 < len(bolt.foldings) else math.inf
        for lane in lanes_for(piece, bolt, folding):
            low, high = sorted(lane.edges)
            if bottom - top <= lane.width + TOLERANCE:
                distances[number, lane.side] = math.hypot(max(lane.start - x, x - end, 0), max(low - y, y - high, 0))
    if not distances:
        raise PiecesStuck([index], [piece.name])
    return min(distances, key=distances.__getitem__)


def homes_of(marker: Marker) -> dict[Home, list[int]]:
    homes: dict[Home, list[int]] = {}
    for index, placement in enumerate(marker.placements):
        homes.setdefault(home_of(marker, index, placement.pose), []).append(index)
    return homes


def facing_its_fold(placement: Placement, side: Side) -> Placement:
    """A half that has come to the other fold is turned over, so that it lies on the cloth."""
    pose, outline = placement.pose, placement.outline
    is_toward_far = outline.centroid.y > pose.y
    if not placement.piece.on_fold or is_toward_far == (side is Side.NEAR):
        return placement
    _, top, _, bottom = outline.bounds
    return Placement(placement.piece, Pose(pose.x, top + bottom - pose.y, other_face(pose.orientation)))


def relaid(marker: Marker, homes: Mapping[Home, Sequence[int]], change: Change, closing_up: bool = False) -> Marker:
    """Each section in turn, after the one before it. Unless they are `closing_up`, none moves toward the start."""
    bolt, placements = marker.bolt, list(marker.placements)
    pieces = facing_as(fixed_as_they_lie(marker), placements)
    foldings: list[Folding] = []
    reached = 0.0
    for number, was in enumerate(bolt.foldings):
        sides = {side: homes[number, side] for side in Side if homes.get((number, side))}
        if not sides:
            continue
        start = reached + bolt.gap / 2 if foldings else 0.0
        is_held = any(pieces[index].pinned for own in sides.values() for index in own)
        onward = 0.0 if is_held else start - was.start if closing_up else max(start - was.start, 0.0)
        if foldings and not closing_up:
            start = max(start, was.start)
        foldings.append(Folding(start, was.near * (Side.NEAR in sides), was.far * (Side.FAR in sides)))
        for side, own in sides.items():
            lane = Lane(bolt, replace(was, start=start), side)
            lying = (Placement(pieces[at], shifted(placements[at].pose, whole_repeats(onward, bolt))) for at in own)
            try:
                changed = change((number, side), own, lane.marker(facing_its_fold(each, side) for each in lying))
            except PieceTooWide as error:
                raise PiecesStuck([own[error.index]], [error.name]) from None
            except PiecesStuck as error:
                raise PiecesStuck([own[at] for at in error.indices], error.names) from None
            for index, found in zip(own, changed.placements, strict=True):
                piece = placements[index].piece
                placements[index] = Placement(piece, piece.pinned or lane.on_cloth(found.pose))
                reached = max(reached, placements[index].outline.bounds[2])
    return Marker(replace(bolt, foldings=tuple(foldings)), tuple(placements))


def by_lanes(marker: Marker, improve: Callable[..., Marker], budget: Budget, closing_up: bool = True) -> Marker:
    """`improve` is a mode, which takes the marker of one lane and a `time_limit`."""
    waiting = len(marker.placements)

    def change(_: Home, own: Sequence[int], lying: Marker) -> Marker:
        nonlocal waiting
        share, waiting = len(own) / waiting, waiting - len(own)
        return improve(lying, time_limit=max(share * budget.left, LEAST_SECONDS))

    return relaid(marker, homes_of(marker), change, closing_up)


def on_wider_cloth(marker: Marker, bolt: Bolt) -> Marker:
    """With the same folds, and the far ones moved out with their selvedge."""
    more, placements = bolt.width - marker.bolt.width, list(marker.placements)
    for index in (index for (_, side), own in homes_of(marker).items() if side is Side.FAR for index in own):
        pose = placements[index].pose
        placements[index] = Placement(placements[index].piece, replace(pose, y=pose.y + more))
    return Marker(replace(bolt, foldings=marker.bolt.foldings), tuple(placements))
