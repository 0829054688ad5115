"""Bundle tickets, to cut apart and tie to the bundles. Lengths are millimetres of paper."""

from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.fonts import BOLD, PLAIN, draw_text, shortened
from marker_compact.export.layout.picture import BLACK, wrapped
from marker_compact.export.pdf.drawing import GREY
from marker_compact.export.tables.pages import Pages, paper_for
from marker_compact.model.planned import Bundle, Docket, Plan, bundles_of
from marker_compact.model.summary import counted

COLUMNS, ROWS = 2, 6
PADDING = 3.5
LARGE, TEXT, SMALL = 6.5, 3.4, 2.5
MOST_LINES = 3
"""Of its list of pieces."""


def bundle_tickets(plan: Plan, docket: Docket, unit: str) -> bytes:
    pages = Pages(f"Bundle tickets: {docket.style}", paper_for(unit))
    order = docket.order_number and f"order {docket.order_number}"
    heading = ", ".join(filter(None, [docket.style, order, docket.day.isoformat()]))
    bundles = list(bundles_of(plan.lays))
    for index, bundle in enumerate(bundles):
        row, column = divmod(index % (COLUMNS * ROWS), COLUMNS)
        if row == column == 0:
            pages.turn()
        width, height = pages.width / COLUMNS, pages.top / ROWS
        pages.canvas.saveState()
        pages.canvas.translate(column * width, pages.top - row * height)
        _draw_frame(pages.canvas, width, height)
        _draw_words(pages.canvas, bundle, f"{index + 1} of {len(bundles)}", heading, width - 2 * PADDING)
        pages.canvas.restoreState()
    return pages.finished()


def _draw_frame(canvas: Canvas, width: float, height: float) -> None:
    canvas.setStrokeColor(GREY)
    canvas.setLineWidth(0.15)
    canvas.rect(0, -height, width, height)
    canvas.setFillColor(BLACK)


def _draw_words(canvas: Canvas, bundle: Bundle, number: str, heading: str, room: float) -> None:
    of, run, plies = bundle.of, bundle.runs[0], bundle.plies
    garment = f" #{bundle.garment}" if max(of.garments.values()) > 1 else ""
    rolls = [run.roll.name for run in bundle.runs if run.roll]
    where = [f"Lay {bundle.lay_number}", f"plies {plies[0]} to {plies[-1]}" if len(plies) > 1 else f"ply {plies[0]}"]
    where += [f"roll{'s' * (len(rolls) > 1)} {', '.join(rolls)}"] * bool(rolls)
    lines = [
        (heading, "", SMALL, PLAIN),
        (f"Bundle {number}", counted(bundle.count, "garment"), TEXT, BOLD),
        (bundle.article.name + garment, of.material_name, LARGE, BOLD),
        (run.colour or (run.roll.colour if run.roll else ""), run.shade and f"Shade {run.shade}", 1.3 * TEXT, BOLD),
        (", ".join(where), "", 0.9 * TEXT, PLAIN),
        *((line, "", SMALL, PLAIN) for line in _piece_lines(bundle, room)),
    ]
    y = -PADDING
    for left, right, size, font in lines:
        y -= size
        share = room / 2 if right else 0.0
        draw_text(canvas, PADDING, y, shortened(left, size, room - share, font), size, font)
        small = min(size, 1.3 * TEXT)
        draw_text(
            canvas, PADDING + room, y, shortened(right, small, share - 2, font) if right else "", small, font, align=1
        )
        y -= 0.3 * size


def _piece_lines(bundle: Bundle, room: float) -> list[str]:
    """Of one garment, to count the bundle by."""
    pieces, words = bundle.of.pieces[bundle.article], bundle.of.layout.descriptions
    listed = ", ".join(words.get(name, name) + f" ×{count}" * (count > 1) for name, count in pieces.items())
    lines = wrapped(f"{counted(sum(pieces.values()), 'piece')} each: {listed}", SMALL, room)
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = ["and more: see the cutting ticket."]
    return lines
