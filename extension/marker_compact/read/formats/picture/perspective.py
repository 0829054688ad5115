"""A photograph as it would look from straight above, at true size."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from marker_compact.model.rectangle import Rectangle
from marker_compact.read.formats.picture.raster import MOST_TRACED, Picture, Pixels, Raster
from marker_core import MarkerError

FARTHEST = 2.5
"""What is so many times as far from the camera as the rectangle is left off: a table's plane runs on to the horizon."""
OFF_THE_PICTURE = 0.1
"""Of a side, by which a corner may be guessed to lie outside."""


@dataclass(frozen=True)
class Flattened:
    raster: Raster
    shown: Pixels
    """1 where the photograph is. Elsewhere the raster has its rim, drawn out."""
    rectangle: shapely.Polygon
    """In mm."""


def flattened(picture: Picture, rectangle: Rectangle) -> Flattened:
    size = np.array(picture.pixels.shape[1::-1])
    shares = np.array(rectangle.corners) / picture.size
    if np.abs(shares - 0.5).max() > 0.5 + OFF_THE_PICTURE:
        stated = " × ".join(map(str, picture.size))
        raise MarkerError(f"A corner of the rectangle lies outside the photograph, which has {stated} pixels.")
    corners, (width, height) = shares * size, (rectangle.width, rectangle.height)
    if not shapely.LinearRing(corners).is_ccw:  # With y down, they go against the clock, and would mirror it.
        corners = corners[[1, 0, 3, 2]]
    # The side that is most nearly the top stays the top, so that the photograph is not turned over.
    steps = np.roll(corners, -1, axis=0) - corners
    top = int((steps[:, 0] / np.hypot(*steps.T)).argmax())
    corners, (width, height) = np.roll(corners, -top, axis=0), (height, width) if top % 2 else (width, height)
    true = np.array([(0, 0), (width, 0), (width, height), (0, height)])
    to_mm = cv2.getPerspectiveTransform(corners.astype(np.float32), true.astype(np.float32))
    seen = cv2.perspectiveTransform(_near_part(size, to_mm, corners.mean(axis=0))[None], to_mm)[0]
    low, sides = seen.min(axis=0), np.ptp(seen, axis=0)
    pixel_mm = max(math.sqrt(width * height / shapely.Polygon(corners).area), math.sqrt(sides.prod() / MOST_TRACED))
    # OpenCV counts from the middle of the first pixel.
    to_pixels = np.array(
        [[1 / pixel_mm, 0, -low[0] / pixel_mm - 0.5], [0, 1 / pixel_mm, -low[1] / pixel_mm - 0.5], [0, 0, 1]]
    )
    matrix = to_pixels @ to_mm @ np.array([[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]])
    columns, rows = np.ceil(sides / pixel_mm).astype(int).tolist()
    pixels = cv2.warpPerspective(picture.pixels, matrix, (columns, rows), borderMode=cv2.BORDER_REPLICATE)
    shown = cv2.fillPoly(np.zeros((rows, columns), np.uint8), [np.rint((seen - low) / pixel_mm).astype(np.int32)], (1,))
    return Flattened(Raster(pixels, pixel_mm), shown, shapely.Polygon(true - low))


def _near_part(size: np.ndarray, to_mm: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """The corners of the part of the photograph that is not too far away."""
    nearness = to_mm[2] / (to_mm[2] @ (*middle, 1))
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float) * size
    spare = corners @ nearness[:2] + nearness[2] - 1 / FARTHEST
    part = []
    for at in range(4):
        if (spare[at - 1] > 0) != (spare[at] > 0):
            part.append(corners[at - 1] + (corners[at] - corners[at - 1]) * spare[at - 1] / (spare[at - 1] - spare[at]))
        if spare[at] > 0:
            part.append(corners[at])
    return np.array(part)
