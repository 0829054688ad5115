"""Extensions → Compact Marker: from the dialog's fields to a job, and its drawing back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from marker_compact import job
from marker_compact.edits import Edit, Remark
from marker_compact.inkscape.fields import DialogFields, Reply
from marker_compact.inkscape.fitting import made_to_fit
from marker_compact.inkscape.progress import Progress, watch
from marker_compact.inkscape.wording import ON_EVERY_TAB
from marker_compact.intake.placed import is_placed
from marker_compact.model.pattern import Notice
from marker_compact.read import read_drawing
from marker_compact.settings.options import Mode, Options
from marker_compact.settings.table import TABLE, options_from_form
from marker_compact.store.attributes import full_name
from marker_core import MarkerError

NO_WINDOW = (
    "The marker was made, but its progress window could not open, because Tk is broken in the engine's Python: {}\n"
    'Choose Set Up again or, in a terminal, run "marker-compact doctor".'
)


def make_marker(fields: DialogFields, drawing: bytes) -> Reply:
    options = read_options(fields)
    if fields.value("mode") == "nest":
        return run_job(options, drawing)
    cause = f'{options.mode.capitalize()} was done, as that is the "{ON_EVERY_TAB}" on the More tab.'
    return run_job(options, drawing, [Remark(Notice(f"{cause} For a new layout, choose Nest there."))])


def run_by_its_own_rules(fields: DialogFields, drawing: bytes) -> Reply:
    """Tighten and Check, which have no dialog."""
    return run_job(Options(mode=cast(Mode, fields.value("mode")), selection=fields.selection), drawing)


def run_job(asked: Options, drawing: bytes, more: Sequence[Edit] = ()) -> Reply:
    """In the progress window, which first asks what is open. Check only looks, and asks nothing."""
    progress = Progress(None if asked.iterations else asked.time, asked.unit or "cm")

    def work() -> job.Outcome:
        return job.run(
            drawing,
            _for_this_drawing(asked, drawing),
            more,
            on_progress=progress.improve,
            on_compile=progress.begin_compiling,
            stop=progress.stop,
            mark_faults=True,
            wording=progress.wording_in,
            from_dialog=True,
            ask=None if asked.mode == "check" else progress.ask,
        )

    if (outcome := watch(work, progress)) is None:
        return Reply()
    if progress.window_fault:
        return Reply(outcome.svg or b"", NO_WINDOW.format(progress.window_fault))
    may_ask = asked.mode == "nest" and not (asked.strict or asked.selection or progress.stop.is_set())
    return Reply(made_to_fit(outcome, asked) if may_ask else outcome.svg or b"")


def read_options(fields: DialogFields) -> Options:
    """A rule that is left "as the marker has it" is None, and so stays as the bolt remembers it."""
    typed = fields.typed(row for row in TABLE.values() if row.tab)
    if others := fields.text("material-widths"):
        if "=" not in others.split(";")[0]:
            raise MarkerError(f'Other materials\' widths: "{others}" must name each material, like lining=140cm.')
        typed["width"] = f"{typed['width']};{others}"
    return options_from_form(typed, fields.value("unit"), mode=_mode(fields), selection=fields.selection)


def _mode(fields: DialogFields) -> str:
    """Inkscape remembers each field, so the job under More counts only while it is in view.

    A script that sets `mode` in the preferences opens no tab, and looks just like an Apply from the first. So that
    parameter has a field of its own, and counts on any tab.
    """
    if fields.value("mode") == "nest" and fields.text("tab") == "more":
        return fields.value("job")
    return fields.value("mode")


def _for_this_drawing(options: Options, svg: bytes) -> Options:
    """Where the drawing is a marker already, some of what Inkscape sends was not meant for it."""
    if not any(full_name(name).encode() in svg for name in ("bolt", "order")):
        return options
    if options.mode not in ("check", "slide") and not options.selection:
        return options
    drawing = read_drawing(svg, Options(selection=options.selection, holes=options.holes, dpi=options.dpi))
    if not drawing.pattern.bolts and not drawing.record.is_marker:
        return options
    if options.mode in ("check", "slide"):
        # These fields always hold their last value, and neither mode is meant to make another marker.
        options = replace(options, width=None, gap=None, sizes={}, copies=None, lengthen=())
    selected = drawing.pattern.pieces
    if options.mode == "check" or (len(selected) == 1 and is_placed(selected[0]) and options.mode != "slide"):
        # The piece last moved by hand is still selected, and it is the marker round it that needs the work.
        options = replace(options, selection=())
    return options
