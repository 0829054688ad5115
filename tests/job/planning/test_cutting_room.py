"""Orders by colour, cut from rolls that differ in width and shade. `ORDERS=500` tries that many random ones."""

import csv
import json
import os
import random
import re
from collections import Counter
from pathlib import Path

import pytest
import shapely

from job.drawings import drawing, opened
from marker_compact import edits
from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
from marker_compact.job.planning.demand import MarkerKey
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.job.planning.spreading import on_narrower_rolls, roll_by_roll
from marker_compact.job.planning.stock import Stock
from marker_compact.job.planning.tables.rolls import read_rolls
from marker_compact.model.message import Wording
from marker_compact.model.planned import Roll, bundles_of
from marker_compact.settings.options import Options
from marker_core import MarkerError
from order.patterns import cut_lines, graded, panel

FOUR = {"S": 600, "M": 620, "L": 640, "XL": 660}
TWO = graded({"S": 600, "M": 700})
LINED = graded({"S": 600, "M": 700}, lining=(200, 250))
PLAN = ["plan", "-o", "out", "--gap", "0", "--json", "--order", "order.csv"]
FROM_ROLLS = [*PLAN, "--rolls", "rolls.csv"]


def write(order, rolls="", heads="roll,width,length"):
    Path("order.csv").write_text(order.replace(" / ", "\n"))
    Path("rolls.csv").write_text(f"{heads} / {rolls}".replace(" / ", "\n"))


def cut_by_colour(report, material="fabric"):
    cut = {}
    for lay in (lay for lay in report["lays"] if lay["material"] == material):
        for colour, plies in lay["plies_by_colour"].items():
            cut.setdefault(colour, Counter()).update({size: n * plies for size, n in lay["ratio"].items()})
    return cut


def plies_from(report):
    plies = Counter()
    for each in (each for lay in report["lays"] for each in lay["rolls"]):
        plies[each["roll"]] += each["plies"]
    return plies


def test_the_published_order_of_three_colours_takes_no_more_than_27_lays(cli):
    """From "Cut Order Planning", onlineclothingstudy.com, 2021. Its 10,006 garments need at least 26."""
    order = {"red": (417, 834, 417, 834), "white": (417, 834, 417, 834), "blue": (834, 1667, 834, 1667)}
    write("Colour,S,M,L,XL / " + " / ".join(",".join([name, *map(str, row)]) for name, row in order.items()))
    limits = ["--max-plies", "100", "--max-garments", "4", "--lay-cost", "1000m", "--width", "50cm"]
    report = cli(graded(FOUR), *PLAN, *limits).report
    assert (
        report["cut_by_colour"]
        == cut_by_colour(report)
        == {c: dict(zip(FOUR, n, strict=True)) for c, n in order.items()}
    )
    assert len(report["lays"]) <= 27
    assert all(sum(lay["plies_by_colour"].values()) == lay["plies"] <= 100 for lay in report["lays"])


def test_colours_share_a_lay_and_every_material_matches_their_overcut(cli):
    write("Colour,S,M / Navy,20,19 / Red,10,10")
    report = cli(LINED, *PLAN, "--width", "50cm", "--max-garments", "2", "--overcut", "6").report
    cut = {"Navy": {"S": 20, "M": 20}, "Red": {"S": 10, "M": 10}}
    assert report["cut_by_colour"] == cut_by_colour(report) == cut_by_colour(report, "lining") == cut
    assert [lay["plies_by_colour"] for lay in report["lays"]] == [{"Navy": 20, "Red": 10}] * 2
    assert report["ordered_by_colour"]["Navy"] == {"S": 20, "M": 19}


def test_patterns_share_their_colours_and_one_with_none_is_refused_among_several(cli):
    Path("hat.svg").write_bytes(drawing(panel(200, 500, name="Crown")))
    Path("hats.csv").write_text("Colour,Qty\nnavy,3\nGrey,2\n")
    write("Colour,S,M / Navy,3,3 / Red,1,0")
    line = [*PLAN, "hat.svg", "--width", "50cm"]
    report = cli(TWO, *line, "--order", "hat:hats.csv").report
    assert cut_by_colour(report) == {
        "Navy": {"in: S": 3, "in: M": 3, "hat": 3},
        "Red": {"in: S": 1},
        "Grey": {"hat": 2},
    }
    assert '"hat" names no colour' in cli(TWO, *line, "--order", "hat:5", exits=2).stderr


@pytest.mark.parametrize(("lay_cost", "lays"), [("2m", [(500, 20), (1000, 20)]), ("20m", [(500, 30)])])
def test_wider_rolls_get_a_marker_of_their_own_where_it_saves_more_than_a_lay_costs(cli, lay_cost, lays):
    """Two panels lie side by side on the wide roll, which saves 14 m."""
    write("M,60", "narrow,50cm,50m / wide,1m,14.8m")
    limits = "--max-garments", "2", "--lay-cost", lay_cost
    report = cli(graded({"M": 700}), *FROM_ROLLS, *limits).report
    found = sorted((lay["width_mm"], lay["plies"] * lay["ratio"]["M"] // 2) for lay in report["lays"])
    assert found == [(width, plies if len(lays) == 1 or width > 500 else 10) for width, plies in lays]
    for lay in report["lays"]:
        _, top, _, bottom = shapely.total_bounds(cut_lines(Path(lay["file"]).read_bytes()))
        assert bottom - top == pytest.approx(lay["width_mm"], abs=0.02)


def test_a_size_that_is_too_wide_for_some_rolls_is_cut_from_the_others(cli):
    source = drawing(panel(600, 400, size="S"), panel(600, 520, (0, 600), size="M"))
    write("S,10 / M,4", "narrow,50cm,7m / wide,52cm,2.6m / ribbon,10cm,99m")
    report = cli(source, *FROM_ROLLS).report
    assert {size: each["roll"] for lay in report["lays"] for size in lay["ratio"] for each in lay["rolls"]} == {
        "S": "narrow",
        "M": "wide",
    }
    write("S,10 / M,4", "narrow,50cm,99m")
    assert '"Panel" is 52 cm' in cli(source, *FROM_ROLLS, exits=2).stderr


def test_plies_that_the_wide_rolls_cannot_take_go_to_a_narrower_marker_with_no_solver():
    """The wide roll holds 10 m, but only 7 m of these plies."""
    wide, narrow = Roll("wide", 1000, 10_000), Roll("narrow", 500, 90_000)
    stock, keys = Stock([[wide, narrow]], [500, 1000]), [MarkerKey((2,), width) for width in (1000, 500)]
    costs = dict(zip(keys, (3500, 7000), strict=True))
    spreading = on_narrower_rolls(roll_by_roll({keys[0]: (3,)}, costs, stock), costs, stock)
    assert spreading == {(keys[0], 0, wide): 2, (keys[1], 0, narrow): 1}


def test_shades_lie_together_and_no_bundle_holds_two(cli):
    write("M,12", "1,50cm,3m,A / 2,50cm,3m,B / 3,50cm,3m,a", "roll,width,length,shade")
    report = cli(graded({"M": 700}), *FROM_ROLLS, "--max-garments", "1").report
    (lay,) = report["lays"]
    assert [(each["roll"], each["shade"], each["plies"]) for each in lay["rolls"]] == [
        ("1", "A", 4),
        ("3", "a", 4),
        ("2", "B", 4),
    ]
    assert [end["length_mm"] for end in report["ends"]] == [pytest.approx(40)] * 3
    rows = list(csv.reader(Path("out/plies.csv").read_text("utf-8-sig").splitlines()))
    assert rows[3] == ["1", "fabric", "", "B", "2", "9", "4", "2960"]


def test_short_rolls_get_short_markers_and_their_last_end_is_used(cli):
    write("S,3 / M,3", "a,50cm,1.34m / b,50cm,1.34m / c,50cm,0.74m / d,50cm,0.64m")
    report = cli(TWO, *FROM_ROLLS).report
    assert report["cut"] == {"S": 3, "M": 3}
    assert plies_from(report) == dict.fromkeys("abcd", 1)


def test_too_little_cloth_is_refused_with_what_is_short_and_that_much_more_is_enough(cli):
    heads = "roll,width,length,colour"
    write("Colour,M / Navy,10 / Red,10", rolls := "n,50cm,8m,Navy / r,50cm,4.5m,Red", heads)
    line = [*FROM_ROLLS, "--max-garments", "1"]
    refusal = cli(graded({"M": 700}), *line, exits=2).stderr
    assert 'fabric in "Red": 2.96 m short, at 50 cm or wider, for 4 garments' in refusal
    assert "Navy" not in refusal
    assert not Path("out").exists()
    write("Colour,M / Navy,10 / Red,10", f"{rolls} / more,50cm,2.96m,Red", heads)
    assert plies_from(cli(graded({"M": 700}), *line).report) == {"n": 10, "r": 6, "more": 4}


def test_the_rolls_that_are_left_are_a_list_for_the_next_plan(cli):
    write("Colour,M / Navy,5", "=A1,20in,5m,Navy / B,20in,9m,Red", "roll,width,length,colour")
    cli(graded({"M": 700}), *FROM_ROLLS, "--max-garments", "1")
    left = read_rolls(Path("out/rolls-left.csv").read_bytes()).rolls
    assert [(roll.name, roll.width, roll.length, roll.colour) for roll in left] == [
        ("=A1", 508, 1300, "Navy"),
        ("B", 508, 9000, "Red"),
    ]
    assert "'=A1" in Path("out/rolls-left.csv").read_text("utf-8-sig")
    assert "is being read" in cli(graded({"M": 700}), *PLAN, "--rolls", "out/rolls-left.csv", exits=2).stderr


@pytest.mark.parametrize("colour", ["", "White"])
def test_a_lining_of_one_colour_serves_garments_of_all(cli, colour):
    rolls = f"n,50cm,20m,fabric,Navy / r,50cm,20m,fabric,Red / l,50cm,20m,Lining,{colour}"
    write("Colour,S,M / Navy,4,2 / Red,2,4", rolls, "roll,width,length,material,colour")
    report = cli(LINED, *FROM_ROLLS).report
    lining = [lay for lay in report["lays"] if lay["material"] == "lining"]
    assert sum((Counter({s: n * lay["plies"] for s, n in lay["ratio"].items()}) for lay in lining), Counter()) == {
        "S": 6,
        "M": 6,
    }
    assert all(lay["plies_by_colour"] == {} for lay in lining)
    assert report["cut_by_colour"] == cut_by_colour(report)


def test_a_material_with_no_rolls_is_planned_at_its_own_width_or_says_which_it_took(cli):
    write("S,2 / M,2", "a,55cm,20m")
    for width, lining in (([], 550), (["--width", "lining=90cm"], 900)):
        report = cli(LINED, *FROM_ROLLS, *width).report
        assert {lay["material"]: lay["width_mm"] for lay in report["lays"]} == {"fabric": 550, "lining": lining}
        assert "no roll of lining" in report["warnings"][0]


@pytest.mark.parametrize(
    ("order", "rolls", "cause"),
    [
        ("Colour,S / Navy,1 / Red,1", "a,50cm,9m,fabric,Navy", 'no roll of fabric in "Red"'),
        ("Colour,S / Navy,1 / Red,1", "a,50cm,9m,fabric,", "rolls of fabric have no colour"),
        ("S,1", "a,50cm,9m,fabric,Navy / b,50cm,9m,fabric,Red", "the order names no colour"),
        ("S,1", "a,50cm,9m,fabric,Navy / b,50cm,9m,fabric,", '"b" none'),
        ("S,1", "a,50cm,9m,Poplin,", 'rolls of "Poplin", which the pattern does not name'),
    ],
)
def test_rolls_that_cannot_be_told_to_a_colour_or_a_material_are_refused(cli, order, rolls, cause):
    write(order, rolls, "roll,width,length,material,colour")
    assert cause in cli(TWO, *FROM_ROLLS, exits=2).stderr


SEEDS = int(os.environ.get("ORDERS", "24"))
CLOTHS = [{}, {}, {"spread": "face-to-face"}, {"spread": "folded"}, {"repeat_length": 70.0}, {"margin": 10.0}]


def random_job(dice):
    """Each panel is 240 mm across. The rolls are from too few to plenty."""
    lengths = {size: dice.randrange(300, 900, 10) for size in dice.sample(["S", "M", "L"], dice.randint(1, 3))}
    source = drawing(
        *(panel(n, 240, (0, 300 * row), size=size, quantity=2) for row, (size, n) in enumerate(lengths.items()))
    )
    order, rolls = {}, []
    for colour in dice.sample(["Navy", "Red", "Grey"], dice.randint(1, 3)):
        order[colour] = {size: dice.randint(1, 25) for size in lengths}
        needed, count = sum(n * (lengths[size] + 60) for size, n in order[colour].items()), dice.randint(1, 5)
        for number in range(count):
            length = round(needed / count * dice.uniform(0.6, 2.0)) + 1000
            rolls.append(
                (f"{colour}-{number}", dice.choice([520, 520, 540, 760, 1010]), length, colour, dice.choice("AB"))
            )
    limits = PlanLimits(dice.choice([6, 20]), dice.randint(1, 2), overcut=dice.choice([0, 0, 10]))
    return source, lengths, order, rolls, limits


def planned(source, order, rolls, limits, rules):
    project = edits.apply(opened(source).project, edits.SetRules(None, rules))
    sizes = list(next(iter(order.values())))
    table = "\n".join([",".join(["Colour", *sizes]), *(",".join([c, *map(str, n.values())]) for c, n in order.items())])
    listed = "\n".join(["roll,width,length,colour,shade", *(",".join(map(str, roll)) for roll in rolls)])
    room = CuttingRoom(read_rolls(listed.encode()))
    return plan_cutting(
        project, {project.patterns[0].id: table.encode()}, Options(iterations=1, threads=1), limits, room=room
    )


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_order_is_met_from_rolls_that_are_long_and_wide_enough_for_their_plies(seed):
    source, _, order, rolls, limits = random_job(random.Random(seed))
    rules = CLOTHS[seed % len(CLOTHS)]
    try:
        plan = planned(source, order, rolls, limits, rules)
    except MarkerError as refusal:
        short = re.findall(r'in "(\w+)": ([\d.]+) m short, at ([\d.]+) cm', str(refusal))
        assert short, refusal
        rolls += [(f"more-{colour}", f"{width}cm", f"{length}m", colour, "C") for colour, length, width in short]
        plan = planned(source, order, rolls, limits, rules)
    report, stock = json.loads(json.dumps(plan.as_json(Wording()))), {roll.name: roll for roll in plan.rolls}
    assert cut_by_colour(report) == report["cut_by_colour"]
    for colour, sizes in order.items():
        assert all(
            n <= report["cut_by_colour"][colour][size] <= n * (1 + limits.overcut / 100) for size, n in sizes.items()
        )
    taken = Counter()
    for lay, (number, whole) in zip(report["lays"], enumerate(plan.lays), strict=True):
        marker, by_colour = whole.of.marker, Counter()
        across = max(each.outline.bounds[3] for each in marker.placements) * (
            2 if rules.get("spread") == "folded" else 1
        )
        for each in lay["rolls"]:
            roll = stock[each["roll"]]
            assert across <= roll.width + 0.01, number
            assert each["plies"] % (2 if rules.get("spread") == "face-to-face" else 1) == 0
            taken[roll.name] += each["plies"] * max(
                marker.length + 2 * limits.end_loss, lay["cloth_mm"] / lay["plies"] - 0.01
            )
            by_colour[roll.colour] += each["plies"]
        assert by_colour == lay["plies_by_colour"]
        assert sum(by_colour.values()) == lay["plies"] <= limits.max_plies
    assert all(length <= stock[name].length + 0.02 for name, length in taken.items())
    assert {end["roll"] for end in report["ends"]} == set(taken)
    bundled = Counter()
    for bundle in bundles_of(plan.lays):
        assert len({(run.roll.colour, run.roll.shade) for run in bundle.runs}) == 1
        bundled[bundle.runs[0].colour, bundle.article.name] += bundle.count
    assert bundled == {(colour, size): n for colour, own in report["cut_by_colour"].items() for size, n in own.items()}
