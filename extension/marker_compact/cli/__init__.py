"""The `marker-compact` command."""

import sys

FAULTS_FOUND, REFUSED, INTERRUPTED = 1, 2, 130


def main() -> None:
    try:
        from marker_compact.cli import commands  # This takes long enough for a Ctrl-C to land in it.
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    commands.main(prog_name="marker-compact")
