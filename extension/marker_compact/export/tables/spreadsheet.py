"""CSV files in which every name stays text."""

import csv
import io
import math
import unicodedata
from collections.abc import Iterable, Sequence

from marker_compact.export.lettering import one_line
from marker_compact.model.cloth_tables import YardageRow, listed, size_name
from marker_compact.model.message import Wording
from marker_compact.model.planned import Plan
from marker_compact.model.units import MM_PER_UNIT, format_number

FORMULA_STARTS = ("=", "+", "-", "@")
OTHER_SEPARATORS = ";|"
"""A spreadsheet that splits at these, in place of commas, would make a cell of what follows one in a name."""

Cell = str | float | None


def yardage_csv(rows: Sequence[YardageRow], unit: str) -> bytes:
    heads = ["size", "material", "width_cm", "width_in", "nap", "length_mm", "buy_m", "buy_yd", "cost", "problem"]
    of_several = any(row.of_several_patterns for row in rows)
    lines: list[Sequence[Cell]] = [[*heads, "garments"] if of_several else heads]
    for row in rows:
        widths = round(row.width / MM_PER_UNIT["cm"], 2), round(row.width / MM_PER_UNIT["in"], 2)
        to_buy = [(row.to_buy(each) or 0) / MM_PER_UNIT[each] or None for each in ("m", "yd")]
        cost = None if (exact := row.cost(unit)) is None else round(exact, 2)
        nap = "with" if row.one_way else "without"
        line = [size_name(row.size), row.material, *widths, nap, row.length, *to_buy, cost, Wording(unit)(row.problem)]
        lines.append([*line, listed(row.garments)] if of_several else line)
    return _csv(lines)


def lays_csv(plan: Plan) -> bytes:
    articles = list(plan.ordered)
    lines: list[Sequence[Cell]] = [
        ["lay", "material", "plies", *(each.name for each in articles), "length_mm", "cloth_mm", "file"]
    ]
    for number, lay in enumerate(plan.lays, 1):
        ratio = [lay.of.ratio.get(each, 0) for each in articles]
        lines.append([number, lay.of.material, lay.plies, *ratio, lay.of.marker.length, lay.cloth, lay.of.file])
    return _csv(lines)


def plies_csv(plan: Plan) -> bytes:
    lines: list[Sequence[Cell]] = [["lay", "material", "colour", "shade", "roll", "first_ply", "plies", "cloth_mm"]]
    for number, lay in enumerate(plan.lays, 1):
        first = 1
        for run in lay.runs:
            cloth = [lay.of.material, run.colour, run.shade, run.roll.name if run.roll else ""]
            lines.append([number, *cloth, first, run.plies, run.plies * lay.of.ply_length])
            first += run.plies
    return _csv(lines)


def rolls_left_csv(plan: Plan) -> bytes:
    """As a list of rolls for the next plan. Nothing is rounded up."""
    said = [name for name in ("material", "colour", "shade") if any(getattr(roll, name) for roll in plan.rolls)]
    lines: list[Sequence[Cell]] = [["roll", "width_mm", "length_mm", *said, "status"]]
    ends = plan.ends
    for roll in plan.rolls:
        width, length = math.floor(round(10 * roll.width, 3)) / 10, math.floor(round(ends.get(roll, roll.length), 3))
        if length:
            status = "end" if roll in ends else "not opened"
            lines.append([roll.name, width, length, *(getattr(roll, name) for name in said), status])
    return _csv(lines)


def _csv(lines: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte order mark, without which Excel takes UTF-8 for the system's code page."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_spelt, line) for line in lines)
    return stream.getvalue().encode("utf-8-sig")


def _spelt(cell: Cell) -> str:
    if isinstance(cell, str):
        return _as_text(one_line(cell))
    return "" if cell is None else format_number(cell, 3)


def _as_text(name: str) -> str:
    """An apostrophe goes before whatever could start a formula."""
    letters, at_start = [], True
    for letter in name:
        if at_start and unicodedata.normalize("NFKC", letter).startswith(FORMULA_STARTS):
            letters.append("'")
        letters.append(letter)
        is_padding = letter in ' "' or unicodedata.category(letter) == "Cf"
        at_start = letter in OTHER_SEPARATORS or (at_start and is_padding)
    return "".join(letters)
