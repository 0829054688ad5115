"""Groups of matched pieces as arrays. A layout needs nothing beside it to tell their phases: they are where it lies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from marker_core.arrays import Bools, Floats, Ints
from marker_core.geometry.shapes import SAME
from marker_core.geometry.stances import Layout, Stances
from marker_core.jit import hot, hot_kernel
from marker_core.matching import Group

NOWHERE = 1e7
"""Millimetres along the bolt. A stance with no place on it at its group's phase starts here, past any marker's end."""


class Groups(NamedTuple):
    """Those of one layout, for the kernels."""

    phase: Floats
    axis: Ints
    first: Ints
    """Group g has the `members` from first[g] up to first[g + 1]: none if its phase cannot creep."""
    members: Ints
    loose: Ints
    """The groups that have any."""
    of: Ints
    """These five are by stance and axis. -1 is no group."""
    sign: Floats
    """How the position changes with the phase."""
    origin: Floats
    """An allowed position at a phase of 0."""
    low: Floats
    """The limits that the bolt sets, at any phase."""
    high: Floats


@hot
def confine(stances: Stances, groups: Groups, stance: int) -> None:
    """Draw a stance's limits in to the places at which it matches."""
    has_room = True
    for axis in range(2):
        low, high = groups.low[stance, axis], groups.high[stance, axis]
        group = groups.of[stance, axis]
        if group >= 0:
            pitch = stances.pitch[stance, axis]
            origin = groups.origin[stance, axis] + groups.sign[stance, axis] * groups.phase[group]
            low = origin + pitch * np.ceil((low - SAME - origin) / pitch)
            high = origin + pitch * np.floor((high + SAME - origin) / pitch)
            has_room &= low <= high
        stances.low[stance, axis], stances.high[stance, axis] = low, max(low, high)
    if not has_room:
        stances.low[stance, 0] = NOWHERE


@hot_kernel
def confine_all(stances: Stances, groups: Groups) -> None:
    for stance in range(len(stances.shape)):
        confine(stances, groups, stance)


class Members(NamedTuple):
    """Each is an item along one axis. They stand in the order of their groups."""

    item: Ints
    axis: Ints
    group: Ints
    sign: Floats


@dataclass(frozen=True)
class Phases:
    """Along an axis on which a stance is in a group, its `low` and `high` are the bolt's until it is `confined`."""

    of: Ints
    sign: Floats
    origin: Floats
    """These three are as in `Groups`."""
    axis: Ints
    step: Floats
    """As in `Group`."""
    usual: Floats
    """For each group, a phase at which all of its pieces have room."""

    @classmethod
    def none(cls) -> "Phases":
        return cls.among([], np.empty((0, 2), np.int64), np.empty((0, 2)), np.empty((0, 2)))

    @classmethod
    def among(cls, groups: Sequence[Group], of: Ints, sign: Floats, origin: Floats) -> "Phases":
        axis, step = np.array([x.axis for x in groups], np.int64), np.array([x.step for x in groups], float)
        return cls(of, sign, origin, axis, step, np.zeros(len(groups)))

    def __bool__(self) -> bool:
        return len(self.axis) > 0

    def members(self, layout: Layout, only_loose: bool = False) -> Members:
        """A group is loose if its phase can creep, which that of a centred piece cannot."""
        item, axis = np.nonzero(self.of[layout.stance] >= 0) if self else np.empty((2, 0), np.int64)
        group = self.of[layout.stance[item], axis]
        order = np.argsort(group, kind="stable")
        if only_loose:
            order = order[self.step[group[order]] == 0]
        item, axis = item[order], axis[order]
        return Members(item, axis, group[order], self.sign[layout.stance[item], axis])

    def confined(self, stances: Stances, layout: Layout | None, length: float = math.inf) -> tuple[Stances, Groups]:
        """At the phases that move the layout's pieces least, within a length. With no layout, at the usual ones."""
        phase = self._nearest(stances, layout, length) if layout and self else self.usual.copy()
        members = self.members(layout or Layout(np.empty((0, 2)), np.empty(0, np.int64)), only_loose=True)
        first = np.searchsorted(members.group, np.arange(len(phase) + 1))
        loose = np.flatnonzero(np.diff(first))
        groups = Groups(phase, self.axis, first, members.item, loose, self.of, self.sign, self.origin, *stances[2:4])
        if self:
            confine_all(stances := stances._replace(low=stances.low.copy(), high=stances.high.copy()), groups)
        return stances, groups

    def _nearest(self, stances: Stances, layout: Layout, length: float) -> Floats:
        """Each member proposes the phase at which it need not move. All are asked how far they would then have to."""
        item, axis, group, _ = self.members(layout)
        own = layout.stance[item], axis
        low, high = stances.low[own], stances.high[own]
        high = np.where(axis == 0, np.clip(length - stances.end[own[0]], low, high), high)
        wanted = layout.position[item, axis]
        present = np.unique(group)
        proposer = np.concatenate([group, present])
        proposed = np.concatenate([self._phase_at(own, np.clip(wanted, low, high)), self.usual[present]])
        starts, ends = (np.searchsorted(group, proposer, side) for side in ("left", "right"))
        proposal = np.repeat(np.arange(len(proposer)), ends - starts)
        asked = np.arange(len(proposal)) + np.repeat(ends - np.cumsum(ends - starts), ends - starts)
        its = own[0][asked], axis[asked]
        origin, pitch = self.origin[its] + self.sign[its] * proposed[proposal], stances.pitch[its]
        least, most = _steps_within(low[asked] - origin, high[asked] - origin, pitch)
        steps = np.clip(np.round((wanted[asked] - origin) / pitch), least, np.maximum(least, most))
        moves = np.abs(origin + pitch * steps - wanted[asked]) + NOWHERE * (most < least)
        costs = np.bincount(proposal, moves)
        # Where the pieces have room at none of their own proposals, the usual phase has a stance for each.
        costs[len(group) :] = np.minimum(costs[len(group) :], NOWHERE / 2)
        ranked = np.lexsort((costs.round(2), proposer))
        phase = self.usual.copy()
        phase[present] = proposed[ranked[np.searchsorted(proposer[ranked], present)]]
        return phase

    def _phase_at(self, own: tuple[Ints, Ints], position: Floats) -> Floats:
        phase, step = self.sign[own] * (position - self.origin[own]), self.step[self.of[own]]
        return np.where(step > 0, np.round(phase / np.where(step > 0, step, 1)) * step, phase)

    def choose_usual(self, stances: Stances, items: Ints) -> Bools:
        """The phase at which most stances have room, with one against the bolt's edge or start.

        `items` has each stance's own. Returns the groups that no phase gives room for all their pieces.
        """
        stance, axis = np.nonzero(self.of >= 0)
        order = np.argsort(group := self.of[stance, axis], kind="stable")
        cramped = np.zeros(len(self.axis), bool)
        for number, rows in enumerate(np.split(order, np.flatnonzero(np.diff(group[order])) + 1)):
            own, step = (stance[rows], axis[rows]), self.step[number]
            proposed = np.array([0, step]) if step else self._phase_at(own, stances.low[own])
            origin = self.origin[own] + self.sign[own] * proposed[:, None]
            least, most = _steps_within(stances.low[own] - origin, stances.high[own] - origin, stances.pitch[own])
            firsts = np.unique(items[own[0]], return_index=True)[1]
            all_fit = np.logical_or.reduceat(least <= most, firsts, axis=1).all(axis=1)
            self.usual[number] = proposed[np.argmax(all_fit * (least <= most).sum(axis=1))]
            cramped[number] = not all_fit.any()
        return cramped


def _steps_within(low: Floats, high: Floats, pitch: Floats) -> tuple[Floats, Floats]:
    return np.ceil((low - SAME) / pitch), np.floor((high + SAME) / pitch)
