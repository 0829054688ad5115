"""Altering a piece in the workbench."""

from job.test_alter import graded, lengths
from workbench.users import Desk


def test_on_the_page_a_front_is_shortened_and_blended_and_its_back_follows(tab, show, tmp_path):
    desk = show(graded())
    tab.page.locator(".row.piece", has_text="Front").click()
    tab.fill("Lengthen by", "-50")
    assert "inside out. Shorten it by 39.8 cm at most" in tab.text(".problem")
    tab.fill("Lengthen by", "-4")
    assert (tab.field("Lengthen by").input_value(), lengths(desk.bench.project)["Back"]) == ("-4 cm", 650)
    tab.double_click("Yes, shorten it too")
    assert (lengths(desk.bench.project), desk.questions) == ({"Front": 560, "Back": 610}, [])

    tab.click("Move the lengthen line")
    tab.click_at("#pattern", 500, 100)
    line = tab.page.locator(".altered line.lengthening")
    assert [round(float(each.get_attribute("x1")), -1) for each in line.all()] == [500, 550]
    tab.pick("Size below the line", "M")
    tab.click("No, do not blend it")
    assert "Blended from size S above to size M below and shortened by 4 cm" in tab.text("[data-key=altered]")

    reopened = Desk(tmp_path / "again", desk.bench.drawing())
    assert reopened.bench.project.patterns[0].corrections == desk.bench.project.patterns[0].corrections
    tab.fill("Lengthen by", "")
    assert lengths(desk.bench.project) == {"Front": 600, "Back": 650}
    tab.click("Undo")
    assert (tab.field("Lengthen by").input_value(), lengths(desk.bench.project)["Back"]) == ("-4 cm", 610)
