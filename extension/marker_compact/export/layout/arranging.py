"""How large the parts of a marker can be shown: side by side in rows, like words, on as few pages as are legible."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from marker_compact.export.layout import cloth
from marker_compact.export.layout.cloth import ShownCloth
from marker_compact.export.layout.picture import Picture

LEAST_SCALE = 1 / 18
"""A cuff is then 4 mm wide, and holds its number and its arrow."""
MOST_SCALE = 1 / 2
"""No picture must be taken for the pattern at true size."""
WORTH_BREAKING = 1.8
"""A part is broken over rows, through its pieces, only to show it so many times as large."""
MOST_ROWS = 100
"""Of one part. They hold 300 m, and a marker is longer only if a piece has strayed."""
ROUND_BREAK = {"mm": 100.0, "cm": 100.0, "in": 152.4}
"""A part is broken at a multiple of this, where its ruler has a figure."""
CAPTION, ROW_GAP = 3.1, 2.0
STEPS = 10
"""Of the search for the scale, which is then right to a few thousandths."""


@dataclass(frozen=True)
class Captioned:
    stretch: ShownCloth
    title: str
    words: str


@dataclass(frozen=True)
class Cell:
    """A stretch with its caption above it, and its marks round it."""

    stretch: ShownCloth
    caption: Picture
    width: float
    height: float


Row = list[Cell]


@dataclass(frozen=True)
class Arrangement:
    scale: float
    pages: list[list[Row]]

    @property
    def merit(self) -> tuple[int, float]:
        return -len(self.pages), self.clearness

    @property
    def clearness(self) -> float:
        is_broken = any(cell.stretch.bounds[0] > cell.stretch.origin for rows in self.pages for cell in chain(*rows))
        return self.scale / WORTH_BREAKING if is_broken else self.scale

    def is_one_page(self, least_scale: float) -> bool:
        return len(self.pages) == 1 and self.scale >= least_scale


def arranged(parts: Sequence[Captioned], room: tuple[float, float], unit: str, least: float) -> Arrangement:
    """`room` is the width and height that a page has for them, `unit` that of the rulers, and `least` a scale."""
    longest, widest = (max(sides) for sides in zip(*(part.stretch.size for part in parts), strict=True))
    length = room[0] - cloth.LEFT - cloth.RIGHT
    tallest = max(room[1] - cloth.ABOVE - cloth.BELOW - 4 * CAPTION, room[1] / 4) / widest
    broken = _largest(parts, room, unit, least, min(tallest, MOST_SCALE))
    if not least <= length / longest < broken.scale:
        return broken
    return max(_largest(parts, room, unit, least, length / longest), broken, key=lambda each: each.merit)


def _largest(
    parts: Sequence[Captioned], room: tuple[float, float], unit: str, least: float, most: float
) -> Arrangement:
    """That takes no more pages than the least scale does."""
    longest = max(part.stretch.size[0] for part in parts)
    best = _at_scale(parts, room, unit, min(least, most, MOST_ROWS * room[0] / longest))
    pages, scale = len(best.pages), most
    for _ in range(STEPS):
        tried = _at_scale(parts, room, unit, scale)
        if len(tried.pages) <= pages and all(height_of(rows) <= room[1] for rows in tried.pages):
            best = tried
        else:
            most = scale
        if best.scale == most:
            break
        scale = math.sqrt(best.scale * most)
    return best


def height_of(rows: Sequence[Row]) -> float:
    return sum(_row_height(row) + ROW_GAP for row in rows)


def _row_height(row: Row) -> float:
    """The cloths of a row are level with each other, under its tallest caption."""
    return max(cell.caption.height for cell in row) + max(cell.height for cell in row)


def _at_scale(parts: Sequence[Captioned], room: tuple[float, float], unit: str, scale: float) -> Arrangement:
    rows: list[Row] = []
    taken = math.inf
    for part in parts:
        for cell in _cells(part, room[0], unit, scale, is_alone=len(parts) == 1):
            if taken + cell.width > room[0] + 1e-6:
                rows.append([])
                taken = 0.0
            rows[-1].append(cell)
            taken += cell.width
    pages: list[list[Row]] = []
    for row in rows:
        if not pages or height_of([*pages[-1], row]) > room[1]:
            pages.append([])
        pages[-1].append(row)
    return Arrangement(scale, pages)


def _row_length(length: float, most: float, round_break: float) -> float:
    """For rows that are about as long as each other."""
    if length <= most * (1 + 1e-9) or most < round_break:
        return most
    rows = math.ceil(length / (most // round_break * round_break))
    return math.ceil(length / rows / round_break) * round_break


def _cells(part: Captioned, room: float, unit: str, scale: float, is_alone: bool) -> Iterator[Cell]:
    left, top, right, bottom = part.stretch.bounds
    most = (room - cloth.LEFT - cloth.RIGHT) / scale
    step = _row_length(right - left, most, ROUND_BREAK[unit])
    for number in range(max(math.ceil((right - left) / step - 1e-6), 1)):
        start = left + number * step
        stretch = replace(part.stretch, bounds=(start, top, min(start + step, right), bottom))
        width = cloth.LEFT + max(stretch.size[0] * scale, cloth.NARROWEST) + cloth.RIGHT
        caption = Picture((room if is_alone else width) - cloth.LEFT - 2)
        if part.title:
            caption.add_paragraph(f"{part.title}, continued" if number else part.title, CAPTION, bold=True)
        if not number:
            caption.add_paragraph(part.words, CAPTION)
        yield Cell(stretch, caption, width, cloth.ABOVE + stretch.size[1] * scale + cloth.BELOW)
