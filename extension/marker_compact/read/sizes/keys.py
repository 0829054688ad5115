"""Sizes that differ in colour, dashes or weight, and the key that names them."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.graph import landings
from marker_compact.read.outlines.open_outlines import DASH_TOLERANCE
from marker_compact.read.sizes.names import SizeName, are_panels, size_name
from marker_compact.read.sizes.nests import companions, give_size, is_stroke
from marker_compact.read.texts import whole_lines
from marker_compact.svg.pens import Pen, lightness

SAMPLE_MM = (3.0, 160.0)
"""The shortest and the longest sample of a line in a key."""
SAMPLE_REACH_MM = 60.0
"""From a size's name to its sample, across the columns of a table."""
ROW_EM = 0.9
"""A sample is in a name's row, or under or over it, within this many of its letters' heights."""
EDGE_MM = 40.0
"""A line from this length up may be an edge of a piece."""
COLOUR_TOLERANCE = 12
"""Of 255: what a conversion between colour spaces changes."""
BLACK = 0.25
ALIKE_SIDES = 0.25
"""Two sizes of one piece differ by less than this share of each side."""


@dataclass(frozen=True)
class Entry:
    size: SizeName
    pen: Pen
    sample: Figure | None
    distance: float


def size_by_key(figures: list[Figure]) -> set[Figure]:
    """Give each line the size that a key gives its pen. Returns the key's own samples."""
    texts = whole_lines([figure for figure in figures if figure.kind == "text"])
    named = [(text, size) for text in texts if (size := size_name(text.text))]
    if are_panels([size.name for _, size in named if not size.sure]):
        named = [(text, size) for text, size in named if size.sure]
    if len({size.name for _, size in named}) < 2:
        return set()
    strokes = list(filter(is_stroke, figures))
    for key in sorted(_possible_keys(named, strokes), key=_worth, reverse=True):
        samples = {entry.sample for entry in key if entry.sample is not None}
        if sizes := _graded([figure for figure in strokes if figure not in samples], key):
            for figure, name in sizes.items():
                give_size(figure, name)
            return samples
    return set()


def _worth(key: list[Entry]) -> tuple[int, float]:
    return len({entry.size.name for entry in key}), -float(np.mean([entry.distance for entry in key]))


def _possible_keys(named: list[tuple[Figure, SizeName]], strokes: list[Figure]) -> Iterator[list[Entry]]:
    """A key has all its samples on one side of their names, or has names in the colours of their lines."""
    nearest: dict[str, dict[int, Entry]] = defaultdict(dict)
    for at, number in near_pairs([text.line for text, _ in named], [each.line for each in strokes], SAMPLE_REACH_MM):
        (text, size), stroke = named[at], strokes[number]
        if side := _side(text, stroke):
            entry = Entry(size, stroke.pen, None if side == "along" else stroke, text.line.distance(stroke.line))
            if at not in nearest[side] or entry.distance < nearest[side][at].distance:
                nearest[side][at] = entry
    coloured = [Entry(size, Pen(text.pen.fill), None, SAMPLE_REACH_MM) for text, size in named]
    for entries in (*(list(side.values()) for side in nearest.values()), coloured):
        for key in (entries, [entry for entry in entries if entry.size.sure]):
            names = grouped(key, lambda entry: entry.pen.line)
            one_name_to_a_pen = all(len({entry.size.name for entry in alike}) == 1 for alike in names.values())
            if one_name_to_a_pen and len({entry.size.name for entry in key}) > 1:
                yield key
                break


def _side(text: Figure, stroke: Figure) -> str | None:
    """Where a line stands to a name, as the name reads."""
    start, end = (complex(*point) for point in text.points)
    if start == end:
        return None
    width, em = abs(end - start), text.font_size
    if stroke.extent > SAMPLE_MM[1]:
        return "along" if stroke.line.dwithin(text.line, em) else None
    seen = (stroke.points @ np.array([1, 1j]) - start) / (end - start) * width
    along, height = seen.real.mean(), -seen.imag.mean() - em / 3
    if stroke.extent < SAMPLE_MM[0] or np.ptp(seen.imag) > 2 * em or np.ptp(seen.real) < np.ptp(seen.imag):
        return None
    if seen.real.min() < width / 2 < seen.real.max():
        return None if abs(height) > 2 * ROW_EM * em else "over" if height > 0 else "under"
    return None if abs(height) > ROW_EM * em else "left" if along < 0 else "right"


def _graded(strokes: list[Figure], key: list[Entry]) -> dict[Figure, str]:
    """The size of each line that has one. Empty if the drawing does not bear the key out."""
    matches = _matcher(key)
    of_pen = {pen: _size_of(pen, key, matches) for pen in {figure.pen for figure in strokes}}
    sizes = {figure: size for figure in strokes if (size := of_pen[figure.pen])}
    edges = [figure for figure in sizes if figure.extent >= EDGE_MM / 2]
    pairs = [(edges[one], edges[other]) for one, other, _ in companions([figure.line for figure in edges])]
    stubs = [figure for figure in edges if not figure.closed and not _is_black(figure.pen) and figure.extent >= EDGE_MM]
    pairs += [(stubs[at], edges[target]) for at, target, _ in landings(stubs, [figure.line for figure in edges])]
    nested = {figure for pair in pairs if sizes[pair[0]] != sizes[pair[1]] for figure in pair}
    side_by_side = _side_by_side([f for f in edges if f.closed and f not in nested], sizes)
    evidence = nested | side_by_side if all(entry.size.sure for entry in key) or nested else set()
    if len({sizes[figure] for figure in evidence if figure.extent >= EDGE_MM}) < 2:
        return {}
    # One size's pen may also draw what all sizes share: black does, and any pen round a piece that has one size.
    return {
        figure: size
        for figure, size in sizes.items()
        if figure in evidence or not (_is_black(figure.pen) or (figure.closed and figure.extent >= EDGE_MM))
    }


def _side_by_side(rings: list[Figure], sizes: dict[Figure, str]) -> set[Figure]:
    """The rings that are drawn again elsewhere, a little larger or smaller, in another size's pen."""
    if not rings:
        return set()
    sides = np.log(np.sort([np.ptp(figure.points, axis=0) for figure in rings], axis=1) + 1)
    names = np.array([sizes[figure] for figure in rings])
    return {
        figure
        for figure, own in zip(rings, sides, strict=True)
        if ((np.abs(sides - own).max(axis=1) < ALIKE_SIDES) & (names != sizes[figure])).any()
    }


def _is_black(pen: Pen) -> bool:
    levels = _levels(pen.stroke)
    return not pen.dashed and lightness(pen.stroke) < BLACK and max(levels) - min(levels) < 4 * COLOUR_TOLERANCE


Match = Callable[[Pen, Pen], bool]


def _matcher(key: list[Entry]) -> list[Match]:
    """As few likenesses as tell the key's sizes apart: a sample is seldom drawn just as its lines are."""
    tests: list[Match] = [_same_colour, _same_dashes, lambda one, other: one.width == other.width]
    pens = list({entry.pen.line: entry for entry in key}.values())
    for count in (1, 2):
        if all(_size_of(entry.pen, pens, tests[:count]) for entry in pens):
            return tests[:count]
    return tests


def _size_of(pen: Pen, key: list[Entry], matches: list[Match]) -> str | None:
    names = Counter(entry.size.name for entry in key if all(match(pen, entry.pen) for match in matches))
    return next(iter(names)) if len(names) == 1 else None


def _levels(paint: str | None) -> bytes:
    return bytes.fromhex(paint[1:]) if paint and lightness(paint) else bytes(3)


def _same_colour(one: Pen, other: Pen) -> bool:
    pairs = zip(_levels(one.stroke), _levels(other.stroke), strict=True)
    return all(abs(mine - theirs) <= COLOUR_TOLERANCE for mine, theirs in pairs)


def _same_dashes(one: Pen, other: Pen) -> bool:
    """In millimetres, or in the widths of their strokes."""
    if len(one.dashes) != len(other.dashes):
        return False
    return any(
        all(
            math.isclose(mine * scale, theirs, rel_tol=DASH_TOLERANCE, abs_tol=0.05)
            for mine, theirs in zip(one.dashes, other.dashes, strict=True)
        )
        for scale in (1.0, other.width / one.width if one.width else 1.0)
    )
