"""What an item's attributes and names say of all that is in it: its role, its size, and its piece.

A plain drawing needs none of this.
"""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

import numpy as np

from marker_compact.model.transforms import axes, heading
from marker_compact.read.counting import Tally
from marker_compact.read.ink import Figure, Ink, Item, Place, as_point
from marker_compact.read.labels import words
from marker_compact.read.sizes import names
from marker_compact.read.tolerances import LETTER_MM
from marker_compact.settings.parsers import is_on
from marker_compact.svg.drawn import DrawnBolt
from marker_compact.svg.transforms import affine
from marker_core import MarkerError

ROLES = ("outline", "hole", "grain", "fold", "notch", "drill", "seam", "line", "label", "ignore")
_SEAMLY_ROLES = {
    "cutline": "outline",
    "seamline": "seam",
    "notch": "notch",
    "grainline": "grain",
    "internal_path": "line",
    "cut_path": "hole",
    "piece_label": "label",
    "pattern_label": "label",
}
_NAMED_ROLES = {
    "furniture": r"\b(logo|legende?|watermark|background|ruler|title ?block|page ?(frame|border))\b"
    r"|\b(test|scale|calibration) ?(box|square|bar)|kontroll(quadrat|kastchen)|testquadrat"
    r"|\bmeasure (helper|label|dim)|^(dimensions?|grid)$",
    "match": r"\bmatch ?point",
    "line": r"\b(darts?|abnaher|pinces?|pinzas?|placement|button ?holes?|buttons?|pleats?)\W*\d*$",
    "outline": r"^piece$",
}
_NAMED_ROLE = re.compile("|".join(f"(?P<{role}>{words})" for role, words in _NAMED_ROLES.items()))
_SERIAL = re.compile(r"[-_]?[0-9]+")
_TRADE_ROLES = ("grain", "fold", "notch", "drill", "seam", "outline")
LETTER_STEPS = 10
"""One of the letters of any word is drawn in more steps."""


def placed(decoded: Ink, selection: Collection[str], scale: float = 1.0, shown: Collection[Item] = ()) -> Ink:
    """The figures that show in decoded ink, which stays as it is. `shown` are hidden layers to read all the same."""
    page = decoded.page if scale == 1 else decoded.page.enlarged(scale)
    root = replace(decoded.root, children=[], place=Place(page.matrix))
    ink = Ink(page, root, selection=frozenset(selection), sample_size=decoded.sample_size)
    tally = Tally(ink.figures)

    def visit_children(group: Item, twin: Item) -> None:
        sizes = layer_sizes(group) if twin.place.unit is None else {}
        for child in group.children:
            if child.is_hidden and child not in shown:
                ink.hidden_layers.append(child)
                ink.fixtures.append(twin)
                continue
            item = Item(
                child.kind, twin, child.name, child.id, child.title, child.stated, child.data, child.is_layer,
                element=child.element,
            )  # fmt: skip
            twin.children.append(item)
            enter(item, twin.place, sizes.get(child), ink)
            if "bolt" in item.stated and child.element is not None:
                left, top, right, bottom = (scale * side for side in child.figures[0].bounds)
                ink.bolts.append(DrawnBolt(child.element, page.matrix, (left, top, right, bottom), item.stated))
                ink.fixtures.append(twin)
            elif child.figures:
                for figure in _placed_figures(child.figures, item, scale):
                    tally.add(figure)
            else:
                visit_children(child, item)

    visit_children(decoded.root, root)
    tally.finish()
    return ink


def _placed_figures(figures: list[Figure], item: Item, scale: float) -> list[Figure]:
    first = figures[0]
    pen = first.pen if scale == 1 else first.pen.enlarged(scale)
    if first.kind == "text":
        turn = axes((0, 0), heading(as_point(first.points[0]), as_point(first.points[1])))
        item.place.matrix = affine(a=scale, d=scale) @ turn
        points, size = first.points * scale, first.font_size * scale
        return [Figure(item, item.place, "text", points, 0, pen, text=first.text, font_size=size)]
    lines = [Figure(item, item.place, "line", each.points * scale, 0, pen, each.path, len(figures)) for each in figures]
    if are_letters(lines):
        for line in lines:
            line.lettered = True
    return list(filter(shows, lines))


def shows(line: Figure) -> bool:
    """A fill between two points covers nothing."""
    return bool(len(line.points) > 2 or not line.pen.fill or line.pen.stroke or line.place.role)


def are_letters(lines: list[Figure]) -> bool:
    """Whether the lines of one path are many small filled shapes."""
    if len(lines) < 3 or not any(_steps(line) > LETTER_STEPS for line in lines):
        return False
    pen = lines[0].pen
    is_inked = pen.fill is not None and pen.stroke in (None, pen.fill)
    return is_inked and all(np.ptp(line.points, axis=0).max() < LETTER_MM for line in lines)


def _steps(line: Figure) -> int:
    if not isinstance(line.path, str):
        return len(line.path.steps)
    return sum(map(line.path.count, "MLCZ")) or len(line.points)


def enter(item: Item, outer: Place, size: str | None, ink: Ink) -> Place:
    """Give an item its place within that of its group. `size` is the one that its name gives it among its siblings."""
    place = item.place = outer.copy()
    stated, role = item.stated, stated_role(item)
    if is_a_layer(item, outer, size):
        place.layer = item
        if place.clone is None:
            ink.fixtures.append(item)
    # Only the user's own word that a shape is a piece undoes the word that its group is none.
    if place.role != "ignore" or (role == "outline" and place.unit is None) or is_placed(place.unit):
        place.role = role or place.role
    if hint := named_role(item):
        place.hint, place.hinted_by = hint, item
    place.selected |= item.id in ink.selection
    if place.clone is None and "flaw" in stated and is_on(stated["flaw"]):
        place.flaw = item
    if place.clone is None and item.kind == "g":
        _enter_group(item, place)
    place.size = stated.get("size", "").strip() or size or place.size
    return place


def _enter_group(group: Item, place: Place) -> None:
    if group.data.get("data-type") == "piece" or is_freesewing_part(group):
        place.source = group
        place.size = place.size or group.data.get("data-size")
    is_declared = place.source is group or (group.stated.get("name") and not group.is_layer)
    if is_placed(group) or (is_declared and place.unit is None):
        place.unit, place.hint = group, None
        place.size = place.size if is_declared else None


def is_a_layer(item: Item, outer: Place, size: str | None) -> bool:
    return outer.unit is None and (item.is_layer or size is not None)


def stated_role(item: Item) -> str | None:
    stated = item.stated
    if "match" in stated and is_on(stated["match"]):
        return "match"
    if role := stated.get("role", "").strip().lower():
        if role not in ROLES:
            raise MarkerError(f'{item.mention} has the role "{role[:30]}". Give one of: {", ".join(ROLES)}.')
        return role
    if "caption" in stated:
        return "caption"
    if "cut" in stated:
        return "outline"
    return _SEAMLY_ROLES.get(item.data.get("data-type", ""))


def named_role(item: Item) -> str | None:
    for name in (item.title, item.data.get("class"), item.data.get("original")):
        if name and (role := role_in(_SERIAL.sub("", name[:100]))):
            return role
    return None


@lru_cache(maxsize=4096)
def role_in(name: str) -> str | None:
    said = words.plain(re.sub(r"(?<=[a-z])(?=[A-Z])|[-_.]", " ", name))
    if found := _NAMED_ROLE.search(said):
        return found.lastgroup
    return next((role for role in _TRADE_ROLES if words.ROLE_NAMES[role].search(said)), None)


def is_freesewing_part(item: Item) -> bool:
    return bool(re.match(r"fs-(stack-.*-)?part-", item.id))


def is_placed(item: Item | None) -> bool:
    return item is not None and "piece" in item.stated


def layer_sizes(parent: Item) -> dict[Item, str]:
    """The children of `parent` that each hold one size of a graded pattern."""
    worded, bare = {}, {}
    for child in parent.children:
        if child.kind != "g" or not (size := names.size_name(child.title)):
            continue
        if size.sure and words.SIZE.search(child.title.replace("_", " ")):
            worded[child] = size.name
        elif child.is_layer or parent.kind == "svg":
            bare[child] = size.name
    # Layers 1, 2, 3 are pages, and L and R are hands.
    if len(bare) < 2 or {"1", "01"} & set(bare.values()) or len(set(bare.values())) < len(bare):
        bare = {}
    if names.are_panels(bare.values()):
        bare = {}
    has_letters = any(re.search("[a-z]", size.lower()) for size in bare.values())
    if not has_letters and not any(child.is_layer for child in bare):
        bare = {child: size for child, size in bare.items() if child.id != size}
    return worded | bare
