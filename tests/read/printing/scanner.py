"""Turns a printed PDF into pictures, as an export or a scanner would."""

import io
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np
import pypdfium2
from PIL import Image


@dataclass(frozen=True)
class Wear:
    """What a scanner does to a page. With none of it, the picture is as a program exports it."""

    skew: float = 0.0
    """Degrees against the clock, about the page's middle."""
    shift: tuple = (0.0, 0.0)
    """Pixels."""
    blur: float = 0.0
    shade: float = 0.0
    """How much darker one corner is than the opposite one."""
    noise: float = 0.0
    specks: float = 0.0
    """In a million pixels."""


CLEAN = Wear()
WORN = Wear(skew=1.3, blur=0.6, shade=0.25, noise=5, specks=60)


def pages_of(pdf, dpi):
    """Each as rows, columns and colours, with its pixels exactly of that size."""
    document = pypdfium2.PdfDocument(pdf)
    for page in document:
        fine = page.render(2 * dpi / 72, rev_byteorder=True).to_numpy()[..., :3]
        # PDFium fills a whole number of pixels with the page.
        across, down = (
            side * dpi / 72 / pixels for side, pixels in zip(page.get_size(), fine.shape[1::-1], strict=True)
        )
        yield cv2.resize(fine, None, fx=across, fy=down, interpolation=cv2.INTER_AREA)
    document.close()


def moving(size, wear):
    """The matrix by which the scanner moves the pixels."""
    matrix = cv2.getRotationMatrix2D(((size[0] - 1) / 2, (size[1] - 1) / 2), wear.skew, 1)
    matrix[:, 2] += wear.shift
    return matrix


def scanned(pixels, wear=CLEAN, seed=0):
    random, size = np.random.default_rng(seed), pixels.shape[1::-1]
    if wear.skew or any(wear.shift):
        pixels = cv2.warpAffine(pixels, moving(size, wear), size, borderValue=(255, 255, 255))
    for _ in range(round(wear.specks * size[0] * size[1] / 1e6)):
        place, level = random.integers(size).tolist(), int(random.integers(30, 160))
        cv2.circle(pixels, place, int(random.integers(0, 3)), (level,) * 3, -1)
    if wear.blur:
        pixels = cv2.GaussianBlur(pixels, (5, 5), wear.blur)
    if wear.shade or wear.noise:
        across, down = (np.linspace(0, wear.shade / 2, side, dtype=np.float32) for side in size)
        light = 0.97 - across - down[:, None]
        grain = wear.noise * random.standard_normal(size[::-1], np.float32)
        pixels = cv2.merge([(each * light + grain).clip(0, 255).astype(np.uint8) for each in cv2.split(pixels)])
    return Image.fromarray(pixels)


def saved(image, format="PNG", **how):
    file = io.BytesIO()
    image.save(file, format, **{"compress_level": 1} | how)
    return file.getvalue()


def worn_scan(pdf, dpi, seed=0):
    """A PDF of its pages, each crooked and shifted in its own way."""
    chance, scans = Random(seed), []
    for page in pages_of(pdf, dpi):
        wear = replace(WORN, skew=chance.uniform(-1, 1), shift=(chance.uniform(-9, 9), chance.uniform(-9, 9)))
        scans.append(scanned(page, wear))
    return as_pdf(scans, dpi)


def as_pdf(images, dpi):
    """A page for each, as JPEG."""
    return saved(images[0], "PDF", save_all=True, append_images=images[1:], resolution=dpi, quality=80)
