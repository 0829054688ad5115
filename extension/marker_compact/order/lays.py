"""An order's markers as lays, for the cutter and the screen."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely

from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Matrix, Segment, match_points
from marker_compact.model.repeat import letters_of
from marker_compact.model.transforms import carry_markings, carry_point, mirrors, pose_matrix
from marker_compact.order.matches.ties import points_as_matched
from marker_core import Marker

UPRIGHT = math.cos(math.radians(30))
"""A piece stands on its page if its grain runs this nearly up and down it."""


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
        points = points_as_matched(ordered) if material.rules.has_repeat else ()
        markings = carry_markings(to_bolt, [*(mark for mark in ordered.markings if mark.role != "match"), *points])
        pieces.append(replace(laid, markings=markings, folds=folds))
    names = tuple(each.name for each in material.cloth.remnants)
    letters = letters_of(point.text for each in pieces for point in match_points(each.markings))
    lay = replace(lay, pieces=tuple(pieces), remnant_names=names, match_letters=letters)
    return replace(lay, top_at_start=_is_top_at_start(material, marker))


def _is_top_at_start(material: MaterialOrder, marker: Marker) -> bool:
    """By most of the area. A piece's top is up its page or, if it lies on its side there, where its grain points."""
    toward_end = 0.0
    for ordered, placement in zip(material.pieces, marker.placements, strict=True):
        to_bolt = pose_matrix(placement.pose)
        up_the_page = -(to_bolt @ ordered.frame)[0, 1]
        toward_end += placement.outline.area * (up_the_page if abs(up_the_page) > UPRIGHT else to_bolt[0, 0])
    return bool(toward_end < 0)


def _folds(ordered: OrderedPiece, from_page: Matrix) -> Iterator[Segment]:
    """A reflection's axis lies midway between each point and its image."""
    corners = shapely.get_coordinates(ordered.drawn.outline.envelope)
    for reflection in filter(mirrors, ordered.reflections):
        midway = from_page @ (np.eye(3) + reflection) / 2
        on_axis = [carry_point(midway, corner) for corner in corners]
        yield max(combinations(on_axis, 2), key=lambda ends: math.dist(*ends))
