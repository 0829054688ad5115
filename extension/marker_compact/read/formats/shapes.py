"""What a DXF, a plot or a cut file draws, with its curves flattened, and the tool that a machine file moves."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from marker_compact.model import limits
from marker_compact.model.pattern import Marking, Point
from marker_compact.read.tolerances import ROUNDING_MM
from marker_compact.svg.pens import Pen
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

MAX_BYTES = 50_000_000
MAX_SHAPES = 200_000
MAX_POINTS = 2_000_000
FARTHEST = 1e6
"""Millimetres from the origin: a kilometre, where the longest cutting tables have a hundred metres."""


@dataclass(frozen=True, eq=False)
class Shape:
    """A stroke of several points, or else a dot or a text at one point."""

    layer: str
    """A DXF's layer, a plot's pen, or a cut file's tool."""
    points: Points
    text: str | None = None
    size: float = 0.0
    """A text's height, a circle's diameter, or a dot's z, which is a notch's depth or a drill's diameter."""
    angle: float | None = None
    """Radians from +x toward +y: a text's baseline, or a notch's direction."""
    anchor: str = "start"
    pen: Pen | None = None
    """As the file draws it. One with a role is drawn in that role's pen instead."""
    role: str | None = None
    """Its role, once that is known."""
    settings: tuple[tuple[str, str], ...] = ()
    """Its other attributes of ours."""
    piece: int | None = None
    """The number of its piece, in a file that numbers them."""
    width: float = 0.0
    """Of the notch that a dot stands for."""
    block: tuple[int, str] | None = None
    """The number and the name of the plain DXF's inserted block that holds it."""

    @property
    def dashed(self) -> bool:
        return self.pen is not None and self.pen.dashed

    @property
    def is_stroke(self) -> bool:
        return len(self.points) > 1

    @cached_property
    def extent(self) -> float:
        return float(np.ptp(self.points, axis=0).max())

    @property
    def is_dot(self) -> bool:
        return not self.is_stroke and self.text is None

    def moved(self, linear: Points, shift: Points) -> "Shape":
        """Under the map `point @ linear + shift`."""
        (a, b), (c, d) = linear.tolist()
        angle = self.angle
        if angle is not None:
            x, y = math.cos(angle), math.sin(angle)
            angle = math.atan2(x * b + y * d, x * a + y * c)
        points, scale = self.points @ linear + shift, math.sqrt(abs(a * d - b * c))
        points[np.abs(points) < limits.NOUGHT] = 0
        kept = self.anchor, self.pen, self.role, self.settings, self.piece
        return Shape(self.layer, points, self.text, self.size * scale, angle, *kept, self.width * scale, self.block)


@dataclass(frozen=True)
class DrawnBlock:
    """One piece, as it will be drawn."""

    settings: dict[str, str]
    """Our attributes."""
    shapes: list[Shape]
    """The cut line comes first."""

    def moved(self, linear: Points, shift: Points) -> "DrawnBlock":
        return DrawnBlock(self.settings, [shape.moved(linear, shift) for shape in self.shapes])


def notch_shape(notch: Marking) -> Shape:
    settings = {"notch": notch.kind} if notch.kind not in ("", "slit") else {}
    if notch.size and settings:
        settings["notch-width"] = f"{notch.size:.2f}"
    return Shape("notch", np.array(notch.points), role="notch", settings=tuple(settings.items()))


def is_closed(points: Points) -> bool:
    return len(points) > 3 and math.dist(points[0], points[-1]) <= ROUNDING_MM


def segments_of(lines: list[Points]) -> Points:
    """As an array of n × 2 ends × 2 coordinates."""
    return np.concatenate([np.zeros((0, 2, 2)), *(np.stack([line[:-1], line[1:]], axis=1) for line in lines)])


def bounds_of(shapes: list[Shape]) -> tuple[Points, Points]:
    points = np.concatenate([shape.points for shape in shapes])
    return points.min(axis=0), points.max(axis=0)


def count_up_to(most: int, pattern: re.Pattern[bytes], source: bytes) -> int:
    """How often it occurs, or one more than `most`. A file past a limit is thus refused before it is followed."""
    return sum(1 for _ in islice(pattern.finditer(source), most + 1))


def hold_marker(count: float, most: int, what: str) -> None:
    limits.hold(count, most, what, "Split the marker.")


def hold_moves(move: re.Pattern[bytes], source: bytes) -> None:
    hold_marker(count_up_to(MAX_POINTS, move, source), MAX_POINTS, "points")


class Tool:
    """A pen or a knife, and the shapes that it leaves, in millimetres with y up.

    `refusal` puts the place in the file before a cause.
    """

    def __init__(self, refusal: Callable[[str], MarkerError]) -> None:
        self.refusal = refusal
        self.at: Point = (0.0, 0.0)
        self.shapes: list[Shape] = []
        self.stroke: list[Point] = []
        """Empty while it is lifted."""
        self.layer = ""
        self.pen: Pen | None = None
        self.role: str | None = None
        self.piece: int | None = None
        self.moves = 0

    @property
    def is_down(self) -> bool:
        return bool(self.stroke)

    def lower(self) -> None:
        self.stroke = self.stroke or [self.at]

    def lift(self) -> None:
        if len(self.stroke) > 1:
            self.add(Shape(self.layer, np.array(self.stroke), pen=self.pen, role=self.role, piece=self.piece))
        self.stroke = []

    def move(self, x: float, y: float) -> None:
        if not (abs(x) < FARTHEST and abs(y) < FARTHEST):
            raise self.refusal("it moves a kilometre or more from the origin")
        self.moves += 1
        if self.moves > MAX_POINTS:
            hold_marker(self.moves, MAX_POINTS, "points")
        if self.stroke and (x, y) != self.at:
            self.stroke.append((x, y))
        self.at = x, y

    def add(self, shape: Shape) -> None:
        self.shapes.append(shape)
        hold_marker(len(self.shapes), MAX_SHAPES, "lines and labels")

    def on_page(self) -> list[Shape]:
        """All its shapes with y down the page, so that they look as they did and none is mirrored."""
        self.lift()
        return [shape.moved(np.diag([1.0, -1.0]), np.zeros(2)) for shape in self.shapes]
