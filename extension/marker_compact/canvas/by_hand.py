"""What has been done by hand to a placed piece, beyond moving it."""

import math
from dataclasses import replace

import numpy as np
from shapely import Polygon

from marker_compact.canvas.canvas import Lying
from marker_compact.canvas.redrawing import reshaped
from marker_compact.intake.placed import group_pose, group_scale, keeps_its_form, placed_frame, true_pose
from marker_compact.model.cloth import ByHand, Placed
from marker_compact.model.form import Form
from marker_compact.model.message import Text
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Marking, Matrix, Segment
from marker_compact.model.transforms import (
    axes,
    carry,
    carry_markings,
    carry_point,
    heading,
    inverse,
    mirrors,
    off_parallel,
)
from marker_compact.order.adjust.pieces import with_added_markings
from marker_compact.order.congruence import congruent
from marker_compact.order.cutlist import without_noise
from marker_compact.order.grain import PARALLEL
from marker_compact.order.hands import have_the_same_marks
from marker_compact.settings.parsers import is_on
from marker_compact.svg.drawn import DrawnPiece

EVEN_SCALE = 1e-3
"""Where the perimeter and the root of the area grew by shares this close, the piece may have been resized."""
NO_SCALE = 1e-5
CUT_MARKS = ("notch", "drill")
TURNED = "has had its outline turned without its marks since it was placed"
MISREAD = "is not as its pattern reads now"


def _is_as_written(drawn: DrawnPiece) -> bool:
    """Then what the project has of it holds, whatever a reader now makes of its lines."""
    return bool(drawn.placing and drawn.placing.is_intact and len(drawn.parts) == 1)


def _is_only_moved(drawn: DrawnPiece, known: Placed | None) -> bool:
    return known is not None and _is_as_written(drawn) and abs(group_scale(drawn) - 1) < NO_SCALE


def as_it_lies(drawn: DrawnPiece, wanted: OrderedPiece, known: Placed | None) -> tuple[Matrix, Text]:
    """From the page to its own coordinates; and what became of its outline, if that is to be asked about."""
    pose, by_group = true_pose(drawn), group_pose(drawn)
    if pose is None:
        return wanted.frame, ""
    frame = inverse(pose)
    if known and known.by_hand is None and _is_only_moved(drawn, known):
        return frame, ""
    if not keeps_its_form(drawn, pose):
        return frame, _change_of_shape(carry(frame, drawn.outline), wanted.piece.outline)
    if drawn.grain is None:
        return frame, ""
    if wanted.drawn.grain is None:
        marked = placed_frame(drawn)
        return frame if marked is None else marked, ""
    if (
        off_parallel(_heading_in(drawn.grain, frame), _heading_in(wanted.drawn.grain, wanted.stretched_frame))
        <= PARALLEL
    ):
        return frame, ""
    if by_group is not None and not np.array_equal(by_group, pose):
        return frame, TURNED
    if drawn.placing and drawn.placing.has_stated_grain:
        return inverse(axes((pose[0, 2], pose[1, 2]), heading(*drawn.grain), mirrors(pose))), ""
    return frame, ""


def _heading_in(line: Segment, frame: Matrix) -> float:
    return heading(*(carry_point(frame, end) for end in line))


def _change_of_shape(now: Polygon, then: Polygon) -> Text:
    if _is_resized(now, then):
        return f"has been resized to {100 * now.length / then.length:.1f}% since it was placed"
    return reshaped(now, then)


def _is_resized(now: Polygon, then: Polygon) -> bool:
    scale = now.length / then.length
    if not abs(math.sqrt(now.area / then.area) - scale) < EVEN_SCALE < 2 * abs(scale - 1):
        return False
    return any(congruent(carry(np.diag([scale, hand * scale, 1]), then), now) for hand in (1, -1))


def may_be_redrawn(drawn: DrawnPiece, wanted: OrderedPiece, seen: ByHand, known: Placed | None) -> bool:
    """Whether its lines may have been changed on purpose. To resize a whole piece, or turn its outline, is a slip."""
    if wanted.drawn.from_marker or _is_only_moved(drawn, known) or drawn.group is None:
        return False
    if seen.change:
        return seen.change != TURNED and not _is_resized(drawn.outline, wanted.piece.outline)
    return len(drawn.parts) > 1 or (drawn.placing is not None and drawn.placing.is_intact is False)


def by_hand(
    drawn: DrawnPiece, wanted: OrderedPiece, frame: Matrix, change: Text, known: Placed | None
) -> ByHand | None:
    """None if it is as the project gives it."""
    if known and _is_only_moved(drawn, known):
        return known.by_hand
    seen = replace(_as_seen(drawn, frame), change=change)
    if known and _is_as_written(drawn) and _have_one_outline(known.by_hand, seen):
        return known.by_hand
    assert seen.outline is not None and wanted.form is not None
    if change:
        return seen
    outline = None if wanted.form.matches(Form.of(seen.outline, wanted.form.mirrored)) else seen.outline
    markings = seen.markings if outline else with_added_markings(seen.markings, wanted.adjustment)
    is_known_to_differ = len(drawn.parts) > 1 or (drawn.placing is not None and drawn.placing.is_intact is False)
    if outline is None and not is_known_to_differ and have_the_same_marks(markings, wanted.markings, CUT_MARKS):
        return None
    return replace(seen, outline=outline, markings=markings)


def extra_piece(lying: Lying, known: Placed | None) -> ByHand:
    seen = _as_seen(lying.drawn, lying.frame)
    if known and known.by_hand and _is_as_written(lying.drawn) and _have_one_outline(known.by_hand, seen):
        return known.by_hand
    return seen


def _have_one_outline(known: ByHand | None, seen: ByHand) -> bool:
    if known is None or known.outline is None or seen.outline is None:
        return False
    return Form.of(known.outline, False).matches(Form.of(seen.outline, False))


def _as_seen(drawn: DrawnPiece, frame: Matrix) -> ByHand:
    captions = drawn.placing.captions if drawn.placing else ()
    markings: list[Marking] = [mark for mark in drawn.markings if mark.role != "label" or mark.text not in captions]
    return ByHand(
        drawn.name,
        carry_markings(frame, markings),
        without_noise(carry(frame, drawn.outline)),
        half=is_on(drawn.settings.get("half")),
        hand=drawn.settings.get("hand"),
        has_grain_line=drawn.grain is not None,
    )
