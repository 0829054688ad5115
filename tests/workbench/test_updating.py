"""A corrected pattern, and a piece that was changed in Inkscape, in the workbench."""

import pytest
from playwright.sync_api import expect

from job.alterations import LONG_SLEEVE, is_ready_to_cut, lengths, marker_of, node_edited, shirt
from job.drawings import drawing, piece
from marker_core import MarkerError
from workbench.users import Desk


def test_a_corrected_file_is_one_step_that_says_what_changed(tmp_path):
    desk = Desk(tmp_path, marker_of(copies=2))
    desk.upload("corrected", "shirt-2.svg", shirt(LONG_SLEEVE), desk.patterns[0]["id"])
    assert (desk.bench.state["news"], desk.statuses) == (('Changed: "Sleeve", 30 mm longer.',), ["made", "made"])
    assert (lengths(desk.bench.drawing()), is_ready_to_cut(desk.bench.drawing())) == ([290] * 4, True)
    desk.do("undo")
    assert (desk.bench.state["news"], desk.bench.drawing()) == ((), marker_of(copies=2))


def test_a_pattern_with_no_marker_yet_keeps_its_order_and_its_corrections(tmp_path):
    desk = Desk(tmp_path, shirt())
    desk.order(2)
    desk.correct("rename", "Sleeve", text="Arm")
    desk.upload("corrected", "shirt.svg", shirt(LONG_SLEEVE), desk.patterns[0]["id"])
    assert lengths(Desk(tmp_path / "again", desk.bench.drawing()).nest(), "Arm") == [290] * 4
    assert lengths(desk.nest(), "Arm") == [290] * 4


def test_another_pattern_is_refused_and_leaves_nothing_to_undo(tmp_path):
    desk = Desk(tmp_path, marker_of())
    with pytest.raises(MarkerError, match="matches nothing"):
        desk.upload("corrected", "hat.svg", drawing(piece("Brim", "0,0 900,0 900,60 0,90")), desk.patterns[0]["id"])
    assert desk.bench.state["undo"] is None


@pytest.mark.parametrize(("choice", "expected"), [("every", [290, 290]), ("keep", [260, 290]), ("restore", [260, 260])])
def test_an_answer_about_a_changed_piece_leaves_a_marker_that_is_ready_to_cut(choice, expected, tmp_path):
    desk = Desk(tmp_path, node_edited(marker_of()))
    desk.do("answer", question=desk.questions[0]["id"], choice=choice)
    assert (lengths(desk.bench.drawing()), is_ready_to_cut(desk.bench.drawing())) == (expected, True)
    pattern = desk.download("pattern", pattern=desk.patterns[0]["id"]).data
    assert lengths(marker_of(pattern)) == [expected[0]] * 2


def test_on_the_page_an_update_says_what_changed_and_the_pattern_can_be_saved(tab, show):
    show(marker_of())
    tab.choose("Update from a file", "shirt.svg", shirt(LONG_SLEEVE))
    # The news is not shown while the marker is being searched.
    expect(tab.page.locator(".news")).to_be_in_viewport()
    assert tab.texts(".news") == ['Changed: "Sleeve", 30 mm longer.']
    assert "No overlaps" in tab.text("#panel")
    assert tab.download("Save the pattern") == shirt(LONG_SLEEVE)
