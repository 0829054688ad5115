"""The one judge of legality. It works on the true outlines with shapely, and shares nothing with the fast geometry."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely
from shapely import Polygon

from marker_core.errors import MarkerError, Measured, Words, name_list, sentence
from marker_core.model import FARTHEST, WAYS, Bolt, Folding, Marker, Match, Placement, Point
from marker_core.sections import folded_sections, sections_of

TOLERANCE = 0.01
"""Millimetres. Far below any blade, and above the rounding of a saved drawing."""
ANGLE_TOLERANCE = 0.01
MATCH_TOLERANCE = 0.05
"""Millimetres. Both points of a match have been rounded, and no thread is so fine."""
COMMON_LINE_ANGLE = 0.1
"""Degrees within which two straight edges count as parallel."""
COMMON_LINE_EDGE = 20.0
"""Millimetres. A shorter edge is a step of a flattened curve, or a notch, and no line to share."""
COMMON_LINE_CORNER = 4
"""Outlines cannot part at once where a shared line ends, so within this many gaps of it they need not keep the gap."""
SLENDER = 20_000
"""GEOS seeks an overlap's thickest part all along it, in steps of the precision. More steps than this take long."""

FaultKind = Literal[
    "overlap", "gap", "off_bolt", "too_long", "flaw", "grain", "garment", "pinned", "fold", "repeat", "bed", "plies"
]


@dataclass(frozen=True)
class Fault:
    kind: FaultKind
    pieces: tuple[int, ...]
    """Indices into the marker's placements."""
    amount: float
    """For `gap` the distance between the pieces; degrees for `grain` and `garment`; else the millimetres off."""
    at: Point
    message: str
    words: Words = field(default=(), compare=False, repr=False)
    """The message with its lengths as numbers, for wording in another unit."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "words", self.words or (self.message,))


def _fault(kind: FaultKind, pieces: tuple[int, ...], amount: float, at: Point, *words: str | float) -> Fault:
    return Fault(kind, pieces, amount, at, sentence(words), words)


def check(marker: Marker) -> list[Fault]:
    """Every way in which the marker breaks a rule. It is legal if there is none."""
    return list(faults(marker))


def fits_but_for_length(marker: Marker) -> bool:
    """Whether the marker breaks no rule, or only that of the maximum length. It stops at the first other fault."""
    return all(fault.kind == "too_long" for fault in faults(marker))


def faults(marker: Marker) -> Iterator[Fault]:
    """The faults one by one, so that a heap of pieces is found illegal at its first overlap."""
    require_on_table(marker)
    yield from _spacing_faults(marker)
    yield from flaw_faults(marker)
    yield from _garment_faults(marker)
    for index, placement in enumerate(marker.placements):
        for kind, amount, words in _rules_broken(marker, placement):
            yield _fault(kind, (index,), amount, _middle(placement.outline), f'"{placement.piece.name}" ', *words)
    yield from match_faults(marker)
    yield from bed_faults(marker)
    yield from _refold_faults(marker)


def require_on_table(marker: Marker) -> None:
    """Refuse a marker with a piece that lies nowhere, of which no rule can be judged."""
    for placement in marker.placements:
        if not placement.pose.is_finite:
            raise MarkerError(
                f'"{placement.piece.name}" has a position or an angle that is not a finite number, or lies more than '
                f"{FARTHEST / 1e6:g} km away. Put it on the bolt, or make a new marker."
            )


def _middle(geometry: shapely.Geometry) -> Point:
    point = geometry.representative_point()
    return point.x, point.y


def _overlap(a: Polygon, b: Polygon) -> tuple[float, Point] | None:
    """How thick the shared area is, and where; None if the two only touch."""
    shared = a.intersection(b)
    if shared.area == 0 or shared.buffer(-TOLERANCE / 2, join_style="mitre").is_empty:
        return None
    areas = shapely.MultiPolygon([part for part in shapely.get_parts(shared) if isinstance(part, Polygon)])
    precision = max(TOLERANCE, areas.area / areas.length / 100)
    if areas.length > SLENDER * precision:
        return _thickest_part(areas)
    radius = shapely.maximum_inscribed_circle(areas, precision)
    return max(TOLERANCE, 2 * radius.length), radius.coords[0]


def _thickest_part(sliver: shapely.MultiPolygon) -> tuple[float, Point]:
    """Found by wearing the sliver away from its edges, which takes no longer for a long one."""
    survived, vanished, core = TOLERANCE / 2, math.sqrt(sliver.area / math.pi), sliver
    while vanished - survived > TOLERANCE / 100:
        depth = (survived + vanished) / 2
        if (rest := sliver.buffer(-depth)).is_empty:
            vanished = depth
        else:
            survived, core = depth, rest
    return survived + vanished, _middle(core)


def _close_pairs(outlines: np.ndarray, gap: float) -> Iterator[tuple[int, int]]:
    tree, within = shapely.STRtree(outlines), max(gap - TOLERANCE, 0)
    for i, outline in enumerate(outlines):
        near = tree.query(outline, "dwithin", within) if within else tree.query(outline, "intersects")
        yield from ((i, j) for j in sorted(near.tolist()) if j > i)


def _spacing_faults(marker: Marker) -> Iterator[Fault]:
    outlines = np.array([placement.outline for placement in marker.placements], object)
    gap = marker.bolt.gap
    for i, j in _close_pairs(outlines, gap):
        a, b = outlines[i], outlines[j]
        names = f'"{marker.placements[i].piece.name}" and "{marker.placements[j].piece.name}"'
        if overlap := _overlap(a, b):
            yield _fault("overlap", (i, j), *overlap, f"{names} overlap by ", Measured(overlap[0]), ".")
        elif gap > TOLERANCE:
            line = _too_close(a, b, gap) if marker.bolt.common_line else shapely.shortest_line(a, b)
            if line is None:
                continue
            words = (f"{names} are ", Measured(line.length), " apart, and the gap is ", float(gap), ".")
            yield _fault("gap", (i, j), line.length, line.coords[0], *words)


def _straight_edges(outline: Polygon) -> list[shapely.LineString]:
    edges = []
    for ring in shapely.get_rings(outline.simplify(TOLERANCE / 10)):
        points = shapely.get_coordinates(ring)
        edges += list(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))
    return [edge for edge in edges if edge.length >= COMMON_LINE_EDGE]


def _heading(edge: shapely.LineString) -> float:
    (x0, y0), (x1, y1) = edge.coords
    return math.degrees(math.atan2(y1 - y0, x1 - x0))


def _beside(edge: shapely.LineString, other: shapely.LineString) -> shapely.Geometry:
    """The stretch of an edge along which a parallel one runs; a point if they meet end to end."""
    ends = shapely.line_interpolate_point(edge, shapely.line_locate_point(edge, shapely.points(other.coords)))
    return shapely.multipoints(ends).convex_hull


def _too_close(a: Polygon, b: Polygon, gap: float) -> shapely.LineString | None:
    """Under the common-line rule, the shortest line between two close outlines where they must keep the gap."""
    ours, theirs = np.array(_straight_edges(a), object), np.array(_straight_edges(b), object)
    shared = [
        _beside(ours[i], theirs[j])
        for i, j in np.argwhere(shapely.dwithin(ours[:, None], theirs, TOLERANCE))
        if abs((_heading(ours[i]) - _heading(theirs[j]) + 90) % 180 - 90) <= COMMON_LINE_ANGLE + 1e-9
    ]
    exempt = shapely.union_all(shapely.buffer(shared, COMMON_LINE_CORNER * gap + TOLERANCE, quad_segs=32))
    lines = [shapely.shortest_line(one.boundary.difference(exempt), other) for one, other in ((a, b), (b, a))]
    close = [line for line in lines if line is not None and line.length < gap - TOLERANCE]
    return min(close, key=lambda line: line.length, default=None)


def share_a_line(a: Polygon, b: Polygon, gap: float) -> bool:
    """Whether two outlines that do not overlap come closer than the gap only where straight edges of theirs meet."""
    return _too_close(a, b, gap) is None


def flaw_faults(marker: Marker) -> Iterator[Fault]:
    for flaw in marker.bolt.flaws:
        for index, placement in enumerate(marker.placements):
            if placement.outline.intersects(flaw) and (overlap := _overlap(placement.outline, flaw)):
                words = (f'"{placement.piece.name}" covers ', Measured(overlap[0]), " of a flaw.")
                yield _fault("flaw", (index,), *overlap, *words)


def bed_faults(marker: Marker) -> Iterator[Fault]:
    if (bed := marker.bolt.bed) is None:
        return
    for number, section in enumerate(sections_of(marker.placements, bed), 1):
        for index in section.pieces:
            outline, name = marker.placements[index].outline, marker.placements[index].piece.name
            left, _, right, _ = outline.bounds
            early, late = section.start - max(left, 0.0), right - section.end
            if (off := right - left - bed) > TOLERANCE:
                words = (f'"{name}" is ', Measured(off), " longer than the cutter's bed, which is ", float(bed), ".")
                yield _fault("bed", (index,), off, _middle(outline), *words)
            elif (off := max(early, late)) > 2 * TOLERANCE:
                which = f"the end of bedful {number}" if late >= early else f"the start of bedful {number}"
                yield _fault(
                    "bed", (index,), off, _middle(outline), f'"{name}" crosses {which} by ', Measured(off), "."
                )


def _refold_faults(marker: Marker) -> Iterator[Fault]:
    bolt, sections = marker.bolt, folded_sections(marker)
    for index, placement in enumerate(() if sections else marker.placements):
        if placement.piece.doubled:
            words = f'"{placement.piece.name}" is cut through two plies, and the cloth is not refolded.'
            yield _fault("plies", (index,), 0.0, _middle(placement.outline), words)
    for number, section in enumerate(sections, 1):
        for index in section.pieces:
            placement = marker.placements[index]
            broken = list(_plies_broken(bolt, section.folding, placement))
            # Half a gap on each side keeps the pieces of two sections apart when their folds are opened.
            left, _, right, _ = placement.outline.bounds
            early = section.start + bolt.gap / 2 - left if number > 1 else 0.0
            late = right + bolt.gap / 2 - section.end if number < len(sections) else 0.0
            if (off := max(early, late)) > TOLERANCE:
                which = f"the {'end' if late > early else 'start'} of section {number}"
                broken.append(
                    ("plies", off, (f"crosses {which}, where the cloth is refolded, by ", Measured(off), "."))
                )
            for kind, amount, rest in broken:
                yield _fault(kind, (index,), amount, _middle(placement.outline), f'"{placement.piece.name}" ', *rest)


def _plies_broken(bolt: Bolt, folding: Folding, placement: Placement) -> Iterator[tuple[FaultKind, float, Words]]:
    piece, (_, top, _, bottom) = placement.piece, placement.outline.bounds
    if not piece.doubled:
        under_near = 2 * folding.near - top if folding.near else 0.0
        under_far = bottom - (bolt.width - 2 * folding.far) if folding.far else 0.0
        if (off := max(under_near, under_far)) > TOLERANCE:
            yield "plies", off, ("is cut from one ply, and lies ", Measured(off), " off the single cloth.")
        return
    clear, offs = 0.0 if piece.on_fold else bolt.gap / 2, {}
    if near := folding.near:
        offs[near] = max(near + clear - top, bottom - (2 * near - bolt.margin))
    if far := folding.far:
        offs[bolt.width - far] = max(bottom - (bolt.width - far - clear), bolt.width - 2 * far + bolt.margin - top)
    if not offs:
        yield "plies", bottom - top, ("is cut through two plies, and lies where the cloth is open.",)
        return
    fold = min(offs, key=offs.__getitem__)
    if offs[fold] > TOLERANCE:
        yield "plies", offs[fold], ("is cut through two plies, and lies ", Measured(offs[fold]), " off them.")
        return
    if piece.on_fold and (off := _off_the_fold(placement, fold)) > TOLERANCE:
        yield "fold", off, ("lies ", Measured(off), " off the fold.")
    twin = shapely.transform(placement.outline, lambda points: points * (1, -1) + (0, 2 * fold))
    for overlap in filter(None, (_overlap(twin, flaw) for flaw in bolt.flaws if twin.intersects(flaw))):
        yield "flaw", overlap[0], ("covers ", Measured(overlap[0]), " of a flaw in the upper ply.")
    yield from _plies_unmatched(bolt, placement, fold)


def _plies_unmatched(bolt: Bolt, placement: Placement, fold: float) -> Iterator[tuple[FaultKind, float, Words]]:
    if placement.piece.every_match and bolt.repeat_width:
        off = abs(math.remainder(2 * (fold - bolt.repeat_start[1]), bolt.repeat_width))
        if off > TOLERANCE:
            yield "repeat", off, ("lies on two plies whose repeats are ", Measured(off), " apart.")


def _off_the_fold(placement: Placement, fold: float) -> float:
    start, _, end, _ = placement.piece.outline.bounds
    ends = shapely.get_coordinates(placement.pose.apply(shapely.LineString([(start, 0), (end, 0)])))
    return float(np.abs(ends[:, 1] - fold).max())


def match_faults(marker: Marker) -> Iterator[Fault]:
    """One for each piece with a point off the repeat, and for each two pieces whose points do not lie alike."""
    worst: dict[tuple[int, ...], Fault] = {}
    for axis, repeat in enumerate(marker.bolt.repeats):
        for fault in _unmatched(marker, axis, repeat) if repeat else ():
            worst[fault.pieces] = max(worst.get(fault.pieces, fault), fault, key=lambda each: each.amount)
    yield from worst.values()


def _unmatched(marker: Marker, axis: int, repeat: float) -> Iterator[Fault]:
    named: dict[tuple[str, str], list[tuple[int, float, Point]]] = defaultdict(list)
    for index, placement in enumerate(marker.placements):
        for match in (match for match in placement.piece.every_match if match.obeys(axis)):
            at = placement.pose.apply(shapely.Point(match.at)).coords[0]
            place = (
                match.hand(axis) * placement.pose.orientation.sense(axis) * (at[axis] - marker.bolt.repeat_start[axis])
            )
            if match.name:
                named[match.garment, match.name].append((index, place, at))
            elif (off := abs(math.remainder(place - match.past, repeat / (1 + match.midway)))) > MATCH_TOLERANCE:
                yield _fault("repeat", (index,), off, at, f'"{placement.piece.name}" ', *_off_the_repeat(match, off))
    for (_, name), points in named.items():
        places = np.array([place for _, place, _ in points])
        apart = np.abs((places[:, None] - places + repeat / 2) % repeat - repeat / 2)
        usual = int(apart.sum(axis=1).argmin())
        for (index, _, at), off in zip(points, apart[usual].tolist(), strict=True):
            if off > MATCH_TOLERANCE:
                pair = tuple(sorted({index, points[usual][0]}))
                one, other = (marker.placements[each].piece.name for each in (index, points[usual][0]))
                where = f' off "{other}" in the repeat {WAYS[axis]} the bolt, at the match "{name}".'
                yield _fault("repeat", pair, off, at, f'"{one}" lies ', Measured(off), where)


def _off_the_repeat(match: Match, off: float) -> Words:
    if match.midway:
        return "has its centre ", Measured(off), " off a stripe, or off the middle between two."
    return "has its match point ", Measured(off), " off the repeat."


def _garment_faults(marker: Marker) -> Iterator[Fault]:
    garments: dict[str, dict[float, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, placement in enumerate(marker.placements):
        if (piece := placement.piece).garment is not None:
            turn = piece.nearest_orientation(placement.pose.orientation).angle
            garments[piece.garment][round(turn, 6) % 360].append(index)
    for garment, turns in garments.items():
        usual, *others = sorted(turns, key=lambda turn: -len(turns[turn]))
        for turn in others:
            names = name_list([marker.placements[index].piece.name for index in turns[turn]])
            message = f"{names} must face the same way as the rest of garment {garment}."
            at = _middle(marker.placements[turns[turn][0]].outline)
            yield Fault("garment", tuple(turns[turn]), abs((turn - usual + 180) % 360 - 180), at, message)


def _rules_broken(marker: Marker, placement: Placement) -> Iterator[tuple[FaultKind, float, Words]]:
    bolt, piece, pose = marker.bolt, placement.piece, placement.pose
    left, top, right, bottom = placement.outline.bounds
    low, high = bolt.span
    fold = 0.0
    if piece.on_fold and bolt.tubular and top + bottom < 2 * pose.y:
        fold = high = bolt.width
    elif piece.on_fold:
        low = 0.0
    if (off := max(-left, low - top, bottom - high)) > TOLERANCE:
        yield "off_bolt", off, ("lies ", Measured(off), " outside the usable cloth.")
    if bolt.max_length is not None and (off := right - bolt.max_length) > TOLERANCE:
        yield "too_long", off, ("ends ", Measured(off), " past the maximum length.")
    if piece.pinned is not None:
        home = shapely.get_coordinates(piece.pinned.apply(piece.outline))
        if (off := float(np.hypot(*(home - shapely.get_coordinates(placement.outline)).T).max())) > TOLERANCE:
            yield "pinned", off, ("is pinned, and has moved ", Measured(off), ".")
        return
    off = abs(pose.orientation.degrees_from(piece.nearest_orientation(pose.orientation)))
    if math.isinf(off):
        yield "grain", 180.0, ("lies mirrored, which is not allowed.",)
    elif off > piece.tilt + ANGLE_TOLERANCE:
        yield "grain", off, (f"lies {off:.2f}° off its grain, and {piece.tilt:g}° is allowed.",)
    if piece.on_fold and not piece.doubled:
        if not bolt.folded:
            yield "fold", 0.0, ("is cut on the fold, and the cloth is not folded.",)
        elif (off := _off_the_fold(placement, fold)) > TOLERANCE:
            yield "fold", off, ("lies ", Measured(off), " off the fold.")
    if bolt.folded:
        yield from _plies_unmatched(bolt, placement, fold)
