"""Seam allowances that are not drawn as one line round their piece."""

from collections import defaultdict

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.question import Choice
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.labels import words
from marker_compact.read.measures import is_only_measures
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
PARALLEL = 0.25
"""The distance of an allowance from its seam varies by less than this share along one line."""
LEAST_BESIDE = 0.1
"""The share of a piece's edge that lines must run beside to be worth a question."""
SAMPLES = np.linspace(0.05, 0.95, 9)
WIDEN, KEEP = "outside", "drawn"

STRIPS = Topic(
    "strips",
    "narrow strips line its edges. Are they its seam allowance, or pieces of their own?",
    (Choice(WIDEN, "Its allowance: cut round the outside"), Choice("apart", "Pieces of their own")),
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


def join_strips(candidates: list[Candidate], layout: Containment, pending: PendingQuestions) -> list[Candidate]:
    """The candidates, less the unlabelled strips that are a panel's allowance."""
    bare = [candidate for candidate in candidates if candidate.hosts and is_bare(candidate, layout)]
    strips = [
        candidate for candidate in bare if 2 * candidate.ring.size / candidate.ring.area.length < USUAL_ALLOWANCE_MM
    ]
    panels = [candidate for candidate in candidates if candidate.reason is None] if len(strips) > 2 else []
    beside = defaultdict(list)
    for at, number in near_pairs(
        [candidate.ring.area for candidate in strips], [candidate.ring.area for candidate in panels], 0.5
    ):
        narrow, wide = strips[at].ring, panels[number].ring
        if narrow.size < wide.size / 3 and shared_edge(narrow, wide) > ONE_LONG_SIDE * narrow.area.length:
            beside[panels[number]].append(strips[at])
    gone: set[Candidate] = set()
    for panel, lining in beside.items():
        ring = panel.ring
        if len(lining) < 3 or sum(shared_edge(strip.ring, ring) for strip in lining) < LINED * ring.area.length:
            continue
        if not gone & {panel, *lining} and pending.settle(STRIPS, ring, panel) == WIDEN:
            widen(ring, [strip.ring.area for strip in lining], [f for strip in lining for f in strip.ring.figures])
            gone.update(lining)
    return [candidate for candidate in candidates if candidate not in gone]


def is_bare(candidate: Candidate, layout: Containment) -> bool:
    return not layout.lines(candidate.ring) and not layout.is_marked(candidate.ring)


def shared_edge(strip: Ring, panel: Ring) -> float:
    return float(strip.area.exterior.intersection(panel.roomy).length)


def widen(ring: Ring, areas: list[Polygon], figures: list[Figure]) -> None:
    hair = BREAK_MM / 4
    parts = [area.buffer(hair, join_style="mitre") for area in (ring.area, *areas)]
    whole = max(shapely.get_parts(shapely.union_all(parts)), key=lambda part: part.area)
    rest = shapely.get_parts(Polygon(whole.exterior).buffer(-hair, join_style="mitre"))
    ring.reshape(max(rest, key=lambda part: part.area), figures)


def ask_about_lines_outside(
    strays: list[Figure], pieces: list[Candidate], layout: Containment, pending: PendingQuestions
) -> None:
    """Account for the lines that run beside a piece, or out of it and back."""
    lines = [figure for figure in strays if may_be_fragment(figure) and not figure.place.role]
    lines = [figure for figure in lines if figure.place.hint in (None, "outline")]
    near = defaultdict(list)
    for at, number in near_pairs(
        [f.line for f in lines], [candidate.ring.area for candidate in pieces], WIDEST_ALLOWANCE_MM
    ):
        if lines[at].place.size == pieces[number].size:
            near[pieces[number]].append(lines[at])
    measures = shapely.STRtree([text.line for text in layout.texts if _is_a_measure(text.text)] if near else [])
    for candidate, figures in near.items():
        ring = candidate.ring
        figures = [figure for figure in figures if not len(measures.query(figure.line, "dwithin", NOTCH_MM / 2))]
        beside = [figure for figure in figures if _runs_beside(figure, ring)]
        if sum(figure.line.length for figure in beside) > LEAST_BESIDE * ring.area.length:
            if pending.settle(LINES_BESIDE, ring, candidate, as_point(beside[0].points[0])) == WIDEN:
                widen(ring, _bands(beside, ring), beside)
            continue
        for web in chains([figure for figure in figures if not is_thinner(figure.pen, ring.first.pen)]):
            spaces = _spaces(web, ring)
            if (
                spaces
                and pending.settle(SPACE_BESIDE, ring, candidate, spaces[0].point_on_surface().coords[0]) == WIDEN
            ):
                widen(ring, spaces, web)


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
