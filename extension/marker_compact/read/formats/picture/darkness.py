"""Tell ink from paper, whatever the paper's colour, shade and grain."""

from dataclasses import dataclass

import cv2
import numpy as np

from marker_compact.read.formats.picture.raster import Pixels, Raster, square

WIDEST_INK_MM = 8.0
"""What is wider both ways is a ground, on which ink may lie."""
WIDEST_PALE_MM = 2.2
"""What is pale and wider is a tint or a watermark."""
PALE = 110
"""Darkness is in levels of 255."""
FAINTEST_INK, FAINTEST_LINE = 16, 34
"""Ink fades to the first, and somewhere along each line reaches the second."""
INK_OVER_NOISE, LINE_OVER_NOISE = 4, 7
"""The same in deviations of the paper's grain."""
GRAINY = 2.5
"""Paper whose levels deviate by more is smoothed first."""
DIM = 100
"""A ground below this level is no paper, and its grain is not magnified as a shadow's is."""
SURVEY_MM = 1.5
"""The pixels in which grounds are looked at."""
UNEVEN = 7
"""Levels between a ground's neighbouring pixels of that size. Shade on paper changes by less."""
BUSY = 0.55
"""Of a patch, which ink covers. Even bold print covers less."""
PATCH_MM = 20.0
"""The smallest patch of a photograph, or of a table's grain."""
PHOTOGRAPH_SHARE = 0.12
"""Of a picture, in such patches."""


@dataclass(frozen=True)
class Darkness:
    levels: Pixels
    """By how much each pixel is darker than its ground."""
    ink: Pixels
    """255 within the edges of lines, letters and small shapes."""
    faintest: float
    """The least level that is ink."""
    clearest: float
    """The level that shows that a stroke is no stain."""


def dark_on_light(raster: Raster) -> Raster:
    """A projector's or a blueprint's light lines become dark ones."""
    grey = _grey(raster.reduced(most=4_000_000).pixels)
    if np.median(grey[::4, ::4]) > DIM:
        return raster
    ground = cv2.medianBlur(grey, 15)
    lighter, darker = (np.count_nonzero(cv2.subtract(*pair) > DIM / 2) for pair in ((grey, ground), (ground, grey)))
    is_all_dark = np.percentile(ground[::4, ::4], 98) < DIM
    return Raster(255 - raster.pixels, raster.pixel_mm) if is_all_dark and lighter > 2 * darker else raster


def darkness_of(raster: Raster) -> Darkness:
    grey = _grey(raster.pixels)
    if _deviation(cv2.absdiff(grey[::7, :-2], grey[::7, 2:])) > GRAINY:
        grey = cv2.GaussianBlur(grey, (3, 3), 0.7)
    ground = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, square(WIDEST_INK_MM / raster.pixel_mm))
    levels = cv2.divide(cv2.subtract(ground, grey), np.maximum(ground, DIM), scale=255)
    wide = cv2.morphologyEx(levels, cv2.MORPH_OPEN, square(max(7, WIDEST_PALE_MM / raster.pixel_mm)))
    # The tips of a dark shape are narrow, and belong to it all the same.
    is_pale = cv2.compare(cv2.dilate(wide, square(WIDEST_INK_MM / raster.pixel_mm)), PALE, cv2.CMP_LT)
    levels = cv2.subtract(levels, wide & is_pale)
    sample = levels[::5, ::5]
    usual = float(np.median(sample))
    noise = 1.5 * float(np.median(np.abs(sample - np.float32(usual))))
    levels = cv2.subtract(levels, usual)
    faintest, clearest = max(FAINTEST_INK, INK_OVER_NOISE * noise), max(FAINTEST_LINE, LINE_OVER_NOISE * noise)
    # A line's edge is where it is half as dark as in its middle.
    edge = np.maximum(cv2.dilate(levels, square(5)) >> 1, np.uint8(min(faintest, 254)))
    ink = cv2.compare(levels, edge, cv2.CMP_GT)
    if (patches := _patches(ground, ink, raster.pixel_mm)).any():
        ink[cv2.resize(patches, ink.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0] = 0
    return Darkness(levels, ink, faintest, clearest)


def is_a_photograph(raster: Raster) -> bool:
    """It shows things in light and shade, and not lines on paper."""
    grey = _grey((raster := raster.reduced(most=2_000_000)).pixels)
    ground = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, square(WIDEST_INK_MM / raster.pixel_mm))
    ink = cv2.compare(cv2.subtract(ground, grey), FAINTEST_LINE, cv2.CMP_GT)
    return bool(np.mean(_patches(ground, ink, raster.pixel_mm) > 0) > PHOTOGRAPH_SHARE)


def _patches(ground: Pixels, ink: Pixels, pixel_mm: float) -> Pixels:
    """Where the ground is uneven, or more inked than bare, in pixels of SURVEY_MM."""
    size = [max(1, round(side * min(1.0, pixel_mm / SURVEY_MM))) for side in ground.shape[::-1]]
    ground, ink = (cv2.resize(each, size, interpolation=cv2.INTER_AREA) for each in (ground, ink))
    patch = square(PATCH_MM / SURVEY_MM)
    is_uneven = cv2.morphologyEx(ground, cv2.MORPH_GRADIENT, square(3)) > UNEVEN
    marked = np.maximum(is_uneven * np.uint8(255), ink)
    busy = (cv2.blur(marked, patch.shape) > BUSY * 255).astype(np.uint8)
    return cv2.dilate(cv2.morphologyEx(busy, cv2.MORPH_OPEN, patch), square(len(patch) / 2))


def _grey(pixels: Pixels) -> Pixels:
    """Between its lightness, which JPEG keeps sharp, and its darkest colour, in which even yellow shows."""
    if pixels.ndim == 2:
        return pixels
    darkest = np.minimum(np.minimum(pixels[..., 0], pixels[..., 1]), pixels[..., 2])
    return cv2.addWeighted(cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY), 0.5, darkest, 0.5, 0)


def _deviation(differences: Pixels) -> float:
    """Of a normal noise, from the differences between pairs of its values."""
    return 1.05 * float(np.median(differences)) if differences.size else 0.0
