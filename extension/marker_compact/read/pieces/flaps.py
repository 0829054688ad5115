"""Flaps: shapes in another colour that hang on a piece by a whole side, as in a net whose colours tell its folds."""

from marker_compact.model.question import Choice
from marker_compact.read.grouping import near_pairs
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.allowances import is_bare, shared_edge, widen
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.questions import PendingQuestions, Topic

ONE_SIDE = 0.2
"""Of a flap's whole edge. Pieces that were only pushed together touch for less."""
SLIP = 0.02
"""The share of a flap that may lie on its piece."""
APART, JOINED = "apart", "joined"
FLAP = Topic(
    "flap",
    "it has no label, and shares a side with a piece of another colour. Is it a flap of that piece?",
    (Choice(APART, "No: it is a piece of its own"), Choice(JOINED, "Yes: cut the two as one")),
    APART,
)


def join_flaps(candidates: list[Candidate], layout: Containment, pending: PendingQuestions) -> list[Candidate]:
    """The candidates, less those that the user says are flaps."""
    pieces = [candidate for candidate in candidates if candidate.reason is None and candidate.ring.first.pen.stroke]
    if len({candidate.ring.first.pen.stroke for candidate in pieces}) < 2:
        return candidates
    bare = [candidate for candidate in pieces if is_bare(candidate, layout)]
    asked: set[Candidate] = set()
    gone: set[Candidate] = set()
    for at, number in near_pairs(
        [candidate.ring.area for candidate in bare], [candidate.ring.area for candidate in pieces], 0.5
    ):
        flap, piece = bare[at], pieces[number]
        if flap in asked or piece in gone or not layout.together(flap.ring, piece.ring):
            continue
        if not _hangs_on(flap.ring, piece.ring):
            continue
        asked.add(flap)
        if pending.choice(FLAP) == JOINED:
            pending.note(FLAP, flap.ring, piece)
            widen(piece.ring, [flap.ring.area], flap.ring.figures)
            piece.holes += flap.holes
            piece.inner += flap.inner
            gone.add(flap)
        else:
            pending.note(FLAP, flap.ring, flap)
    return [candidate for candidate in candidates if candidate not in gone]


def _hangs_on(flap: Ring, piece: Ring) -> bool:
    if flap.size >= piece.size or flap.first.pen.stroke == piece.first.pen.stroke:
        return False
    if shared_edge(flap, piece) < ONE_SIDE * flap.area.length:
        return False
    return bool(flap.area.intersection(piece.area).area < SLIP * flap.size)
