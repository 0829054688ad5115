"""Cut plans on given lengths, against a search through all plans."""

import itertools
import math
import random
from functools import cache

import numpy as np
import pytest

from marker_compact.job.planning.demand import Demand, MarkerKey
from marker_compact.job.planning.mip import cheapest_plan, solve_plan
from marker_compact.job.planning.ratios import candidate_ratios
from marker_core.budget import Budget

NO_HURRY = 60


def every_ratio(sizes, max_garments):
    counts = itertools.product(range(max_garments + 1), repeat=sizes)
    return [ratio for ratio in counts if 0 < sum(ratio) <= max_garments]


def demand_for(least, most, max_plies, lay_cost):
    return Demand(np.atleast_2d(least), np.atleast_2d(most), max_plies, lay_cost)


def offered(demand, max_garments, length_of):
    return {MarkerKey(ratio, 1500): length_of(ratio) for ratio in candidate_ratios(demand, max_garments)}


def lays_in(plan, demand):
    return sum(demand.lays(sum(plies)) for plies in plan.values())


def least_cost(demand, lengths):
    """Over every run of lays, each of any ratio and any plies of each colour."""
    heights = itertools.product(range(demand.max_plies + 1), repeat=len(demand.least))
    heights = [plies for plies in heights if 0 < sum(plies) <= demand.max_plies]
    lays = [(np.outer(plies, ratio).ravel(), sum(plies) * lengths[ratio]) for ratio in lengths for plies in heights]

    @cache
    def from_here(cut):
        if (cut >= demand.least.ravel()).all():
            return 0.0
        fitting = ((cut + more, cloth) for more, cloth in lays if (cut + more <= demand.most.ravel()).all())
        return min((cloth + demand.lay_cost + from_here(tuple(after)) for after, cloth in fitting), default=math.inf)

    return from_here((0,) * demand.least.size)


@pytest.mark.parametrize("seed", range(30))
def test_a_small_plan_costs_what_a_search_through_all_plans_finds(seed):
    dice, colours = random.Random(seed), 1 + seed % 2
    sizes = dice.randint(1, 4 - colours)
    least = np.array([[dice.randint(1, 8 // colours) for _ in range(sizes)] for _ in range(colours)])
    most = least + [[dice.choice([0, 0, 1, 2]) for _ in range(sizes)] for _ in range(colours)]
    demand, max_garments = demand_for(least, most, dice.randint(1, 5), dice.choice([0, 300, 2000])), dice.randint(1, 3)
    lengths = {ratio: sum(ratio) * dice.uniform(700, 1300) for ratio in every_ratio(sizes, max_garments)}
    costs, best = offered(demand, max_garments, lengths.get), least_cost(demand, lengths)
    for solve in (solve_plan, cheapest_plan):
        plan = solve(demand, costs, Budget.of(NO_HURRY))
        assert demand.is_met_by(plan, costs)
        assert demand.cost(plan, costs) == pytest.approx(best)


@pytest.mark.parametrize(("order", "plies"), [((40, 90, 80, 25, 25), 50), ((100, 160, 120, 60), 60)])
def test_the_published_orders_are_met_exactly_by_two_lays(order, plies):
    demand = demand_for(order, order, plies, 2000)
    costs = offered(demand, 4, lambda ratio: 40 + sum(count * (1200 + 70 * size) for size, count in enumerate(ratio)))
    plan = cheapest_plan(demand, costs, Budget.of(NO_HURRY))
    assert demand.cut(plan).tolist() == [list(order)]
    assert lays_in(plan, demand) == 2


def test_with_no_time_for_the_solver_an_order_of_many_sizes_is_met_all_the_same():
    order = (53, 147, 261, 289, 202, 148, 77, 31, 19, 7)
    demand = demand_for(order, order, 60, 2000)
    costs = offered(demand, 16, lambda ratio: 140 + 1000 * sum(ratio))
    plan = cheapest_plan(demand, costs, Budget.of(0))
    assert max(sum(key.ratio) for key in costs) == 16
    assert demand.cut(plan).tolist() == [list(order)]
    assert lays_in(plan, demand) <= 5


def test_a_hundred_times_the_garments_take_hardly_more_markers():
    order = 100 * np.array([[53, 147, 261, 189, 77], [20, 61, 99, 80, 31]]) + 7
    demand = demand_for(order, order, 50, 2000)
    plan = cheapest_plan(demand, offered(demand, 6, lambda ratio: 140 + 1000 * sum(ratio)), Budget.of(0))
    assert (demand.cut(plan) == order).all()
    assert lays_in(plan, demand) <= math.ceil(order.sum() / 300) + 4
    assert len(plan) <= 15


def test_ratios_that_cannot_meet_the_order_give_no_plan():
    assert cheapest_plan(demand_for(3, 3, 10, 0), {MarkerKey((2,), 1500): 100}, Budget.of(NO_HURRY)) is None
