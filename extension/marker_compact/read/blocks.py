"""A piece's lines of text in the order that a person reads them, whatever their order in the file."""

from marker_compact.read.ink import Figure

MOST_SORTED = 60
"""More lines than this are prose, which is left in the file's order."""
LINE_PITCH_EM = 2.6
"""The furthest that a line stands under the one that it goes on from."""
LEVEL = 0.05
"""Radians between the baselines of one block."""


def in_reading_order(texts: list[Figure]) -> list[str]:
    """Each block of text from top to bottom, with an empty line between blocks."""
    if not 1 < len(texts) <= MOST_SORTED:
        return [text.text for text in texts]
    baselines = [_Baseline(text) for text in texts]
    blocks: list[list[_Baseline]] = []
    for line in baselines:
        near = [block for block in blocks if any(map(line.is_beside, block))]
        if not near:
            blocks.append([line])
            continue
        near[0] += [line, *(other for block in near[1:] for other in block)]
        blocks = [block for block in blocks if not any(block is other for other in near[1:])]
    lines = []
    for block in blocks:
        places = {line: block[0].place_of(line.start) for line in block}
        block.sort(key=lambda line: (round(places[line].imag), places[line].real))
        lines += ["", *(line.text for line in block)]
    return lines[1:]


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
        self.text, self.size = text.text, text.font_size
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
