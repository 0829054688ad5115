"""Which piece of a corrected pattern is which of the old one: by name and size, and else by shape."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from marker_compact.model.pattern import Pattern, PatternPiece
from marker_compact.model.rules import name_key
from marker_compact.model.transforms import MIRROR, axes, heading
from marker_compact.order.alignment import Alignment, aligned

UNNAMED = re.compile(r"(piece|path|rect|polygon|polyline|circle|ellipse|g|use|layer)?[\d_-]*")
"""A name that an editor or the reader has numbered. The next save may give it to another piece."""
MUCH_ALIKE = 0.8
"""Two outlines with no name in common are one piece if they share so much of the larger."""
SAME_MEASURES = 1e-4
RIVALS = 4
"""Of the pieces that are nearest in area and perimeter, so many are laid on each other."""

Pairs = dict[PatternPiece, PatternPiece]
"""The old piece for each new one."""


def paired(old: Pattern, new: Pattern) -> Pairs:
    """With at most one size on each side, what that size is called does not matter."""
    is_graded = max(len(old.offered_sizes), len(new.offered_sizes)) > 1
    pairs: Pairs = {}

    def pair_by(key: Callable[[PatternPiece], Hashable], least: float) -> None:
        kin: dict[Hashable, tuple[list[PatternPiece], list[PatternPiece]]] = defaultdict(lambda: ([], []))
        taken = {piece.id for piece in pairs.values()}
        for side, pieces in enumerate((old.pieces, new.pieces)):
            for piece in pieces:
                is_free = piece not in pairs if side else piece.id not in taken
                if is_free and key(piece) is not None:
                    kin[key(piece), name_key(piece.id.size) if is_graded else ""][side].append(piece)
        for olds, news in kin.values():
            pairs.update(_most_alike(olds, news, least))

    pair_by(lambda piece: _own_name(piece.read_name), 0.0)
    pair_by(lambda piece: _own_name(piece.name), 0.0)
    pair_by(lambda piece: "any", MUCH_ALIKE)
    return pairs


def _own_name(name: str) -> str | None:
    return None if UNNAMED.fullmatch(name_key(name)) else name_key(name)


def have_one_name(old: PatternPiece, new: PatternPiece) -> bool:
    return _own_name(new.name) in {_own_name(old.name), _own_name(old.read_name)} - {None}


def _most_alike(olds: Sequence[PatternPiece], news: Sequence[PatternPiece], least: float) -> Pairs:
    if len(olds) == len(news) == 1 and not least:
        return {news[0]: olds[0]}
    pairs: Pairs = {}
    free = list(olds)
    for is_exact in (True, False):
        ranked = []
        for new in (new for new in news if new not in pairs):
            rivals = sorted(free, key=lambda old: (round(_unlikeness(old, new), 6), math.dist(old.middle, new.middle)))
            if is_exact and rivals and _unlikeness(rivals[0], new) < SAME_MEASURES:
                free.remove(pairs.setdefault(new, rivals[0]))
            elif not is_exact:
                ranked += [(way_onto(old, new).shared, new, old) for old in rivals[:RIVALS]]
        # A half, and the piece that was made of it with a seam for its fold, have one name and nearly one shape.
        ranked.sort(key=lambda each: (bool(each[1].folds) != bool(each[2].folds), -each[0]))
        for shared, new, old in ranked:
            if shared >= least and new not in pairs and old in free:
                free.remove(pairs.setdefault(new, old))
    return pairs


def _unlikeness(old: PatternPiece, new: PatternPiece) -> float:
    return abs(math.log(old.outline.area / new.outline.area)) + abs(math.log(old.outline.length / new.outline.length))


def way_onto(old: PatternPiece, new: PatternPiece) -> Alignment:
    """From the old one's page to the new one's. It may have been moved, turned or flipped there."""
    turns = [axes((0, 0), quarter) @ hand for hand in (np.eye(3), MIRROR) for quarter in (0, 180, 90, 270)]
    if old.grain and new.grain:
        to_grain, from_grain = axes((0, 0), heading(*new.grain)), axes((0, 0), -heading(*old.grain))
        turns = [to_grain @ turn @ from_grain for turn in turns]
    return aligned(old.outline, new.outline, turns)
