"""The widths, prices and speeds of a yardage table or a plan, as users type them."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from marker_compact.model.file_words import material_called
from marker_compact.model.project import Project
from marker_compact.model.units import MM_PER_UNIT, parse_length, unit_of
from marker_core import MarkerError

EVERY_MATERIAL = ""
BETWEEN_WIDTHS = re.compile(r"(?<!\d),|,(?!\d)|(?<=\d\d),(?=\d\d)|(?<=[./]\d),")
"""A comma between digits is a decimal one if it has only one digit on a side, as in `1,15m` and `112,5cm`."""
PRICE = re.compile(r"(?P<amount>\d{1,9}(?:[.,]\d{1,2}|\.\d{4,6})?)\s*(?:/\s*(?P<unit>m|yd))?", re.IGNORECASE)
PER_MINUTE = re.compile(r"\s*(?:/|per|a)\s*min(?:ute)?\.?\s*$", re.IGNORECASE)
SLOWEST_KNIFE, FASTEST_KNIFE = 100.0, 1e6
"""Millimetres a minute."""

Value = TypeVar("Value")


def parse_width_lists(texts: Iterable[str], bare: str = "mm") -> tuple[dict[str, list[float]], str]:
    """Each material's widths in `115cm,150cm` and `lining=90cm`, and the unit of the first.

    A bare number takes the unit of the next, as in `45,60in`.
    """
    widths: dict[str, list[float]] = {}
    units = []
    for material, entries in _by_material(texts, BETWEEN_WIDTHS):
        for index, entry in enumerate(entries):
            unit = next(filter(None, (unit_of(later, "") for later in entries[index:])), bare)
            if (width := parse_length(entry, unit)) <= 0:
                raise MarkerError(f'"{entry}" is no width. Give one above 0, such as 150cm.')
            widths.setdefault(material, []).append(width)
            units.append(unit)
    if not units:
        raise MarkerError("There is no width. Write them like 115cm,150cm.")
    return widths, units[0]


def parse_prices(texts: Iterable[str]) -> dict[str, float]:
    """The price of a metre of each material, from `12.50`, `9/yd` and `lining=4`."""
    prices = {}
    for material, entries in _by_material(texts, re.compile(r",(?!\d)")):
        found = PRICE.fullmatch(entries[0]) if len(entries) == 1 else None
        if not found or not math.isfinite(amount := float(found["amount"].replace(",", "."))):
            raise MarkerError(f'"{", ".join(entries)}" is not a price. Write it like 12.50, 9/yd or lining=4.')
        prices[material] = amount * MM_PER_UNIT["m"] / MM_PER_UNIT[(found["unit"] or "m").lower()]
    return prices


def parse_speed(text: str) -> float:
    """Millimetres a minute, from `6m` or `6 m/min`."""
    if not SLOWEST_KNIFE <= (speed := parse_length(PER_MINUTE.sub("", text))) <= FASTEST_KNIFE:
        raise MarkerError(f'No knife cuts "{text}" in a minute. Give a length with its unit, such as 6m.')
    return speed


def for_each_material(values: Mapping[str, Value], project: Project) -> dict[str, Value]:
    """By the materials of its cloths. Each may be named by its code, or by its file's own word for it."""
    found = {cloth.material: values[EVERY_MATERIAL] for cloth in project.cloths if EVERY_MATERIAL in values}
    for typed, value in values.items():
        if typed != EVERY_MATERIAL:
            found[project.cloth(material_called(project, typed)).material] = value
    return found


def _by_material(texts: Iterable[str], between: re.Pattern[str]) -> Iterator[tuple[str, list[str]]]:
    """A material's name holds for the values after it, up to the next name or semicolon."""
    for text in ";".join(texts).split(";"):
        lists: list[tuple[str, list[str]]] = []
        for entry in filter(str.strip, between.split(text)):
            material, named, value = entry.rpartition("=")
            if named or not lists:
                lists.append((material.strip() or EVERY_MATERIAL, []))
            lists[-1][1].append(value.strip())
        yield from lists
