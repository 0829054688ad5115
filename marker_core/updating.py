"""A marker in which some pieces have other shapes now, or are new: the others make room, and keep their places."""

import math
import threading
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from marker_core.budget import Budget
from marker_core.compaction.garments import open_stances
from marker_core.compaction.separate import StayNear, ease
from marker_core.compaction.tighten import take_up
from marker_core.geometry.holes import Holes
from marker_core.geometry.problem import Problem
from marker_core.guard import require_placed, shortest_legal, verified
from marker_core.model import Marker
from marker_core.modes import OnProgress, compact, nest, separate
from marker_core.refolds.improving import by_lanes
from marker_core.search.jams import unjammed
from marker_core.verify import check

SLIDING_SECONDS = 20.0
"""Sliding ends by itself, and far sooner. Cut short on a slow computer, it would leave a poor marker."""
ROOMY = 0.02
"""A new piece fits where the others cover no more than this share of it."""
JAMMED, DISPLACED = 0.015, 0.5
"""Sliding has jammed if it adds this share of the length, and displaces a piece by this share of the usual size."""
UNJAMMING_SECONDS = 0.01
"""For each piece. What does not come free so soon does better with a new search."""
STILL_JAMMED = 0.025
WORTH_SLIDING, WORTH_CHANGING = 0.002, 0.01
"""Pieces move further than they must, or change places, only if that saves this share of the length."""


def make_room(
    marker: Marker,
    new: Collection[int] = (),
    *,
    time_limit: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: OnProgress = None,
    stop: threading.Event | None = None,
) -> Marker:
    """The verified marker. The pieces numbered in `new` have no place yet, and lie past the end of the others.

    A column that has grown too wide for the bolt cannot be mended by sliding. Only then is there a search, and only
    that is bound by `time_limit` or `iterations`.
    """
    budget = Budget.of_a_search(time_limit, iterations, stop)
    if marker.bolt.foldings:
        in_a_lane = partial(make_room, iterations=iterations, seed=seed, threads=threads, stop=stop)
        return verified(by_lanes(marker, in_a_lane, budget))
    laid = Marker(marker.bolt, tuple(each for index, each in enumerate(marker.placements) if index not in new))
    # Cloth for all that has no room yet, as tightly packed as the rest.
    expected = laid.length * marker.area / shapely.union_all([each.outline for each in laid.placements]).area
    if new:
        marker = _with_new_pieces_laid(marker, new, laid.length)
    sliding: dict[str, Any] = {"time_limit": max(time_limit, SLIDING_SECONDS), "on_progress": on_progress, "stop": stop}
    parted = _eased_apart(marker, Budget.of(SLIDING_SECONDS, stop)) or separate(marker, **sliding)
    if (slid := compact(parted, **sliding)).length > (1 - WORTH_SLIDING) * parted.length:
        slid = parted
    if slid.length < (1 + JAMMED) * expected or not _has_displaced_a_piece(laid, parted, new):
        return slid
    briefly = budget if iterations else budget.less(max(budget.left - UNJAMMING_SECONDS * len(marker.placements), 0))
    freed = None if marker.bolt.bed else unjammed(marker, expected, slid, briefly, iterations, seed, threads)
    found = shortest_legal(freed, slid) or slid
    if found.length > (1 + STILL_JAMMED) * expected and not budget.spent:
        search: dict[str, Any] = {"iterations": iterations, "seed": seed, "threads": threads, "stop": stop}
        seconds = min(budget.left, time_limit)
        found = nest(marker.pieces, marker.bolt, start=found, time_limit=seconds, on_progress=on_progress, **search)
    return found if found.length < (1 - WORTH_CHANGING) * slid.length else slid


def _eased_apart(marker: Marker, budget: Budget) -> Marker | None:
    """By sliding alone. `separate` would also lift a piece into a hole, wherever that saves some length."""
    compactor, problem, layout = take_up(require_placed(marker))
    eased, _ = ease(compactor, problem, layout, StayNear(layout.position, marker.length), budget)
    found = eased and problem.marker(eased)
    return found if found and not check(found) else None


def _has_displaced_a_piece(laid: Marker, slid: Marker, new: Collection[int]) -> bool:
    """If not, the marker has only grown as its pieces have."""
    kept = Marker(slid.bolt, tuple(each for index, each in enumerate(slid.placements) if index not in new))
    were, are = (shapely.get_coordinates([each.outline.centroid for each in one.placements]) for one in (laid, kept))
    moves = np.hypot(*(are - were * (kept.length / laid.length, 1)).T)
    return bool(moves.max() > DISPLACED * math.sqrt(laid.area / len(laid.placements)))


def _with_new_pieces_laid(marker: Marker, new: Collection[int], length: float) -> Marker:
    """The largest first, each in the first place where it about fits: a hole or, failing that, past the end."""
    problem, layout = Problem.around(marker)
    holes, placements = Holes(problem, marker.length), list(marker.placements)
    lying = np.setdiff1d(np.arange(len(layout.stance)), list(new))
    for item in sorted(new, key=lambda item: -marker.pieces[item].outline.area):
        first_end = math.inf
        for stance in open_stances(problem, layout, item):
            reach = problem.stances.end[stance]
            places, covered = holes.overlaps(layout, lying, stance, length + 2 * reach + 2 * holes.cell)
            ends = np.where(covered < ROOMY, places[:, 0] + reach, math.inf)
            if ends[best := int(np.argmin(ends))] < first_end:
                layout.stance[item], layout.position[item], first_end = stance, places[best], ends[best]
        lying, length = np.append(lying, item), max(length, min(first_end, marker.length))
    moved = problem.marker(layout).placements
    for item in new:
        placements[item] = replace(placements[item], pose=moved[item].pose)
    return Marker(marker.bolt, tuple(placements))
