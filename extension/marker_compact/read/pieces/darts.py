"""Darts that are drawn as shapes of their own, in a gap of their piece's outline, as a tracing draws them."""

from marker_compact.model.question import Choice
from marker_compact.read.grouping import near_pairs
from marker_compact.read.pieces.allowances import WIDEN, is_bare, shared_edge, widen
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.questions import PendingQuestions, Topic

LARGEST_SHARE = 1 / 8
"""Of its piece."""
ENCLOSED = 0.7
"""The share of a dart's edge that its two legs make up, at least. One side of a neighbour is under a half."""
TOUCH_MM = 1.0

DART = Topic(
    "dart",
    "a shape with no label fills a gap in its outline. Is it a dart, or a piece of its own?",
    (Choice(WIDEN, "A dart: cut round the outside"), Choice("apart", "A piece of its own")),
    WIDEN,
)


def join_darts(candidates: list[Candidate], layout: Containment, pending: PendingQuestions) -> list[Candidate]:
    """The candidates, less those that are darts."""
    pieces = [candidate for candidate in candidates if candidate.reason is None]
    areas = [candidate.ring.area for candidate in pieces]
    gone: set[Candidate] = set()
    for at, number in near_pairs(areas, areas, TOUCH_MM):
        dart, host = pieces[at], pieces[number]
        if dart.ring.size > LARGEST_SHARE * host.ring.size or {dart, host} & gone or not is_bare(dart, layout):
            continue
        lies_beside = dart.ring.area.intersection(host.ring.area).area < dart.ring.size / 10
        if not lies_beside or shared_edge(dart.ring, host.ring) < ENCLOSED * dart.ring.area.length:
            continue
        if pending.settle(DART, host.ring, host, dart.ring.spot) == WIDEN:
            widen(host.ring, [dart.ring.area], dart.ring.figures)
            gone.add(dart)
    return [candidate for candidate in candidates if candidate not in gone]
