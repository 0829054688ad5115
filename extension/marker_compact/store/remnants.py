"""Remnants, hides and sheets in a drawing: shapes that state their cloth, and bolts that are no rectangles."""

import re
from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.model.cloth import Remnant
from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import heading, inverse
from marker_compact.store import attributes
from marker_compact.store.statements import area_path
from marker_compact.svg.document import LABEL, Element, mention, tag, xml_text
from marker_compact.svg.drawn import DrawnBolt, DrawnPattern, DrawnRemnant, Part
from marker_compact.svg.lengths import BadValue
from marker_compact.svg.shapes import SHAPES, subpaths
from marker_compact.svg.transforms import Points, parse_transform
from marker_core import MarkerError

RECTANGLE = 0.999
"""A bolt that fills less than this share of the rectangle round it is a remnant."""
SMALLEST_RING = 1.0
"""Square millimetres."""
NEARLY_CLOSED = 0.05
"""A line whose ends are this share of its length apart, or less, is a ring."""
PEN = "fill:none;fill-rule:evenodd;stroke:#8c6d31;stroke-width:1"
GRAIN_NAME = re.compile("grain", re.IGNORECASE)


def with_remnants(pattern: DrawnPattern) -> DrawnPattern:
    """The reader sets these shapes apart with the bolts. A grain line that lies loose on one goes with it."""
    bolts, remnants = [], []
    for bolt in pattern.bolts:
        try:
            found = _remnants(bolt) if "cloth" in bolt.settings or not _is_rectangle(bolt) else []
        except BadValue as error:
            raise MarkerError(f"{mention(bolt.element)} has {error}. Mend or delete it.") from None
        remnants += found
        bolts += [] if found else [bolt]
    if not remnants:
        return pattern
    limits.hold(len(remnants), limits.REMNANTS, "remnants", "Keep those that may be used.")
    ignored = list(pattern.ignored)
    for thing in pattern.ignored:
        middle = shapely.box(*thing.bounds).centroid
        if (index := next((at for at, each in enumerate(remnants) if each.outline.contains(middle)), None)) is not None:
            lines = (line for part in thing.parts for line in _lines(part.element, part.parent_matrix))
            grain = next((_direction(points) for element, points, _ in lines if _is_grain_line(element)), None)
            own = remnants[index]
            remnants[index] = replace(own, parts=own.parts + thing.parts, grain=own.grain if grain is None else grain)
            ignored.remove(thing)
    return replace(pattern, bolts=tuple(bolts), remnants=tuple(remnants), ignored=tuple(ignored))


def _is_rectangle(bolt: DrawnBolt) -> bool:
    if tag(bolt.element) == "rect":
        return True
    area = _area([points for _, points, closed in _lines(bolt.element, bolt_part(bolt).parent_matrix) if closed])
    return bool(area.is_empty or area.area >= RECTANGLE * shapely.oriented_envelope(area).area)


def bolt_part(bolt: DrawnBolt) -> Part:
    return Part(bolt.element, bolt.matrix @ inverse(parse_transform(bolt.element.get("transform"))))


def _remnants(bolt: DrawnBolt) -> list[DrawnRemnant]:
    part = bolt_part(bolt)
    lines = list(_lines(part.element, part.parent_matrix))
    is_one_shape = tag(part.element) in SHAPES
    area = _area([points for element, points, closed in lines if closed and not _is_grain_line(element)])
    if area.is_empty:
        raise MarkerError(f"{mention(part.element)} is stated to be cloth, but has no closed outline. Close it.")
    strokes = [(element, points) for element, points, closed in lines if not closed and not is_one_shape]
    strokes.sort(key=lambda stroke: (not _is_grain_line(stroke[0]), -shapely.LineString(stroke[1]).length))
    name = bolt.settings.get("name") or part.element.get(LABEL) or part.element.get("id") or ""
    remnants = []
    for outline in shapely.get_parts(area):
        on_it = (points for _, points in strokes if outline.envelope.contains(shapely.LineString(points).centroid))
        grain = next(map(_direction, on_it), 0.0)
        remnants.append(
            DrawnRemnant(bolt.settings.get("cloth", bolt.settings.get("bolt", "")), name, outline, (part,), grain)
        )
    return remnants


def _lines(element: Element, above: Matrix) -> Iterator[tuple[Element, Points, bool]]:
    """Each line in or under an element, on the page, and whether it is a ring."""
    matrix = above @ parse_transform(element.get("transform"))
    if element.get("display") == "none" or re.search(r"display\s*:\s*none", element.get("style", "")):
        return
    if tag(element) in SHAPES:
        for line in (line for line in subpaths(element, matrix) if len(line.points) > 1):
            ends, whole = shapely.LineString(line.points[[0, -1]]), shapely.LineString(line.points)
            yield element, line.points, line.closed or ends.length <= NEARLY_CLOSED * whole.length
    elif tag(element) in ("g", "a"):
        for child in element.iterchildren("{*}*"):
            yield from _lines(child, matrix)


def _area(rings: list[Points]) -> shapely.Geometry:
    """The outermost rings, less all that lie in them."""
    areas = [shapely.make_valid(Polygon(ring), method="structure") for ring in rings if len(ring) > 2]
    outer: list[shapely.Geometry] = []
    inner: list[shapely.Geometry] = []
    for area in sorted((area for area in areas if area.area > SMALLEST_RING), key=lambda area: -area.area):
        (inner if any(area.intersects(other) and not area.touches(other) for other in outer) else outer).append(area)
    flaws = shapely.union_all(inner)
    parts = [part for area in outer for part in shapely.get_parts(area - flaws) if isinstance(part, Polygon)]
    return shapely.GeometryCollection([part for part in parts if part.area > SMALLEST_RING])


def _is_grain_line(element: Element) -> bool:
    for each in (element, *element.iterancestors()):
        if (role := attributes.get(each, "role")) or attributes.has(each, "cloth") or attributes.has(each, "bolt"):
            return role == "grain"
        if GRAIN_NAME.search(f"{each.get('id')} {each.get(LABEL)} {each.get('class')}"):
            return True
    return "marker-" in f"{element.keys()} {element.get('style')}".replace(attributes.full_name(""), "")


def _direction(points: Points) -> float:
    """From a line's start to its farthest point, so that an arrow's head changes nothing."""
    farthest = max(points, key=lambda point: float(((point - points[0]) ** 2).sum()))
    return heading(tuple(points[0]), tuple(farthest))


def state_cloth(element: Element, material: str) -> None:
    """A bolt that is no rectangle becomes a remnant by name, as the marker gets a bolt of its own."""
    if attributes.has(element, "bolt") or attributes.has(element, "cloth"):
        attributes.put(element, "bolt", None)
        attributes.put(element, "cloth", material)


def add_remnant(root: Element, to_root: Matrix, remnant: Remnant, material: str) -> None:
    path = area_path(remnant.outline, to_root, PEN, {"cloth": material, "brought": "true"})
    path.set(LABEL, xml_text(remnant.name))
    root.append(path)


def was_brought(element: Element) -> bool:
    """It was drawn in from another file, and is none of the user's own art."""
    return attributes.has(element, "brought")


def retire_remnant(element: Element) -> None:
    for name, value in (("cloth", None), ("bolt", None), ("role", "ignore")):
        attributes.put(element, name, value)
