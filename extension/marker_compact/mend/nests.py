"""The outlines of one size in a nest: the lines of one kind, closed along other lines where sizes share an edge."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import LineString, Polygon

from marker_compact.mend.drawing import Drawing
from marker_compact.mend.web import PAST_MM, Web, ends_of
from marker_compact.read.ink import Figure
from marker_compact.read.measures import is_straight
from marker_compact.read.outlines.graph import filled
from marker_compact.read.sizes.names import size_in_a_key
from marker_compact.read.tolerances import BOX, CAPTION_REACH_MM, LARGE_MM2, LONG_MM, WIDE_BREAK_MM

LONGEST_SHARED_MM = 2500.0
"""Of the edge that sizes have in common between two stretches of their own."""
BACKTRACK = 4.0
"""Going back along the size's own line counts as so many times as far. It only serves where that overshoots."""
MOST_OPEN_LINES = 300
"""A size has a few for each piece. More are hatching or lettering."""
OWN_SHARE = 0.2
"""An outline of a size has at least so much of its edge drawn in that size's line."""


def outlines_of_kind(drawing: Drawing, kind: str) -> list[Polygon]:
    if kind not in drawing.followed:
        drawing.followed[kind] = _followed(drawing, kind)
    return drawing.followed[kind]


def _followed(drawing: Drawing, kind: str) -> list[Polygon]:
    own = drawing.web_of(kind)
    areas = list(own.wholes.geometries)
    if 0 < len(open_lines := _open_lines(own)) <= MOST_OPEN_LINES:
        areas += _closed_along_others(drawing.web, open_lines)
    areas = sorted((area for area in areas if area.area >= LARGE_MM2), key=lambda area: -area.area)
    spots = shapely.STRtree(shapely.point_on_surface(areas) if areas else [])
    outlines: list[Polygon] = []
    for area in areas:
        is_a_frame = area.area > BOX * area.envelope.area and _holds_a_piece(area, areas, spots)
        if not is_a_frame and not any(each.intersection(area).area > area.area / 2 for each in outlines):
            outlines.append(area)
    return sorted(outlines, key=lambda outline: outline.bounds)


def _holds_a_piece(box: Polygon, areas: list[Polygon], spots: shapely.STRtree) -> bool:
    """A seam line or a pocket is smaller than a piece that is worth a frame, or else is a box too."""
    held = [areas[at] for at in spots.query(box, "contains") if areas[at].area < box.area]
    return len(held) > 1 or any(each.area < BOX * each.envelope.area and each.area > box.area / 10 for each in held)


def _open_lines(own: Web) -> list[LineString]:
    """Without the stubs that hang on them."""
    if not len(own.edges):
        return []
    _, ends = ends_of(own.edges)
    is_loose = (np.bincount(ends.ravel())[ends] == 1).any(axis=1)
    is_a_stub = is_loose & (shapely.length(own.edges) < LONG_MM / 3)
    middles = shapely.line_interpolate_point(own.edges, 0.5, normalized=True)
    is_on_an_area = np.zeros(len(own.edges), bool)
    large = [area for area in own.faces if area.area >= LARGE_MM2]
    is_on_an_area[shapely.STRtree(shapely.boundary(large)).query(middles, "dwithin", PAST_MM)[0]] = True
    kept = own.edges[~is_a_stub & ~is_on_an_area]
    return list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(kept)))) if len(kept) else []


def _closed_along_others(web: Web, lines: list[LineString]) -> list[Polygon]:
    if not len(web.edges):
        return []
    middles = shapely.line_interpolate_point(web.edges, 0.5, normalized=True)
    own_tree, is_own = shapely.STRtree(lines), np.zeros(len(web.edges), bool)
    is_own[own_tree.query(middles, "dwithin", PAST_MM)[0]] = True
    shared = web.edges[sorted(set(_shared_edges(web, is_own, lines)))]
    faces = Web([*lines, *shared]).faces
    own = shapely.multilinestrings(lines).buffer(PAST_MM, quad_segs=1)
    areas = filled(list(faces)) if len(faces) else []
    return [area for area in areas if area.exterior.intersection(own).length > OWN_SHARE * area.length]


def _shared_edges(web: Web, is_own: np.ndarray, lines: list[LineString]) -> Iterator[int]:
    """Those on the shortest ways between the loose ends of the size's own lines. Each end is left once."""
    nodes, ends = ends_of(web.edges)
    lengths = (shapely.length(web.edges) * np.where(is_own, BACKTRACK, 1)).tolist()
    ways: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for edge, (start, end) in enumerate(ends.tolist()):
        ways[start].append((end, edge))
        ways[end].append((start, edge))
    spots, own_ends = ends_of(np.array(lines, object))
    tips = shapely.points(spots[np.bincount(own_ends.ravel()) == 1])
    loose = set(
        shapely.STRtree(shapely.points(nodes)).query_nearest(tips, WIDE_BREAK_MM, all_matches=False)[1].tolist()
    )
    found = [way for start in loose for way in _ways_from(start, loose, ways, lengths)]
    for _, start, end, edges in sorted(found):
        if start in loose and end in loose and not is_own[edges].all():
            loose -= {start, end}
            yield from (edge for edge in edges if not is_own[edge])


def _ways_from(
    start: int, goals: set[int], ways: dict[int, list[tuple[int, int]]], lengths: list[float]
) -> Iterator[tuple[float, int, int, list[int]]]:
    """To the three nearest goals."""
    came_by: dict[int, tuple[int, int]] = {}
    waiting, wanted = [(0.0, start, start, -1)], 3
    while waiting and wanted:
        gone, node, before, edge = heapq.heappop(waiting)
        if node in came_by or gone > LONGEST_SHARED_MM:
            continue
        came_by[node] = before, edge
        if node != start and node in goals:
            wanted, edges, back = wanted - 1, [], node
            while back != start:
                back, step = came_by[back]
                edges.append(step)
            yield gone, start, node, edges
        for onward, step in ways[node]:
            heapq.heappush(waiting, (gone + lengths[step], onward, node, step))


def size_shown(drawing: Drawing, line: Figure, kind: str) -> str:
    """What its layer is called, or the words beside its sample in a key. Empty if nothing says."""
    if line.place.size:
        return line.place.size
    for sample in (each for each in drawing.kinds[kind] if is_straight(each) and each.extent < 2 * LONG_MM):
        texts = [each for each in drawing.near(sample.line, CAPTION_REACH_MM) if each.kind == "text"]
        level = min(texts, key=lambda text: abs(text.centre[1] - sample.centre[1]), default=None)
        if level and (size := size_in_a_key(level.text)):
            return size.name
    return ""
