"""An order's markers as lays, for the cutter and the progress window."""

from dataclasses import replace

from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.order import MaterialOrder
from marker_compact.model.transforms import inverse, pose_matrix
from marker_compact.order.adjust.pieces import carried, with_added_markings
from marker_core import Marker


def bare_lay(material: MaterialOrder, marker: Marker) -> Lay:
    several = any(ordered.garment > 1 for ordered in material.pieces)
    pieces = (
        LaidPiece(size=each.size, garment=str(each.garment) if several else None, gives=each.gives)
        for each in material.pieces
    )
    remnants = tuple(each.outline for each in material.remnants)
    return Lay(material.material, marker, tuple(pieces), remnants, material.rules.spread)


def marked_lay(material: MaterialOrder) -> Lay:
    """A checked marker as it lies in the drawing, with its markings."""
    assert material.start is not None
    lay, to_bolt = bare_lay(material, material.start), inverse(material.to_page)
    pieces = []
    for laid, ordered, placement in zip(lay.pieces, material.pieces, material.start.placements, strict=True):
        marks = carried(to_bolt, ordered.drawn.markings)
        if (adjustment := ordered.wanted.adjustment) and adjustment.allowance and not ordered.changed:
            added = carried(pose_matrix(placement.pose), adjustment.markings)
            marks = with_added_markings(marks, added, adjustment.allowance)
        pieces.append(replace(laid, markings=marks))
    return replace(lay, pieces=tuple(pieces))
