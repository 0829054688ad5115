"""Pieces that were flattened from a 3D model, and are drawn as its facets with no outline of their own."""

import shapely

from marker_compact.model.question import Choice
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.outlines.rings import near_pairs
from marker_compact.read.pieces.allowances import WIDEN, is_bare, widen
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.finds import Find
from marker_compact.read.pieces.questions import Doubt, Doubts

FEWEST_FACETS = 20
"""A patchwork block or a cutting diagram has fewer shapes that touch."""
MOST_CORNERS = 4
TOUCH_MM = 0.1
UNLIKE_SHARE = 0.3
"""Of a mesh's facets, which differ in area even if it is symmetric. Patchwork repeats a few shapes."""

MESH = Doubt(
    "mesh",
    "it is drawn as a mesh of small shapes with no labels. Are they one piece?",
    (Choice(WIDEN, "One piece: cut round the outside"), Choice("apart", "Each is a piece of its own")),
    WIDEN,
)


def join_meshes(finds: list[Find], layout: Containment, doubts: Doubts) -> list[Find]:
    """The finds, with one in place of each mesh's facets."""
    facets = [find for find in finds if _is_a_facet(find, layout)] if len(finds) >= FEWEST_FACETS else []
    areas, sets = [find.ring.area for find in facets], Sets()
    for one, other in near_pairs(areas, areas, TOUCH_MM):
        if sets.find(one) != sets.find(other) and areas[one].dwithin(areas[other], TOUCH_MM):
            sets.join(one, other)
    gone: set[Find] = set()
    for members in grouped(range(len(facets)), sets.find).values():
        first, *rest = mesh = sorted((facets[at] for at in members), key=lambda find: -find.ring.size)
        if not _is_a_mesh(mesh) or doubts.settle(MESH, first.ring, first) != WIDEN:
            continue
        rings = [ring for find in rest for ring in (find.ring, *find.inner)] + first.inner
        widen(first.ring, [ring.area for ring in rings], [figure for ring in rings for figure in ring.figures])
        first.inner = []
        gone.update(rest)
    return [find for find in finds if find not in gone]


def _is_a_facet(find: Find, layout: Containment) -> bool:
    corners = shapely.get_num_coordinates(find.ring.area) - 1
    return bool(corners <= MOST_CORNERS) and find.hosts and is_bare(find, layout)


def _is_a_mesh(facets: list[Find]) -> bool:
    sizes = {round(find.ring.size) for find in facets}
    skewed = sum(not find.ring.is_rectangle for find in facets)
    return facets[0].reason is None and skewed >= FEWEST_FACETS and len(sizes) > UNLIKE_SHARE * len(facets)
