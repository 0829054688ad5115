"""What a DXF's blocks are cut from, in each of the ways that pattern programs say it."""

import pytest

from read.formats.dxfs import CORNERS, aama, code_page, graded, polyline, text
from read.formats.markers import read, said


def block(name, *words):
    return (name, text(f"Piece Name: {name}"), polyline(CORNERS, closed=1), *map(text, words))


def cuts(pattern):
    return [sorted((cut.material, cut.quantity) for cut in piece.cuts) for piece in pattern.pieces]


SHELL = block("A", "Quantity: 1", "Annotation: 1XFABRIC", "Fabric: 1")
STIFFENING = block("B", "Quantity: 1", "Annotation: 1XINTERLINING", "Fabric: 2")


@pytest.mark.parametrize("note", ["", "2XFABRIC 2XINTERLINI"])
def test_a_piece_with_two_materials_is_cut_from_each(note):
    collar = block("C", "Quantity: 2", f"Annotation: {note}", "Fabric: 2", "Fabric: 1")
    pattern = read(aama(SHELL, STIFFENING, collar))
    assert cuts(pattern)[2] == [("1", 2), ("2", 2)] and not said(pattern)


def test_every_size_has_the_materials_of_the_sample():
    source = graded(text("Quantity: 1"), text("Material: A"), text("Material: B"))
    assert [("A", 1), ("B", 1)] in cuts(read(source, sizes={"L": 1}))


@pytest.mark.parametrize(
    ("words", "taken", "answer", "answered"),
    [
        (("Annotation: 2XFABRIC", "Fabric: 2", "Fabric: 1"), [("1", 2), ("2", 2)], "annotation", [("1", 2)]),
        (("Annotation: 2XFABRIC 1XINTERLINI", "Fabric: 1"), [("1", 2), ("2", 1)], "stated", [("1", 2)]),
    ],
    ids=["fewer", "more"],
)
def test_an_annotation_that_lists_other_materials_is_asked_about(words, taken, answer, answered):
    source = aama(SHELL, STIFFENING, block("C", "Quantity: 2", *words))
    pattern = read(source)
    assert cuts(pattern)[2] == taken and [question.id for question in pattern.questions] == ["cut_list-c"]
    assert cuts(read(source, answers={"cut_list-c": answer}))[2] == answered


@pytest.mark.parametrize(
    ("categories", "materials"),
    [
        (("SHELL", "LINING", "T400"), ["fabric", "lining", "T400"]),
        (("FRONT", "LINING", "BACK"), ["fabric", "lining", "fabric"]),
    ],
    ids=["materials", "kinds of piece"],
)
def test_categories_are_materials_where_most_of_them_name_one(categories, materials):
    blocks = [block(f"P{n}", "Quantity: 1", f"Category: {each}") for n, each in enumerate(categories)]
    assert [own[0][0] for own in cuts(read(aama(*blocks)))] == materials


def test_a_later_annotation_gives_the_material_only_if_it_says_nothing_else():
    hood = block("A", "Quantity: 1", "Annotation: STYLE 7", "Annotation: HOOD", "Annotation: LINING")
    back = block("B", "Quantity: 1", "Annotation: STYLE 7", "Annotation: CONTRAST BARTACK")
    assert cuts(read(aama(hood, back))) == [[("lining", 1)], [("fabric", 1)]]


def test_with_no_quantity_a_later_annotation_may_count():
    assert cuts(read(aama(block("A", "Annotation: STYLE 7", "Annotation: Cut 2 lining")))) == [[("lining", 2)]]


def test_a_note_that_names_an_interfacing_may_only_show_where_to_fuse():
    source = aama(block("A", "Quantity: 1", "Annotation: STYLE 7", "Annotation: INTERFACING"))
    assert cuts(read(source)) == [[("fabric", 1)]] and "interfacing" in said(read(source))
    assert cuts(read(source, answers={"cut_list-interfacing-notes": "yes"})) == [[("interfacing", 1)]]


def test_korean_names_and_materials_are_read():
    source = code_page(949) + aama(block("소매", "Quantity: 2", "Category: 안감"))
    (piece,) = read(source.encode("cp949")).pieces
    assert (piece.name, piece.cuts[0].material) == ("소매", "lining")
