"""Lines that all but enclose a large area, and the rings that they would be."""

from collections.abc import Iterator

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.finding import may_be_fragment
from marker_compact.read.outlines.graph import chains, faces, filled
from marker_compact.read.outlines.rings import MANY_DASHES, WIDE_BREAK_MM, Ring
from marker_compact.read.tolerances import BREAK_MM, LARGE_MM2, NOTCH_MM

DRAWN = 0.68
"""Three sides of a square are over this share of its outline, and two are not."""
DRAWN_ROUND_WORDS = 0.55
"""A long half piece with no line on its fold has about this share."""
DRAWN_IN_DASHES = 0.3
SOLID = 0.5
"""A piece covers at least this share of its convex hull."""
MOST_ENDS = 4000
CROSSING = 0.05


def open_rings(strays: list[Figure], pieces: list[Ring], texts: list[Figure]) -> list[Ring]:
    """`strays` are the lines that are no part of any ring, and do not lie on a piece."""
    lines = [figure for figure in strays if may_be_fragment(figure) and figure.place.role in (None, "outline")]
    words = shapely.STRtree([shapely.Point(text.centre) for text in texts])
    found: list[Ring] = []
    for by_pen in (True, False):
        used = {figure for ring in found for figure in ring.figures}
        rest = [
            figure for figure in lines if figure not in used and not any(r.roomy.covers(figure.line) for r in found)
        ]
        for alike in grouped(rest, lambda figure: (figure.place.size, by_pen and figure.pen.line)).values():  # noqa: B023
            found += filter(None, (_closed(web, words) for web in chains(alike, WIDE_BREAK_MM)))
    crossing = {
        found[at]
        for at, other in near_pairs([ring.area for ring in found], [ring.area for ring in pieces])
        if not found[at].holds(pieces[other]) and found[at].size_name == pieces[other].size_name
        if found[at].area.intersection(pieces[other].area).area > CROSSING * min(found[at].size, pieces[other].size)
    }
    return [ring for ring in found if ring not in crossing]


def _closed(web: list[Figure], words: shapely.STRtree) -> Ring | None:
    hull = shapely.multipoints(np.vstack([figure.points for figure in web])).convex_hull
    if hull.area <= LARGE_MM2 or 2 * len(web) > MOST_ENDS:
        return None
    if len(web) < MANY_DASHES:
        web = [figure for figure in web if figure.extent > NOTCH_MM] or web
    least = (
        DRAWN_IN_DASHES
        if len(web) >= MANY_DASHES
        else DRAWN_ROUND_WORDS
        if len(words.query(hull, "contains"))
        else DRAWN
    )
    if sum(figure.line.length for figure in web) < least * hull.length:
        return None
    bridges = list(_bridges(web))
    areas = filled(faces([*(figure.line for figure in web), *bridges], web[0]))
    if not areas or areas[0].area < max(LARGE_MM2, SOLID * hull.area):
        return None
    edge = areas[0].exterior
    gaps = [bridge for bridge in bridges if bridge.length > BREAK_MM and edge.dwithin(bridge.centroid, 0.01)]
    edges = [figure for figure in web if edge.dwithin(figure.line.interpolate(0.5, normalized=True), 0.01)]
    if not gaps or not edges or sum(gap.length for gap in gaps) > (1 - least) * edge.length:
        return None
    return Ring(areas[0], edges, gaps=gaps)


def _bridges(web: list[Figure]) -> Iterator[shapely.LineString]:
    """Strokes that join each end to one other, the shortest first, and close no loop before the last."""
    ends = np.vstack([figure.points[[0, -1]] for figure in web])
    points = shapely.points(ends)
    sets, free = Sets(), set(range(len(ends)))
    for reach in (WIDE_BREAK_MM, np.inf):
        waiting = sorted(free)
        if reach == np.inf and len(waiting) > MANY_DASHES:
            return
        near = near_pairs(points[waiting], points[waiting], min(reach, float(np.ptp(ends))))
        pairs = [(waiting[one], waiting[other]) for one, other in near if one < other]
        for one, other in sorted(pairs, key=lambda pair: float(np.hypot(*(ends[pair[0]] - ends[pair[1]])))):
            if one in free and other in free and (sets.join(one // 2, other // 2) or len(free) == 2):
                free -= {one, other}
                yield shapely.linestrings(ends[[one, other]])
