"""The one-page report: a picture of the marker, its yield and cost, and its pieces."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.lettering import one_line
from marker_compact.export.marks import rings_of
from marker_compact.export.options import ExportOptions
from marker_compact.export.pdf.drawing import CLOTH, GREY, PAPERS, YARD, draw_picture, path_of, start_page
from marker_compact.export.pdf.fonts import BOLD, draw_text, shortened
from marker_compact.model.cloth_tables import IMPERIAL
from marker_compact.model.lay import Lay, efficiency_on, length_on
from marker_compact.model.units import MM_PER_UNIT, format_fine
from marker_core.sections import sections_of

MARGIN = 15.0
PICTURE_HEIGHT = 85.0
STRIP_GAP = 3.0
BEDFUL_LINE = 0.5
MOST_STRIPS = 10
LIST_STYLES = ((1, 3.3), (2, 3.0), (3, 2.4), (4, 1.9))
"""Columns and font size of the piece list, from the roomiest to the densest."""
LEADING = 1.45
CAUTION, CAUTION_LETTERS, MOST_CAUTION_LINES = "#b00000", 110, 8
AMERICAN_PAPERS = ("letter", "legal", "tabloid", "roll36")


def draw_report(canvas: Canvas, lay: Lay, options: ExportOptions) -> None:
    page = PAPERS["letter" if options.paper in AMERICAN_PAPERS else "a4"]
    width, top = page[0] - 2 * MARGIN, page[1] - 2 * MARGIN
    start_page(canvas, *page)
    canvas.translate(MARGIN, MARGIN)
    draw_text(canvas, 0, top - 6, shortened(f"Marker report: {lay.material}", 7, width, BOLD), 7, BOLD)
    top = _draw_cautions(canvas, lay.cautions, width, top - 12)
    top = _draw_marker(canvas, lay, width, top) - 6
    canvas.setFillColor("#000000")
    figures = _figures(lay, options)
    rows = math.ceil(len(figures) / 2)
    for index, (name, value) in enumerate(figures):
        x, y = index // rows * width / 2, top - 6 * (index % rows)
        draw_text(canvas, x, y, name, 3.5)
        draw_text(canvas, x + 24, y, shortened(value, 3.5, width / 2 - 26, BOLD), 3.5, BOLD)
    _draw_list(canvas, _piece_list(lay, options.plies), width, top - 6 * rows - 5)
    canvas.showPage()


def _draw_cautions(canvas: Canvas, cautions: Sequence[str], width: float, top: float) -> float:
    """Returns the y below them."""
    if not cautions:
        return top
    lines = [line for caution in cautions for line in textwrap.wrap(one_line(caution), CAUTION_LETTERS)]
    if len(lines) > MOST_CAUTION_LINES:
        lines[MOST_CAUTION_LINES - 1 :] = ["There is more. Check the marker to see it all."]
    canvas.setFillColor(CAUTION)
    draw_text(canvas, 0, top - 3, "Not ready to cut", 4.5, BOLD)
    for row, line in enumerate(lines):
        draw_text(canvas, 0, top - 8 - 4.5 * row, shortened(line, 3.2, width), 3.2)
    return top - 8 - 4.5 * len(lines)


def _figures(lay: Lay, options: ExportOptions) -> list[tuple[str, str]]:
    marker, bolt = lay.marker, lay.marker.bolt
    layers = 2 if bolt.folded else 1
    # The width to buy is that of the open cloth, or of the flat tube.
    width = bolt.width * (1 if bolt.tubular else layers)
    lying = ", a tube" if bolt.tubular else ", folded" if bolt.folded else ""
    efficiency = efficiency_on(lay.remnants, marker)
    waste = marker.area * (100 / efficiency - 1) * layers / 1e6 if efficiency else 0.0
    length = length_on(lay.remnants, marker)
    cloth = length * options.plies
    across = f"{width / 10:.1f} cm", f"{width / MM_PER_UNIT['in']:.1f} in"

    def both(metric: str, imperial: str) -> str:
        return f"{imperial} ({metric})" if options.unit in IMPERIAL else f"{metric} ({imperial})"

    figures = [
        ("Length", both(f"{length / 1000:.3f} m", f"{length / YARD:.2f} yd")),
        ("Width", both(*across) + lying),
        ("Efficiency", f"{efficiency:.2f}%"),
        ("Waste", f"{100 - efficiency:.2f}% ({waste:.3f} m² a ply)"),
        ("Pieces", str(len(marker.placements))),
        ("Gap", format_fine(bolt.gap, options.unit or "mm")),
    ]
    if options.plies > 1 or options.price is not None:
        figures.append(("Plies", str(options.plies)))
        figures.append(("Cloth", both(f"{cloth / 1000:,.2f} m", f"{cloth / YARD:,.2f} yd")))
    if options.price is not None:
        figures.append(("Price", both(f"{options.price:,.2f} a metre", f"{options.price * YARD / 1000:,.2f} a yard")))
        figures.append(("Cost", f"{options.price * cloth / 1000:,.2f}"))
    return figures


def _draw_marker(canvas: Canvas, lay: Lay, width: float, top: float) -> float:
    """A long marker is shown in several strips, like lines of text. Returns the y below the last."""
    outlines = [placement.outline for placement in lay.marker.placements]
    length = max(lay.marker.length, 1.0, *(each.bounds[2] for each in lay.remnants))
    across = lay.marker.bolt.width
    scales = {
        strips: min(width * strips / length, (PICTURE_HEIGHT - STRIP_GAP * (strips - 1)) / strips / across)
        for strips in range(1, MOST_STRIPS + 1)
    }
    strips, scale = max(scales.items(), key=lambda choice: choice[1])
    tree = shapely.STRtree(outlines)
    ends = [section.end for section in sections_of(lay.marker.placements, lay.marker.bolt.bed)[:-1]]
    for strip in range(strips):
        start = strip * width / scale
        if (shown := min(width, (length - start) * scale)) <= 0:
            break
        canvas.saveState()
        canvas.setFillColor(CLOTH)
        canvas.addLiteral(
            f"0 {top - across * scale:.2f} {shown:.2f} {across * scale:.2f} re W {'n' if lay.remnants else 'f'}"
        )
        origin = np.array([-start * scale, top])
        if lay.remnants:
            canvas.addLiteral(path_of([ring * (scale, -scale) + origin for ring in rings_of(lay.remnants)]) + " f*")
        near = [outlines[index] for index in tree.query(shapely.box(start, 0, start + width / scale, across))]
        draw_picture(canvas, near, origin, scale)
        canvas.setLineWidth(BEDFUL_LINE)
        for end in ends:
            canvas.line(origin[0] + end * scale, top, origin[0] + end * scale, top - across * scale)
        canvas.restoreState()
        top -= across * scale + STRIP_GAP
    return top


def _piece_list(lay: Lay, plies: int) -> list[tuple[str, int, int, float]]:
    """Name and size, how many lie on the marker, how many are cut, and their area on the marker in m²."""
    laid: Counter[str] = Counter()
    cut: Counter[str] = Counter()
    area: dict[str, float] = defaultdict(float)
    for piece, facts in zip(lay.marker.pieces, lay.pieces, strict=True):
        name = f"{piece.name}, {facts.size}" if facts.size else piece.name
        laid[name] += 1
        cut[name] += plies * (2 if lay.marker.bolt.folded and not piece.on_fold else 1)
        area[name] += piece.outline.area / 1e6
    return [(name, laid[name], cut[name], area[name]) for name in sorted(laid, key=str.casefold)]


def _draw_list(canvas: Canvas, pieces: list[tuple[str, int, int, float]], width: float, top: float) -> None:
    for columns, size in LIST_STYLES:
        rows = int(top / (size * LEADING))
        if len(pieces) <= rows * columns:
            break
    else:
        rest = pieces[rows * columns - 1 :]
        _, laid, cut, area = zip(*rest, strict=True)
        pieces = [*pieces[: -len(rest)], (f"and {len(rest)} more", sum(laid), sum(cut), sum(area))]
    rows = math.ceil(len(pieces) / columns)
    pitch = (width + 4) / columns
    canvas.setStrokeColor(GREY)
    canvas.setLineWidth(0.15)
    for column in range(columns):
        left, right = column * pitch, (column + 1) * pitch - 4
        share = pieces[column * rows : (column + 1) * rows]
        table = [
            ("Piece", "Laid", "Cut", "m²"),
            *((name, str(n), str(all_), f"{m2:.3f}") for name, n, all_, m2 in share),
        ]
        canvas.line(left, top - size * 0.35, right, top - size * 0.35)
        for row, (name, *numbers) in enumerate(table):
            y, font = top - row * size * LEADING, BOLD if row == 0 else "Helvetica"
            draw_text(canvas, left, y, shortened(name, size, right - left - 9.5 * size), size, font)
            for place, number in zip((7, 3.7, 0), numbers, strict=True):
                draw_text(canvas, right - place * size, y, number, size, font, align=1)
