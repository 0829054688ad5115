"""A picture as an SVG file, whose words stay text that a designer can edit."""

from lxml import etree

from marker_compact.export.layout.picture import Figure, Picture, Words
from marker_compact.export.lettering import one_line
from marker_compact.export.marks import is_closed
from marker_compact.store import attributes
from marker_compact.store.authorship import DRAWN, sealed
from marker_compact.svg.document import SVG, Element

MARGIN = 3.0
FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
"""Their letters have the same widths, for which the picture has left room."""
ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def svg_of(picture: Picture, title: str) -> bytes:
    width, height = (f"{side + 2 * MARGIN:.2f}" for side in (picture.width, picture.height))
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"{-MARGIN} {-MARGIN} {width} {height}"}
    root = etree.Element(f"{{{SVG}}}svg", page, nsmap={None: SVG})  # type: ignore[dict-item]
    etree.SubElement(root, f"{{{SVG}}}title").text = one_line(title)
    # Its pieces are not at true size, so our reader must not take them for a pattern.
    shared = {"font-family": FONTS, "stroke-linejoin": "round", **attributes.spelt({"role": "ignore"})}
    group = etree.SubElement(root, f"{{{SVG}}}g", shared)
    for item in picture.items:
        if isinstance(item, Figure):
            _add_figure(group, item)
        else:
            _add_words(group, item)
    return sealed(etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True), DRAWN)


def _add_figure(parent: Element, figure: Figure) -> None:
    style = figure.style
    steps = (" L".join(f"{x:.2f},{y:.2f}" for x, y in line.tolist()) + " Z" * is_closed(line) for line in figure.lines)
    values = {"d": " ".join(f"M{each}" for each in steps), "fill": style.fill or "none", "fill-rule": "evenodd"}
    if style.width:
        values |= {"stroke": style.ink, "stroke-width": f"{style.width:g}"}
    if style.dashes:
        values["stroke-dasharray"] = " ".join(f"{dash:g}" for dash in style.dashes)
    etree.SubElement(parent, f"{{{SVG}}}path", values)


def _add_words(parent: Element, words: Words) -> None:
    x, y = f"{words.x:.2f}", f"{words.y:.2f}"
    values = {"x": x, "y": y, "font-size": f"{words.size:.2f}", "fill": words.ink, "text-anchor": ANCHORS[words.align]}
    if words.bold:
        values["font-weight"] = "bold"
    if words.upward:
        values["transform"] = f"rotate(-90 {x} {y})"
    etree.SubElement(parent, f"{{{SVG}}}text", values).text = one_line(words.text)
