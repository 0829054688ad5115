"""No file that we did not write is replaced without `--overwrite`."""

import gzip
import os
from pathlib import Path

import pytest

from job.drawings import POCKET, SLEEVE, bolt, drawing, piece, run
from marker_compact.cli import commands
from read.formats.dxfs import aama, front
from read.formats.markers import gemini, plot
from workbench.patterns import tiled_pdf

PATTERN = drawing(piece("Front", size="M"))
LINED = drawing(piece("Front"), piece("Bag", POCKET, (0, 400), material="lining"))
OTHER = drawing(piece("Sleeve", SLEEVE))
USERS_FILES = {
    "svg": OTHER,
    "svgz": gzip.compress(OTHER),
    "dxf": aama(front()).encode(),
    "plt": plot().encode(),
    "cut": gemini().encode(),
    "pdf": tiled_pdf(),
    "csv": b"Size,Qty\nM,4\n",
}
WRITING = [
    "nest pattern.svg --width 60cm -o out.svg",
    "nest pattern.svg --width 60cm -o out.svgz",
    "compact marker.svg -o out.svg",
    "convert pattern.svg -o out.svg",
    "convert pattern.svg -o out.svgz",
    *(f"export marker.svg -o out.{ending}" for ending in ("svg", "dxf", "plt", "cut", "pdf")),
    "export marker.svg --plain -o out.dxf",
    "export marker.svg --report -o out.pdf",
    "yardage pattern.svg --widths 60cm -o out.csv",
    "yardage pattern.svg --widths 60cm -o out.pdf",
]


@pytest.fixture(autouse=True)
def files(command):
    Path("pattern.svg").write_bytes(PATTERN)
    Path("marker.svg").write_bytes(run(PATTERN, width=600).svg)


def folder():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def assert_refused(command, line, name):
    before = folder()
    said = command(line, exits=2).stderr
    assert name in said and "--overwrite" in said
    assert folder() == before


@pytest.mark.parametrize("line", WRITING)
def test_a_users_file_is_replaced_only_with_overwrite_and_our_own_or_an_empty_one_always(command, line):
    out = Path(line.split()[-1])
    out.write_bytes(theirs := USERS_FILES[out.suffix[1:]])
    assert_refused(command, line, out.name)
    command(f"{line} --overwrite")
    assert out.read_bytes() != theirs
    command(line)
    out.write_bytes(b"")
    command(line)
    assert out.read_bytes()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("nest pattern.svg --width 60cm -o out.svg", "export marker.svg -o out.svg"),
        ("nest pattern.svg --width 60cm -o out.svg", "convert pattern.svg -o out.svg"),
        ("convert pattern.svg -o out.svg", "nest pattern.svg --width 60cm -o out.svg"),
        ("export marker.svg -o out.svg", "nest pattern.svg --width 60cm -o out.svg"),
        ("export marker.svg -o out.pdf", "yardage pattern.svg -o out.pdf"),
    ],
)
def test_our_own_file_of_another_kind_is_kept(command, first, second):
    command(first)
    assert_refused(command, second, "out.")


@pytest.mark.parametrize("ending", ["svg", "dxf", "plt", "cut", "pdf"])
def test_an_export_is_known_again_whatever_its_material_is_called(command, ending):
    Path("silk.svg").write_bytes(run(drawing(piece("Перед", material="шёлк (1)")), width=600).svg)
    command(f"export silk.svg -o out.{ending}")
    before = Path(f"out.{ending}").read_bytes()
    command(f"export marker.svg -o out.{ending}")
    assert Path(f"out.{ending}").read_bytes() != before


def test_a_converted_pattern_is_the_users_own_once_it_is_edited(command):
    command("convert pattern.svg -o out.svg")
    Path("out.svg").write_bytes(Path("out.svg").read_bytes().replace(b"300,120", b"310,120"))
    assert_refused(command, "convert pattern.svg -o out.svg", "out.svg")


def test_a_layout_on_a_bolt_that_was_drawn_by_hand_is_the_users_own(command):
    Path("out.svg").write_bytes(drawing(bolt(), piece("Sleeve", SLEEVE)))
    assert_refused(command, "nest pattern.svg --width 60cm -o out.svg", "out.svg")


def test_only_an_svg_gets_its_own_marker(command):
    Path("k.ggt").write_text(gemini())
    assert_refused(command, "nest k.ggt --width 60cm -o k.ggt", "k.ggt")
    assert_refused(command, "nest pattern.svg marker.svg --width 60cm -o marker.svg", "marker.svg")
    command("nest pattern.svg --width 60cm -o pattern.svg")
    assert b"data-marker-bolt" in Path("pattern.svg").read_bytes()


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_link_is_judged_by_the_file_that_it_leads_to(command):
    Path("out.svg").symlink_to("pattern.svg")
    assert_refused(command, "export marker.svg -o out.svg", "out.svg")


def test_a_name_that_we_derive_is_guarded_too_and_then_no_material_is_written(command):
    Path("lined.svg").write_bytes(run(LINED, width=600).svg)
    Path("shirt-lining.svg").write_bytes(OTHER)
    assert_refused(command, "export lined.svg -o shirt.svg", "shirt-lining.svg")


@pytest.mark.parametrize("name", ["ticket.pdf", "lays.csv", "fabric-Mx1.svg"])
def test_a_plan_replaces_only_a_plan(command, name):
    line = "plan pattern.svg --width 60cm --order M=1 -o lays"
    command(line)
    command(line)
    assert Path("lays", name).exists()
    Path("lays", name).write_bytes(USERS_FILES[name[-3:]])
    assert_refused(command, line, name)


@pytest.mark.parametrize("name", ["out.svg", "pattern.svg"])
def test_a_file_that_is_saved_during_the_search_is_kept(command, monkeypatch, name):
    search = commands.run_watched

    def saving_meanwhile(*arguments):
        Path(name).write_bytes(OTHER)
        return search(*arguments)

    monkeypatch.setattr(commands, "run_watched", saving_meanwhile)
    command(f"nest pattern.svg --width 60cm -o {name}", exits=2)
    assert Path(name).read_bytes() == OTHER
    assert not list(Path().glob(".*.part"))
