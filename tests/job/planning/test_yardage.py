"""Yardage tables, through the command."""

import csv
from pathlib import Path

import pytest

from job.drawings import drawing, piece
from marker_compact.export.tables.spreadsheet import yardage_csv
from marker_compact.model.cloth_tables import YardageRow, length_to_buy
from order.patterns import graded, panel, words_of

YARDAGE = ["yardage", "--gap", "0"]


def lengths(report):
    return {(row["size"], row["material"], row["width_mm"], row["one_way"]): row["length_mm"] for row in report["rows"]}


def test_two_triangles_share_their_length_only_on_cloth_without_nap(cli):
    source = drawing(piece("Gore", "0,0 610,0 0,400", quantity=2, pair="false"))
    report = cli(source, *YARDAGE, "--widths", "40cm,80cm", "--iterations", "20", "--json").report
    by_cell = {(400, True): 1220, (400, False): 610, (800, True): 610, (800, False): 610}
    assert lengths(report) == pytest.approx({(None, "fabric", *cell): mm for cell, mm in by_cell.items()}, abs=0.05)
    assert sorted(row["buy_mm"] for row in report["rows"]) == [700, 700, 700, 1300]


def test_each_size_and_material_has_its_rows_and_a_garment_its_cost(cli):
    source = graded({"S": 600, "M": 710}, lining=(250, 300))
    offer = ["--widths", "60cm", "--widths", "lining=30cm", "--price", "10", "--price", "lining=4", "--rotations", "0"]
    report = cli(source, *YARDAGE, *offer, "--json").report
    assert lengths(report) == {
        ("S", "fabric", 600, True): 600,
        ("M", "fabric", 600, True): 710,
        ("S", "lining", 300, True): 250,
        ("M", "lining", 300, True): 250,
    }
    assert [(each["size"], each["cost"]) for each in report["costs"]] == [("S", 7.2), ("M", 9.2)]
    assert report["warnings"] == []


def test_a_width_that_is_too_narrow_spoils_only_its_own_cells(cli):
    source = drawing(panel(600, 500))
    report = cli(source, *YARDAGE, "--widths", "45cm,90cm", "--json").report
    assert [row["buy_mm"] for row in report["rows"]] == [None, None, 600, 600]
    assert '"Panel"' in report["rows"][0]["problem"]
    assert '"Panel"' in cli(source, *YARDAGE, "--widths", "45cm", exits=2).stderr


def test_the_table_is_printed_and_saved_in_yards_and_metres(cli):
    result = cli(graded({"S": 600, "M": 1000}), *YARDAGE, "--widths", "45in", "-o", "table.csv", "-o", "table.pdf")
    for words in (result.stdout, words_of(Path("table.pdf").read_bytes())):
        assert all(part in words for part in ("45 in (114.3 cm)", "3/4 yd (0.6 m)", "1 1/8 yd (1.0 m)"))
    rows = list(csv.DictReader(Path("table.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["size"], row["buy_m"], row["buy_yd"]) for row in rows[::2]] == [
        ("S", "0.6", "0.75"),
        ("M", "1", "1.125"),
    ]


@pytest.mark.parametrize(
    ("length", "unit", "bought"), [(1200, "cm", 1200), (1200.5, "m", 1300), (914.4, "in", 914.4), (915, "yd", 1028.7)]
)
def test_cloth_is_bought_by_the_ten_centimetres_or_the_eighth_of_a_yard(length, unit, bought):
    assert length_to_buy(length, unit) == bought


@pytest.mark.parametrize("name", ["=A1", "+1", "-2+3", "@SUM(A1)", "\t=A1", "\r=A1", " =A1", "＝A1", "a;=A1", '"=A1'])
@pytest.mark.parametrize("separator", ",;")
def test_no_name_starts_a_formula(name, separator):
    text = yardage_csv([YardageRow(name, name, 1500, True, None, name)], "cm").decode("utf-8-sig")
    cells = [cell.strip(' "') for row in csv.reader(text.splitlines(), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@", "＝"))]
    assert name.strip()[-2:] in text


@pytest.mark.parametrize(
    "rules",
    [
        ["--allowance", "fabric=15mm", "--shrink-length", "fabric=5", "--shrink-width", "fabric=5"],
        ["--margin", "fabric=2cm"],
        ["--spread", "fabric=folded"],
        ["--rotations", "fabric=0,90"],
    ],
    ids=["grown", "margin", "spread", "turns"],
)
def test_the_table_follows_each_rule_that_a_material_has_by_name(cli, rules):
    source = drawing(panel(990, 740, quantity=3, pair="false"))
    width = {"--rotations": "199cm", "--spread": "225cm"}.get(rules[0], "150cm")
    plain, marker = (
        cli(source, "nest", "-o", "m.svg", "--width", width, *more, "--json").report["markers"][0]["length_mm"]
        for more in ([], rules)
    )
    report = cli(source, "yardage", "--widths", width, *rules, "--json").report
    assert lengths(report)[None, "fabric", 10 * int(width[:-2]), False] == pytest.approx(marker, abs=0.1)
    assert marker != pytest.approx(plain, abs=10)
