"""The commands that answer questions about cloth: `yardage` and `plan`."""

import json
import os
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from marker_compact.cli.flags import CLOTH, DRAWING, ORDER, OVERWRITE, READING, TURNS, Decorator, group, options_from
from marker_compact.cli.terminal import interruptible
from marker_compact.export.tables.table import Table
from marker_compact.job import replacing
from marker_compact.job.files import read_drawing
from marker_compact.job.summary import printable
from marker_compact.model.message import Refusal, Setting, Text, Wording
from marker_compact.model.units import parse_length
from marker_compact.settings.options import Options
from marker_core import MarkerError

YARDAGE_SECONDS, PLAN_SECONDS = 20.0, 60.0
USUAL_WIDTHS = (1150.0, 1500.0)


def _search(seconds: float) -> Decorator:
    return group(
        click.option("--time", type=float, default=seconds, show_default=True, help="Seconds for all the markers."),
        click.option("--iterations", type=int, help="Stop each marker's search by count, and not by time."),
        click.option("--seed", type=int, help="Another seed gives other markers."),
        click.option("--threads", type=int, help="The cores to use.  [default: all]"),
    )


@click.command()
@click.option(
    "--widths",
    multiple=True,
    metavar="[MATERIAL=]LENGTH,...",
    help="The widths on offer. Repeat it for a material with its own.  [default: 115cm,150cm]",
)
@click.option("--price", "prices", multiple=True, metavar="[MATERIAL=]PRICE", help="Of a metre, or like 9/yd.")
@click.option("-o", "--output", multiple=True, type=click.Path(path_type=Path), help="Save it as .csv or .pdf.")
@group(DRAWING, OVERWRITE, CLOTH, TURNS, ORDER, _search(YARDAGE_SECONDS), READING)
def yardage(widths: Sequence[str], prices: Sequence[str], output: Sequence[Path], **flags: Any) -> None:
    """Say how much cloth to buy, for each size and width.

    Each length is that of a real marker, with nap and without.

    \b
    Examples:
      marker-compact yardage dress.pdf --widths 115cm,150cm -o yardage.pdf
      marker-compact yardage coat.svg --widths 45in,60in --widths interfacing=20in --price 14/yd --folded
    """
    from marker_compact.cli.steps import run_in_steps
    from marker_compact.job.planning.papers import YARDAGE_FORMATS, tables_of, yardage_file
    from marker_compact.job.planning.typed import parse_prices, parse_width_lists
    from marker_compact.job.planning.yardage import EVERY_MATERIAL, Shop, yardage_table

    options, drawing = options_from("nest", flags), flags["drawing"]
    offered = {EVERY_MATERIAL: [options.width] if options.width is not None else [*USUAL_WIDTHS]}
    offered |= {material: [own["width"]] for material, own in options.by_material.items() if "width" in own}
    if widths:
        listed, unit = _parsed("widths", parse_width_lists, widths)
        offered, options = offered | listed, replace(options, unit=unit)
    shop = Shop(offered, _parsed("price", parse_prices, prices))
    outputs = replacing.Outputs(flags["overwrite"], [drawing])
    formats = {path: path.suffix.lower()[1:] for path in output}
    for path, format in formats.items():
        if format not in YARDAGE_FORMATS:
            raise MarkerError(f'"{path.name}" names no format for a table. End it in .csv or .pdf.')
        outputs.check(path, replacing.YARDAGE[format])
    source = read_drawing(drawing)
    with interruptible() as watch:
        table = run_in_steps(lambda listener: yardage_table(source, options, shop, listener), options, watch)
        wording = Wording(table.unit)
        files = {path: yardage_file(table, format, drawing.stem, wording) for path, format in formats.items()}
        outputs.write(files, {path: replacing.YARDAGE[format] for path, format in formats.items()})
    if flags["as_json"]:
        click.echo(json.dumps(table.as_json(wording), indent=1))
    else:
        _print(tables_of(table), table.warnings, wording, [f"Wrote {path}" for path in output])


@click.command()
@click.option("--order", required=True, metavar="SIZE=N,...|FILE", help="The garments of each size, or a CSV of them.")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The folder to write to.")
@click.option("--max-plies", type=int, default=50, show_default=True, help="The most plies that the knife cuts.")
@click.option("--max-garments", type=int, help="On one marker.  [default: 6, or what --max-length holds]")
@click.option("--end-loss", default="2cm", show_default=True, metavar="LENGTH", help="At each end of each ply.")
@click.option(
    "--overcut", type=float, default=0, show_default=True, metavar="PERCENT", help="Allowed beyond a size's order."
)
@click.option(
    "--lay-cost", default="2m", show_default=True, metavar="LENGTH", help="The cloth that one more lay is worth."
)
@group(DRAWING, OVERWRITE, CLOTH, TURNS, _search(PLAN_SECONDS), READING)
def plan(order: str, output: Path, **flags: Any) -> None:
    """Plan the lays that cut an order from the least cloth.

    The folder gets each lay's marker, a cutting ticket as PDF, and the lays as CSV. Ctrl-C keeps the best so far.

    \b
    Examples:
      marker-compact plan shirt.dxf --width 150cm --order S=40,M=90,L=80 --max-plies 50 -o plan
      marker-compact plan shirt.dxf --width 150cm --order order.csv --max-length 8m --overcut 2 -o plan
    """
    from marker_compact.cli.steps import run_in_steps
    from marker_compact.job.planning.cut_plan import plan_cutting
    from marker_compact.job.planning.papers import LAYS, TICKET, plan_files, tables_of
    from marker_compact.job.planning.plan import PlanLimits

    options, drawing = options_from("nest", flags), flags["drawing"]
    _refuse_sizes(options)
    end_loss, lay_cost = (
        _parsed(name, parse_length, flags[name.replace("-", "_")]) for name in ("end-loss", "lay-cost")
    )
    limits = PlanLimits(flags["max_plies"], flags["max_garments"], end_loss, flags["overcut"], lay_cost)
    is_file = os.path.exists(order) or not ("=" in order or order[:1].isdecimal()) or order.lower().endswith(".csv")
    quantities = read_drawing(Path(order)) if is_file else order
    outputs = replacing.Outputs(flags["overwrite"], [drawing, Path(order)] if is_file else [drawing])
    papers = {output / TICKET: replacing.TICKET, output / LAYS: replacing.LAYS}
    _check_folder(output)
    for path, kind in papers.items() if output.is_dir() else ():
        outputs.check(path, kind)
    source = read_drawing(drawing)
    with interruptible() as watch:
        found = run_in_steps(
            lambda listener: plan_cutting(source, quantities, options, limits, listener), options, watch
        )
        wording = Wording(found.unit)
        files = {output / name: data for name, data in plan_files(found, drawing.stem, wording).items()}
        _make_folder(output)
        outputs.write(files, dict.fromkeys(files, replacing.MARKER) | papers)
    if flags["as_json"]:
        click.echo(json.dumps(found.as_json(wording, output) | {"ticket": str(output / TICKET)}, indent=1))
    else:
        markers = "1 marker" if len(found.drawings) == 1 else f"{len(found.drawings)} markers"
        _print(tables_of(found), found.warnings, wording, [f"Wrote {TICKET}, {LAYS} and {markers} to {output}"])


def _parsed(name: str, parse: Callable[[Any], Any], text: Any) -> Any:
    try:
        return parse(text)
    except MarkerError as error:
        raise Refusal(Setting(name), f": {error}") from None


def _refuse_sizes(options: Options) -> None:
    if options.sizes:
        raise Refusal("A plan takes its sizes from ", Setting("order"), ". Leave out ", Setting("size"), ".")


def _check_folder(folder: Path) -> None:
    """Refuse now what could not be written after the search."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise MarkerError(f'"{nearest}" is a file. A plan is several files: give the name of a folder.')
    if not os.access(nearest, os.W_OK):
        raise MarkerError(f'"{nearest}" is read-only. Write somewhere else.')


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MarkerError(f'"{folder}" could not be made: {error.strerror}. Write somewhere else.') from error


def _print(tables: Iterable[Table], warnings: Iterable[Text], wording: Wording, last_lines: Iterable[str]) -> None:
    for table in tables:
        click.secho(printable(table.title), bold=True)
        click.echo("\n".join(_aligned(table)) + "\n")
    for warning in warnings:
        click.secho(f"Warning: {printable(wording(warning))}", fg="yellow")
    for line in last_lines:
        click.echo(line)


def _aligned(table: Table) -> Iterator[str]:
    rows = [[printable(cell) for cell in row] for row in (table.heads, *table.rows)]
    widths = [max(map(_columns_taken, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - _columns_taken(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [cell + gaps[at] if at < table.names else gaps[at] + cell for at, cell in enumerate(row)]
        yield "  " + "   ".join(cells).rstrip()


def _columns_taken(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
