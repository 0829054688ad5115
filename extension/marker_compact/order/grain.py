"""Which way the grain runs in a drawn piece, as an angle on the page."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Cut, PatternPiece
from marker_compact.model.transforms import as_matrix, axes, carry, heading, inverse, off_parallel, pose_of

HORIZONTAL, VERTICAL = 0.0, 90.0
DIRECTIONS = {"horizontal": HORIZONTAL, "vertical": VERTICAL}
BIAS = 45.0
PARALLEL = 1.0
"""Degrees within which two lines drawn by hand are meant to be parallel."""


def long_way(outlines: Sequence[Polygon]) -> float:
    """The way most pieces are long. The larger pieces break a tie."""
    return VERTICAL if tallness(outlines) > (0, 0) else HORIZONTAL


def tallness(outlines: Sequence[Polygon]) -> tuple[float, float]:
    """By how much the tall pieces outweigh the wide ones: in number, and in area."""
    votes = area = 0.0
    for outline in outlines:
        left, top, right, bottom = outline.bounds
        vote = np.sign(round((bottom - top) - (right - left), 2))
        votes, area = votes + vote, area + vote * outline.area
    return votes, area


def own_grain(drawn: PatternPiece) -> float | None:
    """The grain that the piece itself states: remembered from its marker, or else its grain line."""
    if drawn.from_marker:
        return pose_of(inverse(as_matrix(drawn.from_marker.frame))).orientation.angle
    return heading(*drawn.grain) if drawn.grain else None


def along_fold(drawn: PatternPiece, usual: float) -> float:
    """The grain of a half with no grain line: along its fold, pointing the usual way as far as it can."""
    angle = min((heading(*fold) for fold in drawn.folds), key=lambda angle: off_parallel(angle, usual))
    if off_parallel(angle, usual) > 89:
        usual = VERTICAL if off_parallel(usual, HORIZONTAL) < 45 else HORIZONTAL
    return angle if abs((angle - usual + 180) % 360 - 180) <= 90 else (angle + 180) % 360


def cut_grain(drawn: PatternPiece, grain: float, cut: Cut) -> float:
    """The line to lay along the bolt."""
    if cut.on_bias:
        return _on_bias(drawn, grain)
    return (grain + VERTICAL) % 360 if cut.cross_grain else grain


def _on_bias(drawn: PatternPiece, grain: float) -> float:
    """The line to lay along the bolt for a bias cut. A grain line drawn diagonally across the piece is that already."""
    if drawn.grain and abs(off_parallel(grain, HORIZONTAL) - BIAS) <= PARALLEL:
        turned = carry(axes((0, 0), -grain), drawn.outline)
        if shapely.envelope(drawn.outline).area < shapely.envelope(turned).area:
            return grain
    return (grain + BIAS) % 360
