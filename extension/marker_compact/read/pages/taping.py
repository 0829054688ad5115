"""Groups of pages, which grow as links between them are accepted."""

from collections.abc import Callable, Mapping, Sequence

from marker_compact.read.pages import boxes
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.links import Link
from marker_compact.read.pages.page import PrintedPage, gathered
from marker_compact.read.pages.shared_lines import collide
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.windows import ON_EDGE_MM


class Taping:
    def __init__(self, pages: Sequence[PrintedPage], windows: Mapping[PrintedPage, Box]) -> None:
        self.windows = windows
        self.groups = {page: {page: 0j} for page in pages}

    def holds(self, link: Link) -> bool:
        group = self.groups[link.page]
        return link.other in group and abs(group[link.other] - group[link.page] - link.shift) < ON_EDGE_MM

    def join(self, link: Link, fits: Callable[[PrintedPage, PrintedPage, complex], float] | None = None) -> bool:
        """Unless two pages would then lie on each other, or more lines would miss each other than meet."""
        group, other = self.groups[link.page], self.groups[link.other]
        if group is other:
            return False
        shift = group[link.page] + link.shift - other[link.other]
        reach = 2 * boxes.extent(link.page.box)
        steps = [
            (page, its_page, step)
            for page, at in group.items()
            for its_page, its_at in other.items()
            if abs(step := its_at + shift - at) < reach
        ]
        for page, its_page, step in steps:
            if collide(self.windows[page], boxes.moved(self.windows[its_page], step.real, step.imag)):
                return False
        if fits and sum(fits(*each) for each in steps) < 0:
            return False
        group |= {page: at + shift for page, at in other.items()}
        self.groups |= dict.fromkeys(other, group)
        return True

    def sheets(self) -> list[Sheet]:
        sheets = []
        for group in {id(group): group for group in self.groups.values()}.values():
            pages = sorted(group, key=lambda page: page.number)
            sheets.append(Sheet({page: group[page] - group[pages[0]] for page in pages}, self.windows))
        return sheets

    def by_outcome(self, links: list[Link]) -> list[list[Link]]:
        """The links that would join the same two groups in the same way."""
        outcomes = []
        for link in links:
            group, other = self.groups[link.page], self.groups[link.other]
            first, its_first = next(iter(group)).number, next(iter(other)).number
            shift = (group[link.page] + link.shift - other[link.other]) * (1 if first < its_first else -1)
            outcomes.append((frozenset((first, its_first)), (shift.real, shift.imag), link))
        return gathered(outcomes, ON_EDGE_MM)
