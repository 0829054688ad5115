"""The yardage page, and the cutting ticket that goes to the table with the cloth."""

from collections.abc import Sequence

import numpy as np

from marker_compact.export.layout.pages import Heading
from marker_compact.export.layout.picture import Picture
from marker_compact.export.pdf.drawing import CLOTH, draw_picture
from marker_compact.export.tables.diagrams import GAP, Diagram, diagram_of
from marker_compact.export.tables.pages import A4, LEADING, LETTER, TEXT, Pages
from marker_compact.export.tables.plan import cloth_length, cloth_width
from marker_compact.export.tables.table import Table
from marker_compact.export.tables.yardage import NOTES
from marker_compact.model.cloth_tables import IMPERIAL, PlannedLay
from marker_compact.model.units import format_fine, format_number

PICTURE_HEIGHT = 36.0
LINES_OF_A_LAY = 7


def yardage_page(name: str, tables: Sequence[Table], diagrams: Sequence[Diagram], remark: str, unit: str) -> bytes:
    """Fit to print in a booklet. The `remark` stands at the foot of each page."""
    pages = _pages(f"Yardage: {name}", unit, remark)
    for table in tables:
        pages.table(table)
    pages.top -= TEXT
    for note in NOTES:
        pages.paragraph(note)
    pages.top -= GAP
    for picture in (each for diagram in diagrams for each in diagram.pictures):
        pages.picture(picture, GAP)
    return pages.finished()


def cutting_ticket(
    name: str, tables: Sequence[Table], lays: Sequence[PlannedLay], warnings: Sequence[str], unit: str
) -> bytes:
    pages = _pages(f"Cutting ticket: {name}", unit)
    for table in tables:
        pages.table(table)
    _add_warnings(pages, warnings)
    refolded = {lay.file: lay.layout for lay in lays if lay.marker.bolt.foldings}
    diagrams = {file: diagram_of(layout, Heading(""), unit) for file, layout in refolded.items()}
    for number, lay in enumerate(lays, 1):
        _add_lay(pages, number, lay, diagrams.get(lay.file, []), unit)
    return pages.finished()


def _pages(title: str, unit: str, remark: str = "") -> Pages:
    pages = Pages(title, LETTER if unit in IMPERIAL else A4, remark=remark)
    pages.title(title)
    return pages


def _add_warnings(pages: Pages, warnings: Sequence[str]) -> None:
    if warnings:
        pages.heading("Check before cutting", kept_with=LEADING * TEXT)
    for warning in warnings:
        pages.paragraph(warning)


def _add_lay(pages: Pages, number: int, lay: PlannedLay, diagram: Sequence[Picture], unit: str) -> None:
    """Refolded cloth has a `diagram`, with its folds. For any other, the bare shapes tell the marker."""
    height = diagram[0].height if diagram else PICTURE_HEIGHT
    plies = "1 ply" if lay.plies == 1 else f"{lay.plies} plies"
    pages.heading(f"Lay {number}: {plies} of {lay.material}", height + LINES_OF_A_LAY * LEADING * TEXT)
    pages.paragraph(
        f"Spread {cloth_length(lay.ply_length, unit)} of {cloth_width(lay.width, unit)} cloth, {lay.spread}: "
        f"the marker's {cloth_length(lay.marker.length, unit)}, and {format_fine(lay.end_loss, unit)} at each end."
    )
    if repeat := lay.marker.bolt.repeat_length:
        pages.paragraph(
            f"That is made up to {round(lay.ply_length / repeat)} whole repeats. Start each ply at the same place in "
            "the repeat, and lay stripe on stripe."
        )
    pages.paragraph(f"Marker: {lay.file}")
    counts = [
        [name, *(format_number(count * factor) for count in (*lay.ratio.values(), sum(lay.ratio.values())))]
        for name, factor in (("In a ply", 1), ("In the lay", lay.plies))
    ]
    pages.table(Table("", ["Garments", *(each.name for each in lay.ratio), "All"], counts))
    pages.top -= TEXT / 2
    for picture in diagram:
        pages.picture(picture, TEXT)
    if not diagram:
        _add_picture(pages, lay)
    pages.line("Spread by ______________    Cut by ______________    Cloth used ______________")


def _add_picture(pages: Pages, lay: PlannedLay) -> None:
    length, across = lay.marker.length, lay.marker.bolt.width
    scale = min(pages.width / length, PICTURE_HEIGHT / across)
    pages.canvas.setFillColor(CLOTH)
    pages.canvas.rect(0, pages.top - across * scale, length * scale, across * scale, stroke=0, fill=1)
    outlines = [placement.outline for placement in lay.marker.placements]
    draw_picture(pages.canvas, outlines, np.array([0, pages.top]), scale)
    pages.top -= across * scale + TEXT
