"""The commands. Each turns its flags into options, and hands over to the job."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from marker_compact import job
from marker_compact.cli import FAULTS_FOUND, INTERRUPTED, REFUSED, cloth, convert, fit
from marker_compact.cli.flags import (
    CLOTH,
    DRAWING,
    EXPORT,
    FILES,
    ORDER,
    OUTPUT,
    READING,
    SEARCH,
    STRICT,
    TURNS,
    flag,
    group,
    options_from,
    unlisted,
)
from marker_compact.cli.other_patterns import OTHER_PATTERNS, other_pattern_edits
from marker_compact.cli.terminal import COMPILING, interruptible, page_counter, run_watched
from marker_compact.cli.workbench import workbench
from marker_compact.export import FORMATS
from marker_compact.job.exporting import write_export
from marker_compact.job.files import check_writable, format_of, read_drawing
from marker_compact.job.replacing import MARKER, Outputs
from marker_compact.job.report import pieces_json
from marker_compact.job.summary import list_pieces, summarise
from marker_compact.job.unsettled import refuse_unsettled
from marker_compact.job.updating import UpdateFromFile, typed_swaps
from marker_compact.model.message import Wording, about_setting
from marker_compact.model.summary import printable
from marker_compact.settings.options import Mode
from marker_compact.settings.table import TABLE
from marker_core import MarkerError

MARKER_FLAGS = group(OUTPUT, CLOTH, FILES, TURNS, ORDER, SEARCH, READING, STRICT)
MAKING = group(DRAWING, MARKER_FLAGS)


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")  # A name in another script must not break an old console.
        try:
            return super().invoke(ctx)
        except MarkerError as error:
            click.echo(f"{click.style('Error:', 'red', bold=True)} {printable(str(error))}", err=True)
            ctx.exit(REFUSED)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)  # Left to click it would be 1, which means that faults were found.

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(package_name="compact-marker")
def main() -> None:
    """Lay pattern pieces on a bolt of cloth, in the shortest marker that can be cut and sewn.

    \b
    Examples:
      marker-compact pieces shirt.svg
      marker-compact nest shirt.svg -o marker.svg --width 150cm
      marker-compact compact marker.svg -o marker.svg
      marker-compact export marker.svg -o marker.dxf

    A marker remembers its width, gap and rules, so they need not be given again.
    Exit code 0 is done, 1 is faults found, and 2 is bad input or no legal marker.
    """


def _say(words: str, report: dict[str, Any], as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(report, indent=1))
        return
    for line in words.splitlines():
        warns = line.startswith(("Warning:", "Question:"))
        click.secho(line, fg="yellow" if warns else None, bold=line.endswith("% efficient") or None)


def _make(mode: Mode, flags: dict[str, Any]) -> None:
    options, output, corrected = options_from(mode, flags), flags["output"], flags.get("pattern")
    if format_of(output) in {*FORMATS} - {"svg"}:
        raise MarkerError(f"A marker is written as SVG. Write it to an .svg file, and `export` that to {output.name}.")
    with interruptible() as watch:
        source = read_drawing(flags["drawing"])
        patterns = [corrected] if corrected else flags.get("others", ())
        inputs = [flags["drawing"], *patterns, *(Path(name) for _, name in options.cloth)]
        outputs = Outputs(flags["overwrite"], inputs, own_drawing=source)
        outputs.check(output, MARKER)
        more = other_pattern_edits(options, flags.get("others", ()), flags.get("orders", ()))
        if corrected:
            more.append(UpdateFromFile(read_drawing(corrected), corrected.stem, replace(options, path=corrected)))
            options = replace(options, pages=(), tiles=None)
        if flags.get("swaps"):
            with about_setting("swap-size"):
                more.append(typed_swaps(flags["swaps"]))
        outcome = run_watched(source, options, more, watch)
        assert outcome.svg is not None
        outputs.write({output: outcome.svg}, {output: MARKER})
        _say(f"{summarise(outcome.report)}\nWrote {output}", outcome.report.as_json(), flags["as_json"])


@main.command()
@group(DRAWING, OTHER_PATTERNS, MARKER_FLAGS)
def nest(**flags: Any) -> None:
    """Make the best marker in the time given.

    It follows each piece's cut list, and makes a marker for each material. Ctrl-C keeps the best so far.
    Further files are laid in the same marker.

    \b
    Examples:
      marker-compact nest shirt.svg -o marker.svg --width 150cm --width interfacing=90cm
      marker-compact nest coat.svg -o marker.svg --width 60in --folded --rotations 0 --time 60
      marker-compact nest graded.dxf -o marker.svg --width 1,5m --size S=2,M=3 --same-way
      marker-compact nest shirt.svg hat.pdf -o marker.svg --width 150cm --order shirt:S,M=2 --order hat:3
    """
    _make("nest", flags)


@main.command()
@click.argument("drawing", metavar="MARKER", type=click.Path(path_type=Path, readable=False))
@click.argument("pattern", required=False, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--swap-size",
    "swaps",
    multiple=True,
    metavar="[NAME:]SIZE=SIZE,...",
    help="Each garment of the first size becomes one of the second, in its place.",
)
@MARKER_FLAGS
def update(**flags: Any) -> None:
    """Take a corrected pattern, or another size, into a marker, keeping its arrangement.

    With no pattern, a piece that was changed on the marker gives its shape to every such piece. It names what
    changed, came and went. Only pieces that jam, or a new material, need a search, which --time bounds.

    \b
    Examples:
      marker-compact update marker.svg shirt.svg -o marker.svg
      marker-compact update marker.svg -o marker.svg
      marker-compact update marker.svg --swap-size M=L -o large.svg
    """
    if flags["selection"]:
        raise MarkerError("An update is of the whole marker. Leave out --select, and pin the pieces that must stay.")
    _make("update", flags)


@main.command()
@MAKING
def compact(**flags: Any) -> None:
    """Slide the pieces together, keeping their arrangement.

    \b
    Example, onto a narrower bolt:
      marker-compact compact marker.svg -o narrow.svg --width 140cm
    """
    _make("compact", flags)


@main.command()
@MAKING
def rotate(**flags: Any) -> None:
    """Slide and turn the pieces, keeping their arrangement.

    \b
    Example:
      marker-compact rotate marker.svg -o shorter.svg --time 30
    """
    _make("rotate", flags)


@main.command()
@MAKING
def separate(**flags: Any) -> None:
    """Remove overlaps with the least movement.

    \b
    Example:
      marker-compact separate rough.svg -o marker.svg --width 150cm
    """
    _make("separate", flags)


@main.command()
@click.option("--piece", required=True, metavar="ID", help="The piece's id, or its name.")
@flag(TABLE["direction"], required=True)
@flag(TABLE["push"])
@MAKING
def slide(piece: str, **flags: Any) -> None:
    """Move one piece as far as it goes.

    \b
    Example:
      marker-compact slide marker.svg -o marker.svg --piece Cuff --direction 180 --push
    """
    _make("slide", flags | {"selection": (piece,)})


@main.command()
@MAKING
def exact(**flags: Any) -> None:
    """Prove the shortest marker for a few pieces.

    \b
    Example:
      marker-compact exact pockets.svg -o marker.svg --width 90cm --time 60
    """
    _make("exact", flags)


@main.command()
@group(DRAWING, CLOTH, TURNS, READING, STRICT, unlisted(group(ORDER, SEARCH)))
def check(**flags: Any) -> None:
    """Judge a marker, and name each fault.

    It writes nothing, and exits with 1 if there are faults. It also names each piece that is missing or extra.

    \b
    Example:
      marker-compact check marker.svg --gap 5mm
    """
    options = options_from("check", flags)
    report = job.run(read_drawing(flags["drawing"]), options).report
    _say(summarise(report), report.as_json(), flags["as_json"])
    if options.strict:
        refuse_unsettled((each.order for each in report.markers), report.questions, report.unit)
    sys.exit(0 if report.legal else FAULTS_FOUND)


@main.command()
@group(DRAWING, READING, STRICT, unlisted(group(CLOTH, TURNS, ORDER, SEARCH)))
def pieces(**flags: Any) -> None:
    """List the pieces that are read, and their cut lists.

    \b
    Example:
      marker-compact pieces shirt.svg
    """
    options = options_from("check", flags)
    with page_counter() as on_page:
        listing = job.list_file(read_drawing(flags["drawing"]), options, on_page)
    pattern, unit = listing.pattern, listing.unit
    _say(list_pieces(pattern, unit), pieces_json(pattern, Wording(unit)), flags["as_json"])
    if options.strict:
        refuse_unsettled((), pattern.questions, unit)


@main.command()
@group(DRAWING, OUTPUT, EXPORT, CLOTH, TURNS, READING, STRICT, unlisted(group(ORDER, SEARCH)))
def export(**flags: Any) -> None:
    """Write a marker for a cutter, plotter or printer.

    The format is the output's ending: .svg, .dxf, .plt, .cut or .pdf. Each material gets a file of its own, and so does
    each bedful, remnant or sheet, and for a cutter each section of refolded cloth.

    \b
    Examples:
      marker-compact export marker.svg -o marker.dxf
      marker-compact export marker.svg -o laser.svg --cut-only
      marker-compact export marker.svg -o tiles.pdf --paper a4
      marker-compact export marker.svg -o guide.pdf --report --plies 20 --price 12.5
    """
    drawing, output, options = flags["drawing"], flags["output"], options_from("check", flags)
    if (format := format_of(output)) not in FORMATS:
        raise MarkerError(f'"{output.name}" names no format. End it in one of .{", .".join(FORMATS)}.')
    if (options.report or options.price is not None) and not (options.report and format == "pdf"):
        raise MarkerError("The report, which holds the cost, is a PDF. Give --report and a name that ends in .pdf.")
    check_writable(output)
    export_options = job.export_options_of(options)
    report = job.check_for_export(read_drawing(drawing), options)
    written = write_export(report, output, export_options, options.force, flags["overwrite"], drawing)
    words = "\n".join([summarise(report), printable("\n".join(written.lines))])
    report = replace(report, mode="export", texts=(*report.texts, *written.warnings))
    _say(words, report.as_json() | written.as_json(), flags["as_json"])


main.add_command(convert.convert)
main.add_command(workbench)
main.add_command(fit.fit)
main.add_command(cloth.yardage)
main.add_command(cloth.plan)


@main.command()
def install() -> None:
    """Add Compact Marker to Inkscape's Extensions menu.

    It goes into Inkscape's user folder, or into INKSCAPE_PROFILE_DIR if that is set.
    """
    from marker_compact.install import install
    from marker_core import kernels

    if not kernels.compiled():
        click.echo(COMPILING)
    click.echo(install())


@main.command()
def uninstall() -> None:
    """Take Compact Marker out of Inkscape."""
    from marker_compact.install import uninstall

    click.echo(uninstall())


@main.command()
def doctor() -> None:
    """Say what is wrong with the installation, and the cure."""
    from marker_compact.install.doctor import doctor

    findings = doctor()
    for finding in findings:
        click.echo(f"{click.style('ok  ', 'green') if finding.ok else click.style('BAD ', 'red')}{finding.text}")
    sys.exit(0 if all(finding.ok for finding in findings) else FAULTS_FOUND)
