"""Numbers and lengths as SVG writes them."""

import math
import re

from marker_core import MarkerError

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
PX_PER_UNIT = {"": 1.0, "px": 1.0, "in": 96.0, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 24 / 25.4, "pt": 4 / 3}
PX_PER_UNIT |= {"pc": 16.0, "m": 96 / 0.0254, "ft": 96.0 * 12}
DEFAULT_FONT_SIZE = 16.0
SEPARATORS = " ,\t\r\n"

_NUMBER = re.compile(NUMBER)
_NEXT_NUMBER = re.compile(rf"[{SEPARATORS}]*({NUMBER})")
_WITHOUT_SEPARATORS = str.maketrans("", "", SEPARATORS)
_LENGTH = re.compile(rf"({NUMBER})\s*([a-zA-Z]*|%)")


class BadValue(MarkerError):
    """An attribute that cannot be read. The message ends the sentence "This element has …"."""


def finite(value: float) -> float:
    if not math.isfinite(value):
        raise BadValue("a number that is not finite")
    return value


def numbers(text: str) -> list[float]:
    """A list of bare numbers."""
    values, rest = leading_numbers(text)
    if rest:
        raise BadValue(f'"{rest[:20]}" where a finite number belongs')
    return values


def leading_numbers(text: str) -> tuple[list[float], str]:
    """The numbers that a list starts with, and whatever follows them."""
    if text.isascii() and "_" not in text:
        try:
            values = list(map(float, text.replace(",", " ").split()))
            if math.isfinite(sum(values)):
                return values, ""
        except ValueError:
            pass  # Numbers may follow each other with no space, as in "1-2".
    found = _NUMBER.findall(text)
    if len("".join(found)) == len(text.translate(_WITHOUT_SEPARATORS)):
        values = list(map(float, found))
        finite(sum(values))
        return values, ""
    at, values = 0, []
    while number := _NEXT_NUMBER.match(text, at):
        values.append(finite(float(number[1])))
        at = number.end()
    return values, text[at:].strip(SEPARATORS)


def split_length(text: str) -> tuple[float, str]:
    """The number and its unit."""
    found = _LENGTH.fullmatch(text.strip())
    if not found or found[2].lower() not in (*PX_PER_UNIT, "%", "em", "rem", "ex"):
        raise BadValue(f'"{text[:20]}" where a finite length belongs')
    return finite(float(found[1])), found[2].lower()


def length(text: str | None, whole: float = 0.0, default: float = 0.0, em: float = DEFAULT_FONT_SIZE) -> float:
    """A length in user units. A percentage is of `whole`."""
    if text is None or text.strip() in ("", "auto", "none", "inherit"):
        return default
    value, unit = split_length(text)
    scale = PX_PER_UNIT.get(unit) or {"%": whole / 100, "em": em, "ex": em / 2, "rem": DEFAULT_FONT_SIZE}[unit]
    return finite(value * scale)


def loose_length(text: str | None, whole: float = 0.0, default: float = 0.0, em: float = DEFAULT_FONT_SIZE) -> float:
    """A length that shapes no piece, such as a font's size, and so is no reason to refuse a drawing."""
    try:
        return length(text, whole, default, em)
    except BadValue:
        return default
