"""Good cut plans at once, for the MIP to beat: a beam search that adds the lays of one marker at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from marker_compact.job.planning.demand import ROUNDING, UNLIMITED, Counts, Demand, Plies, PlyCosts

WIDEST_BEAM = 150
TRIALS = 8_000_000
"""Counts of garments that one search may work out, which narrows the beam of many colours and sizes."""
LAYS_FOR_A_REMAINDER = 0.4
"""Sizes that leave the same remainder after full lays can end in one lay. Each other remainder costs this much."""
SHORT = 3.0
"""Cloth that the rolls seem to lack counts so many times."""


@dataclass(frozen=True)
class _Draft:
    cost: float
    cut: Counts
    taken: NDArray[np.float64]
    """The share of the rolls of each colour and width."""
    plan: Plies


def quick_plans(demand: Demand, ply_costs: PlyCosts) -> list[Plies]:
    """Plans that meet the demand, the cheapest first.

    There is one if each size has a marker of one garment, and the cloth does not run out.
    """
    search = _BeamSearch(demand, ply_costs)
    beam, plans = [_Draft(0.0, np.zeros_like(demand.least), np.zeros(search.shares.shape[1:]), {})], []
    while beam:
        drafts = search.extended(beam)
        finished = [bool((draft.cut >= demand.least).all()) for draft in drafts]
        plans += [draft.plan for draft, done in zip(drafts, finished, strict=True) if done]
        beam = [draft for draft, done in zip(drafts, finished, strict=True) if not done]
    return sorted(plans, key=lambda plan: demand.cost(plan, ply_costs))


class _BeamSearch:
    """Its arrays run over drafts, markers, colours and sizes, in that order."""

    def __init__(self, demand: Demand, ply_costs: PlyCosts) -> None:
        self.demand, self.keys = demand, list(ply_costs)
        self.counts = np.array([key.ratio for key in self.keys], np.int64)
        self.costs = np.array([ply_costs[key] for key in self.keys])
        self.shares = demand.shares(self.keys, ply_costs)
        self.full_lay = demand.max_plies * self.counts.sum(axis=1).max()
        widths = np.array([key.width for key in self.keys])
        groups = demand.stock.widths if demand.stock else [widths.max()]
        self.garment_costs = [self._garment_costs(widths, width) for width in groups]
        """For each width, from the narrowest."""
        self.at_hand = []
        """For each width and colour, about the length that the rolls give in whole plies."""
        given = self.costs[:, None, None] / np.maximum(self.shares, ROUNDING / UNLIMITED)
        for group, width in enumerate(groups if demand.stock else ()):
            self.at_hand.append(np.median(given[widths >= min(width, widths.max()), :, group], axis=0))
        steps = 2 * self.counts.shape[1]
        self.width = int(np.clip(TRIALS / steps / len(self.keys) / demand.least.size, 1, WIDEST_BEAM))

    def _garment_costs(self, widths: NDArray[np.float64], width: float) -> NDArray[np.float64]:
        """The cloth for a garment of each size on a width: fitted to all markers, and scaled to the most frugal."""
        fitted = np.linalg.lstsq(self.counts, self.costs * widths, rcond=None)[0].clip(min=1e-9)
        losses = self.costs * widths / (self.counts @ fitted)
        return fitted / width * (losses[widths == width] if width in widths else losses).min()

    def extended(self, beam: list[_Draft]) -> list[_Draft]:
        """The most promising drafts with more plies of one marker, each with another cut."""
        cut, before = np.array([draft.cut for draft in beam]), np.array([draft.taken for draft in beam])
        parents, markers, plies = self._steps(cut, before)
        taken = before[parents] + plies[..., None] * self.shares[markers]
        heights, after = plies.sum(axis=1), cut[parents] + plies[..., None] * self.counts[markers, None]
        costs = np.array([draft.cost for draft in beam])[parents] + heights * self.costs[markers]
        costs += self.demand.lay_cost * -(-heights // self.demand.max_plies) + self.demand.marker_cost
        drafts: dict[bytes, _Draft] = {}
        for step in np.argsort(costs + self._still_to_pay(after, taken)):
            if len(drafts) == self.width:
                break
            if (state := after[step].tobytes()) not in drafts:
                parent, key = beam[parents[step]], self.keys[markers[step]]
                plan = parent.plan | {key: tuple((plies[step] + parent.plan.get(key, 0)).tolist())}
                drafts[state] = _Draft(costs[step], after[step], taken[step], plan)
        return list(drafts.values())

    def _steps(self, cut: Counts, taken: NDArray[np.float64]) -> tuple[NDArray[np.int64], ...]:
        """The draft, the marker and the plies of each: all that are of use, or as many of those as fill whole lays."""
        plies = self._plies_of_use(cut, taken)
        parents, markers = np.nonzero(plies.any(axis=2))
        plies = plies[parents, markers]
        heights, most = plies.sum(axis=1), self.demand.max_plies
        steps = [(parents, markers, plies)]
        for fewer in (heights // most * most, heights // (2 * most) * most):
            which = (fewer > 0) & (fewer < heights)
            steps.append((parents[which], markers[which], _cut_down(plies[which], fewer[which])))
        return tuple(map(np.concatenate, zip(*steps, strict=True)))

    def _plies_of_use(self, cut: Counts, taken: NDArray[np.float64]) -> NDArray[np.int64]:
        """As many of each colour as are still wanted, and as the order and the rolls allow."""
        counts, wanted = self.counts[:, None], (self.demand.least - cut)[:, None]
        of_use = np.where(counts, -(-wanted // np.maximum(counts, 1)), 0).max(axis=3)
        left = (1 + ROUNDING / 2 - taken[:, None]) / np.maximum(self.shares, ROUNDING / UNLIMITED)
        at_hand = left.min(axis=3, initial=UNLIMITED).astype(np.int64)
        return np.minimum(np.minimum(of_use, at_hand), self.demand.most_plies(self.counts, cut)).clip(min=0)

    def _cloth_for(self, wanted: Counts, taken: NDArray[np.float64]) -> NDArray[np.float64]:
        """From the widest rolls first, for as far as they go."""
        cloth, uncut = np.zeros(wanted.shape[:2]), np.ones(wanted.shape[:2])
        for group in reversed(range(len(self.at_hand))):
            needed = np.maximum(wanted @ self.garment_costs[group], ROUNDING)
            used = np.clip((1 - taken[..., group]) * self.at_hand[group] - cloth, 0, uncut * needed)
            cloth, uncut = cloth + used, uncut - used / needed
        return (cloth + uncut * (wanted @ self.garment_costs[0]) * (SHORT if self.at_hand else 1)).sum(axis=1)

    def _still_to_pay(self, cut: Counts, taken: NDArray[np.float64]) -> NDArray[np.float64]:
        by_colour = (self.demand.least - cut).clip(min=0)
        garments = by_colour.sum(axis=(1, 2))
        remainders = np.sort(by_colour % self.demand.max_plies, axis=2)
        different = np.count_nonzero(np.diff(remainders, axis=2, prepend=0), axis=2).sum(axis=1)
        # The logarithm keeps the search from ending sizes with lays that cut next to nothing.
        markers = LAYS_FOR_A_REMAINDER * (different + np.log1p(garments))
        lays = np.where(garments, np.maximum(garments / self.full_lay + markers, 1), 0)
        return self._cloth_for(by_colour, taken) + self.demand.lay_cost * lays + self.demand.marker_cost * markers


def _cut_down(plies: NDArray[np.int64], heights: NDArray[np.int64]) -> NDArray[np.int64]:
    """The first colours keep all theirs, so that they may be done with."""
    return np.diff(np.minimum(plies.cumsum(axis=1), heights[:, None]), axis=1, prepend=0)
