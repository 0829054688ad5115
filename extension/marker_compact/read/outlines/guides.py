"""A draft's guides: lighter lines that construct or measure its outlines, and sometimes close them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure, Item, bounds_of
from marker_compact.read.outlines.graph import Graph, along, chains, filled, landings, span
from marker_compact.read.outlines.rings import Ring, is_thinner
from marker_compact.read.tolerances import BREAK_MM, LARGE_MM2, NOTCH_MM, SMALLEST_MM2, TOUCH_MM
from marker_compact.svg.pens import lightness

BOLD_OUTLINE_MM = 80.0
BOLD_SHARE = 0.45
"""Of an outline that guides close. A bodice's centre and waist are about half of it."""
PALER = 0.25
"""Between black and white. Red, green and blue are paler than black by more, and navy is not."""
STRAIGHT_POINTS = 5
"""A guide is a few straight lines: at most, the four sides of a box."""


def kind_of(figure: Figure) -> tuple[Item | None, str | None, bool, float]:
    """One outline is mostly drawn in one kind of line."""
    return figure.place.layer, figure.pen.stroke, figure.pen.dashed, figure.pen.width


def is_ruled(figure: Figure) -> bool:
    """Whether all its steps are level or upright."""
    return len(figure.points) <= STRAIGHT_POINTS and np.abs(np.diff(figure.points, axis=0)).min(axis=1).max() < TOUCH_MM


def is_boxed_in(lines: list[Figure], ring: Ring) -> bool:
    """Whether they are level and upright lines within the ring's bounds, as those are that it was drafted on."""
    left, top, right, bottom = np.subtract(bounds_of(lines), ring.area.bounds)
    return max(-left, -top, right, bottom) <= BREAK_MM and all(map(is_ruled, lines))


def _is_a_guide(line: Figure, outline: Figure) -> bool:
    """Whether a line is thinner than an outline; or straight and paler; or ruled, and dashed or on another layer."""
    if is_thinner(line.pen, outline.pen) and not line.pen.dashed:
        return True
    if len(line.points) > STRAIGHT_POINTS or line.place.size or not line.pen.stroke:
        return False
    if lightness(line.pen.stroke) > lightness(outline.pen.stroke) + PALER:
        return True
    return kind_of(line) != kind_of(outline) and not is_thinner(outline.pen, line.pen) and is_ruled(line)


def closed_by_guides(fragments: list[Figure], rings: list[Ring]) -> Iterator[Ring]:
    """An outline may leave its straight edges to the lines that it was constructed on. They do not widen it."""
    guides = [(figure.line, figure) for figure in fragments] + [(ring.area.exterior, ring.first) for ring in rings]
    kinds = grouped((figure for figure in fragments if not figure.pen.dashed), kind_of)
    if len({kind_of(figure) for _, figure in guides}) < 2:
        return
    webs = [web for alike in kinds.values() for web in chains(alike) if span(web) > BOLD_OUTLINE_MM]
    figures = [figure for web in webs for figure in web]
    web_of = [number for number, web in enumerate(webs) for _ in web]
    is_shaped = [not all(map(is_ruled, web)) for web in webs]
    closers: dict[int, dict[int, None]] = defaultdict(dict)
    for at, target, _ in landings(figures, [line for line, _ in guides]):
        number, guide = web_of[at], guides[target][1]
        if not _is_a_guide(guide, figures[at]):
            continue
        is_free = target < len(fragments) or _is_the_box_of(rings[target - len(fragments)], bounds_of(webs[number]))
        if (is_thinner(guide.pen, figures[at].pen) and not guide.pen.dashed) or (is_shaped[number] and is_free):
            closers[number][target] = None
    for number, targets in closers.items():
        yield from _closed(webs[number], [guides[target][0] for target in targets])


def _closed(web: list[Figure], guides: list[shapely.Geometry]) -> Iterator[Ring]:
    """Of the faces that the guides make with a web, those that lie on its inner side."""
    cells = Graph(web, guides).areas
    if not cells or not (body := Graph(web).closed()[0]):
        return
    inside = [cell for cell in cells if cell.intersection(body).area > cell.area / 2]
    lines = shapely.multilinestrings([figure.line for figure in web])
    ink = lines.simplify(TOUCH_MM).buffer(4 * TOUCH_MM, quad_segs=1)
    for area in filled(inside):
        is_bold = area.exterior.intersection(ink).length > BOLD_SHARE * area.length
        if is_bold and area.area > body.area / 2 and (edges := along(web, area)):
            yield Ring(area, edges)


def without_guides(fragments: list[Figure], rings: list[Ring], only_thinner: bool = False) -> list[Figure]:
    """A solid guide that runs into a piece, or along its edge, only measures it."""
    bold = [ring for ring in rings if not ring.dashed and ring.size > SMALLEST_MM2]
    lines = [
        figure for figure in fragments if not (figure.pen.dashed or figure.place.role) and figure.extent > NOTCH_MM
    ]
    guides = set()
    for at, number in near_pairs([figure.line for figure in lines], [ring.area for ring in bold]):
        figure, ring = lines[at], bold[number]
        if not is_thinner(figure.pen, ring.first.pen) and (only_thinner or ring.is_box):
            continue
        reaches_its_edge = _is_a_guide(figure, ring.first) and ring.area.exterior.dwithin(figure.line, BREAK_MM)
        if reaches_its_edge and figure.line.intersection(ring.roomy).length > NOTCH_MM:
            guides.add(figure)
    return [figure for figure in fragments if figure not in guides]


def without_guide_boxes(rings: list[Ring]) -> list[Ring]:
    """A box of guides that touches a shaped outline on all four sides is the one that it was drafted in."""
    large = [ring for ring in rings if ring.size > LARGE_MM2 and ring.first.pen.stroke and not ring.first.place.role]
    boxes = [ring for ring in large if ring.is_box and not ring.size_name and not ring.first.pen.fill]
    shaped = [ring for ring in large if not ring.is_box and not ring.dashed] if boxes else []
    guides = set()
    for at, other in near_pairs([ring.area for ring in boxes], [ring.area for ring in shaped]):
        box, piece = boxes[at], shaped[other]
        if _is_the_box_of(box, piece.area.bounds) and _is_a_guide(box.first, piece.first):
            guides.add(box)
    return [ring for ring in rings if ring not in guides]


def _is_the_box_of(ring: Ring, bounds: tuple[float, ...]) -> bool:
    return ring.is_box and all(
        abs(one - other) <= BREAK_MM for one, other in zip(ring.area.bounds, bounds, strict=True)
    )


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
