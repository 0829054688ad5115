"""Pieces that were flattened from a 3D model, and are drawn as its facets with no outline of their own."""

import shapely

from marker_compact.model.question import Choice
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.pieces.allowances import WIDEN, is_bare, widen
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.questions import PendingQuestions, Topic

FEWEST_FACETS = 20
"""A patchwork block or a cutting diagram has fewer shapes that touch."""
MOST_CORNERS = 4
TOUCH_MM = 0.1
UNLIKE_SHARE = 0.3
"""Of a mesh's facets, which differ in area even if it is symmetric. Patchwork repeats a few shapes."""

MESH = Topic(
    "mesh",
    "it is drawn as a mesh of small shapes with no labels. Are they one piece?",
    (Choice(WIDEN, "One piece: cut round the outside"), Choice("apart", "Each is a piece of its own")),
    WIDEN,
)


def join_meshes(candidates: list[Candidate], layout: Containment, pending: PendingQuestions) -> list[Candidate]:
    """The candidates, with one in place of each mesh's facets."""
    facets = (
        [candidate for candidate in candidates if _is_a_facet(candidate, layout)]
        if len(candidates) >= FEWEST_FACETS
        else []
    )
    areas, sets = [candidate.ring.area for candidate in facets], Sets()
    for one, other in near_pairs(areas, areas, TOUCH_MM):
        if sets.find(one) != sets.find(other) and areas[one].dwithin(areas[other], TOUCH_MM):
            sets.join(one, other)
    gone: set[Candidate] = set()
    for members in grouped(range(len(facets)), sets.find).values():
        first, *rest = mesh = sorted((facets[at] for at in members), key=lambda candidate: -candidate.ring.size)
        if not _is_a_mesh(mesh) or pending.settle(MESH, first.ring, first) != WIDEN:
            continue
        rings = [ring for candidate in rest for ring in (candidate.ring, *candidate.inner)] + first.inner
        widen(first.ring, [ring.area for ring in rings], [figure for ring in rings for figure in ring.figures])
        first.inner = []
        gone.update(rest)
    return [candidate for candidate in candidates if candidate not in gone]


def _is_a_facet(candidate: Candidate, layout: Containment) -> bool:
    corners = shapely.get_num_coordinates(candidate.ring.area) - 1
    return bool(corners <= MOST_CORNERS) and candidate.hosts and is_bare(candidate, layout)


def _is_a_mesh(facets: list[Candidate]) -> bool:
    sizes = {round(candidate.ring.size) for candidate in facets}
    skewed = sum(not candidate.ring.is_rectangle for candidate in facets)
    return facets[0].reason is None and skewed >= FEWEST_FACETS and len(sizes) > UNLIKE_SHARE * len(facets)
