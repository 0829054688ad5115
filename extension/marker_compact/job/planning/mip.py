"""The cheapest cut plan for given marker lengths, as a MIP.

Each marker has whole numbers of lays, and of plies of each colour. The cost is Σ plies × the cloth of a ply + Σ lays ×
a lay's cost.
"""

import math
from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np
import pulp

from marker_compact.job.planning.beam import quick_plans
from marker_compact.job.planning.demand import Demand, MarkerKey, Plies, PlyCosts
from marker_core.budget import Budget
from marker_core.compaction.mip import minimise, weighted_sum

MOST_MARKERS = 130
"""Among more, the solver finds nothing in seconds. It then gets those of the best quick plans."""
NODES_BY_COUNT = 300
"""Of the solver's tree, where the search stops by count and so has no deadline."""


def cheapest_plan(demand: Demand, ply_costs: PlyCosts, budget: Budget, known: Plies | None = None) -> Plies | None:
    """The best plan that is found within the budget, and never a dearer one than `known`; None if none is found."""
    plans = [*([known] if known and demand.is_met_by(known, ply_costs) else []), *quick_plans(demand, ply_costs)]
    best = min(plans, key=lambda plan: demand.cost(plan, ply_costs), default=None)
    shortlist, most = list(ply_costs), round(MOST_MARKERS / math.sqrt(len(demand.least)))
    if best and len(shortlist) > most:
        shortlist = list(dict.fromkeys(key for plan in (best, *plans) for key in plan))[: max(most, len(best))]
    elif len(shortlist) > 10 * MOST_MARKERS:
        return None
    ceiling = demand.cost(best, ply_costs) if best else math.inf
    solved = solve_plan(demand, {key: ply_costs[key] for key in shortlist}, budget, ceiling)
    return solved if solved and demand.cost(solved, ply_costs) < ceiling else best


def solve_plan(demand: Demand, ply_costs: PlyCosts, budget: Budget, ceiling: float = math.inf) -> Plies | None:
    """The MIP alone. It need not look at plans that cost more than `ceiling`."""
    model = PlanModel(demand, ply_costs)
    if not model.holds_every_size:
        return None
    shares = dict(zip(ply_costs, demand.shares(list(ply_costs), ply_costs), strict=True))
    for colour, group in np.argwhere(sum(shares.values())).tolist():
        own = [(plies, shares[key][colour, group]) for key, plies in model.of_colour(colour).items()]
        model.problem += weighted_sum(own) <= 1
    if not model.solve(budget, NODES_BY_COUNT, mip_rel_gap=0.0, objective_bound=ceiling):
        return None
    return model.plan if demand.is_met_by(model.plan, ply_costs) else None


class PlanModel:
    """All but where the cloth comes from."""

    def __init__(self, demand: Demand, ply_costs: PlyCosts) -> None:
        self.problem, self.holds_every_size = pulp.LpProblem("cut_plan", pulp.LpMinimize), True
        self.plies: dict[tuple[MarkerKey, int], pulp.LpVariable] = {}
        """By marker and colour."""
        self._demand, self._numbers = demand, count()
        self._lays: dict[MarkerKey, pulp.LpVariable] = {}
        for key, most in zip(ply_costs, demand.most_plies([key.ratio for key in ply_costs]).tolist(), strict=True):
            self._add_marker(key, most)
        for colour, size in np.argwhere(demand.most).tolist():
            self._meet_order(colour, size)
        self._bound_lays()
        self.costs = [(plies, ply_costs[key]) for (key, _), plies in self.plies.items()]
        self.costs += [(lays, demand.lay_cost) for lays in self._lays.values()]
        self.problem.setObjective(weighted_sum(self.costs))

    def solve(self, budget: Budget, nodes_by_count: int, **options: Any) -> bool:
        if budget.deadline == math.inf:
            options["mip_max_nodes"] = nodes_by_count
        return minimise(self.problem, budget, threads=1, **options).solved

    def whole_number(self, most: int) -> pulp.LpVariable:
        return self.problem.add_variable(f"x{next(self._numbers)}", 0, most, pulp.LpInteger)

    def of_colour(self, colour: int) -> Mapping[MarkerKey, pulp.LpVariable]:
        return {key: self.plies[key, colour] for key in self._lays if (key, colour) in self.plies}

    @property
    def plan(self) -> Plies:
        """Once it is solved."""
        found = {which: round(plies.varValue) for which, plies in self.plies.items()}
        plan = {key: tuple(found.get((key, row), 0) for row in range(len(self._demand.least))) for key in self._lays}
        return {key: plies for key, plies in plan.items() if any(plies)}

    def _add_marker(self, key: MarkerKey, most: list[int]) -> None:
        if own := {(key, colour): self.whole_number(plies) for colour, plies in enumerate(most) if plies}:
            self.plies |= own
            self._lays[key] = self.whole_number(self._demand.lays(sum(most)))
            self.problem += pulp.lpSum(own.values()) <= min(self._demand.max_plies, sum(most)) * self._lays[key]

    def _meet_order(self, colour: int, size: int) -> None:
        holding = [(plies, key.ratio[size]) for key, plies in self.of_colour(colour).items() if key.ratio[size]]
        if not holding:
            self.holds_every_size = False
            return
        self.problem += weighted_sum(holding) >= int(self._demand.least[colour, size])
        self.problem += weighted_sum(holding) <= int(self._demand.most[colour, size])

    def _bound_lays(self) -> None:
        """Implied by whole numbers, but not by the relaxation: the markers have places enough for each size."""
        if not self.holds_every_size:
            return
        demand, totals = self._demand, self._demand.least.sum(axis=0).tolist()
        for size, least in enumerate(totals):
            places = [(lays, key.ratio[size]) for key, lays in self._lays.items() if key.ratio[size]]
            self.problem += weighted_sum(places) >= demand.lays(least)
        full_lay = demand.max_plies * max(sum(key.ratio) for key in self._lays)
        self.problem += pulp.lpSum(self._lays.values()) >= math.ceil(sum(totals) / full_lay)
