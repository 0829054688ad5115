import pytest
from shapely import Point, Polygon, box

from core.compaction.markers import ONE_WAY, TRIANGLE, at, block, corners, laid
from marker_core import Bolt, Piece, compact, nest, rotate, separate


def sharing(width):
    return Bolt(width, 5, common_line=True)


def test_six_squares_fill_the_bolt():
    squares = [Piece("square", box(0, 0, 500, 500))] * 6
    assert nest(squares, sharing(1500), iterations=5, threads=1).length == pytest.approx(1000, abs=0.01)


def test_a_row_closes_up_edge_to_edge():
    assert compact(laid(sharing(100), *(block(x, 0) for x in (0, 105, 300)))).length == pytest.approx(300, abs=0.01)


def test_a_grid_laid_with_gaps_is_squeezed_onto_a_bolt_with_room_for_none():
    grid = [block(x, y) for x in (0, 105) for y in (0, 105, 210)]
    assert compact(laid(sharing(300), *grid)).length == pytest.approx(200, abs=0.01)


@pytest.mark.parametrize("width", [301, 303, 304.5, 307])
def test_spare_width_less_than_a_gap_leaves_no_sliver(width):
    grid = [block(x, y * (width - 100) / 2) for x in (0, 102) for y in range(3)]
    assert compact(laid(sharing(width), *grid)).length <= 205.01


def test_curves_keep_the_gap():
    disc = Point(50, 50).buffer(50)
    assert compact(laid(sharing(100), block(0, 0), at(disc, 200, 0), block(400, 0))).length == pytest.approx(
        310, abs=0.1
    )


def test_edges_that_are_not_parallel_keep_the_gap():
    askew = Polygon([(0, 0), (100, 0), (100, 100), (1, 100)])
    assert compact(laid(sharing(100), block(0, 0), at(askew, 200, 0))).length == pytest.approx(205, abs=0.05)


@pytest.mark.parametrize("off", [0.1, -0.1])
def test_edges_parallel_within_a_tenth_of_a_degree_meet(off):
    askew = Polygon([(0, 0), (100, 0), (100, 100), (off, 100)])
    assert compact(laid(sharing(100), block(0, 0), at(askew, 200, 0))).length == pytest.approx(
        200 - min(off, 0), abs=0.02
    )


def test_a_piece_shares_two_lines_in_a_corner():
    ell = box(0, 0, 200, 200).difference(box(100, 100, 200, 200))
    marker = compact(laid(sharing(205), at(ell, 0, 0, orientations=ONE_WAY), block(120, 105)))
    assert marker.length == pytest.approx(200, abs=0.01)


def test_notched_edges_share_a_line():
    notched = box(0, 0, 100, 100).difference(Polygon([(100, 48), (96, 50), (100, 52)]))
    assert compact(laid(sharing(100), at(notched, 0, 0), at(notched, 150, 0))).length == pytest.approx(200, abs=0.01)


def test_a_turned_triangle_shares_its_long_edge():
    marker = rotate(laid(sharing(100), at(TRIANGLE, 0, 0), at(TRIANGLE, 205, 0)), iterations=20)
    assert marker.length == pytest.approx(200, abs=0.01)


@pytest.mark.parametrize(("x", "apart"), [(97, 100), (101, 100), (104, 105)])
def test_a_sliver_goes_to_the_nearer_of_the_line_and_the_gap(x, apart):
    left, right, _ = corners(separate(laid(sharing(100), block(50, 0), block(50 + x, 0), block(600, 0))))
    assert right[0] - left[0] == pytest.approx(apart, abs=0.01)


@pytest.mark.parametrize("mode", [compact, separate])
def test_facets_that_part_too_slowly_after_a_shared_one_keep_the_gap(mode):
    """Each facet is 33 mm long, and the next leaves it at 7.5°: four gaps on, it is only half a gap away."""
    disc = Point(250, 250).buffer(250, quad_segs=12)
    left, right = mode(laid(sharing(500), at(disc, 0, 0), at(disc, 500, 0))).placements
    assert left.outline.distance(right.outline) == pytest.approx(5, abs=0.1)


def test_a_tooth_that_is_too_short_to_share_keeps_its_piece_off_the_line():
    toothed = box(0, 0, 100, 100) - box(-1, 30, 40, 90)
    left, right = compact(laid(Bolt(100, 2, common_line=True), block(0, 0), at(toothed, 200, 0))).placements
    assert left.outline.distance(right.outline) == pytest.approx(2, abs=0.1)
