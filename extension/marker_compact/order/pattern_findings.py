"""The questions and warnings of an order's patterns. A stored one is read on every run, so they last until settled."""

from collections.abc import Sequence
from dataclasses import replace

from marker_compact.model.message import Message, Text
from marker_compact.model.order import Finding, OrderedPiece
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Question
from marker_compact.model.record import Drawing, Source
from marker_compact.order.findings import Anchors
from marker_compact.order.pattern_order import PatternOrder
from marker_compact.order.sources import SourceReading


def pattern_findings(
    drawing: Drawing, patterns: Sequence[PatternOrder], pieces: list[OrderedPiece]
) -> tuple[list[Question], list[Finding]]:
    """Every question, answered or not; and the open ones and the warnings, with their places."""
    asked: list[Question] = []
    findings: list[Finding] = []
    for wanted in patterns:
        reading, source = wanted.reading, wanted.reading.source
        anchors = Anchors(reading.pattern, drawing.pattern, pieces)
        questions = [each for each in reading.pattern.questions if _concerns(each, reading)]
        for question in (*questions, *wanted.questions.asked.values()):
            names = tuple(map(source.called, question.pieces))
            asked.append(
                replace(question, id=question.id + reading.suffix, text=_in(source, question.text), pieces=names)
            )
            if not question.answered:
                findings.append(replace(anchors.of_question(question), text=asked[-1].text, question=asked[-1]))
        notices = [each for each in reading.pattern.warnings if not reading.is_drawing and _is_on(each, reading)]
        warnings = map(anchors.of_notice, (*notices, *wanted.warnings))
        findings += (replace(each, text=_in(source, each.text)) for each in warnings)
    return asked, findings


def _in(source: Source, text: Text) -> Text:
    return Message(f"{source.name}: ", text) if source.name else text


def _concerns(question: Question, reading: SourceReading) -> bool:
    """It does not if it is only about pieces that were left out."""
    ordered = {drawn.name for drawn in reading.every_size}
    if reading.source.added or question.pieces:
        left_out = {drawn.name for drawn in reading.pattern.every_piece} - ordered
        return not ordered.isdisjoint(question.pieces) or not (reading.source.added or left_out >= set(question.pieces))
    return True


def _is_on(notice: Notice, reading: SourceReading) -> bool:
    """Whether a warning may be about the pieces that are ordered."""
    text = str(notice.text)
    if any(f'"{drawn.name}"' in text for drawn in reading.every_size):
        return True
    return not reading.source.added and not any(f'"{drawn.name}"' in text for drawn in reading.pattern.every_piece)
