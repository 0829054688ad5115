from dataclasses import replace

import pytest
from shapely import affinity, box

from benchmarks.orders import graded_order, shirt
from marker_core import Bolt, Orientation, Piece, check, nest
from marker_core.search.many_angles import with_few_angles

PANEL = box(0, 0, 600, 200)


def ways(*angles):
    return tuple(map(Orientation, angles))


EVERY_15 = ways(*range(0, 360, 15))


@pytest.mark.parametrize(
    ("outline", "allowed", "kept"),
    [
        (PANEL, EVERY_15, {0, 90, 180, 270}),
        (affinity.rotate(PANEL, 30), EVERY_15, {60, 150, 240, 330}),
        (PANEL, ways(357, 0, 3, 177, 180, 183), {0, 180}),
    ],
    ids=["square", "drawn askew", "a few degrees"],
)
def test_the_first_search_keeps_the_allowed_angles_that_lie_square(outline, allowed, kept):
    (piece,) = with_few_angles([Piece("Panel", outline, allowed)], Bolt(1500))
    assert {way.angle for way in piece.orientations} == kept


def test_a_piece_that_fits_only_at_an_angle_off_square_is_laid():
    # On the narrow bolt its match point misses the repeat unless it lies at 10°.
    piece = Piece("Panel", PANEL, ways(0, 5, 10, 15, 20), match=(600, 0))
    bolt = Bolt(400, repeat_width=150, margin=1)
    narrow = replace(bolt, width=349)
    assert with_few_angles([piece], bolt) is not None
    assert with_few_angles([piece], narrow) is None
    assert check(nest([piece], narrow, iterations=2, threads=1)) == []


def test_many_angles_give_no_longer_a_marker_than_quarter_turns_and_keep_the_pieces():
    shirts, heard = graded_order(shirt, [0, 1]), []
    many, few = ([replace(piece, orientations=each) for piece in shirts] for each in (EVERY_15, EVERY_15[::6]))
    marker = nest(many, Bolt(1500, 2), iterations=4, threads=1, on_progress=heard.append)
    assert marker.length <= nest(few, Bolt(1500, 2), iterations=4, threads=1).length
    assert {each.pieces for each in (*heard, marker)} == {tuple(many)}


def test_an_angle_off_square_is_used_where_it_is_shorter():
    strip = Piece("Tie", box(0, 0, 1200, 20), EVERY_15)
    assert nest([strip], Bolt(1100), iterations=5, threads=1).length < 650
