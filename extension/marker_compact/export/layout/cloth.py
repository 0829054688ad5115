"""The cloth in a layout: its plies, its folds and selvedges by name, the top of its print, its end, and two rulers."""

import math
from dataclasses import dataclass, replace

import shapely

from marker_compact.export import inks
from marker_compact.export.layout.picture import Picture, Style, Words, arrow, width_of
from marker_compact.export.lying import FOLD, Edge, edges_of, two_plies_of
from marker_compact.export.matches import MatchMark, lines_on, marks_on
from marker_compact.model.cloth_tables import IMPERIAL
from marker_compact.model.folding import Strip, flaws_folded_over
from marker_compact.model.lay import Lay
from marker_compact.model.pattern import Bounds
from marker_compact.model.repeat import Repeat
from marker_compact.model.units import MM_PER_UNIT, format_tape, tape_reading

ONE_PLY, TWO_PLIES, FLAW = Style(fill="#e3e8ec"), Style(fill="#b4c0cb"), Style(fill="#4a4a4a")
"""They differ in lightness, and so in black and white too."""
FOLD_LINE, SELVEDGE_LINE, FOLDED_IN = Style(0.9), Style(0.3), Style(0.4, dashes=(2.0, 1.0))
THIN, CLOTH_END = Style(0.15), Style(0.5, dashes=(1.2, 0.8), ink="#b00000")
STRIPE, MATCH = Style(0.1, ink=inks.CLOTH), Style(0.3, ink="#9a3412")
CLOSEST_STRIPES, MATCH_SCALE = 2.0, 0.16
SMALL, FIGURES = 2.7, 2.3
"""Font sizes: of the names of edges, and of rulers."""
LEFT, ABOVE, RIGHT, BELOW = 11.0, 5.0, 7.0, 11.0
"""The room that the marks take round the cloth."""
NARROWEST = 52.0
"""The name of an edge, with the top of the print or the cloth's end beside it, takes this much."""
TICK, FINEST_TICKS, CLOSEST_FIGURES = 1.4, 1.1, 7.0
METRIC_STEPS, INCH_STEPS = (10, 20, 50, 100, 200, 500, 1000, 5000, 10_000), (1, 2, 6, 12, 36, 72, 360)


@dataclass(frozen=True)
class ShownCloth:
    """Cloth that is shown in one piece: a part of a marker, or as much of it as a line of the page holds."""

    bounds: Bounds
    """On the bolt."""
    origin: float
    """Where along the bolt its part starts, and so its ruler."""
    edges: tuple[Edge, ...]
    two_plies: tuple[Strip, ...]
    lay: Lay
    """Of its part."""

    @classmethod
    def of(cls, lay: Lay) -> "ShownCloth":
        left, top, right, bottom = lay.bounds
        right = max(right, left + 1)  # Pieces that are forced out may all lie before the cloth's start.
        return cls((left, top, right, bottom), left, tuple(edges_of(lay)), tuple(two_plies_of(lay)), lay)

    @property
    def size(self) -> tuple[float, float]:
        left, top, right, bottom = self.bounds
        return right - left, bottom - top

    def on_paper(self, shape: shapely.Geometry, scale: float) -> shapely.Geometry:
        """What it shows of a shape on the bolt, from its own top left corner."""
        window = shapely.box(*self.bounds)
        shown = shape if window.covers(shape.envelope) else shape & window
        return shapely.transform(shown, lambda points: (points - self.bounds[:2]) * scale)


def cloth_of(stretch: ShownCloth, scale: float) -> Picture:
    """What lies under the pieces."""
    picture, lay, (left, top, right, bottom) = Picture(), stretch.lay, stretch.bounds
    if lay.remnants:
        cloth = stretch.on_paper(shapely.union_all(lay.remnants), scale)
        picture.draw_shape(cloth, TWO_PLIES if stretch.two_plies else ONE_PLY)
        picture.draw_shape(cloth, SELVEDGE_LINE)
        return picture
    end = max(left, min(right, lay.cloth_end or right))
    picture.draw_shape(stretch.on_paper(shapely.box(left, top, end, bottom), scale), ONE_PLY)
    for strip in stretch.two_plies:
        picture.draw_shape(stretch.on_paper(shapely.box(left, strip.top, end, strip.bottom), scale), TWO_PLIES)
    for flaw in flaws_of(lay):
        picture.draw_shape(stretch.on_paper(flaw, scale), FLAW)
    picture.draw_shape(stretch.on_paper(shapely.box(*stretch.bounds), scale), THIN)
    return picture


def stripes_over(stretch: ShownCloth, scale: float) -> Picture:
    """They cross the pieces' paper, so that each can be laid by the stripes that it crosses."""
    picture, lay = Picture(), stretch.lay
    for line in lines_on(Repeat.of(lay.marker.bolt), stretch.bounds, lay.remnants, CLOSEST_STRIPES / scale):
        picture.draw([(line - stretch.bounds[:2]) * scale], STRIPE)
    return picture


def match_signs(stretch: ShownCloth, scale: float) -> Picture:
    picture, lay = Picture(), stretch.lay
    for mark in (mark for laid in lay.pieces for mark in marks_on(laid, lay)):
        if shapely.intersects_xy(shapely.box(*stretch.bounds), *mark.at):
            x, y = ((value - corner) * scale for value, corner in zip(mark.at, stretch.bounds, strict=False))
            picture.place(match_sign(replace(mark, at=(0.0, 0.0))), x, y)
    return picture


def match_sign(mark: MatchMark) -> Picture:
    sign = Picture()
    sign.draw(mark.strokes(MATCH_SCALE), MATCH)
    sign.write(Words(mark.letter, 0.7, -0.7, FIGURES, bold=True, ink=MATCH.ink))
    return sign


def flaws_of(lay: Lay) -> list[shapely.Polygon]:
    """Where they lie on the table: one that is folded over is on the other side of its fold."""
    bolt = lay.marker.bolt
    return [] if lay.remnants else [*bolt.flaws, *flaws_folded_over(bolt)]


def marks_round(stretch: ShownCloth, scale: float, unit: str) -> Picture:
    """What lies over the pieces, and round the cloth."""
    picture = Picture()
    _add_edges(picture, stretch, scale)
    _add_depths(picture, stretch, scale, unit)
    _add_ruler_along(picture, stretch, scale, unit)
    _add_ruler_across(picture, stretch, scale, unit)
    if stretch.lay.one_way:
        _add_top_of_print(picture, stretch, scale)
    _add_cloth_end(picture, stretch, scale)
    return picture


def _add_edges(picture: Picture, stretch: ShownCloth, scale: float) -> None:
    length, across = (side * scale for side in stretch.size)
    for index, edge in enumerate(stretch.edges):
        y, is_outer = (edge.y - stretch.bounds[1]) * scale, index in (0, len(stretch.edges) - 1)
        style = FOLD_LINE if edge.name == FOLD else SELVEDGE_LINE
        picture.draw([[(0, y), (length, y)]], style if is_outer else FOLDED_IN)
        if is_outer:
            baseline = across + 1.2 + 0.72 * SMALL if index else -1.2
            picture.write(Words(edge.name.upper(), 0, baseline, SMALL, bold=edge.name == FOLD))


def _add_depths(picture: Picture, stretch: ShownCloth, scale: float, unit: str) -> None:
    x = stretch.size[0] * scale + 2
    for strip in (each for each in stretch.two_plies if each.fold is not None):
        top, bottom = ((y - stretch.bounds[1]) * scale for y in strip[:2])
        picture.draw(arrow((x, top), (x, bottom), min(TICK, (bottom - top) / 3), both_ways=True), THIN)
        depth = format_tape(strip.bottom - strip.top, unit)
        picture.write(Words(depth, x + 1 + SMALL, (top + bottom) / 2, SMALL, bold=True, align=0.5, upward=True))


def _ticks(start: float, end: float, scale: float, unit: str) -> list[tuple[float, bool]]:
    """Each one's distance from the ruler's origin, and whether it has a figure."""
    one, steps = (MM_PER_UNIT["in"], INCH_STEPS) if unit in IMPERIAL else (1.0, METRIC_STEPS)
    step = next((each for each in steps if each * one * scale >= CLOSEST_FIGURES), steps[-1])
    fine = next((each for each in steps if step % each == 0 and each * one * scale >= FINEST_TICKS), step)
    counts = range(math.ceil(start / one / fine - 1e-9), math.floor(end / one / fine + 1e-9) + 1)
    return [(count * fine * one, count * fine % step == 0) for count in counts]


def _add_ruler_along(picture: Picture, stretch: ShownCloth, scale: float, unit: str) -> None:
    """It ends with its part, though the cloth may go on."""
    start, y = stretch.bounds[0] - stretch.origin, stretch.size[1] * scale + BELOW - 2 * TICK - FIGURES
    end = min(stretch.bounds[2], stretch.lay.bounds[2]) - stretch.origin
    if end <= start:
        return
    length, last, baseline = (end - start) * scale, format_tape(end, unit), y + TICK + FIGURES + 0.4
    lines = [[(0, y), (length, y)], [(length, y - TICK), (length, y + TICK)]]
    clear_of_last = length - width_of(last, True) * SMALL / 2 - 1.8 * FIGURES
    for at, has_figure in _ticks(start, end, scale, unit):
        x = (at - start) * scale
        lines.append([(x, y), (x, y + TICK / (2 - has_figure))])
        if has_figure and x < clear_of_last:
            picture.write(Words(tape_reading(at, unit), x, baseline, FIGURES, align=0.5))
    picture.draw(lines, THIN)
    picture.write(Words(last, length, baseline, SMALL, bold=True, align=0.5))


def _add_ruler_across(picture: Picture, stretch: ShownCloth, scale: float, unit: str) -> None:
    x, width, drop = -1.5, stretch.size[1], 0.36 * FIGURES
    lines = [[(x, 0), (x, width * scale)], [(x, width * scale), (x - TICK, width * scale)]]
    for at, has_figure in _ticks(0, width, scale, unit):
        lines.append([(x, at * scale), (x - TICK / (2 - has_figure), at * scale)])
        if has_figure and (width - at) * scale > 1.3 * FIGURES:
            picture.write(Words(tape_reading(at, unit), x - TICK - 0.5, at * scale + drop, FIGURES, align=1))
    picture.draw(lines, THIN)
    picture.write(Words(tape_reading(width, unit), x - TICK - 0.5, width * scale + drop, FIGURES, bold=True, align=1))


def _add_top_of_print(picture: Picture, stretch: ShownCloth, scale: float) -> None:
    words, right, y = "TOP OF THE PRINT", max(stretch.size[0] * scale, NARROWEST), -1.2 - 0.36 * SMALL
    width, shaft = width_of(words, True) * SMALL, 7.0
    if stretch.lay.top_at_start:
        picture.draw(arrow((right - width - 1, y), (right - width - 1 - shaft, y), 2), Style(0.4))
    else:
        picture.draw(arrow((right - shaft, y), (right, y), 2), Style(0.4))
        right -= shaft + 1
    picture.write(Words(words, right, -1.2, SMALL, bold=True, align=1))


def _add_cloth_end(picture: Picture, stretch: ShownCloth, scale: float) -> None:
    end, (left, _, right, _) = stretch.lay.cloth_end, stretch.bounds
    if end is None or not left < end <= right:
        return
    words, x, y = "YOUR CLOTH ENDS", (end - left) * scale, stretch.size[1] * scale + 1.2 + 0.72 * SMALL
    picture.draw([[(x, 0), (x, y)]], CLOTH_END)
    width = width_of(words, True) * SMALL
    start = x - 1 - width if x >= NARROWEST else max(x + 1, NARROWEST - width)
    picture.write(Words(words, start, y, SMALL, bold=True, ink=CLOTH_END.ink))
