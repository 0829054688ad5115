"""A lay: one material's marker with all that is drawn on its pieces, in millimetres on the bolt."""

from collections.abc import Iterable
from dataclasses import dataclass

from shapely import Polygon

from marker_compact.model.pattern import Marking
from marker_core import Marker


@dataclass(frozen=True)
class LaidPiece:
    """What a cutter needs to know of a placement beyond its outline."""

    markings: tuple[Marking, ...] = ()
    size: str | None = None
    garment: str | None = None
    pieces_cut: int = 1
    """The pieces of the order that it stands for: a left and a right, where it is cut through two plies."""


@dataclass(frozen=True)
class Lay:
    material: str
    marker: Marker
    pieces: tuple[LaidPiece, ...]
    """One for each of the marker's placements."""
    remnants: tuple[Polygon, ...] = ()
    """If it is cut from these, and the bolt is only a rectangle round them."""
    spread: str = "open"
    cautions: tuple[str, ...] = ()
    """Why it is not ready to cut, if its export was forced."""


def efficiency_on(remnants: Iterable[Polygon], marker: Marker) -> float:
    """Of the remnants that hold a piece. With no remnants, of the bolt."""
    if not (remnants := list(remnants)):
        return marker.efficiency
    middles = [placement.outline.representative_point() for placement in marker.placements]
    used = sum(each.area for each in remnants if any(map(each.contains, middles)))
    return 100 * marker.area / used if used else 0.0


def length_on(remnants: Iterable[Polygon], marker: Marker) -> float:
    """The cloth that is used: of each remnant, from its start to its last piece. With no remnants, of the bolt."""
    if not (remnants := list(remnants)):
        return marker.length
    length = 0.0
    for remnant in remnants:
        start = remnant.bounds[0]
        on_it = (each.outline for each in marker.placements if remnant.contains(each.outline.representative_point()))
        length += max((outline.bounds[2] for outline in on_it), default=start) - start
    return length
