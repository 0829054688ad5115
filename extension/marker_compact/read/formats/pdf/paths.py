"""The geometry of a PDF's paths and clips, in millimetres."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import shapely
import shapely.affinity

from marker_compact.model.limits import FLATNESS_MM
from marker_compact.read.formats.pdf.commands import number
from marker_compact.read.formats.pdf.document import Damaged
from marker_compact.read.pages.boxes import EVERYWHERE, Box, common, moved
from marker_compact.read.pages.page import Curve, area_of
from marker_compact.svg.transforms import Points

Linear = tuple[float, float, float, float]
"""The first four numbers of a PDF matrix."""

MOST_CHORDS = 1000
UPRIGHT_MM = 0.01
_OPERANDS = {b"m": 2, b"l": 2, b"c": 6, b"v": 4, b"y": 4, b"h": 0, b"re": 4}


@dataclass(eq=False)
class Subpath(Curve):
    @cached_property
    def bounds(self) -> Box:
        """Of its nodes, which hold its curves."""
        xs, ys = [node.real for node in self.nodes], [node.imag for node in self.nodes]
        return min(xs), min(ys), max(xs), max(ys)

    @cached_property
    def points(self) -> Points:
        points, at = [self.nodes[0]], 0
        for step in self.steps:
            if step == "C":
                points += _along_curve(*self.nodes[at : at + 4])
            at += 3 if step == "C" else 1
            points.append(self.nodes[at])
        if self.closed and points[-1] != points[0]:
            points.append(points[0])
        return np.array(points).view(float).reshape(-1, 2)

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
    return [a + t * (first + t * (second + t * third)) for t in (step / chords for step in range(1, chords))]


def subpaths(text: bytes, linear: Linear) -> list[Subpath]:
    """The path that `text` draws, turned and scaled but not moved."""
    across, up = complex(*linear[:2]), complex(*linear[2:])
    found: list[Subpath] = []
    values: list[float] = []
    for word in _spaced(text).split():
        if word not in _OPERANDS:
            values.append(number(word))
            continue
        if len(values) != _OPERANDS[word]:
            raise Damaged
        if word == b"re":
            x, y, width, height = values
            values = [x, y, x + width, y, x + width, y + height, x, y + height]
        _extend(found, word, [values[at] * across + values[at + 1] * up for at in range(0, len(values), 2)])
        values = []
    return [each for each in found if each.steps]


def _spaced(text: bytes) -> bytes:
    for operator in _OPERANDS:
        text = text.replace(operator, b" %b " % operator)
    return text


def _extend(found: list[Subpath], operator: bytes, nodes: list[complex]) -> None:
    if operator == b"re":
        found.append(Subpath("LLL", nodes, closed=True))
    elif operator == b"m" or (nodes and not found):
        found.append(Subpath("", nodes[-1:]))
    elif operator == b"h":
        for last in found[-1:]:
            last.closed = True
    else:
        if found[-1].closed:
            found.append(Subpath("", found[-1].nodes[:1]))
        last = found[-1]
        if operator == b"v":
            nodes.insert(0, last.nodes[-1])
        elif operator == b"y":
            nodes.append(nodes[-1])
        last.steps += "L" if operator == b"l" else "C"
        last.nodes += nodes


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
        areas = (shapely.affinity.translate(path.area, at.real, at.imag) for path, at in self.paths)
        return reduce(shapely.intersection, areas)


def clip_of(path: list[Subpath], even_odd: bool) -> Clip:
    if not path:
        return Clip((0, 0, -1, -1))
    lefts, tops, rights, bottoms = zip(*(each.bounds for each in path), strict=True)
    box = min(lefts), min(tops), max(rights), max(bottoms)
    return Clip(box) if len(path) == 1 and path[0].is_box else Clip(box, ((ClipPath(path, even_odd), 0j),))
