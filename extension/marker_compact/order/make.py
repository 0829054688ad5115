"""Puts the order together."""

from collections.abc import Sequence
from dataclasses import replace

from marker_compact.model import limits
from marker_compact.model.message import Message, Refusal, Setting
from marker_compact.model.order import MaterialOrder, Order
from marker_compact.model.pattern import Notice, Pattern
from marker_compact.model.question import Choice, Question, Questions, accepted, question_id
from marker_compact.model.record import Drawing, Record
from marker_compact.model.rules import Rules
from marker_compact.model.transforms import off_parallel
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.order.bolt_frame import drawn_frames
from marker_compact.order.cloths import Cloths
from marker_compact.order.contradictions import refuse_contradictions
from marker_compact.order.differences import difference_findings, is_changed
from marker_compact.order.doubts import ask_doubts
from marker_compact.order.edits import RESTORE
from marker_compact.order.findings import Anchors, merged
from marker_compact.order.garments import Counts, garment_counts, hold_order
from marker_compact.order.grain import HORIZONTAL
from marker_compact.order.laid import laid_pieces
from marker_compact.order.material import Canvas, material_order
from marker_compact.order.pattern_findings import pattern_findings
from marker_compact.order.pattern_order import PatternOrder
from marker_compact.order.restated import with_restated
from marker_compact.order.sources import (
    SourceReading,
    answers_for,
    drawing_as_source,
    sizes_of,
    with_order,
)
from marker_compact.order.uncut import left_off
from marker_compact.order.warnings import material_warnings, misplaced
from marker_compact.settings.options import Options
from marker_core import MarkerError

DEFAULT_UNIT = "cm"
REASONS_SHOWN = 3
RECOVERED = Question(
    question_id("edit", "order"),
    "edit",
    "This marker's record of its pattern and its order is damaged or gone, so nothing shows whether a piece is "
    "missing. Undo the last change, or nest the original pattern again. Or count the pieces: is what lies on it the "
    "whole order?",
    (Choice("yes", "Yes, take what lies on it as its order"),),
    "yes",
)


def unit_for(pattern: Pattern, options: Options, record: Record | None = None) -> str:
    remembered = (*(bolt.settings for bolt in pattern.bolts), *(record.rules.values() if record else ()))
    units = (options.unit, *(rules.get("unit") for rules in remembered))
    return next((unit for unit in units if unit is not None and unit in MM_PER_UNIT), DEFAULT_UNIT)


def make_order(drawing: Drawing, record: Record, stored: Sequence[Pattern], options: Options) -> Order:
    """What the drawing and the options ask for. Raises MarkerError if they contradict each other.

    `record` is the drawing's, revised by the options, and `stored` are its patterns as they were read under that.
    """
    frames, unit = drawn_frames(drawing.pattern.bolts), unit_for(drawing.pattern, options, record)
    readings = _readings(drawing, record, stored, options)
    laid = laid_pieces(drawing.pattern.every_piece, readings)
    readings = [with_restated(reading, laid, nesting=not options.keeps_arrangement) for reading in readings]
    cloths = Cloths(drawing, readings, laid, frames, options)
    readings = [cloths.with_marker_grain(reading) for reading in readings]
    garments = garment_counts(next(reading for reading in readings if not reading.source.name))
    patterns = _wanted(readings, garments, record)
    canvas = _canvas(drawing, readings, cloths, record, options)
    in_doubt = _order_is_in_doubt(drawing, readings, canvas.questions, options)

    materials = []
    for cloth in cloths.in_use:
        wanted = (
            []
            if cloths.waits(cloth.material)
            else [each for one in patterns for each in one.pieces(cloth.material, cloth.rules)]
        )
        made = material_order(cloth, wanted, cloths.laid_on(cloth.material), cloths.strays_on(cloth.material), canvas)
        materials.append(replace(made, order_in_doubt=in_doubt, remembered=cloths.remembered(cloth.material)))
    pieces = [each for material in materials for each in material.pieces]
    uncut, dropped, notices = left_off(drawing, patterns, materials, laid, cloths.waiting, options)
    hold_order(len(pieces) + len(uncut))
    _refuse_nothing_to_cut(materials, [*notices, *(notice for one in patterns for notice in one.warnings)])
    for material in materials if options.mode != "check" else ():
        refuse_contradictions(material, unit)

    on_canvas = Anchors(drawing.pattern, drawing.pattern, pieces)
    asked, findings = pattern_findings(drawing, patterns, pieces)
    if all(material.rules.allowance for material in materials):
        # The allowance that is given is the answer.
        asked = [replace(each, answered=True) if each.kind == "allowance" else each for each in asked]
        findings = [each for each in findings if not each.question or each.question.kind != "allowance"]
    if options.accept:
        asked, findings = list(accepted(asked)), [each for each in findings if not each.question]
    plain = (each for each in notices if not each.doubt)
    findings += map(on_canvas.of_notice, (*drawing.pattern.warnings, *cloths.warnings, *plain))
    findings += (on_canvas.of_question(each) for each in canvas.questions.asked.values() if not each.answered)
    findings += ask_doubts(readings, materials, [each for each in notices if each.doubt], canvas.questions)
    findings += (each for material in materials if not material.idle for each in material_warnings(material, options))
    findings += misplaced(drawing, frames)
    findings += difference_findings(drawing, materials, canvas, is_changed(drawing.record, readings, materials, record))
    asked += canvas.questions.asked.values()
    if options.accept:
        record = replace(record, answers={**record.answers, **{each.id: each.taken for each in asked}})
    return Order(
        tuple(materials),
        unit,
        _record(record, readings, cloths, materials, unit),
        {reading.source.id: reading.pattern for reading in readings if not reading.is_drawing},
        uncut,
        dropped,
        _usual_grain(patterns),
        merged(findings),
        tuple(asked),
        garments,
    )


def pattern_questions(drawing: Drawing, options: Options) -> list[Question]:
    """All that nesting a drawing with no record would ask, on any cloth."""
    reading = drawing_as_source(drawing, replace(options, mode="nest", material=None), {})
    assert reading is not None
    questions = Questions({**drawing.record.answers, **options.answers})
    try:
        wanted = PatternOrder(reading, garment_counts(reading), questions)
        for material in dict.fromkeys(line.cut.material for line in wanted.lines):
            wanted.pieces(material, Rules(limits.REACH_MM))
    except MarkerError:
        pass  # The pieces can still be listed, and nesting them says why they cannot be cut.
    if drawing.damaged:
        questions.ask(RECOVERED)
    asked = [*drawing.pattern.questions, *questions.asked.values()]
    return list(accepted(asked)) if options.accept else asked


def _readings(drawing: Drawing, record: Record, stored: Sequence[Pattern], options: Options) -> list[SourceReading]:
    pairs = enumerate(zip(record.sources or record.joining, stored, strict=True))
    readings = [SourceReading(source, pattern, record.sources[:index]) for index, (source, pattern) in pairs]
    own = drawing_as_source(replace(drawing, record=record), options, drawn_frames(drawing.pattern.bolts))
    return [*readings, own] if own else readings


def _wanted(readings: Sequence[SourceReading], first: Counts, record: Record) -> list[PatternOrder]:
    return [
        PatternOrder(reading, garment_counts(reading, first), Questions(answers_for(reading.suffix, record.answers)))
        for reading in readings
    ]


def _canvas(
    drawing: Drawing, readings: Sequence[SourceReading], cloths: Cloths, record: Record, options: Options
) -> Canvas:
    own = readings[-1]
    as_they_lie = frozenset(drawn for drawn in own.pieces if own.is_drawing and own.entry(drawn).as_drawn)
    pattern = drawing.pattern
    return Canvas(
        options,
        cloths.frames,
        frozenset(pattern.every_piece),
        frozenset(pattern.pieces),
        as_they_lie,
        Questions(record.answers, accepting=options.accept),
    )


def _order_is_in_doubt(
    drawing: Drawing, readings: Sequence[SourceReading], questions: Questions, options: Options
) -> bool:
    """Until the user vouches for what lies on a marker with a damaged record, no other order is made from it."""
    recovered = [reading for reading in readings if reading.source.recovered]
    if not recovered:
        return False
    questions.ask(RECOVERED)
    if questions.asked[RECOVERED.id].answered:
        return False
    unchanged = drawing.record.sources[:1] or [drawing_as_source(drawing, replace(options, mode="check"), {}).source]  # type: ignore[union-attr]
    asked = with_order(unchanged[0], options)
    if not options.keeps_arrangement and (asked.sizes, asked.copies) != (unchanged[0].sizes, unchanged[0].copies):
        way_on = Message(
            " If it is, give ", Setting("answer", f"{RECOVERED.id}=yes"), ", and the order can be changed."
        )
        raise Refusal(RECOVERED.text, way_on)
    return True


def _refuse_nothing_to_cut(materials: Sequence[MaterialOrder], notices: Sequence[Notice]) -> None:
    if not any(material.counts for material in materials if not material.idle):
        reasons = (part for notice in notices[:REASONS_SHOWN] for part in ("\n", notice.text))
        raise Refusal("There is no piece to cut. Select the pieces, or put them on the bolt.", *reasons)


def _usual_grain(patterns: Sequence[PatternOrder]) -> str | None:
    guessed = [grain for wanted in patterns for grain in wanted.guessed.values()]
    if not guessed:
        return None
    usual = max(dict.fromkeys(guessed), key=guessed.count)
    return "horizontal" if off_parallel(usual, HORIZONTAL) <= 45 else "vertical"


def _record(
    record: Record, readings: Sequence[SourceReading], cloths: Cloths, materials: Sequence[MaterialOrder], unit: str
) -> Record:
    if record.joining:
        readings = [readings[-1], *readings[:-1]]  # The drawing is the marker's first pattern.
    return Record(
        tuple(replace(reading.source, offers=sizes_of(reading.every_size)) for reading in readings),
        # Restoring a piece is done once. The same slip again is asked about again.
        {id: choice for id, choice in record.answers.items() if (id.split("-")[0], choice) != ("edit", RESTORE)},
        cloths.spelt_rules(materials, unit),
        cloths.waiting,
        of_plan=record.of_plan,
    )
