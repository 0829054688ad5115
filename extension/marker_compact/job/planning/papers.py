"""The files and tables of a yardage table and of a cut plan, for every front end."""

from marker_compact.canvas.canvas import Canvas
from marker_compact.export.tables.plan import plan_tables
from marker_compact.export.tables.spreadsheet import lays_csv, yardage_csv
from marker_compact.export.tables.table import Table
from marker_compact.export.tables.yardage import yardage_tables
from marker_compact.job.planning.plan import CutPlan
from marker_compact.job.planning.yardage import Yardage
from marker_compact.job.run import save
from marker_compact.model.message import Wording

YARDAGE_FORMATS = ("csv", "pdf")
TICKET, LAYS = "ticket.pdf", "lays.csv"


def tables_of(result: Yardage | CutPlan) -> list[Table]:
    if isinstance(result, Yardage):
        return yardage_tables(result.rows, result.costs, result.unit)
    return plan_tables(result.lays, result.ordered, result.cut, result.unit)


def yardage_file(yardage: Yardage, format: str, name: str, wording: Wording) -> bytes:
    """`name` is the pattern's, for the title."""
    if format == "csv":
        return yardage_csv(yardage.rows, yardage.unit)
    from marker_compact.export.tables.printed import yardage_page

    return yardage_page(name, tables_of(yardage), [*map(wording, yardage.warnings)], yardage.unit)


def plan_files(plan: CutPlan, canvas: Canvas, name: str, wording: Wording) -> dict[str, bytes]:
    """The cutting ticket, the lays as CSV and each marker, by their names. `canvas` is that of the project."""
    from marker_compact.export.tables.printed import cutting_ticket

    ticket = cutting_ticket(name, tables_of(plan), plan.lays, [*map(wording, plan.warnings)], plan.unit)
    drawings = {file: save(canvas, project, wording) for file, project in plan.markers.items()}
    return {TICKET: ticket, LAYS: lays_csv(plan.lays, list(plan.ordered)), **drawings}
