"""A marker into files for the cutting room. It may have been edited by hand, so it is checked first."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path

from marker_compact import export as formats
from marker_compact.export import ExportOptions
from marker_compact.job.files import export_paths
from marker_compact.job.report import Report, report_of
from marker_compact.job.run import run
from marker_compact.job.solve import judged
from marker_compact.job.unsettled import Unsettled, refuse_unsettled
from marker_compact.model.message import Message, Refusal, Setting, Wording, joined, message_of
from marker_compact.model.project import Project
from marker_compact.model.summary import fault_list
from marker_compact.order.lays import marked_lay
from marker_compact.settings.options import Options


def export_options_of(options: Options) -> ExportOptions:
    return ExportOptions(**{field.name: getattr(options, field.name) for field in fields(ExportOptions)})


def export(
    source: bytes, format: str, export_options: ExportOptions, options: Options, force: bool = False
) -> dict[str, bytes]:
    """A file for each material's marker."""
    return export_checked(check_for_export(source, options), format, export_options, force)


def check_project(project: Project, wording: Wording) -> Report:
    """As it is in memory."""
    solved = judged(project)
    return report_of(project, solved.order, (each for each in solved.markers if not each.order.idle), "check", wording)


def check_for_export(source: bytes, options: Options, wording: Callable[[str], Wording] = Wording) -> Report:
    report = run(source, replace(options, mode="check"), wording=wording).report
    if options.strict:
        refuse_unsettled((each.order for each in report.markers), report.questions, report.unit)
    # Whoever names one material does not ask for the others.
    return replace(report, awaited=()) if options.material else report


def unsettled_in(report: Report) -> Unsettled:
    return Unsettled.of((each.order for each in report.markers), report.questions, report.awaited)


def cautions_of(report: Report) -> list[str]:
    """All that stands between these markers and a cutter."""
    faults = (message_of(fault) for marker in report.markers for fault in marker.faults)
    return [*map(report.wording, [*unsettled_in(report).reasons, *faults])]


def export_checked(report: Report, format: str, options: ExportOptions, force: bool = False) -> dict[str, bytes]:
    faults = [fault for marker in report.markers for fault in marker.faults]
    unsettled = unsettled_in(report)
    if faults and not force:
        way_out = Message("\nSeparate the pieces, make a new marker, or force the export with ", Setting("force"), ".")
        opening = "The marker is not legal, so nothing was exported.\n"
        raise Refusal(opening, fault_list(faults), way_out, unit=report.unit)
    if unsettled and not force:
        lines = ["The marker is not ready to cut, so nothing was exported.", *unsettled.reasons, *unsettled.ways_out]
        raise Refusal(joined("\n", lines), "\nTo export it as it lies, use ", Setting("force"), ".", unit=report.unit)
    files, cautions = {}, tuple(cautions_of(report))
    for each in [each for each in report.markers if each.marker.placements] or report.markers:
        lay = replace(marked_lay(each.order, each.marker), cautions=cautions)
        files[each.material] = formats.export(
            lay, format, _for_spread(replace(options, unit=options.unit or report.unit), each.order.rules.spread)
        )
    return files


def export_files(report: Report, path: Path, options: ExportOptions, force: bool = False) -> dict[Path, bytes]:
    """Every file that the markers make, in the format of the path's ending, under names that are made from it."""
    files = export_checked(report, path.suffix.lower()[1:], options, force)
    return {name: files[material] for material, name in export_paths(path, files).items()}


def _for_spread(options: ExportOptions, spread: str) -> ExportOptions:
    if spread != "face-to-face" or options.plies % 2 == 0:
        return options
    if options.plies > 1:
        raise Refusal("Plies that lie face to face come in pairs. Give an even number with ", Setting("plies"), ".")
    return replace(options, plies=2)
