"""Files in, patterns out."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
from lxml import etree

from marker_compact.model.message import Refusal, Setting
from marker_compact.model.pattern import Pattern
from marker_compact.model.question import Question
from marker_compact.model.record import Drawing
from marker_compact.read.doubts import with_doubts_asked
from marker_compact.read.formats import as_svg
from marker_compact.read.formats.conversion import OnPage
from marker_compact.read.reading import read_svg
from marker_compact.settings.options import Options
from marker_compact.store import attributes
from marker_compact.store.bolts import restore_bolts, with_materials_named, without_second_bolt
from marker_compact.store.messages import conversion_of
from marker_compact.store.placed import unseen_groups, with_placings
from marker_compact.store.record import take_record
from marker_compact.store.remnants import with_remnants
from marker_compact.svg.document import load, serialise
from marker_compact.svg.editor import remove
from marker_core import MarkerError

__all__ = ["read_drawing", "read_pattern"]


def read_pattern(source: bytes, options: Options) -> Pattern:
    """The pieces that can be seen in a file."""
    return read_drawing(source, options)[0].pattern


def read_drawing(source: bytes, options: Options, on_page: OnPage | None = None) -> tuple[Drawing, Options]:
    """A pattern or a marker in any format, and the options with which its SVG was read."""
    with _reading():
        warnings: list[str] = []
        svg, options = as_svg(source, options, on_page)
        document = load(svg, warnings)
        root = document.getroot()
        record, damaged = take_record(root)
        record = without_second_bolt(root, record)
        restore_bolts(root, record)
        is_ours = record.sources or record.joining or record.answers or damaged or attributes.having(root, "note")
        make_svg = partial(_without_record_and_notes if is_ours else bytes, svg)
        if record.sources:
            # The order's sizes and the answers are about the stored pattern, and a marker is in millimetres.
            options = replace(options, sizes={}, answers={}, dpi=None)
        else:
            options = replace(options, answers={**record.answers, **options.answers})
        pattern = with_materials_named(_pattern(document, options, warnings), record)
        if not record.sources:  # A marker's doubts are asked by the pattern that it keeps.
            pattern = with_doubts_asked(pattern, options.answers)
        unseen = tuple(str(attributes.get(group, "piece")) for group in unseen_groups(pattern))
        return Drawing(make_svg, pattern, record, damaged, unseen), options


def _without_record_and_notes(svg: bytes) -> bytes:
    """Parsed afresh, as reading rewrites a document, and a check leaves its ruler and caption where they are."""
    root = (document := load(svg)).getroot()
    restore_bolts(root, without_second_bolt(root, take_record(root)[0]))
    for note in attributes.having(root, "note"):
        remove(note)
    return serialise(document)


def _pattern(document: etree._ElementTree, options: Options, warnings: list[str]) -> Pattern:
    converted, asked = conversion_of(document.getroot())
    pattern = with_placings(with_remnants(read_svg(document, options, warnings)))
    questions = (*(_confirmed(question, options.answers) for question in asked), *pattern.questions)
    return replace(pattern, warnings=(*converted, *pattern.warnings), questions=questions)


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
