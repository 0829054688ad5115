"""Points that are marked by a cross and a number, as "X 316" is where a seam's two sides must meet."""

import re
from collections.abc import Iterable

from marker_compact.read.labels.grammar import LARGEST_USUAL_COUNT

_CROSS_AND_NUMBER = re.compile(r"[xX×✕] ?(\d+)|(\d+) ?[xX×✕]")


def numbered_points(written: Iterable[str]) -> frozenset[str]:
    """Of all that is written on the pieces. One such text is a count, but no pattern has so many different counts."""
    numbers = {text: found[1] or found[2] for text in written if (found := _CROSS_AND_NUMBER.fullmatch(text))}
    return frozenset(numbers if len(set(numbers.values())) > LARGEST_USUAL_COUNT else ())
