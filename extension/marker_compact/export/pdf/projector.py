"""The marker for a projector: at true size, with thick lines, a grid and a wide margin, on layers."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import shapely
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFResourceDictionary, PDFString
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.layout.cloth import ABOVE, BELOW, RIGHT, ShownCloth, marks_round
from marker_compact.export.layout.picture import Picture
from marker_compact.export.layout.pieces import kinds_of, shown_pieces, through_two_plies
from marker_compact.export.lying import FOLD, SELVEDGE, Edge, TapeWording, against_the_cloth, how_to_lay, where_it_lies
from marker_compact.export.marks import rings_of
from marker_compact.export.matches import how_to_line_up
from marker_compact.export.pdf.drawing import draw_bolt, draw_repeat, path_of, start_page, stating, summary
from marker_compact.export.pdf.open_cloth import opened
from marker_compact.export.pdf.picture import paint
from marker_compact.export.pdf.pieces import Widths, as_piece, draw_labels, draw_marks, draw_outline
from marker_compact.export.pdf.stretches import Stretch, draw_joins, stretches_of
from marker_compact.export.plan import ToolPaths
from marker_compact.model.lay import Lay

MARGIN = 200.0
"""A viewer stops scrolling at the page's edge, and each piece must reach the middle of the picture."""
WIDTHS = Widths(cut=1.25, pen=0.7)
"""The cut line is 3.5 pt: a projector's pixel is about a millimetre on the table."""
GRID_MM, GRID_WIDTH, GRID_INK = 100.0, 0.5, HexColor("#b4b4b4")
CAPTION_MM = 20.0
ENLARGED = 6.0
"""The marks round the cloth are so many times as large as in the guide."""
SHADE = HexColor("#dcdcdc")
LAYERS = ("Grid", "Cloth", "Labels", "Marks", "Pieces")
REPEAT_LAYER = "Repeat"


def draw_for_projector(canvas: Canvas, whole: Lay, sections: Sequence[tuple[Lay, ToolPaths]], unit: str) -> None:
    """Folded cloth is shown open. A tube cannot be opened, and is shown as it lies, as is each refolded section."""
    bolt, wording = whole.marker.bolt, TapeWording(unit)
    is_a_share = whole.part is not None and bool(whole.part.name)
    for lay, plan in sections:
        cloth = ShownCloth.of(lay)
        how = [wording(how_to_lay(lay)), through_two_plies(shown_pieces(lay, kinds_of(lay)))]
        if len(cloth.edges) > 2:
            how.append("The dashed line is the selvedge that is folded in.")
        lining_up = how_to_line_up(lay)
        if bolt.folded and not bolt.tubular:
            plan, how = opened(plan), ["Open the cloth out: both halves are shown, with its fold dashed."]
            lining_up = how_to_line_up(lay, top_edge="its fold")
            edges = Edge(0.0, SELVEDGE), Edge(bolt.width, FOLD), Edge(2 * bolt.width, SELVEDGE)
            cloth = replace(cloth, edges=edges if cloth.edges else (), two_plies=())
        sentences = [wording(where_it_lies(lay)), *how, "" if is_a_share else against_the_cloth(whole, unit)]
        sentences += [wording(lining_up), f"The grid{' round the cloth' * bool(plan.repeat)} is {GRID_MM / 10:g} cm."]
        if any(piece.marks.is_face_down for piece in plan.pieces):
            sentences.append("A shaded piece lies face down.")
        for stretch in stretches_of(replace(plan, edges=()), MARGIN):
            caption = [lay.name, stretch.caption, summary(plan), " ".join(filter(None, sentences))]
            _draw_page(canvas, stretch, cloth, caption, unit)
    _declare_layers(canvas, [*LAYERS, *[REPEAT_LAYER] * any(bolt.repeats)])


def _draw_page(canvas: Canvas, stretch: Stretch, cloth: ShownCloth, caption: list[str], unit: str) -> None:
    plan = stretch.plan
    start_page(canvas, plan.size[0] + 2 * MARGIN, plan.size[1] + 2 * MARGIN)
    canvas.translate(MARGIN, MARGIN)
    with _layer(canvas, "Marks"), stating(canvas, role="ignore"):
        _draw_shading(canvas, plan)
    with _layer(canvas, "Grid"), stating(canvas, role="ignore", sheet="whole"):
        _draw_grid(canvas, plan)
    with _layer(canvas, "Cloth"):
        draw_bolt(canvas, plan, WIDTHS.pen)
        draw_joins(canvas, stretch, WIDTHS.cut, CAPTION_MM, below=BELOW * ENLARGED)
        with stating(canvas, role="ignore"):
            _draw_cloth_marks(canvas, plan, cloth, unit)
            _draw_caption(canvas, plan, caption)
    if plan.repeat:
        with _layer(canvas, REPEAT_LAYER):
            draw_repeat(canvas, plan, WIDTHS.pen)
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
    """From the corner of the sheet, out to the page's edges. On a stripe or plaid it would be taken for the repeat."""
    low, high = np.array([-MARGIN, -MARGIN]), np.array(plan.size) + MARGIN
    xs, ys = (np.arange(math.ceil(-MARGIN / GRID_MM), end // GRID_MM + 1) * GRID_MM for end in high)
    upright = [np.array([(x, low[1]), (x, high[1])]) for x in xs]
    level = [np.array([(low[0], y), (high[0], y)]) for y in plan.size[1] - ys]
    lines = upright + level
    if plan.repeat:
        outside = shapely.difference(shapely.linestrings(lines), shapely.box(0, 0, *plan.size))
        lines = [shapely.get_coordinates(line) for line in shapely.get_parts(outside) if line.length]
    canvas.setStrokeColor(GRID_INK)
    canvas.setLineWidth(GRID_WIDTH)
    canvas.addLiteral(path_of(lines) + " S")


def _draw_shading(canvas: Canvas, plan: ToolPaths) -> None:
    """A tint, as lines could be taken for cuts."""
    canvas.setFillColor(SHADE)
    for marks in (piece.marks for piece in plan.pieces if piece.marks.is_face_down):
        canvas.addLiteral(path_of([plan.upright(ring) for ring in rings_of([marks.outline])]) + " f*")


def _draw_cloth_marks(canvas: Canvas, plan: ToolPaths, cloth: ShownCloth, unit: str) -> None:
    """Those of the layout guide, for as much of the cloth as is on this page."""
    left, top, right, bottom = plan.cloth_on_sheet
    if (end := cloth.lay.cloth_end) and right == cloth.bounds[2] and right < end <= right + MARGIN - RIGHT * ENLARGED:
        right = end
    shown = replace(cloth, bounds=(left, top, right, bottom))
    x, y = plan.upright((left, top))
    paint(canvas, marks_round(shown, 1 / ENLARGED, unit), x, y, ENLARGED)


def _draw_caption(canvas: Canvas, plan: ToolPaths, paragraphs: list[str]) -> None:
    """As large as the margin holds it."""
    bottom, size = plan.size[1] + (ABOVE + 1) * ENLARGED, CAPTION_MM
    while True:
        caption = Picture(plan.size[0] + MARGIN - CAPTION_MM)
        for number, paragraph in enumerate(paragraphs):
            caption.add_paragraph(paragraph, size, bold=not number)
        if bottom + caption.height <= plan.size[1] + MARGIN:
            break
        size *= 0.9
    paint(canvas, caption, 0.0, bottom + caption.height)


@contextmanager
def _layer(canvas: Canvas, name: str) -> Iterator[None]:
    """With a state of its own, so that nothing changes when it is switched off."""
    canvas.addLiteral(f"/OC /{name} BDC")
    canvas.saveState()
    yield
    canvas.restoreState()
    canvas.addLiteral("EMC")


def _declare_layers(canvas: Canvas, names: Sequence[str]) -> None:
    """reportlab knows no layers, but writes the objects that it is given."""
    document = canvas._doc
    groups = {
        name: document.Reference(PDFDictionary({"Type": PDFName("OCG"), "Name": PDFString(name)})) for name in names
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
