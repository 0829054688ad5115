"""Edits of what lies on a cloth."""

from dataclasses import dataclass, replace
from itertools import count

from marker_compact.edits.following import unpinned
from marker_compact.model.cloth import Placed
from marker_compact.model.order import MaterialOrder
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_core import Folding, MarkerError, Pose


@dataclass(frozen=True)
class LayOut:
    """A material's pieces in these poses, and nothing else on its cloth."""

    order: MaterialOrder
    """Of the project that it is applied to."""
    poses: tuple[Pose, ...]
    made: bool = False
    """A search found them under the present rules. With all that is ordered, the marker is then up to date."""
    foldings: tuple[Folding, ...] = ()
    """Of refolded cloth, if they are new."""

    def apply(self, project: Project) -> Project:
        cloth, ids, placements = project.cloth(self.order.material), count(project.next_id), []
        for each, pose in zip(self.order.pieces, self.poses, strict=True):
            pose = replace(pose, x=float(pose.x), y=float(pose.y))
            placed = each.placed or Placed(next(ids), *each.drawn.id[:2], each.size, each.garment, each.form, pose)
            placed = replace(placed, size=each.size, garment=each.garment, through_two=each.through_two)
            placements.append(replace(placed, pose=pose, provisional=False))
        cloth = replace(cloth, placements=tuple(placements), foldings=self.foldings or cloth.foldings)
        if not self.made:
            return project.with_cloth(cloth)
        if not cloth.is_out_of_date or not any(each.missing > each.changed for each in self.order.counts):
            cloth = replace(cloth, made_for=None)
        # The warnings were about the canvas as it was opened.
        remarks = tuple(remark for remark in project.remarks if isinstance(remark, Question))
        return replace(project.with_cloth(cloth), remarks=remarks)


@dataclass(frozen=True)
class Pin:
    placement: int
    pinned: bool = True

    def apply(self, project: Project) -> Project:
        for cloth in project.cloths:
            for index, placed in enumerate(cloth.placements):
                if placed.id == self.placement:
                    placed = replace(placed, pinned=True) if self.pinned else unpinned(placed)
                    placements = (*cloth.placements[:index], placed, *cloth.placements[index + 1 :])
                    return project.with_cloth(replace(cloth, placements=placements))
        raise MarkerError("That piece is no longer on the marker.")
