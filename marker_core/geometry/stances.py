"""A marker as arrays.

An *item* is a piece or, after the pieces, a flaw. A *stance* is one item in one orientation, with the positions that
its rules allow. An item's position is the centre of the box round its true outline, as it then lies.
"""

from typing import NamedTuple

from marker_core.arrays import Bools, Floats, Ints


class Stances(NamedTuple):
    shape: Ints
    flip: Ints
    low: Floats
    """The least x and y. On a repeat, they are on it."""
    high: Floats
    pitch: Floats
    """Along x and y, the step between allowed positions, counted from `low`; 0 where it may lie anywhere."""
    end: Floats
    """The marker is at least x + end long; -inf for what does not count, such as a flaw."""
    rides: Bools
    """The marker is exactly x + end long: the item stands for the rest of a longer marker."""


class Layout(NamedTuple):
    position: Floats
    stance: Ints

    def copy(self) -> "Layout":
        return Layout(self.position.copy(), self.stance.copy())
