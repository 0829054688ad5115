"""A pattern's ink, made ready for pointing at. Nothing here knows which lines are pieces."""

import math
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely import LineString, Polygon

from marker_compact.mend.web import Web, ends_of
from marker_compact.model.pattern import Point, Reading
from marker_compact.model.question import Questions
from marker_compact.model.transforms import as_matrix
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, as_point, bounds_of
from marker_compact.read.lines_left_out import figures_left_out, line_kind
from marker_compact.read.reading import Source
from marker_compact.read.tolerances import HEADLINE_MM, LONG_MM
from marker_compact.settings.options import Options
from marker_compact.svg.document import load
from marker_compact.svg.transforms import stretch

NO_WALLS = ("grain", "notch", "drill", "label", "match", "caption")
"""Roles of lines that never bound a piece."""
MOST_KINDS = 60
"""Of line that are each followed by themselves: those with the most ink. A pattern has a kind for each size."""
DRAWINGS_KEPT = 4
SHARP_RADIANS = math.radians(25)
"""The chords of a curve turn by less."""


class Drawing:
    def __init__(self, reading: Reading) -> None:
        self.to_page = as_matrix(reading.ink.to_page)
        source = Source(load(reading.ink.svg), None, Options(dpi=reading.dpi, mends=reading.mends))
        self.scale = stretch(self.to_page) / stretch(source.page.matrix)
        """By how much it is enlarged from the size that it states."""
        answers = {question.id: question.taken for question in reading.queries.questions}
        self.ink, _ = source.whole(Questions(answers), 1.0 if math.isclose(self.scale, 1) else self.scale)
        gone = set(figures_left_out(self.ink.figures, self.to_page, reading.mends.lines))
        self.figures = [x for x in self.ink.figures if x.kind != "image" and len(x.points) > 1 and x not in gone]
        self.tree = shapely.STRtree([_as_it_shows(figure) for figure in self.figures])
        self._shown = dict(zip(self.figures, self.tree.geometries, strict=True))
        self.walls = [figure for figure in self.figures if _may_bound(figure) and not self._shown[figure].is_empty]
        self._wall_tree = shapely.STRtree([self._shown[figure] for figure in self.walls])
        self._webs: dict[str, Web] = {}
        self.followed: dict[str, dict[Polygon, float]] = {}
        """For each kind of line that `nests` has followed: its outlines, and the share of each that it draws."""

    @cached_property
    def extent(self) -> float:
        """The longer side of all that is drawn."""
        if not self.figures:
            return 0.0
        left, top, right, bottom = bounds_of(self.figures)
        return max(right - left, bottom - top)

    def lines_of(self, figures: list[Figure]) -> list[LineString]:
        return list(shapely.get_parts([self._shown[figure] for figure in figures])) if figures else []

    def near(self, area: shapely.Geometry, reach: float) -> list[Figure]:
        return [self.figures[at] for at in np.sort(self.tree.query(area, "dwithin", reach))]

    def wall_at(self, at: Point, reach: float) -> Figure | None:
        """The nearest. Of several in one place, the one that is drawn on top."""
        found = self._wall_tree.query_nearest(shapely.Point(at), reach)
        return self.walls[found.max()] if len(found) else None

    def are_on_ink(self, points: np.ndarray, reach: float) -> np.ndarray:
        found = np.zeros(len(points), bool)
        found[self._wall_tree.query(points, "dwithin", reach)[0]] = True
        return found

    @cached_property
    def web(self) -> Web:
        """Of all its lines."""
        return Web(self.lines_of(self.walls))

    @cached_property
    def kinds(self) -> dict[str, list[Figure]]:
        """The lines that are drawn alike."""
        return dict(grouped(self.walls, line_kind))

    def web_of(self, kind: str) -> Web:
        if kind not in self._webs:
            self._webs[kind] = self.web if len(self.kinds) == 1 else Web(self.lines_of(self.kinds[kind]))
        return self._webs[kind]

    @cached_property
    def webs(self) -> dict[str, Web]:
        """Of each kind of line by itself."""
        lengths = {kind: sum(figure.line.length for figure in own) for kind, own in self.kinds.items()}
        kinds = sorted((kind for kind in lengths if lengths[kind] > LONG_MM), key=lambda kind: -lengths[kind])
        return {kind: self.web_of(kind) for kind in kinds[:MOST_KINDS]}

    @cached_property
    def closed(self) -> shapely.STRtree:
        """What each line encloses that is closed by itself."""
        areas = (shapely.polygons(figure.points) for figure in self.walls if figure.closed and not figure.place.clips)
        return shapely.STRtree([area for area in areas if area.is_valid])

    @cached_property
    def _corners(self) -> shapely.STRtree:
        """Where lines end, cross or bend sharply."""
        edges = self.web.edges
        crossings = ends_of(edges)[0] if len(edges) else np.zeros((0, 2))
        points, owner = shapely.get_coordinates(edges, return_index=True)
        steps = np.diff(points, axis=0).view(complex).ravel()
        is_bend = (owner[:-2] == owner[2:]) & (np.abs(np.angle(steps[1:] * steps[:-1].conj())) > SHARP_RADIANS)
        return shapely.STRtree(shapely.points(np.vstack([crossings, points[1:-1][is_bend]])))

    def snapped(self, at: Point, reach: float) -> Point:
        """To a corner within reach, or else onto a line."""
        point = shapely.Point(at)
        if reach <= 0:
            return at
        if len(corners := self._corners.query_nearest(point, reach)):
            return as_point(shapely.get_coordinates(self._corners.geometries[corners[0]])[0])
        if wall := self.wall_at(at, reach):
            return as_point(shapely.get_coordinates(shapely.shortest_line(self._shown[wall], point))[0])
        return at


@lru_cache(maxsize=DRAWINGS_KEPT)
def drawing_of(reading: Reading) -> Drawing:
    return Drawing(reading)


def _as_it_shows(figure: Figure) -> shapely.Geometry:
    line = figure.line
    for clip in figure.place.clips if figure.kind == "line" else ():
        if not clip.area.covers(line):
            line = line.intersection(clip.area.buffer(0.01, join_style="mitre"))
    parts = [part for part in shapely.get_parts(line) if part.geom_type == "LineString"]
    return parts[0] if len(parts) == 1 else shapely.MultiLineString([part for part in parts if not part.is_empty])


def _may_bound(figure: Figure) -> bool:
    pen = figure.pen
    if figure.kind != "line" or figure.lettered or figure.place.role in NO_WALLS or not figure.extent:
        return False
    is_a_glyph = pen.stroke is None and pen.dark and figure.extent < HEADLINE_MM
    return bool(pen.stroke or pen.fill) and not is_a_glyph and figure.place.clone is None
