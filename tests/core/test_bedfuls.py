"""Markers for a cutter's bed, on blocks that can be worked out by hand."""

import threading
from dataclasses import replace

import pytest
from shapely import Polygon, box

from core.compaction.markers import block, corners, laid
from marker_core import (
    Bolt,
    Marker,
    MarkerError,
    MarkerTooLong,
    Orientation,
    Piece,
    PieceTooLong,
    Pose,
    check,
    compact,
    exact,
    nest,
    rotate,
    separate,
    slide,
)
from marker_core.dragging import Dragging
from marker_core.remnants.search import lay_on_remnants
from marker_core.sections import sections_of

QUICK = {"iterations": 2, "threads": 1}
QUARTER_TURNS = tuple(map(Orientation, (0, 90, 180, 270)))
BED = Bolt(200, bed=250)
# The lower row is half a block ahead of the upper, so each place along the bolt is crossed.
BRICKS = laid(BED, *(block(x, 0) for x in (0, 100, 200)), *(block(x, 100) for x in (50, 150, 250)))


def panel(length, width=100, **rules):
    return Piece(f"Panel {length}", box(0, 0, length, width), **rules)


def spans(marker):
    return [(round(each.start), round(each.end)) for each in sections_of(marker.placements, marker.bolt.bed)]


def test_a_bedful_ends_with_its_last_piece_and_the_next_starts_there():
    marker = laid(Bolt(100, bed=250), *(block(x, 0) for x in range(0, 500, 100)))
    assert (spans(marker), check(marker)) == ([(0, 200), (200, 400), (400, 500)], [])


def test_bare_cloth_that_the_bed_has_no_room_for_lies_between_two_bedfuls():
    assert spans(laid(Bolt(100, bed=250), block(0, 0), block(900, 0))) == [(0, 100), (750, 1000)]


def test_the_one_piece_that_joins_two_bedfuls_is_named():
    marker = laid(Bolt(300, bed=150), block(0, 0), block(7, 100), block(100, 0), block(100, 200))
    (fault,) = check(marker)
    assert (fault.kind, fault.pieces, fault.amount) == ("bed", (1,), pytest.approx(7))
    assert "crosses the end of bedful 1 by 7.00 mm" in fault.message


def test_cloth_comes_off_a_roll_so_no_bedful_is_filled_up_with_waste():
    marker = nest([panel(600)] * 3, Bolt(100, gap=2, bed=1000), **QUICK)
    assert (marker.length, len(spans(marker))) == (pytest.approx(1804, abs=0.2), 3)


def test_short_pieces_are_not_stacked_into_a_full_bed_where_that_wastes_cloth():
    pieces = [panel(600)] * 4 + [panel(450)] * 2 + [panel(300)] * 4
    assert nest(pieces, Bolt(200, bed=1000), iterations=5, threads=1).length == pytest.approx(2250, abs=1)


@pytest.mark.parametrize(
    ("pieces", "rules"),
    [
        ([panel(140)] * 7, {"flaws": (box(200, 20, 230, 50), box(480, -5, 500, 205))}),
        ([panel(140, pinned=Pose(230, 50)), *[panel(140, 90)] * 6], {"gap": 2}),
        ([panel(140, 90, match=(10, 0))] * 6, {"gap": 2, "repeat_length": 35}),
        ([panel(140, 90, on_fold=True)] * 3 + [panel(90, 90)] * 4, {"gap": 2, "folded": True}),
        ([panel(140, garment=str(number // 3)) for number in range(6)], {}),
    ],
    ids=["flaws", "pin", "repeat", "fold", "garments"],
)
def test_every_rule_of_the_bolt_holds_in_bedfuls(pieces, rules):
    marker = nest(pieces, replace(BED, **rules), **QUICK)
    assert check(marker) == [] and marker.pieces == tuple(pieces) and marker.length < 900
    assert check(tight := compact(marker)) == [] and tight.length <= marker.length


def test_a_piece_that_is_longer_than_the_bed_is_turned_if_it_may_be_and_else_refused():
    with pytest.raises(PieceTooLong, match=r'"Panel 300" is 300 mm long, and the cutter\'s bed is 250 mm'):
        nest([panel(300)], Bolt(400, bed=250), **QUICK)
    assert nest([panel(300, orientations=QUARTER_TURNS)] * 4, Bolt(400, bed=250), **QUICK).length == pytest.approx(400)


def test_a_strap_that_may_lie_at_any_angle_goes_across_the_corner_of_the_bed():
    strap = panel(320, 10, orientations=QUARTER_TURNS, tilt=45)
    assert nest([strap], Bolt(250, bed=250), **QUICK).length < 250


def test_a_maximum_length_holds_for_all_the_bedfuls_together():
    with pytest.raises(MarkerTooLong):
        nest([panel(200, 200)] * 3, replace(BED, max_length=500), **QUICK)


def test_a_search_that_is_stopped_at_once_gives_a_legal_marker():
    (stop := threading.Event()).set()
    assert check(nest([panel(140)] * 9, replace(BED, flaws=(box(200, 20, 230, 50),)), stop=stop)) == []


@pytest.mark.parametrize("mode", [separate, compact, lambda marker: rotate(marker, iterations=2)])
def test_pieces_that_interlock_for_longer_than_the_bed_are_pulled_apart(mode):
    assert {fault.kind for fault in check(BRICKS)} == {"bed"}
    assert check(after := mode(BRICKS)) == [] and after.length <= 500


def test_compacting_closes_up_each_bedful_and_the_cloth_between_them():
    loose = laid(Bolt(100, bed=250), block(10, 0), block(140, 0), block(400, 0), block(530, 0))
    assert spans(compact(loose)) == [(0, 200), (200, 400)]


def test_a_piece_that_was_nudged_over_the_end_goes_back_and_no_other_moves():
    nudged = laid(Bolt(200, bed=150), block(0, 0), block(7, 100), block(100, 0))
    assert corners(separate(nudged)).ravel() == pytest.approx([0, 0, 0, 100, 100, 0], abs=0.1)


def test_a_piece_slides_to_the_start_of_its_bedful_and_no_farther():
    marker = laid(Bolt(200, bed=250), block(0, 0, 200), block(200, 0, 200), block(300, 100))
    assert corners(slide(marker, 2, 180))[2] == pytest.approx((200, 100), abs=0.1)


@pytest.mark.parametrize("push", [False, True])
def test_a_piece_that_is_dropped_across_an_end_lands_in_the_nearer_bedful(push):
    marker = laid(Bolt(200, bed=250), block(0, 0, 200), block(200, 0, 200), block(300, 100))
    dropped = Dragging(marker).dropped(2, Pose(130, 100), push)
    assert (check(dropped), dropped.length) == ([], pytest.approx(400, abs=0.1))
    assert corners(dropped)[2] == pytest.approx((100, 100), abs=0.1)


def test_exact_proves_a_marker_in_bedfuls_only_where_the_bed_costs_nothing():
    assert exact(laid(BED, block(0, 0), block(100, 0), block(200, 0)), threads=1).proved_optimal
    wedge = Piece("Wedge", Polygon([(0, 0), (100, 0), (200, 100), (100, 100)]), (Orientation(),))
    row = Marker(Bolt(100, bed=250), nest([wedge] * 2, Bolt(100), **QUICK).placements)
    found = exact(row, threads=1)
    assert (found.length, found.lower_bound, found.proved_optimal) == (
        pytest.approx(400),
        pytest.approx(300, abs=1),
        False,
    )


def test_pins_that_overlap_for_longer_than_the_bed_are_refused():
    pins = [panel(200, pinned=Pose(0, 0)), panel(200, pinned=Pose(150, 100))]
    with pytest.raises(MarkerError, match=r"Pinned pieces break the rules.*bedful"):
        nest([*pins, panel(50)], BED, **QUICK)


def test_a_remnant_that_is_longer_than_the_bed_is_cut_in_bedfuls():
    found = lay_on_remnants([panel(140, 90)] * 6, [box(0, 0, 760, 200)], BED, **QUICK)
    assert not found.left and check(Marker(BED, found.marker.placements)) == []
