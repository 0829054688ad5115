"""Take ink apart: into dots, small solid shapes, and the centre lines of strokes between the knots where they meet.

Places are complex numbers, in pixels.
"""

import math
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.read.formats.picture.darkness import Darkness
from marker_compact.read.formats.picture.raster import Pixels, Raster, disc, sampled
from marker_compact.read.tolerances import NOTCH_MM
from marker_core import MarkerError

Places = NDArray[np.complex128]

DOT_MM, DOT_PIXELS = 1.0, 4
"""A blot no longer than either has no direction."""
THINNEST_SOLID_MM = 1.5
SOLID_OVER_LINE = 1.6
"""A solid shape is so many times as thick as the picture's bold lines. Where two of those cross, they are less."""
TRIANGLE = 0.78
"""A shape that fills this share of the least triangle round it is that triangle, with its tips blurred away."""
MOST_FRAGMENTS = 60_000
"""Six dotted sizes on A0 have about half as many."""
SWOLLEN, LONGEST_SWELLING_MM = 1.35, 8.0
"""Of a line's usual width, and along it."""
BAND, DEEPEST = 1024, 64
PROFILE_STEPS = 13
_NEIGHBOURS = ((-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1))
"""Rows and columns, clockwise from above."""


@dataclass(eq=False)
class Fragment:
    places: Places
    """A dot has one."""
    width: float
    """As the picture shows it, blur and all."""
    weight: float
    """The width of a black line that has as much ink."""
    hue: NDArray[np.float64]
    """How much of red, green and blue it takes away, with 1 for the most."""
    knotted: tuple[bool, bool] = (False, False)
    """Whether its first and its last place are at a knot, and not where the ink ends."""

    @property
    def length(self) -> float:
        return float(np.abs(np.diff(self.places)).sum())

    @property
    def is_ring(self) -> bool:
        return len(self.places) > 3 and self.places[0] == self.places[-1]


@dataclass(frozen=True, eq=False)
class Solid:
    """As an arrowhead, a filled notch or a dot to match."""

    outline: Places
    colour: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Blots:
    """The connected parts of the ink, with an entry for each."""

    boxes: NDArray[np.int32]
    """Left, top, width and height."""
    areas: NDArray[np.int32]
    centres: Places
    pixels: NDArray[np.intp]
    """Of all the ink, as flat indices."""
    owners: NDArray[np.int32]
    """The blot of each of those."""
    is_clear: NDArray[np.bool_]

    @classmethod
    def of(cls, darkness: Darkness) -> "Blots":
        count, labels, stats, centres = cv2.connectedComponentsWithStats(darkness.ink)
        pixels = np.flatnonzero(darkness.ink)
        owners = labels.ravel()[pixels] - 1
        is_clear = np.bincount(owners[darkness.levels.ravel()[pixels] >= darkness.clearest], minlength=count - 1) > 0
        return cls(stats[1:, :4], stats[1:, 4], centres[1:] @ np.array([1, 1j]), pixels, owners, is_clear)

    @property
    def extents(self) -> NDArray[np.int32]:
        return self.boxes[:, 2:].max(axis=1)

    def drawn(self, chosen: NDArray[np.bool_], shape: tuple[int, ...]) -> Pixels:
        mask = np.zeros(shape, np.uint8)
        mask.ravel()[self.pixels[chosen[self.owners]]] = 1
        return mask


def points_of(places: Places) -> NDArray[np.float64]:
    return np.column_stack([places.real, places.imag])


def taken_apart(
    raster: Raster, darkness: Darkness, blots: Blots, chosen: NDArray[np.bool_]
) -> tuple[list[Fragment], list[Solid]]:
    is_dot = blots.extents <= max(DOT_PIXELS, DOT_MM / raster.pixel_mm)
    is_dot |= (blots.extents <= THINNEST_SOLID_MM / raster.pixel_mm + 2) & (blots.areas > 0.6 * blots.extents**2)
    mask = blots.drawn(chosen & ~is_dot, darkness.ink.shape)
    mask[[0, -1]] = mask[:, [0, -1]] = 0
    depths = _depths(mask)
    skeleton = _thinned(mask.copy())
    solids, knots = _solids(raster, mask, depths, skeleton)
    links = _links(skeleton)
    pixels, degrees = np.unique(links, return_counts=True)
    for row, column in zip(*np.divmod(pixels[degrees > 2], mask.shape[1]), strict=True):
        cv2.circle(knots, (int(column), int(row)), round(1.2 * float(depths[row, column]) + 0.6), (1,), -1)
    is_knotted = knots.ravel()[links] > 0
    at_knots = set(_places(links[is_knotted.any(axis=1)].ravel(), mask.shape[1]).tolist())
    paths = _paths(_places(links[~is_knotted.any(axis=1)], mask.shape[1]))
    dots = np.flatnonzero(chosen & is_dot)
    if len(paths) + len(dots) > MOST_FRAGMENTS:
        raise MarkerError(
            "The picture is too busy to trace: it is full of specks, hatching or grain. "
            "Scan it lighter, in grey and not in black and white, or crop it to the pattern."
        )
    fragments = _measured(paths, raster, darkness, depths)
    for fragment, path in zip(fragments, paths, strict=True):
        fragment.knotted = path[0] in at_knots, path[-1] in at_knots
    return fragments + _dots(raster, darkness, blots, dots), solids


def _depths(mask: Pixels) -> NDArray[np.float16]:
    """Of each inked pixel below the ink's edge. In bands, as OpenCV needs eight bytes for each pixel."""
    depths = np.empty(mask.shape, np.float16)
    for top in range(0, len(mask), BAND):
        start = max(top - DEEPEST, 0)
        band = cv2.distanceTransform(mask[start : top + BAND + DEEPEST], cv2.DIST_L2, cv2.DIST_MASK_5)
        depths[top : top + BAND] = band[top - start :][:BAND]
    return depths


@cache
def _removable() -> NDArray[np.bool_]:
    """Guo and Hall's thinning: for each of its two turns, whether a pixel with these neighbours goes."""
    n, ne, e, se, s, sw, w, nw = ((np.arange(256) >> bit & 1).astype(bool) for bit in range(8))
    parts = np.sum([~n & (ne | e), ~e & (se | s), ~s & (sw | w), ~w & (nw | n)], axis=0)
    pairs = np.minimum(np.sum([nw | n, ne | e, se | s, sw | w], axis=0), np.sum([n | ne, e | se, s | sw, w | nw], 0))
    is_simple = (parts == 1) & (pairs >= 2) & (pairs <= 3)
    return np.array([is_simple & ~((s | sw | ~nw) & w), is_simple & ~((n | ne | ~se) & e)])


def _thinned(mask: Pixels) -> Pixels:
    """In place. Only the inked pixels are looked at, which are few."""
    flat, pixels = mask.ravel(), np.flatnonzero(mask)
    steps = [rows * mask.shape[1] + columns for rows, columns in _NEIGHBOURS]
    while True:
        count = len(pixels)
        for removable in _removable():
            goes = removable[sum(flat[pixels + step] << bit for bit, step in enumerate(steps))]
            flat[pixels[goes]] = 0
            pixels = pixels[~goes]
        if len(pixels) == count:
            return mask


def _links(skeleton: Pixels) -> NDArray[np.intp]:
    """The pairs of neighbouring pixels. Two are linked across a corner only if no third links them."""
    flat, pixels, row = skeleton.ravel().view(bool), np.flatnonzero(skeleton), skeleton.shape[1]
    right, left, below = flat[pixels + 1], flat[pixels - 1], flat[pixels + row]
    linked = {
        1: right,
        row: below,
        row + 1: flat[pixels + row + 1] & ~(right | below),
        row - 1: flat[pixels + row - 1] & ~(left | below),
    }
    return np.concatenate([pixels[chosen, None] + (0, step) for step, chosen in linked.items()])


def _places(pixels: NDArray[np.intp], row: int) -> Places:
    return pixels % row + 1j * (pixels // row)


def _paths(links: Places) -> list[Places]:
    if not len(links):
        return []
    merged = shapely.line_merge(shapely.multilinestrings(links.view(float).reshape(-1, 2, 2)))
    points, owners = shapely.get_coordinates(shapely.get_parts(merged), return_index=True)
    return np.split(points.view(complex).ravel(), np.flatnonzero(np.diff(owners)) + 1)


def _solids(raster: Raster, mask: Pixels, depths: NDArray, skeleton: Pixels) -> tuple[list[Solid], Pixels]:
    """With a mask of the ground that they cover."""
    solids, covered = [], np.zeros_like(mask)
    if not len(along := depths[skeleton.view(bool)].astype(float)):
        return [], covered
    least = max(THINNEST_SOLID_MM / 2 / raster.pixel_mm + 0.5, SOLID_OVER_LINE * float(np.percentile(along, 85)))
    for core in cv2.findContours((depths > least).view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(core)
        column, row = core[0, 0].tolist()
        if max(width, height) * raster.pixel_mm > NOTCH_MM or covered[row, column]:
            continue
        margin = round(6 * least)
        left, top = max(left - margin, 0), max(top - margin, 0)
        window = np.s_[top : top + height + 2 * margin, left : left + width + 2 * margin]
        if (shape := _without_its_lines(mask[window], (column - left, row - top), least)) is None:
            continue
        outline = _solid_outline(shape)
        cv2.fillPoly(shape, [np.rint(outline).astype(np.int32)], (1,))
        covered[window] |= cv2.dilate(shape, disc(2))
        colour = np.median(raster.pixels[window][depths[window] > least], axis=0) * np.ones(3)
        solids.append(Solid(outline @ np.array([1, 1j]) + complex(left, top), colour))
    return solids, covered


def _without_its_lines(mask: Pixels, seed: tuple[int, int], most: float) -> Pixels | None:
    """The shape round the seed, worn down until no line leads from it out of the window."""
    for radius in range(1, math.ceil(most)):
        labels = cv2.connectedComponents(cv2.morphologyEx(mask, cv2.MORPH_OPEN, disc(radius)))[1]
        shape = labels == labels[seed[::-1]]
        if not (shape[[0, -1]].any() or shape[:, [0, -1]].any()):
            # A line that has only just broken may have left a stump.
            body = cv2.morphologyEx(shape.view(np.uint8), cv2.MORPH_OPEN, disc(radius + 1))
            return cv2.dilate(body, disc(radius + 1)) & shape if body.any() else shape.view(np.uint8)
    return None


def _solid_outline(shape: Pixels) -> NDArray[np.float64]:
    contour = max(cv2.findContours(shape, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0], key=len)
    area, triangle = cv2.minEnclosingTriangle(contour.astype(np.float32))
    if cv2.contourArea(contour) > TRIANGLE * area:
        return triangle.reshape(-1, 2).astype(float)
    (x, y), radius = cv2.minEnclosingCircle(contour)
    if cv2.contourArea(contour) > TRIANGLE * math.pi * radius**2:
        turns = np.linspace(0, math.tau, 24, endpoint=False)
        return np.column_stack([x + radius * np.cos(turns), y + radius * np.sin(turns)])
    hull = cv2.convexHull(contour)
    is_convex = cv2.contourArea(contour) > TRIANGLE * cv2.contourArea(hull)
    return cv2.approxPolyDP(hull if is_convex else contour, 1.0, True).reshape(-1, 2).astype(float)


def _measured(paths: list[Places], raster: Raster, darkness: Darkness, depths: NDArray) -> list[Fragment]:
    """Each place moves to the middle of the ink across the line, which lies between pixels."""
    if not paths:
        return []
    counts = np.array([len(path) for path in paths])
    starts = np.cumsum(counts) - counts
    places, first, last = np.concatenate(paths), np.repeat(starts, counts), np.repeat(starts + counts - 1, counts)
    index = np.arange(len(places))
    along = places[np.minimum(index + 3, last)] - places[np.maximum(index - 3, first)]
    across = 1j * along / np.maximum(np.abs(along), 1e-9)
    reaches = np.repeat(np.add.reduceat(sampled(depths, places).astype(float), starts) / counts, counts) + 1.2
    offsets = np.linspace(-1, 1, PROFILE_STEPS)
    profiles = np.array([_between_pixels(darkness.levels, places + across * reaches * each) for each in offsets])
    totals = np.maximum(profiles.sum(axis=0), 1e-9)
    middles = places + across * reaches * (offsets @ profiles) / totals
    amounts = totals * reaches * (offsets[1] - offsets[0])
    widths, taken = amounts / np.maximum(profiles.max(axis=0), 1), _taken_colours(raster, middles, across * reaches)
    fragments = []
    for path, start, count in zip(paths, starts.tolist(), counts.tolist(), strict=True):
        own, middle = slice(start, start + count), count // 2
        width, amount = (float(np.partition(each[own], middle)[middle]) for each in (widths, amounts))
        if path[0] == path[-1]:
            middles[start + count - 1] = middles[start]
        kept = _without_swellings(middles[own], widths[own] > SWOLLEN * width, LONGEST_SWELLING_MM / raster.pixel_mm)
        fragments.append(Fragment(kept, width, amount / 255, _hue(taken[own].sum(axis=0))))
    return fragments


def _without_swellings(places: Places, is_swollen: NDArray[np.bool_], longest: float) -> Places:
    """A speck or a mark on one side of a line draws its middle aside."""
    if not is_swollen[1:-1].any():
        return places
    runs = np.cumsum(~is_swollen)
    is_left_out = is_swollen & (np.bincount(runs)[runs] < longest)
    if places[0] == places[-1]:
        is_left_out[[0, -1]] = False
    return places[~is_left_out] if np.count_nonzero(~is_left_out) > 3 else places


def _dots(raster: Raster, darkness: Darkness, blots: Blots, chosen: NDArray[np.intp]) -> list[Fragment]:
    amounts = np.bincount(blots.owners, darkness.levels.ravel()[blots.pixels])[chosen] / 255
    centres, extents = blots.centres[chosen], blots.extents[chosen]
    taken = _taken_colours(raster, centres, extents.astype(complex))
    return [
        Fragment(np.array([centre]), float(extent), amount / extent, _hue(colour))
        for centre, extent, amount, colour in zip(centres, extents, amounts, taken, strict=True)
    ]


def _between_pixels(levels: Pixels, places: Places) -> NDArray[np.float32]:
    corner = np.floor(places.real) + 1j * np.floor(places.imag)
    x, y = (places - corner).real, (places - corner).imag
    upper = sampled(levels, corner) * (1 - x) + sampled(levels, corner + 1) * x
    lower = sampled(levels, corner + 1j) * (1 - x) + sampled(levels, corner + 1 + 1j) * x
    return (upper * (1 - y) + lower * y).astype(np.float32)


def _taken_colours(raster: Raster, places: Places, reaches: Places) -> NDArray[np.float64]:
    """The share of red, green and blue that the ink at each place takes from the paper beside it."""
    if raster.pixels.ndim == 2:
        return np.ones((len(places), 3))
    paper = np.maximum(sampled(raster.pixels, places + 2 * reaches), sampled(raster.pixels, places - 2 * reaches))
    across = np.mean([sampled(raster.pixels, places + share * reaches) for share in (-0.6, -0.3, 0, 0.3, 0.6)], axis=0)
    return 1 - across / np.maximum(paper, 1)


def _hue(taken: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.clip(taken / taken.max(), 0, 1) if taken.max() > 0 else np.ones(3)
