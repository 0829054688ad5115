import numpy as np
import pytest

from marker_core import MarkerError
from read.sketches import box, lines, only


def notches(marks):
    return [marking for marking in only(box(0, 0, 300, 200) + marks).markings if marking.role == "notch"]


@pytest.mark.parametrize(
    ("run", "places"),
    [
        ("100,0 l3,6 3,-6 3,6 3,-6", [103, 109]),
        ("100,0 l3,6 3,-6 m0,0 l3,6 3,-6", [103, 109]),
        ("100,0 l4,6 4,-6 4,6 4,-6 4,6 4,-6", [104, 112, 120]),
        ("100,0 l4,-6 4,6 4,-6 4,6 4,-6 4,6", [104, 112, 120]),
        ("100,0 l3,6 3,-6 3,6 3,-6z", [103, 109]),
        ("100,0 l3,4 6,-8 3,4 -3,4 -6,-8z", [103, 109]),
        ("100,6 l3,-6 3,6 3,-6 3,6", [103, 109]),
        ("100,6 l3,-6 m0,0 l3,6", [103]),
        ("100,0 l3,6 3,-6z", [103]),
        ("100,0 v5 h4 v-5", [102]),
        ("100,0 l3,4 3,-4 -3,-4z", [103]),
        ("100,0 l3,6 3,-6 3,6 3,-6 3,6 3,-6 3,6 3,-6 3,6 3,-6 3,6 3,-6", []),
        ("100,0 l10,30 10,-30", []),
    ],
)
def test_touching_notches_in_one_path_are_as_many_notches(run, places):
    assert [notch.points[0] for notch in notches(lines(run))] == [pytest.approx((x, 0), abs=0.1) for x in places]


def test_a_notch_keeps_the_kind_that_is_stated():
    stated = 'data-marker-role="notch" data-marker-notch="{}"'
    marks = lines("50,0 v5", more=stated.format("Castle")) + f"<g {stated.format('t')}>{lines('90,0 v5')}</g>"
    assert [notch.kind for notch in notches(marks + lines("150,0 v5"))] == ["castle", "t", ""]
    with pytest.raises(MarkerError, match="slit, v, t, castle, check, u"):
        notches(lines("50,0 v5", more=stated.format("round")))


@pytest.mark.parametrize(("width", "mm"), [("3.5", 3.5), ("wide", 0), ("inf", 0), ("-1", 0)])
def test_a_notch_keeps_a_width_that_makes_sense(width, mm):
    (notch,) = notches(lines("50,0 v5", more=f'data-marker-role="notch" data-marker-notch-width="{width}"'))
    assert (notch.points, notch.size) == (((50, 0), (50, 5)), mm)


@pytest.mark.parametrize(
    ("strokes", "kind", "width"),
    [
        (["99,0 l1,5 1,-5"], "v", 2),
        (["98,0 l2,5", "102,0 l-2,5"], "v", 4),
        (["98,0 v5 h4 v-5"], "castle", 4),
        (["100,0 v5 l3,-5"], "check", 3),
        (["98,0 v3 l1,2 h2 l1,-2 v-3"], "u", 4),
        (["100,0 v5 h-2 h4"], "t", 4),
        (["100,0 v5", "98,5 h4"], "t", 4),
        (["98,0 l2,5 2,-5z"], "", 0),
    ],
)
def test_a_notch_that_is_drawn_as_a_knife_cuts_it_has_that_kind(strokes, kind, width):
    (notch,) = notches("".join(map(lines, strokes)))
    assert (notch.kind, notch.size) == (kind, pytest.approx(width))
    assert np.array(notch.points) == pytest.approx(np.array([(100, 0), (100, 5)]), abs=0.01)


def test_a_notch_that_is_drawn_into_an_outline_stays_there():
    piece = only(lines("0,0 h98 l2,5 2,-5 H300 V200 H0z"))
    assert piece.outline.area == pytest.approx(60_000 - 10) and not piece.markings


def test_words_in_single_strokes_along_the_edge_are_no_notches_and_a_notch_among_them_is():
    word = "".join(lines(f"{x},0.5 l0.5,4") for x in range(100, 124, 2))
    assert [notch.points for notch in notches(word + lines("111,0 v6"))] == [((111, 0), (111, 6))]


def test_an_octagon_is_a_drill_hole_and_a_cross_on_a_pattern_is_none():
    octagon = lines("52,50 51.41,51.41 50,52 48.59,51.41 48,50 48.59,48.59 50,48 51.41,48.59z")
    piece = only(box(0, 0, 300, 200) + octagon + lines("98,50 h4") + lines("100,48 v4"))
    assert [(mark.role, round(mark.size)) for mark in piece.markings] == [("drill", 4), ("line", 0), ("line", 0)]


@pytest.mark.parametrize("strokes", [["100,50 v100 l3,-6"], ["100,150 v-100", "103,144 l-3,6"]])
def test_half_a_head_makes_a_grain_line(strokes):
    assert only(box(0, 0, 300, 200) + "".join(map(lines, strokes))).grain == ((100, 50), (100, 150))
