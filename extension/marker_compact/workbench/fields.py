"""The page's forms, from the table of options: the value that each field shows, and what is typed into it."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from marker_compact.model.cloth import Cloth
from marker_compact.model.message import Length
from marker_compact.model.pattern import Pattern
from marker_compact.model.rectangle import Rectangle
from marker_compact.model.units import MM_PER_UNIT, format_number, parse_length, tape_unit, unit_of
from marker_compact.settings.kinds import PRICE, Units
from marker_compact.settings.options import Options
from marker_compact.settings.row import KEEP, Row
from marker_compact.settings.table import TABLE
from marker_compact.workbench.history import Source
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.wording import section_of, usual_width
from marker_core import MarkerError

Field = dict[str, Any]

OF_A_CLOTH = {row.name: row for row in TABLE.values() if row.stored}
OF_A_PATTERN = {row.name: row for row in TABLE.values() if section_of(row) == "reading"}
OF_THE_SEARCH = {row.name: row for row in TABLE.values() if section_of(row) == "search"}
OF_A_PDF = ("pages", "tiles")
"""These count only while it is turned into a drawing."""
OF_A_BOLT = ("width", "length", "max-length")
"""Remnants have their own."""
FOLDING_CHOICES = ("true", "refolded", "tubular")
PDF_START_BYTES = 1024
DECIMALS_SHOWN = 4
"""A sixteenth of an inch has so many."""


def plain_field(name: str, label: str, help: str, value: str = "") -> Field:
    return {"name": name, "label": label, "help": help, "kind": "text", "choices": [], "group": "", "value": value}


def field_of(row: Row, value: Any, unit: str) -> Field:
    field = plain_field(row.name, row.label, row.help) | {"group": section_of(row) or ""}
    if choices := {id: text for id, text in row.choices.items() if id != KEEP}:
        chosen = next((id for id in choices if row.kind.parse(id, Units()) == value), row.kind.spell(value))
        choices.setdefault(chosen, str(row.kind.word(value)))
        offered = [{"id": id, "text": text} for id, text in choices.items()]
        return field | {"kind": "choice", "choices": offered, "value": chosen}
    if row.kind.widget in ("tick", "switch"):
        return field | {"kind": "switch", "value": str(bool(value)).lower()}
    if row.kind is PRICE:
        return field | {"label": price_label(unit), "help": "It gives the cost of the lay. Such as 12.50, or 9/yd."}
    if not value:
        return field
    if isinstance(value, tuple):
        return field | {"value": _page_ranges(value)}
    word = row.kind.word(value)
    return field | {"value": exact_length(word, unit) if isinstance(word, Length) else word}


def exact_length(length: Length, unit: str) -> str:
    """In the user's unit or, if it is a round number only in the other system, in that."""
    metric = "mm" if length.fine or unit == "mm" else "cm"
    units = ("in", metric) if tape_unit(unit) == "in" else (metric, "in")
    for each in units:
        number = length.mm / MM_PER_UNIT[each]
        if math.isclose(number, round(number, DECIMALS_SHOWN if each == "in" else 2)):
            return f"{format_number(number)} {each}"
    return f"{format_number(length.mm / MM_PER_UNIT[units[0]], DECIMALS_SHOWN)} {units[0]}"


def _page_ranges(pages: Sequence[int]) -> str:
    runs: list[list[int]] = []
    for page in pages:
        if runs and runs[-1][-1] == page - 1:
            runs[-1].append(page)
        else:
            runs.append([page])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def price_label(unit: str) -> str:
    return "Price of a yard" if tape_unit(unit) == "in" else "Price of a metre"


def with_price_unit(prices: str, unit: str) -> str:
    """A bare price is of what its field's label says."""
    return re.sub(r"(?<=\d)(?=\s*(;|,(?!\d)|$))", "/yd", prices) if tape_unit(unit) == "in" else prices


def cloth_fields(cloth: Cloth, others: Sequence[Cloth], unit: str) -> Iterator[Field]:
    """Each says what the other cloths have, where that differs."""
    for row in OF_A_CLOTH.values():
        if cloth.remnants and row.name in OF_A_BOLT:
            continue
        value = getattr(cloth.lying_rules, row.key)
        field = field_of(row, value, unit)
        if row.name == "spread" and cloth.remnants:
            field["choices"] = [choice for choice in field["choices"] if choice["id"] not in FOLDING_CHOICES]
        field["differing"] = [
            f"{other.material}: {_words_of(field_of(row, getattr(other.rules, row.key), unit))}"
            for other in others
            if row.name != "length"  # Nobody wants as much lining as cloth.
            if getattr(other.rules, row.key) != value and not (other.remnants and row.name in (*OF_A_BOLT, "spread"))
        ]
        yield field


def _words_of(field: Field) -> str:
    chosen = (choice["text"] for choice in field["choices"] if choice["id"] == field["value"])
    return next(chosen, field["value"] or "none")


def pattern_fields(pattern: Pattern, source: Source | None, unit: str) -> Iterator[Field]:
    is_pdf = source is not None and b"%PDF" in source.file.data[:PDF_START_BYTES]
    for row in OF_A_PATTERN.values():
        if row.name == "dpi" and source and source.is_a_picture:
            yield field_of(row, source.dpi, unit)
        elif row.name not in OF_A_PDF:
            yield field_of(row, getattr(pattern if hasattr(pattern, row.key) else pattern.reading, row.key), unit)
        elif is_pdf:
            yield field_of(row, getattr(source, row.key), unit)


def photograph_json(source: Source | None, unit: str) -> dict[str, Any] | None:
    """Of a pattern that is a picture, with the rectangle that was set on it."""
    if source is None or not source.is_a_picture:
        return None
    if (known := source.rectangle) is None:
        return {"key": source.file.digest, "rectangle": None}
    width, height = (exact_length(Length(side), unit) for side in (known.width, known.height))
    return {"key": source.file.digest, "rectangle": {"corners": known.corners, "width": width, "height": height}}


def typed_rectangle(values: Values, unit: str) -> Rectangle:
    width, height = (parse_length(values.text(side), tape_unit(unit)) for side in ("width", "height"))
    return Rectangle(tuple(corner.point("at") for corner in values.each("corners")), width, height)


def search_fields(search: Options, unit: str) -> list[Field]:
    return [field_of(row, getattr(search, row.key), unit) for row in OF_THE_SEARCH.values()]


def row_named(name: str, rows: dict[str, Row]) -> Row:
    if name not in rows:
        raise BadRequest("That is no field of the page.")
    return rows[name]


def typed_value(row: Row, text: str, unit: str) -> Any:
    """An emptied field gives the row's default. A refusal is shown under the field, and so does not name it."""
    if not (text := text.strip()):
        if row.name == "width":
            raise MarkerError(f"The cloth needs a width. Give one, such as {usual_width(unit)}.")
        return row.default
    # A whole number of millimetres is a likely gap. A bare 1/8 or 0.25 is more likely in inches.
    bare = tape_unit(unit) if row.bare == "width" else row.bare if text.isdecimal() else None
    value = row.kind.parse(text, Units(bare))
    if row.bounds and not row.bounds[0] <= value <= row.bounds[1]:
        raise MarkerError(f"Give a number from {row.bounds[0]:g} to {row.bounds[1]:,.0f}.")
    if row.name == "dpi" and value <= 0:
        raise MarkerError("Give a number above 0, such as 72 or 96.")
    return row.default if row.bounds and not value else value


def unit_after(width: str, unit: str) -> str:
    """Results are given in the unit in which the width was typed. Metres go with centimetres, and yards with inches."""
    typed = unit_of(width, tape_unit(unit))
    return unit if typed == tape_unit(unit) else typed
