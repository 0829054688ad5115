"""Extensions → Compact Marker: Update."""

import os

from marker_compact.inkscape.fields import DialogFields, Reply
from marker_compact.inkscape.marker import run_job
from marker_compact.job.files import read_drawing
from marker_compact.job.updating import UpdateFromFile
from marker_compact.settings.options import Options
from marker_core import MarkerError


def update_marker(fields: DialogFields, drawing: bytes) -> Reply:
    """Inkscape remembers the file from the last drawing, so the open tab says whether it is meant.

    The selection does not count: the piece that was just edited is still selected.
    """
    options, path = Options(mode="update"), fields.path("file")
    if fields.value("tab") == "canvas":
        return run_job(options, drawing)
    if path is None or os.path.isdir(path):
        raise MarkerError('Choose the file under "Corrected pattern", and apply again.')
    return run_job(options, drawing, [UpdateFromFile(read_drawing(path), path.stem, Options(path=path))])
