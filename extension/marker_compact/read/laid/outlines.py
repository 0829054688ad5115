"""Which rings of a marker are pieces. Neighbours touch, and an edge that two share may be cut only once."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from marker_compact.model.limits import hold_contacts, hold_pieces
from marker_compact.model.pattern import Bounds, Marking
from marker_compact.read.formats.shapes import segments_of
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure
from marker_compact.read.marks.notches import without_notches
from marker_compact.read.outlines.finding import in_drawing_order
from marker_compact.read.outlines.graph import Face, Graph, is_a_tangle, middles
from marker_compact.read.outlines.open_outlines import open_rings
from marker_compact.read.outlines.rings import Ring, follows, laps, ring_of
from marker_compact.read.tolerances import BREAK_MM, NOTCH_MM, ROUNDING_MM, TOUCH_MM, WIDEST_MOUTH_MM
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

SMALLEST_PIECE_MM2 = 50.0
"""A smaller ring is a mark, or a sliver between outlines that touch."""
LARGEST_MARK_MM = NOTCH_MM + WIDEST_MOUTH_MM
INSIDE = 0.9
"""A ring with this share of its area in a larger one lies on that piece, and is no neighbour that overlaps it."""
LARGE = 0.3
SAME_RING = 0.995
"""A ring with this share of the area of one that holds it draws the same line again."""
OVERCUT_MM = 15.0
"""A knife may run on past its start by this much, or stop short of it."""
DETOUR = 2.0
"""An edge that two pieces share is seldom this many times as long as the way between its ends."""
IN_LINE_MM = 0.001
"""Where a neighbour's line ends on an edge, the face has a corner that is none."""
MOST_CONTACTS = 5_000_000
"""Pairs of steps whose bounds meet. Finding where lines cross takes time for each."""
LEAST_LAPS = 10
"""How many times its gap such an outline is long."""


class TangleError(MarkerError):
    """Lines cross too often for faces to be found."""


@dataclass(eq=False)
class Stroke(Figure):
    number: int | None = None
    """Of its piece, in a file that numbers them."""
    slits: list[Marking] = field(default_factory=list)
    """The notches that were cut on its way, and are taken out of its points."""


@dataclass(eq=False)
class Outline:
    ring: Ring
    strokes: list[Stroke]
    notches: list[Marking]
    holes: list["Outline"] = field(default_factory=list)
    is_whole: bool = True
    """Its own strokes close it."""
    is_doubtful: bool = False
    """It is enclosed by lines that it shares, and nothing on it shows that it is a piece."""

    @property
    def area(self) -> shapely.Polygon:
        """With its cut-outs filled."""
        return self.ring.area

    @property
    def cloth(self) -> shapely.Geometry:
        return self.area.difference(shapely.union_all([hole.area for hole in self.holes])) if self.holes else self.area

    @property
    def number(self) -> int | None:
        numbers = {stroke.number for stroke in self.strokes}
        return numbers.pop() if len(numbers) == 1 else None


@dataclass(frozen=True)
class Signs:
    """The places of labels and marks, which show where a piece is."""

    every: list[shapely.Point]
    numbered: list[shapely.Point]


def find_outlines(strokes: list[Stroke], signs: Signs, cloth: Bounds | None, by_knife: bool) -> list[Outline]:
    """In the file's order. What is cut `by_knife` inside a piece is a cut-out."""
    if strokes and is_a_tangle([stroke.line for stroke in strokes], MOST_CONTACTS):
        raise MarkerError(
            f"The file has over {MOST_CONTACTS:,} pairs of lines that lie on each other, which is the limit. "
            "Export one marker to a file."
        )
    outlines = [outline for stroke in strokes for outline in _closed_by_itself(stroke)]
    pieces = _outermost(outlines, by_knife)
    left = [stroke for stroke in _unused(strokes, outlines) if not stroke.closed]
    left = left if by_knife else _off_pieces(left, pieces)
    if any(by_knife or stroke.extent > LARGEST_MARK_MM for stroke in left):
        outlines += _end_to_end(left)
        pieces = _outermost(outlines, by_knife)
        left = _off_pieces(_unused(left, outlines), pieces)
    if any(by_knife or stroke.extent > LARGEST_MARK_MM for stroke in left):
        outlines += _left_open(left, pieces, cloth)
        pieces = _outermost(outlines, by_knife)
        left = _off_pieces(_unused(left, outlines), pieces)
    if any(by_knife or stroke.extent > LARGEST_MARK_MM for stroke in left):
        edge = shapely.box(*(cloth or shapely.total_bounds([stroke.line for stroke in strokes]))).exterior
        outlines += _with_shared_edges(left, pieces, signs, edge, is_drawn=bool(cloth) and not by_knife)
        pieces = _outermost(outlines, by_knife)
    if any(stroke.tangled for stroke in strokes):
        raise TangleError("The file has too many lines that cross each other. Export one marker to a file.")
    hold_pieces(len(pieces))
    return sorted(pieces, key=lambda piece: min((stroke.order for stroke in piece.strokes), default=math.inf))


def _unused(strokes: list[Stroke], outlines: list[Outline]) -> list[Stroke]:
    used = {stroke for outline in outlines for stroke in outline.strokes}
    return [stroke for stroke in strokes if stroke not in used]


def _off_pieces(strokes: list[Stroke], pieces: list[Outline]) -> list[Stroke]:
    """Those that are not simply drawn on a piece. Neighbours may overlap a little."""
    if not strokes:
        return []
    spots, cloths = middles([*strokes]), np.array([piece.cloth for piece in pieces], object)
    piece, stroke = shapely.STRtree(spots).query(cloths, "contains")
    is_clear = ~shapely.dwithin(shapely.boundary(cloths)[piece], spots[stroke], BREAK_MM)
    on_a_piece = set(stroke[is_clear].tolist())
    return [stroke for at, stroke in enumerate(strokes) if at not in on_a_piece]


def _outline(points: Points, strokes: list[Stroke], about: Stroke) -> list[Outline]:
    """What a closed line encloses once its notches are bridged, if that is large enough."""
    if len(points) < 3 or np.ptp(points, axis=0).prod() < SMALLEST_PIECE_MM2:
        return []
    points, notches = without_notches(np.vstack([points, points[:1]]))
    ring = ring_of(line := replace(about, points=points))
    about.tangled |= line.tangled
    if ring is None or ring.size < SMALLEST_PIECE_MM2:
        return []
    ring.figures = [*strokes] or [about]
    shapely.prepare(ring.area)
    return [Outline(ring, strokes, notches)]


def _closed_by_itself(stroke: Stroke) -> list[Outline]:
    """A knife may run on over its start. A stroke that stays open has its slits taken out, as faces would lose them."""
    if len(stroke.points) < 4 or stroke.extent**2 < SMALLEST_PIECE_MM2:
        return []
    if stroke.gap <= ROUNDING_MM:
        return _outline(stroke.points, [stroke], stroke)
    points, slits = without_notches(stroke.points)
    overcut = laps(points, ROUNDING_MM) if stroke.gap <= 2 * OVERCUT_MM else []
    if overcut or stroke.closed:
        outlines = _outline(shapely.get_coordinates(overcut[0]) if overcut else points, [stroke], stroke)
        return [replace(outline, notches=outline.notches + slits) for outline in outlines]
    if slits and stroke.extent > LARGEST_MARK_MM:
        stroke.points, stroke.slits = points, slits
        vars(stroke).pop("line", None)
    return []


def _end_to_end(strokes: list[Stroke]) -> list[Outline]:
    """Outlines that touch at their joints are told apart by the order of drawing, or by which ends meet exactly."""
    outlines = []
    for own in grouped(strokes, lambda stroke: stroke.number).values():
        found, webs = _loops(own, ROUNDING_MM)
        for web in webs:
            in_order = _of_rings(list(in_drawing_order([*web])))
            found += in_order + _loops(_unused(web, in_order), TOUCH_MM)[0]
        outlines += found
    return outlines


def _loops(strokes: list[Stroke], reach: float) -> tuple[list[Outline], list[list[Stroke]]]:
    """The outlines with no branch, and the webs that have some."""
    outlines, webs = [], []
    for figures, points in Graph([*strokes], reach=reach).loops() if len(strokes) > 1 else ():
        own = _strokes(figures)
        if points is None:
            webs.append(own)
        else:
            outlines += _outline(points, own, own[0])
    return outlines, webs


def _strokes(figures: list[Figure]) -> list[Stroke]:
    return [figure for figure in figures if isinstance(figure, Stroke)]


def _of_rings(rings: list[Ring]) -> list[Outline]:
    outlines = []
    for ring in rings:
        strokes = _strokes(ring.figures)
        for outline in _outline(shapely.get_coordinates(ring.area.exterior), strokes, strokes[0]):
            outline.ring.gaps, outline.is_whole = ring.gaps, not ring.gaps
            outlines.append(outline)
    return outlines


def _closed_straight(stroke: Stroke) -> list[Outline]:
    gap = shapely.linestrings(stroke.points[[-1, 0]])
    return _of_rings([Ring(shapely.polygons(stroke.points), [stroke], gaps=[gap])])


def _left_open(strokes: list[Stroke], pieces: list[Outline], cloth: Bounds | None) -> list[Outline]:
    """Outlines with a gap that no neighbour closes."""
    long = [stroke for stroke in strokes if stroke.extent > NOTCH_MM]
    walls = [each.area.exterior for piece in pieces for each in (piece, *piece.holes)]
    drawn = shapely.STRtree([*(each.line for each in strokes), *walls, shapely.box(*cloth).exterior if cloth else None])

    def is_met(spot: shapely.Geometry, reach: float, own: Stroke) -> bool:
        return any(at >= len(strokes) or strokes[at] is not own for at in drawn.query(spot, "dwithin", reach))

    outlines, loose = [], set()
    for stroke in long:
        gap = shapely.linestrings(stroke.points[[-1, 0]])
        stops_short = len(stroke.points) > 3 and gap.length <= min(OVERCUT_MM, stroke.line.length / LEAST_LAPS)
        if stops_short and not is_met(gap.centroid, ROUNDING_MM + gap.length / 10, stroke):
            outlines += _closed_straight(stroke)
            continue
        for end, before in (stroke.points[:2], stroke.points[:-3:-1]):
            tip = end + (before - end) * min(1, OVERCUT_MM / (math.dist(end, before) or 1))
            if not is_met(shapely.linestrings([end, tip]), ROUNDING_MM, stroke):
                loose.add(stroke)
    unclosed = _unused(long, outlines)
    chains = Graph([*unclosed], reach=ROUNDING_MM).chains() if loose else []
    strays = [figure for chain in chains if not loose.isdisjoint(chain) for figure in chain]
    rings = open_rings(strays, [each.ring for each in pieces], [])
    return outlines + _of_rings([ring for ring in rings if not loose.isdisjoint(ring.figures)])


def _outermost(outlines: list[Outline], by_knife: bool) -> list[Outline]:
    """The pieces: rings that lie in no other, or in a cut-out."""
    outlines = sorted(outlines, key=lambda outline: -outline.ring.size)
    tree, contacts = shapely.STRtree([outline.area for outline in outlines]), 0
    pieces: dict[Outline, None] = {}
    holes: set[Outline] = set()
    for index, outline in enumerate(outlines):
        outline.holes = []
        around = tree.query(shapely.Point(outline.ring.spot), "within")
        hold_contacts(contacts := contacts + len(around))
        larger = (outlines[other] for other in sorted(around[around < index].tolist(), reverse=True))
        holders = (other for other in larger if other in pieces or other in holes)
        host = next((other for other in holders if _lies_on(outline.area, other.area)), None)
        is_smaller = host is not None and outline.ring.size < SAME_RING * host.ring.size
        is_a_hole = by_knife or any(stroke.place.role == "hole" for stroke in outline.strokes)
        if host is None or (host in holes and is_smaller):
            pieces[outline] = None
        elif by_knife and host in pieces and outline.number not in (None, host.number):
            pieces[outline] = None  # The file numbers it as a piece of its own.
        elif is_a_hole and host in pieces and is_smaller:
            host.holes.append(outline)
            holes.add(outline)
    # Where its cut-outs leave no cloth, they are the pieces, and it only runs round them.
    if borders := {piece for piece in pieces if piece.holes and piece.cloth.area < SMALLEST_PIECE_MM2}:
        return _outermost([outline for outline in outlines if outline not in borders], by_knife)
    return list(pieces)


def _lies_on(area: shapely.Polygon, host: shapely.Polygon) -> bool:
    """A large ring that sticks out is another piece, laid on top of the first. A seam line never does."""
    if area.area > LARGE * host.area:
        return host.covers(area) or host.buffer(BREAK_MM).covers(area)
    return host.intersection(area).area > INSIDE * area.area


def _with_shared_edges(
    strokes: list[Stroke], pieces: list[Outline], signs: Signs, edge: shapely.LinearRing, is_drawn: bool
) -> list[Outline]:
    """The faces that bear a sign; and for a stroke that bounds none of those, the face that it bends round.

    `edge` is that of the cloth. Unless it `is_drawn`, an outline has a gap where nothing else bounds it.
    """
    walls = [each.area.exterior for piece in pieces for each in (piece, *piece.holes)]
    faces = Graph([*strokes], [*walls, edge], ROUNDING_MM).faces(SMALLEST_PIECE_MM2)
    taken = shapely.STRtree([piece.cloth for piece in pieces])
    faces = [face for face in faces if not len(taken.query(face.area.representative_point(), "within"))]
    tree = shapely.STRtree([_with_its_seam_line(face) for face in faces])
    signed = set(tree.query(signs.every or [None], "within")[1].tolist())
    numbered = set(tree.query(signs.numbered or [None], "within")[1].tolist())
    bounds = [[stroke for stroke in _strokes(face.figures) if _is_an_edge(stroke, face)] for face in faces]
    # A face that open strokes bound is a piece if it bears a sign. One that others enclose needs a number too.
    chosen = {at: False for at in sorted(signed) if bounds[at] or at in numbered}
    used = _wholly_along([stroke for at in chosen for stroke in bounds[at]], [faces[at] for at in chosen])
    bent = (
        (_held(stroke, face), at, stroke)
        for at, face in enumerate(faces)
        for stroke in bounds[at]
        if stroke not in used
    )
    for held, at, stroke in sorted(bent, key=lambda entry: -entry[0]):
        if held and at not in chosen and stroke not in used:
            own = _wholly_along(bounds[at], [faces[at]])
            drawn_round = shapely.MultiLineString([each.line for each in own]).buffer(BREAK_MM, quad_segs=1)
            chosen[at] = not drawn_round.covers(faces[at].area.exterior)
            used |= {stroke} | own
    drawn = shapely.STRtree([*(stroke.line for stroke in strokes), *walls])
    outlines = []
    for at, is_doubtful in chosen.items():
        rim = faces[at].area.exterior
        if at not in numbered and (leaks := [stroke for stroke in bounds[at] if _leaks(stroke, rim)]):
            outlines += [outline for stroke in leaks for outline in _closed_straight(stroke)]
            continue
        corners = shapely.get_coordinates(rim.simplify(IN_LINE_MM))
        for outline in _outline(corners, bounds[at], (bounds[at] or strokes)[0]):
            outline.is_whole, outline.is_doubtful = False, is_doubtful
            outline.ring.gaps = [] if is_drawn else _undrawn(rim, edge, drawn)
            outlines.append(outline)
    return outlines


def _leaks(stroke: Stroke, rim: shapely.LinearRing) -> bool:
    """Whether it is an outline with a gap, through which its face runs out into the waste between its neighbours."""
    if len(stroke.points) < 4 or stroke.gap > stroke.line.length / 4:
        return False
    is_a_detour = rim.length - stroke.line.length > DETOUR * stroke.gap
    return bool(is_a_detour and shapely.Polygon(rim).area > shapely.polygons(stroke.points).area)


def _is_an_edge(stroke: Stroke, face: Face) -> bool:
    """A notch on the edge is none, and nor is a line that only ends on it."""
    if stroke.extent > LARGEST_MARK_MM:
        return True
    return bool(face.area.exterior.dwithin(stroke.line.interpolate(0.5, normalized=True), ROUNDING_MM))


def _with_its_seam_line(face: Face) -> shapely.Polygon:
    """The label of a piece with a seam line is on an island in its face."""
    whole = shapely.Polygon(face.area.exterior)
    return whole if any(follows(shapely.Polygon(island), whole) for island in face.area.interiors) else face.area


def _wholly_along(strokes: list[Stroke], faces: list[Face]) -> set[Stroke]:
    """Those with no step that is off the edges of these faces, and so might bound a further piece."""
    if not strokes:
        return set()
    steps = [(stroke.points[:-1] + stroke.points[1:]) / 2 for stroke in strokes]
    owners = np.repeat(np.arange(len(strokes)), [len(own) for own in steps])
    is_off = np.ones(len(owners), bool)
    rims = [face.area.exterior for face in faces]
    is_off[shapely.STRtree(shapely.points(np.vstack(steps))).query(rims, "dwithin", BREAK_MM)[1]] = False
    return set(strokes) - {strokes[at] for at in owners[is_off].tolist()}


def _held(stroke: Stroke, face: Face) -> float:
    """The area of a face that a stroke bends round. It is 0 unless that is most of what the stroke bends round."""
    hull = stroke.line.convex_hull
    if hull.area <= SMALLEST_PIECE_MM2 or face.area.envelope.area < hull.area / 2:
        return 0.0
    held = hull.intersection(shapely.Polygon(face.area.exterior)).area
    return held if held > hull.area / 2 else 0.0


def _undrawn(rim: shapely.LinearRing, edge: shapely.Geometry, drawn: shapely.STRtree) -> list[shapely.LineString]:
    """The steps of a ring that only the cloth's edge bounds."""
    if not edge.dwithin(rim, ROUNDING_MM):
        return []
    steps = segments_of([shapely.get_coordinates(rim)])
    spots = shapely.points(steps.mean(axis=1))
    is_undrawn = shapely.dwithin(edge, spots, ROUNDING_MM)
    is_undrawn[drawn.query(np.where(is_undrawn, spots, None), "dwithin", ROUNDING_MM)[0]] = False
    return list(shapely.linestrings(steps[is_undrawn]))
