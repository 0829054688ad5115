"""The patterns: which there are, how each is read, the garments that are wanted, and corrections of their pieces."""

from collections.abc import Mapping
from dataclasses import replace

from marker_compact import edits, job
from marker_compact.edits.patterns import id_for, pattern_name, unused_name
from marker_compact.model.mends import Mends
from marker_compact.model.pattern import Cut, Pattern
from marker_compact.order.by_hand import RESTORE
from marker_compact.read.formats import Decoded, svg_of
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE
from marker_compact.store.cut_lists import WAYS
from marker_compact.store.picture import conversion_questions
from marker_compact.workbench.actions.opening import PASSWORD, asking_for_more, decoded_file, with_grade_rules
from marker_compact.workbench.actions.updating import make_room
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.fields import OF_A_PATTERN, OF_A_PDF, row_named, typed_rectangle, typed_value
from marker_compact.workbench.history import File, Source
from marker_compact.workbench.values import Values
from marker_core import MarkerError

READING_AGAIN = "Reading the pattern again"


def add_pattern(bench: Bench, file: File, _: str) -> None:
    """It never takes the place of one whose file had the same name."""
    name = unused_name(pattern_name(file.stem), bench.project.patterns)

    def add(bench: Bench, source: Source) -> None:
        found, sources = decoded_file(bench, source), dict(bench.now.sources)
        if found != source.file.data:
            sources[id_for(name, bench.project)] = source
        bench.edit(
            "Add a pattern", job.pattern_in(bench.project, found, name, Options(), by_hand=True), sources=sources
        )

    asking_for_more(bench, Source(with_grade_rules(bench, file)), add)


def remove_pattern(bench: Bench, values: Values) -> None:
    bench.edit("Take a pattern out", edits.RemovePattern(values.text("pattern")))


def set_order(bench: Bench, values: Values) -> None:
    """With `alone`, no other size of that pattern is made."""
    pattern, size = bench.project.pattern(values.text("pattern")), values.text("size") or None
    others = [other for other in pattern.offered_sizes if other != size] if values.switch("alone") else []
    wanted = edits.SetGarments(pattern.id, size, values.whole("count"))
    bench.edit("How many to make", wanted, *(edits.SetGarments(pattern.id, other, 0) for other in others))


def set_reading(bench: Bench, values: Values) -> None:
    pattern, row = bench.project.pattern(values.text("pattern")), row_named(values.text("name"), OF_A_PATTERN)
    value = {row.key: typed_value(row, values.text("text"), bench.unit)}
    bench.activity.begin(READING_AGAIN)
    source = bench.now.sources.get(pattern.id)
    if row.name == "dpi" and source and source.is_a_picture:
        convert_again(bench, row.label, pattern, replace(source, rectangle=None, **value), {})
    elif row.name in OF_A_PDF:
        convert_again(bench, row.label, pattern, replace(source_of(bench, pattern), **value), {})
    else:
        bench.edit(row.label, edits.SetReading(pattern.id, value))


def set_rectangle(bench: Bench, values: Values) -> None:
    pattern, rectangle = bench.project.pattern(values.text("pattern")), typed_rectangle(values, bench.unit)
    source = replace(source_of(bench, pattern), dpi=None, rectangle=rectangle)
    convert_again(bench, "Perspective", pattern, source, {})


def answer(bench: Bench, values: Values) -> None:
    id, choice = values.text("question"), values.text("choice")
    question = bench.shown.questions.get(id)
    if question is None or not question.offers(choice):
        raise MarkerError("That question is no longer asked.")
    if question.offers(RESTORE):  # The piece may have grown, or its twins may.
        make_room(bench, "Answer", edits.apply_as_it_lies(bench.project, edits.Answer({id: choice})))
        return
    bench.activity.begin(READING_AGAIN)
    for pattern in bench.project.patterns if choice != question.taken else ():
        if id in (each + pattern.suffix for each in conversion_questions(pattern.reading.ink)):
            convert_again(bench, "Answer", pattern, source_of(bench, pattern), {id: choice})
            return
    bench.edit("Answer", edits.Answer({id: choice}))


def source_of(bench: Bench, pattern: Pattern) -> Source:
    if pattern.id not in bench.now.sources:
        raise MarkerError("This pattern was converted from another file. Open that file to change how it is read.")
    return bench.now.sources[pattern.id]


def convert_again(
    bench: Bench, change: str, pattern: Pattern, source: Source, answers: Mapping[str, str], mends: Mends | None = None
) -> None:
    """Pages stay where they were put by hand, unless it is said anew which are read or how they lie."""
    was = bench.now.sources[pattern.id]
    is_laid_anew = source != was or any(id.startswith("pages-") for id in answers)
    given = mends or replace(pattern.reading.mends, tiles=() if is_laid_anew else pattern.reading.mends.tiles)
    if (source.dpi, source.rectangle) != (was.dpi, was.rectangle):  # Either says its scale anew.
        given = replace(given, scale=None)

    def read(bench: Bench, source: Source) -> None:
        answered = replace(bench.project, answers={**bench.project.answers, **answers})
        found = decoded_file(bench, source, answered.answers_for(pattern.suffix), given)
        snapped = (
            replace(given, tiles=tuple(found.conversion.tiles)) if given.tiles and isinstance(found, Decoded) else given
        )
        again = edits.ReadAgain(pattern.id, svg_of(found), answers, snapped)
        bench.edit(change, again, sources={**bench.now.sources, pattern.id: source})

    asking_for_more(bench, source, read, (PASSWORD,))


def rename(bench: Bench, values: Values) -> None:
    bench.edit("Name", edits.Rename(values.piece(), values.text("text")))


def set_cuts(bench: Bench, values: Values) -> None:
    cuts = tuple(
        Cut(cut.text("material"), cut.whole("quantity"), **{way: cut.switch(way) for way in WAYS.values()})
        for cut in values.each("cuts")
    )
    bench.edit("Cut list", edits.SetCuts(values.piece(), cuts))


def set_grain(bench: Bench, values: Values) -> None:
    bench.edit("Grain", edits.SetGrain(values.piece(), values.number("degrees")))


def draw_grain(bench: Bench, values: Values) -> None:
    bench.edit("Grain", edits.SetGrain.along(values.piece(), values.line("line")))


def set_fold(bench: Bench, values: Values) -> None:
    bench.edit("Fold", edits.SetFold(values.piece(), values.line("edge") if values.has("edge") else None))


def set_buffer(bench: Bench, values: Values) -> None:
    """It is typed as a gap is."""
    width = typed_value(TABLE["gap"], values.text("text"), bench.unit)
    bench.edit("Room round a piece", edits.SetBuffer(values.piece(), width or 0.0))


def set_block(bench: Bench, values: Values) -> None:
    width = typed_value(TABLE["gap"], values.text("text"), bench.unit)
    bench.edit("Block", edits.SetBlock(values.piece(), width or 0.0))


def leave_out(bench: Bench, values: Values) -> None:
    bench.edit("Not a piece", edits.LeaveOut(values.piece()))


def bring_back(bench: Bench, values: Values) -> None:
    bench.edit("Bring a piece back", edits.LeaveOut(values.piece(), left_out=False))
