"""The table for the back of the envelope: the cloth to buy for each size, material and width, from real markers."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from marker_compact.job.opening import in_unit
from marker_compact.job.planning.nester import (
    Basis,
    Listener,
    Nester,
    Wanted,
    article_of,
    open_questions,
    patience,
    patterns_to_order,
    starting_from,
)
from marker_compact.job.planning.quantities import Size, size_named
from marker_compact.job.planning.typed import for_each_material
from marker_compact.job.report import question_json
from marker_compact.model.cloth_tables import Article, Articles, GarmentCost, YardageRow, plies_together, size_name
from marker_compact.model.message import Length, Message, Refusal, Setting, Text, Wording, message_of
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import same_name
from marker_compact.order.contradictions import refuse_contradictions
from marker_compact.order.faults import faults_of
from marker_compact.order.garments import garment_counts
from marker_compact.order.lays import marked_lay
from marker_compact.settings.options import Options
from marker_core import MarkerError
from marker_core.budget import Budget
from marker_core.errors import name_list

MOST_WIDTHS = 12
ONE_WAY = (0.0,)
MOST_PATIENCE = 2.0
"""A cell is searched once only, so it gets this many times the patience that one search of a plan does."""
WRITING_SECONDS = 0.4
"""Kept back to print the table, most of it to load the PDF library."""
DRAWING_SECONDS = 0.005
"""Kept back for each piece of each layout that is drawn."""


@dataclass(frozen=True)
class Shop:
    """The cloth that is on offer, by material. What stands under `EVERY_MATERIAL` holds for those not named."""

    widths: Mapping[str, Sequence[float]]
    prices: Mapping[str, float] = field(default_factory=dict)
    """Of a metre."""


@dataclass(frozen=True)
class Yardage:
    rows: tuple[YardageRow, ...]
    costs: tuple[GarmentCost, ...]
    basis: Basis
    unit: str
    warnings: tuple[Text, ...] = ()
    questions: tuple[Question, ...] = ()
    seconds: float = 0.0
    stopped: bool = False

    def is_for(self, project: Project) -> bool:
        """Whether it is still up to date."""
        return self.basis == Basis.of(project)

    def as_json(self, wording: Wording, layouts: Iterable[Path] = ()) -> dict[str, Any]:
        """`layouts` are the files of the diagrams, in the order of the rows that have a marker."""
        files = map(str, layouts)
        return {
            "mode": "yardage",
            "seconds": round(self.seconds, 2),
            "warnings": [wording(text) for text in self.warnings],
            "questions": [question_json(question, wording) for question in self.questions],
            "stopped": self.stopped,
            "rows": [self._row_json(row, wording, next(files, None) if row.layout else None) for row in self.rows],
            "costs": [
                {"size": each.size, "width_mm": each.width, "one_way": each.one_way, "cost": round(each.cost, 2)}
                for each in self.costs
            ],
        }

    def _row_json(self, row: YardageRow, wording: Wording, layout: str | None) -> dict[str, Any]:
        cost = row.cost(self.unit)
        return {
            "size": row.size,
            "garments": {article.name: count for article, count in row.garments.items()},
            "material": row.material,
            "width_mm": round(row.width, 4),
            "one_way": row.one_way,
            "length_mm": None if row.length is None else round(row.length, 3),
            "buy_mm": row.to_buy(self.unit),
            "cost": None if cost is None else round(cost, 2),
            "problem": wording(row.problem) or None,
            "layout": layout,
        }


@dataclass
class _Cell:
    row: YardageRow
    wanted: Wanted | None = None
    report: MarkerReport | None = None

    @property
    def weight(self) -> float:
        """More cloth and more pieces are worth more time."""
        return len(self.wanted.material.pieces) * math.sqrt(self.wanted.area) if self.wanted else 0.0


def yardage_table(
    project: Project,
    options: Options,
    shop: Shop,
    listener: Listener | None = None,
    reading: float = 0.0,
    layouts: bool = False,
    cluster: str | None = None,
) -> Yardage:
    """For the sizes of the options, or else all.

    `options.time` is for the whole table: the `reading` seconds too, and the drawing of its `layouts`.
    """
    with in_unit(project.unit):
        nester = Nester(project, options, listener or Listener(), reading)
        shop = Shop(for_each_material(shop.widths, nester.project), for_each_material(shop.prices, nester.project))
        garments = _garments_of_rows(project, options)
        series = []
        for size, areas in zip(garments, nester.settle(list(garments.values())), strict=True):
            series += [_cells(nester, size, garments[size], material, shop) for material in areas]
        pieces = sum(len(cell.wanted.material.pieces) for cells in series for cell in cells if cell.wanted)
        with nester.at_work(cluster) as budget:
            _fill(series, nester, budget.less(WRITING_SECONDS + layouts * pieces * DRAWING_SECONDS))
        rows = [cell.row for cells in series for cell in cells]
        if all(row.length is None for row in rows):
            raise Refusal(rows[-1].problem)
    materials = list(dict.fromkeys(row.material for row in rows))
    rows.sort(key=lambda row: materials.index(row.material))
    costs, unpriced = _garment_costs(rows, project.unit)
    orders = [cell.wanted.order for cells in series for cell in cells if cell.wanted]
    warnings = [*nester.warnings(orders), *unpriced]
    for row in (row for row in rows if row.problem):
        warnings.append(Message(f"{size_name(row.size)} on ", Length(row.width), ": ", row.problem))
    for pattern in (each for each in patterns_to_order(project) if not each.copies):
        warnings.append(f'No garment of "{pattern.name}" is ordered, so the table has none.')
    return Yardage(
        tuple(rows),
        tuple(costs),
        Basis.of(project),
        project.unit,
        tuple(dict.fromkeys(warnings)),
        open_questions(orders),
        nester.seconds,
        nester.listener.stop.is_set(),
    )


def _garments_of_rows(project: Project, options: Options) -> dict[Size, Articles]:
    """A pattern alone has one garment in each row. Several have what their order says.

    Those that follow the first pattern's order take the row's size. Any other is whole in every row.
    """
    is_alone = len(patterns_to_order(project)) == 1
    patterns = [each for each in patterns_to_order(project) if each.copies]
    following = [each for each in patterns if each is patterns[0] or not each.own_order]
    sizes: list[Size] = [*dict.fromkeys(size for each in following for size in each.offered_sizes)] or [None]
    asked = {size_named(name, sizes): number for name, number in options.sizes.items()}
    rows: dict[Size, Articles] = {}
    for size in (size for size in sizes if size in asked or not asked):
        garments: Counter[Article] = Counter()
        for pattern in patterns:
            own = next((each for each in pattern.offered_sizes if same_name(each, size or "")), None)
            if pattern in following and (own or not pattern.offered_sizes):
                number, copies = 1, 1
                if not is_alone and not asked:
                    number = pattern.sizes.get(own or size, 1) if size else sum(pattern.sizes.values()) or 1
                    copies = pattern.copies
                garments[article_of(project, pattern, own)] = asked.get(size, number) * (options.copies or copies)
            else:
                for each, number in garment_counts(project, pattern).items():
                    garments[article_of(project, pattern, each if pattern.offered_sizes else None)] += number
        rows[size] = dict(garments)
    return rows


def _cells(nester: Nester, size: Size, garments: Articles, material: str, shop: Shop) -> list[_Cell]:
    """One size in one material: from the narrowest cloth to the widest, each with nap and then without."""
    widths = sorted(set(shop.widths.get(material, ())))
    if not 0 < len(widths) <= MOST_WIDTHS:
        raise Refusal(
            f"There are {len(widths)} widths for {material}. Give 1 to {MOST_WIDTHS} with ", Setting("widths"), "."
        )
    rules, price = nester.project.cloth(material).rules, shop.prices.get(material)
    cells, plies, repeat = [], plies_together(rules.spread), rules.repeat_length
    for width in widths:
        for turns in dict.fromkeys([ONE_WAY, rules.rotations]):
            row = YardageRow(size, material, width, turns == ONE_WAY, None, "", price, garments, plies, repeat)
            try:
                wanted = nester.wanted(garments, material, width=width, rotations=turns, max_length=None)
                refuse_contradictions(wanted.material, nester.project.unit)
                cells.append(_Cell(row, wanted))
            except MarkerError as error:
                cells.append(_Cell(replace(row, problem=message_of(error))))
    return cells


def _fill(series: Sequence[list[_Cell]], nester: Nester, whole: Budget) -> None:
    total, numbers = sum(cell.wanted is not None for cells in series for cell in cells), count(1)

    def fill_series(which: int, budget: Budget, threads: int) -> None:
        cells = series[which]
        for index, cell in enumerate(cells):
            if cell.wanted is None:
                continue
            words = f"{cell.row.material}, {size_name(cell.row.size)} on "
            nester.listener.on_step(Message(words, Length(cell.row.width), f" ({next(numbers)} of {total})"))
            start = _best_start(cell.wanted, cells[:index])
            share = cell.weight / sum(each.weight for each in cells[index:])
            seconds = min(share * budget.left, MOST_PATIENCE * patience(len(cell.wanted.material.pieces)))
            try:
                laid = nester.nest(cell.wanted, seconds, threads, start)
                cell.report = laid
                cell.row = replace(cell.row, length=laid.marker.length, layout=marked_lay(laid.order, laid.marker))
            except MarkerError as error:
                cell.row = replace(cell.row, problem=message_of(error))

    weights = {which: weight for which, cells in enumerate(series) if (weight := sum(cell.weight for cell in cells))}
    nester.side_by_side(weights, whole, fill_series)


def _best_start(wanted: Wanted, earlier: Sequence[_Cell]) -> MarkerReport | None:
    """The shortest earlier marker that is legal here, so that more room or freedom never takes more cloth."""
    for report in sorted((cell.report for cell in earlier if cell.report), key=lambda report: report.length):
        order = starting_from(wanted.material, report)
        if order.start and not faults_of(order, order.start):
            return report
    return None


def _garment_costs(rows: Sequence[YardageRow], unit: str) -> tuple[list[GarmentCost], list[str]]:
    """For each row of the first material. Another that does not come in that width is taken in its cheapest."""
    priced = [row for row in rows if row.price is not None]
    costs = []
    for main in (row for row in priced if row.material == priced[0].material):
        alike = [row for row in priced if (row.size, row.one_way) == (main.size, main.one_way)]
        parts = []
        for material in dict.fromkeys(row.material for row in alike):
            own = [row for row in alike if row.material == material]
            offers = [row.cost(unit) for row in [row for row in own if row.width == main.width] or own]
            parts.append(min((cost for cost in offers if cost is not None), default=math.nan))
        if not math.isnan(total := sum(parts)):
            garments = 1 if main.of_several_patterns else sum(main.garments.values())
            costs.append(GarmentCost(main.size, main.width, main.one_way, total / garments))
    unpriced = [row.material for row in rows if row.price is None]
    if priced and unpriced:
        return costs, [f"The cost of a garment leaves out {name_list(unpriced)}, for which no price is given."]
    return costs, []
