"""Closed lines, and the area that each encloses."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Point
from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.graph import along, faces, filled
from marker_compact.read.tolerances import (
    BOX,
    BREAK_MM,
    GRID_MM,
    NOTCH_MM,
    ROUNDING_MM,
    SMALLEST_MM2,
    TOUCH_MM,
    WIDE_BREAK_MM,
    WIDEST_ALLOWANCE_MM,
)
from marker_compact.svg.pens import Pen
from marker_compact.svg.transforms import Points

SMALL_LOOP = 0.02
"""A loop with less than this share of the area is an allowance crossing itself at a corner."""
SLIVER_MM2 = 0.05
MANY_DASHES = 20
THINNER = 0.7
"""A stroke under this share of another's width looks lighter than it."""
OVERSHOOT = 0.15
"""The share of their length by which the lines of an outline may run past its corners, or on over its start."""
MOST_LAPS = 100
SLASH_MM = 0.1
"""The width that is given to a slash of no width, so that the outline stays a simple ring."""
SHORTEST_SLASH_MM = 16.0
"""A shorter one is a notch."""


class Remark(NamedTuple):
    text: str
    doubt: str = ""
    """As a notice has it."""


@dataclass(eq=False)
class Ring:
    area: Polygon
    figures: list[Figure]
    exact: bool = False
    """The area is just what its one figure encloses."""
    remarks: list[Remark] = field(default_factory=list)
    """Warnings to give if it is a piece, each to follow the piece's name."""
    gaps: list[shapely.LineString] = field(default_factory=list)
    """The strokes that close it where it is drawn open."""
    shares_lines: bool = False
    """Some of the lines that draw it also draw a neighbour."""

    @property
    def first(self) -> Figure:
        return self.figures[0]

    @cached_property
    def size(self) -> float:
        return float(self.area.area)

    @property
    def mean_width(self) -> float:
        """Its width, if it is taken for a strip."""
        return 2 * self.size / self.area.length

    @cached_property
    def sides(self) -> tuple[float, float]:
        left, top, right, bottom = self.area.bounds
        return right - left, bottom - top

    @cached_property
    def roomy(self) -> Polygon:
        """The area with a little slack, for asking what lies on it."""
        # Plain simplifying is several times faster, and loses nothing of what is far wider than its tolerance.
        rough = self.area.simplify(0.1, preserve_topology=bool(self.size < 2 * self.area.length))
        grown = rough.buffer(min(1.0, max(self.sides) / 50), quad_segs=2)
        shapely.prepare(grown)
        return grown

    @property
    def fill_share(self) -> float:
        """How much of its bounds it covers."""
        return self.size / (self.sides[0] * self.sides[1])

    @property
    def is_box(self) -> bool:
        return self.fill_share > BOX

    @property
    def is_square(self) -> bool:
        return self.is_box and math.isclose(*self.sides, rel_tol=0.02)

    @property
    def opening(self) -> float:
        """The widest of its gaps."""
        return max((gap.length for gap in self.gaps), default=0.0)

    @property
    def is_dashed_by_hand(self) -> bool:
        """Its gaps are those of dashes that are drawn one by one."""
        return len(self.gaps) >= MANY_DASHES and self.opening <= WIDE_BREAK_MM

    @cached_property
    def overshoot(self) -> float:
        """The share of its lines that is no part of its edge."""
        if self.exact or self.shares_lines or any(figure.closed or figure.kind != "line" for figure in self.figures):
            return 0.0
        drawn = sum(figure.line.length for figure in self.figures)
        if math.isclose(drawn, self.area.length, rel_tol=0.02):
            return 0.0
        return 1 - sum(figure.line.intersection(self.roomy).length for figure in self.figures) / drawn

    @property
    def is_rectangle(self) -> bool:
        """A box at any angle."""
        return bool(self.size > BOX * self.area.minimum_rotated_rectangle.area)

    @property
    def dashed(self) -> bool:
        return all(figure.pen.dashed for figure in self.figures)

    @cached_property
    def spot(self) -> Point:
        return self.area.point_on_surface().coords[0]

    @property
    def size_name(self) -> str | None:
        return next((figure.place.size for figure in self.figures if figure.place.size), None)

    def remark(self, text: str, doubt: str = "") -> None:
        if Remark(text, doubt) not in self.remarks:
            self.remarks.append(Remark(text, doubt))

    def reshape(self, area: Polygon, figures: list[Figure]) -> None:
        self.area, self.figures, self.exact = area, self.figures + figures, False
        for stale in ("size", "sides", "roomy", "spot", "overshoot"):
            vars(self).pop(stale, None)

    def holds(self, other: "Ring") -> bool:
        (left, top, right, bottom), inner = self.area.bounds, other.area.bounds
        overhang = max(left - inner[0], top - inner[1], inner[2] - right, inner[3] - bottom)
        return overhang <= 1 and bool(self.roomy.covers(other.area))


def is_thinner(pen: Pen, other: Pen) -> bool:
    return bool(pen.stroke and other.stroke) and 0 < pen.width < THINNER * other.width


def follows(inner: Polygon, outer: Polygon) -> bool:
    """Whether `inner` follows `outer` all round, as a seam line follows the cut line."""
    band = (outer.area - inner.area) / outer.exterior.length
    if band > WIDEST_ALLOWANCE_MM / 2 or inner.exterior.length < 0.6 * outer.exterior.length:
        return False
    samples = shapely.line_interpolate_point(outer.exterior, np.linspace(0, 1, 24, endpoint=False), normalized=True)
    return bool(np.quantile(shapely.distance(samples, inner.exterior), 0.9) <= WIDEST_ALLOWANCE_MM)


def ring_of(figure: Figure) -> Ring | None:
    """What one figure encloses, mended where it crosses itself."""
    if len(figure.points) < 3:
        return None
    area = shapely.polygons(figure.points if len(figure.points) > 3 else figure.points[[0, 1, 2, 0]])
    if area.is_valid:
        return Ring(area, [figure], exact=figure.gap < 1e-3) if area.area > 0 else None
    lobes = filled(faces([shapely.linestrings(area.exterior.coords)], figure))
    if not lobes:
        return None
    large = [lobe for lobe in lobes if lobe.area > SMALL_LOOP * lobes[0].area]
    ring = Ring(lobes[0], [figure])
    if len(large) > 1:
        joined = shapely.union_all(large).buffer(0.01, join_style="mitre")
        ring.area = Polygon(joined.exterior) if isinstance(joined, Polygon) else joined.convex_hull
        ring.remark("has an outline that crosses itself. All that it encloses is cut as one piece.", "piece-crossed")
    elif len(lobes) > 1 and lobes[1].area > SLIVER_MM2:
        ring.remark("has a small loop in its outline, which was left out.")
    if len(large) == 1:
        _cut_slashes(ring, shapely.linestrings(area.exterior.coords))
    return ring


def rings_round(areas: list[Polygon], figures: list[Figure]) -> list[Ring]:
    """A ring for each area that is more than an accident, with those of the figures that draw its edge."""
    areas = [area for area in areas if area.area >= SMALLEST_MM2]
    near = grouped(near_pairs(areas, [figure.line for figure in figures], TOUCH_MM), lambda pair: pair[0])
    rings = [Ring(areas[at], along([figures[n] for _, n in sorted(pairs)], areas[at])) for at, pairs in near.items()]
    return [ring for ring in rings if ring.figures]


def laps(points: Points, touch: float = TOUCH_MM) -> list[Polygon]:
    """What a stroke encloses each time that it comes back to its start. Empty unless those take nearly all of it.

    A knife runs on over its start to free the piece, and a pen may go round two pieces without being lifted.
    """
    found: list[Polygon] = []
    while len(points) > 3 and len(found) < MOST_LAPS:
        starts, steps = points[:-1] - points[0], np.diff(points, axis=0)
        swept = np.abs(np.cumsum(starts[:, 0] * steps[:, 1] - starts[:, 1] * steps[:, 0])) / 2
        shares = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
        misses = np.hypot(*(starts + shares[:, None] * steps).T)
        misses[swept < NOTCH_MM**2] = np.inf
        returns = np.flatnonzero(misses <= touch)
        last = returns[0] if len(returns) else misses.argmin()
        if last < 2 or misses[last] > BREAK_MM:
            break
        back = points[last] + shares[last] * steps[last]
        found.append(Polygon(np.vstack([points[: last + 1], back])))
        points = np.vstack([back, points[last + 1 :]])
    rest = np.hypot(*np.diff(points, axis=0).T).sum()
    if not found or not all(lap.is_valid for lap in found):
        return []
    spots = shapely.points(np.vstack([points, (points[:-1] + points[1:]) / 2]))
    retraces = shapely.dwithin(found[-1].exterior, spots, ROUNDING_MM).all()
    return found if rest < OVERSHOOT * found[-1].length or retraces else []


def _cut_slashes(ring: Ring, outline: shapely.LineString) -> None:
    """Where an outline runs into its piece and back along the same line, the knife does too."""
    cells, bridges, dead_ends, _ = shapely.polygonize_full(
        shapely.get_parts(shapely.union_all([outline], grid_size=GRID_MM))
    )
    retraced = shapely.get_parts(shapely.line_merge(shapely.MultiLineString([*bridges.geoms, *dead_ends.geoms])))
    slashes = [line for line in retraced if line.length > SHORTEST_SLASH_MM and ring.roomy.covers(line)]
    if not slashes:
        return
    # A slash may lead to an opening, as the one in a circle skirt leads to its waist.
    openings = [Polygon(hole) for cell in cells.geoms for hole in cell.interiors]
    cuts = [line.buffer(SLASH_MM / 2, cap_style="square", join_style="mitre") for line in slashes]
    rest = ring.area.difference(shapely.union_all([*cuts, *openings]))
    if isinstance(rest, Polygon) and not rest.interiors:
        ring.reshape(rest, [])
        ring.remark("has a slash in its outline, which is cut. If it is only a marking, draw it apart.")


def visible(ring: Ring) -> list[Ring]:
    """What clip paths leave of a ring."""
    area, own = ring.area, True
    for clip in ring.first.place.clips:
        if not clip.area.covers(area) and (rest := area.intersection(clip.area)).area < area.area * (1 - 1e-4):
            area, own = rest, own and clip.item is ring.first.item
    if area is ring.area:
        return [ring]
    parts = [part for part in shapely.get_parts(area) if isinstance(part, Polygon) and part.area > 0]
    parts = sorted(parts, key=lambda part: -part.area)
    remarks = list(ring.remarks)
    if len(parts) > 1 and parts[1].area > SMALL_LOOP * parts[0].area:
        text = "is cut in several parts by a clip, and only the largest is cut. Release the clip, or draw each part."
        remarks.append(Remark(text, "piece-clipped"))
    elif not own:
        text = "is partly hidden by a clip, and only what shows is cut. Release the clip to cut it all."
        remarks.append(Remark(text, "piece-clipped"))
    return [Ring(Polygon(part.exterior), ring.figures, False, remarks) for part in parts[:1]]
