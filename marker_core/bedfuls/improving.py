"""The modes that keep a marker's arrangement, bedful by bedful. Each gives candidates for the verifier."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import marker_core
from marker_core.bedfuls.bedful import Bedful, bedfuls_of, first_free, marker_of
from marker_core.bedfuls.turns import facing_as, fitting_the_bed
from marker_core.bedfuls.walls import Window, endless, fenced
from marker_core.budget import Budget
from marker_core.errors import MarkerError
from marker_core.model import Bolt, Marker, Placement
from marker_core.sections import OVERHANG
from marker_core.verify import check, fits_but_for_length

LEAST_SECONDS = 0.05

Improve = Callable[..., Marker]
"""A mode, which takes a marker on a bolt with no bed, and a `time_limit`."""


def separated(marker: Marker, budget: Budget) -> list[Marker]:
    """Pieces are pushed back into their bedfuls; or else each bedful makes room, and the later ones move on."""
    bolt = marker.bolt
    assert bolt.bed is not None
    if fits_but_for_length(marker):
        return [marker]
    _refuse_turned_too_long(marker)
    found = []
    with suppress(MarkerError):
        found.append(Marker(bolt, _separate(fenced(marker), budget.share(0.3)).placements))
    if found and found[0].length <= marker.length + OVERHANG and fits_but_for_length(found[0]):
        return found
    bedfuls = bedfuls_of(dict(enumerate(marker.placements)), bolt.bed)
    mended: list[Bedful] = []
    for number, bedful in enumerate(bedfuls):
        own = Marker(endless(bolt, bolt.flaws), tuple(bedful.placements.values()))
        with suppress(MarkerError):  # The verifier will name what is stuck.
            own = _separate(own, budget.share(1 / (len(bedfuls) - number)))
        mended += bedfuls_of(bedful.lying_as(own.placements).placements, bolt.bed)
    laid = [bedful for bedful in mended if bedful.is_pinned]
    for bedful in mended:
        if not bedful.is_pinned:
            laid.append(first_free(bedful, laid, bolt, earliest=max(bedful.left, 0.0)))
    return [*found, marker_of(laid, marker.pieces, bolt)]


def _separate(marker: Marker, budget: Budget) -> Marker:
    return marker_core.separate(marker, time_limit=max(budget.left, LEAST_SECONDS), stop=budget.stop)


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
    pieces = facing_as(fitting_the_bed(marker.pieces, bolt), marker.placements)
    lying = map(Placement, pieces, (placement.pose for placement in marker.placements))
    waiting = bedfuls_of(dict(enumerate(lying)), bolt.bed)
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
    bedfuls = bedfuls_of(dict(enumerate(marker.placements)), bolt.bed)
    at = next(number for number, bedful in enumerate(bedfuls) if index in bedful.placements)
    bedful, start = bedfuls[at], bedfuls[at - 1].right + bolt.gap if at else 0.0
    own = list(bedful.placements).index(index)
    bedfuls[at] = _changed(bedful, start, bolt, lambda lying: marker_core.slide(lying, own, direction, push=push))
    moved = marker_of(bedfuls, marker.pieces, bolt)
    return moved if fits_but_for_length(moved) else marker
