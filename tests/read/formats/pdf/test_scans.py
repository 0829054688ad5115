"""PDFs whose outlines or labels are pictures, and labels that are shapes."""

import re

import pytest
import shapely
from PIL import Image

from job.drawings import run
from marker_compact.model import extras
from marker_compact.read import decoded
from marker_compact.read.formats.picture import ocr
from marker_compact.settings.options import Options
from read.formats.picture.sheets import (
    FRONT,
    Sheet,
    as_shapes,
    asked,
    bare,
    labelled,
    miss,
    only_piece,
    photograph_of_a_dress,
    read,
)
from read.printing.scanner import worn_scan

PLACED = {
    "mirrored": (Image.Transpose.FLIP_LEFT_RIGHT, (-210, 0, 0, -297, 210, 297)),
    "on its side": (Image.Transpose.ROTATE_90, (0, 297, 210, 0, 0, 0)),
}


@pytest.mark.parametrize("way", PLACED)
def test_a_picture_is_traced_as_its_page_shows_it(way):
    stored, matrix = PLACED[way]
    assert miss(only_piece(Sheet().picture(bare().transpose(stored), matrix).pdf()).outline, FRONT) < 0.5


def test_a_picture_in_strips_is_one_and_the_page_s_own_words_need_no_question():
    sheet, (width, height) = Sheet(), bare().size
    for top in range(0, height, 167):
        strip = bare().crop((0, top, width, min(top + 167, height)))
        sheet.picture(strip, (210, 0, 0, -strip.height * 0.254, 0, (top + strip.height) * 0.254))
    pattern = read(sheet.words("Front", 80, 140).words("Cut 3", 80, 150).pdf())
    assert [(piece.name, piece.cuts[0].quantity) for piece in pattern.pieces] == [("Front", 3)]
    assert miss(pattern.pieces[0].outline, FRONT) < 0.5
    assert asked(pattern) == []


def test_a_photograph_on_the_cover_of_a_scanned_pattern_is_no_piece():
    file = Sheet().picture(photograph_of_a_dress()).next_page().picture(labelled().image()).pdf()
    assert only_piece(file).name == "FRONT"


def test_a_photograph_beside_a_pictured_outline_is_no_piece():
    file = Sheet((420, 297)).picture(bare(), (210, 0, 0, -297, 0, 297))
    assert (
        miss(only_piece(file.picture(photograph_of_a_dress(), (160, 0, 0, -200, 240, 240)).pdf()).outline, FRONT) < 0.5
    )


def test_a_drawn_pattern_s_pictures_are_not_looked_at(monkeypatch):
    monkeypatch.delattr(ocr, "_run")
    pattern = read(labelled(Sheet().picture(labelled().image(50)).next_page()).pdf())
    assert len(pattern.pieces) == 1
    assert not any("traced" in str(notice.text) for notice in pattern.warnings)


def test_a_labelled_piece_that_is_a_picture_joins_the_drawn_ones():
    pocket = Sheet().ring(shapely.Point(100, 150).buffer(60)).words("Pocket", 80, 140).words("Cut 2", 80, 150)
    pattern = read(labelled().next_page().picture(pocket.image()).pdf())
    assert sorted(piece.name for piece in pattern.pieces) == ["FRONT", "Pocket"]


def test_a_label_that_is_a_picture_on_a_drawn_piece_is_read():
    label = Sheet((60, 30)).words("Yoke", 5, 12).words("Cut 4", 5, 23).image(150)
    pattern = read(Sheet().ring(FRONT).picture(label, (60, 0, 0, -30, 60, 170)).pdf())
    assert [(piece.name, piece.cuts[0].quantity) for piece in pattern.pieces] == [("Yoke", 4)]
    assert asked(pattern) == ["cut_list-ocr"]


LARGE_FRONT = shapely.transform(FRONT, lambda points: points * 2.1 - 20)


FRAMES = {
    "frame": lambda sheet: sheet.ring(shapely.box(10, 10, 200, 287), width=0.25, colour="#606060"),
    "crop marks": lambda sheet: [
        sheet.line((x - 5, y), (x + 5, y)).line((x, y - 5), (x, y + 5)) for x in (10, 200) for y in (10, 287)
    ],
}


@pytest.mark.parametrize("frame", FRAMES)
def test_scanned_tiles_are_joined_and_so_are_words_across_their_edges(frame):
    """They overlap by 10 mm, and each lay crooked in its own way."""
    sheet = Sheet()
    for row, column in ((0, 0), (0, 1), (1, 0), (1, 1)):
        if row or column:
            sheet.next_page()
        FRAMES[frame](sheet)
        window = sheet.canvas.beginPath()
        window.rect(5, 5, 200, 287)
        sheet.canvas.clipPath(window, stroke=0)
        sheet.canvas.translate(10 - 190 * column, 10 - 277 * row)
        sheet.ring(LARGE_FRONT).words("FRONT", 120, 200, 8).words("Cut 2 interfacing", 165, 212)
    piece = only_piece(worn_scan(sheet.pdf(), 100))
    assert miss(piece.outline, LARGE_FRONT) < 0.5
    assert (piece.name, piece.cuts[0].quantity, piece.cuts[0].material) == ("FRONT", 2, "interfacing")


def with_shaped_label():
    words = Sheet().words("Facing", 80, 140, 8).words("Cut 2 interfacing", 80, 152).words("Grainline", 58, 180, 5, 90)
    sheet = Sheet().ring(FRONT).line((60, 110), (60, 190))
    path = sheet.canvas.beginPath()
    for first, *rest in as_shapes(words):
        path.moveTo(*first)
        for point in rest:
            path.lineTo(*point)
        path.close()
    sheet.canvas.drawPath(path, stroke=0, fill=1)
    return sheet.pdf()


def test_letters_that_were_turned_into_outlines_are_read_and_kept_as_text():
    converted = decoded(with_shaped_label(), Options())
    for pattern in (read(converted), read(converted.svg)):
        (piece,) = pattern.pieces
        assert (piece.name, piece.cuts[0].quantity, piece.cuts[0].material) == ("Facing", 2, "interfacing")
        assert piece.grain is not None
        assert asked(pattern) == ["cut_list-ocr"]


def test_without_the_extra_shaped_labels_say_that_it_would_read_them(monkeypatch):
    monkeypatch.setattr(extras, "PICTURE_LIBRARIES", ("not_installed",))
    (question,) = read(with_shaped_label()).questions
    assert question.id == "cut_list-unread" and '"pictures" would read them' in str(question.text)


def test_an_svg_keeps_its_shaped_letters_and_is_cut_by_what_they_spell(monkeypatch):
    with monkeypatch.context() as without_the_extra:
        without_the_extra.setattr(extras, "PICTURE_LIBRARIES", ("not_installed",))
        svg = decoded(with_shaped_label(), Options()).svg
    svg = re.sub(rb'data-marker-conversion="[^"]*"', b"", svg)
    outcome = run(svg, width=1000, material="interfacing")
    assert [question.id for question in outcome.report.questions] == ["cut_list-ocr"]
    (marker,) = run(outcome.svg, copies=2, accept=True).report.markers
    assert (marker.material, [piece.name for piece in marker.marker.pieces]) == ("interfacing", ["Facing"] * 4)
    letters = re.findall(rb' d="([^"]*)"', svg)[-1]
    assert outcome.svg.count(letters) == 2
