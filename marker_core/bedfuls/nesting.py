"""Nesting in bedfuls, for the least sum of their lengths.

All the pieces are first nested between walls that are a bed apart, and tried on fewer whole beds. Then, again and
again, a few bedfuls are nested anew, and are kept if they come out shorter. Last, the bedfuls are laid along the bolt,
past its pins and flaws.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

import marker_core
from marker_core.bedfuls.bedful import Bedful, bedfuls_of, in_a_row, marker_of
from marker_core.bedfuls.improving import improved
from marker_core.bedfuls.turns import facing_as, fitting_the_bed
from marker_core.bedfuls.walls import HAIR, THICK, Window, endless, wall, whole_repeats
from marker_core.budget import Budget
from marker_core.errors import MarkerError, PieceTooWide
from marker_core.geometry.problem import Confined
from marker_core.guard import shortest_legal
from marker_core.matching import are_tied, fixed_as_they_lie, with_phases_fixed
from marker_core.model import Bolt, Marker, Piece, Placement, Pose
from marker_core.remnants.search import lay_on_remnants
from marker_core.sections import OVERHANG
from marker_core.verify import TOLERANCE

FIRST = 0.15
"""The share of the time for nesting all the pieces at once."""
CHOOSING_PHASES = 0.15
"""The same before that, where matched pieces may yet choose their place in the repeat."""
FILLING = 0.5
"""The share of the time that is then left for trying whole beds. The search over sheets fills one best."""
WITHIN_REACH = 0.9
"""Whole beds are tried if they have this share of the first marker's length."""
FILLING_SECONDS = 0.02
"""For each piece: the least in which they are tried, as the first filling cannot be cut short."""
BEFORE_OBSTACLES = 0.4
"""The share of the time before pins and flaws are heeded, where there are any."""
LOOSEST = 0.4
"""The efficiency for which the first nest is given walls. What lies beyond them is pulled apart into bedfuls."""
STEP_SECONDS, PIECE_SECONDS = 0.1, 0.015
"""For nesting a few bedfuls anew, and more for each of their pieces. In less, the set-up would take most of it."""
USUAL_SECONDS = 10.0
"""Those are for a search this long. In another, the steps change as much in length as in number."""
TIGHTENING_SECONDS = 0.002
"""For each piece."""
AFRESH = 0.25
"""The share of the steps that start from nothing. The others go on from the bedfuls as they are."""
MOST_AT_ONCE = 4
TRIES_PAST_OBSTACLES = 3
PASSED_OVER = 0.25
"""The share of a bed's length that is left bare where flaws leave room for no piece."""
LEAST_SECONDS = 0.02


@dataclass
class Nesting:
    pieces: Sequence[Piece]
    bolt: Bolt
    budget: Budget
    iterations: int | None
    seed: int
    threads: int | None
    on_progress: Callable[[Marker], None] | None

    def __post_init__(self) -> None:
        assert self.bolt.bed is not None
        self.bed, self.bare = self.bolt.bed, endless(self.bolt)
        self.random = np.random.default_rng(self.seed % 2**64)
        self.pins: dict[int, Placement] = {}

    def run(self, start: Marker | None) -> list[Marker]:
        """Candidates for the verifier."""
        pieces = self._with_phases_chosen(start)
        self.pins = {index: Placement(each, each.pinned) for index, each in enumerate(pieces) if each.pinned}
        pieces = facing_as(pieces, self.pins.values())
        free = {index: piece for index, piece in enumerate(pieces) if piece.pinned is None}
        if not free:
            return [self._marker([])]
        has_obstacles = bool(self.pins or self.bolt.flaws)
        budget = self.budget.share(BEFORE_OBSTACLES) if has_obstacles else self.budget
        bedfuls = self._first(free, budget.share(FIRST))
        if start is not None and shortest_legal(start):
            as_it_lies = {index: Placement(piece, start.placements[index].pose) for index, piece in free.items()}
            bedfuls = min(bedfuls, self._turns_kept(as_it_lies), key=self._length)
        found = [self._marker(bedfuls)]
        if self.on_progress:
            self.on_progress(found[0])
        bedfuls = min(bedfuls, self._on_full_beds(bedfuls, budget.share(FILLING)) or bedfuls, key=self._length)
        bedfuls = self._improved(bedfuls, budget, shows_gains=True)
        found.append(self._marker(bedfuls))
        for tries_left in range(TRIES_PAST_OBSTACLES * has_obstacles, 0, -1):
            if not self.budget.spent:
                found += self._past_obstacles(bedfuls, self.budget.share(1 / tries_left))
        return found

    def _with_phases_chosen(self, start: Marker | None) -> list[Piece]:
        """Bedfuls are nested apart, so matched pieces keep the phases of a legal start, or of a brief nest of all."""
        pieces = fitting_the_bed(self.pieces, self.bolt)
        free = {index: piece for index, piece in enumerate(pieces) if piece.pinned is None}
        if not (are_tied(pieces) and free):
            return with_phases_fixed(pieces, self.bolt, {})
        if start is not None and shortest_legal(start):
            return fitting_the_bed(fixed_as_they_lie(start), self.bolt)
        laid = self._all_at_once(free, self.budget.share(CHOOSING_PHASES))
        return with_phases_fixed(pieces, self.bolt, {index: each.pose for index, each in laid.items()})

    def _marker(self, bedfuls: Sequence[Bedful]) -> Marker:
        return marker_of(in_a_row([*bedfuls_of(self.pins, self.bed), *bedfuls], self.bolt), self.pieces, self.bolt)

    def _length(self, bedfuls: Sequence[Bedful]) -> float:
        return sum(whole_repeats(bedful.length + self.bolt.gap, self.bolt) for bedful in bedfuls)

    def _nest(self, pieces: Sequence[Piece], bolt: Bolt, budget: Budget, start: Marker | None = None) -> Marker:
        return marker_core.nest(
            pieces,
            bolt,
            start=start,
            time_limit=max(budget.left, LEAST_SECONDS),
            iterations=self.iterations,
            seed=int(self.random.integers(2**32)),
            threads=self.threads,
            stop=budget.stop,
        )

    def _first(self, free: Mapping[int, Piece], budget: Budget) -> list[Bedful]:
        return self._tightened(self._turns_kept(self._all_at_once(free, budget)))

    def _all_at_once(self, free: Mapping[int, Piece], budget: Budget) -> dict[int, Placement]:
        area = sum(piece.outline.area for piece in free.values())
        count = min(math.ceil(area / (LOOSEST * self.bolt.width * self.bed)) + 1, len(free))
        try:
            return self._between_walls(free, [self.bed] * count, budget)
        except PieceTooWide as error:
            raise PieceTooWide(list(free)[error.index], error.name, error.across, error.room) from None

    def _on_full_beds(self, bedfuls: list[Bedful], budget: Budget) -> list[Bedful] | None:
        """Where the marker is little longer than so many whole beds, the search over sheets may get it onto those."""
        if self.bolt.folded:  # A sheet has no fold.
            return None
        pieces = {index: each.piece for bedful in bedfuls for index, each in bedful.placements.items()}
        length = self._length(bedfuls)
        count = min(math.floor(length / self.bed), len(bedfuls) - 1)
        if count * self.bed < WITHIN_REACH * length or budget.left < FILLING_SECONDS * len(pieces):
            return None
        pitch = whole_repeats(self.bed + self.bolt.gap + THICK, self.bolt)
        top, bottom = self.bolt.span
        sheets = [shapely.box(number * pitch, top, number * pitch + self.bed, bottom) for number in range(count)]
        search: dict[str, Any] = {"iterations": self.iterations, "threads": self.threads, "stop": budget.stop}
        try:
            found = lay_on_remnants(
                list(pieces.values()), sheets, self.bare, time_limit=budget.left, seed=self.seed % 2**64, **search
            )
        except MarkerError:
            return None
        left = {index: piece for at, (index, piece) in enumerate(pieces.items()) if at in found.left}
        laid = dict(zip((index for index in pieces if index not in left), found.marker.placements, strict=True))
        over = self._between_walls(left, [self.bed] * 2, budget) if left else {}
        return self._tightened([*bedfuls_of(laid, self.bed), *bedfuls_of(over, self.bed)])

    def _turns_kept(self, placements: Mapping[int, Placement]) -> list[Bedful]:
        """From here on a garment's pieces are nested apart, so each garment keeps the way that it faces."""
        pieces = facing_as([each.piece for each in placements.values()], placements.values())
        kept = Bedful(placements).lying_as(map(Placement, pieces, (each.pose for each in placements.values())))
        return bedfuls_of(kept.placements, self.bed)

    def _between_walls(self, pieces: Mapping[int, Piece], rooms: list[float], budget: Budget) -> dict[int, Placement]:
        walls, start, gap = [], 0.0, self.bolt.gap
        for room in rooms:
            onward = start + whole_repeats(room + gap + THICK, self.bolt)
            walls.append(wall(start + room + gap / 2, onward - gap / 2, self.bolt))
            start = onward
        marker = self._nest(list(pieces.values()), endless(self.bolt, walls), budget)
        return dict(zip(pieces, marker.placements, strict=True))

    def _improved(self, bedfuls: list[Bedful], budget: Budget, shows_gains: bool = False) -> list[Bedful]:
        steps = math.inf if self.iterations is None else (1 + math.sqrt(self.iterations)) * len(bedfuls)
        patience = math.sqrt(budget.left / USUAL_SECONDS)
        while len(bedfuls) > 1 and steps > 0 and budget.left > LEAST_SECONDS:
            steps -= 1
            chosen = self._chosen(bedfuls)
            seconds = patience * (STEP_SECONDS + PIECE_SECONDS * sum(len(each.placements) for each in chosen))
            share = budget if self.iterations else budget.share(min(seconds / max(budget.left, LEAST_SECONDS), 0.7))
            anew = self._afresh(chosen, share) if self.random.random() < AFRESH else self._onward(chosen, share)
            # An equal result is taken too, as it gives later steps other bedfuls to work on.
            if (gain := self._length(chosen) - self._length(anew)) >= 0:
                bedfuls = [*(each for each in bedfuls if each not in chosen), *anew]
                if gain > TOLERANCE and shows_gains and self.on_progress:
                    self.on_progress(self._marker(bedfuls))
        if len(bedfuls) == 1 and not budget.spent:
            return min(bedfuls, self._onward(bedfuls, budget), key=self._length)
        return bedfuls

    def _chosen(self, bedfuls: list[Bedful]) -> list[Bedful]:
        """The more cloth a bedful wastes, the likelier it is."""
        waste = np.array([max(each.length * self.bolt.width - each.area, 1.0) for each in bedfuls])
        count = min(int(self.random.integers(2, MOST_AT_ONCE + 1)), len(bedfuls))
        chosen = self.random.choice(len(bedfuls), count, replace=False, p=waste / waste.sum())
        return [bedfuls[index] for index in self.random.permutation(chosen)]

    def _afresh(self, chosen: list[Bedful], budget: Budget) -> list[Bedful]:
        """Between walls that are a bed apart, or just as far as a long piece needs."""
        placements = {index: each for bedful in chosen for index, each in bedful.placements.items()}
        lengths = np.array([np.ptp(each.outline.bounds[::2]) for each in placements.values()])
        odds = lengths**3 / (lengths**3).sum()
        snug = np.minimum(self.random.choice(lengths, len(chosen), p=odds) + THICK / 10, self.bed)
        rooms = np.where(self.random.random(len(chosen)) < 0.5, self.bed, snug).tolist()
        pieces = {index: each.piece for index, each in placements.items()}
        found = self._between_walls(pieces, [*rooms[1:], self.bed, self.bed], budget)
        return self._tightened(bedfuls_of(found, self.bed))

    def _onward(self, chosen: list[Bedful], budget: Budget) -> list[Bedful]:
        """With a wall between each two, which the search moves as a piece, but not so far that one outgrows the bed."""
        (top, bottom), gap = self.bolt.span, self.bolt.gap
        row = [chosen[0].moved_to(0.0, self.bolt)]
        for bedful in chosen[1:]:
            row.append(bedful.moved_to(row[-1].right + 2 * gap + THICK, self.bolt))
        placements = {index: each for bedful in row for index, each in bedful.placements.items()}
        walls = []
        for number, (before, after) in enumerate(pairwise(row), 1):
            # A bedful between two walls may grow at both its ends.
            onward = (self.bed - before.length) / (1 if number == 1 else 2)
            back = (self.bed - after.length) / (1 if after is row[-1] else 2)
            x = before.right + gap
            between = max(x - back, 0.0) - TOLERANCE, x + THICK + onward + TOLERANCE
            piece = Confined("wall", shapely.box(0, top, THICK, bottom), (Pose().orientation,), between=between)
            walls.append(Placement(piece, Pose(x, 0.0)))
        start = Marker(self.bare, (*placements.values(), *walls))
        found = self._nest(start.pieces, self.bare, budget, start)
        return self._tightened(bedfuls_of(dict(zip(placements, found.placements, strict=False)), self.bed))

    def _tightened(self, bedfuls: Sequence[Bedful]) -> list[Bedful]:
        """The search only minds where the last of them ends."""
        tight = []
        for bedful in bedfuls:
            longest = max(np.ptp(each.outline.bounds[::2]) for each in bedful.placements.values())
            if bedful.length > longest + OVERHANG and not self.budget.spent:
                marker = Marker(self.bare, tuple(bedful.moved_to(0.0, self.bolt).placements.values()))
                seconds = STEP_SECONDS + TIGHTENING_SECONDS * len(marker.placements)
                found = marker_core.compact(marker, time_limit=math.inf if self.iterations else seconds)
                bedful = min(bedful.lying_as(found.placements), bedful, key=lambda each: each.length)
            tight.append(bedful)
        return tight

    def _past_obstacles(self, waiting: list[Bedful], budget: Budget) -> list[Marker]:
        """Along the bolt, each place gets a bedful that is clear there. Where none is, one is nested round them."""
        laid: list[Bedful] = []
        pins, start = dict(self.pins), 0.0
        while waiting and (ahead := len(pins) + sum(flaw.bounds[2] > start for flaw in self.bolt.flaws)):
            first_pin = Bedful(pins).left if pins else math.inf
            if clear := next((each for each in waiting if self._is_clear(each, start, first_pin)), None):
                bedful, waiting = clear.moved_to(start, self.bolt), [each for each in waiting if each is not clear]
            else:
                share = budget.share(1 / (min(ahead, len(waiting)) + 1))
                bedful, waiting = self._round_obstacles(waiting, pins, start, share)
            if bedful.placements:
                laid.append(bedful)
                pins = {index: each for index, each in pins.items() if index not in bedful.placements}
                start = bedful.right + self.bolt.gap
            else:
                start = min(start + PASSED_OVER * self.bed, first_pin)
        for bedful in self._improved(waiting, budget.share(0.9)):
            laid.append(bedful.moved_to(start, self.bolt))
            start = laid[-1].right + self.bolt.gap
        if shortest_legal(marker := marker_of([*laid, Bedful(pins)], self.pieces, self.bolt)) is None:
            return []
        marker = improved(marker, marker_core.compact, self.budget.share(0.2))
        if self.on_progress:
            self.on_progress(marker)
        return [marker]

    def _is_clear(self, bedful: Bedful, start: float, first_pin: float) -> bool:
        moved = bedful.moved_to(start, self.bolt)
        return moved.right + self.bolt.gap <= first_pin and not moved.covers_a_flaw(self.bolt)

    def _round_obstacles(
        self, waiting: list[Bedful], pins: Mapping[int, Placement], start: float, budget: Budget
    ) -> tuple[Bedful, list[Bedful]]:
        """A bedful from `start`, of the pins there and of some that wait; and the bedfuls that then wait."""
        end = self._end_before_pins(pins, start)
        held = Bedful({index: each for index, each in pins.items() if each.outline.bounds[2] <= end + OVERHANG})
        taken = self._chosen(waiting)
        rest = [each for each in waiting if each not in taken]
        pieces = {index: each.piece for bedful in (*taken, held) for index, each in bedful.placements.items()}
        window = Window(self.bolt, start, end)
        try:
            marker = self._nest(list(map(window.piece, pieces.values())), window.bolt, budget)
        except MarkerError:  # A pin lies closer than the gap to the bedful before.
            return held, waiting
        found = dict(zip(pieces, window.on_bolt(pieces.values(), marker), strict=True))
        kept = {index: each for index, each in found.items() if each.outline.bounds[2] <= end + self.bolt.gap + HAIR}
        if kept.keys() == held.placements.keys():
            return held, waiting
        over = {index: each for index, each in found.items() if index not in kept}
        return Bedful(kept), [*rest, *self._tightened(bedfuls_of(over, self.bed))]

    def _end_before_pins(self, pins: Mapping[int, Placement], start: float) -> float:
        """Of a bedful from `start`: as far on as it can be with no pin across it. It holds any pin at its start."""
        spans = sorted((each.outline.bounds[::2] for each in pins.values()), reverse=True)
        start = min([start, *(left for left, _ in spans)])
        end = start + self.bed
        for left, right in spans:
            if left - self.bolt.gap < end < right - OVERHANG:
                end = left - self.bolt.gap
        if spans and spans[-1][0] <= start:
            return max(end, bedfuls_of(pins, self.bed)[0].right)
        return end
