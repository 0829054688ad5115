"""DXF: AAMA blocks in the dialect that Gerber accepts, or plain outlines on named layers for CAM."""

import io
import math
import re
from datetime import datetime
from typing import Any

import numpy as np
import shapely
from ezdxf import units
from ezdxf.addons import gerber_D6673
from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.filemanagement import new

from marker_compact.lay import Lay
from marker_compact.write.cutter.lettering import one_line, seven_bit
from marker_compact.write.cutter.marks import CAP_HEIGHT, ON_FOLD, Label, Line
from marker_compact.write.cutter.options import ExportOptions
from marker_compact.write.cutter.plan import CutPlan, PlannedPiece, plan_cuts

BOUNDARY, TURN_POINT, CURVE_POINT, NOTCH, MIRROR, GRAIN, INNER_LINE = "1", "2", "3", "4", "6", "7", "8"
CUT_OUT, DRILL, SEAM, ANNOTATION = "11", "13", "14", "15"
NAME_LENGTH = 20
TEXT_LENGTH = 250
SYSTEM_TEXT_HEIGHT = 2.5
CORNER = math.radians(12)
STRAIGHT = 40.0
"""Millimetres. The ends of a longer segment are turn points, so that no curve is fitted through them."""
PLAIN_LAYERS = {"LABEL": 7, "PEN": 5, "SEAM": 8, "GRAIN": 4, "DRILL": 3, "NOTCH": 6, "CUT-OUT": 30, "CUT": 1}
"""With their AutoCAD colour numbers."""


def write(lay: Lay, options: ExportOptions) -> bytes:
    plan = plan_cuts(lay)
    stream = io.StringIO(newline="\r\n")
    if options.plain:
        _plain(plan).write(stream)
    else:
        gerber_D6673.export_stream(_aama(plan), stream)
    return stream.getvalue().encode("ascii")


def _escaped(text: str) -> str:
    """In seven bits. DXF spells other characters as \\U+XXXX, and so do we with those that start its control codes."""

    def escape(found: re.Match[str]) -> str:
        return "".join(f"\\U+{unit}" for unit in found[0].encode("utf-16-be").hex(" ", 2).upper().split())

    while len(spelled := re.sub(r"[^ -~]|[\\^]|%(?=%)|(?<=%)%", escape, text)) > TEXT_LENGTH:
        text = text[:-1]
    return spelled


def _add_label(layout: Any, plan: CutPlan, label: Label, layer: str) -> None:
    at, angle = plan.baseline(label)
    place = {"layer": layer, "insert": _xy(at)}
    layout.add_text(_escaped(label.text), height=label.size * CAP_HEIGHT, rotation=round(angle, 3), dxfattribs=place)


def _xy(point: Line) -> tuple[float, float]:
    return round(float(point[0]), 3) + 0.0, round(float(point[1]), 3) + 0.0


def _is_closed(line: Line) -> bool:
    return len(line) > 3 and bool((line[0] == line[-1]).all())


def _plain(plan: CutPlan) -> Any:
    document = new("R2000", units=units.MM)
    for name, colour in PLAIN_LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    space.reset_extents((0, 0, 0), (*plan.size, 0))
    document.set_modelspace_vport(plan.size[1] * 1.1, (plan.size[0] / 2, plan.size[1] / 2))
    for piece in plan.pieces:
        marks = piece.marks
        for label in marks.labels:
            _add_label(space, plan, label, "LABEL")
        for drill in marks.drills:
            space.add_circle(_xy(plan.upright(drill.at)), drill.diameter / 2, {"layer": "DRILL"})
        layers = {"PEN": marks.lines, "SEAM": marks.seams, "GRAIN": (marks.grain,), "NOTCH": marks.notches}
        for layer, lines in (layers | {"CUT-OUT": piece.cut_outs, "CUT": piece.cuts}).items():
            for line in lines:
                _LightPolyline.add(space, plan.upright(line), layer)
    return document


class _Trace(DXFGraphic):
    """A polyline that writes its points in one go. With ezdxf's object for each, a large marker takes many seconds."""

    line: Line

    @classmethod
    def add(cls, layout: Any, line: Line, layer: str) -> None:
        trace = cls.new(dxfattribs={"layer": layer}, doc=layout.doc)
        trace.line = line.round(3) + 0.0
        layout.doc.entitydb.add(trace)
        layout.add_entity(trace)

    def places(self) -> list[str]:
        return [f" 10\n{x:.3f}\n 20\n{y:.3f}\n" for x, y in self.line.tolist()]


class _LightPolyline(_Trace):
    DXFTYPE = "LWPOLYLINE"

    def export_entity(self, tagwriter: Any) -> None:
        super().export_entity(tagwriter)
        closed = _is_closed(self.line)
        places = self.places()[: -1 if closed else None]
        tagwriter.write_str(f"100\nAcDbPolyline\n 90\n{len(places)}\n 70\n{int(closed)}\n" + "".join(places))


class _AamaPolyline(_Trace):
    """A cut line is followed by its turn and curve points."""

    DXFTYPE = "POLYLINE"

    def export_dxf(self, tagwriter: Any) -> None:
        layer, closed = self.dxf.layer, _is_closed(self.line)
        # A closed line repeats its first point as well: some programs go by the flag, and some by the point.
        places = self.places()
        text = [f"  0\nPOLYLINE\n  8\n{layer}\n 66\n1\n 70\n{int(closed)}\n"]
        text += [f"  0\nVERTEX\n  8\n{layer}\n{place}" for place in places]
        text += [f"  0\nSEQEND\n  8\n{layer}\n"]
        if closed and layer in (BOUNDARY, CUT_OUT):
            kinds = np.where(_turn_points(self.line), TURN_POINT, CURVE_POINT).tolist()
            text += [f"  0\nPOINT\n  8\n{kind}\n{place}" for kind, place in zip(kinds, places, strict=False)]
        tagwriter.write_str("".join(text))


def _turn_points(ring: Line) -> Line:
    steps = np.diff(ring, axis=0)
    headings, long = np.arctan2(steps[:, 1], steps[:, 0]), np.hypot(*steps.T) > STRAIGHT
    turns = np.abs((headings - np.roll(headings, 1) + math.pi) % math.tau - math.pi)
    return (turns > CORNER) | long | np.roll(long, 1)


def _aama(plan: CutPlan) -> Any:
    document = Drawing.new("R12")  # `new` would warn on stderr that R12 has no header unit.
    space = document.modelspace()
    for piece in plan.pieces:
        # Names are unique, as two blocks of one name and size would be taken for one piece.
        number = f"_{piece.number}"
        name = re.sub(r"[^A-Za-z0-9-]+", "_", seven_bit(piece.marks.name))[: NAME_LENGTH - len(number)] + number
        _fill_block(document.blocks.new(name.upper()), plan, piece, name)
        space.add_blockref(name.upper(), (0, 0), {"layer": BOUNDARY})
    now = datetime.now()
    style = {
        "Style Name": seven_bit(plan.material)[:NAME_LENGTH],
        "Creation Date": f"{now:%d-%m-%Y}",
        "Creation Time": f"{now:%H:%M}",
        "Author": "Compact Marker",
        "Sample Size": next((piece.marks.size for piece in plan.pieces if piece.marks.size), ""),
        "Units": "METRIC",
    }
    _add_system_text(space, style, np.array([0.0, -2 * SYSTEM_TEXT_HEIGHT]))
    return document


def _add_system_text(layout: Any, facts: dict[str, str], at: Line) -> None:
    for row, (key, value) in enumerate(facts.items()):
        place = {"layer": BOUNDARY, "insert": _xy(at - (0, 1.5 * SYSTEM_TEXT_HEIGHT * row))}
        layout.add_text(_escaped(f"{key}: {value}"), height=SYSTEM_TEXT_HEIGHT, dxfattribs=place)


def _fill_block(block: Any, plan: CutPlan, piece: PlannedPiece, name: str) -> None:
    marks = piece.marks
    facts = {"Piece Name": name} | ({"Size": marks.size} if marks.size else {})
    facts |= {"Quantity": "1,0", "Annotation": marks.name, "Material": one_line(plan.material)}
    _add_system_text(block, facts, plan.upright(shapely.get_coordinates(marks.outline.point_on_surface())[0]))

    outer, *inner = (shapely.get_coordinates(ring) for ring in shapely.get_rings(marks.outline))
    for layer, lines in ((BOUNDARY, [outer]), (CUT_OUT, inner), (SEAM, marks.seams), (INNER_LINE, marks.lines)):
        for line in lines:
            _AamaPolyline.add(block, plan.upright(line), layer)
    block.add_line(*map(_xy, plan.upright(marks.grain)), {"layer": GRAIN})
    if marks.on_fold:
        ends = outer[np.abs(outer[:, 1]) <= np.abs(outer[:, 1]).min() + ON_FOLD, 0]
        block.add_line(*(_xy(plan.upright((x, 0.0))) for x in (ends.min(), ends.max())), {"layer": MIRROR})
    for foot, tip in map(plan.upright, marks.notches):
        angle = round(math.degrees(math.atan2(*(tip - foot)[::-1])) % 360, 3)
        block.add_point((*_xy(foot), round(math.dist(foot, tip), 3)), {"layer": NOTCH, "angle": angle})
    for drill in marks.drills:
        block.add_point((*_xy(plan.upright(drill.at)), round(drill.diameter, 3)), {"layer": DRILL})
    for label in marks.labels:
        _add_label(block, plan, label, ANNOTATION)
