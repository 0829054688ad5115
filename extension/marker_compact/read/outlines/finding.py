"""All the rings in a set of figures, however they are drawn."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.graph import ROUNDING_MM, Graph, along, chains, faces, filled, landings, span
from marker_compact.read.outlines.rings import OVERSHOOT, Ring, follows, is_thinner, laps, ring_of, rings_round, visible
from marker_compact.read.tolerances import BREAK_MM, DRILL_MM, NOTCH_MM, SMALLEST_MM2, TOUCH_MM, WIDEST_ALLOWANCE_MM
from marker_compact.svg.transforms import Points

APART = 0.995
"""Areas that only touch cover this share of their sum."""


def all_rings(figures: list[Figure]) -> list[Ring]:
    figures = [figure for figure in figures if figure.place.role in (None, "outline", "hole", "fold")]
    rings = [ring for figure in figures if _encloses(figure) for ring in _rings_of_closed(figure)]
    fragments = grouped(filter(may_be_fragment, figures), lambda figure: figure.place.size)
    # The sizes of a graded pattern may share a line, such as the fold, which is then on no size's layer.
    common = fragments.pop(None, [])
    for size, own in fragments.items():
        joined = join_fragments(own + common, [ring for ring in rings if ring.first.place.size == size])
        rings += [ring for ring in joined if any(figure.place.size for figure in ring.figures)]
    used = {figure for ring in rings for figure in ring.figures}
    plain = [ring for ring in rings if not any(figure.place.size for figure in ring.figures)]
    rings += join_fragments([figure for figure in common if figure not in used], plain)
    used.update(figure for ring in rings for figure in ring.figures)
    rings += filter(None, (_closed_by_fill(figure) for figure in figures if figure not in used))
    shown = [part for ring in rings for part in visible(ring)]
    # A picture is a piece only where a clip gives it a piece's shape.
    return [ring for ring in shown if ring.first.kind == "line" or not ring.is_box]


def may_be_hole(ring: Ring, outer: Ring) -> bool:
    """Whether an inner ring is a cut-out when the user says that inner rings are."""
    figure = ring.first
    is_mark = figure.place.hint not in (None, "outline") or (figure.pen.dark and figure.item is not outer.first.item)
    is_mark = is_mark or figure.lettered
    twin = ring.size > 0.99 * outer.size
    return not (ring.dashed or is_mark or twin or figure.place.clone is not None or max(ring.sides) <= DRILL_MM)


def _encloses(figure: Figure) -> bool:
    return (figure.closed and figure.place.role != "fold") or (figure.kind == "image" and bool(figure.place.clips))


def _rings_of_closed(figure: Figure) -> list[Ring]:
    ring = ring_of(figure)
    if ring and not ring.exact and figure.kind == "line" and not figure.pen.fill:
        areas = laps(figure.points)
        if len(areas) > 1 and shapely.union_all(areas).area > APART * sum(area.area for area in areas):
            return [Ring(area, [figure]) for area in areas]
    return [ring] if ring else []


def may_be_fragment(figure: Figure) -> bool:
    if figure.kind != "line" or figure.closed or figure.lettered or figure.place.clone is not None:
        return False
    if figure.place.role or figure.place.hint == "fold":
        return figure.place.role in (None, "outline", "hole", "fold")
    marked = figure.pen.start or figure.pen.end
    return figure.pen.stroke is not None and not marked and figure.place.hint not in ("grain", "notch", "furniture")


def _closed_by_fill(figure: Figure) -> Ring | None:
    """An open path looks closed when it is filled, and is closed when the user calls it an outline."""
    if figure.kind != "line" or figure.closed or not (figure.pen.fill or figure.place.role in ("outline", "hole")):
        return None
    return closed_straight(figure) if figure.place.role != "fold" else None


def closed_straight(figure: Figure) -> Ring | None:
    ring = ring_of(figure)
    if ring and figure.pen.stroke and figure.gap > BREAK_MM:
        ring.remark(f"has an opening of {figure.gap:.0f} mm in its outline, which was closed by a straight line.")
    return ring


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


def _end_to_end(fragments: list[Figure]) -> list[Ring]:
    graph = Graph(fragments)
    loops = [(figures, points) for figures, points in graph.loops() if len(figures) > 1]
    limits.hold_pieces(len(loops))
    found = []
    for figures, points in loops:
        if points is not None and (area := shapely.polygons(points)).is_valid:
            found += [Ring(area, figures)] if area.area >= SMALLEST_MM2 else []
        elif span(figures) ** 2 >= SMALLEST_MM2:
            found += _rings_of_web(figures)
    return found + _overcut(_unused(fragments, found))


def _overcut(fragments: list[Figure]) -> list[Ring]:
    """The rings of single strokes that run on over their start."""
    long = (figure for figure in fragments if len(figure.points) > 4 and figure.extent > NOTCH_MM)
    near_their_start = (figure for figure in long if figure.gap < OVERSHOOT * figure.line.length)
    return [Ring(area, [figure]) for figure in near_their_start for area in laps(figure.points, ROUNDING_MM)]


def _rings_of_web(figures: list[Figure]) -> list[Ring]:
    """Round all that they enclose. Pieces that touch make one web, but are told apart if each was drawn in one go."""
    areas = [area for area in filled(Graph(figures).areas) if area.area >= SMALLEST_MM2]
    apart = list(_in_drawing_order(figures)) if areas else []
    if len(apart) > 1 and shapely.union_all([ring.area for ring in apart]).area > APART * sum(shapely.area(areas)):
        return apart
    return rings_round(areas, figures)


def _in_drawing_order(figures: list[Figure]) -> Iterator[Ring]:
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
            joined[web] = Graph(members).strokes
        lines = [*joined[web], *strokes]
        areas = faces([ring.area.exterior, *lines], members[0])
        beyond = shapely.union_all([area for area in areas if not ring.area.contains(area.point_on_surface())])
        other_colour = not ring.dashed and any(figure.pen.stroke != ring.first.pen.stroke for figure in members)
        if beyond.area < SMALLEST_MM2 or other_colour:
            continue
        outline = filled(areas)[0]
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


BOLD_OUTLINE_MM = 80.0
BOLD_SHARE = 0.45
"""Of an outline that light lines close. A bodice's centre and waist are about half of it."""


def closed_by_light_lines(fragments: list[Figure], rings: list[Ring]) -> Iterator[Ring]:
    """A draft's bold outline may leave its straight edges to the light lines that it was constructed on."""
    solid = [figure for figure in fragments if not figure.pen.dashed]
    guides = [(figure.line, figure.pen) for figure in solid] + [(ring.area.exterior, ring.first.pen) for ring in rings]
    lightest = min((pen for _, pen in guides if pen.stroke and pen.width), key=lambda pen: pen.width, default=None)
    bold = [figure for figure in solid if lightest and is_thinner(lightest, figure.pen)]
    webs = [web for alike in grouped(bold, lambda figure: figure.pen.line).values() for web in chains(alike)]
    webs = [web for web in webs if span(web) > BOLD_OUTLINE_MM]
    figures = [figure for web in webs for figure in web]
    web_of = [number for number, web in enumerate(webs) for _ in web]
    closers: dict[int, list[shapely.Geometry]] = defaultdict(list)
    for at, target, bridge in landings(figures, [line for line, _ in guides]):
        if is_thinner(guides[target][1], figures[at].pen):
            closers[web_of[at]] += [guides[target][0], bridge]
    for number, strokes in closers.items():
        web = webs[number]
        own = Graph(web).strokes
        ink = shapely.multilinestrings(own).simplify(TOUCH_MM).buffer(4 * TOUCH_MM, quad_segs=1)
        cells = faces([*own, *strokes], web[0])
        if not cells:
            continue
        hull = ink.convex_hull
        inside = [cell for cell in cells if cell.intersection(hull).area > cell.area / 2]
        for area in shapely.get_parts(shapely.union_all(inside)):
            is_bold = area.exterior.intersection(ink).length > BOLD_SHARE * area.length
            if is_bold and area.area > hull.area / 2 and (edges := along(web, area)):
                yield Ring(Polygon(area.exterior), edges)


def without_construction_lines(fragments: list[Figure], rings: list[Ring]) -> list[Figure]:
    """A solid line that is lighter than an outline, and runs into its piece or along its edge, only measures it."""
    bold = [ring for ring in rings if not ring.dashed and ring.size > SMALLEST_MM2]
    construction = set()
    for at, number in near_pairs([figure.line for figure in fragments], [ring.area for ring in bold]):
        figure, ring = fragments[at], bold[number]
        lighter = is_thinner(figure.pen, ring.first.pen) and not figure.pen.dashed and not figure.place.role
        reaches_its_edge = lighter and ring.area.exterior.dwithin(figure.line, BREAK_MM)
        if reaches_its_edge and figure.line.intersection(ring.roomy).length > NOTCH_MM:
            construction.add(figure)
    return [figure for figure in fragments if figure not in construction]


def without_dimensions(fragments: list[Figure], rings: list[Ring]) -> list[Figure]:
    """Straight lines, lighter than an outline, that start on it and stick out past each other, only measure it."""
    straight = [figure for figure in fragments if len(figure.points) == 2 and figure.extent > BREAK_MM]
    feet: dict[Figure, Ring] = {}
    for at, number, _ in landings(straight, [ring.area.exterior for ring in rings]):
        if is_thinner(straight[at].pen, rings[number].first.pen):
            feet[straight[at]] = rings[number]
    pens = {figure.pen for figure in feet}
    light = [figure for figure in straight if figure.pen in pens]
    sets, held = Sets(), set()
    for at, other, bridge in landings(light, [figure.line for figure in light]):
        sets.join(at, other)
        held.add(bridge.coords[0])
    dimensions: set[Figure] = set()
    for members in grouped(range(len(light)), sets.find).values():
        web = [light[at] for at in members]
        ends = [(feet[figure], end) for figure in web if figure in feet for end in figure.line.coords]
        loose = [end for ring, end in ends if end not in held and not ring.area.dwithin(shapely.Point(end), BREAK_MM)]
        if len(loose) > 1:
            dimensions.update(web)
    return [figure for figure in fragments if figure not in dimensions]
