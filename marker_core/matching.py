"""What match points leave open: on a stripe or plaid, the places at which each piece may lie.

Along one axis, the pieces that names tie to each other are a *group*. They keep their distances in the repeat, and
have one *phase*, which says where in it they all lie. A pin, or a point on the repeat itself, leaves no choice of that.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from marker_core.errors import MatchesConflict
from marker_core.model import WAYS, Bolt, Marker, Match, Orientation, Piece, Point, Pose

LEEWAY = 0.04
"""Millimetres by which two demands on one piece may differ, and both be met."""


@dataclass(frozen=True)
class Hold:
    """Along one axis a piece lies at `origin`, or at whole pitches from there."""

    pitch: float
    past: float = 0.0
    """How far past a stripe its point lies, in its own direction, while its group's phase is 0."""
    at: Point = (0.0, 0.0)
    group: int | None = None
    sign: int = 1
    """Whether `past` grows or shrinks with that phase."""

    def origin(self, way: Orientation, axis: int, bolt: Bolt) -> float:
        """Of the piece's pose."""
        return bolt.repeat_start[axis] - float(way.matrix[axis] @ self.at) + way.sense(axis) * self.past


@dataclass(frozen=True)
class Group:
    axis: int
    pieces: tuple[int, ...]
    step: float
    """Its phase is a multiple of this: half the repeat if one of its pieces is centred, or else 0 for any."""


@dataclass(frozen=True)
class Matching:
    holds: list[list[Hold | None]]
    """Of each piece, along the bolt and across it."""
    groups: list[Group] = field(default_factory=list)

    @classmethod
    def of(cls, pieces: Sequence[Piece], bolt: Bolt) -> "Matching":
        """Refused if the matches cannot all hold."""
        matching = cls([[None, None] for _ in pieces])
        for axis, repeat in enumerate(bolt.repeats):
            if repeat:
                _Axis(pieces, bolt, axis, repeat).hold(matching)
        return matching


def alike_ways(piece: Piece, bolt: Bolt) -> tuple[Orientation, ...]:
    """The ways in which a piece's `matches` lie alike. After a quarter turn they would meet the other stripes."""
    if not (piece.matches and any(bolt.repeats)):
        return piece.orientations
    upright = _unsigned(min(piece.orientations, key=lambda way: abs(math.remainder(way.angle, 180))))
    return tuple(way for way in piece.orientations if np.allclose(_unsigned(way), upright))


def _unsigned(way: Orientation) -> np.ndarray:
    return np.array([way.sense(axis) * way.matrix[axis] for axis in range(2)])


@dataclass(frozen=True)
class _Tie:
    """A piece's origin lies `past` a stripe by `hand` times the place of a name in the repeat, less `reach`."""

    name: Hashable
    hand: int
    reach: float


@dataclass(frozen=True)
class _Demand:
    """On a group's phase: it is `phase`, give or take whole pitches."""

    phase: float
    pitch: float
    pieces: tuple[int, ...]


@dataclass(frozen=True)
class _Member:
    sign: int
    past: float
    route: tuple[int, ...]
    """The pieces by which it is tied to the group's first, from that one on."""


class _Axis:
    def __init__(self, pieces: Sequence[Piece], bolt: Bolt, axis: int, repeat: float) -> None:
        self.pieces, self.bolt, self.axis, self.repeat = pieces, bolt, axis, repeat
        self.ties: dict[int, list[_Tie]] = defaultdict(list)
        self.bearers: dict[Hashable, list[tuple[int, _Tie]]] = defaultdict(list)
        self.anchors: dict[int, list[tuple[float, float]]] = {}
        """For each piece with `matches`: how far past a stripe its origin must lie, and the pitch of that."""
        for index, piece in enumerate(pieces):
            if piece.matches:
                self._take_in(index, piece)

    def _take_in(self, index: int, piece: Piece) -> None:
        axis, anchors = self.axis, self.anchors.setdefault(index, [])
        way = piece.pinned.orientation if piece.pinned else alike_ways(piece, self.bolt)[0]
        for match in (match for match in piece.every_match if match.obeys(axis)):
            hand, reach = match.hand(axis), float(_unsigned(way)[axis] @ match.at)
            if match.name:
                self.ties[index].append(tie := _Tie((match.garment, match.name), hand, reach))
                self.bearers[tie.name].append((index, tie))
            else:
                anchors.append((hand * match.past - reach, self.repeat / (1 + match.midway)))
        if piece.pinned and (anchors or self.ties[index]):
            anchors.append((_past(piece.pinned, axis, self.bolt), self.repeat))

    def hold(self, matching: Matching) -> None:
        met: set[int] = set()
        for index, piece in enumerate(self.pieces):
            if index in self.anchors and index not in met:
                members, demands = self._group_from(index)
                met.update(members)
                self._hold_group(matching, members, self._strictest(demands, members))
            elif not piece.matches and (match := piece.every_match) and match[0].obeys(self.axis):
                matching.holds[index][self.axis] = Hold(self.repeat, at=match[0].at)

    def _group_from(self, first: int) -> tuple[dict[int, _Member], list[_Demand]]:
        members, demands = {first: _Member(1, 0.0, (first,))}, []
        reached, followed = [first], set[Hashable]()
        for index in reached:
            own = members[index]
            demands += [_Demand(own.sign * (past - own.past), pitch, (index,)) for past, pitch in self.anchors[index]]
            for tie in self.ties[index]:
                if tie.name in followed:
                    continue
                followed.add(tie.name)
                for other, its_tie in self.bearers[tie.name]:
                    hand = tie.hand * its_tie.hand
                    found = _Member(hand * own.sign, hand * (own.past + tie.reach) - its_tie.reach, (*own.route, other))
                    if other in members:
                        demands += self._closing(members[other], found)
                    else:
                        members[other] = found
                        reached.append(other)
        return members, demands

    def _closing(self, known: _Member, found: _Member) -> Iterator[_Demand]:
        """A piece is reached again by other names. By way of a mirror image, that leaves two phases."""
        ring = _between(known.route, found.route[:-1])
        if known.sign != found.sign:
            yield _Demand(known.sign * (found.past - known.past) / 2, self.repeat / 2, ring)
        elif (off := abs(math.remainder(found.past - known.past, self.repeat))) > LEEWAY:
            raise self._conflict(ring, off)

    def _strictest(self, demands: Sequence[_Demand], members: Mapping[int, _Member]) -> _Demand | None:
        strictest = max(demands, key=lambda demand: demand.pitch, default=None)
        for demand in demands:
            assert strictest is not None
            if (off := abs(math.remainder(demand.phase - strictest.phase, demand.pitch))) > LEEWAY:
                route = _between(*(members[each.pieces[0]].route for each in (strictest, demand)))
                raise self._conflict((*strictest.pieces, *route, *demand.pieces), off)
        return strictest

    def _conflict(self, indices: Sequence[int], off: float) -> MatchesConflict:
        indices = list(dict.fromkeys(indices))
        pieces = [self.pieces[index] for index in indices]
        matches = [match for piece in pieces for match in piece.matches if match.name and match.obeys(self.axis)]
        shared = [x.name for x in matches if sum(y.name == x.name for y in matches) > 1]
        is_pinned = any(piece.pinned for piece in pieces)
        return MatchesConflict(indices, [piece.name for piece in pieces], shared, WAYS[self.axis], off, is_pinned)

    def _hold_group(self, matching: Matching, members: Mapping[int, _Member], demand: _Demand | None) -> None:
        pitch, group = self.repeat, None
        if len(members) == 1 and demand is None:
            return
        if len(members) == 1 and demand:
            pitch = demand.pitch
        elif demand is None or demand.pitch < self.repeat:
            group = len(matching.groups)
            matching.groups.append(Group(self.axis, tuple(members), demand.pitch if demand else 0.0))
        for index, member in members.items():
            past = member.past + (member.sign * demand.phase if demand else 0.0)
            matching.holds[index][self.axis] = Hold(pitch, past, group=group, sign=member.sign)


def _between(one: Sequence[int], other: Sequence[int]) -> tuple[int, ...]:
    """The pieces from the end of one route to the end of the other."""
    shared = 1
    while shared < min(len(one), len(other)) and one[shared] == other[shared]:
        shared += 1
    return (*reversed(one[shared:]), *other[shared - 1 :])


def _past(pose: Pose, axis: int, bolt: Bolt) -> float:
    return pose.orientation.sense(axis) * ((pose.x, pose.y)[axis] - bolt.repeat_start[axis])


def are_tied(pieces: Sequence[Piece]) -> bool:
    return any(match.name for piece in pieces for match in piece.matches)


def fixed_as_they_lie(marker: Marker) -> list[Piece]:
    return with_phases_fixed(marker.pieces, marker.bolt, dict(enumerate(each.pose for each in marker.placements)))


def with_phases_fixed(pieces: Sequence[Piece], bolt: Bolt, poses: Mapping[int, Pose]) -> list[Piece]:
    """Each tied to the cloth in place of its partners, so that they can be laid apart: on other bedfuls or remnants.

    A group gets the phase that moves least those of its pieces which have `poses`.
    """
    if not are_tied(pieces):
        return list(pieces)
    matching, fixed = Matching.of(pieces, bolt), list(pieces)
    phases = [_phase_of(group, matching, pieces, bolt, poses) for group in matching.groups]
    for index, piece in enumerate(pieces):
        if piece.matches:
            holds = ((axis, hold) for axis, hold in enumerate(matching.holds[index]) if hold)
            matches = tuple(_on_the_cloth(hold, axis, bolt, phases) for axis, hold in holds)
            tilt = 0.0 if any(bolt.repeats) else piece.tilt
            fixed[index] = replace(piece, orientations=alike_ways(piece, bolt), tilt=tilt, match=None, matches=matches)
    return fixed


def _on_the_cloth(hold: Hold, axis: int, bolt: Bolt, phases: Sequence[float]) -> Match:
    past = hold.past if hold.group is None else hold.past + hold.sign * phases[hold.group]
    return Match(hold.at, WAYS[axis], midway=hold.pitch != bolt.repeats[axis], past=past)


def _phase_of(
    group: Group, matching: Matching, pieces: Sequence[Piece], bolt: Bolt, poses: Mapping[int, Pose]
) -> float:
    """With none laid, the largest may lie in the cloth's corner, and a centred one lies on a stripe."""
    lying = {index: poses[index] for index in group.pieces if index in poses}
    if not lying and group.step:
        return 0.0
    if not lying:
        largest = max(group.pieces, key=lambda index: pieces[index].outline.area)
        way = alike_ways(pieces[largest], bolt)[0]
        left, top, _, _ = Pose(orientation=way).apply(pieces[largest].outline).bounds
        lying = {largest: Pose(-left, bolt.span[0] - top, way)}
    phases = []
    for index, pose in lying.items():
        hold = matching.holds[index][group.axis]
        assert hold is not None
        phase = hold.sign * (_past(pose, group.axis, bolt) - hold.past)
        phases.append(group.step * round(phase / group.step) if group.step else phase)
    pitch = bolt.repeats[group.axis]
    return min(phases, key=lambda phase: round(sum(abs(math.remainder(phase - x, pitch)) for x in phases), 3))
