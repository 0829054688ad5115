"""The `marker-compact` command."""

from marker_compact.cli.commands import main

__all__ = ["main"]
