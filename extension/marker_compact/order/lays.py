"""An order's markers as lays, for the cutter and the screen."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely

from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Matrix, Segment
from marker_compact.model.transforms import carry_markings, carry_point, mirrors, pose_matrix
from marker_core import Marker


def bare_lay(material: MaterialOrder, marker: Marker) -> Lay:
    several = any(ordered.garment > 1 for ordered in material.pieces)
    pieces = (
        LaidPiece(
            size=each.size,
            garment=str(each.garment) if several else None,
            pieces_cut=each.pieces_cut,
            is_mirror_image=each.is_mirror_image,
        )
        for each in material.pieces
    )
    remnants = tuple(each.outline for each in material.cloth.remnants)
    rules = material.rules
    lay = Lay(material.material, marker, tuple(pieces), remnants, rules.spread)
    return replace(lay, one_way=len(rules.rotations) == 1, cloth_length=rules.length)


def marked_lay(material: MaterialOrder, marker: Marker) -> Lay:
    lay, pieces = bare_lay(material, marker), []
    for laid, ordered, placement in zip(lay.pieces, material.pieces, marker.placements, strict=True):
        to_bolt = pose_matrix(placement.pose)
        folds = tuple(_folds(ordered, to_bolt @ ordered.stretched_frame)) if ordered.reflections else ()
        pieces.append(replace(laid, markings=carry_markings(to_bolt, ordered.markings), folds=folds))
    return replace(lay, pieces=tuple(pieces))


def _folds(ordered: OrderedPiece, from_page: Matrix) -> Iterator[Segment]:
    """A reflection's axis lies midway between each point and its image."""
    corners = shapely.get_coordinates(ordered.drawn.outline.envelope)
    for reflection in filter(mirrors, ordered.reflections):
        midway = from_page @ (np.eye(3) + reflection) / 2
        on_axis = [carry_point(midway, corner) for corner in corners]
        yield max(combinations(on_axis, 2), key=lambda ends: math.dist(*ends))
