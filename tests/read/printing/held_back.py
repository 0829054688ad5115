"""Options that only seeds from 100,000 up draw on. Whoever works on the reader should not read on, nor run them.

A count on styles that the reader was mended for says little of the next seller's. Once these have been counted, move
them in with the rest and think of new ones.
"""

from dataclasses import replace
from functools import partial

import shapely

from read.printing import furniture, garments, pages, pieces, writers
from read.printing.garments import FOLD, LINED, STIFF_FOLD, TWO, Cut, Draft, Part
from read.printing.options import Format, Option, Sizing
from read.printing.pages import Paper
from read.printing.shapes import (
    BLACK,
    DASHED,
    GREY,
    PALE,
    THIN,
    WHITE,
    Line,
    Page,
    Pen,
    Text,
    Window,
    along,
    arrowhead,
    bounds,
    box,
    changed,
    circle,
    heading,
    move,
    moved,
    paragraph,
    path,
    ring,
)
from read.printing.wordings import ENGLISH, FRENCH, Wording, language

# The garment.


def vest(body, depth, is_open=False):
    w, h = body.quarter, 0.85 * body.length
    neckline = (0.15 * w, 0.8 * depth * w, 0.3 * w, 0.4 * depth * w, 0.34 * w, 0)
    armhole = (0.58 * w, 0.55 * w, 0.68 * w, 0.95 * w, w, 0.98 * w)
    hem = [(0.24 * w, h + 55), (0, h - 15)] if is_open else [(0, h)]
    outline = ring((0, depth * w), neckline, (0.68 * w, 0.1 * w), armhole, (0.96 * w, h), *hem)
    return Draft(outline, ((2, 0.5, 1 if is_open else 2), (3, 0.5, 1)))


WAISTCOAT = (
    Part("front", partial(vest, depth=0.95, is_open=True), LINED),
    Part("back", partial(vest, depth=0.1), (*FOLD, Cut(1, "lining", True))),
    Part("collar", garments.collar, STIFF_FOLD),
    Part("pocket", garments.rounded(0.55, 0.5), TWO, False),
    Part("strap", garments.band(1.0, 70), TWO, False),
)

# Tiles.


def form_for_each_layer(items, shapes, matrix, clip):
    near = pages.touching(items, shapes, matrix, clip)
    return [
        Window(changed([item for item in near if item.layer == layer], layer=""), matrix, clip, True, layer)
        for layer in dict.fromkeys(item.layer for item in near)
    ]


def down_and_up(places):
    return sorted(places, key=lambda place: (place[1], place[0] * (-1) ** place[1]))


def dotted_frame_with_ticks(tile):
    x, y, width, height = tile.frame
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    ticks = [path((-4.5, 0), (-1, 0)), path((0, -4.5), (0, -1))]
    marks = [item for at, corner in enumerate(corners) for item in moved(ticks, move(*corner, 90 * at))]
    return [box(*tile.frame, pen=Pen("#606060", 0.35, (0.5, 1.2))), *marks]


def named_half_boxes(tile):
    """Two tiles make a box, with the name of their join in each half."""
    items = []
    for place, name in pages.edge_middles(tile):
        half = path((-6, 0), (-6, 6), (6, 6), (6, 0), pen=Pen(GREY, 0.3))
        items += moved([half, Text(name, (0, 4.4), 3.4, centred=True, colour=GREY)], place)
    return items


def pale_place_and_page(house, tile):
    x, y, width, height = tile.frame
    name = f"{pages.letter(tile.row)}-{tile.column + 1}"
    place = Text(name, (x + width / 2, y + height / 2 + 9), 28, centred=True, font="Helvetica-Bold", colour="#d5e5ea")
    words = f"{house.address} - {house.style.wording['page']} {tile.number}"
    return [place, Text(words, (x + 4, y + height - 3), 3, colour=GREY)]


def after_a_divider(house, printed, tiles):
    size = house.style.paper.size
    lines = [house.brand, house.style.wording["print"]]
    title = Text(house.title, (size[0] / 2, 90), 14, centred=True)
    return [Page(size, [title, *paragraph(size[0] / 2, 104, lines, 5, centred=True)]), *printed]


def justified(words, string):
    """The spaces are set, and then widened."""
    first, *rest = words.split(" ")
    return f"[{' -45 '.join([string(first), *(string(' ' + word) for word in rest)])}] TJ"


# Pieces.


def curves_and_straights(outline, random):
    """The curves are one path, and the straight edges another."""
    kinds = [tuple(edge for edge in outline.edges if len(edge) == points) for points in (4, 2)]
    return [Line(edges, outline.pen) for edges in kinds if edges]


def open_inward_v(pen):
    return [path((-2.5, 0), (0, 5), (2.5, 0), pen=replace(pen, width=0.3))]


def arrow_with_dotted_tail(length, words):
    name = Text(words.upper(), (length / 2, -2), min(3.4, length / 13), centred=True, font="Helvetica-Bold")
    head = ring((length, 0), (length - 8, -3), (length - 5.5, 0), (length - 8, 3), pen=None, fill=BLACK)
    return [path((0, 0), (length - 5, 0), pen=Pen(BLACK, 0.5)), circle(0, 0, 1.3, pen=None, fill=BLACK), head, name]


def parted_bracket(length, words):
    """The words stand in a gap in the bracket."""
    name = Text(words.upper(), (length / 2, 13), min(3.6, length / 24), centred=True)
    gap, items = name.width / 2 + 1.5, [name]
    for side in (-1, 1):
        x = length / 2 + side * max(0.3 * length, gap + 3)
        items += [path((length / 2 + side * gap, 12), (x, 12), (x, 3)), arrowhead((x, 12), (x, 0.5), 4.5, True)]
    return items


def lengthening_line_with_arrows(house, common, outermost):
    left, top, right, bottom = common.bounds
    if house.is_bag or bottom - top < 300:
        return []
    x, y = common.centroid.x, top + 0.76 * (bottom - top)
    chord = outermost & shapely.LineString([(left - 200, y), (right + 200, y)])
    items = [path(*part.coords, pen=Pen("#606060", 0.3, (4, 2))) for part in shapely.get_parts(chord)]
    ends = (x - 8, y - 7), (x - 8, y + 7)
    items += [path(*ends), arrowhead(*ends, 2.5), arrowhead(*ends[::-1], 2.5)]
    return [*items, Text(house.style.wording["lengthen"], (x - 4, y - 2), 3)]


def allowances_along_edges(house, draft, common):
    items = []
    for edge in draft.outline.edges if common.area > 40_000 else ():
        at = along(edge, 0.75)
        words = Text('1 cm (3/8")', (0, 16), 3, centred=True, colour="#505050")
        words = words.moved(move(*at, heading(at, along(edge, 0.76))))
        is_long = shapely.LineString(edge).length > 130
        if is_long and abs(edge[:, 0]).max() > 1 and common.contains(words.shape()):
            items.append(words)
    return items


def captioned_label(house, part, number, sizes):
    words = house.style.wording
    rows = [(f"{house.brand} / {house.title}", 4.5, True), (f"{number:02} {house.name_of(part)}", 8.5, False)]
    rows += [(sizes, 5, True), *pieces.cut_rows(house, part, 5.5)]
    return [*rows, (words["allowance"], 3.5, True), (house.address, 3.2, True)]


def rounded_label_box(left, top, right, bottom):
    return [furniture.rounded_box(left - 5, top - 4, right - left + 10, bottom - top + 8, 4, pen=Pen("#707070", 0.4))]


FINNISH = language(
    "Etukappale|Takakappale|Hiha|Pääntien kaitale|Alavara|Kaarroke|Kaulus|Kalvosin|Tasku|Huppu|Vyötärökaitale|"
    "Pääkappale|Hihna|Pohja|Läppä|Päälaki|Sivukappale|Lieri|kangas|vuori|tukikangas|resori|"
    "Koko|Kaikki koot|Langansuunta|Taite|Testiruutu|Sivu|Sisältää 1 cm saumanvarat|"
    "Ei sisällä saumanvaroja|Pidennä tai lyhennä tästä|Hakki|Merkit|Leikkuusuunnitelma|"
    "Rinta|Vyötärö|Lantio|Vain yksityiseen käyttöön|Tulosta todellisessa koossa (100 %)|"
    "Aseta kappaleet oikeat puolet vastakkain ja ompele. Silitä saumat.|Helma|Sivusauma"
)

# Beside the pieces.


def key_in_cells(house):
    items = []
    for row, size in enumerate(house.sizes):
        y, name = 10 * row, f"{house.style.wording['size']} {size.name}"
        items += [box(0, y, 42, 10), box(42, y, 52, 10), Text(name, (3, y + 6.5), 3.8)]
        items += furniture.key_sample(house, size, (46, y + 5), (90, y + 5))
    return items


def four_inch_square(house):
    side, words = 4 * furniture.INCH, house.style.wording
    ticks = [path((0, 0), (0, 4)).moved(move(at * furniture.INCH, 0)) for at in (1, 2, 3)]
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
    card = furniture.rounded_box(0, 0, 84, 100, 7, pen=None, fill="#e3ece6")
    drawing = moved(furniture.sketch(house, WHITE), move(10, 18, scale=0.7))
    captions = [Text(house.title.upper(), (42, 11), 5, centred=True), Text(house.brand, (42, 94), 3.5, centred=True)]
    return [card, *drawing, *captions]


def grid_of_inches(house, width, height):
    """Two inches to the square, for a projector."""
    pen, step = Pen("#c8dcec", 0.2, (1.5, 1.5)), 2 * furniture.INCH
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
    small = furniture.miniatures(house, 0.08)
    items = [Text(house.title, (20, 28), 10), *moved(legend_in_a_strip(house), move(19, 38))]
    items += [Text(house.style.wording["layout"], (20, 88), 6), *moved(small, move(20, 96))]
    return [*items, *moved(furniture.cloth_table(house), move(20, bounds(small)[3] + 108))]


def page_for_notes(house):
    rules = [path((20, y), (190, y), pen=Pen(PALE, 0.3)) for y in range(135, 250, 10)]
    foot = Text(f"{house.address} - {house.style.wording['rights']}", (105, 262), 3.5, centred=True)
    swatch = [box(120, 20, 70, 70, pen=DASHED), Text(f"{house.style.wording['fabric'].capitalize()}:", (120, 16), 4)]
    return [*moved(sketch_on_a_card(house), move(20, 20)), *swatch, *rules, foot]


SORBETS = ("#e8566c", "#f0932b", "#48a860", "#22a6b3", "#4858c8", "#b050c0")
INKS = ("#000000", "#c8102e", "#0057b8", "#00843d", "#e07000", "#702f8a")
TACKS = ((), (3.5, 1.2), (0.7, 1.4), (10, 2, 3, 2), (6.5, 3.5), (4, 1.3, 0.7, 1.3, 0.7, 1.3))

AXES = {
    "garment": [Option("waistcoat", WAISTCOAT)],
    "format": [
        Option("svg at 72 to the inch", Format("svg", partial(writers.svg, scale=72 / 25.4, unit=("in", 25.4))))
    ],
    "paper": [Option("24 by 36 in", Paper((609.6, 914.4), margin=12.7), 2)],
    "tiling": [Option("a form for each layer", form_for_each_layer)],
    "margin": [Option("9.5", 9.525)],
    "overlap": [Option("5", 5)],
    "order": [Option("down and up", down_and_up, 0.4, False)],
    "frame": [Option("dotted with ticks", dotted_frame_with_ticks)],
    "joins": [Option("named half boxes", named_half_boxes)],
    "tile_label": [Option("pale place and page", pale_place_and_page)],
    "slip": [Option("slightly uneven margins", 1, 0.7, False)],
    "finish": [Option("after a divider", after_a_divider)],
    "front_pages": [Option("sizing and symbols", (furniture.cover, sizing_page, symbols_page), 1.5)],
    "back_pages": [Option("page for notes", (page_for_notes,))],
    "setting": [Option("justified", justified)],
    "size_names": [Option("British", ("8", "10", "12", "14", "16", "18"))],
    "sizing": [
        Option("sorbets on layers", Sizing(SORBETS, layer="{name} {word}"), 1.2),
        Option("tacks on layers", Sizing(dashes=TACKS, layer="{word}: {name}"), 1.2),
        Option("inks and tacks", Sizing(INKS, TACKS[::-1]), 1.2),
    ],
    "key": [Option("in cells", key_in_cells, 0.6)],
    "outline": [Option("curves and straights", curves_and_straights)],
    "pen": [Option("slate", Pen("#4a5560", 0.53))],
    "seam": [Option("fine green dashes", Pen("#3c8c64", 0.2, (4, 2.5)))],
    "notch": [Option("open inward V", open_inward_v)],
    "grain": [Option("dotted tail", arrow_with_dotted_tail)],
    "fold": [Option("parted bracket", parted_bracket, 0.6)],
    "guides": [Option("lengthening line with arrows", lengthening_line_with_arrows, 2)],
    "details": [Option("allowances along edges", allowances_along_edges, 0.6)],
    "turns": [Option("mostly upright, some lying", (0, 0, 0, 270))],
    "gap": [Option("18", 18)],
    "wording": [
        Option(
            "Cut 2 x main (1 reversed)",
            Wording(
                ENGLISH, "Cut {n} x{material}{fold}", " on the fold", " {}", "Cut 2 x{material} (1 reversed)", True
            ).saying(fabric="main fabric", grain="Grain direction", fold="Place on the fold", strap="Tie"),
            2,
        ),
        Option(
            "A couper 2x",
            Wording(
                FRENCH, "{material}à couper {n}x{fold}", " au pli", "{} : ", "{material}à couper 2x en miroir"
            ).saying(fabric="tissu principal", grain="Droit-fil", fold="Placer au pli"),
        ),
        Option("Leikkaa 2 kpl", Wording(FINNISH, "Leikkaa {n} kpl{fold}{material}", " taitteelta", ", {}")),
    ],
    "label": [Option("captioned", captioned_label)],
    "label_frame": [Option("rounded", rounded_label_box, 0.6)],
    "case": [Option("sentence", str.capitalize, 0.5)],
    "check": [Option("4 inch square", four_inch_square)],
    "legend": [Option("in a strip", legend_in_a_strip, 0.6)],
    "table": [Option("both units", table_in_both_units)],
    "logo": [Option("button", button_logo)],
    "notes": [Option("bulleted", bulleted_notes)],
    "sketch": [Option("on a card", sketch_on_a_card)],
    "border": [Option("grid of inches", grid_of_inches)],
    "watermark": [Option("staggered licence", staggered_licence)],
}
