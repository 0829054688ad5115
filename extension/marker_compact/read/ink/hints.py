"""What an element's attributes and names say it is. A plain drawing needs none of this."""

import re
from functools import lru_cache

from marker_compact.read.labels import words
from marker_compact.read.sizes import names
from marker_compact.settings.parsers import is_on
from marker_compact.store import attributes
from marker_compact.svg.document import LABEL, Element, href, is_layer, mention, tag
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
_ESCAPE = re.compile(r"_x([2-9A-F][0-9A-F])_|_[0-9]+_$")
_SERIAL = re.compile(r"[-_]?[0-9]+")
_TRADE_ROLES = ("grain", "fold", "notch", "drill", "seam", "outline")


def title(element: Element) -> str:
    """The name that an editor shows for an element, or else its id."""
    name = element.get(LABEL) or element.get("data-name") or element.get("{http://www.serif.com/}id")
    if name:
        return name
    # Illustrator writes a name into the id, with _xNN_ for what an id cannot hold and _N_ to tell twins apart.
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)) if code[1] else "", element.get("id", ""))


def stated_role(element: Element) -> str | None:
    if is_on(attributes.get(element, "match")):
        return "match"
    if role := (attributes.get(element, "role") or "").strip().lower():
        if role not in ROLES:
            raise MarkerError(f'{mention(element)} has the role "{role[:30]}". Give one of: {", ".join(ROLES)}.')
        return role
    if attributes.has(element, "caption"):
        return "caption"
    if attributes.has(element, "cut"):
        return "outline"
    return _SEAMLY_ROLES.get(element.get("data-type", ""))


def named_role(element: Element) -> str | None:
    for name in (title(element), element.get("class"), href(element) if tag(element) == "use" else None):
        if name and (role := role_in(_SERIAL.sub("", name[:100]))):
            return role
    return None


@lru_cache(maxsize=4096)
def role_in(name: str) -> str | None:
    said = words.plain(re.sub(r"(?<=[a-z])(?=[A-Z])|[-_.]", " ", name))
    if found := _NAMED_ROLE.search(said):
        return found.lastgroup
    return next((role for role in _TRADE_ROLES if words.ROLE_NAMES[role].search(said)), None)


def is_freesewing_part(element: Element) -> bool:
    return bool(re.match(r"fs-(stack-.*-)?part-", element.get("id", "")))


def is_producers_piece(element: Element) -> bool:
    return element.get("data-type") == "piece" or is_freesewing_part(element)


def is_placed(element: Element | None) -> bool:
    return element is not None and attributes.has(element, "piece")


def layer_sizes(parent: Element) -> dict[Element, str]:
    """The children of `parent` that each hold one size of a graded pattern."""
    worded, bare = {}, {}
    for child in parent:
        if tag(child) != "g" or not (size := names.size_name(title(child))):
            continue
        if size.sure and words.SIZE.search(title(child).replace("_", " ")):
            worded[child] = size.name
        elif is_layer(child) or tag(parent) == "svg":
            bare[child] = size.name
    # Layers 1, 2, 3 are pages, and L and R are hands.
    if len(bare) < 2 or {"1", "01"} & set(bare.values()) or len(set(bare.values())) < len(bare):
        bare = {}
    if names.are_panels(bare.values()):
        bare = {}
    if not any(map(is_layer, bare)) and not any(re.search("[a-z]", size.lower()) for size in bare.values()):
        bare = {child: size for child, size in bare.items() if child.get("id") != size}
    return worded | bare
