"""Plots, cut files and flat DXF, read as markers that are already laid."""

import json
import math
import random

import numpy as np
import pytest
import shapely
from click.testing import CliRunner

from marker_compact.cli.commands import main
from marker_compact.model.pattern import Cut
from marker_compact.model.question import Questions
from marker_compact.read.formats import cut as cut_format
from marker_compact.read.formats import plot as plot_format
from marker_compact.read.formats.conversion import Conversion
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.formats import dxfs
from read.formats.markers import (
    AREAS,
    BACK,
    FRAME,
    FRONT,
    TAB,
    WIDTH,
    areas,
    arrow,
    cut,
    gemini,
    gerber,
    label,
    marks,
    named,
    on_bolt,
    plot,
    read,
    ring,
    said,
    stroke,
)


def flat_dxf(*more, border=FRAME):
    outlines = "".join(dxfs.polyline(points, closed=1) for points in (border, FRONT, BACK, TAB))
    words = [(100, 90, "FRONT"), (100, 450, "BACK"), (410, 60, "TAB")]
    names = "".join(dxfs.entity("TEXT", 1, (10, x), (20, y), (40, 5), (1, name)) for x, y, name in words)
    return dxfs.loose(outlines, names, *more)


every_kind = pytest.mark.parametrize("source", [plot(), gemini(), flat_dxf()], ids=["plot", "cut", "dxf"])


@every_kind
def test_pieces_lie_as_in_the_file_and_are_each_cut_once(source):
    pattern = read(source, width=WIDTH)
    assert areas(pattern) == AREAS and not said(pattern)
    assert on_bolt(pattern, named(pattern, "FRONT").outline).hausdorff_distance(shapely.Polygon(FRONT)) < 0.001
    assert {piece.cuts for piece in pattern.pieces} == {(Cut(),)}


@every_kind
def test_compacting_reports_the_efficiency_before_and_after(source, tmp_path):
    (tmp_path / "marker").write_text(source)
    words = ["compact", str(tmp_path / "marker"), "-o", str(tmp_path / "out.svg"), "--width", "60cm", "--json"]
    (marker,) = json.loads(CliRunner().invoke(main, words).stdout)["markers"]
    assert (marker["pieces"], marker["gap_mm"], marker["legal"]) == (3, 0, True)
    assert (marker["before"]["efficiency"], marker["efficiency"]) == pytest.approx((83.333, 83.333), abs=0.01)


def dashes(y):
    return "".join(stroke([(x, y), (x + 10, y)]) for x in range(0, 491, 14))


@pytest.mark.parametrize(
    "frame",
    [
        stroke(ring(FRAME)),
        "".join(stroke(side) for side in zip(FRAME, ring(FRAME)[1:], strict=True)),
        "PU0,0;EA20000,24000;",
        dashes(0) + dashes(WIDTH),
        "",
    ],
    ids=["one stroke", "four", "rectangle", "dashes", "only the header"],
)
def test_a_plot_has_its_own_width_and_its_frame_is_no_piece(frame):
    pattern = read(plot(frame=frame))
    _, top, _, bottom = pattern.bolts[0].bounds
    assert areas(pattern) == AREAS and bottom - top == pytest.approx(WIDTH)


def test_a_cut_file_has_no_width():
    assert not read(gemini()).bolts


def test_a_box_round_the_header_is_no_piece():
    box = stroke(ring([(520, 0), (700, 0), (700, 100), (520, 100)])) + label(530, 50, "Width: 60", "Length: 50")
    assert areas(read(plot(box))) == AREAS


def test_with_no_frame_a_box_round_measures_is_asked_about():
    box = stroke(ring([(520, 0), (700, 0), (700, 100), (520, 100)])) + label(530, 50, "Width: 10", "Length: 18")
    pattern = read(plot(box, frame=""))
    assert areas(pattern) == AREAS and [question.id for question in pattern.questions] == ["piece-header"]
    assert 18_000 in areas(read(plot(box, frame=""), answers={"piece-header": "yes"}))


def test_a_plot_that_ends_with_the_pen_down_may_have_lost_pieces():
    pattern = read(plot().removesuffix("PU;"))
    assert areas(pattern) == AREAS and "may be cut off" in said(pattern)


def test_a_rectangular_piece_with_a_seam_line_is_no_frame():
    seam = [(10, 10), (490, 10), (490, 590), (10, 590)]
    assert areas(read(f"IN;{stroke(ring(FRAME))}{stroke(ring(seam))}PU;")) == [300_000]


def test_a_sheet_with_a_border_is_no_marker():
    assert not read(flat_dxf(border=[(-50, -50), (550, -50), (550, 650), (-50, 650)])).bolts


def test_labels_give_names_and_sizes():
    assert [(piece.name, piece.size) for piece in read(plot()).pieces] == [(n, "38") for n in ("FRONT", "BACK", "TAB")]
    assert {piece.size for piece in read(gemini()).pieces} == {"XL"}


def test_gerbers_file_is_in_hundredths_of_an_inch_with_its_notch_and_drill():
    pattern = read(gerber(), width=300)
    (piece,) = pattern.pieces
    assert (piece.name, piece.size, piece.cuts, areas(pattern)) == ("POCKET X2", "36", (Cut(),), [254**2])
    (notch,), (drill,) = marks(piece, "notch"), marks(piece, "drill")
    found = shapely.get_coordinates(on_bolt(pattern, shapely.multipoints([*notch.points, *drill.points])))
    assert found == pytest.approx(np.array([(101.6, 0), (101.6, 5.08), (76.2, 76.2)]), abs=0.01)


def test_a_cut_file_with_no_unit_that_fits_only_in_millimetres_is_asked_about():
    source = gemini().replace("G71*", "")
    assert areas(read(source, width=WIDTH)) == AREAS and "states no unit" in said(read(source, width=WIDTH))
    assert areas(read(source, width=WIDTH, answers={"scale-unit": "in"}))[0] == 64_516


def test_grain_follows_the_arrow_or_else_the_bolt():
    pattern = read(plot())
    assert np.diff(named(pattern, "FRONT").grain, axis=0) == pytest.approx(np.array([(-200, 0)]))
    ((along, across),) = np.diff(named(pattern, "BACK").grain, axis=0)
    assert along > 0 and across == 0 and not marks(named(pattern, "FRONT"), "line")


@pytest.mark.parametrize(("answers", "across"), [({}, 0), ({"grain-as-laid": "line"}, 10)])
def test_a_piece_that_was_tilted_stays_so_unless_the_user_says(answers, across):
    pattern = read(plot(arrow((100, 500), (300, 510))), answers=answers)
    assert np.ptp(named(pattern, "BACK").grain, axis=0)[1] == pytest.approx(across)
    assert pattern.questions[0].pieces == ("BACK",)


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ([(100, 0), (100, 5), (100.1, 5), (100.1, 0)], ""),
        ([(99, 0), (100, 5), (101, 0)], "v"),
        ([(98, 0), (98, 5), (102, 5), (102, 0)], "castle"),
        ([(100, 0), (100, 5), (103, 0)], "check"),
        ([(98, 0), (98, 3), (99, 5), (101, 5), (102, 3), (102, 0)], "u"),
        ([(100, 0), (100, 5), (98, 5), (102, 5), (100, 5), (100, 0)], "t"),
    ],
)
@pytest.mark.parametrize("in_outline", [True, False])
def test_a_notch_has_its_kind_and_leaves_the_outline_whole(path, kind, in_outline):
    pattern = read(plot(front=[FRONT[0], *path, *FRONT[1:]]) if in_outline else plot(stroke(path)))
    (notch,) = marks(named(pattern, "FRONT"), "notch")
    assert (notch.kind, areas(pattern)) == (kind, AREAS) and math.dist(*notch.points) == pytest.approx(5, abs=0.01)


def star(x, y):
    return stroke([(x - 2, y), (x + 2, y)]) + stroke([(x, y - 2), (x, y + 2)])


def test_circles_and_crosses_are_drill_holes_but_an_asterisk_in_a_word_is_none():
    word = stroke([(195, 498), (195, 504)]) + star(200, 500) + stroke([(205, 498), (205, 504)])
    back = named(read(plot("PU4000,20000;CI100;", star(300, 500), word)), "BACK")
    assert sorted(round(mark.size) for mark in marks(back, "drill")) == [3, 5]


def test_overlaps_and_crossings_are_reported_and_not_refused():
    pattern = read(gemini(front=[(0, 0), (400, 0), (400, 101), (-0.5, 301.3), (0, 302), (0, 300)]))
    assert areas(pattern) == pytest.approx(AREAS, rel=0.006) and named(pattern, "FRONT").outline.is_valid
    assert '"FRONT" has a small loop' in said(pattern) and "1 pair of pieces overlaps, by up to 0.9" in said(pattern)


def test_a_piece_on_top_of_another_is_not_lost():
    assert len(read(plot(stroke(ring([(x + 5, y - 3) for x, y in BACK])))).pieces) == 4


def test_a_ring_in_a_piece_is_a_cut_out_if_a_knife_cuts_it_and_a_line_if_a_pen_draws_it():
    window = ring([(410, 10), (430, 10), (430, 30), (410, 30)])
    assert areas(read(gemini(cut(window))))[0] == 9600 and areas(read(plot(stroke(window))))[0] == 10_000


SQUARE = [(0, 0), (200, 0), (200, 200), (0, 200)]
BELOW = [(0, 0), (200, 0), (200, -100), (0, -100)]


@pytest.mark.parametrize(
    ("strokes", "found"),
    [
        ([[*ring(SQUARE), *ring(BELOW)[1:]]], [20_000, 40_000]),
        ([SQUARE[2:], SQUARE[1::-1], SQUARE[::3], SQUARE[1:3]], [40_000]),
        ([[*ring(SQUARE), (5, 0)]], [40_000]),
        ([ring(SQUARE), ring(SQUARE)], [40_000]),
        ([ring(SQUARE), [*BELOW[1:], BELOW[0]]], [20_000, 40_000]),
        (
            [
                [(100, 0), (0, 0), (0, 200), (100, 200)],
                [(100, -0.1), (0, -0.1), (0, -100.1), (100, -100.1)],
                [(100, -0.1), (200, -0.1), (200, -100.1), (100, -100.1)],
                [(100, 0), (200, 0), (200, 200), (100, 200)],
            ],
            [20_000, 40_000],
        ),
    ],
    ids=["two in one stroke", "loose sides", "overcut", "twice", "shared edge", "in bands"],
)
def test_outlines_are_found_however_they_are_plotted(strokes, found):
    assert areas(read(f"IN;{''.join(map(stroke, strokes))}PU;")) == found


def test_what_may_be_a_lost_piece_is_said():
    assert "1 line on no piece" in said(read(plot(stroke([(450, 250), (450, 590)]))))
    assert '"CUFF" is on no piece' in said(read(plot(label(450, 400, "CUFF"))))
    assert "open by up to 8 mm" in said(read(f"H1*G71*{cut([*SQUARE, (0, 8)])}M0*"))


@pytest.mark.parametrize(
    ("commands", "area"),
    [
        ("PU0,0;PR;PD8000,0,0,8000,-8000,0,0,-8000;", 40_000),
        ("pu 0 0\npd 8000 0 8000 8000 0 8000 0 0\n", 40_000),
        ("PUPA0,0PDPA8000,0,8000,8000,0,8000,0,0PU", 40_000),
        ("IP0,0,4000,4000;SC0,100,0,100;PU0,0;PD200,0,200,200,0,200,0,0;", 40_000),
        ("SC0,40,0,40,2;PU0,0;ER200,200;", 40_000),
        ("PE7<=__?Sn__?Sn@Sn__@Sn;", 40_000),
        ("PU0,0;PD8000,0;AA4000,0,180;", math.pi * 5000),
        ("PU0,0;PD8000,0;AT4000,-4000,0,0;", math.pi * 5000),
        ("PU0,0;PD8000,0;BZ8000,8000,0,8000,0,0;", 24_000),
        ("DT#;PU0,0;PD8000,0,8000,8000,0,8000,0,0;PU99,99;LBPD9,9;#", 40_000),
    ],
    ids=range(10),
)
def test_each_way_to_move_the_pen_is_true_to_size(commands, area):
    assert areas(read(f"\x1b%1BIN;SP1;{commands}PU;PG;")) == pytest.approx([area], rel=3e-4)


@pytest.mark.parametrize("source", [plot(), gemini()], ids=["plot", "cut"])
@pytest.mark.parametrize(("end", "encoding"), [("\r\n", "ascii"), ("\r", "utf-8-sig"), (" \n", "utf-16")])
def test_a_file_is_the_same_however_an_editor_saved_it(source, end, encoding):
    pattern = read(source.replace("*", f"*{end}").replace(";", f";{end}").encode(encoding))
    assert areas(pattern) == AREAS and named(pattern, "TAB")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (gemini()[:-30], r"cut off: it stops at block \d+, in piece 3"),
        (gemini("G2X100Y100*"), r'block \d+ \("G2X100Y100"\), in piece 3: the code G2'),
        (gemini("X100Y100I5J5*"), "no known code"),
        (gemini("X100Y100*M70*"), "moves the origin"),
        (gemini("X99999999Y0*"), "a kilometre"),
        (gemini() + gemini(), "second marker"),
        ("H1*M15*M0*", "no closed outline"),
        (plot()[:-6], r"line 1, byte \d+.*cut off"),
        (plot()[: plot().rindex("PD16000,8000")], "cut off after"),
        (plot().replace("IN;", 'IN;CO"ASTMD6959-03";'), "cut off after"),
        (plot("LBno end"), "never ends"),
        (plot("ZZ10,10;"), r'"ZZ10,10"\): the command ZZ is not known'),
        (plot("PD5;"), "an x has no y"),
        (plot("SC0,1,0,1;"), "true size is not known"),
        (plot("PG;", stroke(TAB)), "feeds the paper"),
        (plot("PD" + "9" * 400 + ",0;"), "far too large"),
        (plot("PD" + "0,0,9000,9000," * 1200 + "0,0;"), "lie on each other"),
    ],
    ids=range(17),
)
def test_a_bad_file_is_refused_with_its_place_and_cause(source, words):
    with pytest.raises(MarkerError, match=words):
        read(source)


def test_an_unknown_code_that_moves_nothing_is_listed():
    assert '"M99"' in said(read(gemini("M99*"))) and '"ZZ"' in said(read(plot("ZZ1;")))


@pytest.mark.parametrize(
    ("format", "source", "end"),
    [(plot_format, plot("CI99;AA9,9,90;"), ";"), (cut_format, gemini(), "*"), (cut_format, gerber(), "*")],
    ids=["plot", "gemini", "gerber"],
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(format, source, end):
    words, chance, outcomes = source.split(end), random.Random(0), set()
    for _ in range(60):
        damaged = list(words)
        for _ in range(3):
            word = chance.choice(words)
            damaged[chance.randrange(len(words))] = chance.choice([word, word[:-1], word + "9", "", "\x01"])
        try:
            format.decode(end.join(damaged).encode(), Conversion(Options(width=WIDTH), Questions()))
            outcomes.add("read")
        except MarkerError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_what_follows_the_end_of_a_cut_file_is_no_damage():
    pattern = read(gemini() + "\r\nN,0001\r\nL0*\r\n")
    assert areas(pattern) == AREAS and not said(pattern)


def test_a_plots_pens_widths_and_line_types_are_its_lines_pens():
    line = "PU0,0;PD400,0;"
    source = f"IN;SP1;{line}SP2;{line}PW0.8,2;LT2,10,1;{line}SP1;LT;{line}PU;"
    file = plot_format.read_plot(source.encode(), Conversion(Options(), Questions()))
    black, red, dashed, last = (shape.pen for shape in file.shapes)
    assert black == last and black.stroke != red.stroke == dashed.stroke
    assert (red.width, red.dashes, dashed.width, dashed.dashes) == (0.35, (), 0.8, (5, 5))


def test_a_sliver_of_no_width_between_two_pieces_takes_nothing_from_either():
    front = "PU0,0;PD16000,0,16000,4000,0,12000;CI0;"
    crossing_it = "PU16000,0;PD20000,0,16000,8000,16000,0;AA9,9,90;AR5,5,-400;AT1,1,200,0;EA500,500;"
    source = plot().replace(stroke(ring(FRONT)), front).replace(stroke(ring(TAB)), crossing_it)
    assert 60_000 in areas(read(source.replace(stroke(ring(BACK)), stroke(ring([*BACK[:2], BACK[3]])))))


def test_a_coordinate_next_to_the_smallest_float_is_nought():
    source = f"IN;PU0,0;PD0.{'0' * 318}1,0,16000,4000,0,12000,0,0;PU;"
    (shape,) = plot_format.read_plot(source.encode(), Conversion(Options(), Questions())).shapes
    assert shape.points.tolist() == [[0, 0], [0, 0], [400, -100], [0, -300], [0, 0]]


def test_a_cut_round_pieces_that_fill_it_is_no_piece():
    rings = [(0, 0), (400, 0), (400, 600), (0, 600)], FRONT, BACK
    assert areas(read(f"H1*G71*{''.join(cut(ring(points)) for points in rings)}M0*")) == AREAS[1:]
