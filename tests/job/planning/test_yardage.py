"""Yardage tables, through the command."""

import csv
from pathlib import Path

import pytest
import shapely

from job.drawings import drawing, edited, opened, piece, piece_id, run
from marker_compact import edits, job
from marker_compact.export.tables.spreadsheet import yardage_csv
from marker_compact.job.planning.yardage import Shop, yardage_table
from marker_compact.model.cloth_tables import YardageRow, length_to_buy
from marker_compact.settings.options import Options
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
        assert all(part in words for part in ('45" (115 cm)', "3/4 yd (0.6 m)", "1 1/8 yd (1.0 m)"))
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


GROWN = ["--allowance", "15mm", "--shrink-length", "5", "--shrink-width", "5"]
LEGS = drawing(panel(900, 720, name="Leg", quantity=2, pair="false"))
"""Two lie side by side on 150 cm, until they are grown."""
COAT, HAT = graded({"S": 600, "M": 700}), drawing(panel(200, 500, name="Crown"))


def table_of(project, width=1500):
    return yardage_table(project, Options(iterations=1, threads=1), Shop({"": [width]}))


def test_a_marker_is_never_longer_than_the_cloth_that_its_table_says_to_buy(cli):
    (marker,) = cli(LEGS, "nest", "-o", "m.svg", "--width", "150cm", *GROWN, "--json").report["markers"]
    assert marker["length_mm"] == pytest.approx(2 * 930 / 0.95 + 2, abs=0.1)
    for source, rules in ((LEGS, GROWN), (Path("m.svg").read_bytes(), [])):
        rows = cli(source, "yardage", "--widths", "150cm", *rules, "--json").report["rows"]
        assert [row["buy_mm"] for row in rows] == [2000, 2000]


def test_rules_that_are_edited_in_the_project_count():
    project = opened(LEGS).project
    grown = edits.apply(project, edits.SetRules("fabric", {"allowance": 15, "shrink_length": 5, "shrink_width": 5}))
    assert [table_of(each).rows[0].to_buy("cm") for each in (project, grown)] == [900, 2000]


def test_a_buffer_takes_cloth(cli):
    source = drawing(panel(600, 500, buffer=20))
    assert set(lengths(cli(source, *YARDAGE, "--widths", "60cm", "--json").report).values()) == {620}


def test_cloth_that_lies_face_to_face_is_bought_for_both_plies(cli):
    arguments = *YARDAGE, "--widths", "50cm", "--spread", "face-to-face"
    source = drawing(panel(610, 500, quantity=2))
    rows = cli(source, *arguments, "--json").report["rows"]
    assert {(row["length_mm"], row["buy_mm"]) for row in rows} == {(610, 1300)}
    assert "for two plies" in cli(source, *arguments).stdout


def test_a_material_that_only_another_size_has_gets_the_rules_too(cli):
    source = drawing(
        panel(600, 500, size="S"),
        panel(700, 500, (0, 600), size="M"),
        panel(800, 500, (0, 1200), size="L"),
        panel(190, 100, (1500, 0), "Stay", size="L", material="tape"),
    )
    report = cli(source, *YARDAGE, "--widths", "60cm", "--shrink-length", "5", "--json").report
    assert lengths(report)["L", "tape", 600, True] == pytest.approx(200)


def test_new_cloth_has_none_of_the_marker_s_flaws_pins_and_remnants():
    project = opened(drawing(panel(600, 500))).project
    flawed = edits.apply(project, edits.AddFlaw("fabric", shapely.box(0, 0, 300, 1000)))
    laid = job.solve(flawed, Options(iterations=1, threads=1)).project
    pinned = edits.apply(laid, edits.Pin(laid.cloth("fabric").placements[0].id))
    scrap = edits.apply(project, edits.AddRemnants("fabric", (("scrap", shapely.box(0, 0, 100, 100)),)))
    table = table_of(project)
    for each in (pinned, scrap):
        assert [row.length for row in table_of(each).rows] == pytest.approx([600, 600])
        assert table.is_for(each)


def test_a_change_of_pieces_order_answers_or_rules_puts_a_table_out_of_date():
    project = opened(COAT).project
    table, (coat,) = table_of(project), project.patterns
    changes = [
        edits.Rename(piece_id(project, "Panel"), "Back"),
        edits.SetGarments(coat.id, "S", 3),
        edits.Answer({"size": "S"}),
        edits.SetRules("fabric", {"margin": 10}),
        job.pattern_in(project, HAT, "hat", Options()),
    ]
    assert table.is_for(project)
    assert [table.is_for(edits.apply(project, edit)) for edit in changes] == [False] * len(changes)


@pytest.mark.parametrize(
    ("order", "rows"),
    [
        (["--size", "S=2,M=1"], [({"in: S": 2, "hat": 2}, 1600), ({"in: M": 1, "hat": 1}, 900)]),
        (["--order", "in:S", "--order", "hat:3"], [({"in: S": 1, "hat": 3}, 1200), ({"in: M": 1, "hat": 3}, 1300)]),
    ],
    ids=["following", "own"],
)
def test_an_added_pattern_is_in_every_row_as_its_order_says(cli, order, rows):
    Path("hat.svg").write_bytes(HAT)
    cli(COAT, "nest", "hat.svg", "--width", "50cm", "--rotations", "0", *order, "-o", "m.svg")
    marker = Path("m.svg").read_bytes()
    report = cli(marker, *YARDAGE, "--widths", "50cm", "--json").report
    assert [(row["garments"], row["length_mm"]) for row in report["rows"]] == rows
    assert "Garments in each row" in cli(marker, *YARDAGE, "--widths", "50cm", "-o", "table.csv").stdout
    assert f"{rows[0][0]['hat']} × hat" in Path("table.csv").read_text("utf-8-sig")


def test_a_piece_that_was_resized_on_the_marker_is_named(cli):
    marker = edited(run(drawing(piece("Front")), width=600).svg, "Front", "scale(1.1)")
    (warning,) = cli(marker, *YARDAGE, "--json").report["warnings"]
    assert 'by hand to "Front"' in warning
