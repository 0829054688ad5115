"""Two pieces that are much alike: where the one lies best on the other, and how they differ."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.form import Form
from marker_compact.model.message import Length, Message, Text, joined
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import MIRROR, axes, carry, carry_markings, shift
from marker_compact.order.hands import have_the_same_lines

COARSE_MM = 0.5
ALIKE = 1e-4
"""Shares of the area that differ by less are equal, and the earlier way of lying is taken."""
NOTICEABLE_MM, SAME_POINT_MM = 0.5, 0.01
ON_GRAIN = [axes((0, 0), turn) @ hand for hand in (np.eye(3), MIRROR) for turn in (0, 180)]


class Alignment(NamedTuple):
    shared: float
    """The share of the larger that the two then have in common."""
    matrix: Matrix


def aligned(outline: Polygon, onto: Polygon, turns: Iterable[Matrix], along_only: bool = False) -> Alignment:
    """In each of the turns, it is tried with its middle or either end level with the other's, along x and along y."""
    outline, onto = (Polygon(each.exterior).simplify(COARSE_MM) for each in (outline, onto))
    larger, best = max(outline.area, onto.area), Alignment(-1.0, np.eye(3))
    for turn in turns:
        turned = carry(turn, outline)
        low, high = np.reshape(np.subtract(onto.bounds, turned.bounds), (2, 2))
        steps = np.array([(low + high) / 2, low, high]).round(6)
        for x, y in product(dict.fromkeys(steps[:, 0]), [0.0] if along_only else dict.fromkeys(steps[:, 1])):
            shared = shapely.intersection(carry(shift(x, y), turned), onto, grid_size=1e-3).area / larger
            if shared > best.shared + ALIKE:
                best = Alignment(shared, shift(x, y) @ turn)
    return best


def is_the_very_same(was: OrderedPiece, now: OrderedPiece) -> bool:
    """In its own coordinates, mark for mark and label for label."""
    if was.frame is now.frame and was.markings is now.markings:
        return True
    if not (was.form and now.form and was.form.matches(now.form)) or len(was.markings) != len(now.markings):
        return False
    return all(
        (old.role, old.text, len(old.points)) == (new.role, new.text, len(new.points))
        and np.allclose(old.points, new.points, atol=SAME_POINT_MM)
        for old, new in zip(was.markings, now.markings, strict=True)
    )


def difference_of_measures(new: Polygon, old: Polygon) -> Text:
    """As "20 mm longer", of two outlines with their grain along x. Empty if their boxes are alike."""
    along, across = np.diff(np.reshape(np.subtract(new.bounds, old.bounds), (2, 2)), axis=0)[0].tolist()
    measures = [
        Message(Length(round(abs(more)), fine=True), f" {words[more < 0]}")
        for more, words in ((along, ("longer", "shorter")), (across, ("wider", "narrower")))
        if abs(more) > NOTICEABLE_MM
    ]
    return joined(" and ", measures) if measures else ""


def difference_of_shape(now: OrderedPiece, was: OrderedPiece) -> Text:
    """Empty if it is the same piece, in either hand and either way round."""
    new, old = now.piece.outline, was.piece.outline
    if measures := difference_of_measures(new, old):
        return measures
    ways = (aligned(old, new, [turn]).matrix for turn in ON_GRAIN)
    is_same_outline = False
    for way in (way for way in ways if Form.of(carry(way, old), False).matches(Form.of(new, False))):
        is_same_outline = True
        if have_the_same_lines(carry_markings(way, was.markings), now.markings, new):
            return ""
    return "the same cut line with other marks" if is_same_outline else "another outline"
