"""How large the things in a DXF are, in its own units. That is all there is to judge its unit by."""

from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.read.formats.shapes import Shape, bounds_of
from marker_compact.svg.transforms import Points

DECIMALS = 3
"""To which the ends of loose lines must agree, to be one outline."""
MOST_OF_THE_INK = 0.5
"""Closed outlines stand for the pieces if they take this share of the lines' length."""
WHOLE = 0.98
"""An outline that spans this share of the drawing both ways, round several others, is a border."""
FEWEST_IN_A_BORDER = 4
STITCH_HOLE = 0.05
"""An outline that spans less than this share of the line round it is a hole in a piece, and no piece in a border."""


@dataclass(frozen=True)
class Measures:
    across: float
    """The shorter side of the whole drawing."""
    largest_group: float
    """The longer side of the largest block, or of all that lies loose."""
    largest_part: float
    """The same, with loose outlines taken one by one, and a border left out."""
    thinnest_block: float
    """Of those with a cut line on AAMA's layer."""
    has_border: bool

    @property
    def has_pattern_blocks(self) -> bool:
        return self.thinnest_block < np.inf


def measure(loose: list[Shape], blocks: list[list[Shape]]) -> Measures:
    """Of strokes. There is at least one."""
    groups = [lines for lines in (loose, *blocks) if lines]
    boxes = np.array([bounds_of(lines) for lines in groups])
    whole, sides = boxes[:, 1].max(axis=0) - boxes[:, 0].min(axis=0), boxes[:, 1] - boxes[:, 0]
    parts = _outline_sides(loose) if loose else np.zeros((0, 2))
    is_border = (parts >= WHOLE * whole).all(axis=1)
    is_piece = ~is_border & (parts.max(axis=1) > STITCH_HOLE * whole.min())
    has_border = bool(is_border.any() and np.count_nonzero(is_piece) >= FEWEST_IN_A_BORDER)
    parts = np.vstack([parts[~is_border] if has_border else parts, sides[bool(loose) :]])
    cut_lines = [lines for block in blocks if (lines := [shape for shape in block if shape.layer == "1"])]
    thinnest = min((np.ptp(bounds_of(lines), axis=0).min() for lines in cut_lines), default=np.inf)
    return Measures(whole.min(), sides.max(), parts.max(), thinnest, has_border)


def _outline_sides(strokes: list[Shape]) -> Points:
    """The width and height of each closed outline, or of all together if most lines close none."""
    lines = np.array([shapely.linestrings(stroke.points.round(DECIMALS)) for stroke in strokes], object)
    closed = shapely.is_closed(lines)
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines[~closed]))))
    rings = [*lines[closed], *chains[shapely.is_closed(chains)]]
    if sum(ring.length for ring in rings) <= MOST_OF_THE_INK * shapely.length(lines).sum():
        return np.ptp(bounds_of(strokes), axis=0)[None]
    sides, open_sides = _sides(rings), _sides(list(chains[~shapely.is_closed(chains)]))
    return open_sides if sides.max() < STITCH_HOLE * open_sides.max(initial=0) else sides


def _sides(lines: list[shapely.Geometry]) -> Points:
    bounds = shapely.bounds(lines).reshape(-1, 4)
    return bounds[:, 2:] - bounds[:, :2]
