"""Orders of our own drafting, to tune the search on: with many repeats and with none. They need no outside data."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon, affinity, box

from marker_core import Bolt, Orientation, Piece, Pose

Draft = Iterator[tuple[str, Polygon, int]]
"""Each part's name, its outline with the grain along x, and how many are cut. Every second one is mirrored."""
CURVE_POINTS = 9
FLAW = box(900, 600, 960, 660)


def _outline(*steps: tuple[float, ...]) -> Polygon:
    """A step is a corner (x, y), or a curve to a corner by way of a control point: (cx, cy, x, y)."""
    points = [np.array(steps[0])]
    along = np.linspace(0, 1, CURVE_POINTS)[1:, None]
    for step in steps[1:]:
        control, end = np.array(step[:2]), np.array(step[-2:])
        curve = (1 - along) ** 2 * points[-1] + 2 * along * (1 - along) * control + along**2 * end
        points += list(curve) if len(step) > len(end) else [end]
    return Polygon(points)


def _unfolded(half: Polygon) -> Polygon:
    return shapely.union(half, affinity.scale(half, 1, -1, origin=(0, 0))).simplify(0)


def _bodice(length: float, width: float, neck: float) -> Polygon:
    armhole = (250, width - 85, 265, width)
    return _outline(
        (neck, 0), (neck, 80, 0, 85), (45, width - 45), armhole, (470, width - 35, length - 45, width),
        (length + 10, width - 70, length, 0),
    )  # fmt: skip


def shirt() -> Draft:
    yield "back", _unfolded(_bodice(760, 290, 25)), 1
    yield "front", _bodice(740, 305, 85), 2
    yield "sleeve", _unfolded(_outline((0, 0), (0, 70, 60, 125), (120, 180, 130, 230), (600, 150), (600, 0))), 2
    yield "yoke", _unfolded(_outline((35, 0), (35, 70, 0, 85), (50, 245), (125, 235), (125, 0))), 2
    yield "collar", _outline((0, 0), (230, 25, 460, 0), (440, 75), (230, 90, 20, 75)), 2
    yield "cuff", box(0, 0, 265, 80), 2
    yield "placket", box(0, 0, 170, 45), 2
    yield "pocket", _outline((0, 0), (135, 0), (160, 65), (135, 130), (0, 130)), 1


def trousers() -> Draft:
    yield "front", _outline((0, 0), (190, -35, 560, 15), (1050, 35), (1050, 245), (560, 255, 275, 325),
                            (250, 265, 10, 235)), 2  # fmt: skip
    yield "back", _outline((30, 0), (230, -20, 590, 50), (1085, 75), (1085, 320), (560, 325, 330, 430),
                           (320, 320, 0, 255)), 2  # fmt: skip
    yield "waistband", _outline((0, 0), (240, 40, 480, 0), (490, 85), (240, 125, -10, 85)), 2
    yield "pocket bag", _outline((0, 0), (230, 0), (310, 20, 290, 170), (0, 170)), 2
    yield "facing", _outline((0, 0), (190, 0), (190, 55), (0, 110)), 2
    yield "fly", _outline((0, 0), (210, 0), (215, 60, 160, 65), (0, 65)), 1


def trousers_with_trims() -> Draft:
    yield from trousers()
    yield "tie", box(0, 0, 1150, 50), 2
    yield "patch pocket", _outline((0, 0), (150, 10), (185, 85), (150, 160), (0, 170)), 2
    yield "loop", box(0, 0, 70, 30), 6


def coat() -> Draft:
    yield "front", _outline((90, 0), (90, 90, 0, 130), (45, 280), (170, 245, 230, 270), (480, 215, 900, 290),
                            (915, 0)), 2  # fmt: skip
    yield "side", _outline((40, 0), (110, 90, 0, 200), (260, 150, 690, 235), (700, -25), (260, 45, 40, 0)), 2
    yield "back", _outline((25, 0), (25, 70, 0, 90), (50, 245), (170, 210, 230, 225), (480, 170, 890, 250),
                           (900, 0)), 2  # fmt: skip
    yield "top sleeve", _outline((140, 0), (-110, 170, 90, 310), (380, 335, 660, 235), (635, 35), (380, 45, 140, 0)), 2
    yield "undersleeve", _outline((60, 0), (105, 80, 0, 185), (290, 205, 560, 140), (545, 15), (300, 35, 60, 0)), 2
    yield "lapel", _outline((0, 40), (60, 0), (860, 0), (860, 85), (300, 85, 20, 135)), 2
    yield "collar", _outline((0, 0), (250, 70, 500, 0), (520, 95), (250, 165, -20, 95)), 1
    yield "flap", box(0, 0, 75, 180), 2


def graded_order(draft: Callable[[], Draft], sizes: Sequence[float]) -> list[Piece]:
    """A garment of each size, counted from the drafted one: a size is 4.5% wider and 1.5% longer than the last."""
    pieces = []
    for size in sizes:
        for name, outline, count in draft():
            for copy in range(count):
                hand = (-1) ** copy
                graded = affinity.scale(outline, 1 + 0.015 * size, hand * (1 + 0.045 * size), origin=(0, 0))
                pieces.append(Piece(f"{name} {size:g}{'+' if hand > 0 else '-'}", graded))
    return pieces


def under_each_rule(shirts: list[Piece]) -> dict[str, tuple[list[Piece], Bolt]]:
    """An order of shirts under each garment rule. Under all of them, a pair keeps its two hands."""

    def changed(*parts: str, **rules: Any) -> list[Piece]:
        return [replace(piece, **rules) if piece.name.startswith(parts) else piece for piece in shirts]

    half_back = Piece("half back", box(0, 0, 700, 280), (Orientation(0), Orientation(180, True)), on_fold=True)
    each = sum(count for _, _, count in shirt())
    return {
        "none": (shirts, Bolt(1500, 2)),
        "nap": (changed("", orientations=(Orientation(0),)), Bolt(1500, 2, margin=10)),
        "garments": ([replace(piece, garment=str(k // each)) for k, piece in enumerate(shirts)], Bolt(1500)),
        "fold": ([*shirts, half_back, half_back], Bolt(1500, 2, folded=True)),
        "pin": ([replace(shirts[0], pinned=Pose(1200, 400)), *shirts[1:]], Bolt(1500, 2)),
        "flaw": (shirts, Bolt(1500, 2, flaws=(FLAW,))),
        "stripes": (changed("front", match=(0, 0)), Bolt(1500, 2, repeat_width=25)),
        "plaid": (changed("front", "back", match=(0, 0)), Bolt(1500, 2, repeat_length=40, repeat_width=40)),
    }


ORDERS: dict[str, Callable[[], tuple[list[Piece], Bolt]]] = {
    "shirts_by_ratio": lambda: (graded_order(shirt, [-1, 0, 1, 2] * 3), Bolt(1500)),
    "trousers_by_ratio": lambda: (graded_order(trousers, [-2, -1, 0, 0, 1, 1, 2] * 2), Bolt(1650)),
    "trimmed_trousers": lambda: (graded_order(trousers_with_trims, [-1, 0, 0, 1, 1, 2, 3]), Bolt(1560)),
    "two_trousers": lambda: (graded_order(trousers_with_trims, [0, 2]), Bolt(1480)),
    "coats_by_ratio": lambda: (graded_order(coat, [-1, 0, 0, 1] * 6), Bolt(1480, 2)),
    "coats_to_measure": lambda: (graded_order(coat, np.linspace(-2, 3, 11).tolist()), Bolt(1550, 2)),
    "suits_to_measure": lambda: (
        [piece for draft in (shirt, trousers) for piece in graded_order(draft, np.linspace(-2, 3, 12).tolist())],
        Bolt(1800),
    ),
}
