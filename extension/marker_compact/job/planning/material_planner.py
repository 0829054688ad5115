"""The lays of one material: estimate lengths, choose ratios, nest them for real, and choose again."""

import itertools
import math
from collections.abc import Iterator, Sequence

from marker_compact.job.planning.demand import Demand, Plies, Ratio, single_garments
from marker_compact.job.planning.lengths import Lengths
from marker_compact.job.planning.mip import cheapest_plan
from marker_compact.job.planning.nester import (
    Nester,
    patience,
)
from marker_compact.job.planning.plan import MOST_GARMENTS, PlanLimits
from marker_compact.job.planning.ratios import candidate_ratios
from marker_compact.job.solve import Solved
from marker_compact.model.cloth_tables import Articles, PlannedLay, in_whole_repeats, listed, plies_together
from marker_compact.model.limits import PIECES
from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.order.contradictions import refuse_contradictions
from marker_compact.order.lays import bare_lay, marked_lay
from marker_core.budget import Budget

USUAL_GARMENTS = 6
"""On one marker, where neither their number nor the table's length is given."""
MOST_LAYS = 2000
CHOOSING = 0.3
"""The share of the time in which ratios may be tried. The rest shortens the markers of those that were chosen."""
FEW_RATIOS, TRIAL_SECONDS = 35, 0.02
"""So few are all tried, and nothing is left to an estimate, if there is so long for each of their pieces."""
FIRST_TRIALS = 0.1
"""The share of the time for trying the ratios of the first plan.

Later ratios get as long for each piece. A hasty marker would say more of the search's luck than of the ratio.
"""
HASTY_TRIAL, LONGEST_TRIAL = 0.03, 0.25
"""As shares of a marker's patience. If the first trials are hasty, the time is better spent on the first plan."""
SOLVING, LEAST_SOLVING_SECONDS = 0.03, 0.3
"""The share of the time for one solution of the MIP."""
SOLVING_SECONDS_BY_COUNT = 30.0
ROUNDS_BY_COUNT = 3
"""Where the search stops by count, the MIP and the choosing do not stop by the clock either."""
WORTHWHILE_GAIN = 0.001
"""A marker that a whole round shortens by less than this share has stopped improving."""
FIRST_ROUND_SECONDS, LEAST_ROUND_SECONDS = 10.0, 0.5
"""A marker is searched for so long at first, and then for twice as long each time. A shorter round is all set-up."""
PIECE_SECONDS = 0.002
"""Kept back to draw each piece of a marker."""


class MaterialPlanner:
    """Plans one material. Face to face, it counts in pairs of plies, and the garments that a pair gives."""

    def __init__(
        self, nester: Nester, material: str, ordered: Articles, limits: PlanLimits, file_seconds: float
    ) -> None:
        self.nester, self.material, self.ordered, self.limits = nester, material, ordered, limits
        self.file_seconds, self.by_count = file_seconds, nester.options.iterations is not None
        self.rules = nester.project.cloth(material).rules
        self.plies_together = plies_together(self.rules.spread)
        if limits.max_plies < self.plies_together:
            raise Refusal("Cloth that lies face to face needs two plies. Raise ", Setting("max-plies"), ".")
        table = limits.max_length or self.rules.max_length
        singles = [nester.wanted({article: 1}, material, max_length=table) for article in ordered]
        for single in singles:
            refuse_contradictions(single.material, nester.project.unit)
        self.weight = math.sqrt(sum(count * each.area for count, each in zip(ordered.values(), singles, strict=True)))
        self.pieces_of_one = [len(each.material.pieces) for each in singles]
        boxes = [each.piece.outline.bounds for single in singles for each in single.material.pieces]
        longest = max(right - left for left, _, right, _ in boxes)
        self.repeat = singles[0].material.rules.repeat_length
        self.lengths = Lengths([each.area / each.material.bolt.width for each in singles], longest, table or math.inf)
        self.markers: dict[Ratio, Solved] = {}
        self.searched: dict[Ratio, float] = {}
        """The seconds of each one's last search."""
        self.plies: Plies = {}

    def plan(self, cut: Articles, budget: Budget) -> Articles:
        """Find its plies, and return what they cut. Of an article that is `cut` from another material, just as many."""
        least = tuple(cut.get(article, count) for article, count in self.ordered.items())
        most = tuple(cut.get(article, self.limits.most_of(count)) for article, count in self.ordered.items())
        self.demand = Demand(least, most, self.limits.max_plies // self.plies_together, self.limits.lay_cost)
        self.budget, self.seconds = budget, budget.left
        ratios = list(filter(self.lengths.may_fit, candidate_ratios(self.demand, self._max_garments())))
        self.plies = self._chosen(ratios, budget.share(CHOOSING))
        if not self.by_count:
            self.budget = budget.less(self.drawing_seconds(self.plies))
            self._shorten(self.plies)
        self.plies = self._solved(list(self.markers), self.plies) or self.plies
        return dict(zip(self.ordered, self.demand.cut(self.plies), strict=True))

    def drawing_seconds(self, plan: Plies) -> float:
        return sum(self.file_seconds + PIECE_SECONDS * self._pieces(ratio) for ratio in plan)

    def _pieces(self, ratio: Ratio) -> int:
        return sum(count * pieces for count, pieces in zip(ratio, self.pieces_of_one, strict=True))

    def _max_garments(self) -> int:
        by_table = min(self.lengths.limit / min(self.lengths.solid), MOST_GARMENTS, PIECES / max(self.pieces_of_one))
        allowed = self.limits.max_garments or (MOST_GARMENTS if self.lengths.limit < math.inf else USUAL_GARMENTS)
        most = max(1, min(allowed * self.plies_together, math.floor(by_table + 1e-6)))
        if (lays := math.ceil(sum(self.demand.least) / (most * self.demand.max_plies))) > MOST_LAYS:
            binding = Setting("max-garments" if most == allowed * self.plies_together else "max-length")
            raise Refusal(
                f"The order needs at least {lays:,} lays of {self.material}, and a plan holds {MOST_LAYS:,}. Raise ",
                Setting("max-plies"), " or ", binding, ", or split the order.",
            )  # fmt: skip
        return most

    def _chosen(self, ratios: Sequence[Ratio], budget: Budget) -> Plies:
        """A plan of measured markers. It goes on past the budget until it has one."""
        has_time_for_all = self.by_count or TRIAL_SECONDS * sum(map(self._pieces, ratios)) <= budget.left
        if len(ratios) <= FEW_RATIOS and has_time_for_all:
            self._try(ratios, budget)
        best: Plies | None = None
        seconds_a_piece = 0.0
        for rounds in itertools.count():
            if best and (rounds >= ROUNDS_BY_COUNT if self.by_count else budget.spent):
                break
            if (plan := self._solved(ratios, best)) is None:
                self._fit_single_garments()
                plan = self._solved(ratios, best)
                assert plan is not None
            if not (untried := [ratio for ratio in plan if ratio not in self.markers]):
                return plan
            pieces = sum(map(self._pieces, untried))
            seconds_a_piece = seconds_a_piece or FIRST_TRIALS * self.seconds / pieces
            if best and not self.by_count and seconds_a_piece * pieces > budget.left:
                break
            self._try(untried, Budget.of(min(seconds_a_piece * pieces, self.budget.left / 2), budget.stop))
            best = self._solved(list(self.markers), plan if all(map(self.lengths.may_fit, plan)) else best)
            were_hasty = all(self.searched[each] < HASTY_TRIAL * patience(self._pieces(each)) for each in untried)
            if best and were_hasty and not self.by_count and all(map(self.lengths.may_fit, untried)):
                break
        assert best is not None
        return best

    def _solved(self, ratios: Sequence[Ratio], known: Plies | None) -> Plies | None:
        lengths = self.lengths.of(ratios)
        if not lengths:
            return None
        ply_costs = {
            ratio: self.plies_together * in_whole_repeats(length + 2 * self.limits.end_loss, self.repeat)
            for ratio, length in lengths.items()
        }
        seconds = min(max(SOLVING * self.seconds, LEAST_SOLVING_SECONDS), self.budget.left + LEAST_SOLVING_SECONDS)
        self._say("choosing ratios")
        budget = Budget.of(SOLVING_SECONDS_BY_COUNT if self.by_count else seconds, self.budget.stop)
        return cheapest_plan(self.demand, ply_costs, budget, known)

    def _try(self, ratios: Sequence[Ratio], budget: Budget) -> None:
        numbers = itertools.count(1)

        def try_one(ratio: Ratio, share: Budget, threads: int) -> None:
            self._say(f"trying {listed(self.garments(ratio))} ({next(numbers)} of {len(ratios)})")
            self._nest(ratio, min(share.left, LONGEST_TRIAL * patience(self._pieces(ratio))), threads)

        self.nester.side_by_side({ratio: self._pieces(ratio) for ratio in ratios}, budget, try_one)

    def _shorten(self, plan: Plies) -> None:
        """In rounds, while any marker improves. Those that take the most cloth get the most time."""
        improving = {ratio: math.sqrt(plies) * self.lengths.measured[ratio] for ratio, plies in plan.items()}
        tries = 0

        def shorten_one(ratio: Ratio, share: Budget, threads: int) -> None:
            self._say(f"shortening {listed(self.garments(ratio))}")
            before, left = self.lengths.measured[ratio], share.left
            whole_round = min(max(2 * self.searched[ratio], FIRST_ROUND_SECONDS), patience(self._pieces(ratio)))
            # One long search gains more than two short ones, so the last takes all that is left.
            seconds = whole_round if left >= 2 * whole_round else left
            self._nest(ratio, seconds, threads, tries)
            has_gained = self.lengths.measured[ratio] < (1 - WORTHWHILE_GAIN) * before
            is_shortest = left - share.left < seconds / 2  # The engine stops at once when it knows that.
            if is_shortest or (seconds >= whole_round and not has_gained):
                del improving[ratio]

        while improving and self.budget.left >= LEAST_ROUND_SECONDS:
            tries += 1
            self.nester.side_by_side(dict(improving), self.budget, shorten_one)

    def _nest(self, ratio: Ratio, seconds: float, threads: int, tries: int = 0) -> None:
        """With no limit on its length, so that one which is too long is measured all the same."""
        wanted = self.nester.wanted(self.garments(ratio), self.material, max_length=None)
        self.searched[ratio] = seconds
        start = self.markers[ratio].markers[0] if ratio in self.markers else None
        solved = self.nester.nest(wanted, seconds, threads, start, tries)
        if start is None or solved.markers[0].length < start.length:
            self.markers[ratio], self.lengths.measured[ratio] = solved, solved.markers[0].length

    def _fit_single_garments(self) -> None:
        """No plan is left only if one garment is longer than the table. It is refused if a longer search agrees."""
        singles = [ratio for ratio in single_garments(len(self.ordered)) if not self.lengths.may_fit(ratio)]

        def search(ratio: Ratio, share: Budget, threads: int) -> None:
            self._nest(ratio, min(share.left, patience(self._pieces(ratio))), threads, tries=1)

        self.nester.side_by_side(dict.fromkeys(singles, 1), self.budget.share(CHOOSING), search)
        ratio = max(singles, key=self.lengths.measured.__getitem__)
        if self.lengths.may_fit(ratio):
            return
        (article,) = self.garments(ratio)
        which = f' of "{article.name}"' if article.pattern_name else f' of size "{article.size}"' * bool(article.size)
        raise Refusal(
            f"One garment{which} takes ", Length(self.lengths.measured[ratio]), f" of {self.material}, and ",
            Setting("max-length"), " is ", Length(self.lengths.limit), ". Raise it, or use wider cloth.",
        )  # fmt: skip

    def garments(self, ratio: Ratio) -> Articles:
        return {article: count for article, count in zip(self.ordered, ratio, strict=True) if count}

    def lays(self, ratio: Ratio, file: str) -> Iterator[PlannedLay]:
        """A ratio's plies in as few lays as hold them, all of about one height."""
        plies, together, rules = self.plies[ratio], self.plies_together, self.rules
        count, laid = self.demand.lays(plies), self.markers[ratio].markers[0]
        layout = (marked_lay if rules.refolded else bare_lay)(laid.order, laid.marker)  # Only then is it drawn in full.
        of_a_ply = {each: n / together if n % together else n // together for each, n in self.garments(ratio).items()}
        for index in range(count):
            height = together * (plies // count + (index < plies % count))
            yield PlannedLay(
                self.material, height, of_a_ply, layout, rules.width, rules.spread, self.limits.end_loss, file
            )

    def _say(self, words: str) -> None:
        self.nester.listener.on_step(Message(f"{self.material}: {words}"))
