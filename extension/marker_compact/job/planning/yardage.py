"""The table for the back of the envelope: the cloth to buy for each size, material and width, from real markers."""

import math
import os
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

import marker_core
from marker_compact.job.planning.nester import Listener, Nester
from marker_compact.job.planning.quantities import Size, size_named
from marker_compact.job.report import question_json
from marker_compact.model.cloth_tables import GarmentCost, YardageRow, size_name
from marker_compact.model.message import Length, Message, Refusal, Setting, Text, Wording, message_of
from marker_compact.model.order import MaterialOrder
from marker_compact.model.question import Question
from marker_compact.order.rules import named_rules
from marker_compact.settings.options import Options
from marker_core import Marker, MarkerError, Placement, check
from marker_core.budget import Budget
from marker_core.errors import name_list

MOST_WIDTHS = 12
WIDE_ENOUGH = 100_000.0
"""Millimetres. On such a bolt every piece has room, so an order on it names all the materials."""
LEAST_SECONDS = 0.02
ONE_WAY, TWO_WAY = (0.0,), (0.0, 180.0)
EVERY_MATERIAL = ""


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
    garments: Mapping[Size, int]
    """For how many garments of each size the cloth is."""
    unit: str
    warnings: tuple[Text, ...] = ()
    questions: tuple[Question, ...] = ()
    seconds: float = 0.0
    stopped: bool = False

    def as_json(self, wording: Wording) -> dict[str, Any]:
        return {
            "mode": "yardage",
            "seconds": round(self.seconds, 2),
            "warnings": [wording(text) for text in self.warnings],
            "questions": [question_json(question, wording) for question in self.questions],
            "stopped": self.stopped,
            "rows": [self._row_json(row, wording) for row in self.rows],
            "costs": [
                {"size": each.size, "width_mm": each.width, "one_way": each.one_way, "cost": round(each.cost, 2)}
                for each in self.costs
            ],
        }

    def _row_json(self, row: YardageRow, wording: Wording) -> dict[str, Any]:
        cost = row.cost(self.unit)
        return {
            "size": row.size,
            "material": row.material,
            "width_mm": round(row.width, 4),
            "one_way": row.one_way,
            "length_mm": None if row.length is None else round(row.length, 3),
            "buy_mm": row.to_buy(self.unit),
            "cost": None if cost is None else round(cost, 2),
            "problem": wording(row.problem) or None,
        }


@dataclass
class _Cell:
    row: YardageRow
    order: MaterialOrder | None = None
    marker: Marker | None = None


def yardage_table(source: bytes, options: Options, shop: Shop, listener: Listener | None = None) -> Yardage:
    """For the sizes of the options, or else all. `options.time` is for the whole table."""
    started = time.monotonic()
    nester = Nester(source, replace(options, sizes={}), listener or Listener())
    with nester.refusing_in_its_unit():
        return _table(nester, options, shop, started)


def _table(nester: Nester, options: Options, shop: Shop, started: float) -> Yardage:
    asked = {size_named(name, nester.sizes): count for name, count in options.sizes.items()}
    garments = {size: asked.get(size, 1) * (options.copies or 1) for size in nester.sizes if size in asked or not asked}
    series = [
        _cells(nester, size, count, order.material, shop)
        for size, count in garments.items()
        for order in nester.orders({size: count}, width=WIDE_ENOUGH, max_length=0.0)
    ]
    _refuse_unknown_materials(shop, [cells[0].row.material for cells in series], options)
    reading = time.monotonic() - started
    nester.load_engine()
    started = time.monotonic() - reading
    _Filler(series, nester, Budget(started + options.time, nester.listener.stop)).fill()
    rows = [cell.row for cells in series for cell in cells]
    if all(row.length is None for row in rows):
        raise Refusal(rows[-1].problem)
    materials = list(dict.fromkeys(row.material for row in rows))
    rows.sort(key=lambda row: materials.index(row.material))
    costs, unpriced = _garment_costs(rows, garments, nester.unit)
    problems = [
        Message(f"{size_name(row.size)} on ", Length(row.width), ": ", row.problem) for row in rows if row.problem
    ]
    return Yardage(
        tuple(rows),
        tuple(costs),
        garments,
        nester.unit,
        tuple(dict.fromkeys([*nester.warnings, *problems, *unpriced])),
        tuple(nester.questions.values()),
        time.monotonic() - started,
        nester.listener.stop.is_set(),
    )


def _for_material(values: Mapping[str, Any], material: str) -> Any:
    by_key = {name.strip().casefold(): value for name, value in values.items()}
    return by_key.get(material.casefold(), by_key.get(EVERY_MATERIAL))


def _refuse_unknown_materials(shop: Shop, materials: Sequence[str], options: Options) -> None:
    known = {EVERY_MATERIAL, *(material.casefold() for material in materials)}
    for name in (*shop.widths, *shop.prices):
        if name.strip().casefold() not in known and options.material is None:
            raise MarkerError(f'No piece is cut from "{name}". The materials are {name_list(materials)}.')


def _cells(nester: Nester, size: Size, count: int, material: str, shop: Shop) -> list[_Cell]:
    """One size in one material: from the narrowest cloth to the widest, each with nap and then without."""
    widths = sorted(set(_for_material(shop.widths, material) or ()))
    if not 0 < len(widths) <= MOST_WIDTHS:
        raise Refusal(
            f"There are {len(widths)} widths for {material}. Give 1 to {MOST_WIDTHS} with ", Setting("widths"), "."
        )
    turns = named_rules(material, nester.options).get("rotations") or nester.options.rotations or TWO_WAY
    cells = []
    for width in widths:
        for rotations in dict.fromkeys([ONE_WAY, turns]):
            price = _for_material(shop.prices, material)
            row = YardageRow(size, material, width, rotations == ONE_WAY, None, price=price)
            rules = {"width": width, "rotations": rotations, "max_length": 0.0}
            try:
                cells.append(_Cell(row, nester.orders({size: count}, material=material, **rules)[0]))
            except MarkerError as error:
                cells.append(_Cell(replace(row, problem=message_of(error))))
    return cells


class _Filler:
    """Nests every cell. The markers are small, so each thread takes a series of its own."""

    def __init__(self, series: list[list[_Cell]], nester: Nester, budget: Budget) -> None:
        self.series, self.options, self.listener, self.budget = series, nester.options, nester.listener, budget
        cores = os.cpu_count() or 1
        self.threads = min(self.options.threads or cores, cores, len(series))
        self.waiting = sum(_weight(cell) for cells in series for cell in cells)
        self.count, self.done = sum(cell.order is not None for cells in series for cell in cells), 0
        self.lock = threading.Lock()

    def fill(self) -> None:
        heaviest_first = sorted(self.series, key=lambda cells: -sum(map(_weight, cells)))
        with ThreadPoolExecutor(self.threads) as pool:
            list(pool.map(self._fill_series, heaviest_first))

    def _fill_series(self, cells: list[_Cell]) -> None:
        for index, cell in enumerate(cells):
            if cell.order is None:
                continue
            try:
                cell.marker = self._nested(cell.order, cells[:index], self._seconds_for(cell, cells[index:]))
                cell.row = replace(cell.row, length=cell.marker.length)
            except MarkerError as error:
                cell.row = replace(cell.row, problem=message_of(error))

    def _seconds_for(self, cell: _Cell, rest_of_series: list[_Cell]) -> float:
        with self.lock:
            own_load = max(self.waiting / self.threads, sum(map(_weight, rest_of_series)))
            self.waiting -= _weight(cell)
            self.done += 1
            words = f"{cell.row.material}, {size_name(cell.row.size)} on "
            self.listener.on_step(Message(words, Length(cell.row.width), f" ({self.done} of {self.count})"))
        return max(self.budget.left * _weight(cell) / own_load, LEAST_SECONDS)

    def _nested(self, order: MaterialOrder, earlier: list[_Cell], seconds: float) -> Marker:
        """It starts from the best earlier marker that is legal here, so more room or freedom never takes more cloth."""
        pieces = [each.piece for each in order.pieces]
        laid = [cell.marker for cell in earlier if cell.marker and len(cell.marker.pieces) == len(pieces)]
        starts = (
            Marker(
                order.bolt, tuple(Placement(new, old.pose) for new, old in zip(pieces, each.placements, strict=True))
            )
            for each in sorted(laid, key=lambda marker: marker.length)
        )
        return marker_core.nest(
            pieces,
            order.bolt,
            start=next((start for start in starts if not check(start)), None),
            time_limit=seconds,
            iterations=self.options.iterations,
            seed=self.options.seed,
            threads=1,
            stop=self.listener.stop,
        )


def _weight(cell: _Cell) -> float:
    """More cloth and more pieces are worth more time."""
    if cell.order is None:
        return 0.0
    return len(cell.order.pieces) * math.sqrt(sum(each.piece.outline.area for each in cell.order.pieces))


def _garment_costs(
    rows: Sequence[YardageRow], garments: Mapping[Size, int], unit: str
) -> tuple[list[GarmentCost], list[str]]:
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
            costs.append(GarmentCost(main.size, main.width, main.one_way, total / garments[main.size]))
    unpriced = [row.material for row in rows if row.price is None]
    if priced and unpriced:
        return costs, [f"The cost of a garment leaves out {name_list(unpriced)}, for which no price is given."]
    return costs, []
