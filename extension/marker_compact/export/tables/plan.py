"""A cut plan as tables: its lays, and what they give against the order."""

from collections.abc import Sequence

from marker_compact.export.tables.table import Table
from marker_compact.model.cloth_tables import IMPERIAL, Article, Articles, PlannedLay
from marker_compact.model.units import MM_PER_UNIT, format_number


def plan_tables(lays: Sequence[PlannedLay], ordered: Articles, cut: Articles, unit: str) -> list[Table]:
    return [_order_table(ordered, cut), _lay_table(lays, list(ordered), unit), _cloth_table(lays, ordered, cut, unit)]


def cloth_length(length: float, unit: str) -> str:
    """Cloth is spread by the metre or the yard, to the nearest millimetre or so."""
    long_unit = "yd" if unit in IMPERIAL else "m"
    return f"{length / MM_PER_UNIT[long_unit]:,.3f} {long_unit}"


def cloth_width(width: float, unit: str) -> str:
    short_unit = "in" if unit in IMPERIAL else "cm"
    return f"{format_number(width / MM_PER_UNIT[short_unit], 2)} {short_unit}"


def _order_table(ordered: Articles, cut: Articles) -> Table:
    rows = [
        [name, *(f"{counts[each]:,}" for each in ordered), f"{sum(counts.values()):,}"]
        for name, counts in (("Ordered", ordered), ("Cut", cut))
    ]
    return Table("Garments", ["", *(each.name for each in ordered), "All"], rows)


def _lay_table(lays: Sequence[PlannedLay], articles: Sequence[Article], unit: str) -> Table:
    rows = []
    for number, lay in enumerate(lays, 1):
        ratio = [format_number(lay.ratio[each]) if each in lay.ratio else "-" for each in articles]
        figures = cloth_length(lay.marker.length, unit), f"{lay.marker.efficiency:.1f}%", cloth_length(lay.cloth, unit)
        rows.append([str(number), lay.material, str(lay.plies), *ratio, *figures])
    heads = ["Lay", "Material", "Plies", *(each.name for each in articles), "Marker", "Used", "Cloth"]
    return Table("Lays", heads, rows, names=2)


def _cloth_table(lays: Sequence[PlannedLay], ordered: Articles, cut: Articles, unit: str) -> Table:
    rows = []
    for material in dict.fromkeys(lay.material for lay in lays):
        own = [lay for lay in lays if lay.material == material]
        cloth = sum(lay.cloth for lay in own)
        garments = sum(cut[each] for each in ordered if any(each in lay.ratio for lay in own))
        lengths = cloth_length(cloth, unit), cloth_length(cloth / garments, unit)
        rows.append([material, own[0].spread, cloth_width(own[0].width, unit), str(len(own)), *lengths])
    return Table("Cloth", ["Material", "Spread", "Width", "Lays", "In all", "A garment"], rows, names=2)
