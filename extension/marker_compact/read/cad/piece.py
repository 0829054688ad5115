"""One piece of a marker file."""

from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.read.cad.outlines import Outline
from marker_compact.read.formats.shapes import Shape
from marker_compact.svg.transforms import Points

LONGEST_GRAIN_LINE = 200.0


@dataclass(eq=False)
class LaidOutline:
    outline: Outline
    marks: list[Shape]
    texts: list[Shape]
    grain: Points | None
    """From tail to head, if it is drawn."""
    name: str = ""
    size: str | None = None
    backward: bool = False
    """Where it has no grain line: whether its top points to the start of the marker."""
    fold: Points | None = None
    """The ends of the edge that is not cut, for a half on folded cloth."""

    @property
    def spot(self) -> Points:
        return shapely.get_coordinates(self.outline.cloth.representative_point())[0]

    def grain_line(self) -> Points:
        """As drawn, or else along the bolt, as the piece lies."""
        if self.grain is not None:
            return self.grain
        cloth, (left, _, right, _) = self.outline.cloth, self.outline.area.bounds
        y = self.spot[1]
        chord = max(
            shapely.get_parts(cloth.intersection(shapely.linestrings([(left, y), (right, y)]))), key=shapely.length
        )
        middle, half = shapely.get_coordinates(chord.centroid)[0], min(chord.length / 4, LONGEST_GRAIN_LINE / 2)
        return middle + np.array([[-half, 0], [half, 0]]) * (-1 if self.backward else 1)
