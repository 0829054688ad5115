"""Format 3 keeps what was understood, so no later reader can change what a marker means."""

import shutil
import subprocess
from dataclasses import replace

import pytest
from lxml import etree

from export.cut_file import read_cutter_svg
from job.drawings import HALF, drawing, edited, opened, piece, run
from job.workroom import file_of
from marker_compact import job
from marker_compact.canvas.untouched import untouched_canvas
from marker_compact.export import ExportOptions
from marker_compact.read import reading
from marker_compact.settings.options import Options
from order.orders import by_hand


@pytest.fixture(scope="module")
def marker():
    return run(file_of("coat"), width=1000, sizes={"S": 1}).svg


def cut(svg):
    files = job.export(svg, "svg", ExportOptions(), Options())
    cuts = {material: read_cutter_svg(file) for material, file in files.items()}
    return {
        material: (sorted(round(line.area) for line in each.lines), len(each.notches), len(each.drills))
        for material, each in cuts.items()
    }


def test_a_reader_that_finds_no_marks_and_other_cut_lists_changes_no_marker_and_no_other_size(marker, monkeypatch):
    moved = edited(marker, "Bag", "translate(0,0)")
    expected = cut(marker), cut(run(marker, sizes={"M": 2}).svg)
    as_today = reading.describe

    def worse(*given):
        return {find: replace(each, markings=(), folds=(), grain=None) for find, each in as_today(*given).items()}

    monkeypatch.setattr(reading, "describe", worse)
    assert (cut(moved), cut(run(moved, sizes={"M": 2}).svg)) == expected
    assert cut(run(file_of("coat"), width=1000, accept=True).svg) != expected[0]


def test_a_marker_that_is_as_it_was_written_is_checked_unread_and_alike(marker, monkeypatch):
    read = job.run(marker, Options("check"), mark_faults=True).report.as_json()
    monkeypatch.setattr(reading, "recognise", None)
    assert run(marker, "check").report.as_json() | {"seconds": 0} == read | {"seconds": 0}


CHANGES = {
    "moved": lambda group: group.set("transform", f"{group.get('transform')} translate(1,0)"),
    "hidden": lambda group: group.set("style", "display:none"),
    "locked": lambda group: group.set("{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive", "true"),
    "relabelled": lambda group: group.set("data-marker-material", "lining"),
    "drawn on": lambda group: etree.SubElement(group, group.tag.replace("}g", "}path"), d="M0,0 h5"),
    "page resized": lambda group: group.getroottree().getroot().set("width", "10cm"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_has_a_marker_read(marker, change):
    assert untouched_canvas(by_hand(marker, lambda group: None, "Front")) is not None
    assert untouched_canvas(by_hand(marker, CHANGES[change], "Front")) is None


def test_a_notch_that_is_drawn_on_a_placed_piece_is_cut_and_kept(marker):
    def notch(group):
        path = {"d": "M150,0 v6", "stroke": "#000", "data-marker-role": "notch"}
        etree.SubElement(group, group.tag.replace("}g", "}path"), path)

    notched, (areas, notches, drills) = by_hand(marker, notch, "Front"), cut(marker)["fabric"]
    again = run(notched).svg
    assert cut(notched)["fabric"] == cut(again)["fabric"] == (areas, notches + 1, drills)
    reopened = opened(again, name="")
    assert reopened.project == reopened.canvas.record.project


def test_a_stroke_that_stands_on_a_fold_is_no_notch_in_the_nearest_edge():
    half = drawing(piece("Back", HALF, folds=["40,0 280,0"], more='<path d="M20,0 v6" stroke="#000"/>'))
    assert [cut(run(half, width=1000, folded=folded).svg)["fabric"][1] for folded in (False, True)] == [0, 0]


@pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")
def test_a_save_by_inkscape_changes_nothing_of_the_project(marker, tmp_path):
    (tmp_path / "in.svg").write_bytes(marker)
    subprocess.run(["inkscape", "in.svg", "-o", "out.svg"], cwd=tmp_path, check=True, capture_output=True)
    saved = (tmp_path / "out.svg").read_bytes()
    assert opened(saved).project == opened(marker).project
    assert untouched_canvas(saved) is not None
