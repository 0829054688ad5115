"""Loose lines of one kind that enclose several areas side by side.

They are pieces that share their edges, as a file for a cutter has them, or else one piece with lines across it.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.model.question import Choice, Question, Questions
from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.labels.names import Worth, worth_of
from marker_compact.read.outlines.finding import may_be_fragment
from marker_compact.read.outlines.graph import Face, Graph, middles
from marker_compact.read.outlines.guides import kind_of
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.parts import Splitter, state
from marker_compact.read.tolerances import BREAK_MM, NOTCH_MM, TOUCH_MM, WIDEST_ALLOWANCE_MM
from marker_compact.svg.transforms import Points

SMALLEST_CELL_MM2, THINNEST_CELL_MM = 1000.0, 5.0
"""Less is what rounded corners and near misses leave between two pieces."""
ONE_SIDED = 0.6
"""With this share of the largest cell's edge on the outer edge, a strip beside it may be a hem or another piece."""
DRAWN_TWICE = 1.5
DART = 0.25
"""The mouth of a dart is narrower than this share of its two legs."""
STEP = math.radians(20)
"""The outer edge turns inward by more than this where two pieces meet. A line across one piece leaves it smooth."""
SEVERAL, ONE, ENCLOSED = "several", "one", "piece-enclosed"


class Verdict(Enum):
    """Each with the id of its question, and its likelier answer."""

    PIECES = "", SEVERAL
    SHARED_EDGES = "piece-shared-edges", SEVERAL
    LINES_ACROSS = "piece-lines-across", ONE


@dataclass(eq=False)
class Patch:
    """Cells that border on each other."""

    whole: Ring
    cells: list[Face]
    enclosed: list[Face]
    """Bare cells that do not reach the outer edge: likelier waste between pieces than pieces."""
    verdict: Verdict
    parts: list[Ring] = field(default_factory=list)
    """What stands for the whole, if it is taken apart."""


def take_apart(rings: list[Ring], figures: list[Figure], answers: Mapping[str, str]) -> tuple[list[Ring], list[Patch]]:
    """The rings, with its cells in place of each that is taken, or answered, to be several pieces."""
    patches = _patches(rings, figures)
    for patch in patches:
        subject, likelier = patch.verdict.value
        answer = answers.get(subject)
        if (answer if answer in (SEVERAL, ONE) else likelier) == SEVERAL:
            cells = patch.cells + (patch.enclosed if answers.get(ENCLOSED) == "yes" else [])
            patch.parts = [Ring(cell.area, cell.figures, shares_lines=True) for cell in cells if cell.figures]
        # What the user is asked about, or has answered, is not weighed again.
        for figure in (part.first for part in patch.parts if subject):
            figure.place = replace(figure.place, role="outline")
    parts = {patch.whole: patch.parts for patch in patches}
    return [part for ring in rings for part in parts.get(ring) or [ring]], patches


def ask_about_cells(patches: list[Patch], pieces: Collection[Ring], questions: Questions) -> None:
    """Of the patches that are cut. A table or a grid has cells too."""
    patches = [patch for patch in patches if any(ring in pieces for ring in (patch.whole, *patch.parts))]
    for verdict in (Verdict.SHARED_EDGES, Verdict.LINES_ACROSS):
        if cells := [cell for patch in patches if patch.verdict is verdict for cell in patch.cells]:
            text = (
                f"Lines of one kind enclose {len(cells)} areas that border on each other. "
                "Is each a piece, or are the lines between them only drawn on a larger piece?"
            )
            choices = Choice(SEVERAL, "Each is a piece"), Choice(ONE, "They are lines on a larger piece")
            subject, likelier = verdict.value
            questions.ask(Question(subject, "piece", text, choices, likelier, places=_places(cells)))
    if enclosed := [cell for patch in patches if patch.parts for cell in patch.enclosed]:
        count = "1 bare area" if len(enclosed) == 1 else f"{len(enclosed)} bare areas"
        text = f"The edges of other pieces enclose {count}. Is that waste, or is each a piece?"
        choices = Choice("no", "Waste"), Choice("yes", "Each is a piece")
        questions.ask(Question(ENCLOSED, "piece", text, choices, "no", places=_places(enclosed)))


def _places(cells: list[Face]) -> tuple[tuple[float, float], ...]:
    return tuple(cell.area.point_on_surface().coords[0] for cell in cells)


def _patches(rings: list[Ring], figures: list[Figure]) -> list[Patch]:
    """An outline that is drawn closed says by itself what the piece is, and so does one of a size."""
    loose = [ring for ring in rings if len(ring.figures) > 1 and ring.size > 2 * SMALLEST_CELL_MM2]
    loose = [ring for ring in loose if not (ring.size_name or ring.dashed or ring.first.place.role)]
    if not loose:
        return []
    edges = {figure for ring in rings for figure in ring.figures}
    lines = [figure for figure in figures if figure not in edges and may_be_fragment(figure) and not figure.place.role]
    pairs = near_pairs([ring.area for ring in loose], [figure.line for figure in lines])
    across = grouped(
        (pair for pair in pairs if kind_of(lines[pair[1]]) == kind_of(loose[pair[0]].first)), lambda p: p[0]
    )
    signs = [figure for figure in figures if figure.kind == "text" or "grain" in (figure.place.role, figure.place.hint)]
    sign_tree, ring_tree = shapely.STRtree(middles(signs)), shapely.STRtree([ring.area for ring in rings])
    patches = []
    for at, ring in enumerate(loose):
        inner = [lines[number] for _, number in across.get(at, ()) if ring.roomy.intersects(lines[number].line)]
        if not _meet_the_edge_twice(inner, ring):
            continue
        # What lies on another piece is a pocket, or the seam line.
        hosts = (rings[number] for number in ring_tree.query(ring.area, "within"))
        if any(host is not ring and not host.is_box for host in hosts):
            continue
        if patch := _patch(ring, inner, [signs[number] for number in sign_tree.query(ring.area, "contains")]):
            patches.append(patch)
    return patches


def _meet_the_edge_twice(inner: list[Figure], ring: Ring) -> bool:
    """Whether there may be a line across a ring: among these, or among its own."""
    if sum(figure.line.length for figure in ring.figures) > ring.area.length + NOTCH_MM:
        return True
    ends = [figure.points[[0, -1]] for figure in inner if figure.extent > NOTCH_MM and not _is_a_dart(figure)]
    if not ends:
        return False
    points = shapely.points(np.concatenate(ends))
    return int((shapely.dwithin(ring.area.exterior, points, BREAK_MM) | ~shapely.contains(ring.area, points)).sum()) > 1


def _is_a_dart(figure: Figure) -> bool:
    return len(figure.points) == 3 and figure.gap < DART * figure.line.length


def _patch(ring: Ring, inner: list[Figure], signs: list[Figure]) -> Patch | None:
    """None if the cells are plainly one piece."""
    lines, rim = [*ring.figures, *inner], ring.area.exterior
    large = _large_cells(Graph(lines, [rim]).faces(SMALLEST_CELL_MM2), ring)
    if not 2 <= len(large) <= limits.PIECES:
        return None
    largest = max((cell.area for cell in large), key=lambda area: area.area)
    band = rim.buffer(TOUCH_MM, quad_segs=1)
    is_fringed = largest.buffer(WIDEST_ALLOWANCE_MM, join_style="mitre").covers(rim)
    if is_fringed and largest.exterior.intersection(band).length < ONE_SIDED * largest.length:
        return None
    spots = shapely.STRtree(middles(signs))
    cells, enclosed, signed = [], [], []
    for cell in large:
        own = [signs[at] for at in spots.query(cell.area, "contains")]
        if own or cell.area.exterior.intersection(band).length > NOTCH_MM:
            cells.append(cell)
            signed.append(own)
        else:
            enclosed.append(cell)
    verdict = _verdict([cell.area for cell in cells], signed, lines, ring, is_fringed) if len(cells) > 1 else None
    return Patch(ring, cells, enclosed, verdict) if verdict else None


def _large_cells(faces: list[Face], ring: Ring) -> list[Face]:
    """Each without holes. An island in a cell is a marking on it."""
    whole = [Face(Polygon(face.area.exterior), face.figures) for face in faces]
    spots = shapely.point_on_surface(np.array([face.area for face in faces], object))
    inner, outer = shapely.STRtree([face.area for face in whole]).query(spots, "within")
    islands = set(inner[inner != outer].tolist())
    cells = [face for at, face in enumerate(whole) if at not in islands and ring.area.contains(spots[at])]
    return [cell for cell in cells if cell.area.area >= THINNEST_CELL_MM * cell.area.length / 2]


def _verdict(
    cells: list[Polygon], signs: list[list[Figure]], lines: list[Figure], ring: Ring, is_fringed: bool
) -> Verdict | None:
    """`signs` are the texts and grain lines of each cell. None if they show that all are one piece."""
    has_cut_list = [any(states_a_quantity(sign.text) for sign in own if sign.text) for own in signs]
    if all(has_cut_list):
        return Verdict.PIECES
    borders, ink = _borders(cells), shapely.STRtree([figure.line for figure in lines])
    is_crossed = _cross_within(ink, ring.area)
    if not is_fringed and not is_crossed:
        usual = _times_drawn(ring.area.exterior, ink)
        are_doubled = all(_times_drawn(border, ink) > DRAWN_TWICE * usual for border in borders)
        if are_doubled and (borders or not _runs_on_between(cells, ring, ink)):
            return Verdict.PIECES
        if sum(has_cut_list) > 1 or shapely.dwithin(_inward_corners(ring.area), borders, BREAK_MM).any():
            is_spanned = any(shapely.crosses(sign.line, borders).any() for own in signs for sign in own)
            if not is_spanned:
                return Verdict.SHARED_EDGES
    if sum(has_cut_list) == 1:
        elsewhere = [
            sign for own, is_labelled in zip(signs, has_cut_list, strict=True) if not is_labelled for sign in own
        ]
        # Words that stand by a line, such as "lengthen here", are about that line.
        across = [figure.line for figure in lines if figure not in ring.figures] + borders
        names = [sign for sign in elsewhere if not sign.text or worth_of(sign.text) > Worth.CAPTION]
        if is_crossed or all(shapely.dwithin(sign.line, across, NOTCH_MM).any() for sign in names):
            return None
    return Verdict.LINES_ACROSS


def _borders(cells: list[Polygon]) -> list[shapely.Geometry]:
    edges = shapely.get_exterior_ring(np.array(cells, object))
    ones, others = shapely.STRtree(edges).query(edges, "intersects")
    borders = shapely.intersection(edges[ones[ones < others]], edges[others[ones < others]])
    return list(borders[shapely.length(borders) > NOTCH_MM])


def _runs_on_between(cells: list[Polygon], ring: Ring, ink: shapely.STRtree) -> bool:
    """Whether the outer edge is drawn across the strips between cells, as past a double line for lengthening."""
    between = shapely.get_parts(ring.area.exterior.difference(shapely.union_all(cells).buffer(TOUCH_MM, quad_segs=1)))
    lengths = shapely.length(between)
    drawn = set(ink.query(shapely.centroid(between[lengths > TOUCH_MM]), "dwithin", TOUCH_MM)[0])
    # No bridge over a break is longer than the break.
    return bool(np.count_nonzero(lengths > BREAK_MM) > 1 or len(drawn) >= max(2, len(between) / 2))


def _times_drawn(edge: shapely.Geometry, ink: shapely.STRtree) -> float:
    band = shapely.line_merge(edge).buffer(TOUCH_MM, cap_style="flat", quad_segs=1)
    near = ink.geometries[ink.query(band, "intersects")]
    return float(shapely.length(shapely.intersection(near, band)).sum() / edge.length)


def _cross_within(ink: shapely.STRtree, area: Polygon) -> bool:
    """Whether two lines cross well clear of their ends, as construction lines do and cuts do not."""
    lines = ink.geometries[ink.query(area, "intersects")]
    ones, others = shapely.STRtree(lines).query(lines, "crosses")
    ends = shapely.union(shapely.boundary(lines[ones]), shapely.boundary(lines[others]))
    return bool((shapely.distance(shapely.intersection(lines[ones], lines[others]), ends) > NOTCH_MM).any())


def _inward_corners(area: Polygon) -> shapely.Geometry:
    edge = area.simplify(TOUCH_MM).exterior
    corners = shapely.get_coordinates(edge)[:: 1 if edge.is_ccw else -1]
    headings = np.arctan2(*np.diff(corners, axis=0).T[::-1])
    turns = (headings - np.roll(headings, 1) + math.pi) % math.tau - math.pi
    return shapely.multipoints(corners[:-1][turns < -STEP])


def draw_apart(rings: list[Ring], figures: list[Figure], splitter: Splitter) -> list[Figure]:
    """Give each ring that shares its lines a closed outline in their place, so that it can be moved by itself.

    Returns what the figures have become.
    """
    rings = [ring for ring in rings if ring.shares_lines and ring.first.place.clone is None]
    bounded = grouped(((figure, ring) for ring in rings for figure in ring.figures), lambda pair: pair[0])
    lines: dict[Figure, list[Points]] = {}
    for figure, pairs in bounded.items():
        lines[figure] = [shapely.get_coordinates(ring.area.exterior) for _, ring in pairs if ring.first is figure]
        lines[figure] += _off_the_edges(figure, [ring for _, ring in pairs])
    drawn = splitter.redraw(lines)
    outlines = {figure: iter(new) for figure, new in drawn.items()}
    for ring in rings:
        ring.figures, ring.exact = [next(outlines[ring.first])], True
        if ring.first.place.role:
            state(ring.first.item, "role", ring.first.place.role)
    for slit in (figure for rest in outlines.values() for figure in rest):
        slit.place = replace(slit.place, role=None)
    return [new for figure in figures for new in drawn.get(figure, [figure])]


def _off_the_edges(figure: Figure, rings: list[Ring]) -> list[Points]:
    """A line may draw an edge and then go on, as a slit."""
    near = figure.line.envelope.buffer(BREAK_MM, join_style="mitre").bounds
    edges = shapely.union_all([shapely.clip_by_rect(ring.area.exterior, *near).buffer(2 * TOUCH_MM) for ring in rings])
    rest = shapely.get_parts(figure.line.difference(edges))
    return [shapely.get_coordinates(part) for part in rest if part.length > BREAK_MM]
