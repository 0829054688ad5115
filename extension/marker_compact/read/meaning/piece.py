"""From a piece's figures to the piece as the rest of the program knows it."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from marker_compact.pattern import DrawnPiece, Marking, Matrix, Part, Point, Role
from marker_compact.read.find.finds import Find
from marker_compact.read.labels.words import tidy
from marker_compact.read.meaning.drawing import Drawing
from marker_compact.read.meaning.folds import find_folds
from marker_compact.read.meaning.grain import find_grain
from marker_compact.read.meaning.markings import find_labels, find_markings, find_match
from marker_compact.read.meaning.names import name_of
from marker_compact.read.meaning.rules import cuts_of, settings_of
from marker_compact.read.scene.figures import Figure
from marker_compact.read.scene.walk import Scene
from marker_compact.read.svg.document import Element
from marker_compact.read.svg.transforms import apply, inverse


@dataclass(frozen=True)
class Lines:
    """What the lines on a piece mean."""

    markings: tuple[Marking, ...]
    grain: tuple[Point, Point] | None
    folds: tuple[tuple[Point, Point], ...]
    match: Point | None

    def moved(self, matrix: Matrix) -> "Lines":
        (a, c, e), (b, d, f), _ = matrix.tolist()

        def move(point: Point) -> Point:
            return a * point[0] + c * point[1] + e, b * point[0] + d * point[1] + f

        return Lines(
            tuple(replace(marking, points=tuple(map(move, marking.points))) for marking in self.markings),
            self.grain and (move(self.grain[0]), move(self.grain[1])),
            tuple((move(start), move(end)) for start, end in self.folds),
            self.match and move(self.match),
        )


class Describer:
    """A marker holds many copies of few pieces, so the lines of each are read once."""

    def __init__(self, scene: Scene, pieces: list[Find]) -> None:
        written = Counter(text for find in pieces for text in {figure.text for figure in find.figures})
        self.imprint = {text for text, count in written.items() if count > max(2, len(pieces) / 2)}
        self.scene = scene
        self._read: dict[Hashable, tuple[Find, Lines]] = {}

    def describe(self, find: Find, parts: list[Part], number: int) -> DrawnPiece:
        drawing = Drawing(find, self.scene)
        own = _own_elements(find, parts)
        stated = settings_of(own)
        name = tidy(stated.get("name", "")) or tidy(stated.get("piece", "")) or name_of(drawing, own, self.imprint)
        name = name or f"Piece {number}"
        lines = self._as_its_twin(drawing) if find.placed else _read_lines(drawing)
        return DrawnPiece(
            name=name,
            outline=drawing.outline,
            parts=tuple(parts),
            cut_element=_cut_element(find),
            markings=find_labels(drawing) + lines.markings,
            grain=lines.grain,
            folds=lines.folds,
            match=lines.match,
            cuts=cuts_of(drawing, own, stated, name, bool(lines.folds)),
            size=stated.get("size", "").strip() or find.size,
            locked=find.ring.first.place.locked,
            settings=stated,
        )

    def _as_its_twin(self, drawing: Drawing) -> Lines:
        find = drawing.find
        # The scene flattens each shape once, so equal shapes share one list of steps.
        key = (*drawing.label, *((f.subpath and id(f.subpath.steps), f.place.role, f.place.hint) for f in _lines(find)))
        if key in self._read:
            twin, lines = self._read[key]
            matrix = find.ring.first.place.matrix @ inverse(twin.ring.first.place.matrix)
            rigid = np.abs(matrix[:2, :2] @ matrix[:2, :2].T - np.eye(2)).max() < 1e-5
            theirs, ours = (np.vstack([f.points[:2] for f in _lines(each)]) for each in (twin, find))
            if rigid and np.abs(apply(matrix, theirs) - ours).max() < 0.01:
                return lines.moved(matrix)
        self._read[key] = find, _read_lines(drawing)
        return self._read[key][1]


def _lines(find: Find) -> list[Figure]:
    return [figure for figure in find.figures if figure.kind != "text"]


def _read_lines(drawing: Drawing) -> Lines:
    if not drawing.lines and not drawing.texts and drawing.source is None and len(drawing.edges) == 1:
        return Lines((), None, (), None)
    folds = find_folds(drawing)
    grain = find_grain(drawing, set(folds.figures))
    known: dict[Figure, Role] = dict.fromkeys(folds.figures, "fold")
    known |= dict.fromkeys(grain.figures if grain else (), "grain")
    markings = find_markings(drawing, known)
    if grain:
        markings = (Marking("grain", grain.ends), *markings)
    return Lines(markings, grain.ends if grain else None, folds.edges, find_match(drawing))


def _own_elements(find: Find, parts: list[Part]) -> list[Element]:
    """The groups round the outline that hold no other piece, outermost first, and the shapes that draw it."""
    if find.placed and find.unit is not None:
        return [find.unit, find.ring.first.mover]
    shapes = list(dict.fromkeys(figure.mover for figure in find.ring.figures))
    line = [shapes[0], *shapes[0].iterancestors()]
    tops = {part.element for part in parts}
    top = next((at for at, element in enumerate(line) if element in tops), 0)
    return [*reversed(line[1 : top + 1]), *shapes]


def _cut_element(find: Find) -> Element | None:
    figure, rings = find.ring.first, [find.ring, *find.holes]
    if find.placed and figure.element.get("data-marker-cut") is not None and figure.siblings == len(rings):
        return figure.element
    alone = figure.siblings == len(rings) and len(find.outline.interiors) == len(find.holes)
    exact = all(ring.exact and ring.first.element is figure.element for ring in rings)
    return figure.element if alone and exact and figure.place.clone is None and figure.kind == "line" else None
