"""Moving one piece of a refolded marker by hand: within its lane, or into another of as many plies."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from marker_core.bedfuls.turns import facing_as
from marker_core.bedfuls.walls import shifted, whole_repeats
from marker_core.dragging import Dragging
from marker_core.errors import MarkerError
from marker_core.geometry.problem import Problem
from marker_core.guard import verified
from marker_core.model import Marker, Orientation, Placement, Pose
from marker_core.refolds.improving import Home, facing_its_fold, home_of, homes_of, relaid
from marker_core.refolds.lanes import Lane


class RefoldedDragging:
    """As `Dragging`. A section that grows moves the later ones on."""

    def __init__(self, marker: Marker) -> None:
        self.go_to(marker)

    def go_to(self, marker: Marker) -> None:
        self.marker, self._homes = marker, homes_of(marker)
        self._lanes: dict[tuple[Home, tuple[int, ...]], Dragging] = {}

    def orientations(self, item: int) -> list[Orientation]:
        placement = self.marker.placements[item]
        return list(dict.fromkeys([*placement.piece.orientations, placement.pose.orientation]))

    def preview(self, item: int, wanted: Pose, push: bool) -> Marker:
        return self._moved(item, wanted, lambda lane, *move: lane.preview(*move, push))

    def dropped(self, item: int, wanted: Pose, push: bool) -> Marker:
        return verified(self._moved(item, wanted, lambda lane, *move: lane.dropped(*move, push)))

    def _moved(self, item: int, wanted: Pose, move: Callable[[Dragging, int, Pose], Marker]) -> Marker:
        marker, piece = self.marker, self.marker.pieces[item]
        facing = facing_as([piece], marker.placements)[0].orientations
        if piece.nearest_orientation(wanted.orientation) not in facing:
            raise MarkerError(f'A garment faces one way, and on refolded cloth "{piece.name}" cannot turn all of it.')
        home = number, side = home_of(marker, item, wanted)
        lane = Lane(marker.bolt, marker.bolt.foldings[number], side)
        wanted = lane.on_lane(facing_its_fold(Placement(piece, wanted), side).pose)
        homes = {each: [index for index in own if index != item] for each, own in self._homes.items()}
        homes[home] = sorted([*homes.get(home, ()), item])
        is_guest = item not in self._homes.get(home, ())

        def change(which: Home, own: Sequence[int], lying: Marker) -> Marker:
            if which != home:
                return lying
            at = own.index(item)
            if (key := (home, tuple(own))) not in self._lanes:
                self._lanes[key] = Dragging(_with_one_past_the_end(lying, at, wanted) if is_guest else lying)
            return move(self._lanes[key], at, wanted)

        return relaid(marker, homes, change)


def _with_one_past_the_end(lane: Marker, at: int, wanted: Pose) -> Marker:
    """A legal marker of a lane, from which a piece that has come from another can be dragged."""
    placements = list(lane.placements)
    guest = Placement(placements.pop(at).piece, wanted)
    end = max([Marker(lane.bolt, tuple(placements)).length, *(flaw.bounds[2] for flaw in lane.bolt.flaws)])
    onward = whole_repeats(end + lane.bolt.gap + (lane.bolt.repeat_length or 0) - guest.outline.bounds[0], lane.bolt)
    problem, layout = Problem.around(Marker(lane.bolt, (replace(guest, pose=shifted(wanted, onward)),)))
    placements.insert(at, problem.marker(layout).placements[0])
    return Marker(lane.bolt, tuple(placements))
