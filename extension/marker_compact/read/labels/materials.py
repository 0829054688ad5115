"""The materials that some words name."""

from marker_compact.model.pattern import Cut
from marker_compact.read.labels import ambiguities as about
from marker_compact.read.labels import words
from marker_compact.read.labels.ambiguities import Ambiguities
from marker_compact.read.labels.grammar import Rule, Tokens, dropped, has, kinds
from marker_compact.read.labels.lines import NEUTRAL, LabelLine, line_of

FABRIC = Cut.material
INTERFACINGS = ("interfacing", "fusible")
MOST_UNKNOWN_WORDS = 2
"""In the name of a piece, as in "Dolman wedge lining". With more it may be a sentence."""
FIRST_NAMES = ("a", "1")
""""Fabric A" and "fabric 1" are the main fabric."""

_ONE_MATERIAL = Rule("STUFF (?: quality* STUFF)* (?: [letter number] (?! [letter number]))?")
_A_GLOSS = Rule(
    "STUFF [filler code]* ([bracket colon] [quality filler]* [cloth generic] [cloth generic quality or slash]*)"
)
_PART_AND_MATERIAL = Rule("part [and slash] material")
_BESIDE_A_PART = Rule("(?<= part) material | material (?= [unknown notion left right]* part)")
_ROUND_A_PART = Rule("^ [^BREAK colon]* STUFF [NAME notion]* part [NAME notion]* material [^BREAK colon]* $")
"""As "Main panel lining", which is not cut from both."""
FOR_A_PART = Rule("^ quality* material [filler from]+ [part garment left right]+ $")
"""As "Interfacing for collar" and "Doublure de poche"."""
_WITH_A_MATERIAL = Rule("garment filler+ material")
_NAMED_GARMENT = Rule("cloth [^BREAK]* garment")


def is_known_material(tokens: Tokens) -> bool:
    return bool(tokens) and all(token.kind in kinds("STUFF") for token in tokens)


def material_named(name: str) -> str:
    """Its English name if it is one known material, and else the name as it is."""
    tokens = line_of(name).tokens
    return materials_in(tokens, name, Ambiguities())[0] if is_known_material(tokens) else name


def materials_in(tokens: Tokens, line: str, ambiguities: Ambiguities) -> list[str]:
    """Each material once. The "denim" of "main (denim)" is none of its own."""

    def unless_a_place(word: Tokens) -> Tokens:
        """An "interior pocket" may be cut from the interior fabric, or only sit inside."""
        is_a_place = words.PLACE.fullmatch(word[0].text)
        return () if is_a_place and ambiguities.choose(about.MATERIAL, line, word[0], True, False) else word

    tokens = _BESIDE_A_PART.rewrite(_A_GLOSS.rewrite(tokens, dropped), unless_a_place)
    names: list[str] = []
    last_end = 0
    for start, end in _ONE_MATERIAL.spans(tokens):
        found = _names(tokens[start:end], line, ambiguities)
        link = {token.kind for token in tokens[last_end:start]} if names else set()
        if "or" in link:
            names[-1:] = ambiguities.choose(about.MATERIAL, line, tokens[start], names[-1:], found)
        elif found[0] in INTERFACINGS and names[-1:] and names[-1] in INTERFACINGS:
            pass
        elif link & {"slash", "bracket"} and "and" not in link and not has(tokens, "each"):
            names[-1:] = ambiguities.choose(about.MATERIAL, line, tokens[start], names[-1:] + found, names[-1:], found)
        else:
            names += found
        last_end = end
    return list(dict.fromkeys(names))


def _names(run: Tokens, line: str, ambiguities: Ambiguities) -> list[str]:
    """Of words that stand together. "Lining fabric" and "cotton lining" are lining, and "self lining" is unclear."""
    uses = list(dict.fromkeys(token.value for token in run if token.kind == "material"))
    cloths = [token.value or token.text for token in run if token.kind == "cloth"]
    if set(uses) == set(INTERFACINGS):
        uses = ["fusible"]
    if len(uses) > 1:
        return ambiguities.choose(about.MATERIAL, line, run[0], uses[-1:], uses[:1], uses)
    if uses == [FABRIC] and cloths:
        uses = [ambiguities.choose(about.MATERIAL, line, run[0], FABRIC, cloths[-1])]
    name = (uses or cloths[-1:] or [FABRIC])[0]
    if run[-1].kind in ("letter", "number") and not (name == FABRIC and run[-1].text in FIRST_NAMES):
        return [f"{name} {run[-1].text}"]
    return [name]


def materials_of_name(name: Tokens, line: str, ambiguities: Ambiguities) -> list[str]:
    """A "Front lining" is cut from lining and a "Leather strap" from leather, but a "Denim jacket" from its fabric."""
    stuff = [token for token in name if token.kind in ("material", "cloth")]
    if not stuff or (not has(name, "material") and (_NAMED_GARMENT.found_in(name) or words.BRAND.search(line))):
        return []
    if _ROUND_A_PART.found_in(name):
        *first, last = [
            token for token in stuff if token.value != FABRIC and not words.PLACE.fullmatch(token.text)
        ] or stuff
        ways = [materials_in([token], line, ambiguities) for token in (last, *first)]
        return ambiguities.choose(about.MATERIAL, line, "name", *ways) if first else ways[0]
    named = materials_in([token for token in name if token.kind not in ("letter", "number")], line, ambiguities)
    if not named:
        return []
    if _PART_AND_MATERIAL.found_in(name) and FABRIC not in named:
        return ambiguities.choose(about.MATERIAL, line, "name", [FABRIC, *named], named, [])
    if _WITH_A_MATERIAL.found_in(name):
        return ambiguities.choose(about.MATERIAL, line, "name", [], named)
    if has(name, "marking"):
        return ambiguities.choose(about.MATERIAL, line, "name", [], named) if set(named) <= set(INTERFACINGS) else []
    if all(token.kind in NEUTRAL | kinds("STUFF part garment number left right optional views or") for token in name):
        return named
    if not has(name, "material") or sum(token.kind == "unknown" for token in name) > MOST_UNKNOWN_WORDS:
        return ambiguities.choose(about.MATERIAL, line, "name", [], named)
    is_name = has(name, "part") or name[-1].kind == "material"
    return named if is_name else ambiguities.choose(about.MATERIAL, line, "name", named, [])


def interfacings_in_note(line: LabelLine) -> list[str]:
    """ "Apply interfacing here" asks for a piece of it, where "sew to lining" asks for nothing."""
    return [token.value for token in line.sewing if token.kind == "material" and token.value in INTERFACINGS][:1]
