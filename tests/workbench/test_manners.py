"""The page answers each press once, says what went wrong in its own words, and hides nothing."""

import pytest

from job.drawings import box, drawing, piece
from marker_core import MarkerError
from order.orders import by_hand, delete
from order.patterns import words_of
from workbench.patterns import SIZED, SQUARES, TOP, marker
from workbench.users import Desk


def test_a_double_click_and_quick_presses_each_do_one_thing(tab, show):
    show(SQUARES)
    tab.page.get_by_role("button", name="Garments: one more").evaluate("more => [1, 2, 3].map(() => more.click())")
    tab.settle()
    tab.page.get_by_role("button", name="Garments: one fewer").dblclick()
    tab.settle()
    assert tab.page.get_by_label("Garments", exact=True).input_value() == "2"

    tab.page.locator(".row.piece").first.click()
    tab.double_click("This is not a piece")
    assert tab.page.locator(".row.piece strong").all_inner_texts() == ["B", "C"]

    tab.click("Next: the marker")
    asked = []
    tab.page.route("**/*", lambda route: (asked.append(route.request.url.rpartition("/")[2]), route.continue_()))
    tab.double_click("Make the marker")
    assert "4 laid of 4 wanted" in tab.text("#panel")
    tab.double_click("Done")
    tab.page.get_by_text("You can close this tab").wait_for()
    assert [asked.count(each) for each in ("search", "stop", "done")] == [1, 0, 1]
    assert tab.text("#toast") == ""


def test_escape_takes_back_what_was_typed_and_undo_works_from_a_menu(tab, show):
    show(marker())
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


def test_a_blocked_piece_says_why_adds_no_undo_step_and_its_refusal_goes_with_the_next_success(tab, show):
    show(marker(drawing(box("A", 20, 20, 200, 100))))
    tab.page.mouse.click(*tab.middle(".laid text", "A"))
    tab.press("ArrowLeft")
    assert '"A" stays where it is, as it has reached the edge of the cloth' in tab.text("#toast")
    tab.click("Close the message")
    tab.drag(tab.middle(".laid text", "A"), -30)
    assert "edge of the cloth" in tab.text("#toast")
    assert tab.page.get_by_role("button", name="Undo").is_disabled()
    tab.fill("Blade gap", "3 mm")
    assert tab.text("#toast") == ""


def test_enter_works_out_the_table_and_messages_show_in_front_of_its_dialog(tab, show):
    show(marker(SQUARES))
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
    before = desk.placement("Back")
    desk.move("Back", turns=1, push=True)
    after = desk.placement("Back")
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
    with pytest.raises(MarkerError, match="PDF"):
        Desk(tmp_path, start + TOP)


def test_results_and_prices_follow_the_unit_in_which_the_width_was_typed(tab, show):
    show(SQUARES)
    tab.nest("60 in")
    assert tab.text("#length") == "7.87 in"
    tab.click("How much to buy")
    tab.fill("Price of a yard", "8")
    tab.click("Work it out")
    assert "1/4 yd" in tab.text(".results") and "2.00" in tab.text(".results")
    tab.fill("Widths in the shop", "140 cm")
    tab.click("Work it out")
    assert '140 cm (55")' in tab.text(".results")
    tab.press("Escape", "3")
    tab.fill("Price of a yard", "9")
    assert "9.00 a yard" in words_of(tab.download("Save: Layout guide"))


def test_the_marker_step_shows_warnings_in_the_words_of_the_page(tab, show):
    show(by_hand(marker(), delete, "Pocket"))
    assert "The fabric marker is not its order" in tab.text("#panel")
    assert "Make the marker again" in tab.text(".remark") and "Nest it" not in tab.text("#panel")


def test_a_plan_is_refused_in_the_words_of_its_dialog(tab, show):
    show(SIZED)
    tab.click("Next: the marker")
    tab.click("Plan the cutting")
    tab.fill("Garments of size M", "forty")
    tab.click("Work it out")
    assert tab.text("dialog .alert") == 'Garments of size M: "forty" is no whole number. Type one, like 40.'
    tab.fill("Garments of size M", "40")
    tab.fill("Most plies", "0")
    tab.click("Work it out")
    assert tab.text("dialog .alert").startswith('"Most plies" is 0')


def shape(steps):
    return f'<path d="{steps}z" fill="none" stroke="#000"/>'


SHEET = shape("M0,0 2400,0 2400,1500 1800,2000 0,1600")


def test_a_question_names_no_line_of_the_file(tmp_path):
    (question,) = Desk(tmp_path, drawing(SHEET, shape("M900,900h60v45l-20,9h-40"))).questions
    assert question["text"].startswith("A shape (6 cm × 5.4 cm): a ring")


def test_the_view_goes_to_a_question_whose_ring_hides_nothing_and_which_names_the_pages_tools(tab, show):
    show(drawing(SHEET, shape("M2500,2500h8v8h-8"), shape("M2700,2500h8v8h-8")))
    assert '"Click inside"' in tab.text("#question") and "role" not in tab.text("#question")
    rim, table = (tab.page.locator(each).first for each in (".rim.shown", "#table"))
    assert rim.evaluate("rim => getComputedStyle(rim).fill") == "rgba(0, 0, 0, 0)"
    view = [float(each) for each in tab.page.get_attribute("#pattern", "viewBox").split()]
    assert (view[0] + view[2] / 2, view[1] + view[3] / 2) == pytest.approx((2504, 2504), abs=4)
    assert 8 / view[2] * table.bounding_box()["width"] > 100
    tab.click("Answer later")
    assert float(tab.page.get_attribute("#pattern", "viewBox").split()[2]) > 2700


def test_the_cloth_is_drawn_and_named_as_it_lies(tab, show):
    show(TOP)
    tab.click("Next: the marker")
    assert tab.page.locator(".nap, .under").count() == 0
    tab.pick("Cloth lies", "Folded along the bolt")
    assert "150 cm wide, folded to 75 cm" in tab.texts("#marker text")
    tab.pick("Cloth lies", "Open, in plies face to face")
    tab.pick("Turns", "One-way nap: no turns")
    assert {"150 cm wide, two plies face to face", "one-way nap"} <= set(tab.texts("#marker text"))
    assert tab.page.locator(".nap, .under").count() == 2


def test_a_click_inside_a_piece_makes_no_second_piece_of_its_seam_line(tab, show):
    seam = '<path d="M15,15H285V185H15z" fill="none" stroke="#000" stroke-dasharray="4 2"/>'
    desk = show(drawing(piece("Panel", "0,0 300,0 300,200 0,200", more=seam), size=(300, 200)))
    before = desk.bench.project
    tab.click("Click inside")
    tab.click_at("#pattern", 150, 120)
    tab.press("Enter")
    assert '"Panel" already' in tab.text("#draft")
    assert desk.bench.project is before


def test_a_slow_click_that_leaves_a_field_reaches_its_button(tab, show):
    show(marker())
    tab.field("Cloth width").fill("90")
    tab.page.get_by_role("button", name="How much to buy").scroll_into_view_if_needed()
    tab.page.mouse.move(*tab.middle("button", "How much to buy"))
    with tab.page.expect_response("**/markers"):
        tab.page.mouse.down()
    tab.settle()
    tab.page.mouse.up()
    tab.settle()
    assert "Widths in the shop" in tab.text("#dialog")
