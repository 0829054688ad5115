"""A picture as plain lines and words, for a PDF or an SVG to paint. Lengths are millimetres of paper, with y down."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from marker_compact.export.fonts import BOLD, PLAIN, shortened, text_width
from marker_compact.export.marks import Polyline

BLACK, WHITE = "#000000", "#ffffff"
LEADING = 1.3
"""In font sizes."""
SPACE = 0.28
"""The width of one in Helvetica, in font sizes."""


@dataclass(frozen=True)
class Style:
    width: float = 0.0
    """Of its line. It has none if this is 0."""
    fill: str | None = None
    dashes: tuple[float, ...] = ()
    ink: str = BLACK


@dataclass(frozen=True)
class Figure:
    lines: Sequence[Polyline]
    """If it is filled, a ring within another is a hole."""
    style: Style

    def moved(self, x: float, y: float) -> "Figure":
        return replace(self, lines=[np.add(line, (x, y)) for line in self.lines])


@dataclass(frozen=True)
class Words:
    text: str
    x: float
    y: float
    """Of its baseline."""
    size: float
    bold: bool = False
    align: float = 0.0
    """0 starts it at x and y, 0.5 centres it there, and 1 ends it there."""
    upward: bool = False
    """It is turned to read up the page."""
    ink: str = BLACK

    def moved(self, x: float, y: float) -> "Words":
        return replace(self, x=self.x + x, y=self.y + y)


@dataclass
class Picture:
    width: float = 0.0
    height: float = 0.0
    items: list[Figure | Words] = field(default_factory=list)
    """Each covers those before it."""

    def draw(self, lines: Iterable[ArrayLike], style: Style) -> None:
        if drawn := [np.asarray(line, float) for line in lines]:
            self.items.append(Figure(drawn, style))

    def draw_shape(self, shape: shapely.Geometry, style: Style) -> None:
        """Its rings, or its lines."""
        parts = shapely.get_parts(shape)
        are_areas = shapely.get_dimensions(parts) == 2
        lines = [*shapely.get_rings(parts[are_areas]), *(() if style.fill else parts[~are_areas])]
        self.draw((shapely.get_coordinates(line) for line in lines if line.length), style)

    def write(self, words: Words) -> None:
        self.items.append(words)

    def place(self, other: "Picture", x: float, y: float) -> None:
        self.items += [item.moved(x, y) for item in other.items]

    def add_below(self, other: "Picture", gap: float = 0.0) -> None:
        self.place(other, 0.0, self.height + gap)
        self.width, self.height = max(self.width, other.width), self.height + gap + other.height

    def add_paragraph(self, text: str, size: float, bold: bool = False, ink: str = BLACK) -> None:
        """Below all that it has, and as wide as it is."""
        for line in wrapped(text, size, self.width, bold):
            self.write(Words(line, 0.0, self.height + size, size, bold, ink=ink))
            self.height += LEADING * size


@lru_cache(maxsize=4096)
def width_of(text: str, bold: bool = False) -> float:
    """In font sizes."""
    return text_width(text, 1.0, BOLD if bold else PLAIN)


def wrapped(text: str, size: float, room: float, bold: bool = False) -> list[str]:
    """A word that is longer than a line is cut short."""
    lines: list[str] = []
    space, taken = SPACE * size, room
    for word in text.split():
        width = width_of(word, bold) * size
        if taken + space + width <= room:
            lines[-1] += f" {word}"
            taken += space + width
        else:
            lines.append(word if width <= room else shortened(word, size, room, BOLD if bold else PLAIN))
            taken = width
    return lines


def arrow(tail: ArrayLike, tip: ArrayLike, head: float, both_ways: bool = False) -> list[Polyline]:
    """Its shaft and its heads, which are `head` long."""
    shaft = np.array([tail, tip], float)
    lines = [shaft]
    for start, end in (shaft, shaft[::-1])[: 1 + both_ways]:
        back = (start - end) / np.hypot(*(start - end)) * head
        aside = np.array([-back[1], back[0]]) * 0.45
        lines.append(np.array([end + back + aside, end, end + back - aside]))
    return lines
