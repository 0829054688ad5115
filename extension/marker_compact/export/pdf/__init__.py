"""PDF: the marker at true size, on large pages, in tiles or for a projector; or a one-page report."""

import io

from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.lettering import one_line
from marker_compact.export.options import ExportOptions
from marker_compact.export.pdf.full_size import draw_full_size
from marker_compact.export.pdf.projector import draw_for_projector
from marker_compact.export.pdf.report import draw_report
from marker_compact.export.pdf.tiles import draw_tiles
from marker_compact.export.plan import paper_plan
from marker_compact.model.lay import Lay

# Its ASCII85 armour makes a file a quarter larger, and takes longer than all the drawing.
rl_config.useA85 = 0


def write(lay: Lay, options: ExportOptions) -> bytes:
    stream = io.BytesIO()
    canvas = Canvas(stream, pdfVersion=(1, 6), pageCompression=1)
    canvas.setTitle(f"Marker: {one_line(lay.title)}")
    canvas.setCreator("Compact Marker")
    canvas.setAuthor("")
    canvas.setSubject("")
    if options.report:
        draw_report(canvas, lay, options)
    else:
        canvas.setViewerPreference("PrintScaling", "None")
        plan = paper_plan(lay)
        if options.paper == "full":
            draw_full_size(canvas, plan)
        elif options.paper == "projector":
            draw_for_projector(canvas, plan, lay.marker.bolt)
        else:
            draw_tiles(canvas, plan, options.paper)
    canvas.save()
    return stream.getvalue()
