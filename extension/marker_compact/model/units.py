"""Lengths as people write them and read them."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from marker_core import MarkerError
from marker_core.verify import TOLERANCE

MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "yd": 914.4}
DECIMALS = {"mm": 1, "cm": 2, "m": 3, "in": 2, "yd": 3}
SPELLINGS = {
    "mm": r"mm|millimet(?:er|re)s?|мм",
    "cm": r"cms?|[cz]entimet(?:er|re)s?|см",
    "m": r"m|met(?:er|re)s?|м",
    "in": r"""ins?|inch(?:es)?|zoll|["“”„]|['’‘′`´]{2}""",
    "yd": r"yds?|yards?",
}

_UNIT = "|".join(f"(?P<{unit}>{spellings})" for unit, spellings in SPELLINGS.items())
_LENGTH = re.compile(
    rf"""(?P<sign>[-+]?)
    (?: (?:(?P<whole>\d+)[ -])? (?P<above>\d+)\ ?/\ ?(?P<below>\d+)
      | (?P<decimal>[1-9]\d?\ \d\d\d | \d+(?:[.,]\d*)? | [.,]\d+) )
    \ ? (?:(?:{_UNIT})\.?)?""",
    re.VERBOSE,
)
_TWO_WIDTHS = re.compile(r"(?P<first>\d[^-/(]*?) ?(?:[-/(]|to) ?(?P<second>\d[^-/()]*)\)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")

LONGEST_TEXT = 60
NARROWEST_SHARE = 0.75
"""Shops state a width as a range, such as 58/60 or 140-150, whose ends are never further apart than this."""
FINEST_COMMON_FRACTION = 16
"""Up to sixteenths, whole numbers round a slash are a fraction. So are odd 32nds and 64ths."""


def _normal(text: str) -> str:
    spaced = re.sub("(?=[¼-¾⅐-⅞])", " ", text).replace("´", "'")
    letters = unicodedata.normalize("NFKC", spaced).lower().translate(str.maketrans("⁄–—−", "/---"))
    return re.sub(r" ?(wide|width)$", "", " ".join(letters.split()))


def _unit(length: re.Match[str]) -> str:
    return next((unit for unit in SPELLINGS if length[unit]), "")


def _number(length: re.Match[str]) -> float:
    if length["decimal"]:
        return float(length["decimal"].replace(",", ".").replace(" ", ""))
    return float(length["whole"] or 0) + float(length["above"]) / float(length["below"])


def _is_fraction(length: re.Match[str]) -> bool:
    if not length["below"]:
        return False
    above, below = int(length["above"]), int(length["below"])
    return below <= FINEST_COMMON_FRACTION or (below in (32, 64) and above < below and above % 2 == 1)


def _narrower(text: str) -> tuple[re.Match[str], str] | None:
    """Of a range, or of one width in two units, with its unit."""
    both = _TWO_WIDTHS.fullmatch(text)
    if not both or not (first := _LENGTH.fullmatch(both["first"])) or not (second := _LENGTH.fullmatch(both["second"])):
        return None
    ends = [(first, _unit(first) or _unit(second)), (second, _unit(second) or _unit(first))]
    widths = [_number(length) * MM_PER_UNIT.get(unit, 1) for length, unit in ends]
    return ends[widths.index(min(widths))] if min(widths) >= NARROWEST_SHARE * max(widths) else None


@lru_cache(maxsize=64)
def _read(text: str) -> tuple[re.Match[str], str]:
    """The length, and the unit that is written, if one is."""
    if len(text.strip()) <= LONGEST_TEXT:
        normal = _normal(text)
        length = _LENGTH.fullmatch(normal)
        if not (length and _is_fraction(length)) and (narrower := _narrower(normal)):
            return narrower
        if length and float(length["below"] or 1) != 0:
            return length, _unit(length)
    raise MarkerError(f'"{text[:LONGEST_TEXT]}" is not a length. Write it like 150cm, 1,5m, 2mm, 60in or 1/8in.')


def unit_of(text: str, unit: str = "mm") -> str:
    """The unit in which a length is written; `unit` if it is bare."""
    return _read(text)[1] or unit


def parse_length(text: str, unit: str = "mm", *, beside: str | None = None) -> float:
    """The millimetres in `150cm`, `1,5m`, `60"`, `1 1/8in`, or the narrower of `58/60"`. A bare number is in `unit`.

    `beside` is the unit of the width that this length goes with.
    """
    length, written = _read(text)
    is_fraction = length["below"] or 0 < _number(length) < 1
    if is_fraction and not written and beside in ("in", "yd") and unit != "in":
        bare = text.strip()
        raise MarkerError(
            f'"{bare}" has no unit. A bare number is in {unit}, but the width is in inches, so this fraction could '
            f'mean either. Write "{bare} in" or "{bare} {unit}".'
        )
    unit = written or unit
    if unit == "mm" and _THOUSANDS.fullmatch(length["decimal"] or ""):
        raise MarkerError(f'"{text}" can be read in two ways. Write thousands with no comma, decimals with a point.')
    mm = _number(length) * MM_PER_UNIT[unit]
    return round(-mm if length["sign"] == "-" else mm, 9)


def format_number(value: float, decimals: int = 6) -> str:
    """A number with no exponent and no trailing zeros."""
    text = f"{value:.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def tape_unit(unit: str) -> str:
    """Nobody measures across cloth in metres or yards."""
    return {"m": "cm", "yd": "in"}.get(unit, unit)


def format_length(mm: float, unit: str) -> str:
    return f"{format_number(mm / MM_PER_UNIT[unit], DECIMALS[unit])} {unit}"


def format_fine(mm: float, unit: str) -> str:
    """A gap or a small distance, in the fine unit that goes with `unit`."""
    return f"{format_number(mm / 25.4, 4)} in" if unit in ("in", "yd") else f"{format_number(mm, 2)} mm"


def format_eighths(value: float) -> str:
    """To the nearest eighth, as in `1 5/8`."""
    whole, eighths = divmod(round(8 * value), 8)
    parts = [str(part) for part in (whole, Fraction(eighths, 8)) if part]
    return " ".join(parts) or "0"


def tape_reading(mm: float, unit: str) -> str:
    """To the millimetre or the eighth of an inch, with no unit."""
    value = mm / MM_PER_UNIT[tape_unit(unit)]
    if tape_unit(unit) != "in":
        return format_number(round(mm) / MM_PER_UNIT[tape_unit(unit)])
    return "-" * (round(8 * value) < 0) + format_eighths(abs(value))


def format_tape(mm: float, unit: str) -> str:
    return f"{tape_reading(mm, unit)} {tape_unit(unit)}"


def format_spare(mm: float, unit: str) -> str:
    """Cloth that is over or, if negative, short; with no sign. It is never rounded in its user's favour."""
    step = MM_PER_UNIT["in"] / 8 if tape_unit(unit) == "in" else 1.0
    return format_tape(abs(step * math.floor((mm + TOLERANCE) / step)), unit)


def format_yardage(mm: float, unit: str) -> str:
    """A length of cloth in the user's unit, and in yards as shops sell it."""
    other = f"{mm / 1000:.2f} m" if unit == "yd" else f"{mm / MM_PER_UNIT['yd']:.2f} yd"
    return f"{format_length(mm if unit in ('in', 'yd') else round(mm), unit)} ({other})"
