"""The command that answers "will it fit?"."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from marker_compact import job
from marker_compact.cli.flags import (
    CLOTH,
    DRAWING,
    ORDER,
    OVERWRITE,
    READING,
    STRICT,
    TURNS,
    group,
    options_from,
    search_flags,
)
from marker_compact.cli.other_patterns import OTHER_PATTERNS, other_pattern_edits
from marker_compact.cli.terminal import interruptible
from marker_compact.job.files import check_folder, make_folder, name_word, read_drawing, with_word
from marker_compact.job.opening import in_unit
from marker_compact.job.replacing import MARKER, Outputs
from marker_compact.job.report import Report
from marker_compact.job.summary import finding_lines
from marker_compact.model.message import Message, Text, Wording
from marker_compact.model.summary import does_it_fit, headline, printable
from marker_compact.order.contradictions import TooWide
from marker_compact.settings.options import Options

if TYPE_CHECKING:
    from marker_compact.job.fitting.ways import Way, WaysToFit
    from marker_compact.job.planning.nester import Listener

SECONDS = 5.0
"""One garment's marker gains next to nothing after that."""


@dataclass(frozen=True)
class _Answer:
    report: Report
    problem: Text
    """Why there is no marker at all."""
    found: list["WaysToFit"]
    files: dict[Path, bytes]
    paths: dict[int, Path]
    """Of each way, by its identity."""

    @property
    def fits(self) -> bool:
        return not self.found

    @property
    def ways(self) -> list["Way"]:
        return [way for each in self.found for way in each.ways]


@click.command()
@click.option("-o", "--output", type=click.Path(path_type=Path), help="A folder for the marker, or for each way's.")
@group(DRAWING, OTHER_PATTERNS, OVERWRITE, CLOTH, TURNS, ORDER, search_flags(SECONDS), READING, STRICT)
def fit(output: Path | None, **flags: Any) -> None:
    """Say whether a pattern fits the cloth that you have, and how to make it fit.

    --time is for the answer. If that is no, finding the ways takes about 8 seconds more. It exits with 0 either way.

    \b
    Examples:
      marker-compact fit dress.pdf --width 150cm --length 1.7m --folded
      marker-compact fit coat.svg --width 60in --length 2.5yd --length lining=2yd -o ways
    """
    from marker_compact.cli.steps import run_in_steps
    from marker_compact.job.fitting.ways import SECONDS as FOR_THE_WAYS

    options, drawing = options_from("nest", flags), flags["drawing"]
    outputs = Outputs(flags["overwrite"], [drawing, *flags["others"]])
    if output:
        check_folder(output)
    with interruptible() as watch:
        on_the_clock = replace(options, time=options.time + FOR_THE_WAYS)
        answer = run_in_steps(lambda listener: _answer(flags, options, output, listener), on_the_clock, watch)
        if output and answer.files:
            make_folder(output)
            outputs.write(answer.files, dict.fromkeys(answer.files, MARKER))
    click.echo(json.dumps(_as_json(answer), indent=1) if flags["as_json"] else printable(_in_words(answer)))


def _answer(flags: dict[str, Any], options: Options, folder: Path | None, listener: "Listener") -> _Answer:
    from marker_compact.job.fitting.ways import ways_to_fit

    source = read_drawing(flags["drawing"])
    more = other_pattern_edits(options, flags["others"], flags["orders"])
    stem = (folder or Path()) / f"{flags['drawing'].stem}.svg"
    files, paths, problem = {}, {}, Message()
    listener.on_step("Looking for the shortest marker")
    try:
        outcome = job.run(source, options, more, stop=listener.stop, on_compile=listener.on_compile, needs_length=True)
        canvas, project, report = outcome.canvas, outcome.project, outcome.report
        short = [each.material for each in report.markers if not each.fits]
        if not short and folder and outcome.svg:
            files[with_word(stem, "marker")] = outcome.svg
    except TooWide as refusal:
        opened = job.open_project(source, options, more)
        canvas, project, problem, short = opened.canvas, opened.project, refusal.message, [refusal.material]
        if project.cloth(refusal.material).rules.length is None:
            raise
        job.load_engine(listener.on_compile)
        report = Report("nest", 0.0, (), (), Wording(project.unit))
    found = [ways_to_fit(project, material, options, listener) for material in short]
    for way in (way for each in found for way in each.ways if folder):
        words = [name_word(way.report.material)] * (len(short) > 1) + [way.id]
        paths[id(way)] = with_word(stem, "-".join(words))
        with in_unit(report.unit):
            files[paths[id(way)]] = job.save(canvas, way.project, report.wording)
    return _Answer(replace(report, mode="fit", stopped=listener.stop.is_set()), problem, found, files, paths)


def _as_json(answer: _Answer) -> dict[str, Any]:
    report, wording = answer.report, answer.report.wording
    spares = [each.spare for each in report.markers if each.spare is not None]
    ways = [
        {
            "text": wording(way.text),
            "material": way.report.material,
            "length_mm": round(way.report.length, 3),
            "file": str(answer.paths[id(way)]) if answer.paths else None,
        }
        for way in answer.ways
    ]
    problems = [wording(text) for text in (answer.problem, *(each.none_fits for each in answer.found))]
    return {
        **report.as_json(),
        "fits": answer.fits,
        "spare_mm": round(min(spares), 3) if spares else None,
        "ways": ways,
        "problem": "\n".join(filter(None, problems)) or None,
        "file": str(next(iter(answer.files))) if answer.fits and answer.files else None,
    }


def _in_words(answer: _Answer) -> str:
    report, wording = answer.report, answer.report.wording
    lines = [f"No. {wording(answer.problem)}"] if not report.markers else []
    for marker in report.markers:
        lines.append(" ".join(filter(None, [does_it_fit(marker, report.unit), headline(marker, report.unit)])))
    for each in answer.found:
        lines += ["", f"Ways to make the {each.material} fit:" if each.ways else wording(each.none_fits)]
        for number, way in enumerate(each.ways, 1):
            lines += [f"  {number}. {wording(way.text)}", f"     {does_it_fit(way.report, report.unit)}"]
            lines[-1] += f" {answer.paths[id(way)]}" if answer.paths else ""
    if answer.fits:
        lines += [f"Wrote {path}" for path in answer.files]
    elif answer.ways and not answer.files:
        lines.append("To keep each as a marker, give a folder with -o.")
    return "\n".join([*lines, *finding_lines(report.warnings, report.questions, wording)])
