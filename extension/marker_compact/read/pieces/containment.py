"""Which ring lies in which, and what is written in each."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise

import shapely

from marker_compact.read.arrows import shaft_of
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import Figure, Item, is_round
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.outlines.rings import Ring, follows
from marker_compact.read.pieces.paper import Paper
from marker_compact.read.texts import whole_lines
from marker_compact.read.tolerances import CAPTION_REACH_MM, LARGE_MM2, LETTER_MM

Sheets = set[frozenset[Item | None]]
"""Pairs of layers that lie on each other as printed pages do, and have nothing to do with each other."""
SMALLEST_PART_MM2 = 200.0
SHAPED = 0.93
"""A line that covers less of its bounds than this is not the seam line of a rectangle."""
LABEL_BOX_MM = 160.0
FEWEST_LETTERS = 3
MOST_PICTURES = 200
SHORTEST_ARROW_MM = 10.0
MOST_ARROWS = 10
"""The longest lines on a piece, among which its grain line is."""


def are_apart(one: Figure, other: Figure, sheets: Sheets) -> bool:
    if one.place.size and other.place.size and one.place.size != other.place.size:
        return True
    return bool(sheets) and frozenset((one.place.layer, other.place.layer)) in sheets


class Containment:
    def __init__(self, rings: list[Ring], figures: list[Figure], declared: list[Ring], paper: Paper) -> None:
        """`declared` are the outlines of pieces that are known already."""
        self.paper, self._figures = paper, figures
        self.declared = set(declared if rings else ())
        # Of a ring drawn twice, as a fill and as a stroke, the stroke is the outline.
        self.rings = sorted(
            [*rings, *(declared if rings else ())],
            key=lambda ring: (-float(f"{ring.size:.6g}"), not ring.first.pen.stroke, ring.first.order),
        )
        self.texts = whole_lines([figure for figure in figures if figure.kind == "text"])
        self.parent: dict[Ring, Ring] = {}
        self.children: dict[Ring, list[Ring]] = defaultdict(list)
        self.larger_neighbours: dict[Ring, list[Ring]] = defaultdict(list)
        """Smallest first."""
        self._marks: dict[Ring, list[Figure]] = defaultdict(list)
        self._homes: dict[Figure, Ring] = {}
        self._seams: dict[Ring, bool] = {}
        areas = [ring.area for ring in self.rings]
        for at, other in sorted(near_pairs(areas, areas, 1.0), reverse=True):
            if other < at and not {self.rings[at], self.rings[other]} <= self.declared:
                self.larger_neighbours[self.rings[at]].append(self.rings[other])
        for ring in self.rings:
            outers = (outer for outer in self.larger_neighbours[ring] if self.together(outer, ring))
            if parent := next((outer for outer in outers if outer.holds(ring)), None):
                self.parent[ring] = parent
                self.children[parent].append(ring)
        self._sort_marks(self.texts + [f for f in figures if "grain" in (f.place.role, f.place.hint)], areas)

    def _sort_marks(self, marks: list[Figure], areas: list[shapely.Polygon]) -> None:
        spots, seen = [shapely.Point(mark.centre) for mark in marks], self._homes
        for at, number in sorted(near_pairs(spots, areas), reverse=True):
            ring = self.rings[number]
            if (
                marks[at] not in seen
                and not are_apart(marks[at], ring.first, self.sheets)
                and ring.area.covers(spots[at])
            ):
                seen[marks[at]] = ring
                self._marks[ring].append(marks[at])

    @cached_property
    def sheets(self) -> Sheets:
        """Layers that each have labels and outlines, where the outlines cross."""
        labelled = {text.place.layer for text in self.texts if not text.place.size} - {None}
        found: Sheets = set()
        for ring, neighbours in self.larger_neighbours.items() if len(labelled) > 1 else ():
            for other in neighbours:
                pair = frozenset((ring.first.place.layer, other.first.place.layer))
                solid = not ring.dashed and not other.dashed and ring.size > LARGE_MM2
                undecided = len(pair) == 2 and pair <= labelled and pair not in found
                if solid and undecided and 0.05 < ring.area.intersection(other.area).area / ring.size < 0.9:
                    found.add(pair)
        return found

    def together(self, one: Ring, other: Ring) -> bool:
        if one.size_name and other.size_name and one.size_name != other.size_name:
            return False
        return not are_apart(one.first, other.first, self.sheets)

    def is_seam(self, ring: Ring) -> bool:
        """Whether it follows the ring that it lies in."""
        if ring not in self._seams:
            outer = self.parent.get(ring)
            self._seams[ring] = outer is not None and ring not in self.declared and self._follows(ring, outer)
        return self._seams[ring]

    def _follows(self, ring: Ring, outer: Ring) -> bool:
        if outer.is_box and not ring.dashed and ring.first.item is not outer.first.item:
            # One large piece on a page of its own follows the page's border, as a seam line would.
            on_its_page = self.paper.is_a_page(outer) and self._is_inset(ring, outer)
            if on_its_page or (ring.fill_share < SHAPED and ring.size < SHAPED * outer.size):
                return False
        return follows(ring.area, outer.area)

    @staticmethod
    def _is_inset(ring: Ring, outer: Ring) -> bool:
        """Whether the margins round a ring differ on all sides, as no seam allowance does."""
        margins = sorted(abs(mine - theirs) for mine, theirs in zip(ring.area.bounds, outer.area.bounds, strict=True))
        return all(wider - narrower > 1 for narrower, wider in pairwise(margins[:3]))

    def shells(self, ring: Ring) -> list[Ring]:
        """A ring, its seam line, and any line that follows that."""
        shells = [ring]
        while (inner := self.children.get(shells[-1])) and self.is_seam(inner[0]):
            shells.append(inner[0])
        return shells

    def content(self, ring: Ring) -> list[Ring]:
        shells = self.shells(ring)
        members = set(shells)
        return [child for shell in shells for child in self.children[shell] if child not in members]

    def lines(self, ring: Ring) -> list[str]:
        """What is written in it, but not in its content."""
        return [mark.text for shell in self.shells(ring) for mark in self._marks[shell] if mark.text]

    def captions(self, ring: Ring) -> list[str]:
        """What is written in a ring, or else beside it, in plain form."""
        return [words.plain(line) for line in self.lines(ring) or self.lines_beside(ring)]

    def lines_beside(self, ring: Ring) -> list[str]:
        if not self.texts:
            return []
        near = (self.texts[at] for at in sorted(self._text_tree.query(ring.area, "dwithin", CAPTION_REACH_MM)))
        return [text.text for text in near if self.is_loose(text)]

    @cached_property
    def _text_tree(self) -> shapely.STRtree:
        return shapely.STRtree([text.line for text in self.texts])

    @cached_property
    def _letter_tree(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.Point(figure.centre) for figure in self._figures if is_letter(figure)])

    def is_labelled(self, ring: Ring) -> bool:
        """Whether anything is written on or beside it, as text or as shapes, or it has a grain line or an arrow."""
        boxed = any(self.lines(inner) for inner in self.content(ring))
        if self.lines(ring) or boxed or self.has_grain(ring) or self.lines_beside(ring):
            return True
        if self._are_all_outlines:
            return False
        return len(self._letter_tree.query(ring.area, "contains")) >= FEWEST_LETTERS or self._has_arrow(ring)

    @cached_property
    def _are_all_outlines(self) -> bool:
        """Whether nothing is drawn but rings that lie side by side."""
        return not self.parent and set(self._figures) <= {figure for ring in self.rings for figure in ring.figures}

    @cached_property
    def _strokes(self) -> tuple[list[Figure], shapely.STRtree]:
        strokes = [figure for figure in self._figures if figure.kind == "line"]
        return strokes, shapely.STRtree([figure.line for figure in strokes])

    def _has_arrow(self, ring: Ring) -> bool:
        strokes, tree = self._strokes
        inside = [strokes[at] for at in tree.query(ring.area, "contains_properly")]
        long = sorted((figure for figure in inside if figure.extent > SHORTEST_ARROW_MM), key=lambda f: -f.extent)
        shafts = filter(None, map(shaft_of, long[:MOST_ARROWS]))
        return any(
            shaft.figure.pen.start or shaft.figure.pen.end or shaft.head(inside, True) or shaft.head(inside, False)
            for shaft in shafts
        )

    @cached_property
    def _pictures(self) -> list[shapely.Polygon]:
        return [figure.line.envelope for figure in self._figures if figure.kind == "image"][:MOST_PICTURES]

    def pictured_share(self, ring: Ring) -> float:
        """How much of a ring the pictures that lie in it cover."""
        return sum(picture.area for picture in self._pictures if ring.roomy.covers(picture)) / ring.size

    def is_loose(self, text: Figure) -> bool:
        """Whether a text lies in no ring, or in a box round other rings."""
        home = self._homes.get(text)
        return home is None or (home.is_box and bool(self.children[home]))

    def has_cut_list(self, ring: Ring) -> bool:
        return any(map(states_a_cut, self.lines(ring)))

    def has_grain(self, ring: Ring) -> bool:
        marks = (mark for shell in self.shells(ring) for mark in self._marks[shell])
        return any(not mark.text or words.GRAIN.search(words.plain(mark.text)) for mark in marks)

    def has_seam(self, ring: Ring) -> bool:
        return any(shell.size < 0.99 * ring.size and not shell.first.pen.dark for shell in self.shells(ring))

    def is_marked(self, ring: Ring) -> bool:
        """Whether it is stated to be a piece, or has what only a piece has."""
        stated = ring in self.declared or ring.first.place.role == "outline"
        return stated or self.has_cut_list(ring) or self.has_grain(ring)

    def looks_like_a_piece(self, ring: Ring) -> bool:
        return self.is_marked(ring) or self.has_seam(ring)

    def is_box_round_parts(self, ring: Ring) -> bool:
        """A dashed box that gathers small parts, such as eyes to trace. A cut list in it is theirs."""
        if not (ring.is_box and ring.dashed) or self.has_grain(ring) or self.has_seam(ring):
            return False
        return any(not inner.dashed and inner.size > SMALLEST_PART_MM2 for inner in self.content(ring))

    def is_label_box(self, ring: Ring) -> bool:
        plain_box = ring.is_box and not self.has_grain(ring) and not self.has_seam(ring)
        return plain_box and self.has_cut_list(ring) and max(ring.sides) < LABEL_BOX_MM


def is_letter(figure: Figure) -> bool:
    """A small filled shape, as a letter is once it is drawn as a path."""
    filled = figure.closed and not figure.pen.stroke and len(figure.points) > 6 and figure.extent < LETTER_MM
    return figure.lettered or (filled and not is_round(figure))


def is_large(ring: Ring) -> bool:
    """Large and plain enough to be a piece: no dart, no placement line, no lettering."""
    if ring.size < LARGE_MM2 or ring.dashed or ring.first.place.hint not in (None, "outline", "furniture"):
        return False
    return ring.first.place.role != "hole" and not is_dart(ring)


def is_dart(ring: Ring) -> bool:
    """A slim triangle or diamond."""
    box = ring.area.minimum_rotated_rectangle
    slim = box.area < 0.18 * (box.length / 2) ** 2
    return slim and ring.size < 0.7 * box.area and ring.size > 0.95 * ring.area.convex_hull.area
