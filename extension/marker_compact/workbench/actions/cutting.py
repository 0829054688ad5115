"""Exports, and the end of the work."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from marker_compact import job
from marker_compact.job.files import export_paths
from marker_compact.settings.table import options_from_form
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.destination import marker_name, stem_of
from marker_compact.workbench.history import File
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.views.exports import EXPORTS
from marker_compact.workbench.wording import PageWording
from marker_core import MarkerError


def one_file(files: Mapping[str, bytes], stem: str) -> File:
    """A browser lets a page save one file at a time, so several are zipped."""
    if len(files) == 1:
        return File(*next(iter(files.items())))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return File(f"{stem}.zip", packed.getvalue())


def export(bench: Bench, values: Values) -> File:
    """From the drawing as Done would save it, which is checked once more."""
    offer, typed = EXPORTS.get(values.text("export")), values.texts("values")
    if offer is None or not typed.keys() <= set(offer.rows):
        raise BadRequest("There is no such export.")
    if not bench.shown.laid:
        raise MarkerError("There is no marker yet. Make it first.")
    if (bench.now.new_rules or bench.now.new_pieces) and not values.switch("force"):
        raise MarkerError("The pieces or the cloth have changed since this marker was made. Make it again first.")
    options = options_from_form({**typed, **offer.fixed}, bench.wording.unit)
    bench.activity.begin("Checking and exporting")
    report = job.check_for_export(bench.drawing(), options, PageWording)
    files = job.export_checked(report, offer.format, job.export_options_of(options), values.switch("force"))
    stem = offer.file_stem(stem_of(bench.now.drawing.name), options)
    paths = export_paths(Path(f"{stem}.{offer.format}"), files)
    return one_file({paths[material].name: data for material, data in files.items()}, f"{stem}-{offer.format}")


def drawing(bench: Bench, values: Values) -> File:
    file = File(marker_name(bench.now.drawing.name), bench.drawing())
    bench.keep(saved=True)
    return file


def done(bench: Bench, values: Values) -> None:
    bench.activity.begin("Saving")
    result, destination = bench.drawing(), bench.destination
    if destination.path is not None:
        destination.write(result)
    elif destination.kind != "inkscape":
        raise BadRequest("This drawing is saved as a download.")
    bench.keep(saved=True)
    bench.result = result
    bench.finished = f"Saved as {destination.path}" if destination.path else "The drawing is back in Inkscape"


def cancel(bench: Bench, values: Values) -> None:
    bench.finished = "Your drawing is unchanged"
