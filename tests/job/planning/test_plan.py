"""From an order to lays, through the command."""

import csv
import json
import threading
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest
import shapely

import marker_core
from job.drawings import drawing, opened, piece
from marker_compact.job.planning import nester
from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
from marker_compact.job.planning.nester import Listener
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.job.planning.yardage import Shop, yardage_table
from marker_compact.settings.options import Options
from marker_core import budget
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
    assert sum(lay.plies * sum(lay.of.ratio.values()) for lay in plan.lays) == 37
    assert any("trying" in str(step) for step in steps)


HAT = drawing(panel(200, 500, name="Crown"))
DOUBTFUL = drawing(piece("Front", label="Cut 2 or cut 4"))
RELEASED = Path(__file__).parents[2] / "released"


@pytest.fixture
def coat_and_hats(command):
    """A marker of one coat and three hats."""
    Path("hat.svg").write_bytes(HAT)
    Path("coat.svg").write_bytes(TWO)
    command("nest coat.svg hat.svg --width 50cm --order coat:S --order hat:3 -o m.svg")
    return Path("m.svg").read_bytes()


def pieces_cut(report):
    """By their lengths on 50 cm cloth, counted in the files."""
    cut = Counter()
    for lay in report["lays"]:
        for outline in cut_lines(Path(lay["file"]).read_bytes()):
            cut[round(outline.area / 500)] += lay["plies"]
    return cut


def test_each_pattern_is_cut_as_often_as_its_own_order_says(cli, coat_and_hats):
    Path("coats.csv").write_text("S,40\nM,5\n")
    for coats in ("coat:S=40,M=5", "S=40,M=5", "coat:coats.csv"):
        report = cli(coat_and_hats, *PLAN, "--order", coats, "--order", "hat:10", "--max-garments", "3").report
        assert report["ordered"] == report["cut"] == garments_cut(report) == {"coat: S": 40, "coat: M": 5, "hat": 10}
        assert pieces_cut(report) == {600: 40, 700: 5, 200: 10}


def test_further_patterns_may_be_given_as_files(cli):
    Path("hat.svg").write_bytes(HAT)
    report = cli(TWO, *PLAN, "hat.svg", "--width", "50cm", "--order", "in:M=4", "--order", "hat.svg:2").report
    assert pieces_cut(report) == {700: 4, 200: 2}


@pytest.mark.parametrize(
    ("orders", "words"),
    [
        (["S=40"], ['how many of "hat"', "--order hat:10", "--order hat:none"]),
        (["hat:4"], ['how many of "coat"', "--order coat:S=10"]),
        (["S=40", "cap:4"], ['no pattern "cap"', '"coat" and "hat"']),
        (["S=40", "hat:M=4"], ["hat: ", "has no sizes"]),
        (["S=40", "coat:M=4", "hat:1"], ['twice for "coat"']),
        (["coat:none", "hat:none"], ["no garment"]),
    ],
)
def test_an_order_that_leaves_a_pattern_in_doubt_is_refused_by_name(cli, coat_and_hats, orders, words):
    refusal = cli(coat_and_hats, *PLAN, *(f"--order={order}" for order in orders), exits=2).stderr
    assert all(part in refusal for part in words), refusal


@pytest.mark.parametrize(
    ("orders", "left_out", "cut"), [(["S=4", "hat:none"], "hat", {600: 4}), (["coat:none", "hat:4"], "coat", {200: 4})]
)
def test_a_pattern_of_which_none_is_cut_is_named(cli, coat_and_hats, orders, left_out, cut):
    report = cli(coat_and_hats, *PLAN, *(f"--order={order}" for order in orders)).report
    assert report["questions"] == []
    assert pieces_cut(report) == cut
    assert report["warnings"] == [f'No garment of "{left_out}" is ordered, so none is cut.']


def test_a_material_is_planned_for_the_patterns_that_have_it(cli):
    Path("hat.svg").write_bytes(HAT)
    lined = graded({"S": 600, "M": 700}, lining=(250, 500))
    order = [*PLAN, "hat.svg", "--width", "50cm", "--order", "S=6", "--order", "hat:2"]
    assert pieces_cut(cli(lined, *order).report) == {600: 6, 250: 6, 200: 2}
    report = cli(lined, *order, "--material", "lining", "-o", "lining").report
    assert (pieces_cut(report), report["cut"]) == ({250: 6}, {"in: S": 6})
    assert report["warnings"] == ['"hat" has no piece of lining, and is left out.']


@pytest.mark.parametrize(
    ("marker", "orders"),
    [
        ("markers/sizes.svg", ["S=3,L=1"]),
        ("markers/set-aside.svg", ["3"]),
        ("format-2/pin-and-flaw.svg", ["3"]),
        ("format-2/pasted-piece.svg", ["3"]),
        ("format-2/remnants.svg", ["3"]),
        ("format-2/added-pattern.svg", ["M=2", "vest:L=1", "hat:3"]),
    ],
)
def test_each_file_of_a_plan_from_a_released_marker_is_complete_and_exports_alone(cli, command, marker, orders):
    arguments = "--width", "150cm", "--max-garments", "2", *(f"--order={order}" for order in orders)
    report = cli((RELEASED / marker).read_bytes(), *PLAN, *arguments).report
    assert report["cut"] == report["ordered"] == garments_cut(report)
    for lay in report["lays"]:
        assert opened(Path(lay["file"]).read_bytes()).project.of_plan
        (checked,) = json.loads(command(f"check {lay['file']} --json").stdout)["markers"]
        assert (checked["complete"], checked["length_mm"]) == (True, pytest.approx(lay["length_mm"], abs=0.02))
        assert list(json.loads(command(f"export {lay['file']} -o out.plt --json").stdout)["files"]) == [lay["material"]]


@pytest.mark.parametrize("line", [["yardage", "--json"], [*PLAN, "--order", "2", "--width", "1m"]], ids=lambda x: x[0])
def test_questions_are_answered_or_refused_as_in_a_nest(cli, line):
    (question,) = cli(DOUBTFUL, *line).report["questions"]
    assert cli(DOUBTFUL, *line, "--strict", "--answer", f"{question['id']}=4").report["questions"] == []
    assert "Stopped by --strict" in cli(DOUBTFUL, *line, "--strict", exits=2).stderr
    assert 'no question "colour"' in cli(DOUBTFUL, *line, "--answer", "colour=red", exits=2).stderr
    assert 'no choice "9"' in cli(DOUBTFUL, *line, "--answer", f"{question['id']}=9", exits=2).stderr


def test_what_a_plan_accepts_is_settled_in_its_files(cli, command):
    (lay,) = cli(DOUBTFUL, *PLAN, "--order", "1", "--width", "1m", "--accept").report["lays"]
    assert json.loads(command(f"check {lay['file']} --json").stdout)["questions"] == []


def test_pieces_that_were_counted_for_folded_cloth_are_not_planned_on_open_cloth(cli):
    marker = (RELEASED / "markers/folded.svg").read_bytes()
    assert "made for folded cloth" in cli(marker, *PLAN, "--order", "2", "--spread", "open", exits=2).stderr


@pytest.fixture
def searches(monkeypatch):
    """The pieces and seconds of each search. Each is one round long, and its seconds pass on a clock of our own."""
    asked, now, nest = [], [0.0], marker_core.nest

    def by_count(pieces, bolt, time_limit, **search):
        asked.append((len(pieces), time_limit))
        marker = nest(pieces, bolt, **search | {"iterations": 1})
        now[0] += time_limit
        return marker

    monkeypatch.setattr(marker_core, "nest", by_count)
    for module in (budget, nester):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now[0]))
    return asked


def plan_of(source, order, seconds, reading=0.0, room=None):
    project = opened(source).project
    options = Options(time=seconds, threads=1)
    return plan_cutting(project, {project.patterns[0].id: order}, options, PlanLimits(), reading=reading, room=room)


def test_a_plan_with_few_choices_ends_when_its_markers_stop_improving(searches):
    plan = plan_of(drawing(panel(600, 490)), "4", seconds=60)
    assert plan.cloth == pytest.approx(1202 + 40)
    assert sum(seconds for _, seconds in searches) < 5


def test_a_plan_keeps_its_time_and_gives_most_of_it_to_the_markers_that_it_cuts(searches):
    source = drawing(panel(200, 90, size="S", quantity=12), panel(230, 90, (0, 200), size="M", quantity=12))
    plan = plan_of(source, "S=30,M=100", seconds=20, reading=2)
    assert plan.seconds < 20
    assert len(searches) <= 3 * len(plan.markers)
    assert sum(seconds for _, seconds in searches[-len(plan.markers) :]) > 12


def test_a_hurried_plan_spends_its_time_on_the_markers_of_the_one_before(searches):
    source = drawing(*(panel(200 + 9 * row, 90, (0, 200 * row), size=x, quantity=12) for row, x in enumerate("SML")))
    first = plan_of(source, "S=30,M=100,L=47", seconds=5)
    del searches[:]
    again = plan_of(source, "S=30,M=100,L=47", seconds=5, room=CuttingRoom(earlier=first.markers.values))
    assert again.markers.keys() == first.markers.keys()
    assert len(searches) == len(first.markers)


def test_a_yardage_table_keeps_its_time(searches):
    source = drawing(panel(200, 90, size="S", quantity=30), panel(230, 90, (0, 200), size="M", quantity=30))
    table = yardage_table(opened(source).project, Options(time=10, threads=1), Shop({"": [900, 1100]}), reading=2)
    assert len(searches) == len(table.rows) == 8
    assert 9 < table.seconds < 10
