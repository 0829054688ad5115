"""The cut plan: all that is cut, drilled and drawn, in the order in which it is done. Every format writes this."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from marker_compact.export.labels import CAP_HEIGHT, Label, labels_of
from marker_compact.export.lettering import one_line
from marker_compact.export.lying import FOLD, Edge, TapeWording, edges_of, folding_of, how_to_lay, where_it_lies
from marker_compact.export.marks import PieceMarks, Polyline, marks_of, rings_of
from marker_compact.export.matches import CLOSEST_LINES, lines_on, marks_on
from marker_compact.export.on_cloth import bare, for_sewing, note_on, only_notched, without_print
from marker_compact.export.options import ExportOptions
from marker_compact.export.route import cutting_order, nearest_first, start_between
from marker_compact.export.shared_edges import needless_stretches, runs_of
from marker_compact.model.lay import Lay
from marker_compact.model.message import Message, Wording
from marker_compact.model.pattern import Bounds
from marker_compact.model.repeat import Repeat
from marker_compact.model.rules import REFOLDED
from marker_compact.model.splices import Splice
from marker_compact.model.units import format_number, tape_unit

FLATNESS = 0.02
"""Millimetres that a cut line may lose. With the coarsest format's rounding, a curve stays within 0.1 mm."""
ON_BOLT = 0.05
EDGE_NAME = 5.0
"""A font size that stays within the seam allowance of a piece at that edge."""
SPLICE_DEPTH, SPLICE_NAME = 20.0, 10.0


@dataclass(frozen=True)
class PlannedPiece:
    number: int
    """Its place in the cutting order, from 1."""
    marks: PieceMarks
    cut_outs: tuple[Polyline, ...]
    cuts: tuple[Polyline, ...]
    """Its outline, less the fold and what an earlier piece has cut."""


@dataclass(frozen=True)
class ToolPaths:
    """Millimetres on the bolt, with y down as on the page."""

    material: str
    pieces: tuple[PlannedPiece, ...]
    bolt: tuple[float, float]
    """The length and width of the marker, or of its part."""
    corner: tuple[float, float]
    size: tuple[float, float]
    """Of the sheet that holds it all: the bolt or its part, and the remnants or forced pieces that reach past it."""
    remnants: tuple[shapely.Polygon, ...] = ()
    """If the cloth is these, and the bolt only a rectangle round them."""
    spread: str = "open"
    """As a file states it, to be read again. That of a refolded section has the depths of its two folds after it."""
    title: str = ""
    start: float = 0.0
    """Where along the bolt a bedful or a section starts."""
    top: float = 0.0
    """Where across the bolt its cloth starts."""
    how_to_fold: str = ""
    """Of a refolded section, as are the next two. None of them is cut."""
    edges: tuple[Edge, ...] = ()
    notes: tuple[Label, ...] = ()
    """The name of each edge, and how to fold."""
    repeat: Repeat = field(default_factory=Repeat)
    splices: tuple[Splice, ...] = ()
    """Of the whole marker."""

    @property
    def cloth_on_sheet(self) -> Bounds:
        """As much of its cloth as its sheet holds."""
        left, right = max(self.start, self.corner[0]), min(self.start + self.bolt[0], self.corner[0] + self.size[0])
        return left, self.top, right, self.top + self.bolt[1]

    @property
    def repeat_lines(self) -> list[Polyline]:
        bounds = self.cloth_on_sheet
        if self.remnants:
            bounds = *self.corner, self.corner[0] + self.size[0], self.corner[1] + self.size[1]
        return lines_on(self.repeat, bounds, self.remnants, CLOSEST_LINES)

    @property
    def match_strokes(self) -> list[Polyline]:
        return [stroke for piece in self.pieces for mark in piece.marks.matches for stroke in mark.strokes()]

    @property
    def match_labels(self) -> list[Label]:
        return [label for piece in self.pieces for mark in piece.marks.matches for label in mark.labels]

    @property
    def splice_marks(self) -> tuple[list[Polyline], list[Label]]:
        """A bracket at both edges of the cloth for each splice that its sheet holds, and their words."""
        left, top, right, bottom = self.cloth_on_sheet
        depth = min(SPLICE_DEPTH, (bottom - top) / 4)
        brackets, labels = [], []
        for number, (start, end) in enumerate(self.splices, 1):
            if start < left or end > right:
                continue
            for edge, inner in ((top, top + depth), (bottom, bottom - depth)):
                brackets.append(np.array([(start, edge), (start, inner), (end, inner), (end, edge)]))
                at = start + SPLICE_NAME / 2, (edge + inner + SPLICE_NAME * CAP_HEIGHT) / 2
                labels.append(Label(f"SPLICE {number}", at, 0.0, SPLICE_NAME))
        return brackets, labels

    def line_of(self, edge: Edge) -> Polyline:
        return np.array([(self.start, edge.y), (self.start + self.bolt[0], edge.y)])

    @property
    def cloth_lines(self) -> list[Polyline]:
        """To line the cloth up by: a remnant's outline, or a section's folds and selvedges."""
        return [*rings_of(self.remnants), *map(self.line_of, self.edges)]

    def upright(self, points: Polyline | tuple[float, float]) -> Polyline:
        """From the sheet's lower left corner, with y up, as machines have it. The picture stays the same."""
        return (np.asarray(points) - (self.corner[0], self.corner[1] + self.size[1])) * (1, -1)

    def baseline(self, label: Label) -> tuple[Polyline, float]:
        """Where a label starts, and its angle in degrees, both with y up."""
        return self.upright(label.at), -math.degrees(label.angle) % 360


def paper_plan(lay: Lay, unit: str = "cm") -> ToolPaths:
    """With all that the pattern shows on its pieces."""
    marks = [
        replace(own, labels=labels_of(laid.markings, [own.name, *own.size_and_garment], own.outline))
        for own, laid in zip(_marks(lay, FLATNESS), lay.pieces, strict=True)
    ]
    words = TapeWording(unit)(Message(where_it_lies(lay), " ", how_to_lay(lay)))
    return _with_folds(_planned(lay, marks), lay, words.strip())


def machine_plan(lay: Lay, options: ExportOptions, flatness: float = FLATNESS) -> ToolPaths:
    """With only what belongs on the cloth."""
    marks = _marks(replace(lay, pieces=tuple(map(without_print, lay.pieces))), flatness)
    marks = list(map(bare, marks) if options.cut_only else map(for_sewing, marks, lay.pieces))
    plan = _with_folds(_planned(lay, marks), lay, Wording(tape_unit(options.unit or "cm"))(how_to_lay(lay)))
    return replace(plan, remnants=(), edges=(), notes=(), repeat=Repeat(), splices=()) if options.cut_only else plan


def knife_path(lay: Lay) -> float:
    """The length of its outlines, cut-outs and notches. A shared edge counts once, and a fold not at all."""
    marks = _marks(replace(lay, pieces=tuple(map(only_notched, lay.pieces))), FLATNESS)
    length = 0.0
    for piece, needless in zip(marks, needless_stretches(marks, lay.marker.bolt), strict=True):
        rings = zip(rings_of([piece.outline]), needless, strict=True)
        for line in (*piece.notches, *(run for ring, skipped in rings for run in runs_of(ring, skipped))):
            length += np.hypot(*np.diff(line, axis=0).T).sum()
    return float(length)


def _with_folds(plan: ToolPaths, lay: Lay, words: str) -> ToolPaths:
    if (folding := folding_of(lay)) is None:
        return plan
    edges = edges_of(lay)
    notes = note_on(shapely.box(*lay.bounds), [piece.marks.outline for piece in plan.pieces], words)
    names = [Label(name, (plan.start + EDGE_NAME, y - EDGE_NAME / 3), 0.0, EDGE_NAME) for y, name in edges]
    names[0] = replace(names[0], at=(plan.start + EDGE_NAME, plan.top + EDGE_NAME))
    spread = "open"
    if any(edge.name == FOLD for edge in edges):
        spread = f"{REFOLDED} {format_number(folding.near, 3)} {format_number(folding.far, 3)}"
    return replace(plan, spread=spread, how_to_fold=words, edges=tuple(edges), notes=(*names, *notes))


def _marks(lay: Lay, flatness: float) -> list[PieceMarks]:
    marker = lay.marker
    outlines = shapely.simplify([placement.outline for placement in marker.placements], flatness)
    return [
        replace(marks_of(placement, laid, outline, marker.bolt), matches=marks_on(laid, lay))
        for placement, laid, outline in zip(marker.placements, lay.pieces, outlines, strict=True)
    ]


def _planned(lay: Lay, marks: list[PieceMarks]) -> ToolPaths:
    marker, outlines = lay.marker, np.array([piece.outline for piece in marks], object)
    cloth = np.reshape(lay.bounds, (2, 2))
    start = np.array([cloth[0, 0], cloth[1, 1]])
    marks = [marks[index] for index in cutting_order(outlines, start)]
    needless = needless_stretches(marks, marker.bolt)

    pieces, position = [], start
    for index, piece in enumerate(marks):
        following = marks[index + 1].outline if index + 1 < len(marks) else None
        planned, position = _routed(index + 1, piece, needless[index], position, following)
        pieces.append(planned)

    bounds = shapely.total_bounds([*outlines, *(() if lay.part else lay.remnants)])
    low = np.where(bounds[:2] < cloth[0] - ON_BOLT, bounds[:2], cloth[0])
    high = np.where(bounds[2:] > cloth[1] + ON_BOLT, bounds[2:], cloth[1])
    sheet = tuple(cloth[1] - cloth[0]), tuple(low), tuple(high - low)
    plan = ToolPaths(lay.material, tuple(pieces), *sheet, lay.remnants, lay.spread, one_line(lay.title), *cloth[0])
    return replace(plan, repeat=Repeat.of(marker.bolt), splices=lay.splices)


def _routed(
    number: int, marks: PieceMarks, needless: list[dict], position: Polyline, following: shapely.Polygon | None
) -> tuple[PlannedPiece, Polyline]:
    """Drills, notches, cut-outs and only then the outline, as a piece that is cut free can shift."""
    centres = [np.array([drill.at]) for drill in marks.drills]
    order, _, position = nearest_first(centres, position)
    drills = tuple(marks.drills[index] for index in order)
    _, notches, position = nearest_first(list(marks.notches), position)

    rings = rings_of([marks.outline])
    outer, *inner = (runs_of(ring, skipped) for ring, skipped in zip(rings, needless, strict=True))
    _, cut_outs, position = nearest_first([run for runs in inner for run in runs], position, turn=True)
    if needless[0]:
        _, cuts, position = nearest_first(outer, position, turn=True)
    else:
        cuts = [start_between(rings[0], position, following)]
        position = cuts[0][-1]
    routed = replace(marks, drills=drills, notches=tuple(notches))
    return PlannedPiece(number, routed, tuple(cut_outs), tuple(cuts)), position
