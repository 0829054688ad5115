"""The `convert` command."""

import json
from typing import Any

import click

from marker_compact.cli.flags import DRAWING, OUTPUT, READING, flag, options_from
from marker_compact.cli.terminal import page_counter
from marker_compact.job.files import read_drawing
from marker_compact.job.replacing import PATTERN, Outputs
from marker_compact.job.report import pieces_json
from marker_compact.job.summary import list_pieces
from marker_compact.model.message import Wording
from marker_compact.model.summary import printable
from marker_compact.settings.table import TABLE
from marker_compact.store.authorship import sealed
from marker_core import MarkerError

ENDINGS = (".svg", ".svgz")


@click.command()
@DRAWING
@OUTPUT
@flag(TABLE["width"])
@READING
def convert(**flags: Any) -> None:
    """Save a PDF, DXF, plot or cut file as an SVG pattern.

    Tiles are taped together, each size gets a layer, and each piece states its name and cut list.

    \b
    Examples:
      marker-compact convert shirt.pdf -o shirt.svg
      marker-compact convert coat.pdf -o coat.svg --pages 12-47 --size 40
    """
    from marker_compact.job.convert import convert as convert_pattern  # It loads the reader.

    options, output = options_from("check", flags), flags["output"]
    if output.suffix.lower() not in ENDINGS:
        raise MarkerError(f'A pattern is written as SVG. End "{output.name}" in .svg.')
    outputs = Outputs(flags["overwrite"], [flags["drawing"]])
    outputs.check(output, PATTERN)
    with page_counter() as on_page:
        converted = convert_pattern(read_drawing(flags["drawing"]), options, on_page)
    outputs.write({output: sealed(converted.svg)}, {output: PATTERN})
    unit = converted.unit
    if flags["as_json"]:
        report = pieces_json(converted.pattern, Wording(unit)) | {"sizes": list(converted.sizes)}
        click.echo(json.dumps(report, indent=1))
        return
    click.echo(list_pieces(converted.pattern, unit))
    sizes = f", with the sizes {', '.join(converted.sizes)}" if len(converted.sizes) > 1 else ""
    click.echo(printable(f"Wrote {output}{sizes}"))
