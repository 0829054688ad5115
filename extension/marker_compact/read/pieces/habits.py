"""What the whole drawing says of each shape that looks like a piece: how it differs from the others."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property

from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Item
from marker_compact.read.labels import words
from marker_compact.read.measures import is_only_measures
from marker_compact.read.outlines.rings import Ring, is_thinner
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.clues import FAIR, SLIGHT, STRONG, Clue, against
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.paper import Paper
from marker_compact.read.tolerances import LARGE_MM2
from marker_compact.svg.pens import Pen, lightness

MOST_OF_THE_CLOTH = 0.8
DOT_MM = 7.0
SYMBOL_MM = 20.0
SYMBOL_RATIO = 10
"""A symbol is this many times shorter than the largest piece, or more."""
SCRAP_RATIO = 5
FAINTER = 0.5
SENTENCE_WORDS = 7
PROSE_LINES = 6
"""A page with this many sentences, and no piece that is marked as one, is a page of instructions."""
OVERLAP = 0.1
"""Of the smaller of two pieces. Less is a slip of the hand."""
FEWEST_PAGES = 3
FEWEST_WITH_CUT_LISTS = 3
FEWEST_REPEATED = 3
REPEATED_SHARE = 0.2
"""A piece with no cut list may be drawn twice to be cut twice. So many, and this share of all, may be a layout."""
ALIKE_FILL = 0.02
MOST_COMPARED = 200


class Habits:
    def __init__(self, pieces: list[Ring], layout: Containment, paper: Paper) -> None:
        """`pieces` are all the rings that are pieces by their own looks, and the declared ones."""
        self.pieces, self.layout, self.paper = pieces, layout, paper
        self._labelled = {ring for ring in pieces if ring in layout.declared or layout.is_labelled(ring)}
        self._longest = max((max(ring.sides) for ring in pieces), default=0)

    def clues(self, ring: Ring) -> Iterator[Clue]:
        if ring in self._repeated or ring in self._laid_out_again:
            yield against(clues.REPEATED, 0, asks=True)
        if ring.first.place.layer in self._layers_off_the_page:
            yield against(clues.OFF_THE_PAGE, SLIGHT, asks=True)
        if self.layout.is_marked(ring):
            return
        if self._pages_of_instructions and self.paper.page_at(ring.spot) in self._pages_of_instructions:
            yield against(clues.INSTRUCTIONS, STRONG + SLIGHT)
        if ring in self._page_marks:
            yield against(clues.PAGE_MARK, STRONG + SLIGHT)
        if ring in self._overlapping:
            yield against(clues.OVERLAPPING, 0, asks=True)
        if (weight := self._unlike(ring)) and not self._is_scaled_down(ring):
            yield against(clues.UNLIKE, weight)
        if ring.is_box and self._all_else_has_a_cut_list(ring) and not self.layout.has_seam(ring):
            yield against(clues.NO_CUT_LIST, 0, asks=True)
        if ring in self._labelled:
            return
        if max(ring.sides) < min(SYMBOL_MM, self._longest / SYMBOL_RATIO):
            yield against(clues.TINY, SLIGHT if max(ring.sides) < DOT_MM else 0, asks=True)
        if self._most_are_labelled:
            yield against(clues.BARE, SLIGHT)
        if self._labelled_are_on_pages and self.paper.share_on_pages(ring) < 0.5:
            is_scrap = max(ring.sides) < self._longest / SCRAP_RATIO
            yield against(clues.OFF_THE_PAGE, FAIR if is_scrap else 0, asks=True)

    @cached_property
    def _most_are_labelled(self) -> bool:
        by_count = 2 * len(self._labelled) > len(self.pieces)
        cloth = sum(ring.size for ring in self.pieces)
        return by_count or sum(ring.size for ring in self._labelled) > MOST_OF_THE_CLOTH * cloth

    @cached_property
    def _labelled_are_on_pages(self) -> bool:
        return bool(self._labelled) and all(self.paper.share_on_pages(ring) > 0.99 for ring in self._labelled)

    @cached_property
    def _usual_pens(self) -> list[Pen]:
        """The pens of the marked pieces, or else the one that draws most of the cloth."""
        marked = [ring for ring in self.pieces if self.layout.is_marked(ring) and ring not in self.layout.declared]
        if marked:
            return list({self._pen(ring) for ring in marked})
        cloth: Counter[Pen] = Counter()
        for ring in self.pieces:
            cloth[self._pen(ring)] += round(ring.size)
        return [pen for pen, _ in cloth.most_common(1)]

    def _pen(self, ring: Ring) -> Pen:
        """A piece may be a fill with a stroke drawn on it, and its dashed seam line may lie on its cut line."""
        pens = (shell.first.pen for shell in self.layout.shells(ring))
        return min(pens, key=lambda pen: (not pen.stroke, pen.dashed))

    def _unlike(self, ring: Ring) -> int:
        pen = self._pen(ring)
        if pen in self._usual_pens:
            return 0
        return min((_difference(pen, usual, ring.is_box) for usual in self._usual_pens), default=0)

    def _is_scaled_down(self, ring: Ring) -> bool:
        """Whether a like shape beside it is drawn as the pieces are. A copy's pen grows thin as it is made smaller."""
        pen = self._pen(ring)
        if ring.is_box or not pen.stroke or max(ring.sides) < DOT_MM:
            return False
        return any(
            replace(self._pen(other), width=pen.width) == pen
            and abs(other.fill_share - ring.fill_share) < ALIKE_FILL
            and ring.area.dwithin(other.area, max(other.sides))
            and ring.size > other.size / SCRAP_RATIO**2
            for other in self._not_quite_usual
            if other.size > ring.size
        )

    @cached_property
    def _not_quite_usual(self) -> list[Ring]:
        """The largest of the pieces that their pen alone would not rule out."""
        return [ring for ring in self.pieces if self._unlike(ring) < FAIR and not ring.is_box][:MOST_COMPARED]

    def _all_else_has_a_cut_list(self, ring: Ring) -> bool:
        return self._without_cut_list == [ring] and len(self.pieces) > FEWEST_WITH_CUT_LISTS

    @cached_property
    def _without_cut_list(self) -> list[Ring]:
        return [ring for ring in self.pieces if not self.layout.has_cut_list(ring)]

    @cached_property
    def _pages_of_instructions(self) -> set[int]:
        if len(self.paper.pages) < 2:
            return set()
        sentences = (text for text in self.layout.texts if text.text.count(" ") + 1 >= SENTENCE_WORDS)
        counts = Counter(self.paper.page_at(text.centre) for text in sentences)
        wordy = {page for page, count in counts.items() if page is not None and count >= PROSE_LINES}
        wordy -= {self.paper.page_at(ring.spot) for ring in self.pieces if self.layout.is_marked(ring)}
        elsewhere = any(ring.size > LARGE_MM2 and self.paper.page_at(ring.spot) not in wordy for ring in self.pieces)
        return wordy if elsewhere else set()

    @cached_property
    def _page_marks(self) -> set[Ring]:
        """Small shapes that stand in the same place on many pages."""
        if len(self.paper.pages) < FEWEST_PAGES:
            return set()

        def place_on_its_page(ring: Ring) -> Hashable:
            if (number := self.paper.page_at(ring.spot)) is None or ring.size > self.paper.pages[number].area / 10:
                return ring
            corner = self.paper.pages[number].bounds[:2] * 2
            return tuple(round(side - edge) for side, edge in zip(ring.area.bounds, corner, strict=True))

        places = grouped(self.pieces, place_on_its_page).values()
        return {ring for rings in places if len(rings) >= FEWEST_PAGES for ring in rings}

    @cached_property
    def _layers_off_the_page(self) -> set[Item | None]:
        """A layer whose pieces all lie beside the page, while another's lie on it, often holds drafts."""
        layers = grouped((ring for ring in self.pieces if not ring.size_name), lambda ring: ring.first.place.layer)
        if len(layers) < 2:
            return set()
        off = {layer for layer, rings in layers.items() if not any(map(self.paper.share_on_pages, rings))}
        return off - {None} if len(off) < len(layers) else set()

    @cached_property
    def _overlapping(self) -> set[Ring]:
        """The smaller of each two pieces that lie across each other."""
        found = set()
        areas = [ring.area for ring in self.pieces]
        for at, other in near_pairs(areas, areas):
            ring, under = self.pieces[at], self.pieces[other]
            if (ring.size, at) >= (under.size, other) or ring in found or not self.layout.together(ring, under):
                continue
            if ring.area.intersection(under.area).area > OVERLAP * ring.size:
                found.add(ring)
        return found

    @cached_property
    def _repeated(self) -> set[Ring]:
        """Pieces with the shape and the whole label of an earlier one, as in a cutting layout beside the pattern."""

        def likeness(ring: Ring) -> Hashable:
            label = [line for line in self.layout.lines(ring) if not is_only_measures(words.plain(line))]
            return (ring.size_name, f"{ring.size:.4g}", round(ring.area.length), *sorted(label)) if label else ring

        groups = grouped(sorted(self.pieces, key=lambda ring: ring.first.order), likeness).values()
        alike = [rings for rings in groups if len(rings) > 1]
        if len(alike) < max(FEWEST_REPEATED, len(groups) * REPEATED_SHARE):
            alike = [rings for rings in alike if self.layout.has_cut_list(rings[0])]
        return {ring for rings in alike for ring in rings[1:]}

    @cached_property
    def _laid_out_again(self) -> set[Ring]:
        """The pieces in a frame, such as a length of cloth, if each has the shape of one that is drawn elsewhere."""

        def shape(ring: Ring) -> Hashable:
            return ring.size_name, f"{ring.size:.3g}", round(ring.area.length)

        pieces = set(self.pieces)
        frames = grouped(sorted(self.pieces, key=lambda ring: ring.first.order), self.layout.parent.get)
        seen = set(map(shape, frames.pop(None, [])))
        again: set[Ring] = set()
        for frame, rings in frames.items():
            if frame not in pieces and len(rings) >= FEWEST_REPEATED and seen.issuperset(map(shape, rings)):
                again.update(rings)
            seen.update(map(shape, rings))
        return again


def _difference(pen: Pen, usual: Pen, is_box: bool) -> int:
    """How far a pen falls short of one that draws pieces. Another colour is no sign: it may be another cloth."""
    if usual.stroke and not pen.stroke:
        return FAIR if is_box and not usual.fill else SLIGHT
    fainter = lightness(pen.stroke) > lightness(usual.stroke) + FAINTER
    return min(FAIR, fainter + is_thinner(pen, usual) + (pen.dashed and not usual.dashed))
