"""The ground that a piece's own labels, ornaments and lines take on it, in its own coordinates."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, Polygon

from marker_compact.canvas.notes import text_width
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Marking
from marker_compact.model.transforms import LETTER_WIDTH, axes, carry, heading, inverse, pose_matrix, shift
from marker_compact.svg.document import Element, href
from marker_compact.svg.lengths import BadValue, loose_length
from marker_compact.svg.shapes import SHAPES, Flattened, subpaths
from marker_compact.svg.transforms import matrix_within
from marker_core import Pose

ORNAMENT = 60.0
"""Millimetres. A shorter line is a button, a symbol or a letter that is drawn as an outline."""
LARGEST_LOGO = 0.25
"""A clone or a picture over more than this share of its piece is its outline or its print, and no ornament."""
COARSE = np.diag([0.01, 0.01, 1])
"""Curves that are flattened at this scale have few points, which is enough for the box round them."""


@dataclass(frozen=True, eq=False)
class Imprint:
    outline: Polygon
    labels: Sequence[Geometry]
    ornaments: Sequence[Geometry]
    lines: Sequence[Geometry]

    @cached_property
    def overhang(self) -> list[Geometry]:
        """The labels that reach beyond the outline."""
        return [label for label in self.labels if not self.outline.covers(label)]

    @cached_property
    def long_axis(self) -> float:
        corners = shapely.get_coordinates(shapely.oriented_envelope(self.outline)).tolist()
        return round(heading(*max(pairwise(corners), key=lambda side: math.dist(*side)))) % 180


class Imprints:
    """Copies of a piece share one."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._found: dict[tuple[int, int], Imprint] = {}
        self._flattened: Flattened = {}

    def on(self, group: Element, ordered: OrderedPiece, pose: Pose) -> Imprint:
        outline = ordered.piece.outline
        if (key := (id(outline), id(ordered.markings))) not in self._found:
            logos = [carry(inverse(pose_matrix(pose)), box) for box in self._clones_and_pictures(group)]
            small = [logo for logo in logos if logo.area < LARGEST_LOGO * outline.area]
            self._found[key] = _imprint(outline, ordered.markings, small)
        return self._found[key]

    @cached_property
    def _by_id(self) -> dict[str | None, Element]:
        return {each.get("id"): each for each in self._root.iterfind(".//*[@id]")}

    def _clones_and_pictures(self, group: Element) -> Iterator[Geometry]:
        """The box round each, on the bolt. A logo is for no cutter, and so is not among a piece's markings."""
        for element in group.iter("{*}use", "{*}image"):
            with suppress(BadValue):  # Only on what is never drawn: the reader has refused the rest.
                x, y, width, height = (loose_length(element.get(name)) for name in ("x", "y", "width", "height"))
                original = self._by_id.get(href(element) or "")
                box = shapely.box(0, 0, width, height) if original is None else self._box_round(original)
                if box.area:
                    yield carry(matrix_within(element, group) @ shift(x, y), box)

    def _box_round(self, original: Element) -> Geometry:
        points = [np.empty((0, 2))]
        for shape in original.iter(*(f"{{*}}{name}" for name in SHAPES)):
            lines = subpaths(shape, COARSE @ matrix_within(shape, original), known=self._flattened)
            points += [line.points for line in lines]
        return carry(inverse(COARSE), shapely.MultiPoint(np.concatenate(points)).envelope)


def _imprint(outline: Polygon, markings: Sequence[Marking], logos: Sequence[Geometry]) -> Imprint:
    labels, ornaments, lines = [], list(logos), []
    for mark in markings:
        if mark.role == "label":
            labels.append(_ground(mark))
        elif len(mark.points) == 1:
            ornaments.append(shapely.Point(mark.points[0]).buffer(max(mark.size / 2, 1), quad_segs=1))
        elif np.ptp(mark.points, axis=0).max() < ORNAMENT:
            ornaments.append(shapely.LineString(mark.points))
        else:
            lines.append(shapely.LineString(mark.points))
    return Imprint(outline, labels, ornaments, lines)


def _ground(label: Marking) -> Geometry:
    """Its length is an estimate, and we do not know by which end it is anchored. So it has room to grow at both."""
    lines = label.text.splitlines() or [""]
    assumed = LETTER_WIDTH * max(map(len, lines))
    widest = max(assumed, *(text_width(line, bold=True) for line in lines))
    spare = max(widest - assumed, 0.1 * assumed)
    box = shapely.box(-spare, -0.9, widest, len(lines) - 0.7)
    scale = np.diag([label.size, label.size, 1])
    return carry(axes(label.points[0], heading(label.points[0], label.points[-1])) @ scale, box)
