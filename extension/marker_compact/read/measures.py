"""The lengths that are written on test squares, rulers and rectangles. Lines of text are in plain form."""

import math
import re

from marker_compact.read.ink import Figure
from marker_compact.read.labels import words
from marker_compact.read.outlines.rings import Ring
from marker_compact.svg.viewports import MM_PER_INCH

TOLERANCE = 0.02
"""A test square that says both 10 cm and 4 inches is this true to each."""
RULER_MM = 30.0
RULER_NUMERALS = 4
_NUMERALS = re.compile(r"[\d .,]+(mm|cm|in|inch|inches)?")
_FIRST_SIDE = re.compile(r"(?<![\d/.,])(\d+(?:[.,]\d+)?) ?x ?$")


def measures(lines: list[str]) -> list[float]:
    """In mm. Both sides of "10 x 15 cm" count."""
    found = []
    for line in lines:
        for measure in words.MEASURE.finditer(line):
            before = line[: measure.start()]
            if before.endswith("/") and before[-2:-1].isdigit():
                continue
            numbers = [*_FIRST_SIDE.findall(before), measure[1]]
            unit = words.MM_PER_UNIT.get(measure[2], MM_PER_INCH)
            found += [float(number.replace(",", ".")) * unit for number in numbers]
    return [mm for mm in found if 0 < mm < math.inf]


def is_true(drawn: float, stated: list[float]) -> bool:
    return any(math.isclose(drawn, mm, rel_tol=TOLERANCE) for mm in stated)


def is_only_measures(line: str) -> bool:
    return not words.MEASURE.sub("", line).strip(" x=/()0123456789.,")


def is_straight(figure: Figure) -> bool:
    return bool(figure.pen.stroke) and figure.gap > 0 and math.isclose(figure.gap, figure.line.length, rel_tol=0.001)


def are_parallel(line: Figure, text: Figure) -> bool:
    one, other = (complex(*(figure.points[-1] - figure.points[0])) for figure in (line, text))
    return abs((one * other.conjugate()).imag) < 0.05 * abs(one) * abs(other)


def is_ruler(ring: Ring, captions: list[str]) -> bool:
    numerals = [line for line in captions if _NUMERALS.fullmatch(line)]
    numbered = sum(len(line.split()) for line in numerals) >= RULER_NUMERALS and len(numerals) >= len(captions) - 2
    return numbered and min(ring.sides) < RULER_MM


def is_test_square(ring: Ring, captions: list[str]) -> bool:
    """A box that is called one. "Scale 1:1" in a title block is not enough."""
    return any(map(words.SCALE_BOX.search, captions)) and (ring.is_square or bool(measures(captions)))


def states_its_sides(ring: Ring, captions: list[str]) -> bool:
    """Whether its true width is written on it, and nothing else but that it is a square."""
    bare = all(map(is_only_measures, captions)) or any(map(words.SQUARE.search, captions))
    return bare and is_true(ring.sides[0], measures(captions))
