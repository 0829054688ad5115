"""AAMA and ASTM D6673: a block for each placed piece, in the DXF R12 that Gerber accepts."""

import math
import re
from collections.abc import Iterator
from datetime import datetime
from typing import TextIO

import numpy as np
import shapely
from ezdxf.addons import gerber_D6673
from ezdxf.document import Drawing

from marker_compact import __version__
from marker_compact.export.dxf.tags import AUTHOR, Spelled, escaped, places
from marker_compact.export.labels import CAP_HEIGHT
from marker_compact.export.lettering import one_line, seven_bit
from marker_compact.export.marks import ON_FOLD, PieceMarks, Polyline, is_closed, rings_of
from marker_compact.export.matches import CLOSEST_LINES, lines_on
from marker_compact.export.plan import ToolPaths
from marker_compact.read.formats.dxf.drawn import SIZE_CATEGORY, UNGRADED
from marker_compact.read.formats.dxf.matches import PLAID, STRIPE

BOUNDARY, TURN_POINT, CURVE_POINT, MIRROR, GRAIN, INNER_LINE = "1", "2", "3", "6", "7", "8"
CUT_OUT, DRILL, SEAM, ANNOTATION = "11", "13", "14", "15"
NOTCH_LAYERS = {"slit": "4", "v": "4", "t": "80", "castle": "81", "check": "82", "u": "83"}
VALIDATION_LAYERS = {BOUNDARY: "84", INNER_LINE: "85", CUT_OUT: "86", SEAM: "87"}
"""ASTM D6673 wants each line again on these, as the curve that a reader is to check its own against."""
NAME_LENGTH, SIZE_LENGTH = 20, 6
SYSTEM_TEXT_HEIGHT = 2.5
CORNER = math.radians(12)
STRAIGHT = 40.0
"""Millimetres. The ends of a longer segment are turn points, so that no curve is fitted through them."""


def write_aama(plan: ToolPaths, stream: TextIO) -> None:
    document = Drawing.new("R12")  # `ezdxf.new` would warn on stderr that R12 has no header unit.
    space = document.modelspace()
    # Every piece must have a block in the sample size, and its other sizes would have to be graded from that, point
    # for point. Placed pieces are not, so on a marker of several sizes each is an ungraded piece with its size named.
    sizes = {piece.marks.size for piece in plan.pieces}
    sample = (len(sizes) == 1 and next(iter(sizes))) or UNGRADED
    for piece in plan.pieces:
        # Names are unique, as two blocks of one name and size would be taken for one piece.
        size = f"_{_as_name(piece.marks.size)[:SIZE_LENGTH]}" if len(sizes) > 1 and piece.marks.size else ""
        ending = f"{size}_{piece.number}"
        name = _as_name(piece.marks.name)[: NAME_LENGTH - len(ending)] + ending
        Spelled.add(document.blocks.new(name.upper()), "".join(_piece(plan, piece.marks, name, sample)))
        space.add_blockref(name.upper(), (0, 0), {"layer": BOUNDARY})
    now = datetime.now()
    style = {
        "Style Name": seven_bit(plan.material)[:NAME_LENGTH],
        "Creation Date": f"{now:%d-%m-%Y}",
        "Creation Time": f"{now:%H:%M}",
        "Author": f"{AUTHOR};{AUTHOR};{__version__}",
        "Sample Size": sample,
        "Grade Rule Table": "",
        "Units": "METRIC",
        "Curve Tolerance": "0.1",
        "ASTM/D13Proposal 1 Version": "D 6673-04",
    }
    if plan.how_to_fold:
        style["Folding"] = plan.how_to_fold
    Spelled.add(space, "".join(_system_text(style, np.array([0.0, -2 * SYSTEM_TEXT_HEIGHT]))))
    gerber_D6673.export_stream(document, stream)


def _as_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9-]+", "_", seven_bit(text))


def _piece(plan: ToolPaths, marks: PieceMarks, name: str, sample: str) -> Iterator[str]:
    facts = {"Piece Name": name, "Size": sample, "Quantity": "1,1" if marks.is_pair else "1,0"}
    facts |= {"Annotation": marks.name, "Material": one_line(plan.material)}
    if marks.size:
        facts["Category"] = SIZE_CATEGORY + marks.size
    yield from _system_text(facts, plan.upright(shapely.get_coordinates(marks.outline.point_on_surface())[0]))

    outer, *inner = rings_of([marks.outline])
    for layer, lines in ((BOUNDARY, [outer]), (CUT_OUT, inner), (SEAM, marks.seams), (INNER_LINE, marks.lines)):
        for line in lines:
            yield from _polyline(layer, plan.upright(line))
            yield from _polyline(VALIDATION_LAYERS[layer], plan.upright(line))
    if len(marks.grain):
        yield _line(GRAIN, plan.upright(marks.grain))
    if marks.on_fold:
        from_fold = np.abs(outer[:, 1] - marks.fold_y)
        ends = outer[from_fold <= from_fold.min() + ON_FOLD, 0]
        yield _line(MIRROR, plan.upright(np.array([(ends.min(), marks.fold_y), (ends.max(), marks.fold_y)])))
    for notch in marks.stated_notches:
        foot, tip = plan.upright(notch.slit)
        angle = math.degrees(math.atan2(tip[1] - foot[1], tip[0] - foot[0])) % 360
        measures = f" 30\n{math.dist(foot, tip):.3f}\n 39\n{notch.width:.3f}\n 50\n{angle:.3f}\n"
        yield _entity("POINT", NOTCH_LAYERS[notch.kind], *places(foot), measures)
    for drill in marks.drills:
        yield _entity("POINT", DRILL, *places(plan.upright(drill.at)), f" 30\n{drill.diameter:.3f}\n")
    yield from _references(plan, marks)
    for label in marks.labels:
        yield _text(ANNOTATION, label.text, label.size * CAP_HEIGHT, *plan.baseline(label))


def _references(plan: ToolPaths, marks: PieceMarks) -> Iterator[str]:
    """Of a matched piece: the main stripes where they cross it, and each point with its name."""
    lines = lines_on(plan.repeat, marks.outline.bounds, [marks.outline], CLOSEST_LINES) if marks.matches else []
    for line in lines:
        run = np.abs(line[-1] - line[0])
        yield _line(STRIPE if run[0] > run[1] else PLAID, plan.upright(line[[0, -1]]))
    for mark in marks.matches:
        for layer in [STRIPE] * (mark.way != "along") + [PLAID] * (mark.way != "across"):
            yield _entity("POINT", layer, *places(plan.upright(mark.at)))
            if mark.name:
                yield _text(layer, one_line(mark.name), SYSTEM_TEXT_HEIGHT, plan.upright(mark.at))


def _entity(kind: str, layer: str, *tags: str) -> str:
    return f"  0\n{kind}\n  8\n{layer}\n{''.join(tags)}"


def _line(layer: str, ends: Polyline) -> str:
    return _entity("LINE", layer, *places(ends[0]), *places(ends[1], 11))


def _text(layer: str, text: str, height: float, at: Polyline, angle: float = 0.0) -> str:
    return _entity("TEXT", layer, *places(at), f" 40\n{height:.3f}\n 50\n{angle:.3f}\n  1\n{escaped(text)}\n")


def _system_text(facts: dict[str, str], at: Polyline) -> Iterator[str]:
    for row, (key, value) in enumerate(facts.items()):
        yield _text(BOUNDARY, f"{key}: {value}".strip(), SYSTEM_TEXT_HEIGHT, at - (0, 1.5 * SYSTEM_TEXT_HEIGHT * row))


def _polyline(layer: str, line: Polyline) -> Iterator[str]:
    """A closed one repeats its first point as well: some programs go by the flag, and some by the point."""
    points, vertex = places(line), _entity("VERTEX", layer)
    yield _entity("POLYLINE", layer, f" 66\n1\n 70\n{int(is_closed(line))}\n")
    yield from (vertex + point for point in points)
    yield _entity("SEQEND", layer)
    if layer in (BOUNDARY, CUT_OUT):
        heads = {True: _entity("POINT", TURN_POINT), False: _entity("POINT", CURVE_POINT)}
        yield from (heads[turn] + point for turn, point in zip(_turn_points(line), points, strict=False))


def _turn_points(ring: Polyline) -> list[bool]:
    steps = np.diff(ring, axis=0)
    headings, long = np.arctan2(steps[:, 1], steps[:, 0]), np.hypot(*steps.T) > STRAIGHT
    turns = np.abs((headings - np.roll(headings, 1) + math.pi) % math.tau - math.pi)
    return ((turns > CORNER) | long | np.roll(long, 1)).tolist()
