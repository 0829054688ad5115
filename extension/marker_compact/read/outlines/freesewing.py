"""The cut line of a FreeSewing part: the outside of its seam line and of its allowances, which are often open."""

from collections.abc import Iterator

import shapely

from marker_compact.read.ink import Figure
from marker_compact.read.outlines.graph import faces, filled, landings
from marker_compact.read.outlines.rings import Ring, ring_of
from marker_compact.read.tolerances import WIDEST_ALLOWANCE_MM

MATERIAL_CLASSES = {"fabric", "lining", "interfacing", "canvas", "various", "sa"}
NO_CUT_CLASSES = {"hidden", "help", "note"}
ANNOTATION_CLASSES = NO_CUT_CLASSES | {"mark", "scalebox", "grid", "gridline", "dashed", "dotted", "lashed"}


def classes_of(figure: Figure) -> set[str]:
    return set(figure.item.data.get("class", "").split())


def is_material_line(figure: Figure) -> bool:
    """Whether it is one of the seam and allowance lines."""
    classes = classes_of(figure)
    return bool(classes & MATERIAL_CLASSES and not classes & NO_CUT_CLASSES and figure.place.clone is None)


def part_rings(figures: list[Figure]) -> list[Ring]:
    """The largest first."""
    lines = [figure for figure in figures if is_material_line(figure)]
    # Some designs give the seam line no material.
    plain = (f for f in figures if f.pen.stroke and not classes_of(f) & (ANNOTATION_CLASSES | {"sa"}))
    if (seam := max(plain, key=lambda f: f.line.convex_hull.area, default=None)) and seam not in lines:
        lines.append(seam)
    if not lines:
        return []
    strokes = [figure.line for figure in lines]
    bridges = [bridge for *_, bridge in landings(lines, strokes)]
    areas = filled(faces([*strokes, *bridges], lines[0]))
    if areas and (closings := list(_close_stray_allowances(lines, areas))):
        areas = filled(faces([*strokes, *bridges, *closings], lines[0]))
    rings = [Ring(area, [f for f in lines if len(areas) == 1 or area.dwithin(f.line, 0.01)]) for area in areas]
    for figure in lines:
        ring = ring_of(figure) if figure.closed else None
        if rings and ring and ring.exact and abs(ring.size - rings[0].size) < 1e-3:
            rings[0] = ring
    return rings


def _close_stray_allowances(lines: list[Figure], areas: list[shapely.Polygon]) -> Iterator[shapely.Geometry]:
    """Strokes that close each allowance that enclosed nothing, because it stops short of its start or of the seam."""
    enclosed = shapely.multipolygons(areas)
    for figure in lines:
        if "sa" not in classes_of(figure) or enclosed.dwithin(figure.line.interpolate(0.5, normalized=True), 0.1):
            continue
        if figure.gap <= min(WIDEST_ALLOWANCE_MM, figure.line.length / 4):
            yield shapely.linestrings(figure.points[[0, -1]])
            continue
        for end in shapely.points(figure.points[[0, -1]]):
            start, foot = shapely.get_coordinates(stroke := shapely.shortest_line(end, enclosed))
            if 0 < stroke.length <= WIDEST_ALLOWANCE_MM:
                yield shapely.linestrings([start, foot + (foot - start) * 1e-4 / stroke.length])
