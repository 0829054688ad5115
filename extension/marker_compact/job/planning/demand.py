"""A cut plan as arithmetic: which markers to cut, and from how many plies of each colour."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from marker_compact.job.planning.stock import Stock

Ratio = tuple[int, ...]
"""The garments of each size on one marker."""
Counts = NDArray[np.int64]
"""Garments, with a row for each colour and a column for each size."""
UNLIMITED = 2**40
ROUNDING = 1e-9


class MarkerKey(NamedTuple):
    ratio: Ratio
    width: float


Plies = dict[MarkerKey, tuple[int, ...]]
"""A plan: each marker's plies of each colour, over all its lays."""
PlyCosts = Mapping[MarkerKey, float]
"""The markers that may be used, and the cloth that one ply of each takes."""


@dataclass(frozen=True, eq=False)
class Demand:
    least: Counts
    """The garments that must be cut."""
    most: Counts
    max_plies: int
    lay_cost: float
    """The cloth that one more lay is worth."""
    marker_cost: float = 0.0
    """The cloth that one more marker costs, by the time that it takes from the others."""
    stock: Stock | None = None

    def lays(self, plies: int) -> int:
        return math.ceil(plies / self.max_plies)

    def most_plies(self, ratios: ArrayLike, cut: Counts | int = 0) -> NDArray[np.int64]:
        """For each ratio and colour, after what is `cut`. More plies would cut too many of a size."""
        counts, left = np.asarray(ratios)[:, None], np.asarray(self.most - cut)[..., None, :, :]
        return np.where(counts, left // np.maximum(counts, 1), UNLIMITED).min(axis=-1)

    def shares(self, keys: Sequence[MarkerKey], ply_costs: PlyCosts) -> NDArray[np.float64]:
        """For each marker, colour and width of the stock: the share of those rolls that one ply takes."""
        if self.stock is None:
            return np.zeros((len(keys), len(self.least), 0))
        lengths, widths = np.array([(ply_costs[key], key.width) for key in keys]).T
        return self.stock.shares(lengths, widths, np.array([sum(key.ratio) == 1 for key in keys]))

    def cut(self, plan: Plies) -> Counts:
        return sum((np.outer(plies, key.ratio) for key, plies in plan.items()), np.zeros_like(self.least))

    def is_met_by(self, plan: Plies, ply_costs: PlyCosts) -> bool:
        if not plan or not plan.keys() <= ply_costs.keys():
            return False
        cut = self.cut(plan)
        taken = (self.shares(list(plan), ply_costs) * np.array(list(plan.values()))[..., None]).sum(axis=0)
        return bool((self.least <= cut).all() and (cut <= self.most).all() and (taken <= 1 + ROUNDING).all())

    def cost(self, plan: Plies, ply_costs: PlyCosts) -> float:
        heights = {key: sum(plies) for key, plies in plan.items()}
        cloth = sum(height * ply_costs[key] for key, height in heights.items())
        return cloth + self.lay_cost * sum(map(self.lays, heights.values())) + self.marker_cost * len(plan)


def single_garments(sizes: int) -> list[Ratio]:
    """One ratio for each size. With these alone every order can be met."""
    return [tuple(int(size == other) for other in range(sizes)) for size in range(sizes)]
