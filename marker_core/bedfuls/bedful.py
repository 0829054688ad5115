"""A bedful as a thing that can be lifted off the bolt and laid elsewhere, and a marker as a row of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from marker_core.bedfuls.walls import endless, shifted, whole_repeats
from marker_core.model import Bolt, Marker, Piece, Placement
from marker_core.sections import OVERHANG, sections_of
from marker_core.verify import flaw_faults

STEPS = 40
"""In a bed's length: the places at which a bedful is tried on its way past a flaw."""


@dataclass(frozen=True, eq=False)
class Bedful:
    placements: Mapping[int, Placement]
    """By their indices in the whole marker."""

    @cached_property
    def left(self) -> float:
        return min(each.outline.bounds[0] for each in self.placements.values())

    @cached_property
    def right(self) -> float:
        return max(each.outline.bounds[2] for each in self.placements.values())

    @property
    def length(self) -> float:
        return self.right - self.left

    @cached_property
    def area(self) -> float:
        return sum(piece.outline.area for piece in self.pieces)

    @property
    def pieces(self) -> list[Piece]:
        return [each.piece for each in self.placements.values()]

    @property
    def is_pinned(self) -> bool:
        return any(piece.pinned is not None for piece in self.pieces)

    def lying_as(self, placements: Iterable[Placement]) -> "Bedful":
        return Bedful(dict(zip(self.placements, placements, strict=True)))

    def moved_to(self, start: float, bolt: Bolt) -> "Bedful":
        """Or as little past it as keeps its matched pieces on the repeat."""
        is_matched = any(piece.every_match for piece in self.pieces)
        shift = whole_repeats(start - self.left, bolt) if is_matched else start - self.left
        return self.lying_as(Placement(each.piece, shifted(each.pose, shift)) for each in self.placements.values())

    def covers_a_flaw(self, bolt: Bolt) -> bool:
        near = [flaw for flaw in bolt.flaws if flaw.bounds[0] < self.right and flaw.bounds[2] > self.left]
        return any(flaw_faults(Marker(endless(bolt, near), tuple(self.placements.values()))))


def bedfuls_of(placements: Mapping[int, Placement], bed: float, leeway: float = OVERHANG) -> list[Bedful]:
    """As they lie. Where pieces interlock for longer than the bed and the leeway, they are pulled apart.

    The bedfuls then overlap, until they are laid in a row.
    """
    indices, bedfuls = list(placements), []
    loose: dict[int, Placement] = {}
    for section in sections_of(list(placements.values()), bed) if placements else ():
        own = Bedful({indices[at]: placements[indices[at]] for at in section.pieces})
        if own.is_pinned:
            bedfuls.append(inside := _between(own.placements, section.start - leeway, section.end + leeway))
            loose |= {index: each for index, each in own.placements.items() if index not in inside.placements}
        elif own.length <= bed + leeway:
            bedfuls.append(own)
        else:
            loose |= own.placements
    return sorted((each for each in (*bedfuls, *_pulled_apart(loose, bed)) if each.placements), key=lambda b: b.left)


def _between(placements: Mapping[int, Placement], start: float, end: float) -> Bedful:
    bounds = shapely.bounds([each.outline for each in placements.values()])
    inside = (bounds[:, 0] >= start - OVERHANG) & (bounds[:, 2] <= end + OVERHANG)
    return Bedful({index: placements[index] for index, within in zip(placements, inside, strict=True) if within})


def _pulled_apart(placements: Mapping[int, Placement], bed: float) -> Iterator[Bedful]:
    """Each takes all that lies within a bed's length of the first piece that is left."""
    while placements:
        first = min(placements, key=lambda index: placements[index].outline.bounds[0])
        start = placements[first].outline.bounds[0]
        taken = {first: placements[first], **_between(placements, start, start + bed).placements}
        placements = {index: each for index, each in placements.items() if index not in taken}
        yield Bedful(taken)


def in_a_row(bedfuls: Sequence[Bedful], bolt: Bolt) -> list[Bedful]:
    """Each at the first place that is free and clear of flaws. One with a pin stays."""
    laid = [bedful for bedful in bedfuls if bedful.is_pinned]
    for bedful in bedfuls:
        if not bedful.is_pinned:
            laid.append(first_free(bedful, laid, bolt))
    return sorted(laid, key=lambda bedful: bedful.left)


def first_free(bedful: Bedful, laid: Sequence[Bedful], bolt: Bolt, earliest: float = 0.0) -> Bedful:
    assert bolt.bed is not None
    taken = np.array([(each.left - bolt.gap, each.right + bolt.gap) for each in laid]).reshape(-1, 2)
    past_flaws = max((flaw.bounds[2] for flaw in bolt.flaws), default=0.0)
    starts = {earliest, max(bedful.left, 0.0), past_flaws, *taken[:, 1]}
    starts.update(np.arange(0.0, past_flaws, max(bolt.bed, past_flaws / STEPS) / STEPS))

    def is_free(left: float) -> bool:
        return not ((taken[:, 0] + OVERHANG / 2 < left + bedful.length) & (left < taken[:, 1] - OVERHANG / 2)).any()

    tried = (bedful.moved_to(float(start), bolt) for start in sorted(starts) if start >= earliest and is_free(start))
    return next(moved for moved in tried if is_free(moved.left) and not moved.covers_a_flaw(bolt))


def marker_of(bedfuls: Iterable[Bedful], pieces: Sequence[Piece], bolt: Bolt) -> Marker:
    poses = {index: each.pose for bedful in bedfuls for index, each in bedful.placements.items()}
    return Marker(bolt, tuple(Placement(piece, poses[index]) for index, piece in enumerate(pieces)))
