"""A drawing with no bolt: whether its pieces are a marker already, and where the cloth lies under them."""

import math
from collections.abc import Sequence

import shapely
from shapely import Polygon

from marker_compact.canvas.bolt_frame import BoltFrame
from marker_compact.intake.placed import drawn_grain, is_pinned, is_placed
from marker_compact.model.pattern import Matrix, Point
from marker_compact.model.rules import Rules
from marker_compact.model.transforms import axes, off_parallel
from marker_compact.order.grain import DIRECTIONS, HORIZONTAL, VERTICAL, tallness
from marker_compact.settings.options import Options
from marker_compact.svg.drawn import DrawnPiece

DENSE = 0.55
"""Loose pieces that fill this share of the cloth under them were laid out as a marker."""
AT_THE_EDGE = 0.5
"""Millimetres within which pieces reach a selvedge, and a page is as wide as the cloth."""
AT_THE_CORNER = 8.0
BY_EYE = 5.0
"""Millimetres more than the gap that a hand leaves between two pieces that it lays up to each other."""
ROUGH = 1.05
"""A marker made by hand may be this much wider than its bolt."""
MOST = 0.8
FULL = 0.95
DOWN_THE_PAGE = ((0.5, 1.3), (0.85, 1.1))
"""Flat pieces run down the page if they fill this share of the width that way, and this much of it the other way."""


def frame_under(
    pieces: Sequence[DrawnPiece], rules: Rules, options: Options, page: Point, has_flaws: bool
) -> BoltFrame:
    """A bolt for pieces that have none: its corner is at their top left."""
    left, top, right, _ = shapely.total_bounds([drawn.outline for drawn in pieces])
    width, edge = rules.lying_width, rules.margin
    direction = _direction(pieces, width, options, page)
    if direction == HORIZONTAL:
        origin = left, top - (0 if rules.folded else edge)
    else:
        origin = (right if rules.folded else left - edge + width), top
    holds_marker = options.keeps_arrangement or _is_marker(pieces, rules, direction, page)
    pins = [drawn.outline for drawn in pieces if is_pinned(drawn)]
    if not holds_marker and (pins or has_flaws):
        return BoltFrame(_frame_for_pins(pins, rules, (left, top - edge)), False)
    return BoltFrame(axes(origin, direction), holds_marker)


def _is_marker(pieces: Sequence[DrawnPiece], rules: Rules, direction: float, page: Point) -> bool:
    """Whether the pieces were laid out on the cloth, and not just drawn side by side as on a pattern sheet."""
    outlines, width = [drawn.outline for drawn in pieces], rules.lying_width
    left, top, right, bottom = shapely.total_bounds(outlines)
    step = 1 if direction == HORIZONTAL else -1
    (along, across), (_, page_across) = (right - left, bottom - top)[::step], page[::step]
    if across > ROUGH * width:
        return False
    if len(rules.rotations) <= 2 and any(off_parallel(grain, direction) > 45 for grain in _grains(pieces)):
        return False
    area = sum(outline.area for outline in outlines)
    shows_the_cloth = (
        area >= DENSE * along * max(across, width)
        or abs(across + 2 * rules.margin - width) < AT_THE_EDGE
        or (abs(page_across - width) < AT_THE_EDGE and max(abs(left), abs(top)) < AT_THE_CORNER)
        or all(map(is_placed, pieces))
        or _laid_up(outlines, rules.gap)
    )
    return shows_the_cloth and shapely.union_all(outlines).area >= 0.99 * area


def _laid_up(outlines: list[Polygon], gap: float) -> bool:
    """Whether most pieces lie a gap from their nearest neighbour, or little more."""
    tree = shapely.STRtree(outlines)

    def with_neighbours(distance: float) -> set[int]:
        return {one for one, other in tree.query(outlines, "dwithin", distance).T.tolist() if one != other}

    return len(with_neighbours(gap + BY_EYE)) >= MOST * len(outlines) and not (gap and with_neighbours(gap / 2))


def _frame_for_pins(pins: list[Polygon], rules: Rules, corner: tuple[float, float]) -> Matrix:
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
    return [grain for drawn in pieces if (grain := drawn_grain(drawn)) is not None]


def _direction(pieces: Sequence[DrawnPiece], width: float, options: Options, page: Point) -> float:
    """Whether the pieces were laid out to run across the page or down it."""
    left, top, right, bottom = shapely.total_bounds([drawn.outline for drawn in pieces])
    wide, high = right - left, bottom - top
    grains = [DIRECTIONS.get(options.grain) if (grain := drawn_grain(drawn)) is None else grain for drawn in pieces]
    downward = sum(math.copysign(1, off_parallel(grain, HORIZONTAL) - 45.5) for grain in grains if grain is not None)
    fits_across, fits_down = high <= ROUGH * width, wide <= ROUGH * width
    if downward:
        return VERTICAL if downward > 0 and (fits_down or not fits_across) else HORIZONTAL
    tall, is_marker_width = tallness([drawn.outline for drawn in pieces])[1] > 0, wide <= width + 0.5
    if fits_across:
        return VERTICAL if tall and is_marker_width and high < FULL * width <= wide else HORIZONTAL
    # A short marker that is to be squeezed onto a narrower bolt fits only down the page too, but its pieces lie flat.
    page_is_cloth = abs(page[0] - width) < AT_THE_EDGE
    runs_down = page_is_cloth or any(wide > share * width and high > times * width for share, times in DOWN_THE_PAGE)
    return VERTICAL if (tall and fits_down) or (is_marker_width and runs_down) else HORIZONTAL
