import threading

import numpy as np
import pytest
from shapely import box

from benchmarks.orders import FLAW, coat, graded_order, shirt, trousers, under_each_rule
from marker_core import Bolt, Orientation, Piece, check, nest
from marker_core.budget import Budget
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.search.anneal import annealing, blocks, replicas
from marker_core.search.anneal import settle as settling
from marker_core.search.anneal.annealing import Annealing
from marker_core.search.anneal.cooling import Cooling
from marker_core.search.anneal.settle import settle
from marker_core.search.schedule import Schedule
from marker_core.search.start import first_strip
from marker_core.search.threads import Threads

SHIRTS = graded_order(shirt, [-1, 0, 1, 2])
RULES = under_each_rule(SHIRTS)


def strip_of(pieces, bolt):
    return first_strip(Problem.of(pieces, bolt), None, Budget())


def annealed(pieces, bolt, iterations=3, threads=1):
    strip = strip_of(pieces, bolt)
    run = Annealing(Threads(threads, Budget(), np.random.default_rng(1)), Budget(), iterations, [])
    assert run.suits(strip)
    run.run(strip)
    marker = strip.problem.marker(strip.best)
    assert check(marker) == []
    return marker


@pytest.mark.parametrize("rule", RULES)
def test_annealing_alone_makes_a_tight_legal_marker_under_each_rule(rule):
    pieces, bolt = RULES[rule]
    first = strip_of(pieces, bolt)
    assert first.problem.marker(first.best).efficiency < 75
    assert annealed(pieces, bolt).efficiency > 81


def test_a_large_order_comes_out_shorter_than_by_cutting_and_untangling_alone(monkeypatch):
    pieces, bolt = graded_order(shirt, [-1, 0, 1, 2] * 3), Bolt(1500)
    with_annealing = nest(pieces, bolt, iterations=10, threads=1)
    monkeypatch.setattr(annealing, "FEWEST", 1000)
    assert with_annealing.efficiency > nest(pieces, bolt, iterations=10, threads=1).efficiency + 0.5


def test_the_same_seed_anneals_to_the_same_marker():
    assert annealed(SHIRTS, Bolt(1500)) == annealed(SHIRTS, Bolt(1500))


def test_a_long_annealing_shows_markers_on_the_way(monkeypatch):
    monkeypatch.setattr(replicas, "INTERIM_EVERY", 2000)
    strip = strip_of(SHIRTS, Bolt(1500))
    annealer = replicas.Annealer(Cooling(strip), np.random.default_rng(1))
    turns = [annealer.turns for _ in annealer.run(Schedule(Budget(), 100), seconds=0.1)]
    assert turns[0] < turns[-1] * 0.6


def test_stopping_in_the_midst_of_annealing_gives_a_legal_marker(monkeypatch):
    stop, advance = threading.Event(), replicas.Replica.advance
    monkeypatch.setattr(replicas.Replica, "advance", lambda *arguments: stop.set() or advance(*arguments))
    assert check(nest(SHIRTS, Bolt(1500), iterations=10**6, stop=stop)) == []
    assert stop.is_set()


def test_a_column_that_is_too_wide_is_taken_apart():
    widths = (501, 500, 500, 490, 490, 490)
    strip = strip_of([Piece(f"Panel {k}", box(0, 0, 600, width)) for k, width in enumerate(widths)], Bolt(1500))
    strip.best = Layout(np.array([(300 + 601 * k, 300) for k in range(6)], float), strip.best.stance)
    centres = np.array([(x, y) for x in (300, 901) for y in (250.5, 750, 1250)], float)
    settle(Cooling(strip), Layout(centres, strip.choices[:, 0].copy()), 1201.0, Budget(), np.random.default_rng(1))
    assert strip.length < 1210
    assert check(strip.problem.marker(strip.best)) == []


@pytest.mark.parametrize(
    ("pieces", "shapes"),
    [
        (graded_order(coat, [0, 1] * 12), [(2, 180)]),
        (graded_order(trousers, np.linspace(0, 3, 28).tolist()), [(1, 154), (1, 154)]),
        (SHIRTS, [(1, 56)]),
    ],
    ids=["repeated", "all different", "small"],
)
def test_blocks_hold_every_piece_once_and_join_into_a_legal_marker(pieces, shapes):
    strip = strip_of(pieces, Bolt(1500, 3))
    dealt = blocks.deal(strip, workers=2)
    assert [block.copies.shape for block in dealt] == shapes
    assert sorted(item for block in dealt for item in block.copies.ravel()) == list(range(len(pieces)))
    assert check(strip.problem.marker(blocks.join(strip, dealt))) == []


def test_an_order_of_many_blocks_is_annealed_round_a_flaw(monkeypatch):
    monkeypatch.setattr(blocks, "PIECES", 60)
    pieces, bolt = SHIRTS * 2, Bolt(1500, 2, flaws=[FLAW])
    first = strip_of(pieces, bolt)
    assert first.problem.marker(first.best).efficiency < 65
    # Which block is done first varies, and the result with it, from 81 to 85.
    assert annealed(pieces, bolt, threads=2).efficiency > 75


def test_blocks_on_a_plaid_are_joined_on_its_repeat(monkeypatch):
    monkeypatch.setattr(blocks, "PIECES", 60)
    pieces, bolt = RULES["plaid"]
    strip = strip_of(pieces * 2, bolt)
    dealt = blocks.deal(strip, workers=2)
    assert sum(len(block.copies) for block in dealt) == 2
    assert check(strip.problem.marker(blocks.join(strip, dealt))) == []


def test_of_two_matched_pieces_that_stay_stuck_the_smaller_goes_to_the_end(monkeypatch):
    monkeypatch.setattr(settling, "ATTEMPTS", 1)
    sizes = {"Back": (600, 1000), "Front": (600, 1000), "Pocket": (100, 100)}
    pieces = [Piece(name, box(0, 0, *size), (Orientation(0),), match=(0, 0)) for name, size in sizes.items()]
    strip = strip_of(pieces, Bolt(1000, repeat_length=40, repeat_width=40))
    strip.best = Layout(np.array([(300, 500), (2300, 500), (4050, 50)], float), strip.best.stance)
    stuck = Layout(np.array([(300, 500), (900, 500), (250, 450)], float), strip.best.stance)
    settle(Cooling(strip), stuck, 1200.0, Budget(), np.random.default_rng(1))
    assert strip.length <= 1340
    assert check(strip.problem.marker(strip.best)) == []


@pytest.mark.parametrize(("seconds", "is_common"), [(1, True), (600, False)])
def test_the_two_searches_share_their_fields_only_when_time_is_short(seconds, is_common):
    budget = Budget.of(seconds)
    run = Annealing(Threads(1, budget, np.random.default_rng(1)), budget, None, [])
    assert (run.common_fields(strip_of(SHIRTS, Bolt(1500))) is not None) is is_common


@pytest.mark.parametrize(("seconds", "suits"), [(3, False), (600, True)])
def test_an_order_of_several_blocks_is_annealed_only_with_time_for_them(seconds, suits):
    strip, budget = strip_of(SHIRTS * 5, Bolt(1500)), Budget.of(seconds)
    assert Annealing(Threads(2, budget, np.random.default_rng(1)), budget, None, []).suits(strip) is suits
