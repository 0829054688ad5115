"""Stripes and plaids, on the page and by its actions."""

import io
import math
import zipfile
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest

from benchmarks.graded_shirt import graded_shirt
from job import judge
from job.drawings import opened
from job.plaids import Print, assert_matched, vest
from marker_compact import job
from marker_compact.model.transforms import carry_point, pose_matrix
from marker_compact.settings.options import Options
from marker_core import MarkerError, check
from workbench.users import Desk

JACKET = (Path(__file__).parents[2] / "examples" / "jacket.svg").read_bytes()
PLAID = {"width": "90 cm", "repeat_length": "8 cm", "repeat_width": "6 cm"}


def click_on(desk, name, at, is_mirrored=False, size=None):
    """At a place that is given on the pattern's page."""
    report = desk.bench.shown.reports[0]
    pieces = zip(report.order.pieces, report.marker.placements, desk.lays[0]["pieces"], strict=True)
    ordered, placement, laid = next(
        each
        for each in pieces
        if (each[0].drawn.name, each[0].is_mirror_image, each[0].size) == (name, is_mirrored, size)
    )
    return {
        "piece": laid["id"],
        "at": list(carry_point(pose_matrix(placement.pose) @ ordered.stretched_frame, at)),
        "reach": 3,
    }


def matches(desk):
    return {each["name"]: each["way"] for each in desk.lays[0]["matches"]}


def off_the_bars(svg, name):
    """How far from a main bar each point of this name is drawn."""
    points = judge.match_points(svg, name)
    return [round(abs(math.remainder(x, 80)), 1) for x, _ in points]


def test_the_jacket_is_matched_on_a_plaid_from_the_offered_seams_to_an_export(show, tab):
    desk = show(JACKET, "jacket.svg")
    tab.click("Next: the marker")
    fields = {"Cloth width": "150 cm", "Repeat along": "8 cm", "Repeat across": "8 cm"}
    for label, text in (fields | {"Rounds": "2", "Processor cores": "1"}).items():
        tab.fill(label, text)
    assert tab.page.locator("#print").get_attribute("width") == "80"
    tab.double_click("Match the seams")
    tab.click("Make the marker")
    tab.click("It is even")
    assert tab.texts(".row.match .clamped") == ["Back / Front", "Back / Yoke", "Top sleeve / Under sleeve"]
    assert "every match holds" in tab.text("body")

    tab.click("Back / Front")
    assert tab.page.locator("#sewn .print").count() == 2 and tab.page.locator(".partners").count() == 1
    tab.click("Match two pieces")
    for name, at in (("Hip pocket", (400, 960)), ("Front", (515, 590))):
        tab.click_at("#marker", *click_on(desk, name, at)["at"])
    assert tab.text("#sewn h3").endswith("Hip pocket / Front") and "every match holds" not in tab.text("body")
    tab.click("Undo")
    assert len(tab.texts(".row.match")) == 3
    tab.click("Redo")
    tab.click("Make the marker again")
    assert "every match holds" in tab.text("body")

    before = desk.centre("Hip pocket")
    tab.drag_between("#marker", before, (desk.marker.length + 150, 700))
    steps = [after - was for after, was in zip(desk.centre("Hip pocket"), before, strict=True)]
    assert steps[0] > 79 and [math.remainder(step, 80) for step in steps] == pytest.approx([0, 0], abs=0.05)

    tab.click("Next: cut")
    guides = zipfile.ZipFile(io.BytesIO(tab.download("Save: Layout guide")))
    guide = pypdfium2.PdfDocument(guides.read(next(name for name in guides.namelist() if "fabric" in name)))
    words = " ".join(" ".join(page.get_textpage().get_text_range() for page in guide).split())
    assert "every 8 cm along" in words and "Hip pocket / Front both Front, Hip pocket" in words
    saved = desk.bench.drawing()
    assert job.run(saved, Options("check")).report.legal
    for name in ("Back / Front", "Top sleeve / Under sleeve", "Hip pocket / Front"):
        places = off_the_bars(saved, name)
        assert len(places) >= 3 and max(places) - min(places) <= 0.1


def unmatched_vest(tmp_path):
    garment = vest()
    garment.marks.clear()
    garment.seams.clear()
    desk = Desk(tmp_path, garment.svg())
    desk.set(**PLAID)
    desk.do("answer", question="match-fabric", choice="none")
    desk.nest()
    return garment, desk


def on_the_page(garment, name, x, y):
    at = list(garment.corners).index(name)
    return 600 + 900 * (at % 3) + x, 600 + 900 * (at // 3) + y


def match(desk, *clicks):
    desk.do("match_points", material="fabric", clicks=list(clicks))


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_two_clicks_match_a_seam_along_and_a_pocket_both_ways_on_either_hand(tmp_path, is_mirrored):
    garment, desk = unmatched_vest(tmp_path)

    def click(name, x, y):
        return click_on(desk, name, on_the_page(garment, name, x, y), is_mirrored and name != "Back")

    match(desk, click("Back", 200, 129), click("Front", 230, 149))
    match(desk, click("Front", 200, 60), click("Pocket", 30, 30))
    assert (matches(desk), desk.statuses) == ({"Back / Front": "along", "Front / Pocket": "both"}, ["out of date"])
    garment.seams += [
        ([0], ("Back", (200, 130)), ("Front", (230, 150))),
        ([0, 1], ("Front", (200, 60)), ("Pocket", (30, 30))),
    ]
    saved = desk.nest()
    assert assert_matched(replace(job.run(saved, Options("check")), svg=saved), garment, Print((80, 60)))
    assert opened(desk.bench.drawing()).project.patterns == desk.bench.project.patterns

    with pytest.raises(MarkerError, match='"Back" and "Front" are matched there already'):
        match(desk, click("Back", 200, 130), click("Front", 230, 150))
    with pytest.raises(MarkerError, match="cannot all hold"):
        match(desk, click("Back", 100, 130), click("Front", 145, 150))
    with pytest.raises(MarkerError, match='Both places are on "Front"'):
        match(desk, click("Front", 100, 100), click("Front", 145, 150))
    assert (len(matches(desk)), desk.statuses) == (2, ["made"])


def test_a_match_changes_its_way_and_is_taken_off_and_none_is_found_in_its_place(tmp_path):
    desk = Desk(tmp_path, JACKET)
    desk.nest(**PLAID | {"width": "150 cm"})
    first, *_ = desk.lays[0]["matches"]
    desk.do("set_match_way", piece=first["piece"], name=first["name"], way="both")
    assert matches(desk)["Back / Front"] == "both"
    for each in desk.lays[0]["matches"]:
        desk.do("remove_match", piece=each["piece"], name=each["name"])
    desk.nest()
    assert matches(desk) == {} and b"data-marker-match=" not in desk.bench.drawing()


@pytest.mark.parametrize(
    ("action", "values"), [("lengthen", {"text": "45 mm"}), ("blend", {"above": "S", "below": "M"})]
)
def test_a_match_on_one_size_of_an_altered_piece_lies_where_it_was_clicked_and_holds_in_each_size(
    tmp_path, action, values
):
    desk = Desk(tmp_path, graded_shirt(("S", "M")))
    for size in "SM":
        desk.order(1, size)
    desk.set(**PLAID | {"width": "150 cm"})
    desk.correct(action, "Front", **values)
    desk.nest()
    clicked = click_on(desk, "Front", (50 + 600, 50 + 100), size="S")
    match(desk, clicked, click_on(desk, "Pocket", (50 + 6 * 850 + 30, 50 + 40), size="S"))
    (pocket,) = (each for each in desk.lays[0]["matches"] if each["name"] == "Front / Pocket")
    assert {point["garment"] for point in pocket["points"]} == {"S #1", "M #1"}
    assert min(math.dist(at, clicked["at"]) for at in judge.match_points(desk.bench.drawing(), "Front / Pocket")) < 0.1
    desk.nest()
    assert check(desk.marker) == [] and len(set(off_the_bars(desk.bench.drawing(), "Front / Pocket"))) <= 2
