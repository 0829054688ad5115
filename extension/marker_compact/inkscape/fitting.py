"""A marker that is too long for its cloth: the ways to make it fit are found, and one is taken by a click."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from marker_compact import job
from marker_compact.inkscape.progress import Progress, watch
from marker_compact.model.message import Message, Text, Wording
from marker_compact.model.pattern import Notice
from marker_compact.model.summary import does_it_fit
from marker_compact.settings.options import Options

if TYPE_CHECKING:
    from marker_compact.job.fitting.ways import Way, WaysToFit


def made_to_fit(outcome: job.Outcome, options: Options) -> bytes:
    """The drawing. Its caption says what was changed, or else what could be."""
    project, wording = outcome.project, outcome.report.wording
    if not (short := [each for each in outcome.report.markers if not each.fits]):
        return outcome.svg or b""
    from marker_compact.job.fitting.ways import SECONDS, ways_to_fit  # It loads the reader.
    from marker_compact.job.planning.nester import Listener

    notices: list[Text] = []
    for report in short:
        progress = Progress(None if options.iterations else SECONDS, wording.unit, task="Looking for ways to fit...")
        listener = Listener(progress.step, stop=progress.stop)
        if (found := watch(partial(ways_to_fit, project, report.material, options, listener), progress)) is None:
            break
        lead = f"Will it fit the {report.material}? {does_it_fit(report, wording.unit)} These ways make it fit:"
        if found.ways and (way := _chosen(lead, found, wording)):
            project = way.project
            notices.append(Message("To make it fit: ", way.text))
        else:
            notices += [Message("It would fit this way: ", each.text) for each in found.ways] or [found.none_fits]
    remarks = (*project.remarks, *map(Notice, notices))
    return job.save(outcome.canvas, replace(project, remarks=remarks), wording)


def _chosen(lead: str, found: "WaysToFit", wording: Wording) -> "Way | None":
    try:
        from marker_compact.inkscape.ways_window import chosen_way
    except ImportError:
        return None  # This Python has no Tk.
    return chosen_way(lead, found.ways, wording)
