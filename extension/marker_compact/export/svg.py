"""The cutter SVG: flat paths in millimetres, with a layer and a colour for each tool."""

import math

from lxml import etree

from marker_compact.export import inks
from marker_compact.export.lettering import one_line
from marker_compact.export.marks import Polyline, is_closed
from marker_compact.export.options import ExportOptions
from marker_compact.export.plan import plan_cuts
from marker_compact.model.lay import Lay
from marker_compact.store import attributes
from marker_compact.store.cut_lists import spell_cuts
from marker_compact.svg.document import INKSCAPE, LABEL, SVG, Element

STROKE = "0.2"
ROLES = {"Labels": "label", "Pen": "line", "Drill": "drill", "Notch": "notch", "Cut": None}
"""The layers, and what our own reader is to take their shapes for."""


def write(lay: Lay, options: ExportOptions) -> bytes:
    plan = plan_cuts(lay)
    width, height = (f"{side:.3f}" for side in plan.size)
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}", "version": "1.1"}
    root = etree.Element(f"{{{SVG}}}svg", page, nsmap={None: SVG, "inkscape": INKSCAPE})  # type: ignore[dict-item]
    _add(root, "title", {}).text = one_line(plan.material)
    # In the order of work, for software that takes a file from top to bottom.
    labels, pen, drill, notch, cut = (_layer(root, name) for name in ROLES)
    attributes.put(root, "export", one_line(plan.material))
    attributes.put(root, "export-spread", None if plan.spread == "open" else plan.spread)
    for piece in plan.pieces:
        marks, number = piece.marks, attributes.spelt({"number": str(piece.number)})
        for label in marks.labels:
            x, y = label.at[0] - plan.corner[0], label.at[1] - plan.corner[1]
            font = {"font-family": "sans-serif", "font-size": f"{label.size:.2f}", "fill": inks.LABEL}
            text = _add(labels, "text", {"x": f"{x:.3f}", "y": f"{y:.3f}", **font, **number})
            text.text = label.text
            if label.angle:
                text.set("transform", f"rotate({math.degrees(label.angle):.3f} {x:.3f} {y:.3f})")
        for hole in marks.drills:
            x, y = hole.at[0] - plan.corner[0], hole.at[1] - plan.corner[1]
            circle = {"cx": f"{x:.3f}", "cy": f"{y:.3f}", "r": f"{hole.diameter / 2:.3f}"}
            _add(drill, "circle", circle | _stroke(inks.DRILL) | number)
        # For a file that was edited since, and is read as any other drawing.
        once = {"role": "outline", "name": marks.name, "cuts": spell_cuts([marks.cut(plan.material)])}
        for layer, ink, lines, stated in (
            (pen, inks.PEN, marks.pen_lines, {}),
            (notch, inks.NOTCH, marks.notches, {}),
            (cut, inks.CUT, piece.cut_outs, {"role": "hole"}),
            (cut, inks.CUT, piece.cuts, once),
        ):
            for line in lines:
                facts = number | attributes.spelt(stated if is_closed(line) else {})
                _add(layer, "path", {"d": _path(line - plan.corner), **_stroke(ink), **facts})
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _add(parent: Element, tag: str, values: dict[str, str]) -> Element:
    return etree.SubElement(parent, f"{{{SVG}}}{tag}", values)


def _layer(root: Element, name: str) -> Element:
    layer = _add(root, "g", {"id": name.lower(), f"{{{INKSCAPE}}}groupmode": "layer", LABEL: name})
    attributes.put(layer, "role", ROLES[name])
    return layer


def _stroke(ink: str) -> dict[str, str]:
    """Stated on every shape, as not all cutter software inherits styles."""
    return {"fill": "none", "stroke": ink, "stroke-width": STROKE}


def _path(line: Polyline) -> str:
    closed = is_closed(line)
    steps = " L".join(f"{x:.3f},{y:.3f}" for x, y in line[: -1 if closed else None].tolist())
    return f"M{steps} Z" if closed else f"M{steps}"
