"""Pieces on remnants, judged with shapely on the true outlines."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapely import box

from marker_core import Bolt, Orientation, Piece, Pose
from marker_core.remnants.search import lay_on_remnants
from order.shapes import blob, in_a_row

BLADE = Bolt(1, gap=0)


def laid(pieces, remnants, like=BLADE, iterations=2):
    return lay_on_remnants(pieces, remnants, like, iterations=iterations, threads=1)


def tiles(count, length=300, width=200):
    return [Piece(f"tile {number}", box(0, 0, length, width)) for number in range(count)]


@pytest.mark.parametrize("seed", range(8))
def test_each_piece_lies_on_sound_cloth_or_is_named_as_left(seed):
    dice = np.random.default_rng(seed)
    hides = in_a_row(blob(dice, dice.uniform(200, 420), 14, 0.3) - blob(dice, 30) for _ in range(dice.integers(1, 4)))
    flaw = shapely.Point(hides[0].centroid.x + 90, hides[0].centroid.y).buffer(20)
    like = Bolt(1, gap=dice.choice([0, 2, 6]), flaws=(flaw,), repeat_length=40 if seed % 4 == 3 else None)
    ways = [(0,), (0, 180), (0, 90, 180, 270)][seed % 3]
    pieces = [
        Piece(str(number), blob(dice, dice.uniform(40, 150)), tuple(map(Orientation, ways)), match=(0, 0))
        for number in range(dice.integers(3, 11))
    ]
    result = laid(pieces, hides, like)
    names = [piece.name for piece in result.marker.pieces] + [pieces[index].name for index in result.left]
    assert sorted(names) == sorted(piece.name for piece in pieces)
    assert result.marker.placements
    for placement, home in zip(result.marker.placements, result.homes, strict=True):
        assert (placement.outline.buffer(-0.01) - (hides[home] - flaw)).is_empty
        assert placement.pose.orientation.angle in ways
        assert abs(np.remainder(placement.pose.x + 20, 40) - 20) < 0.01 or not like.repeat_length
    for a, b in combinations((placement.outline for placement in result.marker.placements), 2):
        assert not a.buffer(-0.01).intersects(b)
        assert a.distance(b) >= like.gap - 0.01


def test_four_tiles_fill_a_sheet_exactly_and_a_fifth_is_left():
    result = laid(tiles(5), [box(0, 0, 600, 400)])
    assert (len(result.marker.placements), len(result.left), result.too_large) == (4, 1, ())


def test_the_fewest_remnants_are_used_and_of_those_the_smallest():
    sheets = in_a_row([box(0, 0, 310, 210)] * 3 + [box(0, 0, 2000, 900), box(0, 0, 620, 420), box(0, 0, 950, 450)])
    assert set(laid(tiles(3), sheets).homes) == {4}


def test_a_smaller_remnant_of_the_right_shape_beats_two_larger_ones():
    sheets = in_a_row([box(0, 0, 590, 390), box(0, 0, 590, 390), box(0, 0, 600, 200)])
    assert laid(tiles(2), sheets).homes == (2, 2)


def test_a_piece_that_fits_nowhere_is_told_from_one_that_found_no_room():
    holed = box(0, 0, 900, 250) - box(440, 100, 460, 150)
    result = laid([*tiles(3), Piece("sash", box(0, 0, 700, 120))], [holed])
    assert result.too_large == (3,)
    assert len(result.left) == 2


def test_a_pinned_piece_stays_and_keeps_its_remnant_in_use():
    pinned, free = tiles(2)
    result = laid([replace(pinned, pinned=Pose(1050, 10)), free], [box(0, 0, 900, 900), box(1000, 0, 1700, 220)])
    assert result.marker.placements[0].pose == Pose(1050, 10)
    assert result.homes == (1, 1)


def test_a_piece_that_may_turn_freely_lies_aslant_on_a_slanting_strip():
    (strip,) = in_a_row([shapely.affinity.rotate(box(0, 0, 700, 70), 30)])
    belt = Piece("belt", box(0, 0, 650, 50), tuple(map(Orientation, (0, 90, 180, 270))), tilt=45)
    assert laid([belt], [strip]).marker.placements[0].pose.orientation.angle % 180 == pytest.approx(30, abs=2)
