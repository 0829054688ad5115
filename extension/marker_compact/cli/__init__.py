"""The `marker-compact` command."""

import atexit
import gc
import os
import sys

FAULTS_FOUND, REFUSED, INTERRUPTED = 1, 2, 130
OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Importing and reading make many small objects and keep them, so looking among them for garbage only takes time."""
USUAL_COLLECTING = gc.get_threshold()
"""For a command that reads again and again, and so does make garbage."""


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Our matrices are tiny, and its idle threads spin at first.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Spares the last collection.
    try:
        from marker_compact.cli import commands  # This takes long enough for a Ctrl-C to land in it.
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    commands.main(prog_name="marker-compact")
