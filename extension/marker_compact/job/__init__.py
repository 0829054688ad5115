"""The jobs that every front end calls. Each is a function of a project, or the way between one and a file."""

from marker_compact.job.additions import pattern_in, remnants_in
from marker_compact.job.exporting import check_for_export, check_project, export, export_checked, export_options_of
from marker_compact.job.listing import list_file
from marker_compact.job.opening import Opened, open_project, open_to_edit
from marker_compact.job.run import Outcome, run, save
from marker_compact.job.solve import Solved, judged, laid_out, load_engine, solve

__all__ = [
    "Opened",
    "Outcome",
    "Solved",
    "check_for_export",
    "check_project",
    "export",
    "export_checked",
    "export_options_of",
    "judged",
    "laid_out",
    "list_file",
    "load_engine",
    "open_project",
    "open_to_edit",
    "pattern_in",
    "remnants_in",
    "run",
    "save",
    "solve",
]
