"""A sheet on its paper: whole, or in tiles."""

import math
from dataclasses import dataclass, replace

import shapely

from read.printing.shapes import (
    BLACK,
    GREY,
    PALE,
    THIN,
    Line,
    Page,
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


@dataclass(frozen=True)
class Paper:
    size: tuple | None
    """None for a page as large as the sheet."""
    is_tiled: bool = False
    margin: float = 20


@dataclass(frozen=True)
class Tile:
    row: int
    column: int
    number: int
    count: int
    frame: tuple
    """The x, y, width and height on its page of what is left after trimming."""


# A tile's share of the sheet. `matrix` carries the sheet to the page, where `clip` is what shows.


def whole_drawing(items, shapes, matrix, clip):
    return [Window(items, matrix, clip)]


def shared_form(items, shapes, matrix, clip):
    return [Window(items, matrix, clip, is_form=True)]


def shown_by(matrix, clip):
    x, y, width, height = clip
    return shapely.box(x - matrix[0, 2], y - matrix[1, 2], x + width - matrix[0, 2], y + height - matrix[1, 2])


def touching(items, shapes, matrix, clip):
    near = shapely.intersects(shapely.envelope(shapes), shown_by(matrix, clip))
    return [item for item, is_near in zip(items, near, strict=True) if is_near]


def near_paths(items, shapes, matrix, clip):
    return [Window(moved(touching(items, shapes, matrix, clip), matrix), move(), clip)]


def cut_apart(items, shapes, matrix, clip):
    shown, kept = shown_by(matrix, clip), []
    for item in touching(items, shapes, matrix, clip):
        if isinstance(item, Text) or item.fill or shown.contains(item.shape()):
            kept.append(item)
            continue
        for part in shapely.get_parts(shapely.clip_by_rect(item.shape(), *shown.bounds)):
            kept.append(replace(item, edges=path(*part.coords).edges, closed=False))
    return [Window(moved(kept, matrix), move(), clip)]


# Trim frames and joining marks.


def trim_frame(pen):
    return lambda tile: [box(*tile.frame, pen=pen)]


def crop_marks(tile):
    x, y, width, height = tile.frame
    corners = [(across, down) for across in (x, x + width) for down in (y, y + height)]
    return [path((-4, 0), (4, 0)).moved(move(*corner, turn)) for corner in corners for turn in (0, 90)]


def edge_middles(tile):
    """For each edge, the move to its middle that puts the tile at y > 0, and the edge's name."""
    x, y, width, height = tile.frame
    row, column = tile.row, tile.column
    return [
        (move(x + width / 2, y), f"{row}{letter(2 * column + 1)}"),
        (move(x + width, y + height / 2, 90), f"{row + 1}{letter(2 * column + 2)}"),
        (move(x + width / 2, y + height, 180), f"{row + 1}{letter(2 * column + 1)}"),
        (move(x, y + height / 2, 270), f"{row + 1}{letter(2 * column)}"),
    ]


def diamonds(tile):
    diamond = ring((-4, 0), (0, -4), (4, 0), (0, 4), pen=None, fill=GREY)
    return [diamond.moved(place) for place, _ in edge_middles(tile)]


def named_triangles(tile):
    items = []
    for place, name in edge_middles(tile):
        items += moved([ring((-9, 0), (9, 0), (0, 9), pen=THIN), Text(name, (0, 4), 3, centred=True)], place)
    return items


def letter(number):
    return chr(ord("A") + number % 26)


def corner_name(house, tile):
    return [Text(f"{letter(tile.row)}{tile.column + 1}", (tile.frame[0] + 4, tile.frame[1] + 9), 6)]


def pale_number(house, tile):
    x, y, width, height = tile.frame
    return [Text(str(tile.number), (x + width / 2, y + height / 2 + 15), 45, centred=True, colour=PALE)]


def footer(house, tile):
    x, y, _, height = tile.frame
    words = f"{house.title}  |  © {house.brand}  |  {house.style.wording['page']} {tile.number} / {tile.count}"
    return [Text(words, (x + 2, y + height + house.style.overlap / 2 + 4), 2.8)]


def window_of(style):
    """The size of what a tile shows."""
    return [side - 2 * style.margin for side in style.paper.size]


def tiled(house, sheet):
    """The pages of one sheet, and the tile on each."""
    style, random = house.style, house.random("tiles")
    width, height = window_of(style)
    step_x, step_y, lip = width - style.overlap, height - style.overlap, style.overlap / 2
    rows, columns = math.ceil(sheet.size[1] / step_y), math.ceil(sheet.size[0] / step_x)
    places = style.order([(row, column) for row in range(rows) for column in range(columns)])
    if style.drops_blanks:
        cells = [shapely.box(c * step_x, r * step_y, (c + 1) * step_x, (r + 1) * step_y) for r, c in places]
        places = [place for place, cell in zip(places, cells, strict=True) if cell.intersects(sheet.ground)]
    shapes = [item.shape() for item in sheet.items]
    pages, tiles = [], []
    for number, (row, column) in enumerate(places, 1):
        x, y = (style.margin + style.slip * random.uniform(-1, 1) for _ in "xy")
        tile = Tile(row, column, number, len(places), (x + lip, y + lip, step_x, step_y))
        matrix = move(x + lip - column * step_x, y + lip - row * step_y)
        items = style.tile_label(house, tile) if style.tile_label else []
        items += style.tiling(sheet.items, shapes, matrix, (x, y, width, height))
        for drawn in filter(None, (style.frame, style.joins)):
            items += drawn(tile)
        pages.append(Page(style.paper.size, items))
        tiles.append(tile)
    return pages, tiles


# What is done to the tiles afterwards.


def one_turned(house, pages, tiles):
    at = house.random("turned").randrange(len(pages))
    width, height = pages[at].size
    turned = Page((height, width), [Window(pages[at].items, move(height, 0, 90))])
    return [*pages[:at], turned, *pages[at + 1 :]]


def stored_sideways(house, pages, tiles):
    return [replace(page, rotate=90) for page in pages]


def stitched(house, pages, tiles, trims=True):
    """Each page becomes a form on one large page, as pdfstitcher does it."""
    items, (_, _, width, height) = [], tiles[0].frame
    for page, tile in zip(pages, tiles, strict=True):
        x, y = 25 + tile.column * width, 25 + tile.row * height
        clip = (x, y, width, height) if trims else None
        items.append(Window(page.items, move(x - tile.frame[0], y - tile.frame[1]), clip, is_form=True))
    columns, rows = max(tile.column for tile in tiles) + 1, max(tile.row for tile in tiles) + 1
    return [Page((50 + columns * width, 50 + rows * height), items)]


def stitched_untrimmed(house, pages, tiles):
    return stitched(house, pages, tiles, trims=False)


def tile_map(house, sheet, tiles):
    """A page that shows how the tiles go together."""
    _, _, width, height = tiles[0].frame
    scale = min(170 / (sheet.size[0] + width), 190 / (sheet.size[1] + height), 0.2)
    items = [replace(item, pen=Pen(BLACK, 0.15), layer="") for item in sheet.items if isinstance(item, Line)]
    for tile in tiles:
        x, y = tile.column * width, tile.row * height
        items += [box(x, y, width, height, pen=Pen(GREY, 0.2)), Text(str(tile.number), (x + 10, y + 30), 25)]
    return [Text(house.style.wording["print"], (20, 30), 6), *moved(items, move(20, 45, scale=scale))]


def own_form(items, shapes, matrix, clip):
    return [Window(moved(touching(items, shapes, matrix, clip), matrix), move(), clip, is_form=True)]


def corner_brackets(tile):
    x, y, width, height = tile.frame
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return [path((15, 0), (0, 0), (0, 15)).moved(move(*corner, 90 * at)) for at, corner in enumerate(corners)]


def targets(tile):
    target = [circle(0, 0, 4), path((-6, 0), (6, 0)), path((0, -6), (0, 6))]
    return [item for place, _ in edge_middles(tile) for item in moved(target, place)]


def row_and_column(house, tile):
    x, y, width, _ = tile.frame
    return [Text(f"{tile.row + 1}-{tile.column + 1}", (x + width - 16, y + 10), 7, colour=GREY)]


def clip_on_each_path(items, shapes, matrix, clip):
    return [Window([item], matrix, clip) for item in touching(items, shapes, matrix, clip)]


def there_and_back(places):
    return sorted(places, key=lambda place: (place[0], place[1] * (-1) ** place[0]))


def crossing_rules(tile):
    x, y, width, height = tile.frame
    pen = Pen("#5080a0", 0.25)
    across = [path((x - 5, level), (x + width + 5, level), pen=pen) for level in (y, y + height)]
    return across + [path((side, y - 5), (side, y + height + 5), pen=pen) for side in (x, x + width)]


def corner_quarters(tile):
    """Four tiles make a disc."""
    x, y, width, height = tile.frame
    quarter = ring((0, 0), (8, 0), (8, 4.42, 4.42, 8, 0, 8), pen=None, fill="#b0b0b0")
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return [quarter.moved(move(*corner, 90 * at)) for at, corner in enumerate(corners)]


def running_head(house, tile):
    x, y, width, _ = tile.frame
    y -= house.style.overlap / 2 + 1.2
    place = f"{house.style.wording['page']} {tile.number} (R{tile.row + 1} C{tile.column + 1})"
    return [Text(f"{house.brand} - {house.title}", (x + 12, y), 2.6), Text(place, (x + width - 42, y), 2.6)]


def bleeding(items, shapes, matrix, clip):
    """The drawing runs on past the trim line to the paper's edge, as an artboard's does."""
    x, y, width, height = clip
    paper = (0, 0, width + 2 * x, height + 2 * y)
    return [Window(touching(items, shapes, matrix, paper), matrix, paper)]


def cut_and_glue_edges(tile):
    """Two edges are cut, and laid on the other two."""
    x, y, width, height = tile.frame
    cut = path((x, y + height), (x, y), (x + width, y), pen=Pen(BLACK, 0.25, (4, 2)))
    glued = path((x + width, y), (x + width, y + height), (x, y + height), pen=Pen(GREY, 0.25))
    blades = [path((2, -1.2), (8, 1.5)), path((2, 1.2), (8, -1.5)), circle(1, -1.6, 1.1), circle(1, 1.6, 1.1)]
    return [cut, glued, *moved(blades, move(x + 30, y))]


def named_half_discs(tile):
    half = path((6, 0), (6, 3.3, 3.3, 6, 0, 6), (-3.3, 6, -6, 3.3, -6, 0), pen=Pen("#d06080", 0.3))
    items = []
    for place, name in edge_middles(tile):
        at = carried((0, 3), place)
        items += [half.moved(place), Text(name, (at[0], at[1] + 0.9), 2.4, centred=True)]
    return items


def row_and_column_in_a_tab(house, tile):
    x, y, width, height = tile.frame
    name = Text(f"{tile.row + 1}{letter(tile.column)}", (x + width - 11, y + height - 5.5), 6, centred=True)
    title = Text(f"{house.title} © {house.brand}", (x + 3, y + height - 3), 2.6, colour=GREY)
    return [box(x + width - 19, y + height - 12.5, 16, 9.5, pen=None, fill="#f0e0e4"), name, title]


def placed_page(items, shapes, matrix, clip):
    """Each tile is a form of its own, in which the one drawing is placed."""
    return [Window([Window(items, matrix, clip, is_form=True)], move(), is_form=True)]


def doubled_frame(tile):
    """The tile is trimmed along the fine line, inside a paler one."""
    x, y, width, height = tile.frame
    outer = box(x - 2, y - 2, width + 4, height + 4, pen=Pen("#cfe0d8", 0.3))
    return [outer, box(*tile.frame, pen=Pen("#508070", 0.2))]


def paired_wedges(tile):
    """Two on each edge, which make hourglasses with the neighbour's."""
    wedge = ring((0, 0), (3, 5), (-3, 5), pen=None, fill=BLACK)
    return [wedge.moved(place @ move(aside, 0)) for place, _ in edge_middles(tile) for aside in (-50, 50)]


def ringed_number(house, tile):
    x, y, width, _ = tile.frame
    number = Text(str(tile.number), (x + width - 14, y + 16.3), 6.5, centred=True, colour=GREY)
    words = f"{house.title}, {house.style.wording['page']} {letter(tile.column)}{tile.row + 1}"
    return [circle(x + width - 14, y + 14, 7, pen=Pen(GREY, 0.4)), number, Text(words, (x + 5, y + 60), 3, -90)]


def form_for_each_layer(items, shapes, matrix, clip):
    near = touching(items, shapes, matrix, clip)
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
    for place, name in edge_middles(tile):
        half = path((-6, 0), (-6, 6), (6, 6), (6, 0), pen=Pen(GREY, 0.3))
        items += moved([half, Text(name, (0, 4.4), 3.4, centred=True, colour=GREY)], place)
    return items


def pale_place_and_page(house, tile):
    x, y, width, height = tile.frame
    name = f"{letter(tile.row)}-{tile.column + 1}"
    place = Text(name, (x + width / 2, y + height / 2 + 9), 28, centred=True, font="Helvetica-Bold", colour="#d5e5ea")
    words = f"{house.address} - {house.style.wording['page']} {tile.number}"
    return [place, Text(words, (x + 4, y + height - 3), 3, colour=GREY)]


def after_a_divider(house, printed, tiles):
    size = house.style.paper.size
    lines = [house.brand, house.style.wording["print"]]
    title = Text(house.title, (size[0] / 2, 90), 14, centred=True)
    return [Page(size, [title, *paragraph(size[0] / 2, 104, lines, 5, centred=True)]), *printed]
