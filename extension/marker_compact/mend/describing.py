"""What an outline that was made by hand is called, and how it is cut and marked: the reader is shown it alone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.intake.again import shared_area
from marker_compact.intake.pairing import UNNAMED
from marker_compact.intake.reading import plain_piece
from marker_compact.mend.drawing import Drawing
from marker_compact.mend.making import INK, PENS, SYMBOL_MM, draw_markings
from marker_compact.model.mends import Mends
from marker_compact.model.pattern import Marking, PatternPiece, PieceId
from marker_compact.model.question import Question
from marker_compact.model.rules import name_key
from marker_compact.read.art import draw
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import ARROWHEAD, Figure, Ink, Item, as_point, bounds_of
from marker_compact.read.lines_left_out import line_kind
from marker_compact.read.pieces.notices import with_doubts_asked
from marker_compact.read.reading import recognise
from marker_compact.read.tolerances import BREAK_MM, LONG_MM, NOTCH_MM, ROUNDING_MM, TOUCH_MM, WIDEST_ALLOWANCE_MM
from marker_compact.settings.options import Options
from marker_compact.store.matches import OF_A_MATCH
from marker_compact.store.placed import CUT_LIST

STATED_OF_A_MARK = ("notch", "notch-width", *OF_A_MATCH)
MARK_ROLES = ("grain", "fold", "notch", "drill", "seam", "line", "label")
ASKED = ("cut_list", "grain", "fold", "allowance")
"""Its user has settled all else by making it."""
STATED = ("name", "material", *CUT_LIST)
SAMPLES = np.linspace(0.02, 0.98, 17)
NEST_MM = 100.0
"""The smallest size of a nest lies no farther inside the largest."""
SIZE_LINE_SHARE = 0.25
"""A line of another size is at least this share of the outline's length."""
ONLY_NOTCHED = 0.99
"""The reader takes out the notches that are drawn as part of an outline, which leaves so much of it."""


@dataclass(frozen=True)
class Described:
    piece: PatternPiece
    questions: tuple[Question, ...] = ()
    has_a_name: bool = False
    has_a_cut_list: bool = False


def from_ink(drawing: Drawing, outline: Polygon, size: str, answers: Mapping[str, str], holes: bool) -> Described:
    own, stated = _on_the_piece(drawing, outline, size), _stated_of(drawing, outline)

    def read(plain_lines: bool) -> Described:
        ink = _with_outline(outline, stated)
        for figures in grouped(own, lambda figure: figure.movable).values():
            _copy(figures, drawing.ink, ink, plain_lines)
        return _read(ink, outline, Options(answers=answers, holes=holes, mends=Mends(scale=1.0)))

    # The reader may take lines on it for another piece, and give its labels to that.
    found = read(plain_lines=False)
    has_lost_its_labels = any(x.kind == "text" for x in own) and all(x.role != "label" for x in found.piece.markings)
    return read(plain_lines=True) if has_lost_its_labels else found


def from_markings(outline: Polygon, markings: Sequence[Marking]) -> Described:
    ink = _with_outline(outline, {})
    draw_markings(ink, ink.root, markings)
    return _read(ink, outline, Options(mends=Mends(scale=1.0)))


def _stated_of(drawing: Drawing, outline: Polygon) -> dict[str, str]:
    """The name and the cut list that its file states for the shape, or the group, that draws most of it."""
    along = shapely.line_interpolate_point(outline.exterior, SAMPLES, normalized=True)
    spots, lines = drawing.tree.query(along, "dwithin", TOUCH_MM)
    spots_of: dict[Item, set[int]] = defaultdict(set)
    for spot, figure in zip(spots, (drawing.figures[line] for line in lines), strict=True):
        spots_of[figure.place.unit or figure.movable].add(spot)
    homes = (home for home, own in spots_of.items() if len(own) > len(along) / 2)
    return {name: value for home in homes for name, value in home.stated.items() if name in STATED}


def _with_outline(outline: Polygon, stated: Mapping[str, str]) -> Ink:
    _, _, right, bottom = outline.bounds
    ink = Ink.on_paper((2 * abs(right) + outline.length, 2 * abs(bottom) + outline.length))
    ink.add_path(ink.root, [shapely.get_coordinates(outline.exterior)], PENS["outline"], {**stated, "role": "outline"})
    return ink


def _read(ink: Ink, outline: Polygon, options: Options) -> Described:
    found = with_doubts_asked(recognise(draw(ink), ink, options), options.answers)
    nameless = PieceId("", "")
    drawn = max(found.every_piece, key=lambda each: shared_area(each.outline, outline), default=None)
    if drawn is None:
        return Described(PatternPiece(nameless, "", outline))
    piece = plain_piece(drawn, nameless)
    if shared_area(piece.outline, outline) < ONLY_NOTCHED:
        piece = replace(piece, outline=outline)
    questions = tuple(each for each in found.questions if each.kind in ASKED)
    return Described(piece, questions, not UNNAMED.fullmatch(name_key(piece.name)), bool(drawn.cuts))


def _copy(figures: list[Figure], old: Ink, ink: Ink, plain_lines: bool) -> None:
    """Those of one path or text, with what its file says of them. With `plain_lines`, no long curve is an outline."""
    first = figures[0]
    role = next((role for role in (first.place.role, first.place.hint) if role in MARK_ROLES), None)
    if plain_lines and not role and first.extent > LONG_MM and len(first.points) > 2:
        role = "line"
    stated = {"role": role} if role else {}
    stated |= {name: value for name, value in first.item.stated.items() if name in STATED_OF_A_MARK}
    for text in (figure for figure in figures if figure.kind == "text"):
        way = complex(*text.points[-1]) - complex(*text.points[0])
        ink.add_text(ink.root, text.text, as_point(text.points[0]), text.font_size, INK, np.angle(way), abs(way))
    if first.place.clone is not None and role in ("notch", "drill"):  # A symbol stands for its middle.
        left, top, right, bottom = bounds_of(figures)
        ink.add_circle(ink.root, ((left + right) / 2, (top + bottom) / 2), SYMBOL_MM, PENS[role], stated)
    elif lines := [figure.points for figure in figures if figure.kind == "line"]:
        start, end = (ARROWHEAD if mark in old.arrowheads else None for mark in (first.pen.start, first.pen.end))
        ink.add_path(ink.root, lines, replace(first.pen, start=start, end=end), stated)


def _on_the_piece(drawing: Drawing, outline: Polygon, size: str) -> list[Figure]:
    """Without the lines that draw its edge, run on past it, or belong to other sizes."""
    near = [each for each in drawing.near(outline, BREAK_MM) if each.place.size in (None, size) or not size]
    rim, roomy = outline.exterior, outline.buffer(BREAK_MM, quad_segs=2)
    shapely.prepare([rim, roomy])
    texts = [each for each in near if each.kind == "text" and roomy.contains(each.line.centroid)]
    lines = [each for each in near if each.kind == "line" and not _draws_the_edge(each, rim)]
    long = [each for each in lines if each.extent > LONG_MM]
    crossing = [each for each in long if not roomy.covers(each.line)]
    alongside = [each for each in long if each not in crossing and _runs_alongside(each, rim)]
    # One line alongside is the seam line, unless the piece is one size of several.
    is_a_nest = len(alongside) > 1 or any(_runs_alongside(each, rim) for each in crossing)
    of_other_sizes = alongside if is_a_nest or (size and not any(x.place.size for x in alongside)) else []
    foreign = {*crossing, *of_other_sizes}
    others = shapely.STRtree(
        [x.line for x in drawing.near(rim, NOTCH_MM) if x.extent > LONG_MM and x.kind == "line" and _is_off(x, rim)]
    )
    kinds = {line_kind(each) for each in of_other_sizes if each.pen.dashed}

    def is_its_own(line: Figure) -> bool:
        if line.extent > LONG_MM:
            return line not in foreign and not (
                line_kind(line) in kinds and rim.dwithin(line.line, WIDEST_ALLOWANCE_MM)
            )
        ends = shapely.points(line.points[[0, -1]])
        if shapely.dwithin(rim, ends, ROUNDING_MM).any() or not (of_other_sizes or size):
            return True
        return not others.query(ends, "dwithin", ROUNDING_MM).size

    return [*filter(is_its_own, lines), *texts]


def _depths(line: Figure, rim: shapely.Geometry) -> np.ndarray:
    return shapely.distance(rim, shapely.line_interpolate_point(line.line, SAMPLES, normalized=True))


def _draws_the_edge(line: Figure, rim: shapely.Geometry) -> bool:
    """A straight line on the edge may show that it is a fold, and is kept."""
    if not rim.dwithin(line.line, ROUNDING_MM) or (len(line.points) == 2 and line.extent > LONG_MM):
        return False
    return bool(np.median(_depths(line, rim)) < ROUNDING_MM / 2)


def _is_off(line: Figure, rim: shapely.Geometry) -> bool:
    return bool(np.median(_depths(line, rim)) > ROUNDING_MM)


def _runs_alongside(line: Figure, rim: shapely.Geometry) -> bool:
    if len(line.points) < 3 or line.line.length < SIZE_LINE_SHARE * rim.length or line.place.role in MARK_ROLES:
        return False
    depths = _depths(line, rim)
    return bool(np.quantile(depths, 0.8) < NEST_MM and (not line.closed or line.extent > rim.length / 8))
