"""Patterns and remnants that are photographs: their corners are set in a dialog."""

import pytest

from read.formats.picture.sheets import A4, FRONT, SCRAP, bare, miss, photographed, scrap_beside_a_sheet
from read.printing.scanner import saved
from workbench.patterns import TOP
from workbench.users import Desk

CORNERS = ("Top left", "Top right", "Bottom right", "Bottom left")


def set_corners(tab, known, width, height):
    tab.page.wait_for_selector(".photograph")
    on_screen = "(stage, at) => new DOMPoint(...at).matrixTransform(stage.getScreenCTM()).toJSON()"
    for name, corner in zip(CORNERS, known.corners, strict=True):
        box = tab.page.get_by_role("button", name=f"{name} corner").bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        to = tab.page.locator(".stage").evaluate(on_screen, list(corner))
        tab.drag((x, y), to["x"] - x, to["y"] - y)
    tab.fill("Top side", width)
    tab.fill("Right side", height)


def outline(desk):
    (piece,) = desk.bench.project.patterns[0].pieces
    return piece.outline


def test_the_scale_question_of_a_photograph_leads_to_its_corners(tab, show):
    file, known = photographed(bare(), A4, (0, 0, *A4))
    desk = show(file, "front.jpg")
    tab.page.locator("#question").get_by_role("button", name="Take out the perspective").click()
    set_corners(tab, known, "29.7", "21")
    tab.click("Trace it")
    assert "swapped" in tab.text("#toast")
    tab.fill("Top side", "21")
    tab.fill("Right side", "297 mm")
    tab.click("Trace it")
    tab.page.wait_for_selector(".photograph", state="hidden")
    assert miss(outline(desk), FRONT) < 1
    assert desk.questions == []
    tab.press("Control+z")
    assert "scale-picture" in [question["id"] for question in desk.questions]


def test_a_photograph_of_a_remnant_asks_for_its_corners(tab, show):
    (file, known), desk = scrap_beside_a_sheet(), show(TOP)
    tab.click("Next: the marker")
    tab.choose("Add a remnant", "blue.jpg", file)
    set_corners(tab, known, "21 cm", "29.7 cm")
    tab.click("Trace it")
    tab.page.wait_for_selector(".remnant")
    (remnant,) = desk.bench.project.cloths[0].remnants
    assert remnant.outline.area == pytest.approx(SCRAP.area, rel=0.025)


def test_the_corners_outlast_a_workbench_that_was_killed(tmp_path):
    file, known = photographed(bare(), A4, (0, 0, *A4))
    desk = Desk(tmp_path, file, "front.jpg")
    corners = [{"at": list(corner)} for corner in known.corners]
    desk.do("set_rectangle", pattern=desk.patterns[0]["id"], corners=corners, width="21", height="29.7")
    again = Desk(tmp_path, file, "front.jpg")
    assert again.patterns[0]["photograph"]["rectangle"] == {
        "corners": known.corners,
        "width": "21 cm",
        "height": "29.7 cm",
    }
    assert miss(outline(again), FRONT) < 0.5


def test_a_picture_is_traced_again_at_the_resolution_that_is_typed(tmp_path):
    desk = Desk(tmp_path, saved(bare(), dpi=(100, 100)), "front.png")
    desk.do("set_reading", pattern=desk.patterns[0]["id"], name="dpi", text="50")
    assert outline(desk).area == pytest.approx(4 * FRONT.area, rel=0.005)
    assert {"name": "dpi", "value": "50"}.items() <= next(
        f for f in desk.patterns[0]["fields"] if f["name"] == "dpi"
    ).items()
