"""The `convert` command, and Open Pattern."""

import json
import sys

import pytest
from click.testing import CliRunner
from lxml import etree

from export.lays import garment
from inkscape.studio import MAIN, PANELS, QUICK, ROOT, applied, apply, drawing, marked
from marker_compact import job
from marker_compact.cli.commands import main
from marker_compact.export import ExportOptions, export
from marker_compact.job.convert import convert
from marker_compact.settings.options import Options
from marker_compact.svg.document import LABEL, is_layer
from read.formats.pdf.pdfs import (
    COLOURS,
    SHEET,
    SIZE_LAYERS,
    SIZES,
    asked,
    assert_is_the_pattern,
    in_pens,
    key,
    one_size,
    pdf,
    read,
    sheet,
    tiled_and_layered,
)

OPEN = ROOT / "extension/open_pattern.inx"
BLANK = drawing("<defs/><g/>")
GRADED = {"layers": tiled_and_layered, "key": lambda: pdf(sheet([*in_pens(COLOURS), *key(COLOURS)]))}


def run(folder, source, *flags, output="out.svg"):
    (folder / "in").write_bytes(source)
    return CliRunner().invoke(main, ["convert", str(folder / "in"), "-o", str(folder / output), *flags])


@pytest.mark.parametrize("source", GRADED.values(), ids=GRADED)
def test_each_size_gets_a_layer_whose_pieces_state_their_names_and_cut_lists(tmp_path, source):
    done = run(tmp_path, source(), "--json")
    assert json.loads(done.stdout)["sizes"] == list(SIZES)
    svg = (tmp_path / "out.svg").read_bytes()
    layers = [layer.get(LABEL) for layer in etree.fromstring(svg) if is_layer(layer)]
    assert [name for name in layers if name.startswith("Size")] == SIZE_LAYERS
    assert len(marked(svg, "name")) == len(marked(svg, "cuts")) == 9
    for size in SIZES:
        assert_is_the_pattern(read(svg, size), size)


def test_a_size_that_is_named_is_remembered_and_the_others_are_kept():
    svg = convert(tiled_and_layered(), Options("check", sizes={"L": 1})).svg
    assert_is_the_pattern(pattern := read(svg), "L")
    assert asked(pattern) == []
    assert_is_the_pattern(read(svg, "S"), "S")


def test_a_question_about_the_pages_outlives_converting():
    source = pdf(sheet(one_size(), (640, SHEET[1])))
    assert asked(read(convert(source, Options("check")).svg)) == ["pages-overhang"]
    assert asked(read(convert(source, Options("check", answers={"pages-overhang": "whole"})).svg)) == []


def test_a_dxf_is_converted(tmp_path):
    source = export(garment(), "dxf", ExportOptions())
    assert run(tmp_path, source).exit_code == 0

    def facts(file):
        return sorted((piece.name, round(piece.outline.area)) for piece in read(file).pieces)

    assert facts((tmp_path / "out.svg").read_bytes()) == facts(source)
    assert [name for name, _ in facts(source)] == ["Back", "Front", "Tab"]


@pytest.mark.parametrize(
    ("source", "output", "cause"),
    [(b"%PDF-1.4\n1 0 obj", "out.svg", "cut off"), (PANELS, "out.pdf", "written as SVG")],
)
def test_a_refusal_writes_nothing(tmp_path, source, output, cause):
    done = run(tmp_path, source, output=output)
    assert done.exit_code == 2 and cause in done.stderr
    assert not (tmp_path / output).exists()


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    path = tmp_path / "Zoë's shirt.pdf"
    path.write_bytes(tiled_and_layered())
    return path


def test_open_pattern_and_then_compact_marker_cut_the_chosen_size(file):
    marker = applied(MAIN, applied(OPEN, BLANK, file=file, size="L"), **QUICK)
    report = job.run(marker, Options("check")).report
    assert report.legal
    assert [(entry.material, len(entry.marker.placements)) for entry in report.markers] == [
        ("fabric", 3),
        ("lining", 2),
    ]
    assert {piece.size for piece in read(marker).pieces} == {"L"}


def test_open_pattern_never_replaces_a_drawing(file):
    reply = apply(OPEN, PANELS, file=file)
    assert not reply.file and "File → New" in reply.message


def test_open_pattern_names_its_own_fields(file):
    assert '"Pages" in Open Pattern' in apply(OPEN, BLANK, file=file, pages="40").message
    assert 'under "Pattern"' in apply(OPEN, BLANK, file=file.parent).message


def test_open_pattern_names_a_question_about_pages_that_it_could_not_ask(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "marker_compact.inkscape.progress.window", None)
    file.write_bytes(pdf(sheet(one_size(), (640, SHEET[1]))))
    said = apply(OPEN, BLANK, file=file).message
    assert "Taken for now" in said and "Workbench" in said and "pages-overhang" not in said
    assert apply(OPEN, BLANK, file=file, answer="pages-overhang=whole").message == ""
