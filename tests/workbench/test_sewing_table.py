"""Refolded cloth, and "will it fit?", on the page."""

import pypdfium2
import pytest

from job.drawings import box, drawing
from job.test_refolding import FRONT_AND_BACK, half
from marker_core import MarkerError, check
from workbench.patterns import tiled_pdf
from workbench.users import Desk

HALVES = {
    "Front": ([(20, 20), (175, 20), (165, 400), (120, 520), (20, 470)], "Cut 1 on fold"),
    "Back": ([(200, 20), (355, 20), (345, 400), (300, 520), (200, 500)], "Cut 1 on fold"),
}
"""Each is 50 cm long, with its fold at the left."""


def test_a_tiled_pdf_is_shortened_and_does_not_fit_until_it_is_refolded_and_its_guide_says_how(show, tab):
    desk = show(tiled_pdf(HALVES), "vest.pdf")
    tab.click("Fold on the long straight edge")
    tab.page.locator(".row.piece", has_text="Front").first.click()
    tab.fill("Lengthen by", "-4 cm")
    tab.click("Yes, shorten")
    tab.click("Next: the marker")
    for label, text in {"Cloth width": "64 cm", "I have this much": "53 cm", "Rounds": "2"}.items():
        tab.fill(label, text)
    tab.pick("Cloth lies", "Folded along the bolt")
    tab.click("Make the marker")
    assert tab.text("#fit").startswith("No, ") and tab.page.locator(".cloth-end.short").count() == 1
    ways = tab.texts(".way")
    assert [way.split()[0] for way in ways[:2]] == ["Refold", "Lay"]
    assert tab.page.locator(".way svg path").count() == len(ways)

    tab.page.locator(".way").first.dblclick()
    tab.settle()
    assert (tab.text("#fit"), tab.text("#length"), tab.texts("#toast")) == ("✓ Yes, 7 cm to spare.", "46 cm", [""])
    assert tab.texts(".section .fold-edge") == ["fold, 16 cm deep"] * 2
    tab.click("Undo")
    assert tab.texts(".way") == ways
    tab.click("Redo")

    tab.click("Next: cut")
    guide = pypdfium2.PdfDocument(tab.download("Save: Layout guide"))
    words = " ".join(guide[0].get_textpage().get_text_range().split())
    for said in ("vest", "Front", "Back", "FOLD", "in by 16 cm", "7 cm to spare"):
        assert said in words
    assert check(desk.marker) == []


def test_folded_cloth_that_wastes_much_is_refolded_by_a_click(show, tab):
    show(drawing(*FRONT_AND_BACK))
    tab.click("Next: the marker")
    tab.pick("Cloth lies", "Folded along the bolt")
    for label, text in {"Cloth width": "100 cm", "Rounds": "1"}.items():
        tab.fill(label, text)
    tab.click("Make the marker")
    tab.click("Refold it in sections")
    assert tab.text("#length") == "60 cm"
    assert tab.text(".folding").startswith("Fold the top selvedge in by")


def test_a_way_is_not_taken_once_something_has_changed(tmp_path):
    desk = Desk(tmp_path, drawing(*FRONT_AND_BACK))
    desk.nest(width="100 cm", spread="folded", length="70 cm")
    desk.do("find_ways", material="fabric")
    assert desk.bench.state["planning"]["ways"]["fabric"]["ways"][0]["id"] == "refolded"
    desk.set(length="65 cm")
    assert (desk.statuses, desk.bench.state["planning"]["ways"]) == (["made"], {})
    with pytest.raises(MarkerError, match="Look for the ways again"):
        desk.do("take_way", material="fabric", way="refolded")


def test_a_half_is_dragged_to_the_other_fold_and_turned_over_there(tmp_path):
    desk = Desk(tmp_path, drawing(*FRONT_AND_BACK))
    desk.nest(width="100 cm", spread="refolded")
    _, y = desk.centre("Back")
    desk.move("Front", [1000, y], push=True)
    assert desk.centre("Front")[1] == pytest.approx(y) and check(desk.marker) == []
    assert len(desk.marker.bolt.foldings[0].folds(1000)) == 1


def test_a_piece_of_one_ply_is_not_dragged_onto_two(tmp_path):
    desk = Desk(tmp_path, drawing(half("Back", 600, 240), box("Band", 0, 300, 600, 508)))
    desk.nest(width="100 cm", spread="refolded")
    with pytest.raises(MarkerError, match="wholly on one ply"):
        desk.move("Band", [300, 600])


def test_a_section_that_grows_moves_the_next_one_on(tmp_path):
    desk = Desk(tmp_path, drawing(half("Skirt", 500, 400), box("Waistband", 0, 500, 80, 800)))
    desk.nest(width="100 cm", spread="refolded")
    first = min(("Skirt", "Waistband"), key=desk.centre)
    x, y = desk.centre(first)
    desk.move(first, [x + 30, y])
    assert desk.marker.length == pytest.approx(612) and check(desk.marker) == []
