"""Sizes that differ in colour, dashes or weight, and the key that names them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.measures import is_straight
from marker_compact.read.outlines.graph import Graph, chains, landings
from marker_compact.read.outlines.rings import laps
from marker_compact.read.sizes.names import SizeName, are_panels, size_in_a_key, size_name
from marker_compact.read.sizes.nests import companions, give_size, is_stroke
from marker_compact.read.texts import blocks_of, runs, whole_lines
from marker_compact.read.tolerances import BREAK_MM, DASH_TOLERANCE, NOTCH_MM, WIDE_BREAK_MM, WIDEST_DASH_GAP_MM
from marker_compact.svg.pens import Pen, lightness, pen_with

SAMPLE_MM = (3.0, 160.0)
"""The shortest and the longest sample of a line in a key."""
SWATCH_MM = 60.0
"""The longest patch of colour that stands for a line."""
SAMPLE_REACH_MM = 60.0
"""From a size's name to its sample, across the columns of a table."""
SWATCH_EM = 3
"""The height of a swatch, in those of its name's letters."""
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
    text: Figure
    size: SizeName
    pen: Pen
    sample: Figure | None
    distance: float


def size_by_key(figures: list[Figure]) -> set[Figure]:
    """Give each line the size that a key gives its pen. Returns the key's own samples."""
    named = _size_names([figure for figure in figures if figure.kind == "text"])
    if are_panels([size.name for _, size in named if not size.sure]):
        named = [(text, size) for text, size in named if size.sure]
    if len({size.name for _, size in named}) < 2:
        return set()
    _restore_strokes(figures)
    strokes = list(filter(is_stroke, figures))
    swatches = [figure for figure in figures if figure.closed and figure.pen.fill and figure.extent < SWATCH_MM]
    for key in sorted(_possible_keys(named, strokes, swatches), key=_worth, reverse=True):
        samples = _standing_alone([entry.sample for entry in key if entry.sample is not None], strokes)
        if sizes := _graded([figure for figure in strokes if figure not in samples], key):
            for figure, name in sizes.items():
                give_size(figure, name)
            return samples
    return set()


def _restore_strokes(figures: list[Figure]) -> None:
    """A solid line that was turned into a filled shape has two rims. They get its pen back, for the key to name."""
    fills = (each for each in figures if each.siblings == 2 and each.pen.fill and not each.pen.stroke and each.closed)
    for rims in grouped(fills, lambda figure: figure.item).values():
        if len(rims) == 2 and rims[0].extent > EDGE_MM and rims[0].line.dwithin(rims[1].line, BREAK_MM):
            one, other = (shapely.polygons(rim.points) for rim in rims)
            width = abs(one.area - other.area) / one.length
            if width < BREAK_MM:
                rims[0].pen = rims[1].pen = pen_with(rims[0].pen.fill, width=width)


def _size_names(texts: list[Figure]) -> list[tuple[Figure, SizeName]]:
    """Names that stand close together in a row are each a name, not one line of text."""
    scraps, lines = list[Figure](), list[Figure]()
    for run in runs(texts):
        is_a_row = len(run) > 2 and all(size_name(text.text) for text in run)
        if is_a_row and not size_in_a_key(whole_lines(run)[0].text):
            scraps += run
        else:
            lines += run
    lines = [part for line in whole_lines(lines) for part in _parted(line)]
    named = {text: size for text in (*lines, *scraps) if (size := size_in_a_key(text.text))}
    in_labels: set[Figure] = set()
    for label in _labels(lines) if len({size.name for size in named.values()}) > 1 else ():
        # A label has its piece's number and its size. One with more names holds the key.
        own = [text for text in label if text in named]
        if len({named[text].sure for text in own}) == len(own):
            in_labels.update(own)
    return [(text, size) for text, size in named.items() if text not in in_labels]


def _parted(line: Figure) -> list[Figure]:
    """Long names in narrow columns are set so close that they come as one text."""
    names = list(re.finditer(r"\S+", line.text))
    if len(names) < 2 or not all(size_name(name[0]) for name in names) or size_in_a_key(line.text):
        return [line]
    start, step = line.points[0], (line.points[1] - line.points[0]) / len(line.text)
    return [replace(line, text=name[0], points=start + np.outer(name.span(), step)) for name in names]


def _labels(lines: list[Figure]) -> Iterator[list[Figure]]:
    """The block of text round each cut list."""
    cuts = [line for line in lines if states_a_quantity(line.text) and not size_name(line.text)]
    near = near_pairs([cut.line for cut in cuts], [line.line for line in lines], SAMPLE_REACH_MM)
    for at, pairs in grouped(near, lambda pair: pair[0]).items():
        yield from (block for block in blocks_of([lines[number] for _, number in pairs]) if cuts[at] in block)


def _worth(key: list[Entry]) -> tuple[int, bool, float]:
    """Names along the lines of a nest are less sure than samples, as each lies by several lines."""
    has_samples = all(entry.sample for entry in key)
    return len({entry.size.name for entry in key}), has_samples, -float(np.mean([entry.distance for entry in key]))


def _standing_alone(samples: list[Figure], strokes: list[Figure]) -> set[Figure]:
    """A name may be written by a short edge of its size, which is then no mere sample."""
    alone = set(samples)
    others = [figure for figure in strokes if figure.extent > NOTCH_MM and figure not in alone and not figure.closed]
    for at, number in near_pairs([each.line for each in samples], [each.line for each in others], WIDEST_DASH_GAP_MM):
        sample, other = samples[at], others[number]
        apart = min(math.dist(mine, theirs) for mine in sample.points[[0, -1]] for theirs in other.points[[0, -1]])
        if sample.pen.stroke == other.pen.stroke and apart <= WIDEST_DASH_GAP_MM:
            alone.discard(sample)
    return alone


def _possible_keys(
    named: list[tuple[Figure, SizeName]], strokes: list[Figure], swatches: list[Figure]
) -> Iterator[list[Entry]]:
    """A key has all its samples on one side of their names, or has names in the colours of their lines."""
    samples = [(figure, figure.pen) for figure in strokes] + [(figure, Pen(figure.pen.fill)) for figure in swatches]
    ends = Counter((each.pen, *end) for each in strokes for end in each.points[[0, -1]].round(1).tolist())
    nearest: dict[tuple[str, bool, bool], dict[int, Entry]] = defaultdict(dict)
    for at, number in near_pairs([text.line for text, _ in named], [each.line for each, _ in samples], SAMPLE_REACH_MM):
        (text, size), (sample, pen) = named[at], samples[number]
        if side := _side(text, sample):
            if not sample.closed and all(ends[(pen, *end)] > 1 for end in sample.points[[0, -1]].round(1).tolist()):
                side = "along"  # A chord of an outline.
            is_along = side == "along"
            distance = (text.line.centroid if is_along else text.line).distance(sample.line)
            entry = Entry(text, size, pen, None if is_along else sample, distance)
            rivals = nearest[side, number < len(strokes), sample.closed]
            if at not in rivals or entry.distance < rivals[at].distance:
                rivals[at] = entry
    coloured = [Entry(text, size, Pen(text.pen.fill), None, SAMPLE_REACH_MM) for text, size in named]
    for entries in (*(list(side.values()) for side in nearest.values()), coloured):
        entries = _without_ranges(entries)
        if whole := next(filter(_is_a_key, (entries, [entry for entry in entries if entry.size.sure])), None):
            yield whole
        else:
            yield from filter(_is_a_key, _blocks(entries))


def _is_a_key(entries: list[Entry]) -> bool:
    pens = grouped(entries, lambda entry: entry.pen.line).values()
    one_name_to_a_pen = all(len({entry.size.name for entry in alike}) == 1 for alike in pens)
    return one_name_to_a_pen and len({entry.size.name for entry in entries}) > 1


def _without_ranges(entries: list[Entry]) -> list[Entry]:
    """Where 36 and 40 are sizes, the "36 - 40" of a label is none."""
    names = {entry.size.name for entry in entries}
    ends = {name: re.split(" ?[–-] ?", name) for name in names}
    return [entry for entry in entries if len(ends[entry.size.name]) < 2 or not names.issuperset(ends[entry.size.name])]


def _blocks(entries: list[Entry]) -> list[list[Entry]]:
    """The sets of names that stand together in one type. A table of measures names the sizes too."""
    sets, lines = Sets(), [entry.text.line for entry in entries]
    for one, other in near_pairs(lines, lines, SAMPLE_REACH_MM):
        if entries[one].text.font_size == entries[other].text.font_size:
            sets.join(one, other)
    return [[entries[at] for at in block] for block in grouped(range(len(entries)), sets.find).values()]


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
    if stroke.extent < SAMPLE_MM[0]:
        return None
    if not stroke.closed and np.ptp(seen.real) < np.ptp(seen.imag):
        is_in_column = np.ptp(seen.real) < em / 4 and -em < along < width + em
        return ("upright over" if height > 0 else "upright under") if is_in_column else None
    if np.ptp(seen.imag) > (SWATCH_EM if stroke.closed else 2) * em:
        return None
    if seen.real.min() < width / 2 < seen.real.max():
        return None if abs(height) > 2 * ROW_EM * em else "over" if height > 0 else "under"
    return None if abs(height) > ROW_EM * em else "left" if along < 0 else "right"


def _graded(strokes: list[Figure], key: list[Entry]) -> dict[Figure, str]:
    """The size of each line that has one. Empty if the drawing does not bear the key out."""
    matches = _matcher(key)
    of_pen = {pen: _size_of(pen, key, matches) for pen in {figure.pen for figure in strokes}}
    sizes = {figure: size for figure in strokes if (size := of_pen[figure.pen])}
    loops = _loops(sizes)
    in_loops = {figure for own in loops.values() for figure in own}
    sizes = {figure: sizes[figure] for figure in sizes if figure not in in_loops} | {
        loop: sizes[own[0]] for loop, own in loops.items()
    }
    edges = [figure for figure in sizes if figure.extent >= EDGE_MM / 2]
    pairs = [(edges[one], edges[other]) for one, other, _ in companions([figure.line for figure in edges])]
    stubs = [figure for figure in edges if not figure.closed and not _is_black(figure.pen) and figure.extent >= EDGE_MM]
    pairs += [(stubs[at], edges[target]) for at, target, _ in landings(stubs, [figure.line for figure in edges])]
    nested = {figure for pair in pairs if sizes[pair[0]] != sizes[pair[1]] for figure in pair}
    nested |= _along_stretches([figure for figure in edges if figure.closed and figure not in nested], edges, sizes)
    side_by_side = _side_by_side([f for f in edges if f.closed and f not in nested], sizes)
    evidence = nested | side_by_side if all(entry.size.sure for entry in key) or nested else set()
    if len({sizes[figure] for figure in evidence if figure.extent >= EDGE_MM}) < 2:
        return {}
    # One size's pen may also draw what all sizes share: black does, and any pen round a piece that has one size.
    graded = [f for f in sizes if f in evidence or not (_is_black(f.pen) or (f.closed and f.extent >= EDGE_MM))]
    black = [figure for figure in in_loops if _is_black(figure.pen)]
    shared = _ended_on(black, stubs)
    return {figure: sizes[line] for line in graded for figure in loops.get(line, [line]) if figure not in shared}


def _loops(sizes: dict[Figure, str]) -> dict[Figure, list[Figure]]:
    """Each outline that is drawn in several strokes of one size, by the closed line that they amount to."""
    loops = {}
    for own in grouped((figure for figure in sizes if not figure.closed), sizes.get).values():
        overcut = (figure for figure in own if figure.extent >= EDGE_MM and not figure.line.is_simple)
        found = [([figure], shapely.get_coordinates(lap)) for figure in overcut for lap in laps(figure.points)[:1]]
        for figures, points in (*Graph(own).loops(), *found):
            if points is not None and np.ptp(points, axis=0).max() >= EDGE_MM:
                loops[replace(figures[0], points=np.vstack([points, points[:1]]))] = figures
    return loops


def _ended_on(lines: list[Figure], stubs: list[Figure]) -> set[Figure]:
    """The straight lines on which the open outlines of other sizes end, as they do on a fold."""
    ends = landings(stubs, [figure.line for figure in lines]) if stubs else []
    return {lines[end.target] for end in ends if is_straight(lines[end.target])}


def _along_stretches(rings: list[Figure], edges: list[Figure], sizes: dict[Figure, str]) -> set[Figure]:
    """The rings along which another size runs in several stretches."""
    stretches = grouped((figure for figure in edges if rings and not figure.closed), sizes.get).values()
    groups = [[ring] for ring in rings] + [web for own in stretches for web in chains(own, WIDE_BREAK_MM)]
    hulls = [shapely.multilinestrings([figure.line for figure in group]).convex_hull for group in groups]
    lines = [hull.exterior if hull.area else hull for hull in hulls]
    pairs = [(groups[one][0], groups[other][0]) for one, other, _ in companions(lines) if one < len(rings)]
    return {ring for ring, other in pairs if sizes[ring] != sizes[other]}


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
