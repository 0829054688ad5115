"""Candidates for pieces, and those that are declared: by us, by their producer, or by the user."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import shapely
from shapely import Polygon

from marker_compact.read import places
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Item
from marker_compact.read.outlines.finding import all_rings, may_be_hole
from marker_compact.read.outlines.freesewing import part_rings
from marker_compact.read.outlines.rings import Ring, ring_of
from marker_compact.read.pieces.suspicions import Suspicion

OWN_OUTLINE = 0.7
"""A stated outline that is shorter than this share of the longest line in its group is another piece."""


@dataclass(eq=False)
class Candidate:
    ring: Ring
    suspicion: Suspicion | None = None
    """What it is, if it is no piece."""
    unit: Item | None = None
    holes: list[Ring] = field(default_factory=list)
    inner: list[Ring] = field(default_factory=list)
    """The other rings that lie on it."""
    figures: list[Figure] = field(default_factory=list)
    wanted: bool = True
    """It is of a size that is to be cut."""

    @property
    def reason(self) -> str | None:
        """Why it is no piece."""
        return self.suspicion.reason if self.suspicion else None

    @property
    def hosts(self) -> bool:
        """What lies on it belongs to it. That is not so of a frame."""
        return not (self.suspicion and self.suspicion.see_through)

    @property
    def placed(self) -> bool:
        return places.is_placed(self.unit)

    @property
    def size(self) -> str | None:
        stated = (figure.place.size for figure in self.figures if figure.place.size and self.placed)
        return self.ring.size_name or next(stated, None)

    @cached_property
    def outline(self) -> Polygon:
        if not self.holes:
            return self.ring.area
        rest = shapely.get_parts(self.ring.area.difference(shapely.union_all([hole.area for hole in self.holes])))
        rest = sorted(rest, key=lambda part: -part.area)
        if not rest or rest[0].is_empty or sum(part.area for part in rest[1:]) > 0.02 * rest[0].area:
            self.ring.remark("would fall apart at its cut-outs, so it is cut without them.", "piece-cut-outs")
            self.holes = []
            return self.ring.area
        return rest[0]


def declared_and_loose(all_figures: list[Figure], holes: bool) -> tuple[list[Candidate], list[Figure]]:
    """The pieces that are declared groups, and the figures that are in none."""
    candidates: list[Candidate] = []
    loose: list[Figure] = []
    for unit, figures in grouped(all_figures, lambda figure: figure.place.unit).items():
        sound = [figure for figure in figures if figure.place.flaw is None]
        if unit is not None and not places.is_placed(unit) and (further := _further_outlines(sound)):
            for figure in further:
                figure.place = replace(figure.place, unit=None, source=None)
            loose += further
            sound = [figure for figure in sound if figure not in further]
        if unit is not None and (found := _declared_pieces(unit, figures if places.is_placed(unit) else sound, holes)):
            candidates += found
        else:
            loose += sound
    return candidates, sorted(loose, key=lambda figure: figure.order)


def _further_outlines(figures: list[Figure]) -> list[Figure]:
    """The shapes in a piece's group that are stated to be outlines, and are not that piece's own."""
    stated = [f for f in figures if f.closed and f.item.stated.get("role") == "outline" and f.siblings == 1]
    if not stated:
        return []
    largest = max((figure for figure in figures if figure.kind == "line"), key=lambda figure: figure.extent)
    has_a_producer = largest.place.source is not None
    own = max(stated, key=lambda figure: figure.extent)
    if has_a_producer and own.extent < OWN_OUTLINE * largest.extent:
        return stated
    return [figure for figure in stated if figure is not own]


def _declared_pieces(unit: Item, figures: list[Figure], holes: bool) -> list[Candidate]:
    """Empty if the group holds no outline after all; its figures are then read as loose ones."""
    lines = [figure for figure in figures if figure.kind == "line"]
    if places.is_placed(unit) and (cuts := [f for f in lines if "cut" in f.item.stated]):
        candidates = _from_cut_line(cuts) if len({figure.item for figure in cuts}) == 1 else []
    else:
        candidates = _from_drawing(lines, holes, several=places.is_freesewing_part(unit))
    for candidate in candidates:
        candidate.unit, candidate.figures = unit, figures if len(candidates) == 1 else []
    for figure in figures if len(candidates) > 1 else ():
        min(
            candidates, key=lambda candidate: candidate.ring.area.distance(shapely.Point(figure.centre))
        ).figures.append(figure)
    return candidates


def _from_cut_line(figures: list[Figure]) -> list[Candidate]:
    rings = sorted(filter(None, map(ring_of, figures)), key=lambda ring: -ring.size)
    return [Candidate(rings[0], holes=rings[1:])] if rings else []


def _from_drawing(lines: list[Figure], holes: bool, several: bool) -> list[Candidate]:
    """With `several`, each outline is a piece: FreeSewing may draw two in one part."""
    stated = [figure for figure in lines if figure.place.role == "outline"]
    source = lines[0].place.source if lines else None
    if source is not None and places.is_freesewing_part(source) and not stated:
        lines = [figure for figure in lines if figure.place.hint != "furniture" and figure.place.clone is None]
        rings = part_rings([figure for figure in lines if not figure.place.role])
    else:
        rings = all_rings(stated)
    # Seamly2D draws a piece that has no allowance by its seam line alone.
    rings = rings or all_rings(lines) or list(filter(None, (ring_of(f) for f in lines if f.place.role == "seam")))
    rings = sorted((ring for ring in rings if ring.first.place.role != "hole"), key=lambda ring: -ring.size)
    if not rings:
        return []
    candidate = Candidate(rings[0])
    beside = [
        Candidate(ring)
        for ring in rings[1:]
        if ring.size > 0.05 * candidate.ring.size and ring.area.intersection(candidate.ring.area).area < ring.size / 2
    ]
    if beside and not several:
        candidate.ring.remark(
            "is one group with several outlines, and only the largest is cut. Ungroup it.", "piece-group"
        )
    candidate.holes = all_rings([figure for figure in lines if figure.place.role == "hole"])
    if holes and source is None:
        candidate.holes += [
            ring for ring in rings[1:] if candidate.ring.holds(ring) and may_be_hole(ring, candidate.ring)
        ]
    return [candidate, *beside] if several else [candidate]
