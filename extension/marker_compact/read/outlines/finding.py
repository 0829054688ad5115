"""All the rings in a set of figures, however they are drawn."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure, Item
from marker_compact.read.outlines.graph import Graph, along, faces, filled, landings, span
from marker_compact.read.outlines.guides import (
    closed_by_guides,
    is_boxed_in,
    kind_of,
    without_dimensions,
    without_guide_boxes,
    without_guides,
)
from marker_compact.read.outlines.rings import OVERSHOOT, Ring, follows, is_thinner, laps, ring_of, rings_round, visible
from marker_compact.read.tolerances import (
    BREAK_MM,
    DRILL_MM,
    LARGE_MM2,
    NOTCH_MM,
    ROUNDING_MM,
    SMALLEST_MM2,
    TOUCH_MM,
    WIDEST_ALLOWANCE_MM,
)
from marker_compact.svg.transforms import Points

APART = 0.995
"""Areas that only touch cover this share of their sum."""
OWN_SHARE = 0.4
"""Of the outline of a piece that leans on its neighbours, at least so much is on its own layer."""
USED = 0.8
"""That outline takes this share of the lines that lean there."""
PARALLEL = 0.7
"""This share of an open allowance keeps its distance from the seam. The rest turns corners, or runs in to it."""
DRIFT = 0.04
"""A line keeps its distance if that changes by less than this share of the way gone."""


def all_rings(figures: list[Figure]) -> list[Ring]:
    figures = [figure for figure in figures if figure.place.role in (None, "outline", "hole", "fold")]
    rings = [ring for figure in figures if _encloses(figure) for ring in _rings_of_closed(figure)]
    fragments = grouped(filter(may_be_fragment, figures), lambda figure: figure.place.size)
    # The sizes of a graded pattern may share a line, such as the fold, which is then on no size's layer.
    common = fragments.pop(None, [])
    for size, own in fragments.items():
        joined = _joined(own + common, [ring for ring in rings if ring.first.place.size == size])
        rings += [ring for ring in joined if ring.size_name]
    common = without_guides(_unused(common, rings), [ring for ring in rings if ring.size_name])
    rings += _joined(common, [ring for ring in rings if not ring.size_name])
    rings += filter(None, map(_closed_by_fill, _unused(figures, rings)))
    shown = [part for ring in without_guide_boxes(rings) for part in visible(ring)]
    # A picture is a piece only where a clip gives it a piece's shape.
    return [ring for ring in shown if ring.first.kind == "line" or not ring.is_box]


def may_be_hole(ring: Ring, outer: Ring) -> bool:
    """Whether an inner ring is a cut-out when the user says that inner rings are."""
    figure = ring.first
    is_mark = figure.place.hint not in (None, "outline") or (figure.pen.dark and figure.item is not outer.first.item)
    is_mark = is_mark or figure.lettered
    twin = ring.size > 0.99 * outer.size
    return not (ring.dashed or is_mark or twin or figure.place.clone is not None or max(ring.sides) <= DRILL_MM)


def may_be_fragment(figure: Figure) -> bool:
    if figure.kind != "line" or figure.closed or figure.lettered or figure.place.clone is not None:
        return False
    if figure.place.role or figure.place.hint == "fold":
        return figure.place.role in (None, "outline", "hole", "fold")
    marked = figure.pen.start or figure.pen.end
    return figure.pen.stroke is not None and not marked and figure.place.hint not in ("grain", "notch", "furniture")


def closed_straight(figure: Figure) -> Ring | None:
    ring = ring_of(figure)
    if ring and figure.pen.stroke and figure.gap > BREAK_MM:
        ring.remark(f"has an opening of {figure.gap:.0f} mm in its outline, which was closed by a straight line.")
    return ring


def off_the_rings(fragments: list[Figure], rings: list[Ring], boxes_too: bool = False) -> list[Figure]:
    """Those that are no part of a ring, and lie on none. A box may be a frame, so it hides nothing unless asked."""
    fragments = _unused(fragments, rings)
    rings = [ring for ring in rings if boxes_too or not ring.is_box]
    pairs = near_pairs([figure.line for figure in fragments], [ring.area for ring in rings])
    inside = {at for at, ring in pairs if rings[ring].roomy.covers(fragments[at].line)}
    return [figure for at, figure in enumerate(fragments) if at not in inside]


def _unused(fragments: list[Figure], rings: list[Ring]) -> list[Figure]:
    used = {figure for ring in rings for figure in ring.figures}
    return [figure for figure in fragments if figure not in used]


def _encloses(figure: Figure) -> bool:
    return (figure.closed and figure.place.role != "fold") or (figure.kind == "image" and bool(figure.place.clips))


def _rings_of_closed(figure: Figure) -> list[Ring]:
    ring = ring_of(figure)
    if ring and not ring.exact and figure.kind == "line" and not figure.pen.fill:
        areas = laps(figure.points)
        if len(areas) > 1 and shapely.union_all(areas).area > APART * sum(area.area for area in areas):
            return [Ring(area, [figure], shares_lines=True) for area in areas]
    return [ring] if ring else []


def _closed_by_fill(figure: Figure) -> Ring | None:
    """An open path looks closed when it is filled, and is closed when the user calls it an outline."""
    if figure.kind != "line" or figure.closed or not (figure.pen.fill or figure.place.role in ("outline", "hole")):
        return None
    return closed_straight(figure) if figure.place.role != "fold" else None


def _joined(fragments: list[Figure], known: list[Ring]) -> list[Ring]:
    """The rings that open lines make. Those among the `known` that an open allowance surrounds are widened.

    Lines that meet end to end are tried before lines that end on each other's middles, and lines of one kind before
    any mix, so that guides and neighbours are drawn in only where nothing else closes the outline.
    """
    if not fragments:
        return []
    kinds = grouped(fragments, kind_of).values()
    tried = set(map(tuple, kinds))
    found = [ring for alike in kinds for ring in _end_to_end(alike)]
    found += closed_by_guides(_unused(fragments, found), known + found)
    fragments = without_guides(_unused(fragments, found), known + found, only_thinner=True)

    def join_each(kind: Callable[[Figure], Hashable]) -> None:
        for alike in grouped(_unused(fragments, found), kind).values():
            if tuple(alike) not in tried:
                tried.add(tuple(alike))
                found.extend(_end_to_end(alike))

    join_each(lambda figure: (figure.place.layer, figure.pen.stroke, figure.pen.dashed))
    join_each(lambda figure: figure.place.layer)
    found += _on_layers_of_their_own(_unused(fragments, found), known + found)
    join_each(lambda figure: None)
    fragments = _unused(fragments, found)
    fragments = without_guides(without_dimensions(fragments, known + found), known + found)
    found += _against_rings(fragments, known + found)
    fragments = off_the_rings(fragments, known + found)
    found += _on_each_other(fragments)
    return found + _across_each_other(off_the_rings(fragments, found))


def _end_to_end(fragments: list[Figure]) -> list[Ring]:
    graph = Graph(fragments)
    loops = [(figures, points) for figures, points in graph.loops() if len(figures) > 1]
    limits.hold_pieces(len(loops))
    found = []
    for figures, points in loops:
        if points is not None and (area := _within(points)):
            found += [Ring(area, figures)] if area.area >= SMALLEST_MM2 else []
        elif span(figures) ** 2 >= SMALLEST_MM2:
            found += _rings_of_web(figures)
    return found + _overcut(_unused(fragments, found))


def _within(points: Points) -> Polygon | None:
    """What a loop encloses, unless it crosses itself by more than lines do that were not snapped together."""
    area = shapely.polygons(points)
    if area.is_valid:
        return area
    parts = shapely.get_parts(shapely.make_valid(area, method="structure", keep_collapsed=False))
    large = [part for part in parts if part.area > BREAK_MM**2]
    return Polygon(large[0].exterior) if len(large) == 1 else None


def _overcut(fragments: list[Figure]) -> list[Ring]:
    """The rings of single strokes that run on over their start."""
    long = (figure for figure in fragments if len(figure.points) > 4 and figure.extent > NOTCH_MM)
    looped = (each for each in long if each.gap < OVERSHOOT * each.line.length or not each.line.is_simple)
    return [Ring(area, [figure]) for figure in looped for area in laps(figure.points, ROUNDING_MM)]


def _rings_of_web(figures: list[Figure]) -> list[Ring]:
    """Round all that they enclose. Pieces that touch make one web, but are told apart if each was drawn in one go."""
    areas = [area for area in filled(Graph(figures).areas) if area.area >= SMALLEST_MM2]
    apart = list(in_drawing_order(figures)) if areas else []
    if len(apart) > 1 and shapely.union_all([ring.area for ring in apart]).area > APART * sum(shapely.area(areas)):
        return apart
    return rings_round(areas, figures)


def in_drawing_order(figures: list[Figure]) -> Iterator[Ring]:
    """The rings that lines make when each goes on from the one drawn before it."""
    run: list[Figure] = []
    path: list[Points] = []
    for figure in figures:
        points = figure.points
        if len(run) == 1 and _nearer_end(points, path[0][0]) < _nearer_end(points, path[0][-1]):
            path[0] = path[0][::-1]
        if run and math.dist(points[-1], path[-1][-1]) < math.dist(points[0], path[-1][-1]):
            points = points[::-1]
        if run and math.dist(points[0], path[-1][-1]) > BREAK_MM:
            run, path = [], []
        run.append(figure)
        path.append(points)
        if len(run) > 1 and math.dist(path[0][0], points[-1]) <= TOUCH_MM and sum(map(len, path)) > 4:
            if (area := Polygon(np.vstack(path))).is_valid and area.area >= SMALLEST_MM2:
                yield Ring(area, run)
            run, path = [], []


def _nearer_end(line: Points, point: Points) -> float:
    return min(math.dist(line[0], point), math.dist(line[-1], point))


def _on_layers_of_their_own(fragments: list[Figure], rings: list[Ring]) -> list[Ring]:
    """A file for a cutter may have each piece on a layer, and leave out the edges that a neighbour has drawn."""
    rings = [ring for ring in rings if not ring.dashed and not ring.size_name and ring.size > LARGE_MM2]
    lines = [figure for figure in fragments if not figure.pen.dashed and not figure.place.size]
    if len({figure.place.layer for figure in (*lines, *(ring.first for ring in rings))}) < 2:
        return []
    layers = grouped(lines, lambda figure: figure.place.layer)
    for ring in rings:
        layers.pop(ring.first.place.layer, None)
    lines = [figure for own in layers.values() for figure in own]
    ends = shapely.STRtree([shapely.Point(figure.points[end]) for figure in lines for end in (0, -1)])
    hosts: dict[Item | None, dict[Ring, None]] = defaultdict(dict)
    found: list[Ring] = []
    # Each piece that is found may be leant on in turn.
    while rings and lines:
        touched: dict[Item | None, None] = {}
        for at, end in ends.query([ring.area.exterior for ring in rings], "dwithin", BREAK_MM).T.tolist():
            if (layer := lines[end // 2].place.layer) in layers:
                hosts[layer][rings[at]] = touched[layer] = None
        rings = [ring for layer in touched for ring in _leaning_on(list(hosts[layer]), layers[layer])]
        for ring in rings:
            del layers[ring.first.place.layer]
        found += rings
    return found


def _leaning_on(hosts: list[Ring], own: list[Figure]) -> list[Ring]:
    """The piece that one layer's lines enclose with their hosts. A layer that draws on a host is a kind of line."""
    long = [figure for figure in own if figure.extent > NOTCH_MM]
    if not long or any(is_thinner(long[0].pen, host.first.pen) or is_boxed_in(long, host) for host in hosts):
        return []
    if any(_is_an_allowance(long, host) for host in hosts):
        return []
    outside = [
        face.area
        for face in Graph(own, [host.area.exterior for host in hosts]).faces(SMALLEST_MM2)
        if face.figures and not any(host.area.contains(face.area.point_on_surface()) for host in hosts)
    ]
    ink = shapely.multilinestrings([figure.line for figure in long])
    areas = filled(_drawn_by(ink, outside))
    # A line that weaves along another layer's edge encloses many scraps, and no piece.
    if len(areas) != 1 or ink.intersection(areas[0].buffer(BREAK_MM, quad_segs=1)).length < USED * ink.length:
        return []
    return [Ring(ring.area, ring.figures, shares_lines=True) for ring in rings_round(areas, own)]


def _drawn_by(ink: shapely.Geometry, areas: list[Polygon]) -> list[Polygon]:
    """A line serves the face that has most of the ink. What lies on its other side is waste, or a neighbour."""
    band, kept = ink.buffer(TOUCH_MM, quad_segs=1), []
    drawn = [(area.exterior.intersection(band), area) for area in areas]
    for edge, area in sorted(drawn, key=lambda pair: -pair[0].length):
        if edge.intersection(band).length > OWN_SHARE * area.exterior.length:
            kept.append(area)
            band = band.difference(area.exterior.buffer(2 * TOUCH_MM, quad_segs=1))
    return kept


def _against_rings(fragments: list[Figure], rings: list[Ring]) -> list[Ring]:
    """Lines that leave a ring and come back to it: an allowance, the rest of its outline, or a neighbour."""
    webs = [web for web in _webs(fragments if rings else []) if span(web) > NOTCH_MM]
    web_of = [number for number, web in enumerate(webs) for _ in web]
    ends = landings([figure for web in webs for figure in web], [ring.area.exterior for ring in rings])
    meetings = grouped(ends, lambda end: (web_of[end.figure], end.target))
    found, settled = [], set()
    for number, at in sorted(meetings, key=lambda meeting: -rings[meeting[1]].size):
        ring, web = rings[at], webs[number]
        if len(meetings[number, at]) < 2 or number in settled:
            continue
        if all(ring.roomy.covers(figure.line) for figure in web):
            settled.add(number)
        elif not _crosses_a_cut_line(web, ring, rings) and (made := _attach(web, ring)):
            settled.add(number)
            found += [made] if made is not ring else []
    return found


def _attach(web: list[Figure], ring: Ring) -> Ring | None:
    """The ring itself if the web has widened it, or else the neighbour that the web draws, if any."""
    areas = Graph(web, [ring.area.exterior]).areas
    beyond = shapely.union_all([area for area in areas if not ring.area.contains(area.point_on_surface())])
    if beyond.area < SMALLEST_MM2:
        return None
    outline = filled(areas)[0]
    edges = along(web, outline)
    if not edges or Ring(outline, edges).overshoot > 2 * OVERSHOOT:
        return None
    is_narrow = ring.area.simplify(0.5).buffer(WIDEST_ALLOWANCE_MM, quad_segs=2).covers(beyond)
    is_alike = ring.dashed or _are_alike(edges, ring)
    if is_alike and (is_narrow or len(ring.figures) > 1):
        ring.reshape(outline, edges)
        return ring
    if is_alike and isinstance(beyond, Polygon) and not any(figure.pen.dashed for figure in web):
        return Ring(Polygon(beyond.exterior), edges, shares_lines=True)
    is_one_colour = all(figure.pen.stroke == ring.first.pen.stroke for figure in web)
    if is_narrow and is_one_colour and _is_an_allowance(edges, ring):
        ring.reshape(outline, edges)
        ring.remark("has lines of another kind outside its closed outline, which were taken for its seam allowance.")
        return ring
    return None


def _are_alike(lines: list[Figure], ring: Ring) -> bool:
    """Whether they are drawn as some of the ring is. What all sizes share is on a layer of its own."""
    if ring.size_name:
        return {kind_of(figure)[1:] for figure in lines} <= {kind_of(figure)[1:] for figure in ring.figures}
    return set(map(kind_of, lines)) <= set(map(kind_of, ring.figures))


def _is_an_allowance(lines: list[Figure], ring: Ring) -> bool:
    """Whether they run beside it, and keep their distance."""
    parallel = 0.0
    for figure in lines:
        points = shapely.get_coordinates(figure.line.simplify(TOUCH_MM).segmentize(NOTCH_MM))
        distances = shapely.distance(shapely.points(points), ring.area)
        steps = np.hypot(*np.diff(points, axis=0).T)
        is_beside = (distances[1:] > BREAK_MM) & (distances[1:] <= WIDEST_ALLOWANCE_MM)
        parallel += steps[is_beside & (np.abs(np.diff(distances)) < DRIFT * steps)].sum()
    return bool(parallel > PARALLEL * sum(figure.line.length for figure in lines))


def _crosses_a_cut_line(web: list[Figure], seam: Ring, rings: list[Ring]) -> bool:
    """Lines that start on a dashed seam line, and run out across the cut line round it, measure the piece."""
    around = (ring for ring in rings if seam.dashed and not ring.dashed and ring.size > seam.size and ring.holds(seam))
    cut = min(around, key=lambda ring: ring.size, default=None)
    return cut is not None and follows(seam.area, cut.area) and not all(cut.roomy.covers(each.line) for each in web)


def _webs(fragments: list[Figure]) -> list[list[Figure]]:
    """The sets of lines that hang together by their ends, or in one pen by the end of one on another."""
    graph = Graph(fragments)
    links = [(at, other) for at, other, _ in graph.landings if fragments[at].pen == fragments[other].pen]
    return graph.chains(link for link in links if all(fragments[at].extent > NOTCH_MM for at in link))


def _on_each_other(fragments: list[Figure]) -> list[Ring]:
    """The rings of lines that end on each other anywhere, such as an outline that ends on a longer fold line."""
    graph = Graph(fragments)
    landed = {fragments[landing.figure] for landing in graph.landings}
    webs = [web for web in graph.webs() if not landed.isdisjoint(web) and span(web) ** 2 >= SMALLEST_MM2]
    return [ring for web in webs for ring in _rings_of_web(web)]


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
            figures = [fragments[at] for at in members]
            rings = rings_round(filled(faces(web, figures[0])), figures)
            least = (1 - OVERSHOOT) * sum(line.length for line in web)
            found += [ring for ring in rings if ring.area.length > least]
    return found
