"""A line of a cut list in clauses, one to a count, and what each asks for: how many, from what, and which way."""

from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from marker_compact.read.labels import ambiguities as about
from marker_compact.read.labels.ambiguities import Ambiguities
from marker_compact.read.labels.grammar import Rule, Tokens, dropped, has, kinds
from marker_compact.read.labels.lexicon import Token, plain
from marker_compact.read.labels.lines import NEUTRAL
from marker_compact.read.labels.materials import FABRIC, materials_in

_STUFF = kinds("STUFF")
_BREAKS = kinds("BREAK colon") - {"end_bracket"}
_LAST_ITEM = Rule("[comma stop dash] ([WAY face_up filler]+) stop? $")

WAYS = kinds("WAY HAND")
_UNDERSTOOD = (
    NEUTRAL | WAYS | kinds("STUFF PAIRS cut part garment marking notion views optional or add fold_line of_which")
)
_NAMING = kinds("NAME marking notion")
_COUNTS_PAIRS = Rule("^ [x mirrored filler identical quality]* (PAIRS)")
_NUMBERED_MATERIAL = Rule("STUFF (number)")
_UNKNOWN_RUN = Rule("unknown+")
_FIRST_WORDS = Rule("^ [filler quality cut]* unknown | from [filler quality]* unknown")
_OPTIONAL_MATERIAL = Rule("BREAK [^BREAK]*? (?: optional [^BREAK]* STUFF | STUFF [^comma and]* optional ) [^BREAK]*")
_EITHER_WAY = Rule("[WAY HAND] filler* BREAK* or | or [filler cut from]* [WAY HAND]")
_FOR_EACH = Rule("per | count .* each filler* [part garment size sizes]| each generic (?! [letter and comma])")
_FOR_TWO_PARTS = Rule("^ [filler from]* part+ and filler* part")
_FOR_SOME_SIZES = Rule("count .* (?: filler sizes | bracket sizes )")
_OR_BETWEEN_NAMES = Rule(
    "[NAME STUFF letter sizes measure quality] filler* (or) [filler from quality]* [NAME STUFF letter sizes measure]"
)
_MATERIALS_IN_BRACKETS = Rule("^ [^STUFF each]* bracket STUFF [^each]* $")
_WAY_OR_COUNT = Rule("WAY [cut filler BREAK]* or")
ONLY_FOR = Rule("garment only | only filler* garment | count .* filler garment")
_OR_MORE = Rule("^ and $")
_OF_THE_SAME = Rule("^ from number")


@dataclass
class Clause:
    count: Token
    before: list[Token]
    after: list[Token]
    bracketed: bool = False
    """It stands in brackets after another clause."""

    @property
    def link(self) -> frozenset[str]:
        """The kinds of the signs and words that join it to the clause before."""
        return frozenset(token.kind for token in self.before if token.kind in _BREAKS)


def clauses_of(tokens: Tokens) -> list[Clause]:
    counts = [at for at, token in enumerate(tokens) if token.kind == "count"]
    starts = [0]
    for one, other in pairwise(counts):
        starts.append(_border(tokens, starts[-1], one, other))
    depths = list(accumulate((token.kind == "bracket") - (token.kind == "end_bracket") for token in tokens))
    clauses: list[Clause] = []
    for start, at, end in zip(starts, counts, [*starts[1:], len(tokens)], strict=True):
        clause = Clause(tokens[at], list(tokens[start:at]), list(tokens[at + 1 : end]), depths[at] > depths[counts[0]])
        if clause.bracketed:
            # In "Cut 2 (1 pair) lining", what follows the brackets goes on from before them.
            inside = next((place for place in range(at, end) if depths[place] < depths[at]), end)
            next(each for each in reversed(clauses) if not each.bracketed).after += tokens[inside + 1 : end]
            clause.after = list(tokens[at + 1 : inside])
        clauses.append(clause)
    # In "2 main, 2 lining, on the fold", the last words are about all.
    for start, end in _LAST_ITEM.spans(clauses[-1].after):
        for clause in clauses[:-1]:
            clause.after += clauses[-1].after[start:end]
    return clauses


def _border(tokens: Tokens, start: int, one: int, other: int) -> int:
    """Where the clause of the count at `other` begins. That of the count at `one` began at `start`."""
    between = range(one + 1, other)
    breaks = [at for at in between if tokens[at].kind in _BREAKS]
    materials = [at for at in between if tokens[at].kind in _STUFF]
    views = [at for at in between if tokens[at].kind == "views"]
    if views and (has(tokens[start:one], "views") or tokens[views[-1] + 1].kind == "colon"):
        return _with_its_lead_in(tokens, one, views[-1], _BREAKS | {"filler"})
    has_own = (
        bool(materials and breaks) and materials[0] < breaks[0] and tokens[breaks[0]].kind not in ("colon", "dash")
    )
    if materials and has(tokens[start:one], _STUFF) and not has_own:
        # "Fabric: cut 2, lining: cut 1" puts each material before its count.
        return _with_its_lead_in(tokens, one, materials[0])
    signs = [at for at in breaks if tokens[at].kind != "colon" or not materials or at < materials[0]]
    if signs:
        return _with_its_lead_in(tokens, one, signs[-1], _BREAKS)
    if breaks:
        return _with_its_lead_in(tokens, one, materials[-1])
    # "2x zuschneiden 1x Futter" has its verb after its count.
    verbs = [at for at in between if tokens[at].kind == "cut" and has(tokens[start:one], "cut")]
    return verbs[-1] if verbs else _with_its_lead_in(tokens, one, other, kinds("each cut total"))


def _with_its_lead_in(
    tokens: Tokens, one: int, at: int, leading: frozenset[str] = _BREAKS | kinds("from quality")
) -> int:
    while at - 1 > one and tokens[at - 1].kind in leading:
        at -= 1
    return at


@dataclass
class Request:
    line: str
    quantity: int
    materials: list[str] = field(default_factory=list)
    """Empty if the clause names none."""
    ways: set[str] = field(default_factory=set)
    """The kinds of its words on folds, grain and hands."""
    name: Tokens = ()
    link: frozenset[str] = frozenset()
    bracketed: bool = False
    has_verb: bool = False
    bare: bool = False
    """Only its place beside a material made its number a count."""
    notion: str = ""
    """What it counts, if that is no cloth."""
    views: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()
    """The kinds of all its tokens."""
    language: str = ""


def request_of(clause: Clause, line: str, is_first: bool, named: frozenset[str], ambiguities: Ambiguities) -> Request:
    """`named` are the words of the piece's name, which are no materials."""
    name, lead = _name_and_lead(clause.before) if is_first else ((), clause.before)
    body = [*lead, clause.count, *clause.after]
    tokens = [*name, *body]
    request = Request(
        line,
        _quantity(clause, line, ambiguities),
        ways=ways_of(body, line, ambiguities)
        | {token.kind for token in name if token.kind in ("on_fold", "face_down")},
        name=name,
        link=clause.link if not is_first else clause.link & {"or"},
        bracketed=clause.bracketed,
        has_verb=has(body, "cut"),
        bare=clause.count.value == "bare",
        notion=_notion(tokens),
        views=views_in(tokens),
        words=frozenset(token.kind for token in tokens),
        language=next(
            (token.language for token in body if token.kind not in NEUTRAL and token.language), clause.count.language
        ),
    )
    request.materials = _materials(body, line, ambiguities)
    if has(body, "each") and {"left", "right"} <= request.ways:
        request.quantity *= 2
    if len(request.materials) == request.quantity > 1 and _MATERIALS_IN_BRACKETS.found_in(clause.after):
        request.quantity = ambiguities.choose(about.HOW_MANY, line, "shares", request.quantity, 1)
    if has(lead, "fold") and not request.has_verb:
        request.quantity, request.ways = ambiguities.choose(
            about.NUMBER, line, "fold", (request.quantity, request.ways), (1, set())
        )
    if _WAY_OR_COUNT.found_in(lead):
        request.quantity, request.ways = ambiguities.choose(
            about.EITHER, line, "way", (request.quantity, ways_of(clause.after, line, ambiguities)), (1, request.ways)
        )
    if not request.notion:
        _account_for_the_rest(request, clause, lead, named, ambiguities)
    return request


def views_in(tokens: Tokens) -> frozenset[str]:
    return frozenset(view for token in tokens if token.kind == "views" for view in token.value.split())


def _name_and_lead(before: Tokens) -> tuple[Tokens, Tokens]:
    """In "Front lining: cut 2", the words that name the piece, and those that begin its cut list."""
    verb = next((at for at, token in enumerate(before) if token.kind == "cut"), len(before))
    last = max((at for at in range(verb) if before[at].kind in _NAMING), default=None)
    if last is None:
        return (), [token for at, token in enumerate(before) if at > verb or token.kind not in ("number", "decimal")]
    end = last + 1
    while end < verb and before[end].kind in kinds("STUFF number left right letter code end_bracket"):
        end += 1
    return before[:end], [
        token for at, token in enumerate(before) if at >= end and (at > verb or token.kind != "number")
    ]


def _quantity(clause: Clause, line: str, ambiguities: Ambiguities) -> int:
    count = clause.count
    quantity = int(count.number)
    if count.value.startswith("or "):
        quantity = ambiguities.choose(about.HOW_MANY, line, count, quantity, int(count.value.removeprefix("or ")))
    for at, _ in _COUNTS_PAIRS.spans(clause.after):
        word = clause.after[at].kind
        # "1 pair" and "2 pairs" count pairs, but "x2 pair" counts pieces.
        if word == "set" and not has(clause.after, "mirrored"):
            return ambiguities.choose(about.HOW_MANY, line, "set", 2 * quantity, quantity)
        if word != "pair" or quantity == 1:
            return 2 * quantity
        if count.value != "x" and not has(clause.after[:at], "mirrored"):
            return ambiguities.choose(about.HOW_MANY, line, "pair", quantity, 2 * quantity)
    tokens = [*clause.before, count, *clause.after]
    if _FOR_EACH.found_in(tokens) and not clause.bracketed:
        return ambiguities.choose(about.HOW_MANY, line, "per", 2 * quantity, quantity, 4 * quantity)
    if quantity == 1 and _FOR_TWO_PARTS.found_in(clause.after):
        return ambiguities.choose(about.HOW_MANY, line, "parts", 2, 1)
    if _FOR_SOME_SIZES.found_in(tokens):
        return ambiguities.choose(about.HOW_MANY, line, count, quantity, 0)
    return quantity


def ways_of(tokens: Tokens, line: str, ambiguities: Ambiguities) -> set[str]:
    ways = {token.kind for token in tokens if token.kind in WAYS}
    if has(tokens, kinds("PAIRS")):
        ways = (ways - {"identical"}) | {"mirrored"}
    if "fold" in ways or (has(tokens, "fold_line") and ambiguities.choose(about.FOLD, line, "line", True, False)):
        ways.add("on_fold")
    if _EITHER_WAY.found_in(tokens[1:]) and has(tokens[1:], "or"):
        at = max(at for at, token in enumerate(tokens) if token.kind == "or")
        first, second = ({token.kind for token in side} for side in (tokens[:at], tokens[at:]))
        if "count" not in second:
            return ambiguities.choose(about.EITHER, line, tokens[at], ways - (second - first), ways - (first - second))
    return ways


def _materials(body: Tokens, line: str, ambiguities: Ambiguities) -> list[str]:
    """In "Cut 2 + interfacing" and "Cut 2 (lining optional)", the fabric goes without saying."""
    at = next(at for at, token in enumerate(body) if token.kind == "count")
    names = materials_in(body, line, ambiguities)
    for start, end in _OPTIONAL_MATERIAL.spans(body[at:]):
        needed = materials_in([*body[: at + start], *body[at + end :]], line, ambiguities) or [FABRIC]
        return ambiguities.choose(about.OPTIONAL, line, body[at], list(dict.fromkeys(needed + names)), needed)
    first = next((place for place, token in enumerate(body) if token.kind in _STUFF), 0)
    between = body[at:first]
    if between and between[-1].kind == "and" and not has(between, WAYS - {"on_fold", "mirrored"}):
        return list(dict.fromkeys([FABRIC, *names]))
    if (
        names
        and names[0] in ("interfacing", "fusible")
        and has(between, kinds("comma and stop"))
        and not has(between, "from")
    ):
        return ambiguities.choose(about.MATERIAL, line, "also", [FABRIC, *names], names)
    if has(body, kinds("optional view")) or ONLY_FOR.found_in(body):
        return ambiguities.choose(about.OPTIONAL, line, body[at], names, [""])
    return names


def _notion(tokens: Tokens) -> str:
    """The "elastic" of "Cut 1 elastic". An "elastic casing" is a piece."""
    at = next(at for at, token in enumerate(tokens) if token.kind == "count")
    if has(tokens, kinds("STUFF part WAY")):
        return ""
    following = [token for token in tokens[at + 1 :] if token.kind not in kinds("from measure dimensions quality cut")]
    before = [token for token in tokens[:at] if token.kind not in NEUTRAL | {"cut"}]
    return next((token.text for token in following[:1] + before[-1:] if token.kind in ("notion", "marking")), "")


def _account_for_the_rest(
    request: Request, clause: Clause, lead: Tokens, named: frozenset[str], ambiguities: Ambiguities
) -> None:
    """Words that no rule took up may name a material, or say something that is not known here."""
    after: Tokens = clause.after
    if _OF_THE_SAME.found_in(after) and after[1].number == clause.count.number:
        after = after[2:]
    if not request.materials and after and after[0].kind == "code":
        code = plain(request.line)[after[0].start : after[0].end]
        request.materials = ambiguities.choose(about.MATERIAL, request.line, code, [], [code])
    if _OR_MORE.found_in(after):
        ambiguities.unread(request.line, about.HOW_MANY)
    if has(_OR_BETWEEN_NAMES.rewrite(after, dropped), "or") and not _EITHER_WAY.found_in(after):
        ambiguities.unread(request.line)
    after = _NUMBERED_MATERIAL.rewrite(after, dropped)
    body = [*_NUMBERED_MATERIAL.rewrite(lead, dropped), *after]
    rest = [token for token in body if token.kind not in _UNDERSTOOD | {"per", "view"} and token.text not in named]
    if not rest:
        return
    if has(rest, "unknown"):
        start, end = next(span for span in _UNKNOWN_RUN.spans(body) if any(t in rest for t in body[slice(*span)]))
        word = plain(request.line)[body[start].start : body[end - 1].end]
        stands_for_one = _FIRST_WORDS.found_in(after) and not has(body[end : end + 1], kinds("part STUFF"))
        is_plural = word.endswith("s") and not has(body[:start], "from")
        if (
            stands_for_one
            and not request.materials
            and not is_plural
            and (request.has_verb or request.link or has(body, "from"))
        ):
            request.materials = ambiguities.choose(about.MATERIAL, request.line, word, [word], [])
        else:
            request.materials = ambiguities.choose(about.MATERIAL, request.line, word, request.materials, [word])
    ambiguities.unread(request.line)
