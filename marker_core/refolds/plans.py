"""Plans: how each section is folded, and which lane each piece lies in. They are annealed on estimated lengths."""

import math
import random
from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Literal

from marker_core.budget import Budget
from marker_core.matching import Matching
from marker_core.model import Bolt, Folding, Piece
from marker_core.refolds.estimates import Estimates, next_on
from marker_core.refolds.improving import Home
from marker_core.refolds.lanes import FOLDS, Lane, Side

SECTIONS = 3
"""More would be hard to keep track of at the table."""
CUT_SINGLY, SECTION, FOLD, SPARE, ODD_DEPTH = 0.02, 0.006, 0.001, 0.05, 0.002
"""The share of the length that it is worth to be spared: cutting all the pieces singly that could be cut in pairs; one
more section; one more fold; cutting all twice that are wanted once; and a depth that is no round number."""
COLD = 0.002
"""The last temperature, as a share of the length."""
STEPS_FOR_A_PIECE = 40
"""In one run of the annealing."""
OVERLAP = 5.0
"""What it costs that a section runs on past a pin of the next, or past the cutter's bed, for each millimetre."""
LARGE, LONG = 0.15, 0.8
"""Of the largest piece's area, and of the longest one's length."""
ROOM_LEFT = 0.03
"""The worth of a lane that ends early, against a shorter marker. It leads the way where no one move gives that."""


@dataclass(frozen=True)
class Cutting:
    """The ways to cut a pair, a piece that is drawn as a half, or a piece that is wanted once."""

    singly: tuple[Piece, ...]
    """From one ply. Empty if that may not be."""
    doubled: Piece | None = None
    """Through two."""

    @property
    def every_piece(self) -> tuple[Piece, ...]:
        return (*self.singly, *filter(None, [self.doubled]))


@dataclass(frozen=True)
class Plan:
    homes: tuple[Home | None, ...]
    """For each piece of all the ways. None if its way is not taken."""
    depths: tuple[tuple[float, float], ...] = ((0.0, 0.0),) * SECTIONS
    """Near and far, for each section. One with no piece does not count."""

    def sections(self) -> Iterator[tuple[tuple[float, float], dict[Side, list[int]]]]:
        lanes: list[dict[Side, list[int]]] = [{} for _ in self.depths]
        for index, home in enumerate(self.homes):
            if home:
                lanes[home[0]].setdefault(home[1], []).append(index)
        return (section for section in zip(self.depths, lanes, strict=True) if section[1])


def _stripes_to_fold_on(pieces: Sequence[Piece], cloth: Bolt) -> tuple[float, float] | None:
    """The y of one, and their pitch. None if the cloth may be folded anywhere.

    Two plies match only if their fold lies on the repeat, or midway. A half that is tied to others has one of those.
    """
    doubled = [piece for piece in pieces if piece.doubled and piece.every_match]
    if not (cloth.repeat_width and doubled):
        return None
    for half in (piece for piece in doubled if piece.on_fold):
        if (hold := Matching.of([half], cloth).holds[0][1]) and hold.pitch == cloth.repeat_width:
            return hold.origin(half.orientations[0], 1, cloth), hold.pitch
    return cloth.repeat_start[1], cloth.repeat_width / 2


class Planner:
    def __init__(self, cuttings: Sequence[Cutting], cloth: Bolt, depth_step: float, seed: int) -> None:
        self.cloth, self._step, self._random = cloth, depth_step, random.Random(seed)
        self.pieces = [piece for each in cuttings for piece in each.every_piece]
        numbers = count()
        self.ways = [
            ([next(numbers) for _ in each.singly], [next(numbers)] if each.doubled else []) for each in cuttings
        ]
        """For each cutting: its pieces from one ply, and its piece through two."""
        self.estimates = Estimates(self.pieces, cloth)
        self._stripes = _stripes_to_fold_on(self.pieces, cloth)
        self._pins = {at: x.pinned.apply(x.outline).bounds for at, x in enumerate(self.pieces) if x.pinned}
        self._needs = {at: [self._need(at, side) for side in FOLDS] for _, doubled in self.ways for at in doubled}
        self._options = [self._ways_open(singly, doubled) for singly, doubled in self.ways]
        self.area = sum(self.estimates.areas[at] for singly, doubled in self.ways for at in singly or doubled)
        """Of all that is wanted."""
        areas = [max(self.estimates.areas[way[0]] for way in ways if way) for ways in self.ways]
        self._by_size = sorted(range(len(areas)), key=lambda which: -areas[which])
        kinds = [tuple(self.estimates.kinds[at] for at in singly + doubled) for singly, doubled in self.ways]
        alike: dict[tuple[int, ...], list[int]] = {}
        for which, kind in enumerate(kinds):
            alike.setdefault(kind, []).append(which)
        self._alike = [alike[kind] for kind in kinds]
        self._main = self._main_cuttings(areas)

    def _main_cuttings(self, areas: Sequence[float]) -> list[int]:
        """Those that decide how the cloth is folded: the large, the long, the halves and the pinned."""
        pieces = [options[0][0] for options in self._options]
        longest, largest = max(map(self.estimates.along, pieces)), max(areas)
        main = [
            which
            for which in self._by_size
            if areas[which] >= LARGE * largest
            or self.estimates.along(pieces[which]) >= LONG * longest
            or self.pieces[pieces[which]].on_fold
        ]
        pinned = [at for at, options in enumerate(self._options) if any(self.pieces[x].pinned for x in options[0])]
        return list(dict.fromkeys([*main, *pinned]))

    @property
    def steps(self) -> tuple[int, int]:
        """For one run of the annealing: with the main pieces alone, and with all."""
        return STEPS_FOR_A_PIECE * len(self._main), STEPS_FOR_A_PIECE * len(self.ways)

    def _ways_open(self, singly: list[int], doubled: list[int]) -> list[list[int]]:
        """A half is opened out only if no fold has room for it."""
        can_double = any(min(self._needs[at]) < math.inf for at in doubled)
        is_half = can_double and self.pieces[doubled[0]].on_fold
        return [way for way in ([] if is_half else singly, doubled if can_double else []) if way] or [singly or doubled]

    def _on_the_repeat(self, depth: float, side: Side, rounding: int) -> float:
        """The next depth at which the cloth may be folded, upwards for a `rounding` of 1 and downwards for -1."""
        if self._stripes is None:
            return depth
        start, pitch = self._stripes
        phase = start if side is Side.NEAR else self.cloth.width - start
        return max(rounding * next_on(rounding * depth, rounding * phase, pitch), 0.0)

    def _need(self, index: int, side: Side) -> float:
        """The least depth at which a fold has room for a piece."""
        cloth, piece = self.cloth, self.pieces[index]
        inside, deepest = max(cloth.margin, cloth.gap / 2), self._on_the_repeat(cloth.width / 2, side, -1)
        least: float = math.ceil(self.estimates.across(index) + inside + (0 if piece.on_fold else cloth.gap / 2))
        if index in self._pins:
            nearest, farthest = self._from_the_selvedge(index, side)
            least = nearest if piece.on_fold else min(math.ceil((farthest + inside) / 2), nearest - cloth.gap / 2)
        pitch = self._stripes[1] if self._stripes else 0.0
        for more in range(3):
            tried = min(self._on_the_repeat(max(least, 0) + more * pitch, side, 1), deepest)
            folding = Folding(0.0, tried * (side is Side.NEAR), tried * (side is Side.FAR))
            if self.estimates.fits(Lane(cloth, folding, side), index):
                return tried
        return math.inf

    def _from_the_selvedge(self, pinned: int, side: Side) -> tuple[float, float]:
        """How far its nearest and its farthest edge lie, on the flat cloth."""
        _, top, _, bottom = self._pins[pinned]
        return (top, bottom) if side is Side.NEAR else (self.cloth.width - bottom, self.cloth.width - top)

    def _deepest(self, pinned: int, side: Side) -> float:
        """A deeper fold would take in a piece that is pinned on two plies."""
        return self._from_the_selvedge(pinned, side)[0] - (0 if self.pieces[pinned].on_fold else self.cloth.gap / 2)

    def completed(self, plan: Plan, way: Literal["doubled", "singly", "opened out"] = "singly") -> Plan | None:
        """Each cutting that it lacks, or cuts in a way that is not open, comes after it: on open cloth or on a fold."""
        homes, depths = list(plan.homes), [list(each) for each in plan.depths]
        last = max((home[0] for home in homes if home), default=0)
        on_one_ply = min(last + any(depths[last]), SECTIONS - 1)
        for (singly, doubled), options in zip(self.ways, self._options, strict=True):
            if any(all(homes[index] for index in option) for option in options):
                continue
            chosen = singly if way == "opened out" and singly else options[-1 if way == "doubled" else 0]
            for index in singly + doubled:
                if index not in chosen:
                    homes[index] = None
                elif not homes[index] and self.pieces[index].doubled:
                    side = Side.NEAR if self._needs[index][Side.NEAR] < math.inf else Side.FAR
                    homes[index] = min(on_one_ply + 1, SECTIONS - 1), side
                elif not homes[index]:
                    homes[index] = on_one_ply, Side.SINGLE
        return plan if tuple(homes) == plan.homes else self._mended(homes, depths)

    def trouble(self, plan: Plan) -> float:
        """The share of its length that it would be worth to be spared its trouble."""
        areas, singly_cut, spare = self.estimates.areas, 0.0, 0.0
        for singly, doubled in self.ways:
            if len(singly) == 2 and doubled and not plan.homes[doubled[0]]:
                singly_cut += 2 * areas[doubled[0]]
            elif len(singly) == 1 and doubled and plan.homes[doubled[0]] and not self.pieces[doubled[0]].on_fold:
                spare += areas[doubled[0]] + self.area / len(self.ways) / 10
        sections = [depths for depths, _ in plan.sections()]
        folds = [depth for depths in sections for depth in depths if depth]
        odd = sum(abs(math.remainder(x, self._step)) > 1e-6 and x != self.cloth.width / 2 for x in folds)
        of_pieces = (CUT_SINGLY * singly_cut + SPARE * spare) / self.area
        return of_pieces + SECTION * (len(sections) - 1) + FOLD * len(folds) + ODD_DEPTH * odd

    def cost(self, plan: Plan) -> float:
        start = reached = overlap = taken = 0.0
        for depths, lanes in plan.sections():
            folding = Folding(start, *depths)
            for side, own in lanes.items():
                lane = Lane(self.cloth, folding, side)
                length = self.estimates.length(lane, own)
                if length == math.inf:
                    return math.inf
                reached = max(reached, lane.start + length)
                taken += length * lane.width / self.cloth.width * (1 if side is Side.SINGLE else 2)
                overlap += sum(max(lane.start - self._pins[at][0], 0) for at in own if at in self._pins)
            if self.cloth.bed and len(lanes) > 1:  # The lanes' bedfuls would end at different places.
                overlap += max(reached - start - self.cloth.bed, 0)
            start = reached + self.cloth.gap / 2
        return (reached + OVERLAP * overlap - ROOM_LEFT * (reached - taken)) * (1 + self.trouble(plan))

    def main_pieces_of(self, plan: Plan) -> Plan:
        """Without the cuttings that only fill the room which the others leave."""
        main = {index for which in self._main for way in self.ways[which] for index in way}
        homes = [home if index in main else None for index, home in enumerate(plan.homes)]
        return self._mended(homes, [list(each) for each in plan.depths]) or Plan(tuple(homes), plan.depths)

    def filled(self, plan: Plan) -> Plan | None:
        """With each cutting that it lacks where that costs least, the largest first."""
        for which in self._by_size:
            if any(plan.homes[index] for way in self.ways[which] for index in way):
                continue
            tries = []
            for home in product(range(SECTIONS), Side):
                if any(self.pieces[way[0]].doubled == (home[1] is not Side.SINGLE) for way in self._options[which]):
                    self._send(homes := list(plan.homes), which, home)
                    tries.append(self._mended(homes, [list(each) for each in plan.depths]))
            if (best := min(filter(None, tries), key=self.cost, default=None)) is None:
                return None
            plan = best
        return plan

    def annealed(self, plan: Plan, steps: int, heat: float, budget: Budget, unlike: Container[Hashable] = ()) -> Plan:
        """The best other plan of the same cuttings that one run finds, with none of some likenesses.

        `heat` is a share of the length.
        """
        present = [at for at, ways in enumerate(self.ways) if any(plan.homes[x] for way in ways for x in way)]
        cost, best = self.cost(plan), (math.inf, plan)
        for step in range(steps):
            if budget.spent:
                break
            if (other := self._changed(plan, present)) is None or other == plan:
                continue
            worst = cost * (1 - heat * (COLD / heat) ** (step / steps) * math.log(1 - self._random.random()))
            if (its_cost := self.cost(other)) < worst:
                plan, cost = other, its_cost
                if cost < best[0] and not (unlike and self.likeness(plan) in unlike):
                    best = cost, plan
        return best[1]

    def likeness(self, plan: Plan) -> Hashable:
        """The same for plans that differ only in their small pieces, in depths, or in what comes first."""
        kinds, sections = self.estimates.kinds, []
        for _, lanes in self.main_pieces_of(plan).sections():
            sections.append(tuple(sorted(tuple(sorted(kinds[at] for at in own)) for own in lanes.values())))
        return tuple(sorted(sections) if self.estimates.is_plain else sections)

    def _changed(self, plan: Plan, present: Sequence[int]) -> Plan | None:
        homes, depths, draw = list(plan.homes), [list(each) for each in plan.depths], self._random
        number, side, kind = draw.randrange(SECTIONS), draw.choice(list(Side)), draw.random()
        used = [index for index, home in enumerate(homes) if home]
        if kind < 0.7:  # A cutting goes to some lane, with all its like, or now and then in exchange for another.
            which, like = draw.choice(present), draw.choice(used)
            home = homes[like] if draw.random() < 0.6 else (number, side)
            assert home is not None
            if len(self._alike[which]) > 1 and draw.random() < 1 - 1 / len(self._alike[which]):
                for other in set(self._alike[which]).intersection(present):
                    self._send(homes, other, home)
            elif (left := self._send(homes, which, home)) and draw.random() < 0.4:
                self._send(homes, next(at for at, ways in enumerate(self.ways) if like in ways[0] + ways[1]), left)
        elif kind < 0.8:  # One piece alone goes to another section.
            index = draw.choice(used)
            homes[index] = number, draw.choice(FOLDS) if self.pieces[index].doubled else Side.SINGLE
        elif kind < 0.95:
            home = homes[draw.choice(used)]
            assert home is not None
            number, side = home[0], draw.choice(FOLDS) if home[1] is Side.SINGLE else home[1]
            depths[number][side] = self._another_depth(depths[number][side], homes, (number, side))
            return self._mended(homes, depths, side)
        elif draw.random() < 0.5:  # Two sections change places.
            other = (number + 1) % SECTIONS
            places = {number: other, other: number}
            homes = [home and (places.get(home[0], home[0]), home[1]) for home in homes]
            depths[number], depths[other] = depths[other], depths[number]
        else:  # A section's folds change sides.
            sides = {Side.NEAR: Side.FAR, Side.FAR: Side.NEAR, Side.SINGLE: Side.SINGLE}
            homes = [(number, sides[home[1]]) if home and home[0] == number else home for home in homes]
            depths[number].reverse()
        return self._mended(homes, depths, draw.choice(FOLDS))

    def _send(self, homes: list[Home | None], which: int, home: Home) -> Home | None:
        """A cutting to a lane or, with no way to be cut there, to another of that section. Returns where it was."""
        options, every = self._options[which], self.ways[which][0] + self.ways[which][1]
        fitting = (way for way in options if self.pieces[way[0]].doubled == (home[1] is not Side.SINGLE))
        if (way := next(fitting, None)) is None:
            way = options[0]
            home = home[0], self._random.choice(FOLDS) if self.pieces[way[0]].doubled else Side.SINGLE
        left = next((homes[index] for index in every if homes[index]), None)
        for index in every:
            homes[index] = home if index in way else None
        return left

    def _another_depth(self, depth: float, homes: Sequence[Home | None], home: Home) -> float:
        """None to spare, room for two of its pieces abreast, or a little more or less. Mostly a round number."""
        draw, needs = self._random, [self._needs[at][home[1]] for at, own in enumerate(homes) if own == home] or [0.0]
        abreast = draw.choice(needs) + draw.choice(needs)
        depth = draw.choice([max(needs), abreast, depth, depth + draw.gauss(0, self.cloth.width / 30)])
        depth = min(max(depth, 0.0), self.cloth.width / 2)
        return next_on(depth, 0.0, self._step) if draw.random() < 0.8 else math.ceil(depth)

    def _mended(self, homes: list[Home | None], depths: list[list[float]], first: Side = Side.NEAR) -> Plan | None:
        """Each fold deep enough for its pieces, the `first` before the other. What is then too wide goes elsewhere."""
        needs = [[-1.0, -1.0] for _ in depths]
        singles: list[list[int]] = [[] for _ in depths]
        limits = [[math.inf, math.inf] for _ in depths]
        for index, home in enumerate(homes):
            if home and home[1] is Side.SINGLE:
                singles[home[0]].append(index)
            elif home:
                needs[home[0]][home[1]] = max(needs[home[0]][home[1]], self._needs[index][home[1]])
                if index in self._pins:
                    limits[home[0]][home[1]] = min(limits[home[0]][home[1]], self._deepest(index, home[1]))
        open_sections = [number for number, own in enumerate(needs) if max(own) < 0]
        for number, (own, need) in enumerate(zip(depths, needs, strict=True)):
            widest = max(map(self.estimates.across, singles[number]), default=None)
            if not self._set_depths(own, need, first, widest):
                return None
            for side in (side for side in FOLDS if own[side] > limits[number][side]):
                own[side] = max(self._on_the_repeat(limits[number][side], side, -1), need[side])
            lane = Lane(self.cloth, Folding(0.0, *own), Side.SINGLE)
            for index in singles[number] if any(own) and (widest or 0) > lane.width else ():
                if self.estimates.across(index) > lane.width:
                    if not open_sections:
                        return None
                    homes[index] = max(open_sections, key=lambda at: len(singles[at])), Side.SINGLE
            if own[Side.FAR] and not own[Side.NEAR] and self.estimates.is_plain:  # Then all single folds look alike.
                own.reverse()
                homes = [(number, Side.NEAR) if home == (number, Side.FAR) else home for home in homes]
        return Plan(tuple(homes), tuple((near, far) for near, far in depths))

    def _set_depths(self, depths: list[float], needs: list[float], first: Side, widest: float | None) -> bool:
        """Of one section, whose folds have a need below 0 if they have no piece. `widest` is that of its one ply."""
        cloth, least = self.cloth, [max(need, 0.0) for need in needs]
        if sum(least) > cloth.width / 2:
            return False
        room = cloth.width / 2
        if widest is not None:
            room = max(math.floor((cloth.width - widest - max(cloth.gap, cloth.margin) - cloth.gap) / 2), sum(least))
        for side, other in ((first, 1 - first), (1 - first, first)):
            most = room - (least[other] if side == first else depths[other])
            is_last = needs[other] < 0 or side != first
            wanted = most if widest is None and is_last else min(depths[side], most)
            depths[side] = max(self._on_the_repeat(wanted, Side(side), -1), least[side]) if needs[side] >= 0 else 0.0
        return True
