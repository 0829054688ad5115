"""A picture file's pixels as a viewer shows them, and the resolution that it states."""

import io
import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageOps
from PIL.JpegImagePlugin import JpegImageFile
from PIL.PngImagePlugin import PngImageFile

from marker_compact.read.formats.picture import PNG
from marker_compact.svg.viewports import MM_PER_INCH
from marker_core import MarkerError

Pixels = NDArray[np.uint8]
"""Rows and columns, and then red, green and blue unless it is grey."""

MOST_PIXELS = 150_000_000
"""A0 at 300 dpi has 139 million."""
MOST_TRACED = 36_000_000
"""A larger picture is reduced to this, which is A0 at 150 dpi."""
FINEST_DPI = 200
"""A finer picture is reduced to this: it shows the paper's fibres, and no more of its lines."""
SMALLEST_SIDE = 16
SCREEN_DPI = (72, 96, 120, 144, 192)
"""What programs state when they know no resolution, and what screenshots state."""
LIKELY_DPI = (20, 4800)
_ON_ITS_SIDE = (5, 6, 7, 8)


@dataclass(frozen=True)
class Raster:
    pixels: Pixels
    pixel_mm: float

    @property
    def size(self) -> tuple[float, float]:
        return self.pixels.shape[1] * self.pixel_mm, self.pixels.shape[0] * self.pixel_mm

    def reduced(self, most: float = MOST_TRACED) -> "Raster":
        """No finer than is worth tracing."""
        pixel_mm = max(self.pixel_mm, MM_PER_INCH / FINEST_DPI, math.sqrt(math.prod(self.size) / most))
        if (share := self.pixel_mm / pixel_mm) == 1 or min(self.pixels.shape[:2]) * share < 1:
            return self
        return Raster(cv2.resize(self.pixels, None, fx=share, fy=share, interpolation=cv2.INTER_AREA), pixel_mm)


@dataclass(frozen=True)
class Picture:
    """Upright, and with square pixels."""

    pixels: Pixels
    size: tuple[int, int]
    """In the file's own pixels, upright, before it was reduced."""
    dpi: float | None
    """Across, as the file states it."""
    is_from_a_camera: bool

    @property
    def is_measured(self) -> bool:
        """Its resolution is one that somebody meant."""
        return self.dpi is not None and round(self.dpi) not in SCREEN_DPI and not self.is_from_a_camera

    def at(self, dpi: float) -> Raster:
        return Raster(self.pixels, MM_PER_INCH / dpi * self.size[0] / self.pixels.shape[1])


def hold_pixels(count: int, what: str) -> None:
    if count > MOST_PIXELS:
        raise MarkerError(
            f"{what} has {count / 1e6:,.0f} million pixels, and {MOST_PIXELS // 10**6} million are the most that are "
            "traced. Scan or save it at a lower resolution: 150 dpi is enough."
        )


def open_picture(source: bytes) -> Picture:
    try:
        # Not `Image.open`, which has a lower limit of its own.
        with (PngImageFile if source.startswith(PNG) else JpegImageFile)(io.BytesIO(source)) as image:
            hold_pixels(image.width * image.height, "The picture")
            return _picture(image)
    except MarkerError:
        raise
    except (OSError, SyntaxError, ValueError):
        raise MarkerError("The picture is damaged or cut off, and cannot be read. Save or download it again.") from None


def _picture(image: Image.Image) -> Picture:
    if min(image.size) < SMALLEST_SIDE:
        raise MarkerError(f"The picture has only {image.width} × {image.height} pixels, too few to show a pattern.")
    size, dpi, exif = image.size, _resolution(image), image.getexif()
    is_from_a_camera = ExifTags.Base.FocalLength in exif.get_ifd(ExifTags.IFD.Exif)
    if exif.get(ExifTags.Base.Orientation) in _ON_ITS_SIDE:
        size, dpi = size[::-1], dpi and dpi[::-1]
    ImageOps.exif_transpose(image, in_place=True)
    image = _on_white(image)
    width, height = size[0], size[1] * (dpi[0] / dpi[1] if dpi else 1)
    share = min(1.0, math.sqrt(MOST_TRACED / (width * height)))
    if (traced := (round(width * share), round(height * share))) != image.size:
        image = image.resize(traced, Image.Resampling.BOX if share < 1 else Image.Resampling.BILINEAR)
    return Picture(np.asarray(image), size, dpi[0] if dpi else None, is_from_a_camera)


def _resolution(image: Image.Image) -> tuple[float, float] | None:
    across, down = map(float, image.info.get("dpi", (0, 0)))
    if not all(LIKELY_DPI[0] <= each <= LIKELY_DPI[1] for each in (across, down)):
        return None
    # PNG counts whole pixels to the metre.
    return round(across, 1), round(down, 1)


def _on_white(image: Image.Image) -> Image.Image:
    """With 8 bits to each colour, and paper where it is clear."""
    if image.mode.startswith("I"):
        return Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if not image.has_transparency_data:
        return image if image.mode == mode else image.convert(mode)
    clear = image if image.mode == mode + "A" else image.convert(mode + "A")
    paper = Image.new(mode, image.size, "white")
    paper.paste(clear, mask=clear)
    return paper


def sampled(pixels: NDArray, places: NDArray[np.complex128]) -> NDArray:
    """The nearest pixel to each place. A pixel's middle is at whole numbers."""
    rows = np.clip(np.rint(places.imag).astype(np.int32), 0, pixels.shape[0] - 1)
    return pixels[rows, np.clip(np.rint(places.real).astype(np.int32), 0, pixels.shape[1] - 1)]


def square(side: float) -> Pixels:
    """For morphology, of an odd number of pixels."""
    return np.ones((max(3, round(side) | 1),) * 2, np.uint8)


def disc(radius: float) -> Pixels:
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * max(1, round(radius)) + 1,) * 2)
