"""The SVG of a PDF's sheets: side by side on one page, in millimetres, with a layer for each of the PDF's."""

import cmath
import math
from itertools import groupby

import numpy as np
from lxml import etree

from marker_compact.read.formats.pdf.assemble import SheetInk
from marker_compact.read.formats.pdf.layers import Layer, Layers, stated_in
from marker_compact.read.formats.pdf.page import PdfLine
from marker_compact.read.formats.pdf.words import PdfText
from marker_compact.read.ink.hints import layer_sizes
from marker_compact.read.pages import boxes
from marker_compact.store import attributes
from marker_compact.svg.document import INKSCAPE, LABEL, SODIPODI, SVG, Element, xml_text

SPACE_MM = 40.0
"""Between sheets: farther than a label ever stands from its piece."""
ROW_MM = 1500.0
HAIRLINE_MM = 0.1
UNLAYERED = "Pattern"


def arrange(sheets: list[SheetInk]) -> tuple[list[complex], complex]:
    """How far each sheet moves, and the size of the page that holds them all."""
    bounds = [boxes.around([sheet.box, *(line.bounds for line in sheet.lines)]) for sheet in sheets]
    row = max(ROW_MM, math.sqrt(sum(map(boxes.area, bounds))), *(boxes.size(box)[0] for box in bounds))
    shifts, x, top, right, bottom = [], 0.0, 0.0, 0.0, 0.0
    for box in bounds:
        width, height = boxes.size(box)
        if x + width > row:
            x, top = 0.0, bottom + SPACE_MM
        shifts.append(complex(x - box[0], top - box[1]))
        x, right, bottom = x + width + SPACE_MM, max(right, x + width), max(bottom, top + height)
    # One sheet keeps the page that it was drawn for, by which its border is known.
    margin = complex(SPACE_MM, SPACE_MM) / 2 * (len(sheets) > 1)
    return [shift + margin for shift in shifts], complex(right, bottom) + 2 * margin


def draw(sheets: list[SheetInk], shifts: list[complex], size: complex) -> bytes:
    width, height = f"{size.real:.3f}", f"{size.imag:.3f}"
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = etree.Element(f"{{{SVG}}}svg", page, nsmap={None: SVG, "inkscape": INKSCAPE, "sodipodi": SODIPODI})  # type: ignore[dict-item]
    if len(sheets) > 1:
        view = etree.SubElement(root, f"{{{SODIPODI}}}namedview", id="namedview")
        for sheet, shift in zip(sheets, shifts, strict=True):
            placing = boxes.as_rectangle(boxes.moved(sheet.box, shift.real, shift.imag))
            etree.SubElement(view, f"{{{INKSCAPE}}}page", placing)
    layers = _LayerGroups(root)
    for sheet, shift in zip(sheets, shifts, strict=True):
        for _, path in groupby(sheet.lines, lambda line: id(line) if line.path < 0 else (line.path, line.pen)):
            lines = list(path)
            _add_path(layers.group(lines[0].pen.layers), lines, shift)
        for text in sheet.texts:
            _add_text(layers.group(text.lettering.layers), text, shift)
    layers.hide_those_switched_off()
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


class _LayerGroups:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._groups: dict[Layers, Element] = {}

    def group(self, layers: Layers) -> Element:
        """A stated piece is one group, whichever layers its ink is on."""
        if stated_in(layers):
            layers = tuple(layer for layer in layers if layer.stated)
        if layers not in self._groups:
            last = layers[-1] if layers else Layer(UNLAYERED)
            parent = self.group(layers[:-1]) if layers[:-1] or last.stated else self._root
            self._groups[layers] = etree.SubElement(parent, f"{{{SVG}}}g", self._attributes(last))
        return self._groups[layers]

    def _attributes(self, layer: Layer) -> dict[str, str]:
        if layer.stated:
            return attributes.spelt({key: text for key, text in layer.stated if key not in ("number", "sheet")})
        return {"id": f"layer{len(self._groups) + 1}", f"{{{INKSCAPE}}}groupmode": "layer", LABEL: xml_text(layer.name)}

    def hide_those_switched_off(self) -> None:
        """A size that the PDF opens without can still be chosen."""
        sizes = {group for parent in (self._root, *self._groups.values()) for group in layer_sizes(parent)}
        for layers, group in self._groups.items():
            if layers and not layers[-1].shown and sizes.isdisjoint([*group.iterancestors(), *group.iter()]):
                group.set("style", "display:none")


def _add_path(layer: Element, lines: list[PdfLine], shift: complex) -> None:
    pen = lines[0].pen
    stated = {"d": "".join(_path_data(line, shift) for line in lines), "fill": pen.fill or "none"}
    if pen.even_odd:
        stated["fill-rule"] = "evenodd"
    if pen.stroke:
        stated |= {"stroke": pen.stroke, "stroke-width": f"{max(pen.width, HAIRLINE_MM):g}"}
    if pen.dashes:
        stated["stroke-dasharray"] = " ".join(f"{length:g}" for length in pen.dashes)
        if not pen.dashes[0]:
            stated["stroke-linecap"] = "round"
    etree.SubElement(layer, f"{{{SVG}}}path", stated)


def _path_data(line: PdfLine, shift: complex) -> str:
    if line.curve is None:
        points = line.points[: -1 if line.closed else None] + np.array([shift.real, shift.imag])
        return "M" + " ".join(f"{x:.3f},{y:.3f}" for x, y in points.tolist()) + "Z" * line.closed
    shift += complex(*line.points[0]) - line.curve.nodes[0]
    nodes = (f"{at.real:.3f},{at.imag:.3f}" for at in (node + shift for node in line.curve.nodes))
    data = ["M" + next(nodes)]
    data += (
        f"C{next(nodes)} {next(nodes)} {next(nodes)}" if step == "C" else "L" + next(nodes) for step in line.curve.steps
    )
    return "".join(data) + "Z" * (line.curve.closed or not line.stroked)


def _add_text(layer: Element, text: PdfText, shift: complex) -> None:
    lettering, at = text.lettering, text.at + shift
    x, y = f"{at.real:.2f}", f"{at.imag:.2f}"
    stated = {"x": x, "y": y, "font-family": "sans-serif", "font-size": f"{text.size:.2f}", "fill": lettering.colour}
    # The PDF's font is not ours, and the words must cover the same ground.
    stated |= {"textLength": f"{abs(lettering.length):.2f}", "lengthAdjust": "spacingAndGlyphs"}
    if angle := round(math.degrees(cmath.phase(lettering.direction)), 2):
        stated["transform"] = f"rotate({angle:g} {x} {y})"
    etree.SubElement(layer, f"{{{SVG}}}text", stated).text = xml_text(text.words)
