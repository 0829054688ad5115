"""The rolls of one material: the widths to make markers for, and how far they go."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from marker_compact.model.planned import Roll
from marker_core.verify import TOLERANCE

MOST_GROUPS = 4
"""Of widths. Each has markers of its own, and they share the search's time."""
WORTH_A_GROUP = 0.003
"""The share of the rolls' area that one more group must bring into use."""
OUT_OF_REACH = 2.0
"""The share of rolls that a ply takes if none of them holds it."""


@dataclass(frozen=True)
class Stock:
    rolls: Sequence[Sequence[Roll]]
    """Of each colour."""
    widths: Sequence[float]
    """That markers are made for, from the narrowest. Each may lie on any roll that is no narrower."""
    lead: float = 0.0
    """What may be lost at the start of a roll, in lining up its stripe or plaid."""
    ample_up_to: float = 0.0
    """Cloth of this width or less is taken never to run out, so that a plan can tell how much is short."""

    def usable(self, roll: Roll) -> float:
        return max(roll.length - self.lead, 0.0) + TOLERANCE

    def shares(
        self, lengths: NDArray[np.float64], widths: NDArray[np.float64], of_one_garment: NDArray[np.bool_]
    ) -> NDArray[np.float64]:
        """For plies of these lengths and widths, each colour and each of its own widths.

        It is one over the whole plies that those rolls give, so it allows for their ends.
        """
        shares = np.zeros((len(lengths), len(self.rolls), len(self.widths)))
        for colour, rolls in enumerate(self.rolls):
            for group, width in enumerate(self.widths):
                wide_enough = np.array([self.usable(roll) for roll in rolls if roll.width >= width])
                plies = (wide_enough // lengths[:, None]).sum(axis=1)
                share = np.where(plies > 0, 1 / np.maximum(plies, 1), OUT_OF_REACH)
                if width <= self.ample_up_to:
                    share = np.where((plies > 0) | of_one_garment, 0.0, OUT_OF_REACH)
                shares[:, colour, group] = np.where(widths >= width, share, 0.0)
        return shares


def width_groups(rolls: Sequence[Roll], needed: Sequence[float]) -> list[float]:
    """The narrowest width of each group. To those that are `needed`, it adds those that bring most cloth into use."""
    rolls = sorted(rolls, key=lambda roll: -roll.width)
    lengths = accumulate(roll.length for roll in rolls)
    as_wide = {roll.width: length for roll, length in zip(rolls, lengths, strict=True)}

    def area_in_use(groups: set[float]) -> float:
        rising = sorted(groups)
        return sum((width - below) * as_wide[width] for width, below in zip(rising, [0.0, *rising], strict=False))

    groups = set(needed)
    while len(groups) < MOST_GROUPS:
        best = max((groups | {width} for width in as_wide if width >= min(groups)), key=area_in_use)
        if area_in_use(best) < (1 + WORTH_A_GROUP) * area_in_use(groups):
            break
        groups = best
    return sorted(groups)
