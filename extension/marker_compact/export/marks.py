"""What is on one placed piece, sorted by the tool that makes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.export.labels import Label, room_in
from marker_compact.export.lettering import one_line
from marker_compact.export.matches import MatchMark
from marker_compact.export.notches import Notch, Polyline, notches_of
from marker_compact.model.lay import LaidPiece
from marker_compact.model.pattern import Cut, Point
from marker_core import Bolt, Placement

ON_FOLD = 0.3
DRILL, FINEST_DRILL, LARGEST_DRILL = 3.0, 0.1, 50.0
PEN_FLATNESS = 0.05
ARROW = 8.0


@dataclass(frozen=True)
class Drill:
    at: Point
    diameter: float


@dataclass(frozen=True)
class PieceMarks:
    name: str
    size: str | None
    outline: shapely.Polygon
    on_fold: bool
    grain: Polyline
    """Its tail and its head; nothing, where only cuts are wanted."""
    notches: tuple[Polyline, ...]
    """The knife's path for each, which starts on the cut line. That of a slit has two points."""
    drills: tuple[Drill, ...]
    seams: tuple[Polyline, ...]
    lines: tuple[Polyline, ...]
    labels: tuple[Label, ...]
    stated_notches: tuple[Notch, ...]
    """The same notches, for a format that names their kinds."""
    fold_y: float = 0.0
    """The fold on which a half lies. A tube has a second at its far edge, and refolded cloth has its own."""
    garment: str | None = None
    """Its number within its size, where there are several."""
    is_pair: bool = False
    """Through two plies it is cut as a left and a right, and both are wanted."""
    is_face_down: bool = False
    matches: tuple[MatchMark, ...] = ()

    @property
    def size_and_garment(self) -> list[str]:
        return [fact for fact in (self.size, self.garment and f"#{self.garment}") if fact]

    def cut(self, material: str) -> Cut:
        """What it stands for here, whatever its label says."""
        return Cut(one_line(material) or Cut.material, 1 + self.is_pair, self.is_pair, self.on_fold)

    @cached_property
    def pen_lines(self) -> tuple[Polyline, ...]:
        """All that a pen draws, with the grain as an arrow."""
        if not len(self.grain):
            return (*self.seams, *self.lines)
        tail, head = self.grain
        length = math.dist(tail, head)
        back = (tail - head) / length * min(ARROW, length / 4)
        across = np.array([-back[1], back[0]]) / 3
        arrow = np.array([head + back + across, head, head + back - across])
        return (*self.seams, *self.lines, *_on_piece([self.grain, arrow], self.outline))


def is_closed(line: Polyline) -> bool:
    return len(line) > 3 and bool((line[0] == line[-1]).all())


def rings_of(outlines: Sequence[shapely.Polygon]) -> list[Polyline]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(outlines)]


def along_fold(ring: Polyline, fold_y: float = 0.0) -> NDArray[np.bool_]:
    """Which of the ring's segments lie on the fold of a folded bolt."""
    near = np.abs(ring[:, 1] - fold_y) <= ON_FOLD
    return near[:-1] & near[1:] & (np.abs(np.diff(ring[:, 0])) > np.abs(np.diff(ring[:, 1])))


def marks_of(placement: Placement, laid: LaidPiece, outline: shapely.Polygon, bolt: Bolt) -> PieceMarks:
    """With no labels yet: paper and cloth get different ones."""
    shapely.prepare(outline)
    markings = [marking for marking in laid.markings if marking.points]

    def drawn(*roles: str) -> list[Polyline]:
        return [np.array(marking.points, float) for marking in markings if marking.role in roles]

    on_fold, fold_y = is_on_fold(placement, bolt), _fold_y(placement, bolt)
    seams = _on_piece(drawn("seam"), outline)
    notched = [marking for marking in markings if marking.role == "notch"]
    notches, crosses = notches_of(notched, outline, _cut_edge(outline, on_fold, fold_y), seams)
    drills = [
        Drill(mark.points[0], min(mark.size, LARGEST_DRILL) if mark.size >= FINEST_DRILL else DRILL)
        for mark in markings
        if mark.role == "drill"
    ]
    name, size = one_line(placement.piece.name), one_line(laid.size or "") or None
    garment = one_line(laid.garment or "") or None
    grains = grain_lines(laid)
    grain = ends_of(grains[0]) if grains else _stated_grain(placement, outline)
    return PieceMarks(
        name,
        size,
        outline,
        on_fold,
        grain,
        tuple(notch.path for notch in notches),
        tuple(drill for drill in dict.fromkeys(drills) if shapely.intersects_xy(outline, *drill.at)),
        tuple(seams),
        tuple(_on_piece([*drawn("line", "fold"), *grains[1:], *crosses], outline)),
        (),
        tuple(notches),
        fold_y,
        garment,
        laid.pieces_cut == 2,
        is_face_down(placement, laid),
    )


def is_on_fold(placement: Placement, bolt: Bolt) -> bool:
    return placement.piece.on_fold and (bolt.folded or placement.piece.doubled)


def is_face_down(placement: Placement, laid: LaidPiece) -> bool:
    """Whether its paper pattern is laid with the printed side down."""
    return laid.is_mirror_image != placement.pose.orientation.mirrored


def _fold_y(placement: Placement, bolt: Bolt) -> float:
    """Of the cloth's fold that is nearest to a half's own, which is its line y = 0."""
    if bolt.foldings:
        return placement.pose.y
    is_past_its_origin = placement.outline.centroid.y > placement.pose.y
    return bolt.width if bolt.tubular and not is_past_its_origin else 0.0


def grain_lines(laid: LaidPiece) -> list[Polyline]:
    lines = (np.array(mark.points, float) for mark in laid.markings if mark.role == "grain" and mark.points)
    return [line for line in lines if np.ptp(line, axis=0).any()]


def _cut_edge(outline: shapely.Polygon, on_fold: bool, fold_y: float) -> shapely.Geometry:
    if not on_fold:
        return outline.boundary
    ring = shapely.get_coordinates(outline.exterior)
    segments = np.stack([ring[:-1], ring[1:]], axis=1)[~along_fold(ring, fold_y)]
    return shapely.MultiLineString([*segments, *(hole.coords for hole in outline.interiors)])


def _on_piece(lines: list[Polyline], outline: shapely.Polygon) -> list[Polyline]:
    """What sticks out would be drawn on a neighbour."""
    kept = []
    for points in lines:
        if len(points) > 1:
            line = shapely.simplify(shapely.linestrings(points), PEN_FLATNESS, preserve_topology=False)
            if not outline.covers(line):
                line = shapely.line_merge(shapely.intersection(line, outline), directed=True)
            kept += [shapely.get_coordinates(part) for part in shapely.get_parts(line) if part.length > ON_FOLD]
    return kept


def ends_of(line: Polyline) -> Polyline:
    """The two points farthest apart, in the order drawn: a grain line may have arrow heads."""
    one = int(np.hypot(*(line - line[0]).T).argmax())
    other = int(np.hypot(*(line - line[one]).T).argmax())
    return line[sorted((one, other))]


def _stated_grain(placement: Placement, outline: shapely.Polygon) -> Polyline:
    """A grain line for a piece that has none drawn: the way that the marker took its grain to run."""
    along = placement.pose.orientation.matrix[:, 0]
    centre, radius, reach = room_in(outline, along)
    centre[1] += radius / 3  # Clear of the caption.
    return centre + np.outer((-1, 1), along) * max(min(reach / 2, 100.0), 0.1)
