"""Pieces that are added by their measures."""

from marker_compact import edits
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.values import Values
from marker_core import MarkerError


def add_rectangle(bench: Bench, values: Values) -> None:
    """The field of its cut list is labelled "Cut", so that word need not be typed."""
    name, measures, cut = (values.text(field).strip() for field in ("name", "measures", "cut"))
    if not name:
        raise MarkerError("Give the piece a name, such as Tie.")
    text = f"{measures}, cut {cut}" if cut[:1].isdecimal() else f"{measures}, {cut}"
    bench.edit("Add a piece", edits.AddRectangle(text.strip(", "), values.text("pattern"), name))
