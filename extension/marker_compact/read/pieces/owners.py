"""Give each loose figure to the piece that it is drawn on, and gather what lies on none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.question import Choice
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure, Item
from marker_compact.read.labels.cut_lists import states_a_cut, states_a_quantity
from marker_compact.read.labels.words import tidy
from marker_compact.read.outlines.finding import all_rings
from marker_compact.read.outlines.rings import ring_of
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Sheets, are_apart
from marker_compact.read.pieces.evidence import LABEL_LINES
from marker_compact.read.pieces.questions import LEAVE, PendingQuestions, Topic
from marker_compact.read.pieces.suspicions import OPEN, TABLE
from marker_compact.read.sizes.names import size_name
from marker_compact.read.texts import LINE_PITCH_EM, are_one_block, runs, whole_lines
from marker_compact.read.tolerances import MARK_MM

SAMPLES = 400
"""A line of more points is only looked at in so many, as cutting a scribble takes the square of its steps."""
NOTCH_REACH_MM = 2.0
LABEL_REACH_MM = 20.0
GROUP_REACH_MM = 60.0
LONGEST_NAME = 30

Owners = dict[Figure, Candidate]
LABEL_WORDS = 8
"""A longer line is a sentence of the instructions."""
NEAREST = "nearest"
STRAY_LABEL = Topic(
    "label",
    "a cut list that lies on no piece, and was not used. A piece may be missing, or be given in words only. "
    "Does it belong to the nearest piece?",
    (Choice(LEAVE, "No: leave it out"), Choice(NEAREST, "Yes: it is the nearest piece's")),
    LEAVE,
)
CELL_MM = 25.0
"""Loose things in neighbouring cells of this size are listed as one."""
FLAW_LINE_MM = 1.0


def assign(figures: list[Figure], candidates: list[Candidate], sheets: Sheets) -> Owners:
    """The owner of each of `figures` that has one."""
    owners: Owners = {}
    for candidate in sorted(candidates, key=lambda candidate: candidate.wanted):
        own = [figure for ring in (candidate.ring, *candidate.holes) for figure in ring.figures]
        own += [figure for ring in candidate.inner for figure in ring.figures if figure.place.size == candidate.size]
        owners.update((figure, candidate) for figure in own if figure.place.unit is None or candidate.unit is None)
    hosts = [candidate for candidate in candidates if candidate.hosts]
    loose = [figure for figure in figures if figure not in owners]
    near = defaultdict(list)
    for at, host in near_pairs([figure.line for figure in loose], [host.ring.area for host in hosts], LABEL_REACH_MM):
        if _may_own(hosts[host], loose[at], sheets):
            near[loose[at]].append(hosts[host])
    groups = _groups_of_one_piece(candidates) if loose else {}
    for figure in loose:
        if owner := _by_table(figure, near[figure]) or _by_group(figure, groups) or _by_place(figure, near[figure]):
            owners[figure] = owner
    owners |= _rest_of_labels([figure for figure in loose if figure.kind == "text"], near, owners)
    labelled = {owner for figure, owner in owners.items() if figure.kind == "text"}
    for figure in loose:
        if figure.kind == "text" and figure not in owners and (owner := _beside(figure, near[figure], labelled)):
            owners[figure] = owner
    for run in runs([figure for figure in loose if figure.kind == "text"]):
        if len(claims := {owners[text] for text in run if text in owners}) == 1:
            owners.update(dict.fromkeys(run, claims.pop()))
    _keep_whole(figures, owners)
    return owners


def sharers(figure: Figure, candidates: Iterable[Candidate]) -> list[Candidate]:
    """Of pieces in several sizes, those on which a figure of no size is drawn."""
    return [
        candidate for candidate in candidates if figure in candidate.ring.figures or _share(figure, candidate) >= 0.5
    ]


def _may_own(host: Candidate, figure: Figure, sheets: Sheets) -> bool:
    if figure.place.size and host.size and figure.place.size != host.size:
        return False
    if figure.place.hint == "furniture" and not host.ring.roomy.covers(figure.line):
        return False
    return figure.place.role != "ignore" and not are_apart(figure, host.ring.first, sheets)


def _groups_of_one_piece(candidates: list[Candidate]) -> dict[Item, Candidate | None]:
    """For each group that holds an outline, its piece; or None if it holds several, or is a layer or the root."""
    groups: dict[Item, Candidate | None] = {}
    for candidate in candidates:
        for group in candidate.ring.first.movable.ancestors() if candidate.reason is None else ():
            if group in groups and groups[group] is None:
                break
            shared = group in groups or group.is_layer or group.parent is None or candidate.placed
            groups[group] = None if shared else candidate
    return groups


def _by_table(figure: Figure, hosts: list[Candidate]) -> Candidate | None:
    """What is written in a table beside a piece is the table's, though the two be grouped."""
    cell = _by_place(figure, [host for host in hosts if host.suspicion is TABLE])
    return None if cell is None or _by_place(figure, [host for host in hosts if host.reason is None]) else cell


def _by_group(figure: Figure, groups: dict[Item, Candidate | None]) -> Candidate | None:
    owner = next((groups[group] for group in figure.movable.ancestors() if group in groups), None)
    if owner is None or figure.place.role == "ignore":
        return None
    return owner if owner.ring.area.dwithin(figure.line, GROUP_REACH_MM) else None


def _share(figure: Figure, host: Candidate) -> float:
    """How much of a figure lies on a piece."""
    area, line = host.ring.roomy, figure.line
    if area.covers(line) or (area.covers(shapely.Point(figure.points[0])) and line.length == 0):
        share = 1.0
    elif figure.kind != "text" and figure.extent <= MARK_MM:
        distance = host.ring.area.distance(line)
        return 0.9 - distance / 10 if distance <= NOTCH_REACH_MM else 0.0
    elif not area.intersects(line):
        return 0.0
    elif len(figure.points) > SAMPLES:
        spots = shapely.line_interpolate_point(line, np.linspace(0, 1, SAMPLES), normalized=True)
        share = float(shapely.covers(area, spots).mean())
    else:
        share = area.intersection(line).length / line.length
        # A label may be longer than its piece is wide.
        if figure.kind == "text" and share < 0.5:
            share = max(share, 0.5 * area.covers(shapely.Point(figure.centre)), min(0.5, 2 * share))
    in_hole = any(hole.area.contains_properly(line) for hole in host.holes)
    return share * 0.6 if in_hole else share


def _by_place(figure: Figure, hosts: list[Candidate]) -> Candidate | None:
    shares = {host: share for host in hosts if (share := _share(figure, host)) >= 0.5}
    if len(shares) < 2:
        return next(iter(shares), None)
    ancestors = {group: height for height, group in enumerate(figure.movable.ancestors())}

    def fit(host: Candidate) -> tuple[float, ...]:
        """Where pieces lie on each other: the nearest in the document's tree, and the last one drawn before it."""
        outline = host.ring.first
        kinship = next(ancestors[group] for group in outline.movable.ancestors() if group in ancestors)
        before = outline.order if outline.order < figure.order else -1
        return host.wanted, host.suspicion is not OPEN, round(shares[host], 1), -kinship, before, -host.ring.size

    return max(shares, key=fit)


def _rest_of_labels(texts: list[Figure], near: dict[Figure, list[Candidate]], owners: Owners) -> Owners:
    """The lines of a label that is taller than its piece, which stand just over or under the lines on it."""
    outside = [text for text in texts if text not in owners and near[text] and text.siblings <= LABEL_LINES]
    inside = [text for text in texts if text in owners] if outside else []
    reach = LINE_PITCH_EM * max((text.font_size for text in outside), default=0)
    rest: Owners = {}
    for at, other in near_pairs([t.line for t in outside], [t.line for t in inside], min(reach, LABEL_REACH_MM)):
        text, owner = outside[at], owners[inside[other]]
        if owner in near[text] and not owner.placed and are_one_block(text, inside[other]):
            rest.setdefault(text, owner)
    return rest


def _beside(text: Figure, hosts: list[Candidate], labelled: set[Candidate]) -> Candidate | None:
    """The piece that a label stands beside, where there was no room on it. A paragraph is no label."""
    if text.siblings > LABEL_LINES:
        return None
    distances = {host: host.ring.area.distance(text.line) for host in hosts if not host.placed}
    owner = min(distances, key=lambda host: (not host.wanted, distances[host]), default=None)
    if owner is None or distances[owner] > LABEL_REACH_MM:
        return None
    return owner if states_a_cut(text.text) or (owner not in labelled and len(text.text) <= LONGEST_NAME) else None


def _keep_whole(figures: list[Figure], owners: Owners) -> None:
    """Symbols cannot be split, and nor can a text unless each of its lines says where it is."""
    by_movable = defaultdict(list)
    for figure in figures:
        if figure.kind == "text" or figure.place.clone is not None:
            by_movable[figure.movable].append(figure)
    for members in by_movable.values():
        votes = Counter(owners[figure] for figure in members if figure in owners)
        if votes and not (_are_scattered(members) and all(line.stands_alone for line in members)):
            owners.update(dict.fromkeys(members, votes.most_common(1)[0][0]))


def _are_scattered(lines: list[Figure]) -> bool:
    return any(one.line.distance(other.line) > 3 * one.font_size for one, other in pairwise(lines))


def give_stray_labels(
    figures: list[Figure], owners: Owners, pieces: list[Candidate], pending: PendingQuestions
) -> None:
    texts = [figure for figure in figures if figure.kind == "text" and figure not in owners and not figure.place.role]
    wanted = [candidate for candidate in pieces if candidate.wanted and not candidate.placed]
    if not texts or not wanted:
        return
    tree = shapely.STRtree([candidate.ring.area for candidate in wanted])
    for run in runs(texts):
        line = whole_lines(run)[0]
        if line.text.count(" ") >= LABEL_WORDS or not states_a_quantity(line.text) or size_name(line.text):
            continue
        nearest = wanted[tree.nearest(line.line)]
        if pending.settle(STRAY_LABEL, nearest.ring, nearest, line.centre, f'"{tidy(line.text)}"') == NEAREST:
            movables = {text.movable for text in run}
            owners.update((text, nearest) for text in texts if text.movable in movables)


@dataclass(eq=False)
class Cluster:
    figures: list[Figure]
    reason: str


def clusters(figures: list[Figure], reasons: Mapping[Figure, str]) -> list[Cluster]:
    """Loose figures, gathered by where they lie. The figures of one element stay together."""
    elements = list(grouped(figures, lambda figure: figure.movable).values())
    sets = Sets()
    cells: dict[tuple[float, ...], int] = {}
    for at, members in enumerate(elements):
        for figure in members:
            stated = figure.place.role == "ignore"
            for x, y in (figure.points[[0, len(figure.points) // 2, -1]] // CELL_MM).tolist():
                for cell in ((x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)):
                    sets.join(at, cells.setdefault((stated, *cell), at))
    cluster_of = {figure: sets.find(at) for at, members in enumerate(elements) for figure in members}
    return [Cluster(members, _reason(members, reasons)) for members in grouped(figures, cluster_of.get).values()]


def _reason(figures: list[Figure], reasons: Mapping[Figure, str]) -> str:
    if figures[0].place.role == "ignore":
        return "marked to be ignored"
    if known := Counter(reasons[figure] for figure in figures if figure in reasons):
        return known.most_common(1)[0][0]
    kinds = [
        word
        for kind, word in (("text", "text"), ("line", "lines"), ("image", "pictures"))
        if any(f.kind == kind for f in figures)
    ]
    return f"{' and '.join(kinds)} on no piece"


def could_pass_for_a_piece(figures: list[Figure]) -> bool:
    """Whether it might be read as a piece, or as part of one, once the page and the pieces round it are gone."""
    return any(figure.kind != "text" and figure.place.role != "ignore" for figure in figures)


def name_of_leftover(figures: list[Figure]) -> str:
    first = figures[0].movable
    return tidy(next((figure.text for figure in figures if figure.text), "") or first.title or first.kind)


def flaw_areas(figures: list[Figure]) -> list[Polygon]:
    """What the shapes of a flaw cover. A line, such as a pulled thread, is given a little width."""
    areas = [ring.area for ring in all_rings(figures)]
    for figure in figures:
        ring = ring_of(figure) if figure.closed or figure.kind == "image" else None
        if ring or not any(area.dwithin(figure.line, 0.01) and area.buffer(0.1).covers(figure.line) for area in areas):
            areas.append(ring.area if ring else figure.line.buffer(FLAW_LINE_MM / 2))
    return [part for part in shapely.get_parts(shapely.union_all(areas)) if part.area > 0]
