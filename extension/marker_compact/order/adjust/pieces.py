"""A pattern piece as it is cut: with its seam allowance and its block, and grown by what the cloth will shrink."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.order import Adjustment, OrderedPiece
from marker_compact.model.pattern import Marking, Matrix, Notice
from marker_compact.model.rules import Rules
from marker_compact.model.transforms import MIRROR, carry, carry_markings, carry_point, inverse, off_parallel
from marker_compact.order.adjust.allowance import ON_THE_EDGE, markings_with_allowance, with_allowance
from marker_compact.order.adjust.blocks import as_pen_lines, block_round, true_outline
from marker_core import Orientation, Piece

ON_THE_SEAM = 0.5
"""Millimetres within which a drawn line is the old outline."""
MOSTLY = 0.4
"""The share of its length for which it must be. The outline of a half runs along the fold too."""
ACROSS_THE_FOLD = 0.9
"""A notch that reaches this share of its length from a fold stands square on it."""
STRAIGHT_GRAIN = 5.0
"""Degrees of tilt over which the shrinkage along a piece hardly changes."""


def adjusted(ordered: OrderedPiece, rules: Rules, warnings: list[Notice]) -> OrderedPiece:
    """It is always made from the pattern, so nothing is added twice. A cut line that we adjusted stays as it is."""
    drawn, piece = ordered.drawn, ordered.piece
    allowance = rules.allowance or drawn.allowance
    if drawn.adjusted or not (allowance or drawn.block or rules.shrink_length or rules.shrink_width):
        return ordered
    added: tuple[Marking, ...] = ()
    if allowance:
        if any(mark.role == "seam" for mark in drawn.markings):
            text = f'"{drawn.name}" has a seam line already, so its allowance may now be added twice.'
            warnings.append(Notice(text, drawn.middle))
        cut = with_allowance(piece.outline, allowance, piece.on_fold)
        notches = [mark for mark in drawn_markings(ordered) if mark.role == "notch"]
        frames = [ordered.frame, *(ordered.frame @ reflection for reflection in ordered.reflections)]
        notches = [mark for frame in frames for mark in carry_markings(frame, notches)]
        added = markings_with_allowance(notches, piece.outline, cut, allowance, piece.on_fold)
        piece = replace(piece, outline=cut)
    if drawn.block:
        added = *added, *true_outline(piece)
        piece = replace(piece, outline=block_round(piece, drawn.block))
    if rules.shrink_length != rules.shrink_width and (parallel := kept_parallel(piece)) is not piece:
        text = f'"{drawn.name}" is not turned across the grain, as the cloth shrinks differently that way.'
        warnings.append(Notice(text, drawn.middle))
        piece = parallel
    stretch = _stretch(rules, piece.orientations[0])
    piece = replace(piece, outline=carry(stretch, piece.outline))
    adjustment = Adjustment(stretch, allowance, carry_markings(stretch, added), drawn.block)
    return replace(ordered, piece=piece, adjustment=adjustment, as_placed=False)


def kept_parallel(piece: Piece) -> Piece:
    """A piece is grown for one way of lying, so it keeps only the turns that are parallel to that."""
    first = min(piece.orientations, key=lambda way: off_parallel(way.angle, 0))
    is_square = first.angle % 90 == 0
    ways = tuple(
        way
        for way in piece.orientations
        if off_parallel(way.angle, first.angle) == 0 and (is_square or way.mirrored == first.mirrored)
    )
    if ways == piece.orientations and piece.tilt <= STRAIGHT_GRAIN:
        return piece
    return replace(piece, orientations=ways, tilt=piece.tilt if piece.tilt <= STRAIGHT_GRAIN else 0.0)


def _stretch(rules: Rules, way: Orientation) -> Matrix:
    """In the coordinates of a piece that lies this way."""
    on_bolt = np.diag([100 / (100 - percent) for percent in (rules.shrink_length or 0, rules.shrink_width or 0)])
    stretch = np.eye(3)
    stretch[:2, :2] = way.matrix.T @ on_bolt @ way.matrix
    return stretch


def drawn_markings(ordered: OrderedPiece) -> list[Marking]:
    """A notch into a fold is on no edge that is cut. It is drawn, and not carried to the nearest edge."""
    images = list(ordered.reflections)
    if ordered.piece.on_fold:
        images.append(inverse(ordered.frame) @ MIRROR @ ordered.frame)

    def is_into_a_fold(notch: Marking) -> bool:
        for image in images if len(notch.points) == 2 else ():
            nearest, farthest = sorted(math.dist(point, carry_point(image, point)) / 2 for point in notch.points)
            if nearest <= ON_THE_SEAM and farthest > ACROSS_THE_FOLD * math.dist(*notch.points):
                return True
        return False

    markings = ordered.drawn.markings
    return [replace(mark, role="line") if mark.role == "notch" and is_into_a_fold(mark) else mark for mark in markings]


def markings_as_cut(ordered: OrderedPiece) -> tuple[Marking, ...]:
    """In its own coordinates. The other half of an unfolded piece gets no label, grain line or match point."""
    drawn = drawn_markings(ordered)
    markings = list(carry_markings(ordered.stretched_frame, drawn))
    on_each_half = [mark for mark in drawn if mark.role not in ("label", "grain", "fold", "match")]
    for reflection in ordered.reflections:
        markings += carry_markings(ordered.stretched_frame @ reflection, on_each_half)
    return with_added_markings(markings, ordered.adjustment)


def with_added_markings(drawn: Sequence[Marking], adjustment: Adjustment | None) -> tuple[Marking, ...]:
    """The seam line and the carried notches, in place of the lines that show them and of the old notches."""
    if adjustment is None or not adjustment.width:
        return tuple(dict.fromkeys(drawn))
    added, allowance = adjustment.markings, adjustment.allowance
    seam = shapely.MultiLineString([mark.points for mark in added if mark.role != "notch"]).buffer(ON_THE_SEAM)
    notches = shapely.MultiPoint([mark.points[0] for mark in added if mark.role == "notch"])

    def is_replaced(mark: Marking) -> bool:
        if mark.role == "notch":
            return bool(notches.dwithin(shapely.multipoints(mark.points), 1.5 * allowance + ON_THE_EDGE))
        if mark.role not in ("seam", "line") or len(mark.points) < 2:
            return False
        line = shapely.LineString(mark.points)
        return bool((line & seam).length > MOSTLY * line.length)

    markings = [*(mark for mark in drawn if not is_replaced(mark)), *added]
    return tuple(dict.fromkeys(as_pen_lines(markings) if adjustment.block else markings))
