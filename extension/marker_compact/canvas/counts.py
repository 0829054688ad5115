"""The table of the pieces that are laid, with what differs from the order. Lengths are in font sizes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from marker_compact.canvas.badges import Tints
from marker_compact.canvas.columns import Block, Line, Patch, Words
from marker_compact.canvas.notes import FAULT, INK, shortened, text_width
from marker_compact.model.order import Count, MaterialOrder

MOST_NAMES, MOST_SIZES = 36, 12
LONGEST_NAME, LONGEST_SIZE = 24, 12
PADDING = 0.6
"""On each side of a cell."""


@dataclass(frozen=True)
class CountTable:
    order: MaterialOrder
    tints: Tints
    shorts: Mapping[str, str]
    """The abbreviations that stand on pieces, by the names that they stand for."""

    @cached_property
    def _cells(self) -> dict[tuple[str, str | None], Count]:
        return {(count.name, count.size): count for count in self.order.counts}

    @cached_property
    def names(self) -> list[str]:
        """Those that it lists. Where there are too many, those that differ from the order are kept."""
        every = dict.fromkeys(count.name for count in self.order.counts)
        differing = {count.name for count in self.order.counts if _differs(count)}
        kept = set(sorted(every, key=lambda name: name not in differing)[:MOST_NAMES])
        return [name for name in every if name in kept]

    @cached_property
    def _sizes(self) -> list[str | None]:
        every = [size for size in self.tints if any(count.size == size for count in self.order.counts)]
        differing = {count.size for count in self.order.counts if _differs(count)}
        kept = set(sorted(every, key=lambda size: size not in differing)[:MOST_SIZES])
        return [size for size in every if size in kept]

    def blocks(self, width: float) -> list[Block]:
        """A list where all is of one size, and otherwise a row for each piece and a column for each size."""
        if not self._cells:
            return []
        has_sizes = len(self.tints) > 2 or len(self._sizes) > 1
        blocks = list(self._grids(width) if has_sizes else self._list(width))
        listed = {(name, size) for name in self.names for size in self._sizes}
        if unlisted := sum(count.laid for key, count in self._cells.items() if key not in listed):
            blocks.append(Block((Line((Words(f"and {unlisted} more"),)),)))
        return blocks

    def _called(self, name: str) -> str:
        listed = shortened(name, LONGEST_NAME)
        return f"{listed} ({self.shorts[name]})" if name in self.shorts else listed

    def _list(self, width: float) -> Iterator[Block]:
        entries = []
        for name in self.names:
            count = self._cells[name, self._sizes[0]]
            called = f'"{name}"' if name.isdigit() else self._called(name)
            entries.append(_words(count, ", ".join([f"{count.laid} × {called}", *_remarks(count)])))
        pitch = max(text_width(each.text, each.bold) for each in entries) + 2 * PADDING
        abreast = max(1, int((width + 2 * PADDING) / pitch))
        rows = math.ceil(len(entries) / abreast)
        for row in range(rows):
            words = (replace(each, x=column * pitch) for column, each in enumerate(entries[row::rows]))
            yield Block((Line(tuple(words)),))

    def _grids(self, width: float) -> Iterator[Block]:
        """Sizes for which the width has no room go into a further grid."""
        indent = max(text_width(self._called(name)) for name in self.names) + PADDING
        sizes: list[str | None] = []
        for size in self._sizes:
            if sizes and indent + sum(self._widths[each] for each in (*sizes, size)) > width:
                yield from self._grid(sizes, indent)
                sizes = []
            sizes.append(size)
        yield from self._grid(sizes, indent)

    def _grid(self, sizes: Sequence[str | None], indent: float) -> Iterator[Block]:
        heading = self._row("", {size: _heading(size) for size in sizes}, indent)
        names = [name for name in self.names if any((name, size) in self._cells for size in sizes)]
        for name in names:
            row = self._row(self._called(name), {size: self._cell(name, size) for size in sizes}, indent)
            yield Block((heading, row), spaced=True) if name == names[0] else Block((row,), heading=heading)

    def _row(self, name: str, cells: Mapping[str | None, Words], x: float) -> Line:
        parts: list[Words | Patch] = [Words(name)] if name else []
        for size, words in cells.items():
            parts.append(Patch(self.tints[size], x, self._widths[size]))
            if words.text:
                parts.append(replace(words, x=x + PADDING))
            x += self._widths[size]
        return Line(tuple(parts))

    def _cell(self, name: str, size: str | None) -> Words:
        if (count := self._cells.get((name, size))) is None:
            return Words("")
        remarks = ", ".join(_remarks(count))
        return _words(count, f"{count.laid} ({remarks})" if remarks else str(count.laid))

    @cached_property
    def _widths(self) -> dict[str | None, float]:
        widths = {}
        for size in self._sizes:
            cells = [_heading(size), *(self._cell(name, size) for name in self.names)]
            widths[size] = max(text_width(each.text, each.bold) for each in cells) + 2 * PADDING
        return widths


def _heading(size: str | None) -> Words:
    return Words(shortened(size or "no size", LONGEST_SIZE), bold=True)


def _differs(count: Count) -> bool:
    return bool(count.missing or count.extra)


def _words(count: Count, text: str) -> Words:
    return Words(text, colour=FAULT if _differs(count) else INK, bold=_differs(count))


def _remarks(count: Count) -> list[str]:
    """A piece of another shape is counted as both missing and extra, and is said to be changed."""
    changed = min(count.missing, count.extra)
    numbers = {
        "changed": changed,
        "missing": count.missing - changed,
        "too many": count.extra - changed,
        "to spare": count.spare,
    }
    return [f"{number} {word}" for word, number in numbers.items() if number]
