"""The plies of one material: estimate lengths, choose markers, nest them for real, and choose again."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from marker_compact.job.planning.demand import Demand, MarkerKey, Plies, PlyCosts, single_garments
from marker_compact.job.planning.lengths import Lengths
from marker_compact.job.planning.mip import cheapest_plan
from marker_compact.job.planning.nester import Nester, Wanted, patience
from marker_compact.job.planning.plan import MOST_GARMENTS, PlanLimits
from marker_compact.job.planning.ratios import candidate_ratios
from marker_compact.job.planning.spreading import (
    Spreading,
    on_narrower_rolls,
    plan_of,
    roll_by_roll,
    short_of,
    shortage_weight,
    to_the_last_end,
)
from marker_compact.job.planning.stock import Stock, width_groups
from marker_compact.job.planning.supply import RollsByColour
from marker_compact.model.cloth import Cloth
from marker_compact.model.cloth_tables import Article, Articles, in_whole_repeats, listed, plies_together
from marker_compact.model.limits import PIECES
from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.model.planned import ByColour, of_all_colours
from marker_compact.model.report import MarkerReport
from marker_compact.order.contradictions import TooWide, refuse_contradictions
from marker_core.budget import Budget

USUAL_GARMENTS = 6
"""On one marker, where neither their number nor the table's length is given."""
MOST_LAYS = 2000
FEW_MARKERS, TRIAL_SECONDS = 35, 0.02
"""So few are all tried, and nothing is left to an estimate, if there is so long for each of their pieces."""
FIRST_TRIALS = 0.33
"""The share of the time to choose in that is for trying the markers of the first plan.

Later ones get as long for each piece. A hasty marker would say more of the search's luck than of its ratio.
"""
HASTY_TRIAL, LONGEST_TRIAL = 0.15, 0.25
"""As shares of a marker's patience. If the first trials are hasty, the time is better spent on the first plan."""
SOLVING, LEAST_SOLVING_SECONDS = 0.1, 0.3
"""The share of the time to choose in that is for one solution of the MIP."""
LAST_END_SECONDS = 1.5
"""For one solution with every roll in it. A refusal hangs on it, so it gets these after a stop too."""
FRUITLESS_ROUNDS = 3
"""After so many plans in a row that measure no better than the best, no more are tried."""
ROUGH_SECONDS = 0.004
"""For each piece, these give a marker that is fair enough to stop at."""
ROUNDS_BY_COUNT = 3
"""Where the search stops by count, the MIP and the choosing do not stop by the clock either."""
MARKER_COST = 0.001
"""Of all the cloth: about what the others lose by the time that one more hasty marker takes from them."""


class MaterialPlanner:
    """Face to face, it counts in pairs of plies, and the garments that a pair gives."""

    def __init__(
        self, nester: Nester, material: str, name: str, ordered: ByColour, limits: PlanLimits, rolls: RollsByColour
    ) -> None:
        """`name` is the material's for its user. With no `rolls`, there is cloth enough of its own width."""
        self.nester, self.material, self.name, self.ordered, self.limits = nester, material, name, ordered, limits
        self.articles, self.by_count = list(of_all_colours(ordered)), nester.options.iterations is not None
        self.rules = nester.project.cloth(material).rules
        self.plies_together = plies_together(self.rules.spread)
        if limits.max_plies < self.plies_together:
            raise Refusal("Cloth that lies face to face needs two plies. Raise ", Setting("max-plies"), ".")
        self._table = limits.max_length or self.rules.max_length
        self.repeat = self.rules.repeat_length
        self.stock = self._stock(rolls) if rolls else None
        widths = self.stock.widths if self.stock else [self.rules.width]
        self.singles = {article: self._single(article, widths[-1]) for article in self.articles}
        boxes = [each.piece.outline.bounds for single in self.singles.values() for each in single.material.pieces]
        solid = {width: [self._solid(article, width) for article in self.articles] for width in widths}
        self.lengths = Lengths(solid, max(right - left for left, _, right, _ in boxes), self._table or math.inf)
        self.markers: dict[MarkerKey, MarkerReport] = {}
        self.searched: dict[MarkerKey, float] = {}
        """The seconds of each one's last search."""
        self.spreading: Spreading = Counter()
        """The plan so far. It holds on, as markers only get shorter."""
        self._wanted: dict[MarkerKey, Wanted] = {}

    def _single(self, article: Article, width: float) -> Wanted:
        single = self.nester.wanted({article: 1}, self.material, max_length=self._table, width=width)
        refuse_contradictions(single.material, self.nester.project.unit)
        return single

    def _solid(self, article: Article, width: float) -> float | None:
        try:
            single = self._single(article, width)
        except TooWide:
            return None
        return single.area / single.material.bolt.width

    def _stock(self, rolls: RollsByColour) -> Stock:
        """It has a group from the narrowest roll that any garment fits on, and one from the narrowest that all do."""
        every = [roll for own in rolls.values() for roll in own]
        widths = sorted({roll.width for roll in every})
        fitting = {each: next((w for w in widths if self._solid(each, w)), widths[-1]) for each in self.articles}
        needed = [min(fitting.values()), max(fitting.values())]
        stock = [rolls[colour] for colour in self.ordered]
        return Stock(stock, width_groups(every, needed), self.repeat or 0.0)

    @property
    def area(self) -> float:
        return sum(count * self.singles[each].area for each, count in of_all_colours(self.ordered).items())

    @property
    def plies(self) -> Plies:
        return plan_of(self.spreading, len(self.ordered))

    @property
    def shortage(self) -> Spreading:
        """The plies that no roll has room for."""
        return short_of(self.spreading) if self.stock else Counter()

    def cloth_of(self, spreading: Spreading) -> float:
        return sum(plies * self.ply_cost(self.lengths.measured[each.marker]) for each, plies in spreading.items())

    def ply_cost(self, length: float) -> float:
        return self.plies_together * in_whole_repeats(length + 2 * self.limits.end_loss, self.repeat)

    def pieces(self, key: MarkerKey) -> int:
        return sum(count * len(self.singles[each].material.pieces) for each, count in self.garments(key).items())

    def garments(self, key: MarkerKey) -> Articles:
        return {article: count for article, count in zip(self.articles, key.ratio, strict=True) if count}

    def wanted(self, key: MarkerKey) -> Wanted:
        """With no limit on its length, so that one which is too long is measured all the same."""
        if key not in self._wanted:
            self._wanted[key] = self.nester.wanted(self.garments(key), self.material, max_length=None, width=key.width)
        return self._wanted[key]

    def choose(
        self, least: ByColour, most: ByColour, earlier: Iterable[tuple[Articles, Cloth]], budget: Budget
    ) -> ByColour:
        """Find its plies, and return what they cut."""
        max_plies = self.limits.max_plies // self.plies_together
        self.demand = Demand(self._counts(least), self._counts(most), max_plies, self.limits.lay_cost, 0.0, self.stock)
        self.seconds, ratios = budget.left, candidate_ratios(self.demand, self._max_garments())
        self._go_on_from(earlier)
        keys = [*self.markers, *(MarkerKey(ratio, width) for width in self.lengths.solid for ratio in ratios)]
        plan = self._chosen(list(filter(self.lengths.may_fit, dict.fromkeys(keys))), budget)
        cut = self.demand.cut(plan)
        self.demand = replace(self.demand, least=cut, most=cut, marker_cost=0.0)
        self.spreading = self._on_rolls(plan, budget)
        rows = zip(self.ordered, cut.tolist(), strict=True)
        return {colour: {each: n for each, n in zip(self.articles, row, strict=True) if n} for colour, row in rows}

    def choose_again(self, budget: Budget) -> None:
        """Among its markers as they now are, to cut the same garments."""
        if plan := self._solved(list(self.markers), self.plies, budget):
            costs = self._ply_costs(list(self.markers))
            spreading = roll_by_roll(plan, costs, self.stock)
            if self.shortage:
                self.spreading = self._on_rolls(plan, budget)
            elif not (self.stock and short_of(spreading)):
                self.spreading = spreading

    def _counts(self, garments: ByColour) -> np.ndarray:
        return np.array([[garments[colour].get(each, 0) for each in self.articles] for colour in self.ordered])

    def _max_garments(self) -> int:
        solid = min(length for lengths in self.lengths.solid.values() for length in lengths if length)
        pieces = max(len(each.material.pieces) for each in self.singles.values())
        by_table = min(self.lengths.limit / solid, MOST_GARMENTS, PIECES / pieces)
        allowed = self.limits.max_garments or (MOST_GARMENTS if self.lengths.limit < math.inf else USUAL_GARMENTS)
        self._most_garments = most = max(1, min(allowed * self.plies_together, math.floor(by_table + 1e-6)))
        if (lays := math.ceil(self.demand.least.sum() / (most * self.demand.max_plies))) > MOST_LAYS:
            binding = Setting("max-garments" if most == allowed * self.plies_together else "max-length")
            raise Refusal(
                f"The order needs at least {lays:,} lays of {self.name}, and a plan holds {MOST_LAYS:,}. Raise ",
                Setting("max-plies"), " or ", binding, ", or split the order.",
            )  # fmt: skip
        return most

    def _go_on_from(self, earlier: Iterable[tuple[Articles, Cloth]]) -> None:
        """Those that are still legal markers of this order's garments."""
        for garments, cloth in earlier:
            key = MarkerKey(tuple(garments.get(each, 0) for each in self.articles), cloth.rules.width)
            is_of_use = self.garments(key) == garments and sum(key.ratio) <= self._most_garments
            if is_of_use and key.width in self.lengths.solid and self.lengths.may_fit(key):
                self._take(key, self.nester.as_it_lay(self.wanted(key), cloth), 0.0)

    def _chosen(self, keys: Sequence[MarkerKey], budget: Budget) -> Plies:
        """A plan of measured markers. It goes on past the budget until it has one."""
        best = self._solved(list(self.markers), None, budget, may_be_short=False)
        untried = [key for key in keys if key not in self.markers]
        if len(keys) <= FEW_MARKERS and (
            self.by_count or TRIAL_SECONDS * sum(map(self.pieces, untried)) <= budget.left
        ):
            self._try(untried, budget)
        elif not self.by_count:
            self._weigh_markers(keys)
        seconds_a_piece, fruitless = 0.0, 0
        for rounds in itertools.count():
            if best and (rounds >= ROUNDS_BY_COUNT if self.by_count else budget.spent or fruitless == FRUITLESS_ROUNDS):
                break
            if (plan := self._solved(keys, best, budget)) is None:
                self._fit_single_garments(budget)
                plan = self._solved(keys, best, budget)
                assert plan is not None
            if not (untried := [key for key in plan if key not in self.markers]):
                return plan
            pieces = sum(map(self.pieces, untried))
            seconds_a_piece = seconds_a_piece or FIRST_TRIALS * self.seconds / pieces
            seconds = min(seconds_a_piece * pieces, self.nester.budget.left / 2)
            is_hasty = not self.by_count and seconds * self.nester.cores < self._fair_trial(untried)
            if best and not self.by_count and (seconds > budget.left or (is_hasty and self._is_on_hand(best))):
                break
            # With no limit to hold a marker against, a hasty trial would tell nothing that is of use.
            if is_hasty and self._is_unbounded:
                seconds = min(seconds, ROUGH_SECONDS * pieces / self.nester.cores)
            self._try(untried, Budget.of(seconds, budget.stop))
            fits = all(map(self.lengths.may_fit, plan))
            before, best = best, self._solved(list(self.markers), best or (plan if fits else None), budget)
            fruitless = fruitless + 1 if best and best == before else 0
            if is_hasty and fits and self._is_unbounded:
                return plan
            if is_hasty and fits and best and self._is_on_hand(best):
                break
        assert best is not None
        return best

    @property
    def _is_unbounded(self) -> bool:
        return self.stock is None and self._table is None

    def _is_on_hand(self, plan: Plies) -> bool:
        """Whether the rolls seem to hold it."""
        return self.demand.is_met_by(plan, self._ply_costs(list(plan)))

    def _fair_trial(self, keys: Iterable[MarkerKey]) -> float:
        """The seconds of one core."""
        return HASTY_TRIAL * sum(patience(self.pieces(key)) for key in keys)

    def _weigh_markers(self, keys: Sequence[MarkerKey]) -> None:
        """Where time is short, each one more takes some from the others."""
        fullest = max(keys, key=lambda key: sum(key.ratio))
        if self._fair_trial([fullest] * len(self.articles)) > FIRST_TRIALS * self.seconds * self.nester.cores:
            cloth = self.area / max(key.width for key in keys)
            self.demand = replace(self.demand, marker_cost=MARKER_COST * cloth)

    def _ply_costs(self, keys: Sequence[MarkerKey]) -> PlyCosts:
        return {key: self.ply_cost(length) for key, length in self.lengths.of(keys).items()}

    def _solved(
        self, keys: Sequence[MarkerKey], known: Plies | None, budget: Budget, may_be_short: bool = True
    ) -> Plies | None:
        """Within the rolls if it can be. Else with the narrowest taken never to run out, or with all taken so."""
        if not (costs := self._ply_costs(keys)):
            return None
        self._say("choosing ratios")
        ample = self.stock.widths if self.stock and may_be_short else ()
        for stock in (self.stock, *(replace(self.stock, ample_up_to=width) for width in ample if self.stock)):
            seconds = min(max(SOLVING * self.seconds, LEAST_SOLVING_SECONDS), budget.left + LEAST_SOLVING_SECONDS)
            solving = Budget.of_a_search(seconds, self.nester.options.iterations, budget.stop)
            if plan := cheapest_plan(replace(self.demand, stock=stock), costs, solving, known):
                return plan
        return None

    def _on_rolls(self, plan: Plies, budget: Budget) -> Spreading:
        """If the rolls are short of it, their ends may still hold single garments, and narrower ones its markers."""
        spreading = roll_by_roll(plan, self._ply_costs(list(plan)), self.stock)
        if self.stock is None or not short_of(spreading):
            return spreading
        of_the_short = [each.marker.ratio for each in short_of(spreading)]
        for ratios in ([], of_the_short, single_garments(len(self.articles))):
            keys = dict.fromkeys(MarkerKey(ratio, width) for ratio in ratios for width in self.stock.widths)
            self._try([key for key in keys if key not in self.markers and self.lengths.may_fit(key)], budget.share(0.3))
            solving = Budget.of_a_search(LAST_END_SECONDS, self.nester.options.iterations, None)
            costs = self._ply_costs(list(self.markers))
            narrower = on_narrower_rolls(spreading, costs, self.stock)
            found = to_the_last_end(self.demand, costs, self.stock, solving) or narrower
            spreading = min(found, narrower, spreading, key=partial(self._shortage_and_cost, self.stock))
            if not short_of(spreading):
                break
        return spreading

    def _shortage_and_cost(self, stock: Stock, spreading: Spreading) -> tuple[float, float]:
        plan = plan_of(spreading, len(self.ordered))
        costs = self._ply_costs(list(plan))
        short = (plies * shortage_weight(each.marker, costs, stock) for each, plies in short_of(spreading).items())
        return sum(short), self.demand.cost(plan, costs)

    def _try(self, keys: Sequence[MarkerKey], budget: Budget) -> None:
        numbers = itertools.count(1)

        def try_one(key: MarkerKey, share: Budget, threads: int) -> None:
            self._say(f"trying {listed(self.garments(key))} ({next(numbers)} of {len(keys)})")
            self._nest(key, min(share.left, LONGEST_TRIAL * patience(self.pieces(key))), threads)

        self.nester.side_by_side({key: self.pieces(key) for key in keys}, budget, try_one)

    def shorten(self, key: MarkerKey, seconds: float, threads: int, tries: int) -> None:
        self._say(f"shortening {listed(self.garments(key))}")
        self._nest(key, seconds, threads, tries)

    def _nest(self, key: MarkerKey, seconds: float, threads: int, tries: int = 0) -> None:
        self._take(key, self.nester.nest(self.wanted(key), seconds, threads, self.markers.get(key), tries), seconds)

    def _take(self, key: MarkerKey, found: MarkerReport | None, seconds: float) -> None:
        self.searched[key] = seconds
        if found and found.marker.length < self.lengths.measured.get(key, math.inf):
            self.markers[key], self.lengths.measured[key] = found, found.marker.length

    def _fit_single_garments(self, budget: Budget) -> None:
        """No plan is left only if one garment is longer than the table. It is refused if a longer search agrees."""
        widest = max(self.lengths.solid)
        singles = [MarkerKey(ratio, widest) for ratio in single_garments(len(self.articles))]
        singles = [key for key in singles if not self.lengths.may_fit(key)]

        def search(key: MarkerKey, share: Budget, threads: int) -> None:
            self._nest(key, min(share.left, patience(self.pieces(key))), threads, tries=1)

        self.nester.side_by_side(dict.fromkeys(singles, 1), Budget.of(self.seconds, budget.stop), search)
        key = max(singles, key=self.lengths.measured.__getitem__)
        if self.lengths.may_fit(key):
            return
        (article,) = self.garments(key)
        which = f' of "{article.name}"' if article.pattern_name else f' of size "{article.size}"' * bool(article.size)
        raise Refusal(
            f"One garment{which} takes ", Length(self.lengths.measured[key]), f" of {self.name}, and ",
            Setting("max-length"), " is ", Length(self.lengths.limit), ". Raise it, or use wider cloth.",
        )  # fmt: skip

    def _say(self, words: str) -> None:
        self.nester.listener.on_step(Message(f"{self.name}: {words}"))
