"""How the pieces of a pattern are altered, for the page to draw over them as they are drawn."""

from contextlib import suppress
from typing import Any

from marker_compact.model.alterations import ALTERATION_KINDS, AlterationKind
from marker_compact.model.message import Length
from marker_compact.model.pattern import Pattern, PatternPiece, PieceId
from marker_compact.model.project import Project
from marker_compact.model.transforms import carry_point
from marker_compact.order.alter.lines import line_across
from marker_compact.order.alter.pieces import level_of_change
from marker_compact.order.alter.upright import upright, upright_axes
from marker_compact.order.pattern_order import PatternOrder
from marker_compact.workbench.fields import exact_length
from marker_compact.workbench.views.drafts import marks_json
from marker_compact.workbench.views.paths import area_path, rounded
from marker_compact.workbench.wording import PageWording, measures_of
from marker_core import MarkerError


def alterations_json(project: Project, pattern: Pattern, wording: PageWording) -> dict[PieceId, dict[str, Any]]:
    """Of each ordered piece that is altered, or has been given a line."""
    if any(piece.lengthening or piece.blend or piece.altered for piece in pattern.pieces):
        with suppress(MarkerError):  # It is shown as the problem of the whole project.
            wanted = PatternOrder(project, pattern)
            pieces = (piece for piece in wanted.drawn if piece.lengthening or piece.blend or piece.altered)
            return {piece.id: _alteration(wanted, piece, wording) for piece in pieces}
    return {}


def _alteration(wanted: PatternOrder, drawn: PatternPiece, wording: PageWording) -> dict[str, Any]:
    """One that cannot be carried out is shown as it is drawn, with its fields, so that it can be taken off."""
    piece, length = drawn, drawn.to_be.length
    with suppress(MarkerError):
        piece = wanted.as_altered(drawn)
    return {
        "length": exact_length(Length(length), wording.unit) if length else "",
        "sizes": drawn.to_be.sizes,
        "words": wording(drawn.to_be.words),
        "path": area_path(piece.outline),
        "box": rounded(piece.outline.bounds),
        "measures": measures_of(piece.outline, wording.unit),
        "marks": marks_json(piece.markings),
        "lines": [_line(drawn, wanted.grain_of(drawn), kind) for kind in ALTERATION_KINDS if getattr(drawn, kind)],
    }


def _line(drawn: PatternPiece, grain: float, kind: AlterationKind) -> dict[str, Any]:
    ends = line_across(upright(drawn, grain), level_of_change(drawn, grain, kind))
    on_page = [rounded(carry_point(upright_axes(drawn, grain), end)) for end in ends]
    return {"kind": kind, "ends": on_page, "is_moved": getattr(drawn, kind).line is not None}
