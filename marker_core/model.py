"""Pieces, the bolt, and the marker that lays the one on the other.

All lengths are millimetres. The bolt starts at x = 0 and runs along +x; y runs across it from 0 to its width.
Angles are degrees that turn +x toward +y, which is clockwise on a page.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from marker_core.errors import MarkerError

Point = tuple[float, float]
Way = Literal["along", "across", "both"]
WAYS: tuple[Way, ...] = ("along", "across", "both")
"""The first two are by their axes."""

FARTHEST = 1e9
"""Millimetres from the origin. Beyond this, rounding is coarser than the geometry's finest distances."""
WIDEST_GAP = 10_000.0
"""Millimetres, far above any blade's. The rounded corners of a grown outline take more points the wider the gap is."""
FINEST_REPEAT = 0.1
"""Millimetres. No thread is finer, and a matched piece is tried at each step of the repeat."""
MOST_TILT = 45.0
"""Degrees. Beyond this, a piece would be nearer to the next quarter turn than to its own."""


def _within_reach(*values: object) -> bool:
    return all(isinstance(value, Real) and abs(float(value)) <= FARTHEST for value in values)


def _is_area(shape: object) -> bool:
    return isinstance(shape, Polygon) and shape.is_valid and shape.area > 0 and _within_reach(*shape.bounds)


@dataclass(frozen=True)
class Orientation:
    """A way to lay a piece: mirrored across its grain (y → -y) or not, and then turned."""

    angle: float = 0.0
    mirrored: bool = False

    @property
    def matrix(self) -> NDArray[np.float64]:
        """The 2 × 2 matrix, free of rounding at quarter turns so that exact fits stay exact."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        if self.angle % 90 == 0:
            cos, sin = round(cos), round(sin)
        hand = -1 if self.mirrored else 1
        return np.array([[cos, -sin * hand], [sin, cos * hand]], float)

    def sense(self, axis: int) -> int:
        """1 if the piece reads the repeat along that axis of the bolt forwards, and -1 if backwards."""
        row = self.matrix[axis]
        return 1 if row[axis if abs(row[axis]) > 1e-9 else 1 - axis] > 0 else -1

    def degrees_from(self, other: "Orientation") -> float:
        """The turn from `other` to this, in [-180, 180); infinite if only one of them is mirrored."""
        if self.mirrored != other.mirrored:
            return math.inf
        return (self.angle - other.angle + 180) % 360 - 180


@dataclass(frozen=True)
class Pose:
    """Where a piece lies: it is oriented about its own origin, and the origin is then put at (x, y)."""

    x: float = 0.0
    y: float = 0.0
    orientation: Orientation = Orientation()

    @property
    def is_finite(self) -> bool:
        """Whether it is a place at all: its numbers are real, and no larger than `FARTHEST`."""
        return isinstance(self.orientation, Orientation) and _within_reach(self.x, self.y, self.orientation.angle)

    def apply(self, geometry: shapely.Geometry) -> shapely.Geometry:
        """Carry a geometry from the piece's coordinates to the bolt's."""
        matrix = self.orientation.matrix
        return shapely.transform(geometry, lambda points: points @ matrix.T + (self.x, self.y))


@dataclass(frozen=True)
class Match:
    """A point of a piece that lies in the repeat as others of its name do or, with no name, on the repeat itself.

    Its place in the repeat is counted in its piece's own directions, as that is how it is sewn. So a piece that lies
    end for end matches its partners on an even plaid, whose repeat starts in the middle of a stripe.
    """

    at: Point
    way: Way = "both"
    """The repeat that it obeys."""
    name: str = ""
    garment: str = ""
    """A name holds within one."""
    mirrored: bool = False
    """Across the bolt it has the mirror image of that place, as a right front has of the left one's."""
    midway: bool = False
    """With no name: it may also lie midway between two stripes, as the centre of a back may."""
    past: float = 0.0
    """With no name: it lies so far past the stripe."""

    def obeys(self, axis: int) -> bool:
        return self.way in (WAYS[axis], "both")

    def hand(self, axis: int) -> int:
        return -1 if self.mirrored and axis else 1


@dataclass(frozen=True)
class Piece:
    """One piece to cut, in its own coordinates, in which the grain runs along +x."""

    name: str
    outline: Polygon
    """The true cut line. Its interior rings are cut-outs, in which other pieces may lie."""
    orientations: tuple[Orientation, ...] = (Orientation(0), Orientation(180))
    tilt: float = 0.0
    """Degrees by which it may lie off an allowed orientation."""
    pinned: Pose | None = None
    """It lies exactly here, whatever its other rules say."""
    on_fold: bool = False
    """Its own line y = 0 lies on the fold of a folded bolt."""
    match: Point | None = None
    """The point that lands on the bolt's repeat."""
    garment: str | None = None
    """Pieces that name the same garment are all turned the same way."""
    doubled: bool = False
    """On refolded cloth it lies on two plies, and so cuts its mirror image too. Any other lies on one."""
    matches: tuple[Match, ...] = ()
    """Points that tie it to other pieces, or to one repeat alone. On a repeat it then takes no tilt or quarter turn."""

    def __post_init__(self) -> None:
        if not _is_area(self.outline):
            raise MarkerError(f'"{self.name}" needs an outline that is one closed polygon and does not cross itself.')
        object.__setattr__(self, "orientations", tuple(self.orientations))
        if not self.orientations or not all(Pose(orientation=way).is_finite for way in self.orientations):
            raise MarkerError(f'"{self.name}" needs at least one allowed orientation, with finite angles.')
        if not 0 <= self.tilt <= MOST_TILT:
            raise MarkerError(f'"{self.name}" has a tilt of {self.tilt:g}°. Give 0° to {MOST_TILT:g}°.')
        if self.pinned is not None and not (isinstance(self.pinned, Pose) and self.pinned.is_finite):
            raise MarkerError(f'"{self.name}" is pinned at no finite position and angle. Pin it on the bolt.')
        object.__setattr__(self, "matches", tuple(self.matches))
        for match in self.every_match:
            if not (np.shape(match.at) == (2,) and _within_reach(*match.at, match.past)):
                raise MarkerError(
                    f'"{self.name}" has a match point that is not two finite numbers. Put it on the piece.'
                )
            if match.way not in WAYS:
                raise MarkerError(f'"{self.name}" has a match point of no known way. Give along, across or both.')

    @property
    def every_match(self) -> tuple[Match, ...]:
        """A piece on the fold cannot move across the bolt, so there the fold overrules its `match`."""
        if self.match is None:
            return self.matches
        return Match(self.match, "along" if self.on_fold else "both"), *self.matches

    def nearest_orientation(self, lying: Orientation) -> Orientation:
        """The allowed orientation that is the smallest turn away from `lying`."""
        return min(self.orientations, key=lambda allowed: abs(lying.degrees_from(allowed)))


@dataclass(frozen=True)
class Folding:
    """How refolded cloth lies, from `start` along it until it is next refolded.

    A selvedge that is folded in by some depth makes a fold that far from where it lay, and doubles as much cloth again.
    Positions stay those of the flat cloth, of which the lower ply has not moved.
    """

    start: float = 0.0
    near: float = 0.0
    """The depth by which the selvedge at y = 0 is folded in. Half the width folds the cloth in half."""
    far: float = 0.0
    """The same for the other selvedge."""

    def folds(self, width: float) -> list[float]:
        """The y of each."""
        return [y for depth, y in ((self.near, self.near), (self.far, width - self.far)) if depth]


@dataclass(frozen=True)
class Bolt:
    """The cloth as it lies on the table, and the blade that cuts it."""

    width: float
    """As it lies: half the cloth's width when it is folded."""
    gap: float = 0.0
    margin: float = 0.0
    """Kept clear along each selvedge."""
    folded: bool = False
    """The edge y = 0 is a fold and no selvedge."""
    flaws: tuple[Polygon, ...] = ()
    """Areas that no piece may cover. Pieces may touch them."""
    repeat_length: float | None = None
    repeat_width: float | None = None
    max_length: float | None = None
    common_line: bool = False
    """Straight edges that meet need no gap."""
    tubular: bool = False
    """Both edges are folds: it is a flat tube. A half lies on the far one in an orientation that puts it at y ≤ 0."""
    bed: float | None = None
    """The length of the cutter's table. The marker parts into sections no longer than this, which no piece crosses."""
    repeat_start: Point = (0.0, 0.0)
    """A point at which the repeat starts."""
    foldings: tuple[Folding, ...] = ()
    """Of refolded cloth, whose `width` is that of the flat cloth. No piece crosses the start of one."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "flaws", tuple(self.flaws))
        object.__setattr__(self, "foldings", tuple(self.foldings))
        object.__setattr__(self, "folded", self.folded or self.tubular)
        for name in ("width", "repeat_length", "repeat_width", "max_length", "bed"):
            if (value := getattr(self, name)) is not None:
                _require_length(name, float(value))
        for name in ("gap", "margin"):
            if not 0 <= (value := float(getattr(self, name))) < math.inf:
                raise MarkerError(f"The {name} is ", value, ". Give 0 or more.")
        if self.gap > WIDEST_GAP:
            raise MarkerError("The gap is ", float(self.gap), ". Give at most ", WIDEST_GAP, ".")
        low, high = self.span
        if high <= low:
            raise MarkerError(
                "A margin of ", float(self.margin), " leaves nothing of a bolt ", float(self.width), " wide."
            )
        if not all(map(_is_area, self.flaws)):
            raise MarkerError("Each flaw must be one closed polygon that does not cross itself.")
        if self.foldings:
            _require_foldings(self)

    @property
    def repeats(self) -> tuple[float, float]:
        """Along the bolt and across it. 0 is none."""
        return self.repeat_length or 0.0, self.repeat_width or 0.0

    @property
    def span(self) -> tuple[float, float]:
        """The y between which pieces lie. Half a gap from a fold keeps a piece a whole gap from its twin."""
        near, far = (self.gap / 2 if is_fold else self.margin for is_fold in (self.folded, self.tubular))
        return near, self.width - far


def _require_foldings(bolt: Bolt) -> None:
    starts = [each.start for each in bolt.foldings]
    if bolt.folded or starts[0] != 0 or starts != sorted(set(starts)) or not _within_reach(*starts):
        raise MarkerError(
            "The foldings of refolded cloth must follow each other from its start, on cloth that lay open."
        )
    for each in bolt.foldings:
        if not (each.near >= 0 and each.far >= 0 and each.near + each.far <= bolt.width / 2 + 1e-6):
            raise MarkerError("The selvedges are folded in past each other. Fold in half the width at most, in all.")


def _require_length(name: str, value: float) -> None:
    stated = ("The cutter's bed is " if name == "bed" else f"The bolt's {name.replace('_', ' ')} is ", value)
    if not 0 < value < math.inf:
        raise MarkerError(*stated, ". Give a length above 0.")
    if name.startswith("repeat") and value < FINEST_REPEAT:
        raise MarkerError(*stated, ". Give at least ", FINEST_REPEAT, ", or no repeat.")
    if name != "max_length" and value > FARTHEST:
        raise MarkerError(*stated, ". Give at most ", FARTHEST, ".")


@dataclass(frozen=True)
class Placement:
    piece: Piece
    pose: Pose = Pose()

    @cached_property
    def outline(self) -> Polygon:
        """The true cut line on the bolt."""
        return self.pose.apply(self.piece.outline)


@dataclass(frozen=True)
class Marker:
    """Pieces on a bolt. It need not be legal: `check` says whether it is."""

    bolt: Bolt
    placements: tuple[Placement, ...]
    lower_bound: float | None = None
    """No legal marker of these pieces is shorter than this. Only `exact` sets it."""
    proved_optimal: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "placements", tuple(self.placements))

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(placement.piece for placement in self.placements)

    def with_pieces(self, pieces: Sequence[Piece]) -> "Marker":
        """The same poses for other pieces."""
        if all(new is old for new, old in zip(pieces, self.pieces, strict=True)):
            return self
        return Marker(self.bolt, tuple(map(Placement, pieces, (each.pose for each in self.placements))))

    @cached_property
    def length(self) -> float:
        """From the start of the bolt to the end of the last piece."""
        return max((placement.outline.bounds[2] for placement in self.placements), default=0.0)

    @property
    def area(self) -> float:
        return sum(piece.outline.area * (1 + piece.doubled) for piece in self.pieces)

    @property
    def efficiency(self) -> float:
        """The percentage of the used cloth that is pieces."""
        return 100 * self.area / (self.bolt.width * self.length) if self.length > 0 else 0.0
