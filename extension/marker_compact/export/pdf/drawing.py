"""What the PDF pages share. They draw in millimetres, with y up."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

import shapely
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export import inks
from marker_compact.export.fonts import draw_text
from marker_compact.export.labels import Label
from marker_compact.export.lettering import one_line
from marker_compact.export.lying import FOLD
from marker_compact.export.marks import Polyline, rings_of
from marker_compact.export.plan import ToolPaths
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read.formats.pdf import PDF_TAG

PAPERS = {
    "a4": (210.0, 297.0),
    "a3": (297.0, 420.0),
    "a0": (841.0, 1189.0),
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
}
LARGEST_PAGE = 200 * MM_PER_UNIT["in"]
"""14,400 units. A page could state a larger `UserUnit`, but Chrome and Poppler would show it too small."""
MARGIN = 10.0
# Parsed once: reportlab is slow to parse a colour's name, and would do so for each piece and page.
GREY, CLOTH, PIECE = map(HexColor, ("#808080", "#eeeeee", "#cfe0f0"))
CUT, NOTCH, DRILL, PEN, LABEL = map(HexColor, (inks.CUT, inks.NOTCH, inks.DRILL, inks.PEN, inks.LABEL))
YARD = MM_PER_UNIT["yd"]


def new_canvas(stream: BinaryIO, title: str) -> Canvas:
    """The first word of its title tells which kind of file of ours it is."""
    canvas = Canvas(stream, pdfVersion=(1, 6), pageCompression=1)
    canvas.setTitle(one_line(title))
    canvas.setCreator("Compact Marker")
    canvas.setAuthor("")
    canvas.setSubject("")
    return canvas


def start_page(canvas: Canvas, width: float, height: float) -> None:
    canvas.setPageSize((width * mm, height * mm))
    # Written out, as reportlab would round the factor to six places, which shows over forty metres.
    canvas.addLiteral(f"{mm:.10f} 0 0 {mm:.10f} 0 0 cm")
    canvas.setLineJoin(1)


@contextmanager
def stating(canvas: Canvas, **stated: str) -> Iterator[None]:
    """Say what the ink is, in the words of our attributes, so that the PDF reads back exactly. Viewers pass it over."""
    entries = " ".join(f"/{key} <{text.encode().hex()}>" for key, text in stated.items())
    canvas.addLiteral(f"/{PDF_TAG} <<{entries}>> BDC")
    yield
    canvas.addLiteral("EMC")


def path_of(lines: list[Polyline] | tuple[Polyline, ...]) -> str:
    """As PDF operators: reportlab's path objects take ten times as long."""
    return "\n".join(
        ("%.2f %.2f m" + " %.2f %.2f l" * (len(line) - 1)) % tuple(line.ravel().tolist()) for line in lines
    )


def draw_bolt(canvas: Canvas, plan: ToolPaths, line_width: float = 0.2) -> None:
    canvas.saveState()
    canvas.setStrokeColor(GREY)
    canvas.setLineWidth(line_width)
    canvas.setDash(4, 2)
    with stating(canvas, role="ignore"):
        if plan.remnants:
            canvas.addLiteral(path_of([plan.upright(ring) for ring in rings_of(plan.remnants)]) + " S")
        else:
            canvas.rect(*plan.upright((plan.start, plan.top + plan.bolt[1])), *plan.bolt)
    canvas.restoreState()
    if plan.edges:
        edges = [([plan.line_of(edge)], 1.0 if edge.name == FOLD else 0.4) for edge in plan.edges]
        _draw_on_the_cloth(canvas, plan, GREY, edges, plan.notes)
    if plan.splices:
        brackets, names = plan.splice_marks
        _draw_on_the_cloth(canvas, plan, HexColor(inks.CLOTH), [(brackets, 3 * line_width)], names)


def draw_repeat(canvas: Canvas, plan: ToolPaths, line_width: float = 0.2) -> None:
    """The middle of each main stripe, and the match points."""
    if plan.repeat:
        strokes = (plan.repeat_lines, line_width), (plan.match_strokes, 2 * line_width)
        _draw_on_the_cloth(canvas, plan, HexColor(inks.CLOTH), strokes, plan.match_labels)


def _draw_on_the_cloth(
    canvas: Canvas,
    plan: ToolPaths,
    ink: Color,
    strokes: Iterable[tuple[list[Polyline], float]],
    labels: Iterable[Label],
) -> None:
    """Lines with their widths, and words, that are no part of any piece."""
    canvas.saveState()
    canvas.setStrokeColor(ink)
    canvas.setFillColor(ink)
    with stating(canvas, role="ignore"):
        for lines, width in strokes:
            if lines:
                canvas.setLineWidth(width)
                canvas.addLiteral(path_of([plan.upright(line) for line in lines]) + " S")
        for label in labels:
            draw_label(canvas, plan, label)
    canvas.restoreState()


def draw_label(canvas: Canvas, plan: ToolPaths, label: Label) -> None:
    at, angle = plan.baseline(label)
    canvas.saveState()
    canvas.translate(*at)
    canvas.rotate(angle)
    draw_text(canvas, 0, 0, label.text, label.size)
    canvas.restoreState()


def draw_picture(canvas: Canvas, outlines: list[shapely.Polygon], origin: Polyline, scale: float) -> None:
    """The pieces, small and filled. `origin` is where the bolt's top left corner lies on the page."""
    canvas.setFillColor(PIECE)
    canvas.setStrokeColor("#22313f")
    canvas.setLineWidth(0.1)
    for outline in shapely.simplify(outlines, 0.03 / scale):
        rings = [ring * (scale, -scale) + origin for ring in rings_of([outline])]
        canvas.addLiteral(path_of(rings) + " B*")


def summary(plan: ToolPaths) -> str:
    length, width = plan.bolt
    return f"{plan.title}: {length / 1000:.3f} m ({length / YARD:.2f} yd) × {width / 10:.1f} cm"
