"""A marker keeps its arrangement when its pieces get other shapes: each new piece lies where the old one lay."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from marker_compact.edits.following import with_pins_that_hold
from marker_compact.model.cloth import Cloth, Placed
from marker_compact.model.form import Form
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import PieceId
from marker_compact.model.project import Project
from marker_compact.model.transforms import pose_matrix, pose_of
from marker_compact.order.alignment import Alignment, aligned, is_the_very_same
from marker_compact.order.garments import Garment
from marker_compact.order.make import wanted_on
from marker_compact.order.material import bolt_of, match
from marker_core import Bolt, Pose

END_FOR_END, HALF_END_FOR_END = np.diag([-1.0, -1.0, 1.0]), np.diag([-1.0, 1.0, 1.0])
OTHER_SIDE_OF_THE_FOLD = np.diag([1.0, -1.0, 1.0])
BETTER_HAND = 0.01
"""A placement goes to the other hand only if that covers this much more of it."""
ON_GRAIN = 0.5


@dataclass(frozen=True)
class Renewal:
    """Of every marker of a project, after a change of its patterns."""

    before: Project
    successors: Mapping[PieceId, Sequence[PieceId]] = field(default_factory=dict)
    """The pieces that may take the places of one, the likeliest first. It is otherwise its own successor."""
    spares_changes: bool = False
    """A piece that was changed by hand stays as it is, and stands for the new one."""
    overruled: frozenset[PieceId] = frozenset()
    """But not these, whose every placement gets its pattern's shape."""

    garments: Mapping[tuple[str, Garment], Garment] = field(default_factory=dict)
    """What becomes of a pattern's garment, if it gets another size or number."""

    def of(self, project: Project) -> Project:
        for cloth in project.cloths:
            if cloth.placements:
                project = project.with_cloth(self._of_cloth(project, cloth))
        return project

    def _of_cloth(self, project: Project, cloth: Cloth) -> Cloth:
        wanted, were = wanted_on(project, cloth.material), wanted_on(self.before, cloth.material)
        served = {placed.id: piece for piece, placed in match(were, cloth.placements).items()}
        free: dict[tuple[PieceId, int], list[OrderedPiece]] = defaultdict(list)
        for piece in wanted:
            free[piece.drawn.id, piece.garment].append(piece)
        places, ids = _Places(bolt_of(cloth)), count(project.next_id)
        laid = {placed.id: placed for placed in cloth.placements if placed.id not in served}
        # What was changed by hand has the first choice, as it cannot serve for the other hand.
        for placed in sorted(cloth.placements, key=lambda placed: placed.by_hand is None):
            if (was := served.get(placed.id)) is None:
                continue
            successors = self.successors.get(was.drawn.id, [was.drawn.id])
            size, number = self.garments.get((was.drawn.id.pattern, (was.size, was.garment)), (was.size, was.garment))
            candidates = [piece for id in successors for piece in free[id, number]]
            candidates = [piece for piece in candidates if piece.through_two == was.through_two] or candidates
            candidates.sort(key=lambda each: (each.size != size, each.is_mirror_image != was.is_mirror_image))
            if candidates:
                piece, new = self._taken_over(placed, was, candidates, places, ids)
                free[piece.drawn.id, piece.garment].remove(piece)
                new = replace(new, key=piece.drawn.id.key, size=piece.size, garment=piece.garment)
                laid[placed.id] = replace(new, form=piece.form, through_two=piece.through_two)
        renewed = replace(cloth, placements=tuple(laid[each.id] for each in cloth.placements if each.id in laid))
        return renewed if renewed == cloth else with_pins_that_hold(renewed, wanted)

    def _taken_over(
        self, placed: Placed, was: OrderedPiece, free: Sequence[OrderedPiece], places: "_Places", ids: Iterator[int]
    ) -> tuple[OrderedPiece, Placed]:
        """A new id has the piece drawn anew, from its pattern."""
        is_changed = placed.by_hand is not None and bool(placed.by_hand.change)
        if is_changed and was.drawn.id in self.overruled:
            assert placed.by_hand is not None
            if placed.by_hand.outline is not None:
                was = replace(was, piece=replace(was.piece, outline=placed.by_hand.outline))
        elif is_changed and self.spares_changes:
            return free[0], placed
        elif same := next((each for each in free if _is_the_same(was, each)), None):
            return same, placed
        of_its_size = [each for each in free if each.size == free[0].size]
        piece, pose = places.best(placed.pose, was, of_its_size)
        is_as_it_lay = Form.of(placed.pose.apply(was.piece.outline), False).matches(
            Form.of(pose.apply(piece.piece.outline), False)
        )
        return piece, replace(placed, id=next(ids), pose=pose, by_hand=None, provisional=not is_as_it_lay)


def _is_the_same(was: OrderedPiece, now: OrderedPiece) -> bool:
    return was.drawn.shape == now.drawn.shape and is_the_very_same(was, now)


class _Places:
    """Where a new piece covers most of the place of an old one. Copies share the work."""

    def __init__(self, bolt: Bolt) -> None:
        self._bolt = bolt
        self._known: dict[object, Alignment] = {}

    def best(self, pose: Pose, was: OrderedPiece, pieces: Sequence[OrderedPiece]) -> tuple[OrderedPiece, Pose]:
        fits = [(piece, self._alignment(pose, was, piece)) for piece in pieces]
        most = max(fit.shared for _, fit in fits)
        piece, fit = next((piece, fit) for piece, fit in fits if fit.shared >= most - BETTER_HAND)
        return piece, self._on_the_cloth(piece, pose_of(pose_matrix(pose) @ fit.matrix))

    def _alignment(self, pose: Pose, was: OrderedPiece, now: OrderedPiece) -> Alignment:
        """A pattern's grain line may now point the other way, so a piece is turned end for end where it may be."""
        old, new = was.piece, now.piece
        turns = [np.eye(3), END_FOR_END]
        if on_fold := old.on_fold and new.on_fold:
            side = np.eye(3) if old.outline.centroid.y * new.outline.centroid.y > 0 else OTHER_SIDE_OF_THE_FOLD
            turns = [side, HALF_END_FOR_END @ side]
        way = pose_of(pose_matrix(pose) @ turns[1]).orientation
        may_turn = abs(way.degrees_from(new.nearest_orientation(way))) <= new.tilt + ON_GRAIN
        key = old.outline, new.outline, may_turn
        if key not in self._known:
            self._known[key] = aligned(new.outline, old.outline, turns[: 1 + may_turn], along_only=on_fold)
        return self._known[key]

    def _on_the_cloth(self, ordered: OrderedPiece, pose: Pose) -> Pose:
        left, top, _, bottom = pose.apply(ordered.piece.outline).bounds
        low, high = self._bolt.span
        across = 0.0 if ordered.piece.on_fold else max(min(0.0, high - bottom), low - top)
        return replace(pose, x=pose.x + max(0.0, -left), y=pose.y + across)
