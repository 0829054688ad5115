"""Remnants, buffers, tubes, grade rules and other patterns in the workbench."""

from collections import Counter

import pytest

from job.drawings import box, drawing, piece
from marker_compact import job
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.formats.dxfs import PANEL, RULES
from workbench.patterns import SQUARES, TOP
from workbench.users import Desk, command

SCRAP = drawing(piece("Scrap", "0,0 460,0 460,230 230,230 230,340 0,340", grain="20,40 70,40"), size=(500, 400))
WIDTH = {"width:fabric": "60cm"}
HAT = drawing(box("Crown", 20, 20, 120, 80), size=(200, 200))


def names(desk):
    return Counter(each["name"] for each in desk.lays[0]["pieces"])


def test_a_remnant_is_cut_from_and_shown_with_its_own_outline_and_efficiency(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.upload("remnants", "scrap.svg", SCRAP)
    assert desk.bench.state["additions"]["remnants"] == 1
    desk.nest()
    (report,) = job.run(desk.bench.drawing(), Options("check")).report.markers
    assert not report.faults
    assert list(report.pieces_on_remnants.values()) == [3]
    assert desk.lays[0]["outline"].count(",") == 6
    assert desk.lays[0]["flaws"] == []
    assert desk.bench.state["arrangements"][0]["efficiency"] == pytest.approx(100 * 60_000 / (460 * 230 + 230 * 110))


def test_a_marker_goes_from_a_bolt_to_a_remnant_and_back(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.nest(**WIDTH)
    desk.upload("remnants", "scrap.svg", SCRAP)
    assert desk.bench.state["stale"]
    desk.nest()
    assert desk.lays[0]["outline"]
    assert desk.bench.state["additions"]["remnants"] == 1
    desk.do("drop_remnants")
    desk.nest()
    assert (desk.lays[0]["outline"], desk.lays[0]["width"]) == (None, 600)
    assert desk.bench.state["additions"]["remnants"] == 0


def test_a_remnant_that_is_too_small_changes_nothing_and_names_what_is_left(tmp_path):
    desk = Desk(tmp_path, TOP)
    desk.upload("remnants", "scrap.svg", SCRAP)
    before = desk.bench.drawing()
    with pytest.raises(MarkerError, match=r"Front|Back|Sleeve"):
        desk.nest()
    assert desk.bench.drawing() == before


def test_a_dragged_piece_stops_at_the_buffer_of_another(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.do("set_buffer", piece=desk.drawn("A"), buffer="2cm")
    assert desk.pattern["pieces"][desk.drawn("A")]["buffer"] == "20"
    desk.nest(**WIDTH)
    x, y = desk.centre("A")
    desk.move("B", to=[x + 190, y])
    outlines = {each.piece.name: each.outline for each in desk.bench.shown.laid[0].placements}
    assert outlines["A"].area == pytest.approx(200 * 100)
    assert outlines["A"].distance(outlines["B"]) == pytest.approx(22, abs=0.2)
    assert not job.run(desk.bench.drawing(), Options("check")).report.markers[0].faults


def test_another_pattern_has_its_own_order_and_can_be_taken_out(tmp_path):
    desk = Desk(tmp_path, SQUARES)
    desk.upload("pattern", "hat.svg", HAT)
    desk.do("set_added_order", name="hat", order="3")
    desk.nest()
    assert names(desk) == {"A": 1, "B": 1, "C": 1, "hat: Crown": 3}
    assert desk.bench.state["additions"]["patterns"] == [{"name": "hat", "order": "3", "sizes": ()}]
    desk.do("set_added_order", name="hat", order="none")
    desk.nest()
    assert names(desk) == {"A": 1, "B": 1, "C": 1}
    assert desk.bench.state["additions"]["patterns"] == []


def test_a_tube_has_a_fold_at_both_edges(tmp_path):
    desk = Desk(tmp_path, TOP)
    desk.nest(**WIDTH, spread="tubular")
    assert desk.lays[0]["folds"] == [0, 600]


def test_the_page_adds_a_pattern_and_a_remnant(tab, serve):
    tab.visit(serve(SQUARES).address)
    tab.choose("Add another pattern", "hat.svg", HAT)
    tab.fill("How many of hat", "2")
    tab.click("Next: the marker")
    tab.choose("Add a remnant", "scrap.svg", SCRAP)
    tab.fill("Rounds", "1")
    tab.click("Make the marker")
    assert "5 laid of 5 wanted" in tab.text("#panel")
    assert "Cut from 1 remnant" in tab.text("#panel")


def test_a_dxf_is_graded_by_the_rules_that_are_chosen_with_it(tab, serve):
    tab.visit(serve().address)
    files = {"Shirts.RUL": RULES.encode(), "panel.dxf": PANEL.encode()}
    with tab.page.expect_file_chooser() as chooser:
        tab.click("Choose a file")
    with tab.page.expect_response("**/upload/open") as opened:
        chooser.value.set_files([{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()])
    assert opened.value.ok
    tab.settle()
    assert "Size L" in tab.text("#panel")


def test_a_dxf_that_is_named_on_the_command_line_is_graded_by_the_rules_beside_it(tab, tmp_path):
    (tmp_path / "panel.dxf").write_text(PANEL)
    (tmp_path / "panel.rul").write_text(RULES)
    with command(tmp_path, tmp_path / "panel.dxf") as (_, address):
        tab.visit(address)
        assert "Size L" in tab.text("#panel")
