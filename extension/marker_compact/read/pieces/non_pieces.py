"""What a ring's own looks say against it: specks, scale boxes, legends, lettering, logos and chance spaces."""

from collections.abc import Iterator
from functools import cached_property
from math import isclose, remainder

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.measures import is_ruler, is_test_square, states_its_sides
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.clues import CERTAIN, GOOD, SLIGHT, STRONG, TELLING, Clue, against
from marker_compact.read.pieces.containment import FEWEST_LETTERS, Containment, is_large
from marker_compact.svg.viewports import MM_PER_INCH

SPECK_MM2 = 20.0
SLIVER_MM = 2.5
"""Cloth that is narrower than this, on average, cannot be sewn."""
SLIVER_RATIO = 5
"""A sliver is this many times longer than it is wide. A small triangle or disc is not."""
SWATCH_MM = 40.0
FEWEST_SWATCHES = 3
"""With no heading, fewer coloured boxes are no key."""
LEGEND_REACH_MM = 120.0
LEGEND_LINES = 8
FEWEST_FIGURES = 3
UNIT_LETTERS = 2
ARTWORK_MM = 120.0
LETTER_MM2 = 400.0
TALLEST_LETTER_MM = 40.0
WINDING = 0.6
"""Letters such as L, r and y cover less of their convex hulls than this. Small pieces are plumper."""
SCALE_BOX_MM = 320.0
USUAL_TEST_SQUARE_MM = 130.0
"""Test squares are 1 to 5 inches, or 2 to 10 cm."""
SLIP_MM = 0.4
FRAME_MM2 = 40_000.0
PICTURED = 0.5
"""A box that pictures fill more than this may be their frame. It may be a printed panel too, so it is asked about."""
OVERSHOOT = 0.3
"""Lines of which more than this share runs on past a ring were not drawn for its sake."""


class Looks:
    def __init__(self, layout: Containment, grids: list[shapely.Polygon], usual: Ring) -> None:
        """`usual` is a ring that is drawn as the pieces are."""
        self.layout, self.grids, self.usual = layout, grids, usual

    def clues(self, ring: Ring) -> Iterator[Clue]:
        if ring.size < min(SPECK_MM2, self.layout.rings[0].size / 100) or ring.size < 1e-4 * ring.area.length:
            yield against(clues.SPECK, CERTAIN)
            return
        if ring.first.place.role == "hole":
            yield against(clues.LONE_HOLE, CERTAIN)
        if ring.opening:
            yield against(clues.OPEN, GOOD if ring.is_dashed_by_hand else STRONG + SLIGHT, asks=True)
        if ring.overshoot > OVERSHOOT:
            yield against(clues.CONSTRUCTION, GOOD)
        if ring.is_box:
            yield from self._as_a_box(ring)
        yield from self._as_artwork(ring)

    def _as_a_box(self, ring: Ring) -> Iterator[Clue]:
        if any(grid.hausdorff_distance(ring.area) < max(ring.sides) / 20 for grid in self.grids):
            yield against(clues.GRID, STRONG)
        if self.layout.pictured_share(ring) > PICTURED:
            yield against(clues.PICTURE, GOOD)
        if max(ring.sides) < SCALE_BOX_MM and (weight := self._as_a_scale_box(ring)):
            yield against(clues.SCALE_BOX, weight)
        elif not self.layout.has_seam(ring) and (weight := self._as_a_legend(ring)):
            yield against(clues.LEGEND, weight)

    def _as_a_scale_box(self, ring: Ring) -> int:
        captions = self.layout.captions(ring)
        if is_ruler(ring, captions) or is_test_square(ring, captions):
            return 0 if self.layout.has_cut_list(ring) else TELLING + STRONG
        if ring.is_square and any(_are_inches_and_cm(ring, inner) for inner in self.layout.children[ring]):
            return TELLING
        if not ring.is_square or not states_its_sides(ring, captions):
            return 0
        if any(map(words.SQUARE.search, captions)) and ring.sides[0] < USUAL_TEST_SQUARE_MM:
            return TELLING
        if self._sides_are_labels:
            return SLIGHT
        return STRONG if ring.sides[0] < USUAL_TEST_SQUARE_MM else GOOD

    @cached_property
    def _sides_are_labels(self) -> bool:
        """Whether rings that are no squares state their sides too, or there is nothing but squares to cut."""
        others = [ring for ring in self._large if not ring.is_square]
        return not others or any(ring.is_box and states_its_sides(ring, self.layout.captions(ring)) for ring in others)

    def _as_a_legend(self, ring: Ring) -> int:
        lines = [words.plain(line) for line in self.layout.lines(ring)]
        largest = SLIGHT if ring is self.usual else 0
        if any(words.LEGEND_HEADING.search(line) for line in lines):
            return STRONG + SLIGHT - largest
        if self._is_swatch(ring):
            return STRONG
        if ring in self._colour_key:
            return GOOD
        if max(ring.sides) < ARTWORK_MM and self._figures_in(ring) >= FEWEST_FIGURES:
            return TELLING
        if len(lines) > 1 and any(words.IMPRINT.search(line) for line in lines):
            return STRONG - largest if self.usual.is_box else STRONG + SLIGHT
        return GOOD - 2 * largest if len(lines) >= LEGEND_LINES else 0

    def _figures_in(self, ring: Ring) -> int:
        """How many of its texts are a number or a measure alone, as in a table. Its columns may be rings."""
        lines = [line for each in (ring, *self.layout.content(ring)) for line in self.layout.lines(each)]
        return sum(line[0].isdigit() and sum(map(str.isalpha, line)) <= UNIT_LETTERS for line in lines)

    def _is_swatch(self, ring: Ring) -> bool:
        """A small blank box under a legend's heading."""
        if max(ring.sides) > SWATCH_MM or self.layout.lines(ring):
            return False
        return any(ring.area.dwithin(heading, LEGEND_REACH_MM) for heading in self._legend_headings)

    @cached_property
    def _colour_key(self) -> set[Ring]:
        """Small blank boxes of one size in a row or a column, each with its own colour and a caption beside it."""
        small = (ring for ring in self.layout.rings if max(ring.sides) <= SWATCH_MM and ring.first.pen.fill)
        blank = [ring for ring in small if ring.is_box and not self.layout.lines(ring)]
        key: set[Ring] = set()
        for alike in grouped(blank, lambda ring: tuple(map(round, ring.sides))).values():
            if len(alike) < FEWEST_SWATCHES or len({ring.first.pen.fill for ring in alike}) < len(alike):
                continue
            spread = np.ptp([ring.spot for ring in alike], axis=0).min()
            if spread < min(alike[0].sides) and all(map(self._is_captioned, alike)):
                key.update(alike)
        return key

    def _is_captioned(self, ring: Ring) -> bool:
        beside = self.layout.lines_beside(ring)
        return bool(beside) and not any(map(states_a_cut, beside))

    @cached_property
    def _legend_headings(self) -> list[shapely.LineString]:
        return [text.line for text in self.layout.texts if words.LEGEND.fullmatch(words.plain(text.text))][:20]

    def _as_artwork(self, ring: Ring) -> Iterator[Clue]:
        figure, shells = ring.first, self.layout.shells(ring)
        if figure.place.hint == "furniture" and self._has_others:
            holds_pieces = ring.size > FRAME_MM2 and any(map(is_large, self.layout.content(ring)))
            # Shapes in a group that is only called a background, or a logo, may be anything.
            named = figure.place.hinted_by is figure.movable or ring.size < FRAME_MM2 / 4
            yield against(clues.FRAME if holds_pieces else clues.ARTWORK, TELLING if named else GOOD)
        elif not figure.pen.stroke and figure.pen.fill == "#ffffff" and self._stroked and len(shells) < 2:
            yield against(clues.BACKGROUND, TELLING)
        elif ring in self._hollow_letters:
            yield against(clues.ARTWORK, GOOD)
        elif weight := self._as_lettering(ring) or self._as_a_badge(ring):
            yield against(clues.ARTWORK, weight)
        elif _is_a_sliver(ring) and ring.size < self.usual.size / 20:
            yield against(clues.SLIVER, STRONG if ring.size < LETTER_MM2 else GOOD)

    def _as_lettering(self, ring: Ring) -> int:
        pen, usual = ring.first.pen, self.usual.first.pen
        if not pen.fill or ring is self.usual:
            return 0
        if any(shell.first.pen.stroke and not shell.first.pen.dark for shell in self.layout.shells(ring)[1:]):
            return 0
        thin = ring.size < ring.area.length and not pen.stroke and ring.size < self.usual.size / 20
        tiny = not pen.stroke and pen.dark and max(ring.sides) < 15 and ring.size < self.usual.size / 500
        if thin or tiny or ring.first.lettered or ring.first.place.clone is not None:
            return TELLING
        unlike = (pen.dark and not usual.dark) or (not pen.stroke and usual.stroke is not None and not usual.fill)
        if unlike and max(ring.sides) < ARTWORK_MM:
            return TELLING if ring.size < LETTER_MM2 else GOOD
        return 0

    @cached_property
    def _hollow_letters(self) -> set[Ring]:
        """Words as CAD plots them: small unfilled shapes in one path, several of which wind as a pen stroke does."""
        hollow = (
            ring for ring in self.layout.rings if ring.first.siblings >= FEWEST_LETTERS and not ring.first.pen.fill
        )
        found: set[Ring] = set()
        for word in grouped(hollow, lambda ring: ring.first.item).values():
            small = all(max(ring.sides) < TALLEST_LETTER_MM and ring is not self.usual for ring in word)
            if small and sum(ring.size < WINDING * ring.area.convex_hull.area for ring in word) >= FEWEST_LETTERS:
                found.update(word)
        return found

    def _as_a_badge(self, ring: Ring) -> int:
        """A small shape round the maker's imprint."""
        small = max(ring.sides) < ARTWORK_MM and ring.size < self.usual.size / 4 and not self.layout.has_seam(ring)
        imprinted = small and any(words.IMPRINT.search(words.plain(line)) for line in self.layout.lines(ring))
        return GOOD if imprinted and not ring.is_box else 0

    @cached_property
    def _has_others(self) -> bool:
        """A pattern that is all on a layer called "Background" is a pattern still."""
        return any(ring.first.place.hint != "furniture" for ring in self._large)

    @cached_property
    def _large(self) -> list[Ring]:
        return [ring for ring in self.layout.rings if is_large(ring)]

    @cached_property
    def _stroked(self) -> bool:
        return any(ring.first.pen.stroke for ring in self.layout.rings)


def _are_inches_and_cm(one: Ring, other: Ring) -> bool:
    """Two squares with one corner or one middle, a test of scale for each kind of rule."""
    if not other.is_square or one.sides[0] > USUAL_TEST_SQUARE_MM:
        return False
    meet = one.area.exterior.dwithin(other.area, SLIP_MM) or one.area.centroid.dwithin(other.area.centroid, SLIP_MM)
    return meet and any(
        abs(remainder(inches.sides[0], MM_PER_INCH)) < SLIP_MM and abs(remainder(cm.sides[0], 10)) < SLIP_MM
        for inches, cm in ((one, other), (other, one))
        if not isclose(inches.sides[0], cm.sides[0], abs_tol=SLIP_MM)
    )


def _is_a_sliver(ring: Ring) -> bool:
    mean_width = 2 * ring.size / ring.area.length
    return mean_width < SLIVER_MM and max(ring.sides) > SLIVER_RATIO * mean_width
