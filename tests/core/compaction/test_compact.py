from dataclasses import replace

import pytest
from shapely import Polygon, box

from core.compaction.markers import AMPLE, BOTH_WAYS, CUP, FRAME, ONE_WAY, TRIANGLE, at, block, corners, laid
from marker_core import Bolt, MarkerError, MarkerTooLong, PieceTooWide, compact
from marker_core.compaction.lp import Compactor

DIAMOND = Polygon([(0, 50), (50, 0), (100, 50), (50, 100)])


def test_two_triangles_close_into_a_rectangle():
    assert compact(laid(Bolt(100), at(TRIANGLE, 30, 0), at(TRIANGLE, 400, 100, 180))).length == pytest.approx(
        200, abs=0.01
    )


def test_pieces_far_apart_close_up_fully():
    marker = compact(laid(Bolt(100, 2), *(block(x, 0) for x in (5_000, 90_000, 2_000_000))))
    assert corners(marker)[:, 0] == pytest.approx([0, 102, 204], abs=0.01)


def test_loose_pieces_close_up_to_a_pin_and_round_a_flaw():
    bolt = Bolt(200, flaws=(box(5_000, 0, 5_020, 20),))
    marker = compact(laid(bolt, block(0, 0, 100, 200, pin=True), block(3_000, 100), block(9_000, 100)))
    assert marker.length == pytest.approx(300, abs=0.01)


def test_a_flaw_far_beyond_the_pieces_holds_none_back():
    bolt = Bolt(100, flaws=(box(9_000, 0, 9_020, 20),))
    assert compact(laid(bolt, block(3_000, 0), block(8_000, 0))).length == pytest.approx(200, abs=0.01)


def test_a_marker_spreads_over_a_wider_bolt():
    row = [at(DIAMOND, 80 * k, 20 * (k % 2)) for k in range(4)]
    assert compact(laid(Bolt(120), *row)).length == pytest.approx(340, abs=0.01)
    assert compact(laid(Bolt(150), *row)).length == pytest.approx(250, abs=0.01)


def test_a_marker_is_squeezed_onto_a_narrower_bolt():
    grid = [block(x, y) for x in (0, 100) for y in (0, 100, 200)]
    assert compact(laid(Bolt(250), *grid)).length == pytest.approx(300, abs=0.01)


def test_on_a_narrower_bolt_the_pieces_that_cost_least_give_way():
    first = block(0, 0, 200, 120), block(0, 120, 200, 60), block(0, 180, 200, 120)
    second = block(200, 0, 100, 150), block(200, 150, 60, 100), block(200, 250, 100, 50)
    assert compact(laid(Bolt(250), *first, *second), time_limit=AMPLE).length == pytest.approx(400, abs=0.01)


def test_a_bolt_too_narrow_for_a_piece_names_it():
    with pytest.raises(PieceTooWide, match="Cape"):
        compact(laid(Bolt(90), block(0, 0, name="Cape")))


def test_pieces_dropped_on_each_other_are_parted_and_compacted():
    assert compact(laid(Bolt(100, 2), *[block(50, 0)] * 4)).length == pytest.approx(406, abs=0.01)


def test_a_piece_slides_into_a_pocket_and_stays_in_a_cut_out():
    assert compact(laid(Bolt(200, 2), at(CUP, 0, 0), block(300, 55, 100, 90))).length == pytest.approx(200, abs=0.01)
    assert compact(laid(Bolt(300, 2), at(FRAME, 500, 0), block(600, 100))).length == pytest.approx(300, abs=0.01)


def test_matched_pieces_move_by_whole_repeats():
    bolt = Bolt(100, 2, repeat_length=30)
    marker = compact(laid(bolt, block(80, 0, match=(10, 10)), block(260, 0, match=(10, 10)), block(400, 0)))
    assert corners(marker)[:, 0] == pytest.approx([20, 140, 242], abs=0.01)


def test_a_matched_piece_pushes_a_plain_one_aside_to_take_a_step():
    bolt = Bolt(150, repeat_length=50, repeat_width=50)
    marker = compact(laid(bolt, at(DIAMOND, 0, 0), at(DIAMOND, 100, 0, match=(0, 0))))
    assert marker.length == pytest.approx(150, abs=0.01)


def test_the_odd_piece_of_a_garment_is_turned_to_face_with_the_rest():
    pieces = [
        at(TRIANGLE, 0, 0, garment="a"),
        at(TRIANGLE, 200, 0, garment="a"),
        at(TRIANGLE, 600, 100, 180, garment="a"),
    ]
    assert {p.pose.orientation.angle for p in compact(laid(Bolt(100), *pieces)).placements} == {0}


def test_a_garment_that_can_face_no_one_way_is_refused():
    ways = {"orientations": BOTH_WAYS[1:], "garment": "a", "name": "Back"}
    with pytest.raises(MarkerError, match="Back"):
        compact(laid(Bolt(100), block(0, 0, orientations=ONE_WAY, garment="a"), block(300, 100, angle=180, **ways)))


def test_what_does_not_fit_the_maximum_length_is_named():
    row = laid(Bolt(100, max_length=300), block(0, 0), block(150, 0), block(300, 0, name="Last"))
    assert compact(row).length == pytest.approx(300, abs=0.01)
    with pytest.raises(MarkerTooLong) as error:
        compact(replace(row, bolt=Bolt(100, max_length=250)))
    assert error.value.names == ("Last",)


def test_a_piece_that_lies_nowhere_is_refused():
    with pytest.raises(MarkerError, match="Lost"):
        compact(laid(Bolt(100), block(float("nan"), 0, name="Lost")))


@pytest.mark.parametrize("size", [20, 0.2])
@pytest.mark.parametrize("flaw, length", [(box(-10, -10, 1000, 910), 1000), (box(-10, -10, 1000, 300), 0)])
def test_a_speck_crosses_or_passes_a_large_flaw_in_few_steps(size, flaw, length, monkeypatch):
    steps, regions = [], Compactor.regions
    monkeypatch.setattr(Compactor, "regions", lambda *given: steps.append(1) or regions(*given))
    marker = compact(laid(Bolt(900, flaws=[flaw]), block(900, 400, size, size)), time_limit=120)
    assert marker.length == pytest.approx(length + size, abs=0.01)
    assert len(steps) < 1500


def test_a_fine_repeat_is_crossed_in_long_strides(monkeypatch):
    looks, is_clear = [], Compactor.is_clear
    monkeypatch.setattr(Compactor, "is_clear", lambda *given: looks.append(1) or is_clear(*given))
    panel = box(0, 0, 3000, 900)
    bolt = Bolt(2000, repeat_length=1, repeat_width=1)
    marker = laid(bolt, at(panel, 0, 0, match=(0, 0)), at(panel, 2900, 1000, match=(0, 0)))
    assert compact(marker).length == pytest.approx(3000)
    assert 0 < len(looks) < 500
