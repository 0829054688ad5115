"""What the lines on each piece mean: its grain, folds and markings."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from marker_compact.model.pattern import Marking, Matrix, Point, Role
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.read.ink import Figure
from marker_compact.read.marks.folds import find_folds
from marker_compact.read.marks.grain import captions_of_lines, find_grain, lies_across, mostly_down, points_down
from marker_compact.read.marks.markings import find_markings, find_match_points
from marker_compact.read.marks.names import NamedPiece, who
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.svg.transforms import apply, inverse


@dataclass(frozen=True)
class LineMarks:
    """What the lines on a piece mean."""

    markings: tuple[Marking, ...] = ()
    grain: tuple[Point, Point] | None = None
    folds: tuple[tuple[Point, Point], ...] = ()
    two_way: bool = False
    """The grain line has a head at each end."""
    has_rival: bool = False
    """Another arrow, which points another way, could be the grain line."""
    lies_across: bool = False
    """The grain line runs across the piece's length."""
    captions: frozenset[Figure] = frozenset()
    """Texts that say what a line is, and so say nothing of the piece."""

    def moved(self, matrix: Matrix) -> "LineMarks":
        (a, c, e), (b, d, f), _ = matrix.tolist()

        def move(point: Point) -> Point:
            return a * point[0] + c * point[1] + e, b * point[0] + d * point[1] + f

        return LineMarks(
            tuple(replace(marking, points=tuple(map(move, marking.points))) for marking in self.markings),
            self.grain and (move(self.grain[0]), move(self.grain[1])),
            tuple((move(start), move(end)) for start, end in self.folds),
            self.two_way,
        )


Twins = dict[Hashable, tuple[Candidate, LineMarks]]


def read_lines(subjects: list[NamedPiece], questions: Questions) -> list[LineMarks]:
    pieces = [subject.drawing for subject in subjects]
    twins: Twins = {}
    found = [_as_its_twin(piece, twins) if piece.candidate.placed else _read(piece) for piece in pieces]
    unsure = [at for at, lines in enumerate(found) if lines.has_rival and subjects[at].is_asked_about]
    if unsure and _ask_which_arrow([subjects[at] for at in unsure], questions) == "other":
        for at in unsure:
            found[at] = _read(pieces[at], rival=True)
    pairs = list(zip(pieces, found, strict=True))
    down = mostly_down(
        points_down(lines.grain, piece)
        for piece, lines in pairs
        if lines.grain and not lines.two_way and not piece.candidate.placed
    )
    return [
        replace(lines, grain=lines.grain[::-1])
        if lines.grain and lines.two_way and points_down(lines.grain, piece) != (down or piece.candidate.placed)
        else lines
        for piece, lines in pairs
    ]


def _ask_which_arrow(about: list[NamedPiece], questions: Questions) -> str:
    return questions.ask(
        Question(
            question_id("grain", "arrows"),
            "grain",
            f"{who(about, 'has', 'have')} arrows in several directions. Which is the grain line?",
            (Choice("longest", "The longest arrow"), Choice("other", "The longest that points another way")),
            "longest",
            tuple(dict.fromkeys(subject.name for subject in about)),
            tuple(subject.place for subject in about),
        )
    )


def _read(piece: PieceInk, rival: bool = False) -> LineMarks:
    bare = not piece.lines and not piece.texts and piece.source is None and len(piece.edges) == 1
    if bare or not piece.candidate.wanted:
        return LineMarks()
    folds = find_folds(piece)
    grain = find_grain(piece, set(folds.figures))
    if rival and grain:
        grain = grain.rival
    known: dict[Figure, Role] = dict.fromkeys(folds.figures, "fold")
    known |= dict.fromkeys(grain.figures if grain else (), "grain")
    ends, two_way = (grain.ends, grain.two_way) if grain else (None, False)
    return LineMarks(
        (*find_markings(piece, known), *find_match_points(piece)),
        ends,
        folds.edges,
        two_way,
        has_rival=grain is not None and grain.rival is not None,
        lies_across=ends is not None and lies_across(ends, piece),
        captions=captions_of_lines(piece, grain),
    )


def _as_its_twin(piece: PieceInk, twins: Twins) -> LineMarks:
    """A marker holds many copies of few pieces, so the lines of each are read once."""
    candidate = piece.candidate
    # SVG's decoder flattens each shape once, so equal shapes share one list of steps.
    key = (
        *piece.label,
        *(
            (f.path if isinstance(f.path, str) else id(f.path.steps), f.place.role, f.place.hint)
            for f in _shapes(candidate)
        ),
        *((mark.text, mark.kind, mark.mirrored) for mark in find_match_points(piece)),
    )
    if key in twins:
        twin, lines = twins[key]
        matrix = candidate.ring.first.place.matrix @ inverse(twin.ring.first.place.matrix)
        rigid = np.abs(matrix[:2, :2] @ matrix[:2, :2].T - np.eye(2)).max() < 1e-5
        theirs, ours = (np.vstack([figure.points[:2] for figure in _shapes(each)]) for each in (twin, candidate))
        if rigid and np.abs(apply(matrix, theirs) - ours).max() < 0.01:
            return lines.moved(matrix)
    twins[key] = candidate, _read(piece)
    return twins[key][1]


def _shapes(candidate: Candidate) -> list[Figure]:
    return [figure for figure in candidate.figures if figure.kind != "text"]
