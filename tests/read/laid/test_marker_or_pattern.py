"""A plot is a marker only where something shows that it is one."""

import pytest

from marker_compact.model.pattern import Cut
from read.formats.markers import areas, cut, label, marks, read, ring, said, stroke

PAIR = (Cut("fabric", 2, True),)


def panel(x, y, length=300):
    return [(x, y), (x + length, y), (x + length - 40, y + 200), (x, y + 200)]


def piece(x, y, *words, length=300):
    return stroke(ring(panel(x, y, length))) + label(x + 50, y + 120, *words)


def plotted(*parts):
    return f"IN;SP1;{''.join(parts)}PU;"


def asked(pattern):
    return [question.id for question in pattern.questions]


FRONT_AND_BACK = piece(0, 0, "Front", "Cut 2"), piece(0, 202, "Back", "Cut 2", length=320)


@pytest.mark.parametrize("width", [None, 1500])
def test_cut_lists_are_followed_where_each_piece_is_there_once(width):
    pattern = read(plotted(*FRONT_AND_BACK), width=width)
    assert [each.cuts for each in pattern.pieces] == [PAIR, PAIR] and not pattern.bolts


def test_a_piece_that_is_there_as_often_as_its_label_says_is_not_doubled():
    pattern = read(plotted(piece(0, 0, "Front", "Cut 2"), piece(0, 250, "Front", "Cut 2")))
    assert [each.cuts for each in pattern.pieces] == [(Cut(),), (Cut(),)]


def test_one_shape_for_two_cloths_is_no_pair_of_twins():
    pattern = read(plotted(piece(0, 0, "Front", "Cut 2 fabric"), piece(0, 250, "Front", "Cut 2 lining")))
    assert [each.cuts for each in pattern.pieces] == [PAIR, (Cut("lining", 2, True),)]


def test_a_header_makes_a_marker_whatever_the_labels_say():
    pattern = read(plotted(*FRONT_AND_BACK, label(0, 420, "Width: 41 cm Length: 0.32 m")))
    assert {each.cuts for each in pattern.pieces} == {(Cut(),)} and pattern.bolts


def test_pieces_that_are_packed_close_lie_along_the_bolt():
    pattern = read(plotted(*(piece(0, y, "Front") for y in (0, 201, 402))))
    assert all(each.grain[0][1] == each.grain[1][1] for each in pattern.pieces) and not said(pattern)


def test_pieces_that_lie_apart_are_a_marker_on_a_width_that_holds_them():
    source = plotted(piece(0, 0, "Front"), piece(0, 300, "Back", length=320))
    assert [len(read(source, width=width).bolts) for width in (None, 400, 600)] == [0, 0, 1]


def test_a_test_square_is_no_piece_on_any_width():
    square = stroke(ring([(400, 0), (500, 0), (500, 100), (400, 100)])) + label(410, 60, "Test square", "10 x 10 cm")
    assert areas(read(plotted(piece(0, 0, "Front"), square), width=600)) == [56_000]


def test_a_rectangle_with_a_line_across_it_is_no_frame_round_two_pieces():
    band = stroke(ring([(0, 0), (600, 0), (600, 200), (0, 200)])) + stroke([(0, 100), (600, 100)])
    pattern = read(plotted(band, label(50, 50, "Band", "Cut 2"), label(50, 150, "Top edge")))
    assert areas(pattern) == [120_000]


@pytest.mark.parametrize("width", [None, 600])
def test_an_outline_with_a_gap_is_the_question_that_it_is_in_a_drawing(width):
    gapped = stroke([*panel(0, 0), (0, 7)]) + label(50, 120, "Front")
    lines = '<path d="M0,200 H300 L260,0 H0 V193" fill="none" stroke="black"/><text x="50" y="80">Front</text>'
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="300mm" viewBox="0 0 400 300">{lines}</svg>'
    )
    assert asked(read(plotted(gapped), width=width)) == asked(read(drawing)) != []


def test_an_open_outline_of_a_marker_can_be_left_out():
    source = f"H1*G71*{cut([*panel(0, 0), (0, 7)])}{cut(ring(panel(0, 300, 320)))}M0*"
    assert (areas(read(source)), asked(read(source))) == ([56_000, 60_000], ["piece-open-cut"])
    assert areas(read(source, answers={"piece-open-cut": "leave"})) == [60_000]


def squares(*strokes):
    """Two by two, in a frame."""
    names = (label(x + 50, y + 50, "Square") for x in (0, 200) for y in (0, 200))
    return plotted(stroke(ring([(0, 0), (500, 0), (500, 400), (0, 400)])), *map(stroke, strokes), *names)


def square(x, y, inset=0):
    low, high = inset, 200 - inset
    return ring([(x + low, y + low), (x + high, y + low), (x + high, y + high), (x + low, y + high)])


def test_a_seam_line_in_an_outline_with_shared_edges_is_not_the_piece():
    edges = square(0, 0), square(0, 200)[1:], square(200, 0)[:4], square(200, 200)[1:4]
    pattern = read(squares(*edges, *(square(x, y, 10) for x in (0, 200) for y in (0, 200))))
    assert areas(pattern) == [40_000] * 4 and not said(pattern)


def test_an_outline_whose_gap_opens_on_the_waste_takes_none_of_it():
    gapped = [(400, 130), (400, 200), (200, 200), (200, 0), (400, 0), (400, 70)]
    pattern = read(squares(square(0, 0), square(0, 200), square(200, 200), gapped))
    assert areas(pattern) == [40_000] * 4 and asked(pattern) == ["piece-open-cut"]


def test_a_slit_that_is_cut_on_the_way_along_an_open_edge_is_kept():
    neighbour = [(200, 0), (300, 0), (300, 5), (300, 0), (400, 0), (400, 200), (200, 200)]
    pattern = read(f"H1*G71*{cut(square(0, 0))}{cut(neighbour)}X2500Y500M31*SIDE*M0*")
    assert areas(pattern) == [40_000] * 2 and [len(marks(each, "notch")) for each in pattern.pieces] == [0, 1]


def test_the_cells_of_a_grid_behind_a_pattern_are_no_pieces_of_a_marker():
    grid = [stroke([(x, 0), (x, 600)]) for x in range(0, 501, 100)]
    grid += [stroke([(0, y), (500, y)]) for y in range(0, 601, 100)]
    notes = [label(x + 5, y + 15, "Note") for x in range(0, 500, 100) for y in (0, 500)]
    pattern = read(plotted(*grid, *notes, piece(50, 70, "Front", "Cut 2"), piece(50, 280, "Back", "Cut 2", length=320)))
    assert [each.cuts for each in pattern.pieces] == [PAIR, PAIR] and not pattern.bolts
