"""Outlines that are drawn as loose lines and curves."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.chains import (
    along,
    chains,
    connected,
    corners_of,
    distance_to,
    in_loops,
    landings,
    span,
)
from marker_compact.read.outlines.light_lines import (
    closed_by_light_lines,
    without_construction_lines,
    without_dimensions,
)
from marker_compact.read.outlines.rings import Ring, faces, filled, follows, near_pairs
from marker_compact.read.tolerances import BREAK_MM, NOTCH_MM, SMALLEST_MM2, TOUCH_MM, WIDEST_ALLOWANCE_MM

OVERSHOOT = 0.15
"""The share of their length by which the lines of an outline may run past its corners."""


def join_fragments(fragments: list[Figure], rings: list[Ring]) -> list[Ring]:
    """The rings that open lines make. Those among `rings` that an open allowance surrounds are widened.

    Lines that meet end to end are tried before lines that end on each other's middles, and lines of one pen before
    any mix, so that construction lines and neighbours are drawn in only where nothing else closes the outline.
    """
    found: list[Ring] = []
    kinds: list[Callable[[Figure], Hashable]] = [
        lambda figure: (figure.place.layer, figure.pen.stroke, figure.pen.dashed, figure.pen.width),
        lambda figure: (figure.place.layer, figure.pen.stroke, figure.pen.dashed),
        lambda figure: figure.place.layer,
        lambda figure: None,
    ]
    tried: set[tuple[Figure, ...]] = set()
    has_light_lines = len({figure.pen.width for figure in (*fragments, *(ring.first for ring in rings))}) > 1
    for kind in kinds:
        for alike in grouped(fragments, kind).values():
            if tuple(alike) not in tried:
                tried.add(tuple(alike))
                found += _end_to_end(alike)
        fragments = _unused(fragments, found)
        if has_light_lines and kind is kinds[0]:
            found += closed_by_light_lines(fragments, rings + found)
            fragments = without_construction_lines(_unused(fragments, found), rings + found)
    if has_light_lines:
        fragments = without_dimensions(fragments, rings + found)
    found += _against_rings(fragments, rings + found)
    fragments = off_the_rings(fragments, rings + found)
    found += _on_each_other(fragments)
    return found + _across_each_other(off_the_rings(fragments, found))


def _unused(fragments: list[Figure], rings: list[Ring]) -> list[Figure]:
    used = {figure for ring in rings for figure in ring.figures}
    return [figure for figure in fragments if figure not in used]


def off_the_rings(fragments: list[Figure], rings: list[Ring], boxes_too: bool = False) -> list[Figure]:
    """Those that are no part of a ring, and lie on none. A box may be a frame, so it hides nothing unless asked."""
    fragments = _unused(fragments, rings)
    rings = [ring for ring in rings if boxes_too or not ring.is_box]
    pairs = near_pairs([figure.line for figure in fragments], [ring.area for ring in rings])
    inside = {at for at, ring in pairs if rings[ring].roomy.covers(fragments[at].line)}
    return [figure for at, figure in enumerate(fragments) if at not in inside]


def _end_to_end(fragments: list[Figure]) -> Iterator[Ring]:
    corners, bridges = corners_of(fragments)
    loops = connected(corners, in_loops(corners))
    limits.hold_pieces(sum(len(members) > 1 for members in loops))
    for members in loops:
        figures = [fragments[at] for at in members]
        if len(figures) < 2 or np.ptp(np.vstack([figure.points for figure in figures]), axis=0).prod() < SMALLEST_MM2:
            continue
        lines = [figure.line for figure in figures]
        lines += [line for corner in {c for at in members for c in corners[at]} for line in bridges.get(corner, ())]
        whole = _rings(lines, figures)
        apart = list(_in_drawing_order(figures))
        covered = shapely.union_all([ring.area for ring in apart]).area if len(apart) > 1 else 0
        # Pieces that touch make one web, but each was drawn in one go.
        yield from apart if covered > 0.995 * sum(ring.size for ring in whole) else whole


def _rings(lines: list[shapely.LineString], figures: list[Figure]) -> list[Ring]:
    rings = [Ring(area, []) for area in filled(lines, figures[0]) if area.area >= SMALLEST_MM2]
    for at, ring in near_pairs([figure.line for figure in figures], [ring.area for ring in rings], TOUCH_MM):
        middle = figures[at].line.interpolate(0.5, normalized=True)
        if rings[ring].area.exterior.dwithin(middle, TOUCH_MM):
            rings[ring].figures.append(figures[at])
    return [ring for ring in rings if ring.figures]


def _in_drawing_order(figures: list[Figure]) -> Iterator[Ring]:
    """The rings that lines make when each goes on from the one drawn before it."""
    run: list[Figure] = []
    path: list[np.ndarray] = []
    for figure in figures:
        if len(run) == 1 and distance_to(figure.points[[0, -1]], path[0][0]) < distance_to(
            figure.points[[0, -1]], path[0][-1]
        ):
            path[0] = path[0][::-1]
        points = figure.points
        if run and distance_to(points[-1], path[-1][-1]) < distance_to(points[0], path[-1][-1]):
            points = points[::-1]
        if run and distance_to(points[0], path[-1][-1]) > BREAK_MM:
            run, path = [], []
        run.append(figure)
        path.append(points)
        if len(run) > 1 and distance_to(path[0][0], points[-1]) <= TOUCH_MM and sum(map(len, path)) > 4:
            if (area := Polygon(np.vstack(path))).is_valid and area.area >= SMALLEST_MM2:
                yield Ring(area, run)
            run, path = [], []


def _against_rings(fragments: list[Figure], rings: list[Ring]) -> list[Ring]:
    """Lines that leave a ring and come back to it: an allowance, the rest of its outline, or a neighbour."""
    webs = [web for web in _webs(fragments if rings else []) if span(web) > NOTCH_MM]
    figures = [figure for web in webs for figure in web]
    web_of = [number for number, web in enumerate(webs) for _ in web]
    bridges = defaultdict(list)
    for at, target, bridge in landings(figures, [ring.area.exterior for ring in rings]):
        bridges[web_of[at], target].append(bridge)
    found, used = [], set()
    joined: dict[int, list[shapely.LineString]] = {}
    for (web, at), strokes in sorted(bridges.items(), key=lambda item: -rings[item[0][1]].size):
        ring, members = rings[at], webs[web]
        if len(strokes) < 2 or web in used:
            continue
        if all(ring.roomy.covers(figure.line) for figure in members):
            used.add(web)
            continue
        if _crosses_a_cut_line(members, ring, rings):
            continue
        if web not in joined:
            joined[web] = _joined_up(members)
        lines = [*joined[web], *strokes]
        areas = faces([ring.area.exterior, *lines], members[0])
        beyond = shapely.union_all([area for area in areas if not ring.area.contains(area.point_on_surface())])
        other_colour = not ring.dashed and any(figure.pen.stroke != ring.first.pen.stroke for figure in members)
        if beyond.area < SMALLEST_MM2 or other_colour:
            continue
        outline = filled([ring.area.exterior, *lines], members[0])[0]
        edges = along(members, outline)
        if not edges or Ring(outline, edges).overshoot > 2 * OVERSHOOT:
            continue
        used.add(web)
        if len(ring.figures) > 1 or ring.area.simplify(0.5).buffer(WIDEST_ALLOWANCE_MM, quad_segs=2).covers(beyond):
            ring.reshape(outline, edges)
        elif isinstance(beyond, Polygon) and not any(figure.pen.dashed for figure in members):
            found.append(Ring(Polygon(beyond.exterior), edges))
    return found


def _crosses_a_cut_line(web: list[Figure], seam: Ring, rings: list[Ring]) -> bool:
    """Lines that start on a dashed seam line, and run out across the cut line round it, measure the piece."""
    around = (ring for ring in rings if seam.dashed and not ring.dashed and ring.size > seam.size and ring.holds(seam))
    cut = min(around, key=lambda ring: ring.size, default=None)
    return cut is not None and follows(seam.area, cut.area) and not all(cut.roomy.covers(each.line) for each in web)


def _joined_up(web: list[Figure]) -> list[shapely.LineString]:
    """Its lines, and the strokes that close the breaks between them."""
    lines = [figure.line for figure in web]
    corners = [line for corner in corners_of(web)[1].values() for line in corner]
    return [*lines, *corners, *(bridge for *_, bridge in landings(web, lines))]


def _webs(fragments: list[Figure]) -> list[list[Figure]]:
    """The sets of lines that hang together by their ends, or in one pen by the end of one on another."""
    webs = chains(fragments)
    web_of = {figure: number for number, web in enumerate(webs) for figure in web}
    long = [figure for figure in fragments if figure.extent > NOTCH_MM]
    sets = Sets()
    for at, other, _ in landings(long, [figure.line for figure in long]):
        if long[at].pen == long[other].pen:
            sets.join(web_of[long[at]], web_of[long[other]])
    return list(grouped(fragments, lambda figure: sets.find(web_of[figure])).values())


def _on_each_other(fragments: list[Figure]) -> list[Ring]:
    """The rings of lines that end on each other anywhere, such as an outline that ends on a longer fold line."""
    sets, bridges = Sets(), defaultdict(list)
    for at, other, bridge in landings(fragments, [figure.line for figure in fragments]):
        sets.join(at, other)
        bridges[at].append(bridge)
    found = []
    for members in grouped(range(len(fragments)), sets.find).values():
        if strokes := [bridge for at in members for bridge in bridges[at]]:
            figures = [fragments[at] for at in members]
            found += _rings([*(figure.line for figure in figures), *strokes], figures)
    return found


def _across_each_other(fragments: list[Figure]) -> list[Ring]:
    """The rings of lines that run a little past each other, or past their own start."""
    fragments = [figure for figure in fragments if figure.extent > NOTCH_MM]
    lines, sets = [figure.line for figure in fragments], Sets()
    for at, other in near_pairs(lines, lines):
        if sets.find(at) != sets.find(other) and lines[at].intersects(lines[other]):
            sets.join(at, other)
    found = []
    for members in grouped(range(len(fragments)), sets.find).values():
        web = [lines[at] for at in members]
        if len(web) > 1 or not web[0].is_simple:
            least = (1 - OVERSHOOT) * sum(line.length for line in web)
            found += [ring for ring in _rings(web, [fragments[at] for at in members]) if ring.area.length > least]
    return found
