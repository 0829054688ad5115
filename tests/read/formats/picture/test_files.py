"""Picture files as people save them, and where their size comes from."""

import socket
import struct
import zlib

import numpy as np
import pytest
import shapely
from PIL import ExifTags, Image

from marker_compact.job.additions import stated_remnants
from marker_compact.model import extras
from marker_compact.model.rectangle import Rectangle
from marker_compact.read import decoded
from marker_compact.settings.options import Options
from marker_compact.settings.parsers import parse_rectangle
from marker_core import MarkerError
from read.formats.picture.sheets import (
    A4,
    FRONT,
    SCRAP,
    Sheet,
    asked,
    bare,
    labelled,
    miss,
    only_piece,
    photograph_of_a_dress,
    photographed,
    read,
    scrap_beside_a_sheet,
)
from read.printing.scanner import saved

DPI = {"dpi": (100, 100)}


def black_on_nothing(mode):
    image = Image.new("RGBA", bare().size)
    image.putalpha(bare().convert("L").point(lambda level: 255 - level))
    return image.quantize() if mode == "P" else image.convert(mode)


def stored_turned(orientation, turn):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    half = bare(200).resize((bare(200).width, bare().height), Image.Resampling.BOX).transpose(turn)
    return saved(half, "JPEG", exif=exif, dpi=(100, 200) if orientation > 4 else (200, 100))


SAVED = {
    "clear": lambda: saved(black_on_nothing("RGBA"), **DPI),
    "clear grey": lambda: saved(black_on_nothing("LA"), **DPI),
    "clear palette": lambda: saved(black_on_nothing("P"), **DPI),
    "16 bits": lambda: saved(Image.fromarray(np.asarray(bare().convert("L")).astype(np.uint16) * 257), **DPI),
    "1 bit": lambda: saved(bare().convert("1", dither=Image.Dither.NONE), **DPI),
    "CMYK": lambda: saved(bare().convert("CMYK"), "JPEG", **DPI),
    "progressive": lambda: saved(bare(), "JPEG", progressive=True, quality=40, **DPI),
    "finer than is traced": lambda: saved(bare(300).convert("L"), dpi=(300, 300)),
    "on its side, and finer across": lambda: stored_turned(6, Image.Transpose.ROTATE_90),
    "mirrored, and finer across": lambda: stored_turned(2, Image.Transpose.FLIP_LEFT_RIGHT),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_picture_is_traced_as_a_viewer_shows_it(way):
    pattern = read(SAVED[way]())
    assert miss(pattern.pieces[0].outline, FRONT) < 0.5
    assert (len(pattern.pieces), asked(pattern)) == (1, [])


@pytest.mark.parametrize("stated", [{}, {"dpi": (72, 72)}, {"dpi": (96, 96)}], ids=["none", "72", "96"])
def test_a_resolution_that_nobody_meant_is_a_question_whose_guess_is_the_paper(stated):
    pattern = read(saved(bare(), **stated))
    assert [(question.kind, question.taken) for question in pattern.questions] == [("scale", "100dpi")]
    assert miss(pattern.pieces[0].outline, FRONT) < 0.5


@pytest.mark.parametrize("how", [{"dpi": 200}, {"answers": {"scale-picture": "200dpi"}}])
def test_the_user_may_say_what_a_pixel_is(how):
    pattern = read(saved(bare()), **how)
    assert pattern.pieces[0].outline.area == pytest.approx(FRONT.area / 4, rel=0.005)
    assert asked(pattern) == []


def with_a_test_square(title="Test square"):
    return labelled().ring(shapely.box(30, 235, 80, 285)).words(title, 36, 255).words("5 x 5 cm", 40, 265)


@pytest.mark.parametrize("title", ["Test square", ""])
def test_a_test_square_sizes_a_picture_that_states_no_size_and_says_so(title):
    pattern = read(saved(with_a_test_square(title).image(117).crop((20, 20, 940, 1350))))
    assert pattern.pieces[0].outline.area == pytest.approx(FRONT.area, rel=0.005)
    assert pattern.pieces[0].name == "FRONT"
    assert "sized by its test square" in str(pattern.warnings[0].text)
    assert asked(pattern) == ["cut_list-ocr"]


def test_a_test_square_that_belies_the_resolution_is_a_question():
    assert "scale" in asked(read(saved(with_a_test_square().image(100), dpi=(110, 110))))


def test_a_camera_s_resolution_is_not_believed():
    file, _ = photographed(bare(), A4, (0, 0, *A4))
    assert "is a photograph" in str(next(each for each in read(file).questions if each.kind == "scale").text)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 3, 0, 1), (1, 0, 3, 2)], ids=["clockwise", "from below", "back"])
def test_four_corners_take_out_the_perspective_and_the_paper_is_no_piece(order):
    file, known = photographed(bare(), A4, (0, 0, *A4))
    pattern = read(file, rectangle=Rectangle(tuple(known.corners[at] for at in order), *A4))
    assert (len(pattern.pieces), asked(pattern)) == (1, [])
    assert miss(pattern.pieces[0].outline, FRONT) < 0.5


def test_a_rectangle_is_typed_as_its_sides_and_its_corners():
    known = parse_rectangle('8.5 x 11" at 10,20 95.5,20 95,130 10,130', "mm")
    assert known == Rectangle(((10, 20), (95.5, 20), (95, 130), (10, 130)), 215.9, 279.4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A4", "not a rectangle and its corners"),
        ("210x297 at 0,0 210,0 210,297", "not a rectangle and its corners"),
        ("210x297 at 0,0 210,297 210,0 0,297", "going once round"),
        ("297x210 at 0,0 210,0 210,297 0,297", "swapped"),
        ("0x297 at 0,0 210,0 210,297 0,297", "between 1 cm and 20 m"),
        ("210x297 at 0,0 2100,0 2100,2970 0,2970", "outside the photograph"),
    ],
)
def test_a_rectangle_that_cannot_be_is_refused(text, words):
    with pytest.raises(MarkerError, match=words):
        read(saved(bare()), rectangle=parse_rectangle(text, "mm"))


def test_a_scrap_is_traced_from_a_photograph_and_the_sheet_beside_it_is_no_remnant():
    file, known = scrap_beside_a_sheet()
    ((_, name, outline),) = stated_remnants(file, "blue", rectangle=known)
    assert name == "blue" and miss(outline, SCRAP) < 2
    assert 0.98 * SCRAP.area < outline.area < SCRAP.area


def test_a_scrap_on_a_ruled_mat_keeps_its_hole():
    mat = Sheet((450, 350)).ring(shapely.box(0, 0, 450, 350), colour=None, fill="#205840")
    for at in range(10, 450, 20):
        mat.line((at, 0), (at, 350), colour="#e0e060").line((0, at), (450, at), colour="#e0e060")
    mat.ring(SCRAP, colour=None, fill="#e8b0c0").ring(shapely.box(100, 100, 140, 130), colour=None, fill="#205840")
    file, known = photographed(mat.image(50), mat.size, (0, 0, 450, 350), table=(230, 225, 215))
    ((_, _, outline),) = stated_remnants(file, "pink", rectangle=known)
    assert miss(shapely.Polygon(outline.exterior), SCRAP) < 2
    assert [shapely.Polygon(hole).area for hole in outline.interiors] == [pytest.approx(1270, rel=0.06)]


def test_a_scrap_that_runs_off_its_scan_is_refused():
    with pytest.raises(MarkerError, match="runs off the picture"):
        stated_remnants(Sheet().ring(SCRAP, colour=None, fill="#6fa8dc").png(50), "blue")


def test_a_photograph_of_a_scrap_needs_its_rectangle():
    with pytest.raises(MarkerError, match="--cloth-rectangle"):
        stated_remnants(scrap_beside_a_sheet()[0], "blue")


def claiming(width, height):
    """A PNG whose header states this size."""
    file = saved(Image.new("L", (20, 20)))
    header = b"IHDR" + struct.pack(">II", width, height) + file[24:29]
    return file[:12] + header + struct.pack(">I", zlib.crc32(header)) + file[33:]


REFUSED = {
    "blank": (lambda: saved(Image.new("L", (600, 800), 240), **DPI), "no lines"),
    "black": (lambda: saved(Image.new("L", (600, 800))), "no lines"),
    "words alone": (lambda: Sheet().words("Thank you", 40, 100).png(), "no lines"),
    "a photograph": (lambda: saved(photograph_of_a_dress(), "JPEG", **DPI), "no lines"),
    "too large": (lambda: claiming(20_000, 20_000), "400 million pixels, and 150 million are the most"),
    "too small": (lambda: saved(Image.new("L", (300, 1))), "too few"),
    "cut off": (lambda: saved(bare(), "JPEG")[:5000], "damaged or cut off"),
    "another format": (lambda: saved(bare(), "GIF"), "Save it as PNG or JPEG"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_picture_that_cannot_be_traced_is_refused_with_its_cause(fault):
    make, words = REFUSED[fault]
    with pytest.raises(MarkerError, match=words):
        read(make())


def test_progress_rises_within_one_picture():
    told = []
    decoded(labelled().png(), Options(), lambda done, total: told.append(done / total))
    assert told == sorted(told) and len(set(told)) > 3 and told[-1] == 1


def test_labels_are_read_with_no_network(monkeypatch):
    monkeypatch.delattr(socket, "socket")
    assert only_piece(labelled().png()).name == "FRONT"


@pytest.mark.parametrize("file", [lambda: saved(bare()), lambda: Sheet().picture(bare()).pdf()], ids=["PNG", "PDF"])
def test_without_the_extra_a_picture_says_how_to_get_it(file, monkeypatch):
    monkeypatch.setattr(extras, "PICTURE_LIBRARIES", ("not_installed",))
    with pytest.raises(MarkerError, match=r"Set Up.*\[pictures\]"):
        read(file())
