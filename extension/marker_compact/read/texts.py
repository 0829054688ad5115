"""Lines and blocks of text as a reader sees them. A PDF import makes a text of each word, or of each ligature."""

import unicodedata
from dataclasses import replace
from itertools import pairwise

import numpy as np

from marker_compact.read.ink import Figure
from marker_compact.read.labels.words import unspaced

MOST_SORTED = 60
"""More lines than this are prose, which is left in the file's order."""
LINE_PITCH_EM = 2.6
"""The furthest that a line stands under the one that it goes on from."""
LEVEL = 0.05
"""Radians between the baselines of one block."""


def runs(texts: list[Figure]) -> list[list[Figure]]:
    """The texts in order, with those that go on from each other along one baseline together."""
    found: list[list[Figure]] = []
    for text in texts:
        if found and found[-1][-1].item is not text.item and _gap(found[-1][-1], text) is not None:
            found[-1].append(text)
        else:
            found.append([text])
    return found


def whole_lines(texts: list[Figure]) -> list[Figure]:
    """One text for each run. A line that is printed twice in one place counts once."""
    lines = {}
    for run in runs(texts):
        line = run[0]
        if len(run) > 1:
            words = line.text + "".join(_space(before, text) + text.text for before, text in pairwise(run))
            line = replace(line, text=words, points=np.array([line.points[0], run[-1].points[1]]))
        if any("ﬀ" <= letter <= "ﬆ" for letter in line.text if not line.text.isascii()):
            line = replace(line, text=unicodedata.normalize("NFKC", line.text))
        if (closed_up := unspaced(line.text)) != line.text:
            line = replace(line, text=closed_up)
        lines[line.text, round(line.points[0, 0]), round(line.points[0, 1])] = line
    return list(lines.values())


def _gap(first: Figure, second: Figure) -> float | None:
    """From the end of one text to the start of the next, in ems; None if it does not go on from there."""
    (x, y), (end_x, end_y) = first.points.tolist()
    run, em = complex(end_x - x, end_y - y), first.font_size
    if not run or first.place.role != second.place.role or not 0.8 * em < second.font_size < 1.25 * em:
        return None
    offset = (complex(*second.points[0]) - complex(x, y)) / run * abs(run)
    gap = offset.real - abs(run)
    return gap / em if abs(offset.imag) <= 0.2 * em and -0.4 * abs(run) - em / 3 < gap < 1.5 * em else None


def _space(first: Figure, second: Figure) -> str:
    letters = min(len(first.text), len(second.text)) == 1 and first.text[-1].isdigit() == second.text[0].isdigit()
    return "" if letters and not first.spaced and (_gap(first, second) or 0) < 0.5 else " "


def in_reading_order(texts: list[Figure]) -> list[str]:
    """With an empty line between blocks."""
    lines = []
    for block in blocks_of(texts):
        lines += ["", *(text.text for text in block)]
    return lines[1:]


def blocks_of(texts: list[Figure]) -> list[list[Figure]]:
    """The lines that stand over each other, each block from top to bottom, whatever their order in the file."""
    if not 1 < len(texts) <= MOST_SORTED:
        return [texts]
    baselines = [_Baseline(text) for text in texts]
    blocks: list[list[_Baseline]] = []
    for line in baselines:
        near = [block for block in blocks if any(map(line.is_beside, block))]
        if not near:
            blocks.append([line])
            continue
        near[0] += [line, *(other for block in near[1:] for other in block)]
        blocks = [block for block in blocks if not any(block is other for other in near[1:])]
    for block in blocks:
        places = {line: block[0].place_of(line.start) for line in block}
        block.sort(key=lambda line: (round(places[line].imag), places[line].real))
    return [[line.text for line in block] for block in blocks]


def are_one_block(one: Figure, other: Figure) -> bool:
    """Whether one line stands over the other, and they begin together or are centred on each other."""
    first, second = _Baseline(one), _Baseline(other)
    start, end = first.place_of(second.start).real, first.place_of(second.end).real
    offset = min(abs(start), abs(start + end - first.length) / 2)
    return first.is_beside(second) and offset < max(first.size, second.size)


class _Baseline:
    def __init__(self, text: Figure) -> None:
        (x, y), (end_x, end_y) = text.points.tolist()
        (a, c, _), (b, d, _), _ = text.place.matrix.tolist()
        self.text, self.size = text, text.font_size
        self.start, self.end = complex(x, y), complex(end_x, end_y)
        self.length = abs(self.end - self.start)
        self.way = (self.end - self.start) / self.length if self.length else 1
        self.mirrored = a * d < b * c

    def place_of(self, point: complex) -> complex:
        """Along this line, and under it."""
        place = (point - self.start) / self.way
        return place.conjugate() if self.mirrored else place

    def is_beside(self, other: "_Baseline") -> bool:
        start, end = self.place_of(other.start), self.place_of(other.end)
        em = max(self.size, other.size)
        overlaps = start.real < self.length + em and end.real > -em
        return abs(other.way - self.way) < LEVEL and overlaps and abs(start.imag) <= LINE_PITCH_EM * em
