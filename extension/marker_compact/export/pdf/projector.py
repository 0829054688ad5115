"""The marker for a projector: at true size, with thick lines, a grid and a wide margin, on layers."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFResourceDictionary, PDFString
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.pdf.drawing import GREY, draw_bolt, path_of, start_page, stating, summary
from marker_compact.export.pdf.fonts import draw_text, shortened
from marker_compact.export.pdf.open_cloth import opened
from marker_compact.export.pdf.pieces import Widths, as_piece, draw_labels, draw_marks, draw_outline
from marker_compact.export.pdf.stretches import Stretch, draw_joins, stretches_of
from marker_compact.export.plan import ToolPaths
from marker_core import Bolt

MARGIN = 200.0
"""A viewer stops scrolling at the page's edge, and each piece must reach the middle of the picture."""
WIDTHS = Widths(cut=1.25, pen=0.7)
"""The cut line is 3.5 pt: a projector's pixel is about a millimetre on the table."""
GRID_MM, GRID_WIDTH, GRID_INK = 100.0, 0.5, HexColor("#b4b4b4")
CAPTION_MM = 20.0
LAYERS = ("Grid", "Cloth", "Labels", "Marks", "Pieces")


def draw_for_projector(canvas: Canvas, plan: ToolPaths, bolt: Bolt) -> None:
    """Folded cloth is shown open. A tube cannot be opened, and is shown as it lies."""
    was_folded = bolt.folded and not bolt.tubular
    plan = opened(plan) if was_folded else plan
    for stretch in stretches_of(plan, MARGIN):
        _draw_page(canvas, stretch, was_folded)
    _declare_layers(canvas)


def _draw_page(canvas: Canvas, stretch: Stretch, was_folded: bool) -> None:
    plan = stretch.plan
    start_page(canvas, plan.size[0] + 2 * MARGIN, plan.size[1] + 2 * MARGIN)
    canvas.translate(MARGIN, MARGIN)
    with _layer(canvas, "Grid"), stating(canvas, role="ignore", sheet="whole"):
        _draw_grid(canvas, plan)
    with _layer(canvas, "Cloth"):
        draw_bolt(canvas, plan, WIDTHS.pen)
        draw_joins(canvas, stretch, WIDTHS.cut, CAPTION_MM)
        _draw_caption(canvas, stretch, was_folded)
    for piece in plan.pieces:
        with as_piece(canvas, plan, piece):
            with _layer(canvas, "Labels"):
                draw_labels(canvas, plan, piece)
            with _layer(canvas, "Marks"):
                draw_marks(canvas, plan, piece, WIDTHS)
            with _layer(canvas, "Pieces"):
                draw_outline(canvas, plan, piece, WIDTHS)
    canvas.showPage()


def _draw_grid(canvas: Canvas, plan: ToolPaths) -> None:
    """From the corner of the sheet, out to the page's edges."""
    low, high = np.array([-MARGIN, -MARGIN]), np.array(plan.size) + MARGIN
    xs, ys = (np.arange(math.ceil(-MARGIN / GRID_MM), end // GRID_MM + 1) * GRID_MM for end in high)
    upright = [np.array([(x, low[1]), (x, high[1])]) for x in xs]
    level = [np.array([(low[0], y), (high[0], y)]) for y in plan.size[1] - ys]
    canvas.setStrokeColor(GRID_INK)
    canvas.setLineWidth(GRID_WIDTH)
    canvas.addLiteral(path_of(upright + level) + " S")


def _draw_caption(canvas: Canvas, stretch: Stretch, was_folded: bool) -> None:
    plan = stretch.plan
    lines = [*filter(None, [stretch.caption]), summary(plan), f"The grid is {GRID_MM / 10:g} cm."]
    if was_folded:
        lines.append("Open the cloth out: both halves are shown.")
    canvas.setFillColor(GREY)
    with stating(canvas, role="ignore"):
        for row, line in enumerate(reversed(lines), 1):
            text = shortened(line, CAPTION_MM, plan.size[0] + MARGIN)
            draw_text(canvas, 0, plan.size[1] + 1.3 * CAPTION_MM * row, text, CAPTION_MM)


@contextmanager
def _layer(canvas: Canvas, name: str) -> Iterator[None]:
    """With a state of its own, so that nothing changes when it is switched off."""
    canvas.addLiteral(f"/OC /{name} BDC")
    canvas.saveState()
    yield
    canvas.restoreState()
    canvas.addLiteral("EMC")


def _declare_layers(canvas: Canvas) -> None:
    """reportlab knows no layers, but writes the objects that it is given."""
    document = canvas._doc
    groups = {
        name: document.Reference(PDFDictionary({"Type": PDFName("OCG"), "Name": PDFString(name)})) for name in LAYERS
    }
    listed = PDFArray(list(groups.values())[::-1])
    catalog = document.Catalog
    catalog.__NoDefault__ = [*catalog.__NoDefault__, "OCProperties"]
    catalog.OCProperties = PDFDictionary({"OCGs": listed, "D": PDFDictionary({"Order": listed})})
    resources = PDFResourceDictionary()
    resources.basicFonts()
    resources.Properties = groups
    for page in document.Pages.pages:
        page.Resources = resources
