from collections import Counter
from pathlib import Path

import pytest

from job import judge
from job.drawings import drawing, opened, piece, run, with_edit, with_pattern
from marker_compact import edits, job
from marker_compact.export import ExportOptions
from marker_compact.model.message import Wording
from marker_compact.settings.options import Options
from marker_core import MarkerError
from order.orders import by_hand, delete, differences
from order.patterns import graded, panel

COAT = graded({"S": 300, "M": 400}, width=200)
SKIRT = graded({"S": 150, "M": 250, "L": 350}, width=100)
HAT = drawing(panel(80, 50, quantity=2))


def laid(svg):
    """The number of pieces of each name and area, on a marker that an independent judge finds legal."""
    cloths = judge.read(svg).values()
    for cloth in cloths:
        cloth.assert_legal()
    return Counter((seen.name, round(seen.outline.area)) for cloth in cloths for seen in cloth.pieces)


def nest(cli, source, *arguments, exits=0):
    Path("skirt.svg").write_bytes(SKIRT)
    Path("hat.svg").write_bytes(HAT)
    result = cli(source, "nest", "-o", "out.svg", "--width", "1m", "--json", *arguments, exits=exits)
    return result.stderr if exits else (Path("out.svg").read_bytes(), result.report)


def test_each_file_has_its_own_order_and_keeps_it(cli):
    orders = ["--order", "in:S=2", "--order", "skirt:l,M=2", "--order", "hat.svg:3"]
    svg, report = nest(cli, COAT, "skirt.svg", "hat.svg", *orders)
    others = {("skirt: Panel", 35_000): 1, ("skirt: Panel", 25_000): 2, ("hat: Panel", 4000): 6}
    assert laid(svg) == {("Panel", 60_000): 2, **others}
    assert (report["warnings"], report["markers"][0]["complete"]) == ([], True)
    assert laid(nest(cli, svg, "--size", "M")[0]) == {("Panel", 80_000): 1, **others}


def test_a_file_with_no_order_of_its_own_has_the_marker_s(cli):
    svg, _ = nest(cli, COAT, "skirt.svg", "hat.svg", "--size", "S=2")
    assert laid(svg) == {("Panel", 60_000): 2, ("skirt: Panel", 15_000): 2, ("hat: Panel", 4000): 4}
    svg, _ = nest(cli, svg, "--size", "M")
    assert laid(svg) == {("Panel", 80_000): 1, ("skirt: Panel", 25_000): 1, ("hat: Panel", 4000): 2}


def test_the_first_file_s_own_order_is_not_the_others(cli):
    assert laid(nest(cli, HAT, "hat.svg", "--order", "in:2")[0]) == {("Panel", 4000): 4, ("hat: Panel", 4000): 2}


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        (graded({"XL": 300}), ["skirt.svg", "--size", "XL"], '"skirt" has no size "XL". It has "S", "M" and "L"'),
        (COAT, ["skirt.svg", "--order", "skirt:3"], '"skirt" has no size "3"'),
        (COAT, ["hat.svg", "--order", "hat:M=2"], '"hat" has no sizes'),
        (COAT, ["hat.svg", "--order", "cap:2"], 'no pattern "cap". It has "in" and "hat"'),
        (COAT, ["hat.svg", "--order", "2"], "is not a pattern and its order"),
        (COAT, ["gone.svg"], '"gone.svg" could not be read'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_order_that_a_file_cannot_meet_is_refused_by_name(cli, source, arguments, cause):
    assert cause in nest(cli, source, *arguments, exits=2)
    assert not Path("out.svg").exists()


def test_a_pattern_joins_a_marker_is_replaced_and_leaves_again():
    own = {("Panel", 80_000): 1}
    marker = with_pattern(run(COAT, width=1000, sizes={"M": 1}).svg, HAT, "hat")
    marker = with_edit(marker, lambda project: edits.SetGarments("hat", None, 2))
    assert differences(run(marker, "check").report) == ({("hat: Panel", None): 4}, {})
    joined = run(marker)
    assert (laid(joined.svg), joined.report.warnings) == (own | {("hat: Panel", 4000): 4}, ())
    replaced = run(with_pattern(joined.svg, drawing(panel(90, 50)), "Hat")).svg
    assert laid(replaced) == own | {("Hat: Panel", 4500): 2}
    left = run(with_edit(replaced, lambda project: edits.RemovePattern("hat")))
    assert (laid(left.svg), left.report.warnings, len(opened(left.svg).project.patterns)) == (own, (), 1)
    assert laid(run(left.svg, copies=2).svg) == {("Panel", 80_000): 2}


def test_a_deleted_piece_is_missed_under_its_pattern_s_name_and_put_back():
    whole = run(with_pattern(HAT, HAT, "cap"), width=1000).svg
    short = by_hand(whole, delete, "cap: Panel")
    assert differences(run(short, "check").report) == ({("cap: Panel", None): 1}, {})
    mended = run(short)
    assert laid(mended.svg) == laid(whole)
    assert mended.report.warnings == ('Put back from the pattern: 1 × "cap: Panel".',)


def test_like_questions_of_two_files_are_answered_apart():
    unmarked = drawing(piece("Back", "0,0 300,0 280,100 0,80", label="Cut 1 on fold"))
    first = run(with_pattern(unmarked, unmarked, "Blue top"), width=1000)
    asked = {each.id: each.pieces for each in first.report.questions}
    assert asked == {"fold-unmarked": ("Back",), "fold-unmarked@blue-top": ("Blue top: Back",)}
    second = run(first.svg, answers={"fold-unmarked@blue-top": "whole"})
    assert [each.id for each in second.report.questions] == ["fold-unmarked"]
    assert laid(second.svg) == {("Back", 52_400): 1, ("Blue top: Back", 26_200): 1}


def test_a_marker_brings_its_order_along_as_svg_or_as_dxf():
    skirts = run(SKIRT, width=1000, sizes={"L": 3}).svg
    dxf = job.export(skirts, "dxf", ExportOptions(), Options())["fabric"]
    for file in (skirts, dxf):
        marker = run(with_pattern(HAT, file, "skirt"), width=1000).svg
        assert laid(marker) == {("Panel", 4000): 2, ("skirt: Panel", 35_000): 3}


def test_a_material_that_only_the_added_pattern_has_gets_its_marker():
    lined = drawing(panel(80, 50, material="lining"))
    marker = run(with_pattern(run(HAT, width=1000).svg, lined, "bag")).svg
    assert [seen.name for seen in judge.read(marker)["lining"].pieces] == ["bag: Panel"]


def test_a_file_that_cannot_be_read_is_named():
    with pytest.raises(MarkerError, match=r"^hat: There is no piece"):
        with_pattern(COAT, drawing(), "hat")


def test_the_first_pattern_keeps_its_name_and_can_be_taken_out(command):
    Path("coat.svg").write_bytes(COAT)
    Path("hat.svg").write_bytes(HAT)
    command("nest coat.svg hat.svg -o m.svg --width 1m --order coat:S --order hat:1")
    command("nest m.svg -o m.svg --order coat:M=2")
    assert laid(Path("m.svg").read_bytes()) == {("Panel", 80_000): 2, ("hat: Panel", 4000): 2}
    command("nest m.svg -o m.svg --order coat:none")
    assert laid(Path("m.svg").read_bytes()) == {("hat: Panel", 4000): 2}
    assert "only pattern" in command("nest m.svg -o m.svg --order hat:none", exits=2).stderr


def test_the_questions_of_a_pattern_that_is_not_ordered_hold_nothing_up():
    project = opened(HAT).project
    project = edits.apply(
        project,
        job.pattern_in(
            project, drawing(piece("Odd", "0,0 90,0 90,50 40,70 0,50", cuts="fabric: 1 fold")), "odd", Options()
        ),
    )

    def questions(copies):
        ordered = edits.apply(project, edits.SetOrder(project.patterns[1].id, {}, copies))
        made = job.solve(ordered, Options(iterations=1, threads=1)).project
        return [question.id for question in job.check_project(made, Wording()).questions if not question.answered]

    assert questions(1) == ["fold-unmarked@odd"]
    assert questions(0) == []
