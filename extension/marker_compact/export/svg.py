"""The cutter SVG: flat paths in millimetres, with a layer and a colour for each tool."""

import math
from collections.abc import Iterable

import shapely
from lxml import etree

from marker_compact.export import inks
from marker_compact.export.lettering import one_line
from marker_compact.export.marks import Polyline, is_closed, rings_of
from marker_compact.export.options import ExportOptions
from marker_compact.export.plan import PlannedPiece, ToolPaths, machine_plan
from marker_compact.export.strokes import strokes_of
from marker_compact.model.lay import Lay
from marker_compact.store import attributes
from marker_compact.store.cut_lists import spell_cuts
from marker_compact.svg.document import INKSCAPE, LABEL, SVG, Element

STROKE = "0.2"
FLATNESS = 0.004
"""Millimetres that a cut line may lose. Two neighbours then still keep their gap, to 0.02 mm."""
ROLES = {"Cloth": "ignore", "Labels": "label", "Pen": "line", "Drill": "drill", "Notch": "notch", "Cut": None}
"""The layers, and what our own reader is to take their shapes for. They are in the order of work, for software that
takes a file from top to bottom."""


def write(lay: Lay, options: ExportOptions) -> bytes:
    plan = machine_plan(lay, options, FLATNESS)
    width, height = (f"{side:.3f}" for side in plan.size)
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}", "version": "1.1"}
    root = etree.Element(f"{{{SVG}}}svg", page, nsmap={None: SVG, "inkscape": INKSCAPE})  # type: ignore[dict-item]
    attributes.put(root, "export", one_line(plan.material))
    attributes.put(root, "export-spread", None if plan.spread == "open" else plan.spread)
    _add(root, "title", {}).text = plan.title
    if plan.how_to_fold:
        _add(root, "desc", {}).text = plan.how_to_fold
    groups = {"Data": _add(root, "metadata", {"id": "pieces"})} | {name: _layer(root, name) for name in ROLES}
    for line in (*plan.cloth_lines, *plan.repeat_lines, *plan.match_strokes):
        _add(groups["Cloth"], "path", _stroked([line], plan, inks.CLOTH))
    for note in (*plan.notes, *plan.match_labels):
        _add(_add(groups["Cloth"], "path", _stroked(strokes_of(note), plan, inks.CLOTH)), "title", {}).text = note.text
    for piece in plan.pieces:
        _add_marks(groups, plan, piece)
        _add_cuts(groups, plan, piece)
    for group in groups.values():
        if len(group) == 0:
            root.remove(group)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _add_marks(groups: dict[str, Element], plan: ToolPaths, piece: PlannedPiece) -> None:
    marks, number = piece.marks, attributes.spelt({"number": str(piece.number)})
    for label in marks.labels:
        x, y = label.at[0] - plan.corner[0], label.at[1] - plan.corner[1]
        baseline = attributes.spelt({"baseline": f"{x:.3f} {y:.3f} {math.degrees(label.angle):.3f} {label.size:.2f}"})
        if strokes := strokes_of(label):
            lettering = _add(groups["Labels"], "path", _stroked(strokes, plan, inks.LABEL) | number | baseline)
            _add(lettering, "title", {}).text = label.text
    for hole in marks.drills:
        x, y = hole.at[0] - plan.corner[0], hole.at[1] - plan.corner[1]
        circle = {"cx": f"{x:.3f}", "cy": f"{y:.3f}", "r": f"{hole.diameter / 2:.3f}"}
        _add(groups["Drill"], "circle", circle | _stroke(inks.DRILL) | number)
    for layer, ink, lines in (("Pen", inks.PEN, marks.pen_lines), ("Notch", inks.NOTCH, marks.notches)):
        for line in lines:
            _add(groups[layer], "path", _stroked([line], plan, ink) | number)


def _add_cuts(groups: dict[str, Element], plan: ToolPaths, piece: PlannedPiece) -> None:
    """One path states the whole piece. Where the knife spares a fold or a shared edge, that path is only data."""
    marks, number = piece.marks, attributes.spelt({"number": str(piece.number)})
    stated = {"cut": "true", "name": marks.name, **({"size": marks.size} if marks.size else {})}
    # For a file that was edited since, and is read as any other drawing.
    once = {"role": "outline", "cuts": spell_cuts([marks.cut(plan.material)])}
    lines = (*piece.cut_outs, *piece.cuts)
    if all(map(is_closed, lines)) and len(lines) == 1 + shapely.get_num_interior_rings(marks.outline):
        _add(groups["Cut"], "path", _stroked(lines, plan, inks.CUT) | number | attributes.spelt(stated | once))
        return
    unpainted = {"d": _path(rings_of([marks.outline]), plan), "fill": "none", "stroke": "none", "visibility": "hidden"}
    _add(groups["Data"], "path", unpainted | number | attributes.spelt(stated))
    for line in lines:
        _add(groups["Cut"], "path", _stroked([line], plan, inks.CUT) | number)


def _add(parent: Element, tag: str, values: dict[str, str]) -> Element:
    return etree.SubElement(parent, f"{{{SVG}}}{tag}", values)


def _layer(root: Element, name: str) -> Element:
    layer = _add(root, "g", {"id": name.lower(), f"{{{INKSCAPE}}}groupmode": "layer", LABEL: name})
    attributes.put(layer, "role", ROLES[name])
    return layer


def _stroke(ink: str) -> dict[str, str]:
    """Stated on every shape, as not all cutter software inherits styles."""
    return {"fill": "none", "stroke": ink, "stroke-width": STROKE}


def _stroked(lines: Iterable[Polyline], plan: ToolPaths, ink: str) -> dict[str, str]:
    return {"d": _path(lines, plan), **_stroke(ink)}


def _path(lines: Iterable[Polyline], plan: ToolPaths) -> str:
    subpaths = []
    for line in lines:
        closed = is_closed(line)
        steps = " L".join(f"{x:.3f},{y:.3f}" for x, y in (line[: -1 if closed else None] - plan.corner).tolist())
        subpaths.append(f"M{steps} Z" if closed else f"M{steps}")
    return " ".join(subpaths)
