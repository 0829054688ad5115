"""What is printed beside the pieces, and the pages before them. None of it is to be cut."""

from dataclasses import replace

import numpy as np
import shapely

from read.printing import pieces
from read.printing.pieces import dash_by_dash, drafted, slit
from read.printing.shapes import (
    BLACK,
    DASHED,
    GREY,
    PALE,
    THIN,
    WHITE,
    Pen,
    Text,
    arrowhead,
    bounds,
    box,
    carried,
    changed,
    circle,
    move,
    moved,
    paragraph,
    path,
    ring,
    rounded_box,
)

INCH = 25.4


def test_square(side, measure, is_inside=True):
    def drawn(house):
        lines = [house.style.wording["test square"], measure]
        y = side / 2 if is_inside else side + 6
        return [box(0, 0, side, side, pen=house.style.pen), *paragraph(side / 2, y, lines, 4, centred=True)]

    return drawn


def two_squares(house):
    return [*test_square(50, "5 cm")(house), *moved(test_square(2 * INCH, "2 in")(house), move(62, 0))]


def ruler(house):
    items = [path((0, 0), (100, 0)), Text("cm", (104, 9), 3), Text(house.style.wording["print"], (0, 17), 3.5)]
    for mark in range(11):
        items += [path((10 * mark, 0), (10 * mark, 5)), Text(str(mark), (10 * mark, 9), 3, centred=True)]
    return items


def key_sample(house, size, start, end):
    line = path(start, end, pen=size.pen)
    return dash_by_dash(line) if house.style.sizing.draws_dashes else [line]


def size_key(house):
    items = []
    for row, size in enumerate(house.sizes):
        name = Text(f"{house.style.wording['size']} {size.name}", (48, 9 * row + 1.5), 4.5)
        items += changed([*key_sample(house, size, (0, 9 * row), (42, 9 * row)), name], layer=size.layer)
    return items


def boxed_key(house):
    items = [box(0, 0, 80, 9 * len(house.sizes) + 18), Text(house.style.wording["size"].upper(), (6, 9), 5)]
    for row, size in enumerate(house.sizes):
        y = 18 + 9 * row
        items += [Text(size.name, (6, y + 1.5), 4.5), *key_sample(house, size, (26, y), (74, y))]
    return items


def legend(house):
    words = house.style.wording
    items = [box(0, 0, 125, 58), Text(words["key"], (6, 10), 6), path((6, 20), (36, 20))]
    items += [arrowhead((6, 20), (36, 20)), arrowhead((36, 20), (6, 20)), path((6, 29), (36, 29))]
    items += [*moved(slit(THIN), move(21, 29)), path((6, 41), (36, 41)), path((6, 43), (36, 43))]
    for row, term in enumerate(["grain", "notch", "lengthen"]):
        items.append(Text(words[term], (42, 21 + 11 * row), 4))
    return [*items, Text(words["allowance"], (6, 53), 3.5)]


def table_rows(house):
    words = house.style.wording
    rows = [[words["size"], *(size.name for size in house.sizes)]]
    for term, least in (("chest", 84), ("waist", 66), ("hips", 92)):
        rows.append([words[term], *(f"{least + 4 * size.step} cm" for size in house.sizes)])
    return rows


def size_table(house):
    items = []
    for row, cells in enumerate(table_rows(house)):
        for column, words in enumerate(cells):
            x, width = (10 + 20 * column, 20) if column else (0, 30)
            items += [box(x, 10 * row, width, 10, fill=None if row else PALE), Text(words, (x + 2, 10 * row + 7), 3.8)]
    return items


def ruled_table(house):
    rows = table_rows(house)
    width = 10 + 20 * len(rows[0])
    items = [path((0, y), (width, y)) for y in range(0, 41, 10)]
    items += [path((x, 0), (x, 40)) for x in (0, *range(30, width + 1, 20))]
    return items + [item for item in size_table(house) if isinstance(item, Text)]


def round_logo(house):
    first, *rest = house.brand.split()
    words = [Text(first, (0, 0), 9, centred=True, font="Times-Roman"), Text(" ".join(rest), (0, 8), 4, centred=True)]
    return [circle(0, 0, 32, pen=Pen("#c04070", 0.8)), circle(0, 0, 29, pen=Pen("#c04070")), *words]


def heart_logo(house):
    heart = ring((0, 12), (10, -12, 50, 8, 0, 48), (-50, 8, -10, -12, 0, 12), pen=None, fill="#e07080")
    return [heart, Text(house.brand, (0, 58), 7, centred=True), Text(house.address, (0, 64), 3.5, centred=True)]


def title_block(house):
    words = house.style.wording
    lines = [house.brand, house.address, words["print"], words["rights"]]
    return [box(0, 0, 150, 62, pen=house.style.pen), Text(house.title, (8, 18), 12), *paragraph(8, 31, lines, 4.5)]


def notes(house):
    words = house.style.wording
    return [Text(house.title, (0, 0), 12), *paragraph(0, 10, [words["print"], words["allowance"], words["rights"]])]


def no_allowance(house):
    return [Text(house.style.wording["no allowance"], (0, 0), 6)]


def sketch(house, fill=None):
    """The finished garment, some 9 cm across."""
    if house.is_bag:
        handle = path((25, 30), (25, -5, 55, -5, 55, 30))
        return [ring((5, 30), (75, 30), (70, 90), (10, 90), fill=fill), handle, path((6, 36), (74, 36), pen=DASHED)]
    if house.is_below_waist:
        legs = (68, 95), (46, 95), (40, 35), (34, 95), (12, 95)
        return [ring((20, 0), (60, 0), *legs, fill=fill), path((19.5, 6), (60.5, 6)), path((40, 6), (40, 35))]
    right, left = [(75, 6), (92, 28), (80, 36), (72, 27), (73, 85)], [(19, 85), (20, 27), (12, 36), (0, 28), (17, 6)]
    body = ring((34, 0), (38, 12, 54, 12, 58, 0), *right, *left, fill=fill)
    return [body, path((75, 6), (72, 27)), path((17, 6), (20, 27)), path((19, 81), (73, 81), pen=DASHED)]


def captioned_sketch(house):
    return [*sketch(house), Text(house.title, (44, 106), 5, centred=True)]


def shaded_sketch(house):
    return sketch(house, PALE)


# Over or under a whole sheet of the given size.


def border(house, width, height):
    return [box(-8, -8, width + 16, height + 16, pen=Pen(width=0.5))]


def double_border(house, width, height):
    return [*border(house, width, height), box(-6, -6, width + 12, height + 12)]


def backdrop(house, width, height):
    return [box(-8, -8, width + 16, height + 16, pen=None, fill=WHITE)]


def grid(house, width, height, step=50):
    pen = Pen(PALE, 0.15)
    across = [path((0, y), (width, y), pen=pen) for y in range(0, int(height), step)]
    return across + [path((x, 0), (x, height), pen=pen) for x in range(0, int(width), step)]


def large_watermark(house, width, height):
    return [Text(house.brand, (width / 2, height / 2), min(width, height) / 10, -35, True, colour=PALE)]


def repeated_watermark(house, width, height):
    spots = [(x, y) for x in range(90, int(width) - 60, 230) for y in range(70, int(height) - 40, 260)]
    return [Text(f"© {house.brand}", spot, 8, -30, True, colour=PALE) for spot in spots]


# Whole pages, of at least 210 by 279 mm.


def cover(house):
    banner = [box(20, 20, 170, 36, pen=None, fill="#f4d9c6"), Text(house.title, (105, 43), 14, centred=True)]
    drawing = moved(sketch(house), move(38, 80, scale=1.5))
    return [*banner, *drawing, *paragraph(105, 245, [house.brand, house.address], 5, centred=True)]


def miniatures(house, scale=0.1):
    items, x = [], 0
    for part in house.parts:
        outline = replace(drafted(house, part, house.sizes[-1]).outline, fill=WHITE).moved(move(scale=scale))
        left, top, right, bottom = bounds([outline])
        name = Text(house.name_of(part), ((left + right) / 2, (top + bottom) / 2), 2.2, centred=True)
        items += moved([outline, name], move(x - left, -top))
        x += right - left + 2
    return moved(items, move(scale=min(1, 160 / x)))


def cutting_layout(house):
    words, pieces = house.style.wording, miniatures(house)
    _, _, right, bottom = bounds(pieces)
    items = [Text(words["layout"], (20, 28), 8), box(20, 36, right + 6, bottom + 6, fill=PALE)]
    items += [*moved(pieces, move(23, 39)), Text(words["fold"], (20, bottom + 47), 3)]
    cuts = [f"{house.name_of(part)}: {', '.join(words.cut_list(part.cuts))}" for part in house.parts]
    return [*items, *paragraph(20, 170, cuts), *moved(size_table(house), move(20, 220))]


def sewing_steps(house):
    items = []
    for step, part in enumerate(house.parts[:3]):
        y, outline = 25 + 82 * step, drafted(house, part, house.sizes[0]).outline
        left, top, right, bottom = bounds([outline])
        place = move(30, y + 16, scale=52 / max(right - left, bottom - top)) @ move(-left, -top)
        items += paragraph(20, y, [f"{step + 1}. {house.name_of(part)}", house.style.wording["step"]])
        items.append(replace(outline, fill=GREY, pen=Pen(BLACK)).moved(move(5, 3) @ place))
        items.append(replace(outline, fill=WHITE).moved(place))
    return items


def key_in_a_row(house):
    items = []
    for at, size in enumerate(house.sizes):
        x, y = 52 * (at % 3), 16 * (at // 3)
        items += [*key_sample(house, size, (x, y), (x + 30, y)), Text(size.name, (x + 33, y + 1.5), 4.5)]
    return [Text(house.style.wording["size"], (0, -9), 5), *items]


def nested_squares(house):
    words = [Text("1 in", (12.7, 14), 3.5, centred=True), Text("4 cm", (20, 35), 3.5, centred=True)]
    return [box(0, 0, 40, 40), box(0, 0, 25.4, 25.4), *words, Text(house.style.wording["test square"], (0, 47), 4)]


def open_legend(house):
    items = legend(house)[1:]
    return [*items, circle(21, 62, 1.5, fill=BLACK), Text(house.style.wording["side seam"], (42, 63), 4)]


def cloth_table(house):
    words = house.style.wording
    rows = [[words["size"], *(size.name for size in house.sizes)]]
    for width, least in ((115, 1.8), (150, 1.3)):
        rows.append([f"{width} cm", *(f"{least + size.step / 10:.1f} m" for size in house.sizes)])
    items = [box(0, 0, 22 * len(rows[0]) + 4, 44), Text(words["fabric"].upper(), (3, 8), 5)]
    for row, cells in enumerate(rows):
        items.append(path((0, 11 + 11 * row), (22 * len(cells) + 4, 11 + 11 * row)))
        items += [Text(cell, (3 + 22 * column, 19 + 11 * row), 4) for column, cell in enumerate(cells)]
    return items


def supplies_page(house):
    words = house.style.wording
    items = [Text(house.title, (20, 30), 12), *paragraph(20, 42, [words["print"], words["allowance"], words["step"]])]
    items += [*moved(cloth_table(house), move(20, 70)), *moved(ruled_table(house), move(20, 125))]
    return [*items, *moved(test_square(50, "5 cm x 5 cm")(house), move(20, 190))]


def badge(house):
    corners = [carried((26, 0), move(turn=turn)) for turn in range(30, 390, 60)]
    initials = "".join(word[0] for word in house.brand.split())
    words = [Text(initials, (0, 5), 14, centred=True, colour=WHITE), Text(house.brand, (0, 34), 5, centred=True)]
    return [ring(*corners, pen=None, fill="#306060"), *words]


def rounded_notes(house):
    words = house.style.wording
    lines = [words["print"], words["allowance"], f"© {house.brand}. {words['rights']}"]
    return [rounded_box(0, 0, 140, 46, 6), Text(house.title.upper(), (8, 14), 8), *paragraph(8, 25, lines)]


def two_views(house):
    view = moved(sketch(house), move(scale=0.7))
    return [*view, *moved(view, move(72, 0)), Text(f"{house.title} - {house.brand}", (0, 76), 4)]


def rounded_border(house, width, height):
    return [rounded_box(-8, -8, width + 16, height + 16, 6, pen=Pen(GREY, 1.0))]


def buyers_stamp(house, width, height):
    words = "Licensed to A. Buyer, order 20418"
    return changed([Text(words, (10, y), 5) for y in range(110, int(height), 250)], colour="#b0b0b0")


def chequered_inches(house):
    inch = INCH
    cells = [(column, row) for column in range(3) for row in range(3)]
    items = [box(c * inch, r * inch, inch, inch, fill=None if (c + r) % 2 else PALE) for c, r in cells]
    return [*items, Text(f"{house.style.wording['test square']}: 3 x 3 in (7.62 cm)", (0, -3), 3.8)]


def parted_key(house):
    items = [Text(house.style.wording["size"], (40, -8), 5, centred=True)]
    for row, size in enumerate(house.sizes):
        y = 8 * row
        items += key_sample(house, size, (0, y), (30, y))
        items.append(Text(size.name, (40, y + 1.4), 4, centred=True, colour=size.pen.colour))
        items += key_sample(house, size, (50, y), (80, y))
    return items


def swatch_legend(house):
    words = house.style.wording
    items = [Text(words["key"].upper(), (0, 0), 5), path((0, 2), (75, 2))]
    for row, (term, fill) in enumerate((("fabric", "#a8c4d8"), ("lining", WHITE), ("interfacing", PALE))):
        items += [box(0, 7 + 16 * row, 22, 12, fill=fill), Text(words[term], (27, 14.5 + 16 * row), 4)]
    notch = moved((house.style.notch or pieces.slit)(THIN), move(11, 59))
    return [*items, path((0, 59), (22, 59)), *notch, Text(words["notch"], (27, 61), 4)]


def checklist(house):
    items = [Text(house.title, (0, 0), 5.5)]
    for row, part in enumerate(house.parts):
        y, cuts = 9 + 8 * row, "; ".join(house.style.wording.cut_list(part.cuts))
        items += [box(0, y - 3.5, 4, 4), Text(house.name_of(part), (7, y), 3.2), Text(cuts, (42, y), 2.8)]
    right = bounds(items)[2]
    return items + [
        path((0, 11.5 + 8 * row), (right, 11.5 + 8 * row), pen=Pen(GREY)) for row in range(len(house.parts))
    ]


def scan_code(house):
    """Looks like a QR code, and holds nothing."""
    random, eyes, items = house.random("scan code"), ((0, 0), (14, 0), (0, 14)), []
    for x, y in eyes:
        for inset, fill in enumerate((BLACK, WHITE, BLACK)):
            items.append(box(x + inset, y + inset, 7 - 2 * inset, 7 - 2 * inset, pen=None, fill=fill))
    for x, y in [(x, y) for x in range(21) for y in range(21)]:
        if not any(-1 <= x - left <= 7 and -1 <= y - top <= 7 for left, top in eyes) and random.random() < 0.45:
            items.append(box(x, y, 1, 1, pen=None, fill=BLACK))
    return [*moved(items, move(scale=1.4)), Text(house.brand, (34, 13), 6), Text(house.address, (34, 20), 3.5)]


def banded_notes(house):
    words = house.style.wording
    lines = [f"{step}. {words[term]}" for step, term in enumerate(("print", "allowance", "rights"), 1)]
    head = [box(0, 0, 118, 14, pen=None, fill="#404858"), Text(house.title, (5, 10), 8, colour=WHITE)]
    return [box(0, 0, 118, 48, pen=None, fill="#eef0f4"), *head, *paragraph(5, 23, lines), Text("v1.2", (105, 44), 3)]


def sketch_on_disc(house):
    drawing = moved(sketch(house, WHITE), move(-30, -36, scale=0.7))
    return [circle(0, 0, 52, pen=None, fill="#f6e3dc"), *drawing, Text(house.title, (0, 41), 4.5, centred=True)]


def titled_edges(house, width, height):
    band = box(-8, -8, width + 16, 6, pen=None, fill="#d8e4dc")
    words = Text(f"{house.brand}  |  {house.title}  |  {house.style.wording['rights']}", (0, -3.7), 3.5)
    return [band, words, path((-8, height + 6), (width + 8, height + 6), pen=Pen("#608070", 0.8))]


def pale_monograms(house, width, height):
    tint = "#e6e0ec"
    mark = [circle(0, 0, 38, pen=Pen(tint, 1.5)), Text(house.brand[0], (0, 16), 46, centred=True, colour=tint)]
    spots = [(x, y) for x in range(100, int(width) - 40, 340) for y in range(130, int(height) - 40, 380)]
    return [item for spot in spots for item in moved(mark, move(*spot))]


def inventory_page(house):
    """Each piece in small, over its number and its name."""
    items = [Text(house.title, (20, 28), 10), path((20, 32), (190, 32))]
    for at, part in enumerate(house.parts):
        outline = pieces.drafted(house, part, house.sizes[0]).outline.moved(move(scale=0.06))
        left, _, right, bottom = bounds([outline])
        x, y = 41 + 43 * (at % 4), 100 + 75 * (at // 4)
        items.append(outline.moved(move(x - (left + right) / 2, y - bottom)))
        items.append(Text(f"{at + 1} {house.name_of(part)}", (x, y + 6), 3.5, centred=True))
    return [*items, *moved(checklist(house), move(20, 200))]


def printing_page(house):
    words = house.style.wording
    items = [Text(house.brand, (20, 24), 5), Text(house.title, (20, 36), 11), Text(words["print"], (20, 48), 4.5)]
    items += [*moved(chequered_inches(house), move(20, 66)), *moved(swatch_legend(house), move(112, 66))]
    return [*items, *moved(size_table(house), move(20, 165)), Text(words["rights"], (20, 262), 3)]


def dimensioned_square(house):
    items = [box(0, 0, 80, 80), Text(house.style.wording["test square"], (40, 41), 4.5, centred=True)]
    ends = (0, 0), (80, 0)
    measure = [path(*ends), arrowhead(*ends, 3), arrowhead(*ends[::-1], 3), Text("8 cm", (40, -1.5), 4, centred=True)]
    return [*items, *moved(measure, move(0, -4)), *moved(measure, move(-4, 80, -90))]


def upright_key(house):
    items = [Text(house.style.wording["size"], (0, -5), 5)]
    for column, size in enumerate(house.sizes):
        x = 7 + 17 * column
        items += [*key_sample(house, size, (x, 0), (x, 36)), Text(size.name, (x, 42), 4, centred=True)]
    return items


def specimen_legend(house):
    """The marks are shown on a small piece that is no part of the garment."""
    words = house.style.wording
    outline = ring((0, 8), (8, 8, 13, 5, 13, 0), (30, 4), (28, 18, 32, 25, 40, 26), (40, 60), (0, 60))
    items = [Text(words["key"], (0, -6), 5.5), outline, *moved(pieces.double_arrow(30, ""), move(18, 18, 90))]
    items += [path((34, 42), (40, 42)), path((0, 53), (40, 53), pen=DASHED)]
    for term, x, y in (("grain", 19, 32), ("notch", 41, 42), ("hem", 41, 53)):
        items += [path((x, y), (50, y), pen=Pen(GREY, 0.15)), Text(words[term], (52, y + 1.2), 3.8)]
    return items


def striped_table(house):
    """A row for each size, in inches."""
    words = house.style.wording
    rows = [[words[term] for term in ("size", "chest", "waist", "hips")]]
    rows += [[size.name, *(f'{least + 2 * size.step}"' for least in (33, 26, 36))] for size in house.sizes]
    items = [box(0, 8 * row, 112, 8, pen=None, fill="#e4ecf0") for row in range(0, len(rows), 2)]
    for row, cells in enumerate(rows):
        items += [Text(cell, (14 + 28 * at, 8 * row + 5.5), 3.6, centred=True) for at, cell in enumerate(cells)]
    return items


def spool_logo(house):
    pen = Pen("#806040", 0.6)
    items = [box(0, 0, 30, 5, pen=pen), box(4, 5, 22, 28, pen=pen, fill="#e8b860"), box(0, 33, 30, 5, pen=pen)]
    items += [path((4, y), (26, y + 3), pen=pen) for y in range(7, 30, 5)]
    thread = path((26, 30), (45, 45, 60, 20, 100, 32), pen=pen)
    return [*items, thread, Text(house.brand, (35, 19), 8, font="Times-Roman", colour=pen.colour)]


def drafting_block(house):
    words = house.style.wording
    sizes = f"{words['size']} {', '.join(size.name for size in house.sizes)}"
    items = [box(0, 0, 150, 45), path((0, 17), (150, 17)), path((0, 31), (150, 31)), path((90, 0), (90, 31))]
    items += [Text(house.title, (4, 12), 8), Text(house.brand, (93, 11), 4), Text(sizes, (4, 25), 3)]
    return [*items, Text("1:1    Rev. 03/2023", (93, 25), 3.5), Text(words["allowance"], (4, 40), 4)]


def front_and_back_views(house):
    items = []
    for at, term in enumerate(("front", "back")):
        items += moved(sketch(house), move(58 * at, 0, scale=0.55))
        items.append(Text(house.style.wording[term], (24 + 58 * at, 60), 3.5, centred=True))
    return items


def ruled_edges(house, width, height):
    pen = Pen(GREY, 0.2)
    items = [path((-7, height), (-7, -7), (width, -7), pen=pen)]
    items += [path((x, -7), (x, -5 if x % 50 else -3), pen=pen) for x in range(0, int(width), 10)]
    return items + [path((-7, y), (-5 if y % 50 else -3, y), pen=pen) for y in range(0, int(height), 10)]


def address_ribbons(house, width, height):
    words = f"{house.address}   -   {house.style.wording['rights']}"
    spots = [(x, y) for x in range(40, int(width), 300) for y in range(230, int(height), 420)]
    return [Text(words, spot, 7, -90, colour="#d4dce8") for spot in spots]


def contents_page(house):
    words = house.style.wording
    items = [box(15, 15, 180, 245, pen=Pen("#806040", 0.6)), Text(house.title, (105, 38), 13, centred=True)]
    for row, term in enumerate(("size", "key", "layout", "test square")):
        y = 58 + 9 * row
        items += [Text(words[term], (30, y), 4.5), Text(str(row + 2), (176, y), 4.5)]
        items.append(path((85, y), (172, y), pen=Pen(GREY, 0.3, (0.3, 1.2))))
    return [*items, *moved(front_and_back_views(house), move(50, 108)), *moved(striped_table(house), move(49, 188))]


def layouts_by_width(house):
    words = house.style.wording
    items = [Text(words["layout"], (20, 26), 8)]
    for row, (width, scale) in enumerate((('115 cm / 45"', 0.08), ('150 cm / 60"', 0.065))):
        small, y = miniatures(house, scale), 48 + 110 * row
        _, _, right, bottom = bounds(small)
        items += [Text(f"{words['fabric']} {width}", (20, y - 5), 4.5), box(20, y, right + 6, bottom + 8, pen=THIN)]
        items += [box(20, y + bottom + 8, right + 6, 2, fill=GREY), *moved(small, move(23, y + 4))]
    return [*items, *paragraph(20, 262, [words["rights"]], 3)]


def card_and_inch(house):
    card = shapely.box(3, 3, 82.6, 51).buffer(3, 4)
    words = paragraph(42.8, 25, [house.style.wording["test square"], "85.6 x 54 mm"], 4, centred=True)
    inch = [box(94, 0, 25.4, 25.4, fill=PALE), Text("1 inch", (106.7, 31), 3.5, centred=True)]
    return [ring(*card.exterior.coords), *words, *inch]


def measured_key(house):
    words = house.style.wording
    term = "hips" if house.is_below_waist else "chest"
    items = [Text(words["size"], (0, 0), 4), Text(words[term], (78, 0), 4), path((0, 2.5), (100, 2.5))]
    for row, size in enumerate(house.sizes):
        y = 9 + 8 * row
        items += [Text(size.name, (0, y + 1.4), 4), *key_sample(house, size, (24, y), (72, y))]
        items.append(Text(f"{84 + 4 * size.step} cm", (78, y + 1.4), 4))
    return items


def legend_in_cells(house):
    words = house.style.wording
    notch = [path((0, 0), (34, 0)), *moved((house.style.notch or pieces.slit)(Pen()), move(17, 0))]
    fold = [path((3, 5), (3, -3), (31, -3), (31, 5)), *(arrowhead((x, -3), (x, 5), 3) for x in (3, 31))]
    samples = {
        "grain": pieces.double_arrow(34, ""),
        "fold": fold,
        "notch": notch,
        "hem": [path((0, 0), (34, 0), pen=DASHED)],
    }
    items = [Text(words["key"], (0, -3), 5)]
    for at, (term, sample) in enumerate(samples.items()):
        x, y = 54 * (at % 2), 28 * (at // 2)
        items += [box(x, y, 54, 28), *moved(sample, move(x + 10, y + 10))]
        items.append(Text(words[term], (x + 27, y + 23), 3.4, centred=True))
    return items


def pieces_by_material(house):
    """Says how many of each piece come from each material, with a folded one counted once."""
    words = house.style.wording
    materials = list(dict.fromkeys(cut.material for part in house.parts for cut in part.cuts))
    items = [Text(words[each], (57 + 28 * at, 5), 3.4, centred=True) for at, each in enumerate(materials)]
    for row, part in enumerate(house.parts, 1):
        counts = {cut.material: str(cut.quantity) for cut in part.cuts}
        items += [
            path((0, 8 * row), (43 + 28 * len(materials), 8 * row)),
            Text(house.name_of(part), (1, 8 * row + 5.5)),
        ]
        for at, each in enumerate(materials):
            items.append(Text(counts.get(each, "-"), (57 + 28 * at, 8 * row + 5.5), centred=True))
    return [*items, path((43, 0), (43, 8 * len(house.parts) + 8))]


def swing_tag_logo(house):
    tag = ring((0, 18), (16, 0), (100, 0), (100, 36), (16, 36), pen=Pen("#404040", 0.7), fill="#f3ead8")
    string = path((12, 18), (0, 0, -10, 30, -20, 10), pen=Pen("#a04040", 0.5))
    words = [Text(house.brand, (58, 18), 7, centred=True), Text("est. 2016", (58, 27), 3.5, centred=True)]
    return [tag, circle(12, 18, 2.5, fill=WHITE), string, *words]


def warning_notes(house):
    words = house.style.wording
    sign = [ring((14, 7), (24, 25), (4, 25), pen=Pen(BLACK, 0.8)), Text("!", (14, 23), 12, centred=True)]
    lines = [words["print"], words["allowance"], f"{house.title}, {house.address}", words["rights"]]
    return [box(0, 0, 135, 34, pen=Pen(BLACK, 0.5, (3, 1.5))), *sign, *paragraph(30, 10, lines, 3.8)]


def framed_sketch(house):
    drawing = moved(sketch(house), move(9, 10, scale=0.65))
    return [box(0, 0, 78, 94), box(4, 4, 70, 72), *drawing, Text(house.title, (39, 87), 5, centred=True)]


def dotted_field(house, width, height):
    """A small cross every four inches, by which to check a projector."""
    pen, step = Pen("#b8b8b8", 0.2), 4 * INCH
    spots = [(x, y) for x in np.arange(0, width, step) for y in np.arange(0, height, step)]
    crosses = [path((-2, 0), (2, 0), pen=pen).moved(move(*spot, turn)) for spot in spots for turn in (0, 90)]
    return [box(-7, -7, width + 14, height + 14, pen=Pen(GREY, 0.3, (5, 3))), *crosses]


def pale_titles(house, width, height):
    items = []
    for y in range(140, int(height) - 20, 480):
        for x in range(130, int(width) - 90, 520):
            items.append(Text(house.title.upper(), (x, y), 22, centred=True, font="Times-Roman", colour="#f0dcdc"))
            items.append(Text(house.style.wording["rights"], (x, y + 12), 7, centred=True, colour="#f0dcdc"))
    return items


def assembly_page(house):
    """Shows on six blank tiles how any are joined."""
    words = house.style.wording
    items = [Text(house.title, (20, 28), 10), Text(words["print"], (20, 40), 4.5)]
    for at in range(6):
        x, y = 20 + 36 * (at % 3), 52 + 48 * (at // 3)
        items += [box(x, y, 34, 46), box(x + 3, y + 3, 28, 40, pen=DASHED)]
    items += moved(framed_sketch(house), move(134, 52, scale=0.72))
    return [*items, *moved(card_and_inch(house), move(20, 165)), Text(house.address, (105, 262), 3.5, centred=True)]


def cutting_page(house):
    words, small = house.style.wording, miniatures(house, 0.07)
    items = [box(0, 0, 210, 30, pen=None, fill="#f3ead8"), Text(words["layout"], (20, 21), 9)]
    items += [*moved(small, move(20, 42)), *moved(pieces_by_material(house), move(20, bounds(small)[3] + 54))]
    return [*items, *moved(legend_in_cells(house), move(20, 205))]


def key_in_cells(house):
    items = []
    for row, size in enumerate(house.sizes):
        y, name = 10 * row, f"{house.style.wording['size']} {size.name}"
        items += [box(0, y, 42, 10), box(42, y, 52, 10), Text(name, (3, y + 6.5), 3.8)]
        items += key_sample(house, size, (46, y + 5), (90, y + 5))
    return items


def four_inch_square(house):
    side, words = 4 * INCH, house.style.wording
    ticks = [path((0, 0), (0, 4)).moved(move(at * INCH, 0)) for at in (1, 2, 3)]
    lines = [words["test square"].upper(), "4 in x 4 in", "(10.16 cm x 10.16 cm)"]
    items = [box(0, 0, side, side, pen=Pen(BLACK, 0.5)), *ticks, *moved(ticks, move(0, side, -90))]
    note = Text(words["print"], (side / 2, 90), 3.2, centred=True)
    return [*items, *paragraph(side / 2, 44, lines, 5, centred=True), note]


def legend_in_a_strip(house):
    words, style = house.style.wording, house.style
    samples = {
        "grain": pieces.double_arrow(30, ""),
        "notch": [path((0, 0), (30, 0)), *moved((style.notch or pieces.slit)(THIN), move(15, 0))],
        "hem": [path((0, 0), (30, 0), pen=DASHED)],
        "lengthen": [path((0, y), (30, y)) for y in (-1, 1)],
    }
    items = [box(0, 0, 172, 34, pen=None, fill="#f3f0ea"), Text(words["key"].upper(), (4, 7), 4)]
    for at, (term, sample) in enumerate(samples.items()):
        items += [*moved(sample, move(6 + 41 * at, 16)), Text(words[term], (21 + 41 * at, 29), 2.9, centred=True)]
    return items


def table_in_both_units(house):
    words, width = house.style.wording, 32 + 24 * len(house.sizes)
    items = [box(0, 0, width, 9, pen=None, fill="#38505c"), box(0, 0, width, 36)]
    items.append(Text(words["size"], (2, 6.3), 3.8, colour=WHITE))
    items += [Text(size.name, (44 + 24 * size.step, 6.3), 3.8, centred=True, colour=WHITE) for size in house.sizes]
    for row, (term, least) in enumerate((("chest", 86), ("waist", 68), ("hips", 94)), 1):
        items += [path((0, 9 * row), (width, 9 * row)), Text(words[term], (2, 9 * row + 6), 3.5)]
        for size in house.sizes:
            girth = least + 5 * size.step
            items.append(Text(f'{girth} cm / {girth / 2.54:.0f}"', (44 + 24 * size.step, 9 * row + 6), 3, centred=True))
    return items


def button_logo(house):
    holes = [circle(x, y, 2.2, pen=None, fill=WHITE) for x in (-4.5, 4.5) for y in (-4.5, 4.5)]
    button = [circle(0, 0, 19, pen=None, fill="#c8785c"), circle(0, 0, 15, pen=Pen(WHITE, 0.6)), *holes]
    name = Text(house.brand.upper(), (25, 1), 6.5, font="Helvetica-Bold")
    return [*button, name, Text(house.address, (25, 8), 3.5, colour=GREY)]


def bulleted_notes(house):
    words = house.style.wording
    items = [Text(house.title, (0, 0), 10, font="Times-Roman"), path((0, 4), (125, 4), pen=Pen(BLACK, 0.7))]
    for row, line in enumerate([words["print"], words["allowance"], words["rights"], f"© 2024 {house.brand}"]):
        items += [circle(1.5, 10.7 + 7 * row, 0.8, pen=None, fill=BLACK), Text(line, (5, 12 + 7 * row), 3.8)]
    return items


def sketch_on_a_card(house):
    card = rounded_box(0, 0, 84, 100, 7, pen=None, fill="#e3ece6")
    drawing = moved(sketch(house, WHITE), move(10, 18, scale=0.7))
    captions = [Text(house.title.upper(), (42, 11), 5, centred=True), Text(house.brand, (42, 94), 3.5, centred=True)]
    return [card, *drawing, *captions]


def grid_of_inches(house, width, height):
    """Two inches to the square, for a projector."""
    pen, step = Pen("#c8dcec", 0.2, (1.5, 1.5)), 2 * INCH
    across = [path((0, step * at), (width, step * at), pen=pen) for at in range(int(height / step) + 1)]
    down = [path((step * at, 0), (step * at, height), pen=pen) for at in range(int(width / step) + 1)]
    return [*across, *down, box(-6, -6, width + 12, height + 12, pen=Pen("#88a8c4", 0.5))]


def staggered_licence(house, width, height):
    items = []
    for row, y in enumerate(range(110, int(height) - 30, 240)):
        for x in range(100 + 150 * (row % 2), int(width) - 70, 300):
            lines = paragraph(0, 0, [house.brand, house.style.wording["rights"]], 7, centred=True, colour="#e2e2e2")
            items += moved(lines, move(x, y, -45))
    return items


def sizing_page(house):
    items = [*moved(button_logo(house), move(40, 38)), *moved(bulleted_notes(house), move(20, 76))]
    return [*items, *moved(table_in_both_units(house), move(17, 116)), *moved(four_inch_square(house), move(20, 162))]


def symbols_page(house):
    small = miniatures(house, 0.08)
    items = [Text(house.title, (20, 28), 10), *moved(legend_in_a_strip(house), move(19, 38))]
    items += [Text(house.style.wording["layout"], (20, 88), 6), *moved(small, move(20, 96))]
    return [*items, *moved(cloth_table(house), move(20, bounds(small)[3] + 108))]


def page_for_notes(house):
    rules = [path((20, y), (190, y), pen=Pen(PALE, 0.3)) for y in range(135, 250, 10)]
    foot = Text(f"{house.address} - {house.style.wording['rights']}", (105, 262), 3.5, centred=True)
    swatch = [box(120, 20, 70, 70, pen=DASHED), Text(f"{house.style.wording['fabric'].capitalize()}:", (120, 16), 4)]
    return [*moved(sketch_on_a_card(house), move(20, 20)), *swatch, *rules, foot]
