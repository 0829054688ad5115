"""Two pieces taped together along an edge of each, and one piece cut in two."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.ops import split

from marker_compact.intake.marks import grain_line
from marker_compact.mend.describing import from_markings
from marker_compact.mend.drawing import SHARP_RADIANS
from marker_compact.model.message import Length, Refusal
from marker_compact.model.pattern import Marking, Matrix, PatternPiece, Point, Segment
from marker_compact.model.transforms import axes, carried, carry, carry_point, heading, inverse
from marker_compact.read.outlines.graph import filled
from marker_compact.read.tolerances import BREAK_MM, SMALLEST_MM2, TOUCH_MM
from marker_core import MarkerError

MISFIT_MM = 3.0
"""Two edges that part by more are not each other's halves. Taping them would add cloth, or lose some."""
SMALL_MM = 0.5
"""A bump in an edge that is no larger than this is no corner."""


def edge_at(outline: Polygon, at: Point) -> LineString:
    """From the corner before a point to the corner after it. All outlines are gone round the same way."""
    ring = shapely.get_coordinates(shapely.orient_polygons(shapely.remove_repeated_points(outline)).exterior)[:-1]
    coarse = shapely.get_coordinates(LineString([*ring, ring[0]]).simplify(SMALL_MM / 5))[:-1]
    steps = np.diff(coarse, axis=0, append=coarse[:1]).view(complex).ravel()
    sharp = coarse[np.abs(np.angle(steps * np.roll(steps, 1).conj())) > SHARP_RADIANS]
    corners = np.flatnonzero(np.isin(np.ascontiguousarray(ring).view(complex), sharp.view(complex))).tolist()
    if len(corners) < 2:
        raise MarkerError("That outline has no corners, and so no edge to tape another piece to.")
    twice = np.vstack([ring, ring])
    ends = zip(corners, [*corners[1:], corners[0] + len(ring)], strict=True)
    return min((LineString(twice[start : end + 1]) for start, end in ends), key=shapely.Point(at).distance)


def way_onto(first: PatternPiece, second: PatternPiece, at: Point, its_at: Point) -> Matrix:
    """The move that lays the second piece's edge against the first's. It is never turned over."""
    edge, its_edge = edge_at(first.outline, at), edge_at(second.outline, its_at)
    shorter, longer = sorted((edge, its_edge), key=lambda each: each.length)
    is_apart = first.outline.intersection(second.outline).area < BREAK_MM * shorter.length
    if is_apart and longer.buffer(SMALL_MM).covers(shorter):
        return np.eye(3)

    def along(start: Point, end: Point) -> Matrix:
        return axes(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), heading(start, end))

    way = along(edge.coords[0], edge.coords[-1]) @ inverse(along(its_edge.coords[-1], its_edge.coords[0]))
    if (misfit := shapely.hausdorff_distance(edge, carry(way, its_edge), densify=0.1)) > MISFIT_MM:
        raise Refusal(
            f'That edge of "{first.name}" is ',
            Length(edge.length),
            f' long and that of "{second.name}" is ',
            Length(its_edge.length),
            ", and laid together they part by ",
            Length(misfit, True),
            ". Click two edges that are alike.",
        )
    return way


def joined(first: PatternPiece, second: PatternPiece, at: Point, its_at: Point) -> PatternPiece:
    """It lies where the first does, and has its name and its cut list."""
    way, seam = way_onto(first, second, at, its_at), edge_at(first.outline, at)
    moved = carried(second, way)
    if first.outline.intersection(moved.outline).area > MISFIT_MM * seam.length:
        raise MarkerError(
            f'Taped there, "{first.name}" and "{second.name}" would lie on each other. Click other edges.'
        )
    its_seam = carry(way, edge_at(second.outline, its_at))
    tape = shapely.make_valid(Polygon([*seam.coords, *its_seam.coords]), method="structure", keep_collapsed=False)
    is_in_place = np.array_equal(way, np.eye(3))
    parts = [first.outline, moved.outline, Polygon() if is_in_place else tape]
    reach = SMALL_MM if is_in_place else TOUCH_MM
    whole = shapely.union_all(shapely.buffer(parts, reach, join_style="mitre", mitre_limit=50))
    outer = filled([whole])[0].buffer(-reach, join_style="mitre", mitre_limit=50).simplify(1e-6)
    outline = Polygon(filled([outer])[0].exterior, [*first.outline.interiors, *moved.outline.interiors])
    its_marks = (each for each in moved.markings if each.role not in ("label", "grain"))
    # A notch on the taped edge showed where to tape.
    on_the_seam = seam.buffer(MISFIT_MM, cap_style="flat")
    marks = (x for x in (*first.markings, *its_marks) if x.role != "notch" or not on_the_seam.intersects(_drawn(x)))
    folds = [fold for fold in (*first.folds, *moved.folds) if _is_an_edge(fold, outline)]
    whole_piece = replace(first, outline=outline, markings=tuple(marks), grain=first.grain or moved.grain)
    return _with_folds(whole_piece, _one_of_each_line(folds), first)


def halves(piece: PatternPiece, line: Segment) -> list[PatternPiece]:
    """Cut along a line, which is drawn on to the piece's edge at both ends. They add no allowance."""
    parts = [each for each in split(piece.outline, _across(piece.outline, line)).geoms if each.area >= SMALLEST_MM2]
    if len(parts) != 2:
        raise MarkerError(f'That line does not cut "{piece.name}" in two. Click two points on opposite edges of it.')
    found = [_part_of(piece, part, f"{piece.name} {number}") for number, part in enumerate(parts, 1)]
    own = [from_markings(each.outline, [mark for mark in each.markings if mark.role == "label"]) for each in found]
    if all(each.has_a_cut_list for each in own):  # Two pieces were read as one.
        for at, each in enumerate(own):
            found[at] = replace(
                found[at], cuts=each.piece.cuts, name=each.piece.name if each.has_a_name else found[at].name
            )
    return found


def _across(outline: Polygon, line: Segment) -> LineString:
    start, end = np.array(line)
    if math.dist(start, end) < SMALL_MM:
        raise MarkerError("Click two different points.")
    way = (end - start) / math.dist(start, end)
    chords = shapely.get_parts(outline & LineString([start - outline.length * way, end + outline.length * way]))
    middle = shapely.Point((start + end) / 2)
    chord = min((each for each in chords if each.length), key=middle.distance, default=LineString(line))
    ends = sorted(shapely.get_coordinates(chord), key=lambda point: point @ way)
    return LineString([ends[0] - TOUCH_MM * way, ends[-1] + TOUCH_MM * way])


def _part_of(piece: PatternPiece, part: Polygon, name: str) -> PatternPiece:
    roomy, marks = part.buffer(BREAK_MM), []
    for mark in piece.markings:
        drawn = _drawn(mark)
        if mark.role in ("line", "seam") and len(mark.points) > 1:
            held = shapely.get_parts(shapely.line_merge(part & drawn))
            marks += [replace(mark, points=tuple(each.coords)) for each in held if each.length]
        elif (part if mark.role == "label" else roomy).intersects(shapely.Point(mark.points[0])):
            marks.append(mark)
    half = replace(piece, name=name, outline=part, markings=tuple(marks))
    half = replace(half, grain=piece.grain and grain_line(part, heading(*piece.grain)))
    return _with_folds(half, [fold for fold in piece.folds if _is_an_edge(fold, part)], piece)


def _with_folds(piece: PatternPiece, folds: list[Segment], was: PatternPiece) -> PatternPiece:
    """It is cut on the fold only while it has the edge that lay there."""
    has_lost_its_fold = bool(was.folds) and not folds
    cuts = tuple(replace(cut, on_fold=cut.on_fold and not has_lost_its_fold) for cut in piece.cuts)
    return replace(piece, folds=tuple(folds), cuts=cuts, shape=None, renamed_from=None, copy_of="", not_cut=None)


def _is_an_edge(fold: Segment, outline: Polygon) -> bool:
    """The piece touches that line, and lies wholly on one side of it."""
    depths = shapely.get_coordinates(carry(inverse(axes(fold[0], heading(*fold))), outline))[:, 1]
    return bool(min(abs(depths.min()), abs(depths.max())) < BREAK_MM and (np.abs(depths) < BREAK_MM).sum() > 1)


def _one_of_each_line(folds: list[Segment]) -> list[Segment]:
    kept: list[Segment] = []
    for fold in folds:
        offsets = (carry_point(inverse(axes(each[0], heading(*each))), fold[1])[1] for each in kept)
        if all(abs(offset) > BREAK_MM for offset in offsets):
            kept.append(fold)
    return kept


def _drawn(mark: Marking) -> shapely.Geometry:
    return LineString(mark.points) if len(mark.points) > 1 else shapely.Point(mark.points[0])
