"""Refolded cloth at the cutter: a file for each section, whose folds are shown and never cut."""

import json
from pathlib import Path

import pytest
import shapely
from shapely import LineString

from export.lays import MACHINE_FILES, apart, refolded
from inkscape.studio import ROOT, apply
from job.drawings import drawing, piece, run
from marker_compact.export import ExportOptions, export
from marker_compact.intake.placed import cuts_of
from marker_compact.job.convert import convert
from marker_compact.job.replacing import EXPORTS, kind_of
from marker_compact.settings.options import Options
from order.patterns import panel, words_of

FIRST_CUTS = shapely.MultiLineString(
    [
        [(0, 0), (0, 150), (200, 150), (200, 0)],
        [(210, 30), (390, 30), (390, 90), (210, 180), (210, 30)],
        [(0, 300), (390, 300), (390, 400), (0, 400), (0, 300)],
    ]
)
"""From the first section's own corner, which is on its fold. The back is open along that."""
PIECES = {"Back": (1, False, True), "Sleeve": (2, True, False), "Belt": (1, False, False)}
PIECES |= {"Front": (1, False, True), "Pocket": (1, False, False)}
TWO_SECTIONS = drawing(
    piece("Back", "0,0 600,0 600,290 0,240", label="Cut 1 on fold", folds=["0,0 600,0"], unfold="false"),
    panel(60, 590, at=(0, 500), name="Band"),
)
"""On 60 cm, the band takes open cloth."""


def file_of(section, kind, cut_only=False):
    format, options, _ = MACHINE_FILES[kind]
    return export(refolded().in_parts()[section], format, ExportOptions(options.plain, cut_only, unit="cm"))


def read_again(data):
    pattern = convert(data, Options("check")).pattern
    assert not pattern.questions
    return [(each.name, (cut.quantity, cut.mirrored, cut.on_fold)) for each in pattern.pieces for cut in cuts_of(each)]


@pytest.mark.parametrize("cut_only", [False, True])
@pytest.mark.parametrize("kind", ["svg", "plain", "plt", "cut"])
def test_the_knife_cuts_a_section_from_its_own_corner_and_spares_the_fold(kind, cut_only):
    found = MACHINE_FILES[kind][2](file_of(0, kind, cut_only), 800)
    assert apart(found["cut"], FIRST_CUTS) < 0.1
    if cut_only:
        assert not found["cloth"] and not found["pen"] and not found["letter"]


@pytest.mark.parametrize("kind", ["svg", "plain", "plt", "cut"])
def test_the_knife_spares_a_fold_at_the_bottom_too(kind):
    cuts = MACHINE_FILES[kind][2](file_of(1, kind), 700)["cut"]
    assert shapely.distance(shapely.Point(150, 700), cuts).min() == pytest.approx(140, abs=0.1)


@pytest.mark.parametrize("kind", ["svg", "plain", "plt"])
def test_the_fold_and_the_selvedge_that_is_folded_in_are_lines_of_the_cloth(kind):
    lines = MACHINE_FILES[kind][2](file_of(0, kind), 800)["cloth"]
    for y in (0, 200):
        assert min(line.hausdorff_distance(LineString([(0, y), (400, y)])) for line in lines) < 0.1


@pytest.mark.parametrize("cut_only", [False, True])
@pytest.mark.parametrize("kind", ["svg", "aama", "plain", "cut"])
def test_a_file_says_how_deep_to_fold_and_is_known_for_ours(kind, cut_only):
    data = file_of(1, kind, cut_only)
    assert b"fold the bottom selvedge in by 30 cm" in data.lower()
    assert kind_of(data) == EXPORTS[MACHINE_FILES[kind][0]]


@pytest.mark.parametrize("kind", ["svg", "aama", "plain"])
def test_the_files_of_the_sections_read_back_with_their_pairs_and_halves(kind):
    assert sorted(read_again(file_of(0, kind)) + read_again(file_of(1, kind))) == sorted(PIECES.items())


@pytest.mark.parametrize("paper", ["full", "projector", "a3"])
def test_a_pdf_holds_every_section_with_its_depth_and_reads_back(paper):
    data = export(refolded(), "pdf", ExportOptions(paper=paper))
    words = words_of(data)
    assert "top selvedge in by 20 cm" in words and "bottom selvedge in by 30 cm" in words
    assert sorted(read_again(data)) == sorted(PIECES.items())


def test_a_cutter_gets_a_file_for_each_section_until_the_cloth_lies_open(command):
    Path("m.svg").write_bytes(run(TWO_SECTIONS, width=600, spread="refolded").svg)
    parts = json.loads(command("export m.svg -o cut.dxf --json").stdout)["parts"]
    assert [each["file"] for each in parts] == ["cut-section-1-of-2.dxf", "cut-section-2-of-2.dxf"]
    assert [each["file"] for each in json.loads(command("export m.svg -o a.pdf --json").stdout)["parts"]] == ["a.pdf"]
    Path("m.svg").write_bytes(run(drawing(panel(100, 100)), width=600).svg)
    command("export m.svg -o cut.dxf")
    assert [path.name for path in Path().glob("*.dxf")] == ["cut.dxf"]


def test_save_a_copy_takes_all_sections_as_a_pdf_and_refuses_them_for_a_cutter():
    marker = run(TWO_SECTIONS, width=600, spread="refolded").svg
    assert apply(ROOT / "extension/export_pdf.inx", marker).file.startswith(b"%PDF")
    assert "2 sections" in apply(ROOT / "extension/export_dxf.inx", marker).message


def test_the_cutting_ticket_says_how_to_fold_each_lay(command):
    Path("top.svg").write_bytes(TWO_SECTIONS)
    command("plan top.svg --width 60cm --spread refolded --order 1 -o plan")
    words = words_of(Path("plan/ticket.pdf").read_bytes())
    assert "Section 2 of 2" in words and "FOLD" in words and "right sides together" in words
