"""A drawing as a flat list of what can be seen: lines, rings and lines of text, each with its place in the document."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from marker_compact.model.pattern import Matrix, Point
from marker_compact.svg.document import Element
from marker_compact.svg.paths import Subpath
from marker_compact.svg.pens import Pen
from marker_compact.svg.styles import Style
from marker_compact.svg.transforms import Points
from marker_compact.svg.viewports import Size

BREAK_MM = 2.0
"""The widest break in an outline that is closed without a word."""
ROUND = 0.97
"""A circle encloses at least this share of the most that its length can."""


@dataclass(frozen=True)
class Clip:
    element: Element
    """What is clipped."""
    path: Element
    matrix: Matrix
    area: shapely.Geometry


@dataclass
class Place:
    """What an element states of itself, or takes from its ancestors."""

    matrix: Matrix
    style: Style
    viewport: Size
    clips: tuple[Clip, ...] = ()
    layer: Element | None = None
    unit: Element | None = None
    """The group that is declared to be one piece."""
    source: Element | None = None
    """FreeSewing's or Seamly2D's group for the piece."""
    clone: Element | None = None
    """The `use` through which it is seen, or the lettering that it is a letter of. Neither can be taken apart."""
    role: str | None = None
    """Stated by our attributes, or by the producer's."""
    hint: str | None = None
    """The role that a name suggests."""
    hinted_by: Element | None = None
    flaw: Element | None = None
    size: str | None = None
    selected: bool = False
    locked: bool = False

    def copy(self) -> "Place":
        return Place(**vars(self))


@dataclass(eq=False)
class Figure:
    element: Element
    place: Place
    kind: Literal["line", "text", "image"]
    points: Points
    """On the page. For a text, the ends of its baseline."""
    order: int
    pen: Pen = field(default_factory=Pen)
    subpath: Subpath | None = None
    siblings: int = 1
    """How many figures its element draws."""
    lettered: bool = False
    """It is one of many small filled shapes in one path, as the letters of a word are."""
    text: str = ""
    font_size: float = 0.0
    spaced: bool = False
    """The text ended with a space."""
    spans: tuple[Element, ...] = ()
    tangled: bool = False
    """It is among lines that cross too often for an outline to be found."""

    @property
    def movable(self) -> Element:
        """The smallest element that can be moved to move it."""
        return self.element if self.place.clone is None else self.place.clone

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.linestrings(self.points)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        (left, top), (right, bottom) = self.points.min(axis=0).tolist(), self.points.max(axis=0).tolist()
        rise = self.font_size
        return (
            (left - rise / 2, top - rise, right + rise / 2, bottom + rise / 2) if rise else (left, top, right, bottom)
        )

    @cached_property
    def extent(self) -> float:
        left, top, right, bottom = self.bounds
        return max(right - left, bottom - top)

    @cached_property
    def centre(self) -> Point:
        left, top, right, bottom = self.bounds
        return (left + right) / 2, (top + bottom) / 2

    @cached_property
    def gap(self) -> float:
        """From its last point to its first."""
        return float(np.hypot(*(self.points[0] - self.points[-1])))

    @cached_property
    def closed(self) -> bool:
        return self.kind == "line" and len(self.points) > 3 and self.gap <= min(BREAK_MM, self.extent / 10)


def is_round(figure: Figure) -> bool:
    return figure.closed and 4 * math.pi * shapely.polygons(figure.points).area > ROUND * figure.line.length**2


def as_point(values: Points) -> Point:
    return float(values[0]), float(values[1])


def bounds_of(figures: list[Figure]) -> tuple[float, float, float, float]:
    lefts, tops, rights, bottoms = zip(*(figure.bounds for figure in figures), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
