"""A piece that is fused is cut in a block, with its true outline as a pen line."""

import pytest
import shapely
from shapely import box

from export.lays import read_hpgl
from job import judge
from job.alterations import is_ready_to_cut, lengths, node_edited, updated
from job.drawings import HALF, SLEEVE, drawing, edited, opened, piece, piece_id, run, with_edit
from marker_compact import edits, job
from marker_compact.export import ExportOptions
from marker_compact.job.convert import convert
from marker_compact.job.summary import summarise
from marker_compact.settings.options import Options
from marker_core import MarkerError

MARKS = (
    '<path data-marker-role="notch" d="M100,0 v5" stroke="#000"/>'
    '<circle data-marker-role="drill" cx="200" cy="40" r="1.5" stroke="#000"/>'
)
RECTANGLE = "0,0 400,0 400,80 0,80"


def collar(**rules):
    return drawing(piece("Collar", RECTANGLE, more=MARKS, **rules), piece("Sleeve", SLEEVE, (0, 500)))


def sides(svg, name="Collar"):
    left, top, right, bottom = judge.read(svg)["fabric"].named(name)[0].outline.bounds
    return round(right - left, 1), round(bottom - top, 1)


@pytest.mark.parametrize(("allowance", "true"), [(None, (400, 80)), (6, (412, 92))])
def test_the_block_is_cut_and_the_true_outline_and_its_marks_are_only_drawn(allowance, true):
    alone = drawing(piece("Collar", RECTANGLE, more=MARKS, block=10))
    outcome = run(alone, width=600, allowance=allowance, rotations=(0,))
    (plot,) = job.export(outcome.svg, "plt", ExportOptions(), Options()).values()
    drawn = read_hpgl(plot, 600)
    (cut,) = drawn["cut"]
    left, top, right, bottom = cut.bounds
    assert (right - left, bottom - top) == pytest.approx((true[0] + 20, true[1] + 20), abs=0.06)
    pen = shapely.union_all(drawn["pen"]).buffer(0.1)
    assert pen.covers(box(left + 10, top + 10, right - 10, bottom - 10).exterior)
    assert pen.covers(shapely.Point(left + 10 + (allowance or 0) + 200, top + 10 + (allowance or 0) + 40))
    assert (drawn["notch"], drawn["drill"]) == ([], [])
    assert '"Collar" cut in a block' in summarise(outcome.report)
    assert outcome.report.as_json()["markers"][0]["blocks_mm"] == {"Collar": 10}


def test_a_block_is_added_once_and_can_be_changed_or_taken_off():
    marker = run(run(collar(block=10), width=600).svg).svg
    assert (sides(marker), sides(marker, "Sleeve"), is_ready_to_cut(marker)) == ((420, 100), (260, 140), True)
    wider = run(edited(marker, "Collar", block="1.5cm")).svg
    assert sides(run(wider).svg) == (430, 110)
    bare = run(with_edit(wider, lambda project: edits.SetBlock(piece_id(project, "Collar"), 0))).svg
    assert (sides(bare), is_ready_to_cut(bare)) == ((400, 80), True)


@pytest.mark.parametrize(("spread", "across"), [("open", 280), ("folded", 140)])
def test_a_fold_gets_no_block(spread, across):
    half = drawing(piece("Back", HALF.replace("300,90 200,130 0,110", "320,130 0,130"), folds=["40,0 280,0"], block=10))
    assert sides(run(half, width=600, spread=spread).svg, "Back") == (340, across)


def test_shrinkage_is_made_up_for_in_the_block_too():
    assert sides(run(collar(block=10), width=600, shrink_length=20).svg) == (525, 100)


def test_a_block_that_was_given_on_the_marker_goes_back_into_the_pattern():
    marker = run(collar(), width=600).svg
    marker = run(with_edit(marker, lambda project: edits.SetBlock(piece_id(project, "Collar"), 8))).svg
    pattern = convert(marker, Options()).svg
    assert [(each.name, each.block) for each in opened(pattern).project.patterns[0].pieces] == [
        ("Collar", 8),
        ("Sleeve", 0),
    ]
    assert sides(run(pattern, width=600).svg) == (416, 96)


@pytest.mark.parametrize("allowance", [None, 6])
def test_a_piece_that_is_reshaped_on_the_marker_keeps_one_block(allowance):
    pattern = drawing(piece("Collar", RECTANGLE, block=10, quantity=2))
    marker = run(pattern, width=600, allowance=allowance).svg
    longer = updated(node_edited(marker, "Collar", change=("400,0 400,80", "430,0 430,80"))).svg
    assert lengths(longer, "Collar") == [450 + 2 * (allowance or 0)] * 2
    assert is_ready_to_cut(longer)


def test_a_corrected_pattern_brings_its_block():
    assert sides(updated(run(collar(), width=600).svg, collar(block=12)).svg) == (424, 104)


def test_yardage_counts_the_block(cli):
    rows = cli(drawing(piece("Collar", RECTANGLE, block=10)), "yardage", "--widths", "1m", "--json").report["rows"]
    assert {row["length_mm"] for row in rows} == {420}


@pytest.mark.parametrize("width", ["-3", "wide", "2m"])
def test_a_block_that_cannot_be_is_refused_by_its_piece(width):
    with pytest.raises(MarkerError, match='"Collar" has data-marker-block'):
        run(collar(block=width), width=600)
