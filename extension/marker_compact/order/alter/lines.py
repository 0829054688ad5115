"""The level at which an upright piece is altered."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np
import shapely

from marker_compact.model.pattern import PRINT, PatternPiece, Segment
from marker_compact.model.transforms import heading, off_parallel
from marker_compact.order.alter.edges import Edge, edges_at, edges_of
from marker_compact.order.alter.upright import length_of

SQUARE_DEGREES = 3.0
"""A line that is drawn this near to square with the grain was meant to be so."""
SAME_LEVEL_MM = 0.5
LABELLED_SHARE, DOUBLE_SHARE = 0.15, 0.5
"""Of the piece's width, which a lengthen line must cover. One with a label may be a short sign."""
LABEL_MM = 25.0
"""From a lengthen line to its label."""
DOUBLE_MM = 8.0
"""Between the two of a double line."""
HEM_MM = 50.0
"""Two lines this near to an end of the piece are its hem or its topstitching."""
STEEPEST = 0.7
"""The slope of an edge that runs along the grain, as a side seam does and a sleeve's cap does not: 35°."""
LEVELS_TRIED = 50
LEAST_LEVELS = 4
"""Of those, which must be fit for it one after another."""


def level_of(standing: PatternPiece, line: float | None) -> float:
    """That of a line which was given as a share of its length; else of its lengthen line, or of its middle."""
    if line is not None:
        return line * length_of(standing)
    drawn = lengthen_line(standing)
    return _middle(standing) if drawn is None else drawn


def lengthen_line(standing: PatternPiece) -> float | None:
    """Of several, the one that is nearest to its middle. One with a label comes before a double line."""
    length, covered = length_of(standing), _lines_across(standing)
    levels = [level for level, share in covered.items() if share >= LABELLED_SHARE]
    long = [level for level in levels if covered[level] >= DOUBLE_SHARE and HEM_MM < level < length - HEM_MM]
    doubles = [(one + other) / 2 for one, other in pairwise(long) if other - one <= DOUBLE_MM]
    found = list(_labelled(standing, levels)) or doubles
    return min(found, key=lambda level: abs(level - length / 2), default=None)


def runs_along_the_grain(edges: Sequence[Edge], level: float) -> bool:
    """Whether every edge does so there."""
    return all(abs(edge.at(level + 1) - edge.at(level - 1)) <= 2 * STEEPEST for edge in edges_at(edges, level))


def line_across(standing: PatternPiece, level: float) -> Segment:
    """From edge to edge."""
    _, left, _, right = standing.outline.bounds
    on_it = standing.outline & shapely.LineString([(level, left), (level, right)])
    _, left, _, right = (standing.outline if on_it.is_empty else on_it).bounds
    return (level, left), (level, right)


def _middle(standing: PatternPiece) -> float:
    """The middle of a short sleeve is in its cap, which must go on fitting its armhole. Its underarm's is taken."""
    length, edges = length_of(standing), edges_of(standing.outline)
    if runs_along_the_grain(edges, length / 2):
        return length / 2
    levels = ((np.arange(LEVELS_TRIED) + 0.5) * length / LEVELS_TRIED).tolist()
    stretches = [list(own) for fits, own in groupby(levels, lambda at: runs_along_the_grain(edges, at)) if fits]
    longest = max(stretches, key=len, default=[])
    return float(np.mean(longest)) if len(longest) >= LEAST_LEVELS else length / 2


def _lines_across(standing: PatternPiece) -> dict[float, float]:
    """Each level at which one is drawn, whole or in dashes, from the top down; with its share of the width there."""
    lines = (mark.points for mark in standing.markings if mark.role in ("line", "seam") and mark.kind != PRINT)
    strokes = [ends for line in lines for ends in pairwise(line) if off_parallel(heading(*ends), 90) <= SQUARE_DEGREES]
    drawn: dict[float, float] = {}
    for middle, span in sorted(((a[0] + b[0]) / 2, abs(a[1] - b[1])) for a, b in strokes):
        last = next(reversed(drawn), -np.inf)
        level = last if middle - last <= SAME_LEVEL_MM else middle
        drawn[level] = drawn.get(level, 0.0) + span
    shares = {}
    for level in (level for level in drawn if 0 < level < length_of(standing)):
        (_, left), (_, right) = line_across(standing, level)
        shares[level] = drawn[level] / max(right - left, SAME_LEVEL_MM)
    return shares


def _labelled(standing: PatternPiece, levels: Sequence[float]) -> Iterator[float]:
    if not levels:
        return
    from marker_compact.read.labels.words import LENGTHEN  # It loads the words of all languages.

    for label in (mark for mark in standing.markings if mark.role == "label"):
        gap, level = min((abs(level - label.points[0][0]), level) for level in levels)
        if gap <= LABEL_MM and LENGTHEN.search(label.text):
            yield level
