"""Pieces that are too long for a page, and are printed as two closed halves to be taped along a marked edge."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
import shapely

from marker_compact.model.question import Questions
from marker_compact.read.labels.words import FOLD, TAPE, plain
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assembly import SheetInk
from marker_compact.read.pages.drawing import size_of
from marker_compact.read.pages.page import BOX_SHARE, Layer, PageLine, PageText, area_of, carried, chained, stated_in
from marker_compact.read.tolerances import LONG_MM

SHORTEST_EDGE_MM = 20.0
SAME_LENGTH_MM = 0.5
STRAIGHT_MM = 0.15
NARROWEST_ALLOWANCE_MM = 3.0
BESIDE_MM = 15.0
"""A letter or a note this near an edge is about that edge."""
MIDDLE = (0.25, 0.75)
"""Letters at an edge's ends name the corners of a seam, if the edge is sewn."""
MOST_OUTLINES = 200
"""Halves are drawn by hand, in patterns of a few pieces."""
FEWEST_FIGURES = 3
MOST_STROKES = 500
SAME_END_MM = 0.1
CLOSING_SLACK_MM = 1.0
"""A taping line is set by eye across the open side of its half."""
MIRRORED_SHARE = 0.99
"""Of a half's area, which its mirror image covers."""
TAPED, LETTER, LINE, NAMED = "taped", "letter", "line", "named"
_PART_NAME = re.compile(r"\b(?:(\d{1,2})[A-D]|([A-Z])[1-4])\b")
"""As 2A and 2B are the parts of piece 2, and A1 and A2 those of piece A."""
_LETTER = re.compile(r"[A-Z]\d?|\d[A-Z]")


@dataclass(eq=False)
class Edge:
    sheet: SheetInk
    outline: PageLine
    area: shapely.Polygon
    start: complex
    end: complex
    """With the outline on its left."""
    sign: tuple[str, object] = ("", None)
    """What marks it, which its partner has too."""
    mark: PageLine | None = None
    noted: bool = False
    """The note that says to tape it is on the piece. One beside the piece may be about any of its edges."""

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString([(self.start.real, self.start.imag), (self.end.real, self.end.imag)])

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2


def join_halves(sheets: list[SheetInk], asking: Questions) -> list[SheetInk]:
    """Each piece that is joined gets a sheet of its own."""
    outlines = [(sheet, *found) for sheet in sheets if _has_signs(sheet) for found in _outlines(sheet)]
    if len(outlines) > MOST_OUTLINES:
        return sheets
    pairs = _pairs([marked for found in outlines for edge in _edges(*found) if (marked := _marked(edge))])
    paired = {edge.outline for pair in pairs for edge in pair}
    pairs += _pairs([edge for found in outlines if found[1] not in paired for edge in _edges_of_a_named_part(*found)])
    joined = []
    for likely in (True, False):
        alike = [pair for pair in pairs if _are_likely_halves(*pair) == likely]
        letters = sorted({str(edge.sign[1]) for edge, _ in alike if edge.sign[0] == LETTER})
        if alike and questions.joins_halves(asking, len(alike), letters, likely):
            joined += [_join(*pair) for pair in alike]
    return [*sheets, *joined]


def _has_signs(sheet: SheetInk) -> bool:
    """A letter, a note on taping, or a straight line that starts and ends on lines of another colour."""
    if any(_LETTER.fullmatch(words) or TAPE.search(plain(words)) for words in {text.words for text in sheet.texts}):
        return True
    strokes = [line for line in sheet.lines if line.stroked and line.extent > SHORTEST_EDGE_MM]
    straight = [line for line in strokes if _is_straight(line)]
    if len({line.pen.stroke for line in strokes}) < 2 or not straight:
        return False
    ends = shapely.points(np.concatenate([line.points[[0, -1]] for line in straight]))
    touching = shapely.STRtree([line.geometry for line in strokes]).query(ends, "dwithin", SAME_LENGTH_MM)
    met = {end for end, other in touching.T.tolist() if straight[end // 2].pen.stroke != strokes[other].pen.stroke}
    return any(end ^ 1 in met for end in met)


def _is_straight(line: PageLine) -> bool:
    return not line.closed and line.geometry.length < math.dist(line.points[0], line.points[-1]) + SAME_LENGTH_MM


def _are_likely_halves(edge: Edge, partner: Edge) -> bool:
    if edge.sign[0] == LINE:
        return not _are_left_and_right(edge, partner)
    return edge.sign[0] != LETTER


def _are_left_and_right(edge: Edge, partner: Edge) -> bool:
    """Such a piece would be printed as one half on the fold. So its coloured edge is a seam, as for a zip."""
    if edge.area.area > BOX_SHARE * edge.area.minimum_rotated_rectangle.area:
        return False
    along = (edge.end - edge.start) / abs(edge.end - edge.start)

    def mirrored(points: np.ndarray) -> np.ndarray:
        beside = carried(points, *_move(edge, partner)) @ np.array([1, 1j]) - edge.middle
        flipped = np.conj(beside) * along**2 + edge.middle
        return np.column_stack([flipped.real, flipped.imag])

    image = shapely.transform(partner.area, mirrored)
    return bool(edge.area.intersection(image).area > MIRRORED_SHARE * max(edge.area.area, image.area))


def _outlines(sheet: SheetInk) -> list[tuple[PageLine, shapely.Polygon]]:
    """The closed lines that lie on no other. So a nest of sizes has none."""
    lines = [
        line
        for line in (*sheet.lines, *_loops(sheet), *_closed_by_taping_lines(sheet))
        if line.stroked and line.extent > LONG_MM and line.closed and not stated_in(line.pen.layers)
    ]
    if len(lines) > MOST_OUTLINES:
        return []
    areas = [area_of([line.points], False) for line in lines]
    return [
        (line, area)
        for line, area in zip(lines, areas, strict=True)
        if isinstance(area, shapely.Polygon)
        if not any(other.area > area.area and other.intersects(area) for other in areas)
        if not any(other.pen.layers != line.pen.layers and area.intersects(other.geometry) for other in lines)
    ]


def _loops(sheet: SheetInk) -> list[PageLine]:
    """The closed lines that open ones of one pen make, end to end."""
    lines = [line for line in sheet.lines if line.stroked and not line.closed and not line.pen.dashes]
    return [line for line in chained(lines) if line.closed] if len(lines) < MOST_STROKES else []


def _closed_by_taping_lines(sheet: SheetInk) -> Iterator[PageLine]:
    """The outlines whose one open side is a straight line in another pen."""
    lines = [line for line in sheet.lines if line.stroked and not line.closed and line.extent > SHORTEST_EDGE_MM]
    straight = [line for line in lines if _is_straight(line)]
    for line in lines if len(lines) < MOST_STROKES else ():
        if line.pen.dashes or line in straight:
            continue
        opening = shapely.linestrings(line.points[[0, -1]])
        if any(other.pen != line.pen and _runs_along(other, opening, CLOSING_SLACK_MM) for other in straight):
            yield line.along(np.vstack([line.points, line.points[:1]]))


def _edges(sheet: SheetInk, outline: PageLine, area: shapely.Polygon) -> Iterator[Edge]:
    ring = shapely.orient_polygons(area.simplify(STRAIGHT_MM)).exterior
    corners = [complex(x, y) for x, y in ring.coords]
    for start, end in pairwise(corners):
        if abs(end - start) > SHORTEST_EDGE_MM:
            yield Edge(sheet, outline, area, start, end)


def _edges_of_a_named_part(sheet: SheetInk, outline: PageLine, area: shapely.Polygon) -> list[Edge]:
    """Where a note says to tape 2A to 2B, any edge of theirs may be meant that the other has too."""
    notes = [text for text in sheet.texts if len(_PART_NAME.findall(text.words)) > 1 and TAPE.search(plain(text.words))]
    named = {name[0] for note in notes for name in _PART_NAME.finditer(note.words)}
    labels = (text for text in sheet.texts if named and shapely.intersects_xy(area, *boxes.centre(text.bounds)))
    names = (name for label in labels if label not in notes for name in _PART_NAME.finditer(label.words))
    own = {name[0]: name[1] or name[2] for name in names if name[0] in named}
    if len(own) != 1:
        return []
    (piece,) = own.values()
    return [replace(edge, sign=(NAMED, piece)) for edge in _edges(sheet, outline, area) if not _is_on_the_fold(edge)]


def _texts_near(edge: Edge) -> list[PageText]:
    line = edge.line
    reach = boxes.grown(line.bounds, BESIDE_MM)
    return [
        text
        for text in edge.sheet.texts
        if boxes.meet(text.bounds, reach) and line.distance(shapely.box(*text.bounds)) < BESIDE_MM
    ]


def _is_on_the_fold(edge: Edge) -> bool:
    return any(_is_midway(text, edge.line) and FOLD.search(plain(text.words)) for text in _texts_near(edge))


def _marked(edge: Edge) -> Edge | None:
    """By a note that says to tape it, by a solid line of another colour over it, or by a letter."""
    if _is_on_the_fold(edge):
        return None
    line, near = edge.line, _texts_near(edge)
    midway = [text for text in near if _is_midway(text, line)]
    letters = [
        text
        for text in near
        if _LETTER.fullmatch(text.words) and shapely.intersects_xy(edge.area, *boxes.centre(text.bounds))
    ]
    if len(letters) == 1 and _has_no_allowance(edge):
        return replace(edge, sign=(TAPED, letters[0].words))
    letter = next((text.words for text in letters if text in midway), None)
    if notes := [text for text in midway if TAPE.search(plain(text.words))]:
        on_it = (text for text in notes if shapely.intersects_xy(edge.area, *boxes.centre(text.bounds)))
        return replace(edge, sign=(TAPED, letter), noted=any(on_it))
    bounds = line.bounds
    for other in edge.sheet.lines:
        coloured = other.pen.stroke not in (None, edge.outline.pen.stroke) and not other.pen.dashes
        if coloured and boxes.same(other.bounds, bounds, SAME_LENGTH_MM) and _runs_along(other, line):
            return replace(edge, sign=(LINE, other.pen.stroke), mark=other)
    return replace(edge, sign=(LETTER, letter)) if letter and not _is_a_table(edge) else None


def _is_a_table(edge: Edge) -> bool:
    """Its letters are sizes, over columns of figures."""
    figures = (text for text in edge.sheet.texts if text.words[:1].isdigit())
    return sum(shapely.intersects_xy(edge.area, *boxes.centre(text.bounds)) for text in figures) >= FEWEST_FIGURES


def _has_no_allowance(edge: Edge) -> bool:
    """The piece's seam line runs into it, twice, so that nothing is sewn there."""
    middle = edge.line.difference(edge.line.boundary.buffer(NARROWEST_ALLOWANCE_MM)).buffer(SAME_LENGTH_MM)
    on_piece = boxes.grown(edge.area.bounds, SAME_LENGTH_MM)
    seams = [line.geometry for line in edge.sheet.lines if line.pen.dashes and boxes.holds(on_piece, line.bounds)]
    lengths = shapely.length(shapely.get_parts(shapely.intersection(middle, seams)))
    return bool(((lengths > 0) & (lengths < NARROWEST_ALLOWANCE_MM)).sum() > 1)


def _runs_along(line: PageLine, edge: shapely.LineString, slack: float = SAME_LENGTH_MM) -> bool:
    return boxes.same(line.bounds, edge.bounds, slack) and edge.hausdorff_distance(line.geometry) < slack


def _is_midway(text: PageText, edge: shapely.LineString) -> bool:
    return MIDDLE[0] < edge.project(shapely.Point(boxes.centre(text.bounds)), normalized=True) < MIDDLE[1]


def _pairs(edges: list[Edge]) -> list[tuple[Edge, Edge]]:
    """Of several that fit, those that face each other across the page. An outline is joined once."""
    fitting = [
        (one, other)
        for one, other in combinations(edges, 2)
        if one.sign == other.sign and one.outline is not other.outline
        if size_of(one.outline.pen.layers) == size_of(other.outline.pen.layers)
        if abs(abs(one.end - one.start) - abs(other.end - other.start)) < SAME_LENGTH_MM
    ]

    def unnoted(pair: tuple[Edge, Edge]) -> int:
        return sum(not edge.noted for edge in pair)

    def askew(pair: tuple[Edge, Edge]) -> float:
        one, other = pair
        along = (one.end - one.start) / abs(one.end - one.start)
        return abs(((other.middle - one.middle) / along).real) + abs(one.end - one.start + other.end - other.start)

    pairs: list[tuple[Edge, Edge]] = []
    used: set[PageLine] = set()
    for one, other in sorted(fitting, key=lambda pair: (unnoted(pair), askew(pair))):
        if used.isdisjoint((one.outline, other.outline)) and _united(one, other) is not None:
            used.update((one.outline, other.outline))
            pairs.append((one, other))
    return pairs


def _move(edge: Edge, partner: Edge) -> tuple[complex, complex]:
    """The shift and the turn that carry the partner's half to its place beside the edge."""
    turn = (edge.start - edge.end) / (partner.end - partner.start)
    turn /= abs(turn)
    return edge.middle - partner.middle * turn, turn


def _united(edge: Edge, partner: Edge) -> shapely.Polygon | None:
    """None if the halves would lie on each other."""
    other = shapely.transform(partner.area, lambda points: carried(points, *_move(edge, partner)))
    if edge.area.intersection(other).area > SAME_LENGTH_MM * abs(edge.end - edge.start):
        return None
    seam = edge.line.buffer(2 * STRAIGHT_MM, cap_style="flat")
    whole = shapely.union_all([edge.area, other, seam])
    return whole if isinstance(whole, shapely.Polygon) else None


def _join(edge: Edge, partner: Edge) -> SheetInk:
    whole = _united(edge, partner)
    assert whole is not None
    lines, texts = _take_off(edge)
    its_lines, its_texts = _take_off(partner)
    shift, turn = _move(edge, partner)
    lines += (line.along(carried(line.points, shift, turn)) for line in its_lines)
    for text in its_texts:
        texts.append(PageText.of(text.carried(shift, turn).lettering, text.at * turn + shift))
    # The halves' seam lines are two rings on it, which would make it look like a frame round two pieces.
    stated = {"role": "outline", "size": size_of(edge.outline.pen.layers)}
    layer = Layer("", stated=tuple((key, text) for key, text in stated.items() if text))
    pen = edge.outline.pen._replace(layers=(layer,))
    outline = replace(edge.outline.along(shapely.get_coordinates(whole.exterior)), pen=pen, path=-1)
    return SheetInk(boxes.grown(whole.bounds, BESIDE_MM), [outline, *lines], texts)


def _take_off(edge: Edge) -> tuple[list[PageLine], list[PageText]]:
    """Remove a half from its sheet, and give what is drawn on it."""
    sheet, area = edge.sheet, edge.area.buffer(SAME_LENGTH_MM)
    lines = [
        line
        for line in sheet.lines
        if boxes.holds(boxes.grown(area.bounds, BESIDE_MM), line.bounds) and area.intersects(line.geometry)
    ]
    texts = [text for text in sheet.texts if shapely.intersects_xy(area, *boxes.centre(text.bounds))]
    gone = {*lines, *texts, edge.outline, edge.mark}
    sheet.lines = [line for line in sheet.lines if line not in gone]
    sheet.texts = [text for text in sheet.texts if text not in gone]
    rim = edge.area.exterior.buffer(2 * SAME_END_MM)
    kept = [line for line in lines if not _runs_along(line, edge.line, CLOSING_SLACK_MM)]
    return [line for line in kept if not rim.covers(line.geometry)], texts
