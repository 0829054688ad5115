"""Lines of words, badges and patches of tint, set in columns. All lengths are in font sizes."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from marker_compact.canvas import notes
from marker_compact.canvas.badges import TINT_OPACITY, write_badge
from marker_compact.model.pattern import Point
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add

LEADING, GUTTER, SPACE = 1.35, 2.0, 0.7
SHORT_TABLE = 17.0
"""The height of a headline, the particulars and eight rows."""
ROUNDING = 1e-6
RUNS_ON = "The list goes on below the page."


@dataclass(frozen=True)
class Words:
    text: str
    x: float = 0.0
    colour: str = notes.INK
    bold: bool = False


@dataclass(frozen=True)
class Badge:
    name: str
    x: float


@dataclass(frozen=True)
class Patch:
    colour: str
    x: float
    width: float


@dataclass(frozen=True)
class Line:
    parts: tuple[Words | Badge | Patch, ...]
    scale: float = 1.0


BLANK = Line((), SPACE / LEADING)


@dataclass(frozen=True)
class Block:
    """Lines that stay in one column."""

    lines: tuple[Line, ...]
    spaced: bool = False
    """It stands apart from the block above."""
    heading: Line | None = None
    """Of its table. It is repeated if the block starts a column."""

    @property
    def height(self) -> float:
        return SPACE * self.spaced + sum(LEADING * line.scale for line in self.lines)


def paragraph(
    text: str,
    width: float,
    colour: str = notes.INK,
    *,
    label: str = "",
    under: str = "",
    bold: bool = False,
    scale: float = 1.0,
    spaced: bool = False,
) -> Block:
    """The `label` hangs before the first line. A paragraph `under` a label is indented as far."""
    indent = notes.text_width(f"{label or under} ", bold=True) if label or under else 0
    rows = _wrapped(text, (width - indent) / scale, bold)
    lines = [Line((Words(row, indent, colour, bold),), scale) for row in rows]
    if label:
        lines[0] = Line((Words(label, 0, colour, bold=True), *lines[0].parts), scale)
    return Block(tuple(lines), spaced)


def together(*blocks: Block) -> Block:
    lines = list(blocks[0].lines)
    for block in blocks[1:]:
        lines += [BLANK, *block.lines] if block.spaced else block.lines
    return Block(tuple(lines), blocks[0].spaced)


def kept_together(blocks: Sequence[Block]) -> list[Block]:
    """A heading keeps all of a short table in its column, and the start of a long one."""
    count = len(blocks) if _height(blocks) <= SHORT_TABLE else 2
    return [together(*blocks[:count]), *blocks[count:]]


def _wrapped(text: str, width: float, bold: bool) -> list[str]:
    """A no-break space holds its words together."""
    rows: list[str] = []
    for word in re.findall(r"[^ \t\r\n]+", text):
        if rows and notes.text_width(longer := f"{rows[-1]} {word}", bold) <= width:
            rows[-1] = longer
        elif notes.text_width(word, bold) <= width:
            rows.append(word)
        else:
            rows += textwrap.wrap(word, int(width / notes.BOLD_WIDTH))
    return rows or [""]


@dataclass(frozen=True)
class Columns:
    columns: tuple[tuple[Block, ...], ...]
    width: float
    """Of each."""
    overflow: tuple[Block, ...] = ()
    """What had no room. It runs on under the last column, off the page."""

    @classmethod
    def of(cls, blocks: Sequence[Block], width: float, count: int, height: float) -> "Columns":
        """At most `count` columns of at most that height, and no higher than they need be."""
        even = sum(block.height for block in blocks) / count
        while even < height:
            if len(columns := _filled(blocks, even)) <= count:
                return cls(tuple(map(tuple, columns)), width)
            even += LEADING
        columns = _filled(blocks, height)
        overflow = [block for column in columns[count:] for block in column]
        last = columns[:count][-1]
        if overflow:
            while len(last) > 1 and _height(last) + LEADING > height:
                overflow.insert(0, last.pop())
            last.append(paragraph(RUNS_ON, width, notes.WARNING))
        return cls(tuple(map(tuple, columns[:count])), width, tuple(overflow))

    @property
    def extent(self) -> Point:
        """Of what is on the page."""
        return len(self.columns) * (self.width + GUTTER) - GUTTER, max(map(_height, self.columns))

    @property
    def full_height(self) -> float:
        return self.extent[1] + _height(self.overflow) + (LEADING if self.overflow else 0)

    def write(self, parent: Element, corner: Point, size: float) -> None:
        for left, top, line in self._lines():
            _write_line(parent, line, (corner[0] + left * size, corner[1] + top * size), size)

    def _lines(self) -> Iterator[tuple[float, float, Line]]:
        starts = [(number * (self.width + GUTTER), 0.0) for number in range(len(self.columns))]
        starts.append((starts[-1][0], self.extent[1] + LEADING))
        for (left, top), column in zip(starts, (*self.columns, self.overflow), strict=True):
            for block in column:
                top += SPACE * block.spaced
                for line in block.lines:
                    yield left, top, line
                    top += LEADING * line.scale


def _height(column: Sequence[Block]) -> float:
    return sum(block.height for block in column)


def _filled(blocks: Sequence[Block], height: float) -> list[list[Block]]:
    columns: list[list[Block]] = []
    for block in blocks:
        if columns and _height(columns[-1]) + block.height <= height + ROUNDING:
            columns[-1].append(block)
        else:
            columns.append([Block((block.heading, *block.lines) if block.heading else block.lines)])
    return columns


def _write_line(parent: Element, line: Line, corner: Point, size: float) -> None:
    left, top = corner
    for part in line.parts:
        x = left + part.x * size
        if isinstance(part, Patch):
            box = notes.numbers(x=x, y=top, width=part.width * size, height=LEADING * size)
            add(parent, "rect", box, style=notes.fill_style(part.colour, TINT_OPACITY))
        elif isinstance(part, Badge):
            write_badge(parent, part.name, (x + size / 2, top + LEADING * size / 2), 0.55 * size)
        else:
            style = notes.text_style(size * line.scale, colour=part.colour, bold=part.bold)
            notes.write_text(parent, part.text, (x, top + size * line.scale), style)
