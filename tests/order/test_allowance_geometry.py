"""Seam allowance on outlines that can be checked by hand, and on seeded ones."""

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from marker_compact.model.pattern import Marking
from marker_compact.order.adjust.allowance import markings_with_allowance, with_allowance
from order.shapes import blob


def notches(net, width, *drawn, on_fold=False):
    cut = with_allowance(net, width, on_fold)
    marks = markings_with_allowance([Marking("notch", points) for points in drawn], net, cut, width, on_fold)
    return np.array([mark.points for mark in marks if mark.role == "notch"])


def test_square_corners_stay_square():
    assert with_allowance(box(0, 0, 200, 100), 15).equals(box(-15, -15, 215, 115))


def test_a_sharp_point_is_cut_off_two_allowances_out():
    cut = with_allowance(Polygon([(0, -20), (400, 0), (0, 20)]), 10)
    assert cut.bounds[2] == pytest.approx(420)


@pytest.mark.parametrize("side", [1, -1])
def test_a_fold_gets_none_and_is_no_seam(side):
    net = box(0, 0, 200, 100 * side)
    cut = with_allowance(net, 10, on_fold=True)
    assert cut.equals(box(-10, 0, 210, 110 * side))
    (seam,) = markings_with_allowance([], net, cut, 10, on_fold=True)
    assert shapely.LineString(seam.points).length == pytest.approx(400, abs=0.01)


def test_a_cut_out_grows_smaller():
    cut = with_allowance(box(0, 0, 300, 300) - box(100, 100, 200, 200), 10)
    assert cut.equals(box(-10, -10, 310, 310) - box(110, 110, 190, 190))


def test_notches_go_straight_out_to_the_new_edge_and_stop_short_of_the_seam():
    carried = notches(box(0, 0, 200, 100), 6, ((50, 0), (50, 5)), ((200, 30),), ((80, 97), (80, 103)))
    assert carried == pytest.approx(np.array([[(50, -6), (50, -3)], [(206, 30), (203, 30)], [(80, 106), (80, 103)]]))


@pytest.mark.parametrize("tip", [5, -5])
def test_a_v_in_the_outline_becomes_a_notch_in_a_straight_edge(tip):
    net = Polygon([(0, 0), (97, 0), (100, tip), (103, 0), (200, 0), (200, 100), (0, 100)])
    assert with_allowance(net, 10).equals(box(-10, -10, 210, 110))
    assert notches(net, 10) == pytest.approx(np.array([[(100, -10), (100, -6)]]))


@pytest.mark.parametrize("seed", range(20))
def test_the_cut_line_keeps_its_distance_from_the_seam_all_round(seed):
    dice = np.random.default_rng(seed)
    net, width = blob(dice, 300, dice.integers(3, 14), 0.7), dice.uniform(3, 30)
    if seed % 2:
        net = (net | shapely.Point(150, 0).buffer(120, quad_segs=40)).segmentize(25)
    cut = with_allowance(net, width)
    assert cut.is_valid
    assert cut.contains(net)
    assert cut.exterior.distance(net) == pytest.approx(width, rel=0.005)
    assert shapely.distance(shapely.points(cut.exterior.segmentize(2).coords), net).max() <= 2.24 * width
    hull = net.convex_hull.exterior
    on_seam = max(
        (hull & net.exterior.buffer(1e-6)).geoms if not net.equals(net.convex_hull) else [hull], key=shapely.length
    )
    at = on_seam.interpolate(0.37, normalized=True)
    ((edge, tip),) = notches(net, width, tuple(at.coords))
    assert cut.exterior.distance(shapely.Point(edge)) < 1e-6
    assert at.distance(shapely.Point(edge)) == pytest.approx(width, rel=0.02)
    assert net.distance(shapely.Point(tip)) >= 0.49 * width
