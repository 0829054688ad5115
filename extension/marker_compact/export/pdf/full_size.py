"""The marker at its own size, for a plotter: on one page, or on several if it is too long for one."""

from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.fonts import draw_text
from marker_compact.export.pdf.drawing import GREY, MARGIN, draw_bolt, draw_repeat, start_page, stating, summary
from marker_compact.export.pdf.pieces import PRINTED, draw_piece
from marker_compact.export.pdf.stretches import Stretch, draw_joins, stretches_of
from marker_compact.export.plan import ToolPaths

TEST_BAR = 100.0


def draw_full_size(canvas: Canvas, plan: ToolPaths) -> None:
    for stretch in stretches_of(plan, MARGIN):
        _draw_page(canvas, stretch)


def _draw_page(canvas: Canvas, stretch: Stretch) -> None:
    plan = stretch.plan
    start_page(canvas, max(plan.size[0], TEST_BAR) + 2 * MARGIN, plan.size[1] + 2 * MARGIN)
    canvas.translate(MARGIN, MARGIN)
    draw_bolt(canvas, plan)
    draw_repeat(canvas, plan)
    draw_joins(canvas, stretch, PRINTED.pen, 4)
    for piece in plan.pieces:
        draw_piece(canvas, plan, piece)
    canvas.setFillColor(GREY)
    with stating(canvas, role="ignore", sheet="whole"):
        draw_text(canvas, 0, plan.size[1] + 3, f"{stretch.caption} {summary(plan)}".strip(), 4)
        canvas.rect(0, -3, TEST_BAR, 1, stroke=0, fill=1)
        draw_text(canvas, TEST_BAR, -7.5, "This bar must measure 100 mm.", 3, align=1)
    canvas.showPage()
