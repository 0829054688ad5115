"""The areas that strokes enclose."""

import numpy as np
import shapely

from marker_compact.read.cad.lines import TOUCH, segments_of
from marker_compact.read.formats.shapes import Shape
from marker_compact.svg.transforms import Points

LEAST_FACE = 25.0


def faces(strokes: list[Shape], walls: list[Points]) -> list[shapely.Polygon]:
    """The areas that open strokes enclose, together with `walls`: the known outlines, and the cloth's edges."""
    lines = [stroke.points for stroke in strokes]
    segments = segments_of([*lines, *walls])
    owners = np.repeat(np.arange(len(lines) + len(walls)), [len(line) - 1 for line in (*lines, *walls)])
    pieces = shapely.linestrings(segments)
    ends = shapely.points(np.array([line[[0, -1]] for line in lines]).reshape(-1, 2))
    # Rounding leaves an end a little short of the line that it meets, so each is joined to all lines near it.
    end, segment = shapely.STRtree(pieces).query(ends, "dwithin", TOUCH)
    end, segment = (side[owners[segment] != end // 2] for side in (end, segment))
    joins = shapely.get_coordinates(shapely.shortest_line(ends[end], pieces[segment])).reshape(-1, 2, 2)
    steps = joins[:, 1] - joins[:, 0]
    joins[:, 1] += steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None] * 0.01
    network = [*map(shapely.linestrings, (*lines, *walls)), *shapely.linestrings(joins)]
    noded = shapely.union_all(network, grid_size=0.001)
    found = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [face for face in found if face.area >= LEAST_FACE]
