"""The application: files, units, words and processes. Its public face is the `marker-compact` command."""

__version__ = "0.3.0"
