"""What a laser's owner is given: a file for each bedful or remnant, with only what belongs on the cloth."""

import json
import os
import string
import subprocess
import sys
from pathlib import Path

import pytest
import shapely
from click.testing import CliRunner
from lxml import etree
from shapely import box

from export.lays import MACHINE_FILES, apart, boundaries, garment, lay_of, read_back, read_svg
from inkscape.studio import ROOT, apply
from job.drawings import HALF, SHARED, drawing, edited, needs_shared, piece, run, with_remnants
from marker_compact import job
from marker_compact.cli import commands
from marker_compact.export import ExportOptions, export
from marker_compact.export.labels import Label
from marker_compact.export.strokes import strokes_of
from marker_compact.job.exporting import export_files
from marker_compact.model.pattern import Marking
from marker_compact.settings.options import Options
from marker_core import Bolt, MarkerError, Piece
from order.patterns import panel

PANELS = drawing(panel(200, 100, quantity=3))
CUT_ONLY = {kind: (format, ExportOptions(plain=options.plain, cut_only=True), reader)
            for kind, (format, options, reader) in MACHINE_FILES.items()}  # fmt: skip


def sheet(length, width):
    return drawing(f'<rect width="{length}" height="{width}" fill="none" stroke="#000"/>')


@pytest.fixture(scope="module")
def three_bedfuls():
    return run(PANELS, width=100, bed=300).svg


@pytest.fixture(scope="module")
def two_remnants():
    source = with_remnants(with_remnants(PANELS, sheet(210, 110), "small"), sheet(220, 210), "large")
    return run(with_remnants(source, sheet(20, 20), "useless"), width=100).svg


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoked(marker, words):
        Path("marker.svg").write_bytes(marker)
        return CliRunner().invoke(commands.main, words.split())

    return invoked


def files_of(marker, name, force=False, **options):
    files = export_files(job.check_for_export(marker, Options()), Path(name), ExportOptions(**options), force)
    return {path.name: data for path, data in files.items()}


def beside():
    return sorted(set(os.listdir()) - {"marker.svg"})


def pen_of(source, **options):
    (file,) = files_of(run(source, width=1000, **options).svg, "cut.svg").values()
    return read_svg(file, 1000)


def test_the_report_has_a_section_for_each_bedful_and_one_if_there_is_no_bed(three_bedfuls):
    def sections(svg, **options):
        (marker,) = run(svg, "check", **options).report.as_json()["markers"]
        return [(round(each["from_mm"]), round(each["to_mm"]), each["spread"]) for each in marker["sections"]]

    assert sections(three_bedfuls) == [(0, 200, "open"), (200, 402, "open"), (402, 604, "open")]
    assert sections(three_bedfuls, bed=0) == [(0, 604, "open")]


@pytest.mark.parametrize("kind", MACHINE_FILES)
def test_each_bedful_is_a_file_from_its_own_origin(three_bedfuls, kind):
    format, options, reader = MACHINE_FILES[kind]
    files = files_of(three_bedfuls, f"cut.{format}", plain=options.plain)
    assert list(files) == [f"cut-bedful-{number}-of-3.{format}" for number in (1, 2, 3)]
    for file in files.values():
        assert shapely.total_bounds(reader(file, 100)["cut"]) == pytest.approx((1, 0, 201, 100), abs=1.1)


def test_a_pdf_at_true_size_is_parted_too_and_the_report_is_not(three_bedfuls):
    assert len(files_of(three_bedfuls, "cut.pdf", paper="projector")) == 3
    assert list(files_of(three_bedfuls, "cut.pdf", report=True)) == ["cut.pdf"]


def test_a_piece_across_the_end_of_a_bedful_stops_the_export_and_force_cuts_it_once():
    marker = run(drawing(panel(200, 100, quantity=3)), width=210, bed=300).svg
    (name,) = {each.name for each in run(marker, "check").report.markers[0].marker.pieces}
    moves = (edited(marker, name, f"translate({way * 30},0)", index) for index in range(3) for way in (1, -1))
    crossing = next(
        svg for svg in moves if [each.kind for each in run(svg, "check").report.markers[0].faults] == ["bed"]
    )
    with pytest.raises(MarkerError, match=r"nothing was exported.\n.* crosses the (end|start) of bedful"):
        files_of(crossing, "cut.svg")
    assert sum(len(read_svg(file, 210)["cut"]) for file in files_of(crossing, "cut.svg", force=True).values()) == 3


def test_a_piece_that_is_longer_than_the_bed_is_refused_in_the_users_units_and_nothing_is_written(cli):
    result = cli(PANELS, "nest marker.svg -o out.svg --width 60cm --bed 15cm")
    assert (result.exit_code, beside()) == (2, [])
    assert "is 20 cm long, and the cutter's bed is 15 cm.\nAllow 90° turns" in result.output


def test_yardage_counts_what_the_bed_costs(cli):
    wedges = drawing(piece("Wedge", "0,0 100,0 200,100 100,100", quantity=2, pair="false"))
    words = "yardage marker.svg --widths 10.1cm --gap 0 --iterations 1 --threads 1 -o table.csv"
    lengths = []
    for bed in ("", " --bed 25cm"):
        assert cli(wedges, words + bed).exit_code == 0
        lengths.append(float(Path("table.csv").read_text("utf-8-sig").splitlines()[1].split(",")[5]))
    assert lengths == pytest.approx([300, 400], abs=2)


@pytest.mark.parametrize("kind", ["svg", "plain", "plt"])
def test_each_remnant_that_is_used_is_a_file_with_an_outline_that_is_not_cut(two_remnants, kind):
    format, options, reader = MACHINE_FILES[kind]
    files = files_of(two_remnants, f"cut.{format}", plain=options.plain)
    assert list(files) == [f"cut-remnant-1-of-2-small.{format}", f"cut-remnant-2-of-2-large.{format}"]
    for file, size, count in zip(files.values(), [(210, 110), (220, 210)], (1, 2), strict=True):
        found = reader(file, size[1])
        assert shapely.total_bounds(found["cloth"]) == pytest.approx((0, 0, *size), abs=0.05)
        assert sum(line.length for line in found["cut"]) == pytest.approx(600 * count, abs=0.2)
        assert [round(each.outline.area, -2) for each in job.list_file(file, Options()).pattern.pieces] == [2e4] * count
    for file in files_of(two_remnants, f"cut.{format}", plain=options.plain, cut_only=True).values():
        assert not reader(file, 210)["cloth"]


def test_a_material_of_one_file_is_listed_under_its_name_and_one_of_several_is_not(cli, three_bedfuls):
    assert json.loads(cli(three_bedfuls, "export marker.svg -o cut.dxf --bed 0 --json").stdout)["files"] == {
        "fabric": "cut.dxf"
    }
    report = json.loads(cli(three_bedfuls, "export marker.svg -o cut.dxf --json").stdout)
    assert list(report["files"]) == [f"fabric, bedful {number} of 3" for number in (1, 2, 3)]
    assert [(part["material"], part["pieces"]) for part in report["parts"]] == [("fabric", 1)] * 3
    assert report["removed"] == ["cut.dxf"]


@pytest.mark.parametrize(
    "words", ["svg", "svg --cut-only", "plt --cut-only", "cut --cut-only", "dxf --cut-only", "pdf"]
)
def test_the_files_of_an_earlier_export_are_not_left_to_be_cut(cli, three_bedfuls, words):
    ending = words.split()[0]
    cli(three_bedfuls, f"export marker.svg -o cut.{words}")
    result = cli(three_bedfuls, f"export marker.svg --bed 45cm -o cut.{words}")
    assert beside() == [f"cut-bedful-{number}-of-2.{ending}" for number in (1, 2)]
    assert f"Removed cut-bedful-3-of-3.{ending}" in result.output


def test_a_file_that_we_did_not_write_or_that_has_another_name_is_never_removed(cli, three_bedfuls):
    cli(three_bedfuls, "export marker.svg --bed 0 -o cut-large.svg")
    for name in ("cut.svg", "cut-bedful-4-of-4.svg"):
        Path(name).write_bytes(PANELS)
    result = cli(three_bedfuls, "export marker.svg -o cut.svg")
    assert {"cut.svg", "cut-large.svg", "cut-bedful-4-of-4.svg"} < set(beside())
    assert 'Warning: "cut-bedful-4-of-4.svg" is no part of this export' in result.output


def test_an_export_into_a_read_only_folder_is_refused_and_changes_nothing(cli, three_bedfuls, monkeypatch):
    cli(three_bedfuls, "export marker.svg --bed 0 -o cut.svg")
    monkeypatch.setattr(os, "access", lambda path, mode: not os.path.isdir(path))  # Root may write anywhere.
    result = cli(three_bedfuls, "export marker.svg -o cut.svg")
    assert (result.exit_code, beside()) == (2, ["cut.svg"])
    assert "is read-only, so nothing was written. Choose another folder." in result.output


@pytest.mark.parametrize("kind", CUT_ONLY)
def test_cut_only_is_cuts_notches_and_drills_alone(kind):
    format, options, reader = CUT_ONLY[kind]
    found = reader(export(garment(), format, options), 600)
    assert apart(found["cut"], boundaries(garment())) < 0.1
    assert (len(found["notch"]), len(found["drill"]), found["pen"], found["letter"]) == (2, 1, [], [])
    assert [text for text in found["text"] if not (kind == "aama" and ":" in text)] == []


def test_a_pdf_cannot_be_cuts_alone():
    with pytest.raises(MarkerError, match="A PDF keeps its labels and marks: --cut-only"):
        export(garment(), "pdf", ExportOptions(cut_only=True))


def test_no_two_letters_figures_or_signs_are_drawn_alike():
    signs = string.ascii_uppercase + string.digits + string.punctuation
    drawn = {shapely.MultiLineString(strokes_of(Label(sign, (0, 0), 0, 10))).normalize().wkt for sign in signs}
    assert len(drawn) == len(signs)


@pytest.mark.parametrize("name", ["Front", "Перед", "前片", "Left under collar stand interfacing, lower half"])
@pytest.mark.parametrize("outline", [box(0, 0, 400, 300), box(0, 0, 20, 300), shapely.Point(40, 40).buffer(35)])
def test_a_label_is_legible_strokes_inside_its_piece_and_its_text_is_kept(name, outline):
    lay = lay_of(Piece(name, outline), size="M")
    file, found = export(lay, "svg", ExportOptions()), read_back(lay, "svg")
    assert not etree.fromstring(file).findall(".//{*}text")
    assert outline.contains(shapely.MultiLineString(found["letter"])) and " ".join(found["text"]) == f"{name} M"
    assert max(max(line.bounds[2] - line.bounds[0], line.bounds[3] - line.bounds[1]) for line in found["letter"]) > 2.5
    (again,) = job.list_file(file, Options()).pattern.pieces
    assert (again.name, again.size) == (name, "M")


@pytest.mark.parametrize("kind", MACHINE_FILES)
def test_words_that_are_meant_for_paper_stay_off_the_cloth(kind):
    words = ("PLACE ON FOLD", "Cut 2", "Monday, Dec 21, 2026")
    labels = [Marking("label", ((20, 30 * row), (30, 30 * row)), text, 8) for row, text in enumerate(words, 1)]
    said = " ".join(read_back(lay_of((Piece("Front", box(0, 0, 300, 200)), *labels)), kind)["text"]).upper()
    assert "FRONT" in said and not any(text.upper() in said for text in words)


@pytest.mark.parametrize("spread", ["open", "folded"])
def test_nothing_is_drawn_along_the_fold_of_a_half(spread):
    seam = '<polygon data-marker-role="seam" points="10,0 308,0 292,83 199,119 10,100" fill="none" stroke="#000"/>'
    found = pen_of(drawing(piece("Back", HALF, folds=["0,0 320,0"], more=seam)), spread=spread)
    (cut,) = found["cut"]
    fold = (cut.bounds[1] + cut.bounds[3]) / 2 if spread == "open" else 0
    pen = shapely.union_all(found["pen"])
    assert pen.length > 400 and (pen & box(-1e4, fold - 1, 1e4, fold + 1)).length < 10


def test_a_dart_and_a_pocket_place_are_drawn_and_a_waist_line_and_outlined_lettering_are_not():
    lines = {"dart": "100,300 130,180 160,300", "pocket": "300,100 400,100 400,200", "waist": "250,0 250,300"}
    more = "".join(f'<polyline points="{points}" fill="none" stroke="#000"/>' for points in lines.values())
    more += '<path fill="#000" d="M420,240 h4 v8 h6 v-8 h4 v20 h-4 v-8 h-6 v8 h-4z"/>'
    found = pen_of(drawing(piece("Front", "0,0 500,0 500,300 0,300", more=more)))
    grain_and_its_head, dart, pocket = [17, 50], 247, 200
    assert sorted(round(line.length) for line in found["pen"]) == [*grain_and_its_head, pocket, dart]


def test_a_cutter_svg_with_its_labels_as_text_is_read_whole():
    file = (Path(__file__).parent / "with-text.svg").read_bytes()
    pieces = job.list_file(file, Options()).pattern.pieces
    assert sorted((each.name, round(each.outline.area, -1)) for each in pieces) == [("Bag", 6350), ("Front", 48400)]


JUDGED = {
    "cut-outs": garment(),
    "common lines": lay_of(*(box(x, y, x + 200, y + 200) for x in (0, 200) for y in (0, 200)), bolt=Bolt(600)),
    "fold": lay_of(Piece("Back", box(0, 0, 300, 200), on_fold=True), bolt=Bolt(600, 2, folded=True)),
}


@pytest.mark.parametrize("lay", JUDGED.values(), ids=JUDGED)
def test_one_closed_path_states_each_whole_piece_and_adds_no_cut(lay):
    stated = etree.fromstring(export(lay, "svg", ExportOptions())).xpath("//*[@data-marker-cut]")
    assert len(stated) == len(lay.pieces)
    assert all(path.get("d").count("Z") == path.get("d").count("M") for path in stated)
    cuts = read_back(lay, "svg")["cut"]
    assert sum(line.length for line in cuts) == pytest.approx(
        sum(line.length for line in read_back(lay, "cut")["cut"]), abs=2
    )


@needs_shared
@pytest.mark.parametrize("lay", JUDGED.values(), ids=JUDGED)
def test_a_strangers_checker_finds_every_piece_in_a_cutter_svg(lay, tmp_path):
    (file := tmp_path / "cut.svg").write_bytes(export(lay, "svg", ExportOptions()))
    words = [sys.executable, SHARED / "tools/check_marker.py", file, "--width=600", f"--gap={lay.marker.bolt.gap}"]
    verdict = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    assert (verdict["pieces"], verdict["area_mm2"]) == (len(lay.pieces), pytest.approx(lay.marker.area, rel=1e-4))


def test_save_a_copy_never_gives_a_part_of_a_marker(three_bedfuls, two_remnants):
    for marker, parts in ((three_bedfuls, "3 bedfuls"), (two_remnants, "2 remnants")):
        reply = apply(ROOT / "extension/export_svg.inx", marker)
        assert reply.file == b"" and f"cut in {parts}" in reply.message
        assert "Use Extensions → Compact Marker: Export" in reply.message
