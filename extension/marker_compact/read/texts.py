"""Lines of text as a reader sees them. A PDF import makes a text of each word, or of each ligature."""

import unicodedata
from dataclasses import replace
from itertools import pairwise

import numpy as np

from marker_compact.read.ink import Figure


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
