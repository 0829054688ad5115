"""Labels that a drawing has as shapes: letters that were turned into outlines, or written stroke by stroke."""

from collections.abc import Sequence

import cv2
import numpy as np
import shapely

from marker_compact.read.formats.picture.darkness import Darkness
from marker_compact.read.formats.picture.fragments import Blots
from marker_compact.read.formats.picture.words import Words, evened, words_in
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure

USUAL_LETTER_PIXELS = 28
"""The size at which a block's usual letter is drawn."""
MOST_PIXELS = 4_000_000
"""Of one block."""
STROKE_PIXELS = 3
FRACTION_BITS = 4


def words_of(block: Sequence[Figure]) -> list[Words]:
    """In mm, from shapes that stand together."""
    points = np.concatenate([figure.points for figure in block])
    letter = float(np.percentile([figure.extent for figure in block], 75))
    low, sides = points.min(axis=0) - 2 * letter, np.ptp(points, axis=0) + 4 * letter
    pixel_mm = max(letter / USUAL_LETTER_PIXELS, float(np.sqrt(sides.prod() / MOST_PIXELS)))
    levels = np.zeros(np.ceil(sides / pixel_mm).astype(int)[::-1], np.uint8)
    # Filled in one go, so that a shape within another is its counter.
    for figures in grouped(block, lambda figure: bool(figure.pen.fill)).values():
        lines = [np.rint((each.points - low) / pixel_mm * 2**FRACTION_BITS).astype(np.int32) for each in figures]
        if figures[0].pen.fill:
            cv2.fillPoly(levels, lines, (255,), cv2.LINE_AA, FRACTION_BITS)
        else:
            cv2.polylines(levels, lines, False, (255,), STROKE_PIXELS, cv2.LINE_AA, FRACTION_BITS)
    blots = Blots.of(Darkness(levels, (levels > 127).view(np.uint8), 0, 0))
    found, _ = words_in(levels, blots, blots.is_clear, pixel_mm, lambda _: None)
    return list(evened([words.carried(complex(*low), pixel_mm) for words in found]).values())


def letters_of(words: Words, block: Sequence[Figure]) -> list[Figure]:
    area = words.area
    shapely.prepare(area)
    return [figure for figure in block if shapely.contains_xy(area, *figure.points.T).all()]
