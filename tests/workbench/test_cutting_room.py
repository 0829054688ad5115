"""A cutting room's order in the browser: colours, rolls, papers, blocks and another size."""

import io
import zipfile

from job import judge
from job.planning.test_tables import workbook
from order.patterns import graded, words_of

GRADED = graded({"S": 600, "M": 700, "L": 800})
ROLLS = "Roll,Colour,Shade,Width (cm),Length (m)\nN1,Navy,A,52,4\nN2,Navy,B,52,9\nR1,Red,,52,{}"


def planned(desk):
    plan = desk.bench.plans.answers["plan"].result
    return {colour: {each.name: n for each, n in own.items()} for colour, own in plan.cut_by_colour.items()}


def open_the_planner(tab):
    tab.click("Next: the marker")
    tab.click("Plan the cutting")


def test_colours_are_typed_in_a_grid_that_grows_and_the_tickets_get_the_order_s_number(tab, show):
    desk = show(GRADED)
    open_the_planner(tab)
    tab.field("Colour").focus()
    tab.press(*"Navy", "Tab", "4", "Tab", "6", "Tab", "Tab", "Tab", "2", "Tab", "Tab", "1")
    tab.click("Work it out")
    assert "no colour" in tab.text("dialog .alert")
    tab.fill("Colour, row 2", "<b>Red")
    tab.fill("Price of a metre", "10")
    tab.double_click("Work it out")
    assert planned(desk) == {"Navy": {"S": 4, "M": 6}, "<b>Red": {"S": 2, "L": 1}}
    assert all(words in tab.text(".results") for words in ("<b>Red", "Cost of a garment", "Knife's path"))
    tab.fill("Order number", "PO 4711")
    files = zipfile.ZipFile(io.BytesIO(tab.download("Save the tickets")))
    assert all("PO 4711" in words_of(files.read(name)) for name in ("ticket.pdf", "bundles.pdf"))
    tab.fill("Garments of size L, row 2", "")
    assert tab.page.get_by_text("plan is out of date").is_visible()


def test_cells_that_are_pasted_from_a_spreadsheet_fill_the_grid_if_they_fit(tab, show):
    def paste(label, text):
        event = """(field, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
        }"""
        tab.field(label).evaluate(event, text)
        tab.settle()

    desk = show(GRADED)
    open_the_planner(tab)
    paste("Garments of size M", "1\t2\t3")
    assert "does not fit" in tab.text("#toast")
    paste("Colour", "Navy\t4\t\t6\r\nRed\t1\t2\t\r\n")
    tab.click("Work it out")
    assert planned(desk) == {"Navy": {"S": 4, "L": 6}, "Red": {"S": 1, "M": 2}}


def test_an_order_and_its_rolls_come_from_spreadsheets_which_say_what_was_read(tab, show):
    desk = show(GRADED)
    open_the_planner(tab)
    tab.choose("Take it from a spreadsheet", "order.csv", b"Colour,S,XL\nNavy,4,6\n")
    assert '"XL" in column C' in tab.text("#toast")
    tab.choose("Take it from a spreadsheet", "order.xlsx", workbook(Spring="Colour,S,M\nNavy,4,6\nRed,2,2"))
    tab.choose("Cut it from a list of rolls", "rolls.csv", ROLLS.format(1.5).encode())
    assert '14 garments in "Navy" and "Red": sizes from row 1' in tab.text(".planner")
    tab.click("Work it out")
    assert 'fabric in "Red"' in tab.text("dialog .alert")
    tab.click("Plan with no list of rolls")
    tab.choose("Cut it from a list of rolls", "rolls.csv", ROLLS.format(9).encode())
    tab.click("Work it out")
    assert planned(desk) == {"Navy": {"S": 4, "M": 6}, "Red": {"S": 2, "M": 2}}
    assert "End left" in tab.text(".results")
    assert "rolls-left.csv" in zipfile.ZipFile(io.BytesIO(tab.download("Save the tickets"))).namelist()
    tab.click("Plan with no list of rolls")
    assert tab.page.get_by_text("plan is out of date").is_visible()


def test_a_size_is_swapped_once_and_undone_and_a_block_is_typed(tab, show):
    def lengths():
        boxes = (each.outline.bounds for each in judge.read(desk.bench.drawing())["fabric"].pieces)
        return sorted(round(right - left) for left, _, right, _ in boxes)

    desk = show(GRADED)
    tab.nest("60")
    tab.pick("Size to put in", "L")
    tab.double_click("Swap the size")
    assert lengths() == [700, 800, 800]
    assert 'Went: "Panel (S)"' in tab.text(".news")
    tab.click("Undo")
    assert lengths() == [600, 700, 800]
    desk.correct("set_block", "Panel", text="1 cm")
    assert desk.drawn("Panel")["block"] == "10 mm"
    tab.click("Make the marker")
    assert lengths() == [620, 720, 820]
