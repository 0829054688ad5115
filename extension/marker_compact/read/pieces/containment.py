"""Which ring lies in which, and what is written in each."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from marker_compact.read.arrows import shaft_of
from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure, Item, bounds_of
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut, states_a_quantity
from marker_compact.read.labels.names import Worth, name_in, worth_of
from marker_compact.read.measures import is_only_measures, is_straight, is_true, measures
from marker_compact.read.outlines.rings import Ring, follows
from marker_compact.read.pieces.paper import Paper, is_letter
from marker_compact.read.texts import whole_lines
from marker_compact.read.tolerances import CAPTION_REACH_MM, LARGE_MM2, NOTCH_MM, ROUND, TINT
from marker_compact.svg.pens import lightness

Sheets = set[frozenset[Item | None]]
"""Pairs of layers that lie on each other as printed pages do, and have nothing to do with each other."""
SHORTEST_TEST_MM = 10.0
TEST_REACH_MM = 40.0
"""From the note on checking the print to the line or the square that it is about."""
SHAPED = 0.93
"""A line that covers less of its bounds than this is not the seam line of a rectangle."""
LABEL_BOX_MM = 160.0
OVAL = 0.77
"""An ellipse covers a little more of its bounds."""
MOSTLY = 0.6
"""Of a label's box, which lies on its piece."""
WRITTEN_OVER = 0.65
"""Of a box's width or height, and half as much of the other."""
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
        self.paper, self.figures = paper, figures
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
        self._beside: dict[Ring, list[Figure]] = {}
        self._cut_lists: dict[Ring, bool] = {}
        areas = [ring.area for ring in self.rings]
        for at, other in sorted(near_pairs(areas, areas, 1.0), reverse=True):
            if other < at and not {self.rings[at], self.rings[other]} <= self.declared:
                self.larger_neighbours[self.rings[at]].append(self.rings[other])
        for ring in self.rings:
            outers = (outer for outer in self.larger_neighbours[ring] if self.together(outer, ring))
            if parent := next((outer for outer in outers if outer.holds(ring)), None):
                self.parent[ring] = parent
                self.children[parent].append(ring)
        marks = self.texts + [figure for figure in figures if "grain" in (figure.place.role, figure.place.hint)]
        self.label_boxes: set[Ring] = set()
        """Boxes round the label of the ring that they lie in, which has their text as its own."""
        self._sort_marks(marks, areas)
        for box, outer in self._overhanging_label_boxes().items():
            if box in self.parent:
                self.children[self.parent[box]].remove(box)
            self.parent[box] = outer
            self.children[outer].append(box)
        self.label_boxes = set(filter(self._frames_a_label, self.parent))
        if self.label_boxes:
            self._sort_marks(marks, areas)

    def _sort_marks(self, marks: list[Figure], areas: list[shapely.Polygon]) -> None:
        """Each goes to the smallest ring round it. Of nested sizes, each size has it."""
        self._marks.clear()
        self._cut_lists.clear()
        spots = shapely.points([mark.centre for mark in marks]) if marks else []
        taken_by: dict[Figure, set[str | None]] = defaultdict(set)
        pairs = sorted(near_pairs(spots, areas), reverse=True)
        for at, number in sorted(pairs, key=lambda pair: self.rings[pair[1]] in self.tints) if self.tints else pairs:
            mark, ring = marks[at], self.rings[number]
            sizes = taken_by[mark]
            if sizes and (ring.size_name is None or sizes & {None, ring.size_name}):
                continue
            if not are_apart(mark, ring.first, self.sheets) and ring.area.covers(spots[at]):
                if ring not in self.label_boxes:
                    sizes.add(ring.size_name or (self.parent[ring].size_name if self.is_seam(ring) else None))
                self._homes.setdefault(mark, ring)
                self._marks[ring].append(mark)

    @cached_property
    def tints(self) -> set[Ring]:
        """Those drawn as faintly as a watermark, beside others that are not. A label under one is not its own."""
        paleness = {ring: lightness(ring.first.pen.stroke) for ring in self.rings if ring.first.pen.stroke}
        pale = {ring for ring, level in paleness.items() if level > TINT and not ring.size_name}
        has_bold = any(level < TINT / 2 and ring.size > LARGE_MM2 for ring, level in paleness.items())
        return {ring for ring in pale if not self.is_seam(ring) and not self.has_seam(ring)} if has_bold else set()

    @cached_property
    def piece_list(self) -> list[shapely.Geometry]:
        """The rows of a list that repeats the name and the cut list of each piece, in no box of its own."""
        loose = list(filter(self.is_loose, self.texts))
        cuts = [text for text in loose if states_a_quantity(text.text)]
        if len(cuts) < 2:
            return []
        listed = (ring for ring in self.rings if self.has_cut_list(ring))
        on_pieces = {text for ring in listed for text in self.texts_in(ring) if not self.is_loose(text)}
        written = {name_in(words.plain(text.text)) for text in on_pieces}
        names = "|".join(f" {line} " for line in written)
        levels = grouped(loose, lambda text: round(text.points[0, 1]))
        rows = {}
        for cut in cuts:
            before = (text for text in levels[round(cut.points[0, 1])] if text.points[0, 0] <= cut.points[0, 0])
            said = ((text, name_in(words.plain(text.text))) for text in before)
            named = (text for text, name in said if f" {name} " in names and worth_of(name) >= Worth.WORDS)
            if first := next((text for text in named if text.line.dwithin(cut.line, TEST_REACH_MM)), None):
                row = shapely.box(*bounds_of([first, cut])).buffer(cut.font_size, join_style="mitre")
                rows[row] = name_in(words.plain(first.text))
        return [row for row in rows if any(rows[other] != rows[row] and other.dwithin(row, NOTCH_MM) for other in rows)]

    def is_in_the_piece_list(self, figure: Figure) -> bool:
        return any(row.intersects(figure.line.centroid) for row in self.piece_list)

    def _overhanging_label_boxes(self) -> dict[Ring, Ring]:
        """A label that is too wide for its piece sticks out of it. Each such box, with the piece that it is on."""
        found = {}
        for ring, outers in self.larger_neighbours.items():
            if ring not in self.declared and self.is_label_box(ring) and self.is_written_over(ring):
                together = (outer for outer in outers if self.together(outer, ring))
                under = (outer for outer in together if outer.area.intersection(ring.area).area > MOSTLY * ring.size)
                if (outer := next(under, None)) and outer is not self.parent.get(ring) and not self.has_cut_list(outer):
                    found[ring] = outer
        return found

    def _frames_a_label(self, ring: Ring) -> bool:
        outer = self.parent[ring]
        if ring in self.declared or not self.is_label_box(ring) or self.is_seam(ring):
            return False
        while self.is_seam(outer):
            outer = self.parent[outer]
        if any(map(states_a_quantity, self.lines(outer))):
            return False
        others = (inner for inner in self.content(outer) if inner is not ring and is_large(inner))
        if outer.is_box and any(self.lines(inner) or not inner.is_box for inner in others):
            return False
        is_a_piece = not outer.is_box or self.has_grain(outer)
        return self.is_written_over(ring) or (is_a_piece and not self.has_cut_list(outer))

    def is_written_over(self, ring: Ring) -> bool:
        """A box that was drawn round its text is full of it. A label leaves most of its piece bare."""
        if not (texts := self.texts_in(ring)):
            return False
        ends = np.array([text.points for text in texts]) @ (1, 1j)
        way = np.exp(1j * np.angle(max(ends[:, 1] - ends[:, 0], key=abs)))
        ems = np.array([[text.font_size] for text in texts])
        written = np.concatenate([ends / way - (0.5 + 1j) * ems, ends / way + (0.5 + 0.5j) * ems])
        edge = shapely.get_coordinates(ring.area) @ (1, 1j) / way
        across, down = np.ptp(written.real) / np.ptp(edge.real), np.ptp(written.imag) / np.ptp(edge.imag)
        return bool(max(across, down) > WRITTEN_OVER and min(across, down) > WRITTEN_OVER / 2)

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

    def outermost(self, ring: Ring) -> Ring | None:
        """The largest ring that it lies in."""
        outer = self.parent.get(ring)
        while outer in self.parent:
            outer = self.parent[outer]
        return outer

    def texts_in(self, ring: Ring) -> list[Figure]:
        """What is written in it, but not in its content."""
        return [mark for shell in self.shells(ring) for mark in self._marks[shell] if mark.text]

    def lines(self, ring: Ring) -> list[str]:
        return [text.text for text in self.texts_in(ring)]

    def captions(self, ring: Ring) -> list[str]:
        """What is written in a ring, or else beside it, in plain form, less a test of scale that is another line's."""
        texts = self.texts_in(ring) or self._texts_beside(ring)
        lines = {text: words.plain(text.text) for text in texts}
        tests = [text for text, line in lines.items() if words.SCALE_BOX.search(line)]
        if tests and self._is_about_another_line(tests, ring):
            return [line for text, line in lines.items() if text not in tests and not is_only_measures(line)]
        return list(lines.values())

    def _is_about_another_line(self, tests: list[Figure], ring: Ring) -> bool:
        """The ring does not measure what the note says, and a line or box near it does, or lies nearer to it."""
        note = shapely.multilinestrings([text.line for text in tests])
        said = [text.text for text in self.texts_near(note, CAPTION_REACH_MM)]
        stated = measures([words.plain(line) for line in said])
        if any(is_true(side, stated) for shell in self.shells(ring) for side in shell.sides):
            return False
        strokes, tree = self._strokes
        edge = {figure for shell in self.shells(ring) for figure in shell.figures}
        for figure in (strokes[at] for at in tree.query(note, "dwithin", TEST_REACH_MM)):
            if figure in edge or figure.extent < SHORTEST_TEST_MM:
                continue
            is_nearer = figure.line.distance(note) < ring.area.distance(note)
            if is_true(figure.extent, stated) or (is_nearer and (figure.closed or is_straight(figure))):
                return True
        return False

    def lines_beside(self, ring: Ring) -> list[str]:
        return [text.text for text in self._texts_beside(ring)]

    def _texts_beside(self, ring: Ring) -> list[Figure]:
        if ring not in self._beside:
            near = filter(self.is_loose, self.texts_near(ring.area, CAPTION_REACH_MM))
            self._beside[ring] = [text for text in near if not self.is_in_the_piece_list(text)]
        return self._beside[ring]

    def texts_near(self, thing: shapely.Geometry, reach: float) -> list[Figure]:
        return [self.texts[at] for at in sorted(self._text_tree.query(thing, "dwithin", reach))] if self.texts else []

    @cached_property
    def _text_tree(self) -> shapely.STRtree:
        return shapely.STRtree([text.line for text in self.texts])

    @cached_property
    def _letter_tree(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.Point(figure.centre) for figure in self.figures if is_letter(figure)])

    def is_labelled(self, ring: Ring) -> bool:
        """Whether anything is written on or beside it, as text or as shapes, or it has a grain line or an arrow."""
        boxed = any(self.lines(inner) for inner in self.content(ring))
        if self.lines(ring) or boxed or self.has_grain(ring) or self.lines_beside(ring):
            return True
        if self._are_all_outlines:
            return False
        return len(self._letter_tree.query(ring.area, "contains")) >= FEWEST_LETTERS or self.has_arrow(ring)

    def has_letters_beside(self, ring: Ring) -> bool:
        return len(self._letter_tree.query(ring.area, "dwithin", CAPTION_REACH_MM)) >= FEWEST_LETTERS

    @cached_property
    def _are_all_outlines(self) -> bool:
        """Whether nothing is drawn but rings that lie side by side."""
        return not self.parent and set(self.figures) <= {figure for ring in self.rings for figure in ring.figures}

    @cached_property
    def _strokes(self) -> tuple[list[Figure], shapely.STRtree]:
        strokes = [figure for figure in self.figures if figure.kind == "line"]
        return strokes, shapely.STRtree([figure.line for figure in strokes])

    def strokes_in(self, ring: Ring) -> list[Figure]:
        """Those that do not touch its edge."""
        strokes, tree = self._strokes
        return [strokes[at] for at in sorted(tree.query(ring.area, "contains_properly"))]

    def strokes_near(self, ring: Ring, reach: float) -> list[Figure]:
        """On it or within `reach`, but for those of its own edge and seam line."""
        strokes, tree = self._strokes
        own = {figure for shell in self.shells(ring) for figure in shell.figures}
        return [strokes[at] for at in sorted(tree.query(ring.area, "dwithin", reach)) if strokes[at] not in own]

    def has_arrow(self, ring: Ring) -> bool:
        inside = self.strokes_in(ring)
        long = sorted((figure for figure in inside if figure.extent > SHORTEST_ARROW_MM), key=lambda f: -f.extent)
        shafts = filter(None, map(shaft_of, long[:MOST_ARROWS]))
        return any(
            shaft.figure.pen.start or shaft.figure.pen.end or shaft.head(inside, True) or shaft.head(inside, False)
            for shaft in shafts
        )

    @cached_property
    def _pictures(self) -> list[shapely.Polygon]:
        return [figure.line.envelope for figure in self.figures if figure.kind == "image"][:MOST_PICTURES]

    def pictured_share(self, ring: Ring) -> float:
        """How much of a ring the pictures that lie in it cover."""
        return sum(picture.area for picture in self._pictures if ring.roomy.covers(picture)) / ring.size

    def is_loose(self, text: Figure) -> bool:
        """Whether a text lies in no ring, or in a box round other rings."""
        home = self._homes.get(text)
        return home is None or (home.is_box and any(inner.size > NOTCH_MM**2 for inner in self.children[home]))

    def has_cut_list(self, ring: Ring) -> bool:
        if ring not in self._cut_lists:
            self._cut_lists[ring] = any(map(states_a_cut, self.lines(ring)))
        return self._cut_lists[ring]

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

    def is_label_box(self, ring: Ring) -> bool:
        if max(ring.sides) > 2 * LABEL_BOX_MM or not self.has_cut_list(ring) or not _is_panel(ring):
            return False
        is_plain = not self.has_grain(ring) and not self.has_seam(ring)
        return is_plain and ((ring.is_box and max(ring.sides) < LABEL_BOX_MM) or self.is_written_over(ring))


def _is_panel(ring: Ring) -> bool:
    """A box at any angle, perhaps with its corners off, or an oval."""
    if ring.is_box:
        return True
    is_convex = ring.size > ROUND * ring.area.convex_hull.area
    return is_convex and bool(ring.size > OVAL * ring.area.minimum_rotated_rectangle.area)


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
