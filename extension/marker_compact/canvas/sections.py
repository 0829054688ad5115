"""What divides the cloth on the canvas: the ends of bedfuls, the folds of each section, and the cloth's own end."""

from marker_compact.canvas import notes
from marker_compact.canvas.notes import CLOTH, FAULT, INK, WARNING, fill_style, line_style, numbers, text_style
from marker_compact.canvas.pieces import path_data
from marker_compact.model.folding import flaws_folded_over, strips_of
from marker_compact.model.report import MarkerReport
from marker_compact.model.units import format_length, tape_unit
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add
from marker_core.sections import folded_sections

TAIL = 0.8
"""In font sizes: how far a line runs on past the cloth, short of the ruler's figures."""
FARTHEST_END = 2.0
"""In lengths of the marker. A cloth that ends further on would leave the marker small on its page."""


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


def write_folds(parent: Element, report: MarkerReport, unit: str, size: float) -> None:
    """Two plies are darker than one, and what is folded away is blank but for its depth."""
    width = report.marker.bolt.width
    for section in folded_sections(report.marker):
        group, start, length = notes.note(parent, "folds"), section.start, section.end - section.start
        for top, bottom, fold in strips_of(section.folding, width):
            if fold is None:
                continue
            depth, away = bottom - top, 0.0 if fold == top else fold
            add(group, "rect", numbers(x=start, y=top, width=length, height=depth), style=fill_style(CLOTH, 0.16))
            add(group, "rect", numbers(x=start, y=away, width=length, height=depth), style=fill_style("#fff", 1))
            add(
                group,
                "path",
                d=f"M{start:.3f},{fold:.3f}h{length:.3f}",
                style=line_style(size / 3, CLOTH, dash=2 * size),
            )
            selvedge = f"M{start:.3f},{top + bottom - fold:.3f}h{length:.3f}"
            add(group, "path", d=selvedge, style=line_style(size / 12, CLOTH))
            words = f"Fold, {format_length(depth, tape_unit(unit))} deep"
            letters = min(size, 0.9 * length / notes.text_width(words), 0.6 * depth)
            at = start + length / 2, fold + (-0.6 if fold == top else 1.3) * letters
            notes.write_text(group, words, at, text_style(letters, "middle", CLOTH, bold=True))
        if start:
            add(group, "path", d=f"M{start:.3f},0V{width + TAIL * size:.3f}", style=line_style(size / 8, INK))
    for area in flaws_folded_over(report.marker.bolt):
        add(parent, "path", notes.note_attributes("folds"), d=path_data(area, 1), style=fill_style(FAULT, 0.25))


def end_in_view(report: MarkerReport) -> float | None:
    end = report.end_of_cloth
    return end if end and end <= FARTHEST_END * report.marker.length else None


def write_end(parent: Element, report: MarkerReport, size: float) -> None:
    """Of the cloth that its user has. Any overhang is tinted."""
    if (end := end_in_view(report)) is None:
        return
    group, width, colour = notes.note(parent, "end"), report.marker.bolt.width, INK if report.fits else FAULT
    if not report.fits:
        add(group, "rect", numbers(x=end, y=0, width=report.length - end, height=width), style=fill_style(FAULT, 0.18))
    add(group, "path", d=f"M{end:.3f},0V{width + TAIL * size:.3f}", style=line_style(size / 4, colour))
    style = text_style(0.75 * size, "end", colour, bold=True)
    notes.write_text(group, "End of your cloth", (end, width + 2.4 * size), style)
