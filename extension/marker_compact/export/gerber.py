"""The Gerber, or "ISO", cut file: blocks that end in `*`, with absolute coordinates in tenths of a millimetre."""

import re
from collections.abc import Iterator

import numpy as np
import shapely

from marker_compact.export.lettering import seven_bit
from marker_compact.export.marks import Polyline
from marker_compact.export.options import ExportOptions
from marker_compact.export.plan import PlannedPiece, ToolPaths, machine_plan
from marker_compact.model.lay import Lay

UNITS_PER_MM = 10
INCH = 25.4
LONGEST_CUT = 1500.0
"""Millimetres. One move with the knife down is 60 inches at most."""
LABEL_LENGTH = 36
FILE_START, ORIGIN, MESSAGE, METRIC, FILE_END = "H1", "M70", "M20", "G71", "M0"
KNIFE_DOWN, KNIFE_UP, SLIT_NOTCH, DRILL, LABEL = "M14", "M15", "M19", "M43", "M31"


def write(lay: Lay, options: ExportOptions) -> bytes:
    plan = machine_plan(lay, options)
    length, width = (side / INCH for side in plan.size)
    name = _inert(f"MARKER {plan.material}")[:20].strip().replace(" ", "_")
    # Gemini states the unit at the start, and Gerber's code list after the first piece number. We do both.
    blocks = [FILE_START, METRIC, ORIGIN, MESSAGE, f"{name}/L={length:.3f}/W={width:.3f}"]
    if plan.how_to_fold:
        blocks += [MESSAGE, _inert(plan.how_to_fold)]
    for piece in plan.pieces:
        blocks += [f"N{piece.number}", *([METRIC, KNIFE_UP] if piece.number == 1 else []), *_piece(plan, piece)]
    blocks += [FILE_END] if blocks[-1] == KNIFE_UP else [KNIFE_UP, FILE_END]
    return "".join(f"{block}*" for block in blocks).encode("ascii")


def _inert(text: str) -> str:
    """Without the end of a block, the start of a skipped one, or a code letter that is followed by a number."""
    return re.sub(r"(?<=[DFGHMNXYZ])(?=[-+]?\d)", "_", seven_bit(text, forbidden="*/").upper())


def _moves(plan: ToolPaths, line: Polyline) -> list[str]:
    moves = [f"X{x}Y{y}" for x, y in np.rint(plan.upright(line) * UNITS_PER_MM).astype(int).tolist()]
    # A move of no length would leave a steered knife with no direction.
    return [move for move, before in zip(moves, ["", *moves], strict=False) if move != before]


def _piece(plan: ToolPaths, piece: PlannedPiece) -> Iterator[str]:
    marks = piece.marks
    if marks.labels:
        yield from _label(plan, piece)
    for drill in marks.drills:
        yield from (*_moves(plan, np.array([drill.at])), DRILL)
    for notch in marks.notches:
        foot, *rest = _moves(plan, notch)
        if rest:
            yield from (foot, SLIT_NOTCH if len(notch) == 2 else KNIFE_DOWN, *rest, KNIFE_UP)
    for line in piece.cut_outs + piece.cuts:
        start, *rest = _moves(plan, shapely.get_coordinates(shapely.linestrings(line).segmentize(LONGEST_CUT)))
        if rest:
            yield from (start, KNIFE_DOWN, *rest, KNIFE_UP)


def _label(plan: ToolPaths, piece: PlannedPiece) -> Iterator[str]:
    """One sticker a piece: its place, its text, and a second point that lays it along the bolt."""
    marks = piece.marks
    # The leading sign keeps a name such as "B", which alone means "knife down", from being a block of its own.
    number = f"#{piece.number} "
    facts = {"S": marks.size, "G": marks.garment}
    size_and_garment = "".join(f" {key}:{_inert(fact)[:10]}" for key, fact in facts.items() if fact)
    name = _inert(marks.name)[: LABEL_LENGTH - len(number) - len(size_and_garment)]
    inside = marks.outline.point_on_surface()
    place, toward = _moves(plan, np.array([[inside.x, inside.y], [inside.x + 1, inside.y]]))
    yield from (place + LABEL, f"{number}{name}{size_and_garment}".strip(), toward + LABEL)
