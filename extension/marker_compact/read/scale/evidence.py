"""What a drawing says of its own scale: test squares, scale bars, the sides written on rectangles, and "1:4"."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import Point
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.labels import words
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.survey import Survey
from marker_compact.read.scale.measures import (
    TOLERANCE,
    are_parallel,
    is_only_measures,
    is_straight,
    is_test_square,
    is_true,
    measures,
)

BAR_REACH_EM = 2.0
ALLOWANCE_FACTOR = 1.25
"""A rectangle may be this much larger than the finished size that is written on it."""
_QUARTER = re.compile(r"quart|viertel|cuarto|kwart")
_RATIO = re.compile(r"\b1 ?[:/] ?([2-9]|10|20)\b(?! ?(?:\"|in|''|cm))")


@dataclass(frozen=True)
class Witness:
    factor: float
    """By how much the drawing must be enlarged for it to be true."""
    says: Message
    at: Point
    is_a_test: bool
    """It was drawn to check the scale by."""

    @property
    def agrees(self) -> bool:
        return math.isclose(self.factor, 1, rel_tol=TOLERANCE)


def witnesses(found: Survey) -> list[Witness]:
    layout = found.layout
    said = {text: words.plain(text.text) for text in layout.texts if any(map(str.isdigit, text.text))}
    said |= {text: words.plain(text.text) for text in layout.texts if words.REDUCED.search(text.text)}
    measured = {text: line for text, line in said.items() if words.MEASURE.search(line)}
    return [
        *(_boxes(layout) if measured else ()),
        *_bars(measured, _off_the_pieces(found) if measured else []),
        *_ratios(said),
    ]


def _boxes(layout: Containment) -> Iterator[Witness]:
    for ring in layout.rings:
        if not ring.is_box or ring in layout.declared or layout.is_seam(ring):
            continue
        captions = layout.captions(ring)
        sides = [side for box in (*layout.shells(ring), *layout.content(ring)) if box.is_box for side in box.sides]
        if is_test_square(ring, captions) and not layout.is_marked(ring) and (ring.is_square or len(captions) < 4):
            stated = measures([*captions, *map(words.plain, layout.lines_beside(ring))])
            if stated and (ring.is_square or not layout.content(ring)):
                true = any(is_true(side, stated) for side in sides)
                says = Message(
                    "The scale box measures ", Length(ring.sides[0], True), " but says ", Length(stated[0], True)
                )
                yield Witness(1 if true else stated[0] / ring.sides[0], says, ring.spot, ring.is_square)
            continue
        for stated in (measures([line]) for line in captions):
            if len(stated) != 2:
                continue
            factor, other = (mm / side for mm, side in zip(sorted(stated), sorted(ring.sides), strict=True))
            unmistakable = not 1 / ALLOWANCE_FACTOR < factor < ALLOWANCE_FACTOR and not ring.is_square
            if math.isclose(factor, other, rel_tol=TOLERANCE) and (unmistakable or is_true(1, [factor])):
                says = Message("A rectangle measures ", Length(max(ring.sides)), " but says ", Length(max(stated)))
                yield Witness(factor, says, ring.spot, False)


def _off_the_pieces(found: Survey) -> list[Figure]:
    """A waist line that is ruled through all the pieces is no scale bar, whatever is written along it."""
    strays, areas = found.strays, [candidate.ring.area for candidate in found.pieces]
    pairs = near_pairs([figure.line for figure in strays], areas)
    crossed = Counter(at for at, number in pairs if strays[at].line.crosses(areas[number]))
    return [figure for at, figure in enumerate(strays) if crossed[at] < 2]


def _bars(measured: dict[Figure, str], strays: list[Figure]) -> Iterator[Witness]:
    """A straight line on no piece, with its length written along it."""
    captions = {text: line for text, line in measured.items() if is_only_measures(line) or words.SCALE_BOX.search(line)}
    bars = list(filter(is_straight, strays)) if captions else []
    tree = shapely.STRtree([bar.line for bar in bars])
    for text, line in captions.items():
        near = [bars[at] for at in tree.query(text.line, "dwithin", BAR_REACH_EM * text.font_size)]
        along = [bar for bar in near if are_parallel(bar, text) and bar.gap > 2 * text.font_size]
        if (stated := measures([line])) and along:
            bar = min(along, key=lambda bar: (not is_true(bar.gap, stated), bar.line.distance(text.line)))
            says = Message("A line measures ", Length(bar.gap, True), " but says ", Length(stated[0], True))
            factor = 1 if is_true(bar.gap, stated) else stated[0] / bar.gap
            yield Witness(factor, says, bar.centre, not is_only_measures(line))


def _ratios(said: dict[Figure, str]) -> Iterator[Witness]:
    for text, line in said.items():
        ratio = _RATIO.search(line)
        if words.REDUCED.search(line) or (ratio and words.SCALE_BOX.search(line)):
            factor = int(ratio[1]) if ratio else 4 if _QUARTER.search(line) else 2
            yield Witness(factor, Message(f'The drawing says "{words.tidy(text.text)}"'), text.centre, False)
