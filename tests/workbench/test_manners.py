"""The page answers each press once, says what went wrong in its own words, and hides nothing."""

import pytest

from job.drawings import box, drawing
from order.patterns import words_of
from workbench.patterns import SQUARES, TOP, marker
from workbench.users import Desk


def test_a_double_click_and_quick_presses_each_do_one_thing(tab, serve):
    served = serve(SQUARES)
    tab.visit(served.address)
    tab.page.get_by_role("button", name="Garments: one more").evaluate("more => [1, 2, 3].map(() => more.click())")
    tab.settle()
    tab.page.get_by_role("button", name="Garments: one fewer").dblclick()
    tab.settle()
    assert tab.page.get_by_label("Garments", exact=True).input_value() == "2"

    tab.page.locator(".row.piece").first.click()
    tab.double_click("This is not a piece")
    assert tab.page.locator(".row.piece strong").all_inner_texts() == ["B", "C"]

    tab.click("Next: the marker")
    tab.fill("Rounds", "1")
    tab.fill("Processor cores", "1")
    asked = []
    tab.page.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    tab.double_click("Make the marker")
    assert "4 laid of 4 wanted" in tab.text("#panel")
    tab.double_click("Done")
    tab.page.get_by_text("You can close this tab").wait_for()
    assert [asked.count(each) for each in ("search", "stop", "done")] == [1, 0, 1]
    assert tab.text("#toast") == ""


def test_escape_takes_back_what_was_typed_and_undo_works_from_a_menu(tab, serve):
    tab.visit(serve(marker()).address)
    width = tab.page.get_by_label("Cloth width")
    width.fill("90 cm")
    tab.press("Escape")
    assert width.input_value() == "60 cm"
    assert tab.page.get_by_role("button", name="Undo").is_disabled()

    menu = tab.page.get_by_label("Cloth lies")
    menu.focus()
    menu.select_option(label="Folded along the bolt")
    tab.settle()
    assert "every rule is kept" not in tab.text("#panel")
    tab.press("Control+z")
    assert menu.locator("option:checked").inner_text() == "Open"
    assert "every rule is kept" in tab.text("#panel")


def test_a_blocked_piece_says_why_adds_no_undo_step_and_its_refusal_goes_with_the_next_success(tab, serve):
    tab.visit(serve(marker(drawing(box("A", 20, 20, 200, 100)))).address)
    tab.page.mouse.click(*tab.middle(".laid text", "A"))
    tab.press("ArrowLeft")
    assert '"A" stays where it is, as it has reached the edge of the cloth' in tab.text("#toast")
    tab.click("Close the message")
    tab.drag(tab.middle(".laid text", "A"), -30)
    assert "edge of the cloth" in tab.text("#toast")
    assert tab.page.get_by_role("button", name="Undo").is_disabled()
    tab.fill("Blade gap", "3 mm")
    assert tab.text("#toast") == ""


def test_enter_works_out_the_table_and_messages_show_in_front_of_its_dialog(tab, serve):
    desk_marker = marker(SQUARES)
    tab.visit(serve(desk_marker).address)
    tab.fill("Rounds", "1")
    tab.fill("Processor cores", "1")
    tab.click("How much to buy")
    tab.page.get_by_label("Widths in the shop").fill("90 cm")
    tab.press("Enter")
    assert "90 cm" in tab.text(".results")
    tab.download("Save as CSV")
    tab.page.get_by_text("Saved top-yardage.csv").click()  # Only what is in front can be clicked.
    tab.press("Escape")
    tab.click("Plan the cutting")
    tab.choose("Take it from a spreadsheet", "order.csv", b"")
    assert '"order.csv" is empty' in tab.text("dialog #toast")


def test_a_half_on_the_fold_turns_end_for_end(tmp_path):
    desk = Desk(tmp_path, marker(folded=True))
    before = desk.bench.shown.laid[0].placements[desk.laid("Back")]
    desk.move("Back", turns=1, push=True)
    after = desk.bench.shown.laid[0].placements[desk.laid("Back")]
    assert abs(after.pose.orientation.angle - before.pose.orientation.angle) == 180
    assert after.outline.bounds[1] == pytest.approx(0, abs=1e-3)


def test_each_paper_downloads_under_its_own_name(tmp_path):
    desk = Desk(tmp_path, marker(SQUARES))
    names = [desk.download("export", export="pdf", values={"paper": paper}).name for paper in ("full", "a4", "a0")]
    assert names == ["top.pdf", "top-a4.pdf", "top-a0.pdf"]


def test_the_guide_takes_the_price_of_a_yard(tmp_path):
    desk = Desk(tmp_path, marker(SQUARES))
    desk.do("set_unit", unit="in")
    guide = words_of(desk.download("export", export="report", values={"price": "9/yd"}).data)
    assert "9.00 a yard (9.84 a metre)" in guide


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"RIFF\x10\0\0\0WEBP", b"\x89PNG", b"Dear all"])
def test_a_file_that_is_no_pattern_is_refused_with_a_word_of_pdf(tmp_path, start):
    with pytest.raises(Exception, match="PDF"):
        Desk(tmp_path, start + TOP)
