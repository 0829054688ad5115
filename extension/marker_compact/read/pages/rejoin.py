"""Join the parts of lines that were cut apart at the edges of tiles."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.model import limits
from marker_compact.read.pages.page import PageLine, PrintedPage

JOIN_MM = 1.0
"""Ends on two pages that lie this close are one point. A line that crosses at a flat angle ends far along the edge."""
TURN_MM = 0.3
"""Of several ends in one place, as nested sizes have, one that goes straight on is as good as one this much nearer."""


class Part(NamedTuple):
    line: PageLine
    page: PrintedPage


def rejoined(parts: list[Part]) -> list[PageLine]:
    """An end is numbered twice its part's index, and one more if it is the last."""
    partners = _partners(parts)
    free = [end for end in range(2 * len(parts)) if end not in partners]
    used: set[int] = set()
    lines = []
    # Open lines are followed from a free start, so that they keep their direction. What is left then is rings.
    for start in (*sorted(free, key=lambda end: end % 2), *range(0, 2 * len(parts), 2)):
        stretches: list[np.ndarray] = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            points = parts[end // 2].line.points
            stretches.append((points[::-1] if end % 2 else points)[bool(stretches) :])
            end = partners.get(end ^ 1)
        first = parts[start // 2].line
        if len(stretches) == 1:
            lines.append(first)
        elif stretches:
            points = np.vstack(stretches)
            if end == start:
                points[-1] = points[0]
            lines.append(replace(first.along(points), path=-1))
    return lines


def _partners(parts: list[Part]) -> dict[int, int]:
    if not parts:
        return {}
    ends = np.array([part.line.points[[0, -1]] for part in parts]).reshape(-1, 2)
    outwards = ends - np.array([part.line.points[[1, -2]] for part in parts]).reshape(-1, 2)
    outwards /= np.maximum(np.hypot(*outwards.T), 1e-9)[:, None]
    points = shapely.points(ends)
    tree = shapely.STRtree(points)
    candidates = []
    for end, point in enumerate(points):
        own = parts[end // 2]
        for other in tree.query(point, "dwithin", JOIN_MM).tolist():
            its = parts[other // 2]
            if other > end and own.page is not its.page and _ink(own.line) == _ink(its.line):
                turn = 1 + outwards[end] @ outwards[other]
                against = (end + other + 1) % 2
                candidates.append((np.hypot(*(ends[end] - ends[other])) + TURN_MM * turn, against, end, other))
        limits.hold_contacts(len(candidates))
    partners: dict[int, int] = {}
    for _, _, end, other in sorted(candidates):
        if end not in partners and other not in partners:
            partners[end], partners[other] = other, end
    return partners


def _ink(line: PageLine) -> object:
    return line.pen._replace(fill=None, even_odd=False)
