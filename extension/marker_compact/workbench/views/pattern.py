"""A pattern, and all that was understood of it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.edits.patterns import MOST_PATTERNS
from marker_compact.edits.pieces import fold_edges
from marker_compact.model import limits
from marker_compact.model.message import Length
from marker_compact.model.pattern import NO_SIZE, Bounds, Cut, Notice, Pattern, PatternPiece, Reading
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.units import format_length
from marker_compact.order.garments import garment_counts, ordered_pieces
from marker_compact.order.lines import cut_list
from marker_compact.store.picture import picture_of
from marker_compact.workbench.fields import exact_length, pattern_fields, photograph_json
from marker_compact.workbench.history import Version, digest
from marker_compact.workbench.values import spell_id
from marker_compact.workbench.views.paths import area_path, rounded
from marker_compact.workbench.wording import PageWording, width_unit
from marker_core import MarkerError

BORDER = 0.02
"""Round the ink, as a share of its longer side."""
CLEAR_MM = 3.0
"""Round each piece, so that its own line and notches are not dimmed."""
MOST_IGNORED = 2000
"""More could not be told apart on the screen."""


def pattern_json(
    version: Version, pattern: Pattern, questions: Sequence[Question], warnings: Sequence[Notice], wording: PageWording
) -> dict[str, Any]:
    pieces, ink = ordered_pieces(pattern), _ink(pattern.reading)
    # A piece is left out in every size, and is listed once.
    left_out = {(piece.id.key, piece.name): piece for piece in pattern.pieces if piece.not_cut}
    return {
        **ink,
        "id": pattern.id,
        "name": pattern.name or version.drawing.file.stem,
        "veil": _veil(ink["box"], tuple(piece.outline for piece in pieces)),
        "pieces": [_piece(piece, wording.unit) for piece in pieces],
        "left_out": [{"id": spell_id(piece.id), "name": piece.name} for piece in left_out.values()],
        "sizes": pattern.offered_sizes,
        "order": _order(version.project, pattern),
        "fields": list(pattern_fields(pattern, version.sources.get(pattern.id), wording.unit)),
        "photograph": photograph_json(version.sources.get(pattern.id), wording.unit),
        "questions": [question_json(question, wording) for question in questions],
        "warnings": list(dict.fromkeys(wording.about_shapes(notice.text) for notice in warnings)),
    }


def picture(reading: Reading) -> bytes:
    return picture_of(reading.ink, _ink(reading)["box"])


def question_json(question: Question, wording: PageWording) -> dict[str, Any]:
    return {
        "id": question.id,
        "text": wording.about_shapes(question.text),
        "choices": [{"id": choice.id, "text": wording(choice.text)} for choice in question.choices],
        "taken": question.taken,
        "answered": question.answered,
        "places": [rounded(place) for place in question.places],
    }


def _order(project: Project, pattern: Pattern) -> dict[str, int]:
    with suppress(MarkerError):  # It is shown as the problem of the whole project.
        counts = garment_counts(project, pattern)
        if pattern.offered_sizes:
            return {size or NO_SIZE: count for size, count in counts.items()}
        return {NO_SIZE: sum(counts.values())} if counts else {}
    return {}


@lru_cache(maxsize=MOST_PATTERNS)
def _ink(reading: Reading) -> dict[str, Any]:
    boxes = [piece.outline.bounds for piece in reading.pieces] + [thing.bounds for thing in reading.ignored]
    corners = np.reshape(boxes or [(0, 0, *reading.ink.page_size)], (-1, 2))
    border = BORDER * np.ptp(corners, axis=0).max() + CLEAR_MM
    box = tuple(rounded([*(corners.min(axis=0) - border), *(corners.max(axis=0) + border)]))
    ignored = [
        {"name": thing.name, "reason": thing.reason, "box": rounded(thing.bounds)}
        for thing in reading.ignored[:MOST_IGNORED]
    ]
    return {"box": box, "picture": digest(reading.ink.svg + repr(box).encode()), "ignored": ignored}


@lru_cache(maxsize=MOST_PATTERNS)
def _veil(box: Bounds, outlines: tuple[Polygon, ...]) -> str:
    clear = shapely.union_all([outline.simplify(CLEAR_MM / 3).buffer(CLEAR_MM, 2) for outline in outlines])
    return area_path(shapely.box(*box).difference(clear))


@lru_cache(maxsize=limits.PIECES)
def _piece(piece: PatternPiece, unit: str) -> dict[str, Any]:
    left, top, right, bottom = piece.outline.bounds
    width, height = (format_length(round(side), width_unit(unit)) for side in (right - left, bottom - top))
    cuts, buffer = cut_list(piece), piece.rules.buffer
    return {
        "id": spell_id(piece.id),
        "name": piece.name,
        "size": piece.size,
        "path": area_path(piece.outline),
        "box": rounded(piece.outline.bounds),
        "middle": rounded(piece.middle),
        "measures": f"{width} × {height}, as drawn",
        "grain": piece.grain and [rounded(end) for end in piece.grain],
        "folds": [[rounded(end) for end in fold] for fold in piece.folds],
        "edges": [[rounded(end) for end in edge] for edge in fold_edges(piece.outline)],
        "buffer": exact_length(Length(buffer, fine=True), unit) if buffer else "",
        "cuts": [vars(cut) for cut in cuts],
        "cut_list": "; ".join(map(_cut_words, cuts)),
    }


def _cut_words(cut: Cut) -> str:
    ways = {
        "left and right": cut.mirrored,
        "on the fold": cut.on_fold,
        "on the bias": cut.on_bias,
        "across the grain": cut.cross_grain,
        "wrong side up": cut.wrong_side_up,
    }
    return ", ".join([f"{cut.quantity} × {cut.material}", *(words for words, holds in ways.items() if holds)])
