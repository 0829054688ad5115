"""PDF: the marker at true size, on large pages, in tiles or for a projector. `guide` writes the layout guide."""

import io
from dataclasses import replace

from reportlab import rl_config

from marker_compact.export.options import ExportOptions
from marker_compact.export.pdf.drawing import new_canvas
from marker_compact.export.pdf.full_size import draw_full_size
from marker_compact.export.pdf.projector import draw_for_projector
from marker_compact.export.pdf.tiles import draw_tiles
from marker_compact.export.plan import ToolPaths, paper_plan
from marker_compact.model.lay import Lay

# Its ASCII85 armour makes a file a quarter larger, and takes longer than all the drawing.
rl_config.useA85 = 0


def write(lay: Lay, options: ExportOptions) -> bytes:
    stream, unit = io.BytesIO(), options.unit or "cm"
    canvas = new_canvas(stream, f"Marker: {lay.title}")
    canvas.setViewerPreference("PrintScaling", "None")
    sections = lay.in_parts() if lay.marker.bolt.foldings else [lay]
    plans = _numbered_on([paper_plan(section, unit) for section in sections])
    if options.paper == "full":
        for plan in plans:
            draw_full_size(canvas, plan)
    elif options.paper == "projector":
        draw_for_projector(canvas, lay, list(zip(sections, plans, strict=True)), unit)
    else:
        draw_tiles(canvas, plans, options.paper)
    canvas.save()
    return stream.getvalue()


def _numbered_on(plans: list[ToolPaths]) -> list[ToolPaths]:
    """In a file, a number is one piece's."""
    numbered, before = [], 0
    for plan in plans:
        numbered.append(replace(plan, pieces=tuple(replace(x, number=before + x.number) for x in plan.pieces)))
        before += len(plan.pieces)
    return numbered
