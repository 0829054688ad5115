"""From the picture of a sheet to a printed page: its lines, its filled shapes and its words, set level."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.model.pattern import Notice
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.picture.darkness import Darkness, dark_on_light, darkness_of
from marker_compact.read.formats.picture.fitting import fitted, levelled, skew_of
from marker_compact.read.formats.picture.fragments import Blots, Places, Solid, points_of, taken_apart
from marker_compact.read.formats.picture.pens import Look, colour_of, pen_of_a_mark, pens_for
from marker_compact.read.formats.picture.raster import Pixels, Raster, sampled
from marker_compact.read.formats.picture.silhouettes import EVERYWHERE, are_one_shape, silhouettes
from marker_compact.read.formats.picture.strokes import LONGEST_KNOT_MM, Stroke, strokes_of
from marker_compact.read.formats.picture.tiles import in_register
from marker_compact.read.formats.picture.words import Words, ask_to_confirm, evened, words_in
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.page import PageLine, Paint, PrintedPage
from marker_compact.read.sizes.nests import EDGE_MM as EDGE_OF_A_SIZE_MM
from marker_compact.read.sizes.nests import companions
from marker_compact.read.tolerances import LONG_MM, NOTCH_MM

OnShare = Callable[[float], None]
"""Told what share of one picture is traced."""

SHORTEST_MM = 2.0
"""A shorter stroke by itself is dust."""
OUTSHONE_PIXELS = 3
"""A faint line is lost this near a bold one."""
SMALLEST_SHAPE_MM2 = 300.0
"""Of a filled one, such as the bar that heads a table. Smaller ones were traced as marks."""
EDGE_MM = 1.5
"""A stroke this near a filled shape's edge is that edge."""
CORNERS_OF_A_BOX = 5
SKEW_WORTH_SAYING = math.radians(0.3)
LINES_FOUND, WORDS_READ = 0.15, 0.8
"""The shares of the work that are done by then."""


@dataclass
class Tracing:
    """In mm, from the picture's top left corner."""

    size: tuple[float, float]
    lines: dict[Look, Places] = field(default_factory=dict)
    shapes: list[tuple[Places, str]] = field(default_factory=list)
    """The filled ones, each with its colour."""
    words: list[Words] = field(default_factory=list)
    photographs: list[Box] = field(default_factory=list)
    """On its page, which were not traced."""
    has_unread_words: bool = False
    skew: float = 0.0
    """Radians by which it was turned back, about its middle."""

    @property
    def has_lines(self) -> bool:
        every = (*self.lines.values(), *(outline for outline, _ in self.shapes))
        return any(_extent(line) > min(LONG_MM, min(self.size) / 4) for line in every)

    @property
    def has_lines_that_merge(self) -> bool:
        """Long curves run beside each other, and touch somewhere."""
        lines = [
            shapely.linestrings(points_of(line)) for line in self.lines.values() if _extent(line) > EDGE_OF_A_SIZE_MM
        ]
        curves = [line for line in lines if len(line.coords) > CORNERS_OF_A_BOX]
        pairs = companions(curves) if curves else []
        return any(curves[one].dwithin(curves[other], EDGE_MM) for one, other, _ in pairs)

    def drop_shape(self, area: shapely.Polygon) -> None:
        """That of the paper itself, or of its picture, which differ from their ground as a piece does."""
        corners = self.set_level(shapely.get_coordinates(area).view(complex).ravel())
        area = shapely.Polygon(points_of(corners))
        self.shapes = [shape for shape in self.shapes if not are_one_shape(shape[0], area)]

    def words_as_they_lay(self) -> list[Words]:
        middle, turn = complex(*self.size) / 2, cmath.rect(1, self.skew)
        return [each.carried(middle - middle * turn, turn) for each in self.words]

    def set_level(self, places: Places) -> Places:
        middle = complex(*self.size) / 2
        return (places - middle) * cmath.rect(1, -self.skew) + middle


def trace(
    raster: Raster, on_share: OnShare, known: Sequence[Words] = (), reads: bool = True, shown: Pixels = EVERYWHERE
) -> Tracing:
    """The `known` words are not traced or read again. `shown` is a mask of where the picture is, if not everywhere."""
    on_share(0.0)
    tracing, raster = Tracing(raster.size), dark_on_light(raster.reduced())
    pixel_mm, corner = raster.pixel_mm, 0.5 + 0.5j
    darkness = darkness_of(raster)
    blots = Blots.of(darkness)
    on_share(LINES_FOUND)
    words = [each.carried(-corner, 1 / pixel_mm) for each in known]
    unread = blots.is_clear & ~_are_letters(blots, words, darkness.ink.shape[1])
    if reads:
        on_reading = lambda share: on_share(LINES_FOUND + share * (WORDS_READ - LINES_FOUND))  # noqa: E731
        read, is_all = words_in(darkness.levels, blots, unread, pixel_mm, on_reading)
        taken = shapely.STRtree([each.area for each in words])
        read = [each for each in read if not len(taken.query(each.area.centroid, "within"))]
        unread &= ~_are_letters(blots, read, darkness.ink.shape[1])
        words, tracing.has_unread_words = words + read, not is_all
    on_share(WORDS_READ)
    fragments, solids = taken_apart(raster, darkness, blots, unread)
    strokes, solids = _without_letters(strokes_of(fragments, darkness, pixel_mm), solids, words)
    lines = _lines(strokes, darkness, pixel_mm)
    tracing.lines = {Look.of(stroke, pixel_mm): (line + corner) * pixel_mm for stroke, line in lines.items()}
    tracing.shapes = [((_closed(each.outline) + corner) * pixel_mm, colour_of(each.colour)) for each in solids]
    tracing.words = [each.carried(corner * pixel_mm, pixel_mm) for each in words]
    _add_silhouettes(tracing, raster, shown)
    _set_level(tracing)
    on_share(1.0)
    return tracing


def printed(tracings: dict[int, Tracing]) -> list[PrintedPage]:
    """By their numbers. They have their pens and sizes of type in common."""
    pens = pens_for([look for tracing in tracings.values() for look in tracing.lines])
    even = evened([words for tracing in tracings.values() for words in tracing.words])
    pages = []
    for number, tracing in tracings.items():
        strokes = [PageLine(points_of(line), pens[look]) for look, line in tracing.lines.items()]
        lines = [_filled(outline, colour, strokes) for outline, colour in tracing.shapes] + strokes
        own = set(tracing.words)
        texts = [words.on_page() for as_read, words in even.items() if as_read in own]
        pages.append(PrintedPage(number, (0.0, 0.0, *tracing.size), lines, texts, tracing.photographs))
    return in_register(pages)


def say_how_it_went(tracings: Sequence[Tracing], read: Sequence[str], conversion: Conversion) -> None:
    """`read` are the words that OCR gave."""
    skew = max(abs(tracing.skew) for tracing in tracings)
    text = "The lines were traced from a picture."
    if skew > SKEW_WORTH_SAYING:
        text += f" It lay crooked by {'up to ' * (len(tracings) > 1)}{math.degrees(skew):.1f}°, and was set level."
    conversion.warnings.append(Notice(text))
    if any(tracing.has_unread_words for tracing in tracings):
        text = "The picture has more words than are read, so labels may be missing. Check each piece's cut list."
        conversion.warnings.append(Notice(text, doubt="cut_list-too-many-words"))
    if any(tracing.has_lines_that_merge for tracing in tracings):
        text = (
            "Lines in the picture run together, as those of nested sizes do, and tracing may have followed the wrong "
            "one out. Check each outline against the pattern."
        )
        conversion.warnings.append(Notice(text, doubt="size-traced"))
    ask_to_confirm(read, "a picture", conversion.questions)


def _filled(outline: Places, colour: str, strokes: Sequence[PageLine]) -> PageLine:
    if _extent(outline) <= NOTCH_MM:
        return PageLine(points_of(outline), pen_of_a_mark(outline, colour, strokes))
    return PageLine(points_of(outline), Paint(None, colour, 0.0, (), False, ()))


def _closed(outline: Places) -> Places:
    return np.append(outline, outline[0])


def _extent(line: Places) -> float:
    return float(max(np.ptp(line.real), np.ptp(line.imag)))


def _are_letters(blots: Blots, words: Sequence[Words], row: int) -> NDArray[np.bool_]:
    """Whether each blot lies wholly among the words."""
    area = shapely.union_all([each.area for each in words])
    shapely.prepare(area)
    are_letters = shapely.contains_xy(area, blots.centres.real, blots.centres.imag)
    own = are_letters[blots.owners]
    is_outside = ~shapely.contains_xy(area, blots.pixels[own] % row, blots.pixels[own] // row)
    are_letters[blots.owners[own][is_outside]] = False
    return are_letters


def _without_letters(
    strokes: list[Stroke], solids: list[Solid], words: Sequence[Words]
) -> tuple[list[Stroke], list[Solid]]:
    """Letters that touch a line were traced with it, and would pass for notches."""
    area = shapely.union_all([each.area for each in words if len(each.text) > 2])
    shapely.prepare(area)
    return (
        [each for each in strokes if not shapely.contains_xy(area, each.places.real, each.places.imag).all()],
        [each for each in solids if not shapely.contains_xy(area, each.outline.real, each.outline.imag).all()],
    )


def _lines(strokes: list[Stroke], darkness: Darkness, pixel_mm: float) -> dict[Stroke, Places]:
    """Each end at a knot is drawn on to the line that it meets there, or as far as its ink goes."""
    widths = {stroke: float(stroke.usual("width")) for stroke in strokes}
    lines = {stroke: fitted(stroke.places, widths[stroke], pixel_mm) for stroke in strokes}
    lines = {stroke: line for stroke, line in lines.items() if _extent(line) > 0}
    strokes = list(lines)
    tree = shapely.STRtree([shapely.linestrings(points_of(line)) for line in lines.values()])
    for number, stroke in enumerate(strokes):
        line, width = lines[stroke], widths[stroke]
        knotted = stroke.fragments[0].knotted[0], stroke.fragments[-1].knotted[1]
        is_dust = _extent(line) * pixel_mm < (SHORTEST_MM / 2 if any(knotted) else SHORTEST_MM)
        if is_dust or (stroke.length * pixel_mm < LONGEST_KNOT_MM and _is_doubled(number, tree, width)):
            del lines[stroke]
            continue
        for end, inner, is_knotted in zip((0, -1), (1, -2), knotted, strict=True):
            if not stroke.is_ring and line[end] != line[inner]:
                way = (line[end] - line[inner]) / abs(line[end] - line[inner])
                reach = _inked_reach(line[end], way, darkness, LONGEST_KNOT_MM / 2 / pixel_mm)
                landing = _landing(line[end], way, reach + (1 if is_knotted else OUTSHONE_PIXELS + width), tree)
                line[end] = line[end] + way * max(reach - width / 2, 0) if landing is None else landing
    return {stroke: line for stroke, line in lines.items() if _extent(line) * pixel_mm >= SHORTEST_MM}


def _is_doubled(number: int, tree: shapely.STRtree, width: float) -> bool:
    """It lies along a longer line, which was followed past it."""
    own = tree.geometries[number]
    near = tree.geometries[tree.query(own, "dwithin", width)]
    points = shapely.points(shapely.get_coordinates(own))
    return any(other.length > own.length and shapely.dwithin(other, points, width + 1).all() for other in near)


def _inked_reach(start: complex, way: complex, darkness: Darkness, most: float) -> float:
    steps = np.arange(0, most, 0.5)
    is_bare = sampled(darkness.ink, start + way * steps) == 0
    return float(steps[is_bare.argmax()]) if is_bare.any() else most


def _landing(start: complex, way: complex, reach: float, tree: shapely.STRtree) -> complex | None:
    """The first line on the way. Failing that, one that the way runs beside, as where two lines merge."""
    ray = shapely.linestrings(points_of(start + way * np.array([0.1, reach + 0.1])))
    met = shapely.get_coordinates(shapely.intersection(tree.geometries[tree.query(ray, "intersects")], ray))
    if not len(met):
        tip = shapely.get_point(ray, 1)
        beside = tree.geometries[tree.query(tip, "dwithin", min(reach / 2, OUTSHONE_PIXELS))]
        met = shapely.get_coordinates(shapely.shortest_line(beside, tip))[::2]
    return min((complex(x, y) for x, y in met.tolist()), key=lambda place: abs(place - start), default=None)


def _add_silhouettes(tracing: Tracing, raster: Raster, shown: Pixels) -> None:
    """Those that have no line round them. The tips of their corners were traced as marks, and are none."""
    long = [line for line in tracing.lines.values() if _extent(line) > NOTCH_MM]
    drawn = shapely.MultiLineString(list(map(points_of, long)))
    shapely.prepare(drawn)
    for found in silhouettes(raster, shown, SMALLEST_SHAPE_MM2):
        edge = shapely.linestrings(points_of(found.outline))
        samples = shapely.line_interpolate_point(edge, np.linspace(0, 1, 50), normalized=True)
        if found.is_cut_off or shapely.dwithin(drawn, samples, EDGE_MM).mean() > 0.5:
            continue

        def is_off_it(line: Places, edge: shapely.LineString = edge) -> bool:
            return _extent(line) > NOTCH_MM or edge.distance(shapely.linestrings(points_of(line))) > EDGE_MM

        tracing.lines = {look: line for look, line in tracing.lines.items() if is_off_it(line)}
        tracing.shapes = [shape for shape in tracing.shapes if is_off_it(shape[0])]
        tracing.shapes.insert(0, (found.outline, colour_of(found.colour)))


def _set_level(tracing: Tracing) -> None:
    tracing.skew = skew_of([*tracing.lines.values(), *(outline for outline, _ in tracing.shapes)], tracing.size)
    tracing.lines = {look: levelled(tracing.set_level(line)) for look, line in tracing.lines.items()}
    shapes = ((levelled(tracing.set_level(outline)), colour) for outline, colour in tracing.shapes)
    tracing.shapes = [(outline, colour) for outline, colour in shapes if len(outline) > 3]
    shift = complex(tracing.set_level(np.zeros(1, complex))[0])
    tracing.words = [each.carried(shift, cmath.rect(1, -tracing.skew)) for each in tracing.words]
