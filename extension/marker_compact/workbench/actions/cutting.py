"""Exports, and the end of the work."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from marker_compact import job
from marker_compact.job.exporting import export_files
from marker_compact.job.giving_back import drawing_of
from marker_compact.model.message import NEST_IT, Refusal
from marker_compact.model.summary import out_of_date
from marker_compact.settings.table import options_from_form
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.destination import marker_name
from marker_compact.workbench.fields import with_price_unit
from marker_compact.workbench.history import File
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.views.exports import EXPORTS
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
    """A marker that is out of date is not exported, even by force: no file could say so to a cutter."""
    offer, typed = EXPORTS.get(values.text("export")), values.texts("values")
    if offer is None or not typed.keys() <= set(offer.rows):
        raise BadRequest("There is no such export.")
    for cloth in (report.order.cloth for report in bench.shown.reports):
        if cloth.is_out_of_date:
            raise Refusal(out_of_date(cloth.material), " ", NEST_IT, " again first.")
    if not any(report.marker.placements for report in bench.shown.reports):
        raise MarkerError("There is no marker yet. Make it first.")
    if "price" in typed:
        typed["price"] = with_price_unit(typed["price"], bench.unit)
    options = options_from_form({**typed, **offer.fixed}, bench.unit)
    bench.activity.begin("Checking and exporting")
    report = job.check_project(bench.project, bench.wording).named_after(bench.now.drawing.file.stem)
    stem = offer.file_stem(bench.now.drawing.file.stem, options)
    files = export_files(report, Path(f"{stem}.{offer.format}"), job.export_options_of(options), values.switch("force"))
    return one_file({path.name: data for path, data in files.items()}, f"{stem}-{offer.format}")


def drawing(bench: Bench, values: Values) -> File:
    file = File(marker_name(bench.now.drawing.file), bench.drawing())
    bench.keep(saved=True)
    return file


def pattern(bench: Bench, values: Values) -> File:
    """With its corrections drawn in."""
    chosen = bench.project.pattern(values.text("pattern"))
    name = chosen.name or bench.now.drawing.file.stem
    return File(f"{name}-corrected.svg", drawing_of(bench.project, chosen))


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
