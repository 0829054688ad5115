"""Find where each printed page lies on the sheet that it was cut from."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from marker_compact.read.pages import boxes
from marker_compact.read.pages.line_ends import Seams, drawn_lines, find_seams
from marker_compact.read.pages.links import Link
from marker_compact.read.pages.names import Address, addresses
from marker_compact.read.pages.page import PageLine, PrintedPage, gathered
from marker_compact.read.pages.shared_lines import PLAIN, shared_links
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.taping import Taping
from marker_compact.read.pages.windows import ON_EDGE_MM, Windows, by_paper

AXES = (0, 1)
SHORTEST_PITCH = 0.5
"""Of a page's side. Tiles overlap by less than half."""


@dataclass
class Tiling:
    sheets: list[Sheet] = field(default_factory=list)
    """Every page is on one, if only by itself."""
    linked: set[PrintedPage] = field(default_factory=set)
    """The pages that a line joins to another."""
    unmeasured: list[PrintedPage] = field(default_factory=list)
    """Pages that were joined edge to edge, as nothing shows whether they overlap."""


def lay_out(
    pages: Sequence[PrintedPage],
    shapes: Mapping[PageLine, int],
    frames: Windows,
    across: int | None = None,
    overlap: float | None = None,
) -> Tiling:
    """`across` is the number of tiles in a row, and `overlap` is for tiles that do not show theirs."""
    tiling = Tiling()
    shared = shared_links(pages, shapes, frames) if len(pages) > 1 else []
    families = by_paper(pages)
    largest = max(families, key=len, default=[])
    taping = Taping(pages, frames.windows)
    grids = [_Grid(family, shapes, frames, shared, overlap) for family in families if len(family) > 1]
    for grid in grids:
        if across and grid.pages is largest:
            grid.lay_rows(taping, across)
        else:
            grid.lay_by_evidence(taping)
    if not across:
        for link in shared:
            if link.page.paper != link.other.paper and link.weight >= PLAIN:
                taping.join(link)
    for grid in grids:
        grid.report(taping, tiling)
    tiling.linked |= {page for link in shared if taping.holds(link) for page in (link.page, link.other)}
    tiling.sheets = taping.sheets()
    return tiling


class _Grid:
    """The pages of one paper size, which as tiles have one pitch across and one down."""

    def __init__(
        self,
        pages: list[PrintedPage],
        shapes: Mapping[PageLine, int],
        frames: Windows,
        shared: list[Link],
        overlap: float | None,
    ) -> None:
        self.pages, self.frames = pages, frames
        self.shared = [link for link in shared if link.page.paper == link.other.paper == pages[0].paper]
        lines = drawn_lines(pages, shapes, frames)
        self.seams = [find_seams(lines, frames, axis, self._shared_pitches(axis), overlap) for axis in AXES]
        self.names = addresses(pages)

    def _shared_pitches(self, axis: int) -> list[float]:
        shortest = SHORTEST_PITCH * boxes.size(self.pages[0].box)[axis]
        steps = ((abs(link.shift.imag if axis else link.shift.real), link.weight) for link in self.shared)
        alike = gathered((None, (step, 0.0), (step, weight)) for step, weight in steps if step > shortest)
        best = max(alike, key=lambda same: sum(weight for _, weight in same), default=[])
        return [median(step for step, _ in best)] if best else []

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

    def _stride(self, page: PrintedPage, other: PrintedPage) -> Hashable:
        """How the name or number changes from one page to the other."""
        if page in self.names and other in self.names:
            return _difference(self.names[page], self.names[other])
        return other.number - page.number

    def _usual_strides(self, links: list[Link]) -> dict[int, Hashable]:
        strides: dict[int, dict[Hashable, float]] = defaultdict(lambda: defaultdict(float))
        for link in links:
            if found := self._neighbours(link.page, link.other, link.shift):
                # Of strides that fit equally, the one between pages that are close in the file wins.
                closeness = 1 / abs(link.other.number - link.page.number)
                strides[found[0].axis][self._stride(*found[1:])] += link.weight + closeness
        return {axis: max(weights, key=weights.__getitem__) for axis, weights in strides.items()}

    def lay_by_evidence(self, taping: Taping) -> None:
        meeting = [link for seams in self.seams for link in seams.links()]
        shared = [link for link in self.shared if link.weight >= PLAIN]
        usual = self._usual_strides(shared + meeting)

        def rank(link: Link) -> tuple[bool, bool, float, int]:
            found = self._neighbours(link.page, link.other, link.shift)
            regular = found is not None and usual.get(found[0].axis) == self._stride(*found[1:])
            weight = link.weight + self.fit(link.page, link.other, link.shift)
            return not link.certain, not regular, -weight, abs(link.other.number - link.page.number)

        for link in sorted(shared + meeting, key=rank):
            taping.join(link, None if link.certain else self.fit)
        self._fill_in(taping, usual)

    def _fill_in(self, taping: Taping, usual: dict[int, Hashable]) -> None:
        """Tiles that no line joins, as one in the middle of a large piece, lie where their names or numbers say."""
        joined = [page for page in self.pages if len(taping.groups[page]) > 1]
        if not joined:
            return
        between = range(joined[0].number, joined[-1].number + 1)
        tiles = [page for page in self.pages if page.number in between or page in self.names]
        foretold = [
            Link(page, other, self.seams[axis].step, 0)
            for axis, stride in usual.items()
            for page in tiles
            for other in tiles
            if self._stride(page, other) == stride and self.seams[axis].fit(page, other) >= 0
            # A number alone does not say where a row ends.
            if stride not in (1, -1) or len(usual) > 1
        ]
        while foretold := [link for link in foretold if taping.groups[link.page] is not taping.groups[link.other]]:
            best = max(taping.by_outcome(foretold), key=lambda same: (len(same), self._is_firm(same[0])))
            firm = len(best) > 1 or self._is_firm(best[0])
            if not (firm and taping.join(best[0], self.fit)):
                foretold = [link for link in foretold if link not in best]

    def _is_firm(self, link: Link) -> bool:
        """The next page by number may start a new row, but the page a row farther on is always below."""
        return self._stride(link.page, link.other) not in (1, -1)

    def lay_rows(self, taping: Taping, across: int) -> None:
        """In the order, of those that printers use, in which most lines meet."""
        for link in max(self._orders(across), key=self._total_fit):
            taping.join(link)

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

    def report(self, taping: Taping, tiling: Tiling) -> None:
        """Note which pages are joined by their lines, and set their windows to where those end."""
        for seams in self.seams:
            held = [link for link in seams.links() if taping.holds(link)]
            joined = {page for link in held for page in (link.page, link.other)}
            tiling.linked |= joined
            if not seams.measured:
                tiling.unmeasured += [page for page in self.pages if page in joined]
            for page in (page for page in self.pages if not joined.isdisjoint(taping.groups[page])):
                left, top, right, bottom = self.frames.windows[page]
                ends = (left, seams.start, right, seams.end) if seams.axis else (seams.start, top, seams.end, bottom)
                self.frames.windows[page] = boxes.common(self.frames.windows[page], ends)


def _difference(one: Address, other: Address) -> Address:
    return other[0] - one[0], other[1] - one[1]
