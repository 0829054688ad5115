"""The bolt on the canvas: its rectangle, its repeat and a ruler."""

from dataclasses import dataclass

from marker_compact.canvas import notes
from marker_compact.canvas.notes import CLOTH, INK, line_style, numbers, text_style
from marker_compact.canvas.pieces import path_data
from marker_compact.canvas.repeat import write_bands
from marker_compact.canvas.sections import end_in_view, write_end, write_folds, write_sections
from marker_compact.model.repeat import Repeat
from marker_compact.model.report import MarkerReport
from marker_compact.model.units import MM_PER_UNIT, format_number
from marker_compact.store.bolts import bolt_attributes
from marker_compact.svg.document import LABEL, Element
from marker_compact.svg.editor import Editor, add

RULER_HEIGHT, TITLE_HEIGHT = 2.0, 1.4
"""In font sizes."""
LONGEST_TITLE = 20
METRIC_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000)
INCH_STEPS = (1, 2, 6, 12, 36, 72, 180, 360, 3600)


@dataclass(frozen=True)
class BoltArt:
    """What is drawn for one material."""

    report: MarkerReport
    unit: str
    size: float
    """Of the caption's font."""
    title_size: float
    """Among several, each has its material's name under it. Otherwise this is 0."""

    @property
    def length(self) -> float:
        return drawn_length(self.report)

    @property
    def width(self) -> float:
        return self.report.order.rules.lying_width


def drawn_length(report: MarkerReport) -> float:
    ends = [remnant.outline.bounds[2] for remnant in report.order.cloth.remnants]
    return max([report.marker.length, end_in_view(report) or 0.0, *ends]) or report.marker.bolt.width / 2


def title_of(report: MarkerReport) -> str:
    return notes.shortened(report.material, LONGEST_TITLE)


def write_bolt(editor: Editor, layer: Element, art: BoltArt, id: str | None) -> None:
    """Draw the bolt at the layer's origin, under the pieces that are added later."""
    order = art.report.order
    box = numbers(x=0, y=0, width=art.length, height=art.width)
    cloth = notes.note(layer, "cloth")
    for remnant in order.cloth.remnants:
        style = f"{notes.fill_style(CLOTH, 0.2)};fill-rule:evenodd"
        add(cloth, "path", notes.note_attributes("cloth"), d=path_data(remnant.outline.simplify(0.5), 1), style=style)
    if not order.cloth.remnants:
        add(cloth, "rect", box | notes.note_attributes("cloth"), style=notes.fill_style(CLOTH, 0.06))
    _write_cloth_lines(cloth, art)
    _write_ruler(cloth, art)
    write_sections(cloth, art.report, art.size)
    write_folds(cloth, art.report, art.unit, art.size)
    write_end(cloth, art.report, art.size)
    if art.title_size:
        corner = (0, art.width + (RULER_HEIGHT + 0.9) * art.size)
        notes.write_text(cloth, title_of(art.report), corner, text_style(art.title_size, bold=True))
    rect = add(layer, "rect", box | bolt_attributes(order.cloth, art.unit))
    rect.set(
        "style", line_style(art.size / 20, dash=art.size / 2) if order.cloth.remnants else line_style(art.size / 20)
    )
    rect.set(LABEL, "Bolt")
    rect.set("id", editor.new_id(id or "marker-bolt"))


def _write_cloth_lines(parent: Element, art: BoltArt) -> None:
    bolt, size = art.report.marker.bolt, art.size
    length = format_number(art.length)
    write_bands(parent, Repeat.of(bolt), (0.0, 0.0, art.length, art.width))
    for edge, is_fold in ((0.0, bolt.folded), (art.width, bolt.tubular)):
        if is_fold:
            add(parent, "path", d=f"M0,{edge:g}H{length}", style=line_style(size / 3, CLOTH, dash=2 * size))
        elif bolt.margin and not bolt.foldings:
            strip = numbers(x=0, y=max(edge - bolt.margin, 0), width=art.length, height=bolt.margin)
            add(parent, "rect", strip, style=notes.fill_style(CLOTH, 0.25))


def _write_ruler(parent: Element, art: BoltArt) -> None:
    unit = "in" if art.unit in ("in", "yd") else art.unit
    steps = [25.4 * step for step in INCH_STEPS] if unit == "in" else METRIC_STEPS
    step = next((step for step in steps if step >= max(3.5 * art.size, art.length / 500)), steps[-1])
    parts = (6 if round(step / 25.4) % 6 == 0 else 4) if unit == "in" else 10
    ticks = []
    for index in range(int(parts * art.length / step) + 1):
        x, major = index * step / parts, index % parts == 0
        ticks.append(f"M{x:.3f},{format_number(art.width)}v{art.size * (0.7 if major else 0.3):.3f}")
        if major and x < art.length - art.size:
            words = format_number(x / MM_PER_UNIT[unit]) if index else f"0 {unit}"
            style = text_style(0.75 * art.size, "middle" if index else "start")
            notes.write_text(parent, words, (x, art.width + 1.5 * art.size), style)
    add(parent, "path", d="".join(ticks), style=line_style(art.size / 25, INK))
