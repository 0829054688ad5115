"""Whether a piece and a mirror image are one thing to the person who sews them: in outline, marks and grain."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Marking, Matrix
from marker_compact.model.rules import MOST_TILT
from marker_compact.model.transforms import MIRROR, carry, inverse, pose_of
from marker_compact.order.congruence import overlays
from marker_compact.order.grain import PARALLEL

SIDED_MARKS = ("notch", "drill", "seam", "line", "fold")
"""A label or a grain line may stand anywhere on its piece."""
SAME_PLACE = 1.0
"""Millimetres within which two marks are one."""
SAME_TURN = 0.5
SIDES = re.compile(r"\b(left|right|links|rechts|gauche|droite?|izquierd[oa]|derech[oa])\b")
HIDDEN = re.compile(
    r"facing|lining|pocket ?bag|under ?collar|\binner\b|\binside\b|\bstay\b|shield|beleg|futter|taschenbeutel"
    r"|unterkragen|parementure|doublure|fond de poche|\bvista\b|forro"
)
"""In the name of a piece that does not show on the garment."""


def names_a_side(name: str) -> bool:
    """A "Left front" is one of a pair, though it is cut once."""
    return SIDES.search(words_of(name)) is not None


def words_of(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def serves_for_either_hand(ordered: OrderedPiece) -> bool:
    """Whether its mirror image, as the second ply gives it, is the piece itself in a turn that it may lie in."""
    piece = ordered.piece
    turns = [way.angle - piece.orientations[0].angle for way in piece.orientations]
    for overlay in _likenesses(ordered, ordered, MIRROR):
        turn = pose_of(overlay).orientation.angle
        if piece.tilt >= MOST_TILT or any(abs((turn - each + 180) % 360 - 180) <= SAME_TURN for each in turns):
            return True
    return False


def is_unfolded_along_the_grain(ordered: OrderedPiece, degrees: float = 2 * PARALLEL) -> bool:
    """Then it is its own mirror image, marks and all."""
    turns = (pose_of(ordered.frame @ image @ inverse(ordered.frame)).orientation for image in ordered.reflections)
    return any(turn.mirrored and abs((turn.angle + 180) % 360 - 180) < degrees for turn in turns)


def is_copy_of(other: OrderedPiece, model: OrderedPiece, mirrored: bool) -> bool:
    return next(_likenesses(other, model, MIRROR if mirrored else np.eye(3)), None) is not None


def have_the_same_marks(one: Sequence[Marking], other: Sequence[Marking], roles: Sequence[str]) -> bool:
    return all(_coincide(_drawn_by(one, role), _drawn_by(other, role)) for role in roles)


def have_the_same_lines(one: Sequence[Marking], other: Sequence[Marking], outline: shapely.Geometry) -> bool:
    """The same notches and drill holes, and the same lines within the outline, whatever each line is taken for."""
    if not have_the_same_marks(one, other, ("notch", "drill")):
        return False
    lines = [
        shapely.union_all([_drawn_by(each, role) for role in ("seam", "line", "grain", "fold")])
        for each in (one, other)
    ]
    return _coincide(*(each | outline.boundary for each in lines))


def _likenesses(other: OrderedPiece, model: OrderedPiece, image: Matrix) -> Iterator[Matrix]:
    """Each turn and shift that lays that image of the other on the model, mark on mark."""
    ours, theirs = _marks(model), _marks(other)
    for overlay in overlays(carry(image, other.piece.outline), model.piece.outline):
        if all(_coincide(carry(overlay @ image, theirs[role]), ours[role]) for role in SIDED_MARKS):
            yield overlay


def _marks(ordered: OrderedPiece) -> dict[str, shapely.Geometry]:
    """In the piece's own coordinates, on each half of one that was unfolded."""
    frames = [ordered.stretched_frame @ image for image in (np.eye(3), *ordered.reflections)]
    drawn = {role: _drawn_by(ordered.drawn.markings, role) for role in SIDED_MARKS}
    return {role: shapely.GeometryCollection([carry(frame, own) for frame in frames]) for role, own in drawn.items()}


def _drawn_by(markings: Sequence[Marking], role: str) -> shapely.Geometry:
    lines = (mark.points for mark in markings if mark.role == role and mark.points)
    return shapely.GeometryCollection([shapely.LineString(at) if len(at) > 1 else shapely.Point(at[0]) for at in lines])


def _coincide(one: shapely.Geometry, other: shapely.Geometry) -> bool:
    if one.is_empty or other.is_empty:
        return bool(one.is_empty and other.is_empty)
    return bool(one.buffer(SAME_PLACE, quad_segs=2).covers(other) and other.buffer(SAME_PLACE, quad_segs=2).covers(one))
