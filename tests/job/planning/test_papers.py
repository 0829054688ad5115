"""What a cutting room works from: the ticket, the bundle tickets, the knife's path and the cost of a garment."""

import json
from datetime import date
from pathlib import Path

import pytest

from export.lays import read_hpgl
from job.alterations import shirt
from job.drawings import drawing
from order.patterns import graded, panel, words_of
from read.formats.dxfs import aama, polyline, text

PLAN = ["plan", "-o", "out", "--gap", "0", "--json"]


def block(name, size, sides, *words):
    corners = [(0, 0), (sides[0], 0), sides, (0, sides[1])]
    facts = (f"Piece Name: {name}", f"Size: {size}", "Quantity: 1", *words)
    return (f"{name}_{size}", *map(text, facts), polyline(corners, closed=1))


FACTORY = aama(
    *(
        each
        for size, length in (("M", 600), ("L", 640))
        for each in (
            block("TX7FR", size, (length, 480), "Fabric: 1", "Annotation: 1XFABRIC", "Category: FRONT RAGLAN"),
            block("TX7CU", size, (length / 2, 240), "Fabric: 2", "Annotation: 1XRIB", "Category: SLEEVE CUFF"),
        )
    ),
    style=("Style Name: Tessa hoodie", "Units: METRIC", "Sample Size: M"),
).encode()


@pytest.fixture
def factory_plan(command):
    Path("tx7.dxf").write_bytes(FACTORY)
    Path("order.csv").write_text("Colour,M,L\nNavy,4,4\n=Red,2,2\n")
    rolls = ["N1,FABRIC,Navy,A,50,4", "N2,fabric,Navy,B,50,2", "R1,1,=Red,,50,9", "B1,Rib,,,50,20"]
    Path("rolls.csv").write_text("\n".join(["Roll,Material,Colour,Shade,Width (cm),Length (m)", *rolls]))
    line = "plan tx7.dxf --order order.csv --rolls rolls.csv --max-garments 2 --gap 0 --order-number PO-4711 -o out"
    return lambda more="": command(f"{line} {more}")


def test_the_ticket_has_the_order_s_facts_and_the_file_s_own_words(factory_plan):
    report = json.loads(factory_plan("--json").stdout)
    assert [(lay["material"], lay["material_name"]) for lay in report["lays"]] == [("1", "FABRIC"), ("2", "RIB")]
    words = words_of(Path(report["ticket"]).read_bytes())
    facts = ["Tessa hoodie", "PO-4711", date.today().isoformat(), "Navy, =Red", "N1", "N2", "R1", "B1", "tissue"]
    lays = ["Lay 1: 6 plies of FABRIC", "Lay 2: 6 plies of RIB", "fabric-50cm-Mx1-Lx1.svg", "The knife's path is"]
    pieces = ["TX7FR", "FRONT RAGLAN, M", "SLEEVE CUFF, L", "garments from rows 2 and 3"]
    assert [each for each in (*facts, *lays, *pieces) if each not in words] == []
    assert "of 1" not in words


def test_each_garment_of_a_marker_has_a_ticket_for_each_colour_and_shade(factory_plan):
    assert "bundles.pdf" in factory_plan("--style 'Tessa, spring'").stdout
    words = words_of(Path("out/bundles.pdf").read_bytes())
    assert words.count("Tessa, spring, order PO-4711") == words.count(" of 8") == 8
    for place in ("Lay 1, plies 1 to 3, roll N1", "Lay 1, ply 4, roll N2", "Lay 1, plies 5 to 6, roll R1", "Shade B"):
        assert words.count(place) == 2
    assert words.count("1 piece each: SLEEVE CUFF") == 2


def test_a_material_may_be_given_by_its_file_s_word_for_it(factory_plan, command):
    report = json.loads(factory_plan("--json --material rib --price RIB=5").stdout)
    assert ({lay["material"] for lay in report["lays"]}, report["garment_cost"]) == ({"2"}, 0.9)
    nested = json.loads(command("nest tx7.dxf --width 150cm --width RIB=90cm -o m.svg --json").stdout)
    assert {each["material"]: each["width_mm"] for each in nested["markers"]} == {"1": 1500, "2": 900}


def test_a_garment_costs_its_share_of_the_cloth_with_the_end_losses(cli):
    source = graded({"S": 600, "M": 900}, lining=(250, 500))
    order = ["--order", "S=10,M=10", "--width", "50cm", "--max-garments", "2", "--end-loss", "5cm"]
    report = cli(source, *PLAN, *order, "--price", "10", "--price", "lining=4").report
    assert report["garment_costs"] == {"S": pytest.approx(6.4 + 1.2), "M": pytest.approx(9.6 + 1.2)}
    assert report["garment_cost"] == pytest.approx(9.2)
    assert "9.20" in words_of(Path(report["ticket"]).read_bytes())
    report = cli(source, *PLAN, *order, "--price", "fabric=10").report
    assert (report["garment_cost"], report["warnings"]) == (
        8,
        ['The cost of a garment leaves out "lining", for which no price is given.'],
    )
    assert 'No piece is cut from "silk"' in cli(source, *PLAN, *order, "--price", "silk=9", exits=2).stderr


@pytest.mark.parametrize("cloth", [[], ["--folded"], ["--common-line"], ["--allowance", "1cm"]], ids=str)
def test_the_knife_s_path_is_that_of_the_plot(cli, command, cloth):
    source = drawing(panel(300, 200, quantity=4)) if "--common-line" in cloth else shirt()
    line = "--order", "2", "--width", "70cm", "--material", "fabric", "--knife-speed", "2m", "--gap", "2"
    for lay in cli(source, *PLAN, *line, *cloth).report["lays"]:
        command(f"export {lay['file']} -o m.plt --cut-only")
        plot = read_hpgl(Path("m.plt").read_bytes(), 700)
        assert lay["knife_mm"] == pytest.approx(sum(each.length for each in plot["cut"] + plot["notch"]), abs=1)
        assert lay["cutting_minutes"] == pytest.approx(lay["knife_mm"] / 2000, abs=0.01)


@pytest.mark.parametrize("name", ["bundles.pdf", "plies.csv", "rolls-left.csv"])
def test_its_own_papers_are_replaced_and_a_user_s_are_not(factory_plan, command, name):
    factory_plan()
    factory_plan()
    Path("out", name).write_text("Roll,Width,Length\n")
    line = "plan tx7.dxf --order order.csv --rolls rolls.csv -o out"
    assert "is there already" in command(line, exits=2).stderr
    assert Path("out", name).read_text() == "Roll,Width,Length\n"
