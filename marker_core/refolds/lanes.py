"""The lanes of a section: two plies along each fold, and one ply between. To the engine each is a bolt of its own."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import shapely
from shapely import Polygon

from marker_core.model import Bolt, Folding, Marker, Orientation, Piece, Placement, Pose
from marker_core.verify import TOLERANCE


class Side(IntEnum):
    NEAR = 0
    FAR = 1
    SINGLE = 2


FOLDS = (Side.NEAR, Side.FAR)


@dataclass(frozen=True, eq=False)
class Lane:
    cloth: Bolt
    folding: Folding
    side: Side

    @property
    def start(self) -> float:
        """Pieces keep half a gap from where the cloth is refolded."""
        return self.folding.start + self.cloth.gap / 2 if self.folding.start else 0.0

    @cached_property
    def edges(self) -> tuple[float, float]:
        """The y between which pieces lie. On two plies the first is the fold, and the second toward the selvedge."""
        cloth, near, far = self.cloth, self.folding.near, self.folding.far
        # The lanes on the two sides of a folded-in selvedge share a gap, unless its margin gives them one.
        is_in_half = max(near, far) >= cloth.width / 2 - TOLERANCE
        inside = cloth.margin if is_in_half else max(cloth.margin, cloth.gap / 2)
        outside = max(cloth.gap - inside, 0.0)
        if self.side is Side.NEAR:
            return near, max(2 * near - inside, near)
        if self.side is Side.FAR:
            return cloth.width - far, cloth.width - max(2 * far - inside, far)
        top = max(2 * near + outside if near else 0.0, cloth.margin)
        return top, max(cloth.width - max(2 * far + outside if far else 0.0, cloth.margin), top)

    @property
    def width(self) -> float:
        return abs(self.edges[1] - self.edges[0])

    @cached_property
    def bolt(self) -> Bolt:
        """The far fold's is a mirror image, as a bolt has its fold at y = 0. A flaw in either ply is kept clear."""
        is_doubled = self.side is not Side.SINGLE
        flaws = [self._seen(flaw) for flaw in self.cloth.flaws]
        flaws += [shapely.transform(flaw, lambda points: points * (1, -1)) for flaw in flaws if is_doubled]
        in_the_way = (x for x in flaws if x.bounds[2] > 0 and x.bounds[3] > 0 and x.bounds[1] < self.width)
        repeat = self.on_lane(Pose(*self.cloth.repeat_start))
        return replace(
            self.cloth,
            width=self.width,
            margin=0.0,
            folded=is_doubled,
            flaws=tuple(in_the_way),
            max_length=None,
            repeat_start=(repeat.x, repeat.y),
            foldings=(),
        )

    @property
    def _sign(self) -> int:
        return -1 if self.side is Side.FAR else 1

    def _seen(self, area: Polygon) -> Polygon:
        return shapely.transform(area, lambda points: (points - (self.start, self.edges[0])) * (1, self._sign))

    def _turned(self, way: Orientation) -> Orientation:
        return other_face(way) if self.side is Side.FAR else way

    def on_lane(self, pose: Pose) -> Pose:
        return Pose(pose.x - self.start, self._sign * (pose.y - self.edges[0]), self._turned(pose.orientation))

    def on_cloth(self, pose: Pose) -> Pose:
        return Pose(pose.x + self.start, self._sign * pose.y + self.edges[0], self._turned(pose.orientation))

    def piece(self, piece: Piece) -> Piece:
        ways = tuple(map(self._turned, piece.orientations))
        return replace(piece, orientations=ways, pinned=piece.pinned and self.on_lane(piece.pinned), doubled=False)

    def marker(self, placements: Iterable[Placement]) -> Marker:
        return Marker(self.bolt, tuple(Placement(self.piece(x.piece), self.on_lane(x.pose)) for x in placements))


def other_face(way: Orientation) -> Orientation:
    """The mirror image of a way of lying, about a line along the cloth."""
    return Orientation(-way.angle % 360, not way.mirrored)


def lanes_for(piece: Piece, cloth: Bolt, folding: Folding) -> list[Lane]:
    """Those that have its number of plies."""
    lanes = (Lane(cloth, folding, side) for side in (FOLDS if piece.doubled else (Side.SINGLE,)))
    return [lane for lane in lanes if lane.width > cloth.gap]
