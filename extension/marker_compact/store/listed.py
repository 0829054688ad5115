"""The pieces that a file lists on its pages of instructions, which the drawing that it is converted to lacks."""

import json
from collections.abc import Sequence

from marker_compact.model.pattern import MeasuredPiece
from marker_compact.store import attributes
from marker_compact.store.plain import DAMAGE, parser, plain
from marker_compact.svg.document import Element
from marker_core import MarkerError


def keep_listed(root: Element, listed: Sequence[MeasuredPiece]) -> None:
    attributes.put(root, "listed", json.dumps(listed, default=plain, separators=(",", ":")) if listed else None)


def listed_elsewhere(root: Element) -> tuple[MeasuredPiece, ...]:
    try:
        listed: tuple[MeasuredPiece, ...] = parser(tuple[MeasuredPiece, ...])(
            json.loads(attributes.get(root, "listed") or "[]")
        )
        if not all(each.cuts and min(min(sides[1:]) for sides in each.sides) > 0 for each in listed):
            raise ValueError("no piece")
    except DAMAGE:
        raise MarkerError(
            "The drawing's list of pieces from its instructions is damaged. Convert its file again."
        ) from None
    return listed
