"""The text on a placed piece. It stays on that piece, and always tells which piece it is."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from marker_compact.export.lettering import one_line
from marker_compact.export.notches import Polyline
from marker_compact.model.pattern import Marking, Point

FONT_SIZE = 14.0
LETTER_WIDTH = 0.62
"""Of the font size, on average."""
CAP_HEIGHT = 0.72
SMALLEST = 2.0
"""Millimetres. A label that would have to be smaller to fit is cut short."""


@dataclass(frozen=True)
class Label:
    text: str
    at: Point
    """The start of its baseline."""
    angle: float
    """Radians, clockwise on the page."""
    size: float

    @cached_property
    def box(self) -> shapely.Polygon:
        along = np.array([math.cos(self.angle), math.sin(self.angle)]) * self.size
        up, width = np.array([along[1], -along[0]]), along * ems(self.text)
        return shapely.polygons(self.at + np.array([0 * up, width, width + up, up]))


def labels_of(markings: Sequence[Marking], facts: list[str], outline: shapely.Polygon) -> tuple[Label, ...]:
    """The piece's own labels, and a caption of the `facts` unless one of them gives them all."""
    drawn = (marking for marking in markings if marking.role == "label" and marking.points)
    labels = [label for marking in drawn if (label := _fitted(marking, outline))]
    stated = [fact for fact in facts if fact]
    if stated and not any(_says_all(label, stated) for label in labels):
        labels.append(_caption(" ".join(stated), outline, labels))
    return tuple(labels)


def room_in(area: shapely.Geometry, along: Polyline) -> tuple[Polyline, float, float]:
    """A point well inside the area, how far it is from the edge, and how far it is from the edge along a direction."""
    left, top, right, bottom = area.bounds
    span = math.hypot(right - left, bottom - top)
    coarse = shapely.simplify(area, min(span / 200, area.area / area.length / 5))
    circle = shapely.maximum_inscribed_circle(coarse, max(area.area / area.length / 8, span / 300))
    centre, radius = shapely.get_coordinates(circle)[0], circle.length
    chord = shapely.linestrings([centre - along * span, centre + along * span])
    reach = (shapely.get_coordinates(coarse.boundary.intersection(chord)) - centre) @ along
    ahead, behind = reach[reach >= 0].min(initial=span), -reach[reach <= 0].max(initial=-span)
    return centre + along * (ahead - behind) / 2, radius, (ahead + behind) / 2


def ems(text: str) -> float:
    """About how wide the text is, in font sizes. Chinese, Japanese and Korean letters are square."""
    return sum(1.0 if unicodedata.east_asian_width(letter) in ("W", "F") else LETTER_WIDTH for letter in text)


def _fitted(marking: Marking, outline: shapely.Polygon) -> Label | None:
    """Shrunk to the stretch of it that is on the piece; None if there is none."""
    (x, y), (to_x, to_y) = marking.points[0], marking.points[-1]
    angle, size = math.atan2(to_y - y, to_x - x), marking.size or FONT_SIZE / 2
    along = np.array([math.cos(angle), math.sin(angle)])
    text = one_line(marking.text)
    middle = np.array([x, y]) + np.array([along[1], -along[0]]) * size * CAP_HEIGHT / 2
    line = shapely.linestrings([middle, middle + along * size * ems(text)])
    if not text or outline.covers(line):
        return Label(text, (x, y), angle, size) if text else None
    inside = max(shapely.get_parts(outline.intersection(line)), key=lambda part: part.length, default=shapely.Point())
    if inside.length < SMALLEST:
        return None
    # Text along a path repeats a phrase to fill it, and relies on the path's end to stop it.
    if repeated := re.fullmatch(r"(.{3,}?) (?:\1 )+(.*)", text):
        text = repeated[1] if repeated[1].startswith(repeated[2]) else text
    size = min(size, max(SMALLEST, inside.length / ems(text)))
    if (share := inside.length / (size * ems(text))) < 0.999:
        text = text[: max(int(len(text) * share) - 3, 1)] + "..."
    start = ((shapely.get_coordinates(inside) - middle) @ along).min()
    at = np.array([x, y]) + along * (start + (inside.length - size * ems(text)) / 2)
    return Label(text, (at[0], at[1]), angle, size)


def _says_all(label: Label, facts: list[str]) -> bool:
    return all(re.search(rf"(?<!\w){re.escape(fact.casefold())}(?!\w)", label.text.casefold()) for fact in facts)


def _caption(text: str, outline: shapely.Polygon, labels: list[Label]) -> Label:
    free = outline.difference(shapely.union_all([label.box for label in labels])) if labels else outline
    left, top, right, bottom = outline.bounds
    along = np.array([0.0, -1.0] if bottom - top > 2 * (right - left) else [1.0, 0.0])
    centre, radius, reach = room_in(free if free.area > outline.area / 10 else outline, along)
    size = max(min(FONT_SIZE, radius / 1.5, 1.7 * reach / ems(text)), 0.5)
    at = centre - along * size * ems(text) / 2
    return Label(text, (at[0], at[1]), math.atan2(along[1], along[0]), size)
