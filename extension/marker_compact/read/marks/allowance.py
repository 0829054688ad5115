"""The seam allowance that a pattern says is still to be added. None is ever added unasked."""

from collections.abc import Mapping

from marker_compact.model.message import Length, Message
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.read.ink import Ink
from marker_compact.read.labels.allowances import AllowanceNote, allowance_note
from marker_compact.read.marks.subjects import Subject, quoted, who
from marker_compact.read.texts import whole_lines

USUAL_MM = (10.0, 15.0, 6.35)
AS_DRAWN = "as-drawn"
MOST_LOOSE_LINES = 5000


def allowances(subjects: list[Subject], ink: Ink, questions: Questions) -> Mapping[Subject, float]:
    """Millimetres for each piece that is to get any. One question serves all of them."""
    candidates = [subject for subject in subjects if subject.is_asked_about and "allowance" not in subject.stated]
    if not candidates:
        return {}
    own = {subject: allowance_note(subject.drawing.label) for subject in candidates}
    general = _note_on_the_page(subjects, ink)
    # A piece with a seam line inside its cut line has its allowance, whatever the page says.
    silent = [subject for subject in candidates if own[subject] is None and not subject.has_seam_line]
    notes = {subject: note for subject, note in own.items() if note and note.missing}
    if general and general.missing:
        notes |= dict.fromkeys(silent, general)
    if not notes:
        return {}
    others = [subject for subject in silent if subject not in notes and general is None]
    ways = _ways(notes, others)
    note = next(iter(notes.values()))
    source = "The pattern says" if note is general else who(list(notes), "says", "say")
    question = Question(
        question_id("allowance"),
        "allowance",
        f"{source} {quoted(note.text)}. Is a seam allowance to be added?",
        tuple(ways),
        AS_DRAWN,
        tuple(dict.fromkeys(subject.name for subject in notes)),
        tuple(subject.place for subject in notes),
    )
    taken = questions.ask(question)
    return next(amounts for choice, amounts in ways.items() if choice.id == taken)


def _note_on_the_page(subjects: list[Subject], ink: Ink) -> AllowanceNote | None:
    owned = {
        figure.item for subject in subjects for figure in subject.drawing.candidate.figures if figure.kind == "text"
    }
    loose = [text for text in ink.figures if text.kind == "text" and text.item not in owned]
    return allowance_note([text.text for text in whole_lines(loose[:MOST_LOOSE_LINES])])


def _ways(notes: Mapping[Subject, AllowanceNote], others: list[Subject]) -> dict[Choice, dict[Subject, float]]:
    """`others` say nothing of allowances. A note on one piece is often meant for them too."""
    ways: dict[Choice, dict[Subject, float]] = {Choice(AS_DRAWN, "Cut as drawn, and add nothing"): {}}
    stated = list(dict.fromkeys(note.mm for note in notes.values() if note.mm))
    if stated:
        amount = Message(Length(stated[0], fine=True)) if len(stated) == 1 else Message("what each label states")
        amounts = {subject: note.mm or stated[0] for subject, note in notes.items()}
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
