import re
from pathlib import Path

import pytest

from marker_compact.model.pattern import Cut
from read.sketches import box, layer, lines, only, read, text

ROWS = Path(__file__).with_name("names.txt").read_text("utf-8").splitlines()
NAMES = [row.rsplit(" => ", 1) for row in ROWS if " => " in row]


def lettering(label, x=0):
    """As names.txt writes it."""
    texts = []
    for at, block in enumerate(label.split("||")):
        y = 60 + 150 * at
        for line in block.split("|"):
            size, words = re.fullmatch(r"(?:(\d+):)?(.*)", line).groups("6")
            y += 1.3 * int(size)
            texts.append(text(x + 40, y, words, size=int(size)))
    return "".join(texts)


def pieces(*labels, more=""):
    """Each of another length."""
    outlines = (f'<path {more} d="M{400 * at},0 h380 v{500 + 9 * at} l-190,70 l-190,-70 z"/>' for at in range(9))
    return "".join(next(outlines) + lettering(label, 400 * at) for at, label in enumerate(labels))


def names(body, **options):
    return [piece.name for piece in read(body, **options).pieces]


@pytest.mark.parametrize(("label", "name"), NAMES)
def test_a_name_is_told_from_what_else_is_written(label, name):
    assert only(pieces(label)).name == name


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["14:Juniper|Dorsal", "14:Juniper|Ventral"], ["Dorsal", "Ventral"]),
        (["14:Wrap Skirt|Dorsal", "14:Wrap Skirt|Tie"], ["Dorsal", "Tie"]),
        (["14:Skirt|Front", "14:Skirt|Back"], ["Front", "Back"]),
        (["Juniper - Dorsal - Cut 2", "Juniper - Ventral - Cut 1"], ["Dorsal", "Ventral"]),
        (["Juniper|Front", "Juniper|Back"], ["Front", "Back"]),
        (["Front|Pocket", "Front|Facing", "Back"], ["Front Pocket", "Front Facing", "Back"]),
        (["Gore|4:stuffing", "Gore"], ["Gore", "Gore"]),
        (["Juniper|Cut 2", "Juniper|Cut 1"], ["Juniper 1", "Juniper 2"]),
        (["Main fabric|Cut 2", "Main fabric|Cut 1"], ["Piece 1", "Piece 2"]),
        (["Face Mask|4:Outer", "Face Mask|4:Lining"], ["Face Mask Outer", "Face Mask Lining"]),
        (["Dorsal|Cut 2", "Dorsal|Cut 2 lining", "Ventral"], ["Dorsal 1", "Dorsal 2", "Ventral"]),
        (["20:2", "Cut 1"], ["Piece 2", "Piece 3"]),
        (["Strap 5 x 60 cm", "Strap 5 x 90 cm"], ["Strap 5 x 60 cm", "Strap 5 x 90 cm"]),
    ],
)
def test_a_name_is_what_tells_a_piece_from_the_others(labels, expected):
    assert names(pieces(*labels)) == expected


def test_a_watermark_is_no_name():
    watermark = '<text x="40" y="400" font-size="50" fill="#ddd" stroke="none">Maison Juliette</text>'
    assert names(pieces("Dorsal") + watermark) == ["Dorsal"]


def test_a_word_along_an_edge_is_no_name():
    assert names(pieces("9:Dorsal") + text(150, 12, "Front", size=5)) == ["Dorsal"]


def test_a_narrow_piece_is_named_by_what_stands_beside_it():
    strap = box(0, 700, 600, 20) + text(200, 712, "Cut 2", size=5) + text(20, 695, "Strap", size=8)
    assert names(pieces("Front|Cut 2") + strap) == ["Front", "Strap"]


def test_a_piece_is_named_by_a_layer_that_it_has_to_itself():
    assert names(layer("Yoke", pieces("Cut 2", more='id="path12"'))) == ["Yoke"]
    assert names(layer("Layer 1", pieces("Cut 2", more='id="path12"'))) == ["path12"]


def graded(small, large):
    outlines = lines("20,20 h300 v400 l-150,70 l-150,-70 z"), lines("10,10 h320 v420 l-160,70 l-160,-70 z")
    return layer("Size S", outlines[0] + lettering(small)) + layer("Size L", outlines[1] + lettering(large))


@pytest.mark.parametrize("label", ["Front {}", "Front ({})", "Front - Size {}", "front_{}", "{} Front", "Front {} x2"])
def test_a_piece_that_has_a_size_does_not_have_it_in_its_name(label):
    body = graded(label.format("S"), label.format("L"))
    assert [name.title() for name in names(body, sizes={"S": 1, "L": 1})] == ["Front", "Front"]


def test_a_name_on_one_size_serves_the_others():
    assert names(graded("Front|Cut 2", "Cut 2"), sizes={"L": 1}) == ["Front"]


def test_a_letter_spaced_cut_list_is_read():
    assert only(pieces("F R O N T|C U T 2 L I N I N G")).cuts == (Cut("lining", 2, True),)


@pytest.mark.parametrize("name", ["mask_interfacing", "CuffInterface", "CUFFINTERFACE", "interfacing-2"])
def test_an_object_that_is_named_for_its_interfacing_is_cut_from_it(name):
    assert only(pieces("Cut 2|Sew to lining", more=f'id="{name}"')).cuts == (Cut("interfacing", 2, True),)


def test_a_name_that_most_pieces_share_still_gives_their_material():
    pattern = read(pieces(*["Mask interfacing|Cut 1"] * 3, "Mask|Cut 1"))
    assert [piece.cuts[0].material for piece in pattern.pieces] == ["interfacing"] * 3 + ["fabric"]
