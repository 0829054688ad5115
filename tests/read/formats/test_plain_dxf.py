"""A plain DXF gives the ink that an SVG of the same drawing would."""

import pytest

from marker_compact.model.question import Questions
from marker_compact.read.formats import dxf
from marker_compact.read.formats.conversion import Conversion
from marker_compact.settings.options import Options
from marker_compact.svg.pens import pen_with
from read.formats.dxfs import AREA, CORNERS, cad
from read.formats.markers import areas, marks, read, said

BY_BLOCK = {"color": 0, "linetype": "BYBLOCK", "lineweight": -2}
BLACK, RED_DASHES = pen_with("#000000", None, 0.25), pen_with("#ff0000", None, 0.5, (6, 2))


def paths(draw, units=4):
    ink = dxf.decode(cad(draw, units), Conversion(Options(), Questions()))
    return [item for item in ink.root.descendants() if item.figures]


def add_layer(document):
    document.linetypes.add("LONG", [8, 6, -2])
    document.layers.add("Red", color=1, linetype="LONG", lineweight=50)


@pytest.mark.parametrize(
    ("own", "pen"),
    [
        ({}, BLACK),
        ({"true_color": 0xFFFFFF}, BLACK),
        ({"layer": "RED"}, RED_DASHES),
        ({"color": 1, "linetype": "LONG", "lineweight": 50}, RED_DASHES),
        ({"layer": "Red", "true_color": 0x102030, "ltscale": 2}, pen_with("#102030", None, 0.5, (12, 4))),
        ({"layer": "Red", "color": 7, "linetype": "CONTINUOUS", "lineweight": 25}, BLACK),
    ],
    ids=["plain", "white", "by layer", "its own", "true colour", "overruling its layer"],
)
def test_a_line_has_its_own_pen_or_its_layers(own, pen):
    def draw(document, space):
        add_layer(document)
        space.add_lwpolyline(CORNERS, close=True, dxfattribs=own)

    assert [path.figures[0].pen for path in paths(draw)] == [pen]


@pytest.mark.parametrize(
    ("own", "of_insert", "pen"),
    [
        (BY_BLOCK, {"color": 1, "linetype": "LONG", "lineweight": 50}, RED_DASHES),
        (BY_BLOCK, {"layer": "Red"}, RED_DASHES),
        ({}, {"layer": "Red"}, RED_DASHES),
        ({}, {"color": 1}, BLACK),
    ],
    ids=["by block", "by its block's layer", "on layer 0", "by its own layer"],
)
def test_a_line_in_a_block_may_take_its_pen_from_the_insert(own, of_insert, pen):
    def draw(document, space):
        add_layer(document)
        document.blocks.new("inner").add_lwpolyline(CORNERS, close=True, dxfattribs=own)
        document.blocks.new("outer").add_blockref("inner", (0, 0), BY_BLOCK)
        space.add_blockref("outer", (0, 0), of_insert)

    assert [path.figures[0].pen for path in paths(draw)] == [pen]


def test_dashes_are_in_the_drawings_unit_and_weights_are_not():
    def draw(document, space):
        document.header["$LTSCALE"] = 0.5
        document.linetypes.add("DOT AND DASH", [2, -0.4, 0, -0.4, 1.2])
        space.add_lwpolyline(CORNERS, close=True, dxfattribs={"linetype": "DOT AND DASH", "lineweight": 70})

    assert paths(draw, units=5)[0].figures[0].pen == pen_with("#000000", None, 0.7, (0, 2, 6, 2))


def test_every_layer_is_kept_apart_and_named_as_it_is_spelled():
    def draw(document, space):
        for layer in ("Größe 36", "größe 36", "38", "8", "0"):
            space.add_lwpolyline(CORNERS, close=True, dxfattribs={"layer": layer})

    layers = [(path.parent.name, path.parent.is_layer) for path in paths(draw)]
    assert layers == [("Größe 36", True), ("Größe 36", True), ("38", True), ("", True), ("", False)]


def test_sizes_on_layers_that_are_named_by_numbers_are_sizes():
    def draw(document, space):
        for size in (36, 38, 40):
            space.add_lwpolyline([(0, 0), (10 * size, 0), (0, 300)], close=True, dxfattribs={"layer": str(size)})

    assert areas(read(cad(draw), sizes={"38": 1})) == [380 * 150]


@pytest.mark.parametrize(
    ("block", "words", "layer", "name"),
    [
        ("Back_Yoke", None, "0", "Back Yoke"),
        ("PART7", "Sleeve", "0", "Sleeve"),
        ("A$C1F3E", None, "0", "Piece 1"),
        ("Block 3", None, "0", "Piece 1"),
        (None, "Piece Name: Collar", "Notes", "Collar"),
        (None, "Sleeve", "Pattern", "Sleeve"),
        (None, "Sleeve", "Layer 1", "Sleeve"),
    ],
)
def test_a_piece_is_named_by_its_label_or_else_its_block(block, words, layer, name):
    def draw(document, space):
        own = document.blocks.new(block) if block else space
        own.add_lwpolyline(CORNERS, close=True, dxfattribs={"layer": layer})
        if words:
            own.add_text(words, height=8, dxfattribs={"insert": (50, 50), "layer": layer})
        if block:
            space.add_blockref(block, (0, 0))

    assert [piece.name for piece in read(cad(draw)).pieces] == [name]


def test_a_layer_gives_its_role_in_any_case_and_dimensions_are_no_doubt():
    def draw(document, space):
        space.add_lwpolyline(CORNERS, close=True)
        space.add_point((100, 100), {"layer": "Drill holes"})
        space.add_linear_dim((0, -20), (0, 0), (400, 0)).render()

    pattern = read(cad(draw))
    assert areas(pattern) == [AREA] and len(marks(pattern.pieces[0], "drill")) == 1 and not said(pattern)


@pytest.mark.parametrize(("unit", "to_the_inch"), [("pt", 72), ("px", 96)])
@pytest.mark.parametrize("inches", [6, 80])
def test_a_drawing_with_no_unit_may_be_in_a_drawing_programs(unit, to_the_inch, inches):
    side = inches * to_the_inch
    source = cad(lambda _, space: space.add_lwpolyline([(0, 0), (side, 0), (0, side)], close=True), units=0)
    assert "scale-unit" in [question.id for question in read(source).questions]
    assert areas(read(source, answers={"scale-unit": unit})) == [round((25.4 * inches) ** 2 / 2)]


def test_a_piece_that_lies_in_another_file_is_said_to_be_missing():
    def draw(document, space):
        space.add_lwpolyline(CORNERS, close=True)
        document.add_xref_def("sleeve.dwg", "Sleeve")
        space.add_blockref("Sleeve", (500, 0))

    pattern = read(cad(draw))
    assert areas(pattern) == [AREA] and '"Sleeve" but does not define it' in said(pattern)
