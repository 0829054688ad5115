"""What a tool would do, for the page to draw over the ink."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import shapely

from marker_compact.model.pattern import Marking
from marker_compact.workbench.views.paths import FINE_MM, area_path, line_path, rounded
from marker_compact.workbench.wording import PageWording

if TYPE_CHECKING:
    from marker_compact.edits.mending import Draft


def draft_json(draft: "Draft", wording: PageWording) -> dict[str, Any]:
    lines = (part for line in draft.lines for part in shapely.get_parts(line.simplify(FINE_MM)))
    return {
        "words": wording(draft.words),
        "outlines": [area_path(outline) for outline in draft.outlines],
        "lines": "".join(line_path(shapely.get_coordinates(line)) for line in lines),
        "bridges": [[rounded(end) for end in bridge.coords] for bridge in draft.bridges],
        "points": [rounded(point) for point in draft.points],
        "added": marks_json(draft.marks_added),
        "removed": marks_json(draft.marks_removed),
        "replaced": list(dict.fromkeys(draft.replaced)),
        "text": draft.text,
        "is_whole": draft.is_whole,
    }


def marks_json(markings: Iterable[Marking]) -> list[dict[str, Any]]:
    """The notches and the drill holes."""
    marks = (mark for mark in markings if mark.role in ("notch", "drill"))
    return [{"role": mark.role, "ends": [rounded(mark.points[0]), rounded(mark.points[-1])]} for mark in marks]
