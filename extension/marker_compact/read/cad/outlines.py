"""Which of a marker file's rings are pieces."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely

from marker_compact.model.limits import hold_contacts, hold_pieces
from marker_compact.read.cad.frame import STICKS_OUT, Bounds
from marker_compact.read.cad.lines import TOUCH, enclosed, middle_of
from marker_compact.read.cad.notches import DEEPEST, WIDEST, without_notches
from marker_compact.read.cad.rings import Ring, closed_rings, faces
from marker_compact.read.formats.shapes import Shape, bounds_of
from marker_compact.svg.transforms import Points

SMALLEST_PIECE = 50.0
"""Square millimetres. A smaller ring is a mark."""
INSIDE = 0.9
"""A ring with this share of its area in a larger one lies on that piece, and is no neighbour that overlaps it."""
LARGE = 0.3
SAME_RING = 0.995
"""A ring with this share of the area of one that holds it draws the same line again."""
BOX = 0.99
"""An upright rectangle fills this share of its bounds."""
SCRAP = 0.01
"""Where an outline crosses itself, a loop of less than this share of the piece is dropped."""
NECK = 0.25
"""Millimetres. Larger loops stay joined to the piece, by a neck twice as wide."""
FLATTENING = 0.08
"""Millimetres by which two lines may cross that were one curve, each made of chords and rounded to a plotter's step."""


@dataclass(eq=False)
class Outline:
    area: shapely.Polygon
    """Without its cut-outs."""
    ring: Ring
    notches: list[Shape]
    crosses_itself: bool = False
    holes: list["Outline"] = field(default_factory=list)
    doubtful: bool = False
    """It is enclosed by lines that it shares, and nothing on it shows that it is a piece."""

    @property
    def points(self) -> Points:
        return shapely.get_coordinates(self.area.exterior)

    @property
    def is_box(self) -> bool:
        return self.area.area > BOX * self.area.envelope.area

    @property
    def cloth(self) -> shapely.Geometry:
        return self.area.difference(shapely.union_all([hole.area for hole in self.holes])) if self.holes else self.area


def find_outlines(strokes: list[Shape], signs: list[Shape], cloth: Bounds | None, cuts_inside: bool) -> list[Outline]:
    """`signs` are the labels and marks that show where a piece is. With `cuts_inside`, inner rings are cut-outs."""
    rings, left = closed_rings(strokes)
    outlines = [outline for ring in rings if (outline := _outline(ring))]
    pieces = _outermost(outlines, cuts_inside)
    left = _off_pieces(left, pieces)
    if long := [stroke for stroke in left if cuts_inside or stroke.extent > DEEPEST + WIDEST]:
        small = [stroke for stroke in left if stroke.extent <= DEEPEST + WIDEST and not cuts_inside]
        shared = _with_shared_edges([*long, *small], long, pieces, signs, cloth or _bounds(strokes))
        for outline in shared if cloth and not cuts_inside else ():
            outline.ring.gap = 0.0  # The frame is drawn there.
        pieces = _outermost([*outlines, *shared], cuts_inside)
    hold_pieces(len(pieces))
    order = {stroke: index for index, stroke in enumerate(strokes)}
    return sorted(pieces, key=lambda piece: min(map(order.__getitem__, piece.ring.strokes), default=len(order)))


def _bounds(strokes: list[Shape]) -> Bounds:
    low, high = bounds_of(strokes)
    return low[0], low[1], high[0], high[1]


def _outline(ring: Ring) -> Outline | None:
    if len(ring.points) < 4 or np.ptp(ring.points, axis=0).prod() < SMALLEST_PIECE:
        return None
    points, notches = without_notches(ring.points)
    parts = enclosed(points)
    if not parts or parts[0].area < SMALLEST_PIECE:
        return None
    area = parts[0]
    if loops := [part for part in parts[1:] if part.area > SCRAP * area.area]:
        necks = [shapely.shortest_line(one, other) for one in loops for other in (area, *loops) if one is not other]
        joints = [shapely.Point(neck.coords[0]).buffer(NECK, quad_segs=1) for neck in necks if neck.length < NECK]
        joined = shapely.get_parts(shapely.union_all([area, *loops, *joints]))
        area = shapely.Polygon(max(joined, key=lambda part: part.area).exterior)
    shapely.prepare(area)
    return Outline(area, ring, notches, not shapely.LinearRing(points).is_simple)


def _outermost(outlines: list[Outline], cuts_inside: bool) -> list[Outline]:
    """The pieces: rings that lie in no other, or in a cut-out."""
    outlines = sorted(outlines, key=lambda outline: -outline.area.area)
    areas = np.array([outline.area for outline in outlines], object)
    tree, contacts = shapely.STRtree(areas), 0
    pieces: dict[Outline, None] = {}
    holes: set[Outline] = set()
    for index, outline in enumerate(outlines):
        outline.holes, area = [], outline.area
        around = tree.query(area.representative_point(), "within")
        hold_contacts(contacts := contacts + len(around))
        larger = (outlines[other] for other in sorted(around[around < index].tolist(), reverse=True))
        holders = (other for other in larger if other in pieces or other in holes)
        host = next((other for other in holders if _lies_on(area, other.area)), None)
        if host is None or (host in holes and area.area < SAME_RING * host.area.area):
            pieces[outline] = None
        elif cuts_inside and host in pieces and outline.ring.piece not in (None, host.ring.piece):
            pieces[outline] = None  # The file numbers it as a piece of its own.
        elif (cuts_inside or outline.ring.is_hole) and host in pieces and area.area < SAME_RING * host.area.area:
            host.holes.append(outline)
            holes.add(outline)
    return list(pieces)


def _lies_on(area: shapely.Polygon, host: shapely.Polygon) -> bool:
    """A large ring that sticks out is another piece, laid on top of the first. A seam line never does."""
    if area.area > LARGE * host.area:
        return host.covers(area) or host.buffer(STICKS_OUT).covers(area)
    return host.intersection(area).area > INSIDE * area.area


def _off_pieces(strokes: list[Shape], pieces: list[Outline]) -> list[Shape]:
    """Those strokes that are not simply drawn on a piece."""
    if not strokes:
        return []
    middles = [middle_of(stroke.points) for stroke in strokes]
    inside = shapely.STRtree([piece.cloth.buffer(-TOUCH) for piece in pieces]).query(middles, "within")
    on_piece = set(inside[0].tolist())
    return [stroke for index, stroke in enumerate(strokes) if index not in on_piece]


def _with_shared_edges(
    strokes: list[Shape], long: list[Shape], pieces: list[Outline], signs: list[Shape], cloth: Bounds
) -> list[Outline]:
    """The faces that bear a sign; and for a stroke that bounds none of those, the face that it bends round."""
    walls = [each.ring.points for piece in pieces for each in (piece, *piece.holes)]
    found = faces(strokes, [*walls, shapely.get_coordinates(shapely.box(*cloth))])
    taken = shapely.STRtree([piece.cloth for piece in pieces])
    found = [face for face in found if not len(taken.query(face.representative_point(), "within"))]
    tree = shapely.STRtree(found)
    lines = np.array([shapely.linestrings(stroke.points) for stroke in long], object)
    bounding: dict[int, list[Shape]] = {}
    for line, face in tree.query(lines, "dwithin", TOUCH).T.tolist():
        if found[face].boundary.dwithin(lines[line].interpolate(0.5, normalized=True), TOUCH):
            bounding.setdefault(face, []).append(long[line])
    signed = set(tree.query([middle_of(sign.points) for sign in signs] or [None], "within")[1].tolist())
    rim = shapely.box(*cloth).boundary
    drawn = shapely.STRtree([*lines, *map(shapely.linestrings, walls)])
    outlines, used = [], set()
    # A face that open strokes bound is a piece if it bears a sign. One that others enclose needs a number too.
    numbered = [middle_of(sign.points) for sign in signs if sign.piece is not None]
    enclosed_ones = set(tree.query(numbered or [None], "within")[1].tolist())
    for face in sorted(signed & (bounding.keys() | enclosed_ones)):
        outlines.append(_face_outline(found[face], bounding.get(face, []), rim, drawn))
        used.update(bounding.get(face, []))
    for face in sorted(bounding.keys() - signed, key=lambda face: -len(bounding[face])):
        own = [stroke for stroke in bounding[face] if stroke not in used]
        if any(_bends_round(stroke.points, found[face]) for stroke in own):
            outlines.append(outline := _face_outline(found[face], own, rim, drawn))
            used.update(own)
            if outline:
                outline.doubtful = True
    return [outline for outline in outlines if outline]


def _face_outline(
    face: shapely.Polygon, strokes: list[Shape], rim: shapely.Geometry, drawn: shapely.STRtree
) -> Outline | None:
    """Its gap is the stretch of it that only the cloth's edge bounds."""
    points = shapely.get_coordinates(face.exterior)
    middles = shapely.points((points[:-1] + points[1:]) / 2)
    undrawn = shapely.dwithin(rim, middles, TOUCH)
    undrawn[drawn.query(middles, "dwithin", TOUCH)[0]] = False
    gap = float(np.hypot(*np.diff(points, axis=0).T)[undrawn].sum())
    return _outline(Ring(points, strokes, gap))


def _bends_round(points: Points, face: shapely.Polygon) -> bool:
    hull = shapely.multipoints(points).convex_hull
    return hull.area > SMALLEST_PIECE and hull.intersection(shapely.Polygon(face.exterior)).area > hull.area / 2


def part_rounded_edges(outlines: list[Outline], step: float) -> None:
    """Pieces that touch cross by a sliver once they are rounded to `step`. The knife cuts that off the smaller one."""
    thickest = FLATTENING + math.sqrt(2) * step
    by_size = sorted(outlines, key=lambda outline: -outline.area.area)
    cloths = [outline.cloth for outline in by_size]
    for larger, smaller in shapely.STRtree(cloths).query(cloths, "intersects").T.tolist():
        if larger >= smaller:
            continue
        shared = cloths[larger].intersection(cloths[smaller])
        if shared.area and shared.buffer(-thickest / 2).is_empty:
            rest = shapely.get_parts(by_size[smaller].area.difference(cloths[larger]))
            by_size[smaller].area = shapely.Polygon(max(rest, key=lambda part: part.area).exterior)
