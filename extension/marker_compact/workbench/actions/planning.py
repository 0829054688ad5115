"""How much to buy, and how to spread a large order."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from marker_compact import job
from marker_compact.job.planning import papers
from marker_compact.job.planning.cut_plan import plan_cutting
from marker_compact.job.planning.nester import Listener
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.job.planning.typed import parse_prices, parse_width_lists
from marker_compact.job.planning.yardage import Shop, yardage_table
from marker_compact.job.rereading import READING
from marker_compact.model.message import Refusal, message_of
from marker_compact.order.rules import rules_for
from marker_compact.settings.kinds import LENGTH, NUMBER, WHOLE, Kind, Units
from marker_compact.settings.options import Options
from marker_compact.settings.table import STORED
from marker_compact.workbench.actions.cutting import one_file
from marker_compact.workbench.actions.marker import job_options, load_engine
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.destination import stem_of
from marker_compact.workbench.history import File
from marker_compact.workbench.plans import plan_fields, yardage_fields
from marker_compact.workbench.typed import width_unit
from marker_compact.workbench.values import Values
from marker_core import MarkerError


class _Form:
    def __init__(self, fields: Sequence[dict[str, Any]], values: Values) -> None:
        self._fields, self._typed = {field["name"]: field for field in fields}, values.texts("values")

    def parsed(self, name: str, parse: Callable[[str], Any]) -> Any:
        """None for an empty field."""
        field = self._fields[name]
        text = self._typed.get(name, "").strip() or field["fallback"]
        try:
            return parse(text) if text else None
        except MarkerError as error:
            raise Refusal(f"{field['label']}: ", message_of(error)) from None

    def value(self, name: str, kind: Kind) -> Any:
        return self.parsed(name, lambda text: kind.parse(text, Units(bare=None)))


def yardage(bench: Bench, values: Values) -> None:
    unit = bench.wording.unit
    form = _Form(yardage_fields(unit), values)
    widths, _ = form.parsed("widths", lambda text: parse_width_lists([text], width_unit(unit)))
    shop = Shop(widths, form.parsed("price", lambda text: parse_prices([text])) or {})
    options = _options(bench, form, varied=("width", "rotations"))
    bench.plans.yardage = yardage_table(_pattern(bench), options, shop, _listener(bench, options))


def take_order(bench: Bench, file: File) -> None:
    if not file.data.strip():
        raise MarkerError(f'"{file.name}" is empty. Choose a spreadsheet with sizes and their garments, saved as CSV.')
    bench.plans.order = file


def forget_order(bench: Bench, values: Values) -> None:
    bench.plans.order = None


def plan(bench: Bench, values: Values) -> None:
    form = _Form(plan_fields(bench.wording.unit), values)
    limits = PlanLimits(
        form.value("max-plies", WHOLE),
        form.value("max-garments", WHOLE),
        form.value("end-loss", LENGTH),
        form.value("overcut", NUMBER),
        form.value("lay-cost", LENGTH),
    )
    table = form.value("max-length", LENGTH)
    options = replace(_options(bench, form, varied=("max_length",) if table else ()), max_length=table)
    garments = values.texts("order")
    typed = "; ".join(f"{size}={count}" if size else count for size, count in garments.items() if count.strip())
    order = bench.plans.order.data if bench.plans.order else typed
    if not order:
        raise MarkerError("Give the number of garments to cut, or choose a spreadsheet of them.")
    bench.plans.plan = plan_cutting(_pattern(bench), order, options, limits, _listener(bench, options))


def _pattern(bench: Bench) -> bytes:
    return job.pattern_of(bench.now.drawing.data)


def _options(bench: Bench, form: _Form, varied: Sequence[str] = ()) -> Options:
    """For the pattern alone, on the cloth that the page shows. The rules that are `varied` are left unsaid."""
    typed, shown = job_options(bench), bench.shown
    by_material = {}
    for material in shown.pattern.materials:
        rules = rules_for(material, typed, vars(shown.rules[material]) if material in shown.rules else {})
        stated = {row.key: getattr(rules, row.key) for row in STORED if row.key not in varied}
        by_material[material] = {key: value for key, value in stated.items() if value is not None}
    how_read = {key: getattr(shown.pattern.options, key) for key in READING}
    search = {key: getattr(typed, key) for key in ("iterations", "seed", "threads")}
    return Options(unit=typed.unit, by_material=by_material, time=form.value("time", NUMBER), **how_read, **search)


def _listener(bench: Bench, options: Options) -> Listener:
    load_engine(bench)
    activity = bench.activity
    activity.begin("Laying markers", True, options.time if options.iterations is None else None)
    return Listener(lambda text: activity.step(bench.wording(text)), stop=activity.stop)


def yardage_file(bench: Bench, values: Values) -> File:
    format, stem = values.text("format"), stem_of(bench.now.drawing.name)
    if bench.plans.yardage is None or format not in papers.YARDAGE_FORMATS:
        raise MarkerError("There is no such table. Work it out first.")
    return File(f"{stem}-yardage.{format}", papers.yardage_file(bench.plans.yardage, format, stem, bench.wording))


def plan_file(bench: Bench, values: Values) -> File:
    stem = stem_of(bench.now.drawing.name)
    if bench.plans.plan is None:
        raise MarkerError("There is no plan. Work it out first.")
    return one_file(papers.plan_files(bench.plans.plan, stem, bench.wording), f"{stem}-plan")
