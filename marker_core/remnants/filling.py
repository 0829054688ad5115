"""Fills one remnant piece by piece: each goes as far one way as the no-fit polygons let it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from marker_core import Bolt, Orientation, Piece, Pose
from marker_core.budget import Budget
from marker_core.geometry.nfp import no_fit_polygon
from marker_core.geometry.outlines import grow
from marker_core.matching import Matching, alike_ways
from marker_core.remnants.cloth import polygons_of

COARSENESS = 0.002
"""Outlines are simplified outward by this share of the typical piece's size."""
PLAY = 0.002
"""Millimetres by which a piece may pass a remnant's box, so that one which fits exactly has an area to lie in."""
TILT_STEP = 15.0
"""Degrees between the angles that are tried of a piece that may turn that far."""
WAYS_TRIED = 8
"""Of a piece with more, so many are drawn at random; the others only if none of these has room."""
MOST_REPEATS = 200_000

Vector = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class _Shape:
    """A piece's outline in one orientation."""

    way: Orientation
    bounds: tuple[float, float, float, float]
    middle: Vector
    bare: Polygon
    spaced: Polygon
    """Grown by half the gap."""


class Filler:
    """It keeps its no-fit polygons from one filling to the next."""

    def __init__(self, pieces: Sequence[Piece], remnants: Sequence[shapely.Geometry], bolt: Bolt) -> None:
        self.pieces, self.remnants, self.bolt = pieces, remnants, bolt
        self.tolerance = COARSENESS * math.sqrt(sum(piece.outline.area for piece in pieces) / len(pieces))
        self._holds = Matching.of(pieces, bolt).holds
        self._outlines = [piece.outline.wkb for piece in pieces]
        self._shapes: dict[tuple[bytes, Orientation], _Shape] = {}
        self._no_fit: dict[tuple[_Shape, _Shape], Polygon] = {}
        self._rooms: dict[tuple[int, _Shape], shapely.Geometry] = {}
        self._obstacles = [list(self._obstacles_on(remnant)) for remnant in remnants]

    def has_room(self, remnant: int, piece: int) -> bool:
        """Whether the piece fits the remnant when it is alone on it."""
        if self.pieces[piece].outline.area > self.remnants[remnant].area * (1 + PLAY):
            return False
        shapes = (self._shape(piece, way) for way in _ways(self.pieces[piece], self.bolt))
        return any(len(self._places(piece, shape, self._room(remnant, shape))) for shape in shapes)

    def fill(
        self,
        remnant: int,
        laid: dict[int, Pose],
        waiting: Sequence[int],
        pull: Vector,
        random: np.random.Generator,
        budget: Budget,
    ) -> dict[int, Pose]:
        """`laid` and those of `waiting` that find room, in that order, each as far along `pull` as it can lie."""
        laid = dict(laid)
        lying = [(self._shape(piece, pose.orientation), pose) for piece, pose in laid.items()]
        spare = self.remnants[remnant].area * (1 + PLAY) - sum(self.pieces[piece].outline.area for piece in laid)
        free: dict[_Shape, tuple[shapely.Geometry, int]] = {}

        def places(piece: int, shape: _Shape) -> Vector:
            room, known = free.get(shape) or (self._room(remnant, shape), 0)
            for other, pose in lying[known:]:
                if room.is_empty:
                    break
                room = shapely.difference(room, _shifted(self._no_fit_polygon(other, shape), pose.x, pose.y))
            free[shape] = room, len(lying)
            return self._places(piece, shape, room)

        for piece in waiting:
            if self.pieces[piece].outline.area > spare or budget.spent:
                continue
            ways, best = _ways(self.pieces[piece], self.bolt), None
            for tried, index in enumerate(random.permutation(len(ways))):
                if best is not None and tried >= WAYS_TRIED:
                    break
                shape = self._shape(piece, ways[index])
                if len(spots := places(piece, shape)):
                    reach = (spots + shape.middle) @ pull
                    if best is None or reach.max() > best[0]:
                        best = reach.max(), shape, spots[reach.argmax()]
            if best is not None:
                laid[piece] = Pose(float(best[2][0]), float(best[2][1]), best[1].way)
                lying.append((best[1], laid[piece]))
                spare -= self.pieces[piece].outline.area
        return laid

    def _obstacles_on(self, remnant: shapely.Geometry) -> Iterator[Polygon]:
        box = shapely.box(*remnant.bounds)
        for obstacle in (*polygons_of(box - remnant), *filter(box.intersects, self.bolt.flaws)):
            yield grow(obstacle, 0, self.tolerance)

    def _shape(self, piece: int, way: Orientation) -> _Shape:
        if (key := (self._outlines[piece], way)) not in self._shapes:
            outline = Pose(orientation=way).apply(self.pieces[piece].outline)
            bare, spaced = (grow(outline, distance, self.tolerance) for distance in (0, self.bolt.gap / 2))
            self._shapes[key] = _Shape(way, outline.bounds, np.array(outline.centroid.coords[0]), bare, spaced)
        return self._shapes[key]

    def _no_fit_polygon(self, fixed: _Shape, moving: _Shape) -> Polygon:
        if (fixed, moving) not in self._no_fit:
            self._no_fit[fixed, moving] = no_fit_polygon(fixed.spaced, moving.spaced)
        return self._no_fit[fixed, moving]

    def _room(self, remnant: int, shape: _Shape) -> shapely.Geometry:
        """Where the shape's origin may lie on the empty remnant."""
        if (remnant, shape) not in self._rooms:
            left, top, right, bottom = np.subtract(self.remnants[remnant].bounds, shape.bounds)
            room: shapely.Geometry = Polygon()
            if left < right + PLAY and top < bottom + PLAY:
                room = shapely.box(left - PLAY, top - PLAY, right + PLAY, bottom + PLAY)
            for obstacle in self._obstacles[remnant]:
                if not room.is_empty:
                    room = room - no_fit_polygon(obstacle, shape.bare)
            self._rooms[remnant, shape] = room
        return self._rooms[remnant, shape]

    def _places(self, piece: int, shape: _Shape, room: shapely.Geometry) -> Vector:
        """The corners of the room or, for a piece that matches a print, its points that are on the repeat."""
        holds = self._holds[piece]
        if not any(holds) or room.is_empty:
            return shapely.get_coordinates(room)
        low, high = np.reshape(room.bounds, (2, 2))
        xs, ys = (
            _steps_between(low[axis], high[axis], hold.origin(shape.way, axis, self.bolt), hold.pitch) if hold else None
            for axis, hold in enumerate(holds)
        )
        if xs is not None and ys is not None:
            every = max(1, math.ceil(math.sqrt(len(xs) * len(ys) / MOST_REPEATS)))
            points = np.stack(np.meshgrid(xs[::every], ys[::every]), axis=-1).reshape(-1, 2)
            return points[shapely.intersects_xy(room, *points.T)]
        if xs is not None:
            lines = [((x, low[1]), (x, high[1])) for x in xs]
        else:
            lines = [((low[0], y), (high[0], y)) for y in (() if ys is None else ys)]
        return shapely.get_coordinates(shapely.MultiLineString(lines) & room)


def _steps_between(low: float, high: float, origin: float, pitch: float) -> Vector:
    return origin + pitch * np.arange(math.ceil((low - origin) / pitch), (high - origin) // pitch + 1)


def _ways(piece: Piece, bolt: Bolt) -> list[Orientation]:
    steps = 0 if piece.matches else math.floor(piece.tilt / TILT_STEP)
    turned = (
        Orientation((way.angle + step * TILT_STEP) % 360, way.mirrored)
        for step in sorted(range(-steps, steps + 1), key=abs)
        for way in alike_ways(piece, bolt)
    )
    return list(dict.fromkeys(turned))


def _shifted(polygon: Polygon, x: float, y: float) -> Polygon:
    return shapely.transform(polygon, lambda points: np.add(points, (x, y)))
