"""The plies of one material: choose markers by estimate, nest them for real, choose again, and find the rolls."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from marker_compact.job.planning.demand import Counts, Demand, MarkerKey, Plies, single_garments
from marker_compact.job.planning.material_markers import MaterialMarkers
from marker_compact.job.planning.mip import cheapest_plan
from marker_compact.job.planning.nester import patience
from marker_compact.job.planning.ratios import candidate_ratios
from marker_compact.job.planning.spreading import Spreading, least_short, plan_of, roll_by_roll, short_of
from marker_compact.job.planning.stock import Stock
from marker_compact.job.planning.supply import RollsByColour
from marker_compact.model.message import Refusal, Setting
from marker_compact.model.planned import ByColour, of_all_colours
from marker_core.budget import Budget

MOST_LAYS = 2000
FEW_MARKERS, TRIAL_SECONDS = 35, 0.02
"""So few are all tried, and nothing is left to an estimate, if there is so long for each of their pieces."""
FIRST_TRIALS = 0.33
"""Of the time to choose in, for trying the markers of the first plan. Later ones get as long for each piece."""
HASTY_TRIAL = 0.15
"""Of a marker's patience. A shorter trial says more of the search's luck than of the ratio, so no other is tried."""
ROUGH_SECONDS = 0.004
"""For each piece, these give a marker that is fair enough to stop at."""
FRUITLESS_ROUNDS = 3
"""After so many plans in a row that measure no better than the best, no more are tried."""
ROUNDS_BY_COUNT = 3
"""Where the search stops by count, the MIP and the choosing do not stop by the clock either."""
SOLVING, LEAST_SOLVING_SECONDS = 0.1, 0.3
"""Of the time to choose in, for one solution of the MIP."""
LAST_END_SECONDS = 1.5
"""For one solution with every roll in it. A refusal hangs on it, so it gets these after a stop too."""
MARKER_COST = 0.001
"""Of all the cloth: about what the others lose by the time that one more hasty marker takes from them."""


class MaterialPlanner:
    def __init__(self, markers: MaterialMarkers, ordered: ByColour, rolls: RollsByColour) -> None:
        """With no `rolls`, there is cloth enough."""
        self.markers, self.ordered, self._nester = markers, ordered, markers.nester
        self._by_count, self._seconds = markers.nester.options.iterations is not None, 0.0
        self.stock = None
        if rolls:
            self.stock = Stock([rolls[colour] for colour in ordered], markers.widths, markers.rules.repeat_length or 0)
        limits, counts = markers.limits, self._counts(ordered)
        self.demand = Demand(counts, counts, limits.max_plies // markers.plies_together, limits.lay_cost, 0, self.stock)
        self._refuse_too_few_plies()
        self.spreading: Spreading = Counter()
        """The plan so far. It holds on, as markers only get shorter."""

    @property
    def area(self) -> float:
        return sum(count * self.markers.singles[each].area for each, count in of_all_colours(self.ordered).items())

    @property
    def plies(self) -> Plies:
        return plan_of(self.spreading, len(self.ordered))

    @property
    def shortage(self) -> Spreading:
        """The plies that no roll has room for."""
        return short_of(self.spreading) if self.stock else Counter()

    def cloth_of(self, spreading: Spreading) -> float:
        costs = self.markers.ply_costs({source.marker for source in spreading})
        return sum(plies * costs[source.marker] for source, plies in spreading.items())

    def choose(self, least: ByColour, most: ByColour, budget: Budget) -> ByColour:
        """Find its plies, and return what they cut."""
        markers, self._seconds = self.markers, budget.left
        self.demand = replace(self.demand, least=self._counts(least), most=self._counts(most))
        ratios = candidate_ratios(self.demand, markers.most_garments)
        keys = markers.untried(MarkerKey(ratio, width) for width in markers.widths for ratio in ratios)
        plan = self._chosen([*markers.nested, *keys], budget)
        cut = self.demand.cut(plan)
        self.demand = replace(self.demand, least=cut, most=cut, marker_cost=0.0)
        self.spreading = self._on_rolls(plan, budget)
        rows = zip(self.ordered, cut.tolist(), strict=True)
        return {colour: {each: n for each, n in zip(markers.articles, row, strict=True) if n} for colour, row in rows}

    def choose_again(self, budget: Budget) -> None:
        """Among its markers as they now are, to cut the same garments."""
        plan = self._solved(self.markers.nested, self.plies, budget) or self.plies
        spreading = roll_by_roll(plan, self.markers.ply_costs(plan), self.stock)
        if not (self.stock and short_of(spreading)):
            self.spreading = spreading
        elif self.shortage:
            self.spreading = self._on_rolls(plan, budget)

    def _counts(self, garments: ByColour) -> Counts:
        return np.array([[garments[colour].get(each, 0) for each in self.markers.articles] for colour in self.ordered])

    def _refuse_too_few_plies(self) -> None:
        if not self.demand.max_plies:
            raise Refusal("Cloth that lies face to face needs two plies. Raise ", Setting("max-plies"), ".")
        most = self.markers.most_garments
        if (lays := math.ceil(self.demand.least.sum() / (most * self.demand.max_plies))) > MOST_LAYS:
            binding = Setting("max-garments" if most == self.markers.garments_allowed else "max-length")
            raise Refusal(
                f"The order needs at least {lays:,} lays of {self.markers.name}, and a plan holds {MOST_LAYS:,}. ",
                "Raise ", Setting("max-plies"), " or ", binding, ", or split the order.",
            )  # fmt: skip

    def _chosen(self, keys: Sequence[MarkerKey], budget: Budget) -> Plies:
        """A plan of nested markers. It goes on past the budget until it has one."""
        markers = self.markers
        best = self._solved(markers.nested, None, budget, may_be_short=False)
        self._try_all_or_weigh(keys, budget)
        seconds_a_piece, fruitless = 0.0, 0
        for rounds in itertools.count():
            is_over = rounds >= ROUNDS_BY_COUNT if self._by_count else budget.spent or fruitless == FRUITLESS_ROUNDS
            if best and is_over:
                break
            plan = self._some_plan(keys, best, budget)
            if not (untried := markers.untried(plan)):
                return plan
            pieces = sum(map(markers.pieces, untried))
            seconds_a_piece = seconds_a_piece or FIRST_TRIALS * self._seconds / pieces
            seconds = min(seconds_a_piece * pieces, self._nester.budget.left / 2)
            is_hasty = self._is_hasty(untried, seconds)
            if best and not self._by_count and (seconds > budget.left or (is_hasty and self._is_at_hand(best))):
                break
            if is_hasty and self.stock is None and markers.table is None:  # No limit hangs on their lengths.
                rough = min(seconds, ROUGH_SECONDS * pieces / self._nester.cores)
                markers.try_out(untried, Budget.of(rough, budget.stop))
                return plan
            markers.try_out(untried, Budget.of(seconds, budget.stop))
            before, best = best, self._solved(markers.nested, best or plan, budget)
            fruitless = fruitless + 1 if best and best == before else 0
            if is_hasty and best and all(map(markers.lengths.may_fit, plan)) and self._is_at_hand(best):
                break
        assert best is not None
        return best

    def _try_all_or_weigh(self, keys: Sequence[MarkerKey], budget: Budget) -> None:
        """Few markers are all tried. Among many, and with little time, each one that a plan has counts against it."""
        markers, untried = self.markers, self.markers.untried(keys)
        has_time = self._by_count or TRIAL_SECONDS * sum(map(markers.pieces, untried)) <= budget.left
        if len(keys) <= FEW_MARKERS and has_time:
            markers.try_out(untried, budget)
        elif self._is_hasty([max(keys, key=markers.pieces)] * len(markers.articles), FIRST_TRIALS * self._seconds):
            self.demand = replace(self.demand, marker_cost=MARKER_COST * self.area / markers.widths[-1])

    def _is_hasty(self, keys: Iterable[MarkerKey], seconds: float) -> bool:
        fair = HASTY_TRIAL * sum(patience(self.markers.pieces(key)) for key in keys)
        return not self._by_count and seconds * self._nester.cores < fair

    def _is_at_hand(self, plan: Plies) -> bool:
        """Whether the rolls seem to hold it."""
        return self.demand.is_met_by(plan, self.markers.ply_costs(plan))

    def _some_plan(self, keys: Sequence[MarkerKey], known: Plies | None, budget: Budget) -> Plies:
        """None is left only if one garment is longer than the table."""
        if (plan := self._solved(keys, known, budget)) is None:
            self.markers.fit_single_garments(Budget.of(self._seconds, budget.stop))
            plan = self._solved(keys, known, budget)
        assert plan is not None
        return plan

    def _solved(
        self, keys: Iterable[MarkerKey], known: Plies | None, budget: Budget, may_be_short: bool = True
    ) -> Plies | None:
        """Within the rolls if it can be. Else with the narrowest taken never to run out, or with all taken so."""
        if not (costs := self.markers.ply_costs(keys)):
            return None
        self.markers.say("choosing ratios")
        stocks = [self.stock]
        if self.stock and may_be_short:
            stocks += [replace(self.stock, ample_up_to=width) for width in self.stock.widths]
        for stock in stocks:
            seconds = min(max(SOLVING * self._seconds, LEAST_SOLVING_SECONDS), budget.left + LEAST_SOLVING_SECONDS)
            solving = Budget.of_a_search(seconds, self._nester.options.iterations, budget.stop)
            if plan := cheapest_plan(replace(self.demand, stock=stock), costs, solving, known):
                return plan
        return None

    def _on_rolls(self, plan: Plies, budget: Budget) -> Spreading:
        """If the rolls are short of it, narrower ones may still hold its markers, and their ends single garments."""
        markers = self.markers
        spreading = roll_by_roll(plan, markers.ply_costs(plan), self.stock)
        of_the_short = [source.marker.ratio for source in short_of(spreading)]
        for ratios in ([], of_the_short, single_garments(len(markers.articles))):
            if self.stock is None or not short_of(spreading):
                break
            keys = markers.untried(MarkerKey(ratio, width) for ratio in ratios for width in markers.widths)
            markers.try_out(keys, budget.share(FIRST_TRIALS))
            solving = Budget.of_a_search(LAST_END_SECONDS, self._nester.options.iterations, None)
            spreading = least_short(spreading, self.demand, markers.ply_costs(markers.nested), self.stock, solving)
        return spreading
