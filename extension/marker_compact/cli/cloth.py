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
from marker_compact.model.cloth_tables import IMPERIAL
from marker_compact.model.message import Refusal, Setting, Text, Wording, about_setting
from marker_compact.model.planned import Rates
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
PRICES = click.option("--price", "prices", multiple=True, metavar="[MATERIAL=]PRICE", help="Of a metre, or like 9/yd.")
CLUSTER = click.option(
    "--cluster", metavar="ADDRESS", help="Make the markers on the workers of this Dask scheduler, like tcp://HOST:8786."
)


@click.command()
@click.option(
    "--widths",
    multiple=True,
    metavar="[MATERIAL=]LENGTH,...",
    help="The widths on offer. Repeat it for a material with its own.  [default: 115cm,150cm]",
)
@PRICES
@click.option("-o", "--output", multiple=True, type=click.Path(path_type=Path), help="Save it as .csv or .pdf.")
@click.option(
    "--layouts",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Write an SVG diagram of each length's layout there. In a PDF, they follow the table.",
)
@group(DRAWING, OVERWRITE, CLOTH, TURNS, ORDER, search_flags(YARDAGE_SECONDS), CLUSTER, READING, STRICT)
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
    from marker_compact.job.planning.typed import EVERY_MATERIAL, parse_prices, parse_width_lists
    from marker_compact.job.planning.yardage import Shop, Yardage, yardage_table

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
        reading = time.monotonic() - started
        return yardage_table(opened.project, asked, shop, listener, reading, bool(layouts), flags["cluster"])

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
    help="The garments of each size, or a CSV or .xlsx of sizes and colours. With several patterns give each its own: "
    "hat:10, or hat:none.",
)
@click.option(
    "--rolls",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A CSV or .xlsx of roll, width and length, and any of material, colour and shade. They need no --width.",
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
@PRICES
@click.option("--knife-speed", default="6m", show_default=True, metavar="LENGTH", help="Cut in a minute, on average.")
@click.option("--style", default="", help="For the tickets.  [default: as the pattern's file has it]")
@click.option("--order-number", default="", help="For the tickets.")
@group(DRAWING, OTHERS, OVERWRITE, CLOTH, TURNS, search_flags(PLAN_SECONDS), CLUSTER, READING, STRICT)
def plan(order: Sequence[str], others: Sequence[Path], rolls: Path | None, output: Path, **flags: Any) -> None:
    """Plan the lays that cut an order from the least cloth.

    The folder gets each lay's marker, the cutting ticket and the bundle tickets as PDF, and the lays as CSV. Ctrl-C
    keeps the best so far, and the same command then goes on from there.

    \b
    Examples:
      marker-compact plan shirt.dxf --width 150cm --order S=40,M=90,L=80 --max-plies 50 -o plan
      marker-compact plan shirt.dxf --width 150cm --order order.csv --max-length 8m --overcut 2 -o plan
      marker-compact plan shirt.dxf --order colours.xlsx --rolls rolls.csv --price 7.40 --order-number 4711 -o plan
      marker-compact plan coat.svg hat.svg --width 150cm --order coat:S=40,M=60 --order hat:10 -o plan
    """
    started = time.monotonic()
    from marker_compact.cli.steps import run_in_steps
    from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
    from marker_compact.job.planning.folder import PlanFolder
    from marker_compact.job.planning.nester import Listener
    from marker_compact.job.planning.papers import BUNDLES, PAPERS, TICKET, docket_for, plan_files, tables_of
    from marker_compact.job.planning.plan import CutPlan, PlanLimits
    from marker_compact.job.planning.tables.rolls import read_rolls
    from marker_compact.job.planning.typed import parse_prices, parse_speed

    options, drawing = options_from("nest", flags), flags["drawing"]
    _refuse_sizes(options)
    end_loss, lay_cost = (
        _parsed(name, parse_length, flags[name.replace("-", "_")]) for name in ("end-loss", "lay-cost")
    )
    limits = PlanLimits(flags["max_plies"], flags["max_garments"], end_loss, flags["overcut"], lay_cost)
    prices = _parsed("price", parse_prices, flags["prices"])
    rates = Rates(prices, _parsed("knife-speed", parse_speed, flags["knife_speed"]))
    orders = [_named_order(entry) for entry in order]
    tables = [each for each in (rolls, *(each for _, each in orders)) if isinstance(each, Path)]
    folder = PlanFolder(output, replacing.Outputs(flags["overwrite"], [drawing, *others, *tables]), bool(rolls))
    listed = read_rolls(read_drawing(rolls)) if rolls else None
    if listed and options.unit is None and listed.unit in IMPERIAL:
        options = replace(options, unit=listed.unit)

    def work(listener: Listener) -> tuple[CutPlan, list[str]]:
        typed = [(name, read_drawing(each) if isinstance(each, Path) else each) for name, each in orders]
        opened, asked = _opened(options, others)
        by_pattern = _by_pattern(typed, opened.project, drawing.stem)
        docket = docket_for(opened.project, drawing.stem, flags["style"], flags["order_number"])

        def write(found: CutPlan) -> list[str]:
            with in_unit(found.unit):
                folder.write(files := plan_files(found, opened.canvas, docket, Wording(found.unit)))
            return [name for name in files if name in PAPERS]

        reading = time.monotonic() - started
        room = CuttingRoom(listed, rates, flags["cluster"], folder.earlier_markers, write)
        found = plan_cutting(opened.project, by_pattern, asked, limits, listener, reading, room)
        listener.on_step("Drawing the markers")
        planned, papers = time.monotonic(), write(found)
        seconds = found.seconds + time.monotonic() - planned
        return replace(found, seconds=seconds, warnings=(*found.warnings, *folder.warnings)), papers

    with interruptible() as watch:
        found, papers = run_in_steps(work, options, watch)
    wording = Wording(found.unit)
    if flags["as_json"]:
        printed = {"ticket": str(output / TICKET), "bundle_tickets": str(output / BUNDLES)}
        click.echo(json.dumps(found.as_json(wording, output) | printed, indent=1))
    else:
        wrote = f"Wrote {', '.join(papers)} and {counted(len(found.markers), 'marker')} to {output}"
        _print(tables_of(found), found.warnings, wording, [*found.accounts, wrote])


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
    is_file = os.path.isfile(order) or not is_typed or order.lower().endswith((".csv", ".xlsx"))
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
        click.echo(printable(line))


def _aligned(table: Table) -> Iterator[str]:
    rows = [[printable(cell) for cell in row] for row in (table.heads, *table.rows)]
    widths = [max(map(_columns_taken, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - _columns_taken(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [cell + gaps[at] if at < table.names else gaps[at] + cell for at, cell in enumerate(row)]
        yield "  " + "   ".join(cells).rstrip()


def _columns_taken(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
