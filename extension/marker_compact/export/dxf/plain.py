"""A DXF for CAM: loose polylines in cutting order, on a layer for each tool."""

from typing import Any, TextIO

from ezdxf import units
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.filemanagement import new

from marker_compact.export import inks
from marker_compact.export.dxf.tags import AUTHOR, Spelled, escaped, places
from marker_compact.export.labels import CAP_HEIGHT, Label
from marker_compact.export.lettering import one_line
from marker_compact.export.marks import Polyline, is_closed
from marker_compact.export.plan import ToolPaths

LAYERS = {"LABEL": 7, "PEN": 5, "SEAM": 8, "GRAIN": 4, "DRILL": 3, "NOTCH": 6, "CUT-OUT": 30, "CUT": 1}
"""With their AutoCAD colour numbers."""
REMNANT_LAYER, FOLDING_LAYER, REPEAT_LAYER = "REMNANT", "FOLDING", "REPEAT"
"""None is plotted."""


class _Polyline(Spelled):
    """ezdxf writes its handle, owner and layer."""

    DXFTYPE = "LWPOLYLINE"

    def export_dxf(self, tagwriter: Any) -> None:
        DXFGraphic.export_dxf(self, tagwriter)
        super().export_dxf(tagwriter)


def write_plain(plan: ToolPaths, stream: TextIO) -> None:
    document = new("R2000", units=units.MM)
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    document.layers.get("CUT").description = escaped(f"{AUTHOR}: {one_line(plan.material)}")
    if plan.spread != "open":
        document.layers.get("CUT-OUT").description = f"{AUTHOR}: {plan.spread}"
    space = document.modelspace()
    space.reset_extents((0, 0, 0), (*plan.size, 0))
    # ezdxf copies those to the header only if they do not start at the origin.
    document.header["$EXTMIN"], document.header["$EXTMAX"] = (0, 0, 0), (*plan.size, 0)
    document.set_modelspace_vport(plan.size[1] * 1.1, (plan.size[0] / 2, plan.size[1] / 2))
    cloth_layer = REMNANT_LAYER if plan.remnants else FOLDING_LAYER
    if plan.remnants or plan.how_to_fold:
        cloth = document.layers.add(cloth_layer, true_color=int(inks.CLOTH[1:], 16), plot=False)
        if plan.how_to_fold:
            cloth.description = escaped(plan.how_to_fold)
    for line in plan.cloth_lines:
        _add_polyline(space, plan.upright(line), cloth_layer)
    for note in plan.notes:
        _add_text(space, plan, note, cloth_layer)
    if plan.repeat:
        document.layers.add(REPEAT_LAYER, true_color=int(inks.CLOTH[1:], 16), plot=False)
    for line in (*plan.repeat_lines, *plan.match_strokes):
        _add_polyline(space, plan.upright(line), REPEAT_LAYER)
    for label in plan.match_labels:
        _add_text(space, plan, label, REPEAT_LAYER)
    for piece in plan.pieces:
        marks = piece.marks
        for label in marks.labels:
            _add_text(space, plan, label, "LABEL")
        for drill in marks.drills:
            space.add_circle(plan.upright(drill.at).round(3).tolist(), drill.diameter / 2, {"layer": "DRILL"})
        grain = (marks.grain,) if len(marks.grain) else ()
        layers = {"PEN": marks.lines, "SEAM": marks.seams, "GRAIN": grain, "NOTCH": marks.notches}
        for layer, lines in (layers | {"CUT-OUT": piece.cut_outs, "CUT": piece.cuts}).items():
            for line in lines:
                _add_polyline(space, plan.upright(line), layer)
    document.write(stream)


def _add_text(space: Any, plan: ToolPaths, label: Label, layer: str) -> None:
    at, angle = plan.baseline(label)
    place = {"layer": layer, "insert": at.round(3).tolist(), "rotation": round(angle, 3)}
    space.add_text(escaped(label.text), height=label.size * CAP_HEIGHT, dxfattribs=place)


def _add_polyline(space: Any, line: Polyline, layer: str) -> None:
    closed = is_closed(line)
    points = places(line[: -1 if closed else None])
    head = f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{int(closed)}\n"
    _Polyline.add(space, head + "".join(points), layer)
