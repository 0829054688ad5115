"""A plain DXF with a piece on each layer, whose outlines are loose lines that touch those of its neighbours."""

from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.cad.lines import TOUCH, is_closed, refuse_tangle
from marker_compact.read.cad.rings import faces
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.grouping import grouped
from marker_compact.read.laid.outlines import SMALLEST_PIECE_MM2 as SMALLEST_PIECE

MOST_LAYERS = 300
OWN_SHARE = 0.4
"""Of a piece's outline, at least so much is on its own layer."""
USED, DETAIL = 0.8, 0.2
"""The outline takes this share of the layer's lines, but for those that are this short beside its longest."""
OVERLAP = 0.02
"""Layers whose areas share more than this are kinds of line, such as cut and seam, and not pieces."""
NEAR = 2.0
"""Millimetres within which pieces touch, and by which a line may miss the one that it ends on."""


def faces_of_layers(shapes: list[Shape]) -> dict[str, list[shapely.Polygon]]:
    """The areas that each such layer encloses. Where layers do not touch, their lines need no help."""
    layers = grouped((shape for shape in shapes if shape.is_stroke and not shape.role), lambda shape: shape.layer)
    if not 2 <= len(layers) <= MOST_LAYERS or all(is_closed(s.points) for own in layers.values() for s in own):
        return {}
    strokes = [stroke for own in layers.values() for stroke in own]
    refuse_tangle([stroke.points for stroke in strokes])
    tree = shapely.STRtree([shapely.linestrings(stroke.points) for stroke in strokes])
    enclosed = {layer: _faces_of(own, strokes, tree) for layer, own in layers.items()}
    areas = {layer: shapely.MultiPolygon(parts) for layer, own in enclosed.items() if (parts := joined(own))}
    return {layer: enclosed[layer] for layer in _touching(areas)}


def joined(areas: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """Those that border on each other as one, with no holes."""
    filled = shapely.union_all([shapely.Polygon(area.exterior) for area in areas])
    return [part for part in shapely.get_parts(filled) if part.area > SMALLEST_PIECE]


def with_outlines(shapes: list[Shape], pieces: list[tuple[str, shapely.Polygon]]) -> list[Shape]:
    """Each piece as a stated outline, in place of the lines of its layer that drew it."""
    edges = {
        layer: shapely.MultiLineString([area.exterior.coords for _, area in own]).buffer(TOUCH, quad_segs=2)
        for layer, own in grouped(pieces, lambda piece: piece[0]).items()
    }
    shapely.prepare(list(edges.values()))
    kept = [Shape(layer, shapely.get_coordinates(area.exterior), role="outline") for layer, area in pieces]
    for shape in shapes:
        if shape.is_stroke and not shape.role and shape.layer in edges:
            kept += _off_the_edges(shape, edges[shape.layer])
        else:
            kept.append(shape)
    return kept


def _off_the_edges(stroke: Shape, edges: shapely.Geometry) -> list[Shape]:
    """A line may draw an edge and then go on, as a slit. One that only meets an edge stays whole."""
    line = shapely.linestrings(stroke.points)
    if edges.covers(line):
        return []
    if not edges.intersects(line) or (rest := line.difference(edges)).length > line.length - NEAR:
        return [stroke]
    parts = (part for part in shapely.get_parts(rest) if part.length > NEAR)
    return [replace(stroke, points=shapely.get_coordinates(part)) for part in parts]


def _faces_of(own: list[Shape], strokes: list[Shape], tree: shapely.STRtree) -> list[shapely.Polygon]:
    """What a layer encloses by itself, and what its other lines enclose with those of other layers."""
    found = faces(own, [])
    longest = max(stroke.extent for stroke in own)
    closed = shapely.union_all([shapely.Polygon(face.exterior) for face in found]).buffer(TOUCH)
    shapely.prepare(closed)
    spare = [stroke for stroke in own if not closed.covers(shapely.linestrings(stroke.points))]
    if not any(stroke.extent > DETAIL * longest for stroke in spare):
        return found
    ink = shapely.MultiLineString([stroke.points for stroke in spare])
    near = [strokes[index] for index in sorted(tree.query(ink.envelope, "dwithin", NEAR).tolist())]
    walls = [stroke.points for stroke in near if stroke.layer != own[0].layer]
    shared = _drawn_by(ink, [face for face in faces(own, walls) if not closed.covers(face)])
    long_ink = shapely.MultiLineString([stroke.points for stroke in spare if stroke.extent > DETAIL * longest])
    used = long_ink.intersection(shapely.union_all(shared).buffer(TOUCH)).length if shared else 0.0
    # A line that weaves along another layer's edge encloses many scraps, and no piece.
    is_one_piece = len(joined(found + shared)) <= len(joined(found)) + 1
    return found + shared if is_one_piece and used > USED * long_ink.length else found


def _drawn_by(ink: shapely.Geometry, candidates: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """A line serves the face that has most of the ink. What lies on its other side is waste, or a neighbour."""
    band, kept = ink.buffer(TOUCH, quad_segs=1), []
    drawn = [(face.exterior.intersection(band), face) for face in candidates]
    for edge, face in sorted(drawn, key=lambda pair: -pair[0].length):
        if edge.intersection(band).length > OWN_SHARE * face.exterior.length:
            kept.append(face)
            band = band.difference(face.exterior.buffer(2 * TOUCH, quad_segs=1))
    return kept


def _touching(areas: dict[str, shapely.Geometry]) -> list[str]:
    layers, shapes = list(areas), np.array(list(areas.values()), object)
    if len(layers) < 2:
        return []
    ones, others = shapely.STRtree(shapes).query(shapes, "dwithin", NEAR)
    ones, others = ones[ones != others], others[ones != others]
    shared = shapely.area(shapely.intersection(shapes[ones], shapes[others]))
    overlapping = shared > OVERLAP * np.minimum(shapely.area(shapes[ones]), shapely.area(shapes[others]))
    if overlapping.any():
        return []
    return [layers[index] for index in sorted(set(ones.tolist()))]
