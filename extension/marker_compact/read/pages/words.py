"""Lines of text from the scraps in which a PDF sets them, and in which tiles part them."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

from marker_compact.read.pages.page import Lettering, PageText

SAME_PLACE = 0.15
"""Ems within which two letters, or two baselines, are one."""
WORD_GAP = 0.18
"""Ems. Kerning is narrower, and the thinnest space is wider."""
LINE_GAP = 1.2
"""Ems. A text that starts farther on is another text."""
KERNING = 0.3
"""Ems by which a scrap may start before the end of the one that it follows."""
OPEN_LINES = 8
"""Texts that may be printed over each other on one baseline, as those of nested sizes are."""


def lines_of_text(texts: list[PageText]) -> list[PageText]:
    """Scraps that go on from each other become one text, and what is printed twice in one place counts once."""
    order = {text: index for index, text in enumerate(texts)}
    alike = defaultdict(list)
    for text in texts:
        direction = text.lettering.direction
        alike[round(direction.real, 2), round(direction.imag, 2), round(text.size, 1), text.lettering.layers].append(
            text
        )
    lines: list[tuple[PageText, Lettering]] = []
    for scraps in alike.values():
        for row in _rows(scraps):
            lines += _joined(row)
    return [PageText.of(lettering, first.at) for first, lettering in sorted(lines, key=lambda line: order[line[0]])]


def _rows(scraps: list[PageText]) -> list[list[tuple[float, PageText]]]:
    """The scraps on each baseline, with where each starts along it."""
    direction = scraps[0].lettering.direction
    rows: list[list[tuple[float, PageText]]] = []
    level = None
    for scrap in sorted(scraps, key=lambda scrap: (scrap.at / direction).imag):
        start = scrap.at / direction
        if level is None or start.imag - level > SAME_PLACE * scrap.size:
            rows.append([])
            level = start.imag
        rows[-1].append((start.real, scrap))
    return [sorted(row, key=lambda entry: entry[0]) for row in rows]


def _joined(row: list[tuple[float, PageText]]) -> list[tuple[PageText, Lettering]]:
    lines: list[tuple[float, PageText, Lettering]] = []
    for start, scrap in row:
        own = scrap.lettering
        if not any(_extend(line, own, start - begun) for begun, _, line in reversed(lines[-OPEN_LINES:])):
            lines.append((start, scrap, replace(own, letters=list(own.letters), starts=list(own.starts))))
    return [(first, line) for _, first, line in lines]


def _extend(line: Lettering, scrap: Lettering, offset: float) -> bool:
    """Add the scrap to the line, if it follows it or repeats its end."""
    if offset - line.length > LINE_GAP * line.size:
        return False
    new: list[tuple[str, float]] = []
    for letter, start in zip(scrap.letters, scrap.starts, strict=True):
        if new or not _has(line, letter, offset + start):
            if not new and letter != " " and offset + start < line.length - KERNING * line.size:
                return False
            if new or letter != " ":
                new.append((letter, offset + start))
    if new and new[0][1] - line.length > WORD_GAP * line.size:
        new.insert(0, (" ", max(line.length, line.starts[-1])))
    line.letters += [letter for letter, _ in new]
    line.starts += [start for _, start in new]
    line.length = max(line.length, offset + scrap.length)
    return True


def _has(line: Lettering, letter: str, start: float) -> bool:
    slack = SAME_PLACE * line.size
    return letter in line.letters[bisect_left(line.starts, start - slack) : bisect_left(line.starts, start + slack)]
