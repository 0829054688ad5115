"""What is printed beside pieces, and the pieces that look like it, in every format that has text and pens."""

import math
from dataclasses import replace

import pytest
import shapely

from marker_compact.read.pieces import clues
from marker_compact.read.pieces.suspicions import LEGEND
from read.printing import writers
from read.printing.judge import read
from read.printing.pieces import double_arrow
from read.printing.shapes import DASHED, GREY, PALE, Page, Pen, Text, box, circle, move, moved, paragraph, path, ring

FORMATS = {"svg": writers.svg, "pdf": writers.pdf, "dxf": writers.dxf}
FRONT = [(20, 120), (120, 20), (270, 60), (300, 520), (20, 520)]
SLEEVE = [(340, 130), (450, 20), (560, 130), (520, 400), (380, 400)]
MAIN = [shapely.Polygon(corners).area for corners in (FRONT, SLEEVE)]
RED = Pen("#c02040", 0.6)
NOTES = ["It shows from the outside", "Any sturdy scrap will do for it", "You may make it deeper if you like"] * 3


def pieces(*labels):
    items = [ring(*FRONT), ring(*SLEEVE)]
    for x, label in zip((90, 400), labels, strict=False):
        items += [*moved(double_arrow(120, ""), move(x, 180, 90)), *paragraph(x + 20, 250, label, 8)]
    return items


LISTED = pieces(["Juniper", "Front", "Cut 2"], ["Juniper", "Sleeve", "Cut 2"])
NAMED = [*pieces(), Text("Front", (110, 250), 8), Text("Sleeve", (420, 250), 8)]


def reading(pattern, other, suffix="svg"):
    """The areas that are cut besides the two main pieces, and the questions of what is a piece."""
    found = read(FORMATS[suffix]([Page((1000, 700), [*pattern, *moved(other, move(640, 60))])]), suffix)
    areas = sorted(piece.outline.area for piece in found.pieces)
    for main in MAIN:
        areas.remove(pytest.approx(main, rel=0.005))
    return areas, [question.id for question in found.questions if question.kind in ("piece", "pages", "scale")]


def rounded(width, height, radius=8, **more):
    return ring(*shapely.box(radius, radius, width - radius, height - radius).buffer(radius).exterior.coords, **more)


def key(frame, heading, terms):
    samples = [
        double_arrow(28, ""),
        [path((0, 0), (28, 0), pen=DASHED)],
        [path((0, 0), (28, 0)), path((14, -2), (14, 2))],
    ]
    items = [frame, *([Text(heading, (8, 12), 6)] if heading else [])]
    for row, (sample, term) in enumerate(zip(samples, terms, strict=True)):
        items += [*moved(sample, move(8, 24 + 12 * row)), Text(term, (44, 25.5 + 12 * row), 4)]
    return items


def chart(frame, rows):
    cells = [(column, row, cell) for row, line in enumerate(rows) for column, cell in enumerate(line.split("|"))]
    return [frame, *(Text(cell, (5 + 34 * column, 10 + 11 * row), 4.5) for column, row, cell in cells)]


def shirt(**more):
    right, left = [(75, 6), (92, 28), (80, 36), (72, 27), (73, 85)], [(19, 85), (20, 27), (12, 36), (0, 28), (17, 6)]
    body = ring((34, 0), (46, 9), (58, 0), *right, *left, **more)
    return [body, path((75, 6), (72, 27)), path((17, 6), (20, 27)), path((19, 81), (73, 81), pen=DASHED)]


def miniatures(scale, names=("", "")):
    shapes = moved([ring(*FRONT), ring(*SLEEVE)], move(5, 5, scale=scale))
    labels = [Text(name, (5 + x * scale, 5 + 300 * scale), 3) for name, x in zip(names, (80, 390), strict=True) if name]
    return shapes + labels


def block_arrow(turn=0, **more):
    corners = (0, 20), (70, 20), (70, 0), (120, 35), (70, 70), (70, 50), (0, 50)
    return moved([ring(*corners, **more)], move(80, 80, turn))


def zipper(teeth):
    return [box(0, 0, 26, 200), *teeth]


TERMS = ["Grainline", "Stitching line", "Notch"]
FURNITURE = {
    "a legend": key(box(0, 0, 120, 60), "Legend", TERMS),
    "a legend with round corners": key(rounded(120, 60), "Légende", ["Droit fil", "Couture", "Cran"]),
    "a legend under an unknown heading": key(box(0, 0, 120, 60), "Symbols", TERMS),
    "a legend with no heading": key(box(0, 0, 120, 60), "", ["Fadenlauf", "Nahtlinie", "Knips"]),
    "a legend that explains the fold": key(box(0, 0, 120, 60), "Markings", ["Grain", "Place on fold", "Notch"]),
    "a legend in a double box": [box(-2, -2, 124, 64), *key(box(0, 0, 120, 60), "Key", TERMS)],
    "a size chart": chart(box(0, 0, 140, 48), ["Size|S|M|L", "Chest|84|88|92", "Waist|66|70|74", "Hips|92|96|100"]),
    "a chart with no corner": chart(box(0, 0, 140, 37), ["Chest|84 cm|88 cm|92 cm", "Waist|66 cm|70 cm|74 cm"]),
    "a list of the pieces": [box(0, 0, 70, 34), *paragraph(5, 9, ["To cut", "Front: cut 2", "Sleeve: cut 2"], 6)],
    "a title block": [box(0, 0, 160, 70), *paragraph(6, 14, ["Juniper", "Fox Designs", "www.fox.example"], 7)],
    "a title block that names a part": [
        rounded(110, 44),
        *paragraph(8, 10, ["Wrap Skirt", "No. 2041", "© 2020 Maison Juliette", "Print at 100%, do not scale"], 6),
    ],
    "a box of notes": [box(0, 0, 90, 40), *paragraph(4, 8, ["Before you start", *NOTES[:3]], 5)],
    "a test square": [box(0, 0, 100, 100), *paragraph(10, 40, ["Test square", "10 cm"], 6)],
    "a test square named beside": [box(0, 0, 76.2, 76.2), Text("This should be 3 inches", (82, 30), 4)],
    "a test square that names no test": [box(0, 0, 50, 50), Text("5 cm", (15, 25), 5)],
    "a test box in both measures": [box(0, 0, 100, 50), Text("Kontrollkästchen 10 x 5 cm", (5, 25), 5)],
    "a black round logo": [circle(40, 40, 32), circle(40, 40, 30), Text("Nordlys", (22, 42), 9)],
    "a coloured badge": [
        ring((0, 25), (20, 0), (60, 0), (80, 25), (60, 50), (20, 50), pen=RED),
        *paragraph(18, 24, ["Nordlys", "Studio"], 7),
    ],
    "a painted logo": [circle(40, 40, 30, pen=None, fill="#208080"), Text("Nordlys", (22, 82), 8)],
    "a captioned sketch": [*shirt(), Text("Juniper", (30, 97), 5)],
    "a sketch with no caption": shirt(),
    "two views": [*shirt(), *moved(shirt(), move(110, 0)), Text("Front", (35, 95), 5), Text("View B", (145, 95), 5)],
    "the pieces in miniature": miniatures(0.2, ("Front", "Sleeve")),
    "a cutting layout": [box(0, 0, 100, 90), *miniatures(0.15), Text("Fold", (60, 86), 3)],
    "a block arrow": block_arrow(30),
}


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", FURNITURE)
def test_usual_furniture_is_left_out_with_no_question(name, suffix):
    if suffix == "dxf" and name == "a painted logo":
        pytest.skip("the DXFs of the tests have no fills")
    assert reading(LISTED, FURNITURE[name], suffix) == ([], [])


STAR = [(60 + r * math.sin(k * math.pi / 5), 60 - r * math.cos(k * math.pi / 5)) for k, r in enumerate([60, 24] * 5)]
TEST_LINE = [*paragraph(0, 0, ["Print test", "This line must measure 4 cm"], 3.5), path((0, 10), (40, 10))]
LOOKALIKES = {
    "a rectangle beside a test line": ([rounded(150, 110), *moved(TEST_LINE, move(-10, 118))], 16_445),
    "a square beside a test line": ([box(0, 0, 120, 120), *moved(TEST_LINE, move(0, 128))], 14_400),
    "a square beside a test square": (
        [box(0, 0, 120, 120), Text("Testquadrat 3 cm", (0, 130), 4), box(0, 134, 30, 30)],
        14_400,
    ),
    "a square with a test line on it": (
        [box(0, 0, 110, 110), Text("Coaster", (20, 30), 8), *moved(TEST_LINE, move(20, 70))],
        12_100,
    ),
    "a rectangle with notes": ([box(0, 0, 120, 80), Text("Patch", (8, 10), 6), *paragraph(8, 18, NOTES, 4)], 9600),
    "notes under an unknown name": ([box(0, 0, 90, 70), Text("Coaster", (5, 9), 6), *paragraph(5, 16, NOTES, 4)], 6300),
    "notes in the name's type": ([box(0, 0, 120, 80), *paragraph(8, 10, ["Tasche", *NOTES], 4)], 9600),
    "notes with a heading": ([box(0, 0, 120, 80), *paragraph(8, 10, ["Pocket", "Notes:", *NOTES], 4)], 9600),
    "notes with an address": ([box(0, 0, 120, 80), *paragraph(8, 10, ["Pocket", *NOTES, "www.fox.example"], 4)], 9600),
    "a rectangle with its measures": (
        [box(0, 0, 100, 60), *paragraph(8, 12, ["Pocket", "10 cm", "6 cm", "1 cm", "Do not scale"], 5)],
        6000,
    ),
    "a round piece with the title": ([circle(40, 40, 30), *paragraph(24, 36, ["Juniper", "Beak"], 6)], 900 * math.pi),
    "a key fob": ([box(0, 0, 120, 40), Text("Key fob", (30, 22), 7)], 4800),
    "a star": ([ring(*STAR)], 4232),
    "a strap with stitching holes": (
        [box(0, 0, 30, 200), *(circle(15, y, 1) for y in range(8, 195, 5)), Text("Strap", (2, 6), 3)],
        6000,
    ),
}


@pytest.mark.parametrize(("pattern", "suffix"), [(LISTED, "svg"), (NAMED, "pdf"), (pieces(), "dxf")])
@pytest.mark.parametrize("name", LOOKALIKES)
def test_a_piece_that_looks_like_furniture_is_cut(name, pattern, suffix):
    items, area = LOOKALIKES[name]
    areas, asked = reading(pattern, items, suffix)
    assert areas == pytest.approx([area], rel=0.01)
    assert not [id for id in asked if "scale" in id or "legend" in id]


DOUBTFUL = {
    "a shaded sketch": ([ring((0, 20), (20, 0), (40, 15), (60, 0), (70, 60), (10, 70), fill=PALE)], "piece-sketch"),
    "a grey step": (
        [ring((0, 0), (60, 5), (50, 45), (5, 50), fill=GREY), Text("The tab, seen close", (0, 58), 3)],
        "piece-sketch",
    ),
    "an outlined sketch": ([*shirt(), Text("The finished shirt", (20, 96), 4)], "piece-sketch"),
    "a hatched sketch": (
        [ring((0, 0), (60, 0), (70, 50), (10, 50)), *(path((x, 0), (x + 10, 50)) for x in range(6, 60, 6))],
        "piece-sketch",
    ),
    "a block arrow": (block_arrow(), "piece-arrow"),
    "a double arrow": (
        [ring((0, 30), (35, 0), (35, 18), (95, 18), (95, 0), (130, 30), (95, 60), (95, 42), (35, 42), (35, 60))],
        "piece-arrow",
    ),
    "a zip of strokes": (zipper([path((10, y), (16, y)) for y in range(10, 195, 3)]), "piece-notion"),
    "a zip of boxes": (zipper([box(10 + y % 2 * 2, y, 4, 2) for y in range(10, 195, 3)]), "piece-notion"),
    "a zip in a zigzag": (zipper([path(*((10 + y % 2 * 6, y) for y in range(10, 195, 3)))]), "piece-notion"),
    "a small shape with a piece's name": (
        [replace(box(0, 0, 40, 60), pen=Pen(width=0.05)), Text("Front", (8, 30), 4)],
        "pages-diagrams",
    ),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_an_illustration_among_pieces_with_no_cut_lists_is_left_out_and_asked_about(name):
    items, question = DOUBTFUL[name]
    assert reading(NAMED, items) == ([], [question])


def test_a_box_round_a_label_is_no_piece_although_its_piece_has_a_fold():
    label = [box(106, 240, 36, 25), Text("Place on fold", (26, 400), 5, -90)]
    assert reading([*pieces(["Front", "Cut 1"], ["Sleeve", "Cut 2"]), *label], []) == ([], [])


@pytest.mark.parametrize(("kind", "asked"), [(clues.HINT, ["piece-legend"]), (clues.PROOF, [])])
def test_only_positive_evidence_leaves_a_large_outline_out_unasked(kind, asked, monkeypatch):
    monkeypatch.setattr(clues, "ALONE", [(None, [clues.Clue("is a box", LEGEND, 50, kind, lambda it: it.is_box)])])
    assert reading(LISTED, [box(0, 0, 80, 60)]) == ([], asked)
    assert reading(LISTED, [box(0, 0, 30, 20)]) == ([], [])


def test_many_faint_squares_may_be_patchwork():
    squares = [box(80 * column, 80 * row, 80, 80, pen=Pen(PALE)) for column in range(3) for row in range(2)]
    assert reading(LISTED, squares) == ([], ["piece-grid"])
