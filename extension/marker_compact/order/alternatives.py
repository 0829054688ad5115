"""The question of which alternatives are cut. Its answer is the pieces that are left out, however they came to be."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from marker_compact.model.pattern import NotCut, Pattern, PatternPiece
from marker_compact.model.question import Choice, Question, question_id, slug
from marker_compact.order.garments import in_ordered_sizes
from marker_core.errors import name_list

ALL, NONE, AS_NOW = "all", "none", "these"


@dataclass(frozen=True)
class Alternatives:
    subject: str
    pieces: Sequence[PatternPiece]

    @property
    def id(self) -> str:
        return question_id("piece", f"which {self.subject}")

    @property
    def choices(self) -> dict[str, str]:
        """The words of each, by its id. An optional piece has none."""
        return {slug(words): words for piece in self.pieces for words in _choices_of(piece)}

    def cut_under(self, choice: str) -> list[PatternPiece] | None:
        """None for an answer that changes nothing."""
        if choice == ALL:
            return list(self.pieces)
        if choice in self.choices:
            return [piece for piece in self.pieces if choice in map(slug, _choices_of(piece))]
        return [] if choice == NONE and not self.choices else None


def _choices_of(piece: PatternPiece) -> tuple[str, ...]:
    return piece.alternative.choices if piece.alternative else ()


def sets_among(pieces: Iterable[PatternPiece]) -> list[Alternatives]:
    """Pieces that were taken as they lay, or not selected, have been chosen already."""
    members = defaultdict(list)
    for piece in pieces:
        if piece.alternative and not piece.as_drawn and piece.not_cut in (None, NotCut.LEFT_OUT):
            members[piece.alternative.subject].append(piece)
    return [Alternatives(subject, own) for subject, own in members.items()]


def alternative_questions(pattern: Pattern, answers: Mapping[str, str]) -> Iterator[Question]:
    """Until it is answered all are cut, as cloth that lacks a piece is worse than cloth with one to spare."""
    for each in sets_among(in_ordered_sizes(pattern)):
        if not each.choices:
            yield _whether(each, answers)
        elif len(each.choices) > 1:
            yield _which(each, answers)


def _whether(optional: Alternatives, answers: Mapping[str, str]) -> Question:
    taken = ALL if any(piece.not_cut is None for piece in optional.pieces) else NONE
    text = f"{_names(optional.pieces)} is optional. Is it cut?"
    choices = [Choice(ALL, "Yes, cut it"), Choice(NONE, "No, leave it out")]
    return _question(optional, text, choices, taken, taken == NONE or answers.get(optional.id) == ALL)


def _which(alternatives: Alternatives, answers: Mapping[str, str]) -> Question:
    pieces = alternatives.pieces
    cut = [piece for piece in pieces if piece.not_cut is None]
    cut_under = {id: alternatives.cut_under(id) or [] for id in alternatives.choices}
    names = {id: _names(own) for id, own in cut_under.items()}
    are_namesakes = len(set(names.values())) < len(names)
    if are_namesakes:
        names = {id: f"{names[id]} ({words.title()})" for id, words in alternatives.choices.items()}
    choices = [*(Choice(id, f"Only {words}") for id, words in names.items()), Choice(ALL, "All of them")]
    taken = ALL if cut == pieces else next((id for id, own in cut_under.items() if own == cut), AS_NOW)
    if taken == AS_NOW:
        choices.append(Choice(AS_NOW, f"Those that are not left out: {_names(cut)}" if cut else "None of them"))
    text = f"{_names(pieces)} look like alternatives, of which a garment needs just one. Which is cut?"
    is_one = any(set(cut) <= set(own) for own in cut_under.values())
    return _question(alternatives, text, choices, taken, is_one or answers.get(alternatives.id) == taken)


def _question(about: Alternatives, text: str, choices: Sequence[Choice], taken: str, answered: bool) -> Question:
    names = tuple(dict.fromkeys(piece.name for piece in about.pieces))
    places = tuple(piece.middle for piece in about.pieces)
    return Question(about.id, "piece", text, tuple(choices), taken, names, places, answered)


def _names(pieces: Iterable[PatternPiece]) -> str:
    return name_list([piece.name for piece in pieces])
