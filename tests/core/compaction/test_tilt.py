import pytest
from shapely import box

from core.compaction.markers import ONE_WAY, at, block, laid, with_rules
from marker_core import Bolt, Orientation, Piece, Pose, compact, nest, rotate

LEANING = Pose(0, 0, Orientation(5)).apply(box(0, 0, 50, 400))
"""A strip drawn 5° off the upright, which is the shorter the more of that it may take back."""
ALONE = laid(Bolt(500), at(LEANING, 100, 20, orientations=ONE_WAY))


def angle(marker, index=0):
    return marker.placements[index].pose.orientation.angle


def test_a_piece_tilts_no_farther_than_it_may_however_often_it_is_run():
    marker = with_rules(ALONE, tilt=3)
    for _ in range(3):
        marker = compact(marker)
        assert angle(marker) == pytest.approx(-3, abs=1e-4)
    assert marker.length == pytest.approx(50 * 0.99939 + 400 * 0.0349, abs=0.02)


def test_a_piece_tilts_no_farther_than_helps():
    marker = compact(with_rules(ALONE, tilt=10))
    assert (angle(marker), marker.length) == pytest.approx((-5, 50), abs=0.02)


def test_rotate_and_nest_tilt_too():
    marker = with_rules(ALONE, tilt=3)
    assert angle(rotate(marker, iterations=4)) == pytest.approx(-3, abs=1e-4)
    assert angle(nest(marker.pieces, marker.bolt, iterations=4, threads=1)) == pytest.approx(-3, abs=1e-4)


def test_a_piece_tilts_to_lie_along_a_neighbour_that_may_not():
    marker = compact(laid(Bolt(420, 2), block(0, 0, 50, 420), at(LEANING, 200, 5, tilt=6)))
    assert (angle(marker, 0), angle(marker, 1), marker.length) == pytest.approx((0, -5, 102), abs=0.05)


def test_a_piece_that_gains_nothing_stays_on_grain():
    marker = compact(laid(Bolt(700, 2), at(LEANING, 100, 0, tilt=3), block(0, 600, 40, 40, tilt=3)))
    assert (angle(marker, 0), angle(marker, 1)) == pytest.approx((-3, 0), abs=1e-4)


def test_a_matched_piece_tilts_about_its_match_point():
    bolt = Bolt(500, repeat_length=20, repeat_width=20)
    assert angle(compact(laid(bolt, at(LEANING, 100, 20, tilt=3, match=(-35, 398))))) < -1


def test_a_smaller_allowance_brings_a_tilted_piece_back():
    assert angle(compact(with_rules(compact(with_rules(ALONE, tilt=4)), tilt=1))) == pytest.approx(-1, abs=1e-4)


@pytest.mark.parametrize("outline", [box(0, 0, 400, 250), box(0, 0, 400, 250) - box(50, 50, 90, 90)])
def test_equal_pieces_tilt_each_as_a_body_of_its_own(outline):
    marker = nest([Piece("Panel", outline, tilt=3)] * 3, Bolt(700, gap=2), iterations=1, threads=1)
    assert marker.length == pytest.approx(802, abs=0.05)
