"""From a piece's figures to the piece as the rest of the program knows it."""

from collections import Counter
from collections.abc import Hashable, Mapping

from marker_compact.model.pattern import Cut, Marking
from marker_compact.model.question import Questions
from marker_compact.read.ink import Ink, Item
from marker_compact.read.labels.words import tidy
from marker_compact.read.marks.allowance import allowances
from marker_compact.read.marks.cut_questions import cut_lists
from marker_compact.read.marks.line_marks import LineMarks, read_lines
from marker_compact.read.marks.markings import find_labels
from marker_compact.read.marks.names import name_of
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.marks.rules import settings_of
from marker_compact.read.marks.subjects import Subject
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import DrawnPiece, Part


def describe(
    ink: Ink,
    candidates: list[Candidate],
    tops: Mapping[Hashable, list[Item]],
    parts: Mapping[Hashable, list[Part]],
    questions: Questions,
) -> dict[Candidate, DrawnPiece]:
    written = Counter(text for candidate in candidates for text in {figure.text for figure in candidate.figures})
    imprint = frozenset(text for text, count in written.items() if count > max(2, len(candidates) / 2))
    subjects = [
        _subject(PieceInk(candidate, ink), tops[candidate], imprint, number)
        for number, candidate in enumerate(candidates, 1)
    ]
    lines = dict(zip(subjects, read_lines(subjects, questions), strict=True))
    for subject, own in lines.items():
        subject.has_seam_line = any(marking.role == "seam" for marking in own.markings)
    cuts = cut_lists(lines, imprint, questions)
    added = allowances(subjects, ink, questions)
    return {
        subject.drawing.candidate: _piece(
            subject, own, parts[subject.drawing.candidate], cuts[subject], added.get(subject, 0.0)
        )
        for subject, own in lines.items()
    }


def _subject(drawing: PieceInk, tops: list[Item], imprint: frozenset[str], number: int) -> Subject:
    own = _own_items(drawing.candidate, tops)
    stated = settings_of(own)
    name = tidy(stated.get("name", "")) or tidy(stated.get("piece", "")) or name_of(drawing, own, imprint)
    return Subject(drawing, own, stated, name or f"Piece {number}")


def _piece(
    subject: Subject, lines: LineMarks, parts: list[Part], cuts: tuple[Cut, ...], allowance: float
) -> DrawnPiece:
    drawing, candidate = subject.drawing, subject.drawing.candidate
    grain = (Marking("grain", lines.grain),) if lines.grain else ()
    return DrawnPiece(
        name=subject.name,
        outline=drawing.outline,
        parts=tuple(parts),
        cut_element=_cut_element(candidate),
        markings=find_labels(drawing) + grain + lines.markings,
        grain=lines.grain,
        folds=lines.folds,
        match=lines.match,
        cuts=cuts,
        size=subject.stated.get("size", "").strip() or candidate.size,
        locked=candidate.ring.first.place.locked,
        settings=subject.stated,
        allowance=allowance,
    )


def _own_items(candidate: Candidate, tops: list[Item]) -> list[Item]:
    """The groups round the outline that hold no other piece, outermost first, and the shapes that draw it."""
    if candidate.placed and candidate.unit is not None:
        return [candidate.unit, candidate.ring.first.movable]
    shapes = list(dict.fromkeys(figure.movable for figure in candidate.ring.figures))
    line = [shapes[0], *shapes[0].ancestors()]
    top = next((at for at, item in enumerate(line) if item in tops), 0)
    return [*reversed(line[1 : top + 1]), *shapes]


def _cut_element(candidate: Candidate) -> Element | None:
    figure, rings = candidate.ring.first, [candidate.ring, *candidate.holes]
    if candidate.placed and "cut" in figure.item.stated and figure.siblings == len(rings):
        return figure.item.element
    alone = figure.siblings == len(rings) and len(candidate.outline.interiors) == len(candidate.holes)
    exact = all(ring.exact and ring.first.item is figure.item for ring in rings)
    return figure.item.element if alone and exact and figure.place.clone is None and figure.kind == "line" else None
