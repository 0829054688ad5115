"""Every feature of the workbench is a view of one project, so none loses what another was told."""

import io
import json
import zipfile
from collections import Counter
from pathlib import Path

import pytest
import shapely

from benchmarks.graded_shirt import graded_shirt
from job import judge
from job.drawings import box, drawing, piece
from marker_core import MarkerError
from order.patterns import panel, words_of
from workbench.patterns import HAT, LINED, SCRAP, SIZED, SQUARES, TOP, marker, nine_sizes_pdf, tiled_pdf
from workbench.users import PATIENCE_MS, Desk, command

JACKET = (Path(__file__).parents[2] / "examples/jacket.svg").read_bytes()


def laid(desk):
    return Counter((lay["material"], each["name"]) for lay in desk.lays for each in lay["pieces"])


def saved_and_reopened(desk, folder):
    desk.do("done")
    return Desk(folder, (folder / "out.svg").read_bytes())


def test_the_cloth_to_buy_is_never_less_than_the_marker(tmp_path):
    desk = Desk(tmp_path, drawing(panel(990, 740, quantity=2)))
    cloth = judge.read(desk.nest(shrink_length="5", shrink_width="5", allowance="15 mm", margin="1 cm"))["fabric"]
    desk.do("yardage", typed={"widths": "150 cm"})
    assert cloth.length > 2100
    rows = desk.bench.plans.answers["yardage"].result.rows
    assert [row.length for row in rows] == pytest.approx([cloth.length] * 2, abs=0.1)


def test_an_added_pattern_brings_a_field_for_its_lining(tab, show):
    desk = show(SQUARES)
    tab.choose("Add another pattern", "coat.svg", LINED)
    tab.click("Next: the marker")
    tab.click("Lining")
    tab.fill("Cloth width", "90")
    tab.click("Make the marker")
    assert {name: round(each.width) for name, each in judge.read(desk.bench.drawing()).items()} == {
        "fabric": 1500,
        "lining": 900,
    }


def test_a_pattern_that_is_added_to_a_marker_is_in_its_table_and_has_its_own_order_in_its_plan(tab, show):
    desk = show(SQUARES)
    tab.press("2", "s", "1")
    tab.choose("Add another pattern", "hat.svg", HAT)
    tab.press("2")
    tab.click("How much to buy")
    tab.click("Work it out")
    assert "hat" in tab.text(".results")
    tab.press("Escape")
    tab.click("Plan the cutting")
    for name, garments in {"top": "4", "hat": "2"}.items():
        tab.page.get_by_role("group", name=name).get_by_label("Garments").fill(garments)
    tab.press("Enter")
    plan = desk.bench.plans.answers["plan"].result
    assert {article.name: count for article, count in plan.cut.items()} == {"top": 4, "hat": 2}
    assert "ticket.pdf" in zipfile.ZipFile(io.BytesIO(tab.download("Save the ticket"))).namelist()


def test_an_added_pattern_has_its_password_pieces_questions_and_order_like_the_first(tab, show):
    desk = show(SQUARES)
    tab.choose("Add another pattern", "dress.pdf", tiled_pdf(encrypt="sesame"))
    tab.page.get_by_label("Password").fill("sesame")
    tab.page.keyboard.press("Enter")
    tab.page.locator("#question .choice", has_text="View B").click()
    tab.settle()
    assert sorted(tab.texts(".row.piece strong")) == ["Bodice", "Facing"]
    tab.click("Garments: one more")
    tab.click("Bodice")
    tab.fill("Name", "Top")
    tab.click("top", exact=True)
    assert tab.texts(".row.piece strong") == ["A", "B", "C"]
    tab.click("Take top out")
    desk.nest()
    assert laid(desk) == {("fabric", "dress: Top"): 4, ("fabric", "dress: Facing"): 2}


def test_two_patterns_of_one_file_name_are_both_kept_and_taken_out_singly(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    for _ in range(2):
        desk.upload("pattern", "hat.svg", HAT)
    desk.order(3, pattern=2)
    desk.do("remove_pattern", pattern=desk.patterns[1]["id"])
    desk.order(0)
    desk.nest()
    assert laid(desk) == {("fabric", "hat 2: Crown"): 3}


@pytest.mark.parametrize("made", [False, True], ids=["pattern", "marker"])
def test_ctrl_s_keeps_the_order_and_a_width_that_is_still_being_typed(tab, show, tmp_path, made):
    show(marker(SQUARES) if made else SQUARES)
    tab.press("1")
    tab.click("Garments: one more")
    tab.click("Next: the marker")
    tab.field("Cloth width").fill("90")
    tab.press("Control+s")
    if made:
        assert "out of date" in tab.text("#dialog")
        tab.click("Save it as it is")
    tab.page.get_by_text("You can close this tab").wait_for()
    again = Desk(tmp_path, (tmp_path / "out.svg").read_bytes())
    assert (again.fields()["width"], again.patterns[0]["order"]) == ("90 cm", {"": 2})
    assert again.statuses == ["out of date" if made else "unmade"]


def test_a_marker_that_is_out_of_date_says_so_and_is_not_exported(tab, show):
    desk = show(marker(SQUARES))
    tab.fill("Add seam allowance", "10 mm")
    assert "out of date" in tab.text("#panel") and "✓" not in tab.text("#panel")
    tab.press("3")
    assert "Before you cut" in tab.text("#panel")
    assert tab.page.get_by_role("button", name="Save: Plotter").is_disabled()
    with pytest.raises(MarkerError, match="out of date"):
        desk.download("export", export="plt", force=True)


def test_a_table_that_is_out_of_date_says_so_and_is_not_saved(tab, show):
    desk = show(marker(SQUARES))
    save, notice = tab.page.get_by_role("button", name="Save as PDF"), tab.page.get_by_text("table is out of date")
    tab.click("How much to buy")
    tab.click("Work it out")
    assert save.is_enabled() and notice.is_hidden()
    tab.fill("Widths in the shop", "90 cm")
    assert save.is_disabled() and notice.is_visible()
    tab.click("Work it out")
    tab.press("Escape")
    tab.fill("Shrinkage along", "5")
    tab.click("How much to buy")
    assert save.is_disabled() and notice.is_visible()
    with pytest.raises(MarkerError, match="up to date"):
        desk.download("yardage", format="pdf")


def test_the_layouts_of_a_table_are_saved_with_a_booklet(tab, show):
    show(marker(SQUARES))
    tab.click("How much to buy")
    tab.click("Work it out")
    names = zipfile.ZipFile(io.BytesIO(tab.download("Save the layouts"))).namelist()
    assert [name.rpartition(".")[2] for name in names] == ["pdf", "svg", "svg", "svg", "svg"]


def test_a_plan_goes_out_of_date_and_its_order_does_not_follow_to_the_next_file(tab, show):
    desk = show(SIZED)
    tab.click("Next: the marker")
    tab.click("Plan the cutting")
    tab.fill("Garments of size L", "3")
    tab.choose("Take it from a spreadsheet", "order.csv", b"Size,Qty\nS,2\nM,2\n")
    tab.click("Work it out")
    tab.click("Type it instead")
    assert "plan is out of date" in tab.text(".results")
    with pytest.raises(MarkerError, match="up to date"):
        desk.download("plan")
    tab.choose("Take it from a spreadsheet", "order.csv", b"Size,Qty\nS,2\n")
    tab.press("Escape")
    tab.choose("top.svg", "hat.svg", HAT)
    tab.click("Next: the marker")
    tab.click("Plan the cutting")
    assert tab.page.locator(".results").count() == 0
    tab.fill("Garments", "5")
    tab.click("Work it out")
    assert list(desk.bench.plans.answers["plan"].result.cut.values()) == [5]


@pytest.mark.parametrize("rule", [{"shrink_length": "5"}, {"allowance": "15 mm"}, {"spread": "true"}], ids=str)
def test_a_pin_outlives_a_change_of_the_cloth(tmp_path, rule):
    desk = Desk(tmp_path, marker(width=1500))
    desk.move("Pocket", [900, 1100])
    desk.pin("Pocket")
    desk.nest(**rule)
    assert desk.laid("Pocket")["pinned"]
    assert desk.centre("Pocket") == pytest.approx([900, 1100 - 750 * ("spread" in rule)], abs=3)


@pytest.mark.parametrize(("down", "from_the_fold"), [(1200, (450, 500)), (600, (100, 150))])
def test_a_flaw_follows_the_fold(tmp_path, down, from_the_fold):
    desk = Desk(tmp_path, marker(width=1500))
    desk.do("add_flaw", material="fabric", corners=[[50, down], [150, down + 50]])
    cloth = judge.read(desk.nest(spread="true"))["fabric"]
    assert shapely.union_all(desk.marker.bolt.flaws).bounds == pytest.approx(
        (50, from_the_fold[0], 150, from_the_fold[1])
    )
    assert len(desk.lays[0]["flaws"]) == 1
    assert not any(each.outline.buffer(-0.05).intersects(desk.marker.bolt.flaws[0]) for each in cloth.pieces)


def test_a_piece_that_is_pinned_against_the_nap_is_asked_about(tab, show):
    desk = show(marker(drawing(piece("Front")), rotations=(0,)))
    tab.pick("Turns", "No nap: pieces lie up or down")
    tab.press("s", "n", "r", "p")
    assert desk.placement("Front").pose.orientation.angle == 180
    tab.pick("Turns", "One-way nap: no turns")
    tab.click("Make the marker again")
    assert '"Front" is pinned in a turn that the rules no longer allow' in tab.text("#panel")
    tab.click("Next: cut")
    assert "Before you cut" in tab.text("#panel")
    tab.click("Unpin it")
    assert not desk.laid("Front")["pinned"]


def test_each_cloth_has_one_field_for_a_rule_and_it_is_true_after_reopening(tab, show, tmp_path):
    desk = Desk(tmp_path, marker(LINED))
    desk.nest(rotations="0", repeat_length="8 cm")
    desk = show(desk.bench.drawing())
    assert tab.page.get_by_label("Turns", exact=False).and_(tab.page.locator("select")).count() == 1
    assert (tab.field("Turns").input_value(), tab.field("Repeat along").input_value()) == ("0", "8 cm")
    tab.fill("Repeat along", "5 cm")
    tab.click("Lining")
    assert (tab.field("Turns").input_value(), tab.field("Repeat along").input_value()) == ("0,180", "")
    assert "Fabric: 5 cm" in tab.texts(".sharing small")
    tab.click("Make it the same: Nap and turns")
    rules = [(cloth.rules.rotations, cloth.rules.repeat_length) for cloth in desk.bench.project.cloths]
    assert rules == [((0, 180), 50), ((0, 180), None)]


def test_an_emptied_field_removes_its_rule(tab, show, tmp_path):
    desk = show(marker(SQUARES, margin=10, shrink_length=3, repeat_width=50))
    for label in ("Selvedge margin", "Shrinkage along", "Repeat across"):
        assert tab.field(label).input_value()
        tab.fill(label, "")
        assert not tab.field(label).input_value()
    desk.nest()
    rules = saved_and_reopened(desk, tmp_path).bench.project.cloths[0].rules
    assert (rules.margin, rules.shrink_length, rules.repeat_width) == (0, None, None)


def test_what_is_typed_wrongly_stays_with_its_problem_and_stops_the_search(tab, show):
    desk = show(SQUARES)
    tab.click("Next: the marker")
    tab.field("Blade gap").fill("wide")
    tab.click("Make the marker")
    assert "not a length" in tab.text(".field .problem") and "Blade gap, for the fabric" in tab.text("#toast")
    assert (tab.field("Blade gap").input_value(), desk.statuses) == ("wide", ["unmade"])
    tab.field("Blade gap").press("Escape")
    tab.click("Make the marker")
    assert (tab.field("Blade gap").input_value(), desk.statuses) == ("2 mm", ["made"])


def test_a_material_that_is_typed_with_a_capital_is_the_same_cloth(tab, show):
    show(drawing(piece("Front", label="Cut 1, cut 1 lining"), box("Band", 400, 0, 200, 50)))
    tab.click("Band")
    tab.fill("Material", "Lining")
    tab.press("2")
    assert tab.texts("[aria-label=Materials] button") == ["Fabric150 cm wide", "Lining150 cm wide"]


def test_remnants_are_listed_drawn_and_removed_singly_for_the_chosen_cloth(tab, show):
    desk = show(marker(LINED))
    tab.click("Lining")
    for _ in range(2):
        tab.choose("Add a remnant", "scrap.svg", SCRAP)
    assert [[each["name"] for each in lay["remnants"]] for lay in desk.lays] == [[], ["scrap", "scrap 2"]]
    assert tab.page.locator("#marker path.cloth").count() == tab.page.locator(".remnant").count() == 2
    tab.click("Make the marker again")
    assert sorted(tab.texts(".remnant small")) == ["46 cm × 34 cm, 1 piece", "46 cm × 34 cm, not used"]
    tab.click("Remove scrap", exact=True)
    assert [each["name"] for each in desk.lays[1]["remnants"]] == ["scrap 2"]
    tab.click("Remove scrap 2")
    assert tab.field("Cloth width").input_value() == "60 cm"


def test_only_the_remnant_that_is_used_counts_for_length_and_cost(tmp_path):
    desk = Desk(tmp_path, drawing(box("A", 0, 0, 400, 200)))
    for length in (100, 150, 400):
        desk.upload("remnants", "scrap.svg", drawing(box("Scrap", 0, 0, length, 200, cloth="fabric")), "fabric")
    desk.nest()
    (cloth,) = desk.bench.state["cloths"]
    assert (cloth["length_text"], cloth["efficiency"]) == ("40 cm", pytest.approx(100))
    guide = words_of(desk.download("export", export="report", values={"price": "10"}).data)
    assert {"0.400", "4.00"} <= set(guide.split())


def test_a_remnant_that_is_too_small_changes_nothing_and_names_what_is_left(tmp_path):
    desk = Desk(tmp_path, TOP)
    desk.upload("remnants", "scrap.svg", SCRAP, "fabric")
    before = desk.bench.project
    with pytest.raises(MarkerError, match=r"Front|Back|Sleeve"):
        desk.nest()
    assert desk.bench.project is before


def test_an_answer_outlives_a_rename(tmp_path):
    desk = Desk(tmp_path, tiled_pdf(), "dress.pdf")
    (question,) = desk.questions
    desk.do("answer", question=question["id"], choice=question["choices"][1]["id"])
    desk.correct("rename", "Facing", text="Band")
    again = saved_and_reopened(desk, tmp_path)
    assert (again.questions, again.drawn("Band")["cut_list"]) == ([], "1 × fabric")


def test_a_piece_that_is_left_out_keeps_its_name_takes_no_others_and_is_brought_back(tab, show):
    shapes = (f'<path d="M{x},0h{x / 3 + 150}v200l-90,60H{x}z" fill="none" stroke="#000"/>' for x in (0, 300, 600))
    show(drawing(*shapes, size=(1100, 300)))
    names = tab.texts(".row.piece strong")
    assert names == ["Piece 1", "Piece 2", "Piece 3"]
    tab.click("Piece 2")
    tab.click("This is not a piece")
    assert tab.texts(".row.piece strong") == ["Piece 1", "Piece 3"]
    tab.click("Bring back Piece 2")
    assert tab.texts(".row.piece strong") == names


def test_one_of_three_namesakes_is_given_room_alone(tmp_path):
    desk = Desk(tmp_path, drawing(*(box("Band", 0, 100 * row, 200 + 50 * row, 50) for row in range(3))))
    desk.do("set_buffer", piece=desk.patterns[0]["pieces"][1]["id"], text="5")
    assert [each["buffer"] for each in saved_and_reopened(desk, tmp_path).patterns[0]["pieces"]] == ["", "5 mm", ""]


def test_a_fold_is_taken_off_and_put_on_again_and_each_is_shown(tab, show):
    desk = show(JACKET, "jacket.svg")
    (start, end), *_ = desk.drawn("Yoke")["folds"]
    tab.click("Yoke")
    folds = tab.page.locator(".fold-word").count()
    tab.click("No fold")
    assert tab.page.locator(".fold-word").count() == folds - 1
    assert tab.page.locator(".drawn.chosen .fold").count() == 0
    tab.click("Choose the edge")
    tab.click_at("#pattern", (start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    assert tab.page.locator(".fold-word").count() == folds
    box = tab.page.get_by_label("On the fold").first
    for on_fold in (False, True):
        box.click()
        tab.settle()
        assert box.is_checked() == desk.drawn("Yoke")["cuts"][0]["on_fold"] == on_fold


def test_a_size_that_is_asked_for_while_the_size_is_a_question_is_the_only_one(tab, show):
    desk = show(SIZED)
    assert desk.patterns[0]["order"] == {"M": 1} and desk.questions
    tab.click("Size L: one more")
    assert (desk.patterns[0]["order"], desk.questions) == ({"L": 1}, [])


def test_a_first_search_that_is_killed_leaves_its_best_marker(tab, show, tmp_path):
    (tmp_path / "shirt.svg").write_bytes(source := graded_shirt(("M",)))
    with command(tmp_path, tmp_path / "shirt.svg") as (process, address):
        tab.visit(address)
        tab.click("Next: the marker")
        tab.fill("Time (seconds)", "3600")
        tab.fill("Processor cores", "1")
        tab.page.get_by_role("button", name="Make the marker").click()
        tab.page.locator(".laid").first.wait_for()
        for _ in range(PATIENCE_MS // 50):
            if any(json.loads(index.read_bytes())["at"] for index in tmp_path.rglob("work.json")):
                break
            tab.page.wait_for_timeout(50)
        process.kill()
    (index,) = tmp_path.rglob("work.json")
    index.parents[1].rename(tmp_path / "recovery")
    desk = show(source)
    assert "unsaved work" in tab.text("#banners") and "14 laid of 14 wanted" in tab.text("#panel")
    judge.read(desk.bench.drawing())["fabric"].assert_legal()


def test_a_marker_of_one_size_in_nine_is_exported_with_no_word_of_the_others(tab, show):
    desk = show(nine_sizes_pdf(), "bought.pdf")
    tab.page.locator("#question .choice").first.click()
    tab.click("Next: the marker")
    tab.click("Make the marker")
    tab.click("Next: cut")
    assert len(desk.patterns[0]["sizes"]) == 9
    assert "Ready to cut" in tab.text("#panel") and tab.texts(".remark") == []
    guides = zipfile.ZipFile(io.BytesIO(tab.download("Save: Layout guide")))
    assert ["Not " in words_of(guides.read(name)) for name in guides.namelist()] == [False, False]
