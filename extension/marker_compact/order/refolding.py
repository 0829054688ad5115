"""What refolded cloth may cut through two plies, and what it cuts so as its marker now lies."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from marker_compact.model.cloth import Placed
from marker_compact.model.order import OrderedCutting, OrderedPiece
from marker_compact.order.hands import is_copy_of, serves_for_either_hand


def cuttings_of(
    flat: Sequence[OrderedPiece], halves: Sequence[OrderedPiece], as_drawn: bool
) -> Iterator[OrderedCutting]:
    """Of one line of a cut list, from its pieces on open cloth and, if it has such, as halves on a fold."""
    if halves:
        for whole, half in zip(flat, halves, strict=True):
            is_opened_out = len(whole.reflections) > len(half.reflections)
            yield OrderedCutting((whole,) * is_opened_out, _doubled(half, 1))
        return
    give_each_other = cache(_give_each_other)
    waiting: list[OrderedPiece] = []
    for piece in flat:
        twin = next((each for each in dict.fromkeys(waiting) if give_each_other(each, piece)), None)
        if twin is None:
            waiting.append(piece)
        else:
            waiting.remove(twin)
            yield OrderedCutting((twin, piece), _doubled(twin, 2))
    yield from (OrderedCutting((piece,), None if as_drawn else _doubled(piece, 1)) for piece in waiting)


def _doubled(ordered: OrderedPiece, pieces_cut: int) -> OrderedPiece:
    return replace(ordered, piece=replace(ordered.piece, doubled=True), pieces_cut=pieces_cut)


def _give_each_other(one: OrderedPiece, other: OrderedPiece) -> bool:
    """Whether the upper ply over the one is the other, marks and all."""
    if one.drawn is other.drawn:
        return one.is_mirror_image != other.is_mirror_image or serves_for_either_hand(one)
    return is_copy_of(other, one, mirrored=True) and (one.hand is not None or serves_for_either_hand(one))


def as_they_lie(cuttings: Sequence[OrderedCutting], placements: Sequence[Placed]) -> list[OrderedPiece]:
    """Each through two plies if a placement cuts it so, even in a form that it no longer has. Else from one."""
    spare = [placed for placed in placements if placed.through_two]
    doubled: set[OrderedCutting] = set()
    for traits, by_form in ((5, True), (5, False), (4, False), (3, False)):
        waiting: dict[Hashable, list[Placed]] = defaultdict(list)
        for x in spare:
            waiting[(x.pattern, x.key, x.through_two, x.size, x.garment)[:traits]].append(x)
        for each in cuttings if spare else ():
            if (piece := each.doubled) and each not in doubled:
                own = waiting[(*piece.drawn.id[:2], piece.through_two, piece.size, piece.garment)[:traits]]
                alike = (x for x in own if not by_form or (x.form and piece.form and x.form.matches(piece.form)))
                if (placed := next(alike, None)) is not None:
                    own.remove(placed)
                    doubled.add(each)
        spare = [placed for own in waiting.values() for placed in own]
    return [piece for each in cuttings for piece in each.pieces(each in doubled)]
