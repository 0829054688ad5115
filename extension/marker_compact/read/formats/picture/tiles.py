"""Bring scanned tiles into register: each lay differently on the glass, and the pages are taped as if none had.

What shows how a tile lay is its frame or its crop marks: level and upright lines that most pages have in one place.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.read.formats.picture.pens import are_of_one_ink
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.pages import boxes
from marker_compact.read.pages.page import PageLine, PageText, Paint, PrintedPage, parts_within
from marker_compact.read.pages.windows import FRAME_SHARE, by_paper
from marker_compact.read.tolerances import LONG_MM, NOTCH_MM

MARGIN_MM = 40.0
"""A frame lies this near the paper's edge."""
SHORTEST_MARK_MM = 2.5
SLANT = 0.04
"""Of a mark that was drawn level or upright."""
MOST_SLIP_MM = 15.0
"""Between where two pages lay."""
SAME_MM = 0.7
"""Between one side of the frame on two pages. A sheet feeder stretches them that much."""
DOUBLED_MM = 4.0
"""Between the lines of a double frame, of which the inner one counts."""
REACH_MM = 2.5
"""A line that stops this short of the frame was meant to reach it. A dashed one may stop a gap short."""
FRAMED_SHARE = 0.3
"""Of the pages of one paper. The rest may be instructions."""
LARGEST_MARK_MM = 30.0
FRAME_PEN = Paint("#808080", None, 0.2, (), False, ())

Rules = NDArray[np.float64]
"""A row for each place on one axis where lines stand across it: that place, and their length together."""


def in_register(pages: Sequence[PrintedPage]) -> list[PrintedPage]:
    """Pages with no frame in common stay as they are."""
    found: dict[PrintedPage, PrintedPage] = {}
    for family in (family for family in by_paper(pages) if len(family) > 1):
        across, down = (_frame_sides(family, axis) for axis in (0, 1))
        framed = [page for page in family if page in across and page in down]
        if len(framed) < 2:
            continue
        frames = {page: (across[page][0], down[page][0], across[page][1], down[page][1]) for page in framed}
        left, top = np.median([frame[:2] for frame in frames.values()], axis=0).tolist()
        width, height = np.median([boxes.size(frame) for frame in frames.values()], axis=0).tolist()
        usual = left, top, left + width, top + height
        is_cut = sum(_is_cut_by(page, frame) for page, frame in frames.items()) > 1
        if is_cut and width * height > FRAME_SHARE * boxes.area(family[0].box):
            trimmed = {page: _trimmed(page, frame, usual) for page, frame in frames.items()}
            marks = _joining_marks(list(trimmed.values()), usual)
            for page, tile in trimmed.items():
                lines = [_drawn_out(line, usual) for line in tile.lines if line not in marks]
                found[page] = replace(
                    tile, lines=[*lines, PageLine(shapely.get_coordinates(shapely.box(*usual)), FRAME_PEN)]
                )
            _share_pens([found[page] for page in framed], usual)
    return [found.get(page, page) for page in pages]


def _share_pens(tiles: list[PrintedPage], frame: boxes.Box) -> None:
    """Two pens are one if a line leaves a tile in the first, and only a line in the second enters any there.

    One line shows another weight on each scan, and tiles are taped only by lines of one pen.
    """
    ends: list[list[tuple[float, Paint]]] = [[] for _ in frame]
    lines = [line for tile in tiles for line in tile.lines if not line.closed and line.extent > NOTCH_MM]
    for line in lines:
        for point in line.points[[0, -1]].tolist():
            for side in (side for side, at in enumerate(frame) if abs(point[side % 2] - at) < SAME_MM):
                ends[side].append((point[1 - side % 2], line.pen))
    pens, sets = list(dict.fromkeys(line.pen for line in sorted(lines, key=lambda line: -line.extent))), Sets()
    for side, leaving in enumerate(ends):
        for along, pen in leaving:
            entering = {other for at, other in ends[side - 2] if abs(at - along) < SAME_MM}
            if len(entering) == 1 and are_of_one_ink(pen, other := entering.pop()):
                sets.join(pens.index(pen), pens.index(other))
    shared = {pens[at]: pens[alike[0]] for alike in grouped(range(len(pens)), sets.find).values() for at in alike}
    for line in (line for tile in tiles for line in tile.lines):
        line.pen = shared.get(line.pen, line.pen)


def _rules(page: PrintedPage, axis: int) -> Rules:
    starts = np.concatenate([np.empty((0, 2)), *(line.points[:-1] for line in page.lines if not line.pen.fill)])
    ends = np.concatenate([np.empty((0, 2)), *(line.points[1:] for line in page.lines if not line.pen.fill)])
    steps, places = np.abs(ends - starts), (starts + ends)[:, axis] / 2
    is_rule = (steps[:, 1 - axis] > SHORTEST_MARK_MM) & (steps[:, axis] < np.minimum(SLANT * steps[:, 1 - axis], 1))
    is_rule &= np.minimum(places - page.box[axis], page.box[axis + 2] - places) < MARGIN_MM
    marks = zip(places[is_rule].tolist(), steps[is_rule, 1 - axis].tolist(), strict=True)
    alike = (np.array(group) for group in boxes.gathered(((None, (mark[0], 0), mark) for mark in marks), SAME_MM / 2))
    return np.array([(np.average(each[:, 0], weights=each[:, 1]), each[:, 1].sum()) for each in alike]).reshape(-1, 2)


def _frame_sides(pages: list[PrintedPage], axis: int) -> dict[PrintedPage, tuple[float, float]]:
    """On each page that has them: the two rules, one in each margin, that are as far apart on most of the pages."""
    middle, pairs = boxes.centre(pages[0].box)[axis], []
    for page in pages:
        rules = _rules(page, axis)
        for near, near_length in rules[rules[:, 0] < middle].tolist():
            for far, far_length in rules[rules[:, 0] > middle].tolist():
                if abs((near + far) / 2 - middle) < MOST_SLIP_MM:
                    pairs.append((page, near, far, min(near_length, far_length)))
    spans = np.array([far - near for _, near, far, _ in pairs])
    offers = []
    for span in np.unique(spans.round(1)):
        alike = sorted((pairs[at] for at in np.flatnonzero(np.abs(spans - span) < SAME_MM)), key=lambda x: x[3])
        longest = {page: (near, far, length) for page, near, far, length in alike}
        if len(longest) >= max(2, FRAMED_SHARE * len(pages)):
            offers.append((float(np.median([length for _, _, length in longest.values()])), span, longest))
    if not offers:
        return {}
    most = max(len(longest) for _, _, longest in offers)
    offers = [offer for offer in offers if len(offer[2]) == most]
    length, span, _ = max(offers, key=lambda offer: offer[0])
    doubles = [offer for offer in offers if offer[0] > length / 2 and abs(offer[1] - span) < 2 * DOUBLED_MM]
    return {page: (near, far) for page, (near, far, _) in min(doubles, key=lambda offer: offer[1])[2].items()}


def _is_cut_by(page: PrintedPage, frame: boxes.Box) -> bool:
    """A long line runs from well within the frame up to it. Pages that only have one border are no tiles."""
    edge, within = shapely.box(*frame).exterior, shapely.box(*boxes.grown(frame, -NOTCH_MM))
    long = (line.geometry for line in page.lines if line.extent > LONG_MM)
    return any(line.intersects(within) and line.dwithin(edge, REACH_MM) for line in long)


def _trimmed(page: PrintedPage, own: boxes.Box, frame: boxes.Box) -> PrintedPage:
    """With its own frame laid on the usual one, and with no line along that or beyond it."""
    stretch = np.divide(boxes.size(frame), boxes.size(own))
    window, lines = shapely.box(*frame), []
    for line in page.lines:
        for part in _off_the_frame(line.along((line.points - own[:2]) * stretch + frame[:2]), frame):
            is_within = boxes.holds(frame, part.bounds, 0)
            lines += [part] if is_within else parts_within(part, window)
    shift = complex(*boxes.centre(frame)) - complex(*boxes.centre(own))
    texts = [_share_within(text.carried(shift), window) for text in page.texts]
    return replace(page, lines=lines, texts=texts)


def _share_within(text: PageText, window: shapely.Polygon) -> PageText:
    """Of words that cross the frame. The next tile has the rest, and the two are joined when the tiles are."""
    own = text.lettering
    borders = np.array([*own.starts, own.length])
    middles = text.at + own.direction * ((borders[:-1] + borders[1:]) / 2 - 0.3j * own.size)
    within = np.flatnonzero(shapely.contains_xy(window, middles.real, middles.imag))
    if len(within) in (0, len(middles)):
        return text
    first, end = within[0], within[-1] + 1
    starts, length = (borders[first:end] - borders[first]).tolist(), borders[end] - borders[first]
    share = replace(own, letters=own.letters[first:end], starts=starts, length=float(length))
    return PageText.of(share, text.at + own.direction * borders[first])


def _off_the_frame(line: PageLine, frame: boxes.Box) -> list[PageLine]:
    """The stretches of a stroke that do not run along it. Tracing may have followed a line round into the frame."""
    on_sides = np.abs(np.tile(line.points, 2) - frame) < SAME_MM
    is_along = np.asarray((on_sides[:-1] & on_sides[1:]).any(axis=1))
    if line.pen.fill or not is_along.any():
        return [line]
    runs = (list(run) for along, run in groupby(range(len(is_along)), is_along.__getitem__) if not along)
    return [line.along(line.points[run[0] : run[-1] + 2]) for run in runs]


def _joining_marks(tiles: list[PrintedPage], frame: boxes.Box) -> set[PageLine]:
    """Small shapes by the frame that are closed, or that several tiles have. The tip of a piece is neither."""
    edge = shapely.box(*frame).exterior
    small = [(tile, line) for tile in tiles for line in tile.lines if line.extent < LARGEST_MARK_MM]
    small = [(tile, line) for tile, line in small if line.geometry.dwithin(edge, REACH_MM)]
    marks = {line for _, line in small if line.closed and line.geometry.dwithin(edge, SAME_MM)}
    for copies in boxes.gathered(((None, line.bounds, (tile, line)) for tile, line in small), REACH_MM):
        if len(dict(copies)) >= max(2, len(tiles) / 3):
            marks.update(line for _, line in copies)
    return marks


def _drawn_out(line: PageLine, frame: boxes.Box) -> PageLine:
    """With each end that all but reaches the frame on it."""
    if line.closed:
        return line
    points, reach = line.points.copy(), REACH_MM + max(line.pen.dashes[1::2], default=0)
    for end, inner in ((0, 1), (-1, -2)):
        way = points[end] - points[inner]
        if length := float(np.hypot(*way)):
            ways = np.tile(way / length, 2)
            is_ahead = ways * (-1, -1, 1, 1) > SLANT
            distance = ((frame - np.tile(points[end], 2))[is_ahead] / ways[is_ahead]).min()
            points[end] += ways[:2] * distance * (distance < reach)
    return line.along(points)
