"""Warnings about an order that can be met, but may not be what was meant."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from marker_compact.options import Options
from marker_compact.order.model import HANDS, MaterialOrder, OrderedPiece
from marker_compact.order.placed import group_matrix, group_of, middle
from marker_compact.pattern import Notice
from marker_core.errors import name_list

RESIZED = 1e-3


def doubts(order: MaterialOrder, options: Options) -> Iterator[Notice]:
    yield from filter(None, map(_resized, order.pieces))
    yield from _broken_pairs(order)
    unmatched = [each.piece.name for each in order.pieces if each.piece.match is None]
    if (order.rules.repeat_length or order.rules.repeat_width) and unmatched:
        yield Notice(f"The repeat is not matched in {name_list(unmatched)}, for want of a match point.")
    if not options.keeps_arrangement:
        yield from _flipped_back(order)
    elif options.copies > max(each.garment for each in order.pieces):
        yield Notice(f"No garments were added: only nesting makes the {options.copies} that were asked for.")


def _resized(ordered: OrderedPiece) -> Notice | None:
    """A slip of the mouse on a handle scales a piece, and nobody would see it before the cloth is cut."""
    if (group := group_of(ordered.drawn)) is None:
        return None
    scale = max(np.linalg.svd(group_matrix(group)[:2, :2], compute_uv=False), key=lambda factor: abs(factor - 1))
    if abs(scale - 1) < RESIZED:
        return None
    text = f"has been resized to {100 * scale:.1f}% since it was placed, and is cut at that size."
    return Notice(f'"{ordered.piece.name}" {text}', middle(ordered.drawn))


def _broken_pairs(order: MaterialOrder) -> Iterator[Notice]:
    """Deleting or duplicating a placed piece by hand can leave a left with no right."""
    pairs: dict[tuple[str, str | None], list[OrderedPiece]] = defaultdict(list)
    for ordered in order.pieces:
        if ordered.hand in HANDS:
            pairs[ordered.piece.name, ordered.size].append(ordered)
    for pieces in pairs.values():
        counts = Counter(ordered.hand for ordered in pieces)
        if counts[HANDS[0]] != counts[HANDS[1]]:
            text = f"is cut in pairs, but has {counts[HANDS[0]]} of one hand and {counts[HANDS[1]]} of the other."
            yield Notice(f'"{pieces[0].piece.name}" {text}', middle(pieces[0].drawn))


def _flipped_back(order: MaterialOrder) -> Iterator[Notice]:
    for ordered, placement in zip(order.pieces, order.start.placements if order.start else (), strict=False):
        hands = {way.mirrored for way in ordered.piece.orientations}
        if ordered.as_placed and ordered.piece.pinned is None and placement.pose.orientation.mirrored not in hands:
            text = f'"{ordered.piece.name}" was flipped by hand, which its rules do not allow, and is flipped back.'
            yield Notice(text, middle(ordered.drawn))
