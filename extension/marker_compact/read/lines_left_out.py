"""The lines that a user has left out, found again in each reading of the ink."""

import math
from collections.abc import Sequence

from marker_compact.model.mends import LineLeftOut
from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import carry_point, inverse
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure
from marker_compact.svg.transforms import stretch

SAME_LENGTH = 1e-3
"""A line with so nearly the old one's length is that line, wherever it now lies."""
REDRAWN = 0.2
"""So is one that has moved, and grown or shrunk, by no more than this share of its length."""


def line_kind(figure: Figure) -> str:
    """What lines that are drawn alike have in common: their pen and their layer."""
    pen, layer = figure.pen, figure.place.layer
    return f"{pen.stroke or pen.fill} {pen.dashes} {pen.width} {layer.title if layer else ''}"


def _look(figure: Figure) -> str:
    """As much of its kind as is the same at any scale."""
    pen, layer = figure.pen, figure.place.layer
    return f"{pen.stroke or pen.fill} {len(pen.dashes)} {layer.title if layer else ''}"


def leaving_out(figure: Figure, to_page: Matrix, all_alike: bool) -> LineLeftOut:
    middle = carry_point(inverse(to_page), figure.centre)
    return LineLeftOut(_look(figure), middle, figure.line.length / stretch(to_page), all_alike)


def figures_left_out(figures: Sequence[Figure], to_page: Matrix, lines: Sequence[LineLeftOut]) -> list[Figure]:
    drawn = (figure for figure in figures if figure.kind == "line" and len(figure.points) > 1)
    by_look = grouped(drawn if lines else (), _look)
    found: list[Figure] = []
    for line in lines:
        alike = by_look.get(line.look, [])
        own = _the_one(alike, to_page, line)
        if line.all_alike:
            # Where that very line is gone, its kind is still known if no other looks like it.
            kinds = set(map(line_kind, own or alike))
            own = [figure for figure in alike if line_kind(figure) in kinds] if own or len(kinds) == 1 else []
        found += own
    return found


def _the_one(alike: Sequence[Figure], to_page: Matrix, line: LineLeftOut) -> list[Figure]:
    """With its twins, where it is drawn more than once."""
    middle, length = carry_point(to_page, line.middle), line.length * stretch(to_page)

    def unlikeness(figure: Figure) -> float:
        return math.dist(figure.centre, middle) + abs(figure.line.length - length)

    likely = [figure for figure in alike if unlikeness(figure) <= REDRAWN * length]
    likely = likely or [figure for figure in alike if abs(figure.line.length - length) <= SAME_LENGTH * length]
    least = min(map(unlikeness, likely), default=0.0)
    return [figure for figure in likely if unlikeness(figure) <= least + SAME_LENGTH * length]
