"""Pages that lie where their user has put them. One that was just dropped snaps to where its lines meet the others'."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.mends import Tile
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.pages import boxes, marks
from marker_compact.read.pages.assembly import SheetInk, assemble, marks_on
from marker_compact.read.pages.links import shared_links
from marker_compact.read.pages.page import PageLine, PrintedPage, number_shapes, parts_within
from marker_compact.read.pages.taping import Grid, Sheet
from marker_compact.read.tolerances import BREAK_MM, ON_EDGE_MM

SNAP_SHARE = 0.25
"""Of a tile's shorter side. It snaps to no place that is farther from where it was dropped."""
MEET_MM = 0.5
PULL_MM = 6.0
"""A scanned tile lies up to so far from where a printed one would."""
MOST_ENDS = 60
"""Of one page. Those of its longest lines count."""

Places = Mapping[PrintedPage, complex]


def placed_by_hand(pages: Sequence[PrintedPage], tiles: Sequence[Tile], among: int) -> list[SheetInk]:
    """The sheets that the tiles make. A page that is none of them had shown nothing. Another file's tiles make none."""
    by_index = {page.index: page for page in pages}
    turned = {tile: by_index[tile.index].carried(0, 1j**tile.quarters) for tile in tiles if tile.index in by_index}
    places = {page: complex(*tile.origin) for tile, page in turned.items()}
    are_on_paper = (boxes.holds(boxes.carried(x.box, places[x]), tile.box, ON_EDGE_MM) for tile, x in turned.items())
    if not tiles or len(turned) < len(tiles) or tiles[0].among != among or not all(are_on_paper):
        return []
    number_shapes([line for page in places for line in page.lines])
    for page in (page for tile, page in turned.items() if tile.loose):
        places[page] = _snapped(page, places)
    sheets = _touching(places)
    found, inks = marks_on(sheets), []
    for sheet in sheets:
        inks.append(replace(assemble(sheet, found, only_shown=True), shift=places[sheet.first]))
    return inks


def tiles_of(sheets: Sequence[SheetInk], shifts: Sequence[complex], given: Sequence[Tile], among: int) -> list[Tile]:
    """As they lie in the drawing."""
    quarters = {tile.index: tile.quarters for tile in given}
    tiles = []
    for sheet, shift in zip(sheets, shifts, strict=True):
        for page, place in sheet.places.items():
            at, turns = place + shift, quarters[page.index] if sheet.shift is not None else 0
            tiles.append(
                Tile(page.index, (at.real, at.imag), boxes.carried(page.window, at), turns, page.number, among)
            )
    return sorted(tiles, key=lambda tile: tile.index) if len(tiles) > 1 else []


def _touching(places: Places) -> list[Sheet]:
    pages, sets = sorted(places, key=lambda page: page.index), Sets()
    windows = shapely.box(*np.transpose([boxes.carried(page.window, places[page]) for page in pages]))
    for one, other in shapely.STRtree(windows).query(windows, "dwithin", ON_EDGE_MM).T.tolist():
        sets.join(one, other)
    groups = ([pages[at] for at in members] for members in grouped(range(len(pages)), sets.find).values())
    return [Sheet({page: places[page] - places[group[0]] for page in group}) for group in groups]


class _Shown:
    """The strokes that a page shows, and the ends at which they run off it."""

    def __init__(self, page: PrintedPage, fixed: set[PageLine]) -> None:
        strokes = [line for line in page.lines if line.stroked and line not in fixed]
        shown = [x for line in strokes for x in parts_within(line, shapely.box(*boxes.common(line.clip, page.window)))]
        self.window = page.window
        self.lines = shapely.STRtree([line.geometry for line in shown])
        longest = sorted((x for x in shown if not x.closed and x.extent > BREAK_MM), key=lambda x: -x.extent)
        ends = np.reshape([line.points[[0, -1]] for line in longest], (-1, 2))
        edges = boxes.around(line.bounds for line in shown) if shown else page.window
        is_on_an_edge = np.abs(np.hstack([ends, ends]) - edges).min(axis=1) < MEET_MM
        self.ends = ends[is_on_an_edge][:MOST_ENDS].copy().view(complex).ravel()

    def misses(self, points: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
        """The ways to its lines from the points that are within reach of one, and which points lie on the page."""
        at = shapely.points(points.real, points.imag)
        near, line = self.lines.query_nearest(at, reach, all_matches=False)
        ways = shapely.get_coordinates(shapely.shortest_line(at[near], self.lines.geometries[line])).view(complex)
        return (ways[1::2] - ways[::2]).ravel(), shapely.dwithin(shapely.box(*self.window), at, MEET_MM)


def _snapped(page: PrintedPage, places: Places) -> complex:
    dropped, reach = places[page], SNAP_SHARE * min(boxes.size(page.window))
    near = boxes.grown(boxes.carried(page.window, dropped), reach)
    others = {each: at for each, at in places.items() if each is not page and boxes.meet(each.window, near, at)}
    if not others:
        return dropped
    family = [each for each in places if each.paper == page.paper]
    fixed = marks.fixed_lines(family, 3)
    shown = {each: _Shown(each, fixed) for each in (page, *others)}

    def misses(place: complex, within: float) -> tuple[np.ndarray, int]:
        """How the page would have to move for each end to meet a line, and how many ends should."""
        ways, due = [], 0
        for other, at in others.items():
            for ends, lines, sign in ((page, other, 1), (other, page, -1)):
                found, on_it = shown[lines].misses(shown[ends].ends + sign * (place - at), within)
                ways.append(sign * found)
                due += max(int(on_it.sum()), len(found))
        return np.concatenate(ways), due

    def pulled(place: complex) -> complex:
        for within in (PULL_MM, PULL_MM / 2, BREAK_MM, BREAK_MM):
            ways = misses(place, within)[0]
            across = ways[np.abs(ways) > 1e-9] / np.abs(ways[np.abs(ways) > 1e-9])
            if len(across) > 1:
                normals = np.column_stack([across.real, across.imag])
                place += complex(*np.linalg.lstsq(normals, np.abs(ways[np.abs(ways) > 1e-9]), rcond=0.1)[0])
        return place

    def score(place: complex) -> float:
        ways, due = misses(place, MEET_MM)
        return 2 * len(ways) - due

    regular = [at for at in _regular_places(page, others, family) if abs(at - dropped) <= reach]
    paired = (at + end - own for other, at in others.items() for end in shown[other].ends for own in shown[page].ends)
    votes = boxes.gathered(((None, (x.real, x.imag), x) for x in paired if abs(x - dropped) <= reach), MEET_MM)
    end_to_end = [complex(np.mean(alike)) for alike in sorted(votes, key=len, reverse=True)[:MOST_ENDS]]
    likely = [*regular, *end_to_end, *map(pulled, regular[: len(others) + 1])]
    scores = [score(place) for place in likely]
    # A place that no tile of a grid would have is taken only if more lines meet there than miss.
    scores = [points if at < len(regular) or points > 0 else -np.inf for at, points in enumerate(scores)]
    return likely[int(np.argmax(scores))] if likely and max(scores) > -np.inf else dropped


def _regular_places(page: PrintedPage, others: Places, family: list[PrintedPage]) -> Iterator[complex]:
    """The likeliest first: by lines that two pages both hold, by the pitch of the file's tiles, and edge to edge."""
    links = shared_links(family) if len(family) > 1 else []
    for link in sorted(links, key=lambda link: -link.weight):
        if link.page is page and link.other in others:
            yield others[link.other] - link.shift
        elif link.other is page and link.page in others:
            yield others[link.page] + link.shift
    steps = [seams.step for seams in Grid(family, links, None).seams] if len(family) > 1 else []
    for other, at in others.items():
        yield from (at + sign * step for step in steps for sign in (1, -1) if other in family)
    for other, at in others.items():
        left, top, right, bottom = boxes.carried(other.window, at)
        width, height = boxes.size(page.window)
        corners = (right, top), (left - width, top), (left, bottom), (left, top - height)
        yield from (complex(*corner) - complex(*page.window[:2]) for corner in corners)
