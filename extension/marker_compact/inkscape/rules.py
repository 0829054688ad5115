"""Extensions → Compact Marker: Rules: set, show and clear our attributes on the selection."""

from collections.abc import Callable, Iterator
from functools import partial

from lxml import etree

from marker_compact.inkscape.fields import DialogFields, Reply
from marker_compact.model.rules import DEFAULT_MATERIAL, MOST_TILT
from marker_compact.model.units import format_number
from marker_compact.read import read_pattern
from marker_compact.settings.kinds import ROTATIONS
from marker_compact.settings.options import Options
from marker_compact.settings.parsers import parse_rotations
from marker_compact.store import attributes
from marker_compact.store.attributes import settings
from marker_compact.store.matches import OF_A_MATCH, parse_match, spell_match
from marker_compact.store.record import refuse_later_format
from marker_compact.store.rules import stated, stated_width
from marker_compact.svg.document import LABEL, Element, is_layer, load, tag
from marker_compact.svg.drawn import DrawnPiece
from marker_core import MarkerError

PIECE_RULES = {
    "cut": ("name", "quantity", "pair", "fold", "material", "size", "block"),
    "lay": ("pinned", "rotations", "flip", "tilt", "bias", "buffer"),
}
SHAPE_RULES = ("role", *OF_A_MATCH, "flaw", "cloth")
ALL_RULES = (*PIECE_RULES["cut"], *PIECE_RULES["lay"], *SHAPE_RULES)
TYPED = ("name", "quantity", "material", "size", "rotations", "tilt", "buffer", "block")
WORDS = {"true": "yes", "false": "no"}
DASHES = ("-", "–", "—")

Changes = dict[str, str | None]
"""Values by the rule's name; None removes the rule."""


def edit_rules(fields: DialogFields, drawing: bytes) -> Reply:
    """Apply the open tab alone: the others still hold what was meant for an earlier selection."""
    document = load(drawing)
    refuse_later_format(document.getroot())
    by_id = {name: element for element in document.iter(etree.Element) if (name := element.get("id"))}
    selection = [by_id[name] for name in fields.selection if name in by_id]
    if not selection:
        raise MarkerError("Nothing is selected. Select the pieces or lines that the rule is for, and apply it again.")
    tab = fields.value("tab")
    if tab == "show":
        return Reply(message=_listing(selection))
    if tab == "clear":
        for element in _within(selection):
            _change(element, dict.fromkeys(_clearable(element)))
    elif tab == "shape":
        for element in selection:
            _change(element, _role(fields.value("role"), element, fields.text("cloth-material")))
    elif tab == "match":
        for element in selection:
            _change(element, _role("match", element, None) | _match(fields, element))
    else:
        changes = _piece_rules(fields, PIECE_RULES[tab])
        for holder in _holders(selection, by_id, drawing, named=bool(changes.get("name"))):
            for inner in holder.iterdescendants(etree.Element):
                _change(inner, dict.fromkeys(changes))
            _change(holder, changes)
    return Reply(etree.tostring(document, xml_declaration=True, encoding="UTF-8"))


def _change(element: Element, changes: Changes) -> None:
    for rule, value in changes.items():
        attributes.put(element, rule, value)


def _within(selection: list[Element]) -> Iterator[Element]:
    """A bolt is left out: its turns, flip and tilt are the whole marker's, and belong to the main dialog."""
    for selected in selection:
        yield from (element for element in selected.iter(etree.Element) if "bolt" not in settings(element))


def _clearable(element: Element) -> list[str]:
    """On a marker, what a piece is, and what its lines are, is a record of how it was laid."""
    placed = any("piece" in settings(outer) for outer in (element, *element.iterancestors()))
    return [rule for rule in ALL_RULES if not (placed and rule in ("name", "material", "size", "bias", "role"))]


def _called(element: Element) -> str:
    """As Inkscape's Objects panel has it."""
    return f'"{element.get(LABEL) or element.get("id") or tag(element)}"'


def _listing(selection: list[Element]) -> str:
    lines = []
    for element in _within(selection):
        if rules := [
            f"{rule} {WORDS.get(value, value)}" for rule, value in settings(element).items() if rule in ALL_RULES
        ]:
            lines.append(f"{_called(element)}: {'; '.join(rules)}")
    return "\n".join(lines) or "No rule is set on the selection. Its labels and the marker's rules apply."


def _role(role: str, element: Element, material: str | None) -> Changes:
    if role not in ("clear", "ignore") and "piece" in settings(element):
        raise MarkerError(f"{_called(element)} is a whole piece. Ctrl+click the line in it, and apply again.")
    if role in ("grain", "fold", "outline", "hole", "flaw", "cloth") and tag(element) == "text":
        raise MarkerError(f"{_called(element)} is text. Select a line or a shape, and apply again.")
    changes: Changes = dict.fromkeys(SHAPE_RULES)
    if role in ("match", "flaw"):
        changes[role] = "true"
    elif role == "cloth":
        changes[role] = material or DEFAULT_MATERIAL
    elif role != "clear":
        changes["role"] = role
    return changes


def _match(fields: DialogFields, element: Element) -> Changes:
    if tag(element) == "text" or is_layer(element):
        raise MarkerError(
            f"{_called(element)} is no point. Draw a small circle on the piece, select it, and apply again."
        )
    stated = {"match": fields.text("match-name") or "", "match-way": fields.value("match-way")}
    return dict(spell_match(parse_match(stated, (0.0, 0.0), "The dialog")))


def _quantity(text: str) -> str:
    if not (text.isascii() and text.isdigit() and len(text) < 5 and int(text) > 0):
        raise MarkerError(f'The quantity is "{text}". Give a whole number from 1 to 9999.')
    return str(int(text))


def _tilt(text: str) -> str:
    try:
        return format_number(stated({"tilt": text}, "tilt", ""))
    except ValueError:
        raise MarkerError(f'The tilt is "{text}". Give degrees from 0 to {MOST_TILT:g}.') from None


def _width(rule: str, text: str) -> str:
    try:
        return format_number(stated_width({rule: text}, rule, ""))
    except ValueError:
        raise MarkerError(f'The {rule} is "{text}". Give a length from 0 to 1 m, such as 5 mm.') from None


TIDY: dict[str, Callable[[str], str]] = {
    "quantity": _quantity,
    "tilt": _tilt,
    "rotations": lambda text: ROTATIONS.spell(parse_rotations(text)),
    "buffer": partial(_width, "buffer"),
    "block": partial(_width, "block"),
}
CLEARED = {"block": "0"}
"""A placed piece does not state its pattern's block, so there is nothing on it to remove."""


def _piece_rules(fields: DialogFields, rules: tuple[str, ...]) -> Changes:
    changes: Changes = {}
    for rule in rules:
        if text := fields.text(rule) if rule in TYPED else fields.choice(rule):
            cleared = text in DASHES if rule in TYPED else text == "clear"
            printable = "".join(sign if sign.isprintable() else " " for sign in text)
            changes[rule] = CLEARED.get(rule) if cleared else TIDY.get(rule, str)(printable)
    if not changes:
        raise MarkerError("This tab changes nothing as it stands. Fill in a field, and apply again.")
    return changes


def _holders(selection: list[Element], by_id: dict[str, Element], drawing: bytes, named: bool) -> list[Element]:
    """For each piece that the selection touches, the element that holds its rules.

    They are found in the reader's copy and set in the user's, where clones are still linked and paths whole.
    """
    pattern = read_pattern(drawing, Options())
    chosen = {element.get("id") for element in selection}
    pieces = [piece for piece in (*pattern.pieces, *pattern.unselected) if _touches(piece, chosen)]
    if pieces:
        return [_holder(piece, by_id) for piece in pieces]
    if named and all(tag(element) == "g" and not is_layer(element) for element in selection):
        return selection
    raise MarkerError(
        "The selection holds no piece. Select a closed outline. To make a piece of something else, "
        'group it and give it a name on the "Cut list" tab.'
    )


def _touches(piece: DrawnPiece, chosen: set[str | None]) -> bool:
    return any(
        element.get("id") in chosen
        for part in piece.parts
        for element in (*part.element.iterancestors(), *part.element.iter(etree.Element))
    )


def _holder(piece: DrawnPiece, by_id: dict[str, Element]) -> Element:
    placed = [part.element for part in piece.parts if "piece" in settings(part.element)]
    alone = [piece.parts[0].element] if len(piece.parts) == 1 else []
    around = [] if piece.cut_element is None else [piece.cut_element]
    for candidate in (*placed, *alone, *around):
        if (holder := by_id.get(candidate.get("id") or "")) is not None:
            return holder
    raise MarkerError(
        f'"{piece.name}" is no object of its own, so it cannot hold a rule. '
        "Group its lines with Ctrl+G, or unlink it if it is in a clone, and apply the rule again."
    )
