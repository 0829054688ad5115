import numpy as np
import pytest
from shapely import box

from core.compaction.markers import FRAME, at, block, corners, laid
from marker_core import Bolt, MarkerError, slide

BOLT = Bolt(400, 5)
END = block(900, 300)


def places(*points):
    return pytest.approx(np.array(points, float), abs=0.01)


@pytest.mark.parametrize(
    ("direction", "place"), [(0, (900, 150)), (90, (400, 0)), (180, (105, 150)), (270, (400, 300)), (45, (550, 0))]
)
def test_a_piece_goes_straight_until_it_meets_a_piece_a_selvedge_or_the_end(direction, place):
    assert corners(slide(laid(BOLT, block(400, 150), block(0, 100), END), 0, direction)) == places(
        place, (0, 100), (900, 300)
    )


def test_a_piece_slides_along_neighbours_that_it_is_a_gap_from():
    marker = laid(Bolt(310, 5), block(500, 105), block(0, 0, 700), block(0, 210, 700))
    assert corners(slide(marker, 0, 180))[0] == pytest.approx([0, 105], abs=0.01)


def test_a_piece_does_not_jump_a_flaw_or_leave_a_cut_out():
    flawed = laid(Bolt(400, 5, flaws=(box(200, 40, 201, 41),)), block(500, 0))
    assert corners(slide(flawed, 0, 180)) == places((201, 0))
    assert corners(slide(laid(BOLT, block(100, 100), at(FRAME, 0, 0), END), 0, 0))[0] == pytest.approx(
        [145, 100], abs=0.01
    )


def test_a_piece_closes_the_gap_to_a_common_line_and_slides_along_it():
    marker = slide(laid(Bolt(400, 5, common_line=True), block(400, 150), block(0, 0, 100, 400)), 0, 180)
    assert corners(marker)[0] == pytest.approx([100, 150], abs=0.01)
    assert corners(slide(marker, 0, 90))[0] == pytest.approx([100, 0], abs=0.01)


def test_pushed_pieces_give_way_and_the_rest_stay():
    marker = laid(BOLT, block(600, 0), block(300, 0), block(150, 0), block(300, 200), END)
    assert corners(slide(marker, 0, 180, push=True)) == places((210, 0), (105, 0), (0, 0), (300, 200), (900, 300))


def test_pushing_neither_lengthens_the_marker_nor_moves_a_pin():
    assert corners(slide(laid(BOLT, block(0, 0), block(300, 0), END), 0, 0, push=True))[:2] == places(
        (795, 0), (900, 0)
    )
    pinned = laid(BOLT, block(0, 0), block(300, 0, pin=True), END)
    assert corners(slide(pinned, 0, 0, push=True))[:2] == places((195, 0), (300, 0))


@pytest.mark.parametrize(("push", "x"), [(False, 190), (True, 110)])
def test_a_matched_piece_stops_on_the_repeat(push, x):
    marker = laid(Bolt(100, 5, repeat_length=40), block(590, 0, match=(10, 10)), block(60, 0))
    assert corners(slide(marker, 0, 180, push=push))[0] == pytest.approx([x, 0], abs=0.01)


@pytest.mark.parametrize("push", [False, True])
def test_a_piece_on_the_fold_slides_only_along_it(push):
    marker = laid(Bolt(400, 5, folded=True), block(300, 0, on_fold=True))
    assert corners(slide(marker, 0, 225, push=push)) == places((300, 0))
    assert corners(slide(marker, 0, 180, push=push)) == places((0, 0))


@pytest.mark.parametrize(("index", "direction", "words"), [(0, 0, "pinned"), (2, 0, "no piece"), (1, np.nan, "angle")])
def test_what_cannot_slide_is_refused(index, direction, words):
    with pytest.raises(MarkerError, match=words):
        slide(laid(BOLT, block(0, 0, pin=True), END), index, direction)


@pytest.mark.parametrize("repeat", [None, 50])
def test_a_piece_that_is_pushed_against_a_flaw_does_not_go_backward(repeat):
    bolt = Bolt(100, 10, repeat_length=repeat, flaws=[box(0, 0, 100, 100)])
    marker = laid(bolt, block(100, 0, match=(0, 0)), block(600, 0, match=(0, 0)))
    assert corners(slide(marker, 0, 180, push=True)) == places((100, 0), (600, 0))
