"""The graph of lines, and the rings that it gives of what a plotter or a knife draws."""

import random
from itertools import pairwise

import numpy as np
import pytest
import shapely

from marker_compact.read.ink import Ink
from marker_compact.read.outlines.finding import all_rings
from marker_compact.read.outlines.graph import Graph
from marker_compact.read.places import placed
from marker_compact.svg.pens import pen_with
from read.sketches import about

PANEL = [(0, 0), (200, 0), (200, 100), (0, 100), (0, 0)]


def figures(*runs):
    ink = Ink.on_paper((1000, 1000))
    for run in runs:
        ink.add_path(ink.root, [np.array(run, float)], pen_with("#000", None, 0.3))
    return placed(ink, ()).figures


def enclosed(*runs):
    return sorted(ring.size for ring in all_rings(figures(*runs)))


def test_a_face_knows_the_lines_that_bound_it():
    rim, divider = figures([(0, 0), (300, 0), (300, 100), (0, 100)], [(100, 0.2), (100, 99.8)])
    faces = Graph([rim, divider], [shapely.linestrings([(-0.2, -50), (-0.2, 150)])], reach=0.3).faces()
    assert sorted(face.area.area for face in faces) == about(10_020, 20_000)
    assert [face.figures for face in faces] == [[rim, divider]] * 2


def test_an_end_beyond_the_reach_lands_on_nothing():
    lines = figures(PANEL, [(100, 1), (100, 100)])
    assert (len(Graph(lines, reach=0.3).faces(25)), len(Graph(lines).faces(25))) == (1, 2)


def test_no_lines_have_no_faces():
    assert Graph([]).faces() == Graph(figures([(0, 0), (9, 9)])).faces() == []


@pytest.mark.parametrize("end", [(12, 0), (12, 0.2), (40, -0.1)])
def test_a_knife_may_run_on_over_its_start(end):
    assert enclosed([*PANEL[:-1], (0, end[1]), end]) == about(20_000)


def test_a_pen_may_go_round_two_pieces_without_being_lifted():
    assert enclosed([*PANEL, (-150, 0), (-150, -100), (0, -100), (0, 0)]) == about(15_000, 20_000)


def test_stretches_of_an_outline_may_overlap():
    assert enclosed([(50, 0), (200, 0), (200, 100), (90, 100)], [(100, 100), *PANEL[3:], (60, 0)]) == about(20_000)


def test_pieces_in_stretches_a_millimetre_apart_stay_apart():
    edges = [*pairwise(PANEL), *pairwise((x + 201, y) for x, y in PANEL)]
    random.Random(1).shuffle(edges)
    assert enclosed(*edges) == about(20_000, 20_000)


def test_a_curve_may_be_thousands_of_tiny_chords_in_any_order():
    circle = shapely.Point(100, 100).buffer(50, quad_segs=750)
    chords = list(pairwise(circle.exterior.coords))
    random.Random(1).shuffle(chords)
    assert enclosed(*chords[5:]) == about(circle.area)


def test_lines_that_are_drawn_twice_are_bridged_too():
    edges = [[(0, 0), (199, 0)], [(200, 0), (200, 99)], [(200, 100), (1, 100)], [(0, 100), (0, 1)]]
    assert enclosed(*edges, *edges) == about(20_000)
