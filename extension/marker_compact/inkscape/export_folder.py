"""Extensions → Compact Marker: Export, which writes every material's files into a folder, all or none."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from marker_compact import job
from marker_compact.inkscape.fields import OTHER_VERSION, DialogFields, Reply, document_path, drawing_stem
from marker_compact.inkscape.progress import Progress, watch
from marker_compact.inkscape.wording import DialogWording, without_overwrite
from marker_compact.job.exporting import cautions_of, unsettled_in, write_export
from marker_compact.job.report import Report
from marker_compact.model.message import Refusal, Setting, joined
from marker_compact.model.summary import counted
from marker_compact.settings.options import Options
from marker_compact.settings.row import Row
from marker_compact.settings.table import TABLE, options_from_form
from marker_compact.store.attributes import full_name
from marker_core import MarkerError

if TYPE_CHECKING:
    from marker_compact.workbench.views.exports import Export

OFFERED = {
    "svg": ("Laser or knife", "SVG at true size, with a colour for each of cuts, notches, drill holes and pen lines."),
    "pdf": ("Print or project", "PDF at true size. Print it at 100%, and measure the test square."),
    "report": ("Layout guide", "A PDF picture to lay your paper pieces by, with the length and the cost."),
    "dxf": ("CAD or CAM", "DXF-AAMA for garment CAD, or plain DXF."),
    "plt": ("Plotter", "HPGL, for a marker plotter."),
    "cut": ("Gerber cutter", "A cut file, for an automatic cutter."),
}
"""The title and the words of a tab, for each of the workbench's exports."""
TITLE = "Compact Marker: exported"
NO_MARKER = "There is no marker yet. Make it with Extensions → Compact Marker, and then export it."
MAKES_OTHER_PIECES = (
    "That answer changes what is cut, and Export leaves your drawing as it is. "
    "Choose Extensions → Compact Marker: Update, click the answer there, and export again."
)
NOT_REMEMBERED = "Your answers hold for these files. Compact Marker or Tighten keeps them in the drawing."


class ExportWording(DialogWording):
    def setting(self, setting: Setting) -> str:
        if setting.name == "force":
            return '"Force" in File → Save a Copy'
        if setting.name == "material" and not setting.value:
            return '"Material" in File → Save a Copy'
        return super().setting(setting)


def _offer(tab: str) -> "Export":
    from marker_compact.workbench.views.exports import EXPORTS  # The workbench loads slowly, and Check needs none.

    return EXPORTS[tab]


def rows_of(tab: str) -> list[Row]:
    """A parameter's name may stand only once in a dialog, so each starts with its tab's."""
    return [replace(TABLE[name], parameter=f"{tab}-{name}") for name in _offer(tab).rows]


def export_to_folder(fields: DialogFields, drawing: bytes) -> Reply:
    if (tab := fields.value("format")) not in OFFERED:
        raise MarkerError(OTHER_VERSION)
    offer = _offer(tab)
    options = replace(options_from_form({**fields.typed(rows_of(tab)), **offer.fixed}, "cm"), unit=None)
    folder = _folder(fields)
    path = folder / f"{offer.file_stem(drawing_stem(drawing), options)}.{offer.format}"
    if not any(full_name(name).encode() in drawing for name in ("bolt", "cloth")):
        raise MarkerError(NO_MARKER)

    checking = Progress(None, "cm", task="Checking the marker...")
    if (report := watch(lambda: _checked(drawing, checking), checking)) is None:
        return Reply()
    if (force := _is_forced(report)) is None:
        return Reply()
    report = report.named_after(drawing_stem(drawing))
    writing = Progress(None, report.unit, task="Writing the files...", can_cancel=False)
    try:
        written = watch(
            lambda: write_export(report, path, job.export_options_of(options), force, drawing=document_path()), writing
        )
    except Refusal as refusal:
        # There is no tick to replace other files: Inkscape would remember it for the next drawing.
        said = without_overwrite(refusal, 'Move that file away, or choose another "Folder".')
        raise MarkerError(ExportWording(report.unit)(said.message)) from None
    assert written is not None

    paragraphs = ["\n".join([f"In {folder}:", *(each.name for each in written.paths)]), *written.notes]
    if force:
        paragraphs += ["It was exported as it lies. Look at this before you cut:", *cautions_of(report)]
    if checking.interview.passed:
        paragraphs.append(NOT_REMEMBERED)
    return _told(f"Wrote {counted(len(written.paths), 'file')}.", paragraphs, warns=bool(written.warnings))


def _folder(fields: DialogFields) -> Path:
    folder, document = fields.path("folder") or Path(), document_path()
    if not folder.is_absolute():
        if document is None:
            raise MarkerError('Your drawing has no folder yet. Save it first, or choose one under "Folder".')
        folder = document.absolute().parent / folder
    if not os.path.isdir(folder):
        raise MarkerError(f'There is no folder "{folder}". Make it, or choose another under "Folder".')
    if not os.access(folder, os.W_OK | os.X_OK):
        raise MarkerError(f'The folder "{folder}" cannot be written to. Choose another under "Folder".')
    return folder


def _checked(drawing: bytes, progress: Progress) -> Report:
    """With no open question. What is exported is what the canvas shows, so no answer may change that."""
    as_it_lies = job.check_for_export(drawing, Options(), DialogWording)
    if not as_it_lies.questions:
        return as_it_lies
    report = job.run(drawing, Options("check"), wording=DialogWording, ask=progress.ask).report
    given = {each.question.id for each in progress.interview.passed}
    is_not_carried_out = any(question.id in given for question in report.questions)
    if is_not_carried_out or _outlines(report) != _outlines(as_it_lies) or _defects(report) - _defects(as_it_lies):
        raise MarkerError(MAKES_OTHER_PIECES)
    if report.questions:
        reasons = joined("\n", unsettled_in(report).reasons)
        way_out = "Export again and answer each question, or accept what was taken."
        raise Refusal("The marker has open questions.\n", reasons, f"\n{way_out}", unit=report.unit)
    return report


def _outlines(report: Report) -> list[tuple[str, int, int]]:
    """Enough of each to tell whether it was reshaped."""
    laid = ((each.material, placement.outline) for each in report.markers for placement in each.marker.placements)
    return sorted((material, round(outline.area), round(outline.length)) for material, outline in laid)


def _defects(report: Report) -> set[object]:
    defects: set[object] = set(report.awaited)
    for each in report.markers:
        defects |= {
            (each.material, count.name, count.size) for count in each.order.counts if count.missing or count.extra
        }
        defects |= {(each.material, fault.kind) for fault in each.faults}
        if each.order.cloth.is_out_of_date:
            defects.add((each.material, "out of date"))
    return defects


def _is_forced(report: Report) -> bool | None:
    """None if the user cancels. With no window it is not forced, and the export refuses it."""
    if not report.legal or not unsettled_in(report):
        return False
    try:
        from marker_compact.inkscape.confirming import confirmed
    except ImportError:
        return False  # This Python has no Tk.
    answer = confirmed("This marker is not ready to cut.", cautions_of(report), "Export it as it lies")
    return None if answer is False else bool(answer)


def _told(lead: str, paragraphs: list[str], warns: bool) -> Reply:
    try:
        from marker_compact.inkscape.confirming import told
    except ImportError:
        pass  # This Python has no Tk.
    else:
        if told(TITLE, lead, paragraphs, warns):
            return Reply()
    return Reply(message="\n\n".join([lead, *paragraphs]))
