"""The ratios that a cut plan may choose from: all of them where they are few, else a sample that suits the order."""

import math
from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from marker_compact.job.planning.demand import Demand, Ratio

LISTED = 3100
"""Ratios are listed in full up to this many, which holds those of eight garments in six sizes."""
SAMPLED = 2000
"""Ratios that are drawn beyond those."""


def candidate_ratios(demand: Demand, max_garments: int) -> list[Ratio]:
    sizes = demand.least.shape[1]
    max_garments = min(max_garments, int(demand.most.sum(axis=1).max()))
    in_full = 1
    while in_full < max_garments and math.comb(sizes + in_full + 1, sizes) <= LISTED:
        in_full += 1
    ratios = list(_all_ratios(sizes, in_full))
    if in_full < max_garments:
        ratios += _sampled_ratios(demand, max_garments)
    ratios = list(dict.fromkeys(ratios))
    return [ratio for ratio, most in zip(ratios, demand.most_plies(ratios), strict=True) if most.any()]


def _all_ratios(sizes: int, max_garments: int) -> Iterator[Ratio]:
    for garments in range(1, max_garments + 1):
        for chosen in combinations_with_replacement(range(sizes), garments):
            yield tuple(chosen.count(size) for size in range(sizes))


def _sampled_ratios(demand: Demand, max_garments: int) -> list[Ratio]:
    """The lays of plans made as a planner would: pick a height, and fill the marker with what a colour still wants."""
    random = np.random.default_rng(0)
    ratios: list[Ratio] = []
    while len(ratios) < SAMPLED:
        wanted = random.choice(demand.least[demand.least.any(axis=1)]).copy()
        while wanted.any():
            heights = np.arange(1, min(demand.max_plies, wanted.max()) + 1)
            fitting = wanted // heights[:, None]
            garments_cut = heights * np.minimum(fitting.sum(axis=1), max_garments)
            pick = np.argmax(garments_cut * random.uniform(0.7, 1, len(heights)))
            ratio = random.multivariate_hypergeometric(fitting[pick], min(fitting[pick].sum(), max_garments))
            ratios.append(tuple(ratio.tolist()))
            full_lays = (fitting[pick][ratio > 0] // ratio[ratio > 0]).min()
            wanted -= full_lays * heights[pick] * ratio
    return ratios
