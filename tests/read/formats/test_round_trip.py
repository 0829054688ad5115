"""Our own exports, and others' DXF, through the whole reader."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import box

from export.lays import MACHINE_FILES, WIDTH, ends, garment, lay_of
from marker_compact.export import ExportOptions, export
from marker_compact.model.lay import LaidPiece
from marker_compact.model.pattern import Cut, Marking
from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from marker_core import Bolt, Piece
from read.formats.dxfs import aama, cad, front, graded, point, text
from read.formats.markers import areas, marks, read, said

both_flavours = pytest.mark.parametrize("plain", [False, True], ids=["aama", "plain"])


def reread(lay, plain=False):
    return read_pattern(export(lay, "dxf", ExportOptions(plain=plain)), Options())


@both_flavours
def test_our_dxf_gives_the_same_pieces_notches_and_grain(plain):
    lay = garment()
    pattern = reread(lay, plain)
    pieces = {piece.name: piece for piece in pattern.pieces}
    assert sorted(pieces) == ["Back", "Front", "Tab"] and not pattern.warnings
    shift = np.array(pieces["Front"].outline.bounds[:2])
    for placement in lay.marker.placements:
        outline = shapely.transform(pieces[placement.piece.name].outline, lambda points: points - shift)
        assert outline.hausdorff_distance(placement.outline) < 0.05
    notches = [shapely.LineString(mark.points - shift) for mark in pieces["Front"].markings if mark.role == "notch"]
    assert ends(notches) == pytest.approx(np.array([[0, 200, 6, 200], [100, 0, 100, 4]]), abs=0.01)
    assert pieces["Back"].grain - shift == pytest.approx(np.array([(700, 380), (450, 380)]), abs=0.01)


@both_flavours
def test_a_placed_piece_is_cut_once_whatever_its_label_says(plain):
    label = Marking("label", ((20, 50), (30, 50)), "Cut 2 on the fold from canvas", 6)
    (piece,) = reread(lay_of((box(0, 0, 300, 200), label), material="lining"), plain).pieces
    assert piece.cuts == (Cut("lining"),)


@pytest.mark.parametrize("name", ["Перед 前片 👗", r"50%%d ^J \U+0041 \P", "Quantity: 9"])
def test_a_name_comes_back_as_it_was(name):
    (piece,) = reread(lay_of(Piece(name, box(0, 0, 300, 200)))).pieces
    assert piece.name == name and piece.cuts == (Cut(),)


def test_every_size_on_a_marker_comes_back():
    lay = lay_of(*(Piece("Front", box(x, 0, x + 200, 200)) for x in (0, 300)))
    pieces = reread(replace(lay, pieces=(LaidPiece(size="S"), LaidPiece(size="L")))).pieces
    assert sorted(piece.size for piece in pieces) == ["L", "S"]


def test_a_half_on_folded_cloth_comes_back_with_its_fold():
    lay = lay_of(Piece("Back", box(0, 0, 300, 200), on_fold=True), bolt=Bolt(600, 2, folded=True))
    (piece,) = reread(lay).pieces
    assert piece.cuts == (Cut(on_fold=True),)
    assert np.array(piece.folds[0])[:, 1] == pytest.approx(piece.outline.bounds[1])


@pytest.mark.parametrize(("sizes", "size"), [({}, "M"), ({"L": 1}, "L")])
def test_the_sample_size_is_cut_unless_another_is_asked_for(sizes, size):
    pattern = read_pattern(graded(text("Quantity: 2"), point(4, 100, 0)).encode(), Options(sizes=sizes))
    front, pocket = sorted(pattern.pieces, key=lambda piece: piece.name)
    assert (front.size, front.cuts, pocket.name) == (size, (Cut("fabric", 2, True),), "POCKET")


def test_a_plain_outline_in_fragments_is_one_piece():
    def draw(document, space):
        space.add_arc((200, 100), 100, -90, 90)
        for start, end in (((0, 0), (200, 0)), ((0, 200), (0, 0)), ((0, 200), (200, 200))):
            space.add_line(start, end)
        space.add_line((50, 50), (150, 50), {"layer": "Grain"})
        space.add_text("Pocket", height=8).set_placement((50, 100))

    (piece,) = read_pattern(cad(draw), Options()).pieces
    assert piece.outline.area == pytest.approx(40_000 + np.pi * 5000, rel=1e-3)
    assert piece.name == "Pocket" and piece.grain is not None


every_file = pytest.mark.parametrize("kind", MACHINE_FILES)


def opened_again(lay, kind):
    format, options, _ = MACHINE_FILES[kind]
    return read(export(lay, format, options), width=WIDTH)


@every_file
def test_every_export_opens_again_with_its_pieces_notches_and_drills(kind):
    lay = garment()
    pattern = opened_again(lay, kind)
    pieces = {piece.name.title(): piece for piece in pattern.pieces}
    wanted = {each.piece.name: each.outline.area for each in lay.marker.placements}
    assert {name: piece.outline.area for name, piece in pieces.items()} == pytest.approx(wanted, rel=1e-3)
    assert (len(marks(pieces["Front"], "notch")), len(marks(pieces["Front"], "drill"))) == (2, 1)


@every_file
def test_pieces_that_share_their_edges_open_again_and_the_waste_between_them_does_not(kind):
    squares = [box(x, y, x + 200, y + 200) for x in (0, 200, 400, 600) for y in (0, 200, 400) if (x, y) != (200, 200)]
    pattern = opened_again(lay_of(*squares, bolt=Bolt(WIDTH, 0), size="M"), kind)
    assert areas(pattern) == [40_000] * 11 and not said(pattern)


@every_file
def test_a_notch_keeps_its_kind_from_the_dxf_to_every_export(kind):
    layers = {4: "v", 80: "t", 81: "castle", 82: "check", 83: "u"}
    notches = [point(layer, 50 + 30 * index, 0, (30, 6), (39, 3)) for index, layer in enumerate(layers)]
    (piece,) = read(aama(front(point(4, 20, 0), *notches))).pieces
    (again,) = opened_again(lay_of((piece.outline, *marks(piece, "notch"))), kind).pieces
    found = sorted(marks(again, "notch"), key=lambda mark: mark.points)
    assert [mark.kind for mark in found] == ["", *layers.values()]
    assert [mark.size for mark in found[1:]] == pytest.approx([3] * 5, abs=0.11)


@every_file
@pytest.mark.parametrize(
    "words", ["W" * 300, "Я" * 300, "\\^%%" * 99, "\u0301", " ", "Width: 9 Length: 9"], ids=range(6)
)
@pytest.mark.parametrize("number", [1e300, 1e-300])
def test_no_text_or_number_breaks_an_export(kind, words, number):
    markings = (
        Marking("label", ((20, 50), (30, 50)), words, number),
        Marking("drill", ((50, 50),), size=number),
        Marking("notch", ((100, 10), (100, 15)), size=number, kind="u"),
    )
    lay = lay_of((Piece(words, box(10, 10, 310, 210)), *markings), material=words, size=words)
    assert areas(opened_again(lay, kind)) == [60_000]
