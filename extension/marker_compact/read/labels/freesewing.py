"""FreeSewing's cut lists, which a program writes: their lines add up, and are mirrored only where they say so."""

from collections.abc import Iterable

from marker_compact.model.pattern import Cut
from marker_compact.read.labels.ambiguities import Ambiguities
from marker_compact.read.labels.grammar import Rule, Tokens, has, kinds, phrases_of
from marker_compact.read.labels.lexicon import plain
from marker_compact.read.labels.lines import LONGEST_LINE
from marker_compact.read.labels.materials import FABRIC, materials_in

_AS_GENERATED = Rule("^ cut count [^count or]* $")
_MATERIAL = Rule("count (?: [WAY reversed and comma filler] | from (?= filler* bias) )* from filler* ([^bracket]+)")


def is_freesewings(lines: Iterable[str]) -> bool:
    """Whether each count is worded as the program words it. A design may write its own label instead."""
    found = (phrases_of(line) for line in lines if len(line) <= LONGEST_LINE)
    return all(_AS_GENERATED.found_in(tokens) for tokens in found if has(tokens, "count"))


def freesewing_cuts(lines: Iterable[str]) -> tuple[Cut, ...]:
    cuts = []
    for line in lines:
        tokens = phrases_of(line) if len(line) <= LONGEST_LINE else ()
        quantity = next((int(token.number) for token in tokens if token.kind == "count"), 0)
        if quantity:
            mirrored = quantity > 1 and has(tokens, kinds("mirrored reversed PAIRS"))
            cuts.append(Cut(_material(tokens, line), quantity, mirrored, has(tokens, "on_fold"), has(tokens, "bias")))
    return tuple(cuts)


def _material(tokens: Tokens, line: str) -> str:
    """Its "alternative fabric 1" is not the main fabric, and keeps its name."""
    for start, end in _MATERIAL.spans(tokens):
        if not all(token.kind in kinds("STUFF") for token in tokens[start:end]):
            return plain(line)[tokens[start].start : tokens[end - 1].end]
    return next(iter(materials_in(tokens, line, Ambiguities())), FABRIC)
