"""Adding a piece by its measures, and the questions of which pieces are cut, in the workbench."""

from job.test_adding import TIE, apron
from job.test_leaving_out import top
from workbench.users import Desk


def test_on_the_page_a_piece_is_added_by_its_measures_after_a_refusal_and_undone(tab, show):
    desk = show(apron())
    for label, text in {"Piece's name": "Tie: <b>", "Measures": "4 x 50"}.items():
        tab.fill(label, text)
    tab.page.get_by_label("Cut", exact=True).fill("3 lining")
    tab.press("Enter")
    assert 'Write "4 x 50 cm"' in tab.text("form [role=alert]")
    tab.fill("Measures", "4 x 50 cm")
    tab.click("Add the piece")
    assert tab.texts(".row.piece")[-1].startswith("Tie: <b>3 × lining")
    assert (tab.field("Measures").input_value(), tab.texts("form [role=alert]")) == ("", [])
    tab.click("Undo")
    assert desk.names == ["Bib", "Pocket"]


def test_on_the_page_a_click_adds_a_listed_piece(tab, show):
    desk = show(apron(TIE))
    tab.click("Yes, add it: 4 cm × 50 cm; cut 3 from fabric")
    assert (desk.names, desk.questions) == (["Bib", "Pocket", "Tie"], [])


def test_the_choice_of_a_sleeve_can_be_changed_and_undone(tmp_path):
    desk = Desk(tmp_path, top())
    for choice in ("short", "long"):
        desk.do("answer", question="piece-which-sleeve", choice=choice)
    assert desk.names == ["Front", "Long sleeve", "Pocket"]
    desk.do("undo")
    assert (desk.names, desk.questions) == (["Front", "Short sleeve", "Pocket"], [])
