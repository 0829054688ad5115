"""Pieces that are drawn more than once, so that their cut list is not made over again for each."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

from marker_compact.intake.placed import cuts_of
from marker_compact.model.transforms import MIRROR, carry
from marker_compact.order.congruence import congruent
from marker_compact.order.hands import SIDES, words_of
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
