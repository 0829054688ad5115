"""The frame and the header of a plotted marker, which are no pieces."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.read.cad.lines import TOUCH, segments_of
from marker_compact.read.formats.shapes import Shape, bounds_of
from marker_compact.read.grouping import grouped
from marker_compact.svg.transforms import Points

Bounds = tuple[float, float, float, float]

STICKS_OUT = 2.0
"""Millimetres by which a piece may pass the frame, or stop short of it and still reach it."""
SMALLEST_SIDE = 100.0
MOST_OF_THE_INK = 0.6
"""The share of the other lines' length that lies inside a frame. The header's lettering is outside."""
SPANS = 0.5
"""A frame's side is at least half this share of all that is drawn."""
MOST_TRIED = 20
FEWEST_DASHES = 30
_WIDTH_WORD = "width|wid|w|breite|laize|largeur|ancho|largura|altezza"
_LENGTH_WORD = "length|len|l|l[aä]nge|longueur|largo|comprimento|lunghezza"
_SHARE_WORD = r"eff\w*|util\w*|u|ausnutzung|rend\w*|aprov\w*|verim\w*"
_HEADER_WORDS = re.compile(
    rf"\b(?:(?P<width>{_WIDTH_WORD})|(?P<length>{_LENGTH_WORD})|(?P<share>{_SHARE_WORD}))\.?\s*[:=]\s*\d"
    r"|\b(?:(?P<wide>width)|(?P<long>length))\s+\d|(?P<chinese>幅宽|门幅|利用率)",
    re.IGNORECASE,
)
_WIDTH = re.compile(
    rf"\b(?:{_WIDTH_WORD})\.?\s*[:= ]\s*(\d{{1,5}}(?:[.,]\d+)?)\s*(mm|cm|m\b|in|\")(?!\d)", re.IGNORECASE
)
_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, '"': 25.4}


@dataclass(frozen=True)
class Frame:
    bounds: Bounds
    strokes: frozenset[Shape]


def is_header(texts: list[str]) -> bool:
    """Whether the texts state two of a marker's width, length and efficiency."""
    kinds = {found.lastgroup for text in texts for found in _HEADER_WORDS.finditer(text[:1000])}
    return len(kinds) > 1 or "chinese" in kinds


def stated_width(texts: list[str]) -> float | None:
    found = next(filter(None, (_WIDTH.search(text[:1000]) for text in texts)), None)
    return float(found[1].replace(",", ".")) * _MM[found[2].lower()] if found else None


def find_frame(strokes: list[Shape]) -> Frame | None:
    """The largest upright rectangle, in one stroke or several, that holds most of the other lines.

    Whether it is a frame or a piece with lines on it depends on what it holds, which the caller judges.
    """
    if len(strokes) < 2:
        return None
    low, high = bounds_of(strokes)
    least = np.maximum(SMALLEST_SIDE, (high - low) * SPANS / 2)
    straight = [stroke for stroke in strokes if stroke.extent >= least.min() and _is_upright(stroke.points)]
    candidates = [*(_rectangles(straight, least) if straight else []), *_dashed(strokes, least)]
    for frame in sorted(candidates, key=lambda frame: -shapely.box(*frame.bounds).area)[:3]:
        others = segments_of([stroke.points for stroke in strokes if stroke not in frame.strokes])
        lengths = np.hypot(*(others[:, 1] - others[:, 0]).T)
        start, end = np.array(frame.bounds).reshape(2, 2)
        within = ((others >= start - STICKS_OUT) & (others <= end + STICKS_OUT)).all(axis=(1, 2))
        if lengths[within].sum() > MOST_OF_THE_INK * lengths.sum():
            return frame
    return None


def _is_upright(points: Points) -> bool:
    return bool((np.abs(np.diff(points, axis=0)).min(axis=1) <= TOUCH).all())


def _rectangles(straight: list[Shape], least: Points) -> list[Frame]:
    """Those that one stroke draws, and the one that the longest lines draw together."""
    found = []
    longest = max(stroke.extent for stroke in straight)
    groups = [[stroke] for stroke in straight if len(stroke.points) > 3 and stroke.extent >= SPANS * longest]
    for group in [*groups[:MOST_TRIED], [stroke for stroke in straight if stroke.extent >= longest - STICKS_OUT]]:
        low, high = bounds_of(group)
        if (high - low < least).any():
            continue
        rim = shapely.box(*low, *high).boundary.buffer(TOUCH)
        # A piece's edge may lie on the frame too, but does not span it.
        spanning = [stroke for stroke in straight if (np.ptp(stroke.points, axis=0) >= high - low - STICKS_OUT).any()]
        sides = [stroke for stroke in spanning if rim.covers(shapely.linestrings(stroke.points))]
        drawn = shapely.union_all([shapely.linestrings(side.points) for side in sides]).length
        # The two selvedges are enough: some plots leave the ends open.
        if drawn >= 2 * (high - low).max() - 4 * STICKS_OUT:
            found.append(Frame((low[0], low[1], high[0], high[1]), frozenset(sides)))
    return found


def _dashed(strokes: list[Shape], least: Points) -> list[Frame]:
    """A frame that is plotted dash by dash: two rows of like dashes along the marker, and any across its ends."""
    short = [
        each for each in strokes if len(each.points) == 2 and each.extent < least.min() and _is_upright(each.points)
    ]
    level = [dash for dash in short if np.ptp(dash.points[:, 1]) <= TOUCH]
    rows = grouped(level, lambda dash: (round(dash.points[0, 1], 1), round(dash.extent, 1)))
    rows = {key: row for key, row in rows.items() if len(row) >= FEWEST_DASHES and len(row) * key[1] >= least[0]}
    if len(rows) < 2:
        return []
    low, high = bounds_of([*rows[min(rows)], *rows[max(rows)]])
    if high[1] - low[1] < least[1]:
        return []
    like = [dash for dash in short if abs(dash.extent - min(rows)[1]) <= TOUCH]
    rim = shapely.box(*low, *high).boundary.buffer(TOUCH)
    dashes = [dash for dash in like if rim.covers(shapely.linestrings(dash.points))]
    return [Frame((low[0], low[1], high[0], high[1]), frozenset(dashes))]
