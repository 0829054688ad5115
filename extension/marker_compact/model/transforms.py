"""Rigid motions as 3 × 3 matrices, between the page, a bolt and a piece."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.pattern import Affine, Marking, Matrix, PatternPiece, Point, Segment, Shape
from marker_core import Orientation, Pose

MIRROR = np.diag([1.0, -1.0, 1.0])
"""Across the x axis."""
LETTER_WIDTH = 0.6
"""Of an average letter, as a share of the font's size."""
MARK_DECIMALS = 5
"""A mark that lies on a fold and its mirror image are then equal."""
SNAP_DEGREES = 1e-4
"""A saved drawing keeps about eight digits, so a turn this close to a whole degree is that degree."""


def inverse(matrix: Matrix) -> Matrix:
    return np.asarray(np.linalg.inv(matrix), float)


def as_affine(matrix: Matrix) -> Affine:
    (a, c, e), (b, d, f) = matrix[:2].tolist()
    return a, c, e, b, d, f


def as_matrix(affine: Affine) -> Matrix:
    return np.array([affine[:3], affine[3:], (0, 0, 1)], float)


def shift(x: float, y: float) -> Matrix:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)


def pose_matrix(pose: Pose) -> Matrix:
    matrix = shift(pose.x, pose.y)
    matrix[:2, :2] = pose.orientation.matrix
    return matrix


def axes(origin: Point, angle: float, mirrored: bool = False) -> Matrix:
    """To the page, from coordinates that start at `origin` and have their x axis at `angle`."""
    return pose_matrix(Pose(*origin, Orientation(angle, mirrored)))


def heading(tail: Point, head: Point) -> float:
    angle = math.degrees(math.atan2(head[1] - tail[1], head[0] - tail[0]))
    return float(round(angle) % 360) if abs(angle - round(angle)) < SNAP_DEGREES else angle % 360


def mirrors(matrix: Matrix) -> bool:
    return bool(matrix[0, 0] * matrix[1, 1] < matrix[0, 1] * matrix[1, 0])


def pose_of(matrix: Matrix) -> Pose:
    """The rigid part of a matrix."""
    angle = heading((0, 0), (matrix[0, 0], matrix[1, 0]))
    return Pose(float(matrix[0, 2]), float(matrix[1, 2]), Orientation(angle, mirrors(matrix)))


def reflection(line: tuple[Point, Point]) -> Matrix:
    along = axes(line[0], heading(*line))
    return along @ MIRROR @ inverse(along)


def off_parallel(a: float, b: float) -> float:
    """The degrees between two lines, whichever way each points."""
    return abs((a - b + 90) % 180 - 90)


def carry(matrix: Matrix, geometry: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(geometry, lambda points: points @ matrix[:2, :2].T + matrix[:2, 2])


def carry_point(matrix: Matrix, point: Point) -> Point:
    x, y, _ = matrix @ (*point, 1)
    return float(x), float(y)


def carry_markings(matrix: Matrix, markings: Iterable[Marking]) -> tuple[Marking, ...]:
    """A label that would be mirrored reads forwards over the same ground."""
    turn, step, is_mirrored = matrix[:2, :2].T, matrix[:2, 2], mirrors(matrix)
    carried = []
    for marking in markings:
        points = np.reshape(marking.points, (-1, 2))
        if is_mirrored and marking.role == "label" and (run := points[-1] - points[0]).any():
            end = points[0] + run / np.hypot(*run) * LETTER_WIDTH * marking.size * len(marking.text)
            points = np.array([end, end - run])
        points = (points @ turn + step).round(MARK_DECIMALS) + 0.0
        carried.append(replace(marking, points=tuple(map(tuple, points.tolist()))))
    return tuple(carried)


def moved_shape(shape: Shape, matrix: Matrix) -> Shape:
    """On its pattern's page. Its drawing stays as it is, and its art says where that now lies."""
    parts = tuple((number, as_affine(matrix @ as_matrix(to_page))) for number, to_page in shape.art.parts)
    return replace(
        shape,
        outline=carry(matrix, shape.outline),
        markings=carry_markings(matrix, shape.markings),
        origin=carry_point(matrix, shape.origin),
        art=replace(shape.art, parts=parts),
    )


def carried(piece: PatternPiece, way: Matrix) -> PatternPiece:
    def line(ends: Segment) -> Segment:
        return carry_point(way, ends[0]), carry_point(way, ends[1])

    return replace(
        piece,
        outline=carry(way, piece.outline),
        markings=carry_markings(way, piece.markings),
        grain=piece.grain and line(piece.grain),
        folds=tuple(map(line, piece.folds)),
    )
