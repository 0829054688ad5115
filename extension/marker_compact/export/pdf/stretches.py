"""A marker that is longer than a page can be, in stretches that each hold whole pieces."""

import math
from dataclasses import dataclass, replace

from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.fonts import draw_text
from marker_compact.export.pdf.drawing import GREY, LARGEST_PAGE, stating
from marker_compact.export.plan import ToolPaths
from marker_compact.model.message import Length, Refusal, Setting

ROUND_START = 100.0
"""A stretch starts at a multiple of this where it can: that is easy to measure, and is on the projector's grid."""


@dataclass(frozen=True)
class Stretch:
    plan: ToolPaths
    """Of its own pieces, on a sheet of its own."""
    number: int
    starts: tuple[float, ...]
    """Of all the marker's stretches, along the bolt."""

    @property
    def caption(self) -> str:
        if len(self.starts) == 1:
            return ""
        start = self.starts[self.number - 1] - self.starts[0]
        return f"Page {self.number} of {len(self.starts)}, from {start / 1000:.3f} m along the marker."


def stretches_of(plan: ToolPaths, margin: float) -> list[Stretch]:
    """Neighbours overlap, as pieces interlock. Each piece is on one alone, so that none is cut twice."""
    room = LARGEST_PAGE - 2 * margin
    _refuse_too_large(plan, room)
    start, end = plan.corner[0], plan.corner[0] + plan.size[0]
    if plan.size[0] <= room:
        return [Stretch(plan, 1, (start,))]
    spans = {piece.number: piece.marks.outline.bounds[::2] for piece in plan.pieces}
    plans: list[ToolPaths] = []
    while spans:
        left, right = min(spans.values())
        rounded = left // ROUND_START * ROUND_START
        preferred = (rounded,) if plans else (start, rounded)
        start = next((each for each in preferred if right - each <= room), left)
        own = {number for number, (_, far) in spans.items() if far - start <= room}
        reach = max(spans.pop(number)[1] for number in own)
        length = min(math.ceil(reach) if spans else end, start + room) - start
        pieces = tuple(piece for piece in plan.pieces if piece.number in own)
        plans.append(replace(plan, pieces=pieces, corner=(start, plan.corner[1]), size=(length, plan.size[1])))
    starts = tuple(each.corner[0] for each in plans)
    return [Stretch(each, number, starts) for number, each in enumerate(plans, 1)]


def _refuse_too_large(plan: ToolPaths, room: float) -> None:
    sides = {"The cloth": plan.size[1]}
    for piece in plan.pieces:
        left, _, right, _ = piece.marks.outline.bounds
        sides[f'"{piece.marks.name}"'] = max(right - left, sides.get(f'"{piece.marks.name}"', 0))
    for name, side in sides.items():
        if side > room:
            raise Refusal(
                f"{name} measures ", Length(side), ", and a PDF page holds ", Length(room),
                ". Print it in strips, with ", Setting("paper", "roll36"), ", or export it for a plotter.", unit="cm",
            )  # fmt: skip


def draw_joins(canvas: Canvas, stretch: Stretch, line_width: float, font_size: float, below: float = 0.0) -> None:
    """A line across the cloth where this page starts, and one where the next does. Their words stand `below` it."""
    plan, y = stretch.plan, -below - 2 * font_size
    canvas.saveState()
    canvas.setStrokeColor(GREY)
    canvas.setFillColor(GREY)
    canvas.setLineWidth(line_width)
    canvas.setDash(12, 4)
    with stating(canvas, role="ignore"):
        for number, start in enumerate(stretch.starts, 1):
            x = start - plan.corner[0]
            if number > 1 and number - stretch.number in (0, 1) and x <= plan.size[0]:
                canvas.line(x, y, x, plan.size[1])
                draw_text(canvas, x + font_size / 2, y, f"Page {number} starts here", font_size)
    canvas.restoreState()
