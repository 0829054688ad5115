"""Lefts and rights: what the manual says of a count, and what two plies can give."""

import re
from pathlib import Path

import pytest

from job import judge
from job.drawings import drawing, piece, run

RULES = (Path(__file__).parents[2] / "docs/rules.md").read_text(encoding="utf-8")
PANEL = "0,0 500,0 500,300 0,300"
TWO_PLIES = ["folded", "tubular", "face-to-face"]


def notch(x, y, down):
    return f'<path data-marker-role="notch" d="M{x},{y} v{down}" stroke="#000"/>'


def drill(x, y):
    return f'<circle data-marker-role="drill" cx="{x}" cy="{y}" r="2" fill="none" stroke="#000"/>'


def placements(source, **options):
    return len(run(source, width=1500, **options).report.markers[0].marker.placements)


def test_each_count_is_cut_as_the_manual_says():
    rows = re.findall(r'^\| "(Cut [^"]*)" \| (\d) \| (\d) \|$', RULES, re.MULTILINE)
    assert {"Cut 2", "Cut 3", "Cut 4"} <= {label for label, *_ in rows}
    for label, as_drawn, mirrored in rows:
        laid = judge.read(run(drawing(piece("Front", label=label)), width=1000).svg)["fabric"].pieces
        assert sorted(each.mirrored["outline"] for each in laid) == [False] * int(as_drawn) + [True] * int(mirrored)


@pytest.mark.parametrize("spread", TWO_PLIES)
@pytest.mark.parametrize(
    ("marks", "count"),
    [
        ("", 1),
        (notch(90, 0, 6) + notch(90, 300, -6) + drill(400, 150), 1),
        (notch(90, 0, 6) + notch(410, 0, 6), 1),
        (notch(90, 0, 6), 2),
        (drill(410, 50), 2),
        (notch(90, 0, 6) + notch(90, 300, -6) + drill(100, 50) + drill(400, 50), 2),
        ('<path d="M300,100 h80 v60" fill="none" stroke="#000"/>', 2),
    ],
    ids=["plain", "along", "across", "notch", "drill", "each about another axis", "pocket"],
)
def test_two_alike_come_from_one_placement_only_if_their_marks_are_symmetric(spread, marks, count):
    assert placements(drawing(piece("Panel", PANEL, label="Cut 2, do not flip", more=marks)), spread=spread) == count


@pytest.mark.parametrize(
    ("points", "rotations", "count"),
    [
        ("0,0 400,0 300,200 100,200", (0, 180), 1),
        ("0,0 400,0 300,200 100,200", (0,), 2),
        ("0,0 300,0 300,100 100,100 100,300 0,300", (0, 180), 2),
        ("0,0 300,0 300,100 100,100 100,300 0,300", (0, 90, 180, 270), 1),
    ],
)
def test_the_second_ply_serves_only_if_its_grain_and_nap_run_right(points, rotations, count):
    source = drawing(piece("Panel", points, label="Cut 2, do not flip"))
    assert placements(source, spread="folded", rotations=rotations) == count


@pytest.mark.parametrize("spread", TWO_PLIES[1:])
@pytest.mark.parametrize(("marks", "count"), [("", 1), (notch(90, 0, 6), 2)], ids=["plain", "notched"])
def test_a_spare_piece_serves_the_next_garment_only_if_its_marks_are_symmetric(spread, marks, count):
    assert placements(drawing(piece("Panel", PANEL, label="Cut 1", more=marks)), spread=spread, copies=2) == count


@pytest.mark.parametrize(("second", "asked"), [(notch(90, 0, 6), True), (notch(90, 300, -6), False)])
def test_a_pair_of_rectangles_that_is_drawn_with_the_same_notch_twice_is_two_lefts(second, asked):
    copies = [
        piece("Panel", PANEL, (0, y), label="Cut 2", more=mark) for y, mark in ((0, notch(90, 0, 6)), (400, second))
    ]
    questions = run(drawing(*copies), width=1500).report.questions
    assert [each.id for each in questions] == ["cut_list-panel-pair"] * asked
