"""Where the bolt lies on the page: as it is drawn, or else under the pieces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely import Polygon

from marker_compact.motion import axes, carry, carry_point, heading, inverse, off_parallel
from marker_compact.options import Options
from marker_compact.order.grain import DIRECTIONS, HORIZONTAL, VERTICAL, own_grain, tallness
from marker_compact.order.placed import DEFAULT_MATERIAL, is_placed
from marker_compact.order.rules import LONGEST, Rules, remembered
from marker_compact.pattern import DrawnBolt, DrawnPiece, Matrix
from marker_compact.read.svg.document import is_on
from marker_core import MarkerError

DENSE = 0.55
"""Loose pieces that fill this share of the cloth under them were laid out as a marker."""
EDGE_TO_EDGE = 2.0
"""So were pieces that reach from selvedge to selvedge, to within these millimetres."""
ROUGH = 1.05
"""A marker made by hand may be this much wider than its bolt."""
FULL = 0.95
SQUEEZE = 1.3


@dataclass(frozen=True, eq=False)
class Table:
    """A bolt's place on the page."""

    matrix: Matrix
    """From the bolt to the page."""
    holds_marker: bool
    drawn: DrawnBolt | None = None
    memory: Rules | None = None
    reach: float = LONGEST
    """The cloth goes on past the marker's end, as far as the next bolt."""

    @property
    def direction(self) -> float:
        return heading((0, 0), (self.matrix[0, 0], self.matrix[1, 0]))

    def area_under(self, outline: Polygon, width: float) -> float:
        return shapely.clip_by_rect(carry(inverse(self.matrix), outline), 0, 0, self.reach, width).area


def drawn_tables(bolts: Sequence[DrawnBolt]) -> dict[str, Table]:
    """Each material's bolt, from left to right."""
    tables: dict[str, Table] = {}
    for bolt in sorted(bolts, key=lambda bolt: bolt.bounds[:2]):
        material = bolt.settings.get("bolt", "").strip()
        material = DEFAULT_MATERIAL if material.lower() in ("", "1", "true", "yes") else material
        if material in tables:
            raise MarkerError(f"The drawing has two bolts for {material}. Delete one of them.")
        (a, b), (c, d) = bolt.matrix[:2, :2]
        direction = heading((0, 0), (a, c))
        if off_parallel(direction, HORIZONTAL) % 90 == 0:
            corners = shapely.box(*bolt.bounds)
        else:
            corners = carry(bolt.matrix, _own_box(bolt, material))
        left, top, _, bottom = carry(axes((0, 0), -direction), corners).bounds
        # A bolt that was flipped along with its pieces keeps its first selvedge, and so its fold, where it went.
        mirrored = bool(a * d < b * c)
        origin = carry_point(axes((0, 0), direction), (left, bottom if mirrored else top))
        memory = remembered(bolt.settings, _tidy(bottom - top), material)
        tables[material] = Table(axes(origin, direction, mirrored), True, bolt, memory)
    return {material: replace(table, reach=_reach(table, bolts)) for material, table in tables.items()}


def _reach(table: Table, bolts: Sequence[DrawnBolt]) -> float:
    assert table.memory is not None
    others = [
        carry(inverse(table.matrix), shapely.box(*bolt.bounds)).bounds for bolt in bolts if bolt is not table.drawn
    ]
    ahead = [left for left, top, _, bottom in others if left > 1 and top < table.memory.lying_width and bottom > 0]
    return min(ahead, default=LONGEST)


def _tidy(width: float) -> float:
    """A drawn width without the noise of a saved file's rounding."""
    return round(width, 1) if abs(width - round(width, 1)) < 0.004 else round(width, 4)


def _own_box(bolt: DrawnBolt, material: str) -> Polygon:
    try:
        x, y, width, height = (float(bolt.element.get(name, "0")) for name in ("x", "y", "width", "height"))
    except ValueError:
        raise MarkerError(f"The {material} bolt lies at a slant. Turn it to run from left to right.") from None
    return shapely.box(x, y, x + width, y + height)


def table_under(pieces: Sequence[DrawnPiece], rules: Rules, options: Options, has_flaws: bool) -> Table:
    """A bolt for pieces that have none: its corner is at their top left."""
    outlines = [drawn.outline for drawn in pieces]
    left, top, right, bottom = shapely.total_bounds(outlines)
    width, edge = rules.lying_width, rules.margin
    direction = _direction(pieces, right - left, bottom - top, width, options)
    if direction == HORIZONTAL:
        along, across, origin = right - left, bottom - top, (left, top - (0 if rules.folded else edge))
    else:
        along, across = bottom - top, right - left
        origin = (right if rules.folded else left - edge + width), top
    area = sum(outline.area for outline in outlines)
    holds_marker = options.keeps_arrangement or (
        across <= ROUGH * width
        and (
            area >= DENSE * along * width
            or abs(across + 2 * edge - width) < EDGE_TO_EDGE
            or all(map(is_placed, pieces))
        )
        and shapely.union_all(outlines).area >= 0.99 * area
        and all(off_parallel(grain, direction) <= 45 for grain in _grains(pieces) if len(rules.rotations) <= 2)
    )
    pins = [drawn.outline for drawn in pieces if is_on(drawn.settings.get("pinned"))]
    if not holds_marker and (pins or has_flaws):
        return Table(_table_for_pins(pins, rules, (left, top - edge)), False)
    return Table(axes(origin, direction), holds_marker)


def _table_for_pins(pins: list[Polygon], rules: Rules, corner: tuple[float, float]) -> Matrix:
    """With pins or flaws among loose pieces, the page is the cloth, if the pins then lie on it."""
    if pins:
        left, top, _, bottom = shapely.total_bounds(pins)
        low, high = rules.bolt().span
        for x, y in ((0.0, 0.0), corner):
            if left >= x and top - y >= low and bottom - y <= high:
                return axes((x, y), HORIZONTAL)
        return axes((corner[0], top - low), HORIZONTAL)
    return axes((0, 0), HORIZONTAL)


def _grains(pieces: Sequence[DrawnPiece]) -> list[float]:
    return [grain for drawn in pieces if (grain := own_grain(drawn)) is not None]


def _direction(pieces: Sequence[DrawnPiece], wide: float, high: float, width: float, options: Options) -> float:
    """Whether the pieces were laid out to run across the page or down it."""
    grains = [DIRECTIONS.get(options.grain) if (grain := own_grain(drawn)) is None else grain for drawn in pieces]
    downward = sum(math.copysign(1, off_parallel(grain, HORIZONTAL) - 45.5) for grain in grains if grain is not None)
    fits_across, fits_down = high <= ROUGH * width, wide <= ROUGH * width
    if downward:
        return VERTICAL if downward > 0 and (fits_down or not fits_across) else HORIZONTAL
    tall, is_marker_width = tallness(pieces)[1] > 0, wide <= width + 0.5
    if fits_across:
        return VERTICAL if tall and is_marker_width and high < FULL * width <= wide else HORIZONTAL
    # A short marker that is to be squeezed onto a narrower bolt fits only down the page too, but its pieces lie flat.
    return VERTICAL if (tall and fits_down) or (is_marker_width and high > SQUEEZE * width) else HORIZONTAL
