"""How much to buy, and how to spread a large order."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from marker_compact import edits
from marker_compact.job.planning import papers
from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
from marker_compact.job.planning.nester import Listener, patterns_to_order
from marker_compact.job.planning.ordered import TypedOrder, sizes_of
from marker_compact.job.planning.plan import CutPlan, PlanLimits
from marker_compact.job.planning.quantities import MOST_COLOURS, Quantities, typed_grid
from marker_compact.job.planning.tables.orders import read_order
from marker_compact.job.planning.tables.rolls import read_rolls
from marker_compact.job.planning.typed import parse_prices, parse_speed, parse_width_lists
from marker_compact.job.planning.yardage import Shop, Yardage, yardage_table
from marker_compact.model.message import Refusal, message_of
from marker_compact.model.pattern import Pattern
from marker_compact.model.planned import NO_COLOUR, Rates
from marker_compact.model.summary import counted
from marker_compact.model.units import tape_unit
from marker_compact.settings.kinds import LENGTH, NUMBER, WHOLE, Kind, Units
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE
from marker_compact.workbench.actions.cutting import one_file
from marker_compact.workbench.actions.marker import load_engine
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.fields import Field, typed_value, with_price_unit
from marker_compact.workbench.history import File
from marker_compact.workbench.plans import Answer, Spreadsheet, plan_fields, yardage_fields
from marker_compact.workbench.values import Values
from marker_compact.workbench.wording import PageWording
from marker_core import MarkerError
from marker_core.errors import name_list


class _Form:
    """A dialog's fields. A cell of an order is named by its pattern's id, its row and its size, on a line each."""

    def __init__(self, fields: Sequence[Field], values: Values) -> None:
        self._fields, self.typed = {field["name"]: field for field in fields}, values.texts("typed")

    def parsed(self, name: str, parse: Callable[[str], Any]) -> Any:
        """None for an empty field."""
        field = self._fields[name]
        text = self.typed.get(name, "").strip() or field["value"]
        try:
            return parse(text) if text else None
        except MarkerError as error:
            raise Refusal(f"{field['label']}: ", message_of(error)) from None

    def value(self, name: str, kind: Kind) -> Any:
        return self.parsed(name, lambda text: kind.parse(text, Units(bare=None)))

    def prices(self, unit: str) -> dict[str, float]:
        return self.parsed("price", lambda text: parse_prices([with_price_unit(text, unit)])) or {}

    def order(self, pattern: Pattern) -> Quantities | str:
        sizes, rows = sizes_of(pattern), []
        for row in range(MOST_COLOURS + 1):
            cells = {size: self.typed.get(f"{pattern.id}\n{row}\n{size or ''}", "") for size in sizes}
            rows.append((self.typed.get(f"{pattern.id}\n{row}", ""), cells))
        try:
            return typed_grid(rows, sizes) or ""
        except MarkerError as error:
            raise MarkerError(f"{pattern.prefix}{error}") from None


def yardage(bench: Bench, values: Values) -> None:
    """The table is in the unit in which its widths were typed."""
    unit, form = bench.unit, _Form(yardage_fields(bench.unit), values)
    widths, typed_unit = form.parsed("widths", lambda text: parse_width_lists([text], tape_unit(unit)))
    shop = Shop(widths, form.prices(unit))
    project = edits.apply(bench.project, edits.SetUnit(typed_unit))
    search, listener = _begin(bench, form)
    table = yardage_table(project, search, shop, listener, cluster=form.parsed("cluster", str))
    bench.plans.answers["yardage"] = Answer(table, form.typed, ({}, None))


def take_order(bench: Bench, file: File, pattern: str) -> None:
    chosen = bench.project.pattern(pattern)
    order = read_order(_content(file, "sizes and their garments"), sizes_of(chosen))
    garments = counted(sum(sum(own.values()) for own in order.garments.values()), "garment")
    colours = f" in {name_list(list(order.garments))}" * (NO_COLOUR not in order.garments)
    bench.plans.orders[chosen.id] = Spreadsheet(file, f"{garments}{colours}: {order.account}")


def take_rolls(bench: Bench, file: File, _: str) -> None:
    bench.plans.rolls = Spreadsheet(file, read_rolls(_content(file, "each roll's width and length")).account)


def _content(file: File, wanted: str) -> bytes:
    if not file.data.strip():
        raise MarkerError(f'"{file.name}" is empty. Choose a spreadsheet with {wanted}, saved as .xlsx or CSV.')
    return file.data


def forget_order(bench: Bench, values: Values) -> None:
    bench.plans.orders.pop(values.text("pattern"), None)


def forget_rolls(bench: Bench, values: Values) -> None:
    bench.plans.rolls = None


def plan(bench: Bench, values: Values) -> None:
    form, (files, rolls) = _Form(plan_fields(bench.unit), values), bench.plans.spreadsheets
    limits = PlanLimits(
        form.value("max-plies", WHOLE),
        form.value("max-garments", WHOLE),
        form.value("end-loss", LENGTH),
        form.value("overcut", NUMBER),
        form.value("lay-cost", LENGTH),
        form.value("max-length", LENGTH),
    )
    orders: dict[str, TypedOrder] = {}
    for pattern in patterns_to_order(bench.project):
        orders[pattern.id] = files[pattern.id].file.data if pattern.id in files else form.order(pattern)
    if not any(orders.values()):
        raise MarkerError("Give the number of garments to cut, or choose a spreadsheet of them.")
    rates = Rates(form.prices(bench.unit), form.parsed("knife-speed", parse_speed))
    listed = read_rolls(rolls.file.data) if rolls else None
    room = CuttingRoom(listed, rates, form.parsed("cluster", str), bench.plans.earlier_markers)
    search, listener = _begin(bench, form)
    found = plan_cutting(bench.project, orders, search, limits, listener, room=room)
    bench.plans.answers["plan"] = Answer(found, form.typed, (files, rolls))


def _begin(bench: Bench, form: _Form) -> tuple[Options, Listener]:
    search = replace(bench.search, time=form.parsed("time", lambda text: typed_value(TABLE["time"], text, bench.unit)))
    load_engine(bench)
    activity = bench.activity
    activity.begin("Laying markers", True, search.time if search.iterations is None else None)
    return search, Listener(lambda text: activity.step(bench.wording(text)), stop=activity.stop)


def yardage_file(bench: Bench, values: Values) -> File:
    """As a zip, it has the diagram of each layout, and a PDF in which they follow the table."""
    table, format = bench.plans.current("yardage", bench.project), values.text("format")
    if not isinstance(table, Yardage) or format not in (*papers.YARDAGE_FORMATS, "zip"):
        raise MarkerError("There is no table that is up to date. Work it out first.")
    stem = bench.now.drawing.file.stem
    if format != "zip":
        return File(f"{stem}-yardage.{format}", papers.YardagePapers(table, stem).table(format))
    bench.activity.begin("Drawing the layouts")
    return one_file(papers.YardagePapers(table, stem, layouts=True).booklet(), f"{stem}-layouts")


def plan_file(bench: Bench, values: Values) -> File:
    plan, drawing = bench.plans.current("plan", bench.project), bench.now.drawing
    if not isinstance(plan, CutPlan):
        raise MarkerError("There is no plan that is up to date. Work it out first.")
    bench.activity.begin("Drawing the markers")
    typed = values.texts("typed")
    docket = papers.docket_for(bench.project, drawing.file.stem, typed.get("style", ""), typed.get("order-number", ""))
    files = papers.plan_files(plan, drawing.opened.canvas, docket, PageWording(plan.unit))
    return one_file(files, f"{drawing.file.stem}-plan")
