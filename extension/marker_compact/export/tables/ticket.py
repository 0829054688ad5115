"""The cutting ticket, which goes to the table with the cloth."""

from collections.abc import Sequence

from marker_compact.export.layout.pages import Heading, Layout
from marker_compact.export.layout.picture import Picture
from marker_compact.export.tables.pages import LEADING, TEXT, Pages, paper_for
from marker_compact.export.tables.plan import NONE, cloth_length, cloth_width, cutting_time, plan_tables
from marker_compact.export.tables.table import Table
from marker_compact.model.planned import Docket, Plan, PlannedLay, PlannedMarker
from marker_compact.model.units import format_fine, format_number, tape_reading, tape_unit

ROOMS, LEAST_SCALE = ((180.0, 90.0), (180.0, 185.0)), 1 / 32
"""For a marker's picture. It tells the marker and its pieces, and is not to lay them by."""
LINES_OF_A_LAY = 9


def cutting_ticket(plan: Plan, docket: Docket, warnings: Sequence[str], accounts: Sequence[str], unit: str) -> bytes:
    footer = ", ".join(filter(None, [docket.style, docket.order_number and f"order {docket.order_number}"]))
    pages = Pages(f"Cutting ticket: {docket.style}", paper_for(unit), footer)
    pages.title("Cutting ticket")
    facts = [("Style", docket.style), ("Order no.", docket.order_number or "_" * 16), ("Date", docket.day.isoformat())]
    facts += [("Colours", ", ".join(plan.colours))] * bool(plan.colours)
    pages.facts([*facts, ("Garments", f"{sum(plan.cut.values()):,}"), ("Lays", f"{len(plan.lays):,}")])
    _add_paragraphs(pages, "Check before cutting", warnings)
    for table in (*plan_tables(plan, unit), _piece_table(plan)):
        pages.table(table)
    _add_paragraphs(pages, "Read from the spreadsheets", accounts)
    first_lays: dict[str, int] = {}
    for number, lay in enumerate(plan.lays, 1):
        _add_lay(pages, plan, number, first_lays.setdefault(lay.of.file, number), unit)
    return pages.finished()


def _add_paragraphs(pages: Pages, heading: str, paragraphs: Sequence[str]) -> None:
    if paragraphs:
        pages.heading(heading, kept_with=LEADING * TEXT)
    for paragraph in paragraphs:
        pages.paragraph(paragraph)


def _piece_table(plan: Plan) -> Table:
    counts: dict[tuple[str, str, str], set[int]] = {}
    for of in (lay.of for lay in plan.lays):
        for name, count in (each for pieces in of.pieces.values() for each in pieces.items()):
            counts.setdefault((of.material_name, name, of.layout.descriptions.get(name, "")), set()).add(count)
    heads = ["Material", "Piece", *["What it is"] * any(words for _, _, words in counts)]
    rows = [[*names[: len(heads)], " or ".join(map(str, sorted(own)))] for names, own in counts.items()]
    return Table("Pieces", [*heads, "In a garment"], rows, names=len(heads))


def _add_lay(pages: Pages, plan: Plan, number: int, first: int, unit: str) -> None:
    """The `first` lay of a marker has its picture."""
    lay = plan.lays[number - 1]
    pictures: list[Picture] = (
        Layout(lay.of.layout, unit, LEAST_SCALE).compact(Heading(""), ROOMS) if number == first else []
    )
    height = sum(each.height for each in pictures[:1]) + (LINES_OF_A_LAY + len(lay.runs)) * LEADING * TEXT
    plies = "1 ply" if lay.plies == 1 else f"{lay.plies} plies"
    pages.heading(f"Lay {number}: {plies} of {lay.of.material_name}", height)
    pages.paragraph(_how_to_spread(lay.of, unit))
    pages.paragraph(
        f"Marker: {lay.of.file}{f', as in lay {first}' * (number != first)}. The knife's path is "
        f"{cloth_length(lay.of.knife_path, unit, decimals=1)}, which takes about {cutting_time(plan.minutes(lay))}."
    )
    ratio = lay.of.ratio
    counts = [
        [name, *(format_number(count * factor) for count in (*ratio.values(), sum(ratio.values())))]
        for name, factor in (("In a ply", 1), ("In the lay", lay.plies))
    ]
    for table in (Table("", ["Garments", *(each.name for each in ratio), "All"], counts), _ply_table(lay, unit)):
        if table.rows:
            pages.top -= TEXT / 2
            pages.table(table)
    pages.top -= TEXT / 2
    for picture in pictures:
        pages.picture(picture, TEXT)
    pages.top -= TEXT / 2
    pages.line("Spread by ______________    Cut by ______________    Cloth used ______________")


def _how_to_spread(of: PlannedMarker, unit: str) -> str:
    sentences = [
        f"Spread {cloth_length(of.ply_length, unit)} of {cloth_width(of.width, unit)} cloth, {of.layout.spread}: "
        f"the marker's {cloth_length(of.marker.length, unit)}, and {format_fine(of.end_loss, unit)} at each end."
    ]
    if repeat := of.marker.bolt.repeat_length:
        sentences.append(
            f"That is made up to {round(of.ply_length / repeat)} whole repeats. Start each ply at the same place in "
            "the repeat, and lay stripe on stripe."
        )
    if of.splices:
        stretches = "; ".join(f"{tape_reading(start, unit)} to {tape_reading(end, unit)}" for start, end in of.splices)
        sentences.append(f"Two lengths of one shade may overlap at a splice, in {tape_unit(unit)}: {stretches}.")
    return " ".join(sentences)


def _ply_table(lay: PlannedLay, unit: str) -> Table:
    """From the table up, as it is spread."""
    columns = {
        "Colour": [run.colour for run in lay.runs],
        "Shade": [run.shade for run in lay.runs],
        "Roll": [run.roll.name if run.roll else "" for run in lay.runs],
    }
    columns = {head: cells for head, cells in columns.items() if any(cells)}
    rows: list[list[str]] = []
    for plies, runs in lay.shades() if columns else ():
        first = plies.start
        for run in runs:
            last, names = first + run.plies - 1, [cells[len(rows)] or NONE for cells in columns.values()]
            rows.append([*names, f"{first} to {last}" if last > first else str(first), str(run.plies)])
            rows[-1] += [cloth_length(run.plies * lay.of.ply_length, unit), "tissue" * (plies[-1] == last < lay.plies)]
            first = last + 1
    return Table("", [*columns, "Ply", "Plies", "Cloth", "Then lay"], rows, names=len(columns))
