"""Give traced strokes their pens. The reader tells lines apart by them, so like strokes get the very same one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from marker_compact.read.formats.picture.strokes import Stroke
from marker_compact.read.grouping import grouped
from marker_compact.read.pages.page import Paint

SAME_WEIGHT, SAME_WEIGHT_ON_TILES = 0.8, 1.6
"""Doublings. A thin line's weight differs this much by how it falls on the pixels, and more from scan to scan."""
SAME_HUE = 0.17
SHORT_MM = 20.0
"""A shorter stroke shows its pen poorly, and takes a known one that is twice as far off."""
GREY = 0.85
"""Ink that takes this share of each colour has no colour."""
BLUR_PIXELS = (1.6, 2.8)
"""The width that a hairline shows with, from a sharp picture to a soft one. The thinnest long line tells which."""
THINNEST_PIXELS = 0.5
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

    def unlikeness(self, other: "Look", same_weight: float) -> float:
        """Below 1 if they are of one ink and width."""
        weights = abs(np.log2(max(self.weight, 1e-3) / max(other.weight, 1e-3))) / same_weight
        return max(weights, np.abs(self.hue - other.hue).max() / SAME_HUE)


def pens_for(looks: Sequence[Look], are_tiles: bool) -> dict[Look, Paint]:
    """The longest strokes set the pens, and each of the others takes the nearest that will do."""
    longest_first = sorted(looks, key=lambda look: -look.length)
    firsts: list[Look] = []
    inks: dict[Look, Look] = {}
    for look in longest_first:
        unlikeness = partial(look.unlikeness, same_weight=SAME_WEIGHT_ON_TILES if are_tiles else SAME_WEIGHT)
        nearest = min(firsts, key=unlikeness, default=None)
        if nearest is None or unlikeness(nearest) > (2 if look.length < SHORT_MM else 1):
            firsts.append(nearest := look)
        inks[look] = nearest
    thinnest = min((look.width / look.pixel for look in looks if look.length > SHORT_MM), default=0.0)
    blur, pens = float(np.clip(thinnest, *BLUR_PIXELS)), {}
    for first, alike in grouped(longest_first, inks.__getitem__).items():
        width = max(
            max(first.width**2 - (blur * first.pixel) ** 2, 0) ** 0.5, first.weight, THINNEST_PIXELS * first.pixel
        )
        darkness = 1.0 if first.weight > BLACK * width else first.weight / width
        taken = (first.hue if first.hue.min() < GREY else np.ones(3)) * darkness
        known: list[tuple[float, ...]] = []
        for look in alike:
            dashes = next((each for each in known if _are_alike(each, look.dashes)), None)
            if dashes is None:
                known.append(dashes := look.dashes)
            pens[look] = Paint(colour_of(255 * (1 - taken)), None, round(width, 2), dashes, False, ())
    return pens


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
                return tuple(np.median(turns, axis=0).round(1).ravel().tolist())
    return tuple(np.median(steps, axis=0).round(1).tolist())


def _are_alike(dashes: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return len(dashes) == len(others) and np.allclose(dashes, others, SAME_DASH, SAME_DASH_MM)
