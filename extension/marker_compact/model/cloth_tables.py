"""Garments as they are ordered, the cloth that plies of them take, and the lines of a yardage table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from marker_compact.model.message import Text
from marker_compact.model.units import MM_PER_UNIT
from marker_core.verify import TOLERANCE

if TYPE_CHECKING:
    from marker_compact.model.lay import Lay

METRIC_STEP, IMPERIAL_STEP = 100.0, MM_PER_UNIT["yd"] / 8
"""Shops cut cloth by the 10 cm, or by the eighth of a yard."""
IMPERIAL = ("in", "yd")


def size_name(size: str | None) -> str:
    return "one size" if size is None else size


class Article(NamedTuple):
    """What is ordered by number: one pattern in one size."""

    pattern: str
    """Its id."""
    size: str | None
    pattern_name: str = ""
    """Empty where there is no other pattern to tell it from."""

    @property
    def name(self) -> str:
        return ": ".join(filter(None, [self.pattern_name, self.size])) or size_name(None)


Articles = Mapping[Article, int]
"""The garments of each."""


def listed(garments: Articles) -> str:
    return ", ".join(f"{count} × {article.name}" for article, count in garments.items())


def plies_together(spread: str) -> int:
    """The lengths of cloth that one marker takes. A fold or a tube has both its plies in one."""
    return 2 if spread == "face-to-face" else 1


def in_whole_repeats(length: float, repeat: float | None) -> float:
    """The cloth from the start of one ply to that of the next, as each starts at the same place in the repeat."""
    return repeat * math.ceil((length - TOLERANCE) / repeat) if repeat else length


def cloth_for(plies: int, length: float, repeat: float | None) -> float:
    """From the start of the first ply to the end of the last."""
    return (plies - 1) * in_whole_repeats(length, repeat) + length


def cloth_end(at_hand: float | None, spread: str, repeat: float | None) -> float | None:
    """The longest marker that its user has cloth for, if that is known."""
    if not at_hand or plies_together(spread) == 1:
        return at_hand
    half = at_hand / 2
    return max(at_hand - in_whole_repeats(half, repeat), half // repeat * repeat) if repeat else half


def cloth_to_spare(at_hand: float, spread: str, marker_length: float, repeat: float | None) -> float:
    """Negative if the cloth is too short."""
    return at_hand - cloth_for(plies_together(spread), marker_length, repeat)


def length_to_buy(length: float, unit: str) -> float:
    step = IMPERIAL_STEP if unit in IMPERIAL else METRIC_STEP
    return round(step * math.ceil((length - TOLERANCE) / step), 6)


@dataclass(frozen=True)
class YardageRow:
    size: str | None
    material: str
    width: float
    one_way: bool
    """For cloth with a nap: no piece is turned."""
    length: float | None
    """Of its marker. None if there is no marker."""
    problem: Text = ""
    """Why there is none."""
    price: float | None = None
    """Of a metre."""
    garments: Articles = field(default_factory=dict)
    """All that the markers of its size hold."""
    plies: int = 1
    repeat: float | None = None
    """Along the bolt."""
    layout: "Lay | None" = field(default=None, compare=False)
    """Its marker, to draw."""

    @property
    def of_several_patterns(self) -> bool:
        return any(article.pattern_name for article in self.garments)

    def to_buy(self, unit: str) -> float | None:
        """With one repeat more, as a shop cuts the cloth anywhere in it."""
        if self.length is None:
            return None
        return length_to_buy(cloth_for(self.plies, self.length, self.repeat) + (self.repeat or 0.0), unit)

    def cost(self, unit: str) -> float | None:
        if (length := self.to_buy(unit)) is None or self.price is None:
            return None
        return self.price * length / MM_PER_UNIT["m"]


@dataclass(frozen=True)
class GarmentCost:
    """Of all the cloth that a garment takes, with each material at this width or at the one that it has.

    With several patterns, it is of all the garments of that size's row.
    """

    size: str | None
    width: float
    one_way: bool
    cost: float
