"""The kinds of value that an option can have: how each is typed, shown in a form, stored and spoken of."""

import math
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from marker_compact.model.message import Length, Word
from marker_compact.model.rules import ANY_TURN
from marker_compact.model.units import MM_PER_UNIT, format_number, parse_length, unit_of
from marker_compact.settings.parsers import (
    is_on,
    parse_answers,
    parse_pages,
    parse_rectangle,
    parse_rotations,
    parse_sizes,
)
from marker_core import MarkerError

NONE = "none"
"""In place of a file or its order: take it out of the marker."""

Widget = Literal["text", "number", "whole", "tick", "switch", "choice"]
"""A tick is on or off. A switch is on, off, or as the marker has it."""


@dataclass(frozen=True)
class Units:
    bare: str | None = "mm"
    """The unit of a length that is typed with none. None refuses such a length, unless it is 0."""
    of_width: str = "mm"


@dataclass(frozen=True)
class Kind:
    widget: Widget
    parse: Callable[[str, Units], Any]
    metavar: str | None = None
    spell: Callable[[Any], str] = str
    """As a marker stores it, and as `parse` takes it again."""
    word: Callable[[Any], Word] = str
    """For a message."""
    is_list: bool = False
    """Its flag may be repeated."""
    separator: str = ";"
    """Between the values of a repeated flag, as `parse` takes them."""


def _plain(parse: Callable[[str], Any]) -> Callable[[str, Units], Any]:
    return lambda text, _: parse(text)


def _length(text: str, units: Units) -> float:
    length = parse_length(text, units.bare or "mm", beside=units.of_width)
    if length and units.bare is None and not unit_of(text, ""):
        raise MarkerError(f'"{text}" has no unit. Write "{text} mm", "{text} cm" or "{text} in".')
    return length


def _number(text: str) -> float:
    try:
        number = float(text.strip().rstrip("°%").replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise MarkerError(f'"{text}" is no number. Give one, like 2 or 2.5.')
    return number


def _whole(text: str) -> int:
    if not (number := _number(text)).is_integer():
        raise MarkerError(f'"{text}" is no whole number. Give one, like 2.')
    return int(number)


def _price(text: str) -> float:
    """Of a metre."""
    amount, _, unit = (word.strip() for word in text.lower().partition("/"))
    try:
        return _number(amount) * MM_PER_UNIT["m"] / MM_PER_UNIT[unit_of(f"1 {unit}", "m")]
    except MarkerError:
        raise MarkerError(f'"{text}" is no price. Write it like 12.50, 12.50/m or 9/yd.') from None


def _cloth_files(text: str) -> tuple[tuple[str, str], ...]:
    """Each file with its material, if one is named. A file's own name may hold an equals sign."""
    entries = (("", "", entry) if os.path.exists(entry) else entry.rpartition("=") for entry in text.split(";"))
    return tuple((material.strip(), name) for material, _, name in entries if name)


def _lines(text: str) -> tuple[str, ...]:
    lines = tuple(line.strip() for line in text.split("\n"))
    if not all(lines):
        raise MarkerError("It is empty. Name a piece after it.")
    return lines


def _lengthenings(text: str, units: Units) -> tuple[tuple[str, float], ...]:
    """Each piece with its length. A dialog has them on one line, parted by semicolons, which a name may hold too."""
    found = []
    entries = (entry.strip() for line in text.split("\n") for entry in re.findall(r"[^=]*=[^;]*;?|.+", line))
    for entry in filter(None, entries):
        name, _, length = entry.removesuffix(";").rpartition("=")
        if not name.strip() or not length.strip():
            raise MarkerError(f'"{entry}" needs a piece and a length. Write it like Front=5cm, or Front=-1in.')
        found.append((name.strip(), _length(length.strip(), units)))
    if not found:
        raise MarkerError("It is empty. Write it like Front=5cm, or Front=-1in.")
    return tuple(found)


def _yes_or_no(value: bool) -> str:
    return "yes" if value else "no"


def _angles(angles: Sequence[float]) -> str:
    return ", ".join(f"{format_number(angle)}°" for angle in angles)


def _spell_turns(turns: tuple[float, ...]) -> str:
    return "any" if turns == ANY_TURN else ",".join(map(format_number, turns))


def _word_turns(turns: tuple[float, ...]) -> str:
    return "any angle" if turns == ANY_TURN else _angles(turns)


def choice(*values: str, **aliases: str) -> Kind:
    def parse(text: str) -> str:
        word = text.strip().lower()
        if (value := aliases.get(word, word)) not in values:
            raise MarkerError(f'"{text}" is no choice. Give one of {", ".join(values)}.')
        return value

    return Kind("choice", _plain(parse), "|".join(values))


LENGTH = Kind("text", _length, "LENGTH", format_number, Length)
FINE_LENGTH = Kind("text", _length, "LENGTH", format_number, lambda mm: Length(mm, fine=True))
NUMBER = Kind("text", _plain(_number), "NUMBER", format_number, format_number)
DEGREES = Kind("text", _plain(_number), "DEGREES", format_number, lambda angle: _angles([angle]))
PERCENT = Kind("text", _plain(_number), "PERCENT", format_number, lambda percent: f"{format_number(percent)}%")
BOUNDED_NUMBER = Kind("number", _plain(_number), "NUMBER", format_number, format_number)
PRICE = Kind("text", _plain(_price), "PRICE", format_number, format_number)
WHOLE = Kind("whole", _plain(_whole), "N")
NAME = Kind("text", _plain(str.strip), "NAME")
SECRET = Kind("text", _plain(str), "TEXT")
TICK = Kind("tick", _plain(is_on), None, lambda value: str(value).lower(), _yes_or_no)
SWITCH = Kind("switch", _plain(is_on), None, lambda value: str(value).lower(), _yes_or_no)
ROTATIONS = Kind("choice", _plain(parse_rotations), "DEGREES", _spell_turns, _word_turns)
PAGES = Kind("text", _plain(parse_pages), "PAGES")
RECTANGLE = Kind("text", lambda text, units: parse_rectangle(text, units.bare or "mm"), "'WxH at X,Y X,Y X,Y X,Y'")
SIZES = Kind("text", _plain(lambda text: parse_sizes([text])), "SIZE[=N]", is_list=True)
CLOTH_FILES = Kind("text", _plain(_cloth_files), "[MATERIAL=]FILE", is_list=True)
PIECES = Kind("text", _plain(_lines), "NAME", is_list=True, separator="\n")
RECTANGLES = Kind("text", _plain(_lines), "PIECE", is_list=True, separator="\n")
LENGTHENINGS = Kind("text", _lengthenings, "PIECE=LENGTH", is_list=True, separator="\n")
ANSWERS = Kind("text", _plain(lambda text: parse_answers([text])), "ID=CHOICE", is_list=True)
