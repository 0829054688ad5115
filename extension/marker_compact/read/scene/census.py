"""Count pieces while they are being drawn, so that too many are refused before the rest is read."""

import numpy as np
import shapely

from marker_compact.read import limits
from marker_compact.read.scene.figures import Figure

SMALLEST_MM = 20.0
"""Smaller rings may be notches, drill holes or letters."""
BATCH = 500


def refuse_too_many_pieces(figures: list[Figure]) -> None:
    """Rings that hold no other are counted: so seam lines and frames add nothing."""
    rings = (
        f
        for f in figures
        if f.closed and f.extent > SMALLEST_MM and not f.lettered and f.place.role in (None, "outline")
    )
    bounds = np.unique([ring.bounds for ring in rings], axis=0)
    if len(bounds) <= limits.PIECES:
        return
    boxes = shapely.box(*bounds.T)
    tree, holders, pairs = shapely.STRtree(boxes), 0, 0
    for at in range(0, len(boxes), BATCH):
        outer, inner = tree.query(boxes[at : at + BATCH]) + np.array([[at], [0]])
        limits.hold_contacts(pairs := pairs + len(outer))
        holds = ((bounds[inner] - bounds[outer]) * (1, 1, -1, -1) >= 0).all(axis=1) & (inner != outer)
        holders += len(np.unique(outer[holds]))
    limits.hold_pieces(len(boxes) - holders)
