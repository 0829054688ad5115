"""Cut a drawing's art into parts that each travel with one piece."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace

import shapely

from marker_compact.model.pattern import Matrix
from marker_compact.read.art import path_data
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Ink, Item, bounds_of
from marker_compact.store import attributes
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import Part
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import restyle
from marker_compact.svg.transforms import Points, inverse

_MIXED = object()


def element_of(item: Item) -> Element:
    assert item.element is not None
    return item.element


def parent_matrix(item: Item) -> Matrix:
    assert item.parent is not None
    return item.parent.place.matrix


def show(layers: Iterable[Item]) -> None:
    for layer in layers:
        restyle(element_of(layer), {"display": "inline", "opacity": "1"})


def state(item: Item, name: str, value: str) -> None:
    """Write one of our attributes into the art."""
    if item.stated.get(name) != value:
        item.stated = {**item.stated, name: value}
        attributes.put(element_of(item), name, value)


class Splitter:
    """Changes the art and its ink together."""

    def __init__(self, ink: Ink, rewriter: Rewriter) -> None:
        self.ink, self.rewriter = ink, rewriter
        self._twins: dict[Item, list[Item]] = defaultdict(list)
        """What has been put right after each item. The latest stands first in the art."""

    def copy_figures(self, figures: list[Figure]) -> list[Figure]:
        """Draw the figures of one item a second time, in the same place."""
        original = element_of(figures[0].movable)
        original.addnext(element := self.rewriter.duplicate(original))
        twin = self._twin(figures[0].movable, element)
        if figures[0].place.clone is None:
            copies = [replace(figure, item=twin) for figure in figures]
        else:
            copies = [replace(figure, place=replace(figure.place, clone=twin)) for figure in figures]
        self.ink.figures += copies
        return copies

    def split_shared(self, owners: Mapping[Figure, Hashable]) -> None:
        """Split each path and text whose figures have different owners."""
        several = (figure for figure in self.ink.figures if figure.siblings > 1)
        for item, figures in grouped(several, lambda figure: figure.movable).items():
            if len(shares := list(grouped(figures, owners.get).values())) < 2:
                continue
            if figures[0].kind == "text":
                spans = [list(dict.fromkeys(span for line in share for span in line.spans)) for share in shares]
                elements = self.rewriter.split_text(element_of(item), spans)
            else:
                data = [" ".join(map(path_data, share)) for share in shares]
                elements = self.rewriter.split_path(element_of(item), data)
            twins = [self._twin(item, element) for element in reversed(elements[1:])]
            for new, share in zip([item, *reversed(twins)], shares, strict=True):
                for figure in share:
                    figure.item, figure.siblings = new, len(share)

    def redraw(self, lines: Mapping[Figure, list[Points]]) -> dict[Figure, list[Figure]]:
        """Put other lines in the place and the pen of each of these figures, each as a path of its own."""
        if not lines:
            return {}
        self.split_shared({figure: figure for figure in lines})
        drawn: dict[Figure, list[Figure]] = {}
        for figure, others in lines.items():
            element, to_own = element_of(figure.item), inverse(figure.place.matrix)
            local = (replace(figure, points=points @ to_own[:2, :2].T + to_own[:2, 2], path="") for points in others)
            paths = self.rewriter.replace_by_paths(element, list(map(path_data, local)))
            items = [self._twin(figure.item, path) for path in reversed(paths)][::-1]
            pairs = zip(items, others, strict=True)
            drawn[figure] = [replace(figure, item=item, points=points, path="") for item, points in pairs]
        self.ink.figures[:] = [new for figure in self.ink.figures for new in drawn.get(figure, [figure])]
        return drawn

    def _twin(self, item: Item, element: Element) -> Item:
        twin = replace(item, id=element.get("id", ""), element=element)
        if item.title == item.id:
            twin.title = twin.id
        self._twins[item].append(twin)
        return twin

    def tops(self, owners: Mapping[Figure, Hashable], units: Mapping[Item, Hashable]) -> dict[Hashable, list[Item]]:
        """For each owner, the largest items that hold nothing of any other, in their order. A placed piece is one."""
        belongs: dict[Item, Hashable] = {}

        def claim(item: Item | None, owner: Hashable) -> None:
            while item is not None and (known := belongs.get(item)) is not owner and known is not _MIXED:
                owner = belongs[item] = owner if known is None else _MIXED
                item = item.parent

        for item in (self.ink.root, *self.ink.fixtures):
            claim(item, _MIXED)
        for unit, owner in units.items():
            claim(unit.parent, _MIXED)
            belongs[unit] = owner
        for figure in self.ink.figures:
            if figure.place.unit not in units:
                claim(figure.movable, owners[figure])
        tops, waiting = defaultdict(list), [self.ink.root]
        while waiting:
            waiting += self._twins.get(item := waiting.pop(), ())
            if belongs.get(item) is _MIXED:
                waiting += reversed(item.children)
            elif item in belongs:
                tops[belongs[item]].append(item)
        return tops

    def parts(self, tops: Mapping[Hashable, list[Item]], units: Iterable[Item]) -> dict[Hashable, list[Part]]:
        """Each part that is no unit gets its own copy of each clip above it that hides some of it."""
        loose = {item for items in tops.values() for item in items}.difference(units)
        clipped: dict[Item, list[Figure]] = defaultdict(list)
        for figure in (figure for figure in self.ink.figures if figure.place.clips):
            if top := next((item for item in (figure.movable, *figure.movable.ancestors()) if item in loose), None):
                clipped[top].append(figure)
        parts = {owner: [self._part(item, clipped.get(item, [])) for item in items] for owner, items in tops.items()}
        return defaultdict(list, parts)

    def _part(self, item: Item, clipped: list[Figure]) -> Part:
        element, outer = element_of(item), parent_matrix(item)
        if clipped:
            box, ancestors = shapely.box(*bounds_of(clipped)), set(item.ancestors())
            for clip in clipped[0].place.clips:
                if clip.item in ancestors and not clip.area.covers(box):
                    element = self.rewriter.wrap_in_clip(element, clip.path, inverse(outer) @ clip.matrix)
        return Part(element, outer)
