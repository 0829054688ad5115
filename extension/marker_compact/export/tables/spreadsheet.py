"""CSV files in which every name stays text."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

from marker_compact.export.lettering import one_line
from marker_compact.model.cloth_tables import Article, PlannedLay, YardageRow, listed, size_name
from marker_compact.model.message import Wording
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


def lays_csv(lays: Iterable[PlannedLay], articles: Sequence[Article]) -> bytes:
    lines: list[Sequence[Cell]] = [
        ["lay", "material", "plies", *(each.name for each in articles), "length_mm", "cloth_mm", "file"]
    ]
    for number, lay in enumerate(lays, 1):
        ratio = [lay.ratio.get(each, 0) for each in articles]
        lines.append([number, lay.material, lay.plies, *ratio, lay.marker.length, lay.cloth, lay.file])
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
