"""The segments among which the boundary of a Minkowski sum runs, and the turns from one onto another."""

import math
from typing import NamedTuple

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.jit import inlined, integer, subroutine

PARALLEL = 1e-11
"""The sine below which two directions are one."""
X, Y, DX, DY, LENGTH = range(5)
"""The columns of a segment: its start, its unit direction and its length."""
AT, ONTO_AT, ANGLE, FROM, ONTO = range(5)
"""The columns of a turn: the distance along each of the two segments, the angle (right is negative), and which."""


class Turns(NamedTuple):
    rows: Floats
    first: Ints
    """The turns off segment s are the rows from first[s] up to first[s + 1]."""


@subroutine
def doubled(rows: Floats) -> Floats:
    larger = np.empty((2 * len(rows), rows.shape[1]))
    for k in range(len(rows)):
        for column in range(rows.shape[1]):
            larger[k, column] = rows[k, column]
    return larger


@subroutine
def _slide_edges(corners: Floats, edges: Floats, tie: float, out: Floats, count: int) -> tuple[Floats, int]:
    """Append each edge to each convex corner within whose turn its direction lies.

    An edge parallel to one of the corner's own goes to one end of it only: the sign of `tie` says to which.
    """
    ex, ey = np.empty(len(edges)), np.empty(len(edges))
    for j in range(len(edges)):
        ex[j], ey[j] = edges[j, 4] - edges[j, 2], edges[j, 5] - edges[j, 3]
    for i in range(len(corners)):
        x, y = corners[i, 2], corners[i, 3]
        in_x, in_y, out_x, out_y = x - corners[i, 0], y - corners[i, 1], corners[i, 4] - x, corners[i, 5] - y
        if in_x * out_y - in_y * out_x <= 0:
            continue
        while count + len(edges) > len(out):
            out = doubled(out)
        for j in range(len(edges)):
            if (in_x * ey[j] - in_y * ex[j] > tie) & (out_x * ey[j] - out_y * ex[j] <= tie):
                length = math.sqrt(ex[j] ** 2 + ey[j] ** 2)
                out[count, X], out[count, Y] = x + edges[j, 2], y + edges[j, 3]
                out[count, DX], out[count, DY], out[count, LENGTH] = ex[j] / length, ey[j] / length, length
                count += 1
    return out, count


@subroutine
def convolve(a: Floats, b: Floats) -> Floats:
    """The reduced convolution of two sets of corners. The sum lies to the left of every segment."""
    out, count = _slide_edges(a, b, -1e-300, np.empty((4 * (len(a) + len(b)), 5)), integer(0))
    out, count = _slide_edges(b, a, 0.0, out, count)
    return out[:count]


@inlined
def _turn(segments: Floats, a: int, b: int, near: float, out: Floats, count: int) -> int:
    """Append the turn from a onto b, if b crosses a to the right or leads on from a's end."""
    wx, wy = segments[b, X] - segments[a, X], segments[b, Y] - segments[a, Y]
    ax, ay, bx, by = segments[a, DX], segments[a, DY], segments[b, DX], segments[b, DY]
    sine, at = ax * by - ay * bx, segments[a, LENGTH]
    end_x, end_y = at * ax - wx, at * ay - wy
    onto_at = end_x * bx + end_y * by
    if abs(end_x * by - end_y * bx) > near or not -near <= onto_at < segments[b, LENGTH] - near:
        if sine > -PARALLEL:
            return count
        if abs(wx * ay - wy * ax) <= near:
            at, onto_at = wx * ax + wy * ay, 0.0
        else:
            at, onto_at = (wx * by - wy * bx) / sine, (wx * ay - wy * ax) / sine
        if not (0 <= at <= segments[a, LENGTH] + near and -near <= onto_at < segments[b, LENGTH] - near):
            return count
    # Rises with the angle from -2 to 2, as atan2 would at greater cost. Doubling back counts as a left turn.
    cosine = ax * bx + ay * by
    angle = sine / (abs(sine) + abs(cosine))
    if cosine < 0:
        angle = (-2.0 if sine < -PARALLEL else 2.0) - angle
    out[count, AT], out[count, ONTO_AT], out[count, ANGLE] = at, onto_at, angle
    out[count, FROM], out[count, ONTO] = a, b
    return count + 1


@subroutine
def _grouped(groups: Ints, group_count: int) -> tuple[Ints, Ints]:
    """A counting sort: the order of the items, and where each group starts in it."""
    first = np.zeros(group_count + 2, np.int64)
    for group in groups:
        first[group + 2] += 1
    for group in range(group_count):
        first[group + 2] += first[group + 1]
    order = np.empty(len(groups), np.int64)
    for item in range(len(groups)):
        order[first[groups[item] + 1]] = item
        first[groups[item] + 1] += 1
    return order, first[:-1]


@subroutine
def find_turns(segments: Floats, near: float) -> Turns:
    """Every turn that a walk round the sum might take. Points within `near` of each other are one."""
    size = len(segments)
    boxes = np.empty((size, 4))
    left, right = math.inf, -math.inf
    for s in range(size):
        x, y = segments[s, X], segments[s, Y]
        end_x, end_y = x + segments[s, DX] * segments[s, LENGTH], y + segments[s, DY] * segments[s, LENGTH]
        boxes[s, 0], boxes[s, 1] = min(x, end_x) - near, min(y, end_y) - near
        boxes[s, 2], boxes[s, 3] = max(x, end_x) + near, max(y, end_y) + near
        left, right = min(left, boxes[s, 0]), max(right, boxes[s, 2])
    # Sweep along x: a segment can meet only those that start in the columns which it spans.
    scale = (size - 1) / (right - left)
    columns = np.empty(size, np.int64)
    for s in range(size):
        columns[s] = int((boxes[s, 0] - left) * scale)
    order, column_start = _grouped(columns, size)
    low, high = np.empty(size), np.empty(size)
    for k in range(size):
        low[k], high[k] = boxes[order[k], 1], boxes[order[k], 3]
    found, count = np.empty((6 * size, 5)), integer(0)
    for k in range(size):
        a = order[k]
        while count + 2 * size > len(found):
            found = doubled(found)
        for other in range(k + 1, column_start[int((boxes[a, 2] - left) * scale) + 1]):
            if (low[other] <= high[k]) & (high[other] >= low[k]):
                count = _turn(segments, a, order[other], near, found, count)
                count = _turn(segments, order[other], a, near, found, count)
    owners = np.empty(count, np.int64)
    for k in range(count):
        owners[k] = int(found[k, FROM])
    order, first = _grouped(owners, size)
    rows = np.empty((count, 5))
    for k in range(count):
        for column in range(5):
            rows[k, column] = found[order[k], column]
    return Turns(rows, first)
