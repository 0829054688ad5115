"""Notes that say whether a pattern has its seam allowance."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marker_compact.read.labels.grammar import Rule, Tokens, has, kinds, measured
from marker_compact.read.labels.lines import LONGEST_LINE
from marker_compact.read.labels.words import SEAMS, Vocabulary

NARROWEST_MM, WIDEST_MM = 2.0, 50.0
"""Other measures in the note are of something else."""

_MENTIONS = Vocabulary("allowance net add")
_OF_ONE_EDGE = Vocabulary("edge")
_PART_ON_IT = Rule("[^comma stop bracket]* [allowance net] (?: [^comma stop] | stop (?= included) )*")
_NOT_TO_BE_ADDED = Rule(
    "not [filler needless]* add | add filler* [not_after needless] | add [^BREAK]* not | needless"
    "| not allowance filler* add $"
)
_CUT_WITH_IT = Rule("cut .* filler measure allowance | filler measure allowance .* cut | cut [^BREAK]* add")
_PLUS = Rule("(and) measure? allowance")
_ADDS_AN_AMOUNT = Rule("add filler* measure | measure filler* add")
_OF_THE_HEM = Rule("measure [filler from]* hem | (?: ^ | BREAK ) filler* hem [filler colon]* measure")


class AllowanceNote(NamedTuple):
    text: str
    missing: bool
    """It is still to be added."""
    mm: float | None


def allowance_note(lines: Sequence[str]) -> AllowanceNote | None:
    """The first that says that the allowance is missing, or else the first that says that it is there."""
    notes = [note for text in _sentences(lines) if (note := _note(text))]
    missing = [note for note in notes if note.missing]
    if not missing:
        return next(iter(notes), None)
    return missing[0]._replace(mm=next((note.mm for note in missing + notes if note.mm), None))


def _sentences(lines: Sequence[str]) -> Iterator[str]:
    """Each line on the subject, with the lines that it is wrapped over."""
    for at, line in enumerate(lines):
        for part in re.split(r"(?<=[.!。])\s*(?=\D)", line) if len(line) > LONGEST_LINE else [line]:
            if _MENTIONS.search(part):
                before = lines[at - 1] if at and part[:1].islower() else ""
                after = lines[at + 1] if at + 1 < len(lines) and _completes(lines[at + 1]) else ""
                yield " ".join([before[-LONGEST_LINE:], part[:LONGEST_LINE], after]).strip()


def _completes(line: str) -> bool:
    tokens = measured(line) if len(line) <= LONGEST_LINE else ()
    is_new = has(tokens, kinds("allowance cut"))
    return bool(tokens) and not is_new and has(tokens[:3], kinds("included add needless measure"))


def _note(text: str) -> AllowanceNote | None:
    tokens = measured(text)
    parts = [tokens[start:end] for start, end in _PART_ON_IT.spans(tokens)]
    if not parts and SEAMS.search(text) and _ADDS_AN_AMOUNT.found_in(tokens):
        parts = [tokens]
    if not parts:
        return None
    missing = any(map(_says_missing, parts)) and not any(map(_says_included, parts))
    if not any(map(_says_included, parts)) and has(tokens, "add") and not _NOT_TO_BE_ADDED.found_in(tokens):
        missing = True
    is_of_one_edge = _OF_ONE_EDGE.search(text) and not has(tokens, kinds("included add"))
    return None if is_of_one_edge else AllowanceNote(text, missing, _amount(tokens))


def _is_denied(part: Tokens) -> bool:
    return has(part, kinds("not not_after"))


def _says_included(part: Tokens) -> bool:
    return has(part, "included") and not _is_denied(part)


def _says_missing(part: Tokens) -> bool:
    if has(part, "included"):
        return _is_denied(part)
    if _NOT_TO_BE_ADDED.found_in(part):
        return False
    if _is_denied(part):
        # To cut without an allowance is to cut as drawn.
        return not has(part, "cut") or has(part, kinds("number count"))
    has_plus = any(part[start].text in ("+", "plus") for start, _ in _PLUS.spans(part))
    return has_plus or has(part, kinds("add net")) or _CUT_WITH_IT.found_in(part)


def _amount(tokens: Tokens) -> float | None:
    tokens = _OF_THE_HEM.rewrite(tokens, lambda _: ())
    amounts = (token.number for token in tokens if token.kind == "measure")
    return next((round(mm, 3) for mm in amounts if NARROWEST_MM <= mm <= WIDEST_MM), None)
