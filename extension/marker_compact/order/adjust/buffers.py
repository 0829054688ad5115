"""Cloth that is kept clear round single pieces. The engine lays them grown by it; all else sees their cut lines."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import shapely

from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_core import Fault, Marker, Piece
from marker_core.errors import Measured, sentence
from marker_core.verify import TOLERANCE

ARC_ERROR = 0.002
"""Millimetres by which the chords of a rounded corner fall short of the buffer."""


def with_buffers(order: MaterialOrder) -> list[Piece]:
    """The pieces as the engine is to lay them."""
    return buffered(order.pieces)


def buffered(ordered: Iterable[OrderedPiece]) -> list[Piece]:
    known: dict[tuple[int, float], shapely.Polygon] = {}
    pieces = []
    for each in ordered:
        if each.buffer and (key := (id(each.piece.outline), each.buffer)) not in known:
            known[key] = grown(each.piece, each.buffer)
        pieces.append(replace(each.piece, outline=known[key]) if each.buffer else each.piece)
    return pieces


def grown(piece: Piece, width: float) -> shapely.Polygon:
    chord_angle = 2 * math.acos(max(0.0, 1 - ARC_ERROR / width))
    outline = piece.outline.buffer(width, quad_segs=math.ceil(math.pi / 2 / chord_angle))
    if piece.on_fold:
        left, top, right, bottom = outline.bounds
        outline &= shapely.box(left, 0, right, bottom if piece.outline.centroid.y > 0 else top)
    return max(shapely.get_parts(outline), key=lambda part: part.area)


def buffer_faults(marker: Marker, buffers: Sequence[float]) -> Iterator[Fault]:
    """By distances between the true outlines. Two buffers that face each other add up."""
    bolt, outlines = marker.bolt, [placement.outline for placement in marker.placements]
    gap, (low, high) = 0.0 if bolt.common_line else bolt.gap, bolt.span
    for index, (outline, width) in enumerate(zip(outlines, buffers, strict=True)):
        if not width:
            continue
        piece, at = marker.pieces[index], outline.representative_point().coords[0]
        keeps = f'"{piece.name}" keeps ', width, " clear round it, and lies "
        for other, distance in enumerate(shapely.distance(outline, outlines).tolist()):
            is_new_pair = other != index and (other > index or not buffers[other])
            if is_new_pair and distance < gap + width + buffers[other] - TOLERANCE:
                words = (*keeps, Measured(distance), f' from "{marker.pieces[other].name}".')
                yield Fault("gap", (min(index, other), max(index, other)), distance, at, sentence(words), words)
        left, top, _, bottom = outline.bounds
        edges = [left, max(top - low, high - bottom)] if piece.on_fold else [left, top - low, high - bottom]
        if (distance := min([*edges, *shapely.distance(outline, bolt.flaws).tolist()])) < width - TOLERANCE:
            words = (*keeps, Measured(max(distance, 0.0)), " from an edge or a flaw of the cloth.")
            yield Fault("off_bolt", (index,), width - distance, at, sentence(words), words)
