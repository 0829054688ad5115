"""The `marker-compact` command."""

import atexit
import gc
import sys

FAULTS_FOUND, REFUSED, INTERRUPTED = 1, 2, 130
OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Importing and reading make many small objects and keep them, so looking among them for garbage only takes time."""


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Spares the last collection.
    try:
        from marker_compact.cli import commands  # This takes long enough for a Ctrl-C to land in it.
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    commands.main(prog_name="marker-compact")
