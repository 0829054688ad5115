"""Which roll gives which plies. Each ply is whole, so a roll's end may be left."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pulp

from marker_compact.job.planning.demand import Demand, MarkerKey, Plies, PlyCosts
from marker_compact.job.planning.mip import NODES_BY_COUNT, PlanModel
from marker_compact.job.planning.stock import Stock
from marker_compact.model.planned import Roll
from marker_compact.model.rules import name_key
from marker_core.budget import Budget
from marker_core.compaction.mip import weighted_sum

SHORTAGE_COST = 1000.0
"""Cloth that is not there costs so many times as much as cloth that is, and as a lay."""
MOST_PAIRS = 20_000
"""Of a marker and a roll, for the MIP. With more rolls than that, their ends hardly count."""


class Source(NamedTuple):
    marker: MarkerKey
    colour: int
    roll: Roll | None
    """None for plies that no roll has room for, or if the rolls are not known."""


Spreading = Counter[Source]
"""The plies from each."""


def plan_of(spreading: Spreading, colours: int) -> Plies:
    plies: dict[MarkerKey, list[int]] = {}
    for source, count in spreading.items():
        plies.setdefault(source.marker, [0] * colours)[source.colour] += count
    return {key: tuple(own) for key, own in plies.items()}


def short_of(spreading: Spreading) -> Spreading:
    return Counter({source: plies for source, plies in spreading.items() if source.roll is None})


def _shortage_weight(key: MarkerKey, ply_costs: PlyCosts, stock: Stock) -> float:
    """Of a ply that is short. What is short is told in the narrowest cloth, which is the easiest to find."""
    return ply_costs[key] * (key.width / stock.widths[0]) ** 2


def roll_by_roll(plan: Plies, ply_costs: PlyCosts, stock: Stock | None) -> Spreading:
    """The widest markers first, as fewest rolls suit them, and of those the longest, whose ends the shorter can use."""
    spreading: Spreading = Counter()
    ends: dict[Roll, float] = {}
    for key in sorted(plan, key=lambda key: (-key.width, -ply_costs[key])):
        for colour, wanted in enumerate(plan[key]):
            rolls = [roll for roll in stock.rolls[colour] if roll.width >= key.width] if stock else []
            for roll, plies in _taken(rolls, wanted, ply_costs[key], ends, stock) if stock else ():
                spreading[Source(key, colour, roll)] = plies
                wanted -= plies
            spreading[Source(key, colour, None)] = wanted
    return +spreading


def _taken(
    rolls: Sequence[Roll], wanted: int, ply: float, ends: dict[Roll, float], stock: Stock
) -> Iterator[tuple[Roll, int]]:
    """Ends before new rolls, one shade after another, and those that leave least first. It updates `ends`."""
    opened = {name_key(roll.shade) for roll in rolls if roll in ends}
    shades = Counter[str]()
    for roll in rolls:
        shades[name_key(roll.shade)] += round(roll.length)

    def left(roll: Roll) -> float:
        return ends.get(roll, stock.usable(roll))

    def turn(roll: Roll) -> tuple[bool, bool, int, str, float]:
        shade = name_key(roll.shade)
        return roll not in ends, shade not in opened, -shades[shade], shade, left(roll) % ply / left(roll)

    waiting = sorted((roll for roll in rolls if left(roll) >= ply), key=turn)
    for roll in waiting:
        if not wanted:
            return
        if roll not in ends and left(roll) >= wanted * ply:
            alike = (each for each in waiting if each not in ends and name_key(each.shade) == name_key(roll.shade))
            roll = min((each for each in alike if left(each) >= wanted * ply), key=left)
        plies = min(wanted, int(left(roll) // ply))
        ends[roll], wanted = left(roll) - plies * ply, wanted - plies
        yield roll, plies


def least_short(spreading: Spreading, demand: Demand, ply_costs: PlyCosts, stock: Stock, budget: Budget) -> Spreading:
    """In place of one that is short: with any of these markers, and of those as short, the cheapest."""

    def shortage_and_cost(own: Spreading) -> tuple[float, float]:
        short = (plies * _shortage_weight(each.marker, ply_costs, stock) for each, plies in short_of(own).items())
        return sum(short), demand.cost(plan_of(own, len(stock.rolls)), ply_costs)

    others = _to_the_last_end(demand, ply_costs, stock, budget), on_narrower_rolls(spreading, ply_costs, stock)
    return min((*filter(None, others), spreading), key=shortage_and_cost)


def on_narrower_rolls(spreading: Spreading, ply_costs: PlyCosts, stock: Stock) -> Spreading:
    """Plies that the wide rolls have no room for go to a narrower marker of the same garments, where there is one."""
    for _ in stock.widths[1:]:
        moved: Spreading = Counter()
        for source, plies in spreading.items():
            narrower = (MarkerKey(source.marker.ratio, width) for width in stock.widths if width < source.marker.width)
            keys = [key for key in narrower if key in ply_costs and source.roll is None]
            moved[source._replace(marker=keys[-1]) if keys else source] += plies
        spreading = roll_by_roll(plan_of(moved, len(stock.rolls)), ply_costs, stock)
    return spreading


def _to_the_last_end(demand: Demand, ply_costs: PlyCosts, stock: Stock, budget: Budget) -> Spreading | None:
    """For rolls that are barely enough: the plies and their rolls at once, with as little short as can be."""
    if len(ply_costs) * sum(map(len, stock.rolls)) > MOST_PAIRS:
        return None
    model = PlanModel(demand, ply_costs)
    sources: dict[Source, pulp.LpVariable] = {}
    loads: dict[Roll, list[tuple[pulp.LpVariable, float]]] = {}
    for (key, colour), plies in model.plies.items():
        own = {Source(key, colour, None): model.whole_number(plies.upBound)}
        for roll in (roll for roll in stock.rolls[colour] if roll.width >= key.width):
            own[Source(key, colour, roll)] = taken = model.whole_number(int(stock.usable(roll) // ply_costs[key]))
            loads.setdefault(roll, []).append((taken, ply_costs[key]))
        model.problem += pulp.lpSum(own.values()) == plies
        sources |= own
    for roll, load in loads.items():
        model.problem += weighted_sum(load) <= stock.usable(roll)
    dear = SHORTAGE_COST * (1 + demand.lay_cost / min(ply_costs.values()))
    short = {source.marker: dear * _shortage_weight(source.marker, ply_costs, stock) for source in sources}
    shortage = [(plies, short[source.marker]) for source, plies in sources.items() if source.roll is None]
    model.problem.setObjective(weighted_sum([*model.costs, *shortage]))
    if not model.solve(budget, NODES_BY_COUNT, heuristics=True):
        return None
    spreading = +Counter({source: round(plies.varValue) for source, plies in sources.items()})
    # The solver's tolerances are relative, and a roll is long.
    is_within = all(sum(round(x.varValue) * ply for x, ply in loads[roll]) <= stock.usable(roll) for roll in loads)
    return spreading if is_within else None
