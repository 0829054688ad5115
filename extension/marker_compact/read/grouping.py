"""Ways to gather things that belong together."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
import shapely

from marker_compact.model import limits

Member = TypeVar("Member")
Key = TypeVar("Key", bound=Hashable)


def grouped(members: Iterable[Member], key: Callable[[Member], Key]) -> dict[Key, list[Member]]:
    groups = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return groups


class Sets:
    """Union-find."""

    def __init__(self) -> None:
        self._leader: dict[int, int] = {}

    def find(self, member: int) -> int:
        while (leader := self._leader.get(member, member)) != member:
            self._leader[member] = self._leader.get(leader, leader)
            member = leader
        return member

    def join(self, one: int, other: int) -> bool:
        one, other = self.find(one), self.find(other)
        self._leader[one] = other
        return one != other


def near_pairs(
    these: Sequence[shapely.Geometry], those: Sequence[shapely.Geometry], reach: float = 0.0
) -> list[tuple[int, int]]:
    """Which of `these` have bounds that come within `reach` of which of `those`."""
    if not len(these) or not len(those):
        return []
    tree = shapely.STRtree(those)
    pairs: list[tuple[int, int]] = []
    boxes = shapely.box(*(shapely.bounds(these) + reach * np.array([-1, -1, 1, 1])).T)
    step = max(1, limits.CONTACTS // len(those))
    for at in range(0, len(boxes), step):
        mine, theirs = tree.query(boxes[at : at + step])
        limits.hold_contacts(len(pairs) + len(mine))
        pairs += zip((mine + at).tolist(), theirs.tolist(), strict=True)
    return pairs
