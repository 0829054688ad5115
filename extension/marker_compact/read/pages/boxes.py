"""Upright boxes, as (left, top, right, bottom) in millimetres, and things that have the same measures."""

import math
from collections.abc import Hashable, Iterable, Sequence
from operator import sub
from typing import TypeVar

from marker_compact.read.tolerances import SAME_MM

Box = tuple[float, float, float, float]
Thing = TypeVar("Thing")

FAR = 1e9
EVERYWHERE: Box = (-FAR, -FAR, FAR, FAR)


def moved(box: Box, x: float, y: float) -> Box:
    return box[0] + x, box[1] + y, box[2] + x, box[3] + y


def carried(box: Box, shift: complex, turn: complex = 1) -> Box:
    """Turned by quarters about the origin, and then moved."""
    if turn == 1:
        return moved(box, shift.real, shift.imag)
    one, other = complex(*box[:2]) * turn + shift, complex(*box[2:]) * turn + shift
    return min(one.real, other.real), min(one.imag, other.imag), max(one.real, other.real), max(one.imag, other.imag)


def grown(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def common(one: Box, other: Box) -> Box:
    return max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def size(box: Box) -> tuple[float, float]:
    return box[2] - box[0], box[3] - box[1]


def area(box: Box) -> float:
    return max(box[2] - box[0], 0) * max(box[3] - box[1], 0)


def extent(box: Box) -> float:
    return max(size(box))


def centre(box: Box) -> tuple[float, float]:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def meet(one: Box, other: Box, shift: complex = 0) -> bool:
    """Whether `one`, once it is moved, touches `other`."""
    x, y = shift.real, shift.imag
    if other[0] > other[2] or other[1] > other[3]:
        return False
    return one[0] + x <= other[2] and one[2] + x >= other[0] and one[1] + y <= other[3] and one[3] + y >= other[1]


def holds(outer: Box, inner: Box, slack: float = SAME_MM) -> bool:
    return max(outer[0] - inner[0], outer[1] - inner[1], inner[2] - outer[2], inner[3] - outer[3]) <= slack


def same(one: Box, other: Box, slack: float = SAME_MM) -> bool:
    return max(map(abs, map(sub, one, other))) <= slack


def gathered(entries: Iterable[tuple[Hashable, Sequence[float], Thing]], slack: float = SAME_MM) -> list[list[Thing]]:
    """The things that have the same key and, within `slack`, the same two or more measures."""
    cells: dict[Hashable, list[tuple[Sequence[float], list[Thing]]]] = {}
    groups: list[list[Thing]] = []
    for key, measures, thing in entries:
        x, y = measures[0] / (2 * slack), measures[1] / (2 * slack)
        for first, group in cells.get((key, math.floor(x), math.floor(y)), ()):
            if max(map(abs, map(sub, first, measures))) <= slack:
                group.append(thing)
                break
        else:
            groups.append([thing])
            # A group is listed in every cell that its members can lie in.
            column, row = math.floor(x - 0.5), math.floor(y - 0.5)
            for cell in ((column, row), (column + 1, row), (column, row + 1), (column + 1, row + 1)):
                cells.setdefault((key, *cell), []).append((measures, groups[-1]))
    return groups


def commonest(measures: Iterable[Sequence[float]], slack: float = SAME_MM) -> list[Sequence[float]]:
    """The most that are alike."""
    return max(gathered(((None, each, each) for each in measures), slack), key=len, default=[])
