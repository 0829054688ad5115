"""Affine matrices, and the `transform` lists that state them."""

import math
import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from marker_compact.model.pattern import Matrix
from marker_compact.svg.document import Element
from marker_compact.svg.lengths import NUMBER, PX_PER_UNIT, BadValue, finite

Points = NDArray[np.float64]
"""N × 2."""

_FUNCTION = re.compile(r"[\s,]*([a-zA-Z]+)\s*\(([^()]*)\)[\s,;]*")
_ARGUMENT = re.compile(rf"({NUMBER})([a-z]*)")
_UNITS = {**PX_PER_UNIT, "deg": 1.0, "rad": 180 / math.pi, "grad": 0.9, "turn": 360.0}


def affine(a: float = 1, b: float = 0, c: float = 0, d: float = 1, e: float = 0, f: float = 0) -> Matrix:
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], float)


def translation(x: float, y: float) -> Matrix:
    return affine(e=x, f=y)


def apply(matrix: Matrix, points: Points) -> Points:
    return points @ matrix[:2, :2].T + matrix[:2, 2]


def inverse(matrix: Matrix) -> Matrix:
    """A matrix that squashes the plane flat has none, and draws nothing; it gets the identity."""
    (a, c, e), (b, d, f), _ = matrix.tolist()
    if not (area := a * d - b * c):
        return affine()
    return affine(*(value / area for value in (d, -b, -c, a, c * f - d * e, b * e - a * f)))


def stretch(matrix: Matrix) -> float:
    """The most that the matrix lengthens any line."""
    (a, c, _), (b, d, _), _ = matrix.tolist()
    return (math.hypot(a + d, b - c) + math.hypot(a - d, b + c)) / 2


def format_transform(matrix: Matrix) -> str:
    return "matrix({})".format(",".join(f"{value + 0.0:.12g}" for value in matrix[:2].T.ravel()))


def parse_transform(text: str | None) -> Matrix:
    """The matrix of a `transform` attribute or CSS property."""
    return _parsed((text or "").strip()).copy()


@lru_cache(maxsize=1024)
def _parsed(text: str) -> Matrix:
    matrix, at = None, 0
    while at < len(text) and text != "none":
        found = _FUNCTION.match(text, at)
        step = _function(found[1].lower(), _arguments(found[2])) if found else None
        if found is None or step is None:
            raise BadValue(f'a transform that cannot be read, "{text[at : at + 40]}"')
        matrix, at = step if matrix is None else matrix @ step, found.end()
    return affine() if matrix is None else matrix


def _arguments(text: str) -> list[float]:
    found = _ARGUMENT.findall(text)
    if _ARGUMENT.sub("", text).strip(" ,\t\r\n") or any(unit not in _UNITS for _, unit in found):
        raise BadValue(f'a transform whose values are not all finite numbers, "{text[:40]}"')
    return [finite(float(number) * _UNITS[unit]) for number, unit in found]


def _function(name: str, values: list[float]) -> Matrix | None:
    match name, values:
        case "matrix", [_, _, _, _, _, _]:
            return affine(*values)
        case "translate" | "translatex", [x]:
            return translation(x, 0)
        case "translatey", [y]:
            return translation(0, y)
        case "translate", [x, y]:
            return translation(x, y)
        case "scale", [_] | [_, _]:
            return affine(a=values[0], d=values[-1])
        case "scalex", [x]:
            return affine(a=x)
        case "scaley", [y]:
            return affine(d=y)
        case "rotate", [angle] | [angle, _, _]:
            x, y = values[1:] or (0, 0)
            cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
            return affine(cos, sin, -sin, cos, x - cos * x + sin * y, y - sin * x - cos * y)
        case "skewx", [angle]:
            return affine(c=math.tan(math.radians(angle)))
        case "skewy", [angle]:
            return affine(b=math.tan(math.radians(angle)))
    return None


def matrix_within(element: Element, top: Element | None = None) -> Matrix:
    """From an element's own coordinates to its document's user units, or to `top`'s parent, through groups alone."""
    matrix = np.eye(3)
    for each in (element, *element.iterancestors()):
        matrix = parse_transform(each.get("transform")) @ matrix
        if each is top:
            break
    return matrix
