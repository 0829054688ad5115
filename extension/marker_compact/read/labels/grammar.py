"""Rules over tokens, and with them what each number in a line is: a measure, a size, a code, a view or a count."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import pairwise

from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read.labels.lexicon import Token, tokens_of

Tokens = Sequence[Token]

CLASSES = {
    "STUFF": "material generic cloth",
    "BREAK": "comma stop and slash dash bracket end_bracket or",
    "WAY": "on_fold fold bias cross_grain double open mirrored identical",
    "HAND": "left right reversed face_up face_down",
    "NAME": "part garment unknown",
    "AMOUNT": "number decimal measure",
    "PAIRS": "pair pairs set",
}
_FIRST_LETTER = 0x80
"""Past the signs of regular expressions, and low, as sets of low letters compile several times faster."""
_letters: dict[str, str] = {}

LARGEST_COUNT = 999
"""More is a year, or a style's number."""
LARGEST_USUAL_COUNT = 12
"""Up to here, a number with no word to explain it may be a count. Above, it is likelier a size."""
SMALLEST_PRODUCT_CODE = 30
"""As in "Pellon 809"."""
LAST_VIEW = "h"
EXCEPT = "!"
"""Among the names of views, it makes them those that are not meant."""


@cache
def kinds(names: str) -> frozenset[str]:
    """From kinds and classes, parted by spaces."""
    return frozenset(kind for name in names.split() for kind in CLASSES.get(name, name).split())


def _letter(kind: str) -> str:
    return _letters.setdefault(kind, chr(_FIRST_LETTER + len(_letters)))


def _spelt(tokens: Tokens) -> str:
    return "".join([_letters.get(token.kind) or _letter(token.kind) for token in tokens])


class Rule:
    """As in `Rule("cut [colon dash]* (number)")`. Its first group, if it has one, is what it is about."""

    def __init__(self, rule: str) -> None:
        self._rule = rule

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        def letters(found: re.Match[str]) -> str:
            listed = "".join(map(_letter, sorted(kinds(found["listed"] or found[0]))))
            return f"[{found['negated'] or ''}{listed}]"

        named = re.sub(r"\[(?P<negated>\^?)(?P<listed>[\w ]+)\]|[A-Za-z_]+", letters, self._rule)
        return re.compile(named.replace(" ", ""))

    def spans(self, tokens: Tokens) -> Iterator[tuple[int, int]]:
        for found in self._pattern.finditer(_spelt(tokens)):
            yield found.span(min(1, self._pattern.groups))

    def found_in(self, tokens: Tokens) -> bool:
        return self._pattern.search(_spelt(tokens)) is not None

    def rewrite(self, tokens: Tokens, change: Callable[[Tokens], Tokens]) -> Tokens:
        for start, end in reversed(list(self.spans(tokens))):
            tokens = (*tokens[:start], *change(tokens[start:end]), *tokens[end:])
        return tokens


def dropped(_: Tokens) -> Tokens:
    return ()


def merged(tokens: Tokens, kind: str, value: str = "", number: float = 0.0) -> Token:
    language = next((token.language for token in tokens if token.language), "")
    return Token(
        kind, " ".join(token.text for token in tokens), tokens[0].start, tokens[-1].end, value, number, language
    )


def becomes(kind: str) -> Callable[[Tokens], Tokens]:
    """One token of that kind, with the first number that they hold."""

    def change(tokens: Tokens) -> Tokens:
        return (merged(tokens, kind, number=next((token.number for token in tokens if token.number), 0.0)),)

    return change


def has(tokens: Tokens, wanted: frozenset[str] | str) -> bool:
    if isinstance(wanted, str):
        return any(token.kind == wanted for token in tokens)
    return any(token.kind in wanted for token in tokens)


def _touch(first: Token, second: Token) -> bool:
    return first.end == second.start


def _is_letter(token: Token) -> bool:
    return len(token.text) == 1 and "a" <= token.text <= LAST_VIEW


def _is_initial(token: Token) -> bool:
    return len(token.text) == 1 and "a" <= token.text <= "z"


def _signs(tokens: Tokens) -> Tokens:
    """Settle what only the spaces and the neighbours tell: "x2" from "2 x", the unit "in", and letters as names."""
    settled = list(tokens)
    edge = Token("edge", "", -1, -1)
    for at, token in enumerate(tokens):
        before, after = settled[at - 1] if at else edge, tokens[at + 1] if at + 1 < len(tokens) else edge
        if token.kind == "x" and _touch(before, token) != _touch(token, after):
            if _touch(token, after) and after.kind == "number":
                settled[at] = token._replace(kind="x_before")
            elif _touch(before, token) and before.kind == "number":
                settled[at] = token._replace(kind="times")
        elif token.text == "in" and before.text[:1].isdecimal():
            if before.kind == "decimal" or _touch(before, token) or _ends_a_measure(after):
                settled[at] = token._replace(kind="unit", value="in")
        elif token.kind == "cut_or_size":
            is_count = after.kind in ("x", "pair") or (after.kind == "number" and after.number <= LARGEST_USUAL_COUNT)
            settled[at] = token._replace(kind="cut" if is_count else "size")
        elif token.kind == "part_or_sewing":
            is_last = after.kind in kinds("edge BREAK colon cut x part")
            is_noun = len(tokens) == 1 or (is_last and before.kind in kinds("NAME STUFF"))
            settled[at] = token._replace(kind="part" if is_noun else "sewing")
        elif token.kind != "x" and _is_initial(token) and _touch(token, after) and after.kind == "number":
            settled[at] = token._replace(kind="letter")
        elif token.kind in ("filler", "and") and _is_letter(token):
            is_name = before.kind in ("view", "generic", "material") and after.kind not in ("bias", "pair", "number")
            if token.kind == "and":
                is_name = is_name and after.kind in kinds("edge BREAK colon cut")
            if is_name or after.kind == "view":
                settled[at] = token._replace(kind="letter")
    return settled


def _ends_a_measure(token: Token) -> bool:
    return token.kind in kinds("edge x x_before allowance hem BREAK") or token.text in ("wide", "long", "by", "square")


def _measure(tokens: Tokens) -> Tokens:
    return (merged(tokens, "measure", number=tokens[0].number * MM_PER_UNIT.get(tokens[-1].value, 0.0)),)


def _dimensions(tokens: Tokens) -> Tokens:
    """Two bare whole numbers, as in "Panel 3 x 2", may hold a count."""
    if has(tokens, kinds("measure decimal")):
        return (merged(tokens, "dimensions"),)
    return (merged(tokens, "product", number=tokens[-1].number),)


def _code(tokens: Tokens) -> Tokens:
    """As "H250" or "2nd"."""
    is_code = all(_touch(*pair) for pair in pairwise(tokens)) and all(token.text.isascii() for token in tokens)
    return (merged(tokens, "code"),) if is_code else tokens


def _range(tokens: Tokens) -> Tokens:
    """As "1 or 2" and "6-8". "Piece 3 - 2x" is none."""
    numbers = [token for token in tokens if token.kind == "number"]
    is_range = has(tokens, "or") or (
        numbers[0].number < numbers[1].number
        and (tokens[1].text == "to" or (tokens[1].kind == "dash" and all(_touch(*pair) for pair in pairwise(tokens))))
    )
    return (merged(tokens, "number", f"or {numbers[1].number:.0f}", numbers[0].number),) if is_range else tokens


def _view(tokens: Tokens) -> Tokens:
    names = [token.text for token in tokens if token.kind in ("letter", "number")]
    is_range = has(tokens, "dash") or [token.kind for token in tokens[-2:]] == ["letter", "letter"]
    if is_range and len(names) == 2 and all(map(str.isalpha, names)):
        names = [chr(code) for code in range(ord(names[0]), ord(names[1]) + 1)] or names
    return (merged(tokens, "views", " ".join([EXCEPT] * has(tokens, "not") + names)),)


def _other_views(tokens: Tokens) -> Tokens:
    return (merged(tokens, "views", f"{EXCEPT} {tokens[-1].value}"),)


def _count(tokens: Tokens) -> Tokens:
    number = next(token for token in tokens if token.kind == "number")
    if number.number > LARGEST_COUNT:
        return tokens
    sign = "x" if has(tokens, "x_before") else ""
    return (merged(tokens, "count", number.value if number.value.startswith("or") else sign, number.number),)


def _bare_count(tokens: Tokens) -> Tokens:
    """A number that only its place beside a material makes a count."""
    return (merged(tokens, "count", "bare", tokens[0].number),) if tokens[0].number <= LARGEST_USUAL_COUNT else tokens


def _when(test: Callable[[Tokens], bool], change: Callable[[Tokens], Tokens]) -> Callable[[Tokens], Tokens]:
    return lambda tokens: change(tokens) if test(tokens) else tokens


def _is_spelt(tokens: Tokens) -> bool:
    return not tokens[0].text[0].isdecimal()


def _is_large(tokens: Tokens) -> bool:
    return tokens[-1].number >= SMALLEST_PRODUCT_CODE


def _is_usual(tokens: Tokens) -> bool:
    return tokens[0].number <= LARGEST_USUAL_COUNT


def _is_size_range(tokens: Tokens) -> bool:
    return all(token.text == "x" or token.kind != "times" for token in tokens)


_SIZE = "(?: number (?! [times x piece]) | decimal | number? size_name | letter | left | code )"
_NO_COUNT = "(?! [times x piece PAIRS] )"
Step = tuple[Rule, Callable[[Tokens], Tokens]]

NOT_COUNTS: list[Step] = [
    (Rule("[number decimal] unit"), _measure),
    (Rule("(?<! x) AMOUNT x AMOUNT (?! x AMOUNT)"), _dimensions),
    (Rule("measure [x x_before] AMOUNT | [number decimal] [x_before] measure"), _dimensions),
    (Rule("(product) [STUFF]"), dropped),
    (Rule(f"([unknown letter] number (?: [unknown letter] number?)*) {_NO_COUNT}"), _code),
    (Rule("number letter"), _code),
    (Rule("(?: number [times x] [comma slash dash]?){2,} $"), _when(_is_size_range, becomes("sizes"))),
    (Rule(f"size colon? (?: number times (?= $ | [BREAK cut]) | {_SIZE})"
          f"(?: [dash slash] number times | [dash slash comma]? {_SIZE} (?! [from STUFF WAY]))*"), becomes("sizes")),
    (Rule("number? size_name dash number times | (?<! cut) number [size_name size]"), becomes("sizes")),
    (Rule("(?<! number) (?<! cut) (?: piece numbering? | page | numbering) "
          f"(?: number {_NO_COUNT} (?: from number)? | decimal | code)"), becomes("code")),
    (Rule("(?<! cut) number (?: page | from number (?= $ | [BREAK cut]))"), becomes("code")),
    (Rule("^ (number stop) ."), becomes("code")),
    (Rule("(?<! cut) (number [piece times]) part"), _when(_is_spelt, becomes("filler"))),
    (Rule("view [colon not]? letter (?: [comma and slash dash or]* view? letter)* | letter view (?! letter)"), _view),
    (Rule(f"view number {_NO_COUNT} (?: [and slash or] number {_NO_COUNT})?"), _view),
    (Rule("not [cut filler from needless]* views"), _other_views),
    (Rule(f"STUFF (letter? number) {_NO_COUNT}"), _when(_is_large, becomes("code"))),
]  # fmt: skip

COUNTS: list[Step] = [
    (Rule("number [times x]? [or dash filler] number"), _range),
    (Rule("x_before number [times piece]?"), _count),
    (Rule("number dash? [times x piece] piece?"), _count),
    (Rule("x number"), _count),
    (Rule("(bracket number end_bracket) (?= [from quality]* STUFF)"), _count),
    (Rule("[cut STUFF] (bracket number end_bracket)"), _count),
    (Rule("cut [colon dash bracket stop total each filler only from WAY]* (number)"), _count),
    (Rule("(number) [mirrored filler identical]* PAIRS"), _count),
    (Rule("^ [^count]* (number) (?: [STUFF WAY from]* ) cut [^count]* $"), _count),
]

FURTHER_COUNTS: list[Step] = [
    (Rule("(?<! STUFF) (number) (?= [from filler quality more each]* [STUFF WAY HAND total])"), _count),
    (Rule("[BREAK colon each total reversed more of_which] (number) (?! cut)"), _when(_is_usual, _count)),
    (Rule("STUFF (number) (?= [from quality]* STUFF (?! $ ) | [from quality]* material)"), _count),
    (Rule("[BREAK cut] [from]? STUFF+ [colon dash]? (number) (?! colon? [cut count])"), _count),
]
"""In a line that is known to be a cut list, after its first cutting word or count."""

BARE_COUNTS: list[Step] = [
    (Rule("^ [BREAK more of_which]* (number) [from filler quality more]* [STUFF WAY HAND] [^NAME]* $"), _bare_count),
    (Rule("^ [dash comma]? STUFF+ letter? [colon dash]? (number) [^NAME]* $"), _bare_count),
]
"""In a line with no cutting word and no other count."""

DENIALS: list[Step] = [
    (
        Rule("not [cut filler from]* [on_fold fold] | [on_fold fold] [filler cut]* (?: not_after | not needless)"),
        becomes("open"),
    ),
    (Rule("not [cut filler from]* [mirrored reversed PAIRS] (?: or [mirrored reversed])?"), becomes("identical")),
    (Rule("[mirrored reversed] filler* (?: not_after | not $)"), becomes("identical")),
    (Rule("not filler* identical"), becomes("mirrored")),
    (Rule("not [cut filler from]* face_down"), becomes("face_up")),
    (Rule("not [cut filler from]* [bias cross_grain STUFF]+ needless?"), dropped),
    (Rule("STUFF+ filler* (?: not_after | not needless | not $)"), dropped),
    (
        Rule("not filler* cut (?! [filler]* [count marking sewing part allowance]) | cut filler* not_after"),
        becomes("uncut"),
    ),
]


def _apply(steps: list[Step], tokens: Tokens) -> Tokens:
    for rule, change in steps:
        tokens = rule.rewrite(tokens, change)
    return tokens


_NUMERIC = kinds("number decimal view")
_DENYING = kinds("not not_after needless")
_CUTTING = kinds("cut count")
_IMPLIED_PAIR = Rule("^ [^count]* cut [colon filler mirrored]* (PAIRS) [^count]* $")
_ALLOWANCE_NOTE = Rule(
    "[not add included]* [filler not add included measure]* [allowance net] "
    "[filler not not_after add included needless measure]*"
)


@lru_cache(maxsize=8192)
def measured(line: str) -> Tokens:
    """The line's tokens, with each number that cannot be a count taken up in what it is part of."""
    tokens = _signs(tokens_of(line))
    return tuple(_apply(NOT_COUNTS, tokens) if has(tokens, _NUMERIC) else tokens)


@lru_cache(maxsize=8192)
def phrases_of(line: str) -> Tokens:
    """The line's tokens, with its counts found, its denials carried out, and its words on allowances as one."""
    tokens = measured(line)
    if has(tokens, kinds("allowance net")):
        tokens = _ALLOWANCE_NOTE.rewrite(tokens, becomes("allowance"))
    if has(tokens, "number"):
        tokens = _counted(tokens)
    if has(tokens, _DENYING):
        tokens = _apply(DENIALS, tokens)
    return tuple(_IMPLIED_PAIR.rewrite(tokens, lambda pair: (merged(pair, "count", number=1), *pair)))


def _counted(tokens: Tokens) -> Tokens:
    tokens = _apply(COUNTS, tokens)
    if not has(tokens, _CUTTING):
        tokens = _apply(BARE_COUNTS, tokens)
    first = next((at for at, token in enumerate(tokens) if token.kind in _CUTTING), len(tokens))
    return (*tokens[:first], *_apply(FURTHER_COUNTS, tokens[first:]))
