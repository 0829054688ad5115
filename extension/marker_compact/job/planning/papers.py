"""The files and tables of a yardage table and of a cut plan, for every front end."""

from datetime import date
from typing import TYPE_CHECKING

from marker_compact.canvas.canvas import Canvas
from marker_compact.export.tables.plan import plan_tables
from marker_compact.export.tables.spreadsheet import lays_csv, plies_csv, rolls_left_csv, yardage_csv
from marker_compact.export.tables.table import Table
from marker_compact.export.tables.yardage import nap_words, yardage_tables
from marker_compact.job import replacing
from marker_compact.job.files import name_word
from marker_compact.job.planning.plan import CutPlan
from marker_compact.job.planning.yardage import Yardage
from marker_compact.job.run import save
from marker_compact.model.cloth_tables import IMPERIAL, YardageRow
from marker_compact.model.file_words import style_of
from marker_compact.model.message import Wording
from marker_compact.model.planned import Docket
from marker_compact.model.project import Project
from marker_compact.model.summary import counted
from marker_compact.model.units import MM_PER_UNIT, format_number

if TYPE_CHECKING:
    from marker_compact.export.tables.diagrams import Diagram

YARDAGE_FORMATS = ("csv", "pdf")
TICKET, BUNDLES, LAYS, PLIES, ROLLS_LEFT = "ticket.pdf", "bundles.pdf", "lays.csv", "plies.csv", "rolls-left.csv"
PAPERS = {
    TICKET: replacing.TICKET,
    BUNDLES: replacing.BUNDLES,
    LAYS: replacing.LAYS,
    PLIES: replacing.PLIES,
    ROLLS_LEFT: replacing.ROLLS,
}
"""The kind of each."""
LONGEST_WORD = 24
"""Letters of each name in a file's name. Three such, in Chinese too, stay within the 255 bytes of a file system."""


def tables_of(result: Yardage | CutPlan) -> list[Table]:
    if isinstance(result, Yardage):
        return yardage_tables(result.rows, result.costs, result.unit)
    return plan_tables(result, result.unit)


class YardagePapers:
    """The files of one table. With `layouts`, its diagrams are drawn once, for their own files and for the PDF."""

    def __init__(self, yardage: Yardage, name: str, layouts: bool = False) -> None:
        """`name` is the pattern's, for titles and for the names of files."""
        self.yardage, self.name = yardage, name
        self._diagrams: list[Diagram] = []
        if layouts:
            from marker_compact.export.tables import diagrams

            self._diagrams = [diagrams.Diagram.of(row, name, yardage.unit) for row in yardage.rows if row.layout]

    @property
    def remark(self) -> str:
        """For the foot of what is printed, which has no warnings."""
        if not (count := len(self.yardage.questions)):
            return ""
        return f"Draft: {counted(count, 'open question')} about the pattern may change these lengths."

    def table(self, format: str) -> bytes:
        yardage = self.yardage
        if format == "csv":
            return yardage_csv(yardage.rows, yardage.unit)
        from marker_compact.export.tables.yardage_page import yardage_page

        return yardage_page(self.name, tables_of(yardage), self._diagrams, self.remark, yardage.unit)

    def diagrams(self) -> dict[str, bytes]:
        """Each SVG by its name, in the order of the rows that have a marker."""
        files: dict[str, bytes] = {}
        taken: set[str] = set()
        for diagram in self._diagrams:
            stem = self._stem(diagram.row)
            while stem.casefold() in taken:
                stem += "_"
            taken.add(stem.casefold())
            files[f"{stem}.svg"] = diagram.as_svg(self.remark)
        return files

    def booklet(self) -> dict[str, bytes]:
        """The PDF and the diagrams, for a folder of their own."""
        return {f"{name_word(self.name) or 'pattern'}-layouts.pdf": self.table("pdf"), **self.diagrams()}

    def _stem(self, row: YardageRow) -> str:
        """It says what the diagram shows, so that one of an earlier table in the same folder misleads nobody."""
        unit = "in" if self.yardage.unit in IMPERIAL else "cm"
        width = format_number(row.width / MM_PER_UNIT[unit], 2) + unit
        words = (self.name, row.size or "", row.material, width, nap_words(row.one_way))
        return "-".join(filter(None, (name_word(word, LONGEST_WORD) for word in words)))


def docket_for(project: Project, name: str, style: str = "", order_number: str = "") -> Docket:
    """Of today. The style is the one that is typed, or the one that the files state, or else the drawing's `name`."""
    return Docket(style.strip() or style_of(project) or name, order_number.strip(), date.today())


def plan_files(plan: CutPlan, canvas: Canvas, docket: Docket, wording: Wording) -> dict[str, bytes]:
    """Its papers and each marker, by their names. `canvas` is that of the project."""
    from marker_compact.export.tables.bundles import bundle_tickets
    from marker_compact.export.tables.ticket import cutting_ticket

    files = {
        TICKET: cutting_ticket(plan, docket, [*map(wording, plan.warnings)], plan.accounts, plan.unit),
        BUNDLES: bundle_tickets(plan, docket, plan.unit),
        LAYS: lays_csv(plan),
        PLIES: plies_csv(plan),
    }
    if plan.rolls:
        files[ROLLS_LEFT] = rolls_left_csv(plan)
    return files | {file: save(canvas, project, wording) for file, project in plan.markers.items()}
