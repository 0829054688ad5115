"""A piece's grain line, and which way it points."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_compact.model.pattern import Point
from marker_compact.read import places
from marker_compact.read.arrows import Shaft, shaft_of
from marker_compact.read.ink import Figure, as_point
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.tolerances import CAPTION_REACH_MM
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.transforms import Points

SHORTEST_MM = 10.0
AGREEMENT_DEGREES = 3.0
CLEARLY_LONGER = 1.5
"""A piece that is this much longer one way than the other has a length to lie across."""
MOST_SHAFTS = 200
MOST_CAPTIONS = 50
ALONG = 0.95
"""The cosine of the angle within which a text runs along a line."""
DOWN = np.array([0.4, 1.0])
"""Leaning to the right, so that level, upright and diagonal lines are all far from a tie."""
ALONG_THE_BOLT = DOWN[::-1]
_WEB_ADDRESS = re.compile(r"\w\.(com|net|org|co|de|fr|nl)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Grain:
    ends: tuple[Point, Point]
    """From tail to head. A line with no head points the way that it was drawn."""
    figures: tuple[Figure, ...] = ()
    two_way: bool = False
    """It has a head at each end, so its ends are in no order yet."""
    rival: "Grain | None" = None
    """Another arrow that could be the grain line as well."""


def find_grain(piece: PieceInk, taken: set[Figure]) -> Grain | None:
    """`taken` are figures that are known to be something else."""
    lines = [figure for figure in piece.lines if figure.extent > 0]
    stated = [figure for figure in lines if figure.place.role == "grain"]
    lines = [figure for figure in lines if not figure.place.role]
    named = [
        figure
        for figure in lines
        if "grainline" in (figure.pen.start or "").lower() or (figure.place.hint == "grain" and figure not in taken)
    ]
    for figures in (stated, named):
        if shafts := [shaft for figure in figures if (shaft := shaft_of(figure, bent=figures is stated))]:
            longest = max(shaft.length for shaft in shafts)
            grain = _pointed(next(shaft for shaft in shafts if shaft.length > 0.99 * longest), figures + lines, piece)
            if figures is stated or longest >= SHORTEST_MM:
                return _as_producer_says(replace(grain, figures=(*grain.figures, *figures)), piece)
    if piece.freesewing:
        return _along_bracket([f for f in lines if "grainline" in f.item.data.get("data-text", "").lower()])
    if producers := _as_producer_says(None, piece):
        return producers
    brackets = [
        figure
        for figure in lines
        if figure in taken
        if any(words.GRAIN.search(words.plain(text.text)) for text in piece.captions(figure.line, 10))
    ]
    shafts = _shafts([figure for figure in lines if figure not in taken and not figure.place.hint])
    return _guess(piece, shafts, lines) or _along_bracket(brackets) or _across_the_stretch(piece, shafts, lines)


def lies_across(ends: tuple[Point, Point], piece: PieceInk) -> bool:
    """Whether a grain line runs across a piece that is said to be cut on the cross grain."""
    if not any(map(words.CROSS_GRAIN.search, piece.label)):
        return False
    x, y = np.subtract(ends[1], ends[0])
    along, across = np.ptp(shapely.get_coordinates(piece.rim) @ np.array([[x, -y], [y, x]]), axis=0)
    return bool(across > CLEARLY_LONGER * along)


def captions_of_lines(piece: PieceInk, grain: Grain | None) -> frozenset[Figure]:
    """A "cross grain", "bias" or "fold" that is written along a line names that line, and asks for nothing."""
    captions = []
    for text in piece.texts[:MOST_CAPTIONS]:
        is_bias = words.BIAS.search(text.text)
        if is_bias or words.CROSS_GRAIN.search(text.text) or words.FOLD_ALONE.search(text.text):
            # If the only arrow is called the bias, the piece is cut on the bias of that arrow.
            lines = [f for f in piece.lines if not (is_bias and grain and f in grain.figures)]
            lines = [f for f in lines if not (grain and f in grain.figures and (f.place.role or f.place.hint))]
            if words.FOLD_ALONE.search(text.text):
                # Beside the edge, it may be the fold of the cloth.
                lines = [f for f in lines if not piece.rim.dwithin(f.line.centroid, CAPTION_REACH_MM / 2)]
            if any(_is_caption_of(text, shaft) for shaft in _shafts(lines)):
                captions.append(text)
    return frozenset(captions)


def _is_caption_of(text: Figure, shaft: Shaft) -> bool:
    is_near = shaft.figure.line.dwithin(text.line, CAPTION_REACH_MM)
    return is_near and _runs_along(text, shaft) and not states_a_quantity(text.text)


def _shafts(figures: list[Figure]) -> list[Shaft]:
    """The longest first."""
    shafts = [shaft for figure in figures if figure.extent >= SHORTEST_MM and (shaft := shaft_of(figure))]
    return sorted(shafts, key=lambda shaft: -shaft.length)[:MOST_SHAFTS]


def _says_across(said: str) -> bool:
    return (words.STRETCH.search(said) or words.CROSS_GRAIN.search(said)) and not states_a_quantity(said)


def _across_the_stretch(piece: PieceInk, shafts: list[Shaft], lines: list[Figure]) -> Grain | None:
    """Knits stretch most from selvedge to selvedge, so the grain is at right angles to such an arrow."""
    texts = [text for text in piece.texts if _says_across(text.text)][:MOST_CAPTIONS]
    marked: list[tuple[bool, bool, int, Shaft]] = []
    for shaft in shafts:
        near = [text for text in texts if shaft.figure.line.dwithin(text.line, CAPTION_REACH_MM)]
        along = _is_named_stretch(shaft) or any(_runs_along(text, shaft) for text in near)
        if along or near:
            is_arrow = any(_heads(shaft, lines, piece))
            if is_arrow or (along and not _spans(shapely.linestrings([shaft.start, shaft.end]), piece)):
                marked.append((not is_arrow, not along, len(marked), shaft))
    if not marked:
        return None
    shaft = min(marked)[-1]
    middle, across = (shaft.start + shaft.end) / 2, np.array([-shaft.way[1], shaft.way[0]])
    room = min(shaft.length / 2, piece.rim.distance(shapely.points(middle)) * 0.8)
    reach = across * max(room, SHORTEST_MM / 2)
    return Grain((as_point(middle - reach), as_point(middle + reach)), two_way=True)


def _is_named_stretch(shaft: Shaft) -> bool:
    return _says_across(shaft.figure.movable.title.rstrip("0123456789-_"))


def _along_bracket(brackets: list[Figure]) -> Grain | None:
    """A fold mark that is the grain line too."""
    lines = ((as_point(figure.points[0]), as_point(figure.points[-1])) for figure in brackets if figure.gap > 1)
    return next((Grain(ends, two_way=True) for ends in lines), None)


def _as_producer_says(drawn: Grain | None, piece: PieceInk) -> Grain | None:
    """Seamly2D states the grain as an angle, counter-clockwise from the right."""
    source = piece.source
    if source is None or places.is_freesewing_part(source) or source.data.get("data-grainline-angle") is None:
        return drawn
    angle = math.radians(loose_length(source.data.get("data-grainline-angle"), default=90))
    way = source.place.matrix[:2, :2] @ (math.cos(angle), -math.sin(angle))
    if drawn is not None:
        tail, head = drawn.ends
        return Grain((tail, head) if np.subtract(head, tail) @ way >= 0 else (head, tail), drawn.figures)
    middle = np.array(piece.outline.centroid.coords[0])
    way *= math.sqrt(piece.outline.area) / 4 / (np.hypot(*way) or 1)
    return Grain((as_point(middle - way), as_point(middle + way))) if way.any() else None


def _pointed(shaft: Shaft, figures: list[Figure], piece: PieceInk) -> Grain:
    tail, head = _heads(shaft, figures, piece)
    ends = as_point(shaft.start), as_point(shaft.end)
    return Grain(ends[::-1] if tail and not head else ends, (shaft.figure, *tail, *head), bool(tail and head))


def _heads(shaft: Shaft, figures: list[Figure], piece: PieceInk) -> tuple[list[Figure], list[Figure]]:
    """The figures that draw an arrowhead at the shaft's start, and at its end."""
    start, end = (
        [shaft.figure] if marker in piece.ink.arrowheads else shaft.head(figures, at_end)
        for marker, at_end in ((shaft.figure.pen.start, False), (shaft.figure.pen.end, True))
    )
    if start or end or _spans(shapely.linestrings([shaft.start, shaft.end]), piece):
        return start, end
    return shaft.barb(figures, False), shaft.barb(figures, True)


def _spans(line: shapely.LineString, piece: PieceInk) -> bool:
    """Whether it runs from edge to edge, as a waist line does."""
    return bool(shapely.dwithin(piece.rim, shapely.points(line.coords), 2).all())


def _says_grain(said: str) -> bool:
    return bool(words.GRAIN.search(said) and not words.NOT_GRAIN.search(said) and not words.FOLD.search(said))


def _runs_along(text: Figure, shaft: Shaft) -> bool:
    run = text.points[1] - text.points[0]
    return bool(abs(run @ shaft.way) > ALONG * np.hypot(*run))


def _is_called_otherwise(shaft: Shaft, line: shapely.LineString, shafts: list[Shaft], piece: PieceInk) -> bool:
    """Whether its caption makes it a measurement or a stretch mark. One that runs along another line is that line's."""
    if _is_named_stretch(shaft):
        return True
    captions = [text for text in piece.captions(line, CAPTION_REACH_MM) if not _is_imprint(text)]
    for text in captions[:1]:
        said = words.plain(text.text)
        beside = (other for other in shafts if other.figure.line.dwithin(text.line, CAPTION_REACH_MM))
        if (words.NOT_GRAIN.search(said) and not states_a_quantity(said)) or words.MEASURE.fullmatch(said):
            return _runs_along(text, shaft) or not any(_runs_along(text, other) for other in beside)
    return False


def _is_imprint(text: Figure) -> bool:
    """A maker's name is printed across a piece, and often has "sew" in it."""
    return bool(words.IMPRINT.search(words.plain(text.text)) or _WEB_ADDRESS.search(text.text))


def _guess(piece: PieceInk, shafts: list[Shaft], lines: list[Figure]) -> Grain | None:
    """A straight line with "grain" written along it, or else the longest arrow that measures nothing."""
    arrows: list[Shaft] = []
    captioned: list[tuple[bool, bool, int, int, Shaft]] = []
    says_grain = [text for text in piece.texts if _says_grain(words.plain(text.text))]
    for shaft in shafts:
        line = shapely.linestrings([shaft.start, shaft.end])
        if not piece.outline.dwithin(line.centroid, 1):
            continue
        is_arrow = any(_heads(shaft, lines, piece))
        if is_arrow and not _is_called_otherwise(shaft, line, shafts, piece):
            arrows.append(shaft)
        for text in says_grain:
            along, distance = _runs_along(text, shaft), line.distance(text.line)
            if distance <= CAPTION_REACH_MM and (along or is_arrow or not _spans(line, piece)):
                captioned.append((not is_arrow, not along, round(distance), len(captioned), shaft))
    if captioned:
        return _pointed(min(captioned)[-1], lines, piece)
    if not arrows:
        return None
    rivals = (
        _pointed(arrow, lines, piece)
        for arrow in arrows[1:]
        if arrow.length > arrows[0].length / 2
        if abs(arrow.way @ arrows[0].way) < math.cos(math.radians(AGREEMENT_DEGREES))
    )
    return replace(_pointed(arrows[0], lines, piece), rival=next(rivals, None))


def points_down(ends: tuple[Point, Point], piece: PieceInk) -> bool:
    """Whether a grain line runs down its piece or, if it is level, to the right."""
    way = np.subtract(ends[1], ends[0])
    if piece.candidate.placed and piece.candidate.unit is not None:
        return bool(way @ piece.candidate.unit.place.matrix[:2, :2] @ ALONG_THE_BOLT >= 0)
    return bool(way @ _upright_axes(way, piece) @ DOWN >= 0)


def mostly_down(arrows: Iterable[bool]) -> bool:
    """On napped cloth all must agree, so two-headed lines point as most one-headed ones do, and otherwise down."""
    votes = Counter(arrows)
    return votes[True] >= votes[False]


def _upright_axes(way: Points, piece: PieceInk) -> Points:
    """A piece stands as its producer drafted it, or as its label reads, or as the page does."""
    if piece.source is not None:
        return piece.source.place.matrix[:2, :2]
    names = (text for text in piece.texts if not words.GRAIN.search(words.plain(text.text)))
    if (label := max(names, key=lambda text: (round(text.font_size, 1), len(text.text)), default=None)) is not None:
        run = label.points[1] - label.points[0]
        # A label that runs along the grain was turned to fit, and either way.
        if abs(run @ way) < 0.5 * np.hypot(*run) * np.hypot(*way):
            return label.place.matrix[:2, :2]
    return np.eye(2)
