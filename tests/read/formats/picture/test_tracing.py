"""A traced sheet is read as its drawing is."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import ImageOps

from marker_compact.read import decoded
from marker_compact.read.formats.picture import words
from marker_compact.settings.options import Options
from read.formats.picture.sheets import CORNERS, FRONT, Sheet, asked, bare, labelled, miss, only_piece, read
from read.printing import judge
from read.printing.press import printed
from read.printing.scanner import CLEAN, WORN, pages_of, saved, scanned
from read.printing.styles import plain_style

TRUE_WITHIN_MM = 0.5


def marks(piece, role):
    return [marking for marking in piece.markings if marking.role == role]


def lines_of(file):
    ink = decoded(file, Options()).ink
    return [figure for item in ink.root.descendants() for figure in item.figures if figure.kind == "line"]


@pytest.mark.parametrize("wear", [CLEAN, WORN], ids=["clean", "worn"])
@pytest.mark.parametrize("width", [0.2, 0.5, 1.2])
def test_an_outline_lies_within_half_a_millimetre_at_100_dpi_and_keeps_its_corners(width, wear):
    image = Sheet().ring(FRONT, width=width).ring(shapely.box(10, 10, 200, 287), width=0.3).image(100, wear)
    outline = only_piece(saved(image, "JPEG", dpi=(100, 100), quality=70)).outline
    assert miss(outline, FRONT) < TRUE_WITHIN_MM
    points = shapely.get_coordinates(outline)[1:] + np.subtract(FRONT.centroid.coords[0], outline.centroid.coords[0])
    for corner in CORNERS:
        assert np.count_nonzero(np.hypot(*(points - corner).T) < 1.5) == 1


def test_a_straight_edge_has_no_points_between_its_corners():
    shape = shapely.Polygon([(30, 40), (170, 55), (150, 240), (45, 200)])
    assert len(only_piece(Sheet().ring(shape).png()).outline.exterior.coords) == 5


def test_a_crooked_scan_is_set_level_and_says_so():
    pattern = read(labelled().png(wear=replace(WORN, skew=-2.5)))
    (start, end) = pattern.pieces[0].grain
    assert start[0] == pytest.approx(end[0], abs=0.2)
    assert "crooked by 2.5°" in str(pattern.warnings[0].text)


NOTCHES = {
    "slit": lambda sheet, x: sheet.line((x, 220), (x, 214)),
    "tick": lambda sheet, x: sheet.line((x, 223), (x, 215)),
    "T": lambda sheet, x: sheet.line((x, 220), (x, 214)).line((x - 2.5, 214), (x + 2.5, 214)),
    "V": lambda sheet, x: sheet.line((x - 2.5, 220), (x, 215), (x + 2.5, 220)),
    "wedge": lambda sheet, x: sheet.line((x - 2, 220), (x, 215), (x + 2, 220), (x - 2, 220), fill="#000000"),
}


@pytest.mark.parametrize("kind", NOTCHES)
def test_notches_are_found_where_they_are_and_do_not_bend_the_outline(kind):
    sheet = Sheet().ring(FRONT)
    for x in (70, 120, 128):
        NOTCHES[kind](sheet, x)
    piece = only_piece(sheet.png(wear=replace(WORN, skew=0, specks=0)))
    feet = sorted(notch.points[0] for notch in marks(piece, "notch"))
    assert [x for x, _ in feet] == pytest.approx([70, 120, 128], abs=TRUE_WITHIN_MM)
    assert miss(piece.outline, FRONT) < TRUE_WITHIN_MM


def test_specks_become_no_lines():
    assert len(lines_of(saved(scanned(np.array(bare()), replace(WORN, specks=400)), dpi=(100, 100)))) == 1


@pytest.mark.parametrize("dashes", [(5, 2.5), (0.6, 1.6), (8, 2, 1, 2)], ids=["dashed", "dotted", "chain"])
def test_a_seam_line_is_one_line_in_a_dashed_pen(dashes):
    file = Sheet().ring(FRONT).ring(FRONT.buffer(-10, join_style="mitre"), dashes=dashes).png()
    (seam,) = [line for line in lines_of(file) if line.pen.dashed]
    assert seam.closed
    assert seam.pen.dashes == pytest.approx(dashes, abs=0.6)
    assert len(marks(only_piece(file), "seam")) == 1


def test_lines_that_cross_are_each_followed_straight_on():
    file = Sheet().ring(FRONT).line((15, 160), (195, 175)).line((100, 20), (110, 260)).png()
    assert sorted(round(line.gap) for line in lines_of(file)) == [0, 181, 240]


def test_a_line_that_has_faded_in_places_is_whole_and_not_dashed():
    sheet = Sheet().ring(FRONT)
    for x in (50, 90, 140):
        sheet.line((x, 218), (x, 222), width=1, colour="#ffffff")
    (line,) = lines_of(sheet.png())
    assert line.closed and not line.pen.dashed


@pytest.mark.parametrize(
    "pens",
    [
        [{"colour": "#d02020"}, {"colour": "#2040d0"}, {"colour": "#208030"}],
        [{}, {"dashes": (6, 2)}, {"dashes": (2, 2)}],
    ],
    ids=["colours", "dashes"],
)
def test_nested_sizes_are_named_by_their_key(pens):
    sheet, sizes = Sheet(), {"S": -8, "M": -4, "L": 0}
    for row, ((name, grown), pen) in enumerate(zip(sizes.items(), pens, strict=True)):
        sheet.ring(FRONT.buffer(grown, join_style="mitre"), **pen)
        sheet.line((30, 245 + 12 * row), (70, 245 + 12 * row), **pen).words(f"Size {name}", 75, 247 + 12 * row)
    piece = only_piece(sheet.png(), sizes={"S": 1})
    assert miss(piece.outline, FRONT.buffer(-8, join_style="mitre")) < TRUE_WITHIN_MM


@pytest.mark.parametrize(
    "pen", [{"colour": None, "fill": "#303060"}, {"colour": None, "fill": "#f0c8c8"}, {"fill": "#f0c8c8"}]
)
def test_a_filled_piece_is_one_piece_with_or_without_a_line_round_it(pen):
    assert miss(only_piece(Sheet().ring(FRONT, **pen).png()).outline, FRONT) < TRUE_WITHIN_MM


def test_sizes_that_share_their_fold_are_each_closed_by_it_and_that_is_asked_about():
    sheet, colours = Sheet(), {"S": "#d02020", "M": "#2040d0", "L": "#208030"}
    whole, half = FRONT | shapely.affinity.scale(FRONT, -1, origin=(30, 0)), shapely.box(30, 0, 210, 297)
    sizes = {name: whole.buffer(4 * at - 8, join_style="mitre") & half for at, name in enumerate(colours)}
    for row, (name, colour) in enumerate(colours.items()):
        sheet.ring(sizes[name], colour=colour)
        sheet.line((30, 245 + 12 * row), (70, 245 + 12 * row), colour=colour).words(name, 75, 247 + 12 * row)
    pattern = read(sheet.png(), sizes={"M": 1})
    assert [miss(piece.outline, sizes["M"]) < TRUE_WITHIN_MM for piece in pattern.pieces] == [True]
    assert "size-traced" in asked(pattern)


def test_light_lines_on_a_dark_ground_are_traced():
    assert miss(only_piece(saved(ImageOps.invert(bare()), dpi=(100, 100))).outline, FRONT) < TRUE_WITHIN_MM


def test_labels_go_through_the_grammar_and_one_question_confirms_them():
    file = labelled().words("PLACE ON FOLD", 37, 180, 4.5, turn=90).png()
    pattern = read(file)
    (piece,) = pattern.pieces
    assert (piece.name, [(cut.quantity, cut.material, cut.on_fold) for cut in piece.cuts]) == (
        "FRONT",
        [(2, "lining", True)],
    )
    assert piece.folds[0][0][0] == pytest.approx(30, abs=TRUE_WITHIN_MM)
    assert not marks(piece, "notch")
    (question,) = pattern.questions
    assert question.kind == "cut_list" and '"Cut 2 lining"' in question.text
    assert asked(read(file, answers={question.id: "yes"})) == []


@pytest.mark.parametrize(
    ("read_as", "mended"),
    [
        ("5.cm·x 5°cm", "5 cm x 5 cm"),
        ("Cut i on fold", "Cut 1 on fold"),
        ("1.5 cm at 45°", "1.5 cm at 45°"),
        ("View I", "View I"),
    ],
)
def test_specks_are_no_stops_and_a_lone_stem_in_a_cut_list_is_a_one(read_as, mended):
    assert words._mended(read_as, is_specked=True) == mended


@pytest.mark.parametrize("turn", [90, 180, 270, 35])
def test_a_turned_label_is_read(turn):
    below = 10 * math.sin(math.radians(turn)), 10 * math.cos(math.radians(turn))
    sheet = Sheet().ring(FRONT).words("Yoke", 90, 150, 7, turn).words("Cut 4", 90 + below[0], 150 + below[1], 6, turn)
    piece = only_piece(sheet.png())
    assert (piece.name, piece.cuts[0].quantity) == ("Yoke", 4)


def test_a_worn_scan_of_a_printed_garment_has_its_pieces_and_cut_lists():
    pattern = printed(1, plain_style(paper="one sheet", notch="slit", seam="dashed", check="10 cm square"))
    scan = saved(scanned(next(pages_of(pattern.data, 100)), WORN), "JPEG", dpi=(100, 100), quality=70)
    verdict = judge.judged(replace(pattern, data=scan))
    assert (verdict.faults, verdict.misnamed) == ((), ())
