"""The outline of a size that is drawn only where it differs from the others."""

from collections import defaultdict

import shapely
from shapely import Polygon

from marker_compact.read.ink import Figure
from marker_compact.read.outlines.graph import faces, filled, landings
from marker_compact.read.outlines.rings import Remark, Ring
from marker_compact.read.tolerances import NOTCH_MM, TOUCH_MM

STRIP = 0.4
"""What lies between two sizes is narrower than this share of the piece's body."""
EXPOSED = 0.25
"""A strip lies outside a size if this share of its edge is on the outside, and is none of the size's own lines."""
LEAST_OWN_SHARE = 0.1
"""Of an outline. A size that has less has only a dart or a notch there."""


def closed_by_other_sizes(own: list[Figure], others: list[Figure]) -> list[Ring]:
    """The rings that a size's open lines make with the lines that they run into."""
    own = [figure for figure in own if figure.extent > NOTCH_MM]
    if not own:
        return []
    figures = own + [figure for figure in others if figure.extent > NOTCH_MM]
    lands_on, bridges = defaultdict(list), defaultdict(list)
    for at, target, bridge in landings(figures, [figure.line for figure in figures]):
        if not figures[at].closed:
            lands_on[at].append(target)
            bridges[at].append(bridge)
    reached = list(range(len(own)))
    seen = set(reached)
    for at in reached:
        reached += (fresh := set(lands_on[at]) - seen)
        seen |= fresh
    lines = [figures[at].line for at in reached] + [bridge for at in reached for bridge in bridges[at]]
    own_ink = shapely.union_all([figure.line for figure in own]).simplify(TOUCH_MM).buffer(4 * TOUCH_MM, quad_segs=2)
    cells = faces(lines, own[0])
    rings = []
    for whole in filled(cells):
        area = _peeled(whole, [cell for cell in cells if whole.contains(cell.point_on_surface())], own_ink)
        if area.exterior.intersection(own_ink).length > LEAST_OWN_SHARE * area.length:
            edges = [f for f in own if area.exterior.dwithin(f.line.interpolate(0.5, normalized=True), 4 * TOUCH_MM)]
            remark = "is drawn only in part in its size, and follows the lines of other sizes elsewhere."
            rings += [Ring(area, edges, remarks=[Remark(remark, "size-in-part")])] if edges else []
    return rings


def _peeled(whole: Polygon, cells: list[Polygon], own_ink: shapely.Geometry) -> Polygon:
    """Take the strips of the larger sizes off, from the outside in."""
    widest = max(cell.area / cell.length for cell in cells)
    strips = [cell for cell in cells if cell.area / cell.length < STRIP * widest]
    while strips:
        foreign_edge = whole.exterior.difference(own_ink).buffer(TOUCH_MM, quad_segs=1)
        outside = [cell for cell in strips if cell.exterior.intersection(foreign_edge).length > EXPOSED * cell.length]
        if not outside:
            break
        strips = [cell for cell in strips if cell not in outside]
        rest = shapely.get_parts(whole.difference(shapely.union_all(outside)))
        whole = Polygon(max(rest, key=lambda part: part.area).exterior)
    return whole
