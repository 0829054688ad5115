import math
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import Polygon, affinity, box

from export.lays import apart, boundaries, ends, garment, lay_of, read_back
from marker_compact.export.plan import paper_plan
from marker_compact.model.pattern import Marking
from marker_core import Bolt, Piece

SEAM = Marking("seam", tuple(box(10, 10, 190, 160).exterior.coords))


def notches(*points, outline=None, extra=()):
    piece = (outline or box(0, 0, 200, 200), *extra, *(Marking("notch", stroke) for stroke in points))
    return read_back(lay_of(piece), "svg")["notch"]


@pytest.mark.parametrize(
    ("drawn", "slit"),
    [
        (((100, 10),), (100, 0, 100, 4)),  # A symbol on the seam line.
        (((100, 7), (100, 13)), (100, 0, 100, 4)),  # A tick across it.
        (((100, 160),), (100, 200, 100, 196)),  # Behind a deep hem.
        (((100, 5),), (100, 0, 100, 2.5)),  # In a narrow allowance.
        (((100, 0),), (100, 0, 100, 4)),
        (((100, -5), (100, 5)), (100, 0, 100, 5)),
        (((100, -6), (100, 0)), (100, 0, 100, 4)),  # It sticks out, where a neighbour may lie.
        (((103, 4), (100, 0)), (100, 0, 103, 4)),
    ],
)
def test_a_notch_runs_from_the_cut_line_into_its_piece(drawn, slit):
    assert ends(notches(drawn, extra=[SEAM])) == pytest.approx(np.array([slit]), abs=0.11)


def test_a_notch_on_both_the_seam_and_the_cut_line_is_cut_once():
    assert len(notches(((100, 10),), ((100, 0),))) == 1


def test_a_mark_in_the_middle_of_a_piece_is_drawn_and_not_cut():
    found = read_back(lay_of((box(0, 0, 200, 200), Marking("notch", ((60, 60),)))), "svg")
    assert not found["notch"]
    assert shapely.MultiLineString(found["pen"]).distance(shapely.Point(60, 60)) < 0.01


def test_a_notch_does_not_sever_a_narrow_strip():
    (slit,) = notches(((100, 0), (100, 5.5)), outline=box(0, 0, 200, 6))
    assert slit.length <= 3.2


def test_pen_lines_stay_on_their_own_piece():
    found = read_back(lay_of((box(0, 0, 200, 200), Marking("line", ((100, 20), (300, 20))))), "svg")
    assert shapely.MultiLineString(found["pen"]).bounds[2] == pytest.approx(200, abs=0.01)


def test_a_label_is_kept_to_its_own_piece():
    labels = [
        Marking("label", ((-50, 50), (0, 50)), "Waist line " * 30, 5),
        Marking("label", ((100, 100), (110, 100)), "Understitch here", 20),
        Marking("label", ((300, 100), (310, 100)), "Elsewhere", 5),
    ]
    (piece,) = paper_plan(lay_of((Piece("Yoke", box(0, 0, 200, 200)), *labels), size="M")).pieces
    assert [label.text for label in piece.marks.labels] == ["Waist line", "Understitch here", "Yoke M"]
    assert all(box(-0.01, 0, 200.01, 200).covers(label.box) for label in piece.marks.labels)


def test_a_piece_in_a_cut_out_comes_first_then_the_cut_out_then_its_outline():
    lefts = [round(line.bounds[0]) for line in read_back(garment(), "cut")["cut"]]
    assert lefts == [0, 520, 500, 410]


@pytest.mark.parametrize("kind", ["svg", "plain", "plt", "cut"])
def test_six_squares_on_common_lines_take_seventeen_sides(kind):
    squares = [box(x, y, x + 200, y + 200) for x in (0, 200) for y in (0, 200, 400)]
    lay = lay_of(*squares, bolt=Bolt(600, 5, common_line=True))
    cuts = read_back(lay, kind)["cut"]
    assert sum(line.length for line in cuts) == pytest.approx(17 * 200, abs=0.1)
    assert apart(cuts, boundaries(lay)) < 0.01


@pytest.mark.parametrize("angle", [0, 17, 90, 133])
def test_an_edge_shared_in_part_is_cut_once_at_any_slant(angle):
    pair = (box(200, 200, 300, 300), box(300.008, 250, 400, 400))
    lay = lay_of(*(affinity.rotate(one, angle, (300, 300)) for one in pair), bolt=Bolt(600, 5, common_line=True))
    cuts = read_back(lay, "svg")["cut"]
    assert sum(line.length for line in cuts) == pytest.approx(400 + 500 - 50, abs=0.1)
    assert apart(cuts, boundaries(lay)) < 0.02


def test_edges_that_part_are_both_cut_where_one_cut_would_change_a_piece():
    wedge = Polygon([(100, 0), (200, 0), (200, 500), (100.8, 500)])
    lay = lay_of(box(0, 0, 100, 500), wedge, bolt=Bolt(600, 5, common_line=True))
    assert apart(read_back(lay, "svg")["cut"], boundaries(lay)) < 0.06


@pytest.mark.parametrize("kind", ["svg", "plain", "plt", "cut"])
def test_the_fold_of_folded_cloth_is_not_cut(kind):
    half = Piece("Back", box(0, 0, 300, 200), on_fold=True)
    (cut,) = read_back(lay_of(half, bolt=Bolt(600, 2, folded=True)), kind)["cut"]
    assert apart([cut], shapely.LineString([(0, 0), (0, 200), (300, 200), (300, 0)])) < 0.01


def test_shuffled_pieces_are_cut_along_the_bolt_with_short_travel():
    squares = [box(x, y, x + 140, y + 140) for x in range(0, 3000, 150) for y in range(0, 600, 150)]
    np.random.default_rng(0).shuffle(squares)
    cuts = read_back(lay_of(*squares), "cut")["cut"]
    assert len(cuts) == 80
    assert sum(math.dist(a.coords[-1], b.coords[0]) for a, b in pairwise(cuts)) < 80 * 140
    lefts = np.array([cut.bounds[0] for cut in cuts])
    assert (np.maximum.accumulate(lefts) - lefts).max() <= 600
