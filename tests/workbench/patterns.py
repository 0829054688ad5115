"""The drawings that the workbench's tests open."""

import io

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from shapely import affinity

from job.drawings import FRONT, HALF, POCKET, SLEEVE, box, drawing, piece, run
from read.formats.pdf import pdfs

TOP = drawing(
    piece("Front", FRONT, (20, 20), label="Cut 2"),
    piece("Back", HALF, (400, 20), label="Cut 1 on fold", folds=["0,0 320,0"]),
    piece("Sleeve", SLEEVE, (20, 300), label="Cut 2", grain="20,60 120,60"),
    piece("Pocket", POCKET, (400, 300), label="Cut 1"),
    size=(800, 500),
)
SQUARES = drawing(*(box(name, 20 + 250 * at, 20, 200, 100) for at, name in enumerate("ABC")), size=(800, 200))
LINED = drawing(piece("Front", label="Cut 1, cut 1 lining"))
HAT = drawing(box("Crown", 20, 20, 120, 80), size=(200, 200))
SCRAP = drawing(piece("Scrap", "0,0 460,0 460,230 230,230 230,340 0,340", grain="20,40 70,40"), size=(500, 400))


def _layer(size, side):
    square = f'<rect x="9" y="9" width="{side}" height="{side}" fill="none" stroke="#000"/>'
    return f'<g inkscape:groupmode="layer" inkscape:label="Size {size}">{square}</g>'


SIZED = drawing(_layer("S", 100), _layer("M", 110), _layer("L", 120), size=(200, 200))
"""One square, in three sizes. Which is to be cut is a question."""

TILED_PIECES = {
    "Bodice": ([(20, 20), (300, 20), (280, 330), (150, 360), (20, 300)], "Cut 2"),
    "Facing": ([(40, 400), (330, 400), (310, 520), (40, 500)], "View A: cut 2, View B: cut 1"),
}
TILE = (190, 277)
MARGIN = 10


def marker(source=TOP, width=600, **options):
    return run(source, width=width, **options).svg


def tiled_pdf(pieces=TILED_PIECES, **keywords):
    """Two pieces over four sheets of A4. Each sheet holds the whole drawing, clipped to its frame."""
    canvas = Canvas(file := io.BytesIO(), A4, **keywords)
    for row in (1, 0):
        for column in (0, 1):
            canvas.scale(mm, mm)
            canvas.setLineWidth(0.3)
            frame = canvas.beginPath()
            frame.rect(MARGIN, MARGIN, *TILE)
            canvas.clipPath(frame, stroke=1)
            canvas.translate(MARGIN - column * TILE[0], MARGIN - row * TILE[1])
            for name, (corners, cut_list) in pieces.items():
                _draw_piece(canvas, name, corners, cut_list)
            canvas.showPage()
    canvas.save()
    return file.getvalue()


def _draw_piece(canvas, name, corners, cut_list):
    outline = canvas.beginPath()
    outline.moveTo(*corners[0])
    for corner in corners[1:]:
        outline.lineTo(*corner)
    outline.close()
    canvas.drawPath(outline)
    x, y = corners[0]
    canvas.setFont("Helvetica", 5)
    canvas.drawString(x + 40, y + 60, name)
    canvas.drawString(x + 40, y + 50, cut_list)
    canvas.line(x + 20, y + 15, x + 20, y + 85)
    canvas.lines([(x + 17, y + 78, x + 20, y + 85), (x + 23, y + 78, x + 20, y + 85)])


def nine_sizes_pdf():
    """As it is bought: each size on a layer, and all on each other."""
    scales = {f"Size {34 + 2 * step}": 0.9 + 0.022 * step for step in range(9)}
    shapes = pdfs.outlines().values()
    rings = [
        pdfs.ring(affinity.scale(shape, by, by), pdfs.BLACK, size) for size, by in scales.items() for shape in shapes
    ]
    return pdfs.pdf(pdfs.sheet([*rings, *pdfs.labels()]), layers=list(scales))
