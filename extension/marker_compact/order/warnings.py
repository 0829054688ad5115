"""Warnings about an order that can be met, but may not be what was meant."""

import math
from collections.abc import Iterator, Mapping

from marker_compact.model.order import Anchor, Finding, MaterialOrder, OrderedPiece
from marker_compact.model.record import Drawing
from marker_compact.model.rules import same_name
from marker_compact.order.bolt_frame import BoltFrame, bolt_under
from marker_compact.order.findings import about
from marker_compact.order.placed import is_placed, material_of
from marker_compact.settings.options import Options
from marker_core.errors import name_list

NOTICEABLE_TURN = 0.5


def material_warnings(order: MaterialOrder, options: Options) -> Iterator[Finding]:
    yield from filter(None, map(_ungrouped, order.pieces))
    unmatched = [each.piece.name for each in order.pieces if each.piece.match is None]
    if (order.rules.repeat_length or order.rules.repeat_width) and 0 < len(unmatched) < len(order.pieces):
        yield Finding(f"The repeat is not matched in {name_list(unmatched)}, for want of a match point.")
    if options.mode != "check":
        yield from _set_right(order, options)


def misplaced(drawing: Drawing, frames: Mapping[str, BoltFrame]) -> Iterator[Finding]:
    """Placed pieces that were hidden, or dragged onto another material's cloth."""
    for drawn in filter(is_placed, drawing.pattern.every_piece if len(frames) > 1 else ()):
        own, under = material_of(drawn), bolt_under(drawn.outline, frames)
        if under is not None and own in frames and not same_name(under, own):
            text = f'"{drawn.name}" lies on the {under} bolt, but is cut from {own}. To change that, set its material.'
            yield Finding(text, (Anchor(drawn.middle),))


def _set_right(order: MaterialOrder, options: Options) -> Iterator[Finding]:
    """Pieces that will not stay as the user turned or flipped them, where that may come as a surprise."""
    flipped, turned = [], []
    for ordered, placement in zip(order.pieces, order.start.placements if order.start else (), strict=False):
        piece, lying = ordered.piece, placement.pose.orientation
        off = 0.0 if piece.pinned else abs(lying.degrees_from(piece.nearest_orientation(lying)))
        if math.isinf(off):
            flipped += [ordered] if ordered.stands_for else []
        elif off > piece.tilt + NOTICEABLE_TURN and options.keeps_arrangement:
            turned.append(ordered)
    for pieces, words in (
        (flipped, "Flipped back, as the rules allow no flip"),
        (turned, "Turned back onto the grain"),
    ):
        if pieces:
            yield about(pieces[0], f"{words}: {name_list([each.piece.name for each in pieces])}.")


def _ungrouped(ordered: OrderedPiece) -> Finding | None:
    if ordered.drawn.placing is None or is_placed(ordered.drawn):
        return None
    advice = "" if ordered.stands_for else " Check its grain and its number."
    return about(
        ordered, f'"{ordered.drawn.name}" was ungrouped after it was placed, and has lost any rules of its own.{advice}'
    )
