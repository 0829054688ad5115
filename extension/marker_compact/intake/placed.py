"""How a piece that we placed lies now, however it has been moved, turned or flipped since, at any depth."""

import numpy as np
from numpy.typing import NDArray

from marker_compact.model.form import Form
from marker_compact.model.pattern import Cut, Matrix
from marker_compact.model.rules import DEFAULT_MATERIAL, same_name
from marker_compact.model.transforms import axes, carry, heading, inverse, off_parallel, pose_matrix, pose_of
from marker_compact.order.grain import BIAS, PARALLEL
from marker_compact.settings.parsers import is_on
from marker_compact.svg.drawn import DrawnPiece

ON_LANDMARK = 0.25
"""Millimetres. A landmark is found by its distance along the cut line, which flattening changes a little."""
FIT_NOISE = 0.05
"""Degrees. A fitted turn this near to a quarter turn from the group's is exactly that."""


def is_placed(drawn: DrawnPiece) -> bool:
    return drawn.group is not None


def is_pinned(drawn: DrawnPiece) -> bool:
    return is_on(drawn.settings.get("pinned"))


def material_of(drawn: DrawnPiece) -> str:
    """Of a piece that is cut from one."""
    return cuts_of(drawn)[0].material


def awaited(drawn: DrawnPiece) -> list[str]:
    """The materials for which a piece was set aside. It is on the markers of its other materials already."""
    names = drawn.settings.get("awaits", "").split(";")
    materials = [cut.material for cut in drawn.cuts or (Cut(),)]
    return [material for material in materials if any(same_name(material.replace(";", ","), name) for name in names)]


def cuts_of(drawn: DrawnPiece) -> tuple[Cut, ...]:
    """The piece's cut list. One that says nothing is cut once, and so is a placed piece."""
    if is_placed(drawn):
        material = drawn.cuts[0].material if drawn.cuts else drawn.settings.get("material") or DEFAULT_MATERIAL
        return (Cut(material, on_fold=is_on(drawn.settings.get("half"))),)
    still_to_cut = tuple(cut for cut in drawn.cuts if cut.material in awaited(drawn))
    on_fold = bool(drawn.folds) and is_on(drawn.settings.get("fold", "true"))
    return still_to_cut or drawn.cuts or (Cut(on_fold=on_fold),)


def garment_number(drawn: DrawnPiece) -> int:
    number = drawn.settings.get("garment", "").strip()
    return int(number) if is_placed(drawn) and number.isdecimal() and len(number) <= len("999999") else 1


def group_scale(drawn: DrawnPiece) -> float:
    """By which its group has been resized, the way that it has been most."""
    if drawn.placing is None or drawn.placing.matrix is None:
        return 1.0
    factors = np.linalg.svd(drawn.placing.matrix[:2, :2], compute_uv=False)
    return float(max(factors, key=lambda factor: abs(factor - 1)))


def placed_frame(drawn: DrawnPiece) -> Matrix | None:
    """From the page to a placed piece's own coordinates, however it has been moved, turned or flipped since."""
    if not is_placed(drawn) or (to_page := true_pose(drawn)) is None:
        return None
    pose = pose_of(to_page)
    if drawn.grain and drawn.placing and drawn.placing.has_stated_grain:
        marked = heading(*drawn.grain)
        off = off_parallel(marked, pose.orientation.angle)
        # A line that is neither along the remembered grain nor on its bias was marked as the grain line later.
        if min(off, abs(off - BIAS)) > PARALLEL:
            return inverse(axes((pose.x, pose.y), marked, pose.orientation.mirrored))
    return inverse(pose_matrix(pose))


def drawn_grain(drawn: DrawnPiece) -> float | None:
    """The grain that the piece itself states: remembered from its placing, or else its grain line."""
    if (frame := placed_frame(drawn)) is not None:
        return pose_of(inverse(frame)).orientation.angle
    return heading(*drawn.grain) if drawn.grain else None


def group_pose(drawn: DrawnPiece) -> Matrix | None:
    """From the piece's own coordinates to the page, as its group alone has it."""
    if drawn.placing is None or drawn.placing.matrix is None:
        return None
    return pose_matrix(pose_of(drawn.placing.matrix))


def true_pose(drawn: DrawnPiece) -> Matrix | None:
    """From the piece's own coordinates to the page, as its cut line has it."""
    by_group = group_pose(drawn)
    if drawn.placing is None or drawn.placing.landmarks is None:
        return by_group
    then, now = drawn.placing.landmarks
    if by_group is None:
        return _fitted(then, now, 0.0)
    if _farthest_off(by_group, then, now) <= ON_LANDMARK:
        return by_group
    fitted = _fitted(then, now, pose_of(by_group).orientation.angle)
    return fitted if _farthest_off(fitted, then, now) <= ON_LANDMARK and keeps_its_form(drawn, fitted) else by_group


def keeps_its_form(drawn: DrawnPiece, pose: Matrix) -> bool:
    """Whether its cut line is still the one that was placed, given where that should now lie."""
    if drawn.placing is None or (form := drawn.placing.form) is None:
        return True
    return form.matches(Form.of(carry(inverse(pose), drawn.outline), form.mirrored))


def _farthest_off(pose: Matrix, then: NDArray[np.float64], now: NDArray[np.float64]) -> float:
    return float(np.hypot(*(then @ pose[:2, :2].T + pose[:2, 2] - now).T).max())


def _fitted(then: NDArray[np.float64], now: NDArray[np.float64], usual_angle: float) -> Matrix:
    """The turn, flip and shift that best lay the one set of points on the other."""
    left, _, right = np.linalg.svd((now - now.mean(axis=0)).T @ (then - then.mean(axis=0)))
    turn = np.eye(3)
    turn[:2, :2] = left @ right
    lying = pose_of(turn).orientation
    noise = (lying.angle - usual_angle + 45) % 90 - 45
    pose = axes((0, 0), lying.angle - noise if abs(noise) < FIT_NOISE else lying.angle, lying.mirrored)
    pose[:2, 2] = now.mean(axis=0) - pose[:2, :2] @ then.mean(axis=0)
    return pose
