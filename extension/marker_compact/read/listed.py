"""Pieces that a pattern's text lists by their measures, and does not draw: in a line, a list or a table.

Most measures in a pattern are of something else, such as the finished garment, the paper or a test square. So measures
count only with a name, and that must be a piece's, or have a count to cut.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import shapely

from marker_compact.model.pattern import Cut, MeasuredPiece, Point, Sides
from marker_compact.model.rules import same_name
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import Surroundings, read_label, states_a_quantity
from marker_compact.read.labels.grammar import Rule, has, kinds, phrases_of
from marker_compact.read.labels.lines import LONGEST_LINE, line_of
from marker_compact.read.labels.names import Worth, phrases_in
from marker_compact.read.labels.rectangles import (
    Statement,
    has_measures,
    is_one_length,
    name_in_a_sentence,
    names_a_part,
    statements_in,
    unit_in,
)
from marker_compact.read.pieces.owners import STRAY_LABEL
from marker_compact.read.sizes.names import size_name
from marker_compact.read.tables import Cell, Cells
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece
from marker_core import MarkerError

SHORTEST_MM, LONGEST_MM = 2.0, 50_000.0
"""Of a side: narrower than a piping's strip, and longer than a bolt."""
LEAST_LENGTH_MM = 30.0
"""In a text, smaller measures are of a hem, a buttonhole or a notch."""
YARDAGE_MM = 900.0
"""With both sides as long as the narrowest cloth is wide, and no count to cut, it is the cloth to buy."""
SAME_SIDE = 0.06
"""By this share, measures in inches and in centimetres differ through rounding."""
MOST_MEASURES = 600
"""Texts with measures that are read in one drawing or page: a table of 20 pieces in 30 sizes."""
MOST_LISTED = 40
"""Each is a question."""
HEADINGS = 2
"""Over a table's first column stand its own head and the table's title."""
LONGEST_QUOTE = 100

_CLOTH_TO_BUY = Rule("[generic cloth garment notion] $ | ^ STUFF+ filler")
"""As "Pocket fabric" and "Lining for the pockets"."""


@dataclass(frozen=True)
class _Entry:
    name: str
    sides: Sides
    cuts: tuple[Cut, ...]
    """Empty if it does not say."""
    cell: Cell
    names_itself: bool


@dataclass(frozen=True)
class _Context:
    """The texts round some measures that hold none themselves."""

    row: list[Cell]
    head: str
    """Of its own column."""
    titles: list[str]
    """Over its row's first cell, the nearest first."""
    cut_list: list[str]


def listed_in(texts: Sequence[Cell], pieces: Sequence[DrawnPiece] = ()) -> list[MeasuredPiece]:
    """Measures on one of the `pieces` are that piece's own, unless they come with another name."""
    measured = [cell for cell in texts if has_measures(cell.text)]
    has_columns = any(len(cell.text) <= words.LONGEST_NAME and _is_a_width(cell.text) for cell in texts)
    if not (measured or has_columns):
        return []
    cells = Cells(texts)
    found = [(cell, cell.text) for cell in measured[:MOST_MEASURES]]
    found += _in_two_columns(cells) if has_columns else ()
    outlines = shapely.STRtree([piece.outline for piece in pieces])
    entries = []
    for cell, text in found:
        under = [pieces[at] for at in outlines.query(shapely.Point(cell.at), "intersects")]
        for entry in _entries(cell, text, cells):
            if not under or (entry.names_itself and not any(_has_sides(piece, entry.sides) for piece in under)):
                entries.append(entry)
    return _gathered(entries)


def with_offers(pattern: DrawnPattern, elsewhere: Iterable[MeasuredPiece]) -> DrawnPattern:
    """With those that it lists and does not draw. Their lines are then no cut lists that have lost their piece."""
    listed = not_drawn([*pattern.listed, *elsewhere], pattern.every_piece)
    offered = {each.at for each in listed}
    standing = (
        question
        for question in pattern.questions
        if question.id != STRAY_LABEL.id or question.answered or not offered.issuperset(question.places)
    )
    return replace(pattern, listed=listed, questions=tuple(standing))


def not_drawn(listed: Iterable[MeasuredPiece], pieces: Sequence[DrawnPiece]) -> tuple[MeasuredPiece, ...]:
    """Each once, under a name of its own."""
    kept: list[MeasuredPiece] = []
    for rectangle in islice(listed, MOST_MEASURES):
        namesakes = [each for each in kept if _words_of(each.name.rstrip("0123456789")) == _words_of(rectangle.name)]
        if any(_is_drawn_as(rectangle, piece) for piece in pieces) or any(_repeats(rectangle, e) for e in namesakes):
            continue
        kept.append(replace(rectangle, name=f"{rectangle.name} {len(namesakes) + 1}") if namesakes else rectangle)
    return tuple(kept[:MOST_LISTED])


def _is_a_width(text: str) -> bool:
    return words.WIDTH.search(text) and len(text.split()) <= 3


def _in_two_columns(cells: Cells) -> Iterator[tuple[Cell, str]]:
    """A table with a column of widths and one of lengths."""
    lengths = (cell for cell in cells.all if len(cell.text) <= words.LONGEST_NAME and is_one_length(cell.text))
    for cell in islice(lengths, MOST_MEASURES):
        if _is_a_width(_head_of(cell, cells)):
            others = (each for each in cells.row(cell) if is_one_length(each.text))
            if other := next((each for each in others if words.LENGTH.search(_head_of(each, cells))), None):
                yield cell, f"{cell.text} x {other.text}"


def _head_of(cell: Cell, cells: Cells) -> str:
    """Over a bare number stand others, and over measures a size may."""
    is_bare = is_one_length(cell.text)
    heads = (each.text for each in cells.column(cell) if not has_measures(each.text))
    return next((text for text in heads if any(map(str.isalnum, text)) and not (is_bare and is_one_length(text))), "")


def _entries(cell: Cell, text: str, cells: Cells) -> Iterator[_Entry]:
    statements = statements_in(text)
    if all(each.is_unclear for each in statements):
        return
    context = _context(cell, cells)
    headings = [context.head, *(title for title in context.titles if not _name_in(title))][: HEADINGS + 1]
    unit = statements[-1].units[0] or next(filter(None, map(unit_in, headings)), "")
    for statement in statements:
        said = [each for each in statements if each.size] if statement.size else [statement]
        own_name, own_lines = _own_name(said[0]), [each.cut_list for each in said if each.cut_list]
        is_to_be_cut = has(phrases_of(said[0].words), "cut")
        if statement.is_unclear or _is_of_something_else(statement.words, own_name):
            continue
        if not is_to_be_cut and any(map(_is_not_for_cutting, headings)):
            continue
        size, name, lines = statement.size, own_name, own_lines + context.cut_list
        if not name and not _is_prose(said[0].words):
            beside = [*(each.text for each in context.row if each.left < cell.left), context.head]
            size = size or next((found.name for each in beside if (found := size_name(each))), "")
            title = next((each for each in (*beside, *context.titles) if _name_in(each)), "")
            name, lines = ("", []) if _is_not_for_cutting(title) else (_name_in(title), [*lines, title])
        with suppress(MarkerError):  # Such as 1,500 mm, which can be read in two ways.
            if name and (sides := statement.sides(unit)) and _is_a_piece(name, sides, lines):
                label = dict.fromkeys([name, *lines])
                cuts = read_label(label, Surroundings(has_grain=True)).cuts
                yield _Entry(name, Sides(size, *sides), cuts, replace(cell, text=text), bool(own_name))


def _context(cell: Cell, cells: Cells) -> _Context:
    whole_row = cells.row(cell)
    row = [each for each in whole_row if not has_measures(each.text) and each is not cell]
    over = (each.text for each in cells.column(whole_row[0]))
    titles = (text for text in over if not (has_measures(text) or size_name(text) or is_one_length(text)))
    cut_list = []
    for each in row:
        head = _head_of(each, cells)
        if each.text.isdecimal() and has(phrases_of(head), kinds("cut STUFF")):
            cut_list.append(f"cut {each.text} {head if has(phrases_of(head), kinds('STUFF')) else ''}".strip())
        elif _is_only_a_cut_list(each.text):
            cut_list.append(each.text)
    below = cells.below(cell)
    if below and _is_only_a_cut_list(below.text) and len(cells.row(below)) == 1:
        cut_list.append(below.text)
    return _Context(row, _head_of(cell, cells), list(titles), cut_list)


def _is_only_a_cut_list(text: str) -> bool:
    line = line_of(text)
    return (line.counts or line.qualifies) and not has(line.tokens, kinds("NAME dimensions")) and not has_measures(text)


def _own_name(statement: Statement) -> str:
    """A sentence names a piece only if it says to cut."""
    tokens = phrases_of(statement.words)
    is_to_be_cut = has(tokens, "cut") or has(tokens[:1], "count")
    name = _name_in(statement.heading)
    if name and not (has(tokens, "sewing") and not is_to_be_cut):
        return name
    in_a_sentence = name_in_a_sentence(statement.words) if is_to_be_cut else ""
    return in_a_sentence if has(phrases_of(in_a_sentence), kinds("NAME")) else ""


def _name_in(text: str) -> str:
    if size_name(text):
        return ""
    named = [each for each in phrases_in(text) if each.worth >= Worth.WORDS and not _is_a_head(each.text)]
    return max(named, key=lambda each: each.worth).text if named else ""


def _is_a_head(text: str) -> bool:
    """Of a table's column. A "Full length tie" is none."""
    is_a_word_for_one = any(each.search(text) for each in (words.WIDTH, words.LENGTH, words.TABLE_HEAD, words.NOT_CUT))
    return is_a_word_for_one and not names_a_part(phrases_of(text)[-1:])


def _is_prose(text: str) -> bool:
    return has(phrases_of(text), kinds("NAME sewing notion"))


def _is_not_for_cutting(text: str) -> bool:
    return words.NOT_CUT.search(text) or words.SCALE_BOX.search(text)


def _is_of_something_else(said: str, name: str) -> bool:
    """Elastic and webbing have measures too, and are not cut from cloth. A "Zipper tab" is."""
    tokens = phrases_of(said[:LONGEST_LINE])
    of_name = phrases_of(name)
    in_its_name = sum(token.kind == "notion" for token in of_name) if has(of_name[-1:], "part") else 0
    is_a_notion = sum(token.kind == "notion" for token in tokens) > in_its_name
    return _is_not_for_cutting(said) or (is_a_notion and not has(tokens, kinds("STUFF")))


def _is_a_piece(name: str, sides: tuple[float, float], lines: Sequence[str]) -> bool:
    length, width = sides
    if width < SHORTEST_MM or not LEAST_LENGTH_MM <= length <= LONGEST_MM:
        return False
    tokens = phrases_of(name)
    if any(has(phrases_of(line), "cut") for line in lines):
        return True
    is_cloth = _CLOTH_TO_BUY.found_in(tokens) or width >= YARDAGE_MM
    is_a_place = words.PLACE.fullmatch(name) and not any(map(states_a_quantity, lines))
    return names_a_part(tokens) and not is_cloth and not is_a_place


def _gathered(entries: Iterable[_Entry]) -> list[MeasuredPiece]:
    """The sizes of one piece are one rectangle."""
    rectangles: list[MeasuredPiece] = []
    latest: dict[str, int] = {}
    for entry in entries:
        at = latest.get(entry.name)
        sizes = [each.size for each in rectangles[at].sides] if at is not None else []
        if at is not None and entry.sides.size and all(sizes) and entry.sides.size not in sizes:
            rectangles[at] = replace(rectangles[at], sides=(*rectangles[at].sides, entry.sides))
            continue
        latest[entry.name] = len(rectangles)
        quote = entry.cell.text if len(entry.cell.text) <= LONGEST_QUOTE else entry.cell.text[:LONGEST_QUOTE] + "…"
        rectangles.append(
            MeasuredPiece(words.tidy(entry.name), (entry.sides,), entry.cuts or (Cut(),), quote, entry.cell.at)
        )
    return rectangles


def _repeats(one: MeasuredPiece, earlier: MeasuredPiece) -> bool:
    """As the same table in other units does, and a step of the instructions that gives no count."""
    known = {each.size: each for each in earlier.sides}
    has_its_sides = all(each.size in known and _are_alike(each[1:], known[each.size][1:]) for each in one.sides)
    return has_its_sides and one.cuts in (earlier.cuts, (Cut(),))


def _are_alike(one: Sequence[float], other: Sequence[float]) -> bool:
    return all(math.isclose(a, b, rel_tol=SAME_SIDE) for a, b in zip(sorted(one), sorted(other), strict=True))


def _words_of(name: str) -> set[str]:
    """In the singular, as far as an s shows it."""
    return {word.removesuffix("s") for word in words.plain(words.in_words(name)).split()}


def _is_drawn_as(rectangle: MeasuredPiece, piece: DrawnPiece) -> bool:
    """By its name; or by its measures, if the names may be of one piece."""
    ours, theirs = _words_of(rectangle.name), _words_of(piece.name)
    if ours == theirs or same_name(rectangle.name, piece.name):
        return True
    may_be_it = bool(ours & theirs) or not _name_in(piece.name) or not names_a_part(phrases_of(rectangle.name))
    return may_be_it and any(_has_sides(piece, sides) for sides in rectangle.sides)


def _has_sides(piece: DrawnPiece, sides: Sides) -> bool:
    """As it is drawn, or unfolded."""
    corners: list[Point] = list(shapely.oriented_envelope(piece.outline).exterior.coords)
    one, other = math.dist(corners[0], corners[1]), math.dist(corners[1], corners[2])
    ways = [(one, other), (2 * one, other), (one, 2 * other)] if piece.folds else [(one, other)]
    return any(_are_alike(way, sides[1:]) for way in ways)
