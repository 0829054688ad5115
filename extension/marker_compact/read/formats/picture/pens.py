"""Give traced strokes their pens. The reader tells lines apart by them, so like strokes get the very same one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.read.formats.picture.fragments import Places, points_of
from marker_compact.read.formats.picture.strokes import Stroke
from marker_compact.read.pages.page import PageLine, Paint
from marker_compact.read.tolerances import NOTCH_MM

SAME_WEIGHT = 0.8
"""Doublings. A thin line's weight differs this much by how it falls on the pixels."""
SAME_HUE = 0.17
SHORT_MM = 20.0
"""A shorter stroke shows its pen poorly, and takes a known one that is twice as far off."""
GREY = 0.85
"""Ink that takes this share of each colour has no colour."""
BLUR_PIXELS = (1.6, 2.8)
"""The width that a hairline shows with, from a sharp picture to a soft one. The thinnest long line tells which."""
WIDER_THAN_BLUR, THINNEST_PIXELS = 1.4, 0.5
BLACK = 0.8
"""Ink that is darker is black."""
SAME_DASH, SAME_DASH_MM = 0.18, 0.45
"""Dashes of one pen differ by no more than this share and this length together."""
LONGEST_PERIOD = 4
REPEATING = 0.7
"""This share of a line's dashes is like those a period before. The rest are cut short at corners and crossings."""


@dataclass(frozen=True, eq=False)
class Look:
    """How one stroke shows, in mm."""

    length: float
    width: float
    weight: float
    hue: NDArray[np.float64]
    dashes: tuple[float, ...]
    pixel: float

    @classmethod
    def of(cls, stroke: Stroke, pixel_mm: float) -> "Look":
        width, weight = (float(stroke.usual(measure)) * pixel_mm for measure in ("width", "weight"))
        dashes = _period(np.array(list(stroke.dashes())) * pixel_mm) if stroke.is_dashed else ()
        return cls(stroke.length * pixel_mm, width, weight, stroke.usual("hue"), dashes, pixel_mm)

    def unlikeness(self, other: "Look", same_weight: float = SAME_WEIGHT) -> float:
        """Below 1 if they are of one ink and width."""
        weights = abs(np.log2(max(self.weight, 1e-3) / max(other.weight, 1e-3))) / same_weight
        return max(weights, np.abs(self.hue - other.hue).max() / SAME_HUE)


def pens_for(looks: Sequence[Look]) -> dict[Look, Paint]:
    """The longest strokes set the pens, and each of the others takes the nearest that will do."""
    longest_first = sorted(looks, key=lambda look: -look.length)
    thinnest = min((look.width / look.pixel for look in looks if look.length > SHORT_MM), default=0.0)
    blur = float(np.clip(thinnest, *BLUR_PIXELS))
    inks: list[Look] = []
    dashed: list[Look] = []
    pens: dict[Look, Paint] = {}
    for look in longest_first:
        # Short dashes show their weight poorly, and their lengths tell them apart anyway.
        alike = (each for each in dashed if _are_alike(each.dashes, look.dashes))
        if first := next((each for each in alike if look.unlikeness(each, math.inf) < 1), None):
            pens[look] = pens[first]
            continue
        ink = min(inks, key=look.unlikeness, default=None)
        if ink is None or look.unlikeness(ink) > (2 if look.length < SHORT_MM else 1):
            inks.append(ink := look)
        colour, width = _ink_of(ink, blur)
        pens[look] = Paint(colour, None, width, look.dashes, False, ())
        dashed += [look] * bool(look.dashes)
    return pens


def _ink_of(look: Look, blur: float) -> tuple[str, float]:
    """Its colour and width. A line that is hardly wider than the blur may be pale or fine, and is taken to be fine."""
    shown = look.width / look.pixel
    unblurred = (shown**2 - blur**2) ** 0.5 if shown > WIDER_THAN_BLUR * blur else 0.0
    width = max(look.weight, look.pixel * max(unblurred, THINNEST_PIXELS))
    darkness = 1.0 if look.weight > BLACK * width else look.weight / width
    taken = (look.hue if look.hue.min() < GREY else np.ones(3)) * darkness
    return colour_of(255 * (1 - taken)), round(width, 2)


def pen_of_a_mark(outline: Places, colour: str, lines: Sequence[PageLine]) -> Paint:
    """On a line it is stroked in the lines' nearest colour, and so has that size. With no stroke it is a letter."""
    long = [line for line in lines if line.extent > NOTCH_MM]
    if not shapely.intersects(shapely.polygons(points_of(outline)), [line.geometry for line in long]).any():
        return Paint(colour, colour, 0.0, (), False, ())
    alike = {line.pen.stroke for line in long}
    stroke = min(sorted(filter(None, alike)), key=lambda each: np.abs(_hue_of(each) - _hue_of(colour)).max())
    return Paint(stroke, colour, next(line.pen.width for line in long if line.pen.stroke == stroke), (), False, ())


def are_of_one_ink(pen: Paint, other: Paint) -> bool:
    """They may differ in weight."""
    if not (pen.stroke and other.stroke) or bool(pen.dashes) != bool(other.dashes):
        return False
    is_alike = not pen.dashes or math.isclose(sum(pen.dashes), sum(other.dashes), rel_tol=SAME_DASH)
    return is_alike and np.abs(_hue_of(pen.stroke) - _hue_of(other.stroke)).max() < 2 * SAME_HUE


def _hue_of(colour: str) -> NDArray[np.float64]:
    taken = 256.0 - np.array(list(bytes.fromhex(colour[1:])))
    return taken / taken.max()


def colour_of(levels: NDArray[np.float64]) -> str:
    return "#" + bytes(np.clip(np.rint(levels), 0, 255).astype(np.uint8)).hex()


def _period(steps: NDArray[np.float64]) -> tuple[float, ...]:
    """The lengths of dashes and gaps in turn, from the longest dash."""
    lengths = steps[:, 0]
    for period in range(1, min(LONGEST_PERIOD, len(steps) // 2) + 1):
        repeats = np.isclose(lengths[period:], lengths[:-period], SAME_DASH, SAME_DASH_MM)
        if repeats.mean() >= REPEATING:
            # Each turn of the period starts at its longest dash, so a dash that is lost shifts no other.
            turns = np.array([steps[at : at + period] for at in range(len(steps) - period + 1)])
            turns = turns[turns[:, 0, 0] >= turns[:, :, 0].max(axis=1)]
            if len(turns):
                usual = np.median(turns, axis=0).round(1)
                return tuple(
                    (usual[0] if np.allclose(usual, usual[0], SAME_DASH, SAME_DASH_MM) else usual).ravel().tolist()
                )
    return tuple(np.median(steps, axis=0).round(1).tolist())


def _are_alike(dashes: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return len(dashes) == len(others) and np.allclose(dashes, others, SAME_DASH, SAME_DASH_MM)
