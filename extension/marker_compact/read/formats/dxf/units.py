"""How many millimetres a unit of the drawing is: what it states, held against the size of what it draws."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Question
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.records import Sections
from marker_compact.read.formats.shapes import Shape, bounds_of
from marker_compact.svg.transforms import Points

INCH, CENTIMETRE = 25.4, 10.0
SYSTEM_UNITS = {"METRIC": 1.0, "MM": 1.0, "CM": 10.0, "ENGLISH": INCH, "IMPERIAL": INCH, "INCH": INCH, "INCHES": INCH}
HEADER_UNITS = {"1": INCH, "2": 12 * INCH, "4": 1.0, "5": 10.0, "6": 1000.0, "10": 36 * INCH, "14": 100.0}
"""By the value of `$INSUNITS`."""
WIDEST_DRAWING = 10_000.0
"""Millimetres across its shorter side. Past it, the header's unit is a template's default that nobody set."""
SMALLEST_PATTERN = 120.0
"""Millimetres. No garment's largest piece is smaller, and few are larger when inches or cm are taken for mm."""
LONGEST_IN_INCHES = 45.0
"""Few pieces are longer, and few patterns in centimetres have none that is."""
LONGEST_IN_CM = 300.0
"""No garment has a longer piece. Pattern programs write their blocks in millimetres, centimetres or inches."""
THINNEST_PIECE = 3.0
"""Millimetres. A narrower strip of cloth cannot be sewn."""
CLOTH_IN_CM = 200.0
"""A marker's border is this many units wide at most, if they are centimetres."""
UNIT_NAMES = {
    "mm": (1.0, "millimetres"),
    "cm": (10.0, "centimetres"),
    "in": (INCH, "inches"),
    "pt": (INCH / 72, "points of 1/72 inch"),
    "px": (INCH / 96, "pixels of 1/96 inch"),
    "dm": (100.0, "decimetres"),
    "ft": (12 * INCH, "feet"),
    "yd": (36 * INCH, "yards"),
    "m": (1000.0, "metres"),
}

DRAWING_UNITS = ("pt", "px")
"""In which drawing programs export, and state no unit."""
DECIMALS = 3
"""To which the ends of loose lines must agree, to be one outline."""
MOST_OF_THE_INK = 0.5
"""Closed outlines stand for the pieces if they take this share of the lines' length."""
WHOLE = 0.98
"""An outline that spans this share of the drawing both ways, round several others, is a border."""
FEWEST_IN_A_BORDER = 4
STITCH_HOLE = 0.05
"""An outline that spans less than this share of the line round it is a hole in a piece, and no piece in a border."""


@dataclass(frozen=True)
class Unit:
    millimetres: float
    source: str
    """`option`, `text`, `header` or `none`."""


@dataclass(frozen=True)
class Measures:
    across: float
    """The shorter side of the whole drawing."""
    largest_group: float
    """The longer side of the largest block, or of all that lies loose."""
    largest_part: float
    """The same, with loose outlines taken one by one, and a border left out."""
    thinnest_block: float
    """Of those with a cut line on AAMA's layer."""
    has_border: bool

    @property
    def has_pattern_blocks(self) -> bool:
        return self.thinnest_block < np.inf


def stated_unit(sections: Sections, dpi: float | None) -> Unit:
    if dpi:
        return Unit(INCH / dpi, "option")
    for records in (sections.entities, *(block.records for block in sections.blocks)):
        for record in records:
            found = record.kind == "TEXT" and re.fullmatch(r"UNITS?\s*:\s*(\w+)", record.get(1).upper())
            if found and found[1] in SYSTEM_UNITS:
                return Unit(SYSTEM_UNITS[found[1]], "text")
    if (code := sections.header.get("$INSUNITS")) in HEADER_UNITS:
        return Unit(HEADER_UNITS[code], "header")
    return Unit(1.0, "none")


def believable_scale(unit: Unit, drawn: Measures, conversion: Conversion) -> float:
    """The unit in millimetres, held against the size of what is drawn."""
    if unit.source == "option":
        return unit.millimetres
    if unit.source == "none":
        return _guessed(drawn, conversion)
    stated = unit.millimetres
    if unit.source == "header" and stated > 1 and drawn.across * stated > WIDEST_DRAWING:
        doubt = Message("In its header's unit the DXF is ", Length(drawn.across * stated), " across.")
        return _asked(doubt, 1.0, [stated], drawn.largest_part, conversion)
    narrow_cloth = drawn.has_border and drawn.across * stated <= CLOTH_IN_CM
    largest = drawn.largest_part if narrow_cloth else drawn.largest_group
    if largest * stated >= SMALLEST_PATTERN:
        return stated
    # Some programs call centimetres metric.
    too_small = stated == 1 and (narrow_cloth or drawn.thinnest_block < THINNEST_PIECE)
    doubt = Message("In the unit that the DXF states, its largest part is only ", Length(largest * stated), " long.")
    return _asked(doubt, CENTIMETRE if too_small else stated, [stated], largest, conversion)


def _guessed(drawn: Measures, conversion: Conversion) -> float:
    largest = drawn.largest_part
    if drawn.has_pattern_blocks and largest > LONGEST_IN_CM:
        conversion.warnings.append(Notice("The DXF states no unit, and was read in millimetres."))
        return 1.0
    likeliest = INCH if largest < LONGEST_IN_INCHES else CENTIMETRE if largest < SMALLEST_PATTERN else 1.0
    others = [] if drawn.has_pattern_blocks else [UNIT_NAMES[name][0] for name in DRAWING_UNITS]
    return _asked(Message("The DXF states no unit."), likeliest, others, largest, conversion)


def _asked(doubt: Message, likeliest: float, others: list[float], largest: float, conversion: Conversion) -> float:
    """Millimetres, centimetres and inches are always offered, beside the `others`."""
    offered = {name: unit for name, unit in UNIT_NAMES.items() if unit[0] in (1.0, CENTIMETRE, INCH, *others)}
    choices = tuple(
        Choice(name, Message(f"{words.capitalize()}: its largest part is ", Length(largest * mm)))
        for name, (mm, words) in offered.items()
    )
    taken = next(name for name, (mm, _) in offered.items() if mm == likeliest)
    read_as = Message(f" Read in {offered[taken][1]}, its largest part is ", Length(largest * likeliest))
    *units, last = (words.split()[0] for _, words in offered.values())
    text = Message(doubt, read_as, f". Is it drawn in {', '.join(units)} or {last}?")
    return offered[conversion.questions.ask(Question("scale-unit", "scale", text, choices, taken))][0]


def measure(loose: list[Shape], blocks: list[list[Shape]]) -> Measures:
    """How large the strokes are, in the drawing's own units. There is at least one."""
    groups = [lines for lines in (loose, *blocks) if lines]
    boxes = np.array([bounds_of(lines) for lines in groups])
    whole, sides = boxes[:, 1].max(axis=0) - boxes[:, 0].min(axis=0), boxes[:, 1] - boxes[:, 0]
    parts = _outline_sides(loose) if loose else np.zeros((0, 2))
    is_border = (parts >= WHOLE * whole).all(axis=1)
    is_piece = ~is_border & (parts.max(axis=1) > STITCH_HOLE * whole.min())
    has_border = bool(is_border.any() and np.count_nonzero(is_piece) >= FEWEST_IN_A_BORDER)
    parts = np.vstack([parts[~is_border] if has_border else parts, sides[bool(loose) :]])
    cut_lines = [lines for block in blocks if (lines := [shape for shape in block if shape.layer == "1"])]
    thinnest = min((np.ptp(bounds_of(lines), axis=0).min() for lines in cut_lines), default=np.inf)
    return Measures(whole.min(), sides.max(), parts.max(), thinnest, has_border)


def _outline_sides(strokes: list[Shape]) -> Points:
    """The width and height of each closed outline, or of all together if most lines close none."""
    lines = np.array([shapely.linestrings(stroke.points.round(DECIMALS)) for stroke in strokes], object)
    closed = shapely.is_closed(lines)
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines[~closed]))))
    rings = [*lines[closed], *chains[shapely.is_closed(chains)]]
    if sum(ring.length for ring in rings) <= MOST_OF_THE_INK * shapely.length(lines).sum():
        return np.ptp(bounds_of(strokes), axis=0)[None]
    sides, open_sides = _sides(rings), _sides(list(chains[~shapely.is_closed(chains)]))
    return open_sides if sides.max() < STITCH_HOLE * open_sides.max(initial=0) else sides


def _sides(lines: list[shapely.Geometry]) -> Points:
    bounds = shapely.bounds(lines).reshape(-1, 4)
    return bounds[:, 2:] - bounds[:, :2]
