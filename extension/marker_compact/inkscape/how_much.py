"""Extensions → Compact Marker: How much to buy. It shows the yardage table, and leaves the drawing as it is."""

import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from marker_compact.export.tables.table import Table
from marker_compact.export.tables.yardage import NOTES
from marker_compact.inkscape.fields import DialogFields, Reply, document_path, drawing_stem
from marker_compact.inkscape.progress import Progress, watch
from marker_compact.inkscape.wording import DialogWording, without_overwrite
from marker_compact.job import replacing
from marker_compact.job.files import format_of
from marker_compact.job.opening import Opened, open_project
from marker_compact.job.planning.nester import EveryMaterial, Listener
from marker_compact.job.planning.papers import YardagePapers, tables_of
from marker_compact.job.planning.typed import parse_prices, parse_width_lists
from marker_compact.job.planning.yardage import Shop, Yardage, yardage_table
from marker_compact.job.questioning import open_questions, until_answered
from marker_compact.model.message import Refusal, Setting, about_setting, message_of
from marker_compact.model.sketch import PicturedQuestion
from marker_compact.model.summary import counted
from marker_compact.order.findings import WHICH_SIZE
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE, options_from_form
from marker_core import MarkerError

ROWS = (
    TABLE["spread"],
    replace(TABLE["size"], label="Sizes (empty for all)", help="Such as M, or S=1, M=2 for so many garments of each."),
    TABLE["shrink-length"],
    TABLE["shrink-width"],
    replace(TABLE["time"], help="For the whole table. More time may find shorter markers.", preset="20"),
)
"""The rest of its rules are the marker's, or the usual ones."""
LABELS = {"widths": "Widths in the shop", "price": "Price", **{row.name: TABLE[row.name].label for row in ROWS}}
SAVING_ELSEWHERE = "To save it or its layouts, use How much to buy in Extensions → Compact Marker: Workbench."


class YardageWording(DialogWording):
    def setting(self, setting: Setting) -> str:
        name = "widths" if setting.name == "width" else setting.name
        if name not in LABELS:
            return super().setting(setting)
        value = TABLE[name].choice_text(setting.value) if name in TABLE else setting.value
        return f'"{value}" under "{LABELS[name]}"' if value else f'"{LABELS[name]}"'


def how_much_to_buy(fields: DialogFields, drawing: bytes) -> Reply:
    wording = YardageWording("cm")
    try:
        with about_setting("widths"):
            widths, unit = parse_width_lists([fields.text("widths")], bare="cm")
        wording = YardageWording(unit)
        with about_setting("price"):
            shop = Shop(widths, parse_prices([fields.text("price")]))
        options = options_from_form(fields.typed(ROWS), unit)
        progress = Progress(options.time, unit, task="Reading the pattern...")
        yardage = watch(lambda: _worked_out(drawing, options, shop, progress), progress)
    except MarkerError as error:
        raise MarkerError(wording(message_of(error))) from None
    return _shown(yardage, drawing_stem(drawing), wording) if yardage else Reply()


def _worked_out(drawing: bytes, options: Options, shop: Shop, progress: Progress) -> Yardage:
    widest = max(width for widths in shop.widths.values() for width in widths)

    def opened_with(answers: Mapping[str, str]) -> Opened:
        return open_project(drawing, replace(options, width=widest, sizes={}, answers=answers), [EveryMaterial()])

    def questions_in(opened: Opened) -> list[PicturedQuestion]:
        """The table has every size, on new cloth, whatever lies on the marker."""
        asked = open_questions(opened, drawing)
        which_size = {WHICH_SIZE + pattern.suffix for pattern in opened.project.patterns if pattern.offered_sizes}
        return [each for each in asked if each.question.id not in which_size and each.question.kind != "edit"]

    project = until_answered(opened_with, questions_in, progress.ask).project
    listener = Listener(progress.step, progress.begin_compiling, progress.stop)
    return yardage_table(project, options, shop, listener, time.monotonic() - progress.started)


def _shown(yardage: Yardage, name: str, wording: YardageWording) -> Reply:
    tables, warnings, document = tables_of(yardage), [*map(wording, yardage.warnings)], document_path()

    def write(files: dict[Path, bytes], way_out: str) -> None:
        outputs = replacing.Outputs(inputs=list(filter(None, [document])))
        kinds = {path: replacing.YARDAGE.get(format_of(path), replacing.DIAGRAM) for path in files}
        try:
            for path, kind in kinds.items():
                outputs.check(path, kind)
            outputs.write(files, kinds)
        except Refusal as refusal:
            raise without_overwrite(refusal, way_out) from None

    def save(path: Path) -> str:
        write({path: YardagePapers(yardage, name).table(format_of(path))}, "Give another name.")
        return f"Wrote {path}"

    def save_layouts(folder: Path) -> str:
        files = YardagePapers(yardage, name, layouts=True).booklet()
        write({folder / file: data for file, data in files.items()}, "Choose another folder.")
        return f"Wrote a PDF and {counted(len(files) - 1, 'diagram')} to {folder}"

    try:
        from marker_compact.inkscape.tables_window import show_tables
    except ImportError:
        pass  # This Python has no Tk.
    else:
        folder = document.parent if document else Path.home()
        if show_tables(tables, NOTES, warnings, folder / f"{name}-yardage", save, save_layouts):
            return Reply()
    return Reply(message="\n\n".join([*map(_in_sentences, tables), *warnings, *NOTES, SAVING_ELSEWHERE]))


def _in_sentences(table: Table) -> str:
    """Inkscape's box has no columns."""
    lines = [table.title]
    for row in table.rows:
        figures = zip(table.heads[table.names :], row[table.names :], strict=True)
        lines.append(f"{', '.join(row[: table.names])}: {'; '.join(f'{cell} at {head}' for head, cell in figures)}")
    return "\n".join(filter(None, [*lines, table.note]))
