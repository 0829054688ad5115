"""Shapes and lines that may be part of the piece beside them: allowances, darts, flaps and the facets of a mesh."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.pattern import Point
from marker_compact.model.question import Choice
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.labels import words
from marker_compact.read.measures import are_parallel, is_only_measures, is_straight
from marker_compact.read.outlines.finding import may_be_fragment
from marker_compact.read.outlines.graph import chains, faces, landings
from marker_compact.read.outlines.rings import Ring, follows, is_thinner
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.questions import PendingQuestions, Topic
from marker_compact.read.tolerances import (
    BREAK_MM,
    LARGE_MM2,
    NOTCH_MM,
    SMALLEST_MM2,
    USUAL_ALLOWANCE_MM,
    WIDEST_ALLOWANCE_MM,
)

ALIKE = 0.85
"""A seam line that strays across its cut line still has this share of its area inside it."""
LINED = 0.7
"""The share of a panel's edge that strips must line to be its allowance."""
ONE_LONG_SIDE = 0.35
"""Of a strip's whole edge."""
LIES_ON = 0.3
"""A strip with this share of it on a panel does not line it."""
PARALLEL = 0.25
"""The distance of an allowance from its seam varies by less than this share along one line."""
LEAST_BESIDE = 0.1
"""The share of a piece's edge that lines must run beside to be worth a question."""
SAMPLES = np.linspace(0.05, 0.95, 9)
DART_SHARE = 1 / 8
"""Of its piece, at most."""
ENCLOSED = 0.7
"""The share of a dart's edge that its two legs make up, at least. One side of a neighbour is under a half."""
ONE_SIDE = 0.2
"""Of a flap's whole edge. Pieces that were only pushed together touch for less."""
SLIP = 0.02
"""The share of a flap that may lie on its piece."""
FEWEST_FACETS = 20
"""A patchwork block or a cutting diagram has fewer shapes that touch."""
FACET_CORNERS = 4
FACET_GAP_MM = 0.1
UNLIKE_SHARE = 0.3
"""Of a mesh's facets, which differ in area even if it is symmetric. Patchwork repeats a few shapes."""
WIDEN, KEEP, APART, JOINED = "outside", "drawn", "apart", "joined"

MESH = Topic(
    "mesh",
    "it is drawn as a mesh of small shapes with no labels. Are they one piece?",
    (Choice(WIDEN, "One piece: cut round the outside"), Choice(APART, "Each is a piece of its own")),
    WIDEN,
)
DART = Topic(
    "dart",
    "a shape with no label fills a gap in its outline. Is it a dart, or a piece of its own?",
    (Choice(WIDEN, "A dart: cut round the outside"), Choice(APART, "A piece of its own")),
    WIDEN,
)
FLAP = Topic(
    "flap",
    "it has no label, and shares a side with a piece of another colour. Is it a flap of that piece?",
    (Choice(APART, "No: it is a piece of its own"), Choice(JOINED, "Yes: cut the two as one")),
    APART,
)
STRIPS = Topic(
    "strips",
    "narrow strips line its edges. Are they its seam allowance, or pieces of their own?",
    (Choice(WIDEN, "Its allowance: cut round the outside"), Choice(APART, "Pieces of their own")),
    WIDEN,
)
LINES_BESIDE = Topic(
    "allowance",
    "lines run outside its outline and do not close round it. They may be its seam allowance. Where is it cut?",
    (Choice(KEEP, "On its closed outline"), Choice(WIDEN, "On the outer lines, where there are any")),
    KEEP,
)
SPACE_BESIDE = Topic(
    "attached",
    "lines of another kind leave its outline and come back to it. Is what they enclose part of the piece?",
    (Choice(KEEP, "No: cut its closed outline"), Choice(WIDEN, "Yes: cut round the outside")),
    KEEP,
)


def join_crossing_allowances(rings: list[Ring]) -> None:
    """A panel and a lighter line that nearly runs round it are one piece, which is cut round the outside of both."""
    large = [ring for ring in rings if ring.size > LARGE_MM2]
    light = [ring for ring in large if not ring.first.place.role and (ring.dashed or not ring.first.pen.fill)]
    solid = [ring for ring in large if not ring.dashed]
    if not any(ring.dashed for ring in light):
        solid = [ring for ring in solid if ring.first.pen.fill]
    for at, other in near_pairs([ring.area for ring in light], [ring.area for ring in solid]):
        outer, inner = light[at], solid[other]
        if inner.size_name != outer.size_name or not outer.size / 2 <= inner.size < outer.size:
            continue
        if not (outer.dashed or inner.first.pen.fill) or outer.holds(inner):
            continue
        if inner.area.intersection(outer.area).area > ALIKE * inner.size:
            whole = Polygon(outer.area.union(inner.area).exterior)
            if follows(inner.area, whole):
                outer.reshape(whole, [])


@dataclass
class Addition:
    """What may be joined to a piece."""

    host: Candidate
    shapes: list[Candidate] = field(default_factory=list)
    lines: list[Figure] = field(default_factory=list)
    areas: list[Polygon] = field(default_factory=list)
    """That those lines enclose."""
    at: Point | None = None


@dataclass
class Neighbours:
    candidates: list[Candidate]
    """All but the declared ones."""
    strays: list[Figure]
    layout: Containment

    @property
    def pieces(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.reason is None]

    def is_bare(self, candidate: Candidate) -> bool:
        ring = candidate.ring
        return candidate.hosts and not self.layout.lines(ring) and not self.layout.is_marked(ring)


def join_neighbours(near: Neighbours, pending: PendingQuestions) -> list[Candidate]:
    """The candidates, less those that have become part of another. Each addition is a question."""
    for topic, additions in JOINS:
        gone: set[Candidate] = set()
        for addition in additions(near):
            host, shapes = addition.host, addition.shapes
            if gone.intersection([host, *shapes]):
                continue
            joins = pending.choice(topic) in (WIDEN, JOINED)
            # The question of a flap names the flap.
            about = shapes[0] if topic is FLAP else host
            pending.note(topic, about.ring, host if joins else about, addition.at)
            if joins:
                _widen(addition)
                gone.update(shapes)
        near.candidates = [candidate for candidate in near.candidates if candidate not in gone]
    return near.candidates


def _widen(addition: Addition) -> None:
    host, hair = addition.host, BREAK_MM / 4
    areas = [host.ring.area, *addition.areas, *(shape.ring.area for shape in addition.shapes)]
    figures = [*addition.lines, *(figure for shape in addition.shapes for figure in shape.ring.figures)]
    parts = [area.buffer(hair, join_style="mitre") for area in areas]
    whole = max(shapely.get_parts(shapely.union_all(parts)), key=lambda part: part.area)
    rest = shapely.get_parts(Polygon(whole.exterior).buffer(-hair, join_style="mitre"))
    host.ring.reshape(max(rest, key=lambda part: part.area), figures)
    host.holes += [hole for shape in addition.shapes for hole in shape.holes]
    inner, edge = [ring for each in (host, *addition.shapes) for ring in each.inner], set(figures)
    host.inner = [ring for ring in inner if ring.first not in edge]


def _touching(these: list[Candidate], those: list[Candidate]) -> Iterator[tuple[Candidate, Candidate]]:
    """Each of `these` with each larger one of `those` that it may touch."""
    for at, number in near_pairs([each.ring.area for each in these], [each.ring.area for each in those], 1.0):
        if these[at].ring.size < those[number].ring.size:
            yield these[at], those[number]


def _shared_edge(shape: Candidate, host: Candidate) -> float:
    return float(shape.ring.area.exterior.intersection(host.ring.roomy).length)


def _overlap(shape: Candidate, host: Candidate) -> float:
    return float(shape.ring.area.intersection(host.ring.area).area / shape.ring.size)


def _meshes(near: Neighbours) -> Iterator[Addition]:
    """Pieces that were flattened from a 3D model, and are drawn as its facets with no outline of their own."""
    few_cornered = [each for each in near.candidates if len(each.ring.area.exterior.coords) <= FACET_CORNERS + 1]
    facets = list(filter(near.is_bare, few_cornered)) if len(few_cornered) >= FEWEST_FACETS else []
    areas, sets = [facet.ring.area for facet in facets], Sets()
    for one, other in near_pairs(areas, areas, FACET_GAP_MM):
        if sets.find(one) != sets.find(other) and areas[one].dwithin(areas[other], FACET_GAP_MM):
            sets.join(one, other)
    for members in grouped(range(len(facets)), sets.find).values():
        mesh = sorted((facets[at] for at in members), key=lambda facet: -facet.ring.size)
        is_varied = len({round(facet.ring.size) for facet in mesh}) > UNLIKE_SHARE * len(mesh)
        if len(mesh) < FEWEST_FACETS or mesh[0].reason or not is_varied:
            continue
        if sum(not facet.ring.is_rectangle for facet in mesh) >= FEWEST_FACETS:
            inner = [ring for facet in mesh for ring in facet.inner]
            yield Addition(mesh[0], mesh[1:], [f for ring in inner for f in ring.figures], [r.area for r in inner])


def _strips(near: Neighbours) -> Iterator[Addition]:
    """An allowance that is drawn as a strip along each side of a panel."""
    narrow = [each for each in near.candidates if each.ring.mean_width < USUAL_ALLOWANCE_MM]
    strips = list(filter(near.is_bare, narrow))
    beside = defaultdict(list)
    for strip, panel in _touching(strips, near.pieces) if len(strips) > 2 else ():
        is_small = strip.ring.size < panel.ring.size / 3
        is_beside = is_small and _overlap(strip, panel) < LIES_ON
        if is_beside and _shared_edge(strip, panel) > ONE_LONG_SIDE * strip.ring.area.length:
            beside[panel].append(strip)
    for panel, lining in beside.items():
        if len(lining) > 2 and sum(_shared_edge(strip, panel) for strip in lining) >= LINED * panel.ring.area.length:
            yield Addition(panel, lining)


def _darts(near: Neighbours) -> Iterator[Addition]:
    """Darts that are shapes of their own, in a gap of their piece's outline, as a tracing draws them."""
    for dart, host in _touching(list(filter(near.is_bare, near.pieces)), near.pieces):
        if dart.ring.size > DART_SHARE * host.ring.size or _overlap(dart, host) >= 0.1:
            continue
        if _shared_edge(dart, host) >= ENCLOSED * dart.ring.area.length:
            yield Addition(host, [dart], at=dart.ring.spot)


def _flaps(near: Neighbours) -> Iterator[Addition]:
    """Shapes in another colour that hang on a piece by a whole side, as in a net whose colours tell its folds."""
    pieces, seen = [piece for piece in near.pieces if piece.ring.first.pen.stroke], set()
    if len({piece.ring.first.pen.stroke for piece in pieces}) < 2:
        return
    for flap, host in _touching(list(filter(near.is_bare, pieces)), pieces):
        is_another_colour = flap.ring.first.pen.stroke != host.ring.first.pen.stroke
        if flap in seen or not is_another_colour or not near.layout.together(flap.ring, host.ring):
            continue
        if _shared_edge(flap, host) >= ONE_SIDE * flap.ring.area.length and _overlap(flap, host) < SLIP:
            seen.add(flap)
            yield Addition(host, [flap])


def _lines_near(near: Neighbours) -> Iterator[tuple[Candidate, list[Figure]]]:
    """Each piece with the stray lines round it that are no dimensions."""
    lines = [figure for figure in near.strays if may_be_fragment(figure) and not figure.place.role]
    lines, pieces = [figure for figure in lines if figure.place.hint in (None, "outline")], near.pieces
    found = defaultdict(list)
    for at, number in near_pairs([f.line for f in lines], [piece.ring.area for piece in pieces], WIDEST_ALLOWANCE_MM):
        if lines[at].place.size == pieces[number].size:
            found[pieces[number]].append(lines[at])
    measures = shapely.STRtree([text.line for text in near.layout.texts if _is_a_measure(text.text)] if found else [])
    for piece, figures in found.items():
        yield piece, [figure for figure in figures if not len(measures.query(figure.line, "dwithin", NOTCH_MM))]


def _lines_beside(near: Neighbours) -> Iterator[Addition]:
    """An allowance in lines that do not close."""
    taken: set[Figure] = set()
    for piece, figures in _lines_near(near):
        beside = [figure for figure in figures if _runs_beside(figure, piece.ring) and not _is_a_sample(figure, near)]
        if sum(figure.line.length for figure in beside) > LEAST_BESIDE * piece.ring.area.length:
            taken.update(beside)
            yield Addition(piece, [], beside, _bands(beside, piece.ring), as_point(beside[0].points[0]))
    near.strays = [figure for figure in near.strays if figure not in taken]


def _lines_out_and_back(near: Neighbours) -> Iterator[Addition]:
    for piece, figures in _lines_near(near):
        for web in chains([figure for figure in figures if not is_thinner(figure.pen, piece.ring.first.pen)]):
            if spaces := _spaces(web, piece.ring):
                yield Addition(piece, [], web, spaces, spaces[0].point_on_surface().coords[0])


JOINS: tuple[tuple[Topic, Callable[[Neighbours], Iterator[Addition]]], ...] = (
    (MESH, _meshes),
    (STRIPS, _strips),
    (DART, _darts),
    (FLAP, _flaps),
    (LINES_BESIDE, _lines_beside),
    (SPACE_BESIDE, _lines_out_and_back),
)


def _is_a_sample(figure: Figure, near: Neighbours) -> bool:
    """A key's line, which points at the words that explain it."""
    ends = shapely.multipoints(figure.points[[0, -1]])
    texts = (text for text in near.layout.texts_near(ends, NOTCH_MM) if near.layout.is_loose(text))
    return any(
        are_parallel(figure, text) and abs(text.centre[1] - figure.centre[1]) < text.font_size
        for text in (texts if is_straight(figure) else ())
        if text.bounds[2] < figure.bounds[0] + text.font_size or text.bounds[0] > figure.bounds[2] - text.font_size
    )


def _is_a_measure(text: str) -> bool:
    line = words.plain(text)
    return any(map(str.isdigit, line)) and (is_only_measures(line) or bool(words.SCALE_BOX.search(line)))


def _runs_beside(figure: Figure, ring: Ring) -> bool:
    if figure.extent <= NOTCH_MM or (is_thinner(figure.pen, ring.first.pen) and not figure.pen.dashed):
        return False
    distances = shapely.distance(shapely.line_interpolate_point(figure.line, SAMPLES, normalized=True), ring.area)
    low, middle, high = np.quantile(distances, [0.15, 0.5, 0.85])
    return bool(BREAK_MM < middle <= USUAL_ALLOWANCE_MM and high - low < PARALLEL * middle)


def _bands(lines: list[Figure], ring: Ring) -> list[Polygon]:
    """What lies between each line and the piece, and the corners between lines that nearly meet."""
    bands, rungs = [], []
    for figure in lines:
        outer = shapely.get_coordinates(figure.line.simplify(0.05).segmentize(10))
        inner = shapely.get_coordinates(shapely.shortest_line(shapely.points(outer), ring.area.exterior))[1::2]
        steps = np.stack([outer[:-1], outer[1:], inner[:-1], inner[1:]], axis=1)
        bands += list(shapely.convex_hull(shapely.multipoints(steps)))
        rungs += [shapely.linestrings([outer[end], inner[end]]) for end in (0, -1)]
    for at, other in near_pairs(rungs, rungs, BREAK_MM):
        if at < other and rungs[at].dwithin(rungs[other], BREAK_MM):
            bands.append(rungs[at].union(rungs[other]).convex_hull)
    return bands


def _spaces(web: list[Figure], ring: Ring) -> list[Polygon]:
    """What a web of lines encloses against the outside of a piece."""
    if np.ptp(np.vstack([figure.points for figure in web]), axis=0).max() <= 2 * NOTCH_MM:
        return []
    bridges = [bridge for *_, bridge in landings(web, [ring.area.exterior, *(figure.line for figure in web)])]
    ends_on_it = sum(bridge.dwithin(ring.area.exterior, 0.01) for bridge in bridges)
    if ends_on_it < 2:
        return []
    cells = faces([ring.area.exterior, *(figure.line for figure in web), *bridges], web[0])
    outside = [cell for cell in cells if not ring.area.contains(cell.point_on_surface())]
    return [cell for cell in outside if cell.area > SMALLEST_MM2 and cell.dwithin(ring.area, 0.01)]
