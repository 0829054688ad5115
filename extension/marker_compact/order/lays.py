"""An order's markers as lays, for the cutter and the screen."""

from dataclasses import replace

from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.order import MaterialOrder
from marker_compact.model.transforms import carry_markings, pose_matrix
from marker_core import Marker


def bare_lay(material: MaterialOrder, marker: Marker) -> Lay:
    several = any(ordered.garment > 1 for ordered in material.pieces)
    pieces = (
        LaidPiece(size=each.size, garment=str(each.garment) if several else None, pieces_cut=each.pieces_cut)
        for each in material.pieces
    )
    remnants = tuple(each.outline for each in material.cloth.remnants)
    return Lay(material.material, marker, tuple(pieces), remnants, material.rules.spread)


def marked_lay(material: MaterialOrder, marker: Marker) -> Lay:
    lay, pieces = bare_lay(material, marker), []
    for laid, ordered, placement in zip(lay.pieces, material.pieces, marker.placements, strict=True):
        pieces.append(replace(laid, markings=carry_markings(pose_matrix(placement.pose), ordered.markings)))
    return replace(lay, pieces=tuple(pieces))
