"""All that can be seen in a pattern's ink, as plain lines and words."""

from dataclasses import replace

from marker_compact.model.pattern import StoredInk
from marker_compact.model.sketch import Lettering, Sketch, Stroke
from marker_compact.model.transforms import as_matrix
from marker_compact.read.formats.svg.walk import TEXTS, svg_ink
from marker_compact.read.ink import Figure, as_point
from marker_compact.svg.document import Element, load
from marker_compact.svg.pens import lightness
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import Styles
from marker_compact.svg.viewports import read_page

PALE = 0.7
"""A lighter line would not show on white, one pixel wide."""


def figures_in(root: Element, ink: StoredInk) -> list[Figure]:
    """Of a document that is this ink, on its page."""
    page = replace(read_page(root, None), matrix=as_matrix(ink.to_page), size=ink.page_size)
    return svg_ink(Rewriter(root, Styles(root)), page).figures


def sketch_of(ink: StoredInk) -> Sketch:
    figures = figures_in(load(ink.art or ink.svg).getroot(), ink)
    lines = (figure for figure in figures if figure.kind != "text" and len(figure.points) > 1)
    # Words that were turned into paths are among the lines.
    texts = (figure for figure in figures if figure.kind == "text" and figure.item.kind in TEXTS)
    return Sketch(
        tuple(Stroke(figure.points, _colour(figure), figure.pen.dashed) for figure in lines),
        tuple(
            Lettering(each.text, as_point(each.points[0]), as_point(each.points[-1]), each.font_size) for each in texts
        ),
    )


def _colour(figure: Figure) -> str | None:
    paint = figure.pen.stroke or figure.pen.fill
    return paint if 0 < lightness(paint) < PALE else None
