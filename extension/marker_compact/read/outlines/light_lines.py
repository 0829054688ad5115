"""A draft's light lines, which construct or measure its bold outlines, and sometimes close them."""

from collections import defaultdict
from collections.abc import Iterator

import shapely
from shapely import Polygon

from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.chains import along, chains, corners_of, landings, span
from marker_compact.read.outlines.rings import Ring, faces, is_thinner, near_pairs
from marker_compact.read.tolerances import BREAK_MM, NOTCH_MM, SMALLEST_MM2, TOUCH_MM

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
        own = [figure.line for figure in web] + [line for corner in corners_of(web)[1].values() for line in corner]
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
