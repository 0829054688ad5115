"""What is printed beside the pieces, and the pages before them. None of it is to be cut."""

from dataclasses import replace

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
    changed,
    circle,
    move,
    moved,
    paragraph,
    path,
    ring,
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
