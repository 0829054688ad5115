"""The command that starts the workbench."""

import gc
from pathlib import Path

import click

from marker_compact.cli import USUAL_COLLECTING
from marker_compact.cli.flags import OVERWRITE, flag
from marker_compact.job.files import read_drawing
from marker_compact.model.summary import printable
from marker_compact.settings.table import TABLE
from marker_core import MarkerError

KEPT = "Stopped. Your unsaved work is kept: start the workbench in the same way to go on."


@click.command()
@click.argument("drawing", required=False, type=click.Path(path_type=Path, readable=False))
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, readable=False),
    help="The SVG that Done saves.  [default: NAME-marker.svg, beside the drawing]",
)
@OVERWRITE
@flag(TABLE["accept"])
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def workbench(drawing: Path | None, output: Path | None, overwrite: bool, accept: bool, no_browser: bool) -> None:
    """See the pieces, make the marker and export it, in your browser.

    The page is served to this computer alone. Its address is the first line that is printed.

    \b
    Examples:
      marker-compact workbench
      marker-compact workbench dress.pdf -o marker.svg
    """
    from marker_compact.workbench.bench import Bench
    from marker_compact.workbench.destination import Destination
    from marker_compact.workbench.history import File
    from marker_compact.workbench.recovery import Recovery, usual_folder
    from marker_compact.workbench.serving import Serving

    gc.set_threshold(*USUAL_COLLECTING)
    if output is not None and output.suffix.lower() not in (".svg", ".svgz"):
        raise MarkerError(f'Done saves an SVG, so "{output.name}" must end in .svg. The page offers the exports.')
    file = File(drawing.name, read_drawing(drawing), drawing) if drawing else None
    if output:
        destination = Destination.named(output, file, overwrite)
    else:
        destination = Destination.beside(file) if file else Destination()
    bench = Bench(Recovery(usual_folder()), destination, file, accept)
    with Serving(bench) as serving:
        click.echo(serving.address)
        click.echo("The workbench is at that address. Press Ctrl-C here to end it.", err=True)
        if not no_browser:
            serving.open_browser()
        try:
            serving.wait()
        except KeyboardInterrupt:
            click.echo(KEPT, err=True)
            raise
    click.echo(printable(bench.finished or KEPT))
