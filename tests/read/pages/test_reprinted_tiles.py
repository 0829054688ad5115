"""Tiles that a stitching program, a printer's driver or a scanner has been at, and the marks that help to tape them."""

from dataclasses import replace

import pytest
from shapely import Point, affinity, box

from marker_core import MarkerError
from read.formats.pdf.pdfs import (
    A4,
    SIZE_LAYERS,
    Page,
    Words,
    asked,
    assert_is_the_pattern,
    content,
    in_layers,
    labels,
    one_size,
    outlines,
    pdf,
    prose,
    read,
    ring,
    rule,
    sheet,
    tiles,
)

WIDE, HIGH = A4
ACROSS, DOWN = 4, 3


def stitched(pages, pitch=(190, 277), trims=False, margin=25):
    """As pdfstitcher and Pattern Projector do it: each page is clipped to its paper, or to what is left by trimming."""
    placed = []
    for number, page in enumerate(pages):
        row, column = divmod(number, ACROSS)
        x, y = margin + column * pitch[0] - 10, margin + (DOWN - 1 - row) * pitch[1] - 10
        clip = "10 10 190 277" if trims else f"0 0 {WIDE} {HIGH}"
        placed.append(f"q 1 0 0 1 {x} {y} cm {clip} re W n {page.content} Q")
    return Page("\n".join(placed), (ACROSS * pitch[0] + 2 * margin, DOWN * pitch[1] + 2 * margin))


STITCHINGS = {
    "untrimmed": {},
    "trimmed": {"trims": True},
    "up to the page's edge": {"margin": 0},
    "trimmed too much": {"pitch": (187, 275)},
    "with the margins left between": {"pitch": A4},
}


@pytest.mark.parametrize("how", ["clipped", "cut"])
@pytest.mark.parametrize("stitching", STITCHINGS.values(), ids=STITCHINGS)
def test_stitched_tiles_give_whole_pieces_at_true_size(stitching, how):
    pattern = read(pdf(stitched(tiles(one_size(), how), **stitching)))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_a_stitched_page_among_others_keeps_its_layers_and_its_unit():
    page = replace(stitched(tiles(in_layers())), unit=10)
    pattern = read(pdf(prose(), page, prose(), layers=SIZE_LAYERS), "L")
    assert_is_the_pattern(pattern, "L")
    assert asked(pattern) == []


def test_hatched_pieces_side_by_side_are_no_stitched_tiles():
    def hatched(x):
        hatching = content(rule((x + at, 20), (x + at + 150, 170), pen="0.8 G") for at in range(-140, 150, 20))
        piece = content([ring(box(x, 20, x + 150, 170)), Words(x + 30, 90, f"Side {x}, cut 2")])
        return f"q {x} 20 150 150 re W n {hatching} Q {piece}"

    pattern = read(pdf(Page(f"{hatched(20)} {hatched(190)}", (400, 300))))
    assert [round(piece.outline.area, -2) for piece in pattern.pieces] == [150 * 150] * 2


def turned(page, quarters):
    turns = {1: f"0 1 -1 0 {HIGH} 0", 2: f"-1 0 0 -1 {WIDE} {HIGH}", 3: f"0 -1 1 0 0 {WIDE}"}
    return Page(f"{turns[quarters]} cm {page.content}", A4[::-1] if quarters % 2 else A4)


@pytest.mark.parametrize("how", ["clipped", "cut"])
@pytest.mark.parametrize("quarters", [{5: 1}, {5: 2}, {0: 3, 5: 2, 6: 2, 10: 1}], ids=str)
def test_turned_tiles_are_joined_like_the_rest(quarters, how):
    pages = [turned(page, quarters[at]) if at in quarters else page for at, page in enumerate(tiles(one_size(), how))]
    pattern = read(pdf(*pages))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_a_tile_that_the_viewer_is_told_to_turn_is_joined_too():
    pages = tiles(one_size(), "cut", framed=False)
    pages[6] = replace(pages[6], entries="/Rotate 270")
    assert_is_the_pattern(read(pdf(*pages)))


def slipped(pages):
    return [
        replace(x, content=f"1 0 0 1 {at * 3 % 7 - 3} {at * 5 % 9 - 4} cm {x.content}") for at, x in enumerate(pages)
    ]


def with_marks(pages, marks):
    return [replace(page, content=f"{page.content} {content(marks)}") for page in pages]


def crop_marks(left, bottom, right, top):
    corners = [(x, y) for x in (left, right) for y in (bottom, top)]
    return [rule((x - dx, y - dy), (x + dx, y + dy)) for x, y in corners for dx, dy in ((4, 0), (0, 4))]


TRIM_LINES = [
    *(rule((0, y), (WIDE, y), pen="0.5 G") for y in (10, HIGH - 10)),
    *(rule((x, 0), (x, HIGH), pen="0.5 G") for x in (10, WIDE - 10)),
]
WINDOWS = {
    "frame": lambda: tiles(one_size(), "cut"),
    "clip": lambda: tiles(one_size(), framed=False),
    "crop marks": lambda: with_marks(tiles(one_size(), "cut", framed=False), crop_marks(10, 10, 200, 287)),
    "trim lines": lambda: with_marks(tiles(one_size(), "cut", framed=False), TRIM_LINES),
}


@pytest.mark.parametrize("pages", WINDOWS.values(), ids=WINDOWS)
def test_tiles_are_joined_though_their_margins_differ(pages):
    pattern = read(pdf(*slipped(pages())))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_tiles_with_uneven_margins_and_nothing_to_line_them_up_by_are_asked_about():
    with pytest.raises(MarkerError, match="Lines end at the edge of pages 1-12"):
        read(pdf(*slipped(tiles(one_size(), "cut", framed=False))))


def test_crop_marks_show_how_far_the_pages_under_a_strip_overlap():
    strip = [ring(box(40, 100, 330, 180)), Words(60, 130, "Waistband, cut 1")]
    pages = tiles(strip, "cut", overlap=10, framed=False, size=(360, 267))
    pattern = read(pdf(*with_marks(pages, crop_marks(15, 15, 195, 282))))
    assert [round(piece.outline.area, -1) for piece in pattern.pieces] == [290 * 80]
    assert asked(pattern) == []


def test_a_corner_and_an_edge_that_fall_on_a_seam_are_kept():
    gusset = box(100, 20, 190, 700).union(affinity.scale(Point(190, 400).buffer(60, 1), 1, 0.3))
    pattern = read(pdf(*tiles([ring(gusset), Words(110, 400, "Gusset, cut 2")], size=(560, 780))))
    assert [piece.outline.area for piece in pattern.pieces] == [pytest.approx(gusset.area, abs=5)]
    assert asked(pattern) == []


def test_a_cut_list_beside_a_joining_mark_is_not_its_name():
    flap = [ring(box(120, 560, 300, 720)), Words(160, 660, "Flap"), Words(178, 640, "2x", 6)]
    diamonds = [ring(Point(x, HIGH / 2).buffer(4, 1), "0.5 g", "", "f") for x in (10, 200)]
    (piece,) = read(pdf(*with_marks(tiles(flap, size=(370, 780))[:2], diamonds))).pieces
    assert (piece.name, piece.cuts[0].quantity) == ("Flap", 2)


@pytest.mark.parametrize("how", ["clipped", "cut"])
def test_a_grid_and_a_border_may_run_over_blank_tiles_that_are_not_printed(how):
    grid = [rule((x, 5), (x, 775), pen="0.9 G") for x in range(25, 930, 50)]
    grid += [rule((5, y), (935, y), pen="0.9 G") for y in range(25, 770, 50)]
    pages = tiles([*one_size(), *grid, ring(box(4, 4, 936, 776), "0.5 G")], how, size=(940, 780))
    del pages[9], pages[4]
    pattern = read(pdf(*pages))
    assert_is_the_pattern(pattern)
    assert not [name for name in asked(pattern) if name.startswith("pages")]


def test_each_size_may_have_a_set_of_tiles():
    sets = [tiles([*map(ring, outlines(size).values()), *labels(), Words(20, 750, f"Size {size}")]) for size in "SL"]
    for size in "SL":
        assert_is_the_pattern(read(pdf(*sets[0], *sets[1]), size), size)


TITLE = Words(20, 265, "The Marlow Shirt", 14)
SKETCH = [ring(Point(100, 140).buffer(70).intersection(box(45, 0, 155, 300))), rule((45, 120), (155, 120))]


@pytest.mark.parametrize("pages", [[sheet(one_size())], tiles(one_size())], ids=["sheet", "tiles"])
def test_a_cover_with_a_title_and_a_sketch_is_left_out_unasked(pages):
    pattern = read(pdf(sheet([TITLE, *SKETCH], A4), *pages))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_a_first_page_whose_outline_is_drawn_like_the_next_is_no_cover():
    lining = sheet([ring(Point(100, 150).buffer(60)), Words(70, 150, "Lining, cut 1")], A4)
    assert len(read(pdf(sheet([TITLE, SKETCH[0]], A4), lining, prose(), prose())).pieces) == 2


@pytest.mark.parametrize("outline", [SKETCH[0], ring(box(30, 20, 180, 80))], ids=["shaped", "rectangle"])
@pytest.mark.parametrize("words", [prose().content, content([Words(50, 60, "Pocket")])], ids=["prose", "name"])
def test_a_large_outline_before_the_tiles_is_never_left_out_in_silence(outline, words):
    pattern = read(pdf(Page(f"{words} {content([outline])}"), *tiles(one_size())))
    assert len(pattern.pieces) > 3 or {"pages-left-out", "pages-read"} & set(asked(pattern))
