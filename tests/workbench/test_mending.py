"""The tools of the Pieces step, in Chromium. An action is a click on the drawing, a drag, a key or an answer."""

import json

import pytest
import shapely

from job.drawings import drawing
from mend.inks import DASHES, FRONT, line, nest, shuffled_tiles, sized_outlines, top
from mend.test_tools import halves, is_like, named, roles
from read.pages.test_placing import assert_is_whole, middle
from read.sketches import shared

PATTERN = "#pattern"
CLICKS = {
    "dxf_in_points.dxf": [[(65, 140)]],
    "first_page_taken_for_cover.pdf": [[(125, 162)], [(375, 172)]],
    "guide_lines_widen_piece.pdf": [[(145, 375)] * 2],
    "piece_taken_for_scale_box.pdf": [[(140, 238)], [(105, 112)]],
    "placement_strips_join_outline.dxf": [[(630, 445)] * 2],
    "rectangle_with_notes_taken_for_legend.pdf": [[(116, 82)], [(115, 202)]],
    "sketches_beside_piece_are_cut.pdf": [[(96, 91)] * 2],
}
"""For each piece, where one would click until its outline shows."""


def without_recognition(tab):
    for label in ("Find the pieces for me", "Choose and join the pages for me"):
        if tab.page.get_by_label(label).count():
            tab.field(label).click()
            tab.settle()


@pytest.mark.parametrize("name", CLICKS)
def test_a_lookalike_becomes_the_right_pieces_in_three_actions_for_each(tab, show, name):
    desk, actions = show(shared(f"lookalikes/{name}"), name), 0
    without_recognition(tab)
    assert desk.pieces == []
    if tab.page.locator("#question").count():
        tab.click("Points of 1/72")
        actions += 1
    tab.click("Click inside", exact=True)
    for clicks in CLICKS[name]:
        for at in clicks:
            tab.click_at(PATTERN, *at)
        tab.press("Enter")
        actions += len(clicks) + 1
    wanted = json.loads(shared("lookalikes/expected.json"))[name]["areas_mm2"]
    assert sorted(piece.outline.area for piece in desk.pieces) == pytest.approx(sorted(wanted), rel=0.002)
    assert actions <= 3 * len(wanted) and desk.questions == []


def test_a_nest_of_five_dashed_sizes_takes_a_click_and_a_key_for_each_size(tab, show):
    desk = show(nest())
    without_recognition(tab)
    tab.press("f")
    for size in DASHES:
        tab.click_at(PATTERN, 100, sized_outlines(size)[0].bounds[3])
        assert tab.page.locator(".draft-outline").count() == 2 and tab.page.input_value("#typed") == size
        tab.press("Enter")
    for size in DASHES:
        assert all(map(is_like, (named(desk, "Front", size), named(desk, "Sleeve", size)), sized_outlines(size)))
    assert len(desk.pieces) == 10


def test_nine_shuffled_tiles_are_laid_in_nine_drags(tab, show):
    source, cells = shuffled_tiles()
    desk = show(source, "cape.pdf")
    without_recognition(tab)
    tab.click("Move a page")
    tab.press("-", "-", "-", "ArrowDown")
    for row, column in sorted(cells):
        to = (300 + 190 * column + 9, 1000 + 277 * row - 7)
        tab.drag_between(PATTERN, middle(desk, cells.index((row, column))), to)
    tab.press("a", "0")
    left, top_edge = (at - half for at, half in zip(middle(desk, cells.index((0, 0))), (95, 138.5), strict=True))
    for x, y in ((100, 380), (150, 730)):
        tab.click_at(PATTERN, left + x, top_edge + y)
        tab.press("Enter")
    assert_is_whole(desk)
    assert sorted(desk.names) == ["Cape", "Collar"]


def test_a_file_with_no_piece_shows_its_lines_and_a_draft_can_be_changed_dropped_and_made_once(tab, show):
    guide = line([(0, 390), (330, 390)], colour="red")
    desk = show(top(gap=10, more=guide)).by_hand()
    tab.page.wait_for_selector(".bare #ink-picture")
    assert '"Click inside"' in tab.text("#panel footer")
    tab.click("Click inside")
    tab.click_at(PATTERN, 200, 300)
    assert "One gap is bridged, of up to 10 mm" in tab.text("#draft") and tab.page.locator("circle.bridge").count() == 1
    tab.press("Escape")
    assert tab.page.locator(".draft-outline").count() == 0
    tab.click_at(PATTERN, 350, 300)
    assert "No lines close round that point" in tab.text("#draft")
    tab.click_at(PATTERN, 200, 300)
    tab.click_at(PATTERN, 200, 405, shift=True)
    tab.double_click("Make it a piece")
    assert [is_like(piece, FRONT) for piece in desk.bench.project.patterns[0].pieces] == [True]
    assert "28 × 40 cm" in tab.texts("#pattern .measures") and tab.page.locator(".mark.notch").count() == 1
    tab.press("Control+z")
    assert desk.pieces == []


def test_the_scale_is_set_by_two_clicks_and_a_typed_distance_and_taken_back(tab, show):
    desk = show(top())
    tab.click("Set the scale")
    for at in ((21, 21), (21, 419)):
        tab.click_at(PATTERN, *at)
    tab.page.keyboard.type("20 cm")
    tab.press("Enter")
    assert named(desk, "Front").outline.area == pytest.approx(FRONT.area / 4)
    tab.click("Take back: The scale, at 50%")
    assert is_like(named(desk, "Front"), FRONT)


def test_pieces_are_joined_split_marked_and_drawn(tab, show):
    desk = show(halves())
    for key, clicks in {
        "j": [(110, 290), (560, 203)],
        "c": [(20, 150), (211, 150)],
        "m": [(21, 100)],
        "d": [(300, 400), (420, 400), (420, 500), (350, 520), (300, 400)],
    }.items():
        tab.press(key)
        for at in clicks:
            tab.click_at(PATTERN, *at)
        tab.press("Enter")
    assert desk.names == ["Leg 1", "Leg 2", "Piece 1"]
    assert [roles(piece).count("notch") for piece in desk.pieces] == [1, 1, 0]


def test_a_box_gives_a_material_to_its_pieces_or_leaves_them_out(tab, show):
    desk = show(top())
    tab.click("Box select")
    tab.drag_between(PATTERN, (10, 10), (670, 430))
    tab.field("Material").fill("lining")
    tab.press("Enter")
    assert {piece.cuts[0].material for piece in desk.pieces} == {"lining"}
    tab.drag_between(PATTERN, (350, 10), (670, 430))
    tab.press("Delete")
    assert desk.names == ["Front"]


def test_what_was_left_out_is_one_click_from_being_a_piece(tab, show):
    desk = show(drawing(line(FRONT.exterior), line(shapely.box(400, 20, 500, 90).exterior, 'id="logo"')))
    tab.page.get_by_text("Not cut", exact=False).last.click()
    tab.click("Make logo a piece")
    assert sorted(round(piece.outline.area) for piece in desk.pieces) == [7000, FRONT.area]


def test_a_line_is_left_out_with_all_like_it(tab, show):
    desk = show(top(more=line([(0, 100), (700, 100)], colour="red") + line([(0, 390), (700, 390)], colour="red")))
    tab.click("Leave out a line")
    tab.click_at(PATTERN, 350, 100)
    tab.field("And all lines like it").click()
    tab.settle()
    assert "These 2 lines" in tab.text("#draft")
    tab.click("Leave out", exact=True)
    assert [each["text"] for each in desk.patterns[0]["mends"]] == ["A line of 70 cm, and all like it, left out"]
