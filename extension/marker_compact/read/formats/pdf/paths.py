"""The geometry of a PDF's matrices, paths and clips, in millimetres."""

import math
import re
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.model.limits import FLATNESS_MM
from marker_compact.read.formats.pdf.commands import numbers_in
from marker_compact.read.formats.pdf.document import Damaged, hold_finite
from marker_compact.read.pages.boxes import EVERYWHERE, Box, around, common, moved
from marker_compact.read.pages.page import Curve, area_of
from marker_compact.svg.transforms import Points

Linear = tuple[float, float, float, float]
"""The first four numbers of a PDF matrix."""

MOST_CHORDS = 1000
UPRIGHT_MM = 0.01
_NODES = {"m": 1, "l": 1, "c": 3, "v": 2, "y": 2, "h": 0, "r": 2}
_SEGMENTS = re.compile("l+|c+|.")
_NO_OPERATORS = bytes(set(range(256)) - set(b"mlcvyhr"))
_OPERATORS_AS_SPACES = bytes.maketrans(b"mlcvyhre", b" " * 8)


class Matrix(NamedTuple):
    """In a PDF's order."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    def then(self, outer: "Matrix") -> "Matrix":
        a, b, c, d, e, f = self
        xx, xy, yx, yy, x, y = outer
        return Matrix(
            a * xx + b * yx, a * xy + b * yy, c * xx + d * yx, c * xy + d * yy, e * xx + f * yx + x, e * xy + f * yy + y
        )

    def place(self, point: complex) -> complex:
        a, b, c, d, e, f = self
        return complex(a * point.real + c * point.imag + e, b * point.real + d * point.imag + f)

    @property
    def linear(self) -> Linear:
        return self[:4]

    @property
    def origin(self) -> complex:
        return complex(self.e, self.f)

    @property
    def scale(self) -> float:
        return math.sqrt(abs(self.a * self.d - self.b * self.c))


class Subpath(Curve):
    @cached_property
    def bounds(self) -> Box:
        """Of its nodes, which hold its curves."""
        xs, ys = [node.real for node in self.nodes], [node.imag for node in self.nodes]
        return min(xs), min(ys), max(xs), max(ys)

    @cached_property
    def points(self) -> Points:
        points = self._flattened() if "C" in self.steps else self.nodes
        if self.closed and points[-1] != points[0]:
            points = [*points, points[0]]
        return np.array(points, complex).view(float).reshape(-1, 2)

    def _flattened(self) -> list[complex]:
        points, at = [self.nodes[0]], 0
        for step in self.steps:
            if step == "C":
                points += _along_curve(*self.nodes[at : at + 4])
            at += 3 if step == "C" else 1
            points.append(self.nodes[at])
        return points

    @cached_property
    def is_box(self) -> bool:
        left, top, right, bottom = self.bounds
        if self.steps not in ("LLL", "LLLL"):
            return False
        corners = (complex(x, y) for x in (left, right) for y in (top, bottom))
        return all(any(abs(node - corner) < UPRIGHT_MM for node in self.nodes) for corner in corners)


def _along_curve(a: complex, b: complex, c: complex, d: complex) -> list[complex]:
    bend = max(abs(a - 2 * b + c), abs(b - 2 * c + d))
    chords = min(math.ceil(math.sqrt(0.75 * bend / FLATNESS_MM)), MOST_CHORDS)
    first, second, third = 3 * (b - a), 3 * (a - 2 * b + c), d - a + 3 * (b - c)
    return [a + t * (first + t * (second + t * third)) for t in _shares(chords)]


@cache
def _shares(chords: int) -> list[float]:
    return [step / chords for step in range(1, chords)]


def subpaths(text: bytes, linear: Linear) -> list[Subpath]:
    """The path that `text` draws, turned and scaled but not moved."""
    across, up = complex(*linear[:2]), complex(*linear[2:])
    values = numbers_in(text.translate(_OPERATORS_AS_SPACES))
    nodes = [x * across + y * up for x, y in zip(values[::2], values[1::2], strict=True)]
    hold_finite(sum(nodes))
    found: list[Subpath] = []
    at = 0
    for run in _SEGMENTS.findall(text.translate(None, _NO_OPERATORS).decode()):
        start, at = at, at + len(run) * _NODES[run[0]]
        if at > len(nodes):
            raise Damaged
        if run == "r":
            x, y, width, height = values[2 * start : 2 * at]
            corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
            found.append(Subpath("LLL", [x * across + y * up for x, y in corners], closed=True))
        else:
            _extend(found, run, nodes[start:at])
    if at < len(nodes):
        raise Damaged
    return [each for each in found if each.steps]


def _extend(found: list[Subpath], run: str, nodes: list[complex]) -> None:
    """`run` is one operator, which is repeated for several lines or curves."""
    if run == "h":
        for last in found[-1:]:
            last.closed = True
        return
    if run == "m" or not found:
        first = _NODES[run[0]]
        found.append(Subpath("", nodes[first - 1 : first]))
        run, nodes = run[1:], nodes[first:]
    if not run:
        return
    if found[-1].closed:
        found.append(Subpath("", found[-1].nodes[:1]))
    last = found[-1]
    if run == "v":
        nodes.insert(0, last.nodes[-1])
    elif run == "y":
        nodes.append(nodes[-1])
    last.steps += ("L" if run[0] == "l" else "C") * len(run)
    last.nodes += nodes


def rectangle(box: Box, linear: Linear = (1, 0, 0, 1)) -> Subpath:
    left, top, right, bottom = box
    across, up = complex(*linear[:2]), complex(*linear[2:])
    corners = (left, top), (right, top), (right, bottom), (left, bottom)
    return Subpath("LLL", [x * across + y * up for x, y in corners], closed=True)


def moved_area(area: shapely.Geometry, shift: complex) -> shapely.Geometry:
    return shapely.transform(area, lambda points: points + np.array([shift.real, shift.imag]))


@dataclass(eq=False)
class ClipPath:
    subpaths: list[Subpath]
    even_odd: bool

    @cached_property
    def area(self) -> shapely.Geometry:
        return area_of([each.points for each in self.subpaths], self.even_odd)


@dataclass(eq=False)
class Clip:
    box: Box = EVERYWHERE
    paths: tuple[tuple[ClipPath, complex], ...] = ()
    """Those that are more than an upright box, each with its place."""

    def within(self, other: "Clip", shift: complex = 0) -> "Clip":
        """What shows through this clip and through `other`, once that is moved."""
        paths = tuple((path, at + shift) for path, at in other.paths)
        return Clip(common(self.box, moved(other.box, shift.real, shift.imag)), self.paths + paths)

    @cached_property
    def area(self) -> shapely.Geometry:
        """Of its paths alone."""
        return reduce(shapely.intersection, (moved_area(path.area, at) for path, at in self.paths))


def clip_of(path: list[Subpath], even_odd: bool) -> Clip:
    if not path:
        return Clip((0, 0, -1, -1))
    box = around(each.bounds for each in path)
    return Clip(box) if len(path) == 1 and path[0].is_box else Clip(box, ((ClipPath(path, even_odd), 0j),))


def clip_to(area: shapely.Geometry) -> Clip:
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]
    return clip_of([Subpath("L" * (len(ring) - 1), [complex(x, y) for x, y in ring]) for ring in rings], True)
