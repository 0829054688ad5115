import numpy as np
import pytest
from shapely import box

from core.compaction.markers import block, corners, laid, nudged, random_outline
from marker_core import Bolt, Marker, MarkerTooLong, Piece, PiecesStuck, Placement, Pose, nest, separate


@pytest.fixture(scope="module")
def nested():
    rng = np.random.default_rng(1)
    return nest([Piece(f"{k}", random_outline(rng)) for k in range(16)], Bolt(500, 3), iterations=10, threads=1)


def test_a_legal_marker_is_returned_as_it_is():
    marker = laid(Bolt(400, 2), block(50, 50), block(700, 200))
    assert separate(marker) == marker


def test_only_the_overlapping_pieces_move_and_no_farther_than_they_must():
    marker = laid(Bolt(400, 2), block(50, 0), block(140, 0), block(700, 200))
    moves = np.abs(corners(separate(marker)) - corners(marker))
    assert moves[:2].sum() == pytest.approx(12, abs=0.01)
    assert moves[2] == pytest.approx(0, abs=1e-6)


def test_pieces_give_way_before_the_marker_grows():
    marker = separate(laid(Bolt(100), block(20, 0), block(120, 0), block(220, 0), block(305, 0)))
    assert corners(marker)[:, 0] == pytest.approx([5, 105, 205, 305], abs=0.01)


def test_the_marker_grows_by_what_it_must():
    assert separate(laid(Bolt(100, 2), block(0, 0), block(90, 0))).length == pytest.approx(202, abs=0.01)


def test_a_piece_over_the_selvedge_is_brought_in():
    assert corners(separate(laid(Bolt(200, margin=10), block(-5, 130)))) == pytest.approx(np.array([[0, 90]]))


def test_a_piece_steps_off_a_flaw():
    marker = separate(laid(Bolt(400, flaws=(box(80, 95, 120, 130),)), block(50, 0, 100, 100), block(500, 0)))
    assert np.abs(corners(marker)[0] - (50, 0)).sum() <= 70.01


def test_a_nudged_marker_is_about_as_short_as_it_was(nested):
    assert separate(nudged(nested, 3, np.random.default_rng(0))).length < 1.01 * nested.length


def test_the_largest_and_the_smallest_piece_can_be_swapped_by_hand(nested):
    order = np.argsort([piece.outline.area for piece in nested.pieces])
    placements, shift = list(nested.placements), corners(nested)[order[0]] - corners(nested)[order[-1]]
    for index, (x, y) in ((order[-1], shift), (order[0], -shift)):
        pose = placements[index].pose
        placements[index] = Placement(nested.pieces[index], Pose(pose.x + x, pose.y + y, pose.orientation))
    assert separate(Marker(nested.bolt, placements)).length < 1.3 * nested.length


def test_pieces_jammed_across_the_bolt_part_along_it():
    marker = separate(laid(Bolt(190), block(0, 0, 300), block(0, 90, 300)))
    assert marker.length == pytest.approx(600, abs=0.01)


def test_a_piece_wedged_between_pins_leaves_for_the_nearest_room():
    marker = separate(laid(Bolt(100), block(0, 0, pin=True), block(190, 0, pin=True), block(95, 0)))
    assert corners(marker)[2] == pytest.approx([290, 0], abs=0.01)


def test_only_the_stuck_pieces_are_named():
    bolt = Bolt(260, max_length=190)
    stuck = block(0, 0, 100, 150, name="Front"), block(90, 0, 100, 150, name="Back")
    mendable = block(0, 170, 50, 50, name="Cuff"), block(45, 170, 50, 50, name="Flap")
    with pytest.raises(PiecesStuck) as error:
        separate(laid(bolt, *stuck, *mendable))
    assert error.value.names == ("Front", "Back")


def test_a_piece_past_the_maximum_length_is_brought_within_it_or_named():
    assert separate(laid(Bolt(100, max_length=250), block(0, 0), block(200, 0))).length == pytest.approx(250)
    with pytest.raises(MarkerTooLong):
        separate(laid(Bolt(100, max_length=150), block(0, 0), block(200, 0)))


def test_a_heap_is_dealt_out_along_the_bolt():
    assert separate(laid(Bolt(410, 2), *[block(0, 150)] * 40)).length < 1500
