"""From a seed and a style to a file, and what is to be cut from it."""

import math
from dataclasses import dataclass, replace
from random import Random

import shapely

from read.printing import pages
from read.printing.garments import back_leg, back_skirt, body_of
from read.printing.pieces import Size, area_of, drafted, printed_piece
from read.printing.shapes import Page, Text, bounds, carried, move, moved
from read.printing.styles import Style, style_of

BRANDS = ("Willow Lane Patterns", "Nordlys Studio", "Thimble & Co", "Maison Juliette", "Little Fox Designs")
TITLES = ("Juniper", "The Marlow", "Hazel No. 12", "Riviera 2041", "Olive")
SHEET_MARGIN = 12
LEAFLET = (210, 297)


@dataclass(frozen=True)
class TruePiece:
    name: str
    outline: shapely.Polygon
    cuts: tuple


@dataclass(frozen=True)
class Printed:
    data: bytes
    style: Style
    size: str | None
    """The size to ask for, if there are several."""
    pieces: tuple


@dataclass(frozen=True)
class Sheet:
    size: tuple
    items: list
    ground: shapely.Geometry
    """What its pieces and furniture cover."""


class House:
    """A seller, and the garment that it prints."""

    def __init__(self, seed, style):
        self.seed, self.style, self.parts = seed, style, style.garment
        self.body = body_of(self.random("body"))
        self.brand, self.title = self.random("brand").choice(BRANDS), self.random("title").choice(TITLES)
        self.address = f"www.{self.brand.split()[0].lower()}.example"
        self.is_bag = self.parts[0].name in ("body", "crown")
        self.is_below_waist = any(part.draft in (back_leg, back_skirt) for part in self.parts)
        self.common_layer = "Markings" if style.size_count > 1 and style.sizing.layer else ""
        first = self.random("sizes").randint(0, 6 - style.size_count)
        self.sizes = [self._size(name, step) for step, name in enumerate(style.size_names[first:][: style.size_count])]

    def random(self, purpose):
        return Random(f"{self.seed} {purpose}")

    def name_of(self, part):
        return self.style.wording[part.name]

    def _size(self, name, step):
        sizing, pen = self.style.sizing, self.style.pen
        for field, values in (("colour", sizing.colours), ("dashes", sizing.dashes), ("width", sizing.widths)):
            if values:
                pen = replace(pen, **{field: values[step]})
        layer = sizing.layer.format(word=self.style.wording["size"], name=name) if self.common_layer else ""
        return Size(name, step, pen, layer)


def printed(seed, style=None):
    style = style or style_of(seed)
    house = House(seed, style)
    asked = house.random("asked").choice(house.sizes)
    try:
        book = booklet(house)
    except TooLarge:
        return printed(seed, style_on_tiles(seed, style))
    if style.format.suffix == "pdf":
        shown = house.random("shown").choice(house.sizes)
        hidden = [size.layer for size in house.sizes if size is not shown and style.sizing.hides_others]
        data = style.format.write(book, style.setting, hidden, style.embeds_font)
    else:
        data = style.format.write(book)
    truth = [TruePiece(house.name_of(part), area_of(drafted(house, part, asked)), part.cuts) for part in house.parts]
    return Printed(data, style, asked.name if len(house.sizes) > 1 else None, tuple(truth))


class TooLarge(Exception):
    """A piece does not fit on a page that is not tiled."""


def style_on_tiles(seed, style):
    tiled = style_of(seed, format="pdf", paper="A4").chosen
    return Style(style.chosen | {axis: tiled[axis] for axis in ("paper", "tiling", "frame", "joins", "tile_label")})


def booklet(house):
    style = house.style
    runs = [[size] for size in house.sizes] if style.sizing.apart == "sheets" else [house.sizes]
    before, body = [drawn(house) for drawn in style.front_pages], []
    for sizes in runs:
        for sheet in sheets(house, blocks(house, sizes)):
            if not style.paper.is_tiled:
                body.append(Page(sheet.size, sheet.items))
                continue
            printed_pages, tiles = pages.tiled(house, sheet)
            body += style.finish(house, printed_pages, tiles) if style.finish else printed_pages
            if style.tile_map and sizes is runs[0]:
                before.append(pages.tile_map(house, sheet, tiles))
    leaflet = style.paper.size if style.paper.is_tiled and min(style.paper.size) < 250 else LEAFLET
    leaflet = tuple(sorted(leaflet))
    after = [Page(leaflet, drawn(house)) for drawn in style.back_pages]
    return [*(Page(leaflet, items) for items in before), *body, *after]


def blocks(house, sizes):
    """The items of each piece and each bit of furniture, with the ground that it covers."""
    style, random, found = house.style, house.random("turns"), []
    for number, part in enumerate(house.parts, 1):
        is_apart = style.sizing.apart == "pieces" and part.is_graded
        for together in [[size] for size in sizes] if is_apart else [sizes]:
            items, ground = printed_piece(house, part, number, together)
            turn = move(turn=random.choice(style.turns))
            found.append((moved(items, turn), carried_shape(ground, turn)))
    key = style.key if style.sizing.needs_key else None
    extras = [style.check, key, style.notes, style.legend, style.table, style.logo, style.sketch]
    furniture = [drawn(house) for drawn in extras if drawn]
    if style.sizing.apart == "sheets":
        furniture.insert(0, [Text(f"{style.wording['size']} {sizes[0].name}", (0, 0), 14)])
    beside = [(items, shapely.box(*bounds(items))) for items in furniture]
    return [*beside, *found] if house.random("furniture").random() < 0.5 else [*found, *beside]


def carried_shape(shape, matrix):
    return shapely.transform(shape, lambda points: carried(points, matrix))


def sheets(house, blocks):
    """Lays each block as high, and then as far left, as its box goes."""
    paper, gap = house.style.paper, house.style.gap
    boxes = [bounds(items) for items, _ in blocks]
    sides = [(right - left + gap, bottom - top + gap) for left, top, right, bottom in boxes]
    is_fixed = paper.size and not paper.is_tiled
    margin = SHEET_MARGIN if paper.is_tiled else paper.margin
    if is_fixed:
        room = [side - 2 * margin + gap for side in paper.size]
    else:
        square = math.sqrt(sum(width * height for width, height in sides))
        room = [max(*(width for width, _ in sides), square * house.random("width").uniform(1, 1.4)), math.inf]
    laid = []
    for (items, ground), (left, top, _, _), (width, height) in zip(blocks, boxes, sides, strict=True):
        if width > room[0] or height > room[1]:
            raise TooLarge
        sheet = next((each for each in laid if free_spot(each["boxes"], width, height, room)), None)
        if sheet is None:
            laid.append(sheet := {"boxes": [], "items": [], "ground": []})
        x, y = free_spot(sheet["boxes"], width, height, room)
        shift = move(margin + x - left, margin + y - top)
        sheet["boxes"].append((x, y, x + width, y + height))
        sheet["items"] += moved(items, shift)
        sheet["ground"].append(carried_shape(ground, shift))
    return [finished(house, each["items"], each["ground"], margin, paper.size if is_fixed else None) for each in laid]


def free_spot(boxes, width, height, room):
    for y in sorted({0, *(box[3] for box in boxes)}):
        for x in sorted({0, *(box[2] for box in boxes)}):
            is_taken = any(x < r and left < x + width and y < b and top < y + height for left, top, r, b in boxes)
            if not is_taken and x + width <= room[0] and y + height <= room[1]:
                return x, y
    return None


def finished(house, items, grounds, margin, size):
    size = size or tuple(bounds(items)[2:] + margin)
    under = []
    for drawn in filter(None, (house.style.border, house.style.watermark)):
        under += moved(drawn(house, size[0] - 2 * margin, size[1] - 2 * margin), move(margin, margin))
    return Sheet(size, [*under, *items], shapely.union_all(grounds))
