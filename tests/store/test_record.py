"""The record of a project: what it costs, what it survives, and what becomes of older markers."""

import base64
import json
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree

from job import judge
from job.drawings import drawing, piece, run
from marker_core import MarkerError
from order.orders import COAT, by_hand, delete, differences, pieces_on

RELEASED = Path(__file__).parents[1] / "released"
RECORD = ("data-marker-order", "data-marker-patterns", "data-marker-readings")


@pytest.fixture(scope="module")
def marker():
    return run(COAT, width=1000, sizes={"S": 1, "L": 2}).svg


def shapes(svg):
    return sorted(
        (material, seen.name, seen.attributes.get("data-marker-size", ""), round(seen.outline.area, -1))
        for material, cloth in judge.read(svg).items()
        for seen in cloth.pieces
    )


@pytest.mark.parametrize("path", sorted(RELEASED.glob("markers/*.svg")), ids=lambda path: path.stem)
@pytest.mark.parametrize("mode", ["compact", "nest"])
def test_a_marker_of_format_1_is_written_back_whole_as_format_3(path, mode):
    written = run(path.read_bytes(), mode).svg
    assert set(etree.fromstring(written).xpath("//@data-marker-format")) == {"3"}
    assert shapes(written) == shapes(path.read_bytes())
    report, was = run(written, "check").report, json.loads(path.with_suffix(".json").read_text())
    assert (report.legal, report.complete, report.warnings, list(report.uncut)) == (True, True, (), was["uncut"])
    name = report.markers[0].marker.pieces[0].name
    assert shapes(run(by_hand(written, delete, name)).svg) == shapes(written)


@pytest.mark.parametrize("migrated", [False, True])
@pytest.mark.parametrize(
    ("old", "asked", "pattern", "whole"),
    [
        ("sizes", {"sizes": {"L": 2, "S": 1}}, "graded", {"sizes": {"L": 2, "S": 1}}),
        ("set-aside", {"material": "lining"}, "shirt", {}),
        ("materials", {"copies": 1}, "shirt", {}),
        ("materials", {"copies": 3}, "shirt", {"copies": 3}),
    ],
)
def test_a_marker_of_format_1_keeps_its_other_sizes_and_its_set_aside_pieces(old, asked, pattern, whole, migrated):
    svg = (RELEASED / f"markers/{old}.svg").read_bytes()
    changed = run(run(svg, "compact").svg if migrated else svg, **asked).svg
    assert shapes(changed) == shapes(run((RELEASED / f"patterns/{pattern}.svg").read_bytes(), width=1500, **whole).svg)
    assert run(changed, "check").report.complete


def test_a_later_format_is_refused_by_name(marker):
    with pytest.raises(MarkerError, match=r'format "4".*newer'):
        run(marker.replace(b'data-marker-format="3"', b'data-marker-format="4"', 1), "check")


@pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")
@pytest.mark.parametrize("kind", [[], ["--export-plain-svg"], ["--vacuum-defs"]])
def test_the_order_survives_a_save_by_inkscape(marker, tmp_path, kind):
    (tmp_path / "in.svg").write_bytes(by_hand(marker, delete, "Collar"))
    subprocess.run(["inkscape", "in.svg", *kind, "-o", "out.svg"], cwd=tmp_path, check=True, capture_output=True)
    saved = (tmp_path / "out.svg").read_bytes()
    report = run(saved, "check").report
    assert (report.legal, report.questions, differences(report)) == (True, (), ({("Collar", "S"): 1}, {}))
    assert pieces_on(run(saved, sizes={"M": 1}).svg) == pieces_on(run(COAT, width=1000).svg)


DAMAGE = {
    "cut off": lambda text: text[: len(text) // 2],
    "one letter": lambda text: text[:60] + ("A" if text[60] != "A" else "B") + text[61:],
    "empty": lambda text: "",
    "gone": lambda text: None,
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("names", [RECORD[:1], RECORD[1:2], RECORD[2:], RECORD])
def test_a_damaged_record_is_a_question_and_never_a_wrong_count(marker, names, damage):
    root = etree.fromstring(by_hand(marker, delete, "Collar"))
    for name in names:
        if (value := DAMAGE[damage](root.attrib.pop(name))) is not None:
            root.set(name, value)
    damaged = etree.tostring(root)
    report = run(damaged, "check").report
    assert (report.complete, [question.id for question in report.questions]) == (False, ["edit-order"])
    with pytest.raises(MarkerError, match=r"damaged.*--answer edit-order=yes"):
        run(damaged, copies=2)


def test_what_lies_on_a_marker_with_no_record_is_its_order_once_the_user_says_so(marker):
    root = etree.fromstring(marker)
    del root.attrib[RECORD[0]]
    unsettled = run(etree.tostring(root)).svg
    assert not run(unsettled, "check").report.complete
    settled = run(unsettled, answers={"edit-order": "yes"}).svg
    assert (pieces_on(settled), run(settled, "check").report.complete) == (pieces_on(marker), True)


def test_the_record_holds_a_pattern_once_however_many_garments_are_laid():
    noise = base64.b64encode(random.Random(0).randbytes(300_000)).decode()
    pattern = drawing(piece("Front"), f'<image x="900" width="9" height="9" href="data:image/png;base64,{noise}"/>')
    roots = [etree.fromstring(run(pattern, width=1000, copies=copies).svg) for copies in (1, 9)]
    one, nine = (sum(len(root.get(name)) for name in RECORD) for root in roots)
    assert nine - one < 8 * 100
    assert nine < len(pattern)


def test_only_laid_pieces_are_cut_lines_and_our_notes_carry_no_class(marker):
    root = etree.fromstring(marker)
    assert (
        len(root.xpath("//*[@data-marker-cut]"))
        == len(root.xpath("//*[@data-marker-piece]//*[@data-marker-cut]"))
        == 18
    )
    assert len(root.xpath("//*[@data-marker-note='tint']")) == 18
    assert root.xpath("//*[@data-marker-note]/descendant-or-self::*[@class or @data-marker-cut]") == []
