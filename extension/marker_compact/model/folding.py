"""How a section of refolded cloth lies: its kind, its strips of one ply and of two, and the words for it."""

from typing import NamedTuple

from marker_compact.model.message import Length, Message
from marker_core import Folding

SAME_DEPTH = 0.01


class Strip(NamedTuple):
    """Of a section, between two y of the flat cloth."""

    top: float
    bottom: float
    fold: float | None = None
    """The y of its fold, if it is of two plies. The selvedge of the upper ply lies along its other edge."""


def strips_of(folding: Folding, width: float) -> list[Strip]:
    """From the near edge to the far one. What is beyond them has been folded away."""
    near, far = folding.near, folding.far
    strips = [
        Strip(near, 2 * near, near),
        Strip(2 * near, width - 2 * far),
        Strip(width - 2 * far, width - far, width - far),
    ]
    return [strip for strip in strips if strip.bottom - strip.top > SAME_DEPTH]


def spread_of(folding: Folding, width: float) -> str:
    """As a report names it."""
    if max(folding.near, folding.far) >= width / 2 - SAME_DEPTH:
        return "folded"
    return ("open", "one-selvedge-in", "both-selvedges-in")[len(folding.folds(width))]


def how_to_fold(folding: Folding, width: float) -> Message:
    """A sentence. Top and bottom are as every picture shows the cloth, with its start at the left."""
    near, far = Length(folding.near), Length(folding.far)
    match spread_of(folding, width):
        case "open":
            return Message("Lay the cloth open, right side up.")
        case "folded":
            return Message("Fold the cloth in half, right sides together.")
        case "one-selvedge-in":
            side, depth = ("top", near) if folding.near else ("bottom", far)
            return Message(f"Fold the {side} selvedge in by ", depth, ", right sides together.")
    return Message("Fold the top selvedge in by ", near, " and the bottom one by ", far, ", right sides together.")
