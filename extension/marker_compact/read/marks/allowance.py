"""The seam allowance that a pattern's notes say is still to be added. None is ever added unasked."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from marker_compact.model.message import Length, Message
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.read.ink import Ink
from marker_compact.read.labels.grammar import Rule, Tokens, has, kinds, measured
from marker_compact.read.labels.lines import LONGEST_LINE
from marker_compact.read.labels.words import SEAMS, Vocabulary
from marker_compact.read.marks.names import NamedPiece, quoted, who
from marker_compact.read.texts import whole_lines

USUAL_MM = (10.0, 15.0, 6.35)
AS_DRAWN = "as-drawn"
MOST_LOOSE_LINES = 5000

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


def allowances(pieces: list[NamedPiece], ink: Ink, questions: Questions) -> Mapping[NamedPiece, float]:
    """Millimetres for each piece that is to get any. One question serves all of them."""
    candidates = [piece for piece in pieces if piece.is_asked_about and "allowance" not in piece.stated]
    if not candidates:
        return {}
    own = {piece: allowance_note(piece.drawing.label) for piece in candidates}
    general = _note_on_the_page(pieces, ink)
    # A piece with a seam line inside its cut line has its allowance, whatever the page says.
    silent = [piece for piece in candidates if own[piece] is None and not piece.has_seam_line]
    notes = {piece: note for piece, note in own.items() if note and note.missing}
    if general and general.missing:
        notes |= dict.fromkeys(silent, general)
    if not notes:
        return {}
    others = [piece for piece in silent if piece not in notes and general is None]
    ways = _ways(notes, others)
    note = next(iter(notes.values()))
    source = "The pattern says" if note is general else who(list(notes), "says", "say")
    question = Question(
        question_id("allowance"),
        "allowance",
        f"{source} {quoted(note.text)}. Is a seam allowance to be added?",
        tuple(ways),
        AS_DRAWN,
        tuple(dict.fromkeys(piece.name for piece in notes)),
        tuple(piece.place for piece in notes),
    )
    taken = questions.ask(question)
    return next(amounts for choice, amounts in ways.items() if choice.id == taken)


def _note_on_the_page(pieces: list[NamedPiece], ink: Ink) -> AllowanceNote | None:
    owned = {figure.item for piece in pieces for figure in piece.candidate.figures if figure.kind == "text"}
    loose = [text for text in ink.figures if text.kind == "text" and text.item not in owned]
    return allowance_note([text.text for text in whole_lines(loose[:MOST_LOOSE_LINES])])


def _ways(notes: Mapping[NamedPiece, AllowanceNote], others: list[NamedPiece]) -> dict[Choice, dict[NamedPiece, float]]:
    """`others` say nothing of allowances. A note on one piece is often meant for them too."""
    ways: dict[Choice, dict[NamedPiece, float]] = {Choice(AS_DRAWN, "Cut as drawn, and add nothing"): {}}
    stated = list(dict.fromkeys(note.mm for note in notes.values() if note.mm))
    if stated:
        amount = Message(Length(stated[0], fine=True)) if len(stated) == 1 else Message("what each label states")
        amounts = {piece: note.mm or stated[0] for piece, note in notes.items()}
        ways[Choice("add", Message("Add ", amount, " all round"))] = amounts
        if others:
            text = Message("Add ", amount, " all round, to the other pieces too")
            ways[Choice("add-to-all", text)] = amounts | dict.fromkeys(others, stated[0])
        return ways
    for mm in USUAL_MM:
        text = Message("Add ", Length(mm, fine=True), " all round")
        ways[Choice(f"{mm:.0f}mm", text)] = dict.fromkeys(notes, mm)
        if others:
            ways[Choice(f"{mm:.0f}mm-to-all", Message(text, ", to the other pieces too"))] = dict.fromkeys(
                [*notes, *others], mm
            )
    return ways


def allowance_note(lines: Sequence[str]) -> AllowanceNote | None:
    """The first that says that the allowance is missing, or else the first that says that it is there."""
    notes = [note for text in _sentences(lines) if (note := _note(text))]
    missing = [note for note in notes if note.missing]
    if not missing:
        return next(iter(notes), None)
    return missing[0]._replace(mm=next((note.mm for note in missing + notes if note.mm), None))


def _sentences(lines: Sequence[str]) -> Iterator[str]:
    """Each line on allowances, with the lines that it is wrapped over."""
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
