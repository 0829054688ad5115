"""The rows of `Options`, and the way from what a user typed to their values."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from marker_compact.model.message import Refusal, Setting
from marker_compact.model.units import unit_of
from marker_compact.settings.kinds import ROTATIONS, Units
from marker_compact.settings.options import Options
from marker_compact.settings.row import KEEP, Row
from marker_core import MarkerError

SEEDS = 2**32


def _rows() -> Iterator[Row]:
    for each in fields(Options):
        if row := each.metadata.get("row"):
            name = row.name or each.name.replace("_", "-")
            yield replace(row, key=each.name, name=name, parameter=row.parameter or name)


TABLE = {row.name: row for row in _rows()}
STORED = tuple(row for row in TABLE.values() if row.stored)


def options_from_flags(typed: Mapping[str, str], **given: Any) -> Options:
    """From each flag's text, by its name. A bare length is in mm, and messages speak the unit of the width."""
    unit = _width_unit(typed, "mm")
    return _parsed(typed, lambda row: Units("mm", unit or "mm"), {"unit": unit} | given)


def options_from_form(typed: Mapping[str, str], unit: str, beside: str | None = None, **given: Any) -> Options:
    """From each field's text, by its flag's name. A form shows several units, so most lengths must state theirs.

    `beside` is the unit of the width, where that is not among the fields.
    """
    filled = {name: text for name, text in typed.items() if not _says_nothing(TABLE[name], text)}
    of_width = _width_unit(filled, unit) or beside or unit
    return _parsed(
        filled, lambda row: Units(unit if row.bare == "width" else row.bare, of_width), {"unit": unit} | given
    )


def _says_nothing(row: Row, text: str) -> bool:
    is_unset_number = text == "0" and row.default is None and row.bounds is not None and row.bounds[0] == 0
    return not text.strip() or (text == KEEP and KEEP in row.choices) or is_unset_number


def _parsed(typed: Mapping[str, str], units_of: Callable[[Row], Units], values: dict[str, Any]) -> Options:
    by_material: dict[str, dict[str, Any]] = {}
    for name, text in typed.items():
        row = TABLE[name]
        try:
            for material, entry in _entries(row, text):
                target = by_material.setdefault(material, {}) if material else values
                target[row.key] = row.kind.parse(entry, units_of(row))
        except MarkerError as error:
            raise Refusal(Setting(name), f": {error}") from None
    return Options(by_material=by_material, **values)


def _entries(row: Row, text: str) -> list[tuple[str, str]]:
    """Each value with its material, if one is named, as in `150cm; lining=110cm`."""
    if not row.per_material or (row.kind is ROTATIONS and "=" not in text):
        return [("", text)]
    # A comma before a number is a decimal comma, or stands between two angles; any other parts two entries.
    between = r";|,(?=[^,;=]*[^\W\d][^,;=]*=)" if row.kind is ROTATIONS else r";|,(?!\d)"
    entries = [entry.rpartition("=") for entry in re.split(between, text) if entry.strip()] or [("", "", text)]
    return [(material.strip(), value) for material, _, value in entries]


def _width_unit(typed: Mapping[str, str], bare: str) -> str | None:
    if "width" not in typed:
        return None
    try:
        return unit_of(_entries(TABLE["width"], typed["width"])[0][1], bare)
    except MarkerError:
        return None  # The width is refused by name when it is parsed.


def refuse_bad_options(options: Options) -> None:
    if not 0 < options.time < math.inf:
        raise MarkerError(f"The time is {options.time:g} s. Give a number of seconds above 0.")
    counts = {name: getattr(options, name) for name in ("copies", "iterations", "threads", "tiles")}
    for name, count in (counts | {f"garments of size {size}": n for size, n in options.sizes.items()}).items():
        if count is not None and count < 1:
            raise MarkerError(f"The number of {name} is {count}. Give 1 or more.")
    if not 0 <= options.seed < SEEDS:
        raise MarkerError(f"The seed is {options.seed}. Give a whole number from 0 to {SEEDS - 1}.")
    if options.dpi is not None and not 0 < options.dpi < math.inf:
        raise MarkerError(f"The dpi is {options.dpi:g}. Give a number above 0, such as 72 or 96.")
    if not math.isfinite(options.direction):
        raise MarkerError("The direction is not a number. Give degrees: 0 is right, and 90 is up the page.")
