"""The turns that are left to a piece when it must fit the bed, and is laid apart from the rest of its garment."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from marker_core.arrays import Floats
from marker_core.errors import PieceTooLong
from marker_core.geometry.free_turns import squared_up, turns_freely
from marker_core.model import Bolt, Orientation, Piece, Placement
from marker_core.sections import OVERHANG

TILT_STEP = 0.25
"""Degrees between the angles that are tried of a piece which fits the bed only when it is tilted."""


def fitting_the_bed(pieces: Sequence[Piece], bolt: Bolt) -> list[Piece]:
    """Each with only the turns in which it does. One that fits across the bolt in none is left to the engine."""
    return [_fitting(index, piece, bolt) for index, piece in enumerate(pieces)]


def _fitting(index: int, piece: Piece, bolt: Bolt) -> Piece:
    assert bolt.bed is not None
    if piece.pinned is not None or 2 * shapely.minimum_bounding_radius(piece.outline) <= bolt.bed:
        return piece
    room = bolt.span[1] - (0.0 if piece.on_fold else bolt.span[0])
    upright = squared_up(piece, room) if turns_freely(piece) else piece.orientations
    lengths = _lengths(piece, upright, room)
    if ways := tuple(way for way, length in zip(upright, lengths, strict=True) if length <= bolt.bed + OVERHANG):
        return piece if len(ways) == len(upright) else replace(piece, orientations=ways, tilt=_tilt_left(piece))
    tilts = np.arange(-piece.tilt, piece.tilt + TILT_STEP / 2, TILT_STEP).clip(max=piece.tilt)
    tilted = [replace(way, angle=way.angle + float(tilt)) for way in piece.orientations for tilt in tilts]
    lengths = _lengths(piece, tilted := list(piece.orientations) if piece.on_fold else tilted, room)
    if np.isinf(lengths.min()):
        return piece
    if lengths.min() > bolt.bed + OVERHANG:
        raise PieceTooLong(index, piece.name, float(lengths.min()), bolt.bed)
    shortest = (way for way, length in zip(tilted, lengths, strict=True) if length <= lengths.min() + 1e-6)
    return replace(piece, orientations=tuple(shortest), tilt=0.0)


def _tilt_left(piece: Piece) -> float:
    return 0.0 if turns_freely(piece) else piece.tilt


def _lengths(piece: Piece, ways: Sequence[Orientation], room: float) -> Floats:
    """Along the bolt, in each way. It is infinite where the piece is too wide."""
    hull = shapely.get_coordinates(piece.outline.convex_hull)
    along, across = np.array([np.ptp(hull @ way.matrix.T, axis=0) for way in ways]).T
    return np.where(across <= room + OVERHANG, along, np.inf)


def facing_as(pieces: Sequence[Piece], laid: Iterable[Placement]) -> list[Piece]:
    """Each piece with only the turn that its garment has among those that are laid."""
    turns: dict[str | None, float] = {}
    for each in laid:
        turns.setdefault(each.piece.garment, each.piece.nearest_orientation(each.pose.orientation).angle % 360)
    alike = []
    for piece in pieces:
        ways = tuple(way for way in piece.orientations if way.angle % 360 == turns.get(piece.garment))
        alike.append(replace(piece, orientations=ways) if piece.garment and ways else piece)
    return alike
