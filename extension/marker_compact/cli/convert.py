"""The `convert` command."""

import json
from typing import Any

import click

from marker_compact.cli.flags import DRAWING, OUTPUT, READING, flag, options_from
from marker_compact.cli.terminal import page_counter
from marker_compact.job.files import export_paths, read_drawing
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
    """Save a PDF, PNG, JPEG, DXF, plot, cut file or marker as an SVG pattern.

    Tiles are taped together, each size gets a layer, and each piece states its name and cut list. A marker gives its
    pattern back, with its corrections; each further pattern of it gets a file beside the first.

    \b
    Examples:
      marker-compact convert shirt.pdf -o shirt.svg
      marker-compact convert coat.pdf -o coat.svg --pages 12-47 --size 40
      marker-compact convert marker.svg -o shirt.svg
    """
    from marker_compact.job.convert import convert as convert_pattern  # It loads the reader.

    options, output = options_from("check", flags), flags["output"]
    if output.suffix.lower() not in ENDINGS:
        raise MarkerError(f'A pattern is written as SVG. End "{output.name}" in .svg.')
    outputs = Outputs(flags["overwrite"], [flags["drawing"]])
    outputs.check(output, PATTERN)
    with page_counter() as on_page:
        converted = convert_pattern(read_drawing(flags["drawing"]), options, on_page)
    names = export_paths(output, ["", *converted.others])
    files = {output: converted.svg} | {names[name]: svg for name, svg in converted.others.items()}
    for path in files:
        outputs.check(path, PATTERN)
    outputs.write({path: sealed(svg) for path, svg in files.items()}, dict.fromkeys(files, PATTERN))
    unit = converted.unit
    remarks = list(map(Wording(unit), converted.remarks))
    if flags["as_json"]:
        report = pieces_json(converted.pattern, Wording(unit)) | {"sizes": list(converted.sizes)}
        report |= {"warnings": report["warnings"] + remarks, "files": list(map(str, files))}
        click.echo(json.dumps(report, indent=1))
        return
    click.echo(list_pieces(converted.pattern, unit))
    sizes = f", with the sizes {', '.join(converted.sizes)}" if len(converted.sizes) > 1 else ""
    lines = [*(f"Warning: {remark}" for remark in remarks), f"Wrote {output}{sizes}"]
    click.echo(printable("\n".join([*lines, *(f"Wrote {path}" for path in files if path != output)])))
