"""The yardage table as a PDF."""

from collections.abc import Sequence

from marker_compact.export.tables.diagrams import GAP, Diagram
from marker_compact.export.tables.pages import TEXT, Pages, paper_for
from marker_compact.export.tables.table import Table
from marker_compact.export.tables.yardage import NOTES


def yardage_page(name: str, tables: Sequence[Table], diagrams: Sequence[Diagram], remark: str, unit: str) -> bytes:
    """Fit to print in a booklet. The `remark` stands at the foot of each page."""
    pages = Pages(f"Yardage: {name}", paper_for(unit), remark=remark)
    pages.title(f"Yardage: {name}")
    for table in tables:
        pages.table(table)
    pages.top -= TEXT
    for note in NOTES:
        pages.paragraph(note)
    pages.top -= GAP
    for picture in (each for diagram in diagrams for each in diagram.pictures):
        pages.picture(picture, GAP)
    return pages.finished()
