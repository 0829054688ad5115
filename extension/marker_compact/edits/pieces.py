"""Putting right what was read of a piece. Each correction holds for that piece in every size."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.intake.again import shared_area
from marker_compact.intake.marks import grain_line
from marker_compact.model import limits
from marker_compact.model.pattern import Cut, Marking, NotCut, Pattern, PatternPiece, PieceId, Segment
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.model.summary import printable
from marker_compact.model.transforms import heading, off_parallel
from marker_compact.order.lines import cut_list
from marker_core import MarkerError

LONGEST_NAME = 200
NESTED = 0.5
"""Two sizes of one piece that lie on each other share this much of the larger."""
SQUARE_DEGREES = 3.0
"""A line drawn by hand this near to level or upright was meant to be so."""
GRADED_EDGE_DEGREES = 10.0
"""By how much one edge may slant differently in another size."""
STRAIGHT_MM = 0.1
SHORTEST_FOLD_MM = 10.0
BEYOND_FOLD_MM = 2.0
"""How far a piece may reach over an edge that it is folded about."""


@dataclass(frozen=True)
class Rename:
    piece: PieceId
    name: str

    def apply(self, project: Project) -> Project:
        name = " ".join(printable(self.name).split())
        if not 0 < len(name) <= LONGEST_NAME:
            raise MarkerError(f"Give the piece a name of 1 to {LONGEST_NAME} letters.")
        return Correct({piece.id: {"name": name} for piece in in_every_size(project, self.piece)}).apply(project)


@dataclass(frozen=True)
class SetCuts:
    piece: PieceId
    cuts: tuple[Cut, ...]

    def apply(self, project: Project) -> Project:
        name, cuts = project.piece(self.piece).name, []
        for cut in self.cuts:
            material = " ".join(cut.material.split())
            if not material or not 0 <= cut.quantity <= limits.PIECES:
                raise MarkerError(f'Give each material of "{name}" a name, and a whole number up to {limits.PIECES:,}.')
            if project.has_cloth(material):
                material = project.cloth(material).material
            cuts.append(replace(cut, material=material, mirrored=cut.mirrored and cut.quantity > 1))
        if not cuts:
            raise MarkerError(f'"{name}" needs a material to be cut from. To cut none of it, leave it out.')
        return Correct({piece.id: {"cuts": tuple(cuts)} for piece in with_copies(project, self.piece)}).apply(project)


@dataclass(frozen=True)
class SetGrain:
    piece: PieceId
    degrees: float
    """On the page, clockwise from the right."""

    @classmethod
    def along(cls, piece: PieceId, line: Segment) -> "SetGrain":
        """A line that was drawn by hand."""
        degrees = heading(*line)
        off_square = math.remainder(degrees, 90)
        return cls(piece, degrees - off_square if abs(off_square) < SQUARE_DEGREES else degrees)

    def apply(self, project: Project) -> Project:
        pieces = _drawn_pieces(project, self.piece)
        return Correct({piece.id: {"grain": grain_line(piece.outline, self.degrees)} for piece in pieces}).apply(
            project
        )


@dataclass(frozen=True)
class RemoveGrain:
    piece: PieceId

    def apply(self, project: Project) -> Project:
        pattern, changes = project.pattern(self.piece.pattern), {}
        as_read = {piece.id: piece for piece in pattern.uncorrected}
        for piece in _drawn_pieces(project, self.piece):
            drawn = [mark for mark in as_read[piece.id].markings if mark.role == "grain"]
            drawn = drawn or [Marking("grain", line) for line in filter(None, [as_read[piece.id].grain])]
            removed = tuple(dict.fromkeys([*pattern.correction(piece.id).marks_removed, *drawn]))
            changes[piece.id] = {"grain": None, "marks_removed": removed}
        return Correct(changes).apply(project)


@dataclass(frozen=True)
class SetMaterial:
    """Of the first line of its cut list. One that also names that material keeps a single line for it."""

    piece: PieceId
    material: str

    def apply(self, project: Project) -> Project:
        first, *others = cut_list(project.piece(self.piece))
        kept = (cut for cut in others if not same_name(cut.material, self.material.strip()))
        return SetCuts(self.piece, (replace(first, material=self.material), *kept)).apply(project)


@dataclass(frozen=True)
class SetFold:
    piece: PieceId
    edge: Segment | None
    """It is cut on the fold along this edge or, with None, as it is drawn."""

    def apply(self, project: Project) -> Project:
        chosen, changes = project.piece(self.piece), {}
        for piece in _drawn_pieces(project, self.piece):
            folds = () if self.edge is None else (_same_edge(piece, chosen, self.edge),)
            cuts = tuple(replace(cut, on_fold=bool(folds)) for cut in piece.cuts)
            changes[piece.id] = {"folds": folds, "cuts": cuts}
        return Correct(changes).apply(project)


@dataclass(frozen=True)
class SetBuffer:
    piece: PieceId
    width: float
    """0 takes it off."""

    def apply(self, project: Project) -> Project:
        if not 0 <= self.width <= limits.WIDEST_ADDITION_MM:
            raise MarkerError(f'Give "{project.piece(self.piece).name}" a room from 0 to 1 m.')
        pieces = in_every_size(project, self.piece)
        keys = {piece.id[:2] for piece in pieces}
        for cloth in project.cloths:
            placements = list(cloth.placements)
            for index, placed in enumerate(placements):
                if placed.rules and (placed.pattern, placed.key) in keys:
                    placements[index] = replace(placed, rules=replace(placed.rules, buffer=self.width))
            project = project.with_cloth(replace(cloth, placements=tuple(placements)))
        return Correct({piece.id: {"buffer": self.width} for piece in pieces}).apply(project)


@dataclass(frozen=True)
class SetBlock:
    piece: PieceId
    width: float
    """0 takes it off."""

    def apply(self, project: Project) -> Project:
        pieces = in_every_size(project, self.piece)
        return Correct({piece.id: block_correction(piece, self.width) for piece in pieces}).apply(project)


def block_correction(piece: PatternPiece, width: float) -> dict[str, Any]:
    if not 0 <= width <= limits.WIDEST_ADDITION_MM:
        raise MarkerError(f'Give "{piece.name}" a block from 0 to 1 m.')
    if piece.adjusted and width != piece.block:
        raise MarkerError(
            f'"{piece.name}" has an allowance, shrinkage or a block already, and the marker has lost its pattern. '
            "Start from the original pattern to change its block."
        )
    return {"block": width}


@dataclass(frozen=True)
class LeaveOut:
    piece: PieceId
    left_out: bool = True
    """False brings it back. Any pieces that were made in its place then go."""

    def apply(self, project: Project) -> Project:
        if project.piece(self.piece).not_cut is NotCut.REPLACED:
            pieces = [] if self.left_out else in_every_size(project, self.piece)
            return project.with_pattern(_restored(project.pattern(self.piece.pattern), pieces))
        why = NotCut.LEFT_OUT if self.left_out else None
        return Correct({piece.id: {"not_cut": why} for piece in in_every_size(project, self.piece)}).apply(project)


def _restored(pattern: Pattern, pieces: list[PatternPiece]) -> Pattern:
    """Without what was made of them or traced over them, and with all else that that had replaced."""
    back, gone = {piece.id for piece in pieces}, set[PieceId]()
    for made in pattern.made:
        over = (each for each in pieces if each.size in (None, made.piece.size) and each.id != made.piece.id)
        is_over = made.way == "traced" and any(_lies_mostly_on(each, made.piece) for each in over)
        if is_over or not {*back, *gone}.isdisjoint(made.of):
            gone.add(made.piece.id)
            back.update(made.of)
    said = {id: replace(pattern.correction(id), not_cut=None) for id in back}
    return pattern.with_corrections(said).without_made(gone)


def _lies_mostly_on(piece: PatternPiece, other: PatternPiece) -> bool:
    return bool(piece.outline.intersection(other.outline).area > NESTED * piece.outline.area)


@dataclass(frozen=True)
class Correct:
    changes: Mapping[PieceId, Mapping[str, Any]]
    """Fields of each piece's `Correction`."""

    def apply(self, project: Project) -> Project:
        for pattern in project.patterns:
            own = (id for id in self.changes if id.pattern == pattern.id)
            said = {id: replace(pattern.correction(id), **self.changes[id]) for id in own}
            corrected = pattern.with_corrections(said)
            if corrected.corrections != pattern.corrections:
                project = project.with_pattern(corrected)
        return project


def in_every_size(project: Project, id: PieceId) -> list[PatternPiece]:
    """Of each size: the piece with its key and its name, or else the nearest that has its name or lies on it."""
    chosen = project.piece(id)
    by_size = {chosen.size: chosen}
    others = [
        each for each in project.pattern(id.pattern).pieces if chosen.size and each.size not in (None, chosen.size)
    ]
    others = [each for each in others if (each.not_cut is NotCut.REPLACED) == (chosen.not_cut is NotCut.REPLACED)]
    others.sort(key=lambda other: (other.id.key != id.key, math.dist(other.middle, chosen.middle)))
    for other in others:
        if other.read_name == chosen.read_name:
            by_size.setdefault(other.size, other)
    for other in others:
        if other.size not in by_size and shared_area(other.outline, chosen.outline) > NESTED:
            by_size[other.size] = other
    return list(by_size.values())


def with_copies(project: Project, id: PieceId) -> list[PatternPiece]:
    """In every size, with the drawn copies that share its cut list."""
    sets = {(piece.copy_of or piece.id.key, piece.size) for piece in in_every_size(project, id)}
    return [each for each in project.pattern(id.pattern).pieces if (each.copy_of or each.id.key, each.size) in sets]


def _drawn_pieces(project: Project, id: PieceId) -> list[PatternPiece]:
    if (piece := project.piece(id)).from_marker:
        raise MarkerError(f'"{piece.name}" came from a marker, which fixed its grain and its fold. Open its pattern.')
    return in_every_size(project, id)


def fold_edges(outline: Polygon) -> list[Segment]:
    """The straight edges that have the whole piece on one side."""
    corners = shapely.get_coordinates(outline.simplify(STRAIGHT_MM).exterior)
    edges = []
    for at in np.flatnonzero(np.hypot(*np.diff(corners, axis=0).T) >= SHORTEST_FOLD_MM):
        along = corners[at + 1] - corners[at]
        across = (corners - corners[at]) @ (-along[1], along[0]) / np.hypot(*along)
        if min(across.max(), -across.min()) <= BEYOND_FOLD_MM:
            (x1, y1), (x2, y2) = corners[at : at + 2].tolist()
            edges.append(((x1, y1), (x2, y2)))
    return edges


def _same_edge(drawn: PatternPiece, chosen: PatternPiece, edge: Segment) -> Segment:
    """The edge of a piece that answers to an edge of it in another size."""
    shift = np.subtract(drawn.outline.centroid.coords[0], chosen.outline.centroid.coords[0])
    expected = shapely.Point(np.mean(edge, axis=0) + shift)
    alike = [
        each for each in fold_edges(drawn.outline) if off_parallel(heading(*each), heading(*edge)) < GRADED_EDGE_DEGREES
    ]
    if not alike:
        size = f" in size {drawn.size}" if drawn.size else ""
        raise MarkerError(f'"{drawn.name}" has no straight edge there{size}, so it cannot lie on the fold.')
    return min(alike, key=lambda each: shapely.LineString(each).centroid.distance(expected))
