"""The one finder of frames, on bare lines."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely.ops import substring

from marker_compact.read.pieces.frames import frame_round, rectangles

CORNERS = np.array([(0, 0), (900, 0), (900, 400), (0, 400), (0, 0)], float)
SIDES = [np.array(ends) for ends in pairwise(CORNERS)]
PIECES = [np.array([(x, 0), (x + 200, 0), (x + 150, 390), (x, 300), (x, 0)], float) for x in (0, 300, 600)]


def dashed(points):
    line = shapely.linestrings(points)
    return [np.array(substring(line, at, at + 7).coords) for at in np.arange(0, line.length - 7, 11)]


DRAWINGS = {
    "one stroke": [CORNERS],
    "in steps": [shapely.get_coordinates(shapely.linestrings(CORNERS).segmentize(5))],
    "twice": [CORNERS, CORNERS[::-1]],
    "four lines": SIDES,
    "two corners": [CORNERS[:3], CORNERS[2:]],
    "dashes round it": dashed(CORNERS),
    "dashes side by side": [dash for side in SIDES for dash in dashed(side)],
}


@pytest.mark.parametrize("how", DRAWINGS)
def test_a_frame_is_the_same_however_it_is_drawn(how):
    lines = DRAWINGS[how]
    (frame,) = rectangles(lines + PIECES)
    assert frame.bounds == pytest.approx((0, 0, 900, 400))
    assert frame.lines == set(range(len(lines)))
    assert frame_round(lines + PIECES) == frame


def test_two_selvedges_frame_a_marker_but_are_no_rectangle():
    lines = [SIDES[0], SIDES[2], *PIECES]
    assert rectangles(lines) == []
    assert frame_round(lines).lines == {0, 1}


def test_a_band_as_wide_as_the_cloth_is_no_part_of_the_frame():
    band = CORNERS * (0.2, 1)
    assert frame_round([*SIDES, band, *PIECES[1:]]).lines == {0, 1, 2, 3}


def test_a_rectangle_beside_the_other_lines_is_no_frame_round_them():
    assert frame_round([CORNERS + 1000, *PIECES]) is None


def test_each_tile_is_a_rectangle():
    tiles = [np.add(CORNERS, (900 * column, 400 * row)) for column in range(3) for row in range(2)]
    assert sorted(min(frame.lines) for frame in rectangles(tiles)) == list(range(6))
