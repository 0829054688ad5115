"""Cut plans on given lengths, against a search through all plans."""

import itertools
import math
import random
from functools import cache

import pytest

from marker_compact.job.planning.demand import Demand
from marker_compact.job.planning.mip import cheapest_plan, solve_plan
from marker_compact.job.planning.ratios import candidate_ratios
from marker_core.budget import Budget

NO_HURRY = 60


def every_ratio(sizes, max_garments):
    counts = itertools.product(range(max_garments + 1), repeat=sizes)
    return [ratio for ratio in counts if 0 < sum(ratio) <= max_garments]


def least_cost(demand, ply_costs):
    """Over every run of lays, each of any ratio and any height."""

    @cache
    def from_here(cut):
        if all(done >= least for done, least in zip(cut, demand.least, strict=True)):
            return 0.0
        costs = [math.inf]
        for (ratio, cloth), plies in itertools.product(ply_costs.items(), range(1, demand.max_plies + 1)):
            after = tuple(done + plies * count for done, count in zip(cut, ratio, strict=True))
            if all(done <= most for done, most in zip(after, demand.most, strict=True)):
                costs.append(plies * cloth + demand.lay_cost + from_here(after))
        return min(costs)

    return from_here((0,) * len(demand.least))


@pytest.mark.parametrize("seed", range(25))
def test_a_small_plan_costs_what_a_search_through_all_plans_finds(seed):
    dice = random.Random(seed)
    least = tuple(dice.randint(1, 8) for _ in range(dice.randint(1, 3)))
    most = tuple(count + dice.choice([0, 0, 1, 2]) for count in least)
    demand, max_garments = Demand(least, most, dice.randint(1, 5), dice.choice([0, 300, 2000])), dice.randint(1, 3)
    lengths = {ratio: sum(ratio) * dice.uniform(700, 1300) for ratio in every_ratio(len(least), max_garments)}
    offered = {ratio: lengths[ratio] for ratio in candidate_ratios(demand, max_garments)}
    for solve in (solve_plan, cheapest_plan):
        plan = solve(demand, offered, Budget.of(NO_HURRY))
        assert demand.is_met_by(plan)
        assert demand.cost(plan, lengths) == pytest.approx(least_cost(demand, lengths))


@pytest.mark.parametrize(("order", "plies"), [((40, 90, 80, 25, 25), 50), ((100, 160, 120, 60), 60)])
def test_the_published_orders_are_met_exactly_by_two_lays(order, plies):
    demand = Demand(order, order, plies, 2000)
    lengths = {
        ratio: 40 + sum(count * (1200 + 70 * size) for size, count in enumerate(ratio))
        for ratio in candidate_ratios(demand, 4)
    }
    plan = cheapest_plan(demand, lengths, Budget.of(NO_HURRY))
    assert demand.cut(plan) == order
    assert sum(map(demand.lays, plan.values())) == 2


def test_with_no_time_for_the_solver_an_order_of_many_sizes_is_met_all_the_same():
    order = (53, 147, 261, 289, 202, 148, 77, 31, 19, 7)
    demand = Demand(order, order, 60, 2000)
    ratios = candidate_ratios(demand, 16)
    plan = cheapest_plan(demand, {ratio: 140 + 1000 * sum(ratio) for ratio in ratios}, Budget.of(0))
    assert max(map(sum, ratios)) == 16
    assert demand.cut(plan) == order
    assert sum(map(demand.lays, plan.values())) <= 5


def test_ratios_that_cannot_meet_the_order_give_no_plan():
    assert cheapest_plan(Demand((3,), (3,), 10, 0), {(2,): 100}, Budget.of(NO_HURRY)) is None
