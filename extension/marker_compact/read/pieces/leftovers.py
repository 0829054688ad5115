"""What is visible and is no part of any piece: flaws, furniture, and loose lines and text."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import shapely
from shapely import Polygon

from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure
from marker_compact.read.labels.words import tidy
from marker_compact.read.outlines.finding import all_rings
from marker_compact.read.outlines.rings import ring_of

CELL_MM = 25.0
"""Loose things in neighbouring cells of this size are listed as one."""
FLAW_LINE_MM = 1.0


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
