import threading

import numpy as np
import pytest
import shapely
from shapely import Point, box

from core.compaction.markers import (
    AMPLE,
    CUP,
    FRAME,
    ONE_WAY,
    TRIANGLE,
    at,
    block,
    laid,
    random_marker,
    random_outline,
    with_rules,
)
from marker_core import Bolt, Marker, Pose, TooManyPieces, compact, exact, nest, separate
from marker_core.budget import Budget
from marker_core.compaction.exact import shortest_marker
from marker_core.geometry.cover import convex_cover, forbidden_offsets

DISC = Point(50, 50).buffer(50, quad_segs=32)

SHORTEST = {
    "two triangles, one turned": (laid(Bolt(100), at(TRIANGLE, 0, 0), at(TRIANGLE, 200, 0)), 200),
    "two triangles of one garment": (laid(Bolt(100), *(at(TRIANGLE, x, 0, garment="a") for x in (0, 200))), 400),
    "an exact fit in a pocket": (laid(Bolt(200, 5), at(CUP, 0, 0), block(300, 0, 115, 90)), 200),
    "a hair too wide for the pocket": (laid(Bolt(200, 5), at(CUP, 0, 0), block(300, 0, 115, 110.1)), 320),
    "a piece in a cut-out": (laid(Bolt(300, 2), at(FRAME, 0, 0), block(400, 0, 196, 196)), 300),
    "a piece that touches a flaw": (laid(Bolt(100, 6, flaws=(box(50, 0, 60, 10),)), block(500, 0)), 160),
    "a piece before a pin": (laid(Bolt(100, 2), block(102, 0, pin=True), block(500, 0)), 202),
    "pieces on a repeat": (laid(Bolt(100, repeat_length=60), *(block(x, 0, match=(0, 0)) for x in (60, 600))), 220),
    "common lines": (laid(Bolt(200, 5, common_line=True), *(block(x, 0) for x in (0, 200, 400, 600))), 200),
}


@pytest.mark.parametrize("case", SHORTEST)
def test_the_mip_finds_and_proves_the_shortest_from_a_poor_start(case):
    marker, shortest = SHORTEST[case]
    best, bound = shortest_marker(marker, Budget.of(AMPLE), 1, lambda _: None)
    assert best.length == pytest.approx(shortest, abs=0.02)
    assert shortest - 0.05 <= bound <= shortest


def test_curved_pieces_are_proved_at_the_length_that_geometry_gives():
    marker = exact(laid(Bolt(160, 4), *(at(DISC, x, 0, orientations=ONE_WAY) for x in (0, 200))), time_limit=AMPLE)
    assert marker.proved_optimal
    by_pythagoras = 100 + (104**2 - 60**2) ** 0.5
    assert marker.length == pytest.approx(by_pythagoras, abs=0.05)
    assert by_pythagoras - 0.1 <= marker.lower_bound <= by_pythagoras


@pytest.mark.parametrize("seed", range(6))
def test_no_search_beats_the_lower_bound(seed):
    """The proof starts from a loose marker, so that its bound owes nothing to the search."""
    loose = separate(with_rules(random_marker(seed, 3), tilt=0))
    searched = nest(loose.pieces, loose.bolt, iterations=20, threads=1)
    assert searched.length < loose.length - 1
    best, bound = shortest_marker(loose, Budget.of(AMPLE), 1, lambda _: None)
    assert bound <= searched.length + 0.01
    assert best.length <= bound + 0.05 or loose.bolt.common_line


@pytest.mark.parametrize("seed", range(8))
def test_the_regions_hold_every_legal_offset_and_no_deep_overlap(seed):
    rng = np.random.default_rng(seed)
    fixed, moving, gap = random_outline(rng), random_outline(rng), 3.0 * (seed % 3)
    cover = convex_cover(
        forbidden_offsets(fixed, moving, gap), np.full(2, -400), np.full(2, 400), 0.5, np.empty((0, 2))
    )
    covered = shapely.union_all([shapely.Polygon(corners) for corners in cover])
    for x, y in rng.uniform(-250, 250, (300, 2)):
        moved = Pose(x, y).apply(moving)
        if moved.distance(fixed) > gap:
            assert covered.contains(Point(x, y))
        elif moved.buffer(gap).intersects(fixed.buffer(-2)):
            assert not covered.contains(Point(x, y))


def test_a_stopped_proof_gives_a_marker_and_a_bound_but_no_claim():
    stop = threading.Event()
    marker = exact(
        laid(Bolt(260, 2), *(at(DISC, 110 * k, 0) for k in range(7))), stop=stop, on_progress=lambda _: stop.set()
    )
    assert not marker.proved_optimal
    assert marker.lower_bound == pytest.approx(7 * DISC.area / 260)


def test_nothing_is_proved_of_pieces_that_may_tilt():
    marker = exact(laid(Bolt(150), block(0, 0, tilt=3), block(200, 0, tilt=3)))
    assert not marker.proved_optimal
    assert marker.lower_bound == pytest.approx(2 * 100 * 100 / 150)


def test_a_proof_does_not_outlive_its_bolt():
    proved = exact(laid(Bolt(100), block(0, 0), block(200, 0)))
    assert proved.proved_optimal
    wider = compact(Marker(Bolt(200), proved.placements, proved.lower_bound, True))
    assert (wider.proved_optimal, wider.lower_bound) == (False, None)


def test_too_many_pieces_are_sent_to_nest():
    with pytest.raises(TooManyPieces, match="nest"):
        exact(laid(Bolt(100), *(block(100 * k, 0) for k in range(11))))
