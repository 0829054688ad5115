"""A picture painted on a PDF page."""

from functools import cache

from reportlab.lib.colors import Color, HexColor
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.fonts import BOLD, PLAIN, draw_text
from marker_compact.export.layout.picture import Figure, Picture, Words
from marker_compact.export.pdf.drawing import path_of


def paint(canvas: Canvas, picture: Picture, left: float, top: float, scale: float = 1.0) -> None:
    """With its origin at this place of the page."""
    canvas.saveState()
    canvas.translate(left, top)
    canvas.scale(scale, scale)
    for item in picture.items:
        if isinstance(item, Figure):
            _paint_figure(canvas, item)
        else:
            _paint_words(canvas, item)
    canvas.restoreState()


@cache
def _colour(ink: str) -> Color:
    return HexColor(ink)


def _paint_figure(canvas: Canvas, figure: Figure) -> None:
    style, path = figure.style, path_of([line * (1, -1) for line in figure.lines])
    if style.fill:
        canvas.setFillColor(_colour(style.fill))
        canvas.addLiteral(f"{path} f*")
    if style.width:
        canvas.setStrokeColor(_colour(style.ink))
        canvas.setLineWidth(style.width)
        canvas.setDash(list(style.dashes))
        canvas.addLiteral(f"{path} S")


def _paint_words(canvas: Canvas, words: Words) -> None:
    canvas.saveState()
    canvas.setFillColor(_colour(words.ink))
    canvas.translate(words.x, -words.y)
    if words.upward:
        canvas.rotate(90)
    draw_text(canvas, 0, 0, words.text, words.size, BOLD if words.bold else PLAIN, words.align)
    canvas.restoreState()
