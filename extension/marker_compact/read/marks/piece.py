"""From a piece's figures to the piece as the rest of the program knows it."""

from collections import Counter
from collections.abc import Hashable, Mapping

from marker_compact.model.pattern import Cut, Marking
from marker_compact.model.question import Questions
from marker_compact.read.ink import Ink, Item
from marker_compact.read.labels.words import tidy
from marker_compact.read.marks.allowance import allowances
from marker_compact.read.marks.cut_questions import cut_lists
from marker_compact.read.marks.drawing import Drawing
from marker_compact.read.marks.lines import Lines, read_lines
from marker_compact.read.marks.markings import find_labels
from marker_compact.read.marks.names import name_of
from marker_compact.read.marks.rules import settings_of
from marker_compact.read.marks.subjects import Subject
from marker_compact.read.pieces.finds import Find
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import DrawnPiece, Part


def describe(
    ink: Ink,
    finds: list[Find],
    tops: Mapping[Hashable, list[Item]],
    parts: Mapping[Hashable, list[Part]],
    questions: Questions,
) -> dict[Find, DrawnPiece]:
    written = Counter(text for find in finds for text in {figure.text for figure in find.figures})
    imprint = frozenset(text for text, count in written.items() if count > max(2, len(finds) / 2))
    subjects = [_subject(Drawing(find, ink), tops[find], imprint, number) for number, find in enumerate(finds, 1)]
    lines = dict(zip(subjects, read_lines(subjects, questions), strict=True))
    for subject, own in lines.items():
        subject.has_seam_line = any(marking.role == "seam" for marking in own.markings)
    cuts = cut_lists(lines, imprint, questions)
    added = allowances(subjects, ink, questions)
    return {
        subject.drawing.find: _piece(subject, own, parts[subject.drawing.find], cuts[subject], added.get(subject, 0.0))
        for subject, own in lines.items()
    }


def _subject(drawing: Drawing, tops: list[Item], imprint: frozenset[str], number: int) -> Subject:
    own = _own_items(drawing.find, tops)
    stated = settings_of(own)
    name = tidy(stated.get("name", "")) or tidy(stated.get("piece", "")) or name_of(drawing, own, imprint)
    return Subject(drawing, own, stated, name or f"Piece {number}")


def _piece(subject: Subject, lines: Lines, parts: list[Part], cuts: tuple[Cut, ...], allowance: float) -> DrawnPiece:
    drawing, find = subject.drawing, subject.drawing.find
    grain = (Marking("grain", lines.grain),) if lines.grain else ()
    return DrawnPiece(
        name=subject.name,
        outline=drawing.outline,
        parts=tuple(parts),
        cut_element=_cut_element(find),
        markings=find_labels(drawing) + grain + lines.markings,
        grain=lines.grain,
        folds=lines.folds,
        match=lines.match,
        cuts=cuts,
        size=subject.stated.get("size", "").strip() or find.size,
        locked=find.ring.first.place.locked,
        settings=subject.stated,
        allowance=allowance,
    )


def _own_items(find: Find, tops: list[Item]) -> list[Item]:
    """The groups round the outline that hold no other piece, outermost first, and the shapes that draw it."""
    if find.placed and find.unit is not None:
        return [find.unit, find.ring.first.movable]
    shapes = list(dict.fromkeys(figure.movable for figure in find.ring.figures))
    line = [shapes[0], *shapes[0].ancestors()]
    top = next((at for at, item in enumerate(line) if item in tops), 0)
    return [*reversed(line[1 : top + 1]), *shapes]


def _cut_element(find: Find) -> Element | None:
    figure, rings = find.ring.first, [find.ring, *find.holes]
    if find.placed and "cut" in figure.item.stated and figure.siblings == len(rings):
        return figure.item.element
    alone = figure.siblings == len(rings) and len(find.outline.interiors) == len(find.holes)
    exact = all(ring.exact and ring.first.item is figure.item for ring in rings)
    return figure.item.element if alone and exact and figure.place.clone is None and figure.kind == "line" else None
