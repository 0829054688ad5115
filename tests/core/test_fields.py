"""The depth fields: their look-up, and their correction where they miss an overlap."""

import numba
import numpy as np
import pytest
from shapely import box

from marker_core import Bolt, Orientation, Piece
from marker_core.compaction.lp import Compactor
from marker_core.geometry.fields import DEEPEST, Measure, new_fields
from marker_core.geometry.lanes import WIDTH, interpolate, load, store
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.search.state import new_state
from marker_core.search.untangle.corrections import correct_fields
from marker_core.search.untangle.guided import LEAST, untangle


@numba.njit
def look_up(depths, side, u, v, out):
    for start in range(0, len(u), WIDTH):
        store(out, start, interpolate(depths, 0, side, load(u, start), load(v, start)))


@pytest.mark.parametrize("side", [14, 48])
def test_a_look_up_blends_the_four_corners_of_its_cell(side):
    random = np.random.default_rng(side)
    grid = random.integers(-DEEPEST, DEEPEST, (side + 1, side))
    depths = np.stack([grid[:-1], grid[1:]], axis=2).astype(np.int16).ravel()
    u, v = random.uniform(0, side - 1.001, (2, 100 * WIDTH)).astype(np.float32)
    found = np.empty_like(u)
    look_up(depths, side, u, v, found)
    column, row = u.astype(int), v.astype(int)
    upper, lower = (grid[r, column] * (column + 1 - u) + grid[r, column + 1] * (u - column) for r in (row, row + 1))
    assert found == pytest.approx(upper * (row + 1 - v) + lower * (v - row), abs=4.1)


def seen_overlap(problem, fields, layout):
    """After one sweep, on a bolt with no room to move in."""
    state = new_state(np.column_stack([problem.first[:-1], problem.first[1:]]), np.ones(2), 1)
    progress = np.array([np.inf, 0, 0])
    stances, groups = problem.phases.confined(problem.stances, layout)
    untangle(state, fields, stances, groups, layout.copy(), problem.length(layout), progress, 1e9, 0, 100)
    return progress[LEAST]


def test_fields_learn_of_an_overlap_between_matched_pieces_and_still_see_none_a_repeat_further():
    panel = Piece("Panel", box(0, 0, 401, 300), (Orientation(0),), match=(0, 0))
    problem = Problem.of([panel] * 2, Bolt(300, repeat_length=40))
    fields = new_fields(problem.shapes.coarse, problem.size, Measure(ignored_depth=0.01, by_sides=0.0, across=1.0))
    overlapping, clear = (Layout(np.array([(200.5, 150), (200.5 + x, 150)]), np.arange(2)) for x in (400, 440))
    assert seen_overlap(problem, fields, overlapping) == 0
    correct_fields(fields, Compactor(fields.outlines), problem, overlapping)
    assert seen_overlap(problem, fields, overlapping) > 0
    assert seen_overlap(problem, fields, clear) == 0
