"""Extensions → Compact Marker: Update."""

from marker_compact.inkscape.fields import DialogFields, Reply
from marker_compact.inkscape.marker import run_job
from marker_compact.job.files import read_drawing
from marker_compact.job.updating import UpdateFromFile, typed_swaps
from marker_compact.settings.options import Options


def update_marker(fields: DialogFields, drawing: bytes) -> Reply:
    """Inkscape remembers the file from the last drawing, so the open tab says whether it is meant.

    The selection does not count: the piece that was just edited is still selected.
    """
    options = Options(mode="update")
    if fields.value("tab") == "canvas":
        return run_job(options, drawing)
    if fields.value("tab") == "size":
        return run_job(options, drawing, [typed_swaps([fields.text("swap-size") or ""])])
    path = fields.file("file", "Corrected pattern")
    return run_job(options, drawing, [UpdateFromFile(read_drawing(path), path.stem, Options(path=path))])
