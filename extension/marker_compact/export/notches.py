"""Notches: each runs from the cut line into its piece, wherever and however it was drawn."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.model.pattern import Marking

Polyline = NDArray[np.float64]

DEPTH = 4.0
"""Millimetres, for a notch that was not drawn from the cut line."""
DEEPEST = 15.0
SHALLOWEST = 1.0
ON_LINE = 0.5
REACH = 25.0
SEAM_REACH = 80.0
"""How far a notch is carried out; further if it lies on a seam line, as hems are deep."""
CROSS = 2.5
WIDTH, NARROWEST, WIDEST = 4.0, 1.0, 15.0
"""Of a notch that is no slit. The first is for one that states none."""
_HALF_CIRCLE = [(-math.cos(angle) / 2, (1 + math.sin(angle)) / 2) for angle in np.linspace(0, math.pi, 7)]
PROFILES = {
    "v": [(-0.5, 0), (0, 1), (0.5, 0)],
    "t": [(0, 0), (0, 1), (-0.5, 1), (0.5, 1)],
    "castle": [(-0.5, 0), (-0.5, 1), (0.5, 1), (0.5, 0)],
    "check": [(0, 0), (0, 1), (1, 0)],
    "u": [(-0.5, 0), *_HALF_CIRCLE, (0.5, 0)],
}
"""The knife's path for each kind: along the cut line in widths, and into the piece in depths."""


@dataclass(frozen=True)
class Notch:
    slit: Polyline
    """From its foot on the cut line to its tip."""
    kind: str
    width: float
    path: Polyline
    """What a knife follows."""


def notches_of(
    markings: list[Marking], outline: shapely.Polygon, edge: shapely.Geometry, seams: list[Polyline]
) -> tuple[list[Notch], list[Polyline]]:
    """The notches, and pen lines for marks too far inside to be any. `edge` is the outline less any fold."""
    slits: list[tuple[Polyline, Marking]] = []
    drawn = []
    seam = shapely.MultiLineString(seams)
    for marking in markings:
        notch = np.array(marking.points, float)
        strokes = [notch[k : k + 2] for k in range(len(notch) - 1) if math.dist(notch[k], notch[k + 1]) > 1e-6]
        if cut := [slit for stroke in strokes if (slit := _as_drawn(stroke, outline, edge)) is not None]:
            slits += [(slit, marking) for slit in cut]
        elif (slit := _carried(notch, outline, edge, seam)) is not None:
            slits.append((slit, marking))
        elif strokes:
            drawn.append(notch)
        else:
            drawn += [notch[0] + CROSS * np.array([(-1, -way), (1, way)]) for way in (1, -1)]
    distinct = []
    ends = np.array([slit for slit, _ in slits])
    for index, (slit, marking) in enumerate(slits):
        if not (np.abs(ends[:index] - slit).max(axis=(1, 2)) < ON_LINE).any():
            distinct.append(_shaped(slit, marking, outline, edge))
    return distinct, drawn


def _shaped(slit: Polyline, marking: Marking, outline: shapely.Polygon, edge: shapely.Geometry) -> Notch:
    """Where its shape would leave the piece, as at a sharp corner, the knife cuts only its slit."""
    if marking.kind not in PROFILES:
        return Notch(slit, "slit", 0.0, slit)
    width = min(marking.size, WIDEST) if marking.size >= NARROWEST else WIDTH
    foot, tip = slit
    inward = (tip - foot) / math.dist(foot, tip)
    across = np.array([-inward[1], inward[0]])
    profile = np.array(PROFILES[marking.kind], float)
    if marking.kind == "u":  # Its end is a half circle, however deep it is.
        profile[1:-1, 1] = 1 - (1 - profile[1:-1, 1]) * min(width / math.dist(foot, tip), 1.8)
    path = foot + np.outer(profile[:, 0], across * width) + np.outer(profile[:, 1], tip - foot)
    mouth = profile[:, 1] == 0
    path[mouth] = shapely.get_coordinates(shapely.shortest_line(edge, shapely.points(path[mouth])))[::2]
    fits = shapely.contains_xy(outline, *path[~mouth].T).all()
    return Notch(slit, marking.kind, width, path if fits else slit)


def _as_drawn(stroke: Polyline, outline: shapely.Polygon, edge: shapely.Geometry) -> Polyline | None:
    """A stroke that meets the cut line keeps its place and its slant, and the depth that it has in the piece."""
    line = shapely.linestrings(stroke)
    if not edge.dwithin(line, ON_LINE):
        return None
    foot = shapely.get_coordinates(shapely.shortest_line(edge, line))[0]
    room = shapely.distance(shapely.points(stroke), edge) * np.where(shapely.contains_xy(outline, *stroke.T), 1, -1)
    if room.max() > ON_LINE:
        tip = stroke[room.argmax()]
        return _slit(foot, tip - foot, min(math.dist(foot, tip), DEEPEST), outline)
    outward = stroke[room.argmin()] - foot
    return _slit(foot, -outward, DEPTH, outline) if room.min() < -ON_LINE else None


def _carried(
    notch: Polyline, outline: shapely.Polygon, edge: shapely.Geometry, seam: shapely.Geometry
) -> Polyline | None:
    at = (notch.min(axis=0) + notch.max(axis=0)) / 2
    foot = shapely.get_coordinates(shapely.shortest_line(edge, shapely.points(at)))[0]
    allowance = math.dist(at, foot)
    if allowance > REACH and not (allowance <= SEAM_REACH and seam.dwithin(shapely.multipoints([at, *notch]), 1)):
        return None
    if allowance > 2 * SHALLOWEST and shapely.contains_xy(outline, *at):
        return _slit(foot, at - foot, min(DEPTH, allowance / 2), outline)  # It stops well short of the stitches.
    angles = np.radians(np.arange(0, 360, 3.0))
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    inside = shapely.contains_xy(outline, *(foot + ways * SHALLOWEST).T)
    return _slit(foot, ways[inside].sum(axis=0), DEPTH, outline)


def _slit(foot: Polyline, way: Polyline, depth: float, outline: shapely.Polygon) -> Polyline | None:
    """Never more than half way through a narrow piece."""
    if (length := math.hypot(*way)) < 1e-9:
        return None
    probes = np.linspace(0, 2 * depth, 17)[1:]
    inside = shapely.contains_xy(outline, *(foot + np.outer(probes, way / length)).T)
    if not inside.all():
        depth = probes[inside.argmin()] / 2
    return np.array([foot, foot + way / length * depth]) if inside[0] else None
