"""Find where each printed page lies on the sheet that it was cut from, and which way up."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product
from statistics import median

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.pages import boxes, marks
from marker_compact.read.pages.boxes import Box, gathered
from marker_compact.read.pages.links import PLAIN, Link, Seams, Segments, can_lie_together, find_seams, shared_links
from marker_compact.read.pages.page import PrintedPage, number_shapes
from marker_compact.read.pages.windows import by_paper, collide, windowed
from marker_compact.read.tolerances import LONG_MM, ON_EDGE_MM

AXES = (0, 1)
SHORTEST_PITCH = 0.5
"""Of a page's side. Tiles overlap by less than half."""
NEXT_COLUMN, NEXT_ROW = 1j, 1000j
"""The strides from one tile's name to the next."""
MOST_GRAZES = 4
"""So many lines may fail to meet at the edge of a tile that lies where its name says, or its place in the file."""
SEAM_SLACK_MM = 0.1
"""Cells that should touch may be this far apart, by rounding."""


@dataclass(eq=False)
class Sheet:
    places: dict[PrintedPage, complex]
    """Of each page's origin, in the order of the pages."""
    _areas: dict[frozenset[PrintedPage], shapely.Geometry] = field(default_factory=dict)

    @property
    def taped(self) -> bool:
        return len(self.places) > 1

    @property
    def first(self) -> PrintedPage:
        return next(iter(self.places))

    @cached_property
    def windows(self) -> dict[PrintedPage, Box]:
        return {page: boxes.carried(page.window, place) for page, place in self.places.items()}

    @cached_property
    def cells(self) -> dict[PrintedPage, Box]:
        """The windows, trimmed to the middle of each overlap. A page by itself shows all of its paper."""
        if not self.taped:
            return {self.first: self.first.box}
        windows = list(self.windows.values())
        cells, shapes = [list(window) for window in windows], shapely.box(*np.transpose(windows))
        for one, other in shapely.STRtree(shapes).query(shapes).T.tolist():
            both = boxes.common(windows[one], windows[other])
            axis = int(boxes.size(both)[0] > boxes.size(both)[1])
            middle = boxes.centre(both)[axis]
            if one == other or boxes.size(both)[1 - axis] < boxes.size(windows[one])[1 - axis] / 2:
                continue
            if boxes.centre(windows[other])[axis] > boxes.centre(windows[one])[axis]:
                cells[one][axis + 2] = min(cells[one][axis + 2], middle)
            else:
                cells[one][axis] = max(cells[one][axis], middle)
        return {page: (cell[0], cell[1], cell[2], cell[3]) for page, cell in zip(self.places, cells, strict=True)}

    def area_of(self, pages: frozenset[PrintedPage]) -> shapely.Geometry:
        """What these pages show of the sheet."""
        if pages not in self._areas:
            cells = [boxes.grown(self.cells[page], SEAM_SLACK_MM) for page in sorted(pages, key=lambda x: x.index)]
            self._areas[pages] = shapely.union_all(shapely.box(*np.transpose(cells)))
            shapely.prepare(self._areas[pages])
        return self._areas[pages]

    @cached_property
    def area(self) -> shapely.Geometry:
        return self.area_of(frozenset(self.places))


@dataclass
class Tiling:
    sheets: list[Sheet] = field(default_factory=list)
    """Every page is on one, if only by itself."""
    linked: set[PrintedPage] = field(default_factory=set)
    """The pages that a line joins to another."""
    unmeasured: list[PrintedPage] = field(default_factory=list)
    """Pages that were joined edge to edge, as nothing shows whether they overlap."""
    unmet: set[PrintedPage] = field(default_factory=set)
    """The pages that lines leave or enter on a side where no neighbour's lines meet them."""
    open: set[PrintedPage] = field(default_factory=set)
    """Those of them that have no neighbour there at all."""

    @property
    def pages(self) -> list[PrintedPage]:
        return sorted((page for sheet in self.sheets for page in sheet.places), key=lambda page: page.index)

    def without(self, pages: set[PrintedPage]) -> "Tiling | None":
        """None if the rest must be laid out again."""
        sheets = [sheet for sheet in self.sheets if not pages.issuperset(sheet.places)]
        if any(not pages.isdisjoint(sheet.places) for sheet in sheets) or (pages and self.open - pages):
            return None
        return replace(self, sheets=sheets, unmeasured=[page for page in self.unmeasured if page not in pages])


def tape(pages: Sequence[PrintedPage]) -> Tiling:
    """From pages as they were printed, of which a printer's driver or a scanner may have turned some."""
    tiling = lay_out(windowed(pages))
    others = _other_ways_up(pages, tiling)
    if not others:
        return tiling
    # Every way up is laid out at once, and each page is kept the way that it lies on the largest sheet.
    every = sorted([*pages, *others], key=lambda page: (page.index, -_legible(page)))
    number_shapes([line for page in every for line in page.lines])
    trial = windowed(every)
    printed = dict(zip(trial, every, strict=True))
    copies, chosen = set(others), dict[int, PrintedPage]()
    sheets = [[printed[page] for page in sheet.places] for sheet in lay_out(trial).sheets]
    for own in sorted(sheets, key=lambda own: _merit(own, copies)):
        if not copies.issuperset(own) and all(chosen.get(page.index, page) is page for page in own):
            chosen |= {page.index: page for page in own}
    upright = [chosen.get(page.index, page) for page in pages]
    turned = lay_out(windowed(upright))
    if len(turned.sheets) < len(tiling.sheets) and len(turned.unmet) <= len(tiling.unmet):
        return turned
    # The trial gave the printed lines other numbers, and `tiling` has copies of some with the old ones.
    number_shapes([line for page in tiling.pages for line in page.lines])
    return tiling


def _legible(page: PrintedPage) -> int:
    """How many of its letters stand upright."""
    return sum(len(text.words) for text in page.texts if abs(text.lettering.direction - 1) < 0.1)


def _merit(pages: list[PrintedPage], turned: set[PrintedPage]) -> tuple[int, int, int]:
    return -len(pages), -sum(map(_legible, pages)), len(turned.intersection(pages))


def _other_ways_up(pages: Sequence[PrintedPage], tiling: Tiling) -> list[PrintedPage]:
    """Turned copies of the pages that may belong on the largest sheet of their paper."""
    printed, others = {page.index: page for page in pages}, []
    for sheets in grouped(tiling.sheets, lambda sheet: frozenset(sheet.first.paper)).values():
        largest = min(sheets, key=lambda sheet: _merit(list(sheet.places), set()))
        are_open = [sheet for sheet in sheets if not tiling.open.isdisjoint(sheet.places)]
        for sheet in (sheet for sheet in sheets if sheet is not largest):
            turns: list[complex] = []
            if sheet.first.paper == largest.first.paper and sheet in are_open and len(are_open) > 1:
                turns += [-1]
            if sheet.first.paper[::-1] == largest.first.paper and (turns or sheet.first.paper != largest.first.paper):
                turns += [1j, -1j]
            for page, turn in product(sheet.places, turns):
                left, top, _, _ = boxes.carried(page.box, 0, turn)
                others.append(printed[page.index].carried(-complex(left, top), turn))
    return others


def lay_out(pages: Sequence[PrintedPage], across: int | None = None, overlap: float | None = None) -> Tiling:
    """`across` is the number of tiles in a row, and `overlap` is for tiles that do not show theirs."""
    tiling, groups = Tiling(), Groups(pages)
    shared = shared_links(pages) if len(pages) > 1 else []
    families = by_paper(pages)
    largest = max(families, key=len, default=[])
    grids = [Grid(family, shared, overlap) for family in families if len(family) > 1]
    for grid in grids:
        if across and grid.pages is largest:
            grid.lay_rows(groups, across)
        else:
            grid.lay_by_evidence(groups)
    for link in shared:
        if not across and link.page.paper != link.other.paper and link.weight >= PLAIN:
            groups.join(link)
    for grid in grids:
        grid.report(groups, tiling)
    tiling.linked |= {page for link in shared if groups.holds(link) for page in (link.page, link.other)}
    tiling.sheets = groups.sheets()
    return tiling


class Groups:
    """Of pages, which grow as links between them are accepted."""

    def __init__(self, pages: Iterable[PrintedPage]) -> None:
        self.of = {page: {page: 0j} for page in pages}

    def holds(self, link: Link) -> bool:
        group = self.of[link.page]
        return link.other in group and abs(group[link.other] - group[link.page] - link.shift) < ON_EDGE_MM

    def has_a_page_beside(self, page: PrintedPage, step: complex) -> bool:
        group = self.of[page]
        return any(abs(at - group[page] - step) < ON_EDGE_MM for at in group.values())

    def join(self, link: Link, fit: Callable[[PrintedPage, PrintedPage, complex], float] | None = None) -> bool:
        """Unless two pages would then lie on each other, or more lines would miss each other than meet."""
        group, other = self.of[link.page], self.of[link.other]
        if group is other or not {page.index for page in group}.isdisjoint(page.index for page in other):
            return False
        shift = group[link.page] + link.shift - other[link.other]
        own, its = list(group), list(other)
        steps = np.array(list(other.values())) + shift - np.array(list(group.values()))[:, None]
        reach = np.maximum(boxes.size(link.page.box), boxes.size(link.other.box)) + ON_EDGE_MM
        near = np.argwhere((np.abs(steps.real) < reach[0]) & (np.abs(steps.imag) < reach[1])).tolist()
        pairs = [(own[row], its[column], complex(steps[row, column])) for row, column in near]
        if any(collide(page.window, boxes.carried(beside.window, step)) for page, beside, step in pairs):
            return False
        if link.certain and not all(can_lie_together(*pair) for pair in pairs):
            return False
        if fit and sum(fit(*pair) for pair in pairs) < 0:
            return False
        if len(group) < len(other):
            group, other, shift = other, group, -shift
        group |= {page: at + shift for page, at in other.items()}
        self.of |= dict.fromkeys(other, group)
        return True

    def sheets(self) -> list[Sheet]:
        sheets = []
        for group in {id(group): group for group in self.of.values()}.values():
            pages = sorted(group, key=lambda page: page.index)
            sheets.append(Sheet({page: group[page] - group[pages[0]] for page in pages}))
        return sheets

    def by_outcome(self, links: list[Link]) -> list[list[Link]]:
        """The links that would join the same two groups in the same way."""
        outcomes = []
        for link in links:
            group, other = self.of[link.page], self.of[link.other]
            shift = (group[link.page] + link.shift - other[link.other]) * (1 if id(group) < id(other) else -1)
            outcomes.append((frozenset((id(group), id(other))), (shift.real, shift.imag), link))
        return gathered(outcomes, ON_EDGE_MM)


class Grid:
    """The pages of one paper size, which as tiles have one pitch across and one down."""

    def __init__(self, pages: list[PrintedPage], shared: list[Link], overlap: float | None) -> None:
        self.pages, self.names = pages, dict[PrintedPage, marks.Address]()
        marks.number_runs(pages)
        for run in grouped(pages, lambda page: page.run).values():
            self.names |= marks.addresses(run)
        self.shared = [link for link in shared if link.page.paper == link.other.paper == pages[0].paper]
        fixed = marks.fixed_lines(pages, 2)
        self.marked = {page for page in pages if page.framed or not fixed.isdisjoint(page.lines)}
        """Those with the frame or the marks of a tile."""
        strokes = {
            page: [x for x in page.lines if x.stroked and x not in fixed and not (x.extent < LONG_MM and x.closed)]
            for page in pages
        }
        segments = Segments(strokes)
        self.seams = [find_seams(strokes, segments, axis, *self._known_pitches(axis, True)) for axis in AXES]
        if any(map(self._belies_the_marks, self.seams)):
            self.seams = [find_seams(strokes, segments, axis, *self._known_pitches(axis, False)) for axis in AXES]
        for seams in self.seams:
            if overlap and not seams.measured:
                seams.pitch = seams.end - seams.start - overlap

    def _known_pitches(self, axis: int, trusts_marks: bool) -> tuple[list[float], bool]:
        """By the lines that pages share, by their marks, and as they were stitched. And whether the first is sure."""
        side = boxes.size(self.pages[0].box)[axis]
        # Two pieces may have an edge of one shape, which then seems to join pages that are not in line.
        in_line = [link for link in self.shared if abs((link.shift / 1j**axis).imag) < ON_EDGE_MM]
        steps = ((abs((link.shift / 1j**axis).real), link) for link in in_line or self.shared)
        alike = gathered((None, (step, 0.0), (step, link)) for step, link in steps if step > SHORTEST_PITCH * side)
        usual = max(alike, key=lambda same: sum(link.weight for _, link in same), default=[])
        pitches = [median(step for step, _ in usual)] if usual else []
        if not any(page.framed for page in self.pages):
            pitches += marks.marked_pitches(self.pages, axis) * trusts_marks
            places = sorted((page.stitched_at / 1j**axis).real for page in self.pages if page.stitched_at is not None)
            gaps = [later - at for at, later in pairwise(places) if later - at > SHORTEST_PITCH * side]
            if gaps and min(gaps) < max(boxes.size(page.window)[axis] for page in self.pages) + ON_EDGE_MM:
                pitches.append(min(gaps))
        return pitches, any(link.certain for _, link in usual)

    def _belies_the_marks(self, seams: Seams) -> bool:
        """Then they are no joining marks, and say nothing of the other axis either."""
        marked = marks.marked_pitches(self.pages, seams.axis)
        return any(abs(pitch - seams.pitch) > ON_EDGE_MM for pitch in marked) and seams.score()[0] > 0

    def _neighbours(
        self, page: PrintedPage, other: PrintedPage, step: complex
    ) -> tuple[Seams, PrintedPage, PrintedPage] | None:
        """The seams between two pages that lie side by side, the earlier of the two, and the later."""
        for seams in self.seams:
            if abs(step - seams.step) < ON_EDGE_MM:
                return seams, page, other
            if abs(step + seams.step) < ON_EDGE_MM:
                return seams, other, page
        return None

    def fit(self, page: PrintedPage, other: PrintedPage, step: complex) -> float:
        found = self._neighbours(page, other, step)
        return found[0].fit(*found[1:]) if found else 0.0

    def _stride(self, page: PrintedPage, other: PrintedPage) -> complex:
        """How the name changes from one page to the other or, as a real number, how far on in the file it is."""
        return self._label(other, page) - self._label(page, other)

    def _label(self, page: PrintedPage, beside: PrintedPage) -> complex:
        if page in self.names and beside in self.names:
            row, column = self.names[page]
            return row * NEXT_ROW + column * NEXT_COLUMN
        return page.index

    def _usual_strides(self, links: list[Link]) -> dict[int, complex]:
        strides: dict[int, dict[complex, float]] = defaultdict(lambda: defaultdict(float))
        for link in links:
            if found := self._neighbours(link.page, link.other, link.shift):
                # Of strides that fit equally, the one between pages that are close in the file wins.
                closeness = 1 / abs(link.other.index - link.page.index)
                strides[found[0].axis][self._stride(*found[1:])] += link.weight + closeness
        usual = {axis: max(weights, key=weights.__getitem__) for axis, weights in strides.items()}
        for axis, stride in list(usual.items()):
            # Where one part of the names counts along one axis, the other part counts along the other.
            if stride in (NEXT_COLUMN, NEXT_ROW) and all(page.framed for page in self.names):
                usual.setdefault(1 - axis, NEXT_COLUMN + NEXT_ROW - stride)
        return usual

    def lay_by_evidence(self, groups: Groups) -> None:
        links = [link for link in self.shared if link.weight >= PLAIN]
        links += [link for seams in self.seams for link in seams.links()]
        usual = self._usual_strides(links)

        def rank(link: Link) -> tuple[float, ...]:
            found = self._neighbours(link.page, link.other, link.shift)
            regular = found is not None and usual.get(found[0].axis) == self._stride(*found[1:])
            weight = link.weight + self.fit(link.page, link.other, link.shift)
            apart, distance = link.page.run != link.other.run, abs(link.other.index - link.page.index)
            return apart, found is None, not link.certain, not regular, -weight, distance

        for link in sorted(links, key=rank):
            # Off the grid, like rules on two pages are mere chance.
            if link.certain or self._neighbours(link.page, link.other, link.shift):
                groups.join(link, None if link.certain else self.fit)
        self._fill_in(groups, usual)

    def _fill_in(self, groups: Groups, usual: dict[int, complex]) -> None:
        """Tiles that no line joins, as one in the middle of a large piece, lie where their names or numbers say."""
        joined = [page for page in self.pages if len(groups.of[page]) > 1]
        if not joined:
            return
        among = {page for page in self.pages if joined[0].index <= page.index <= joined[-1].index or page in self.names}
        tiles = [page for page in self.pages if page in among or page in self.marked]
        by_index = grouped(tiles, lambda page: complex(page.index))
        by_name = grouped(self.names, lambda page: self._label(page, page))
        foretold = [
            Link(page, other, self.seams[axis].step, 0)
            for axis, stride in usual.items()
            # A number alone does not say where a row ends.
            if stride not in (1, -1) or len(usual) > 1
            for page in tiles
            for other in (*by_index[page.index + stride], *by_name[self._label(page, page) + stride])
            if page.run == other.run and self._stride(page, other) == stride
            if self._fit_as_foretold(page, other, self.seams[axis].step) >= 0
        ]
        while foretold := [link for link in foretold if groups.of[link.page] is not groups.of[link.other]]:
            best = max(groups.by_outcome(foretold), key=lambda same: (len(same), self._is_firm(same[0])))
            # A page before the first tile or after the last may be a cover, in the tiles' frame.
            firm = len(best) > 1 or (self._is_firm(best[0]) and among.issuperset(best[0][:2]))
            if not (firm and groups.join(best[0], self._fit_as_foretold)):
                foretold = [link for link in foretold if link not in best]

    def _fit_as_foretold(self, page: PrintedPage, other: PrintedPage, step: complex) -> float:
        """A line that only grazes a tile is hard to follow, and says less than the order of the tiles does."""
        fit = self.fit(page, other, step)
        return 0.0 if -MOST_GRAZES <= fit < 0 else fit

    def _is_firm(self, link: Link) -> bool:
        """The next page by number may start a new row, but the page a row farther on is always below."""
        return self._stride(link.page, link.other) not in (1, -1)

    def lay_rows(self, groups: Groups, across: int) -> None:
        """In the order, of those that printers use, in which most lines meet."""
        for link in max(self._orders(across), key=self._total_fit):
            groups.join(link)

    def _total_fit(self, links: list[Link]) -> float:
        return sum(self.fit(link.page, link.other, link.shift) for link in links)

    def _orders(self, across: int) -> Iterator[list[Link]]:
        down = -(-len(self.pages) // across)
        by_rows = [divmod(index, across) for index in range(len(self.pages))]
        by_columns = [divmod(index, down)[::-1] for index in range(len(self.pages))]
        for cells in (by_rows, by_columns):
            for downwards in (1, -1):
                pages = {(row * downwards, column): page for (row, column), page in zip(cells, self.pages, strict=True)}
                yield [
                    Link(page, pages[beside], seams.step, 0)
                    for (row, column), page in pages.items()
                    for seams, beside in zip(self.seams, [(row, column + 1), (row + 1, column)], strict=True)
                    if beside in pages
                ]

    def report(self, groups: Groups, tiling: Tiling) -> None:
        """Note which pages are joined by their lines, and set their windows to where those end."""
        for seams in self.seams:
            held = [link for link in seams.links() if groups.holds(link)]
            joined = {page for link in held for page in (link.page, link.other)}
            tiling.linked |= joined
            sides = (seams.leaving.keys() - {x.page for x in held}), (seams.entering.keys() - {x.other for x in held})
            for unmet, step in zip(sides, (seams.step, -seams.step), strict=True):
                tiling.unmet |= unmet
                tiling.open.update(page for page in unmet if not groups.has_a_page_beside(page, step))
            if not seams.measured:
                tiling.unmeasured += [page for page in self.pages if page in joined]
            taped = {id(groups.of[page]) for page in joined}
            for page in (page for page in self.pages if id(groups.of[page]) in taped):
                left, top, right, bottom = page.window
                ends = (left, seams.start, right, seams.end) if seams.axis else (seams.start, top, seams.end, bottom)
                page.window = boxes.common(page.window, ends)
