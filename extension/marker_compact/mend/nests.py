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
from marker_compact.read.tolerances import BOX, CAPTION_REACH_MM, LARGE_MM2, LONG_MM, WIDE_BREAK_MM, WIDEST_ALLOWANCE_MM

LONGEST_SHARED_MM = 5000.0
"""Of the edge that sizes have in common between two stretches of their own, with its detours."""
DETOUR = 10.0
"""Going back along the size's own line, or along another size's beside it, counts as so many times as far."""
PARALLEL = 0.3
"""A line runs beside another if its distance from that changes by less than this share of its length."""
MOST_OPEN_LINES = 300
"""A size has a few for each piece. More are hatching or lettering."""
OWN_SHARE = 0.2
"""An outline of a size has at least so much of its edge drawn in that size's line."""


def outlines_of_kind(drawing: Drawing, kind: str, own_share: float = OWN_SHARE) -> list[Polygon]:
    """Those with more than that share of their edge in this kind of line."""
    if kind not in drawing.followed:
        own = shapely.STRtree(drawing.web_of(kind).edges)
        drawing.followed[kind] = {outline: _share_along(own, outline) for outline in _followed(drawing, kind)}
    return [outline for outline, share in drawing.followed[kind].items() if share > own_share]


def _share_along(lines: shapely.STRtree, outline: Polygon) -> float:
    spots = shapely.line_interpolate_point(outline.exterior, np.linspace(0, 1, 100, endpoint=False), normalized=True)
    return len(set(lines.query(spots, "dwithin", PAST_MM)[0])) / len(spots)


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
    areas = filled(list(faces)) if len(faces) else []
    return [area for area in areas if _share_along(own_tree, area) > OWN_SHARE]


def _shared_edges(web: Web, is_own: np.ndarray, lines: list[LineString]) -> Iterator[int]:
    """Those on the shortest ways between the loose ends of the size's own lines. Each end is left once."""
    nodes, ends = ends_of(web.edges)
    lengths = (shapely.length(web.edges) * np.where(is_own | _run_alongside(web.edges, lines), DETOUR, 1)).tolist()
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


def _run_alongside(edges: np.ndarray, lines: list[LineString]) -> np.ndarray:
    spots = shapely.line_interpolate_point(edges[:, None], [0.1, 0.5, 0.9], normalized=True)
    gaps = np.full(spots.size, np.inf)
    (near, _), found = shapely.STRtree(lines).query_nearest(spots.ravel(), WIDEST_ALLOWANCE_MM, True, all_matches=False)
    gaps[near] = found
    gaps = gaps.reshape(spots.shape)
    return np.asarray(gaps.max(axis=1) < gaps.min(axis=1) + PARALLEL * shapely.length(edges))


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
