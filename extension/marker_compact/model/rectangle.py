"""A rectangle of known size in a photograph, by which its perspective is taken out."""

import math
from dataclasses import dataclass

import shapely

from marker_core import MarkerError

SMALLEST_SIDE_MM, LARGEST_SIDE_MM = 10.0, 20_000.0
SMALLEST_SIDE_PIXELS = 10
MOST_FORESHORTENED = 1.5
"""A rectangle seen from 48° off the vertical looks so much longer. With its sides swapped, A4 looks twice as long."""


@dataclass(frozen=True)
class Rectangle:
    corners: tuple[tuple[float, float], ...]
    """In order round it. They are pixels from the top left of the photograph, as a viewer shows it."""
    width: float
    """From the first corner to the second, in mm."""
    height: float

    def __post_init__(self) -> None:
        if not all(SMALLEST_SIDE_MM <= side <= LARGEST_SIDE_MM for side in (self.width, self.height)):
            raise MarkerError("Each side of the rectangle must be between 1 cm and 20 m long.")
        if len(self.corners) != 4 or not all(math.isfinite(x + y) for x, y in self.corners):
            raise MarkerError("A rectangle has four corners. Give each as two numbers.")
        shape = shapely.Polygon(self.corners)
        sides = [math.dist(self.corners[at - 1], self.corners[at]) for at in range(4)]
        is_convex = shape.is_valid and shapely.get_num_coordinates(shape.convex_hull) == 5
        if not is_convex or min(sides) < SMALLEST_SIDE_PIXELS:
            raise MarkerError("Those are not the corners of a rectangle. Give them in order, going once round it.")
        stretch = (sides[1] + sides[3]) / (sides[0] + sides[2]) / (self.width / self.height)
        if not 1 / MOST_FORESHORTENED < stretch < MOST_FORESHORTENED:
            raise MarkerError(
                "The rectangle in the photograph does not look like one with those sides. The width is from the first "
                "corner to the second: are the two swapped? If not, take the photograph from straight above."
            )
