"""The settings, the order and the answers. None changes the marker: it is stale until it is made again."""

from dataclasses import replace

from marker_compact import job
from marker_compact.job.rereading import READING, with_reading
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.settings.table import TABLE
from marker_compact.workbench.actions.opening import converted
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.history import File, Version
from marker_compact.workbench.typed import name_of, with_unit
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.views.fields import CONVERTING
from marker_compact.workbench.wording import section_of
from marker_core import MarkerError


def set_unit(bench: Bench, values: Values) -> None:
    if values.text("unit") not in MM_PER_UNIT:
        raise BadRequest("There is no such unit.")
    bench.unit = values.text("unit")
    if bench.history:
        bench.go_to(bench.history)


def set_settings(bench: Bench, values: Values) -> None:
    typed = {key: with_unit(key, text.strip(), bench.wording.unit) for key, text in values.texts("settings").items()}
    rows = [TABLE[name_of(key)] for key in typed]
    if not rows or None in map(section_of, rows):
        raise BadRequest("That is no field of the page.")
    settings = {key: text for key, text in {**bench.now.settings, **typed}.items() if text}
    if settings == bench.now.settings:
        return
    version, sections = replace(bench.now, settings=settings), set(map(section_of, rows))
    if any(row.name in CONVERTING for row in rows):
        version = _converted_again(bench, version, {})
    elif keys := [row.key for row in rows if row.key in READING]:
        drawing = with_reading(bench.drawing(), bench.options(version), keys)
        version = replace(bench.with_drawing(drawing), settings=settings, new_pieces=True)
    elif sections != {"search"}:
        version = replace(version, new_rules=True)
    bench.change(rows[0].label, version)


def set_order(bench: Bench, values: Values) -> None:
    size, count = values.text("size"), values.whole("count")
    order = {} if values.switch("alone") else dict(bench.shown.pattern.order)
    order = {name: garments for name, garments in (order | {size: count}).items() if garments > 0}
    if not order:
        raise MarkerError("At least one garment must be made.")
    bench.change("How many to make", replace(bench.now, order=order, new_pieces=True))


def answer(bench: Bench, values: Values) -> None:
    id, choice = values.text("question"), values.text("choice")
    question = bench.shown.questions.get(id)
    if question is None or not question.offers(choice):
        raise MarkerError("That question is no longer asked.")
    is_change = choice != question.taken or question.kind == "edit"
    version = bench.with_drawing(bench.drawing())
    if is_change and id in bench.shown.summary.of_conversion:
        version = _converted_again(bench, version, {id: choice})
    drawing = File(version.drawing.name, job.with_answers(version.drawing.data, {id: choice}))
    bench.change("Answer", replace(version, drawing=drawing, new_pieces=version.new_pieces or is_change))


def accept(bench: Bench, values: Values) -> None:
    bench.accept()


def _converted_again(bench: Bench, version: Version, answers: dict[str, str]) -> Version:
    if version.original is None:
        raise MarkerError("This drawing was converted from another file. Open that file to change how it is read.")
    if version.edited:
        raise MarkerError("That would read the file again, and lose your corrections of its pieces. Undo them first.")
    answers = {**bench.shown.summary.record.answers, **answers}
    pattern = converted(bench, version.original, replace(bench.options(version), answers=answers))
    drawing = job.with_answers(job.with_pattern(bench.drawing(), pattern.data), answers)
    return replace(version, drawing=File(pattern.name, drawing), poses={}, new_pieces=True)
