"""Files in, patterns out."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from lxml import etree

from marker_compact.model.mends import Mends
from marker_compact.model.message import Refusal, Setting
from marker_compact.model.question import Question, Questions
from marker_compact.read.formats import Decoded, decoded
from marker_compact.read.formats.conversion import Conversion, OnPage
from marker_compact.settings.options import Options
from marker_compact.store import attributes
from marker_compact.store.bolts import restore_bolts, with_materials_named
from marker_compact.store.fingerprints import fingerprint
from marker_compact.store.listed import listed_elsewhere
from marker_compact.store.messages import conversion_of
from marker_compact.store.placed import with_placings
from marker_compact.store.record import Record, take_record
from marker_compact.store.remnants import with_remnants
from marker_compact.svg.document import load, serialise
from marker_compact.svg.drawn import DrawnPattern
from marker_compact.svg.editor import remove
from marker_core import MarkerError

__all__ = ["Decoded", "DrawingFile", "read_drawing", "read_pattern"]


@dataclass(frozen=True)
class DrawingFile:
    """A file as it was opened: a pattern, or a marker with its record."""

    source: bytes
    """As SVG: itself, or its art."""
    pattern: DrawnPattern
    """What can be seen in it."""
    record: Record
    options: Options
    """With which its ink was read."""
    has_our_notes: bool
    decoded: Decoded | None = None
    """If it is not SVG."""

    @cached_property
    def svg(self) -> bytes:
        """Without the record and our notes. It is parsed afresh, as reading rewrites a document."""
        if not (self.has_our_notes or self.record != Record()):
            return self.source
        root = (document := load(self.source)).getroot()
        restore_bolts(root, take_record(root).project)
        for note in attributes.having(root, "note"):
            remove(note)
        return serialise(document)

    @cached_property
    def is_as_it_was_saved(self) -> bool:
        """Whether it is the drawing of a project with no marker, and unchanged. The project then has the last word."""
        if self.record.is_marker or not self.record.project.patterns:
            return False
        saved = self.record.project.patterns[0].reading.ink.svg
        return fingerprint(load(self.svg).getroot()) == fingerprint(load(saved).getroot())


def read_pattern(source: bytes | Decoded, options: Options) -> DrawnPattern:
    """The pieces that can be seen in a file."""
    return _read_as_it_is(source, options).pattern


def read_drawing(source: bytes | Decoded, options: Options, on_page: OnPage | None = None) -> DrawingFile:
    """A pattern or a marker in any format, as it comes in. Only a reading shows that an SVG's labels are shapes."""
    file = _read_as_it_is(source, options, on_page)
    is_as_drawn = file.decoded is None and file.record == Record() and not file.pattern.bolts
    if not is_as_drawn:
        return file
    from marker_compact.read.formats.shaped_labels import UNREAD_LABELS, with_shaped_labels_read  # It loads the reader.

    if any(question.id == UNREAD_LABELS for question in file.pattern.questions):
        conversion = Conversion(options, Questions(options.answers))
        conversion.on_page = on_page or conversion.on_page
        if labelled := with_shaped_labels_read(file.source, file.pattern, conversion):
            return _read_as_it_is(labelled, options)
    return file


def _read_as_it_is(source: bytes | Decoded, options: Options, on_page: OnPage | None = None) -> DrawingFile:
    from marker_compact.read.pieces.notices import with_doubts_asked

    with _reading():
        drawing = decoded(source, options, on_page) if isinstance(source, bytes) else source
        if isinstance(drawing, bytes):
            document, svg, other = load(drawing), drawing, None
        else:
            document, options, other = drawing.art(), replace(options, dpi=None), drawing
            svg = serialise(document)
        record = take_record(document.getroot())
        restore_bolts(document.getroot(), record.project)
        has_notes = bool(attributes.having(document.getroot(), "note"))
        options = _for_its_canvas(options, record)
        pattern = with_materials_named(_pattern(document, other, options), record.project)
        if not record.is_marker:  # A marker's doubts are asked by the patterns that it keeps.
            pattern = with_doubts_asked(pattern, options.answers)
        return DrawingFile(svg, pattern, record, options, has_notes, other)


def _for_its_canvas(options: Options, record: Record) -> Options:
    if record.is_marker:
        # The order's sizes and the answers are about its patterns, and a marker is in millimetres.
        return replace(options, sizes={}, answers={}, dpi=None, mends=Mends())
    answers = record.project.answers
    for own in record.project.patterns[:1]:
        options = replace(options, holes=options.holes or own.reading.holes, dpi=options.dpi or own.reading.dpi)
        options = replace(options, mends=own.reading.mends)
        answers = record.project.answers_for(own.suffix)
    return replace(options, answers={**answers, **record.answers, **options.answers})


def _pattern(document: etree._ElementTree, other: Decoded | None, options: Options) -> DrawnPattern:
    from marker_compact.read.listed import with_offers
    from marker_compact.read.reading import recognise  # Half of a command's start, and an untouched marker needs none.

    remarks, asked = conversion_of(document.getroot())
    asked = [question for question in asked if not (question.kind == "scale" and options.mends.scale)]
    pattern = with_placings(with_remnants(recognise(document, other.ink if other else None, options)))
    questions = (*(_confirmed(question, options.answers) for question in asked), *pattern.questions)
    pattern = replace(pattern, warnings=(*remarks, *pattern.warnings), questions=questions)
    return with_offers(pattern, listed_elsewhere(document.getroot()))


def _confirmed(question: Question, answers: Mapping[str, str]) -> Question:
    """The choice that a conversion took can be confirmed later, but only its own file can give another."""
    if not question.offers(answer := answers.get(question.id)):
        return question
    if answer != question.taken:
        raise Refusal(
            f'This drawing was converted from another file, with "{question.taken}" as the answer to {question.id}. '
            "Start from that file again, and give ",
            Setting("answer", f"{question.id}={answer}"),
            ".",
        )
    return replace(question, answered=True)


@contextmanager
def _reading() -> Iterator[None]:
    """Reading makes many small objects and keeps them, so looking among them for garbage only takes time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        # Numbers that overflow are refused by name where they become points.
        with np.errstate(all="ignore"):
            yield
    except RecursionError:
        raise MarkerError("The drawing's text or styles are nested too deeply. Save it as plain SVG.") from None
    finally:
        if was_collecting:
            gc.enable()
