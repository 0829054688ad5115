"""From an order to its lays: estimate lengths, choose ratios, nest them for real, and choose again."""

import itertools
import math
import re
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from marker_compact.job.planning.demand import Demand, Plies, Ratio, single_garments
from marker_compact.job.planning.lengths import Lengths
from marker_compact.job.planning.mip import cheapest_plan
from marker_compact.job.planning.nester import Listener, Nester
from marker_compact.job.planning.plan import MOST_GARMENTS, CutPlan, PlanLimits
from marker_compact.job.planning.quantities import Quantities, Size, parse_quantities, read_quantities
from marker_compact.job.planning.ratios import candidate_ratios
from marker_compact.model.cloth_tables import PlannedLay, size_name
from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.model.order import MaterialOrder
from marker_compact.model.question import slug
from marker_compact.settings.options import Options
from marker_compact.store.record import record_of, with_record
from marker_core import Marker, MarkerError
from marker_core.budget import Budget

USUAL_GARMENTS = 6
"""On one marker, where neither their number nor the table's length is given."""
MOST_LAYS = 2000
FEW_RATIOS = 35
"""So few are all nested, and nothing is left to an estimate."""
CHOOSING = 0.7
"""The share of the time in which ratios may be tried. The rest shortens the markers of those that were chosen."""
FIRST_TRIALS, LONGEST_TRIAL = 0.4, 0.1
"""The shares of the time for the ratios of the first plan, and for any one of them.

Every ratio gets as long as those did. A hasty marker would say more of the search's luck than of the ratio.
"""
SOLVING = 0.03
"""The share of the time for one solution of the MIP."""
LEAST_SECONDS = 0.1
SOLVING_SECONDS_BY_COUNT = 30.0
ROUNDS_BY_COUNT = 3
"""Where the search stops by count, the MIP and the choosing do not stop by the clock either."""


def plan_cutting(
    source: bytes, order: str | bytes, options: Options, limits: PlanLimits, listener: Listener | None = None
) -> CutPlan:
    """The cheapest plan that is found in `options.time`. The order is text like `S=40,M=90`, or a CSV file's bytes.

    The material of which most is cut decides what is cut beyond the order; the others match it.
    """
    started = time.monotonic()
    nester = Nester(source, replace(options, sizes={}), listener or Listener())
    with nester.refusing_in_its_unit():
        if isinstance(order, bytes):
            return _plan(nester, read_quantities(order, nester.sizes), limits, started)
        return _plan(nester, parse_quantities(order, nester.sizes), limits, started)


def _plan(nester: Nester, quantities: Quantities, limits: PlanLimits, started: float) -> CutPlan:
    ordered = quantities.garments
    garments: dict[str, dict[Size, MaterialOrder]] = {}
    for size in ordered:
        for material in nester.orders({size: 1}):
            garments.setdefault(material.material, {})[size] = material
    areas = {name: sum(ordered[size] * _area(each) for size, each in sizes.items()) for name, sizes in garments.items()}
    waiting = sorted(garments, key=lambda name: -areas[name])
    reading = time.monotonic() - started
    nester.load_engine()
    started = time.monotonic() - reading
    budget = Budget(started + nester.options.time, nester.listener.stop)
    cut: dict[Size, int] = {}
    lays: list[PlannedLay] = []
    drawings: dict[str, bytes] = {}
    for index, name in enumerate(waiting):
        share = math.sqrt(areas[name]) / sum(math.sqrt(areas[other]) for other in waiting[index:])
        least = {size: cut.get(size, ordered[size]) for size in garments[name]}
        most = {size: cut.get(size, limits.most_of(ordered[size])) for size in garments[name]}
        planner = _MaterialPlanner(nester, garments[name], least, most, limits, budget.share(share))
        plan = planner.plan()
        cut |= zip(planner.sizes, planner.demand.cut(plan), strict=True)
        for ratio in sorted(plan, key=lambda ratio: -plan[ratio] * sum(ratio)):
            file = _file_name(name, planner.garments(ratio), taken=list(drawings))
            drawings[file] = _as_part_of_a_plan(planner.markers[ratio].svg)
            lays += planner.lays(ratio, plan[ratio], file)
    return CutPlan(
        tuple(lays),
        drawings,
        ordered,
        {size: cut[size] for size in ordered},
        limits,
        nester.unit,
        (*quantities.warnings, *nester.warnings),
        tuple(nester.questions.values()),
        time.monotonic() - started,
        nester.listener.stop.is_set(),
    )


def _as_part_of_a_plan(marker: bytes) -> bytes:
    return with_record(marker, replace(record_of(marker), of_plan=True))


def _area(material: MaterialOrder) -> float:
    return sum(each.piece.outline.area for each in material.pieces)


def _file_name(material: str, garments: dict[Size, int], taken: Sequence[str]) -> str:
    """It says what the marker holds, so that a file of an earlier plan in the same folder misleads nobody."""
    words = [
        slug(material) or "material",
        *(f"{slug(size_name(size)).upper()}x{count}" for size, count in garments.items()),
    ]
    stem = re.sub("-+", "-", "-".join(words))[:100]
    names = (f"{stem}{'_' * tries}.svg" for tries in range(len(taken) + 1))
    return next(name for name in names if name not in taken)


@dataclass(frozen=True)
class _Drawn:
    marker: Marker
    svg: bytes


class _MaterialPlanner:
    """Plans one material. Face to face, it counts in pairs of plies, and the garments that a pair gives."""

    def __init__(
        self,
        nester: Nester,
        one_garment: dict[Size, MaterialOrder],
        least: dict[Size, int],
        most: dict[Size, int],
        limits: PlanLimits,
        budget: Budget,
    ) -> None:
        self.nester, self.limits, self.budget, self.seconds = nester, limits, budget, budget.left
        self.sizes, orders = list(one_garment), list(one_garment.values())
        self.material, self.rules = orders[0].material, orders[0].rules
        self.spread = self.rules.spread
        self.plies_together = 2 if self.spread == "face-to-face" else 1
        if limits.max_plies < self.plies_together:
            raise Refusal("Cloth that lies face to face needs two plies. Raise ", Setting("max-plies"), ".")
        max_plies = limits.max_plies // self.plies_together
        self.demand = Demand(tuple(least.values()), tuple(most.values()), max_plies, limits.lay_cost)
        longest = max(each.piece.outline.bounds[2] - each.piece.outline.bounds[0] for each in orders[0].pieces)
        solid = [_area(order) / order.bolt.width for order in orders]
        self.lengths = Lengths(solid, longest, self.rules.max_length or math.inf)
        self.markers: dict[Ratio, _Drawn] = {}
        self.by_count = nester.options.iterations is not None
        self.ratios = list(filter(self.lengths.may_fit, candidate_ratios(self.demand, self._max_garments())))

    def _max_garments(self) -> int:
        by_table = min(self.lengths.limit / min(self.lengths.solid), MOST_GARMENTS)
        allowed = self.limits.max_garments or (MOST_GARMENTS if self.rules.max_length else USUAL_GARMENTS)
        most = max(1, min(allowed * self.plies_together, math.floor(by_table + 1e-6)))
        if (lays := math.ceil(sum(self.demand.least) / (most * self.demand.max_plies))) > MOST_LAYS:
            binding = Setting("max-garments" if most == allowed * self.plies_together else "max-length")
            raise Refusal(
                f"The order needs at least {lays:,} lays of {self.material}, and a plan holds {MOST_LAYS:,}. Raise ",
                Setting("max-plies"), " or ", binding, ", or split the order.",
            )  # fmt: skip
        return most

    def plan(self) -> Plies:
        choosing = self.budget.share(CHOOSING)
        if len(self.ratios) <= FEW_RATIOS:
            self._try(self.ratios, CHOOSING * self.seconds / max(len(self.ratios), 1))
        plan = self._chosen(choosing)
        if not self.by_count:
            self._shorten(plan)
        return self._solved(list(self.markers), plan) or plan

    def _chosen(self, budget: Budget) -> Plies:
        """A plan of measured markers. It goes on past the budget until it has one."""
        best: Plies | None = None
        trial_seconds = 0.0
        for rounds in itertools.count():
            if best and (rounds >= ROUNDS_BY_COUNT if self.by_count else budget.spent):
                break
            if (plan := self._solved(self.ratios, best)) is None:
                raise self._too_long()
            if not (untried := [ratio for ratio in plan if ratio not in self.markers]):
                return plan
            trial_seconds = trial_seconds or self.seconds * min(FIRST_TRIALS / len(untried), LONGEST_TRIAL)
            if best and not self.by_count and trial_seconds * len(untried) > budget.left:
                break
            self._try(untried, max(min(trial_seconds, self.budget.left / 2 / len(untried)), LEAST_SECONDS))
            best = self._solved(list(self.markers), plan if all(map(self.lengths.may_fit, plan)) else best)
        assert best is not None
        return best

    def _solved(self, ratios: Sequence[Ratio], known: Plies | None) -> Plies | None:
        lengths = self.lengths.of(ratios)
        if not lengths:
            return None
        ply_costs = {
            ratio: self.plies_together * (length + 2 * self.limits.end_loss) for ratio, length in lengths.items()
        }
        seconds = SOLVING_SECONDS_BY_COUNT if self.by_count else max(SOLVING * self.seconds, 10 * LEAST_SECONDS)
        self._say("choosing ratios")
        return cheapest_plan(self.demand, ply_costs, Budget.of(seconds, self.budget.stop), known)

    def _try(self, ratios: Sequence[Ratio], seconds: float) -> None:
        for number, ratio in enumerate(ratios, 1):
            if self.lengths.may_fit(ratio):
                self._say(f"trying {self._spelt(ratio)} ({number} of {len(ratios)})")
                self._nest(ratio, seconds)

    def _shorten(self, plan: Plies) -> None:
        """The markers that take the most cloth get the most time."""
        weights = {ratio: math.sqrt(plies) * self.lengths.measured[ratio] for ratio, plies in plan.items()}
        for number, ratio in enumerate(sorted(weights, key=weights.__getitem__), 1):
            seconds = self.budget.left * weights[ratio] / sum(weights.values())
            del weights[ratio]
            if seconds >= LEAST_SECONDS:
                self._say(f"shortening {self._spelt(ratio)} ({number} of {len(plan)})")
                self._nest(ratio, seconds)

    def _nest(self, ratio: Ratio, seconds: float) -> None:
        """With no limit on its length, so that one which is too long is measured all the same."""
        earlier = self.markers.get(ratio)
        outcome = self.nester.drawn(
            self.garments(ratio),
            max(seconds, LEAST_SECONDS),
            start=earlier.svg if earlier else None,
            material=self.material,
            max_length=0.0,
        )
        assert outcome.svg is not None
        marker = next(each.marker for each in outcome.report.markers if each.material == self.material)
        if earlier is None or marker.length < earlier.marker.length:
            self.markers[ratio], self.lengths.measured[ratio] = _Drawn(marker, outcome.svg), marker.length

    def _too_long(self) -> MarkerError:
        """No plan is left only if one garment is longer than the table."""
        singles = [ratio for ratio in single_garments(len(self.sizes)) if not self.lengths.may_fit(ratio)]
        for ratio in singles:
            self._nest(ratio, SOLVING * self.seconds)
        ratio = max(singles, key=self.lengths.measured.__getitem__)
        size = self.sizes[ratio.index(1)]
        return Refusal(
            f'One garment of size "{size}" takes ' if size else "One garment takes ",
            Length(self.lengths.measured[ratio]), f" of {self.material}, and ", Setting("max-length"), " is ",
            Length(self.lengths.limit), ". Raise it, or use wider cloth.",
        )  # fmt: skip

    def garments(self, ratio: Ratio) -> dict[Size, int]:
        return {size: count for size, count in zip(self.sizes, ratio, strict=True) if count}

    def lays(self, ratio: Ratio, plies: int, file: str) -> Iterator[PlannedLay]:
        """A ratio's plies in as few lays as hold them, all of about one height."""
        together, count = self.plies_together, self.demand.lays(plies)
        of_a_ply = {size: n / together if n % together else n // together for size, n in self.garments(ratio).items()}
        for index in range(count):
            height = together * (plies // count + (index < plies % count))
            marker, width = self.markers[ratio].marker, self.rules.width
            yield PlannedLay(self.material, height, of_a_ply, marker, width, self.spread, self.limits.end_loss, file)

    def _spelt(self, ratio: Ratio) -> str:
        return ", ".join(f"{count} × {size_name(size)}" for size, count in self.garments(ratio).items())

    def _say(self, words: str) -> None:
        self.nester.listener.on_step(Message(f"{self.material}: {words}"))
