"""Where the bolt lies on the page, and what lies on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import shapely
from shapely import Polygon

from marker_compact.model.limits import REACH_MM
from marker_compact.model.pattern import Matrix
from marker_compact.model.rules import Rules
from marker_compact.model.transforms import axes, carry, carry_point, heading, inverse, off_parallel
from marker_compact.order.grain import HORIZONTAL
from marker_compact.store.rules import bolt_rules
from marker_compact.svg.drawn import DrawnBolt
from marker_core import MarkerError


@dataclass(frozen=True, eq=False)
class BoltFrame:
    """A bolt's place on the page."""

    matrix: Matrix
    """From the bolt to the page."""
    holds_marker: bool
    drawn: DrawnBolt | None = None
    memory: Rules | None = None
    """The rules that it states."""
    reach: float = REACH_MM
    """The cloth goes on past the marker's end, as far as the next bolt."""

    @property
    def direction(self) -> float:
        return heading((0, 0), (self.matrix[0, 0], self.matrix[1, 0]))

    @cached_property
    def to_bolt(self) -> Matrix:
        return inverse(self.matrix)

    def area_under(self, outline: Polygon, width: float) -> float:
        return shapely.clip_by_rect(carry(self.to_bolt, outline), 0, 0, self.reach, width).area


def drawn_frames(bolts: Sequence[DrawnBolt]) -> dict[str, BoltFrame]:
    """Each material's bolt, from left to right."""
    frames: dict[str, BoltFrame] = {}
    for bolt in sorted(bolts, key=lambda bolt: bolt.bounds[:2]):
        material = bolt.settings["bolt"]
        if material in frames:
            raise MarkerError(f"The drawing has two bolts for {material}. Delete one of them.")
        (a, b), (c, d) = bolt.matrix[:2, :2]
        direction = heading((0, 0), (a, c))
        if off_parallel(direction, HORIZONTAL) % 90 == 0:
            corners = shapely.box(*bolt.bounds)
        else:
            corners = carry(bolt.matrix, _own_box(bolt, material))
        left, top, _, bottom = carry(axes((0, 0), -direction), corners).bounds
        # A bolt that was flipped along with its pieces keeps its first selvedge, and so its fold, where it went.
        mirrored = bool(a * d < b * c)
        origin = carry_point(axes((0, 0), direction), (left, bottom if mirrored else top))
        memory = bolt_rules(bolt.settings, _tidy(bottom - top), material)
        frames[material] = BoltFrame(axes(origin, direction, mirrored), True, bolt, memory)
    return {material: replace(frame, reach=_reach(frame, bolts)) for material, frame in frames.items()}


def bolt_under(outline: Polygon, frames: Mapping[str, BoltFrame]) -> str | None:
    """The material of the drawn bolt on which a shape lies, if any."""
    areas = {
        name: frame.area_under(outline, frame.memory.lying_width) for name, frame in frames.items() if frame.memory
    }
    return max((name for name in areas if areas[name] > 0), key=areas.__getitem__, default=None)


def _reach(frame: BoltFrame, bolts: Sequence[DrawnBolt]) -> float:
    assert frame.memory is not None
    others = [carry(frame.to_bolt, shapely.box(*bolt.bounds)).bounds for bolt in bolts if bolt is not frame.drawn]
    ahead = [left for left, top, _, bottom in others if left > 1 and top < frame.memory.lying_width and bottom > 0]
    return min(ahead, default=REACH_MM)


def _tidy(width: float) -> float:
    """A drawn width without the noise of a saved file's rounding."""
    return round(width, 1) if abs(width - round(width, 1)) < 0.004 else round(width, 4)


def _own_box(bolt: DrawnBolt, material: str) -> Polygon:
    if bolt.own_bounds is None:
        raise MarkerError(f"The {material} bolt lies at a slant. Turn it to run from left to right.")
    return shapely.box(*bolt.own_bounds)
