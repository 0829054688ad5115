"""Lines that are no part of an outline, though they meet it; and outlines that are not quite closed."""

import pytest

from read.sketches import DASHED, about, areas, box, layer, lines, read, said, text

BODICE_MM2 = 93_200
SEAMS = "40,480 H320 L300,270 240,220 225,80 130,50 105,120 40,140"
IN_EDGES = ("40,480 H320", "320,480 L300,270 240,220", "240,220 L225,80 130,50", "130,50 L105,120 40,140")
CENTRE = "40,140 V480"
LABEL = text(100, 350, "Front", "Cut 2")
OTHER_KINDS = {
    "colour": lambda *runs: lines(*runs, more='stroke="#09e"'),
    "weight": lambda *runs: lines(*runs, more='stroke-width="0.3"'),
    "a little weight": lambda *runs: lines(*runs, more='stroke-width="0.8"'),
    "dash": lambda *runs: lines(*runs, more=DASHED),
    "layer": lambda *runs: layer("Draft", lines(*runs)),
}


@pytest.fixture(params=OTHER_KINDS)
def guides(request):
    return OTHER_KINDS[request.param]


@pytest.mark.parametrize("outline", [(SEAMS,), IN_EDGES, (SEAMS + "z",), (*IN_EDGES, CENTRE)], ids=range(4))
@pytest.mark.parametrize(
    "drawn", [("40,480 V50", "40,50 H130", "40,270 H300"), ("40,480 V50 H320 V480",), ("40,480 V50 H320 V480 z",)]
)
def test_the_lines_that_a_piece_was_drafted_on_do_not_widen_it(guides, outline, drawn):
    assert areas(read(lines(*outline) + guides(*drawn) + LABEL)) == about(BODICE_MM2)


def test_a_tab_of_another_kind_does_not_widen_a_closed_outline(guides):
    assert areas(read(lines(*IN_EDGES, CENTRE) + guides("100,480 v30 h20 v-30") + LABEL))[-1] == BODICE_MM2


def test_an_allowance_of_another_kind_is_cut_with_a_warning():
    pattern = read(box(50, 50, 200, 300) + lines("50,50 v-10 h210 v320 h-210 v-10", more=DASHED))
    assert areas(pattern) == about(210 * 320) and "seam allowance" in said(pattern)


@pytest.mark.parametrize(
    "runs",
    [
        ("40,473 V140 L105,120 130,50 225,80 240,220 300,270 320,480 H40",),
        ("40,300 V140 L105,120 130,50 225,80 240,220 300,270 310,375", "313,406.5 L320,480 H40 V330"),
        (
            "40,400 V140 L105,120 130,50",
            "130,50 L225,80 240,220",
            "254,231.7 L300,270 320,480 H200",
            "170,480 H40 V430",
        ),
    ],
    ids=["one gap", "two wide gaps", "three wide gaps"],
)
def test_an_outline_with_gaps_is_asked_about(runs):
    assert [question.id for question in read(lines(*runs)).questions] == ["piece-open"]
    assert areas(read(lines(*runs), answers={"piece-open": "cut"})) == about(BODICE_MM2)


def test_a_thin_curved_piece_with_a_gap_is_asked_about():
    facing = lines("50,57 V350 H350 V310 H90 V50 H50")
    assert areas(read(facing, answers={"piece-open": "cut"})) == about(22_400)


def test_an_open_outline_that_overlaps_another_piece_is_asked_about():
    pattern = read(lines(SEAMS + " V473") + box(260, 300, 200, 200))
    assert "piece-open" in [question.id for question in pattern.questions]


def test_strips_that_show_where_stays_go_are_no_part_of_the_piece(guides):
    strips = guides("100,100 h15 v400 h-15 z", "180,20 h15 v480 h-15 z", "0,400 h120 v12 h-120 z")
    pattern = read(lines(SEAMS + "z") + strips)
    assert areas(pattern) == [BODICE_MM2] and not pattern.questions


def test_the_rules_of_a_table_are_no_open_outline():
    assert not read(lines(SEAMS + "z") + lines(*(f"500,{y} h100" for y in (40, 60, 80, 100)))).questions


def test_two_open_outlines_that_face_each_other_are_two_if_each_has_a_label():
    halves = lines("300,20 H20 V320 H300", "340,20 H620 V320 H340") + text(100, 100, "Front") + text(450, 100, "Back")
    assert areas(read(halves, answers={"piece-open": "cut"})) == [84_000, 84_000]
