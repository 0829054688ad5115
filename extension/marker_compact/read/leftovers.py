"""What is visible and is no part of any piece: flaws, furniture, and loose lines and text."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.pattern import Notice
from marker_compact.read import hints
from marker_compact.read.figures import BREAK_MM, Figure, as_point
from marker_compact.read.find.finds import Find
from marker_compact.read.find.fragments import Sets, grouped
from marker_compact.read.find.outlines import all_rings, open_outlines
from marker_compact.read.find.rings import ring_of
from marker_compact.read.labels import whole_lines
from marker_compact.read.meaning.cut_lists import states_a_quantity
from marker_compact.read.meaning.names import tidy
from marker_compact.read.svg.document import mention, tag

CELL_MM = 25.0
"""Loose things in neighbouring cells of this size are listed as one."""
FLAW_LINE_MM = 1.0


@dataclass(eq=False)
class Heap:
    figures: list[Figure]
    reason: str


def heaps(figures: list[Figure], reasons: Mapping[Figure, str]) -> list[Heap]:
    """Loose figures, gathered by where they lie. The figures of one element stay together."""
    elements = list(grouped(figures, lambda figure: figure.mover).values())
    sets = Sets()
    cells: dict[tuple[float, ...], int] = {}
    for at, members in enumerate(elements):
        for figure in members:
            stated = figure.place.role == "ignore"
            for x, y in (figure.points[[0, len(figure.points) // 2, -1]] // CELL_MM).tolist():
                for cell in ((x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)):
                    sets.join(at, cells.setdefault((stated, *cell), at))
    heap_of = {figure: sets.find(at) for at, members in enumerate(elements) for figure in members}
    return [Heap(members, _reason(members, reasons)) for members in grouped(figures, heap_of.get).values()]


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


def name_of_leftover(figures: list[Figure]) -> str:
    first = figures[0].mover
    return tidy(next((figure.text for figure in figures if figure.text), "") or hints.title(first) or tag(first))


def flaw_areas(figures: list[Figure]) -> list[Polygon]:
    """What the shapes of a flaw cover. A line, such as a pulled thread, is given a little width."""
    areas = [ring.area for ring in all_rings(figures)]
    for figure in figures:
        ring = ring_of(figure) if figure.closed or figure.kind == "image" else None
        if ring or not any(area.dwithin(figure.line, 0.01) and area.buffer(0.1).covers(figure.line) for area in areas):
            areas.append(ring.area if ring else figure.line.buffer(FLAW_LINE_MM / 2))
    return [part for part in shapely.get_parts(shapely.union_all(areas)) if part.area > 0]


def unread_labels(loose: list[Figure], pieces: list[Find]) -> list[Notice]:
    """Warnings of cut lists that were not read: those on no piece, and those that are drawn as shapes."""
    notices = [
        Notice(
            f'The label "{tidy(text.text)}" lies on no piece, and was not used. Move it onto its piece.', text.centre
        )
        for text in whole_lines([figure for figure in loose if figure.kind == "text" and not figure.place.role])
        if text.text.count(" ") < 8 and states_a_quantity(text.text) and not all(find.placed for find in pieces)
    ]
    for find in pieces:
        letters = sum(
            f.lettered or (f.closed and not f.pen.stroke and len(f.points) > 6 and f.extent < 30) for f in find.figures
        )
        if letters >= 8 and not find.placed and not any(figure.text for figure in find.figures):
            text = "Labels are drawn as shapes, not text, so their cut lists were not read. Type each on its piece."
            return [*notices, Notice(text, find.ring.spot)]
    return notices


def unclosed(figures: list[Figure], owners: dict[Figure, Find]) -> list[Notice]:
    """Warnings of large open outlines that do not lie on a piece."""
    stray = [
        figure
        for figure in figures
        if figure.kind == "line" and not figure.closed and figure.place.role in (None, "outline")
        if (owner := owners.get(figure)) is None or (owner.hosts and not owner.ring.roomy.covers(figure.line))
    ]
    notices = []
    for web in open_outlines(stray):
        ends = [as_point(point) for figure in web for point in figure.points[[0, -1]]]
        spots = shapely.points(ends[:2000])
        at = ends[np.bincount(shapely.STRtree(spots).query(spots, "dwithin", BREAK_MM)[0]).argmin()]
        text = "is an outline that is open, so it is not cut. Close the gap, or select it alone to have it closed."
        notices.append(Notice(f"{mention(web[0].mover)} {text}", at))
    return notices
