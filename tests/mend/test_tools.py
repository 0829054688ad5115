"""Each tool, on lines among which the reader finds nothing or is switched off."""

import math
from itertools import pairwise

import pytest
import shapely
from shapely import Polygon
from shapely.ops import substring

from job.drawings import drawing
from marker_core import MarkerError
from mend.inks import BACK, DASHES, FRONT, line, nest, sized_outlines, top, with_a_gap, words
from workbench.patterns import SIZED
from workbench.users import Desk


@pytest.fixture
def bare(tmp_path):
    return lambda source: Desk(tmp_path, source).by_hand()


def is_like(piece, outline, within=0.01):
    return shapely.hausdorff_distance(piece.outline, outline, densify=0.2) <= within


def named(desk, name, size=None):
    (piece,) = (each for each in desk.pieces if (each.name, each.size) == (name, size))
    return piece


def roles(piece):
    return [mark.role for mark in piece.markings]


def test_a_click_inside_gives_the_piece_with_its_label_its_grain_and_its_notch(bare):
    desk = bare(top())
    assert desk.pieces == []
    desk.mend("inside", (200, 300))
    front = named(desk, "Front")
    assert is_like(front, FRONT) and desk.drawn("Front")["cut_list"] == "2 × fabric, left and right"
    assert all(thing["box"][0] > 300 for thing in desk.patterns[0]["ignored"])
    assert front.grain == ((100, 150), (100, 350)) and roles(front).count("notch") == 1


def test_a_draft_changes_nothing(bare):
    desk = bare(top())
    before = desk.bench.project
    assert desk.draft("inside", (200, 300))["words"] == "28 cm × 40 cm."
    assert desk.bench.project is before


@pytest.mark.parametrize("gap", [0.5, 3, 10, 40])
def test_a_small_gap_is_bridged_and_shown(bare, gap):
    desk = bare(top(gap=gap))
    (bridge,) = desk.draft("inside", (200, 300))["bridges"]
    assert math.dist(*bridge) == pytest.approx(gap, abs=0.03)
    desk.mend("inside", (200, 300))
    assert is_like(named(desk, "Front"), FRONT)


def test_a_wide_gap_is_refused_with_the_way_out(bare):
    with pytest.raises(MarkerError, match="draw the outline"):
        bare(top(gap=100)).draft("inside", (200, 300))


def test_an_outline_that_is_drawn_dash_by_dash_is_one_region(bare):
    ring = BACK.exterior
    dashes = [line(substring(ring, at, at + 7)) for at in range(3, int(ring.length) - 7, 10)]
    desk = bare(drawing(*dashes))
    desk.mend("inside", (500, 200))
    assert is_like(desk.pieces[0], BACK, within=1.5) and "notch" not in roles(desk.pieces[0])


@pytest.mark.parametrize(
    "dent", [[(20, 300), (26, 303), (20, 306)], [(150, 420), (165, 300), (180, 420)]], ids=["notch", "dart"]
)
def test_a_notch_or_a_dart_makes_no_dent(bare, dent):
    edges = [line(edge) for edge in pairwise(FRONT.exterior.coords)]
    desk = bare(drawing(*edges, line(dent)))
    desk.mend("inside", (100, 100))
    assert is_like(desk.pieces[0], FRONT)


def test_each_further_click_goes_out_by_one_line_of_a_nest_in_one_pen(bare):
    sides = [100, 110, 120]
    desk = bare(
        drawing(
            line([(20, 10), (20, 300)]),
            *(line([(20, 150 - x), (20 + x, 150 - x), (20 + x, 150 + x), (20, 150 + x)]) for x in sides),
        )
    )
    found = [desk.draft("inside", (50, 150), outward=clicks)["words"].split(".")[0] for clicks in range(4)]
    assert found == ["10 cm × 20 cm", "11 cm × 22 cm", "12 cm × 24 cm", "10 cm × 20 cm"]


def test_regions_that_border_on_each_other_are_one_piece_and_others_are_refused(bare):
    desk = bare(top(more=line([(0, 390), (330, 390)], colour="red")))
    with pytest.raises(MarkerError, match="do not border"):
        desk.draft("inside", (200, 300), (500, 300))
    desk.mend("inside", (200, 300), (200, 410))
    assert is_like(named(desk, "Front"), FRONT)


def test_a_click_in_a_piece_offers_that_piece_first_and_makes_no_second_one(tmp_path):
    desk = Desk(tmp_path, top(more=line(FRONT.buffer(-15).exterior, 'stroke-dasharray="4 2"')))
    assert desk.draft("inside", (200, 300))["words"].startswith('That is "Front" already.')
    with pytest.raises(MarkerError, match='"Front" already'):
        desk.mend("inside", (200, 300))


def test_a_piece_that_was_left_out_comes_back_as_it_was(tmp_path):
    desk = Desk(tmp_path, top())
    before = desk.pieces
    desk.correct("leave_out", "Back")
    desk.mend("inside", (500, 300))
    assert desk.pieces == before


def test_a_new_outline_takes_the_place_of_a_misread_piece_with_what_was_said_of_it(tmp_path):
    seam = FRONT.buffer(-15, join_style="mitre")
    desk = Desk(tmp_path, top(more=line(seam.exterior, 'stroke-dasharray="4 2"')))
    desk.correct("rename", "Front", text="Bodice")
    assert 'takes the place of "Bodice", which is 28 cm × 40 cm' in desk.draft("inside", (200, 300), outward=1)["words"]
    desk.mend("inside", (200, 300), outward=1)
    assert sorted(desk.names) == ["Back", "Bodice"] and is_like(named(desk, "Bodice"), seam)
    assert [each["name"] for each in desk.patterns[0]["left_out"]] == ["Bodice, as it was"]


def test_a_pocket_that_is_drawn_on_a_front_is_a_piece_beside_it(tmp_path):
    pocket = shapely.box(180, 300, 270, 400)
    desk = Desk(tmp_path, top(more=line(pocket.exterior, 'stroke-dasharray="4 2"')))
    desk.mend("inside", (220, 350))
    assert sorted(desk.names) == ["Back", "Front", "Piece 1"] and is_like(named(desk, "Piece 1"), pocket)


def test_a_label_that_can_be_read_two_ways_is_asked_about_on_a_piece_that_was_made(bare):
    desk = bare(top(cut="View A: cut 2, View B: cut 1"))
    desk.mend("inside", (200, 300))
    (question,) = desk.questions
    other = next(each for each in question["choices"] if each["id"] != question["taken"])
    was = desk.drawn("Front")["cut_list"]
    desk.do("answer", question=question["id"], choice=other["id"])
    assert desk.questions == [] and {was[0], desk.drawn("Front")["cut_list"][0]} == {"1", "2"}


def test_what_the_reader_left_out_is_made_a_piece_by_its_box(tmp_path):
    desk = Desk(tmp_path, top(more=line(shapely.box(700, 20, 800, 120).exterior) + words(705, 70, "Test square 10 cm")))
    (thing,) = desk.patterns[0]["ignored"]
    desk.do("make_piece", pattern=desk.patterns[0]["id"], box=[thing["box"][:2], thing["box"][2:]])
    assert sorted(round(piece.outline.area) for piece in desk.pieces)[0] == 10_000 and len(desk.pieces) == 3


def on_the_side_of(size):
    return sized_outlines(size)[0].exterior.coords[-2][0] + 0.3, 420


def test_each_line_of_a_nest_gives_the_pieces_of_its_size_closed_along_the_shared_fold(bare):
    desk = bare(nest())
    for size in DASHES:
        desk.mend("follow", (100, sized_outlines(size)[0].bounds[3]))
    for size in DASHES:
        front, sleeve = named(desk, "Front", size), named(desk, "Sleeve", size)
        assert all(map(is_like, (front, sleeve), sized_outlines(size)))
        assert {*roles(front), *roles(sleeve)} <= {"label", "grain", "fold", "line"} and "line" not in roles(sleeve)
        assert (front.cuts[0].on_fold, sleeve.cuts[0].quantity) == (True, 2)
    assert desk.patterns[0]["order"] == {"42": 1} and len(desk.pieces) == 10


def test_a_size_that_nothing_names_is_numbered_or_typed(bare):
    desk = bare(nest(key=False))
    at = (100, sized_outlines("36")[0].bounds[3])
    assert desk.draft("follow", at)["text"] == "1"
    with pytest.raises(MarkerError, match="no comma"):
        desk.mend("follow", at, text="S, M")
    desk.mend("follow", at, (520, 300), text=" Small ")
    assert [(piece.name, piece.size) for piece in desk.pieces] == [("Front", "Small")]


def test_a_size_that_is_followed_twice_has_its_pieces_once(bare):
    desk = bare(nest())
    for _ in range(2):
        desk.mend("follow", (100, 450))
    assert len(desk.bench.project.patterns[0].pieces) == 2


GUIDES = line([(220, 20), (300, 20), (300, 160)]) + line([(620, 40), (660, 40), (660, 420)])
"""In the outlines' own pen, and round their corners."""


def loose(outline):
    corners = outline.exterior.coords
    return "".join(line(edge) for edge in pairwise(corners))


def test_a_line_that_is_left_out_bounds_nothing_and_can_be_taken_back(tmp_path):
    desk = Desk(tmp_path, drawing(loose(FRONT), loose(BACK), GUIDES))
    as_read = [piece.outline.area for piece in desk.pieces]
    assert not any(is_like(piece, FRONT) for piece in desk.pieces)
    desk.mend("line", (280, 20))
    assert [is_like(piece, FRONT) for piece in desk.pieces].count(True) == 1
    (mend,) = desk.patterns[0]["mends"]
    desk.do("take_back", pattern=desk.patterns[0]["id"], what=mend["id"])
    assert [piece.outline.area for piece in desk.pieces] == as_read


def test_all_lines_like_one_are_left_out_together(bare):
    desk = bare(top(more=line([(0, 100), (700, 100)], colour="red") + line([(0, 390), (700, 390)], colour="red")))
    assert desk.draft("line", (350, 100), ticked=True)["words"] == "These 2 lines are left out."
    desk.mend("line", (350, 100), ticked=True)
    desk.mend("inside", (200, 300))
    assert is_like(named(desk, "Front"), FRONT)


def test_clicks_snap_to_corners_and_follow_the_curve_that_two_of_them_lie_on(bare):
    arc = shapely.Point(200, 200).buffer(150, 32).intersection(shapely.box(0, 0, 400, 200))
    curve = shapely.line_merge(arc.exterior.difference(shapely.LineString([(0, 200), (400, 200)]).buffer(1e-6)))
    desk = bare(drawing(line(curve)))
    desk.mend("draw", (51, 201), (200, 51), (349, 199), reach=3)
    assert is_like(desk.pieces[0], arc)


def test_a_drawn_outline_that_crosses_itself_is_refused(bare):
    desk, points = bare(top()), [(700, 20), (800, 120), (800, 20), (700, 120)]
    assert not desk.draft("draw", *points)["is_whole"]
    with pytest.raises(MarkerError, match="crosses itself"):
        desk.mend("draw", *points)


UPPER = Polygon([(20, 20), (220, 40), (200, 300), (20, 300)])
LOWER = Polygon([(20, 300), (200, 300), (240, 500), (20, 520)])


def halves(turn=70):
    lower = shapely.affinity.translate(shapely.affinity.rotate(LOWER, turn, (110, 300)), 450, -100)
    notch = shapely.affinity.translate(
        shapely.affinity.rotate(shapely.LineString([(20, 400), (26, 400)]), turn, (110, 300)), 450, -100
    )
    ink = line(UPPER.exterior), words(60, 150, "Leg", "Cut 2"), line(lower.exterior), line(notch)
    return drawing(*ink, size=(900, 700))


def test_two_pieces_are_taped_edge_to_edge_however_the_second_lies(tmp_path):
    desk = Desk(tmp_path, halves())
    desk.mend("join", (110, 295), (556, 202))
    (leg,) = desk.pieces
    assert is_like(leg, UPPER.union(LOWER)) and (leg.name, leg.cuts[0].quantity) == ("Leg", 2)
    (notch,) = (mark for mark in leg.markings if mark.role == "notch")
    assert notch.points[0] == pytest.approx((20, 400), abs=0.01)


def test_edges_that_are_not_alike_are_not_taped(tmp_path):
    with pytest.raises(MarkerError, match=r'"Leg" is .* long.*part by'):
        Desk(tmp_path, halves()).draft("join", (22, 150), (556, 202))


def test_a_piece_is_cut_in_two_with_its_marks_and_its_grain_and_taped_again(tmp_path):
    desk = Desk(tmp_path, top())
    desk.mend("split", (21, 300), (299, 300))
    upper, lower = sorted((each for each in desk.pieces if each.name != "Back"), key=lambda each: each.outline.bounds)
    assert is_like(lower, shapely.box(20, 300, 300, 420)) and upper.outline.area + lower.outline.area == pytest.approx(
        FRONT.area
    )
    assert [roles(each).count("notch") for each in (upper, lower)] == [1, 0]
    assert all(
        each.cuts[0].quantity == 2 and each.grain[0][0] == pytest.approx(each.grain[1][0]) for each in (upper, lower)
    )
    desk.mend("join", (150, 298), (150, 302), reach=0)
    assert [is_like(each, FRONT) for each in desk.pieces] == [False, True]


def test_two_pieces_that_were_read_as_one_each_get_their_own_label(bare):
    labels = words(50, 100, "Cuff", "Cut 4") + words(250, 100, "Collar", "Cut 1 lining")
    desk = bare(drawing(line(shapely.box(20, 20, 420, 200).exterior), labels))
    desk.mend("inside", (100, 50))
    desk.mend("split", (200, 20), (200, 200))
    assert {each.name: (each.cuts[0].quantity, each.cuts[0].material) for each in desk.pieces} == {
        "Cuff": (4, "fabric"),
        "Collar": (1, "lining"),
    }


def test_a_split_and_a_notch_hold_in_every_size(bare):
    desk = bare(nest())
    for size in ("34", "42"):
        desk.mend("follow", (100, sized_outlines(size)[0].bounds[3]))
    desk.mend("marks", (520, 415))
    desk.mend("split", (380, 300), (660, 300), reach=0)
    for size in ("34", "42"):
        parts = [each for each in desk.pieces if each.size == size and each.name.startswith("Sleeve ")]
        assert sum(each.outline.area for each in parts) == pytest.approx(sized_outlines(size)[1].area)
        assert sorted(roles(each).count("notch") for each in parts) == [0, 1]


def test_a_notch_goes_square_into_the_nearest_edge_and_a_click_on_a_mark_takes_it_off(tmp_path):
    desk = Desk(tmp_path, top())
    desk.mend("marks", (150, 419), (22, 200))
    desk.mend("marks", (200, 300), ticked=True)
    marks = [(mark.role, mark.points) for mark in named(desk, "Front").markings if mark.role in ("notch", "drill")]
    assert marks == [("notch", ((150, 420), (150, 415))), ("drill", ((200, 300),))]
    with pytest.raises(MarkerError, match="no piece there"):
        desk.mend("marks", (350, 300))


def test_a_grain_line_is_taken_off_and_another_is_given(tmp_path):
    desk = Desk(tmp_path, top())
    desk.correct("remove_grain", "Front")
    assert named(desk, "Front").grain is None and "grain" not in roles(named(desk, "Front"))
    desk.correct("set_grain", "Front", degrees=0)
    assert roles(named(desk, "Front")).count("grain") == 1


def test_two_points_set_the_scale_of_pieces_that_were_read_and_of_those_that_were_made(tmp_path):
    desk = Desk(tmp_path, top(more=line(with_a_gap(shapely.box(700, 20, 800, 120), 30))))
    desk.correct("leave_out", "Back")
    desk.mend("draw", (700, 20), (800, 20), (800, 120), (700, 120), reach=0)
    assert '"Front" becomes 14 cm × 20 cm' in desk.draft("scale", (21, 21), (19, 419), text="20")["words"]
    desk.mend("scale", (21, 21), (19, 419), text="20")
    assert sorted(piece.outline.area for piece in desk.pieces) == pytest.approx([2500, FRONT.area / 4])
    desk.mend("scale", (10, 10), (10, 210), text="16 in")
    assert named(desk, "Front").outline.bounds[3] == pytest.approx(420 * 406.4 / 400)


@pytest.mark.parametrize(
    ("text", "cause"), [("", "Type the true"), ("0", "Type the true"), ("wide", "not a length"), ("900 m", "its unit")]
)
def test_a_distance_that_cannot_be_is_refused(tmp_path, text, cause):
    with pytest.raises(MarkerError, match=cause):
        Desk(tmp_path, top()).mend("scale", (20, 20), (20, 420), text=text)


def test_many_pieces_get_a_material_or_are_left_out_in_one_step(tmp_path):
    desk = Desk(tmp_path, top())
    pieces = [{"piece": each["id"]} for each in desk.patterns[0]["pieces"]]
    desk.do("set_material", pieces=pieces, text="lining")
    assert [each["cut_list"][:10] for each in desk.patterns[0]["pieces"]] == ["2 × lining", "1 × lining"]
    desk.do("leave_out_many", pieces=pieces)
    assert desk.names == []
    desk.do("undo")
    assert len(desk.names) == 2


def test_a_piece_on_a_size_s_layer_has_that_size_and_is_shown(bare):
    desk = bare(SIZED)
    desk.mend("inside", (50, 50), outward=1)
    assert [(piece["size"], piece["measures"]) for piece in desk.patterns[0]["pieces"]] == [("M", "11 × 11 cm")]


def test_a_size_that_has_one_edge_of_its_own_is_closed_round_the_piece_and_not_along_the_next_size(bare):
    sizes = [line([(x, 20), (x, 200)], colour=colour) for x, colour in ((180, "red"), (190, "green"))]
    desk = bare(drawing(line(shapely.box(20, 20, 200, 200).exterior, colour="blue"), *sizes))
    desk.mend("follow", (190, 100))
    assert is_like(desk.pieces[0], shapely.box(20, 20, 190, 200))
