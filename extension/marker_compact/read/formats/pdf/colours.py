"""A PDF's colours as SVG's. They need not be exact, but two inks must stay two: a colour can be a size."""

import zlib
from collections.abc import Sequence
from typing import Any

import pikepdf

from marker_compact.read.formats.pdf.document import entry, items, name, numbers, unpacked
from marker_compact.read.formats.pdf.limits import Budget

BLACK, WHITE, PATTERNED = "#000000", "#ffffff", "#cccccc"
_BY_COUNT = ("DeviceGray", "DeviceRGB", "DeviceCMYK", "CalGray", "CalRGB", "ICCBased", "")
_EXPONENTIAL = 2
"""The type of function that blends between two colours."""
_DEEPEST = 4
"""Colour spaces that are defined by others."""


def colour(space: Any, parts: Sequence[Any], budget: Budget, depth: int = 0) -> str | None:
    """`space` is None for the device's own, which the number of parts tells. One ink prints nothing."""
    kind, *details = items(space) or [None]
    if name(kind) == "Pattern" or not parts or not all(isinstance(part, float) for part in parts):
        return PATTERNED
    if name(kind) in _BY_COUNT:
        return _device_colour(parts)
    if name(kind) == "Indexed" and depth < _DEEPEST:
        base, last, lookup = details
        levels = unpacked(lookup, budget) if isinstance(lookup, pikepdf.Stream) else bytes(lookup)
        count = len(levels) // (last + 1)
        return colour(base, [level / 255 for level in levels[int(parts[0]) * count :][:count]], budget, depth + 1)
    if name(kind) in ("Separation", "DeviceN"):
        return _spot_colour(details, parts, budget, depth)
    return _some_colour(repr(list(parts)))


def faded(paint: str | None, opacity: float) -> str | None:
    """As it looks on white paper."""
    if paint is None or opacity <= 0:
        return None
    if opacity >= 1:
        return paint
    return _device_colour([1 - opacity * (1 - level / 255) for level in bytes.fromhex(paint[1:])])


def _spot_colour(details: list[Any], parts: Sequence[float], budget: Budget, depth: int) -> str | None:
    inks, other_space, blend = [name(ink) for ink in items(details[0])], details[1], details[2]
    if set(inks) == {"None"}:
        return None
    if not any(parts):
        return WHITE
    if inks in (["All"], ["Black"]):
        return _device_colour([1 - parts[0]])
    if entry(blend, "FunctionType") == _EXPONENTIAL and depth < _DEEPEST:
        ends = zip(numbers(entry(blend, "C0")) or [0.0], numbers(entry(blend, "C1")) or [1.0], strict=False)
        return colour(other_space, [none + parts[0] * (full - none) for none, full in ends], budget, depth + 1)
    return _some_colour(repr((inks, list(parts))))


def _device_colour(parts: Sequence[float]) -> str:
    levels = [min(max(part, 0.0), 1.0) for part in parts]
    match levels:
        case [cyan, magenta, yellow, black]:
            levels = [(1 - ink) * (1 - black) for ink in (cyan, magenta, yellow)]
        case [_, _, _]:
            pass
        case _:
            levels = levels[:1] * 3
    return "#" + "".join(f"{round(255 * level):02x}" for level in levels)


def _some_colour(ink: str) -> str:
    """A dark colour of its own for an ink that only a colour engine could work out."""
    return f"#{zlib.crc32(ink.encode()) & 0x9F9F9F:06x}"
