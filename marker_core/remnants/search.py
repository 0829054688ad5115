"""Which remnants to use, and which pieces go on each."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, count
from typing import Any

import numpy as np
import shapely

import marker_core
from marker_core import Bolt, Marker, MarkerError, Piece, Placement, Pose, check
from marker_core.bedfuls.turns import facing_as
from marker_core.bedfuls.walls import on_remnants
from marker_core.budget import Budget
from marker_core.matching import are_tied, fixed_as_they_lie, with_phases_fixed
from marker_core.remnants.cloth import bolt_round
from marker_core.remnants.filling import Filler
from marker_core.remnants.row import Layout, Row
from marker_core.verify import TOLERANCE

CHOOSING = 0.8
"""The share of the time for which fewer or smaller remnants are sought. The rest gathers the pieces on each."""
ONE_ATTEMPT = 0.08
"""The share of the time for one set of remnants. It doubles each time that the set is tried."""
REFILLING = 0.4
"""The share of an attempt for which remnants are emptied and filled again, before the engine is asked."""
REFILLS_BY_COUNT = 6
SETS_TRIED = 3
"""Of those with fewer remnants than the best, so many take turns."""
ATTEMPTS_BY_COUNT = 8
ALL_SETS_OF = 10
"""Of so few remnants every set is considered; of more, those that differ little from the best."""
CHOOSING_PHASES = 0.2
"""The share of the time in which matched pieces choose their place in the repeat."""
DISORDER = 0.4
"""The spread of the factor on a piece's area by which later fillings shuffle the order, largest first."""

Chosen = tuple[int, ...]


@dataclass(frozen=True)
class OnRemnants:
    marker: Marker
    """Of the pieces that found room, in their order, on the `bolt_round` the remnants."""
    homes: tuple[int, ...]
    """The remnant of each of them."""
    left: tuple[int, ...]
    """The pieces that found none."""
    too_large: tuple[int, ...]
    """Those of them that fit on no remnant even alone."""


def lay_on_remnants(
    pieces: Sequence[Piece],
    remnants: Sequence[shapely.Geometry],
    like: Bolt,
    *,
    start: Marker | None = None,
    time_limit: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Marker], None] | None = None,
    stop: threading.Event | None = None,
) -> OnRemnants:
    """As many of the pieces as fit, by area; on as few remnants as will do; and on the smallest of those.

    The remnants lie apart, at x, y ≥ 0, with their grain along x. `like` gives the gap, the print and more flaws.
    """
    budget = Budget.of_a_search(time_limit, iterations, stop)
    like = replace(like, bed=None, flaws=(*like.flaws, *on_remnants(remnants, like)))
    apart = list(pieces)
    if are_tied(pieces):
        seconds, bolt = min(CHOOSING_PHASES * budget.left, time_limit), bolt_round(remnants, like)
        apart = _with_phases_chosen(
            pieces, bolt, start, time_limit=seconds, iterations=iterations, seed=seed, threads=threads, stop=stop
        )
    search = _Search(pieces, apart, remnants, like, iterations, seed, threads)
    if start is not None:
        search.offer_marker(start)

    def on_gain() -> None:
        if on_progress and not search.left:
            on_progress(search.marker())

    search.choose(budget, on_gain)
    if not search.left:
        search.gather(budget)
    return search.verified()


def _with_phases_chosen(pieces: Sequence[Piece], bolt: Bolt, start: Marker | None, **search: Any) -> list[Piece]:
    """Remnants are filled apart, so matched pieces keep the phases of a legal start, or of a brief nest of all."""
    if start is not None and not check(start):
        return fixed_as_they_lie(start)
    try:
        return fixed_as_they_lie(marker_core.nest(pieces, replace(bolt, max_length=None), **search))
    except MarkerError:  # The search will name what has no room.
        return with_phases_fixed(pieces, bolt, {})


class _Search:
    def __init__(
        self,
        pieces: Sequence[Piece],
        apart: Sequence[Piece],
        remnants: Sequence[shapely.Geometry],
        like: Bolt,
        iterations: int | None,
        seed: int,
        threads: int | None,
    ) -> None:
        """`apart` are the same pieces, each tied to the cloth in place of its partners."""
        self.ordered, self.pieces, self.like = pieces, _facing_alike(apart), replace(like, flaws=())
        self.bolt, self.iterations, self.threads = bolt_round(remnants, like), iterations, threads
        flaws = shapely.union_all(like.flaws)
        self.remnants = [remnant - flaws if remnant.intersects(flaws) else remnant for remnant in remnants]
        self.filler = Filler(self.pieces, self.remnants, self.like)
        self.random = np.random.default_rng(seed)
        self.areas = np.array([piece.outline.area for piece in pieces])
        self.pins = self._pins()
        free = [index for index, piece in enumerate(pieces) if piece.pinned is None]
        self.room = {index: {at for at in range(len(remnants)) if self.filler.has_room(at, index)} for index in free}
        self.waiting = [index for index in free if self.room[index]]
        useful = set(self.pins).union(*self.room.values())
        self.useful = tuple(sorted(useful, key=lambda at: (-self.remnants[at].area, at)))
        self.best: Layout = self.pins

    def _pins(self) -> Layout:
        pinned = {index: Placement(piece, piece.pinned) for index, piece in enumerate(self.pieces) if piece.pinned}
        if faults := check(Marker(self.bolt, tuple(pinned.values()))):
            raise MarkerError(f"Pinned pieces break the rules: {faults[0].message} Move or unpin them.")
        return self._layout_of(pinned.items())

    def _layout_of(self, placements: Iterable[tuple[int, Placement]]) -> Layout:
        layout: Layout = {}
        for index, placement in placements:
            distances = shapely.distance(self.remnants, placement.outline.representative_point())
            layout.setdefault(int(np.nanargmin(distances)), {})[index] = placement.pose
        return layout

    @property
    def left(self) -> list[int]:
        return self._left_by(self.best, range(len(self.pieces)))

    @staticmethod
    def _left_by(layout: Layout, pieces: Iterable[int]) -> list[int]:
        return [index for index in pieces if not any(index in laid for laid in layout.values())]

    def _size(self, chosen: Iterable[int]) -> tuple[int, float]:
        areas = [self.remnants[at].area for at in chosen]
        return len(areas), round(math.fsum(areas))

    def _badness(self, layout: Layout) -> tuple[float, int, float]:
        left = self.areas[self._left_by(layout, self.waiting)].sum()
        return round(left, 3), *self._size(at for at, laid in layout.items() if laid)

    def _offer(self, layout: Layout) -> bool:
        if is_better := self._badness(layout) < self._badness(self.best):
            self.best = {at: laid for at, laid in layout.items() if laid}
        return is_better

    def offer_marker(self, marker: Marker) -> None:
        if not check(Marker(self.bolt, marker.placements)):
            self._offer(self._layout_of(enumerate(marker.placements)))

    def choose(self, budget: Budget, on_gain: Callable[[], None]) -> None:
        """The first filling ends whatever the time, so that a piece is never called left for want of a try."""
        seconds, choosing = budget.left, budget.share(CHOOSING)
        self._offer(self._filled(self.useful, self.pins, Budget(), disorder=0.0))
        on_gain()
        tries: Counter[Chosen] = Counter()
        while not budget.spent and (self.iterations is None or tries.total() < ATTEMPTS_BY_COUNT):
            if not (sets := self._better_sets()) or (choosing.spent and not self.left):
                return
            chosen = min(sets, key=tries.__getitem__)
            share = min(ONE_ATTEMPT * 2 ** min(tries[chosen], 8) * seconds / max(budget.left, 1e-9), 1.0)
            tries[chosen] += 1
            if self._attempt(chosen, budget if self.iterations else budget.share(share)):
                on_gain()

    def _better_sets(self) -> list[Chosen]:
        """Those that might hold all the pieces and beat the best: the fewest remnants first, and the largest."""
        if self._left_by(self.best, self.waiting):
            return [self.useful]
        needed = self.areas.sum() - self.areas[self.left].sum()
        sets = [
            chosen
            for chosen in dict.fromkeys(self._sets())
            if self._size(chosen) < self._size(self.best)
            and self._size(chosen)[1] >= needed - 1
            and self.pins.keys() <= set(chosen)
            and all(not self.room[index].isdisjoint(chosen) for index in self.waiting)
        ]
        fewer = [chosen for chosen in sets if len(chosen) < len(self.best)]
        fewer.sort(key=lambda chosen: (-len(chosen), -self._size(chosen)[1]))
        smaller = sorted(set(sets) - set(fewer), key=lambda chosen: (-self._size(chosen)[1], chosen))
        return [*fewer[:SETS_TRIED], *smaller[len(smaller) // 2 :][:1], *smaller[:1]]

    def _sets(self) -> Iterator[Chosen]:
        if len(self.useful) <= ALL_SETS_OF:
            for number in range(1, len(self.best) + 1):
                yield from combinations(self.useful, number)
            return
        used = [at for at in self.useful if at in self.best]
        yield self.useful[: len(used) - 1]
        for dropped in used:
            for added in (None, *self.useful):
                yield tuple(at for at in self.useful if at == added or (at in used and at != dropped))

    def _attempt(self, chosen: Chosen, budget: Budget) -> bool:
        layout = self._refilled(chosen, budget if self.iterations else budget.share(REFILLING))
        gained = self._offer(layout)
        if budget.spent or not self._left_by(layout, self.waiting):
            return gained
        pinned = [index for laid in self.pins.values() for index in laid]
        layout = self._nested(chosen, [*self.waiting, *pinned], self.pins, budget, until_all_fit=True)
        return self._offer(self._filled(chosen, layout, Budget(stop=budget.stop))) or gained

    def _refilled(self, chosen: Chosen, budget: Budget) -> Layout:
        """Again and again, empty a remnant that could take a piece which is left, and another, and fill them first."""
        layout = self._filled(chosen, {at: laid for at, laid in self.best.items() if at in chosen}, budget)
        for _ in range(REFILLS_BY_COUNT) if self.iterations else count():
            if budget.spent or not (left := self._left_by(layout, self.waiting)):
                break
            with_room = sorted(self.room[int(self.random.choice(left))].intersection(chosen))
            emptied = [int(self.random.choice(with_room)), int(self.random.choice(chosen))]
            kept = layout | {at: self.pins.get(at, {}) for at in emptied}
            trial = self._filled(list(dict.fromkeys([*emptied, *chosen])), kept, budget)
            if self._badness(trial)[0] <= self._badness(layout)[0]:
                layout = trial
        return layout

    def _filled(self, chosen: Sequence[int], start: Layout, budget: Budget, disorder: float = DISORDER) -> Layout:
        sizes = self.areas * self.random.lognormal(0, disorder, len(self.areas))
        # Pieces that have room on few of the remnants must get it.
        choices = {index: min(len(self.room[index].intersection(chosen)), 2) for index in self.waiting}
        order = sorted(self.waiting, key=lambda index: (choices[index], -sizes[index]))
        layout = dict(start)
        for at in chosen:
            angle = self.random.uniform(0, math.tau) if disorder else math.pi + 1e-3
            waiting = [index for index in self._left_by(layout, order) if at in self.room[index]]
            pull = np.array([math.cos(angle), math.sin(angle)])
            layout[at] = self.filler.fill(at, layout.get(at, {}), waiting, pull, self.random, budget)
        return layout

    def _nested(self, chosen: Chosen, pieces: list[int], start: Layout, budget: Budget, until_all_fit: bool) -> Layout:
        row = Row({at: self.remnants[at] for at in chosen}, self.like)
        search = {"iterations": self.iterations, "seed": int(self.random.integers(2**32)), "threads": self.threads}
        try:
            return row.nested({index: self.pieces[index] for index in pieces}, start, budget, until_all_fit, **search)
        except MarkerError:  # A piece that has room only when it is tilted is too wide for the engine.
            return start

    def gather(self, budget: Budget) -> None:
        """Draw each remnant's pieces to its start, which leaves the rest of it in one piece."""
        counts = {at: len(laid) for at, laid in self.best.items()}
        for at, laid in list(self.best.items()):
            share = budget if self.iterations else budget.share(counts[at] / sum(counts.values()))
            del counts[at]
            if not budget.spent and len(laid) > 1:
                gathered = self._nested((at,), list(laid), {at: laid}, share, until_all_fit=False)[at]
                self.best = self.best | {at: gathered} if len(gathered) == len(laid) else self.best

    def marker(self) -> Marker:
        poses = sorted((index, pose) for laid in self.best.values() for index, pose in laid.items())
        return Marker(self.bolt, tuple(Placement(self.ordered[index], pose) for index, pose in poses))

    def verified(self) -> OnRemnants:
        marker = self.marker()
        homes = [at for _, at in sorted((index, at) for at, laid in self.best.items() for index in laid)]
        if faults := check(marker):
            raise MarkerError(f"No legal marker was found on the remnants. {faults[0].message}")
        cloth = {at: self.remnants[at].buffer(TOLERANCE, join_style="mitre") for at in self.best}
        for placement, home in zip(marker.placements, homes, strict=True):
            if not cloth[home].contains(placement.outline):
                raise MarkerError(f'No legal marker was found: "{placement.piece.name}" lies off its remnant.')
        too_large = tuple(index for index, room in self.room.items() if not room)
        return OnRemnants(marker, tuple(homes), tuple(self.left), too_large)


def _facing_alike(pieces: Sequence[Piece]) -> list[Piece]:
    """A garment may lie on several remnants, so all its pieces keep one turn: that of a pinned one, or the first."""
    first_pinned = sorted(pieces, key=lambda piece: piece.pinned is None)
    ways = (Placement(piece, piece.pinned or Pose(orientation=piece.orientations[0])) for piece in first_pinned)
    return facing_as(pieces, ways)
