"""Lengthening, shortening and blending, on shapes whose grain runs along x from their top at x = 0."""

import random
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import Point, Polygon

from marker_compact.model.alterations import Blend, Lengthening
from marker_compact.model.pattern import Cut, Marking, Pattern, PatternPiece, PieceId, Reading, StoredInk
from marker_compact.model.transforms import axes, carried, heading, inverse
from marker_compact.order.alter.pieces import altered, level_of_change
from marker_compact.order.alter.sewn import sewn_to
from marker_core import MarkerError

SKIRT = [(0, 0), (600, 0), (600, 320), (0, 200)]
"""Its side seam flares by 1 in 5."""
BODICE = [(0, 0), (600, 0), (600, 260), (200, 240), (180, 160), (20, 150)]
"""Its side seam runs from x = 200 to its hem."""
FOLD = {"folds": (((50, 0), (550, 0)),), "cuts": (Cut(on_fold=True),)}


def drawn(corners, *markings, name="Front", size="", holes=(), **more):
    id, outline = PieceId("p", name, size), Polygon(corners, holes)
    return PatternPiece(id, name, outline, markings=markings, grain=((50, 50), (150, 50)), **more)


def as_cut(piece, *others):
    pattern = Pattern("p", "p", Reading(StoredInk(b"", b"", (1, 0, 0, 0, 1, 0), (1, 1)), others))
    return altered(pattern, piece, heading(*piece.grain))


def lengthened(piece, by, line=None):
    return as_cut(replace(piece, lengthening=Lengthening(by, line))).piece


def blended(own, above, below, line=None):
    blend = Blend((above.size, below.size), (above.id.key, below.id.key), line)
    return as_cut(replace(own, blend=blend), above, below).piece


def marks(piece, role):
    return [mark.points for mark in piece.markings if mark.role == role]


def notch(x, y, inward=-6):
    return Marking("notch", ((x, y), (x, y + inward)))


def drill(x, y):
    return Marking("drill", ((x, y),), size=3)


def across(x, width=200):
    return Marking("line", ((x, 0), (x, width)))


def width_at(piece, x):
    return (piece.outline & shapely.LineString([(x, -1000), (x, 1000)])).length


def sharpest_turn(outline, low, high):
    """Degrees, between two levels."""
    points = shapely.get_coordinates(outline.exterior)
    ways = np.degrees(np.arctan2(*np.diff(points, axis=0).T))
    turns = np.abs((np.diff(ways) + 180) % 360 - 180)
    return turns[(low < points[1:-1, 0]) & (points[1:-1, 0] < high)].max(initial=0)


def hourglass(length=600, waist=25):
    side = [(x, 250 - waist * np.sin(np.pi * x / length) ** 2) for x in np.linspace(length, 0, 121)]
    return [(0, 0), (length, 0), *side]


@pytest.mark.parametrize("by", [100, -100])
def test_a_tapered_edge_is_ruled_anew_from_corner_to_corner(by):
    trued = Polygon([(0, 0), (600 + by, 0), (600 + by, 320), (0, 200)])
    assert lengthened(drawn(SKIRT), by).outline.normalize().equals_exact(trued.normalize(), 1e-6)


@pytest.mark.parametrize("by", [80, -80])
def test_a_curved_edge_has_no_kink_and_keeps_its_waist(by):
    piece = lengthened(drawn(hourglass()), by, 0.3)
    assert sharpest_turn(piece.outline, 1, 599 + by) < 1
    assert min(width_at(piece, x) for x in range(2, 500, 2)) == pytest.approx(225, abs=0.02)


def test_the_armhole_keeps_its_shape():
    piece = lengthened(drawn(BODICE), 50)
    assert set(piece.outline.exterior.coords) == {(x + 50 * (x == 600), y) for x, y in BODICE}


def test_marks_above_the_line_stay_and_those_below_go_with_the_hem():
    label = Marking("label", ((400, 50), (450, 50)), "Front", 8)
    match = Marking("match", ((550, 90),), "pocket", kind="both")
    hole = shapely.box(450, 100, 480, 130).exterior
    piece = lengthened(drawn(SKIRT, drill(100, 90), drill(500, 90), label, match, holes=[hole]), 40)
    assert marks(piece, "drill") == [((100, 90),), ((540, 90),)]
    assert (marks(piece, "label"), marks(piece, "match")) == ([((440, 50), (490, 50))], [((590, 90),)])
    assert piece.outline.interiors[0].bounds == (490, 100, 520, 130)


def test_a_notch_stays_on_the_trued_edge_and_keeps_its_depth():
    piece = lengthened(drawn(SKIRT, notch(200, 240), notch(500, 300)), 200)
    assert np.allclose(marks(piece, "notch"), [((200, 230), (200, 224)), ((700, 305), (700, 299))], atol=1e-3)


def test_the_line_does_not_part_a_double_notch():
    (first, _), (second, _) = marks(lengthened(drawn(SKIRT, notch(296, 0, 6), notch(303, 0, 6)), 50), "notch")
    assert second[0] - first[0] == 7


def test_a_v_notch_keeps_its_size_and_bends_no_edge():
    piece = lengthened(drawn([*SKIRT[:3], (205, 241), (200, 234), (195, 239), SKIRT[3]]), 200)
    (v,) = [x for x in shapely.get_parts(piece.outline.convex_hull - piece.outline) if x.area > 1]
    assert (v.area, v.bounds[1]) == (pytest.approx(30, rel=0.1), pytest.approx(230 - 6))
    assert piece.outline.convex_hull.area == pytest.approx(800 * 260, abs=1)


def test_a_seam_line_keeps_its_allowance():
    seam = Polygon(hourglass()).buffer(-15, join_style="mitre").exterior
    piece = lengthened(drawn(hourglass(), Marking("seam", tuple(seam.coords))), 120, 0.25)
    gaps = shapely.distance(piece.outline.exterior, shapely.points(marks(piece, "seam")[0]))
    assert gaps == pytest.approx(15, abs=0.15)


def test_a_dart_that_the_line_crosses_grows_with_straight_legs():
    dart = Marking("line", ((600, 90), (200, 100), (600, 110)))
    assert marks(lengthened(drawn(SKIRT, dart), 30), "line") == [((630, 90), (200, 100), (630, 110))]


def test_a_fold_stays_on_its_edge():
    piece = lengthened(drawn(BODICE, **FOLD), -70)
    assert piece.folds == (((50, 0), (480, 0)),)
    assert piece.outline.exterior.covers(shapely.LineString([(0, 0), (530, 0)]))


def test_a_half_that_is_folded_across_its_grain_takes_half_of_the_change():
    tie = drawn([(0, 0), (400, 0), (400, 80), (0, 80)], folds=(((400, 10), (400, 70)),), cuts=FOLD["cuts"])
    piece = lengthened(tie, 100)
    assert (piece.outline.bounds, piece.folds) == ((0, 0, 450, 80), (((450, 10), (450, 70)),))


def test_the_strip_is_taken_out_beside_a_mark_where_there_is_room():
    cut = as_cut(drawn(SKIRT, drill(290, 90), lengthening=Lengthening(-60)))
    assert (marks(cut.piece, "drill"), cut.warnings) == ([((290, 90),)], ())


def test_a_mark_in_the_strip_goes_to_the_join_and_is_warned_of():
    cut = as_cut(drawn(SKIRT, *(drill(x, x / 4) for x in range(20, 600, 50)), lengthening=Lengthening(-60)))
    assert len(set(marks(cut.piece, "drill"))) == 12
    assert '"Front" had 1 mark in the strip' in cut.warnings[0].text


@pytest.mark.parametrize("by", [-450, -600, -5000])
def test_no_piece_is_turned_inside_out(by):
    with pytest.raises(
        MarkerError, match=r'"Front" cannot be shortened by .* inside out. Shorten it by 398 mm at most'
    ):
        lengthened(drawn(BODICE), by)


def test_cut_outs_are_not_pushed_into_each_other():
    holes = [shapely.box(x, 50, x + 80, 100).exterior for x in (200, 320)]
    with pytest.raises(MarkerError, match='cut-outs of "Front" would cross'):
        lengthened(drawn(SKIRT, holes=holes), -60, 0.5)


@pytest.mark.parametrize(
    "words",
    [
        "LENGTHEN OR SHORTEN HERE",
        "hier verlängern/kürzen",
        "Rallonger ou raccourcir ici",
        "丈調整線",
        "линия удлинения",
    ],
)
def test_a_labelled_line_is_where_a_piece_is_lengthened(words):
    piece = drawn(SKIRT, across(280), across(450), Marking("label", ((446, 150), (446, 50)), words, 6))
    assert level_of_change(piece, 0, "lengthening") == 450


@pytest.mark.parametrize(("lines", "level"), [((150, 153), 151.5), ((150,), 300), ((570, 575), 300)])
def test_a_double_line_is_a_lengthen_line_but_a_hip_line_or_a_hem_is_not(lines, level):
    assert level_of_change(drawn(SKIRT, *map(across, lines)), 0, "lengthening") == level


def test_a_short_sleeve_is_lengthened_below_its_cap():
    corners = [(0, 170), (0, 230), (130, 400), (200, 390), (200, 10), (130, 0)]
    piece = lengthened(drawn(corners), 60)
    assert set(piece.outline.exterior.coords) == {(x + 60 * (x == 200), y) for x, y in corners}


@pytest.mark.parametrize("seed", range(40))
def test_any_piece_at_any_angle_changes_by_just_that_length_and_keeps_its_marks(seed):
    dice = random.Random(seed)
    length, by, turn = dice.uniform(300, 1100), dice.uniform(-120, 300), dice.uniform(-40, 130)
    flare, waist = dice.uniform(-0.1, 0.3), dice.uniform(-30, 40)
    corners = [(x, y and y + flare * x) for x, y in hourglass(length, waist)]
    notches = [notch(*corners[at]) for at in dice.sample(range(10, 110, 10), 3)]
    old, way = drawn(corners, *notches, drill(length / 3, 40)), axes((dice.uniform(0, 900), 70), turn)
    new = carried(lengthened(carried(old, way), by, dice.choice([None, dice.random()])), inverse(way))
    assert new.outline.is_valid
    assert new.outline.bounds == pytest.approx(np.add(old.outline.bounds, (0, 0, by, 0)), abs=0.01)
    ends = width_at(new, 0.01), width_at(new, length + by - 0.01)
    assert ends == pytest.approx((width_at(old, 0.01), width_at(old, length - 0.01)), abs=0.02)
    assert len(marks(new, "notch")) == 3 and new.outline.contains(Point(marks(new, "drill")[0][0]))
    for foot, tip in marks(new, "notch"):
        assert new.outline.exterior.distance(Point(foot)) < 0.05
        assert np.subtract(foot, tip) == pytest.approx((0, 6), abs=1e-3)


def sized(size, width, *markings, length=600, **more):
    return drawn([(0, 0), (length, 0), (length, width), (0, width)], *markings, size=size, **more)


def test_a_blend_has_the_bust_of_one_size_and_the_hips_of_another_with_a_smooth_edge_between():
    small = sized("12", 240, notch(100, 240), notch(500, 240), **FOLD)
    large = sized("14", 260, notch(100, 260), notch(300, 260), notch(500, 260), **FOLD)
    piece = blended(small, small, large)
    assert [width_at(piece, x) for x in (1, 180, 300, 420, 599)] == pytest.approx([240, 240, 250, 260, 260], abs=0.02)
    assert sharpest_turn(piece.outline, 1, 599) < 1
    assert [foot for foot, _ in marks(piece, "notch")] == [(100, 240), (500, 260)]
    assert (piece.folds, piece.outline.bounds[1]) == (FOLD["folds"], 0)
    assert [mark.text for mark in piece.markings if mark.role == "label"] == ["Blend 12 / 14"]


@pytest.mark.parametrize("way", [axes((900, 700), 0), axes((900, 700), 90), axes((50, 2000), 180, mirrored=True)])
def test_sizes_that_are_drawn_apart_blend_as_those_that_are_nested(way):
    small, large = drawn(BODICE, size="12"), drawn([(x * 1.02, y * 1.08) for x, y in BODICE], size="14")
    nested, apart = (blended(small, small, each, 0.7).outline for each in (large, carried(large, way)))
    assert (nested ^ apart).area < 1
    assert nested.bounds == pytest.approx((0, 0, 0.7 * 600 + 0.3 * 612, 260 * 1.08), abs=0.01)


def test_a_sleeve_grows_to_both_sides():
    def sleeve(size, half):
        return drawn([(0, -half - 40), (600, -half), (600, half), (0, half + 40)], size=size)

    piece = blended(sleeve("S", 100), sleeve("S", 100), carried(sleeve("L", 120), axes((0, 500), 0)))
    assert {(600, -120), (600, 120), (0, -140), (0, 140)} <= set(piece.outline.exterior.coords)


def test_a_waist_notch_is_made_once_and_a_seam_line_runs_on_through_a_blend():
    def with_marks(size, width, waist):
        seam = Marking("seam", tuple(shapely.box(10, 10, 590, width - 10).exterior.coords))
        return sized(size, width, seam, notch(waist, width))

    for waists in ((298, 303), (303, 298)):
        small, large = with_marks("12", 240, waists[0]), with_marks("14", 260, waists[1])
        piece = blended(small, small, large)
        ((foot, _),), (seam,) = marks(piece, "notch"), marks(piece, "seam")
        assert piece.outline.exterior.distance(Point(foot)) < 0.02 and seam[0] == seam[-1]
        assert shapely.distance(piece.outline.exterior, shapely.points(seam)) == pytest.approx(10, abs=0.1)


def partners(piece, level, *others):
    found = sewn_to(piece, 0.0, level, tuple((other, 0.0) for other in others))
    return {each.piece.name: round(each.line * each.piece.outline.bounds[2]) for each in found}


def test_a_back_meets_the_change_at_the_same_place_of_the_side_seam():
    back = drawn([(0, 0), (650, 0), (650, 260), (250, 240), (230, 160), (20, 150)], name="Back", **FOLD)
    tie = drawn([(0, 0), (600, 0), (600, 60), (0, 60)], name="Tie")
    assert partners(drawn(BODICE, **FOLD), 300, back, tie) == {"Back": 350}
    assert partners(drawn(BODICE, **FOLD), 100, back, tie) == {}


def test_a_band_is_sewn_only_to_an_edge_of_just_its_length():
    bands = (drawn([(0, 0), (x, 0), (x, 50), (0, 50)], name=name) for name, x in (("Placket", 600), ("Tie", 585)))
    assert partners(drawn(BODICE), 300, *bands) == {"Placket": 300}


def test_notches_tell_which_edges_of_one_length_are_sewn_and_which_way_up():
    def panel(name, at):
        return drawn([(0, 0), (500, 0), (450, 200), (50, 200)], notch(at, 0, 6), notch(at, 200), name=name)

    others = panel("Upside down", 380), panel("Other", 200)
    assert partners(panel("Front", 120), 100, *others) == {"Upside down": 400}


def test_a_change_goes_round_through_a_side_panel():
    side = drawn([(0, 0), (600, 0), (600, 100), (200, 100)], name="Side")
    back = drawn([(0, 0), (500, 0), (500, 200), (100, 200)], name="Back", **FOLD)
    front = drawn([(0, 0), (700, 0), (700, 200), (100, 200)], **FOLD)
    assert partners(front, 500, back, side) == {"Side": 400, "Back": 300}
