"""Cut lists, from whole labels as people write them, and as FreeSewing does. Every line is accounted for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from marker_compact.model.pattern import Cut
from marker_compact.read.labels import ambiguities as about
from marker_compact.read.labels import totals
from marker_compact.read.labels.ambiguities import Ambiguities, Ambiguity
from marker_compact.read.labels.clauses import ONLY_FOR, Request, clauses_of, request_of, views_in, ways_of
from marker_compact.read.labels.grammar import EXCEPT, LARGEST_USUAL_COUNT, Rule, Tokens, has, kinds, phrases_of
from marker_compact.read.labels.lexicon import plain
from marker_compact.read.labels.lines import LONGEST_LINE, NEUTRAL, LabelLine, line_of, lines_of
from marker_compact.read.labels.materials import (
    FABRIC,
    FOR_A_PART,
    INTERFACINGS,
    interfacings_in_note,
    materials_in,
    materials_of_name,
)
from marker_compact.read.labels.words import CUT_OR_SIZE

Cuts = tuple[Cut, ...]

MOST_LINES = 60
"""That say anything of cutting. More are a page of instructions."""
MOST_AMBIGUITIES = 6
"""Of one label. More would make a question with too many choices to read."""

LONGEST_REMARK = 4
"""Words. A longer line with a number in it is a sentence, and not a count in a language that has no table."""

_POSSIBLE_COUNT = Rule(
    "(?<= unknown) number | (?<= [colon bracket dash]) number (?= end_bracket | $) | number (?= NAME) | product"
)
_NO_TITLE = Rule("^ (?: . | NAME+ material ) $")
"""It says what a piece is cut from, though most pieces say the same."""
_OPTIONAL_PIECE = Rule("^ [part garment BREAK colon number code]* optional [part garment BREAK colon]* $")

_AS_GENERATED = Rule("^ cut count [^count or]* $")
_GENERATED_MATERIAL = Rule(
    "count (?: [WAY reversed and comma filler] | from (?= filler* bias) )* from filler* ([^bracket]+)"
)


@dataclass(frozen=True)
class Surroundings:
    """What the drawing shows beside the label."""

    has_fold: bool = False
    has_grain: bool = False
    lies_across: bool = False
    """Its grain line runs across its length."""
    view: str | None = None
    """The view that is being made. None takes no notice of views."""
    imprint: frozenset[str] = frozenset()
    """Lines that stand on most pieces, and so name the garment."""


NOTHING_DRAWN = Surroundings()


@dataclass(frozen=True)
class Interpretation:
    cuts: Cuts = ()
    """The likeliest. Empty if the label does not say."""
    others: tuple[tuple[Ambiguity, Cuts], ...] = ()
    """What else it may mean, and by which ambiguity. If there is anything, that is a question."""


def read_label(lines: Iterable[str], around: Surroundings = NOTHING_DRAWN) -> Interpretation:
    return _read_label(_without_point_names(tuple(lines)), around)


def _without_point_names(texts: tuple[str, ...]) -> tuple[str, ...]:
    """A draft's points go on from Z with AA and BB, some of which are abbreviations too."""
    doubled = {text for text in texts if len(text) == 2 and text.isupper() and text[0] == text[1]}
    single = {text for text in texts if len(text) == 1 and "A" <= text <= "Z" and text not in "SML"}
    are_points = len(doubled) > 1 or len(single) > 1
    return tuple(text for text in texts if text not in doubled) if are_points else texts


def label_views(texts: Iterable[str]) -> list[str]:
    """The views that a label tells apart. "Version 2" alone is the pattern's own."""
    found = [(line, view) for line in lines_of(texts) for view in sorted(views_in(line.tokens) - {EXCEPT})]
    several = len({view for _, view in found}) > 1
    return list(dict.fromkeys(view for line, view in found if view.isalpha() or line.counts or several))


@lru_cache(maxsize=4096)
def _read_label(texts: tuple[str, ...], around: Surroundings) -> Interpretation:
    lines = [line for line in lines_of(texts) if line.tokens or line.sewing]
    ambiguities = Ambiguities()
    if len(lines) > MOST_LINES:
        lines = [line for line in lines if line.counts or line.qualifies]
    if len(lines) > MOST_LINES:
        ambiguities.unread(lines[MOST_LINES].text)
        lines = lines[:MOST_LINES]
    cuts = _read_once(lines, around, ambiguities)
    likeliest = cuts or (Cut(),)
    others: list[tuple[Ambiguity, Cuts]] = []
    for ambiguity, ways in list(ambiguities.ways.items())[:MOST_AMBIGUITIES]:
        readings = [_read_once(lines, around, Ambiguities((ambiguity, way))) or (Cut(),) for way in range(1, ways)]
        others += [(ambiguity, each) for each in dict.fromkeys(readings or _usual(likeliest)) if each != likeliest]
    return Interpretation(cuts, tuple(others))


def _usual(cuts: Cuts) -> list[Cuts]:
    """What most labels say, for one that was not understood."""
    first, *rest = cuts
    one = Cut(first.material)
    pair = replace(one, quantity=2, mirrored=True)
    usual = [one, pair, replace(one, quantity=2), replace(one, on_fold=True), replace(pair, quantity=4)]
    return [(cut, *rest) for cut in usual]


def states_a_material(line: str) -> bool:
    """Outside any note on sewing."""
    return has(line_of(line).tokens, kinds("STUFF"))


def states_a_cut(line: str) -> bool:
    found = line_of(line)
    return states_a_quantity(line) or (found.qualifies and has(found.tokens, kinds("on_fold bias")))


@lru_cache(maxsize=8192)
def states_a_quantity(line: str) -> bool:
    tokens = line_of(line).tokens
    is_of_notions = has(tokens, kinds("notion marking")) and not has(tokens, kinds("cut part STUFF"))
    return has(tokens, "count") and not is_of_notions


def _read_once(lines: Sequence[LabelLine], around: Surroundings, ambiguities: Ambiguities) -> tuple[Cut, ...]:
    """Empty if the label says nothing of cutting."""
    lines = [line for line in lines if line.counts or not line.qualifies or not _is_for_another_view(line, around.view)]
    if any(line.counts and not CUT_OR_SIZE.search(line.text) for line in lines):
        lines = [line for line in lines if not CUT_OR_SIZE.search(line.text) or has(line.tokens, kinds("STUFF WAY"))]
    names = [line for line in lines if not line.counts and not line.qualifies]
    named = frozenset(token.text for line in names for token in line.tokens if token.kind == "unknown")
    own = {at: _requests(line, named, ambiguities) for at, line in enumerate(lines) if line.counts}
    own = _without_notions(own, ambiguities)
    is_stated = bool(own)
    own = own or {len(lines): [_unstated(lines, ambiguities)]}
    _add_qualifiers(own, lines, ambiguities)
    requests = [request for line in own.values() for request in line]
    if not any(has(line.tokens, "part") for line in names):
        _question_bare_counts(requests, ambiguities)
    if around.view is not None:
        requests = _of_the_view(own, lines, around.view)
    requests = totals.with_hands_sharing(totals.one_of_each_alternative(requests, ambiguities))
    requests = totals.without_breakdowns(requests, ambiguities)
    requests = _with_names_and_notes(requests, names, around, ambiguities)
    for request in requests if around.lies_across else ():
        if "cross_grain" in request.ways and ambiguities.choose(about.CROSS_GRAIN, request.line, None, True, False):
            request.ways = request.ways - {"cross_grain"}
    cuts = totals.cuts_of(totals.with_folds_shared(requests, around.has_fold, ambiguities), ambiguities)
    return cuts if is_stated or cuts != (Cut(),) else ()


def _requests(line: LabelLine, named: frozenset[str], ambiguities: Ambiguities) -> list[Request]:
    clauses = clauses_of(line.tokens)
    return [request_of(clause, line.text, clause is clauses[0], named, ambiguities) for clause in clauses]


def _without_notions(own: dict[int, list[Request]], ambiguities: Ambiguities) -> dict[int, list[Request]]:
    """Snaps and elastic are counted on labels too. If nothing else is, the piece may be the elastic's own pattern."""
    cloth = {at: kept for at, line in own.items() if (kept := [request for request in line if not request.notion])}
    if cloth:
        return cloth
    for at, (request, *_) in own.items():
        if request.has_verb:
            materials: list[str] = ambiguities.choose(
                about.MATERIAL, request.line, "notion", [request.notion], [], [""]
            )
            return {at: [replace(request, materials=materials)]}
        if ambiguities.choose(about.NUMBER, request.line, "notion", False, True):
            return {at: [request]}
    return {}


def _unstated(lines: Sequence[LabelLine], ambiguities: Ambiguities) -> Request:
    """With no count, a piece is cut once, unless a number or a cutting word was left unread."""
    for line in lines:
        is_unread_order = not line.qualifies or has(line.tokens, kinds("optional measure dimensions"))
        is_unread_count = has(line.tokens, "times") and has(line.tokens, kinds("decimal number"))
        if is_unread_count or (is_unread_order and has(line.tokens, "cut")):
            ambiguities.unread(line.text, about.HOW_MANY)
    for line in lines:
        if (count := next((token for token in line.sewing if token.kind == "count"), None)) is not None:
            number = int(count.number)
            is_first = not has(line.sewing[: line.sewing.index(count)], "sewing")
            return Request(
                line.text,
                ambiguities.choose(about.NUMBER, line.text, None, *((number, 1) if is_first else (1, number))),
            )
        if number := _possible_count(line):
            is_spelt = not any(map(str.isdecimal, line.text))
            likely = is_spelt or has(line.tokens, kinds("cut bracket"))
            quantity = ambiguities.choose(about.NUMBER, line.text, None, *((number, 1) if likely else (1, number)))
            return Request(line.text, quantity)
    return Request(next((line.text for line in lines if line.qualifies), ""), 1)


def _possible_count(line: LabelLine) -> int:
    if line.sewing or sum(token.kind not in NEUTRAL for token in line.tokens) > LONGEST_REMARK + 1:
        return 0
    numbers = (line.tokens[start] for start, _ in _POSSIBLE_COUNT.spans(line.tokens))
    return next((int(token.number) for token in numbers if 1 < token.number <= LARGEST_USUAL_COUNT), 0)


def _add_qualifiers(own: dict[int, list[Request]], lines: Sequence[LabelLine], ambiguities: Ambiguities) -> None:
    """A line that is only "on fold" or "lining" belongs to its count, or to all of them."""
    qualifiers = [at for at, line in enumerate(lines) if not line.counts and line.qualifies]
    stuff = [at for at in qualifiers if has(lines[at].tokens, kinds("STUFF"))]
    unnamed = [at for at, line in own.items() if not all(request.materials for request in line)]
    # Materials stand over their counts as headings, or under them.
    are_headings = bool(stuff and unnamed) and stuff[0] < unnamed[0] and stuff[-1] < unnamed[-1]
    for at in qualifiers:
        line = lines[at]
        above, below = [place for place in own if place < at], [place for place in own if place > at]
        tokens = [
            token for token in line.tokens if token.kind != "fold" or _is_the_fold(line, at - 1 in own, ambiguities)
        ]
        ways = ways_of(tokens, line.text, ambiguities)
        is_between = above and (below or any(min(own) < other < max(own) for other in qualifiers if other not in stuff))
        if at not in stuff:
            served = above[-1:] if is_between else list(own)
        elif are_headings:
            served = [place for place in below if not any(at < other < place for other in stuff)] or below[:1]
        else:
            served = above[-1:] or below[:1]
        requests = [request for place in served for request in own[place]]
        for request in requests:
            request.ways |= ways
            if "reversed" in ways and request.quantity == 1:
                request.line = line.text
        if at in stuff:
            _add_materials(requests, line, [request for each in own.values() for request in each], ambiguities)


def _is_the_fold(line: LabelLine, follows_count: bool, ambiguities: Ambiguities) -> bool:
    """A lone "fold" may be where the cloth is folded, or where the sewn piece is."""
    return ambiguities.choose(about.FOLD, line.text, "word", follows_count, not follows_count)


def _add_materials(served: list[Request], line: LabelLine, every: list[Request], ambiguities: Ambiguities) -> None:
    materials = materials_in(line.tokens, line.text, ambiguities)
    if not has(line.tokens, kinds("material cloth")) and materials == [FABRIC] and any(e.materials for e in served):
        return
    unnamed = [request for request in served if not request.materials]
    is_extra = has(line.tokens, kinds("optional more")) or line.tokens[0].kind == "and"
    is_order = set(materials) <= set(INTERFACINGS) and line.tokens[0].text in ("fuse", "interface", "fused")
    if unnamed and not is_extra and not is_order:
        for request in unnamed:
            request.materials = list(materials)
        return
    listed = {material for request in every for material in request.materials}
    if new := [material for material in materials if material not in listed]:
        request = served[-1]
        had = request.materials or [FABRIC]
        request.materials = ambiguities.choose(about.MATERIAL, line.text, "qualifier", had + new, had, new)


def _question_bare_counts(requests: list[Request], ambiguities: Ambiguities) -> None:
    """A lone "Lining 2" may be the second piece of lining, and "5 Lining" above a count the fifth piece."""
    first = requests[0]
    if not first.bare or "colon" in first.words or first.ways:
        return
    if len(requests) == 1:
        first.quantity = ambiguities.choose(about.NUMBER, first.line, None, first.quantity, 1)
    elif (
        requests[1].has_verb
        and not requests[1].materials
        and ambiguities.choose(about.NUMBER, first.line, None, True, False)
    ):
        requests[1].materials = first.materials
        del requests[0]


def _is_for(view: str, views: frozenset[str]) -> bool:
    return (view in views) != (EXCEPT in views)


def _is_for_another_view(qualifier: LabelLine, view: str | None) -> bool:
    views = views_in(qualifier.tokens)
    return view is not None and bool(views) and not _is_for(view, views)


def _of_the_view(own: dict[int, list[Request]], lines: Sequence[LabelLine], view: str) -> list[Request]:
    """What is said for this view takes the place of what is said for all."""
    headings = {at: views_in(line.tokens) for at, line in enumerate(lines) if not line.counts and not line.qualifies}
    headings = {at: views for at, views in headings.items() if views}
    requests = []
    for at, line in own.items():
        above = [views for place, views in headings.items() if place < at]
        if len(own) == 1:
            usual = frozenset[str]().union(*headings.values())
        elif headings and min(headings) > min(own) and max(headings) > max(own):
            usual = next((views for place, views in headings.items() if place > at), frozenset())
        else:
            usual = above[-1] if above else frozenset()
        for request in line:
            if request.views and not any(other.views for other in line[1:]):
                usual = request.views
            requests.append(replace(request, views=request.views or usual))
    for_it = [
        replace(request, link=request.link - {"or"}, bracketed=False)
        for request in requests
        if _is_for(view, request.views)
    ]
    replaced = {material for request in for_it for material in request.materials or [FABRIC]}
    for_all = [
        request for request in requests if not request.views and replaced.isdisjoint(request.materials or [FABRIC])
    ]
    return for_all + for_it


def _with_names_and_notes(
    requests: list[Request], names: list[LabelLine], around: Surroundings, ambiguities: Ambiguities
) -> list[Request]:
    titles = [LabelLine(request.line, request.name) for request in requests if request.name]
    for line in [*titles, *names]:
        if line.text not in around.imprint or _NO_TITLE.found_in(line.tokens):
            _take_materials(requests, line, ambiguities)
        for material in interfacings_in_note(line):
            if requests and not any(name in INTERFACINGS for request in requests for name in request.materials):
                had = requests[0].materials or [FABRIC]
                requests[0].materials = ambiguities.choose(about.MATERIAL, line.text, "note", had, [*had, material])
        _take_ways(requests, line, around, ambiguities)
        if _says_not_to_cut(line.tokens) and ambiguities.choose(about.HOW_MANY, line.text, "uncut", True, False):
            return []
        is_optional = _OPTIONAL_PIECE.found_in(line.tokens) or ONLY_FOR.found_in(line.tokens)
        if is_optional and ambiguities.choose(about.OPTIONAL, line.text, "piece", False, True):
            return []
        if has(line.tokens, "template") and ambiguities.choose(about.HOW_MANY, line.text, "template", False, True):
            return []
    return requests


def _says_not_to_cut(tokens: Tokens) -> bool:
    return has(tokens, "uncut") and not has(tokens, kinds("NAME marking")) and len(tokens) <= 2 * LONGEST_REMARK


def _take_materials(requests: list[Request], line: LabelLine, ambiguities: Ambiguities) -> None:
    if not requests or not has(line.tokens, kinds("material cloth")):
        return
    unnamed = [request for request in requests if not request.materials]
    is_sentence = has(line.tokens, kinds("cut filler from more")) and not has(line.tokens, "garment")
    if not is_sentence or FOR_A_PART.found_in(line.tokens):
        materials = materials_of_name(line.tokens, line.text, ambiguities) if unnamed else []
        for request in unnamed if materials != [FABRIC] else ():
            request.materials = list(materials)
        return
    listed = {material for request in requests for material in request.materials or [FABRIC]}
    if new := [name for name in materials_in(line.tokens, line.text, ambiguities) if name not in {*listed, FABRIC}]:
        had = requests[-1].materials or [FABRIC]
        ways = [had, had + new]
        if not requests[-1].materials:
            is_its_own = has(line.tokens, "part") and not has(line.tokens, kinds("unknown more"))
            ways.insert(0 if is_its_own else 1, new)
        requests[-1].materials = ambiguities.choose(about.MATERIAL, line.text, "sentence", *ways)


def _take_ways(requests: list[Request], line: LabelLine, around: Surroundings, ambiguities: Ambiguities) -> None:
    """Words on how to cut, in a line that says other things too."""
    said = {token.kind for token in line.tokens}
    is_order = "cut" in said
    for way, question, settled in (
        ("on_fold", about.FOLD, around.has_fold),
        ("bias", about.BIAS, around.has_grain and not is_order),
        ("cross_grain", about.EITHER, around.has_grain and not is_order),
        ("face_down", about.MIRROR_IMAGE, False),
        ("face_up", about.MIRROR_IMAGE, not is_order),
        ("identical", about.MIRROR_IMAGE, not is_order),
        ("reversed", about.MIRROR_IMAGE, False),
        ("mirrored", about.MIRROR_IMAGE, False),
    ):
        if way in said and not settled and not any(way in request.ways for request in requests):
            likely = is_order or way in ("on_fold", "bias", "face_down")
            if ambiguities.choose(question, line.text, way, likely, not likely):
                for request in requests:
                    request.ways.add(way)
    if "open" in said and is_order:
        for request in requests:
            request.ways.add("open")
    if {"left", "right"} <= said and [request.quantity for request in requests] == [1]:
        requests[0].quantity = ambiguities.choose(about.HOW_MANY, line.text, "hands", 2, 1)
    if is_order and has(line.tokens, kinds("number more per each times double PAIRS")):
        ambiguities.unread(line.text)


def is_freesewings(lines: Iterable[str]) -> bool:
    """Whether each count is worded as FreeSewing words it. A design may write its own label instead."""
    found = (phrases_of(line) for line in lines if len(line) <= LONGEST_LINE)
    return all(_AS_GENERATED.found_in(tokens) for tokens in found if has(tokens, "count"))


def freesewing_cuts(lines: Iterable[str]) -> Cuts:
    """Its lines add up, and are mirrored only where they say so."""
    cuts = []
    for line in lines:
        tokens = phrases_of(line) if len(line) <= LONGEST_LINE else ()
        quantity = next((int(token.number) for token in tokens if token.kind == "count"), 0)
        if quantity:
            mirrored = quantity > 1 and has(tokens, kinds("mirrored reversed PAIRS"))
            cuts.append(
                Cut(
                    _freesewings_material(tokens, line), quantity, mirrored, has(tokens, "on_fold"), has(tokens, "bias")
                )
            )
    return tuple(cuts)


def _freesewings_material(tokens: Tokens, line: str) -> str:
    """Its "alternative fabric 1" is not the main fabric, and keeps its name."""
    for start, end in _GENERATED_MATERIAL.spans(tokens):
        if not all(token.kind in kinds("STUFF") for token in tokens[start:end]):
            return plain(line)[tokens[start].start : tokens[end - 1].end]
    return next(iter(materials_in(tokens, line, Ambiguities())), FABRIC)
