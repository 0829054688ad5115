"""Frames and backgrounds: rings that are there to hold other things."""

from collections.abc import Iterator

from marker_compact.read.outlines.rings import Ring, is_thinner
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.clues import CERTAIN, FAIR, GOOD, SLIGHT, STRONG, TELLING, Clue, against
from marker_compact.read.pieces.containment import Containment, is_large
from marker_compact.read.pieces.paper import Paper

SMALL_PIECE_MM2 = 400.0
CROWDED = 0.3
"""Pockets and other placements seldom cover more than this share of their piece."""
VAST_MM = 850.0
"""A rectangle that is wider than this both ways is a sheet of paper more often than a piece."""
COMPACT = 0.75
"""A cut-out, being round or square, fills this share of its bounds."""
ROUNDED_BOX = 0.95


class Frames:
    def __init__(self, layout: Containment, paper: Paper, holes: bool) -> None:
        self.layout, self.paper, self.holes = layout, paper, holes

    def clues(self, ring: Ring) -> Iterator[Clue]:
        if weight := sum(self._weights(ring)):
            yield against(clues.FRAME if ring.first.pen.stroke else clues.BACKGROUND, weight)

    def _weights(self, ring: Ring) -> Iterator[int]:
        layout = self.layout
        content = [inner for inner in layout.content(ring) if not (self.holes and inner.first.item is ring.first.item)]
        large = [inner for inner in content if is_large(inner)]
        # A box round a label holds a cut list too, but nothing else that a piece has.
        marked = [inner for inner in large if layout.looks_like_a_piece(inner) and not layout.is_label_box(inner)]
        if any(inner in layout.declared for inner in large):
            yield CERTAIN
        if not (ring.is_box or (content and (ring.is_rectangle or ring.fill_share > ROUNDED_BOX))):
            if len(marked) > 1 and not layout.is_marked(ring) and not layout.has_seam(ring):
                yield GOOD
            return
        if self.paper.is_a_page(ring) and self._has_company(ring) and not (ring.first.pen.stroke and content):
            yield TELLING
        if ring.dashed and any(not inner.dashed and inner.size > SMALL_PIECE_MM2 / 2 for inner in content):
            yield STRONG
        if self.holes and not marked and all(inner.fill_share > COMPACT for inner in large):
            return
        page_like = self.paper.fills_a_page(ring)
        if not large:
            if page_like and not layout.lines(ring) and sum(inner.size > SMALL_PIECE_MM2 for inner in content) > 1:
                yield GOOD
            return
        if page_like:
            several = len(large) > 1 and not all(inner.is_box for inner in large)
            yield GOOD + STRONG if several and not layout.has_grain(ring) else GOOD
        yield from self._by_content(ring, large, marked)

    def _by_content(self, ring: Ring, large: list[Ring], marked: list[Ring]) -> Iterator[int]:
        layout = self.layout
        shaped = sum(not inner.is_box for inner in large)
        labelled = bool(layout.lines(ring))
        if len(marked) > 1:
            yield 2 * TELLING
        elif marked and not layout.is_marked(ring):
            yield GOOD
        if any(is_thinner(ring.first.pen, inner.first.pen) for inner in large):
            yield SLIGHT if layout.is_marked(ring) else FAIR
        covered = sum(inner.size for inner in large) / ring.size
        if len(large) == 1:
            yield SLIGHT if shaped else 0
            yield FAIR if shaped and covered > CROWDED else 0
            return
        yield SLIGHT + min(shaped, FAIR)
        yield FAIR if covered > CROWDED else 0
        yield FAIR if not labelled and any(layout.lines(inner) for inner in large) else 0
        yield SLIGHT if min(ring.sides) > VAST_MM else 0

    def _has_company(self, ring: Ring) -> bool:
        return len(self.layout.rings) > len(self.layout.shells(ring))
