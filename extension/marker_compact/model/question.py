"""What the product is unsure of. Its likeliest choice is taken until it is answered, and only an export waits."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, cast

from anyascii import anyascii

from marker_compact.model.message import Text

Kind = Literal["piece", "cut_list", "grain", "fold", "size", "scale", "pages", "allowance", "edit", "alter", "match"]

Place = tuple[float, float]

CONFIRMED = "yes"
LONGEST_SUBJECT = 40
"""Letters of an id, which is typed on a command line."""


@dataclass(frozen=True)
class Choice:
    id: str
    text: Text


@dataclass(frozen=True)
class Question:
    id: str
    """From `question_id`. It is the same on every reading of a file, whatever is answered and ordered."""
    kind: Kind
    text: Text
    choices: tuple[Choice, ...]
    taken: str
    """The id of the likeliest choice or, once it is `answered`, of the answer."""
    pieces: tuple[str, ...] = ()
    places: tuple[Place, ...] = ()
    """Millimetres on the page: a point in each piece, or on each piece of ink, that it is about."""
    answered: bool = False

    @property
    def taken_choice(self) -> Choice:
        return next(each for each in self.choices if each.id == self.taken)

    def offers(self, choice: str | None) -> bool:
        return any(each.id == choice for each in self.choices)


def to_confirm(id: str, text: Text, pieces: tuple[str, ...] = (), places: tuple[Place, ...] = ()) -> Question:
    """Where only the user can mend the drawing, the one choice is to go on. The id starts with its kind."""
    kind = cast(Kind, id.partition("-")[0])
    return Question(id, kind, text, (Choice(CONFIRMED, "Cut it as it is"),), CONFIRMED, pieces, places)


def accepted(questions: Iterable[Question]) -> tuple[Question, ...]:
    """Each answered with the choice that was taken."""
    return tuple(replace(question, answered=True) for question in questions)


def slug(words: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", anyascii(words).lower())[:LONGEST_SUBJECT].strip("-")


def question_id(kind: Kind, subject: str = "") -> str:
    """As `cut_list-front`."""
    return "-".join(filter(None, [kind, slug(subject)]))


@dataclass
class Questions:
    """Gathers the questions of one reading or order, and gives back the answer to each."""

    answers: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)

    def ask(self, question: Question) -> str:
        """The choice to follow."""
        return self.put(question).taken

    def put(self, question: Question) -> Question:
        """As it now stands. The same question about more pieces is one question; another gets a numbered id."""
        stem, number = question.id, 1
        while (earlier := self.asked.get(question.id)) and earlier.text != question.text:
            number += 1
            question = replace(question, id=f"{stem}-{number}")
        if earlier:
            pieces, places = (*earlier.pieces, *question.pieces), (*earlier.places, *question.places)
            question = replace(earlier, pieces=tuple(dict.fromkeys(pieces)), places=tuple(dict.fromkeys(places)))
        elif question.offers(answer := self.answers.get(question.id, "")):
            question = replace(question, taken=answer, answered=True)
        self.asked[question.id] = question
        return question
