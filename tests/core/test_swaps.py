import math

import numpy as np
import pytest
from shapely import box

from marker_core import Bolt, Marker, Orientation, Piece, Placement, Pose
from marker_core.geometry.fields import new_fields
from marker_core.geometry.problem import Problem
from marker_core.search.state import new_state
from marker_core.search.untangle.guided import LEAST, untangle

ONE_WAY = (Orientation(0),)
WALL = 202


def after_one_sweep(other):
    """A wall parts a slot of 152 mm, in which a band of 250 mm lies, from one of 252 mm, in which `other` lies."""
    pieces = [Piece("Band", box(0, 0, 250, 100), ONE_WAY), other, Piece("Wall", box(0, 0, 100, 100), pinned=Pose(152))]
    marker = Marker(Bolt(100), tuple(Placement(p, Pose(x)) for p, x in zip(pieces, (0, 253, 152), strict=True)))
    problem, layout = Problem.around(marker)
    choices = np.column_stack([problem.first[:-1], problem.first[1:]])
    choices[[piece.pinned is not None for piece in pieces]] = 0
    fields = new_fields(problem.shapes.coarse, problem.size)
    for seed in np.random.default_rng(0).integers(2**62, size=30):
        state = new_state(choices, np.array([2.0, 1.5, 1.0]), int(seed))
        best, progress = layout.copy(), np.array([math.inf, 0, 0])
        untangle(state, fields, *problem.phases.confined(problem.stances, best), best, 504.0, progress, 1e9, 0, 1000)
        yield progress[LEAST], best.position[:, 0]


def test_pieces_in_each_other_s_slots_change_places_in_one_sweep():
    freed = [x for overlap, x in after_one_sweep(Piece("Tab", box(0, 0, 150, 100), ONE_WAY)) if overlap == 0]
    assert len(freed) >= 5
    assert all(tab < WALL < band for band, tab, _ in freed)


def test_a_swap_that_fails_puts_both_pieces_back():
    for overlap, (band, strap, wall) in after_one_sweep(Piece("Strap", box(0, 0, 251, 100), ONE_WAY)):
        assert overlap > 0
        assert (min(band, strap), max(band, strap), wall) == pytest.approx((125, 378.5, WALL), abs=2)


def test_a_pinned_piece_is_no_partner():
    for _, (_, tab, wall) in after_one_sweep(Piece("Tab", box(0, 0, 150, 100), pinned=Pose(253))):
        assert (tab, wall) == (328, WALL)
