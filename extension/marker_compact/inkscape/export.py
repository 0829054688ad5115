"""File → Save a Copy: one material's marker as a file for the cutting room."""

from dataclasses import replace

from marker_compact import job
from marker_compact.inkscape.fields import DialogFields, Reply, drawing_stem
from marker_compact.inkscape.kept_drawings import keep
from marker_compact.inkscape.wording import DialogWording
from marker_compact.job.exporting import cautions_of, is_one_file, unsettled_in
from marker_compact.job.report import Report
from marker_compact.model.summary import counted
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE, options_from_form
from marker_core import MarkerError
from marker_core.errors import name_list

CAUTIONS_SHOWN = 8
EXPORT_ENTRY = "Extensions → Compact Marker: Export"


def save_copy(fields: DialogFields, drawing: bytes) -> Reply:
    """Inkscape writes one file and does not tell us its name, so the other materials can only be named."""
    format = fields.value("format")
    typed = fields.typed(row for row in TABLE.values() if format in row.formats)
    options = replace(options_from_form(typed, "cm"), unit=None)
    report = job.check_for_export(drawing, replace(options, accept=False, strict=False), DialogWording)
    # Inkscape remembers a tick from one drawing to the next, so all that one lets pass is named.
    passed_by_a_tick = cautions_of(report) if options.accept or options.force else []
    _refuse_parts(report, format, options)
    if unsettled_in(report) and report.legal and not (options.force or options.strict):
        options = _as_the_user_says(report, options)
    if options.accept or options.strict:
        report = job.check_for_export(drawing, options, DialogWording)
    report = report.named_after(drawing_stem(drawing))
    file, *_ = job.export_checked(report, format, job.export_options_of(options), options.force).values()
    keep(drawing)
    saved, *others = (each.material for each in report.markers if each.marker.placements)
    lines = []
    if others:
        lines.append(f'This file holds the marker for "{saved}" alone, and not {name_list(others)}.')
        lines.append('Save a copy for each other material too, with its name in the "Material" field.')
        lines.append(f"{EXPORT_ENTRY} writes them all at once.")
    if passed_by_a_tick:
        lines += ["A tick in the options let this pass. Look at it before you cut:", *passed_by_a_tick[:CAUTIONS_SHOWN]]
    return Reply(file, "\n".join(lines))


def _refuse_parts(report: Report, format: str, options: Options) -> None:
    """Of the marker that the copy would hold."""
    saved = next((each for each in report.markers if each.marker.placements), None)
    if saved is not None and len(saved.parts) > 1 and not is_one_file(saved, format, options.report):
        kind = "section" if saved.marker.bolt.foldings else "remnant"
        parts = counted(len(saved.parts), "bedful" if saved.bedfuls else kind)
        raise MarkerError(
            f'The marker for "{saved.material}" is cut in {parts}, each from a file of its own, and Save a Copy can '
            f"write only one. Use {EXPORT_ENTRY}."
        )


def _as_the_user_says(report: Report, options: Options) -> Options:
    """Where no window opens the options stay as they are, and the refusal names the ticks."""
    unsettled = unsettled_in(report)
    lacks_pieces = bool(unsettled.incomplete or unsettled.unmade)
    if options.accept and not lacks_pieces:
        return options
    try:
        from marker_compact.inkscape.confirming import confirmed
    except ImportError:
        return options  # This Python has no Tk.
    if lacks_pieces:
        answer = confirmed("This marker is not ready to cut.", cautions_of(report), "Save it as it lies")
    else:
        answer = confirmed("This marker has open questions.", cautions_of(report), "Accept and save")
    if answer is False:
        raise MarkerError("You cancelled the copy.")
    return options if answer is None else replace(options, accept=True, force=lacks_pieces)
