"""Options that only seeds from 100,000 up draw on. Whoever works on the reader should not read on, nor run them.

A count on styles that the reader was mended for says little of the next seller's. Once these have been counted, move
them in with the rest and think of new ones.
"""

from functools import partial

import shapely

from read.printing import furniture, garments, pages, pieces, writers
from read.printing.garments import FOLD, LINED, ONE, SLEEVE, TWO, TWO_FOLDS, Cut, Draft, Part
from read.printing.options import Format, Option, Sizing
from read.printing.pages import Paper
from read.printing.shapes import (
    BLACK,
    GREY,
    WHITE,
    Line,
    Pen,
    Text,
    Window,
    box,
    carried,
    changed,
    circle,
    move,
    moved,
    paragraph,
    path,
    ring,
)
from read.printing.wordings import ENGLISH, Wording, language


def flared_skirt(body):
    waist, hem = 0.95 * body.quarter, 0.95 * body.quarter + 0.7 * body.length
    inner = (0.268 * waist, waist, 0.52 * waist, 0.895 * waist, 0.707 * waist, 0.707 * waist)
    outer = (0.52 * hem, 0.895 * hem, 0.268 * hem, hem, 0, hem)
    return Draft(ring((0, waist), inner, (0.707 * hem, 0.707 * hem), outer), ((0, 0.5, 1), (1, 0.3, 2)))


def raglan(depth):
    def draft(body):
        w, h = body.quarter, body.length
        neckline = (0.12 * w, depth * w, 0.22 * w, 0.8 * depth * w, 0.3 * w, 0)
        armhole = (0.55 * w, 0.3 * w, 0.75 * w, 0.75 * w, w, 0.8 * w)
        return Draft(ring((0, depth * w), neckline, armhole, (1.02 * w, 0.9 * h), (0, 0.9 * h)), ((1, 0.6, 1),))

    return draft


def raglan_sleeve(body):
    w, h = 0.75 * body.quarter, body.quarter + 0.6 * body.length * body.limb
    right = (0.45 * w, 0.4 * w, 0.7 * w, w, w, 1.1 * w), (0.7 * w, h)
    left = (-0.7 * w, h), (-w, 1.1 * w), (-0.7 * w, w, -0.45 * w, 0.3 * w, -0.3 * w, 0)
    return Draft(ring((-0.3 * w, 0), (-0.1 * w, 20, 0.1 * w, 30, 0.3 * w, 22), *right, *left), ((1, 0.6, 1),))


def rounded_box(x, y, width, height, radius, **more):
    inner = shapely.box(x + radius, y + radius, x + width - radius, y + height - radius)
    return ring(*inner.buffer(radius, 6).exterior.coords, **more)


def own_form(items, shapes, matrix, clip):
    return [Window(moved(pages.touching(items, shapes, matrix, clip), matrix), move(), clip, is_form=True)]


def corner_brackets(tile):
    x, y, width, height = tile.frame
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return [path((15, 0), (0, 0), (0, 15)).moved(move(*corner, 90 * at)) for at, corner in enumerate(corners)]


def targets(tile):
    target = [circle(0, 0, 4), path((-6, 0), (6, 0)), path((0, -6), (0, 6))]
    return [item for place, _ in pages.edge_middles(tile) for item in moved(target, place)]


def row_and_column(house, tile):
    x, y, width, _ = tile.frame
    return [Text(f"{tile.row + 1}-{tile.column + 1}", (x + width - 16, y + 10), 7, colour=GREY)]


def word_by_word(words, string):
    return " ".join(f"{string(word + ' ')} Tj" for word in words.split())


def key_in_a_row(house):
    items = []
    for at, size in enumerate(house.sizes):
        x, y = 52 * (at % 3), 16 * (at // 3)
        items += [*furniture.key_sample(house, size, (x, y), (x + 30, y)), Text(size.name, (x + 33, y + 1.5), 4.5)]
    return [Text(house.style.wording["size"], (0, -9), 5), *items]


def in_two_strokes(outline, random):
    at = random.randrange(1, len(outline.edges))
    return [Line(outline.edges[:at], outline.pen), Line(outline.edges[at:], outline.pen)]


def t_notch(pen):
    return [path((0, 0), (0, 6), pen=pen), path((-2, 6), (2, 6), pen=pen)]


def barred_arrow(length, words):
    head = ring((length, 0), (length - 9, -3), (length - 9, 3))
    name = Text(words.lower(), (length / 2, 5), min(4, length / 9), centred=True)
    return [path((0, 0), (length - 9, 0)), path((0, -4), (0, 4)), head, name]


def curved_bracket(length, words):
    start, end = 0.25 * length, 0.75 * length
    bow = path((start, 2), (start, 12, start, 12, start + 6, 12), (end - 6, 12), (end, 12, end, 12, end, 2))
    heads = [path((x - 2, 6), (x, 2), (x + 2, 6)) for x in (start, end)]
    return [bow, *heads, Text(words.upper(), (length / 2, 17), min(4, length / 14), centred=True)]


def body_lines(house, common, outermost):
    left, top, right, bottom = outermost.bounds
    items = []
    for term, share in (("waist", 0.68), ("hips", 0.88)) if bottom - top > 350 else ():
        y = top + share * (bottom - top)
        chord = outermost & shapely.LineString([(left - 1, y), (right + 1, y)])
        items += [path(*part.coords, pen=Pen(GREY, 0.2, (5, 2))) for part in shapely.get_parts(chord)]
        items.append(Text(house.style.wording[term], (common.centroid.x, y - 1.5), 3.5, colour=GREY))
    return items


def lettered_label(house, part, number, sizes):
    name = f"{pages.letter(number - 1)} - {house.name_of(part)}"
    return [(name, 8, False), (f"{house.title} / {sizes}", 5, True), *pieces.cut_rows(house, part, 8)]


def name_last(house, part, number, sizes):
    rows = [(house.brand, 9, True), *pieces.cut_rows(house, part), (house.name_of(part), 7, False)]
    return [*rows, (house.address, 4, True)]


def nested_squares(house):
    words = [Text("1 in", (12.7, 14), 3.5, centred=True), Text("4 cm", (20, 35), 3.5, centred=True)]
    return [box(0, 0, 40, 40), box(0, 0, 25.4, 25.4), *words, Text(house.style.wording["test square"], (0, 47), 4)]


def open_legend(house):
    items = furniture.legend(house)[1:]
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
    items += [*moved(cloth_table(house), move(20, 70)), *moved(furniture.ruled_table(house), move(20, 125))]
    return [*items, *moved(furniture.test_square(50, "5 cm x 5 cm")(house), move(20, 190))]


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
    view = moved(furniture.sketch(house), move(scale=0.7))
    return [*view, *moved(view, move(72, 0)), Text(f"{house.title} - {house.brand}", (0, 76), 4)]


def rounded_border(house, width, height):
    return [rounded_box(-8, -8, width + 16, height + 16, 6, pen=Pen(GREY, 1.0))]


def buyers_stamp(house, width, height):
    words = "Licensed to A. Buyer, order 20418"
    return changed([Text(words, (10, y), 5) for y in range(110, int(height), 250)], colour="#b0b0b0")


DUTCH = language(
    "Voorpand|Achterpand|Mouw|Halsboord|Beleg|Pas|Kraag|Manchet|Zak|Capuchon|Tailleband|Hoofddeel|Hengsel|Bodem|Klep|"
    "Bovenkant|Zijkant|Rand|stof|voering|tussenvoering|boordstof|"
    "Maat|Alle maten|Draadrichting|Stofvouw|Testvierkant|Pagina|Inclusief 1 cm naadtoeslag|"
    "Zonder naadtoeslag|Hier verlengen of inkorten|Knipje|Legenda|Knipschema|"
    "Borst|Taille|Heup|Alleen voor eigen gebruik|Print op ware grootte (100%)|"
    "Speld met de goede kanten op elkaar en stik. Strijk de naden open.|Zoom|Zijnaad"
)
ITALIAN = language(
    "Davanti|Dietro|Manica|Bordo scollo|Paramontura|Carré|Colletto|Polsino|Tasca|Cappuccio|Cinturino|Corpo|Manico|"
    "Fondo|Patta|Calotta|Fianco|Tesa|tessuto|fodera|interfodera|costina|"
    "Taglia|Tutte le taglie|Drittofilo|Piega del tessuto|Quadrato di prova|Pagina|Margini di cucitura di 1 cm inclusi|"
    "Margini di cucitura non inclusi|Allungare o accorciare qui|Tacca|Legenda|Piano di taglio|"
    "Seno|Vita|Fianchi|Solo per uso personale|Stampare al 100%, senza adattare|"
    "Unire dritto contro dritto e cucire. Stirare le cuciture.|Orlo|Cucitura laterale"
)
JEWELS = ("#c2185b", "#7b1fa2", "#1976d2", "#00796b", "#afb42b", "#5d4037")
LONG_DASHES = ((2, 1), (12, 3), (), (5, 1.5, 1.5, 1.5), (0.6, 1.2), (7, 5))

AXES = {
    "garment": [
        Option("raglan", (
            Part("front", raglan(0.22), FOLD), Part("back", raglan(0.06), FOLD), Part("sleeve", raglan_sleeve, TWO),
            Part("waistband", garments.band(1.8, 130), (Cut(2, "ribbing"),)),
        )),
        Option("dress", (
            Part("front", garments.darted_front, (Cut(1, on_fold=True), Cut(1, "lining", True))),
            Part("back", garments.back, LINED), SLEEVE, Part("body", flared_skirt, TWO_FOLDS),
            Part("strap", garments.band(2, 60), ONE, False),
        )),
    ],
    "format": [
        Option("svg in points", Format("svg", partial(writers.svg, scale=72 / 25.4, unit=("pt", 25.4 / 72)))),
        Option("dxf in centimetres", Format("dxf", partial(writers.dxf, unit=(5, 10.0), version="R2004"))),
    ],
    "paper": [Option("A4 landscape", Paper((297, 210), True), 2), Option("36 by 48 in", Paper((914.4, 1219.2)), 2)],
    "tiling": [Option("a form for each", own_form)],
    "margin": [Option("19", 19.05)],
    "overlap": [Option("20", 20)],
    "order": [Option("from the bottom", partial(sorted, key=lambda place: (-place[0], place[1])), 0.7)],
    "frame": [Option("corner brackets", corner_brackets)],
    "joins": [Option("targets", targets)],
    "tile_label": [Option("row and column", row_and_column)],
    "front_pages": [Option("supplies", (furniture.cover, supplies_page), 1.5)],
    "setting": [Option("word by word", word_by_word)],
    "size_names": [Option("ages", ("4Y", "6Y", "8Y", "10Y", "12Y", "14Y"))],
    "sizing": [
        Option("jewels and long dashes", Sizing(JEWELS, LONG_DASHES), 1.5),
        Option("side by side", Sizing(apart="pieces")),
    ],
    "key": [Option("in a row", key_in_a_row, 0.6)],
    "outline": [Option("two strokes", in_two_strokes, 2)],
    "pen": [Option("charcoal", Pen("#404040", 0.7))],
    "seam": [Option("dotted", Pen(BLACK, 0.3, (0.5, 1.5)))],
    "notch": [Option("T", t_notch)],
    "grain": [Option("barred arrow", barred_arrow)],
    "fold": [Option("curved bracket", curved_bracket, 0.6)],
    "guides": [Option("body lines", body_lines, 2)],
    "turns": [Option("slanted", (0, 0, 180, 12, -20))],
    "wording": [
        Option("Cut x2", Wording(ENGLISH, "Cut x{n}{material}{fold}", " (on fold)", joiner=" / ")),
        Option("2x knippen", Wording(DUTCH, "{n}x{fold} knippen{material}", " aan de stofvouw", " uit {}")),
        Option("Tagliare 2x", Wording(ITALIAN, "Tagliare {n}x{material}{fold}", " sulla piega", " in {}")),
    ],
    "label": [Option("lettered", lettered_label), Option("name last", name_last)],
    "font": [Option("Courier", "Courier", 0.6)],
    "check": [Option("nested squares", nested_squares)],
    "legend": [Option("open", open_legend, 0.6)],
    "table": [Option("cloth needed", cloth_table)],
    "logo": [Option("badge", badge)],
    "notes": [Option("rounded box", rounded_notes)],
    "sketch": [Option("two views", two_views)],
    "border": [Option("rounded", rounded_border)],
    "watermark": [Option("buyer's stamp", buyers_stamp)],
}  # fmt: skip
