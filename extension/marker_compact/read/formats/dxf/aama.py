"""The pieces of an AAMA or ASTM D6673 file: a block for each piece and size, and a meaning for each layer."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import Notice
from marker_compact.read.formats.dxf.inserts import VALIDATES, Cluster
from marker_compact.read.formats.dxf.matches import match_points
from marker_compact.read.formats.shapes import Shape, is_closed
from marker_compact.read.grouping import grouped
from marker_compact.read.labels.names import before_the_quantity
from marker_compact.read.tolerances import BREAK_MM
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

BOUNDARY = "1"
NOTCH_KINDS = {"4": "slit", "80": "t", "81": "castle", "82": "check", "83": "u"}
"""A notch on layer 4 that has a width is a V."""
ROLES = {"6": "fold", "7": "grain", "11": "hole", "13": "drill", "14": "seam"} | dict.fromkeys(NOTCH_KINDS, "notch")
REFERENCE, TRUE_BOUNDARY = "5", "84"
GRADING_LAYERS = {"2", "3", "5"}
"""Turn points, curve points and the grade reference line, which mean nothing to a marker."""
JOIN = 0.5
"""Millimetres within which two ends are one point."""
MAX_MEETINGS = 1_000_000
"""Pairs of line ends that meet, in one block."""
WHOLE_PIECE = 0.4
"""With this share of its area on each side of its mirror line, a piece is unfolded already."""
STRAIGHT = 1.01
"""A mirror line's length over the distance between its ends. Anything else on its layer is only drawn."""
MOST_REPEATS = 30
"""Annotations or materials of one piece that are read. Real pieces have up to a dozen."""
KEYS = {
    "piecename": "name",
    "size": "size",
    "sizename": "size",
    "quantity": "quantity",
    "qty": "quantity",
    "material": "material",
    "fabric": "material",
    "annotation": "annotation",
    "category": "category",
    "samplesize": "sample size",
    "basesize": "sample size",
    "author": "author",
    "units": "units",
    "graderuletable": "rule table",
    "gradingruletable": "rule table",
}
_RULE_NUMBER = re.compile(r"#\s*(\d{1,9})\b")

ON_CURVE = 1.0
"""Millimetres within which a line's points lie on its own curve."""
MOST_CANDIDATES = 20
PROBES = 20
"""Points of a curve that are enough to tell which of two lines it follows."""


@dataclass(frozen=True)
class GradePoint:
    number: int
    """Of its rule."""
    layer: str
    at: Points


@dataclass
class BlockPiece:
    name: str
    chain: list[Points]
    """The cut line, in the stretches that the file has, end to end."""
    marks: list[Shape]
    """Each has its role."""
    facts: dict[str, str] = field(default_factory=dict)
    rules: list[GradePoint] = field(default_factory=list)
    axes: Points = field(default_factory=lambda: np.eye(2))
    """The block's own x and y on the page, as rows."""
    reference: Points | None = None
    """The grade reference line."""
    repeats: dict[str, list[str]] = field(default_factory=dict)
    """The later values of each fact that is given more than once."""

    @cached_property
    def ring(self) -> Points:
        points = np.concatenate([*self.chain, self.chain[0][:1]])
        return points[np.append(True, np.diff(points, axis=0).any(axis=1))]

    @cached_property
    def area(self) -> shapely.Geometry:
        return _area(self.ring)

    @property
    def size(self) -> str | None:
        return self.facts.get("size")

    @property
    def materials(self) -> list[str]:
        return self.every("material")

    def every(self, fact: str) -> list[str]:
        return [self.facts[fact], *self.repeats.get(fact, ())] if fact in self.facts else []

    def marked(self, role: str) -> list[Shape]:
        return [mark for mark in self.marks if mark.role == role]


def system_text(shape: Shape) -> tuple[str, str] | None:
    """The key and value of a text such as `Piece Name: Front`, if it is on the boundary's layer."""
    if shape.layer in (BOUNDARY, "0") and (found := re.fullmatch(r"([A-Za-z][\w /]*?)\s*:\s*(.*)", shape.text or "")):
        key = re.sub(r"[\s_]", "", found[1]).lower()
        return KEYS.get(key, key), found[2]
    return None


def facts_of(shapes: list[Shape]) -> dict[str, str]:
    return dict(reversed([fact for shape in shapes if (fact := system_text(shape)) and fact[1]]))


def _repeats_of(shapes: list[Shape]) -> dict[str, list[str]]:
    stated = dict.fromkeys(fact for shape in shapes if (fact := system_text(shape)) and fact[1])
    by_key = grouped(stated, lambda fact: fact[0])
    return {key: [value for _, value in facts[1:MOST_REPEATS]] for key, facts in by_key.items()}


def piece_of(cluster: Cluster, warnings: list[Notice]) -> BlockPiece | None:
    """None if the block is not one piece whose cut line is on the boundary's layer."""
    facts, shapes = facts_of(cluster.shapes), with_true_curves(cluster.shapes)
    chains = _largest_first(shapes, BOUNDARY) or _largest_first(shapes, TRUE_BOUNDARY)
    if not chains or len(np.concatenate(chains[0])) < 3:
        return None
    piece = BlockPiece(facts.get("name") or _spelled(cluster), _mended(chains), [], facts, axes=cluster.axes)
    piece.repeats = _repeats_of(cluster.shapes)
    piece = _on_true_boundary(piece, shapes, warnings)
    inner = [np.concatenate(chain) for chain in chains]
    if piece.area.is_empty or any(not piece.area.dwithin(shapely.linestrings(points), JOIN) for points in inner):
        return None
    piece.marks = [Shape(BOUNDARY, points, role="seam" if _closes(points) else "line") for points in inner]
    piece.marks += [*_marks(piece, shapes), *_cut_outs(piece, shapes, warnings), *_match_points(piece, shapes)]
    texts = [(shape, found) for shape in shapes if shape.text and (found := _RULE_NUMBER.match(shape.text))]
    piece.rules = [GradePoint(int(found[1]), shape.layer, shape.points[0]) for shape, found in texts]
    piece.reference = next((shape.points for shape in shapes if shape.layer == REFERENCE and shape.is_stroke), None)
    if (gap := _widest_gap(piece)) > BREAK_MM:
        start = f'The cut line of "{piece.name}" is open by '
        text = Message(start, Length(gap, fine=True), ", and was closed with a straight line.")
        warnings.append(Notice(text, doubt="piece-closed"))
    if piece.marked("fold") and any(shape.text == "NM" and shape.layer in ("11", "13") for shape in shapes):
        one_sided = f'"{piece.name}" has a cut-out or a drill hole for one half only (NM), and gets it on both halves.'
        warnings.append(Notice(f"{one_sided} Export the piece unfolded.", doubt="fold-one-half"))
    return piece


def _largest_first(shapes: list[Shape], layer: str) -> list[list[Points]]:
    chains = _chains([shape.points for shape in shapes if shape.layer == layer and shape.is_stroke])
    return sorted(chains, key=lambda chain: -shapely.multipoints(np.concatenate(chain)).convex_hull.area)


def _on_true_boundary(piece: BlockPiece, shapes: list[Shape], warnings: list[Notice]) -> BlockPiece:
    """For a validation curve that is not split into the same stretches as the boundary."""
    chains = _largest_first(shapes, TRUE_BOUNDARY)
    if not chains or not _closes(np.concatenate(chains[0])):
        return piece
    true = replace(piece, chain=chains[0])
    if refines(true.ring, piece.ring):
        return true
    strays = true.area.symmetric_difference(piece.area).area > JOIN * piece.area.length
    if strays and len(true.ring) > len(piece.ring):
        text = f'Layers 1 and 84 give "{piece.name}" different cut lines. Layer 1 is cut: check its shape.'
        warnings.append(Notice(text, doubt="piece-two-cut-lines"))
    return piece


def _marks(piece: BlockPiece, shapes: list[Shape]) -> Iterator[Shape]:
    for shape in shapes:
        role = ROLES.get(shape.layer, "line")
        if shape.text is not None:
            if _is_label(shape):
                yield replace(shape, role="label")
        elif shape.layer == BOUNDARY or shape.layer in GRADING_LAYERS or shape.layer in VALIDATES:
            continue
        elif role in ("notch", "drill") or (shape.is_stroke and role != "hole"):
            yield replace(shape, role="line" if role == "fold" and not _mirrors(piece, shape) else role)


def _cut_outs(piece: BlockPiece, shapes: list[Shape], warnings: list[Notice]) -> Iterator[Shape]:
    for chain in _chains([shape.points for shape in shapes if shape.layer == "11" and shape.is_stroke]):
        points = np.concatenate(chain)
        yield Shape("11", points, role="hole" if _closes(points) else "line")
        if not _closes(points):
            text = f'"{piece.name}" has an inner cut that is not closed. It is drawn, and will not be cut.'
            warnings.append(Notice(text, doubt="piece-inner-cut"))


def _match_points(piece: BlockPiece, shapes: list[Shape]) -> list[Shape]:
    grain = next((line.points[-1] - line.points[0] for line in piece.marked("grain")), piece.axes[0])
    return match_points(shapes, grain)


def _spelled(cluster: Cluster) -> str:
    """The block's name, or the text that spells it: block names lose their case, spaces and other scripts.

    A name that a program made up gives way to the block's largest label.
    """
    if cluster.has_made_up_name:
        labels = sorted(filter(_is_label, cluster.shapes), key=lambda label: -label.size)
        names = (before_the_quantity(label.text or "") for label in labels)
        return next((name for name in names if any(map(str.isalpha, name))), cluster.name or "Piece")
    texts = (shape.text for shape in cluster.shapes if shape.text)
    return next((text for text in texts if _letters(text) == _letters(cluster.name)), cluster.name)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


def _is_label(shape: Shape) -> bool:
    """Text on the layer of a line is that line's tag or grade rule number."""
    if not shape.text or shape.text.startswith("#") or system_text(shape):
        return False
    return shape.layer in ("0", BOUNDARY, "15")


def _area(ring: Points) -> shapely.Geometry:
    polygon = Polygon(ring) if len(ring) > 3 else Polygon()
    return polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _closes(points: Points) -> bool:
    return len(points) > 3 and math.dist(points[0], points[-1]) <= JOIN


def _chains(strokes: list[Points]) -> list[list[Points]]:
    """Strokes joined end to end, whatever their order and direction."""
    if not strokes:
        return []
    ends = np.array([stroke[[0, -1]] for stroke in strokes]).reshape(-1, 2)
    if (np.unique(ends // JOIN, axis=0, return_counts=True)[1] ** 2).sum() > MAX_MEETINGS:
        raise MarkerError("A block of the DXF has hundreds of cut lines that end in one place. Delete the copies.")
    near: list[list[int]] = [[] for _ in ends]
    for end, other in shapely.STRtree(shapely.points(ends)).query(shapely.points(ends), "dwithin", JOIN).T.tolist():
        near[end].append(other)
    free = [True] * len(strokes)
    chains = []
    for first, stroke in enumerate(strokes):
        if not free[first]:
            continue
        free[first] = False
        chain, tips = [stroke], [2 * first, 2 * first + 1]
        for _ in range(2):  # Onward from its end and then, turned round, from its start.
            while options := [end for end in near[tips[1]] if free[end // 2]]:
                gap, end = min((math.dist(ends[end], ends[tips[1]]), end) for end in options)
                if sum(map(len, chain[:3])) > 3 and math.dist(*ends[tips]) <= gap and np.ptp(chain[0]) > JOIN:
                    break
                free[end // 2], tips[1] = False, end ^ 1
                chain.append(strokes[end // 2][:: -1 if end % 2 else 1])
            chain, tips = [points[::-1] for points in reversed(chain)], tips[::-1]
        chains.append(chain)
    return chains


def _mended(chains: list[list[Points]]) -> list[Points]:
    """Take the first chain out of the list, with every open one that brings its ends closer together."""
    chain = chains.pop(0)
    while (gap := math.dist(chain[0][0], chain[-1][-1])) > JOIN and len(chains) < 100:
        options = [
            (math.dist(chain[-1][-1], way[0][0]), index, way)
            for index, other in enumerate(chains)
            if not _closes(np.concatenate(other))
            for way in (other, [points[::-1] for points in reversed(other)])
        ]
        step, index, way = min(options, key=lambda option: option[0], default=(math.inf, 0, []))
        if step >= gap:
            break
        chain = chain + way
        del chains[index]
    return chain


def _widest_gap(piece: BlockPiece) -> float:
    """A half piece may leave its mirror line out of its boundary: that is no gap."""
    mirrors = shapely.MultiLineString([mark.points for mark in piece.marked("fold")])
    steps = [
        (before[-1], after[0]) for before, after in zip(piece.chain, piece.chain[1:] + piece.chain[:1], strict=True)
    ]
    gaps = [(math.dist(a, b), (a + b) / 2) for a, b in steps]
    return max((gap for gap, at in gaps if gap > JOIN and not mirrors.dwithin(shapely.Point(at), BREAK_MM)), default=0)


def _mirrors(piece: BlockPiece, line: Shape) -> bool:
    is_straight = shapely.linestrings(line.points).length < STRAIGHT * math.dist(*line.points[[0, -1]])
    return is_straight and not _halves(piece, line)


def _halves(piece: BlockPiece, line: Shape) -> bool:
    start, end = line.points[[0, -1]]
    along = (end - start) / (math.dist(start, end) or 1) * (piece.area.length + math.dist(start, piece.ring[0]))
    across = np.array([-along[1], along[0]])
    side = Polygon([start - along, start + along, start + along + across, start - along + across])
    return side.is_valid and WHOLE_PIECE < piece.area.intersection(side).area / piece.area.area < 1 - WHOLE_PIECE


def with_true_curves(shapes: list[Shape]) -> list[Shape]:
    """Each line replaced by its validation curve, where that is finer: the line often has only its key points."""
    curves = [shape for shape in shapes if shape.layer in VALIDATES and shape.is_stroke]
    if not curves:
        return shapes
    result = list(shapes)
    for curve, indices in _lines_of(curves, shapes).items():
        for index in _nearest(curve.points, indices, shapes):
            line, finer = result[index], curve.points
            if refines(finer, line.points):
                backward = math.dist(finer[0], line.points[0]) > math.dist(finer[-1], line.points[0]) + ON_CURVE
                result[index] = replace(line, points=finer[:: -1 if backward else 1])
    return result


def _lines_of(curves: list[Shape], shapes: list[Shape]) -> dict[Shape, list[int]]:
    """For each curve, the lines that it may stand for."""
    tree = shapely.STRtree([shapely.linestrings(curve.points) for curve in curves])
    lines: dict[Shape, list[int]] = {}
    for index, shape in enumerate(shapes):
        if shape.is_stroke and shape.layer in VALIDATES.values():
            near = sorted(tree.query(shapely.Point(shape.points[0]), "dwithin", ON_CURVE).tolist())[:MOST_CANDIDATES]
            for curve in (curves[each] for each in near):
                if VALIDATES[curve.layer] == shape.layer and _same_ends(curve.points, shape.points):
                    lines.setdefault(curve, []).append(index)
    return lines


def _nearest(curve: Points, indices: list[int], shapes: list[Shape]) -> list[int]:
    """The straight edge of a half disc has the ends of its arc, and must not get the arc's curve."""
    if len(indices) == 1:
        return indices
    probes = shapely.points(curve[:: max(1, len(curve) // PROBES)])
    apart = [shapely.distance(shapely.linestrings(shapes[index].points), probes).max() for index in indices]
    near_enough = min(apart) + ON_CURVE
    return [index for index, distance in zip(indices, apart, strict=True) if distance <= near_enough]


def _same_ends(curve: Points, line: Points) -> bool:
    ends = curve[[0, -1]]
    apart = min(np.hypot(*(ends[::way] - line[[0, -1]]).T).max() for way in (1, -1))
    return bool(apart <= ON_CURVE or (is_closed(curve) and is_closed(line)))


def refines(curve: Points, line: Points) -> bool:
    """Whether the curve has more points, the same ends, and runs through every point of the line."""
    if len(curve) <= len(line) or not _same_ends(curve, line):
        return False
    path = shapely.linestrings(curve)
    shapely.prepare(path)
    return bool(shapely.dwithin(path, shapely.points(line), ON_CURVE).all())
