"""Moving, turning and flipping one piece of a marker by hand, and the reasons why it may not be."""

import math
from dataclasses import dataclass

from shapely import Polygon

from marker_compact.model.message import Refusal, Setting
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Point
from marker_compact.model.rules import Rules
from marker_compact.order.adjust.buffers import with_buffers
from marker_core import Marker, MarkerError, Orientation, Placement, Pose, check
from marker_core.bedfuls.walls import fences
from marker_core.dragging import Dragging, NoRoom
from marker_core.refolds.dragging import RefoldedDragging

SAME_TURN = 1e-6
"""Degrees."""
LEAST_MOVE = 0.2
"""Millimetres. Less is the engine settling a piece that could not move."""


@dataclass(frozen=True)
class Move:
    piece: int
    to: Point
    """Where the piece's centre is wanted, on the bolt."""
    turns: int = 0
    """So many allowed turns on, clockwise."""
    flips: int = 0
    push: bool = False


class HandMoves:
    """For one material's marker. It keeps the engine's work from move to move."""

    def __init__(self, order: MaterialOrder, marker: Marker) -> None:
        self._order, self._marker = order, marker
        self._dragging = _dragging(order, marker)
        self._last_drop: tuple[Move, Marker] | None = None

    def go_to(self, order: MaterialOrder, marker: Marker) -> None:
        if marker is not self._marker:
            if marker.bolt.foldings or self._marker.bolt.foldings:
                self._dragging = _dragging(order, marker)
            else:
                self._dragging.go_to(marker.with_pieces(with_buffers(order)))
            self._order, self._marker, self._last_drop = order, marker, None

    def wanted(self, move: Move) -> Pose:
        """The pose that a move asks for. Refused if the piece's rules do not let it face that way."""
        placement, ordered = self._marker.placements[move.piece], self._order.pieces[move.piece]
        piece, way = placement.piece, placement.pose.orientation
        if piece.pinned is not None:
            raise MarkerError(f'"{piece.name}" is pinned. Unpin it to move it.')
        allowed = self._dragging.orientations(move.piece)
        way = min(allowed, key=lambda each: abs(way.degrees_from(each)))
        upright = [each for each in allowed if each in piece.orientations]
        if move.flips % 2:
            way = _flipped(ordered, way, upright)
        if move.turns:
            way = _turned(ordered, self._order.rules, way, upright, move.turns)
        x, y = move.to - way.matrix @ centre_of(piece.outline)
        return Pose(float(x), float(y), way)

    def preview(self, move: Move) -> Marker:
        """About what a drop would give. It need not be legal."""
        return self._dragging.preview(move.piece, self.wanted(move), move.push).with_pieces(self._marker.pieces)

    def dropped(self, move: Move) -> Marker:
        """The verified marker. The same move again gives the very same, so that a drop is as it was shown."""
        if self._last_drop is None or self._last_drop[0] != move:
            wanted = self.wanted(move)
            dropped = self._dragging.dropped(move.piece, wanted, move.push).with_pieces(self._marker.pieces)
            if all(map(_lie_alike, dropped.placements, self._marker.placements)):
                raise _blocked(self._marker, move, wanted)
            self._last_drop = move, dropped
        return self._last_drop[1]


def _dragging(order: MaterialOrder, marker: Marker) -> Dragging | RefoldedDragging:
    return (RefoldedDragging if marker.bolt.foldings else Dragging)(marker.with_pieces(with_buffers(order)))


def _lie_alike(one: Placement, other: Placement) -> bool:
    shift = math.hypot(one.pose.x - other.pose.x, one.pose.y - other.pose.y)
    return shift < LEAST_MOVE and abs(one.pose.orientation.degrees_from(other.pose.orientation)) < SAME_TURN


def _blocked(marker: Marker, move: Move, wanted: Pose) -> MarkerError:
    """Why a piece came back to where it lay."""
    piece, bolt = marker.pieces[move.piece], marker.bolt
    outline, stays = wanted.apply(piece.outline), f'"{piece.name}" stays where it is, as'
    left, top, right, bottom = outline.bounds
    if piece.on_fold and abs(wanted.y - marker.placements[move.piece].pose.y) >= LEAST_MOVE:
        return MarkerError(f"{stays} it must lie on the fold. Move it along the fold.")
    if left < 0 or (not piece.on_fold and (top < bolt.span[0] or bottom > bolt.span[1])):
        return MarkerError(f"{stays} it has reached the edge of the cloth.")
    tried = Marker(bolt, (Placement(piece, wanted),))
    if any(fault.kind == "plies" for fault in check(tried)):
        plies = "two plies" if piece.doubled else "one ply"
        return MarkerError(f"{stays} it must lie wholly on {plies}, within one section.")
    if bolt.max_length and right > bolt.max_length:
        return MarkerError(f"{stays} it has reached the end of the cloth.")
    if any(left < x < right for x in fences(marker)):
        return MarkerError(f"{stays} it would cross the end of a bedful. Drag it wholly into the next.")
    for other in marker.placements[: move.piece] + marker.placements[move.piece + 1 :]:
        if outline.dwithin(other.outline, bolt.gap):
            cause = f'{stays} "{other.piece.name}" is in the way'
            if other.piece.pinned is not None:
                return MarkerError(f"{cause}, and is pinned.")
            return MarkerError(f"{cause}, and cannot give way.") if move.push else NoRoom(f"{cause}.")
    if any(outline.intersects(flaw) for flaw in bolt.flaws):
        return MarkerError(f"{stays} a flaw or the edge of a remnant is in the way.")
    if piece.every_match and any(bolt.repeats):
        return MarkerError(f"{stays} it must match the repeat. Move it by a whole repeat.")
    return MarkerError(f"{stays} that is the nearest place with room for it.")


def centre_of(outline: Polygon) -> Point:
    centre = outline.centroid
    return centre.x, centre.y


def _turn_of(way: Orientation) -> float:
    return way.angle % 360


def _turned(
    ordered: OrderedPiece, rules: Rules, way: Orientation, allowed: list[Orientation], turns: int
) -> Orientation:
    piece = ordered.piece
    if piece.on_fold:
        # A half goes end for end by being turned over as well, which keeps it on its side of the fold.
        ways = [each for each in allowed if each.matrix[1, 1] * way.matrix[1, 1] > 0]
    else:
        ways = [each for each in allowed if each.mirrored == way.mirrored]
    if len(ways) > 1:
        ways.sort(key=_turn_of)
        now = min(range(len(ways)), key=lambda at: abs(way.degrees_from(ways[at])))
        return ways[(now + turns) % len(ways)]
    if len({_turn_of(each) for each in piece.orientations}) > 1:
        raise Refusal(f'"{piece.name}" fits across the cloth in no other turn that is allowed.')
    if ordered.rules.rotations:
        raise Refusal(f'"{piece.name}" has a rule of its own that allows it no other turn.')
    if len(rules.rotations) > 1:
        cause = "it would leave the fold" if piece.on_fold else "it would then shrink the other way"
        raise Refusal(f'"{piece.name}" cannot turn, as {cause}.')
    raise Refusal(
        f'"{piece.name}" cannot turn, as the cloth has a one-way nap. If it has none, change ',
        Setting("rotations"),
        " and make the marker again.",
    )


def _flipped(ordered: OrderedPiece, way: Orientation, allowed: list[Orientation]) -> Orientation:
    name = ordered.piece.name
    if other_face := [each for each in allowed if each.mirrored != way.mirrored]:
        return min(other_face, key=lambda each: abs(Orientation(way.angle, each.mirrored).degrees_from(each)))
    if ordered.hand is not None:
        raise Refusal(f'"{name}" is cut as a left or a right. Flipped, it would be the other one.')
    if ordered.piece.on_fold:
        raise Refusal(f'"{name}" lies on the fold, and a flip would take it off.')
    raise Refusal(
        f'Flipped, "{name}" would be cut as its mirror image. If both faces of the cloth are alike, change ',
        Setting("flip"),
        " and make the marker again.",
    )
