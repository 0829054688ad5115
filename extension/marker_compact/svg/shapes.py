"""The geometry of paths and basic shapes, on the page."""

import math

import numpy as np

from marker_compact.model import limits
from marker_compact.model.pattern import Matrix
from marker_compact.svg.document import Element, tag
from marker_compact.svg.lengths import BadValue, leading_numbers, length
from marker_compact.svg.paths import Subpath, flatten
from marker_compact.svg.transforms import Points, apply, stretch
from marker_compact.svg.viewports import Size

SHAPES = frozenset({"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"})

Flattened = dict[tuple[str, int], tuple[list[Subpath], list[str]]]
"""The lines of each path at each scale, and the error in its data."""


def subpaths(
    element: Element,
    matrix: Matrix,
    viewport: Size = (0.0, 0.0),
    known: Flattened | None = None,
    faults: list[str] | None = None,
) -> list[Subpath]:
    """A shape's lines after `matrix`, which includes its own transform. `known` saves work on repeated shapes.

    Given `faults`, a shape with an error is drawn as far as viewers draw it, and the error is added to them.
    """
    scale = stretch(matrix)
    if not scale < 1e12:
        raise BadValue("a transform that is not finite, or far too large")
    if scale < 1e-12:
        return []
    # Curves are sampled before they are transformed, at a rounded scale: a piece keeps its points as it turns.
    step = round(8 * math.log2(scale))
    known = {} if known is None else known
    lines: list[Subpath]
    try:
        key = (path_data(element, viewport), step)
    except BadValue as error:
        lines, errors = [], [str(error)]
    else:
        if key not in known:
            errors = []
            known[key] = flatten(key[0], limits.FLATNESS_MM / 2 ** (step / 8), errors), errors
        lines, errors = known[key]
    if faults is not None:
        faults += errors
    elif errors:
        raise BadValue(errors[0])
    return [Subpath(on_page(matrix, line.points), line.closed, line.steps) for line in lines]


def on_page(matrix: Matrix, points: Points) -> Points:
    points = apply(matrix, points)
    sizes = np.abs(points)
    points[sizes < limits.NOUGHT] = 0
    if not sizes.max() <= limits.REACH_MM:
        raise BadValue(f"a point that is not finite, or over {limits.REACH_MM / 1e6:g} km from the page")
    return points


def path_data(element: Element, viewport: Size) -> str:
    """Any shape as the `d` of a path."""
    kind = tag(element)
    if kind == "path":
        return element.get("d", "")
    if kind in ("polyline", "polygon"):
        limits.hold(len(element.get("points", "")), limits.PATH_BYTES, "bytes in one path", "Simplify the path.")
        values, rest = leading_numbers(element.get("points", ""))
        pairs = " ".join(map(repr, values[: len(values) // 2 * 2]))
        if rest:
            # What follows the numbers stays as the path's error, but may not be taken for commands.
            return f"M{pairs} {'NaN' if rest.lower().startswith('nan') else '?'}"
        return f"M{pairs}{'Z' if kind == 'polygon' else ''}" if pairs else ""

    def across(name: str, default: float = 0.0) -> float:
        return length(element.get(name), viewport[0], default)

    def down(name: str, default: float = 0.0) -> float:
        return length(element.get(name), viewport[1], default)

    if kind == "line":
        return f"M{across('x1')} {down('y1')} {across('x2')} {down('y2')}"
    rx, ry = across("rx", down("ry")), down("ry", across("rx"))
    if kind == "rect":
        return _rectangle(across("x"), down("y"), across("width"), down("height"), rx, ry)
    if kind == "circle":
        rx = ry = length(element.get("r"), math.hypot(*viewport) / math.sqrt(2))
    if min(rx, ry) < 0:
        raise BadValue("a negative radius")
    x, y, arc = across("cx"), down("cy"), f"A{rx} {ry} 0 0 1"
    return f"M{x + rx} {y}{arc} {x} {y + ry}{arc} {x - rx} {y}{arc} {x} {y - ry}{arc} {x + rx} {y}Z" if rx * ry else ""


def _rectangle(x: float, y: float, width: float, height: float, rx: float, ry: float) -> str:
    if min(width, height) < 0:
        raise BadValue("a negative width or height")
    if not width * height:
        return ""
    right, bottom, rx, ry = x + width, y + height, min(rx, width / 2), min(ry, height / 2)
    if min(rx, ry) <= 0:
        return f"M{x} {y} {right} {y} {right} {bottom} {x} {bottom}Z"
    arc = f"A{rx} {ry} 0 0 1"
    return (
        f"M{x + rx} {y}H{right - rx}{arc} {right} {y + ry}V{bottom - ry}{arc} {right - rx} {bottom}"
        f"H{x + rx}{arc} {x} {bottom - ry}V{y + ry}{arc} {x + rx} {y}Z"
    )
