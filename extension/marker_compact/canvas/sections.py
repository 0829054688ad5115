"""The ends of bedfuls on the canvas."""

from marker_compact.canvas import notes
from marker_compact.canvas.notes import WARNING, line_style
from marker_compact.model.report import MarkerReport
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add

TAIL = 0.8
"""In font sizes: how far a line runs on past the cloth, short of the ruler's figures."""


def write_sections(parent: Element, report: MarkerReport, size: float) -> None:
    """`size` is that of the caption's font."""
    if len(report.bedfuls) < 2:
        return
    lines = []
    for bedful in report.bedfuls:
        start, top, end, bottom = bedful.bounds
        lines += [f"M{x:.3f},{top:.3f}V{bottom + TAIL * size:.3f}" for x in (start, end) if x > 0]
    style = line_style(size / 6, WARNING, dash=size)
    add(parent, "path", notes.note_attributes("bedfuls"), d="".join(dict.fromkeys(lines)), style=style)
