"""Pieces that are drawn more than once, so that their cut list is not made over again for each."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import DrawnPiece, Matrix
from marker_compact.model.transforms import MIRROR, axes, carry, heading, inverse, shift

SAME_SHAPE = 0.002
"""The share of their area in which two copies may differ."""
STARTS_TRIED = 12
SIDES = re.compile(r"\b(left|right|links|rechts|gauche|droite?|izquierd[oa]|derech[oa])\b")
COPIES = re.compile(rf"{SIDES.pattern}|\b(copy|mirror(ed)?)\b")


def congruent(a: Polygon, b: Polygon) -> bool:
    """Whether a turn and a shift, with no mirroring, lay one on the other."""
    return next(overlays(a, b), None) is not None


def overlays(a: Polygon, b: Polygon) -> Iterator[Matrix]:
    """Each turn and shift that lays `a` on `b`. A rectangle has two."""
    if abs(a.area - b.area) > SAME_SHAPE * a.area:
        return
    (x, y), (to_x, to_y) = a.centroid.coords[0], b.centroid.coords[0]
    # A round outline has no farthest corner, so the turns that keep the grain are always tried.
    on_grain = (axes((to_x, to_y), turn) @ shift(-x, -y) for turn in (0, 180))
    from_a = inverse(_corner_axes(a, 1)[0])
    target = shapely.make_valid(b)
    for overlay in chain(on_grain, (to_b @ from_a for to_b in _corner_axes(b, STARTS_TRIED))):
        if (shapely.make_valid(carry(overlay, a)) ^ target).area <= SAME_SHAPE * a.area:
            yield overlay


def names_a_side(name: str) -> bool:
    """A "Left front" is one of a pair, though it is cut once."""
    return SIDES.search(_words(name)) is not None


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def _corner_axes(outline: Polygon, most: int) -> list[Matrix]:
    """From the outline's centroid, through each of its farthest corners in turn."""
    centre = outline.centroid.coords[0]
    corners = shapely.get_coordinates(outline.exterior.simplify(0.05))[:-1]
    reach = np.hypot(*(corners - centre).T)
    farthest = [index for index in np.argsort(-reach)[:most] if reach[index] > reach.max() - 0.5]
    return [axes(centre, heading(centre, corners[index])) for index in farthest]


def _identity(drawn: DrawnPiece) -> Hashable:
    labels = sorted(COPIES.sub("", mark.text.lower()).strip() for mark in drawn.markings if mark.role == "label")
    name = COPIES.sub("", _words(drawn.name))
    # With a label to tell pieces apart, a number in the name is only the editor's way of keeping ids unique.
    return tuple(labels), re.sub(r"[\W\d]+", "", name) if labels else name.strip(), drawn.size, drawn.cuts


def drawn_together(
    pieces: Sequence[DrawnPiece], is_cut_several_times: Callable[[DrawnPiece], bool]
) -> list[list[DrawnPiece]]:
    """The pieces in sets of copies: the same shape in either hand, under the same name and a cut list of several."""
    sets: list[list[DrawnPiece]] = []
    namesakes: dict[Hashable, list[list[DrawnPiece]]] = defaultdict(list)
    for drawn in pieces:
        if not is_cut_several_times(drawn):
            sets.append([drawn])
            continue
        hands = drawn.outline, carry(MIRROR, drawn.outline)
        candidates = namesakes[_identity(drawn)]
        copies = next((found for found in candidates if any(congruent(found[0].outline, h) for h in hands)), None)
        if copies is None:
            candidates.append(copies := [])
            sets.append(copies)
        copies.append(drawn)
    return sets
