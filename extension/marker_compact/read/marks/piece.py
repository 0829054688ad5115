"""From a piece's figures to the piece as the rest of the program knows it."""

from collections.abc import Hashable, Mapping

from marker_compact.model.pattern import Cut, Marking
from marker_compact.model.question import Questions
from marker_compact.read.ink import Ink, Item
from marker_compact.read.labels.words import tidy
from marker_compact.read.marks.allowance import allowances
from marker_compact.read.marks.cuts import cut_lists
from marker_compact.read.marks.line_marks import LineMarks, read_lines
from marker_compact.read.marks.markings import find_labels
from marker_compact.read.marks.names import NamedPiece, name_pieces
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.store.matches import OF_A_MATCH
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import DrawnPiece, Part

_OWN_ONLY = ("name", "piece", "role", "cut", "layer", "note", "caption", *OF_A_MATCH)


def describe(
    ink: Ink,
    candidates: list[Candidate],
    tops: Mapping[Hashable, list[Item]],
    parts: Mapping[Hashable, list[Part]],
    questions: Questions,
) -> dict[Candidate, DrawnPiece]:
    pieces = [_as_stated(PieceInk(candidate, ink), tops[candidate]) for candidate in candidates]
    name_pieces(pieces)
    lines = dict(zip(pieces, read_lines(pieces, questions), strict=True))
    for piece, own in lines.items():
        piece.has_seam_line = any(marking.role == "seam" for marking in own.markings)
    cuts = cut_lists(lines, questions)
    added = allowances(pieces, ink, questions)
    return {
        piece.candidate: _piece(piece, own, parts[piece.candidate], cuts[piece], added.get(piece, 0.0))
        for piece, own in lines.items()
    }


def _as_stated(drawing: PieceInk, tops: list[Item]) -> NamedPiece:
    own = _own_items(drawing.candidate, tops)
    stated = _settings_of(own)
    return NamedPiece(drawing, own, stated, tidy(stated.get("name", "")) or tidy(stated.get("piece", "")))


def _settings_of(own: list[Item]) -> dict[str, str]:
    """A piece's group wins over its outline, and both over a layer or group that holds it among others."""
    found: dict[str, str] = {}
    for group in reversed(list(own[0].ancestors())[:-1]):
        found |= {key: value for key, value in group.stated.items() if key not in _OWN_ONLY}
    for item in reversed(own):
        found |= item.stated
    return found


def _piece(
    piece: NamedPiece, lines: LineMarks, parts: list[Part], cuts: tuple[Cut, ...], allowance: float
) -> DrawnPiece:
    drawing, candidate = piece.drawing, piece.candidate
    grain = (Marking("grain", lines.grain),) if lines.grain else ()
    return DrawnPiece(
        name=piece.name,
        outline=drawing.outline,
        parts=tuple(parts),
        cut_element=_cut_element(candidate),
        markings=find_labels(drawing) + grain + lines.markings,
        grain=lines.grain,
        folds=lines.folds,
        cuts=cuts,
        size=piece.stated.get("size", "").strip() or candidate.size,
        locked=candidate.ring.first.place.locked,
        settings=piece.stated,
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
