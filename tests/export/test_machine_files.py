import logging
import re

import numpy as np
import pytest
import shapely
from shapely import box

from export.lays import MACHINE_FILES, WIDTH, apart, boundaries, ends, garment, lay_of, read_back, read_svg
from marker_compact.export import ExportOptions, export
from marker_compact.model.pattern import Marking
from marker_core import Bolt, MarkerError, Piece

every_file = pytest.mark.parametrize("kind", MACHINE_FILES)
HOSTILE = [
    "a*M14*X0Y0*M15",
    "a;SP1;PD9000,9000;",
    "a\x03;SP1;PD9000,9000;\x1b.Y",
    "a\n  0\nLINE\r\n  8\n1",
    "B",
    "M0",
    "X100Y100",
    "／＊M14＊；PD1,1；",
    "</text><path d='M0 0L9 9'/>\x00\ud800",
    "Перед 前片 👗" * 40,
]


@every_file
def test_cut_lines_are_true_size_and_not_mirrored(kind, caplog):
    lay = garment()
    assert apart(read_back(lay, kind)["cut"], boundaries(lay)) < 0.1
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


@every_file
def test_notches_and_drills_are_where_they_were_drawn(kind):
    found = read_back(garment(), kind)
    assert ends(found["notch"]) == pytest.approx(np.array([[0, 200, 6, 200], [100, 0, 100, 4]]), abs=0.1)
    assert np.array(found["drill"]) == pytest.approx(np.array([[120, 220]]), abs=0.1)


@every_file
def test_every_piece_is_labelled(kind):
    said = " ".join(read_back(garment(), kind)["text"]).lower()
    assert all(name in said for name in ("front", "back", "tab"))


@pytest.mark.parametrize("kind", ["svg", "aama", "plain", "plt"])
def test_seam_lines_are_drawn_with_the_pen(kind):
    pen = shapely.MultiLineString(read_back(garment(), kind)["pen"])
    assert pen.distance(shapely.Point(10, 250)) < 0.1


@every_file
@pytest.mark.parametrize("name", HOSTILE, ids=range(len(HOSTILE)))
def test_no_name_becomes_a_command(kind, name):
    label = Marking("label", ((20, 50), (30, 50)), name, 5)
    lay = lay_of((Piece(name, box(10, 10, 300, 200)), label), material=name, size=name)
    found = read_back(lay, kind)
    assert apart(found["cut"], boundaries(lay)) < 0.1
    assert found["text"]
    if kind == "plt":
        assert not any(";" in text or not text.isprintable() for text in found["text"])
    if kind == "cut":
        assert found["codes"] == ["H1", "M70", "N1", "M15", "M0"]
        assert re.fullmatch(r"#[ -~]{1,35}", found["text"][0]) and not re.search(r"[XYM]\d|/", found["text"][0])
        assert found["message"][0].count("/") == 2


@pytest.mark.parametrize(
    ("kind", "text"), [("svg", "Перед"), ("aama", "Перед"), ("plain", "Перед"), ("plt", "Pered"), ("cut", "#1 PERED")]
)
def test_other_scripts_are_kept_or_spelled_out(kind, text):
    assert text in read_back(lay_of(Piece("Перед", box(0, 0, 200, 100))), kind)["text"]


def test_gerber_gets_r12_with_an_empty_header_no_tables_and_short_unique_names():
    lay = lay_of(*(Piece("A very long name for a sleeve", box(x, 0, x + 90, 90)) for x in (0, 100)))
    lines = [line.strip() for line in export(lay, "dxf", ExportOptions()).decode("ascii").splitlines()]
    assert lines[:6] == ["0", "SECTION", "2", "HEADER", "0", "ENDSEC"]
    assert "TABLES" not in lines and lines.count("BLOCK") == lines.count("INSERT") == 2
    names = {line.removeprefix("Piece Name: ") for line in lines if line.startswith("Piece Name")}
    assert len(names) == 2 and max(map(len, names)) == 20
    assert {"Units: METRIC", "Grade Rule Table:", "ASTM/D13Proposal 1 Version: D 6673-04"} <= set(lines)


def test_astm_gets_each_cut_line_again_as_its_validation_curve():
    found = read_back(garment(), "aama")
    assert apart(found["84"] + found["86"], boundaries(garment())) < 0.1 and len(found["87"]) == 1


def test_a_cut_file_sets_its_origin_and_cuts_a_slit_without_m14():
    blocks = export(garment(), "cut", ExportOptions()).decode("ascii")
    assert blocks.startswith("H1*G71*M70*") and "*X0Y4000*M19*X60Y4000*M15*" in blocks


def test_cut_file_states_its_size_in_inches_and_never_cuts_over_sixty_at_once():
    found = read_back(lay_of(box(0, 0, 5080, 100), bolt=Bolt(254)), "cut")
    assert found["message"] == ["MARKER_FABRIC/L=200.000/W=10.000"]
    assert np.abs(np.diff(found["cut"][0].coords, axis=0)).max() <= 60 * 25.4


def test_a_forced_export_keeps_a_piece_that_is_off_the_bolt_whole():
    found = read_svg(export(lay_of(box(-50, -20, 100, 80)), "svg", ExportOptions()), WIDTH)
    assert found["cut"][0].bounds == pytest.approx((0, 0, 150, 100), abs=0.01)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: export(garment(), "eps", ExportOptions()), "no export format"),
        (lambda: export(lay_of(), "svg", ExportOptions()), "No piece"),
        (lambda: ExportOptions(plies=0), "plies"),
        (lambda: ExportOptions(price=float("nan")), "price"),
        (lambda: ExportOptions(paper="a5"), "a5"),
    ],
)
def test_a_bad_request_names_its_cause(attempt, words):
    with pytest.raises(MarkerError, match=words):
        attempt()
