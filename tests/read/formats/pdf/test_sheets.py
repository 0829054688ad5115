"""One page: its units, its layers and its ways of painting."""

import math
from dataclasses import replace

import pytest
from shapely import Point, Polygon, box

from read.formats.pdf.pdfs import (
    A4,
    COLOURS,
    DASHES,
    SHEET,
    SIZE_LAYERS,
    Page,
    Words,
    asked,
    assert_is_the_pattern,
    content,
    in_layers,
    in_pens,
    key,
    labels,
    one_size,
    outlines,
    pdf,
    prose,
    read,
    ring,
    rule,
    said,
    sheet,
    square,
    tiles,
)

WIDE, HIGH = SHEET
DRAWN = content(one_size())
PAGES = {
    "plain": sheet(one_size()),
    "border and test square": sheet([*one_size(), ring(box(8, 8, WIDE - 8, HIGH - 8)), *square(640, 680)]),
    "user unit": replace(sheet(one_size()), unit=10),
    "turned by 90": Page(f"0 1 -1 0 {HIGH} 0 cm {DRAWN}", (HIGH, WIDE), "/Rotate 90"),
    "turned by -180": Page(f"-1 0 0 -1 {WIDE} {HIGH} cm {DRAWN}", SHEET, "/Rotate -180"),
    "turned by 360": Page(DRAWN, SHEET, "/Rotate 360"),
    "reversed box": Page(DRAWN, SHEET, "/MediaBox [2100 2220 0 0]"),
    "white background": Page(f"q 1 g 0 0 {WIDE} {HIGH} re f Q {DRAWN}", SHEET),
    "leftovers past the paper": sheet([*one_size(), ring(box(WIDE + 30, 100, WIDE + 300, 400))]),
    "filled, then stroked": sheet(
        [*(ring(shape, "0.9 g", "", paint) for shape in outlines().values() for paint in "fS"), *labels()]
    ),
    "letter by letter": Page(DRAWN.replace("(Cut 2) Tj", "[(C) 10 (u) (t) -280 (2)] TJ"), SHEET),
}


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_a_sheet_gives_its_pieces_at_true_size_and_asks_nothing(page):
    pattern = read(pdf(page))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_what_a_mail_server_put_before_and_after_the_file_is_passed_over():
    assert_is_the_pattern(read(b"Content-Type: application/pdf\r\n\r\n" + pdf(PAGES["plain"]) + b"\r\n\0\0"))


@pytest.mark.parametrize("size", ["S", "M", "L"])
def test_each_layer_is_a_size_though_the_pdf_opens_without_it(size):
    pattern = read(pdf(sheet(in_layers()), layers=SIZE_LAYERS, hidden=["Size S"]), size)
    assert_is_the_pattern(pattern, size)
    assert asked(pattern) == []


def test_without_a_size_the_middle_one_is_taken_and_asked_about():
    pattern = read(pdf(sheet(in_layers()), layers=SIZE_LAYERS))
    assert_is_the_pattern(pattern, "M")
    assert asked(pattern) == ["size"]


def test_a_layer_may_be_set_on_a_form():
    large = content(map(ring, outlines("L").values()))
    page = Page(content(each for each in in_layers() if each.layer != "Size L") + " /Form Do", SHEET)
    assert_is_the_pattern(read(pdf(page, form=large, form_entries="/OC 7 0 R", layers=SIZE_LAYERS), "L"), "L")


def test_a_hidden_layer_that_is_no_size_is_not_cut():
    spare = ring(box(600, 600, 700, 750), "0 G", "Old draft")
    assert_is_the_pattern(read(pdf(sheet([*one_size(), spare]), layers=["Old draft"], hidden=["Old draft"])))


@pytest.mark.parametrize("pens", [COLOURS, DASHES], ids=["colours", "dashes"])
def test_a_key_names_the_sizes(pens):
    assert_is_the_pattern(read(pdf(sheet([*in_pens(pens), *key(pens)])), "L"), "L")


def test_the_key_may_stand_in_the_instructions():
    first = Page(prose().content + "\n" + content(key(COLOURS, 20, 60)))
    assert_is_the_pattern(read(pdf(first, *tiles(in_pens(COLOURS))), "S"), "S")


def test_sizes_with_no_key_are_a_question():
    pattern = read(pdf(sheet(in_pens(COLOURS))))
    assert len(pattern.pieces) == 3
    assert "size" in [question.kind for question in pattern.questions]


@pytest.mark.parametrize("in_instructions", [False, True])
def test_a_test_square_of_the_wrong_size_is_a_question(in_instructions):
    shrunk = square(20, 20, side=45) if in_instructions else square(640, 680, side=45)
    first = Page(prose().content + "\n" + content(shrunk * in_instructions))
    pattern = read(pdf(first, sheet([*one_size(), *shrunk * (not in_instructions)])))
    assert [question.kind for question in pattern.questions] == ["scale"]


def test_an_outline_that_runs_off_the_paper_is_a_question():
    pattern = read(pdf(sheet(one_size(), (640, HIGH))))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == ["pages-overhang"]


def half(*marks):
    return sheet([ring(box(30, 30, 130, 250)), *marks], A4)


def test_halves_that_say_to_tape_them_are_one_piece_unless_answered():
    top = half(Words(50, 140, "Strap"), Words(50, 130, "Cut 2"), Words(55, 240, "Tape to part B here", 4))
    source = pdf(top, half(Words(55, 35, "Tape to part A here", 4)))
    pattern = read(source)
    assert [round(piece.outline.area, -2) for piece in pattern.pieces] == [100 * 440]
    assert asked(pattern).count("pages-halves") == 1
    assert len(read(source, answers={"pages-halves": "apart"}).pieces) == 2


def test_halves_that_are_drawn_as_loose_lines_are_joined_too():
    def sides(x):
        right = x + 100
        return rule((x, 30), (right, 30), (right, 250)), rule((x, 250), (right + 0.05, 250)), rule((x, 30), (x, 250))

    notes = Words(55, 240, "Tape to part B here", 4), Words(225, 35, "Tape to part A here", 4)
    pattern = read(pdf(sheet([*sides(30), *sides(200), Words(50, 130, "Strap, cut 2"), *notes], (400, 300))))
    assert "pages-halves" in asked(pattern)
    assert [round(piece.outline.area, -2) for piece in pattern.pieces] == [100 * 440]


def test_edges_that_are_sewn_together_are_no_halves():
    pages = [half(Words(50, 140, name), Words(50, 130, "Cut 1"), rule((80, 60), (80, 120))) for name in ("Top", "Base")]
    pattern = read(pdf(*pages))
    assert [piece.name for piece in pattern.pieces] == ["Top", "Base"]
    assert "halves" not in said(pattern)


def test_halves_whose_taped_side_is_only_a_dashed_line_are_joined():
    def open_half(closed, taped, note):
        outline = rule((taped, 30), (closed, 30), (closed, 250), (taped, 250))
        return [outline, rule((taped + 0.3, 30), (taped + 0.3, 250), pen="1 0 0 RG [4 2] 0 d"), note]

    left = open_half(30, 130, Words(85, 120, "Attach the other half", 4))
    right = open_half(300, 200, Words(205, 120, "Attach it to the bag", 4))
    pattern = read(pdf(sheet([*left, *right, Words(50, 170, "Bag, cut 2")], (400, 300))))
    assert [round(piece.outline.area, -2) for piece in pattern.pieces] == [200 * 220]
    assert asked(pattern) == ["pages-halves"]


@pytest.mark.parametrize(("note", "count"), [("Tape 2A to 2B before you cut", 1), ("Press 2A and 2B flat", 2)])
def test_parts_that_a_note_names_are_joined_by_the_edge_that_both_have(note, count):
    hood = Polygon([(20, 30), (190, 30), (190, 90), (100, 110), (80, 230), (20, 200)])
    first = [ring(hood), Words(30, 70, "Hood 2A"), Words(30, 60, "Cut 1"), Words(20, 280, note, 4)]
    second = [ring(box(30, 100, 175, 160)), Words(70, 130, "Hood 2B"), Words(20, 280, note, 4)]
    pattern = read(pdf(sheet(first, A4), sheet(second, A4)))
    assert len(pattern.pieces) == count
    assert sum(piece.outline.area for piece in pattern.pieces) == pytest.approx(hood.area + 145 * 60, rel=0.002)


@pytest.mark.parametrize(("hem", "count"), [(20, 2), (70, 1)])
def test_a_coloured_edge_joins_two_halves_but_not_a_left_and_a_right(hem, count):
    left = Polygon([(20, 30), (200, 30), (200, 430), (90, 430)])
    right = Polygon([(250, 30), (450 - hem, 30), (360, 430), (250, 430)])
    edges = [rule((x, 30), (x, 430), pen="1 0 0 RG") for x in (200, 250)]
    assert len(read(pdf(sheet([ring(left), ring(right), *edges], (500, 500)))).pieces) == count


def white(shape, paint="f"):
    return ring(shape, "1 g 1 G", "", paint)


@pytest.mark.parametrize("paint", ["f", "B"])
def test_what_a_white_shape_rubs_out_of_an_outline_is_left_out_unless_answered(paint):
    disc = ring(Point(100, 150).buffer(70))
    ink = [disc, white(box(20, 70, 180, 150), paint), rule((30, 150), (170, 150)), Words(80, 180, "Beak, cut 2")]
    pattern = read(pdf(sheet(ink, A4)))
    assert [piece.outline.area for piece in pattern.pieces] == [pytest.approx(math.pi * 70**2 / 2, rel=0.01)]
    assert asked(pattern) == ["pages-hidden-lines"]
    whole = read(pdf(sheet(ink, A4)), answers={"pages-hidden-lines": "whole"})
    assert [piece.outline.area for piece in whole.pieces] == [pytest.approx(math.pi * 70**2, rel=0.01)]


def test_a_white_ground_behind_a_label_or_under_the_pattern_rubs_out_nothing():
    pattern = read(pdf(sheet([white(box(20, 20, 500, 560)), *one_size(), white(box(30, 200, 90, 230))])))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_the_frame_of_a_photograph_is_no_piece_unless_answered():
    photograph = "q 110 0 0 90 585 605 cm BI /W 2 /H 1 /BPC 8 /CS /G /F /AHx ID 00ff> EI Q"
    source = pdf(Page(f"{content([*one_size(), ring(box(580, 600, 700, 700))])}\n{photograph}", SHEET))
    pattern = read(source)
    assert_is_the_pattern(pattern)
    assert asked(pattern) == ["pages-picture-frames"]
    assert len(read(source, answers={"pages-picture-frames": "piece"}).pieces) == 4


def test_a_bare_ruler_on_every_page_is_no_allowance():
    ruler = [rule((160, 40), (160, 140)), *(rule((157, y), (160, y)) for y in range(40, 141, 10))]
    pattern = read(pdf(*(sheet([ring(box(x, 30, 140, 150 + x)), *ruler], A4) for x in (20, 40, 60))))
    assert len(pattern.pieces) == 3
    assert asked(pattern) == []


def test_a_page_for_each_size_is_a_choice_of_sizes():
    masks = (
        sheet([ring(box(30, 30, wide, 200)), Words(50, 120, "Mask, cut 2"), Words(50, 100, f"Size {size}")], A4)
        for size, wide in (("S", 130), ("L", 160))
    )
    source = pdf(*masks, sheet([ring(box(30, 30, 70, 250)), Words(35, 120, "Tie, cut 2")], A4))
    assert "size" in asked(read(source))
    assert sorted(round(piece.outline.area, -2) for piece in read(source, "L").pieces) == [40 * 220, 130 * 170]


def test_a_group_that_is_made_invisible_stays_so_whatever_is_set_within_it():
    states = "/ExtGState <</None <</ca 0 /CA 0>> /Full <</ca 1 /CA 1>> >>"
    own = "/Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> >> /XObject <</Form 4 0 R>>"
    page = Page(f"{DRAWN} /None gs /Form Do", SHEET, f"/Resources <<{own} {states}>>")
    hidden = f"/Full gs {content([ring(box(580, 600, 700, 700))])}"
    entries = f"/Resources <<{states}>>"
    assert len(read(pdf(page, form=hidden, form_entries=entries)).pieces) == 4
    assert_is_the_pattern(read(pdf(page, form=hidden, form_entries=f"{entries} /Group <</S /Transparency>>")))


def test_a_booklets_page_of_small_steps_is_left_out_with_a_question():
    steps = [ring(box(20, y, 90, y + 25), "0 0 1 RG") for y in range(20, 260, 40)]
    pattern = read(pdf(prose(), prose(), sheet([*steps, Words(30, 30, "Cut 2 of fabric", 4)], A4), sheet(one_size())))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == ["pages-left-out"]


def test_a_small_light_drawing_with_a_pieces_name_is_a_diagram_unless_answered():
    sketches = [ring(box(x, 610, x + 35, 660), "0.1 w") for x in (590, 640)]
    source = pdf(sheet([*one_size(), *sketches, Words(595, 630, "Front", 5)]))
    assert_is_the_pattern(read(source))
    assert asked(read(source)) == ["pages-diagrams"]
    assert len(read(source, answers={"pages-diagrams": "piece"}).pieces) > 3


def test_a_light_placement_on_a_piece_is_no_diagram():
    pattern = read(pdf(sheet([*one_size(), ring(box(430, 60, 470, 100), "0.1 w"), Words(435, 75, "Sleeve", 4)])))
    assert "pages-diagrams" not in asked(pattern)
