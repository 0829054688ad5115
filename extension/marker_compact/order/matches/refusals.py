"""Matches that no marker can meet."""

import math
from dataclasses import replace

from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.model.order import MaterialOrder
from marker_compact.order.matches.questions import EVEN, even_question_id, pieces_that_may_turn
from marker_core.errors import name_list
from marker_core.matching import Matching
from marker_core.verify import TOLERANCE


def refuse_unmatchable(order: MaterialOrder) -> None:
    if not (matched := [each.piece for each in order.pieces if each.piece.every_match]):
        return
    refuse_conflicts(order)
    _refuse_fold_off_the_stripes(order, name_list([piece.name for piece in matched]))
    if order.is_uneven and (turning := pieces_that_may_turn(order)):
        raise Refusal(
            f"The {order.material}'s stripe or plaid is uneven, and {name_list([x.piece.name for x in turning])} "
            "may lie end for end or turned over, and would then not match.\nAllow the cloth and those pieces no flip "
            "and no turn, with ", Setting("rotations", "0"), ". Or say that it is even, with ",
            Setting("answer", f"{even_question_id(order.material)}={EVEN}"), ".",
        )  # fmt: skip


def refuse_conflicts(order: MaterialOrder) -> None:
    """Of the points themselves, wherever the pieces are pinned."""
    Matching.of([replace(each.piece, pinned=None) for each in order.pieces if each.piece.matches], order.bolt)


def _refuse_fold_off_the_stripes(order: MaterialOrder, names: str) -> None:
    bolt = order.bolt
    if not (bolt.folded and bolt.repeat_width):
        return
    if abs(math.remainder(2 * bolt.repeat_start[1], bolt.repeat_width)) > TOLERANCE:
        cause = Message(
            "The first stripe lies ", Length(bolt.repeat_start[1]), f" from the fold of the {order.material}"
        )
        way_out = Message(
            "Fold the cloth along a stripe, or midway between two, and give ", Setting("repeat-start-width")
        )
        raise Refusal(cause, f", so the two plies of {names} would not match.\n", way_out, " as 0, or half the repeat.")
    if bolt.tubular and abs(math.remainder(2 * bolt.width, bolt.repeat_width)) > TOLERANCE:
        cause = Message("A tube that is ", Length(bolt.width), " wide does not hold a whole number of repeats of ")
        raise Refusal(
            cause, Length(bolt.repeat_width), f", so the two plies of {names} would not match.\n",
            "Measure the tube's width and its repeat again.",
        )  # fmt: skip
