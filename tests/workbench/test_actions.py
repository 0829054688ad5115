"""What is done on the bench is saved in the drawing, where a job with no workbench finds it."""

import io
import zipfile

import pytest
from lxml import etree

from benchmarks.graded_shirt import graded_shirt
from job import judge
from job.drawings import bolt, box, drawing, edited, run
from marker_compact import job
from marker_compact.workbench.views.exports import EXPORTS
from marker_core import MarkerError
from workbench.patterns import LINED, SIZED, SQUARES, TOP, marker, tiled_pdf
from workbench.users import Desk

GRADED = graded_shirt(("S", "M", "L"))


def counts(svg):
    cloths = judge.read(svg).items()
    return {(name, each.name): len(cloth.named(each.name)) for name, cloth in cloths for each in cloth.pieces}


@pytest.mark.parametrize("laid", [False, True], ids=["pattern", "marker"])
def test_corrections_hold_on_the_command_line(tmp_path, laid):
    desk = Desk(tmp_path, marker() if laid else TOP)
    desk.correct("rename", "Pocket", text="Patch")
    desk.correct("set_cuts", "Patch", cuts=[{"material": "lining", "quantity": 3}])
    desk.correct("set_grain", "Front", degrees=90)
    desk.correct("set_fold", "Back", edge=None)
    desk.correct("leave_out", "Sleeve")
    assert desk.statuses == ["out of date" if laid else "unmade", "unmade"]
    desk.do("done")
    svg = marker((tmp_path / "out.svg").read_bytes())
    assert counts(svg) == {("fabric", "Front"): 2, ("fabric", "Back"): 1, ("lining", "Patch"): 3}
    fabric = judge.read(svg)["fabric"]
    for name, sides in {"Front": (200, 300), "Back": (320, 130)}.items():
        left, top, right, bottom = fabric.named(name)[0].outline.bounds
        assert (right - left, bottom - top) == pytest.approx(sides, abs=0.01)


def test_a_piece_that_was_left_out_is_made_one_again_with_its_label(tmp_path):
    desk = Desk(tmp_path, TOP)
    before = {each["name"]: each["cut_list"] for each in desk.patterns[0]["pieces"]}
    desk.correct("leave_out", "Sleeve")
    desk.mend("inside", (150, 380))
    assert {each["name"]: each["cut_list"] for each in desk.patterns[0]["pieces"]} == before


def test_an_edge_that_is_made_the_fold_doubles_the_piece(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.correct("set_fold", "A", edge=[[20, 20], [220, 20]])
    assert judge.read(desk.nest())["fabric"].named("A")[0].outline.area == pytest.approx(40_000, abs=1)


def test_a_correction_of_one_size_holds_for_all(tmp_path):
    desk = Desk(tmp_path, GRADED)
    desk.correct("rename", "Pocket", text="Patch")
    desk.order(1, "L", alone=True)
    assert desk.drawn("Patch")["size"] == "L"


def test_a_size_that_is_chosen_after_the_marker_was_made_is_the_one_that_is_cut(tmp_path):
    desk = Desk(tmp_path, SIZED)
    desk.nest()
    desk.do("answer", question="size", choice="L")
    assert desk.statuses != ["made"]
    assert [round(each.outline.area) for each in judge.read(desk.nest())["fabric"].pieces] == [120 * 120]


def test_an_order_is_raised_and_lowered_from_the_pattern(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    for garments in (3, 1):
        desk.order(garments)
        assert len(judge.read(desk.nest())["fabric"].pieces) == 3 * garments


def test_a_drawn_bolt_gives_the_width(tmp_path):
    desk = Desk(tmp_path, drawing(bolt(0, 500, width=420), box("A", 0, 0, 200, 100)))
    assert desk.fields()["width"] == "42 cm"
    assert judge.read(desk.nest())["fabric"].width == pytest.approx(420)


def test_pieces_that_lie_on_a_bolt_open_as_a_marker_with_their_faults(tmp_path):
    desk = Desk(tmp_path, drawing(bolt(), box("A", 0, 0, 200, 100), box("B", 150, 0, 200, 100)))
    assert len(desk.bench.state["cloths"][0]["faults"]) == 1
    with pytest.raises(MarkerError, match="not legal"):
        desk.download("export", export="plt")
    desk.move("B", [500, 300])
    judge.read(desk.bench.drawing())["fabric"].assert_legal()


def test_a_material_that_was_set_aside_is_named_and_can_be_laid(tmp_path):
    desk = Desk(tmp_path, marker(LINED, material="fabric"))
    assert desk.statuses == ["made", "waiting"]
    desk.set("lining", width="90")
    desk.do("search", mode="nest", material="lining")
    assert {name: round(each.width) for name, each in judge.read(desk.bench.drawing()).items()} == {
        "fabric": 600,
        "lining": 900,
    }


def test_a_piece_that_was_scaled_in_inkscape_is_asked_about_and_restored(tmp_path):
    desk = Desk(tmp_path, edited(marker(SQUARES), "A", "scale(0.9)"))
    (question,) = desk.questions
    desk.do("answer", question=question["id"], choice="restore")
    assert judge.read(desk.nest())["fabric"].named("A")[0].outline.area == pytest.approx(20_000, abs=1)


def test_a_pinned_piece_stays_where_it_was_dropped_through_a_search(tmp_path):
    desk = Desk(tmp_path, marker(SQUARES))
    desk.move("A", [700, 300])
    desk.pin("A")
    assert judge.read(desk.nest())["fabric"].named("A")[0].outline.centroid.coords[0] == pytest.approx((700, 300))
    desk.pin("A", False)
    desk.do("search", mode="compact")
    assert desk.marker.length < 410


def test_a_flaw_moves_the_pieces_off_it_and_can_be_taken_away(tmp_path):
    desk = Desk(tmp_path, marker(SQUARES))
    x, y = desk.centre("B")
    desk.do("add_flaw", material="fabric", corners=[[x - 9, y - 9], [x + 9, y + 9]])
    cloth = judge.read(desk.bench.drawing())["fabric"]
    assert [flaw.centroid.coords[0] for flaw in cloth.flaws] == [pytest.approx((x, y), abs=0.01)]
    cloth.assert_legal()
    desk.do("remove_flaw", material="fabric", flaw=desk.lays[0]["flaws"][0]["id"])
    assert judge.read(desk.bench.drawing())["fabric"].flaws == []


@pytest.mark.parametrize(
    ("rules", "name", "move", "words"),
    [
        ({"rotations": (0,)}, "Pocket", {"turns": 1}, "one-way nap"),
        ({}, "Pocket", {"flips": 1}, "mirror image"),
        ({}, "Sleeve", {"flips": 1}, "a left or a right"),
        ({"folded": True, "rotations": (0,)}, "Back", {"flips": 1}, "lies on the fold"),
    ],
)
def test_a_turn_or_a_flip_that_the_rules_forbid_says_why(tmp_path, rules, name, move, words):
    desk = Desk(tmp_path, before := marker(**rules))
    with pytest.raises(MarkerError, match=words):
        desk.move(name, push=True, **move)
    assert desk.bench.drawing() == before


def test_no_edit_reads_or_writes_a_drawing(tmp_path, monkeypatch):
    desk = Desk(tmp_path, marker())
    for module, name in ((etree, "fromstring"), (job, "save")):
        monkeypatch.setattr(module, name, lambda *_: pytest.fail("A drawing was read or written"))
    desk.correct("rename", "Pocket", text="Patch")
    desk.move("Patch", [900, 300])
    desk.pin("Patch")
    desk.order(2)
    desk.set(gap="3 mm")
    desk.do("undo")
    desk.do("redo")
    assert (desk.statuses, desk.centre("Patch")) == (["out of date"], pytest.approx([900, 300]))


def test_a_dragged_piece_stops_at_the_room_round_another(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.correct("set_buffer", "A", text="2cm")
    assert desk.drawn("A")["buffer"] == "20 mm"
    desk.nest(width="60")
    x, y = desk.centre("A")
    desk.move("B", to=[x + 190, y])
    assert desk.placement("A").outline.area == pytest.approx(200 * 100)
    assert desk.placement("A").outline.distance(desk.placement("B").outline) == pytest.approx(22, abs=0.2)


def test_a_tube_has_a_fold_at_both_edges(tmp_path):
    desk = Desk(tmp_path, TOP)
    desk.nest(width="60", spread="tubular")
    assert desk.lays[0]["folds"] == [0, 600]


def test_a_blank_page_gets_a_cloth_with_its_first_piece(tmp_path):
    desk = Desk(tmp_path, drawing('<path d="M20,20h200v100H20z" stroke="#000" data-marker-role="ignore"/>'))
    assert "no piece" in desk.bench.state["problem"]
    desk.mend("inside", (50, 50))
    assert (desk.bench.state["problem"], desk.fields()["width"]) == (None, "150 cm")


def test_other_pages_of_a_pdf_are_read_with_the_corrections_kept(tmp_path):
    desk = Desk(tmp_path, tiled_pdf(), "dress.pdf")
    desk.correct("rename", "Facing", text="Band")
    desk.do("set_reading", pattern=desk.patterns[0]["id"], name="pages", text="1,2")
    assert desk.names == ["Band"]
    assert {field["name"]: field["value"] for field in desk.patterns[0]["fields"]}["pages"] == "1-2"


def test_a_bare_width_keeps_its_meaning_when_the_unit_changes(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.do("set_unit", unit="in")
    desk.set(width="45")
    desk.do("set_unit", unit="cm")
    assert judge.read(desk.nest())["fabric"].width == pytest.approx(1143)


@pytest.mark.parametrize("export", EXPORTS)
def test_each_export_gives_a_file_for_each_material(tmp_path, export):
    file = Desk(tmp_path, marker(LINED)).download("export", export=export)
    stem, ending = "top" + EXPORTS[export].suffix, EXPORTS[export].format
    assert zipfile.ZipFile(io.BytesIO(file.data)).namelist() == [f"{stem}-fabric.{ending}", f"{stem}-lining.{ending}"]


def test_a_file_that_cannot_be_read_leaves_the_work_as_it_was(tmp_path):
    desk = Desk(tmp_path, TOP)
    with pytest.raises(MarkerError):
        desk.upload("open", "broken.pdf", tiled_pdf()[:300])
    assert (desk.bench.state["name"], desk.bench.drawing()) == ("top.svg", TOP)


def test_an_answer_is_not_asked_again_by_a_later_job(tmp_path):
    desk = Desk(tmp_path, tiled_pdf(), "dress.pdf")
    (question,) = desk.questions
    desk.do("answer", question=question["id"], choice=question["taken"])
    assert run(desk.bench.drawing(), width=700).report.questions == ()
