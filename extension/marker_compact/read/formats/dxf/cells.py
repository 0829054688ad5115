"""Loose lines on one layer of a plain DXF that enclose several areas side by side.

They are pieces that share their edges, as a file for a cutter has them, or else one piece with lines across it.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.model.limits import PIECES
from marker_compact.model.question import Choice, Question
from marker_compact.read.cad.lines import TOUCH, is_closed, middle_of, refuse_tangle
from marker_compact.read.cad.rings import faces
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.piece_layers import MOST_LAYERS, NEAR, faces_of_layers, joined, with_outlines
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.formats.sheet import page_shift
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.tolerances import NOTCH_MM as DEEPEST
from marker_compact.svg.transforms import Points

SMALLEST_CELL, THINNEST_CELL = 1000.0, 5.0
"""Square millimetres, and millimetres. Less is what rounded corners and near misses leave between two pieces."""
WIDEST_ALLOWANCE = 50.0
"""Millimetres. Cells that all lie this near the largest are its allowance, or its other sizes."""
ONE_SIDED = 0.6
"""With this share of the largest cell's edge on the outer edge, a strip beside it may be a hem or another piece."""
WHOLE_RIM = 0.98
"""Closed lines that draw this share of the outer edge say by themselves what the pieces are."""
DRAWN_TWICE = 1.5
STEP = math.radians(20)
"""The outer edge turns inward by more than this where two pieces meet. A line across one piece leaves it smooth."""


@dataclass(frozen=True)
class Patch:
    """Cells that touch."""

    layer: str
    cells: list[shapely.Polygon]
    enclosed: list[shapely.Polygon]
    """Bare cells that do not reach the outer edge: likelier waste between pieces than pieces."""
    verdict: str
    """`certain`, or else the likelier answer: `several` or `one`."""


def with_cells_as_pieces(shapes: list[Shape], conversion: Conversion) -> list[Shape]:
    """The cells that are taken, or answered, to be pieces become stated outlines."""
    shapes = _with_layer_outlines(shapes, conversion)
    patches = _patches(shapes)
    return with_outlines(shapes, _pieces_among(patches, shapes, conversion)) if patches else shapes


def _with_layer_outlines(shapes: list[Shape], conversion: Conversion) -> list[Shape]:
    """Where layers touch, each one's areas are stated outlines: joined, unless they are pieces of their own."""
    enclosed = {layer: _outermost(own) for layer, own in faces_of_layers(shapes).items()}
    if not enclosed:
        return shapes
    layers = grouped((shape for shape in shapes if shape.is_stroke and not shape.role), lambda shape: shape.layer)
    signs, patches, outlines = _signs(shapes), [], []
    for layer, cells in enclosed.items():
        ink = _Ink([stroke for stroke in layers[layer] if not stroke.dashed] or layers[layer])
        patches += [patch for touching in _touching(cells) if (patch := _patch(layer, touching, ink, signs))]
    apart = _pieces_among(patches, shapes, conversion)
    split = shapely.STRtree([cell.point_on_surface() for _, cell in apart])
    for layer, cells in enclosed.items():
        outlines += [(layer, part) for part in joined(cells) if not len(split.query(part, "contains"))]
    return with_outlines(shapes, outlines + apart)


def _pieces_among(
    patches: list[Patch], shapes: list[Shape], conversion: Conversion
) -> list[tuple[str, shapely.Polygon]]:
    shift = page_shift(shapes)
    apart = [patch for patch in patches if patch.verdict == "certain"]
    for subject, likelier in (("shared-edges", "several"), ("lines-across", "one")):
        doubtful = [patch for patch in patches if patch.verdict == likelier]
        if cells := [cell for patch in doubtful for cell in patch.cells]:
            text = (
                f"In the DXF, lines of one layer enclose {len(cells)} areas that border on each other. "
                "Is each a piece, or are the lines between them only drawn on a larger piece?"
            )
            choices = Choice("several", "Each is a piece"), Choice("one", "They are lines on a larger piece")
            question = Question(f"piece-{subject}", "piece", text, choices, likelier, places=_places(cells, shift))
            apart += doubtful if conversion.questions.ask(question) == "several" else []
    outlines = [(patch.layer, cell) for patch in apart for cell in patch.cells]
    if enclosed := [(patch.layer, cell) for patch in apart for cell in patch.enclosed]:
        count = "1 bare area" if len(enclosed) == 1 else f"{len(enclosed)} bare areas"
        text = f"In the DXF, the edges of other pieces enclose {count}. Is that waste, or is each a piece?"
        choices = Choice("no", "Waste"), Choice("yes", "Each is a piece")
        places = _places([cell for _, cell in enclosed], shift)
        if conversion.questions.ask(Question("piece-enclosed", "piece", text, choices, "no", places=places)) == "yes":
            outlines += enclosed
    return outlines


def _signs(shapes: list[Shape]) -> shapely.STRtree:
    return shapely.STRtree([middle_of(shape.points) for shape in shapes if shape.text or shape.role == "grain"])


def _places(cells: list[shapely.Polygon], shift: Points) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in (shapely.get_coordinates(shapely.point_on_surface(cells)) + shift).tolist())


def _patches(shapes: list[Shape]) -> list[Patch]:
    solid = [shape for shape in shapes if shape.is_stroke and not shape.role and not shape.dashed]
    layers = grouped(solid, lambda shape: shape.layer)
    if len(layers) > MOST_LAYERS or all(is_closed(stroke.points) for stroke in solid):
        return []
    refuse_tangle([stroke.points for stroke in solid])
    cells = {layer: _outermost(faces([*own, *_bridges(own)], [])) for layer, own in layers.items()}
    stated = [shapely.Polygon(shape.points) for shape in shapes if shape.role == "outline"]
    hosts = shapely.STRtree([*stated, *(cell for own in cells.values() for cell in own)])
    if len(hosts.geometries) > PIECES:
        return []
    signs, patches = _signs(shapes), []
    for layer, strokes in layers.items():
        ink = _Ink(strokes)
        for touching in _touching(cells[layer]):
            # What lies on a piece of another layer is a pocket, or the seam line.
            if not len(hosts.query(shapely.MultiPoint(shapely.point_on_surface(touching)), "within")):
                patches.append(_patch(layer, touching, ink, signs))
    return [patch for patch in patches if patch]


def _bridges(strokes: list[Shape]) -> list[Shape]:
    """From each end that stops just short of another line, to that line."""
    lines = np.array([shapely.linestrings(stroke.points) for stroke in strokes], object)
    ends = shapely.points(np.concatenate([stroke.points[[0, -1]] for stroke in strokes]))
    end, line = shapely.STRtree(lines).query(ends, "dwithin", NEAR)
    end, line = end[end // 2 != line], line[end // 2 != line]
    ways = shapely.shortest_line(ends[end], lines[line])
    by_length = np.argsort(shapely.length(ways), kind="stable")
    shortest = ways[by_length[np.unique(end[by_length], return_index=True)[1]]]
    return [Shape("", shapely.get_coordinates(way)) for way in shortest[shapely.length(shortest) > TOUCH]]


def _outermost(found: list[shapely.Polygon]) -> list[shapely.Polygon]:
    filled = np.array([shapely.Polygon(face.exterior) for face in found], object)
    inner, outer = shapely.STRtree(filled).query(shapely.point_on_surface(np.array(found, object)), "within")
    return np.delete(filled, inner[inner != outer]).tolist()


def _touching(cells: list[shapely.Polygon]) -> list[list[shapely.Polygon]]:
    sets = Sets()
    for one, other in shapely.STRtree(cells).query(np.array(cells, object), "dwithin", TOUCH).T.tolist():
        sets.join(one, other)
    groups = grouped(range(len(cells)), sets.find).values()
    return [[cells[index] for index in group] for group in groups if len(group) > 1]


class _Ink:
    """The lines of one layer."""

    def __init__(self, strokes: list[Shape]) -> None:
        self.lines = np.array([shapely.linestrings(stroke.points) for stroke in strokes], object)
        self.closed = np.array([is_closed(stroke.points) for stroke in strokes])
        self.tree = shapely.STRtree(self.lines)

    def times_drawn(self, edge: shapely.Geometry, closed_only: bool = False) -> float:
        band = edge.buffer(TOUCH / 2, cap_style="flat", quad_segs=1)
        near = self.tree.query(band, "intersects")
        near = near[self.closed[near]] if closed_only else near
        return float(shapely.length(shapely.intersection(self.lines[near], band)).sum() / edge.length)

    def crosses_within(self, area: shapely.Geometry) -> bool:
        """Whether two lines cross well clear of their ends, as construction lines do and cuts do not."""
        lines = self.lines[self.tree.query(area, "intersects")]
        ones, others = shapely.STRtree(lines).query(lines, "crosses")
        ends = shapely.union(shapely.boundary(lines[ones]), shapely.boundary(lines[others]))
        return bool((shapely.distance(shapely.intersection(lines[ones], lines[others]), ends) > DEEPEST).any())


def _patch(layer: str, touching: list[shapely.Polygon], ink: _Ink, signs: shapely.STRtree) -> Patch | None:
    """None if the cells are plainly one piece, or are each drawn closed."""
    large = [cell for cell in touching if cell.area >= max(SMALLEST_CELL, THINNEST_CELL * cell.length / 2)]
    if len(large) < 2:
        return None
    parts = shapely.get_parts(shapely.union_all(touching))
    rim = shapely.MultiLineString([part.exterior.coords for part in parts])
    largest = max(large, key=lambda cell: cell.area)
    is_fringed = largest.buffer(WIDEST_ALLOWANCE, join_style="mitre").covers(rim)
    if is_fringed and largest.exterior.intersection(rim).length < ONE_SIDED * largest.exterior.length:
        return None
    if ink.times_drawn(rim, closed_only=True) >= WHOLE_RIM:
        return None
    outer = [cell.exterior.intersection(rim).length > DEEPEST or len(signs.query(cell, "contains")) for cell in large]
    cells = [cell for cell, is_outer in zip(large, outer, strict=True) if is_outer]
    if len(cells) < 2:
        return None
    enclosed = [cell for cell, is_outer in zip(large, outer, strict=True) if not is_outer]
    return Patch(layer, cells, enclosed, "one" if is_fringed else _verdict(cells, rim, ink))


def _verdict(cells: list[shapely.Polygon], rim: shapely.Geometry, ink: _Ink) -> str:
    if ink.crosses_within(rim.convex_hull.intersection(shapely.union_all(cells))):
        return "one"
    edges = shapely.get_exterior_ring(np.array(cells, object))
    ones, others = shapely.STRtree(edges).query(edges, "intersects")
    borders = shapely.intersection(edges[ones[ones < others]], edges[others[ones < others]])
    borders = borders[shapely.length(borders) > DEEPEST]
    usual = ink.times_drawn(rim)
    if all(ink.times_drawn(border) > DRAWN_TWICE * usual for border in borders):
        return "certain"
    steps = _inward_corners(shapely.union_all(cells))
    return "several" if shapely.dwithin(steps, borders, NEAR).any() else "one"


def _inward_corners(area: shapely.Geometry) -> shapely.Geometry:
    corners = []
    for part in shapely.get_parts(area.simplify(TOUCH)):
        ring = shapely.get_coordinates(part.exterior)[:: 1 if part.exterior.is_ccw else -1]
        headings = np.arctan2(*np.diff(ring, axis=0).T[::-1])
        turns = (headings - np.roll(headings, 1) + math.pi) % math.tau - math.pi
        corners.append(ring[:-1][turns < -STEP])
    return shapely.multipoints(np.concatenate(corners))
