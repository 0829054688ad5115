"""What a run changes of a marker's rules and order.

Inkscape fills a dialog from its last use, in any document, and never from the drawing. So a field may hold a value that
was not meant for this marker, and whatever it changes is said on the canvas.
"""

from collections.abc import Iterator

from marker_compact.model.message import Message, Setting, Text, Word, joined
from marker_compact.model.order import Order
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.rules import Rules
from marker_compact.model.summary import counted
from marker_compact.settings.options import Options
from marker_compact.settings.row import Row
from marker_compact.settings.table import STORED, TABLE
from marker_core.errors import name_list


def changes(before: Project, after: Project, order: Order, options: Options, is_marker: bool) -> Iterator[Text]:
    for material in (material for material in order.materials if before.has_cloth(material.material)):
        was = before.cloth(material.material).lying_rules
        if was.width and (changed := list(_changed_rules(was, material.rules))):
            yield Message(f"The dialog changed the rules for {material.material}: ", joined("; ", changed), ".")
    if is_marker:
        old, new = before.patterns[0], after.patterns[0]
        if _garments(old) != _garments(new):
            yield f"The dialog changed the order from {_garments(old)} to {_garments(new)}."
        if not options.fewer and not options.sizes and 1 < (options.copies or 1) < new.copies:
            fewer = f'"{TABLE["fewer"].label}" on the Order tab'
            yield f"The marker keeps its {new.copies} garments. For {options.copies}, tick {fewer}."
    lengths = {piece.id: piece.to_be.length for pattern in before.patterns for piece in pattern.pieces}
    pieces = (piece for pattern in after.patterns for piece in pattern.pieces if options.lengthen)
    if names := [piece.name for piece in pieces if piece.to_be.length != lengths.get(piece.id, 0)]:
        yield Message(f"The dialog changed the length of {name_list(names)}, by ", Setting("lengthen"), ".")
    given = (each for each in order.asked if each.answered and options.answers.get(each.id) == each.taken)
    if answered := [f"{each.id}={each.taken}" for each in given if before.answers.get(each.id) != each.taken]:
        yield f"The dialog answered {', '.join(answered)}."


def _changed_rules(before: Rules, after: Rules) -> Iterator[Message]:
    for row in STORED:
        old, new = _word(row, before), _word(row, after)
        if old != new:
            yield Message(f"{row.label.lower()} from ", old, " to ", new)


def _word(row: Row, rules: Rules) -> Word:
    value = getattr(rules, row.key)
    return "none" if value is None else row.kind.word(round(value, 3) if isinstance(value, float) else value)


def _garments(pattern: Pattern) -> str:
    sizes = ", ".join(f"{size}={count * pattern.copies}" for size, count in pattern.sizes.items() if size)
    ways = {"as drawn": pattern.as_drawn, f"grain {pattern.grain}": pattern.grain != "auto"}
    return ", ".join([sizes or counted(pattern.copies, "garment"), *(way for way, holds in ways.items() if holds)])
