"""From an order to lays, through the command."""

import csv
import threading
from collections import Counter
from pathlib import Path

import pytest
import shapely

from job.drawings import drawing, opened
from marker_compact.job.planning.cut_plan import plan_cutting
from marker_compact.job.planning.nester import Listener
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.settings.options import Options
from order.patterns import cut_lines, graded, panel, words_of

FIVE = {"XS": 600, "S": 620, "M": 640, "L": 660, "XL": 680}
TWO = graded({"S": 600, "M": 700})
PLAN = ["plan", "-o", "out", "--gap", "0", "--json"]


def garments_cut(report, material="fabric"):
    cut = Counter()
    for lay in report["lays"]:
        if lay["material"] == material:
            cut.update({size: count * lay["plies"] for size, count in lay["ratio"].items()})
    return dict(cut)


@pytest.mark.parametrize(("order", "plies"), [((40, 90, 80, 25, 25), 50), ((100, 160, 120, 60), 60)])
def test_a_published_order_is_cut_exactly_in_two_lays_whose_files_hold_their_ratios(cli, order, plies):
    ordered = dict(zip(FIVE, order, strict=False))
    typed = ",".join(f"{size}={count}" for size, count in ordered.items())
    limits = ["--max-plies", str(plies), "--max-garments", "4", "--width", "50cm"]
    report = cli(graded(FIVE), *PLAN, "--order", typed, *limits).report
    assert len(report["lays"]) == 2
    assert report["cut"] == garments_cut(report) == ordered
    for lay in report["lays"]:
        pieces = cut_lines(Path(lay["file"]).read_bytes())
        left, _, right, _ = shapely.total_bounds(pieces)
        assert right - left == pytest.approx(lay["length_mm"], abs=0.02)
        assert Counter(round(piece.area / 500) for piece in pieces) == {FIVE[s]: n for s, n in lay["ratio"].items()}
    assert report["cloth_mm"] == pytest.approx(sum(lay["plies"] * (lay["length_mm"] + 40) for lay in report["lays"]))


def test_measured_lengths_overrule_the_estimate_from_area(cli):
    """Two panels lie side by side, so a marker of three wastes a quarter of its cloth."""
    report = cli(graded({"M": 700}), *PLAN, "--order", "M=60", "--width", "1m", "--max-garments", "3").report
    assert [(lay["ratio"], lay["plies"]) for lay in report["lays"]] == [({"M": 2}, 30)]


def test_an_overcut_saves_a_lay_and_every_material_matches_it(cli):
    source = graded({"S": 600, "M": 700}, lining=(200, 250))
    order = [*PLAN, "--order", "S=20,M=19", "--width", "50cm", "--max-garments", "2", "--max-plies", "20"]
    exact, over = cli(source, *order).report, cli(source, *order, "--overcut", "6").report
    assert exact["cut"] == garments_cut(exact) == garments_cut(exact, "lining") == {"S": 20, "M": 19}
    assert over["cut"] == garments_cut(over) == garments_cut(over, "lining") == {"S": 20, "M": 20}
    assert (len(exact["lays"]), len(over["lays"])) == (4, 2)


def test_no_lay_is_longer_than_the_table_or_higher_than_the_knife(cli):
    limits = ["--max-length", "130cm", "--max-plies", "7", "--width", "50cm"]
    report = cli(TWO, *PLAN, "--order", "S=31,M=17", *limits).report
    assert garments_cut(report) == {"S": 31, "M": 17}
    assert all(lay["length_mm"] <= 1300.01 and lay["plies"] <= 7 for lay in report["lays"])
    assert len(report["lays"]) == 4


@pytest.mark.parametrize(
    ("arguments", "causes"),
    [
        (["S=5,M=5", "--max-length", "65cm"], ['"Panel" is 70 cm', "65 cm"]),
        (["S=900000", "--max-plies", "2"], ["--max-plies or --max-garments"]),
        (["S=900000", "--max-plies", "2", "--max-length", "2m"], ["--max-plies or --max-length"]),
        (["S=5", "--max-plies", "0"], ["--max-plies is 0"]),
        (["S=5", "--overcut", "nan"], ["--overcut"]),
        (["S=5,XL=1"], ['"XL"']),
        (["missing.csv"], ["could not be read"]),
    ],
)
def test_an_order_that_cannot_be_met_is_refused_with_the_limit_that_binds(cli, arguments, causes):
    result = cli(TWO, *PLAN, "--width", "50cm", "--order", *arguments, exits=2)
    assert all(cause in result.stderr for cause in causes), result.stderr
    assert not Path("out").exists()


def test_a_garment_that_is_longer_than_the_table_is_named(cli):
    source = drawing(panel(600, 500, size="S", quantity=2))
    result = cli(source, *PLAN, "--width", "90cm", "--order", "S=5", "--max-length", "1m", exits=2)
    assert 'size "S" takes 120 cm of fabric, and --max-length is 100 cm' in result.stderr


def test_the_ticket_and_the_csv_give_each_lay_and_keep_names_as_text(cli):
    Path("order.csv").write_text("Spring\n\nSize;Qty\n=1+1;12\nM;6\n")
    source = graded({"=1+1": 600, "M": 700})
    report = cli(source, *PLAN, "--order", "order.csv", "--width", "50cm", "--max-garments", "3").report
    (lay,) = report["lays"]
    heads, row = csv.reader(Path("out/lays.csv").read_text("utf-8-sig").splitlines())
    assert (heads[3:5], row[2:6]) == (["'=1+1", "M"], ["6", "2", "1", "1900"])
    words = words_of(Path(report["ticket"]).read_bytes())
    assert all(part in words for part in ("Lay 1: 6 plies of fabric", "Spread 1.940 m", Path(lay["file"]).name))


def test_a_plan_that_is_stopped_at_once_still_meets_its_order_and_told_of_its_steps():
    steps, stop = [], threading.Event()
    stop.set()
    listener = Listener(on_step=steps.append, stop=stop)
    project = opened(drawing(panel(600, 500))).project
    plan = plan_cutting(project, {project.patterns[0].id: "37"}, Options(threads=1), PlanLimits(10, 3), listener)
    assert plan.stopped
    assert sum(lay.plies * sum(lay.ratio.values()) for lay in plan.lays) == 37
    assert any("trying" in str(step) for step in steps)


@pytest.mark.parametrize(
    "table", ["Colour,S,M\nNavy,40,90\nRed No. 7,10,20", "Colour,Size,Qty\nNavy,S,20\nNavy,M,60\nRed No. 7,S,10"]
)
def test_an_order_with_colours_is_refused_by_their_names(cli, table):
    Path("order.csv").write_text(table)
    plan = ["plan", "--width", "60cm", "--order", "order.csv", "-o", "lays"]
    assert '"Navy" and "Red No. 7"' in cli(graded({"S": 600, "M": 710}), *plan, exits=2).stderr
    assert not Path("lays").exists()
