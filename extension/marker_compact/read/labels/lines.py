"""What each line of a label is: a part of the cut list, a qualifier to it, a name, or a note on sewing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from marker_compact.read.labels.grammar import Rule, Tokens, dropped, has, kinds, phrases_of

LONGEST_LINE = 300
"""Letters that are read. The rest of a line is prose, or a caption that is repeated along a path."""

NEUTRAL = kinds(
    "filler only from and each total quality comma stop slash dash colon bracket end_bracket x x_before times piece "
    "measure dimensions sizes size size_name code letter allowance hem grain stretch page numbering unit included "
    "needless more"
)
"""Tokens that change nothing in a cut list."""
_QUALIFYING = kinds("STUFF WAY HAND PAIRS") - kinds("left right")
_BESIDE_A_QUALIFIER = NEUTRAL | _QUALIFYING | kinds("cut optional or views")

_PAUSE = "comma stop bracket end_bracket"
_NOTES = [
    # "2x absteppen"; "press, then ..."; "Cut 1 and press in half"; "Cut 2, centre on the front"
    Rule(f"(?: ^ | BREAK ) ([^BREAK cut]* count [^cut {_PAUSE} count]* sewing [^cut count {_PAUSE}]*)"),
    Rule(
        f"(?: ^ | BREAK ) ([^BREAK count cut]* sewing "
        f"(?: [^cut count {_PAUSE}] | cut (?! count) | (?<! BREAK) count )*)"
    ),
    Rule(f"cut [^BREAK sewing]* (sewing [^cut count {_PAUSE}]*)"),
]
_PLAIN_WORDS = "[part marking notion unknown filler from and measure dimensions add allowance quality hem colon]"
_REMARK = Rule(
    f"(?<= [comma stop dash bracket]) (?= {_PLAIN_WORDS}* [part marking allowance hem]) "
    f"{_PLAIN_WORDS}+ (?= $ | [{_PAUSE}])"
)
"""After the last count, words about a place on the piece, with none about cutting."""
_CUTTING_LINE = Rule("cut_line [^BREAK cut count]*")
_OF_A_MATERIAL = Rule("^ STUFF+ filler+ $")
"""As "Lining length"."""
_OPEN_BRACKET = Rule("bracket [^end_bracket]* $")
_GOES_ON = Rule("^ (?: [and or] | from [^NAME]* $ | from [^part garment]* STUFF | bracket [^NAME]* end_bracket $ )")
_HEADS_A_LIST = Rule("cut [WAY filler from]* colon? $")


@dataclass(frozen=True)
class LabelLine:
    text: str
    """As it is written."""
    tokens: Tokens
    """Without its notes on sewing."""
    sewing: Tokens = ()

    @cached_property
    def counts(self) -> bool:
        return has(self.tokens, "count")

    @cached_property
    def qualifies(self) -> bool:
        """Whether it only says how or from what, as "on the fold" and "lining" do."""
        if self.sewing and not has(self.tokens, "cut"):
            return False
        allowed = _BESIDE_A_QUALIFIER | kinds("part") if has(self.tokens, kinds("on_fold cut")) else _BESIDE_A_QUALIFIER
        if _OF_A_MATERIAL.found_in(self.tokens):
            return False
        return has(self.tokens, _QUALIFYING) and all(token.kind in allowed for token in self.tokens)


@lru_cache(maxsize=8192)
def line_of(text: str) -> LabelLine:
    tokens = whole = phrases_of(text[:LONGEST_LINE])
    if has(tokens, "cut_line"):
        tokens = _CUTTING_LINE.rewrite(tokens, dropped)
        tokens = tokens if has(tokens, kinds("cut count")) else ()
    sewing: Tokens = ()
    if has(tokens, "sewing"):
        for rule in _NOTES:
            tokens = rule.rewrite(tokens, dropped)
        tokens = tokens if has(tokens, kinds("cut count")) else ()
        sewing = tuple(token for token in whole if token not in tokens)
    if counts := [at for at, token in enumerate(tokens) if token.kind == "count"]:
        tokens = (*tokens[: counts[-1]], *_REMARK.rewrite(tokens[counts[-1] :], dropped))
    return LabelLine(text, tokens, sewing)


def lines_of(texts: Iterable[str]) -> list[LabelLine]:
    """With each line that goes on from the one before, as in "Cut 1 on / fold", joined to it."""
    lines: list[LabelLine] = []
    for line in map(line_of, texts):
        if lines and len(lines[-1].text) + len(line.text) < LONGEST_LINE and _goes_on(lines[-1], line):
            line = line_of(f"{lines.pop().text} {line.text}")
        lines.append(line)
    return lines


def _goes_on(before: LabelLine, line: LabelLine) -> bool:
    if before.sewing and not before.counts:
        return line.text[:1].islower() and not has(line.tokens, kinds("cut count"))
    if not before.tokens or not line.tokens or not has(before.tokens, kinds("cut count")):
        return False
    if _HEADS_A_LIST.found_in(before.tokens) and not before.counts:
        return line.tokens[0].kind in kinds("number count x x_before dash PAIRS on_fold")
    last, first = before.tokens[-1], line.tokens[0]
    if _GOES_ON.found_in(line.tokens) or (before.counts and last.kind in kinds("and or from comma each")):
        return True
    if last.kind == "count" and first.kind in kinds("PAIRS times"):
        return True
    if _OPEN_BRACKET.found_in(before.tokens) and has(line.tokens, "end_bracket"):
        return True
    return _splits_a_phrase(before, line)


def _splits_a_phrase(before: LabelLine, line: LabelLine) -> bool:
    last, first = before.tokens[-1], line.tokens[0]
    if last.kind not in kinds("filler from unknown right left not part"):
        return False
    joined = line_of(f"{before.text} {line.text}").tokens
    return any(
        token.start <= last.start and token.end > last.end and token.kind in _QUALIFYING and token.text != first.text
        for token in joined
    )
