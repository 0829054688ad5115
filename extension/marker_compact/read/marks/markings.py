"""What each line on a piece is to a cutter: a notch, a drill hole, a seam line or a pen line."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from marker_compact.model import limits
from marker_compact.model.pattern import PRINT, Marking, Point, Role
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, as_point, bounds_of, is_round
from marker_compact.read.marks.notches import (
    REACH_MM,
    SHALLOWEST_MM,
    SHORT_MM,
    WIDEST_ROW_MM,
    find_notches,
    notch_at,
    with_strokes_joined,
)
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.outlines.freesewing import classes_of, is_material_line
from marker_compact.read.outlines.rings import follows
from marker_compact.read.tolerances import DRILL_MM, NOTCH_MM, ROUNDING_MM, WIDEST_ALLOWANCE_MM
from marker_compact.store.matches import parse_match
from marker_compact.svg.transforms import Points

FULL_STOP_MM = 0.9
LARGEST_LETTER_MM = 60.0
"""A larger filled shape may show where a pocket or an appliqué goes."""
COARSE_MM = 0.02
"""Pen lines need not be as fine as cut lines."""
CENTRED_MM = 0.3
"""The strokes of a cross have their middles this near each other."""
MOST_BARS = 2000
"""More on one piece are lettering or hatching, and are not searched for crosses."""
OCTAGON = 8
"""A plotter may draw a small circle with so few sides."""
STROKE_LETTER_MM, LETTER_SPACE_MM = 20.0, 4.0
"""The largest letter of a font that is drawn in single strokes, and the widest space between two."""
CROWD = 9
"""So many small strokes within a letter's square are no notches: two double T notches have eight."""
RIGHT_ON_MM, SQUARELY = 0.06, 0.9
SAMPLES = np.linspace(0.02, 0.98, 13)
"""Shares of a line's length, at which it is looked at."""


def find_labels(piece: PieceInk) -> tuple[Marking, ...]:
    return tuple(
        Marking("label", (as_point(text.points[0]), as_point(text.points[1])), text.text, text.font_size)
        for text in piece.texts
    )


def find_markings(piece: PieceInk, known: Mapping[Figure, Role]) -> tuple[Marking, ...]:
    """`known` are the figures of the fold marks and of the grain line. The grain line is left out."""
    lines = [figure for figure in piece.lines if _is_a_marking(figure, piece)]
    if piece.freesewing or len(piece.candidate.ring.figures) > 1:
        # A seam line may be part of the cut line too, where an edge has no allowance.
        lines += [f for f in piece.candidate.ring.figures if f.pen.stroke and not _on_rim(f, piece)]
    seams = [figure for figure in lines if figure not in known and _is_seam(figure, piece)]
    edges = [piece.rim, *(seam.line for seam in seams)]
    known = {**known, **dict.fromkeys(seams, "seam")}
    markings = [Marking(known[f], _points(f)) for f in lines if known.get(f) not in (None, "grain")]
    unknown = [figure for figure in lines if figure not in known]
    pen_lines = _last_dashes(unknown, piece.rim) | _stroke_letters(unknown, piece.rim)
    for mark in _marks(unknown):
        if len(mark) == 1 and mark[0] in pen_lines:
            markings.append(Marking("line", _points(mark[0])))
        else:
            markings += _read_mark(mark, edges, piece)
    return tuple(with_strokes_joined(_once_each(markings)))


def find_match_points(piece: PieceInk) -> list[Marking]:
    """Each shape that is stated to be one. Failing those, the first that is named so, which lands on the repeat."""
    stated = grouped((figure for figure in piece.lines if figure.place.role == "match"), lambda figure: figure.movable)
    limits.hold(len(stated), limits.MATCH_POINTS, "match points in one piece", "Keep one for each seam.")
    if stated:
        return list(dict.fromkeys(map(_match_point, stated.values())))
    named = [figure for figure in piece.lines if figure.place.hint == "match" and not figure.place.role]
    first = [figure for figure in named if figure.movable is named[0].movable]
    return [parse_match({}, _middle(first), "")] if first else []


def _match_point(figures: list[Figure]) -> Marking:
    items = [figures[0].item, *figures[0].item.ancestors()]
    stated = {name: value for item in reversed(items) for name, value in item.stated.items()}
    return parse_match(stated, _middle(figures), figures[0].movable.mention)


def _is_a_marking(figure: Figure, piece: PieceInk) -> bool:
    if figure.place.role:
        return figure.place.role not in ("match", "outline", "hole", "grain") and figure.extent > 0
    if figure.place.hint in ("furniture", "match") or not (figure.pen.stroke or figure.pen.fill) or not figure.extent:
        return False
    if piece.freesewing and ("dimension" in (figure.pen.start or "") or "grid" in figure.item.data.get("class", "")):
        return False
    if figure.extent <= NOTCH_MM:
        return bool(piece.outline.dwithin(figure.line, 2 * REACH_MM))
    if figure.extent <= WIDEST_ROW_MM and find_notches([figure], [piece.rim], piece.outline, known=False):
        return True
    inside = shapely.contains_xy(piece.candidate.ring.roomy, *_samples(figure).T)
    return bool(inside.mean() > 0.5) and (figure.place.hint == "fold" or not _on_rim(figure, piece))


def _samples(figure: Figure) -> Points:
    spots = shapely.line_interpolate_point(figure.line, SAMPLES, normalized=True)
    return shapely.get_coordinates(spots)


def _on_rim(figure: Figure, piece: PieceInk) -> bool:
    """Whether it only draws the cut line again."""
    if not piece.rim.dwithin(figure.line, 0.2):
        return False
    share = shapely.dwithin(piece.rim, shapely.points(_samples(figure)), 0.2).mean()
    # The outline of each half of an unfolded piece runs along the fold too.
    return bool(
        share
        > (0.5 if piece.candidate.placed and figure.closed and not piece.freesewing and not figure.pen.dashed else 0.99)
    )


def _is_seam(figure: Figure, piece: PieceInk) -> bool:
    if figure.place.role or figure.place.hint not in (None, "outline"):
        return (figure.place.role or figure.place.hint) == "seam"
    if figure.extent <= NOTCH_MM:
        return False
    if figure.closed:
        area = shapely.polygons(figure.points)
        # An unfolded piece has a seam line on each half.
        if follows(area, piece.candidate.ring.area) or (
            piece.candidate.placed and area.area > 0.3 * piece.outline.area
        ):
            return True
    if piece.freesewing:
        if not is_material_line(figure) or classes_of(figure) & {"dashed", "dotted", "lashed", "sa"}:
            return False
    elif not figure.pen.dashed:
        return False
    distances = shapely.distance(piece.rim, shapely.points(_samples(figure)))
    return bool(
        distances.max() <= WIDEST_ALLOWANCE_MM / 2
        and (piece.freesewing or np.median(distances) > 0.8 * np.quantile(distances, 0.75))
    )


def _last_dashes(figures: list[Figure], rim: shapely.Geometry) -> set[Figure]:
    """Where a line is drawn dash by dash, the one that stops short of the cut line is no notch."""
    strokes = [figure for figure in figures if len(figure.points) == 2 and 0 < figure.extent <= NOTCH_MM]
    unnamed = [figure for figure in strokes if not (figure.place.role or figure.place.hint)]
    gaps = shapely.distance(rim, [figure.line for figure in unnamed])
    short = [figure for figure, gap in zip(unnamed, gaps, strict=True) if REACH_MM < gap <= SHORT_MM]
    tree, dashes = shapely.STRtree([figure.line for figure in strokes] if short else []), set()
    for figure in short:
        step = np.diff(figure.points, axis=0)[0] / figure.line.length * 2 * NOTCH_MM
        onward = shapely.linestrings(figure.points + np.array([-step, step])).buffer(ROUNDING_MM)
        if any(not strokes[at].line.intersects(figure.line) for at in tree.query(onward, "contains")):
            dashes.add(figure)
    return dashes


def _small_strokes(figures: list[Figure]) -> list[Figure]:
    """Those of which only their shape says what they are."""
    unnamed = (figure for figure in figures if not (figure.place.role or figure.place.hint or figure.place.clone))
    return [figure for figure in unnamed if figure.pen.stroke and figure.extent <= STROKE_LETTER_MM]


def _stroke_letters(figures: list[Figure], rim: shapely.Geometry) -> set[Figure]:
    """Small strokes that stand in crowds are words in a plotter's font."""
    small = [figure for figure in _small_strokes(figures) if not figure.pen.fill]
    if len(small) < CROWD:
        return set()
    # Counted in cells of a grid, as the pairs of strokes in a dense text are too many to list.
    centres, crowded = np.array([figure.centre for figure in small]), np.zeros(len(small), bool)
    for shift in ((0, 0), (0, 0.5), (0.5, 0), (0.5, 0.5)):
        cells = np.floor(centres / STROKE_LETTER_MM + shift) @ (1, 2**26)
        _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
        crowded |= counts[cell] >= CROWD
    lines = np.array([figure.line for figure in small], object)
    beside = shapely.STRtree(lines[crowded]).query_nearest(lines[~crowded], LETTER_SPACE_MM, all_matches=False)[0]
    crowded[np.flatnonzero(~crowded)[beside]] = True
    letters = (small[at] for at in np.flatnonzero(crowded))
    return {figure for figure in letters if not (_stands_on(figure, rim) or _is_a_true_circle(figure))}


def _stands_on(stroke: Figure, rim: shapely.Geometry) -> bool:
    """Whether it starts right on the cut line or crosses it, and squarely, as a letter hardly ever does."""
    if not rim.dwithin(stroke.line, RIGHT_ON_MM):
        return False
    depths = shapely.distance(rim, shapely.points(stroke.points[:2]))
    step = math.dist(*stroke.points[:2])
    if len(stroke.points) > 2:
        return bool(depths[0] <= RIGHT_ON_MM and depths[1] > SHALLOWEST_MM)
    return bool(step >= 2 * SHALLOWEST_MM and depths.sum() > SQUARELY * step)


def find_crosses(figures: list[Figure], rim: shapely.Geometry) -> list[list[Figure]]:
    """The strokes of each cross or star that stands alone, as an asterisk in a word does not.

    On a marker it is a drill hole. On a pattern it is as likely to show where a button goes.
    """
    small = [figure for figure in _small_strokes(figures) if not figure.closed]
    bars = [figure for figure in small if len(figure.points) == 2 and figure.extent <= NOTCH_MM]
    if not 1 < len(bars) <= MOST_BARS:
        return []
    centres, strokes = np.array([bar.centre for bar in bars]), shapely.STRtree([figure.line for figure in small])
    crosses = []
    for number, bar in enumerate(bars):
        centred = np.flatnonzero(np.hypot(*(centres - bar.centre).T) <= CENTRED_MM)
        if len(centred) < 2 or centred[0] != number:
            continue
        cross = [bars[at] for at in centred]
        headings = {round(math.atan2(*(each.points[1] - each.points[0])) % math.pi, 1) for each in cross}
        near = strokes.query(shapely.Point(bar.centre), "dwithin", bar.extent + LETTER_SPACE_MM)
        if len(headings) > 1 and len(near) == len(cross) and not rim.dwithin(bar.line, REACH_MM):
            crosses.append(cross)
    return crosses


def _marks(figures: list[Figure]) -> Iterator[list[Figure]]:
    """The figures that together draw one mark: all of a symbol, or the strokes of a small path that touch."""
    for members in grouped(figures, lambda figure: figure.movable).values():
        if members[0].place.clone is not None:
            yield members
            continue
        mark = members[:1]
        for figure in members[1:]:
            near = len(mark) < 40 and any(stroke.line.dwithin(figure.line, 0.1) for stroke in mark)
            if near and not figure.lettered and max(figure.extent, mark[0].extent) <= NOTCH_MM:
                mark.append(figure)
            else:
                yield mark
                mark = [figure]
        yield mark


def _read_mark(mark: list[Figure], edges: list[shapely.Geometry], piece: PieceInk) -> list[Marking]:
    place, middle = mark[0].place, _middle(mark)
    left, top, right, bottom = bounds_of(mark)
    extent = max(right - left, bottom - top)
    role = place.role or place.hint
    # FreeSewing names its notches, so its other small marks are bar tacks, buttons and the like.
    unnamed = role is None and not piece.freesewing
    guessed = unnamed and extent <= NOTCH_MM and not _is_lettering(mark)
    is_dot = (guessed or role in ("notch", "drill")) and _is_round(mark)
    if guessed and is_dot:
        on_edge = any(edge.dwithin(shapely.Point(middle), REACH_MM / 2) for edge in edges)
        role = "notch" if on_edge else "drill" if FULL_STOP_MM < extent <= DRILL_MM else None
    if role == "drill":
        diameter = 2 * float(_radii(max(mark, key=lambda figure: figure.extent)).mean()) if is_dot else 0.0
        return [Marking("drill", (middle,), size=diameter)]
    if role == "notch" and (is_dot or place.clone is not None):
        return [notch_at((middle,), mark[0])]
    may_be_notches = unnamed and not is_dot and extent <= WIDEST_ROW_MM and not _is_lettering(mark)
    notches = find_notches(mark, edges, piece.outline, role == "notch") if role == "notch" or may_be_notches else []
    kind = PRINT if role is None and _is_print(mark, extent, piece) else ""
    return notches or [Marking("line", _points(figure), kind=kind) for figure in mark]


def _is_print(mark: list[Figure], extent: float, piece: PieceInk) -> bool:
    if piece.freesewing:
        return classes_of(mark[0]) == {"mark", "dotted"}  # A leader from a point to its dimension line.
    return mark[0].lettered or (extent <= LARGEST_LETTER_MM and _is_lettering(mark))


def _once_each(markings: list[Marking]) -> list[Marking]:
    """A dot in a circle is one notch or one drill hole, and so is a mark that is drawn twice."""
    kept: dict[object, Marking] = {}
    for marking in markings:
        x, y = marking.points[0]
        kept.setdefault((marking.role, round(x), round(y)) if len(marking.points) == 1 else marking, marking)
    return list(kept.values())


def _is_lettering(mark: list[Figure]) -> bool:
    figure = mark[0]
    return figure.lettered or (
        figure.pen.stroke is None
        and (figure.siblings > 1 or figure.place.clone is not None or (len(figure.points) > 6 and not _is_round(mark)))
    )


def _radii(ring: Figure) -> Points:
    return np.hypot(*(ring.points - ring.centre).T)


def _is_round(mark: list[Figure]) -> bool:
    ring = max(mark, key=lambda figure: figure.extent)
    return is_round(ring) or _is_a_true_circle(ring)


def _is_a_true_circle(ring: Figure) -> bool:
    """In however few steps it is drawn. A letter O is none."""
    if not ring.closed or len(ring.points) <= OCTAGON or not ring.pen.stroke:
        return False
    sides = np.hypot(*np.diff(ring.points, axis=0).T)
    return bool(np.ptp(_radii(ring)) < ring.extent / 30 and sides.max() < ring.extent / 2)


def _middle(figures: list[Figure]) -> Point:
    left, top, right, bottom = bounds_of(figures)
    return (left + right) / 2, (top + bottom) / 2


def _points(figure: Figure) -> tuple[Point, ...]:
    points = figure.points
    if len(points) > 8:
        points = shapely.get_coordinates(shapely.simplify(figure.line, COARSE_MM, preserve_topology=False))
    return tuple(zip(*points.T.tolist(), strict=True))
