"""From the order of each pattern, and the rolls at hand, to the lays of each material."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from marker_compact.job.opening import in_unit
from marker_compact.job.planning.lays import lays_and_markers, refuse_shortage
from marker_compact.job.planning.material_markers import MaterialMarkers
from marker_compact.job.planning.material_planner import MaterialPlanner
from marker_compact.job.planning.nester import Basis, Listener, Nester, article_of, open_questions, patterns_to_order
from marker_compact.job.planning.ordered import TypedOrder, garments_ordered
from marker_compact.job.planning.plan import CutPlan, PlanLimits
from marker_compact.job.planning.shortening import shorten
from marker_compact.job.planning.supply import RollsByColour, rolls_by_colour, rolls_by_material
from marker_compact.job.planning.tables.rolls import RollList
from marker_compact.job.planning.typed import for_each_material
from marker_compact.model.cloth import Cloth
from marker_compact.model.cloth_tables import Article, Articles
from marker_compact.model.file_words import material_names
from marker_compact.model.message import Length, Message, Setting, Text
from marker_compact.model.planned import NO_COLOUR, ByColour, Rates, of_all_colours
from marker_compact.model.project import Project
from marker_compact.order.garments import garment_counts
from marker_compact.settings.options import Options
from marker_core.budget import Budget
from marker_core.errors import name_list

CHOOSING = 0.3
"""The share of the time in which markers may be tried. The rest shortens those that were chosen."""
HOPELESS = 0.1
"""No search saves this share of the cloth, so an order that is short of as much is refused at once."""
PAPERS_SECONDS, PIECE_SECONDS, BUNDLE_SECONDS = 0.3, 0.004, 0.001
"""Kept back for the papers, for each piece of a marker in its file and on the ticket, and for each bundle's ticket."""
DRAWING_TO_READING = 0.1
"""Each marker's file holds the pattern, so drawing it takes about this share of the time that reading that did."""
KEEPING_SECONDS, KEEPING_SHARE = 30.0, 0.05
"""The plan so far is kept this often at most, and in no more than this share of the time."""


@dataclass(frozen=True)
class CuttingRoom:
    """What a plan is made with, beyond its order and its limits."""

    rolls: RollList | None = None
    rates: Rates = field(default_factory=Rates)
    """Its prices are as they were typed."""
    cluster: str | None = None
    """The address of a Dask scheduler."""
    earlier: Callable[[], Iterable[Project]] = tuple
    """It gives the markers of a plan before, to go on from."""
    keep: Callable[[CutPlan], object] | None = None
    """It is given the plan so far now and then, from any thread, so that a long one outlasts a crash."""


def plan_cutting(
    project: Project,
    orders: Mapping[str, TypedOrder],
    options: Options,
    limits: PlanLimits,
    listener: Listener | None = None,
    reading: float = 0.0,
    room: CuttingRoom | None = None,
) -> CutPlan:
    """The cheapest plan that is found in `options.time`, which includes `reading` seconds and the drawing of its files.

    `orders` are by the patterns' ids.
    """
    with in_unit(project.unit):
        nester = Nester(project, options, listener or Listener(), reading)
        return _Planning(project, nester, orders, limits, room or CuttingRoom()).made(DRAWING_TO_READING * reading)


def _drawing_seconds(planner: MaterialPlanner, file_seconds: float) -> float:
    markers = sum(file_seconds + PIECE_SECONDS * planner.markers.pieces(key) for key in planner.plies)
    runs = ((source.marker, planner.demand.lays(plies)) for source, plies in planner.spreading.items())
    return markers + BUNDLE_SECONDS * sum(sum(key.ratio) * lays for key, lays in runs)


class _Planning:
    def __init__(
        self, project: Project, nester: Nester, orders: Mapping[str, TypedOrder], limits: PlanLimits, room: CuttingRoom
    ) -> None:
        self.project, self.nester, self.limits, self.room = project, nester, limits, room
        self.names = material_names(nester.project)
        self.warnings: list[Text] = []
        self.ordered, self.accounts = garments_ordered(project, orders, self.warnings)
        self.rates = replace(room.rates, prices=for_each_material(room.rates.prices, nester.project))
        self.earlier = list(room.earlier())
        self.planners = list(self._planners())
        self.cut: dict[str, dict[Article, int]] = {colour: {} for colour in self.ordered}
        self._keeping, self._next_keeping = threading.Lock(), 0.0

    def made(self, file_seconds: float) -> CutPlan:
        with self.nester.at_work(self.room.cluster) as budget:
            self._choose(budget.share(CHOOSING))
            budget = budget.less(PAPERS_SECONDS + sum(_drawing_seconds(each, file_seconds) for each in self.planners))
            is_hopeless = any(x.cloth_of(x.shortage) > HOPELESS * x.cloth_of(x.spreading) for x in self.planners)
            if self.nester.options.iterations is None and not is_hopeless:
                self._keep_so_far()
                shorten(self.planners, self.nester, budget, self._keep_so_far)
                for planner in self.planners:
                    planner.choose_again(budget)
        refuse_shortage(self.planners, self.project.unit)
        return self._so_far()

    def _planners(self) -> Iterator[MaterialPlanner]:
        """First that of the material of which most is cut."""
        nester, in_all = self.nester, of_all_colours(self.ordered)
        *of_each, _ = nester.settle([*({article: 1} for article in in_all), dict.fromkeys(in_all, 1)])
        areas = dict(zip(in_all, of_each, strict=True))
        amounts = Counter[str]()
        for article, count in in_all.items():
            amounts.update({material: round(count * area) for material, area in areas[article].items()})
        materials = [material for material, _ in amounts.most_common()]
        listed = self.room.rolls.rolls if self.room.rolls else ()
        rolls = rolls_by_material(listed, self.names, materials, self.warnings) if listed else {}
        main = nester.project.cloths[0].material if nester.options.material else materials[0]
        for material in materials:
            ordered = {
                colour: {article: count for article, count in garments.items() if material in areas[article]}
                for colour, garments in self.ordered.items()
            }
            ordered, name = {colour: own for colour, own in ordered.items() if own}, self.names[material]
            own: RollsByColour = {}
            if material in rolls:
                own = rolls_by_colour(rolls[material], list(ordered), name, material == main, self.warnings)
                ordered = {NO_COLOUR: of_all_colours(ordered)} if NO_COLOUR in own else ordered
            elif rolls:
                self._without_rolls(material, min(roll.width for each in rolls.values() for roll in each))
            at_hand = [roll for of_colour in own.values() for roll in of_colour]
            markers = MaterialMarkers(nester, material, list(of_all_colours(ordered)), self.limits, at_hand)
            markers.go_on_from(self._earlier(material))
            yield MaterialPlanner(markers, ordered, own)

    def _without_rolls(self, material: str, narrowest: float) -> None:
        said = f"The list has no roll of {self.names[material]}, so it is planned as if there were enough"
        if width := self.nester.project.cloth(material).rules.width:
            self.warnings.append(Message(f"{said}, at ", Length(width), "."))
            return
        self.nester.set_width(material, narrowest)
        way_out = Setting("width", f"{material}=90cm")
        self.warnings.append(
            Message(f"{said}, at the narrowest roll's ", Length(narrowest), ". Give its own with ", way_out, ".")
        )

    def _choose(self, budget: Budget) -> None:
        """The first material of a garment decides what is cut beyond the order, and the others match it."""
        weights = [math.sqrt(planner.area) for planner in self.planners]
        seconds = budget.left
        for planner, weight in zip(self.planners, weights, strict=True):
            is_shared = not planner.ordered.keys() <= self.cut.keys()
            least, most = self._bounds(planner.markers.articles, may_overcut=not is_shared)
            if is_shared:
                least = most = {NO_COLOUR: of_all_colours(least)}
            share = Budget.of(seconds * weight / sum(weights), budget.stop)
            cut = planner.choose(least, most, share)
            for colour, garments in self.ordered.items():
                own = {each: garments[each] for each in planner.markers.articles if each in garments}
                self.cut[colour] = (own if is_shared else dict(cut.get(colour, {}))) | self.cut[colour]

    def _bounds(self, articles: Sequence[Article], may_overcut: bool) -> tuple[ByColour, ByColour]:
        least, most = {}, {}
        for colour, garments in self.ordered.items():
            own = {each: garments[each] for each in articles if each in garments}
            least[colour] = {each: self.cut[colour].get(each, count) for each, count in own.items()}
            allowed = {each: self.limits.most_of(count) if may_overcut else count for each, count in own.items()}
            most[colour] = {each: self.cut[colour].get(each, count) for each, count in allowed.items()}
        return least, most

    def _earlier(self, material: str) -> Iterator[tuple[Articles, Cloth]]:
        known = {pattern.id: pattern for pattern in patterns_to_order(self.project)}
        for marker in self.earlier:
            if not (marker.has_cloth(material) and marker.cloth(material).placements):
                continue
            garments = {}
            for pattern in (pattern for pattern in marker.patterns if pattern.id in known):
                for size, count in garment_counts(marker, pattern).items():
                    garments[article_of(self.project, known[pattern.id], size)] = count
            if garments:
                yield garments, marker.cloth(material)

    def _keep_so_far(self) -> None:
        is_worth_it = self.nester.budget.left > KEEPING_SECONDS and not any(each.shortage for each in self.planners)
        if not (self.room.keep and is_worth_it and self._keeping.acquire(blocking=False)):
            return
        try:
            if (started := time.monotonic()) >= self._next_keeping:
                self.room.keep(self._so_far())
                self._next_keeping = started + max(KEEPING_SECONDS, (time.monotonic() - started) / KEEPING_SHARE)
        finally:
            self._keeping.release()

    def _so_far(self) -> CutPlan:
        lays, markers = lays_and_markers(self.planners)
        cut = of_all_colours(self.cut)
        ordered = {colour: {x: n for x, n in own.items() if x in cut} for colour, own in self.ordered.items()}
        made_for = [planner.markers.wanted(key).order for planner in self.planners for key in planner.plies]
        return CutPlan(
            tuple(lays),
            ordered,
            {colour: {each: self.cut[colour][each] for each in own} for colour, own in ordered.items()},
            self.room.rolls.rolls if self.room.rolls else (),
            self.rates,
            markers,
            Basis.of(self.project),
            self.limits,
            self.project.unit,
            (*self.accounts, *([f"The rolls: {self.room.rolls.account}"] if self.room.rolls else [])),
            (*self.warnings, *self._omissions(cut), *self.nester.warnings(made_for)),
            open_questions(made_for),
            self.nester.seconds,
            self.nester.listener.stop.is_set(),
        )

    def _omissions(self, cut: Articles) -> Iterator[str]:
        for article in (each for each in of_all_colours(self.ordered) if each not in cut):
            yield f'"{article.name}" has no piece of {self.nester.options.material or "any material"}, and is left out.'
        unpriced = [each.markers.name for each in self.planners if each.markers.material not in self.rates.prices]
        if self.rates.prices and unpriced:
            yield f"The cost of a garment leaves out {name_list(unpriced)}, for which no price is given."
