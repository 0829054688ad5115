"""The engine's side of a drag, on blocks that can be worked out by hand."""

import numpy as np
import pytest
from shapely import box

from core.compaction.markers import CUP, FRAME, ONE_WAY, TRIANGLE, at, block, corners, laid, random_marker
from marker_core import Bolt, MarkerError, Orientation, Pose, check, separate
from marker_core.dragging import Dragging, NoRoom

ROW = laid(Bolt(100, gap=2), block(0, 0), block(102, 0), block(204, 0))


def dropped(marker, item, x, y, push=False, angle=0):
    result = Dragging(marker).dropped(item, Pose(x, y, Orientation(angle)), push)
    assert check(result) == []
    return result


def test_a_piece_dropped_on_free_cloth_stays_there():
    assert corners(dropped(ROW, 0, 500, 0))[0] == pytest.approx((500, 0))


def test_a_piece_dropped_roughly_lands_a_gap_from_its_neighbour_and_on_the_cloth():
    after = corners(dropped(ROW, 0, 280, -30))
    assert after == pytest.approx(np.array([(306, 0), (102, 0), (204, 0)]), abs=0.1)


def test_a_piece_goes_back_into_the_exact_hole_that_it_left():
    away = dropped(ROW, 1, 500, 0)
    assert corners(dropped(away, 1, 120, 10))[1] == pytest.approx((102, 0), abs=0.1)


def test_a_piece_finds_the_cut_out_of_another():
    marker = laid(Bolt(300), at(FRAME, 0, 0), block(400, 0, 190, 190))
    assert corners(dropped(marker, 1, 20, 80))[1] == pytest.approx((50, 60), abs=0.1)


@pytest.mark.parametrize("mirrored", [False, True])
def test_room_is_found_beside_a_turned_or_mirrored_piece(mirrored):
    ways = (Orientation(180, mirrored),)
    cup = at(CUP, 400, 0 if mirrored else 200, 180, mirrored=mirrored, orientations=ways)
    marker = laid(Bolt(200), cup, block(500, 0, 90, 90))
    assert corners(dropped(marker, 1, 250, 55))[1] == pytest.approx((230, 55), abs=0.1)


def test_with_no_room_and_no_pushing_the_drop_is_refused():
    with pytest.raises(NoRoom, match='no room for "piece at 0, 0"'):
        dropped(ROW, 0, 153, 0)


def test_pushed_pieces_make_way_and_the_marker_is_no_longer():
    after = dropped(ROW, 0, 108, 0, push=True)
    assert sorted(corners(after)[:, 0]) == pytest.approx([0, 102, 204], abs=0.2)
    assert corners(after)[0, 0] == pytest.approx(102, abs=0.2)


def test_pushing_moves_neither_a_pin_nor_a_piece_onto_a_flaw():
    bolt = Bolt(100, flaws=(box(300, 0, 320, 100),))
    marker = laid(bolt, block(0, 0), block(100, 0, pin=True), block(200, 0))
    after = corners(dropped(marker, 0, 190, 0, push=True))
    assert after[:2] == pytest.approx(np.array([(200, 0), (100, 0)]), abs=0.1)


def test_a_turned_triangle_closes_into_a_rectangle():
    marker = laid(Bolt(100), at(TRIANGLE, 0, 0), at(TRIANGLE, 200, 0))
    assert dropped(marker, 1, 190, 100, angle=180).length == pytest.approx(200, abs=0.3)


def test_a_piece_stays_on_its_fold_and_on_the_repeat():
    marker = laid(Bolt(300, folded=True, repeat_length=50), block(0, 0, on_fold=True, match=(10, 10)))
    assert corners(dropped(marker, 0, 233, 120))[0] == pytest.approx((240, 0))


def test_a_garment_turns_as_one_and_only_by_pushing():
    marker = laid(Bolt(100), at(TRIANGLE, 0, 0, garment="1"), at(TRIANGLE, 200, 0, garment="1"))
    with pytest.raises(NoRoom, match="rest of its garment"):
        dropped(marker, 0, 200, 100, angle=180)
    after = dropped(marker, 0, 200, 100, push=True, angle=180)
    assert [each.pose.orientation.angle for each in after.placements] == [180, 180]


@pytest.mark.parametrize(
    ("rules", "pose", "words"),
    [
        ({"pin": True}, Pose(5, 0), "is pinned"),
        ({"orientations": ONE_WAY}, Pose(0, 0, Orientation(180)), "may not lie that way"),
        ({}, Pose(float("nan"), 0), "not a finite number"),
    ],
)
def test_what_the_rules_forbid_is_refused_by_name(rules, pose, words):
    with pytest.raises(MarkerError, match=f'"Cuff".*{words}'):
        Dragging(laid(Bolt(100), block(0, 0, name="Cuff", **rules))).dropped(0, pose, True)


def test_a_preview_changes_nothing_and_an_undo_is_followed():
    dragging = Dragging(ROW)
    assert dragging.preview(0, Pose(280, 0), False).placements[0].pose.x == pytest.approx(306, abs=0.1)
    dragging.go_to(dragging.dropped(2, Pose(600, 0), False))
    assert dragging.preview(0, Pose(280, 0), False).placements[0].pose.x == pytest.approx(280)
    dragging.go_to(ROW)
    assert dragging.preview(0, Pose(280, 0), False).placements[0].pose.x == pytest.approx(306, abs=0.1)


@pytest.mark.parametrize("seed", range(12))
def test_random_drops_under_random_rules_are_legal_or_find_no_room(seed):
    random = np.random.default_rng(seed)
    dragging, landed = Dragging(separate(random_marker(seed))), 0
    free = [item for item, piece in enumerate(dragging.marker.pieces) if piece.pinned is None]
    for item in random.choice(free, 6).tolist():
        before, push = dragging.marker, bool(random.integers(2))
        ways = dragging.orientations(item)
        wanted = Pose(random.uniform(0, before.length + 200), random.uniform(0, 500), ways[random.integers(len(ways))])
        try:
            after = dragging.dropped(item, wanted, push)
        except MarkerError as error:
            assert "no room for" in str(error) or "garment" in str(error)
            continue
        assert check(after) == []
        assert after.placements[item].pose.orientation == wanted.orientation
        if not push:
            assert np.delete(corners(after) - corners(before), item, axis=0) == pytest.approx(0, abs=1e-3)
        dragging.go_to(after)
        landed += 1
    assert landed
