"""Lines with gaps: dashes that are drawn one by one, and outlines that all but enclose a large area."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.finding import may_be_fragment, off_the_rings
from marker_compact.read.outlines.graph import Graph, along, chains, span
from marker_compact.read.outlines.guides import without_guides
from marker_compact.read.outlines.rings import MANY_DASHES, Ring
from marker_compact.read.tolerances import (
    BREAK_MM,
    DASH_TOLERANCE,
    LARGE_MM2,
    LONGEST_DASH_MM,
    NOTCH_MM,
    TOUCH_MM,
    WIDE_BREAK_MM,
    WIDEST_ALLOWANCE_MM,
    WIDEST_DASH_GAP_MM,
)

DRAWN = 0.68
"""Three sides of a square are over this share of its outline, and two are not."""
DRAWN_ROUND_WORDS = 0.55
"""A long half piece with no line on its fold has about this share."""
DRAWN_IN_DASHES = 0.3
NEARLY_CLOSED = 0.85
"""An outline with this share drawn is one, even in several stretches or across another piece."""
SOLID = 0.5
"""A piece covers at least this share of its convex hull, unless it is nearly closed."""
CROSSING = 0.05
FEWEST_DASHES = 3
LONGEST_PERIOD = 4
"""A line's dashes repeat after no more than so many."""


def open_rings(strays: list[Figure], pieces: list[Ring], texts: list[Figure]) -> list[Ring]:
    """`strays` are the lines that are no part of any ring, and do not lie on a piece."""
    lines = [figure for figure in strays if may_be_fragment(figure) and figure.place.role in (None, "outline")]
    lines = without_guides(lines, pieces)
    words = shapely.STRtree([shapely.Point(text.centre) for text in texts] if lines else [])
    found: list[Ring] = []
    for by_pen in (True, False):
        for alike in grouped(lines, lambda figure: (figure.place.size, by_pen and figure.pen.line)).values():  # noqa: B023
            found += _open_among(alike, words)
        lines = off_the_rings(lines, found, boxes_too=True)
    crossing = set()
    for at, other in near_pairs([ring.area for ring in found], [ring.area for ring in pieces]):
        ring, piece = found[at], pieces[other]
        if ring.size_name not in (None, piece.size_name) or ring.holds(piece):
            continue
        shared = ring.area.intersection(piece.area).area
        if shared > (0.5 if _is_nearly_closed(ring) else CROSSING) * min(ring.size, piece.size):
            crossing.add(ring)
    return [ring for ring in found if ring not in crossing]


def _open_among(lines: list[Figure], words: shapely.STRtree) -> list[Ring]:
    """Of each set of lines with narrow gaps, unless several such sets are the stretches of one outline."""
    webs = [web for web in chains(lines, WIDE_BREAK_MM) if span(web) > NOTCH_MM]
    rings = [_closed(web, words) for web in webs]
    found = [ring for ring in rings if ring and _is_nearly_closed(ring)]
    rest = [web for web, ring in zip(webs, rings, strict=True) if not (ring and _is_nearly_closed(ring))]
    stretches = [figure for web in rest if span(web) > WIDEST_ALLOWANCE_MM for figure in web]
    for web in chains(stretches, WIDEST_ALLOWANCE_MM) if len(rest) > 1 else ():
        # The rules of a table are side by side too, but none turns a corner.
        turns = any(_hull(stretch).area > LARGE_MM2 for stretch in chains(web, WIDE_BREAK_MM))
        labelled = [own for own in rings if own and own.first in web and len(words.query(own.area, "contains"))]
        if turns and len(labelled) < 2 and (ring := _closed(web, words)) and _is_nearly_closed(ring):
            found.append(ring)
    used = {figure for ring in found for figure in ring.figures}
    return found + [ring for ring in rings if ring and used.isdisjoint(ring.figures)]


def _is_nearly_closed(ring: Ring) -> bool:
    return ring.is_dashed_by_hand or sum(gap.length for gap in ring.gaps) < (1 - NEARLY_CLOSED) * ring.area.length


def _hull(lines: list[Figure]) -> shapely.Geometry:
    return shapely.linestrings(np.vstack([figure.points for figure in lines])).convex_hull


def _closed(web: list[Figure], words: shapely.STRtree) -> Ring | None:
    hull = _hull(web)
    if hull.area <= LARGE_MM2:
        return None
    least, has_dashes = DRAWN_IN_DASHES, any(figure.pen.dashes for figure in web)
    if len(web) < MANY_DASHES:
        least = DRAWN_ROUND_WORDS if len(words.query(hull, "contains")) else DRAWN
        # A short line is a notch, unless it is one of a size's dashes.
        web = [figure for figure in web if figure.extent > NOTCH_MM or (figure.place.size and has_dashes)] or web
    if sum(figure.line.length for figure in web) < least * hull.length:
        return None
    area, closings = Graph(web).closed()
    if area is None or area.area < LARGE_MM2:
        return None
    edge = area.exterior
    gaps = [closing for closing in closings if closing.length > BREAK_MM and edge.dwithin(closing.centroid, 0.01)]
    ring = Ring(area, along(web, area), gaps=gaps)
    if not gaps or not ring.figures or sum(gap.length for gap in gaps) > (1 - least) * edge.length:
        return None
    return ring if area.area >= SOLID * hull.area or (_is_nearly_closed(ring) and len(gaps) < MANY_DASHES) else None


def dashed_lines(figures: list[Figure]) -> dict[Figure, list[Figure]]:
    """Each run of dashes that are drawn one after the other, by the line in a dashed pen that it stands for."""
    runs: list[list[Figure]] = []
    for figure in figures:
        if figure.kind == "line" and not figure.pen.dashed and figure.extent <= LONGEST_DASH_MM:
            if runs and _goes_on(runs[-1][-1], figure):
                runs[-1].append(figure)
            else:
                runs.append([figure])
    lines = {}
    for run in runs:
        if len(run) >= FEWEST_DASHES and may_be_fragment(first := run[0]):
            pen = replace(first.pen, dashed=True, dashes=_period(run))
            lines[replace(first, points=np.vstack([dash.points for dash in run]), pen=pen, path="")] = run
    return lines


def _goes_on(dash: Figure, following: Figure) -> bool:
    """Whether it follows after a gap that runs as one of the two does. The ticks of a ruler stand across theirs."""
    end, start = complex(*dash.points[-1]), complex(*following.points[0])
    if not TOUCH_MM < abs(start - end) <= WIDEST_DASH_GAP_MM or dash.pen != following.pen:
        return False
    if (dash.place.layer, dash.place.size) != (following.place.layer, following.place.size):
        return False
    ways = end - complex(*dash.points[-2]), complex(*following.points[1]) - start
    turns = [(start - end) * way.conjugate() for way in ways]
    return max(turn.real for turn in turns) > 0 and (ways[0] * ways[1].conjugate()).real > -0.9 * abs(math.prod(ways))


def _period(run: list[Figure]) -> tuple[float, ...]:
    """The lengths of its dashes and gaps in turn, from the longest dash. The last dash may be cut short."""
    steps = np.array([(one.line.length, math.dist(one.points[-1], other.points[0])) for one, other in pairwise(run)])
    for period in range(1, min(LONGEST_PERIOD, len(steps)) + 1):
        repeats = np.isclose(steps[period:, 0], steps[:-period, 0], rtol=DASH_TOLERANCE)
        if repeats.sum() >= NEARLY_CLOSED * len(repeats):
            break
    usual = np.array([np.median(steps[at::period], axis=0) for at in range(period)])
    return tuple(float(f"{length:.2g}") for length in np.roll(usual, -usual[:, 0].argmax(), axis=0).ravel())
