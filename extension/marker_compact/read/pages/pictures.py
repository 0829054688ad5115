"""What is drawn among the pieces and would pass for one: the frame of a photograph, and a diagram of the pieces."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from marker_compact.model.question import Questions
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.labels.words import SIZE, plain
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assembly import SheetInk
from marker_compact.read.pages.instructions import is_a_label
from marker_compact.read.pages.page import LONG_MM, PageLine, area_of, stated_in
from marker_compact.read.pages.windows import ON_EDGE_MM

PICTURED_SHARE = 0.6
"""Of a frame, which its pictures fill. A logo on a piece fills less."""
MOST_PICTURES = 200
"""Of a sheet, the largest. Some producers cut one picture into thousands of strips."""
LARGEST_SHARE = 0.25
"""Of its piece's area. A diagram is drawn at half size or less."""
LIGHTER = 0.7
"""Of the width of its piece's line. A drawing's pen grows thin as it is made smaller."""
SHORTEST_NAME = 4
NEIGHBOUR_MM = 40.0
"""The shapes of one diagram, in one pen, lie this near each other."""
MOST_OUTLINES = 200
"""A nest of sizes has more, and its diagrams are on the pages of instructions."""


def drop_picture_frames(sheets: list[SheetInk], asking: Questions) -> None:
    """A printed panel is a picture in a box too, so it is asked about."""
    frames = {sheet: found for sheet in sheets if sheet.pictures and (found := _picture_frames(sheet))}
    pages = [page for sheet in frames for page in sheet.pages if page.pictures]
    if frames and not questions.cuts_picture_frames(asking, pages):
        for sheet, found in frames.items():
            sheet.lines = [line for line in sheet.lines if line not in found]


def _picture_frames(sheet: SheetInk) -> set[PageLine]:
    pictures, found = sorted(sheet.pictures, key=boxes.area)[-MOST_PICTURES:], set()
    for line in (line for line in sheet.lines if line.extent > LONG_MM and line.is_box):
        held = shapely.union_all(
            [shapely.box(*each) for each in pictures if boxes.holds(line.bounds, each, ON_EDGE_MM)]
        )
        is_labelled = any(boxes.holds(line.bounds, text.bounds) and is_a_label(text) for text in sheet.texts)
        if held.area > PICTURED_SHARE * boxes.area(boxes.common(line.bounds, sheet.box)) and not is_labelled:
            found.add(line)
    return found


@dataclass(eq=False)
class Outline:
    sheet: SheetInk
    line: PageLine
    area: shapely.Geometry
    label: list[str]


def drop_diagrams(sheets: list[SheetInk], asking: Questions) -> None:
    lines = [(sheet, line) for sheet in sheets for line in sheet.lines if _may_be_an_outline(line)]
    if len(lines) > MOST_OUTLINES:
        return
    widths = [line.pen.width for _, line in lines]
    if not lines or min(widths) >= LIGHTER * max(widths):
        return
    outlines = [_outline(sheet, line) for sheet, line in lines]
    named = [small for small in outlines if any(_pictures(small, piece) for piece in outlines)]
    grounds = {small: _ground(small, outlines) for small in named}
    diagrams = [(small, ground) for small, ground in grounds.items() if not _is_a_placement(small, ground, outlines)]
    if diagrams and not questions.cuts_diagrams(asking, [small.label[0] for small, _ in diagrams]):
        for small, ground in diagrams:
            small.sheet.lines = [line for line in small.sheet.lines if not boxes.holds(ground, line.bounds)]
            small.sheet.texts = [text for text in small.sheet.texts if not boxes.holds(ground, text.bounds)]


def _may_be_an_outline(line: PageLine) -> bool:
    return line.stroked and line.closed and line.extent > LONG_MM / 2 and "name" not in stated_in(line.pen.layers)


def _outline(sheet: SheetInk, line: PageLine) -> Outline:
    area = area_of([line.points], False)
    texts = [text for text in sheet.texts if shapely.intersects_xy(area, *boxes.centre(text.bounds))]
    return Outline(sheet, line, area, [text.words for text in texts])


def _pictures(small: Outline, piece: Outline) -> bool:
    """It has the piece's name and no more, on a far smaller shape in a lighter line."""
    if len(small.label) != 1 or len(small.label[0]) < SHORTEST_NAME or states_a_cut(small.label[0]):
        return False
    if small.area.area > LARGEST_SHARE * piece.area.area or small.line.pen.width >= LIGHTER * piece.line.pen.width:
        return False
    name = plain(small.label[0]).split()
    if SIZE.search(plain(small.label[0])):
        return False
    return not _lies_on(small, piece) and any(plain(words).split()[: len(name)] == name for words in piece.label)


def _lies_on(small: Outline, other: Outline) -> bool:
    return small.sheet is other.sheet and other.area.area > small.area.area and other.area.intersects(small.area)


def _is_a_placement(small: Outline, ground: boxes.Box, outlines: list[Outline]) -> bool:
    """On a piece, it marks where another is sewn."""
    return any(_lies_on(small, other) and not boxes.holds(ground, other.line.bounds) for other in outlines)


def _ground(small: Outline, outlines: list[Outline]) -> boxes.Box:
    """The bounds of its diagram: the shapes in its pen beside it, and a light box round them."""
    own = [each for each in outlines if each.sheet is small.sheet]
    members, ground = [small], small.line.bounds
    while more := [each for each in _beside(ground, small, own) if each not in members]:
        members += more
        ground = boxes.around(each.line.bounds for each in members)
    heaviest = max(each.line.pen.width for each in outlines)
    borders = (each.line for each in own if each.line.is_box and each.line.pen.width < LIGHTER * heaviest)
    return min((line.bounds for line in borders if _is_border(line, ground)), key=boxes.area, default=ground)


def _beside(ground: boxes.Box, small: Outline, own: list[Outline]) -> Iterator[Outline]:
    near = boxes.grown(ground, NEIGHBOUR_MM)
    for each in own:
        is_small = each.area.area * LARGEST_SHARE < small.area.area
        alike = each.line.pen == small.line.pen and not any(map(states_a_cut, each.label))
        if is_small and alike and boxes.meet(each.line.bounds, near):
            yield each


def _is_border(line: PageLine, ground: boxes.Box) -> bool:
    """A page's frame holds the diagram too, but is far larger."""
    fits = boxes.area(ground) > LARGEST_SHARE * boxes.area(line.bounds)
    return fits and boxes.holds(line.bounds, ground) and not boxes.same(line.bounds, ground)
