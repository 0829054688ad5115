"""One piece on a PDF page: its cut line, its marks and its labels."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple

import numpy as np
import shapely
from reportlab.lib.colors import Color
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.marks import Polyline, along_fold, rings_of
from marker_compact.export.pdf.drawing import CUT, DRILL, LABEL, NOTCH, PEN, draw_label, path_of, stating
from marker_compact.export.plan import PlannedPiece, ToolPaths
from marker_compact.store.cut_lists import spell_cuts

FOLD_DASHES = (8, 3)


class Widths(NamedTuple):
    cut: float
    pen: float


PRINTED = Widths(0.4, 0.2)


def draw_piece(canvas: Canvas, plan: ToolPaths, piece: PlannedPiece) -> None:
    with as_piece(canvas, plan, piece):
        draw_labels(canvas, plan, piece)
        draw_marks(canvas, plan, piece, PRINTED)
        draw_outline(canvas, plan, piece, PRINTED)


def as_piece(canvas: Canvas, plan: ToolPaths, piece: PlannedPiece) -> AbstractContextManager[None]:
    marks, cut = piece.marks, piece.marks.cut(plan.material)
    size = {"size": marks.size} if marks.size else {}
    return stating(canvas, number=str(piece.number), name=marks.name or "Piece", cuts=spell_cuts([cut]), **size)


def draw_labels(canvas: Canvas, plan: ToolPaths, piece: PlannedPiece) -> None:
    canvas.setFillColor(LABEL)
    for label in piece.marks.labels:
        draw_label(canvas, plan, label)


def draw_marks(canvas: Canvas, plan: ToolPaths, piece: PlannedPiece, widths: Widths) -> None:
    marks = piece.marks
    arrow = marks.pen_lines[len(marks.seams) + len(marks.lines) :]
    _stroke(canvas, plan, marks.seams, "seam", PEN, widths.pen)
    _stroke(canvas, plan, (*marks.lines, *arrow[1:]), "line", PEN, widths.pen)
    _stroke(canvas, plan, arrow[:1], "grain", PEN, widths.pen)
    _stroke(canvas, plan, marks.notches, "notch", NOTCH, widths.cut)
    canvas.setStrokeColor(DRILL)
    canvas.setLineWidth(widths.cut)
    for drill in marks.drills:
        with stating(canvas, role="drill"):
            canvas.circle(*plan.upright(drill.at), drill.diameter / 2)


def draw_outline(canvas: Canvas, plan: ToolPaths, piece: PlannedPiece, widths: Widths) -> None:
    """Whole, even where a neighbour shares an edge. The fold is dashed, as it is not cut."""
    outer, *holes = rings_of([piece.marks.outline])
    _stroke(canvas, plan, holes, "hole", CUT, widths.cut)
    if not piece.marks.on_fold:
        _stroke(canvas, plan, [outer], "outline", CUT, widths.cut)
        return
    segments, on_fold = np.stack([outer[:-1], outer[1:]], axis=1), along_fold(outer, piece.marks.fold_y)
    _stroke(canvas, plan, _chained(segments[~on_fold]), "outline", CUT, widths.cut)
    canvas.saveState()
    canvas.setDash(*FOLD_DASHES)
    for role in ("outline", "fold"):
        _stroke(canvas, plan, _chained(segments[on_fold]), role, PEN, widths.pen)
    canvas.restoreState()


def _chained(segments: Polyline) -> list[Polyline]:
    lines = shapely.line_merge(shapely.MultiLineString(list(segments)), directed=True)
    return [shapely.get_coordinates(line) for line in shapely.get_parts(lines)]


def _stroke(canvas: Canvas, plan: ToolPaths, lines: Sequence[Polyline], role: str, ink: Color, width: float) -> None:
    if lines:
        canvas.setStrokeColor(ink)
        canvas.setLineWidth(width)
        with stating(canvas, role=role):
            canvas.addLiteral(path_of([plan.upright(line) for line in lines]) + " S")
