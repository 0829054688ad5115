"""The table of wanted against laid: a row for each piece, and a column for each size."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from marker_compact.canvas import notes
from marker_compact.canvas.badges import TINT_OPACITY, badges_of, write_badge
from marker_compact.canvas.notes import FAULT, INK, LEADING
from marker_compact.model.order import Count, MaterialOrder
from marker_compact.model.pattern import Point
from marker_compact.model.transforms import LETTER_WIDTH
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add

MOST_ROWS, MOST_COLUMNS = 24, 10
LONGEST_NAME, LONGEST_SIZE = 28, 12
HEADING = "Laid of wanted"


@dataclass(frozen=True)
class CountTable:
    order: MaterialOrder
    tints: Mapping[str, str]
    size: float
    """Of its font."""

    @cached_property
    def _cells(self) -> dict[tuple[str, str | None], Count]:
        return {(count.name, count.size): count for count in self.order.counts}

    def _shown(self, axis: int, most: int) -> list[str | None]:
        """In the order's own order. Where there are too many, those that differ are kept."""
        every = dict.fromkeys(key[axis] for key in self._cells)
        differing = {key[axis] for key, count in self._cells.items() if count.missing or count.extra}
        kept = set(sorted(every, key=lambda key: key not in differing)[:most])
        return [key for key in every if key in kept]

    @cached_property
    def _rows(self) -> list[list[str]]:
        names, sizes = self._shown(0, MOST_ROWS), self._shown(1, MOST_COLUMNS)
        rows = [[HEADING, *(_short(size or "", LONGEST_SIZE) for size in sizes)]]
        for name in map(str, names):
            rows.append([_short(name, LONGEST_NAME), *(_cell(self._cells.get((name, size))) for size in sizes)])
        if unlisted := sum(
            count.laid for (name, size), count in self._cells.items() if name not in names or size not in sizes
        ):
            rows.append([f"and {unlisted} more", *("" for _ in sizes)])
        return rows

    @cached_property
    def _edges(self) -> list[float]:
        edges = [0.0]
        for column in zip(*self._rows, strict=True):
            edges.append(edges[-1] + self.size * (1 + LETTER_WIDTH * max(map(len, column))))
        return edges

    @cached_property
    def _badges(self) -> list[str]:
        return list(dict.fromkeys(name for ordered in self.order.pieces for name in badges_of(ordered)))

    @property
    def extent(self) -> tuple[float, float]:
        if not self._cells:
            return 0.0, 0.0
        return self._edges[-1], LEADING * self.size * (len(self._rows) + 0.5 + bool(self._badges))

    def write(self, parent: Element, corner: Point) -> None:
        if not self._cells:
            return
        step, (left, top) = LEADING * self.size, corner
        top += step / 2
        for size, start, end in zip(self._shown(1, MOST_COLUMNS), self._edges[1:], self._edges[2:], strict=False):
            if size in self.tints:
                box = notes.numbers(x=left + start, y=top, width=end - start, height=step * len(self._rows))
                add(parent, "rect", box, style=notes.fill_style(self.tints[str(size)], TINT_OPACITY))
        rule = f"M{left:.3f},{top + step:.3f}h{self._edges[-1]:.3f}"
        add(parent, "path", d=rule, style=notes.line_style(self.size / 25))
        for number, row in enumerate(self._rows):
            for words, edge in zip(row, self._edges, strict=False):
                differs = edge > 0 and number > 0 and words.endswith(("missing", "extra"))
                style = notes.text_style(self.size, colour=FAULT if differs else INK, bold=differs or number == 0)
                if words:
                    indent = self.size / 2 if edge else 0
                    notes.write_text(parent, words, (left + edge + indent, top + step * number + self.size), style)
        self._write_key(parent, (left, top + step * (len(self._rows) + 0.6)))

    def _write_key(self, parent: Element, start: Point) -> None:
        x, y = start
        for name in self._badges:
            write_badge(parent, name, (x + self.size / 2, y), self.size / 2)
            notes.write_text(parent, name, (x + 1.3 * self.size, y + self.size / 3), notes.text_style(self.size))
            x += self.size * (2 + LETTER_WIDTH * len(name))


def _short(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"


def _cell(count: Count | None) -> str:
    if count is None:
        return ""
    numbers = {"to spare": count.spare, "missing": count.missing, "extra": count.extra}
    differences = (f"{number} {word}" for word, number in numbers.items() if number)
    return ", ".join([f"{count.laid} of {count.wanted}", *differences])
