"""The length of each marker: as it was measured, or else estimated from its area and from those that were."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import ge
from statistics import median

from marker_compact.job.planning.demand import MarkerKey
from marker_core.verify import TOLERANCE

USUAL_EFFICIENCY = 0.87
"""Of a long marker. It serves only until one is measured."""
RAGGED_END = 0.1
"""The cloth that a marker's two ends waste, as a share of its longest piece. It is why a fuller marker is better."""
HOPE = 0.995
"""A marker that is not yet tried is taken to be so much better than the best that is: ratios differ by luck."""


@dataclass
class Lengths:
    solid: Mapping[float, Sequence[float | None]]
    """For each width and size, the length that a garment would take with no waste. None if a piece is too wide."""
    longest_piece: float
    limit: float
    measured: dict[MarkerKey, float] = field(default_factory=dict)

    def may_fit(self, key: MarkerKey) -> bool:
        """Unless a piece is too wide, or its area or a measured part of it shows that it is longer than the limit."""
        limit = self.limit + TOLERANCE
        if key in self.measured:
            return self.measured[key] <= limit
        if any(count and length is None for count, length in zip(key.ratio, self.solid[key.width], strict=True)):
            return False
        too_long = (other for other, length in self.measured.items() if length > limit and other.width >= key.width)
        return self._solid(key) <= limit and not any(all(map(ge, key.ratio, each.ratio)) for each in too_long)

    def of(self, keys: Sequence[MarkerKey]) -> dict[MarkerKey, float]:
        """The lengths of those that fit, or are expected to. One garment is always worth a try."""
        errors = {key: length / self._guess(key) for key, length in self.measured.items()}
        usual, least = {}, {}
        for width in self.solid:
            own = [error for key, error in errors.items() if key.width == width] or [*errors.values()] or [1.0]
            usual[width], least[width] = median(own), min(own)
        lengths = {}
        for key in filter(self.may_fit, keys):
            if key in self.measured:
                lengths[key] = self.measured[key]
            elif usual[key.width] * self._guess(key) <= self.limit or sum(key.ratio) == 1:
                lengths[key] = HOPE * least[key.width] * self._guess(key)
        return lengths

    def _solid(self, key: MarkerKey) -> float:
        return sum(count * (length or 0.0) for count, length in zip(key.ratio, self.solid[key.width], strict=True))

    def _guess(self, key: MarkerKey) -> float:
        return self._solid(key) / USUAL_EFFICIENCY + RAGGED_END * self.longest_piece
