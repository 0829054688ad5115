"""Ways to gather things that belong together."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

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
