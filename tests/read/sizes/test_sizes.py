from itertools import pairwise

import numpy as np
import pytest
import shapely
from lxml import etree
from shapely.ops import substring

from read.sketches import DASHED, about, areas, box, heading, layer, lines, read, said, text

COLOURS = ('stroke="#c00"', 'stroke="#080"', 'stroke="#00c"')
DASHES = ("", 'stroke-dasharray="6 2"', 'stroke-dasharray="6 2 1 2"')
WEIGHTS = ('stroke-width="0.2"', 'stroke-width="0.6"', 'stroke-width="1.2"')
LABEL = text(120, 200, "Front", "Cut 2") + lines("200,100 v200", more='id="grain"')
AREAS = [200 * 300, 220 * 320, 240 * 340]


def nest(pens, shift=0):
    """Three sizes that share their top left corner."""
    return "".join(box(50 + shift, 50, 200 + 20 * k, 300 + 20 * k, pen) for k, pen in enumerate(pens))


def key(pens, names=("Size 36", "Size 38", "Size 40"), sample_at=(-35, -2)):
    rows = [(750, 50 + 20 * k, pen, name) for k, (pen, name) in enumerate(zip(pens, names, strict=True))]
    return "".join(
        lines(f"{x + sample_at[0]},{y + sample_at[1]} h30", more=pen) + text(x, y, name, size=6)
        for x, y, pen, name in rows
    )


@pytest.mark.parametrize("pens", [COLOURS, DASHES, WEIGHTS], ids=["colours", "dashes", "weights"])
@pytest.mark.parametrize("sample_at", [(-35, -2), (30, -2), (0, 3)], ids=["left", "right", "under"])
def test_a_key_names_the_size_of_each_pen(pens, sample_at):
    pattern = read(nest(pens) + LABEL + key(pens, sample_at=sample_at), sizes={"36": 1, "38": 1, "40": 1})
    assert {piece.size: piece.outline.area for piece in pattern.pieces} == dict(
        zip(("36", "38", "40"), AREAS, strict=True)
    )
    assert {(piece.name, piece.cuts[0].quantity, heading(piece)) for piece in pattern.pieces} == {("Front", 2, 90)}
    assert not said(pattern)


@pytest.mark.parametrize(("names", "are_sizes"), [(("2A", "2B"), False), (("2A", "4A"), True), (("34B", "34C"), True)])
def test_letters_after_one_digit_name_panels_and_not_sizes(names, are_sizes):
    by_key = nest(COLOURS[:2]) + key(COLOURS[:2], names)
    by_layer = "".join(layer(name, box(50 + 300 * k, 50, 200, 300)) for k, name in enumerate(names))
    for drawing in (by_key, by_layer):
        assert ({piece.size for piece in read(drawing).every_piece} == set(names)) is are_sizes


def test_names_in_the_colours_of_their_lines_are_a_key():
    fills = {"S": "#c00", "M": "#080", "L": "#00c"}
    names = "".join(
        f'<text x="700" y="{50 + 20 * k}" fill="{fills[name]}">{name}</text>' for k, name in enumerate(fills)
    )
    assert areas(read(nest(COLOURS) + names, sizes={"M": 1})) == [AREAS[1]]


def test_the_size_is_asked_and_the_answer_is_cut():
    body = nest(COLOURS) + LABEL + key(COLOURS)
    (question,) = read(body).questions
    assert (question.kind, question.taken, [choice.id for choice in question.choices]) == (
        "size",
        "38",
        ["36", "38", "40"],
    )
    assert areas(read(body, answers={question.id: "40"})) == [AREAS[2]]


def test_a_piece_of_one_size_in_a_sizes_pen_is_cut_in_every_size():
    pocket = box(400, 400, 90, 60) + text(410, 430, "Pocket")
    assert areas(read(nest(DASHES) + LABEL + pocket + key(DASHES), sizes={"40": 1})) == [5400, AREAS[2]]


def test_sizes_side_by_side_are_told_apart_by_their_pens():
    cuffs = "".join(box(50 + 150 * k, 500, 100 + 10 * k, 50, pen) for k, pen in enumerate(COLOURS))
    assert areas(read(nest(COLOURS) + cuffs + key(COLOURS), sizes={"38": 1})) == [5500, AREAS[1]]


def test_a_key_to_kinds_of_line_gives_no_sizes():
    legend = key(("", DASHED, COLOURS[0]), names=("1", "2", "3"))
    (piece,) = read(box(50, 50, 200, 300) + lines("60,60 v200", more=DASHED) + legend).pieces
    assert piece.size is None


@pytest.mark.parametrize(("size", "area"), [("36", 200 * 300), ("38", 220 * 300), ("40", 240 * 300)])
def test_a_size_that_is_drawn_only_where_it_differs_follows_the_others_elsewhere(size, area):
    sides = lines("250,50 v300", more=COLOURS[0]) + lines("270,50 v300", more=COLOURS[1])
    whole = lines("290,50 v300", "290,50 H50 V350 H290", more=COLOURS[2])
    assert areas(read(sides + whole + key(COLOURS), sizes={size: 1})) == about(area)


@pytest.mark.parametrize("pens", [COLOURS, ("", "", "")], ids=["in three pens", "in one pen"])
def test_a_nest_with_no_key_is_numbered_from_the_inside(pens):
    body = nest(pens) + nest(pens, 300) + LABEL
    (question,) = read(body).questions
    assert [choice.id for choice in question.choices] == ["1", "2", "3", "one"]
    assert areas(read(body)) == areas(read(body, answers={"size": "one"})) == [AREAS[2]] * 2
    assert areas(read(body, answers={"size": "1"})) == [AREAS[0]] * 2
    assert areas(read(body, sizes={"2": 1})) == [AREAS[1]] * 2


def test_sizes_that_are_written_on_their_lines_name_a_nest():
    names = "".join(text(246 + 20 * k, 300, name, size=6) for k, name in enumerate(("10", "12", "14")))
    assert areas(read(nest(("", "", "")) + names, sizes={"12": 1})) == [AREAS[1]]


@pytest.mark.parametrize("body", [nest(COLOURS) + key(COLOURS), nest(COLOURS), nest(DASHES) + key(DASHES)])
def test_the_document_of_a_graded_pattern_reads_as_the_same_pattern(body):
    first = read(body + LABEL)
    again = read(etree.tostring(first.document))
    assert [(piece.size, piece.outline.area) for piece in again.pieces] == [
        (piece.size, piece.outline.area) for piece in first.pieces
    ]


@pytest.mark.parametrize(
    "names",
    [("Small", "Large"), ("3-6 months", "6-12 months"), ("US 6 / UK 10", "US 8 / UK 12"), ("39-43", "44-46")],
)
def test_layers_may_name_sizes_in_words(names):
    body = layer(names[0], box(30, 30, 200, 400)) + layer(names[1], box(20, 20, 220, 420))
    assert areas(read(body, sizes={names[0]: 1})) == [80_000]


def test_a_piece_that_one_size_lacks_is_pointed_out():
    body = "".join(
        layer(f"Size {size}", box(0, 0, 200 + size, 300) + (box(400, 0, 100 + size, 90) if size != 38 else ""))
        for size in (36, 38, 40)
    )
    assert 'none in "38"' in said(read(body, sizes={"38": 1}))


def side_by_side(*labels, top=50):
    return "".join(
        box(20 + 300 * k, top, 200 + 20 * k, 300 + 20 * k) + text(40 + 300 * k, top + 100, *label.split("|"))
        for k, label in enumerate(labels)
    )


@pytest.mark.parametrize(
    ("label", "sizes"),
    [
        ("Front {}|Cut 2", "S M L"),
        ("Front - {}|Cut 2", "36 38 40"),
        ("Front ({}), cut 2", "4 6 8"),
        ("Front_{}", "XS S M"),
        ("Vorderteil Gr. {}|2x zuschneiden", "36 38 40"),
        ("Front|Size {}|Cut 2", "S M L"),
    ],
)
def test_pieces_side_by_side_may_have_their_size_in_their_label(label, sizes):
    sizes = sizes.split()
    body = side_by_side(*map(label.format, sizes)) + box(20, 500, 90, 60) + text(30, 530, "Tab", "Cut 1")
    pattern = read(body)
    assert [(question.id, question.taken) for question in pattern.questions] == [("size", sizes[1])]
    assert areas(pattern) == [5400, AREAS[1]]
    assert areas(read(body, sizes={sizes[2]: 1})) == [5400, AREAS[2]]
    assert areas(read(body, answers={"size": "one"})) == [5400, *AREAS]


@pytest.mark.parametrize(
    "labels",
    [("Panel 1", "Panel 2", "Panel 3"), ("Front|Cut 2", "Front|Cut 4"), ("Front L", "Front R"), ("Front S", "Back M")],
)
def test_a_number_or_a_hand_in_a_label_is_no_size(labels):
    pattern = read(side_by_side(*labels))
    assert [piece.size for piece in pattern.pieces] == [None] * len(labels) and not pattern.questions


def test_a_piece_that_is_labelled_in_other_sizes_is_cut_and_asked_about():
    pattern = read(side_by_side("Front S", "Front M", "Front L") + side_by_side("Back S/M", "Back L/XL", top=420))
    assert len(pattern.pieces) == 3 and any(question.id.startswith("size-ungraded") for question in pattern.questions)


def dash_by_dash(corners, dashes, pen):
    line, stops = shapely.LineString(corners), np.cumsum([0, *dashes * 400])
    strokes = (substring(line, start, end) for start, end in stops[:-1].reshape(-1, 2) if start < line.length)
    return lines(*(" ".join(f"{x},{y}" for x, y in stroke.coords) for stroke in strokes), more=pen)


@pytest.mark.parametrize("pens", [COLOURS, ("", "", "")], ids=["in colours", "in black"])
@pytest.mark.parametrize("by_edges", [False, True])
def test_the_dashes_of_a_size_may_be_drawn_one_by_one(pens, by_edges):
    body = LABEL
    for k, dashes in enumerate([(6, 3), (3, 4), (9, 3, 1, 3)]):
        corners = shapely.box(50 - 10 * k, 50 - 10 * k, 250 + 10 * k, 350 + 10 * k).exterior.coords
        for run in [*pairwise(corners)][::-1] if by_edges else [corners]:
            body += dash_by_dash(run, dashes, pens[k])
        body += dash_by_dash([(700, 48 + 20 * k), (745, 48 + 20 * k)], dashes, pens[k])
        body += text(750, 50 + 20 * k, f"Size {36 + 2 * k}", size=6)
    for size, area in zip(("36", "38", "40"), AREAS, strict=True):
        pattern = read(body, sizes={size: 1})
        assert areas(pattern) == about(area, rel=0.01) and not said(pattern)


KEY_ROWS = {
    "upright": lambda k, paint: lines(f"{404 + 20 * k},560 v30", more=COLOURS[k]) + text(400 + 20 * k, 600, 36 + 2 * k),
    "swatches": lambda k, paint: box(400, 600 + 14 * k, 8, 8, paint) + text(412, 607 + 14 * k, 36 + 2 * k),
    "on swatches": lambda k, paint: box(400 + 24 * k, 600, 22, 12, paint) + text(405 + 24 * k, 609, 36 + 2 * k),
    "with measures": lambda k, paint: (
        lines(f"400,{600 + 14 * k} h30", more=COLOURS[k]) + text(435, 603 + 14 * k, f"{36 + 2 * k} (bust {84 + k} cm)")
    ),
}


@pytest.mark.parametrize("row", KEY_ROWS.values(), ids=KEY_ROWS)
def test_a_key_may_be_laid_out_in_other_ways(row):
    rows = "".join(row(k, f'stroke="none" {pen.replace("stroke", "fill")}') for k, pen in enumerate(COLOURS))
    assert areas(read(nest(COLOURS) + LABEL + rows, sizes={"38": 1})) == [AREAS[1]]


def test_a_range_of_sizes_in_a_label_is_no_part_of_the_key():
    label = text(120, 200, "Size 36 - 40") + lines("80,197 h30", more=COLOURS[0])
    pattern = read(nest(COLOURS) + label + key(COLOURS))
    assert [choice.id for choice in pattern.questions[0].choices] == ["36", "38", "40"]


def test_one_size_may_be_a_closed_line_and_the_next_loose_edges():
    larger = lines("390,40 h220", "610,40 v120", "610,160 h-220", "390,160 v-120", more=COLOURS[1])
    body = nest(COLOURS) + key(COLOURS) + box(400, 50, 200, 100, COLOURS[0]) + larger
    assert {piece.size for piece in read(body).every_piece} == {"36", "38", "40"}


def test_a_size_that_the_key_lacks_is_asked_about():
    pattern = read(nest(COLOURS) + LABEL + key(COLOURS[:2], ("Size 36", "Size 38")))
    assert "named as no size" in said(pattern)
