from dataclasses import replace

import pytest
from shapely import Point, Polygon, box

from core.compaction.markers import BOTH_WAYS, FRAME, ONE_WAY, at, block, laid
from marker_core import Bolt, Placement, Pose, check

BOLT = Bolt(400, 5)
SHARING = Bolt(400, 5, common_line=True)
PINNED = block(0, 0, pin=True).piece

FAULTS = {
    "overlap": (laid(BOLT, block(0, 300), block(0, 0), block(93, 0)), (1, 2), 7),
    "gap": (laid(BOLT, block(0, 0), block(103, 0)), (0, 1), 3),
    "off_bolt": (laid(replace(BOLT, margin=10), block(0, 100), block(200, 294)), (1,), 4),
    "too_long": (laid(replace(BOLT, max_length=250), block(0, 0), block(162, 0)), (1,), 12),
    "flaw": (laid(replace(BOLT, flaws=(box(94, 20, 130, 60),)), block(0, 0)), (0,), 6),
    "grain": (laid(BOLT, block(50, 50, angle=5, tilt=3)), (0,), 5),
    "garment": (
        laid(BOLT, block(0, 0, garment="a"), block(0, 200, garment="a"), block(300, 100, angle=180, garment="a")),
        (2,),
        180,
    ),
    "pinned": (laid(BOLT, Placement(PINNED, Pose(3, 4))), (0,), 5),
    "fold": (laid(replace(BOLT, folded=True), block(0, 9, on_fold=True)), (0,), 9),
    "repeat": (laid(replace(BOLT, repeat_length=40), block(33, 0, match=(10, 10))), (0,), 3),
}


@pytest.mark.parametrize("kind", FAULTS)
def test_a_fault_names_its_pieces_and_its_distance(kind):
    marker, pieces, amount = FAULTS[kind]
    (fault,) = check(marker)
    assert (fault.kind, fault.pieces) == (kind, pieces)
    assert fault.amount == pytest.approx(amount, abs=0.1)
    assert all(f'"{marker.pieces[index].name}"' in fault.message for index in pieces)
    assert marker.placements[pieces[0]].outline.distance(Point(fault.at)) < 1e-6


@pytest.mark.parametrize("depth", [0.02, 0.5, 1, 9])
def test_an_overlap_all_along_two_long_pieces_is_measured_across(depth):
    band = box(0, 0, 3000, 100).segmentize(400)
    (fault,) = check(laid(Bolt(400), at(band, 0, 0), at(band, 0, 100 - depth)))
    assert fault.amount == pytest.approx(depth, abs=0.001)
    assert 100 - depth < fault.at[1] < 100


def test_pieces_may_touch_the_selvedges_the_start_and_a_flaw():
    bolt = Bolt(205, 5, flaws=(box(100, 0, 120, 20),))
    assert not check(laid(bolt, block(0, 0), block(0, 105)))


def test_with_no_gap_pieces_may_touch_but_not_overlap():
    assert not check(laid(Bolt(400), block(0, 0), block(100, 0)))
    assert check(laid(Bolt(400), block(0, 0), block(99.95, 0)))


def test_a_piece_lying_wholly_on_another_overlaps_it():
    assert [fault.kind for fault in check(laid(BOLT, block(0, 0, 300, 300), block(100, 100)))] == ["overlap"]


def test_a_piece_in_a_cut_out_keeps_the_gap_from_its_rim():
    assert not check(laid(BOLT, at(FRAME, 0, 0), block(55, 55)))
    assert [fault.amount for fault in check(laid(BOLT, at(FRAME, 0, 0), block(52, 55)))] == [pytest.approx(2)]


def test_a_mirrored_piece_and_one_against_the_nap_are_off_grain():
    assert not check(laid(BOLT, block(100, 100, angle=180, orientations=BOTH_WAYS)))
    assert check(laid(BOLT, block(100, 100, angle=180, orientations=ONE_WAY)))[0].kind == "grain"
    assert "mirrored" in check(laid(BOLT, block(0, 100, mirrored=True)))[0].message


def test_a_grid_of_squares_shares_edges_and_corners_only_with_common_lines():
    grid = [block(x, y) for x in (0, 100) for y in (0, 100)]
    assert not check(laid(SHARING, *grid))
    assert len(check(laid(BOLT, *grid))) == 6


def test_a_sliver_between_straight_edges_is_no_common_line():
    (fault,) = check(laid(SHARING, block(0, 0), block(102, 0)))
    assert (fault.kind, fault.amount) == ("gap", pytest.approx(2))


def test_a_sliver_beside_a_common_line_is_a_fault():
    stepped = Polygon([(0, 0), (100, 0), (100, 100), (98, 100), (98, 200), (0, 200)])
    (fault,) = check(laid(SHARING, at(stepped, 0, 0), block(100, 0, 100, 200)))
    assert (fault.kind, fault.amount) == ("gap", pytest.approx(2))


@pytest.mark.parametrize(("angle", "legal"), [(0.09, True), (0.2, False)])
def test_edges_share_a_line_when_parallel_within_a_tenth_of_a_degree(angle, legal):
    assert (not check(laid(SHARING, block(0, 50), block(100, 50, angle=-angle, tilt=1)))) == legal


def test_a_curve_or_a_corner_keeps_the_gap_from_a_straight_edge():
    disc, diamond = Point(0, 0).buffer(40), Polygon([(0, 0), (40, -40), (80, 0), (40, 40)])
    assert check(laid(SHARING, block(0, 0), at(disc, 140, 50)))
    assert check(laid(SHARING, block(0, 0), at(diamond, 100, 50)))
