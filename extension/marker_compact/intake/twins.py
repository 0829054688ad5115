"""Pieces that are drawn more than once, so that their cut list is not made over again for each."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from marker_compact.intake.placed import cuts_of
from marker_compact.model.pattern import Matrix, PatternPiece
from marker_compact.model.transforms import MIRROR, carry, carry_markings
from marker_compact.order.congruence import congruent, overlays
from marker_compact.order.hands import SIDES, have_the_same_marks, words_of
from marker_compact.svg.drawn import DrawnPiece

COPIES = re.compile(rf"{SIDES.pattern}|\b(copy|mirror(ed)?)\b")


def _identity(drawn: DrawnPiece) -> Hashable:
    labels = sorted(COPIES.sub("", mark.text.lower()).strip() for mark in drawn.markings if mark.role == "label")
    name = COPIES.sub("", words_of(drawn.name))
    # With a label to tell pieces apart, a number in the name is only the editor's way of keeping ids unique.
    return tuple(labels), re.sub(r"[\W\d]+", "", name) if labels else name.strip(), drawn.size, drawn.cuts


def drawn_together(pieces: Sequence[DrawnPiece]) -> list[list[DrawnPiece]]:
    """The pieces in sets of copies: the same shape in either hand, under the same name and a cut list of several."""
    sets: list[list[DrawnPiece]] = []
    namesakes: dict[Hashable, list[list[DrawnPiece]]] = defaultdict(list)
    for drawn in pieces:
        if sum(cut.quantity for cut in cuts_of(drawn)) < 2:
            sets.append([drawn])
            continue
        hands = drawn.outline, carry(MIRROR, drawn.outline)
        candidates = namesakes[_identity(drawn)]
        copies = next((found for found in candidates if any(congruent(found[0].outline, h) for h in hands)), None)
        if copies is None:
            candidates.append(copies := [])
            sets.append(copies)
        copies.append(drawn)
    return sets


def twins_of(piece: PatternPiece, pieces: Sequence[PatternPiece]) -> Iterator[tuple[PatternPiece, Matrix]]:
    """The same piece where it is drawn again, or drawn for the other side; each with the way there on the page."""
    for other in pieces:
        is_copy = (other.copy_of or other.id.key) == (piece.copy_of or piece.id.key)
        if other.id == piece.id or other.size != piece.size or not (is_copy or _bare(other.name) == _bare(piece.name)):
            continue
        is_a_pair = other.name != piece.name or any(cut.mirrored for cut in piece.cuts)
        hands = (MIRROR, np.eye(3)) if is_a_pair else (np.eye(3), MIRROR)
        ways = [each @ hand for hand in hands for each in overlays(carry(hand, piece.outline), other.outline)]
        if ways:
            yield other, min(ways, key=lambda way: _misfit(way, piece, other))


def _bare(name: str) -> str:
    return COPIES.sub("", words_of(name)).strip(" ,-()")


def _misfit(way: Matrix, piece: PatternPiece, other: PatternPiece) -> tuple[bool, bool]:
    """Where the outline fits in several ways, the marks tell, and then the way that the grain points."""
    has_its_marks = have_the_same_marks(carry_markings(way, piece.markings), other.markings, ("notch", "drill"))
    ours, theirs = (np.subtract(*(each.grain or ((0, 0), (0, 1)))) for each in (piece, other))
    return not has_its_marks, float((way[:2, :2] @ ours) @ theirs) <= 0
