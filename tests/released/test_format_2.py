"""Markers that release 0.2 wrote. Beside each is what that release's `check` said of it, and what it exported."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

from export.cut_file import read_cutter_svg
from job.drawings import opened, run
from marker_compact import job
from marker_compact.export import ExportOptions
from marker_compact.intake import reading
from marker_compact.model.message import Wording
from marker_compact.read import reading as stages
from marker_compact.settings.options import Options

FOLDER = Path(__file__).parent / "format-2"
MARKERS = sorted(path.with_suffix(".svg") for path in FOLDER.glob("*.json"))
each_marker = pytest.mark.parametrize("path", MARKERS, ids=lambda path: path.stem)


def said_then(path):
    return json.loads(path.with_suffix(".json").read_text("utf-8"))


def exported(svg):
    files = job.export(svg, "svg", ExportOptions(), Options(), force=True)
    cuts = {}
    for title, file in files.items():  # Each remnant now has a file of its own.
        cuts.setdefault(title.partition(", remnant ")[0], []).append(read_cutter_svg(file))
    return {
        material: {
            "cut_lines": sum(len(cut.lines) for cut in own),
            "notches": sum(len(cut.notches) for cut in own),
            "drill_holes": sum(len(cut.drills) for cut in own),
            "area_mm2": pytest.approx(sum(line.area for cut in own for line in cut.lines), rel=1e-4),
        }
        for material, own in cuts.items()
    }


@each_marker
def test_it_is_judged_and_cut_as_it_was_and_so_is_the_same_in_format_3(path):
    was, work = said_then(path), opened(path.read_bytes())
    migrated = job.save(work.canvas, work.project, Wording())
    assert etree.fromstring(migrated).get("data-marker-format") == "3"
    for svg in (path.read_bytes(), migrated):
        now = run(svg, "check").report.as_json()
        for marker, old in zip(now["markers"], was["markers"], strict=True):
            if old["remnants"]:
                del marker["length_mm"]  # It counted the remnants that are not used.
            assert {key: marker[key] for key in old if key in marker} == {key: old[key] for key in old if key in marker}
        assert [question["id"] for question in now["questions"]] == [question["id"] for question in was["questions"]]
        said_before = [warning for warning in now["warnings"] if not warning.startswith("The pair of")]
        assert (said_before, now["grain"]) == (was["warnings"], was["grain"])
        assert len(now["uncut"]) >= len(was["uncut"])
        assert exported(svg) == was["exported"]
    assert opened(migrated).project == work.project


@each_marker
def test_nesting_it_again_gives_the_same_pieces(path):
    again = run(path.read_bytes())
    assert (again.report.legal, again.report.complete) == (True, True)
    assert exported(again.svg) == said_then(path)["exported"]


def test_it_still_has_its_other_sizes_and_the_material_that_waits():
    sizes = run((FOLDER / "from-pdf.svg").read_bytes(), sizes={"S": 1, "L": 1}).report.markers[0].order.pieces
    assert {each.size for each in sizes} == {"S", "L"}
    (lining,) = run((FOLDER / "set-aside.svg").read_bytes(), material="lining").report.markers
    assert (lining.material, lining.complete, bool(lining.marker.placements)) == ("lining", True, True)


def test_a_pattern_that_had_another_added_has_both():
    report = run((FOLDER / "pattern-with-another.svg").read_bytes(), width=1500).report
    assert sum(len(each.marker.placements) for each in report.markers) == 9


def read_otherwise(monkeypatch, change):
    """As a later reader might read the pattern that a marker keeps."""
    as_today = reading.plain_piece
    monkeypatch.setattr(reading, "plain_piece", lambda drawn, id: change(as_today(drawn, id)))


def test_where_its_pattern_now_reads_with_another_outline_what_is_laid_holds_and_is_asked_about(monkeypatch):
    path = FOLDER / "from-svg.svg"
    read_otherwise(monkeypatch, lambda piece: replace(piece, outline=piece.outline.buffer(3 * (piece.name == "Strap"))))
    report = run(path.read_bytes(), "check").report
    assert [(each.kind, each.pieces) for each in report.questions] == [("edit", ("Strap",))]
    accepted = run(path.read_bytes(), accept=True)
    assert accepted.report.complete
    assert exported(accepted.svg) == said_then(path)["exported"]


def twice_over(source):
    """What is laid for two garments, and what is asked."""
    report = run(source, copies=2).report
    pieces = [(marker.material, each.piece) for marker in report.markers for each in marker.order.pieces]
    laid = sorted((material, piece.name, round(piece.outline.area)) for material, piece in pieces)
    return laid, [question.id for question in report.questions if not question.answered]


@pytest.mark.parametrize("name", ["from-svg", "from-pdf", "folded", "allowance-shrinkage-buffer", "added-pattern"])
def test_where_its_pattern_now_reads_with_other_names_it_keeps_its_pieces_and_their_names(monkeypatch, name):
    source = (FOLDER / f"{name}.svg").read_bytes()
    before, as_today = twice_over(source), stages.describe

    def renamed(*arguments):
        found = as_today(*arguments)
        unlaid = {key: piece for key, piece in found.items() if "piece" not in piece.settings}
        return found | {key: replace(piece, name=f"New {piece.name}") for key, piece in unlaid.items()}

    monkeypatch.setattr(stages, "describe", renamed)
    assert twice_over(source) == before


def test_where_a_piece_now_reads_as_another_material_it_stays_on_its_cloth_and_is_asked_about(monkeypatch):
    source = (FOLDER / "from-svg.svg").read_bytes()
    laid, _ = twice_over(source)

    def of_webbing(piece):
        return replace(piece, cuts=(replace(piece.cuts[0], material="webbing"),)) if piece.name == "Strap" else piece

    read_otherwise(monkeypatch, of_webbing)
    assert twice_over(source) == (laid, ["piece-read-anew"])


def test_where_its_pattern_no_longer_has_a_piece_that_is_asked(monkeypatch):
    as_today = reading.own_pieces
    monkeypatch.setattr(reading, "own_pieces", lambda *args: [each for each in as_today(*args) if each.name != "Strap"])
    (question,) = (each for each in run((FOLDER / "from-svg.svg").read_bytes(), "check").report.questions)
    assert (question.id, '"Strap"' in str(question.text)) == ("piece-read-anew", True)


def test_a_marker_that_is_named_like_its_added_pattern_leaves_that_name_to_it():
    source = (FOLDER / "added-pattern.svg").read_bytes()
    *_, added = opened(source).project.patterns
    first, *_, last = opened(source, added.name).project.patterns
    assert (first.name, last.name) == ("", added.name)


def test_where_its_pattern_now_reads_with_another_outline_every_garment_gets_the_one_that_is_laid(monkeypatch):
    source = (FOLDER / "from-svg.svg").read_bytes()
    laid, _ = twice_over(source)
    read_otherwise(monkeypatch, lambda piece: replace(piece, outline=piece.outline.buffer(3 * (piece.name == "Strap"))))
    again, (question,) = twice_over(source)
    assert again == laid
    assert question.startswith("edit-strap")
