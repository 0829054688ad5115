"""A rectangle as a person types it. What could be read in two ways is refused, as nobody is there to ask."""

from marker_compact.model.pattern import Cut, MeasuredPiece, Sides
from marker_compact.model.summary import printable
from marker_compact.read.labels import ambiguities, words
from marker_compact.read.labels.cut_lists import Surroundings, read_label
from marker_compact.read.labels.grammar import has, kinds, phrases_of
from marker_compact.read.labels.lines import LONGEST_LINE
from marker_compact.read.labels.rectangles import Statement, name_in_a_sentence, statements_in
from marker_compact.read.listed import LONGEST_MM, SHORTEST_MM
from marker_core import MarkerError

EXAMPLE = '"Tie: 3 x 20 in, cut 2"'


def typed_rectangle(typed: str, name: str = "") -> MeasuredPiece:
    """Unless it has a `name`, what stands before a colon is that, whatever it says."""
    text, name = (" ".join(printable(each).split()) for each in (typed, name))
    if len(text) > LONGEST_LINE:
        raise MarkerError(f'"{text[:40]}…" is too long. Write it like {EXAMPLE}.')
    heading, _, rest = text.partition(":")
    if not name and statements_in(rest) and not has(phrases_of(heading), "count"):
        name, text = heading.strip(), rest
    if not (statements := statements_in(text)):
        raise MarkerError(f'"{name or text}" needs two measures. Give its width and its length, like {EXAMPLE}.')
    said = [each.words for each in statements]
    if not name:
        name, said[0] = statements[0].heading or name_in_a_sentence(said[0]), statements[0].cut_list
    if not name:
        raise MarkerError(f'"{text}" has no name. Write it like {EXAMPLE}.')
    if len(name) > words.LONGEST_NAME:
        raise MarkerError(f'Give "{name[:40]}…" a name of up to {words.LONGEST_NAME} letters.')
    return MeasuredPiece(name, _sides(name, statements), _cuts(name, [each for each in said if each]))


def _sides(name: str, statements: list[Statement]) -> tuple[Sides, ...]:
    sizes = [each.size for each in statements]
    if len(sizes) > 1 and (not all(sizes) or len(set(sizes)) < len(sizes)):
        way_out = 'Add each piece by itself, or name each size once, like "Band: S 5 x 40 cm, M 5 x 42 cm".'
        raise MarkerError(f'"{name}" has several measures. {way_out}')
    sides = []
    for each in statements:
        if each.is_unclear:
            raise MarkerError(f'It is unclear which numbers are the two sides of "{name}". Write it like {EXAMPLE}.')
        if (both := each.sides(statements[-1].units[0])) is None:
            bare = " x ".join(each.lengths)
            raise MarkerError(f'The measures of "{name}" have no unit. Write "{bare} cm", "{bare} mm" or "{bare} in".')
        if not (both[1] >= SHORTEST_MM and both[0] <= LONGEST_MM):
            raise MarkerError(f'Give "{name}" sides from {SHORTEST_MM:g} mm to {LONGEST_MM / 1000:g} m.')
        sides.append(Sides(each.size, *both))
    return tuple(sides)


def _cuts(name: str, lines: list[str]) -> tuple[Cut, ...]:
    """A material that no table knows is taken at its word."""
    for line in lines:
        if has(phrases_of(line), kinds("measure decimal number allowance")):
            way_out = f"Give only its two sides, with any seam allowance in them, and its cut list, like {EXAMPLE}."
            raise MarkerError(f'Not all of "{line}" was understood for "{name}". {way_out}')
    meaning = read_label([name, *lines], Surroundings(has_fold=False, has_grain=True))
    of_a_material = {each.line for each, _ in meaning.others if each.question == ambiguities.MATERIAL}
    for ambiguity, _ in meaning.others:
        is_its_material = (
            ambiguity.question in (ambiguities.MATERIAL, ambiguities.UNREAD) and ambiguity.line in of_a_material
        )
        if not is_its_material and ambiguity.line != name:
            way_out = 'Write its cut list like "cut 2", or "cut 1 on fold, cut 1 lining".'
            raise MarkerError(f'"{ambiguity.line}" can be read in more than one way for "{name}". {way_out}')
    cuts = meaning.cuts or (Cut(),)
    if not any(cut.quantity for cut in cuts):
        raise MarkerError(f'By its words, none of "{name}" is cut. Say how many, like {EXAMPLE}.')
    return cuts
