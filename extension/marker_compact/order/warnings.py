"""Warnings about an order that can be met, but may not be what was meant."""

import math
from collections.abc import Iterator

from marker_compact.model.message import NEST_IT, Message
from marker_compact.model.order import Finding, MaterialOrder, Scope
from marker_compact.model.summary import differences, out_of_date, tallied
from marker_compact.order.by_hand import unequal_pairs
from marker_compact.order.findings import about
from marker_core.errors import name_list

NOTICEABLE_TURN = 0.5


def material_warnings(order: MaterialOrder, scope: Scope) -> Iterator[Finding]:
    yield from _not_its_order(order)
    yield from (about(ordered, text) for ordered, text in unequal_pairs(order))
    if order.idle:
        return
    unmatched = [each.piece.name for each in order.pieces if not each.piece.every_match]
    if order.rules.has_repeat and 0 < len(unmatched) < len(order.pieces):
        yield Finding(f"The repeat is not matched in {name_list(unmatched)}, for want of a match point.")
    if order.cloth.remnants and (order.cloth.rules.folded or order.cloth.rules.refolded):
        yield Finding(f"The remnants of {order.material} lie open, as they have no fold.")
    if len(order.cloth.remnants) > 1 and order.rules.has_repeat:
        yield Finding(
            "The repeat is one grid over all the remnants. Lay each on the table with its print on that grid."
        )
    if scope.mode == "check" and order.cloth.is_out_of_date:
        yield Finding(Message(out_of_date(order.material), " ", NEST_IT, " again."))
    if scope.mode != "check":
        yield from _set_right(order, scope)
    if scope.makes_pieces and not order.cloth.is_out_of_date and order.cloth.has_marker:
        yield from _put_back_and_taken_off(order)


def _not_its_order(order: MaterialOrder) -> Iterator[Finding]:
    """A piece that was changed by hand has a question of its own."""
    if not any(count.changed < max(count.missing, count.extra) for count in order.counts):
        return
    words = differences(order.counts)
    way_out = Message(" ", NEST_IT, " again.")
    anchors = tuple(about(each, "").anchors[0] for each in order.pieces if each.extra)
    yield Finding(Message(f"The {order.material} marker is not its order. {words}", way_out), anchors)


def _put_back_and_taken_off(order: MaterialOrder) -> Iterator[Finding]:
    """Pieces that come or go, where no change of the order asked for that."""
    if put_back := tallied((each.piece.name, each.drawn.size) for each in order.pieces if each.placed is None):
        yield Finding(f"Put back from the pattern: {put_back}.")
    serving = {each.placed.id for each in order.pieces if each.placed}
    spare = (each for each in order.cloth.placements if each.id not in serving)
    if taken_off := tallied((each.by_hand.name, each.size) for each in spare if each.by_hand):
        yield Finding(f"Taken off, as the order does not ask for it: {taken_off}. To cut more, set a piece's quantity.")


def _set_right(order: MaterialOrder, scope: Scope) -> Iterator[Finding]:
    """Pieces that will not stay as the user turned or flipped them, where that may come as a surprise."""
    flipped, turned = [], []
    for ordered, placement in zip(order.pieces, order.start.placements if order.start else (), strict=False):
        piece, lying = ordered.piece, placement.pose.orientation
        off = 0.0 if piece.pinned else abs(lying.degrees_from(piece.nearest_orientation(lying)))
        if math.isinf(off):
            flipped += [ordered] if not (ordered.is_new or ordered.extra) else []
        elif off > piece.tilt + NOTICEABLE_TURN and not scope.makes_pieces:
            turned.append(ordered)
    for pieces, words in (
        (flipped, "Flipped back, as the rules allow no flip"),
        (turned, "Turned back onto the grain"),
    ):
        if pieces:
            yield about(pieces[0], f"{words}: {name_list([each.piece.name for each in pieces])}.")
