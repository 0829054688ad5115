"""The commands that answer questions about cloth: `yardage` and `plan`."""

import json
import os
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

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
from marker_compact.cli.other_patterns import other_pattern_edits
from marker_compact.cli.terminal import interruptible
from marker_compact.export.tables.table import Table
from marker_compact.job import replacing
from marker_compact.job.files import check_folder, format_of, make_folder, read_drawing
from marker_compact.job.opening import Opened, in_unit, open_project
from marker_compact.model.message import Refusal, Setting, Text, Wording, about_setting
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.model.summary import counted, printable
from marker_compact.model.units import parse_length
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options
from marker_core import MarkerError
from marker_core.errors import name_list

YARDAGE_SECONDS, PLAN_SECONDS = 20.0, 60.0
USUAL_WIDTHS = (1150.0, 1500.0)
OTHERS = click.argument("others", nargs=-1, metavar="[PATTERN]...", type=click.Path(path_type=Path, readable=False))


@click.command()
@click.option(
    "--widths",
    multiple=True,
    metavar="[MATERIAL=]LENGTH,...",
    help="The widths on offer. Repeat it for a material with its own.  [default: 115cm,150cm]",
)
@click.option("--price", "prices", multiple=True, metavar="[MATERIAL=]PRICE", help="Of a metre, or like 9/yd.")
@click.option("-o", "--output", multiple=True, type=click.Path(path_type=Path), help="Save it as .csv or .pdf.")
@click.option(
    "--layouts",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Write an SVG diagram of each length's layout there. In a PDF, they follow the table.",
)
@group(DRAWING, OVERWRITE, CLOTH, TURNS, ORDER, search_flags(YARDAGE_SECONDS), READING, STRICT)
def yardage(
    widths: Sequence[str], prices: Sequence[str], output: Sequence[Path], layouts: Path | None, **flags: Any
) -> None:
    """Say how much cloth to buy, for each size and width.

    Each length is that of a real marker, with nap and without.

    \b
    Examples:
      marker-compact yardage dress.pdf --widths 115cm,150cm -o yardage.pdf
      marker-compact yardage coat.svg --widths 45in,60in --widths interfacing=20in --price 14/yd --folded
      marker-compact yardage dress.pdf --widths 45in,60in --spread refolded --layouts diagrams -o booklet.pdf
    """
    started = time.monotonic()
    from marker_compact.cli.steps import run_in_steps
    from marker_compact.job.planning.nester import Listener
    from marker_compact.job.planning.papers import YARDAGE_FORMATS, YardagePapers, tables_of
    from marker_compact.job.planning.typed import parse_prices, parse_width_lists
    from marker_compact.job.planning.yardage import EVERY_MATERIAL, Shop, Yardage, yardage_table

    options, drawing = options_from("nest", flags), flags["drawing"]
    offered = {EVERY_MATERIAL: [options.width] if options.width is not None else [*USUAL_WIDTHS]}
    offered |= {material: [own["width"]] for material, own in options.by_material.items() if "width" in own}
    if widths:
        listed, unit = _parsed("widths", parse_width_lists, widths)
        offered, options = offered | listed, replace(options, unit=unit)
    shop = Shop(offered, _parsed("price", parse_prices, prices))
    outputs = replacing.Outputs(flags["overwrite"], [drawing])
    formats = {path: format_of(path) for path in output}
    for path, format in formats.items():
        if format not in YARDAGE_FORMATS:
            raise MarkerError(f'"{path.name}" names no format for a table. End it in .csv or .pdf.')
        if not (layouts and path.parent == layouts and not layouts.exists()):
            outputs.check(path, replacing.YARDAGE[format])
    if layouts:
        check_folder(layouts)

    def work(listener: Listener) -> Yardage:
        opened, asked = _opened(options)
        return yardage_table(opened.project, asked, shop, listener, time.monotonic() - started, bool(layouts))

    with interruptible() as watch:
        table = run_in_steps(work, options, watch)
        wording, papers = Wording(table.unit), YardagePapers(table, drawing.stem, bool(layouts))
        files = {path: papers.table(format) for path, format in formats.items()}
        kinds = {path: replacing.YARDAGE[format] for path, format in formats.items()}
        diagrams = {layouts / name: data for name, data in papers.diagrams().items()} if layouts else {}
        if layouts:
            make_folder(layouts)
        outputs.write(files | diagrams, kinds | dict.fromkeys(diagrams, replacing.DIAGRAM))
    if flags["as_json"]:
        click.echo(json.dumps(table.as_json(wording, diagrams), indent=1))
        return
    lines = [f"Wrote {path}" for path in output]
    if layouts:
        lines.append(f"Wrote {counted(len(diagrams), 'layout')} to {layouts}")
    if table.questions and (layouts or "pdf" in formats.values()):
        lines.append("What is printed says that it is a draft, until each question has an --answer, or --accept.")
    _print(tables_of(table), table.warnings, wording, lines)


@click.command()
@click.option(
    "--order",
    required=True,
    multiple=True,
    metavar="[NAME:]SIZE=N,...|FILE",
    help="The garments of each size, or a CSV of them. With several patterns give each its own: hat:10, or hat:none.",
)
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
@group(DRAWING, OTHERS, OVERWRITE, CLOTH, TURNS, search_flags(PLAN_SECONDS), READING, STRICT)
def plan(order: Sequence[str], others: Sequence[Path], output: Path, **flags: Any) -> None:
    """Plan the lays that cut an order from the least cloth.

    The folder gets each lay's marker, a cutting ticket as PDF, and the lays as CSV. Ctrl-C keeps the best so far.

    \b
    Examples:
      marker-compact plan shirt.dxf --width 150cm --order S=40,M=90,L=80 --max-plies 50 -o plan
      marker-compact plan shirt.dxf --width 150cm --order order.csv --max-length 8m --overcut 2 -o plan
      marker-compact plan coat.svg hat.svg --width 150cm --order coat:S=40,M=60 --order hat:10 -o plan
    """
    started = time.monotonic()
    from marker_compact.cli.steps import run_in_steps
    from marker_compact.job.planning.cut_plan import plan_cutting
    from marker_compact.job.planning.nester import Listener
    from marker_compact.job.planning.papers import LAYS, TICKET, plan_files, tables_of
    from marker_compact.job.planning.plan import CutPlan, PlanLimits

    options, drawing = options_from("nest", flags), flags["drawing"]
    _refuse_sizes(options)
    end_loss, lay_cost = (
        _parsed(name, parse_length, flags[name.replace("-", "_")]) for name in ("end-loss", "lay-cost")
    )
    limits = PlanLimits(flags["max_plies"], flags["max_garments"], end_loss, flags["overcut"], lay_cost)
    orders = [_named_order(entry) for entry in order]
    order_files = [each for _, each in orders if isinstance(each, Path)]
    outputs = replacing.Outputs(flags["overwrite"], [drawing, *others, *order_files])
    papers = {output / TICKET: replacing.TICKET, output / LAYS: replacing.LAYS}
    check_folder(output)
    for path, kind in papers.items() if output.is_dir() else ():
        outputs.check(path, kind)

    def work(listener: Listener) -> tuple[CutPlan, dict[str, bytes]]:
        typed = [(name, read_drawing(each) if isinstance(each, Path) else each) for name, each in orders]
        opened, asked = _opened(options, others)
        by_pattern = _by_pattern(typed, opened.project, drawing.stem)
        found = plan_cutting(opened.project, by_pattern, asked, limits, listener, time.monotonic() - started)
        listener.on_step("Drawing the markers")
        planned = time.monotonic()
        with in_unit(found.unit):
            files = plan_files(found, opened.canvas, drawing.stem, Wording(found.unit))
        return replace(found, seconds=found.seconds + time.monotonic() - planned), files

    with interruptible() as watch:
        found, by_name = run_in_steps(work, options, watch)
        wording, files = Wording(found.unit), {output / name: data for name, data in by_name.items()}
        make_folder(output)
        outputs.write(files, dict.fromkeys(files, replacing.MARKER) | papers)
    if flags["as_json"]:
        click.echo(json.dumps(found.as_json(wording, output) | {"ticket": str(output / TICKET)}, indent=1))
    else:
        markers = counted(len(found.markers), "marker")
        _print(tables_of(found), found.warnings, wording, [f"Wrote {TICKET}, {LAYS} and {markers} to {output}"])


def _opened(options: Options, others: Sequence[Path] = ()) -> tuple[Opened, Options]:
    """The project with the options' rules and its own order; and the options, with only the answers that are new."""
    from marker_compact.job.planning.nester import EveryMaterial

    assert options.path is not None
    more = [*other_pattern_edits(options, others, ()), EveryMaterial()]
    opened = open_project(read_drawing(options.path), replace(options, sizes={}, copies=None), more)
    earlier = {**opened.before.answers, **opened.canvas.record.answers}
    new = {id: choice for id, choice in options.answers.items() if earlier.get(id) != choice}
    return opened, replace(options, answers=new)


def _named_order(entry: str) -> tuple[str, str | Path]:
    """The pattern's name, which is empty for the first, and its order as text or as a file."""
    name, colon, order = entry.partition(":")
    if not colon or "=" in name or os.path.exists(entry):
        name, order = "", entry
    order = order.strip()
    is_typed = "=" in order or order[:1].isdecimal() or order.lower() in ("", NONE)
    is_file = os.path.isfile(order) or not is_typed or order.lower().endswith(".csv")
    return name.strip(), Path(order) if is_file else order


def _by_pattern(orders: Iterable[tuple[str, str | bytes]], project: Project, file_name: str) -> dict[str, str | bytes]:
    from marker_compact.job.planning.nester import patterns_to_order

    patterns, by_id = patterns_to_order(project), {}
    for name, order in orders:
        named = (each for each in patterns if name and (same_name(each.name, name) or each.name == Path(name).stem))
        pattern = next(named, patterns[0] if not name or same_name(Path(name).stem, file_name) else None)
        if pattern is None:
            names = name_list([each.name or file_name for each in patterns])
            raise Refusal(Setting("order"), f': The drawing has no pattern "{name}". It has {names}.')
        if pattern.id in by_id:
            twice = f' is given twice for "{pattern.name or file_name}". Give all its sizes at once, like S=40,M=90.'
            raise Refusal(Setting("order"), twice)
        by_id[pattern.id] = order
    return by_id


def _parsed(name: str, parse: Callable[[Any], Any], text: Any) -> Any:
    with about_setting(name):
        return parse(text)


def _refuse_sizes(options: Options) -> None:
    if options.sizes:
        raise Refusal("A plan takes its sizes from ", Setting("order"), ". Leave out ", Setting("size"), ".")


def _print(tables: Iterable[Table], warnings: Iterable[Text], wording: Wording, last_lines: Iterable[str]) -> None:
    for table in tables:
        click.secho(printable(table.title), bold=True)
        click.echo("\n".join(_aligned(table)) + (f"\n  {table.note}\n" if table.note else "\n"))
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
