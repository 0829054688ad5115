"""What becomes of a marker when its pieces, its order or its cloth change."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from marker_compact.model.cloth import NEVER_MADE, Cloth, Placed
from marker_compact.model.order import OrderedPiece, Scope
from marker_compact.model.pattern import Notice
from marker_compact.model.project import Project
from marker_compact.model.question import Questions
from marker_compact.model.rules import Rules, same_name
from marker_compact.order.adjust.buffers import with_buffers
from marker_compact.order.lines import cut_list
from marker_compact.order.make import wanted_on
from marker_compact.order.material import bolt_of, match, material_order
from marker_core import Bolt, Marker, MarkerError, Orientation, Piece, Placement, Pose, check

ON_GRAIN = 0.5
"""Degrees."""
DIGEST_LETTERS = 16


def with_markers_following(before: Project, after: Project) -> Project:
    same_pieces = before.patterns is after.patterns and before.answers == after.answers
    for cloth in after.cloths:
        if not cloth.has_marker or not before.has_cloth(cloth.material):
            continue
        old = before.cloth(cloth.material)
        is_same_cloth = (old.lying_rules, old.remnants) == (cloth.lying_rules, cloth.remnants)
        if old.has_marker and old.lying_rules.width and not (same_pieces and is_same_cloth):
            refuse_lost_pattern(after, old, cloth)
            pieces = wanted_on(before, cloth.material), wanted_on(after, cloth.material)
            after = after.with_cloth(_followed(old, cloth, *pieces, count(after.next_id)))
            after = replace(after, remarks=(*after.remarks, *_changes_undone(cloth, after)))
    return after


def _changes_undone(before: Cloth, after: Project) -> Iterator[Notice]:
    """A piece in a new form is made from its pattern again, which may have that change by now."""
    still_laid = {placed.id for placed in after.cloth(before.material).placements}
    shapes = [piece.shape for pattern in after.patterns for piece in pattern.pieces if piece.shape]
    for placed in (placed for placed in before.placements if placed.id not in still_laid):
        hand = placed.by_hand
        if hand and hand.change and not any(shape in shapes for shape in hand.shapes.values()):
            yield Notice(f'What was changed by hand on one "{hand.name}" is undone, as that piece is no longer cut so.')


def refuse_lost_pattern(project: Project, old: Cloth, new: Cloth) -> None:
    """Only a pattern says what pieces another spread, allowance or shrinkage takes. A layout does not."""
    was, now = old.lying_rules, new.lying_rules
    if not old.placements or (was.spread, was.adjustments) == (now.spread, now.adjustments):
        return
    for pattern in project.patterns:
        for piece in pattern.pieces:
            if piece.not_cut or not any(same_name(cut.material, new.material) for cut in cut_list(piece)):
                continue
            if was.spread != now.spread and (piece.from_marker or pattern.correction(piece.id).as_drawn):
                raise MarkerError(
                    f"The {new.material} marker was made for {was.spread} cloth, and its pieces were counted for that."
                    "\nStart from the original pattern: open its file, or undo until the bolt is gone."
                )
            if was.adjustments != now.adjustments and piece.adjusted:
                raise MarkerError(
                    f"Pieces of {new.material} have an allowance or shrinkage already, and the marker has lost their "
                    "pattern. Start from the original pattern to change these."
                )


def _followed(
    old: Cloth, new: Cloth, were: Sequence[OrderedPiece], wanted: Sequence[OrderedPiece], ids: Iterator[int]
) -> Cloth:
    """Each placement stays if it still serves, takes its piece's new form if that is wanted, and else goes."""
    earlier = {placed.id for placed in old.placements}
    served = {placed.id: piece for piece, placed in match(were, new.placements).items()}
    was, now = old.lying_rules, new.lying_rules
    is_refolded = was.spread != now.spread and "folded" in (was.spread, now.spread)
    pinned_first = sorted(new.placements, key=lambda placed: not placed.stays)
    pairs = {} if is_refolded else match(wanted, pinned_first)
    pairs = {
        piece: each
        for piece, each in pairs.items()
        if each.id not in served or each.id not in earlier or _is_drawn_alike(served[each.id], piece, each)
    }
    kept = {placed.id: _renumbered(placed, piece) for piece, placed in pairs.items()}
    free, lost = [piece for piece in wanted if piece not in pairs], list(new.lost_pins)
    for placed in pinned_first:
        if placed.id in kept:
            continue
        if placed.id not in served:
            kept[placed.id] = placed  # It was extra before, and is taken off by name.
        elif (piece := _successor(placed, served[placed.id], free)) is not None:
            free.remove(piece)
            pose = _pose_in_new_form(placed, served[placed.id].piece, piece.piece, was, bolt_of(new), now)
            renewed = replace(placed, id=next(ids), form=piece.form, pose=pose, by_hand=None, provisional=True)
            renewed = replace(renewed, through_two=piece.through_two)
            pairs[piece] = placed
            kept[placed.id] = _renumbered(renewed, piece)
        elif placed.stays and any(each.drawn.id[:2] == (placed.pattern, placed.key) for each in wanted):
            lost.append(served[placed.id].piece.name)
    for piece, placed in pairs.items():
        if placed.stays and placed.id in served:
            was_allowed = placed.turn_in_doubt or _is_allowed(served[placed.id].piece, placed.pose)
            in_doubt = was_allowed and not _is_allowed(piece.piece, kept[placed.id].pose)
            kept[placed.id] = replace(kept[placed.id], turn_in_doubt=in_doubt)
    cloth = replace(new, placements=tuple(kept[each.id] for each in new.placements if each.id in kept))
    cloth = replace(cloth, lost_pins=tuple(dict.fromkeys(lost)), foldings=cloth.foldings * now.refolded)
    has_new_forms = any(each.provisional and each.id not in earlier for each in cloth.placements)
    if has_new_forms or len(cloth.placements) != len(old.placements) or old.remnants != new.remnants:
        return replace(with_pins_that_hold(cloth, wanted), made_for=NEVER_MADE)
    made_for = _digest(old, were) if new.made_for is None else new.made_for
    return replace(cloth, made_for=None if made_for == _digest(new, wanted) else made_for)


def _is_drawn_alike(was: OrderedPiece, now: OrderedPiece, placed: Placed) -> bool:
    """A piece of one form may have been given another grain, or other marks. One changed by hand has its own."""
    has_its_marks = placed.by_hand is not None or was.markings == now.markings
    return was.frame is now.frame or (has_its_marks and np.allclose(was.frame, now.frame))


def _renumbered(placed: Placed, piece: OrderedPiece) -> Placed:
    if (placed.size, placed.garment) == (piece.size, piece.garment):
        return placed
    return replace(placed, size=piece.size, garment=piece.garment)


def _successor(placed: Placed, was: OrderedPiece, free: Sequence[OrderedPiece]) -> OrderedPiece | None:
    """The same piece of the same garment. A pin also passes to another garment, or to another size."""

    def unlikeness(piece: OrderedPiece) -> tuple[bool, ...]:
        return piece.size != was.size, piece.garment != was.garment, piece.is_mirror_image != was.is_mirror_image

    namesakes = (piece for piece in free if piece.drawn.id[:2] == was.drawn.id[:2])
    best = min(namesakes, key=unlikeness, default=None)
    return best if best is not None and (placed.stays or not any(unlikeness(best)[:2])) else None


def _pose_in_new_form(placed: Placed, old: Piece, new: Piece, was: Rules, bolt: Bolt, now: Rules) -> Pose:
    """About the same middle of the same cloth, and within its edges."""
    left, top, right, bottom = placed.pose.apply(old.outline).bounds
    x, y = (left + right) / 2, placed.pose.y if old.on_fold and old.doubled else (top + bottom) / 2
    if was.spread == "folded" != now.spread:
        y = now.width / 2 + (0 if old.on_fold else y)
    elif now.spread == "folded" != was.spread:
        y = abs(y - now.width / 2)
    way = placed.pose.orientation
    if old.on_fold and new.on_fold and old.doubled and new.doubled:
        is_on_its_side = old.outline.centroid.y * new.outline.centroid.y > 0
        way = way if is_on_its_side else Orientation(way.angle, not way.mirrored)
    elif old.on_fold or new.on_fold:
        way = min(new.orientations, key=lambda each: abs(math.remainder(each.angle - way.angle, 360)))
    left, top, right, bottom = Pose(orientation=way).apply(new.outline).bounds
    x = max(x - (left + right) / 2, -left)
    if new.on_fold and new.doubled:
        return Pose(x, y, way)
    if new.on_fold:
        return Pose(x, 0.0 if top + bottom > 0 else bolt.width, way)
    low, high = bolt.span
    return Pose(x, max(min(y - (top + bottom) / 2, high - bottom), low - top), way)


def _is_allowed(piece: Piece, pose: Pose) -> bool:
    way: Orientation = pose.orientation
    return abs(way.degrees_from(piece.nearest_orientation(way))) <= piece.tilt + ON_GRAIN


def with_pins_that_hold(cloth: Cloth, wanted: Sequence[OrderedPiece]) -> Cloth:
    """A pinned piece that now lies on another, on a flaw or off the cloth is set free, and that is asked about."""
    if not any(placed.stays for placed in cloth.placements):
        return cloth
    order = material_order(cloth, wanted, Scope(), Questions())
    holding: list[Placement] = []
    freed: dict[int, str] = {}
    for ordered, piece in zip(order.pieces, with_buffers(order), strict=True):
        if ordered.placed and ordered.placed.stays:
            holding.append(Placement(piece, ordered.placed.pose))
            if check(Marker(order.bolt, tuple(holding))):
                holding.pop()
                freed[ordered.placed.id] = piece.name
    placements = (unpinned(each) if each.id in freed else each for each in cloth.placements)
    return replace(
        cloth, placements=tuple(placements), lost_pins=tuple(dict.fromkeys([*cloth.lost_pins, *freed.values()]))
    )


def unpinned(placed: Placed) -> Placed:
    return replace(placed, pinned=False, locked=False, turn_in_doubt=False)


def _digest(cloth: Cloth, wanted: Sequence[OrderedPiece]) -> str:
    """Of all that a search is given, but for the pins and flaws, round which a marker is kept legal by hand."""
    pieces = [(each.drawn.id, each.size, each.garment, each.form, each.rules) for each in wanted]
    return hashlib.sha256(repr((replace(cloth.lying_rules, length=None), pieces)).encode()).hexdigest()[:DIGEST_LETTERS]
