"""The SVG that shows ink from another format. A marker is drawn with it, and keeps it as its pattern."""

import math

from lxml import etree

from marker_compact.read.ink import ARROWHEAD, DECIMALS, Figure, Ink, Item
from marker_compact.store import attributes
from marker_compact.svg.document import INKSCAPE, LABEL, SODIPODI, SVG, Element, xml_text
from marker_compact.svg.pens import Pen

ARROW_COLOUR = "#1f6fb2"
ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def draw(ink: Ink) -> etree._ElementTree:
    """In millimetres. Each item is given its element."""
    width, height = (f"{side:.3f}" for side in ink.page.size)
    size = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = etree.Element(f"{{{SVG}}}svg", size, nsmap={None: SVG, "inkscape": INKSCAPE, "sodipodi": SODIPODI})  # type: ignore[dict-item]
    root.text = "\n"
    attributes.put(root, "sample-size", ink.sample_size or None)
    if len(ink.page.pages) > 1:
        view = etree.SubElement(root, f"{{{SODIPODI}}}namedview", id="namedview")
        for left, top, right, bottom in ink.page.pages:
            sides = {"x": left, "y": top, "width": right - left, "height": bottom - top}
            etree.SubElement(view, f"{{{INKSCAPE}}}page", {name: f"{side:.3f}" for name, side in sides.items()})
    if any(item.figures and item.figures[0].pen.end for item in ink.root.descendants()):
        arrow = {"id": ARROWHEAD, "orient": "auto", "markerUnits": "userSpaceOnUse", "overflow": "visible"}
        _add(_add(_add(root, "defs", {}), "marker", arrow), "path", {"d": "M0 0L-8 2.5V-2.5Z", "fill": ARROW_COLOUR})
    _draw_children(ink.root, root)
    return root.getroottree()


def path_data(line: Figure) -> str:
    if line.path:
        return line.path if isinstance(line.path, str) else line.path.data
    points = line.points
    is_closed = len(points) > 3 and points[0].tolist() == points[-1].tolist()
    numbers = points[:-1].ravel().tolist() if is_closed else points.ravel().tolist()
    pairs = f"%.{DECIMALS}f,%.{DECIMALS}f " * (len(numbers) // 2) % tuple(numbers)
    return f"M{pairs[:-1]}{'Z' * is_closed}"


def _add(parent: Element, kind: str, values: dict[str, str]) -> Element:
    element = etree.SubElement(parent, f"{{{SVG}}}{kind}", values)
    element.tail = "\n"
    return element


def _draw_children(group: Item, parent: Element) -> None:
    group.element = parent
    for item in group.children:
        values = {"id": item.id} if item.id else {}
        if item.is_layer:
            values[f"{{{INKSCAPE}}}groupmode"] = "layer"
        if item.name:
            values[LABEL] = xml_text(item.name)
        if item.is_hidden:
            values["style"] = "display:none"
        if item.figures and item.kind == "text":
            values |= _lettering(item.figures[0])
        elif item.figures:
            values |= _paint(item.figures[0].pen)
        if item.kind == "path":
            values["d"] = "".join(map(path_data, item.figures))
        element = _add(parent, item.kind, {**values, **item.data, **attributes.spelt(item.stated)})
        element.text = xml_text(item.words) or None
        _draw_children(item, element)


def _paint(pen: Pen) -> dict[str, str]:
    values = {"fill": pen.fill or "none"}
    if pen.stroke:
        values |= {"stroke": pen.stroke, "stroke-width": f"{pen.width:g}"}
    if pen.dashes:
        values["stroke-dasharray"] = " ".join(f"{length:g}" for length in pen.dashes)
    if pen.dashes and not pen.dashes[0]:
        values["stroke-linecap"] = "round"
    if pen.end:
        values["marker-end"] = f"url(#{pen.end})"
    return values


def _lettering(text: Figure) -> dict[str, str]:
    start, end = (complex(*point) for point in text.points.tolist())
    at = start + (end - start) * (text.anchor or 0)
    x, y = f"{at.real:.3f}", f"{at.imag:.3f}"
    values = {"x": x, "y": y, "font-family": "sans-serif", "font-size": f"{text.font_size:.3f}"}
    values["fill"] = text.pen.fill or "none"
    if text.anchor is None:
        # The file's font is not ours, and the words must cover the same ground.
        values |= {"textLength": f"{abs(end - start):.2f}", "lengthAdjust": "spacingAndGlyphs"}
    else:
        values["text-anchor"] = ANCHORS[text.anchor]
    if angle := round(math.degrees(math.atan2((end - start).imag, (end - start).real)), 3):
        values["transform"] = f"rotate({angle:g} {x} {y})"
    return values
