"""Named match points in the engine, on blocks that can be worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from shapely import Polygon, box

import marker_core
from core.compaction.markers import AMPLE, BOTH_WAYS, ONE_WAY, block, corners, laid, nudged
from marker_core import Bolt, Marker, Match, MatchesConflict, Piece, Placement, Pose, check
from marker_core.dragging import Dragging

PLAID = Bolt(500, gap=2, repeat_length=80, repeat_width=60)
BARS = Bolt(100, repeat_length=80)


def tied(x, name="seam", garment="", way="along"):
    return {"matches": (Match((x, 0), way, name, garment),), "orientations": ONE_WAY}


def garments(count):
    """Two fronts that mirror each other, and a back that is centred."""
    pieces, front = [], Polygon([(0, 0), (210, 0), (210, 110), (60, 110), (0, 70)])
    for garment in map(str, range(count)):
        matches = Match((95, 90), "along", "side", garment), Match((0, 0), "across", midway=True)
        pieces.append(Piece("back", box(0, -90, 190, 90), BOTH_WAYS, matches=matches))
        for hand in (1, -1):
            outline = Polygon(np.array(front.exterior.coords) * (1, hand))
            points = {"side": ((120, 110 * hand), "along"), "fronts": ((50, 13 * hand), "across")}
            matches = tuple(Match(at, way, name, garment, hand < 0) for name, (at, way) in points.items())
            pieces.append(Piece("front", outline, BOTH_WAYS, matches=matches))
    return pieces


def assert_matched(marker):
    """Each point is as far from a main stripe as the others of its name, and a centre is on one or midway."""
    places = {}
    for placement in marker.placements:
        pose = placement.pose
        for match in placement.piece.matches:
            axis = ("along", "across").index(match.way)
            if pitch := marker.bolt.repeats[axis]:
                at = (pose.x, pose.y)[axis] + math.cos(math.radians(pose.orientation.angle)) * match.at[axis]
                off = abs(math.remainder(at, pitch / 2 if match.midway else pitch))
                assert off == pytest.approx(
                    places.setdefault((match.garment, match.name), off * bool(match.name)), abs=0.1
                )
    assert places and check(marker) == []


@pytest.mark.parametrize(
    ("count", "bolt"),
    [
        (1, PLAID),
        (4, PLAID),
        (4, replace(PLAID, bed=450)),
        (90, PLAID),
        (90, replace(PLAID, repeat_length=None)),
    ],
)
def test_a_nest_keeps_every_match(count, bolt):
    assert_matched(marker_core.nest(garments(count), bolt, iterations=2, threads=1))


def test_each_mode_mends_the_matches_of_a_shaken_marker():
    marker = marker_core.nest(garments(2), PLAID, iterations=2, threads=1)
    shaken = nudged(marker, 9, np.random.default_rng(0))
    assert "repeat" in {fault.kind for fault in check(shaken)}
    assert_matched(marker_core.separate(shaken, time_limit=AMPLE))
    assert_matched(marker_core.compact(shaken, time_limit=AMPLE))
    assert_matched(marker_core.rotate(shaken, iterations=3))
    assert_matched(marker_core.slide(shaken, 1, 180, push=True))


def test_a_group_is_tightened_as_one():
    marker = laid(BARS, block(30, 0, 70, **tied(10)), block(200, 0, 70, **tied(0)))
    assert check(marker) == []
    assert corners(marker_core.compact(marker, time_limit=AMPLE))[:, 0] == pytest.approx([0, 90], abs=0.01)


def test_the_exact_mode_claims_no_proof_for_a_place_in_the_repeat_that_it_did_not_search():
    marker = laid(BARS, block(30, 0, 70, **tied(10)), block(200, 0, 70, **tied(0)))
    result = marker_core.exact(marker, time_limit=AMPLE)
    assert_matched(result)
    assert result.lower_bound <= 140.01


def test_a_dropped_piece_snaps_to_where_it_matches_its_partner():
    marker = laid(BARS, block(30, 0, 70, **tied(10)), block(200, 0, 70, **tied(0)))
    for x, snapped in ((390, 360), (415, 440)):
        assert corners(Dragging(marker).dropped(1, Pose(x, 0), False))[:, 0] == pytest.approx([30, snapped], abs=0.01)


def test_a_name_holds_within_one_garment():
    one, other = block(0, 0, 70, **tied(0, garment="1")), block(93, 0, 70, **tied(0, garment="2"))
    assert check(laid(BARS, one, other)) == []
    (fault,) = check(laid(BARS, one, Placement(replace(other.piece, **tied(0, garment="1")), other.pose)))
    assert (fault.kind, set(fault.pieces)) == ("repeat", {0, 1})


def test_a_ring_of_seams_that_cannot_close_names_just_its_pieces():
    def panel(name, **places):
        matches = tuple(Match((x, 0), "along", seam) for seam, x in places.items())
        return Piece(name, box(0, 0, 200, 100), matches=matches)

    ring = [panel("Pocket", p=0), panel("Front", p=9, a=0, c=0), panel("Side", a=0, b=0), panel("Back", b=0, c=85)]
    with pytest.raises(MatchesConflict, match=r" 5(\.00)? mm off") as conflict:
        marker_core.nest(ring, BARS, iterations=1)
    assert all(f'"{name}"' in str(conflict.value) for name in ("Front", "Side", "Back", "a", "b", "c"))
    assert "Pocket" not in str(conflict.value)
    assert isinstance(marker_core.nest(ring, replace(BARS, repeat_length=85), iterations=1, threads=1), Marker)
