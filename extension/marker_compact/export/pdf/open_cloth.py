"""A marker for folded cloth as it is on the open cloth: its halves whole, and each other piece with its twin."""

import math
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.export.labels import CAP_HEIGHT, Label
from marker_compact.export.marks import ON_FOLD, PieceMarks, Polyline
from marker_compact.export.plan import PlannedPiece, ToolPaths

ACROSS_THE_FOLD = np.array([1.0, -1.0])


def opened(plan: ToolPaths) -> ToolPaths:
    """The fold lies along y = 0, and ends up along the middle."""
    length, half = plan.bolt
    pieces = []
    for marks in (piece.marks for piece in plan.pieces):
        single = replace(marks, is_pair=False)
        pieces += [_unfolded(single)] if marks.on_fold else [single, _mirrored(single)]
    reach = max(-plan.corner[1], plan.corner[1] + plan.size[1])
    planned = (PlannedPiece(number, _moved(marks, 1, half), (), ()) for number, marks in enumerate(pieces, 1))
    return replace(
        plan,
        pieces=tuple(planned),
        bolt=(length, 2 * half),
        corner=(plan.corner[0], half - reach),
        size=(plan.size[0], 2 * reach),
        repeat=plan.repeat.moved_across(half),
    )


def _mirrored(marks: PieceMarks) -> PieceMarks:
    return replace(_moved(marks, -1, 0.0), is_face_down=not marks.is_face_down)


def _moved(marks: PieceMarks, sign: int, down: float) -> PieceMarks:
    def move(points: Polyline | tuple[float, float]) -> Polyline:
        return np.asarray(points) * (1, sign) + (0, down)

    def move_label(label: Label) -> Label:
        # A mirrored label still reads forwards, so its baseline is where its top was.
        up = np.array([math.sin(label.angle), -math.cos(label.angle)]) * label.size * CAP_HEIGHT
        x, y = move(label.at + up * (sign < 0))
        return replace(label, at=(x, y), angle=sign * label.angle)

    return replace(
        marks,
        outline=shapely.transform(marks.outline, move),
        grain=move(marks.grain),
        notches=tuple(map(move, marks.notches)),
        drills=tuple(replace(drill, at=tuple(move(drill.at))) for drill in marks.drills),
        seams=tuple(map(move, marks.seams)),
        lines=tuple(map(move, marks.lines)),
        labels=tuple(map(move_label, marks.labels)),
        matches=tuple(replace(mark, at=tuple(move(mark.at))) for mark in marks.matches),
    )


def _unfolded(half: PieceMarks) -> PieceMarks:
    twin = _mirrored(half)
    snapped = shapely.transform(half.outline, lambda at: np.where(np.abs(at) <= (-1, ON_FOLD), 0.0, at))
    halves = shapely.make_valid([snapped, shapely.transform(snapped, lambda at: at * ACROSS_THE_FOLD)])
    return replace(
        half,
        outline=max(shapely.get_parts(shapely.union_all(halves)), key=lambda part: part.area),
        on_fold=False,
        is_face_down=False,
        notches=half.notches + twin.notches,
        drills=half.drills + twin.drills,
        seams=half.seams + twin.seams,
        lines=half.lines + twin.lines,
        matches=half.matches + twin.matches,
    )
