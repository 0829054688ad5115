"""The outlines round a point: the region that it lies in, and then each next line outward."""

import numpy as np
import shapely
from shapely import LineString, Polygon

from marker_compact.mend.drawing import Drawing
from marker_compact.mend.nests import outlines_of_kind
from marker_compact.mend.web import Web, round_point
from marker_compact.model.pattern import Bounds, Point
from marker_compact.read.outlines.graph import filled
from marker_compact.read.tolerances import BOX, BREAK_MM, MARK_MM, SMALLEST_MM2, TOUCH_MM

MOST_STEPS = 12
"""Outward through lines that are not told apart by their pens. Patterns have no more sizes."""
SAME_OUTLINE = 2e-4
"""Two outlines round one point are the same if their areas and their lengths differ by less than this share."""
MOSTLY_ITS_OWN = 0.5
"""A kind of line that draws less of an outline may be any line on a piece, and is not offered unasked."""
NOTCH_DEPTH, DART_DEPTH = 1.1, 2.5
"""What dents a region is a notch or a dart, and so part of it, if its sides are so many times as long as its mouth."""


def outlines_round(drawing: Drawing, at: Point) -> list[Polygon]:
    """The smallest first. Lines of one kind may enclose the point whatever others cross them."""
    web = drawing.web
    closed = round_point(drawing.closed, at)
    faces = {own: _faces_round(own, at) for own in dict.fromkeys([web, *drawing.webs.values()])}
    found = [*closed, *(area for own, areas in faces.items() for area in (*areas, *round_point(own.wholes, at)))]
    of_kinds = (outline for kind in drawing.webs for outline in outlines_of_kind(drawing, kind, MOSTLY_ITS_OWN))
    followed = [outline for outline in of_kinds if outline.contains(shapely.Point(at))]
    found += followed
    for cell in faces[web][:1]:
        # The lines of one kind round the cell, if there are such, are those to go outward through.
        starts = [(areas[0], own) for own, areas in faces.items() if areas and _borders_on(cell, areas[0])]
        start, own = min(starts, key=lambda start: (start[1] is web, start[0].area))
        is_of_a_grid = _is_a_box(start) and not all(map(_is_a_box, (*closed, *followed)))
        if not is_of_a_grid and not any(_borders_on(cell, area) for area in closed):
            found += _outward(start, own)
    distinct: list[Polygon] = []
    for outline in sorted(found, key=lambda outline: round(outline.area, 1)):
        if not any(_are_the_same(outline, earlier) for earlier in distinct):
            distinct.append(outline)
    return distinct


def prepare(drawing: Drawing) -> None:
    """All that a click may need, so that none has to wait."""
    drawing.snapped((0.0, 0.0), 1.0)
    outlines_round(drawing, (0.0, 0.0))


def _is_a_box(area: Polygon) -> bool:
    return bool(area.area > BOX * area.envelope.area)


def _faces_round(web: Web, at: Point) -> list[Polygon]:
    return [_without_dents(web, shell) for shell in round_point(web.shells, at)]


def _without_dents(web: Web, region: Polygon) -> Polygon:
    rim, dents = region.exterior, []
    shapely.prepare(region)
    for face in web.shells.geometries[web.shells.query(rim, "intersects")]:
        if face.area < region.area / 4 and not region.contains(face.point_on_surface()):
            left, top, right, bottom = face.bounds
            depth = NOTCH_DEPTH if max(right - left, bottom - top) <= MARK_MM else DART_DEPTH
            sides = face.exterior.intersection(rim).length
            if sides > depth * (face.length - sides):
                dents.append(face)
    return filled([region, *dents])[0] if dents else region


def _borders_on(inner: Polygon, outer: Polygon) -> bool:
    return bool(inner.exterior.dwithin(outer.exterior, TOUCH_MM))


def _outward(region: Polygon, web: Web) -> list[Polygon]:
    """Each is the last with all the faces that lie against it."""
    steps = []
    for _ in range(MOST_STEPS):
        shapely.prepare(region)
        touching = web.faces[web.shells.query(region.exterior, "intersects")]
        beside = touching[~shapely.contains(region, shapely.point_on_surface(touching))]
        # What the region is an island in is no neighbour.
        beside = beside[~shapely.covers(shapely.polygons(shapely.get_exterior_ring(beside)), region)]
        grown = filled([region, *beside])[0]
        if _are_the_same(grown, region):
            break
        steps.append(region := grown)
    return steps


def _are_the_same(one: Polygon, other: Polygon) -> bool:
    return max(abs(one.area / other.area - 1), abs(one.length / other.length - 1)) < SAME_OUTLINE


def outline_within(drawing: Drawing, bounds: Bounds) -> Polygon | None:
    """The largest in a box."""
    box = shapely.box(*bounds).buffer(BREAK_MM, join_style="mitre")
    trees = [drawing.closed, *(web.wholes for web in (*drawing.webs.values(), drawing.web))]
    held = [area for tree in trees for area in tree.geometries[tree.query(box, "covers")] if area.area >= SMALLEST_MM2]
    return max(held, key=lambda area: round(area.area), default=None)


def bridges_in(drawing: Drawing, outline: Polygon) -> list[LineString]:
    """The stretches of an outline where nothing is drawn."""
    found = np.array(
        [bridge for web in (drawing.web, *drawing.webs.values()) for bridge in web.bridges_in(outline)], object
    )
    found = found[~drawing.are_on_ink(shapely.centroid(found), TOUCH_MM / 2)]
    merged = shapely.line_merge(shapely.union_all(found, grid_size=TOUCH_MM / 10))
    return [bridge for bridge in shapely.get_parts(merged) if bridge.length > TOUCH_MM]
