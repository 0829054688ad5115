"""Messages carry their values, and each front end words them: in its user's unit, and by its own names for options."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar

from marker_compact.model.units import format_fine, format_length
from marker_core import Fault, MarkerError

FINE_UNDER = 100.0
"""Millimetres. A shorter length of the engine's is a gap or an overlap."""


@dataclass(frozen=True)
class Length:
    mm: float
    fine: bool = False
    """A gap or a small distance, which is given in millimetres or inches whatever the user's unit."""


@dataclass(frozen=True)
class Setting:
    """An option as the way out. It is worded as a noun: `--width 150cm`, or `"Cloth width" on the Marker tab`."""

    name: str
    """Its flag, without the dashes."""
    value: str = ""


@dataclass(frozen=True)
class Code:
    """Words that hold a question's id. They are left out where a click answers."""

    text: str


@dataclass(frozen=True)
class NestIt:
    """Making the marker, as the way out. It starts a sentence, and "again" or "to" may follow it."""


NEST_IT = NestIt()
Word = str | Length | Setting | NestIt | Code


@dataclass(frozen=True, init=False)
class Message:
    """As in `Message(f'"{name}" is ', Length(across), " across. Raise ", Setting("width"), ".")`."""

    words: tuple[Word, ...]

    def __init__(self, *parts: "Word | Message") -> None:
        object.__setattr__(self, "words", tuple(_merged(parts)))

    def __str__(self) -> str:
        return Wording()(self)


Text = str | Message
"""A plain string has no length and no option in it, and reads the same in every front end."""


def _merged(parts: Iterable[Word | Message]) -> Iterator[Word]:
    """Neighbouring strings as one, so that two messages that read the same are equal."""
    run = ""
    for word in (word for part in parts for word in (part.words if isinstance(part, Message) else (part,))):
        if isinstance(word, str):
            run += word
        else:
            yield from (run, word) if run else (word,)
            run = ""
    if run:
        yield run


def joined(separator: str, texts: Iterable[Word | Message]) -> Message:
    parts = [part for text in texts for part in (separator, text)]
    return Message(*parts[1:])


@dataclass(frozen=True)
class Wording:
    """The command line's words. Another front end overrides `setting`."""

    unit: str = "mm"
    nest_it: ClassVar[str] = "Nest it"
    types_answers: ClassVar[bool] = True
    """Whether its user answers a question by its id. Where a click answers, no id is shown."""
    cannot_ask: ClassVar[str] = ""
    """Where to answer, if this front end can take neither an id nor a click."""

    def __call__(self, text: Text) -> str:
        return text if isinstance(text, str) else "".join(map(self._word, text.words))

    def setting(self, setting: Setting) -> str:
        return f"--{setting.name} {setting.value}".strip()

    def _word(self, word: Word) -> str:
        if isinstance(word, Length):
            return (format_fine if word.fine else format_length)(word.mm, self.unit)
        if isinstance(word, str):
            return word
        if isinstance(word, Code):
            return word.text if self.types_answers else ""
        return self.nest_it if isinstance(word, NestIt) else self.setting(word)


class Refusal(MarkerError):
    """A MarkerError that names a length or an option."""

    def __init__(self, *parts: Word | Message, unit: str = "mm") -> None:
        self.message = Message(*parts)
        self.unit = unit
        """The unit of the job that it ended, once that is known."""
        super().__init__()

    def __str__(self) -> str:
        return Wording(self.unit)(self.message)


@contextmanager
def about_setting(name: str) -> Iterator[None]:
    """A refusal of what was typed starts with the name of its flag or field."""
    try:
        yield
    except MarkerError as error:
        raise Refusal(Setting(name), ": ", message_of(error)) from None


def message_of(said: MarkerError | Fault) -> Message:
    """The engine gives its lengths as numbers among its words."""
    if isinstance(said, Refusal):
        return said.message
    return Message(*(word if isinstance(word, str) else Length(word, abs(word) < FINE_UNDER) for word in said.words))
