"""Ink is what every format is decoded into: lines, texts and pictures on pages, with what the file says of each.

All is in millimetres on the page, with y pointing down.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from marker_compact.model import limits
from marker_compact.model.pattern import Bounds, Matrix, Point
from marker_compact.read.tolerances import BREAK_MM, ROUND
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import DrawnBolt
from marker_compact.svg.paths import Subpath
from marker_compact.svg.pens import Pen
from marker_compact.svg.texts import EM_PER_LETTER
from marker_compact.svg.transforms import Points
from marker_compact.svg.viewports import Page

DECIMALS = 4
"""Of a millimetre, to which decoded points are rounded, so that their art holds them exactly."""
LONGEST_TEXT = 500
"""Letters of one line that are read."""
ARROWHEAD = "grain-arrow"
"""For the `end` of a decoded pen."""
_UNMOVED = np.eye(3)


@dataclass(frozen=True)
class Clip:
    item: "Item"
    """What is clipped."""
    path: Element
    matrix: Matrix
    area: shapely.Geometry


@dataclass
class Place:
    """What an item states of itself, or takes from the groups round it."""

    matrix: Matrix = field(default_factory=lambda: _UNMOVED)
    """From its own coordinates to the page."""
    clips: tuple[Clip, ...] = ()
    layer: "Item | None" = None
    unit: "Item | None" = None
    """The group that is declared to be one piece."""
    source: "Item | None" = None
    """FreeSewing's or Seamly2D's group for the piece."""
    clone: "Item | None" = None
    """The clone through which it is seen, or the lettering that it is a letter of. Neither can be taken apart."""
    role: str | None = None
    """Stated by our attributes, or by the producer's."""
    hint: str | None = None
    """The role that a name suggests."""
    hinted_by: "Item | None" = None
    flaw: "Item | None" = None
    size: str | None = None
    selected: bool = False
    locked: bool = False

    def copy(self) -> "Place":
        return Place(**vars(self))


_NOWHERE = Place()


@dataclass(eq=False, slots=True)
class Item:
    """A thing that a file can name or group: the drawing itself, a layer, a group, a path or a text."""

    kind: str
    """As SVG calls it, whatever the format."""
    parent: "Item | None" = field(default=None, repr=False)
    name: str = ""
    """That a person gave it."""
    id: str = ""
    title: str = ""
    """What an editor shows for it: its name, or else what its id spells."""
    stated: Mapping[str, str] = field(default_factory=dict)
    """Our attributes, or what another format says in their place."""
    data: Mapping[str, str] = field(default_factory=dict, repr=False)
    """Its producer's own attributes."""
    is_layer: bool = False
    is_hidden: bool = False
    words: str = ""
    """Of a text, as they are known even where it is hidden."""
    notes: Sequence[tuple[str, str]] = ()
    """Each `title` and `desc` that it has, with its text."""
    line_number: int | None = None
    """In a file that its user can open as text."""
    children: "list[Item]" = field(default_factory=list, repr=False)
    figures: "list[Figure]" = field(default_factory=list, repr=False)
    """What it draws, in decoded ink that is not placed yet."""
    place: Place = field(default_factory=lambda: _NOWHERE, repr=False)
    element: Element | None = field(default=None, repr=False)
    """Its art, which only the code that draws and splits art touches."""

    def ancestors(self) -> Iterator["Item"]:
        """The nearest first."""
        group = self.parent
        while group is not None:
            yield group
            group = group.parent

    def descendants(self) -> Iterator["Item"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    @property
    def mention(self) -> str:
        """As a message names it, so that the user can find it."""
        if name := self.name or self.id:
            return f'The {self.kind} "{name[:60]}"'
        return f"The {self.kind} on line {self.line_number}" if self.line_number else "A shape"


@dataclass(eq=False)
class Figure:
    """One line, one line of text, or one picture."""

    item: Item
    place: Place
    kind: Literal["line", "text", "image"]
    points: Points
    """For a text, the ends of its baseline."""
    order: int
    pen: Pen = field(default_factory=Pen)
    path: Subpath | str = ""
    """How its art draws a line, curves and all. Empty if that is straight from point to point."""
    siblings: int = 1
    """How many figures its item draws."""
    lettered: bool = False
    """It is one of many small filled shapes in one path, as the letters of a word are."""
    text: str = ""
    font_size: float = 0.0
    anchor: float | None = None
    """Of a decoded text whose width is only guessed: the share of it that lies before its stated place."""
    spaced: bool = False
    """The text ended with a space."""
    on_a_path: bool = False
    """The text runs along a line."""
    spans: tuple[Element, ...] = ()
    """The art of one line of a text."""
    stands_alone: bool = False
    """That line says where it is, and so can be parted from the others of its text."""
    tangled: bool = False
    """It is among lines that cross too often for an outline to be found."""

    @property
    def movable(self) -> Item:
        """The smallest item that can be moved to move it."""
        return self.item if self.place.clone is None else self.place.clone

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.linestrings(self.points)

    @cached_property
    def bounds(self) -> Bounds:
        (left, top), (right, bottom) = self.points.min(axis=0).tolist(), self.points.max(axis=0).tolist()
        if rise := self.font_size:
            return left - rise / 2, top - rise, right + rise / 2, bottom + rise / 2
        return left, top, right, bottom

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
        return math.dist(self.points[0].tolist(), self.points[-1].tolist())

    @cached_property
    def closed(self) -> bool:
        if self.kind != "line" or len(self.points) < 4 or self.gap > BREAK_MM:
            return False
        return not self.gap or self.gap <= self.extent / 10


@dataclass(eq=False)
class Ink:
    """A format adds its items under `root`, and `places.placed` then lists the figures that show, each in its place.

    SVG's own decoder does both in one walk.
    """

    page: Page
    root: Item = field(default_factory=lambda: Item("svg"))
    figures: list[Figure] = field(default_factory=list)
    selection: frozenset[str] = frozenset()
    """The ids of items, or the names of pieces."""
    sample_size: str = ""
    arrowheads: frozenset[str] = frozenset({ARROWHEAD})
    """The ends of pens that are arrows."""
    bolts: list[DrawnBolt] = field(default_factory=list)
    hidden_layers: list[Item] = field(default_factory=list)
    fixtures: list[Item] = field(default_factory=list)
    """Layers, and groups that hold a bolt, a note or a definition. None of them travels as a whole."""
    faults: dict[Item, str] = field(default_factory=dict)
    """The shapes that are drawn only as far as an error in them, each with its error."""
    broken_clones: list[Item] = field(default_factory=list)

    @classmethod
    def on_paper(cls, size: Point, pages: Sequence[Bounds] = ()) -> "Ink":
        """Blank, for a format to decode into. With no `pages`, the paper is one."""
        size = round(size[0], 3), round(size[1], 3)
        return cls(Page(_UNMOVED, size, size, None, tuple(pages) or ((0.0, 0.0, *size),)))

    def add_group(
        self,
        parent: Item,
        name: str = "",
        stated: Mapping[str, str] | None = None,
        id: str = "",
        is_layer: bool = False,
    ) -> Item:
        group = Item("g", parent, name, id, name or id, stated or {}, is_layer=is_layer)
        parent.children.append(group)
        return group

    def add_path(
        self,
        parent: Item,
        lines: Sequence[Points],
        pen: Pen,
        stated: Mapping[str, str] | None = None,
        curves: Sequence[str] = (),
    ) -> Item:
        """A closed line ends at its first point. `curves` has the SVG path data of each line, or "" for a polyline."""
        path = Item("path", parent, stated=stated or {})
        for points, curve in zip(lines, curves or [""] * len(lines), strict=True):
            path.figures.append(Figure(path, _NOWHERE, "line", points.round(DECIMALS), 0, pen, curve, len(lines)))
        parent.children.append(path)
        return path

    def add_circle(
        self, parent: Item, centre: Point, radius: float, pen: Pen, stated: Mapping[str, str] | None = None
    ) -> Item:
        x, y, radius = round(centre[0], DECIMALS), round(centre[1], DECIMALS), round(radius, 3)
        quarter = max(1, math.ceil(math.pi / 2 * math.sqrt(radius / (8 * limits.FLATNESS_MM))))
        turns = np.exp(1j * np.pi / 2 / quarter * (np.arange(4 * quarter + 1) % (4 * quarter)))
        circle = self.add_path(parent, [(complex(x, y) + radius * turns).view(float).reshape(-1, 2)], pen, stated)
        circle.kind, circle.data = "circle", {"cx": str(x), "cy": str(y), "r": f"{radius:.3f}"}
        return circle

    def add_bolt(self, bounds: Bounds, pen: Pen, stated: Mapping[str, str]) -> Item:
        left, top, right, bottom = (round(float(side), DECIMALS) for side in bounds)
        corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])
        bolt = self.add_path(self.root, [corners], pen, stated)
        sides = {"x": left, "y": top, "width": right - left, "height": bottom - top}
        bolt.kind, bolt.id, bolt.data = "rect", "bolt", {name: f"{side:.{DECIMALS}f}" for name, side in sides.items()}
        return bolt

    def add_text(
        self,
        parent: Item,
        words: str,
        at: Point,
        size: float,
        colour: str,
        angle: float = 0.0,
        width: float | None = None,
        anchor: float = 0.0,
        stated: Mapping[str, str] | None = None,
    ) -> Item:
        """One line. `size` is its em, and `angle` is in radians from +x toward +y.

        Its baseline starts `at` a place if its `width` is known. If not, the share `anchor` of it lies before there.
        """
        words = " ".join(words.split())
        text = Item("text", parent, stated=stated or {}, words=words)
        parent.children.append(text)
        if not words:
            return text
        way = np.array([math.cos(angle), math.sin(angle)])
        ends = np.array(at) + np.outer([-anchor, 1 - anchor], way) * (width or len(words) * size * EM_PER_LETTER)
        figure = Figure(text, _NOWHERE, "text", ends, 0, Pen(fill=colour), text=words[:LONGEST_TEXT], font_size=size)
        figure.anchor = None if width else anchor
        text.figures.append(figure)
        return text


def is_round(figure: Figure) -> bool:
    return figure.closed and 4 * math.pi * shapely.polygons(figure.points).area > ROUND * figure.line.length**2


def as_point(values: Points) -> Point:
    return float(values[0]), float(values[1])


def bounds_of(figures: list[Figure]) -> Bounds:
    lefts, tops, rights, bottoms = zip(*(figure.bounds for figure in figures), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
