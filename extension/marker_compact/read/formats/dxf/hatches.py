"""Hatches. Most fill an outline that is drawn anyway, but a piece may be nothing else."""

import numpy as np
import shapely

from marker_compact.read.cad.lines import segments_of
from marker_compact.read.formats.shapes import Shape

SAME_LINE = 0.5
PROBES = 50
DRAWN = 0.9
"""The share of a hatch's edge that lies on other lines, if it only fills them."""


def without_repeated_edges(shapes: list[Shape]) -> list[Shape]:
    if not any(shape.role == "hatch" for shape in shapes):
        return shapes
    lines = segments_of([shape.points for shape in shapes if shape.is_stroke and shape.role != "hatch"])
    tree = shapely.STRtree(shapely.linestrings(lines))
    kept = []
    for shape in shapes:
        if shape.role != "hatch":
            kept.append(shape)
            continue
        stops = (np.arange(PROBES) + 0.5) / PROBES
        probes = shapely.line_interpolate_point(shapely.linestrings(shape.points), stops, normalized=True)
        if tree.query_nearest(probes, SAME_LINE, all_matches=False).shape[1] < DRAWN * PROBES:
            kept.append(Shape(shape.layer, shape.points))
    return kept
