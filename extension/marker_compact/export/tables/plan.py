"""A cut plan as tables: what it gives against the order, its lays and rolls, and what it costs."""

from collections import Counter
from collections.abc import Iterable

from marker_compact.export.tables.table import Table
from marker_compact.model.cloth_tables import IMPERIAL, Articles
from marker_compact.model.planned import Plan, PlannedLay, Roll
from marker_compact.model.summary import counted
from marker_compact.model.units import MM_PER_UNIT, format_number

NONE = "-"


def plan_tables(plan: Plan, unit: str) -> list[Table]:
    tables = [_order_table(plan), _lay_table(plan, unit), _cloth_table(plan, unit)]
    tables += [_colour_table(plan, unit), _roll_table(plan, unit), _knife_table(plan, unit), _cost_table(plan)]
    return [table for table in tables if table.rows]


def cloth_length(length: float, unit: str, decimals: int = 3) -> str:
    """Cloth is spread by the metre or the yard, to the nearest millimetre or so."""
    long_unit = "yd" if unit in IMPERIAL else "m"
    return f"{length / MM_PER_UNIT[long_unit]:,.{decimals}f} {long_unit}"


def cloth_width(width: float, unit: str) -> str:
    return _widths([width], unit)


def cutting_time(minutes: float) -> str:
    hours, minutes = divmod(max(round(minutes), 1), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def _widths(widths: Iterable[float], unit: str) -> str:
    short_unit = "in" if unit in IMPERIAL else "cm"
    return f"{', '.join(format_number(each / MM_PER_UNIT[short_unit], 2) for each in sorted(set(widths)))} {short_unit}"


def _order_table(plan: Plan) -> Table:
    articles = list(plan.ordered)

    def row(name: str, counts: Articles) -> list[str]:
        return [name, *(f"{counts[x]:,}" if x in counts else NONE for x in articles), f"{sum(counts.values()):,}"]

    rows = []
    for colour in plan.colours:
        ordered, cut = plan.ordered_by_colour[colour], plan.cut_by_colour[colour]
        rows += (
            [row(colour, cut)] if cut == ordered else [row(f"{colour}, ordered", ordered), row(f"{colour}, cut", cut)]
        )
    rows += [row("Ordered", plan.ordered), row("Cut", plan.cut)]
    return Table("Garments", ["", *(each.name for each in articles), "All"], rows)


def _lay_table(plan: Plan, unit: str) -> Table:
    articles, rows = list(plan.ordered), []
    for number, lay in enumerate(plan.lays, 1):
        of, ratio = lay.of, lay.of.ratio
        colours = ", ".join(f"{plies} {colour}" for colour, plies in lay.plies_by_colour.items() if colour)
        row = [str(number), of.material_name, *[colours or NONE] * bool(plan.colours), str(lay.plies)]
        row += (format_number(ratio[each]) if each in ratio else NONE for each in articles)
        row += [cloth_width(of.width, unit)] * bool(plan.rolls)
        rows.append(
            [*row, cloth_length(of.marker.length, unit), f"{of.marker.efficiency:.1f}%", cloth_length(lay.cloth, unit)]
        )
    names = ["Lay", "Material", *["Colours"] * bool(plan.colours)]
    figures = ["Plies", *(each.name for each in articles), *["Width"] * bool(plan.rolls), "Marker", "Used", "Cloth"]
    return Table("Lays", [*names, *figures], rows, names=len(names))


def _cloth_table(plan: Plan, unit: str) -> Table:
    rows = []
    for lays in plan.by_material.values():
        of, cloth = lays[0].of, sum(lay.cloth for lay in lays)
        garments = sum(lay.plies * sum(lay.of.ratio.values()) for lay in lays)
        lengths = cloth_length(cloth, unit), cloth_length(cloth / garments, unit)
        widths = _widths((lay.of.width for lay in lays), unit)
        rows.append([of.material_name, of.layout.spread, widths, str(len(lays)), *lengths])
    return Table("Cloth", ["Material", "Spread", "Width", "Lays", "In all", "A garment"], rows, names=2)


def _colour_table(plan: Plan, unit: str) -> Table:
    materials = [lays for lays in plan.by_material.values() if lays[0].runs[0].colour]
    rows = []
    for colour in plan.colours if len(plan.colours) > 1 else ():
        lengths = (sum(lay.plies_by_colour[colour] * lay.of.ply_length for lay in lays) for lays in materials)
        rows.append([colour, *(cloth_length(length, unit) if length else NONE for length in lengths)])
    return Table("Cloth of each colour", ["Colour", *(lays[0].of.material_name for lays in materials)], rows)


def _roll_table(plan: Plan, unit: str) -> Table:
    plies: dict[Roll, Counter[int]] = {}
    lay_of: dict[Roll, PlannedLay] = {}
    for number, lay in enumerate(plan.lays, 1):
        for run in lay.runs:
            if run.roll is not None:
                plies.setdefault(run.roll, Counter())[number] += run.plies
                lay_of[run.roll] = lay
    ends, rows = plan.ends, []
    said = [name for name in ("colour", "shade") if any(getattr(roll, name) for roll in ends)]
    for roll, left in ends.items():
        names = [roll.name, lay_of[roll].of.material_name, *(getattr(roll, name) or NONE for name in said)]
        figures = cloth_width(roll.width, unit), cloth_length(roll.length, unit), str(plies[roll].total())
        rows.append([*names, ", ".join(map(str, plies[roll])), *figures, cloth_length(left, unit)])
    heads = ["Roll", "Material", *map(str.capitalize, said), "In lays", "Width", "Length", "Plies", "End left"]
    note = f"The ends add up to {cloth_length(sum(ends.values()), unit)}."
    if whole := len(plan.rolls) - len(ends):
        note += f" {counted(whole, 'roll')} of the list {'is' if whole == 1 else 'are'} not opened."
    return Table("Rolls", heads, rows, names=3 + len(said), note=note)


def _knife_table(plan: Plan, unit: str) -> Table:
    rows = []
    for lays in plan.by_material.values():
        path = cloth_length(sum(lay.of.knife_path for lay in lays), unit, decimals=1)
        rows.append([lays[0].of.material_name, path, cutting_time(sum(map(plan.minutes, lays)))])
    note = f"At {cloth_length(plan.rates.knife_speed, unit, decimals=1)} a minute. Spreading is not counted."
    return Table("Cutting", ["Material", "Knife's path", "Time"], rows, note=note)


def _cost_table(plan: Plan) -> Table:
    articles, lays = list(plan.ordered), plan.by_material
    costs = {lays[material][0].of.material_name: own for material, own in plan.costs().items()}
    lines = list(costs.items())
    if len(lines) > 1:
        lines.append(("In all", {each: sum(own[each] for own in costs.values()) for each in articles}))
    rows = [[name, *(f"{own[each]:,.2f}" for each in articles), f"{plan.mean_cost(own):,.2f}"] for name, own in lines]
    heads = ["Material", *(each.name for each in articles), "Mean"]
    return Table("Cost of a garment", heads, rows, note="Of its cloth, with its share of the waste and the end losses.")
