"""What a cutter puts on the cloth: each piece's name, size and garment, its grain, and the marks to sew by.

All else that a pattern shows is for whoever reads the paper.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.export.labels import CAP_HEIGHT, FONT_SIZE, LETTER_WIDTH, SMALLEST, Label, ems, room_in
from marker_compact.export.lettering import in_capitals, in_words
from marker_compact.export.marks import ON_FOLD, PieceMarks, Polyline, rings_of
from marker_compact.model.lay import LaidPiece
from marker_compact.model.pattern import PRINT

HEM = 80.0
"""Millimetres. A line this near to the edge may be where a hem or a cuff is turned."""
ALLOWANCE = 30.0
"""Millimetres. A line that ends this near to the edge ends on the seam."""
PLACKET = 100.0
"""Millimetres. A centre front may lie this far from the edge."""
STRAIGHT = 1.001
SQUARE = math.sin(math.radians(10))
LEGIBLE = 6.0
"""A font size. A caption is wrapped, or laid over pen lines, before it is made smaller than this."""
LEADING = 1.25
CLEARANCE = 0.3
"""Of the font size, round a caption."""
MOST_ROWS = 4

Rows = list[list[str]]
"""A caption: the labels that stand side by side in each of its rows."""


def without_print(laid: LaidPiece) -> LaidPiece:
    """Less its words and its fold marks, and the lines that the reader knew for lettering or for measures."""
    kept = (mark for mark in laid.markings if mark.role not in ("label", "fold") and mark.kind != PRINT)
    return replace(laid, markings=tuple(kept))


def only_notched(laid: LaidPiece) -> LaidPiece:
    """With its seam lines, on which a notch may lie, and its grain."""
    return replace(laid, markings=tuple(mark for mark in laid.markings if mark.role in ("notch", "seam", "grain")))


def bare(marks: PieceMarks) -> PieceMarks:
    """Cuts, notches and drills alone."""
    return replace(marks, grain=marks.grain[:0], seams=(), lines=(), labels=(), matches=())


def for_sewing(marks: PieceMarks, laid: LaidPiece) -> PieceMarks:
    on_fold = [[(x, marks.fold_y) for x in marks.outline.bounds[::2]]] if marks.on_fold else []
    folds = shapely.MultiLineString([*laid.folds, *on_fold])
    unsewn = shapely.MultiLineString([*laid.folds, *rings_of([marks.outline])])
    shapely.prepare(unsewn)
    lines = (line for line in _clear_of(unsewn, marks.lines) if not _is_a_level(line, folds, marks))
    marks = replace(marks, seams=tuple(_clear_of(unsewn, marks.seams)), lines=tuple(lines))
    return replace(marks, labels=_caption(marks))


def _clear_of(unsewn: shapely.Geometry, lines: Sequence[Polyline]) -> Iterator[Polyline]:
    """Less their stretches along a fold, where nothing is sewn, or along the cut line, which would be burnt twice."""
    for line in lines:
        segments = np.stack([line[:-1], line[1:]], axis=1)
        probes = shapely.points(np.stack([line[:-1], segments.mean(axis=1), line[1:]]))
        if not (along := shapely.dwithin(unsewn, probes, ON_FOLD).all(axis=0)).any():
            yield line
            continue
        runs = shapely.line_merge(shapely.MultiLineString(list(segments[~along])), directed=True)
        yield from (shapely.get_coordinates(run) for run in shapely.get_parts(runs) if run.length > ON_FOLD)


def _is_a_level(line: Polyline, folds: shapely.Geometry, marks: PieceMarks) -> bool:
    """Whether it runs across the grain from side to side, far from any hem: the chest, the waist, "lengthen here"."""
    span, grain = line[-1] - line[0], marks.grain[1] - marks.grain[0]
    length = math.hypot(*span)
    if length < HEM or shapely.linestrings(line).length > STRAIGHT * length:
        return False
    if abs(span @ grain) > SQUARE * length * math.hypot(*grain):
        return False
    ends = shapely.points(line[[0, -1]])
    from_edge = shapely.distance(marks.outline.exterior, ends)
    on_fold = shapely.dwithin(folds, ends, ON_FOLD)
    at_a_seam = (from_edge <= ALLOWANCE) & ~on_fold
    spans_it = at_a_seam.any() and (on_fold | (from_edge <= PLACKET)).all()
    either_way = (line[0] + line[-1]) / 2 + np.outer((-HEM, HEM), grain / math.hypot(*grain))
    return bool(spans_it and shapely.contains_xy(marks.outline, *either_way.T).all())


def _caption(marks: PieceMarks) -> tuple[Label, ...]:
    """As large as it fits: clear of the pen's lines if it is then legible, and cut short only if it must be."""
    name = marks.name if in_capitals(marks.name) else "Piece"
    facts = " ".join(marks.size_and_garment)
    pen = shapely.simplify(shapely.MultiLineString(list(marks.pen_lines)), 1.0, preserve_topology=False)
    clear = shapely.simplify(marks.outline, 0.5).difference(pen.buffer(1.0, quad_segs=1))
    if not clear.is_empty and (labels := _largest(name, facts, clear))[0].size >= LEGIBLE:
        return labels
    while (labels := _largest(name, facts, marks.outline))[0].size < SMALLEST and len(name) > len("A..."):
        name = name[: max(len(name) * 2 // 3 - 3, 1)].rstrip() + "..."
    return labels


def note_on(cloth: shapely.Polygon, outlines: Sequence[shapely.Polygon], text: str) -> tuple[Label, ...]:
    """Words about the cloth itself: between the pieces if they are legible there, and else across them."""
    waste = cloth.difference(shapely.union_all(shapely.buffer(shapely.simplify(outlines, 1.0), 1.0, quad_segs=1)))
    if not waste.is_empty and (labels := _largest(text, "", waste))[0].size >= LEGIBLE / 2:
        return labels
    return _largest(text, "", cloth)


def _largest(name: str, facts: str, area: shapely.Geometry) -> tuple[Label, ...]:
    shapely.prepare(area)
    ways = [(along, room_in(area, along)[0]) for along in np.array([(1.0, 0.0), (0.0, -1.0)])]
    best: tuple[Label, ...] = ()
    for rows, is_wrapped in _layouts(name, facts):
        for along, centre in ways:
            if best and best[0].size >= (LEGIBLE if is_wrapped else FONT_SIZE):
                return best
            size = _size_that_fits(rows, centre, along, area)
            if not best or size > best[0].size:
                best = tuple(_set(rows, centre, along, size))
    return best


def _layouts(name: str, facts: str) -> Iterator[tuple[Rows, bool]]:
    """Each with whether the name is broken. The facts are a label of their own, so that the name can be read back."""
    below = [[facts]] if facts else []
    yield [[name], *below], False
    if facts:
        yield [[name, facts]], False
    words = in_words(name)
    for count in range(2, MOST_ROWS + 1):
        lines = textwrap.wrap(words, math.ceil(len(words) / count) + 2, break_long_words=" " not in words)
        yield [*([line] for line in lines), *below], True


def _width(text: str) -> float:
    """In font sizes, as it is or spelled in Latin letters."""
    return max(ems(text), LETTER_WIDTH * len(in_capitals(text)))


def _row_width(row: list[str]) -> float:
    return sum(map(_width, row)) + LETTER_WIDTH * (len(row) - 1)


def _size_that_fits(rows: Rows, centre: Polyline, along: Polyline, area: shapely.Geometry) -> float:
    block = np.array([max(map(_row_width, rows)), LEADING * (len(rows) - 1) + CAP_HEIGHT])
    half = np.abs((block / 2 + CLEARANCE) @ np.array([along, along[::-1]]))
    sizes = FONT_SIZE * 0.9 ** np.arange(60)
    boxes = shapely.box(*(centre - np.outer(sizes, half)).T, *(centre + np.outer(sizes, half)).T)
    return float(sizes[shapely.contains(area, boxes)].max(initial=sizes[-1]))


def _set(rows: Rows, centre: Polyline, along: Polyline, size: float) -> Iterator[Label]:
    down = np.array([-along[1], along[0]])
    for number, row in enumerate(rows):
        drop = LEADING * (number - (len(rows) - 1) / 2) + CAP_HEIGHT / 2
        at = centre + size * (down * drop - along * _row_width(row) / 2)
        for text in row:
            yield Label(text, (at[0], at[1]), math.atan2(along[1], along[0]), size)
            at = at + along * size * (_width(text) + LETTER_WIDTH)
