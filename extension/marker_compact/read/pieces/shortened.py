"""Bands that are drawn short to save paper, with their true length on a dimension line."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from marker_compact.model.question import Choice
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.labels import words
from marker_compact.read.measures import are_parallel, is_only_measures, is_straight, measures
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.questions import CUT, LEAVE, PendingQuestions, Topic
from marker_compact.read.texts import whole_lines
from marker_compact.read.tolerances import BREAK_MM, WIDEST_ALLOWANCE_MM

CAPTION_REACH_EM = 2.0
OFF_CENTRE = 0.1
"""The share of a dimension line's length by which its figure may stand off its middle."""
SPAN = 0.75
"""A dimension of the whole piece is this share of it, or more: it may leave out the allowances."""
SHORTENED = 1.25
"""A dimension that says this many times its own length is no slip of the hand."""
DRAWN_SHORT = Topic(
    "shortened",
    "a dimension beside it says that it is longer than it is drawn. Is it cut as drawn? Or draw it at full length.",
    (Choice(CUT, "Cut it as it is drawn"), Choice(LEAVE, "Do not cut it")),
    CUT,
)


def ask_about_shortened(pieces: list[Candidate], figures: list[Figure], pending: PendingQuestions) -> None:
    pieces = [candidate for candidate in pieces if not candidate.placed]
    overstated = [line for line, factor in _dimensions(figures) if factor > SHORTENED] if pieces else []
    pairs = near_pairs(
        [line.line for line in overstated], [candidate.ring.area for candidate in pieces], WIDEST_ALLOWANCE_MM
    )
    spanned: dict[Figure, list[Candidate]] = {}
    for at, number in pairs:
        if _spans(overstated[at], pieces[number].ring.area):
            spanned.setdefault(overstated[at], []).append(pieces[number])
    for candidate in dict.fromkeys(_measured_by(line, candidates) for line, candidates in spanned.items()):
        if pending.settle(DRAWN_SHORT, candidate.ring, candidate) == LEAVE:
            candidate.suspicion = clues.SHORTENED


def _dimensions(figures: list[Figure]) -> Iterator[tuple[Figure, float]]:
    """Each straight line with a length written at its middle, and how many times its own length that is."""
    texts = whole_lines([figure for figure in figures if figure.text[:1].isdigit()])
    said = {text: line for text in texts if is_only_measures(line := words.plain(text.text))}
    captions = {text: stated for text, line in said.items() if (stated := measures([line])) and "x" not in line}
    lines = [figure for figure in figures if figure.kind == "line" and is_straight(figure)] if captions else []
    tree = shapely.STRtree([figure.line for figure in lines])
    for text, stated in captions.items():
        near = (lines[at] for at in tree.query(text.line, "dwithin", CAPTION_REACH_EM * text.font_size))
        along = [line for line in near if are_parallel(line, text) and _is_centred(text, line)]
        if factors := [(line, mm / line.gap) for line in along for mm in stated]:
            yield min(factors, key=lambda pair: abs(math.log(pair[1])))


def _is_centred(text: Figure, line: Figure) -> bool:
    place = line.line.project(text.line.centroid, normalized=True)
    return bool(abs(place - 0.5) < OFF_CENTRE)


def _spans(line: Figure, area: shapely.Polygon) -> bool:
    """Whether a line runs from one end of a piece to the other, on it or beside it."""
    start, end = line.points[[0, -1]]
    along = (shapely.get_coordinates(area) - start) @ (end - start) / line.gap
    is_within = along.min() < BREAK_MM and along.max() > line.gap - BREAK_MM
    return bool(is_within and line.gap > SPAN * np.ptp(along) and area.dwithin(line.line, WIDEST_ALLOWANCE_MM))


def _measured_by(line: Figure, candidates: list[Candidate]) -> Candidate:
    return min(
        candidates, key=lambda candidate: (line not in candidate.figures, candidate.ring.area.distance(line.line))
    )
