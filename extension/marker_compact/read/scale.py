"""Whether a drawing is at true size, by its test squares, scale bars and written sides. If not, that is asked."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import shapely

from marker_compact.model.message import Length, Message, Setting
from marker_compact.model.pattern import Point
from marker_compact.model.question import Choice, Question
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import Figure
from marker_compact.read.labels import words
from marker_compact.read.measures import (
    TOLERANCE,
    are_parallel,
    is_only_measures,
    is_straight,
    is_test_square,
    is_true,
    measures,
)
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.survey import Survey
from marker_compact.svg.transforms import stretch
from marker_compact.svg.viewports import CSS_DPI, MM_PER_INCH, Page, is_paper

BAR_REACH_EM = 2.0
ALLOWANCE_FACTOR = 1.25
"""A rectangle may be this much larger than the finished size that is written on it."""
_QUARTER = re.compile(r"quart|viertel|cuarto|kwart")
_RATIO = re.compile(r"\b1 ?[:/] ?([2-9]|10|20)\b(?! ?(?:\"|in|''|cm))")
SMALLEST_PATTERN_MM = 40.0
SMALLEST_GARMENT_MM = 150.0
"""A pattern whose largest piece is shorter is for a doll, if its main pieces are long and curved as in clothes."""
LARGEST_PIECE_MM = 6000.0
DRAWN, STATED = "drawn", "stated"
USUAL_DPI = (72, 90, 96, 150, 300)
UNITS = {"mm": 1.0, "cm": 10.0, "in": MM_PER_INCH}
ROUND_FACTORS = (2, 3, 4, 5, 6, 8, 10, 20)
SLIP = 0.005
"""How far off a length is drawn by hand."""
GARMENT_CORNERS = 12
"""An outline with more points than this has a curve."""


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


@dataclass(frozen=True)
class Scale:
    factor: float = 1.0
    """By how much the drawing is to be enlarged."""
    question: Question | None = None


def true_scale(found: Survey, page: Page, dpi: float | None, answers: Mapping[str, str]) -> Scale:
    rings = [candidate.ring for candidate in found.pieces] or found.layout.rings
    if not rings or any(candidate.placed for candidate in found.candidates):
        return Scale()
    largest = max(rings, key=lambda ring: max(ring.sides))
    longest = max(largest.sides)
    witness = _most_borne_out(witnesses(found), page)
    if witness and witness.agrees:
        return Scale()
    if witness and dpi and not page.in_px and math.isclose(witness.factor, CSS_DPI / dpi, rel_tol=TOLERANCE):
        return Scale(CSS_DPI / dpi)

    factors = _factors(page, witness, longest)
    for_clothes = any(_is_long_and_curved(ring) for ring in rings if max(ring.sides) > longest / 2)
    too_small = longest < (SMALLEST_GARMENT_MM if for_clothes else SMALLEST_PATTERN_MM)
    likeliest = DRAWN
    if witness:
        cause = Message(witness.says, ", so the drawing is not at true size.")
        likeliest = STATED if page.in_px and dpi is None else DRAWN
    elif too_small or longest > LARGEST_PIECE_MM:
        cause = Message("The largest piece is ", Length(longest), " long, which is unlikely for cloth.")
    elif page.in_px and not page.unit_is_known and dpi is None:
        cause = Message("The drawing is measured in px, which have no true size.")
        likeliest = _by_paper(page) or DRAWN
    else:
        return Scale()
    if likeliest not in factors:
        likeliest = DRAWN
    choices = tuple(
        Choice(name, Message(f"{text}: the largest piece is ", Length(longest * factor), " long"))
        for name, (factor, text) in factors.items()
    )
    cure = Message(" For another, set ", Setting("dpi"), ".") if page.in_px else " For another, scale the drawing."
    text = Message(cause, " At what scale is it cut?", cure)
    question = Question("scale", "scale", text, choices, likeliest, (), (witness.at if witness else largest.spot,))
    answer = answers.get(question.id, "")
    return Scale(factors[answer if answer in factors else likeliest][0], question)


def _is_long_and_curved(ring: Ring) -> bool:
    is_curved = len(ring.area.exterior.coords) > GARMENT_CORNERS and ring.fill_share < 0.9
    return is_curved and max(ring.sides) > 2 * min(ring.sides)


def _most_borne_out(heard: list[Witness], page: Page) -> Witness | None:
    """A test square is believed. A number beside a line may measure something else, so it needs support."""
    if tests := [witness for witness in heard if witness.is_a_test]:
        return next((witness for witness in tests if witness.agrees), tests[0])
    if not heard:
        return None
    middle = sorted(heard, key=lambda witness: witness.factor)[(len(heard) - 1) // 2]
    alike = sum(math.isclose(witness.factor, middle.factor, rel_tol=TOLERANCE) for witness in heard)
    usual = [1, *ROUND_FACTORS, *(factor for factor, _ in _usual_factors(page).values())]
    is_usual = any(math.isclose(middle.factor, factor, rel_tol=SLIP) for factor in usual)
    return middle if 2 * alike > len(heard) and (alike > 1 or is_usual) else None


def _usual_factors(page: Page) -> dict[str, tuple[float, str]]:
    by_dpi = {f"{dpi}dpi": (page.dpi / dpi, f"{dpi} px to the inch") for dpi in USUAL_DPI if page.in_px}
    return by_dpi | {unit: (mm / stretch(page.matrix), f"Its numbers are {unit}") for unit, mm in UNITS.items()}


def _factors(page: Page, witness: Witness | None, longest: float) -> dict[str, tuple[float, str]]:
    """Each scale that would give pieces of a likely size, with its words."""
    factors = _usual_factors(page)
    likely = {
        name: (factor, text)
        for name, (factor, text) in factors.items()
        if SMALLEST_PATTERN_MM <= longest * factor <= LARGEST_PIECE_MM and not math.isclose(factor, 1, rel_tol=1e-3)
    }
    stated = {}
    if witness:
        # A test square is drawn a little off, so a usual scale that it nearly gives is the one that it means.
        near = (factor for factor, _ in factors.values() if math.isclose(factor, witness.factor, rel_tol=SLIP))
        stated[STATED] = (next(near, witness.factor), "As the drawing says")
    return {DRAWN: (1.0, "As it is drawn"), **stated, **likely}


def _by_paper(page: Page) -> str | None:
    """The resolution at which the page is just a size of paper."""
    for dpi in USUAL_DPI:
        if is_paper(side * page.dpi / dpi for side in page.size):
            return f"{dpi}dpi"
    return None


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
        if any(map(layout.is_marked, layout.content(ring))):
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
