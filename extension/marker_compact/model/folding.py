"""How a section of refolded cloth lies: its kind, its strips of one ply and of two, and the words for it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from shapely import Polygon

from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import Bounds
from marker_compact.model.transforms import MIRROR, carry, shift
from marker_core import Bolt, Folding, Marker
from marker_core.remnants.cloth import polygons_of

SAME_DEPTH = 0.01


class Strip(NamedTuple):
    """Of a section, between two y of the flat cloth."""

    top: float
    bottom: float
    fold: float | None = None
    """The y of its fold, if it is of two plies. The selvedge of the upper ply lies along its other edge."""


def strips_of(folding: Folding, width: float) -> list[Strip]:
    """From the near edge to the far one. What is beyond them has been folded away."""
    near, far = folding.near, folding.far
    strips = [
        Strip(near, 2 * near, near),
        Strip(2 * near, width - 2 * far),
        Strip(width - 2 * far, width - far, width - far),
    ]
    return [strip for strip in strips if strip.bottom - strip.top > SAME_DEPTH]


def cloth_as_it_lies(marker: Marker, end: float) -> list[tuple[Bounds, bool]]:
    """Up to some end: the box of each strip, and whether that is of two plies."""
    bolt = marker.bolt
    if not bolt.foldings:
        return [((0.0, 0.0, end, bolt.width), bolt.folded)]
    strips = _strips_along(bolt.foldings, bolt.width, end)
    return [((start, strip.top, stop, strip.bottom), strip.fold is not None) for start, stop, strip in strips]


def in_the_other_ply(area: Polygon, bolt: Bolt, of_the_upper: bool) -> list[Polygon]:
    """On the flat cloth: what lies under an area's parts in an upper ply, or else over its parts in a lower."""
    images = []
    for start, end, (top, bottom, fold) in _strips_along(bolt.foldings, bolt.width, area.bounds[2]):
        if fold is not None:
            image, lower = carry(shift(0, 2 * fold) @ MIRROR, area), shapely.box(start, top, end, bottom)
            images += polygons_of(image & lower if of_the_upper else carry(shift(0, 2 * fold) @ MIRROR, area & lower))
    return images


def flaws_folded_over(bolt: Bolt) -> list[Polygon]:
    """Where those in an upper ply of refolded cloth come to lie."""
    return [image for flaw in bolt.flaws for image in in_the_other_ply(flaw, bolt, of_the_upper=True)]


def _strips_along(foldings: Sequence[Folding], width: float, end: float) -> Iterator[tuple[float, float, Strip]]:
    for folding, stop in zip(foldings, [*(each.start for each in foldings[1:]), end], strict=False):
        yield from ((folding.start, max(stop, folding.start), strip) for strip in strips_of(folding, width))


def spread_of(folding: Folding, width: float) -> str:
    """As a report names it."""
    if max(folding.near, folding.far) >= width / 2 - SAME_DEPTH:
        return "folded"
    return ("open", "one-selvedge-in", "both-selvedges-in")[len(folding.folds(width))]


def how_to_fold(folding: Folding, width: float) -> Message:
    """A sentence. Top and bottom are as every picture shows the cloth, with its start at the left."""
    near, far = Length(folding.near), Length(folding.far)
    match spread_of(folding, width):
        case "open":
            return Message("Lay the cloth open, right side up.")
        case "folded":
            return Message("Fold the cloth in half, right sides together.")
        case "one-selvedge-in":
            side, depth = ("top", near) if folding.near else ("bottom", far)
            return Message(f"Fold the {side} selvedge in by ", depth, ", right sides together.")
    return Message("Fold the top selvedge in by ", near, " and the bottom one by ", far, ", right sides together.")
