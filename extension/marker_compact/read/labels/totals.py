"""From a label's requests to its cut list: breakdowns, lefts and rights, and what is said twice."""

from dataclasses import replace
from itertools import pairwise

from marker_compact.model.pattern import Cut
from marker_compact.read.labels import ambiguities as about
from marker_compact.read.labels.ambiguities import Ambiguities
from marker_compact.read.labels.clauses import Request
from marker_compact.read.labels.materials import FABRIC

_TURNED_OVER = frozenset({"reversed", "face_down", "mirrored"})
_HANDS = _TURNED_OVER | {"left", "right", "face_up"}


def one_of_each_alternative(requests: list[Request], ambiguities: Ambiguities) -> list[Request]:
    kept: list[Request] = []
    for request in requests:
        if kept and "or" in request.link:
            rival = next((each for each in reversed(kept) if each.materials == request.materials), kept[-1])
            other = replace(
                request, materials=request.materials or rival.materials, link=rival.link, bracketed=rival.bracketed
            )
            # "Or 4 from one fabric" stands for all that went before.
            instead = (
                [other] if request.quantity == _total(kept) else [other if each is rival else each for each in kept]
            )
            kept = list(ambiguities.choose(about.EITHER, request.line, len(kept), kept, instead))
        else:
            kept.append(request)
    return kept


def with_hands_sharing(requests: list[Request]) -> list[Request]:
    """In "1 left and 1 right in lining", both are lining."""
    shared = list(requests)
    for at, (one, other) in enumerate(pairwise(requests)):
        if (
            one.line == other.line
            and not other.bracketed
            and _are_opposite(one, other)
            and one.quantity == other.quantity
        ):
            materials = one.materials or other.materials
            if one.materials and other.materials:
                continue
            is_own_material = other.materials and not other.ways & (_HANDS - {"mirrored"})
            if not is_own_material and (other.materials or other.ways & _HANDS):
                shared[at : at + 2] = replace(shared[at], materials=materials), replace(other, materials=materials)
    return shared


def without_breakdowns(requests: list[Request], ambiguities: Ambiguities) -> list[Request]:
    """ "Cut 4 (2 fabric + 2 lining)" asks for four pieces, and not for eight."""
    kept: list[Request] = []
    at = 0
    while at < len(requests):
        head, parts = requests[at], _parts_after(requests, at)
        kept += _with_its_parts(head, parts, ambiguities) if parts else [head]
        at += 1 + len(parts)
    return kept


def _parts_after(requests: list[Request], at: int) -> list[Request]:
    """The requests that may say what the one at `at` is made up of."""
    head, rest = requests[at], requests[at + 1 :]
    if not rest:
        return []
    if rest[0].bracketed and not head.bracketed:
        end = next((place for place, request in enumerate(rest) if not request.bracketed), len(rest))
        return rest[:end]
    end = next((place for place, request in enumerate(rest) if request.has_verb), len(rest))
    parts = rest[:end]
    if not parts or "and" in parts[0].link:
        return []
    if parts[0].words & {"total", "of_which"}:
        return parts[:1]
    if _is_turned_share(head, parts[0]) and not parts[1:]:
        return parts
    has_main = any(set(part.materials) <= {FABRIC} for part in parts)
    adds_up = _total(parts) == head.quantity and len(parts) > 1
    return parts if adds_up and not head.materials and (has_main or "colon" in parts[0].link) else []


def _total(requests: list[Request]) -> int:
    return sum(request.quantity * max(1, len(request.materials)) for request in requests)


def _is_turned_share(head: Request, part: Request) -> bool:
    """As in "Cut 2, reverse 1" and "4x (je 2x gegengleich)"."""
    is_half = 2 * part.quantity == head.quantity and part.materials in ([], head.materials)
    return is_half and bool(part.ways & _TURNED_OVER or part.words & {"each", "per"})


def _with_its_parts(head: Request, parts: list[Request], ambiguities: Ambiguities) -> list[Request]:
    paired = replace(head, ways=(head.ways - _HANDS) | {"mirrored"})
    if "and" in parts[0].link:
        return [head, *parts]
    if len(parts) == 1 and _is_turned_share(head, parts[0]):
        return [paired]
    shared = head.ways - _HANDS
    inheriting = [replace(part, materials=part.materials or head.materials, ways=part.ways | shared) for part in parts]
    names_materials = any(part.materials not in ([], head.materials) for part in parts)
    if "of_which" in parts[0].words and names_materials and _total(parts) < head.quantity:
        rest = replace(head, quantity=head.quantity - _total(parts))
        return ambiguities.choose(about.HOW_MANY, head.line, head.quantity, [rest, *inheriting], [head, *parts])
    if _total(parts) not in (head.quantity, _total([head])):
        if names_materials and not any(FABRIC in part.materials for part in parts):
            return ambiguities.choose(about.HOW_MANY, head.line, head.quantity, [head, *parts], [head])
        return ambiguities.choose(about.HOW_MANY, head.line, head.quantity, [head], inheriting, [head, *parts])
    if names_materials and len(parts) == 1 and not parts[0].words & {"pair", "pairs"}:
        return ambiguities.choose(about.MATERIAL, head.line, head.quantity, [head, *parts], inheriting)
    if names_materials or any("on_fold" in part.ways for part in parts):
        return [replace(part, words=part.words | {"more"}) for part in inheriting]
    if len(parts) == 1 and parts[0].ways & {"reversed", "face_down"}:
        return ambiguities.choose(about.HOW_MANY, head.line, head.quantity, [head, *parts], inheriting)
    ways = head.ways.union(*(part.ways for part in parts))
    if len(parts) > 1 and ways & (_HANDS - {"face_up"}):
        ways = (ways - _HANDS) | {"mirrored"}
    return [replace(head, ways=ways)]


def with_folds_shared(requests: list[Request], has_fold: bool, ambiguities: Ambiguities) -> list[Request]:
    """A piece that is drawn as a half is one in all its materials, but a label may mean two halves of its lining."""
    folded = [request for request in requests if "on_fold" in request.ways]
    shared: list[Request] = []
    for request in requests:
        if "open" in request.ways and has_fold and "on_fold" not in request.ways:
            on_fold = ambiguities.choose(about.FOLD, request.line, "mark", False, True)
        elif has_fold or not folded or request.ways & {"on_fold", "open"}:
            on_fold = has_fold or "on_fold" in request.ways
        elif request.quantity != folded[0].quantity:
            on_fold = ambiguities.choose(about.FOLD, request.line, len(shared), False, True)
        else:
            in_one_breath = request.line == folded[0].line and not request.has_verb
            on_fold = in_one_breath or ambiguities.choose(about.FOLD, request.line, len(shared), True, False)
        shared.append(replace(request, ways=request.ways | {"on_fold"}) if on_fold else request)
    return shared


def cuts_of(requests: list[Request], ambiguities: Ambiguities) -> tuple[Cut, ...]:
    by_material: dict[str, list[Request]] = {}
    for request in [request for request in requests if request.quantity] or requests:
        for material in request.materials or [FABRIC]:
            by_material.setdefault(material, []).append(request)
    by_material.pop("", None)
    cuts = [cut for material, own in by_material.items() for cut in _from_one(material, own, ambiguities)]
    return tuple(cuts) or (Cut(quantity=0),)


def _from_one(material: str, requests: list[Request], ambiguities: Ambiguities) -> list[Cut]:
    kept: list[Request] = []
    for request in requests:
        if not kept:
            kept.append(request)
        else:
            kept[-1:] = _together(kept[-1], request, material, ambiguities)
    return [_cut(request, material, ambiguities) for request in kept]


def _together(one: Request, other: Request, material: str, ambiguities: Ambiguities) -> list[Request]:
    """Two requests for one material."""
    ways = one.ways | other.ways
    both = replace(one, quantity=one.quantity + other.quantity, ways=ways)
    same_count = one.quantity == other.quantity
    names = [[token.text for token in request.name] for request in (one, other)]
    languages = {one.language, other.language} - {""}
    if all(names) and names[0] != names[1] and len(languages) <= 1:
        # One shape serves for two pieces, or two labels have strayed onto it.
        return ambiguities.choose(about.HOW_MANY, f"{one.line} / {other.line}", material, [both], [one], [other])
    if same_count and _are_opposite(one, other):
        return [replace(both, ways=(ways - _HANDS - {"identical"}) | {"mirrored"})]
    added = [both] if one.ways == other.ways else [one, other]
    if "more" in other.words or ("and" in other.link and not ways & _HANDS and one.ways != other.ways):
        return added
    # A label in two languages, or one printed twice, says one thing.
    once = [replace(one, ways=ways)]
    is_repeat = one.language != other.language or (one.line == other.line and not other.link & {"and", "comma"})
    if same_count and is_repeat and "and" not in other.link:
        return once
    line = one.line if one.line == other.line else f"{one.line} / {other.line}"
    if "and" in other.link or ways & _HANDS - {"mirrored"} or "part" in one.words & other.words:
        return ambiguities.choose(about.HOW_MANY, line, material, added, [one], [other])
    likeliest, second = ([other], [one]) if other.has_verb and not one.has_verb else ([one], [other])
    return ambiguities.choose(about.HOW_MANY, line, material, once if same_count else likeliest, second, added)


def _are_opposite(one: Request, other: Request) -> bool:
    hands = [request.ways & _HANDS for request in (one, other)]
    if hands in ([{"left"}, {"right"}], [{"right"}, {"left"}]):
        return True
    is_translation = one.language != other.language and one.has_verb and other.has_verb
    turned = [bool(hand & _TURNED_OVER) for hand in hands]
    is_pair_already = any(hand == {"mirrored"} for hand in hands) and one.quantity > 1 and "and" not in other.link
    return turned[0] != turned[1] and not is_translation and not is_pair_already


def _cut(request: Request, material: str, ambiguities: Ambiguities) -> Cut:
    quantity, ways, line = request.quantity, request.ways, request.line
    cut = Cut(material, quantity, False, "on_fold" in ways, "bias" in ways, "cross_grain" in ways)
    pair = replace(cut, quantity=max(quantity, 2), mirrored=True)
    turned_over = replace(cut, wrong_side_up=True)
    if quantity == 0:
        return ambiguities.choose(about.HOW_MANY, line, material, cut, replace(cut, quantity=1), pair)
    if {"left", "right"} <= ways or ("face_up" in ways and ways & {"face_down", "reversed"}):
        return pair if quantity > 1 else ambiguities.choose(about.HOW_MANY, line, "hands", pair, cut)
    if "face_down" in ways or (quantity == 1 and "reversed" in ways):
        return ambiguities.choose(about.MIRROR_IMAGE, line, None, turned_over, cut, pair)
    if quantity == 1 and "mirrored" in ways and not cut.on_fold:
        return ambiguities.choose(about.MIRROR_IMAGE, line, None, pair, turned_over, cut)
    if "double" in ways and quantity % 2 and not cut.on_fold:
        through_both = replace(pair, quantity=2 * quantity)
        return ambiguities.choose(about.FOLD, line, "double", replace(cut, on_fold=True), through_both, cut)
    if quantity == 1 or "identical" in ways:
        return cut
    if "face_up" in ways:
        return ambiguities.choose(about.MIRROR_IMAGE, line, None, pair, cut) if ways & _TURNED_OVER else cut
    if ways & {"left", "right"}:
        return ambiguities.choose(about.MIRROR_IMAGE, line, None, cut, pair)
    return pair if quantity % 2 == 0 or ways & _TURNED_OVER else cut
