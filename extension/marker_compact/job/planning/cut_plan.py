"""From an order to its lays: estimate lengths, choose ratios, nest them for real, and choose again."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from marker_compact.job.opening import in_unit
from marker_compact.job.planning.demand import Demand, Plies, Ratio, single_garments
from marker_compact.job.planning.lengths import Lengths
from marker_compact.job.planning.mip import cheapest_plan
from marker_compact.job.planning.nester import (
    Basis,
    Listener,
    Nester,
    Wanted,
    article_of,
    open_questions,
    patterns_to_order,
)
from marker_compact.job.planning.plan import MOST_GARMENTS, CutPlan, PlanLimits
from marker_compact.job.planning.quantities import Size, parse_quantities, read_quantities
from marker_compact.job.planning.ratios import candidate_ratios
from marker_compact.job.solve import Solved
from marker_compact.model.cloth_tables import Article, Articles, PlannedLay, listed, plies_together
from marker_compact.model.message import Length, Message, Refusal, Setting, message_of
from marker_compact.model.project import Project
from marker_compact.model.question import slug
from marker_compact.order.contradictions import refuse_contradictions
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options
from marker_core import MarkerError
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
LONGEST_TRIAL = 0.25
"""As a share of a marker's patience."""
SOLVING, LEAST_SOLVING_SECONDS = 0.03, 0.3
"""The share of the time for one solution of the MIP."""
SOLVING_SECONDS_BY_COUNT = 30.0
ROUNDS_BY_COUNT = 3
"""Where the search stops by count, the MIP and the choosing do not stop by the clock either."""
WORTHWHILE_GAIN = 0.001
"""A marker that a patient search shortens by less than this share has stopped improving."""
LEAST_ROUND_SECONDS = 0.5
"""A shorter round of searches is spent in setting them up."""
PAPERS_SECONDS, PIECE_SECONDS, DRAWING_TO_READING = 0.4, 0.004, 0.1
"""Kept back to write the ticket; to draw each piece; and to draw each marker, as a share of the reading's time."""


def plan_cutting(
    project: Project,
    orders: Mapping[str, str | bytes],
    options: Options,
    limits: PlanLimits,
    listener: Listener | None = None,
    reading: float = 0.0,
) -> CutPlan:
    """The cheapest plan that is found in `options.time`, which includes `reading` seconds and the drawing of its files.

    `orders` has, by each pattern's id, text like `S=40,M=90` or a CSV file's bytes. An empty text cuts none of it.
    """
    with in_unit(project.unit):
        nester = Nester(project, options, listener or Listener(), reading)
        ordered, warnings = _ordered(project, orders)
        planners = _planners(nester, ordered, limits, DRAWING_TO_READING * reading)
        budget = nester.start_clock().less(PAPERS_SECONDS)
        cut: dict[Article, int] = {}
        for index, planner in enumerate(planners):
            share = planner.weight / sum(each.weight for each in planners[index:])
            cut |= planner.plan(cut, budget.share(share))
            budget = budget.less(planner.drawing_seconds(planner.plies))
    lays: list[PlannedLay] = []
    markers: dict[str, Solved] = {}
    for planner in planners:
        for ratio in sorted(planner.plies, key=lambda ratio: -planner.plies[ratio] * sum(ratio)):
            file = _file_name(planner.material, planner.garments(ratio), taken=list(markers))
            markers[file] = planner.markers[ratio]
            lays += planner.lays(ratio, file)
    for article in (each for each in ordered if each not in cut):
        warnings.append(f'"{article.name}" has no piece of {options.material or "any material"}, and is left out.')
    made_for = [each.order for each in markers.values()]
    return CutPlan(
        tuple(lays),
        {file: replace(each.project, of_plan=True) for file, each in markers.items()},
        {article: count for article, count in ordered.items() if article in cut},
        {article: cut[article] for article in ordered if article in cut},
        Basis.of(project),
        limits,
        project.unit,
        (*warnings, *nester.warnings(made_for)),
        open_questions(made_for),
        nester.seconds,
        nester.listener.stop.is_set(),
    )


def _ordered(project: Project, orders: Mapping[str, str | bytes]) -> tuple[Articles, list[str]]:
    """The garments, and the warnings about them."""
    ordered: dict[Article, int] = {}
    warnings = []
    for pattern in patterns_to_order(project):
        sizes: Sequence[Size] = pattern.offered_sizes or [None]
        name, order = article_of(project, pattern, None).pattern_name, orders.get(pattern.id)
        if order is None and name and pattern.copies:
            some = Setting("order", f"{name}:{sizes[0]}=10" if sizes[0] else f"{name}:10")
            raise Refusal(
                f'The order does not say how many of "{name}" are cut. Give its garments, as in ', some,
                ", or leave it out with ", Setting("order", f"{name}:{NONE}"), ".",
            )  # fmt: skip
        if order is None or (isinstance(order, str) and order.strip().lower() in ("", "0", NONE)):
            warnings.append(f'No garment of "{name}" is ordered, so none is cut.')
            continue
        of_which = f"{name}: " if name else ""
        try:
            found = read_quantities(order, sizes) if isinstance(order, bytes) else parse_quantities(order, sizes)
        except MarkerError as error:
            raise Refusal(of_which, message_of(error)) from None
        ordered |= {article_of(project, pattern, size): count for size, count in found.garments.items()}
        warnings += [of_which + warning for warning in found.warnings]
    if not ordered:
        raise MarkerError("The order asks for no garment. Give the number of garments to cut.")
    return ordered, warnings


def _planners(nester: Nester, ordered: Articles, limits: PlanLimits, file_seconds: float) -> list["_MaterialPlanner"]:
    """First the material of which most is cut. It decides what is cut beyond the order, and the others match it."""
    *of_each, _ = nester.settle([*({article: 1} for article in ordered), dict.fromkeys(ordered, 1)])
    by_material: dict[str, dict[Article, int]] = {}
    for article, materials in zip(ordered, of_each, strict=True):
        for material in materials:
            by_material.setdefault(material, {})[article] = ordered[article]
    planners = [_MaterialPlanner(nester, name, own, limits, file_seconds) for name, own in by_material.items()]
    return sorted(planners, key=lambda each: -each.weight)


def _file_name(material: str, garments: Articles, taken: Sequence[str]) -> str:
    """It says what the marker holds, so that a file of an earlier plan in the same folder misleads nobody."""
    words = [slug(material) or "material", *(f"{slug(each.name).upper()}x{count}" for each, count in garments.items())]
    stem = re.sub("-+", "-", "-".join(words))[:100]
    names = (f"{stem}{'_' * tries}.svg" for tries in range(len(taken) + 1))
    return next(name for name in names if name not in taken)


class _MaterialPlanner:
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
        self.lengths = Lengths([each.area / each.material.bolt.width for each in singles], longest, table or math.inf)
        self.markers: dict[Ratio, Solved] = {}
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
        by_table = min(self.lengths.limit / min(self.lengths.solid), MOST_GARMENTS)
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
                raise self._too_long()
            if not (untried := [ratio for ratio in plan if ratio not in self.markers]):
                return plan
            pieces = sum(map(self._pieces, untried))
            seconds_a_piece = seconds_a_piece or FIRST_TRIALS * self.seconds / pieces
            if best and not self.by_count and seconds_a_piece * pieces > budget.left:
                break
            self._try(untried, Budget.of(min(seconds_a_piece * pieces, self.budget.left / 2), budget.stop))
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
        seconds = min(max(SOLVING * self.seconds, LEAST_SOLVING_SECONDS), self.budget.left + LEAST_SOLVING_SECONDS)
        self._say("choosing ratios")
        budget = Budget.of(SOLVING_SECONDS_BY_COUNT if self.by_count else seconds, self.budget.stop)
        return cheapest_plan(self.demand, ply_costs, budget, known)

    def _try(self, ratios: Sequence[Ratio], budget: Budget) -> None:
        numbers = itertools.count(1)

        def try_one(ratio: Ratio, share: Budget, threads: int) -> None:
            self._say(f"trying {listed(self.garments(ratio))} ({next(numbers)} of {len(ratios)})")
            wanted = self._wanted(ratio)
            self._nest(ratio, wanted, min(share.left, LONGEST_TRIAL * wanted.patience), threads)

        self.nester.side_by_side({ratio: self._pieces(ratio) for ratio in ratios}, budget, try_one)

    def _shorten(self, plan: Plies) -> None:
        """In rounds, while any marker improves. Those that take the most cloth get the most time."""
        improving = {ratio: math.sqrt(plies) * self.lengths.measured[ratio] for ratio, plies in plan.items()}
        tries = 0

        def shorten_one(ratio: Ratio, share: Budget, threads: int) -> None:
            self._say(f"shortening {listed(self.garments(ratio))}")
            wanted, before = self._wanted(ratio), self.lengths.measured[ratio]
            is_patient = share.left >= wanted.patience
            self._nest(ratio, wanted, min(share.left, wanted.patience), threads, tries)
            if is_patient and self.lengths.measured[ratio] > (1 - WORTHWHILE_GAIN) * before:
                del improving[ratio]

        while improving and self.budget.left >= LEAST_ROUND_SECONDS:
            tries += 1
            self.nester.side_by_side(dict(improving), self.budget, shorten_one)

    def _wanted(self, ratio: Ratio) -> Wanted:
        """With no limit on its length, so that one which is too long is measured all the same."""
        return self.nester.wanted(self.garments(ratio), self.material, max_length=None)

    def _nest(self, ratio: Ratio, wanted: Wanted, seconds: float, threads: int, tries: int = 0) -> None:
        start = self.markers[ratio].markers[0].marker if ratio in self.markers else None
        solved = self.nester.nest(wanted, seconds, threads, start, tries)
        if start is None or solved.markers[0].length < start.length:
            self.markers[ratio], self.lengths.measured[ratio] = solved, solved.markers[0].length

    def _too_long(self) -> MarkerError:
        """No plan is left only if one garment is longer than the table."""
        singles = [ratio for ratio in single_garments(len(self.ordered)) if not self.lengths.may_fit(ratio)]
        self._try(singles, self.budget.share(FIRST_TRIALS))
        ratio = max(singles, key=self.lengths.measured.__getitem__)
        (article,) = self.garments(ratio)
        which = f' of "{article.name}"' if article.pattern_name else f' of size "{article.size}"' * bool(article.size)
        return Refusal(
            f"One garment{which} takes ", Length(self.lengths.measured[ratio]), f" of {self.material}, and ",
            Setting("max-length"), " is ", Length(self.lengths.limit), ". Raise it, or use wider cloth.",
        )  # fmt: skip

    def garments(self, ratio: Ratio) -> Articles:
        return {article: count for article, count in zip(self.ordered, ratio, strict=True) if count}

    def lays(self, ratio: Ratio, file: str) -> Iterator[PlannedLay]:
        """A ratio's plies in as few lays as hold them, all of about one height."""
        plies, together, rules = self.plies[ratio], self.plies_together, self.rules
        count, marker = self.demand.lays(plies), self.markers[ratio].markers[0].marker
        of_a_ply = {each: n / together if n % together else n // together for each, n in self.garments(ratio).items()}
        for index in range(count):
            height = together * (plies // count + (index < plies % count))
            yield PlannedLay(
                self.material, height, of_a_ply, marker, rules.width, rules.spread, self.limits.end_loss, file
            )

    def _say(self, words: str) -> None:
        self.nester.listener.on_step(Message(f"{self.material}: {words}"))
