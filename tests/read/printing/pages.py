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
    move,
    moved,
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
