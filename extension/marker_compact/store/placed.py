"""What a placed piece remembers: the pattern piece that it stands for, its form, and landmarks on its cut line."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.cloth import Placed
from marker_compact.model.form import Form
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Matrix
from marker_compact.settings.parsers import is_on
from marker_compact.store import attributes, fingerprints
from marker_compact.store.rules import spell_piece_rules
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import DrawnBolt, DrawnPattern, DrawnPiece, Origin, Part, Placing
from marker_compact.svg.lengths import BadValue
from marker_compact.svg.shapes import Flattened, subpaths
from marker_compact.svg.transforms import Points, parse_transform

LANDMARKS = 5
"""Spread evenly along the cut line from its start. They tell a turn or a flip even of a square."""
OWN_RULES = ("rotations", "flip", "tilt", "pinned", "buffer")
CUT_LIST = ("cuts", "quantity", "pair", "fold", "bias", "cross-grain", "wrong-side-up", "block")
"""We never write these on a placed piece's group, so there they are a new wish of the user's."""
IDENTITY = ("of", "form", "landmarks")
ON_THE_GROUP = (
    "piece",
    "content",
    "cut",
    "material",
    "size",
    "garment",
    "hand",
    "half",
    "awaits",
    "stored",
    "placement",
    fingerprints.NAME,
)
"""With the rules, these stand on the piece's group alone, so that there is one place to change them."""


def with_placings(pattern: DrawnPattern) -> DrawnPattern:
    """The pattern, with all that the order needs to know of its elements as plain data."""
    known: Flattened = {}
    return replace(
        pattern,
        pieces=tuple(_described(drawn, known) for drawn in pattern.pieces),
        unselected=tuple(_described(drawn, known) for drawn in pattern.unselected),
        bolts=tuple(map(_with_own_bounds, pattern.bolts)),
    )


def _with_own_bounds(bolt: DrawnBolt) -> DrawnBolt:
    try:
        x, y, width, height = (float(bolt.element.get(name, "0")) for name in ("x", "y", "width", "height"))
    except ValueError:
        return bolt
    return replace(bolt, own_bounds=(x, y, x + width, y + height))


def _ids(elements: Iterable[Element]) -> tuple[str, ...]:
    return tuple(name for element in elements if (name := element.get("id")))


def _described(drawn: DrawnPiece, known: Flattened) -> DrawnPiece:
    elements = [element for part in drawn.parts for element in part.element.iter("{*}*")]
    tagged = next(filter(None, (attributes.get(part.element, "stored") for part in drawn.parts)), None)
    return replace(
        drawn,
        ids=_ids(elements),
        outer_ids=_ids(ancestor for part in drawn.parts[:1] for ancestor in part.element.iterancestors()),
        placing=_placing(drawn, elements, known),
        stored_as=_origin(tagged or drawn.settings.get("stored")),
        is_as_left=_is_as_left(drawn) if tagged else None,
    )


def _is_as_left(drawn: DrawnPiece) -> bool | None:
    states = {fingerprints.is_as_stamped(part.element) for part in drawn.parts}
    return None if states == {None} else states == {True}


def _placing(drawn: DrawnPiece, elements: list[Element], known: Flattened) -> Placing | None:
    group = next((part for part in drawn.parts if attributes.has(part.element, "piece")), None)
    cut = next((element for element in elements if attributes.has(element, "cut")), None)
    if group is None and cut is None:
        return None
    stated = attributes.settings(group.element) if group else {}
    identity = (attributes.settings(cut) if cut is not None else {}) | stated
    form, then = _numbers(identity.get("form"), len(Form._fields)), _numbers(identity.get("landmarks"), 2 * LANDMARKS)
    now = _landmarks_on_page(drawn, cut, known) if cut is not None and then else None
    return Placing(
        group,
        group.parent_matrix @ parse_transform(group.element.get("transform")) if group else None,
        stated,
        origin=_origin(identity.get("of")),
        form=Form(*form) if form else None,
        landmarks=None if now is None else (np.reshape(then, (-1, 2)), now),
        has_stated_grain=any(attributes.get(element, "role") == "grain" for element in elements),
        holds_flaw=any(is_on(attributes.get(element, "flaw")) for element in elements),
        is_intact=fingerprints.is_as_stamped(group.element, of_content=True) if group else None,
        captions=tuple(element.text or "" for element in elements if attributes.has(element, "caption")),
    )


def _origin(text: str | None) -> Origin | None:
    words = (text or "").split(maxsplit=2)
    return Origin(*words) if len(words) > 1 else None


def spell_origin(origin: Origin) -> str:
    return f"{origin.source} {origin.key} {origin.material}".strip()


def _numbers(text: str | None, count: int) -> list[float]:
    try:
        numbers = [float(word) for word in (text or "").split()]
    except ValueError:
        return []
    return numbers if len(numbers) == count and all(map(math.isfinite, numbers)) else []


def _spell_numbers(numbers: Iterable[float]) -> str:
    return " ".join(f"{round(number, 2) + 0.0:.12g}" for number in numbers)


def _landmarks_on_page(drawn: DrawnPiece, cut: Element, known: Flattened) -> Points | None:
    line = [cut, *cut.iterancestors()]
    part = next(part for part in drawn.parts if part.element in line)
    return _landmarks(cut, part, known)


def _landmarks(cut: Element, within: Part, known: Flattened) -> Points | None:
    line, matrix = [cut, *cut.iterancestors()], within.parent_matrix
    try:
        for element in reversed(line[: line.index(within.element) + 1]):
            matrix = matrix @ parse_transform(element.get("transform"))
        rings = [shapely.LinearRing(each.points) for each in subpaths(cut, matrix, known=known) if len(each.points) > 2]
    except BadValue:
        return None
    if not rings:
        return None
    outer = max(rings, key=lambda ring: ring.envelope.area)
    return shapely.get_coordinates(
        shapely.line_interpolate_point(outer, np.arange(LANDMARKS) / LANDMARKS, normalized=True)
    )


def forget_placing(element: Element) -> None:
    """For an element that goes into a new group, or is no longer on a marker."""
    for name in (*ON_THE_GROUP, *OWN_RULES, *IDENTITY):
        attributes.put(element, name, None)


def remember_placing(group: Element, ordered: OrderedPiece, placed: Placed, material: str) -> None:
    """State on a piece's group what it is."""
    piece = ordered.piece
    stated = {
        "piece": piece.name,
        "name": None,
        "placement": str(placed.id),
        "material": material,
        "size": ordered.size,
        "garment": str(ordered.garment),
        "hand": ordered.hand,
        "half": "true" if piece.on_fold else None,
        "pinned": "true" if placed.pinned else None,
        **spell_piece_rules(ordered.rules),
    }
    for name, value in stated.items():
        attributes.put(group, name, value)
    # If the piece is ungrouped by hand, this is left to say that it is still one piece, whole, and cut once.
    for content in (child for child in group if attributes.has(child, "content")):
        whole = {"name": piece.name, "quantity": "1", "material": material, "size": ordered.size}
        for name, value in (whole | {"fold": str(piece.on_fold).lower()}).items():
            attributes.put(content, name, value)
    # On the cut line as well as the group, so that it outlasts the loss of either.
    for element in (group, *attributes.having(group, "cut")[:1]) if placed.pattern and placed.form else ():
        attributes.put(element, "of", spell_origin(Origin(placed.pattern, placed.key, material)))
        attributes.put(element, "form", _spell_numbers(placed.form or ()))


def remember_landmarks(group: Element, to_piece: Matrix, known: Flattened) -> None:
    """`to_piece` leads from the group's parent to the piece's own coordinates."""
    for cut in attributes.having(group, "cut")[:1]:
        if (points := _landmarks(cut, Part(group, to_piece), known)) is not None:
            attributes.put(cut, "landmarks", _spell_numbers(points.ravel()))


def keep_landmarks(group: Element, landmarks: Points) -> None:
    for cut in attributes.having(group, "cut")[:1]:
        attributes.put(cut, "landmarks", _spell_numbers(landmarks.ravel()))


def unseen_groups(pattern: DrawnPattern) -> list[Element]:
    """Our groups in which the reader found no piece."""
    seen = {drawn.group.element for drawn in pattern.every_piece if drawn.group}
    return [group for group in attributes.having(pattern.document.getroot(), "piece") if group not in seen]
