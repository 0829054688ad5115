"""Writing into a drawing what its user says of it: the attributes and lines that the reader then obeys."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import shapely
from lxml import etree
from shapely import Polygon

from marker_compact.model.pattern import Marking, Matrix, Point
from marker_compact.model.transforms import inverse
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.store.matches import MATCH_INK, MATCH_RADIUS, spell_match
from marker_compact.svg.document import SVG, Element
from marker_compact.svg.drawn import Part
from marker_compact.svg.editor import remove
from marker_compact.svg.transforms import format_transform

PENS = {
    "grain": "fill:none;stroke:#12684a;stroke-width:1;stroke-dasharray:none",
    "fold": "fill:none;stroke:#8f2f86;stroke-width:1;stroke-dasharray:12,4,3,4",
    "notch": "fill:none;stroke:#1e2a33;stroke-width:0.5;stroke-dasharray:none",
    "drill": "fill:none;stroke:#1e2a33;stroke-width:0.3;stroke-dasharray:none",
    "outline": "fill:none;stroke:#1e2a33;stroke-width:0.5;stroke-dasharray:none",
    "flaw": "fill:#a32a1c;fill-opacity:0.35;fill-rule:evenodd;stroke:#a32a1c;stroke-width:1;stroke-dasharray:none",
}
DECIMALS = 4


def _within(parts: Iterable[Part]) -> Iterator[Element]:
    for part in parts:
        yield from list(part.element.iter(etree.Element))


def retire_lines(parts: Sequence[Part], role: str) -> None:
    """A line that we added goes, and one of the user's stays as a plain line."""
    for element in _within(parts):
        if attributes.get(element, "role") == role and attributes.has(element, "added"):
            remove(element)
        elif attributes.get(element, "role") == role:
            attributes.put(element, "role", "line")


def add_line(beside: Part, points: Sequence[Point], role: str) -> Part:
    """A line on the page, next to an element of a piece. An outline and a drill hole are closed."""
    stated = {"role": role, "added": "true"}
    path = _path(points, inverse(beside.parent_matrix), PENS[role], stated, closed=role in ("outline", "drill"))
    beside.element.addnext(path)
    return Part(path, beside.parent_matrix)


def add_match_point(parent: Element, to_parent: Matrix, point: Marking) -> Element:
    (x, y), style = point.points[0], f"fill:none;stroke:{MATCH_INK};stroke-width:0.8;stroke-dasharray:none"
    circle = {"cx": format_number(x), "cy": format_number(y), "r": f"{MATCH_RADIUS:g}", "style": style}
    stated = attributes.spelt(spell_match(point) | {"added": "true"})
    return etree.SubElement(parent, f"{{{SVG}}}circle", circle | {"transform": format_transform(to_parent)} | stated)


def add_flaw(root: Element, to_root: Matrix, outline: Polygon) -> None:
    root.append(area_path(outline, to_root, PENS["flaw"], {"flaw": "true"}))


def area_path(outline: Polygon, matrix: Matrix, pen: str, stated: Mapping[str, str]) -> Element:
    outer, *holes = (_path(list(ring.coords)[:-1], matrix, pen, stated, True) for ring in shapely.get_rings(outline))
    outer.set("d", " ".join(str(ring.get("d")) for ring in (outer, *holes)))
    return outer


def _path(points: Sequence[Point], matrix: Matrix, pen: str, stated: Mapping[str, str], closed: bool) -> Element:
    corners = " ".join(f"{format_number(x, DECIMALS)},{format_number(y, DECIMALS)}" for x, y in points)
    drawn = {"d": f"M {corners}{' Z' if closed else ''}", "transform": format_transform(matrix), "style": pen}
    return etree.Element(f"{{{SVG}}}path", drawn | attributes.spelt(stated))
