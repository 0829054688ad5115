"""The modes that keep a marker's arrangement, bedful by bedful. Each gives candidates for the verifier."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import marker_core
from marker_core.bedfuls.bedful import Bedful, bedfuls_of, first_free, marker_of
from marker_core.bedfuls.turns import facing_as, fitting_the_bed
from marker_core.bedfuls.walls import Window
from marker_core.budget import Budget
from marker_core.errors import MarkerError
from marker_core.matching import fixed_as_they_lie
from marker_core.model import Bolt, Marker, Piece
from marker_core.sections import OVERHANG
from marker_core.verify import check, fits_but_for_length

LEAST_SECONDS = 0.05
LEEWAY = 0.05
"""Pieces that pass the bed's length by less than this share of it may be pushed back, and need not be pulled apart."""

Improve = Callable[..., Marker]
"""A mode, which takes a marker on a bolt with no bed, and a `time_limit`."""


def separated(marker: Marker, budget: Budget) -> list[Marker]:
    """Each bedful in turn is mended where it lies, or moves on as far as those before it have grown."""
    bolt = marker.bolt
    assert bolt.bed is not None
    if fits_but_for_length(marker):
        return [marker]
    _refuse_turned_too_long(marker)
    waiting = _apart(marker, fixed_as_they_lie(marker), LEEWAY * bolt.bed)
    laid: list[Bedful] = []
    spilt: list[Bedful] = []
    while waiting:
        bedful, start = waiting.pop(0), laid[-1].right + bolt.gap if laid else 0.0
        if laid and bedful.left < start - OVERHANG and not bedful.is_pinned:
            bedful = bedful.moved_to(start, bolt)
        mended = _mended(bedful, start, waiting, bolt, budget.share(2 / (len(waiting) + 2)))
        for part in bedfuls_of(mended.placements, bolt.bed):
            is_free = not laid or part.left >= laid[-1].right + bolt.gap - OVERHANG
            is_before_pins = all(part.right <= each.left - bolt.gap + OVERHANG for each in waiting if each.is_pinned)
            (laid if part.is_pinned or (is_free and is_before_pins) else spilt).append(part)
    for part in spilt:
        laid.append(first_free(part, laid, bolt))
    return [marker_of(laid, marker.pieces, bolt)]


def _apart(marker: Marker, pieces: Sequence[Piece], leeway: float = OVERHANG) -> list[Bedful]:
    """Its bedfuls, with `pieces` that no longer depend on those of another."""
    assert marker.bolt.bed is not None
    return bedfuls_of(dict(enumerate(marker.with_pieces(pieces).placements)), marker.bolt.bed, leeway)


def _mended(bedful: Bedful, start: float, later: Sequence[Bedful], bolt: Bolt, budget: Budget) -> Bedful:
    """Within its own stretch of cloth if that can be; or else within a bed's length; or else at any length."""
    assert bolt.bed is not None
    start = min(max(start, bedful.right - bolt.bed), bedful.left) if bedful.left >= start else start
    longest = max(start, bedful.left) + bolt.bed
    ends = [min(later[0].left - bolt.gap, longest)] if later and later[0].left > bedful.left + bedful.length / 2 else []
    for end in (*ends, longest, None):
        window = Window(bolt, start, end, thick=bolt.bed)
        with suppress(MarkerError):  # The verifier will name what is stuck.
            lying = window.marker(bedful.placements.values())
            found = marker_core.separate(lying, time_limit=max(budget.left / 2, LEAST_SECONDS), stop=budget.stop)
            mended = bedful.lying_as(window.on_bolt(bedful.pieces, found))
            if end is None or (mended.right <= end + bolt.gap + OVERHANG and mended.length <= bolt.bed + OVERHANG):
                return mended
    return bedful


def _refuse_turned_too_long(marker: Marker) -> None:
    assert marker.bolt.bed is not None
    for placement in marker.placements:
        left, _, right, _ = placement.outline.bounds
        if right - left > marker.bolt.bed + OVERHANG:
            fault = next(each for each in check(Marker(marker.bolt, (placement,))) if each.kind == "bed")
            raise MarkerError(*fault.words, " Turn it by hand, or make a new marker.")


def improved(marker: Marker, improve: Improve, budget: Budget) -> Marker:
    """Of a legal marker. Each bedful in turn goes as far toward the start as it can, and is improved there."""
    bolt = marker.bolt
    assert bolt.bed is not None
    waiting = _apart(marker, facing_as(fitting_the_bed(fixed_as_they_lie(marker), bolt), marker.placements))
    laid: list[Bedful] = []
    while waiting:
        share = len(waiting[0].placements) / sum(len(each.placements) for each in waiting)
        bedful, start = waiting.pop(0), laid[-1].right + bolt.gap if laid else 0.0
        if not bedful.is_pinned:
            bedful = min(bedful, first_free(bedful, laid, bolt, start), key=lambda each: each.left)
        if not budget.spent:
            seconds = share * max(budget.left, LEAST_SECONDS)
            bedful = _changed(bedful, start, bolt, partial(improve, time_limit=seconds))
        laid.append(bedful)
    return marker_of(laid, marker.pieces, bolt)


def _changed(bedful: Bedful, start: float, bolt: Bolt, change: Callable[[Marker], Marker]) -> Bedful:
    """Its pieces may go back as far as `start`, if the bed reaches that far."""
    assert bolt.bed is not None
    window = Window(bolt, min(max(start, bedful.right - bolt.bed), bedful.left))
    try:
        changed = change(window.marker(bedful.placements.values()))
    except MarkerError:  # It lies tilted in a way that it would not be given anew. It is legal, and can stay.
        return bedful
    return bedful.lying_as(window.on_bolt(bedful.pieces, changed))


def slid(marker: Marker, index: int, direction: float, push: bool) -> Marker:
    """Of a legal marker. The piece stays in its bedful."""
    bolt = marker.bolt
    assert bolt.bed is not None
    bedfuls = _apart(marker, fixed_as_they_lie(marker))
    at = next(number for number, bedful in enumerate(bedfuls) if index in bedful.placements)
    bedful, start = bedfuls[at], bedfuls[at - 1].right + bolt.gap if at else 0.0
    own = list(bedful.placements).index(index)
    bedfuls[at] = _changed(bedful, start, bolt, lambda lying: marker_core.slide(lying, own, direction, push=push))
    moved = marker_of(bedfuls, marker.pieces, bolt)
    return moved if fits_but_for_length(moved) else marker
