"""A pattern, and all that was understood of it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from marker_compact.job.correcting import fold_edges
from marker_compact.model.pattern import Cut, DrawnPiece, Pattern
from marker_compact.model.question import Question
from marker_compact.model.units import format_length
from marker_compact.order.placed import cuts_of
from marker_compact.store.picture import Box
from marker_compact.workbench.typed import width_unit
from marker_compact.workbench.views.paths import area_path, rounded
from marker_compact.workbench.wording import PageWording

BORDER = 0.02
"""Round the ink, as a share of its longer side."""
CLEAR_MM = 3.0
"""Round each piece, so that its own line and notches are not dimmed."""
MOST_IGNORED = 2000
"""More could not be told apart on the screen."""


def box_of(pattern: Pattern) -> Box:
    boxes = [drawn.outline.bounds for drawn in pattern.every_piece] + [thing.bounds for thing in pattern.ignored]
    corners = np.reshape(boxes or [(0, 0, *pattern.page_size)], (-1, 2))
    border = BORDER * np.ptp(corners, axis=0).max() + CLEAR_MM
    left, top, right, bottom = rounded([*(corners.min(axis=0) - border), *(corners.max(axis=0) + border)])
    return left, top, right, bottom


def sizes_of(pattern: Pattern) -> list[str]:
    """The smallest first."""
    largest: dict[str, float] = {}
    for drawn in pattern.every_piece:
        if drawn.size:
            largest[drawn.size] = max(largest.get(drawn.size, 0), drawn.outline.area)
    return sorted(largest, key=largest.__getitem__)


def materials_of(pieces: Sequence[DrawnPiece]) -> list[str]:
    """The one that most is cut from first."""
    areas: dict[str, float] = {}
    for drawn in pieces:
        for cut in filter(lambda cut: cut.quantity, cuts_of(drawn)):
            areas[cut.material] = areas.get(cut.material, 0) + cut.quantity * drawn.outline.area
    return sorted(areas, key=lambda material: -areas[material])


def pattern_json(pattern: Pattern, wording: PageWording) -> dict[str, Any]:
    box = box_of(pattern)
    clear = shapely.union_all([drawn.outline.simplify(CLEAR_MM / 3).buffer(CLEAR_MM, 2) for drawn in pattern.pieces])
    return {
        "box": box,
        "veil": area_path(shapely.box(*box).difference(clear)),
        "pieces": [_piece(drawn, wording.unit) for drawn in pattern.pieces],
        "ignored": [
            {"name": thing.name, "reason": thing.reason, "box": rounded(thing.bounds)}
            for thing in pattern.ignored[:MOST_IGNORED]
        ],
        "sizes": sizes_of(pattern),
        "materials": materials_of(pattern.pieces),
        "questions": [question_json(question, wording) for question in pattern.questions],
        "warnings": list(dict.fromkeys(wording.about_shapes(notice.text) for notice in pattern.warnings)),
    }


def question_json(question: Question, wording: PageWording) -> dict[str, Any]:
    return {
        "id": question.id,
        "text": wording.about_shapes(question.text),
        "choices": [{"id": choice.id, "text": wording(choice.text)} for choice in question.choices],
        "taken": question.taken,
        "answered": question.answered,
        "places": [rounded(place) for place in question.places],
    }


def _piece(drawn: DrawnPiece, unit: str) -> dict[str, Any]:
    left, top, right, bottom = drawn.outline.bounds
    cuts = cuts_of(drawn)
    width, height = (format_length(round(side), width_unit(unit)) for side in (right - left, bottom - top))
    return {
        "name": drawn.name,
        "size": drawn.size,
        "path": area_path(drawn.outline),
        "box": rounded(drawn.outline.bounds),
        "middle": rounded(drawn.middle),
        "measures": f"{width} × {height}, as drawn",
        "grain": drawn.grain and [rounded(end) for end in drawn.grain],
        "folds": [[rounded(end) for end in fold] for fold in drawn.folds],
        "edges": [[rounded(end) for end in edge] for edge in fold_edges(drawn.outline)],
        "buffer": drawn.settings.get("buffer", ""),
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
