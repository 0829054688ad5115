"""Yardage as a pattern's envelope gives it: a table for each material, with the sizes down and the widths across."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from marker_compact.export.tables.table import Table
from marker_compact.model.cloth_tables import IMPERIAL, Articles, GarmentCost, YardageRow, size_name
from marker_compact.model.units import MM_PER_UNIT, format_eighths, format_number
from marker_core.errors import name_list

SHOP_WIDTHS = {90: 36, 112: 44, 115: 45, 140: 55, 150: 60}
"""Centimetres, and the inches by which shops and pattern envelopes know the same cloth."""
NOTES = (
    "Each length is that of a real marker, rounded up to 10 cm and to 1/8 yd.",
    "With nap, all pieces lie one way: for velvet, corduroy and one-way prints.",
)
TOGETHER = "Each length is for all the garments of its row. A pattern with an order of its own is whole in every row."
FACE_TO_FACE = "The cloth lies face to face, so this is for two plies."

ONE_REPEAT_MORE = "It has one repeat more, to line the stripes up."
Entries = Sequence[YardageRow] | Sequence[GarmentCost]


def yardage_tables(rows: Sequence[YardageRow], costs: Sequence[GarmentCost], unit: str) -> list[Table]:
    garments, of_several = {row.size: row.garments for row in rows}, rows[0].of_several_patterns
    names = sizes = {size: "the order" if of_several and size is None else size_name(size) for size in garments}
    tables, notes = [], []
    if of_several:
        tables.append(_garments_table(garments, sizes))
    elif all(sum(each.values()) == 1 for each in garments.values()):
        notes.append("Each length is for one garment.")
    else:
        names = {size: f"{sum(garments[size].values())} × {name}" for size, name in sizes.items()}
    for material in dict.fromkeys(row.material for row in rows):
        own = [row for row in rows if row.material == material]
        note = " ".join([*notes, *[FACE_TO_FACE] * (own[0].plies > 1), *[ONE_REPEAT_MORE] * bool(own[0].repeat)])
        tables.append(_table(f"To buy of {material}", own, names, unit, lambda row: shop_length(row, unit), note))
    if costs:
        title = "Cost of a row's garments" if of_several else "Cost of a garment"
        unpriced = [row.material for row in rows if row.price is None]
        note = f"It is without {name_list(unpriced)}." if unpriced else ""
        tables.append(_table(title, costs, sizes, unit, lambda each: f"{each.cost:,.2f}", note))
    return tables


def _garments_table(garments: Mapping[str | None, Articles], names: Mapping[str | None, str]) -> Table:
    patterns = list(dict.fromkeys(article.pattern_name for each in garments.values() for article in each))
    rows = []
    for size, articles in garments.items():
        cells: dict[str, list[str]] = {pattern: [] for pattern in patterns}
        for article, count in articles.items():
            cells[article.pattern_name].append(f"{count} × {article.size}" if article.size else str(count))
        rows.append([names[size], *map(", ".join, cells.values())])
    return Table("Garments in each row", ["Size", *patterns], rows, note=TOGETHER)


def _table(
    title: str,
    entries: Entries,
    names: Mapping[str | None, str],
    unit: str,
    spell: Callable[[Any], str],
    note: str = "",
) -> Table:
    widths = sorted({entry.width for entry in entries})
    cells = {(entry.size, entry.one_way, entry.width): spell(entry) for entry in entries}
    naps = {one_way: nap_words(one_way) for one_way in sorted({each.one_way for each in entries})}
    if len(naps) > 1 and all(
        cell == cells.get((size, not one_way, width)) for (size, one_way, width), cell in cells.items()
    ):
        naps = {True: "with nap or without"}
    rows = []
    for one_way, nap in naps.items():
        for size in dict.fromkeys(entry.size for entry in entries):
            rows.append([names[size], nap, *(cells.get((size, one_way, width), "") for width in widths)])
    return Table(title, ["Size", "", *(shop_width(width, unit) for width in widths)], rows, names=2, note=note)


def nap_words(one_way: bool) -> str:
    return "with nap" if one_way else "without nap"


def shop_width(width: float, unit: str) -> str:
    """As it was given, and in brackets as shops say it in the other unit."""
    cm, inches = (round(width / MM_PER_UNIT[each], 2) for each in ("cm", "in"))
    if unit in IMPERIAL:
        named = next((metric for metric, imperial in SHOP_WIDTHS.items() if imperial == inches), round(cm))
        return f'{format_number(inches)}" ({named} cm)'
    named = next((imperial for metric, imperial in SHOP_WIDTHS.items() if metric == cm), round(inches))
    return f'{format_number(cm)} cm ({named}")'


def shop_length(row: YardageRow, unit: str) -> str:
    metric, imperial = row.to_buy("m"), row.to_buy("yd")
    if metric is None or imperial is None:
        return "does not fit"
    metres = f"{metric / MM_PER_UNIT['m']:.1f} m"
    yards = f"{format_eighths(imperial / MM_PER_UNIT['yd'])} yd"
    return f"{yards} ({metres})" if unit in IMPERIAL else f"{metres} ({yards})"
