"""A marker into files for the cutting room. It may have been edited by hand, so it is checked first."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from marker_compact import export as formats
from marker_compact.export import ExportOptions
from marker_compact.job.files import export_paths, format_of, is_same_file, name_word, with_word
from marker_compact.job.replacing import EXPORTS, Outputs, is_written_as
from marker_compact.job.report import Report, report_of
from marker_compact.job.run import run
from marker_compact.job.solve import judged
from marker_compact.job.unsettled import Unsettled, refuse_unsettled
from marker_compact.model.lay import Lay
from marker_compact.model.message import Message, Refusal, Setting, Wording, joined, message_of
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.model.splices import splices_of
from marker_compact.model.summary import fault_list
from marker_compact.order.lays import marked_lay
from marker_compact.settings.options import Options
from marker_core import MarkerError

PART = re.compile(r"-(bedful-\d+-of-\d+|(remnant|section)-\d+-of-\d+.*)$")
"""How the name of a file ends that holds only a part of its marker."""
LONGEST_PART = 100


def export_options_of(options: Options) -> ExportOptions:
    return ExportOptions(**{field.name: getattr(options, field.name) for field in fields(ExportOptions)})


def export(
    source: bytes, format: str, export_options: ExportOptions, options: Options, force: bool = False
) -> dict[str, bytes]:
    """A file for each material's marker, or for each of its parts."""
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
    """The files, each under its material's name, or under such as "fabric, bedful 2 of 4" where that has several."""
    return {lay.title: data for lay, data in _exported(report, format, options, force)}


def export_files(report: Report, path: Path, options: ExportOptions, force: bool = False) -> dict[Path, bytes]:
    """Every file that the markers make, in the format of the path's ending, under names that are made from it."""
    return {name: data for name, (_, data) in _named(report, path, options, force).items()}


@dataclass(frozen=True)
class Written:
    lays: Mapping[Path, Lay]
    """What each file holds."""
    removed: tuple[Path, ...]
    """The files of an earlier export under this name, which the new ones do not replace."""
    in_doubt: tuple[Path, ...]
    """Files that are named like those, and were left."""

    @property
    def paths(self) -> list[Path]:
        return list(self.lays)

    @property
    def notes(self) -> list[str]:
        removed = (f"Removed {path}, of an earlier export" for path in self.removed)
        return [*removed, *(f"Warning: {warning}" for warning in self.warnings)]

    @property
    def warnings(self) -> list[str]:
        return [f'"{path}" is no part of this export. Do not cut from it.' for path in self.in_doubt]

    @property
    def lines(self) -> list[str]:
        return [*(f"Wrote {path}" for path in self.lays), *self.notes]

    def as_json(self) -> dict[str, Any]:
        """In `files`, a material's own name never leads to only a part of its marker."""
        parts = []
        for path, lay in self.lays.items():
            start, _, end, _ = lay.bounds
            where = {"from_mm": round(start, 3), "to_mm": round(end, 3)}
            parts.append({"file": str(path), "material": lay.material, "pieces": len(lay.pieces), **where})
        files = {lay.title: str(path) for path, lay in self.lays.items()}
        return {"files": files, "parts": parts, "removed": list(map(str, self.removed))}


def write_export(
    report: Report,
    path: Path,
    options: ExportOptions,
    force: bool = False,
    overwrite: bool = False,
    drawing: Path | None = None,
) -> Written:
    """All the files or none. Then those of an earlier export are cleared away, lest cloth be cut from them."""
    report = report.named_after(drawing.stem) if drawing else report
    files, kind = _named(report, path, options, force), EXPORTS[format_of(path)]
    if any(is_same_file(name, drawing) for name in files):
        raise MarkerError(f'The export would replace the marker "{drawing}" itself. Give it another name.')
    outputs = Outputs(overwrite)
    for name in files:
        outputs.check(name, kind)
    outputs.write({name: data for name, (_, data) in files.items()}, dict.fromkeys(files, kind))
    lays = {name: lay for name, (lay, _) in files.items()}
    removed, in_doubt = [], []
    for name in () if options.report else _named_alike(path, {lay.material for lay in lays.values()}):
        if any(is_same_file(name, other) for other in (*files, drawing)):
            continue
        if is_own := is_written_as(name, kind):
            with suppress(OSError):
                name.unlink()
                removed.append(name)
        if name not in removed and (is_own or PART.search(name.stem)):
            in_doubt.append(name)
    return Written(lays, tuple(removed), tuple(in_doubt))


def _named_alike(path: Path, materials: Iterable[str]) -> list[Path]:
    """The files beside `path` whose names an export of these materials to it could have made."""
    stems = {path.stem, *(with_word(path, name_word(material) or "material").stem for material in materials)}
    try:
        beside = sorted(each for each in path.parent.iterdir() if each.suffix == path.suffix)
    except OSError:
        return []
    return [each for each in beside if each.stem in stems or PART.sub("", each.stem) in stems]


def _named(report: Report, path: Path, options: ExportOptions, force: bool) -> dict[Path, tuple[Lay, bytes]]:
    files = _exported(report, format_of(path), options, force)
    paths, named = export_paths(path, dict.fromkeys(lay.material for lay, _ in files)), {}
    for lay, data in files:
        named[with_word(paths[lay.material], name_word(lay.part.name, LONGEST_PART) if lay.part else "")] = lay, data
    return named


def _exported(report: Report, format: str, options: ExportOptions, force: bool) -> list[tuple[Lay, bytes]]:
    if not force:
        _refuse_unready(report)
    files, cautions = [], tuple(cautions_of(report))
    name = ", ".join(filter(None, report.patterns))
    for each in [each for each in report.markers if each.marker.placements] or report.markers:
        whole = replace(marked_lay(each.order, each.marker), cautions=cautions, name=name)
        if (options.splices or report.of_plan) and not whole.remnants:
            whole = replace(whole, splices=splices_of(whole.marker))
        own = _for_spread(replace(options, unit=options.unit or report.unit), each.order.rules.spread)
        for lay in [whole] if is_one_file(each, format, options.report) else map(whole.only, each.parts):
            files.append((lay, formats.export(lay, format, own)))
    return files


def is_one_file(report: MarkerReport, format: str, is_guide: bool) -> bool:
    """Whether its parts share a file. A guide holds them all, and so does any PDF of refolded cloth."""
    is_shared = format == "pdf" and (is_guide or bool(report.marker.bolt.foldings))
    return is_shared or not report.marker.placements


def _refuse_unready(report: Report) -> None:
    if faults := [fault for marker in report.markers for fault in marker.faults]:
        way_out = Message("\nSeparate the pieces, make a new marker, or force the export with ", Setting("force"), ".")
        opening = "The marker is not legal, so nothing was exported.\n"
        raise Refusal(opening, fault_list(faults), way_out, unit=report.unit)
    if unsettled := unsettled_in(report):
        lines = ["The marker is not ready to cut, so nothing was exported.", *unsettled.reasons, *unsettled.ways_out]
        raise Refusal(joined("\n", lines), "\nTo export it as it lies, use ", Setting("force"), ".", unit=report.unit)


def _for_spread(options: ExportOptions, spread: str) -> ExportOptions:
    if spread != "face-to-face" or options.plies % 2 == 0:
        return options
    if options.plies > 1:
        raise Refusal("Plies that lie face to face come in pairs. Give an even number with ", Setting("plies"), ".")
    return replace(options, plies=2)
