"""From a place on the page to the shapes that draw it."""

from dataclasses import dataclass, replace

import shapely
from shapely import Polygon

from marker_compact.model.pattern import Point
from marker_compact.read.formats.svg.walk import svg_ink
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.finding import all_rings
from marker_compact.read.parts import element_of, parent_matrix
from marker_compact.svg.drawn import DrawnPattern, Part
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import Styles
from marker_compact.svg.viewports import read_page


@dataclass(frozen=True)
class ClosedShape:
    area: Polygon
    lines: tuple[Part, ...]
    is_own: bool
    """Its lines draw nothing else."""


class Picker:
    """Its parts are elements of the pattern's own document."""

    def __init__(self, pattern: DrawnPattern) -> None:
        root = pattern.document.getroot()
        page = replace(read_page(root, None), matrix=pattern.page_matrix)
        self._ink = svg_ink(Rewriter(root, Styles(root)), page)
        self._lines = [figure for figure in self._ink.figures if figure.kind != "text"]

    def shape_at(self, at: Point, within: float) -> ClosedShape | None:
        """The closed shape whose line passes near a point or, with none, the smallest that holds the point."""
        point = shapely.Point(at)
        rings = all_rings([replace(each, place=replace(each.place, role=None)) for each in self._lines])
        near = [ring for ring in rings if ring.area.exterior.dwithin(point, within)]
        around = [ring for ring in rings if ring.area.contains(point)]
        if near:
            ring = min(near, key=lambda ring: ring.area.exterior.distance(point))
        elif around:
            ring = min(around, key=lambda ring: ring.size)
        else:
            return None
        movables = {figure.movable for figure in ring.figures}
        is_own = sum(figure.movable in movables for figure in self._ink.figures) <= len(ring.figures)
        return ClosedShape(ring.area, tuple(self._parts(ring.figures)), is_own)

    def _parts(self, figures: list[Figure]) -> list[Part]:
        movables = dict.fromkeys(figure.movable for figure in figures)
        return [Part(element_of(movable), parent_matrix(movable)) for movable in movables]
