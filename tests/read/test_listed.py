"""Pieces that are given by their measures, typed or in a pattern's text. The lines are model-labelled."""

import pytest

from marker_compact.read.listed import listed_in, not_drawn
from marker_compact.read.tables import Cell
from marker_compact.read.typed_piece import typed_rectangle
from marker_compact.store.cut_lists import spell_cuts
from marker_core import MarkerError


def spelt(rectangle):
    sides = ", ".join(f"{size} {length:g}x{width:g}".strip() for size, length, width in rectangle.sides)
    return f"{rectangle.name} / {sides} / {spell_cuts(rectangle.cuts)}"


def offered(text):
    """Lines stand under each other, and a bar starts the next column."""
    cells = []
    for row, line in enumerate(text.split("\n")):
        for column, words in enumerate(line.split("|")):
            start = complex(45 * column, 6 * row)
            cells += [Cell.along(words.strip(), start, start + 1.8 * len(words.strip()), 4)] if words.strip() else []
    return [spelt(each) for each in not_drawn(listed_in(cells), ())]


WHEREVER = [
    ("Tie: 3 x 20 in, cut 2", "Tie / 508x76.2 / fabric: 2 pair"),
    ("Cut 2 rectangles 10 cm × 45 cm for the straps", "Straps / 450x100 / fabric: 2 pair"),
    ('Binding 1 1/2" x 30"', "Binding / 762x38.1 / fabric: 1"),
    ("Binding 1½″ by 30″, cut 1 on the bias", "Binding / 762x38.1 / fabric: 1 bias"),
    ("Waistband: 8,5x40cm, cut 1 on fold", "Waistband / 400x85 / fabric: 1 fold"),
    ("Belt loop (cut 5): 40mm X 0.1 m", "Belt loop / 100x40 / fabric: 5"),
    ("Pocket, cut 1 lining, 6 x 7 inches", "Pocket / 177.8x152.4 / lining: 1"),
    ("Strap: 4inx20in, cut 1 fabric, 1 interfacing", "Strap / 508x101.6 / fabric: 1; interfacing: 1"),
    ('Tab: 2" (5 cm) wide x 4" (10 cm) long, cut 3', "Tab / 101.6x50.8 / fabric: 3"),
    ('Strap: 4" x 20" (10 x 51 cm), cut 3', "Strap / 508x101.6 / fabric: 3"),
    ("Cut 3 straps measuring 3 x 20 in.", "Straps / 508x76.2 / fabric: 3"),
    ("Zipper tab 3 x 5 cm x3", "Zipper tab / 50x30 / fabric: 3"),
    ("From the lining, cut 1 pocket 20 x 18 cm", "Pocket / 200x180 / lining: 1"),
    ('(3) 4" x 22" straps', "Straps / 558.8x101.6 / fabric: 3"),
    ("2 Träger à 10 x 45 cm zuschneiden", "Träger / 450x100 / fabric: 2 pair"),
    ("Träger: 2x 10 x 45 cm", "Träger / 450x100 / fabric: 2 pair"),
    ("Ceinture : 8 x 80 cm, couper 1 fois", "Ceinture / 800x80 / fabric: 1"),
    ("Пояс 8 х 80 см", "Пояс / 800x80 / fabric: 1"),
    ("Neckband: M 5 x 40 cm, L 5 x 42 cm, cut 1 ribbing", "Neckband / M 400x50, L 420x50 / ribbing: 1"),
    ("Neckband: M 5 x 40 cm L 5 x 42 cm", "Neckband / M 400x50, L 420x50 / fabric: 1"),
    ("Neckband: W 5 x L 40 cm", "Neckband / 400x50 / fabric: 1"),
]


@pytest.mark.parametrize(("line", "meaning"), WHEREVER)
def test_a_line_means_the_same_typed_and_printed(line, meaning):
    assert (spelt(typed_rectangle(line)), offered(line)) == (meaning, [meaning])


@pytest.mark.parametrize(
    ("line", "meaning"),
    [
        ("<b> & 2: 3 x 20 cm", "<b> & 2 / 200x30 / fabric: 1"),
        ("Test square: 5 x 5 cm", "Test square / 50x50 / fabric: 1"),
        ("Tie: 3 x 20 cm, cut 3 seersucker", "Tie / 200x30 / seersucker: 3"),
        ("tie 3*20cm", "tie / 200x30 / fabric: 1"),
    ],
)
def test_a_typed_name_is_whatever_was_typed(line, meaning):
    assert spelt(typed_rectangle(line)) == meaning


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Tie: 3 x 20, cut 2", 'have no unit. Write "3 x 20 cm"'),
        ("Tie: 20 in, cut 2", "needs two measures"),
        ("Tie: 5 x 40-42 cm", "needs two measures"),
        ("3 x 20 in", "no name"),
        ("Tie: 0 x 20 in", "sides from 2 mm"),
        ("Tie: 1,500 x 50 mm", "two ways"),
        ("Tie: cut 2 x 45 cm", "unclear"),
        ("Box: 10 x 30 x 40 cm", "unclear"),
        ("Box: 10 cm x 30 cm x 40 cm", "unclear"),
        ("Tie: 3 x 20 in, cut 2 or 4", "more than one way"),
        ("Tie: 3 x 20 in, add 1 cm seam allowance", "Not all"),
        ("Tie: 3 x 20 in; Band: 2 x 30 in", "several measures"),
        ("Tie: 3 x 20 in, cut 0", "cut"),
        ("Tie: " + "1 x " * 500, "too long"),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused_with_the_way_out(line, words):
    with pytest.raises(MarkerError, match=words):
        typed_rectangle(line)


@pytest.mark.parametrize(
    "text",
    [
        "Finished size: 30 x 40 cm",
        "Finished measurements\nPocket: 15 x 15 cm\nStrap: 3 x 60 cm",
        "Fertige Tasche: 30 x 40 cm",
        "Test square\n5 cm x 5 cm",
        "Square 2 x 2 in",
        "The inside of this box should measure 10cm x 5cm",
        "Print on A4 (210 x 297 mm) or Letter (8.5 x 11 in)",
        "Main fabric: 1.5 m x 140 cm\nLining: 50 x 140 cm",
        "Fabric for the straps: 20 x 110 cm",
        "You will need\nPocket lining: 30 x 110 cm",
        "Tote bag: 35 x 40 cm",
        "Body: 10 x 30 x 40 cm",
        "Cut 2 pieces of elastic 1 x 20 in for the waistband",
        "Webbing for the straps: cut 2 x 45 cm",
        "Fold and press the strap, so that it is 1 x 20 in",
        "Sew a 1 x 1 in box at the end of each strap",
        "Cut a 2 x 2 in square from each bottom corner",
        "Strap: 3 x 20",
        "Size | Bust | Length\nS | 88 | 60",
    ],
)
def test_measures_of_other_things_are_not_offered(text):
    assert offered(text) == []


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        (
            "Piece | S | M | Cut\nNeckband | 5 x 40 cm | 5 x 42 cm | 1\nCuff | 9 x 18 cm | 9 x 19 cm | 3",
            ["Neckband / S 400x50, M 420x50 / fabric: 1", "Cuff / S 180x90, M 190x90 / fabric: 3"],
        ),
        (
            "All measures in cm\nSize | Neckband | Cuff (cut 3)\n38 | 5 x 40 | 9 x 18\n40 | 5 x 42 | 9 x 19",
            ["Neckband / 38 400x50, 40 420x50 / fabric: 1", "Cuff / 38 180x90, 40 190x90 / fabric: 3"],
        ),
        ("Neckband (cut 1 ribbing)\nS: 5 x 40 cm\nM: 5 x 42 cm", ["Neckband / S 400x50, M 420x50 / ribbing: 1"]),
        (
            "Neckband\nSize | Width (cm) | Length (cm)\nS | 5 | 40\nM | 5 | 42",
            ["Neckband / S 400x50, M 420x50 / fabric: 1"],
        ),
        ('Piece | Width | Length | Qty\nLoop | 2" | 4" | 3', ["Loop / 101.6x50.8 / fabric: 3"]),
        ("Piece | Cut size | Finished size\nStrap | 10 x 60 cm | 3 x 58 cm", ["Strap / 600x100 / fabric: 1"]),
        ("Size S: Cuff 9 x 18 cm\nSize M: Cuff 9 x 19 cm", ["Cuff / S 180x90, M 190x90 / fabric: 1"]),
        ("Strap (3): 10 x 60 cm", ["Strap / 600x100 / fabric: 3"]),
        ("Strap\n10 x 60 cm\nCut 3", ["Strap / 600x100 / fabric: 3"]),
        ("Strap: 4 x 20 cm, finished size 1 x 18 cm", ["Strap / 200x40 / fabric: 1"]),
        (
            "Materials\nCut 3 tabs 4 x 8 cm and 1 pocket 15 x 18 cm",
            ["Tabs / 80x40 / fabric: 3", "Pocket / 180x150 / fabric: 1"],
        ),
        ("Loop: 5 x 10 cm, cut 3\nLoops: 2 x 4 in", ["Loop / 100x50 / fabric: 3"]),
        ("Tab: 5 x 10 cm\nTab: 5 x 20 cm", ["Tab / 100x50 / fabric: 1", "Tab 2 / 200x50 / fabric: 1"]),
    ],
)
def test_a_list_or_a_table_gives_each_piece_once(text, meanings):
    assert offered(text) == meanings
