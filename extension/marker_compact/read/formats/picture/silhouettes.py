"""Shapes that have no line round them, and only differ from their ground: filled pieces, or cloth on a table."""

from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.read.formats.picture.fitting import fitted
from marker_compact.read.formats.picture.fragments import Places, points_of
from marker_compact.read.formats.picture.raster import Pixels, Raster, sampled, square
from marker_compact.read.tolerances import LARGE_MM2, SMALLEST_MM2

EVERYWHERE = np.ones((1, 1), np.uint8)
MOST_PIXELS = 9_000_000
NARROWEST_MM = 4.0
"""What is narrower is a line, a letter or a thread."""
LEAST_CONTRAST = 14
"""Levels of 255, across a shape's edge."""
SHARP_SHARE = 0.8
"""Of its edge, which has that contrast. The edge of a shadow or of a lamp's light has none."""
RIM = 0.02
"""Of a picture's sides, which shows the ground."""
SAME_SHAPE = 0.9
"""Of the ground that either of two shapes covers, which both do."""
GROUND_PIXELS = 120
"""Along the longer side, in which the ground's shade is fitted."""


@dataclass(frozen=True, eq=False)
class Silhouette:
    """In mm."""

    outline: Places
    holes: list[Places]
    colour: NDArray[np.float64]
    is_cut_off: bool
    """It runs off the picture."""

    @property
    def area(self) -> shapely.Polygon:
        outline, *holes = (points_of(ring) for ring in (self.outline, *self.holes))
        parts = shapely.get_parts(shapely.make_valid(shapely.Polygon(outline, holes), method="structure"))
        return max(parts, key=lambda part: part.area)


def are_one_shape(outline: Places, area: shapely.Polygon) -> bool:
    hull = shapely.linestrings(points_of(outline)).convex_hull
    return (hull & area).area > SAME_SHAPE * (hull | area).area


def silhouettes(raster: Raster, shown: Pixels = EVERYWHERE, smallest: float = LARGE_MM2) -> list[Silhouette]:
    """`shown` is a mask of where the picture is, if that is not everywhere."""
    raster = raster.reduced(MOST_PIXELS)
    size, pixel_mm = raster.pixels.shape[1::-1], raster.pixel_mm
    pixels = cv2.GaussianBlur(raster.pixels, (3, 3), 0).reshape(size[1], size[0], -1)
    shown = cv2.resize(shown, size, interpolation=cv2.INTER_NEAREST)
    unlike = cv2.absdiff(pixels, _ground(pixels, shown)).reshape(pixels.shape)
    unlike = np.maximum.reduce([unlike[..., colour] for colour in range(pixels.shape[2])]) * shown
    narrowest = square(NARROWEST_MM / pixel_mm)
    wide = cv2.morphologyEx(unlike, cv2.MORPH_OPEN, narrowest)
    level = max(_parting_level(wide[::4, ::4][shown[::4, ::4] > 0]), LEAST_CONTRAST / 2)
    # Opening blunts the corners, so they are taken from the picture again.
    mask = ((unlike > level) & (cv2.dilate(wide, square(2 * len(narrowest))) > level)).view(np.uint8)
    mask = cv2.morphologyEx(mask, cv2.MORPH_OPEN, square(3))
    within = cv2.erode(shown, square(5), borderValue=(0,))
    contours, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
    areas = [cv2.contourArea(contour) * pixel_mm**2 for contour in contours]
    found = []
    for number, contour in enumerate(contours):
        if areas[number] < smallest or family[0, number, 3] >= 0:
            continue
        places, inwards = _edge(contour)
        inside, outside = (sampled(pixels, places + side * inwards * (len(narrowest) / 2 + 1)) for side in (1, -1))
        is_within = sampled(within, places) > 0
        contrasts = np.abs(inside.astype(int) - outside).max(axis=1)[is_within]
        if not is_within.any() or np.mean(contrasts >= LEAST_CONTRAST) < SHARP_SHARE:
            continue
        own = np.flatnonzero(family[0, :, 3] == number).tolist()
        holes = [_outline(contours[each], pixel_mm) for each in own if areas[each] >= SMALLEST_MM2]
        colour = np.median(inside, axis=0) * np.ones(3)
        found.append(Silhouette(_outline(contour, pixel_mm), holes, colour, not is_within.all()))
    return found


def _ground(pixels: Pixels, shown: Pixels) -> Pixels:
    """The colour along the picture's rim, carried across it with its shade."""
    size = pixels.shape[1::-1]
    small = [max(round(side * GROUND_PIXELS / max(size)), 3) for side in size]
    colours = cv2.resize(pixels, small, interpolation=cv2.INTER_AREA).reshape(-1, pixels.shape[2]).astype(float)
    inner = cv2.erode(cv2.resize(shown, small, interpolation=cv2.INTER_NEAREST), square(3))
    on_rim = (inner > cv2.erode(inner, square(2 * RIM * GROUND_PIXELS), borderValue=(0,))).ravel()
    if not on_rim.any():
        return pixels
    y, x = (each.ravel() for each in np.mgrid[-1 : 1 : small[1] * 1j, -1 : 1 : small[0] * 1j])
    terms = np.column_stack([np.ones_like(x), x, y])
    ground = np.median(colours[on_rim], axis=0) * np.ones_like(colours)
    for _ in range(3):
        # Shapes and shadows reach the rim too, so the places that fit worst are passed over.
        misses = np.abs(colours - ground).max(axis=1)
        fitting = on_rim & (misses <= 3 * np.median(misses[on_rim]) + 1)
        ground = terms @ np.linalg.lstsq(terms[fitting], colours[fitting])[0]
    return cv2.resize(np.clip(ground, 0, 255).round().astype(np.uint8).reshape(small[1], small[0], -1), size)


def _parting_level(levels: Pixels) -> float:
    """Half way between the ground and the shapes."""
    if not levels.size:
        return 255.0
    is_shape = levels > cv2.threshold(levels, 0, 1, cv2.THRESH_OTSU)[0]
    if is_shape.all() or not is_shape.any():
        return 255.0
    return float(np.median(levels[~is_shape]) + np.percentile(levels[is_shape], 25)) / 2


def _edge(contour: NDArray) -> tuple[Places, Places]:
    """Its places, and the way into the shape from each. OpenCV goes round a shape against the clock."""
    places = contour.reshape(-1, 2) @ np.array([1, 1j])
    along = np.roll(places, -3) - np.roll(places, 3)
    return places, -1j * along / np.maximum(np.abs(along), 1e-9)


def _outline(contour: NDArray, pixel_mm: float) -> Places:
    """A contour runs through the middles of the shape's outermost pixels."""
    places, inwards = _edge(contour)
    places = places - inwards / 2
    places = (np.roll(places, 1) + places + np.roll(places, -1)) / 3
    return (fitted(np.append(places, places[0]), 2.0, pixel_mm) + 0.5 + 0.5j) * pixel_mm
