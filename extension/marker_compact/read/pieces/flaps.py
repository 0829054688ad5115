"""Flaps: shapes in another colour that hang on a piece by a whole side, as in a net whose colours tell its folds."""

from marker_compact.model.question import Choice
from marker_compact.read.outlines.rings import Ring, near_pairs
from marker_compact.read.pieces.allowances import is_bare, shared_edge, widen
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.finds import Find
from marker_compact.read.pieces.questions import Doubt, Doubts

ONE_SIDE = 0.2
"""Of a flap's whole edge. Pieces that were only pushed together touch for less."""
SLIP = 0.02
"""The share of a flap that may lie on its piece."""
APART, JOINED = "apart", "joined"
FLAP = Doubt(
    "flap",
    "it has no label, and shares a side with a piece of another colour. Is it a flap of that piece?",
    (Choice(APART, "No: it is a piece of its own"), Choice(JOINED, "Yes: cut the two as one")),
    APART,
)


def join_flaps(finds: list[Find], layout: Containment, doubts: Doubts) -> list[Find]:
    """The finds, less those that the user says are flaps."""
    pieces = [find for find in finds if find.reason is None and find.ring.first.pen.stroke]
    if len({find.ring.first.pen.stroke for find in pieces}) < 2:
        return finds
    bare = [find for find in pieces if is_bare(find, layout)]
    asked: set[Find] = set()
    gone: set[Find] = set()
    for at, number in near_pairs([find.ring.area for find in bare], [find.ring.area for find in pieces], 0.5):
        flap, piece = bare[at], pieces[number]
        if flap in asked or piece in gone or not layout.together(flap.ring, piece.ring):
            continue
        if not _hangs_on(flap.ring, piece.ring):
            continue
        asked.add(flap)
        if doubts.choice(FLAP) == JOINED:
            doubts.note(FLAP, flap.ring, piece)
            widen(piece.ring, [flap.ring.area], flap.ring.figures)
            piece.holes += flap.holes
            piece.inner += flap.inner
            gone.add(flap)
        else:
            doubts.note(FLAP, flap.ring, flap)
    return [find for find in finds if find not in gone]


def _hangs_on(flap: Ring, piece: Ring) -> bool:
    if flap.size >= piece.size or flap.first.pen.stroke == piece.first.pen.stroke:
        return False
    if shared_edge(flap, piece) < ONE_SIDE * flap.area.length:
        return False
    return bool(flap.area.intersection(piece.area).area < SLIP * flap.size)
