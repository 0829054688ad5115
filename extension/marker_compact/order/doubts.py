"""Orders that can be met, but would cut something other than the pattern says. Each is a question."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from marker_compact.model.order import HANDS, Anchor, Finding, MaterialOrder, OrderedPiece
from marker_compact.model.pattern import DrawnPiece, Notice
from marker_compact.model.question import Kind, Questions, question_id, to_confirm
from marker_compact.model.summary import with_size
from marker_compact.order.findings import about
from marker_compact.order.lines import is_as_drawn
from marker_compact.order.placed import cuts_of, is_placed
from marker_compact.order.sources import SourceReading
from marker_compact.order.twins import drawn_together
from marker_core.errors import name_list

RESIZED = 1e-3


def ask_doubts(
    readings: Sequence[SourceReading],
    materials: Sequence[MaterialOrder],
    notices: Sequence[Notice],
    questions: Questions,
) -> Iterator[Finding]:
    """Those that stay open. `notices` are about the drawing's own page, and each has a doubt."""
    pieces = [each for material in materials for each in material.pieces]
    doubts = [doubt for reading in readings for doubt in _taken_as_drawn(reading, pieces)]
    for each in notices:
        anchors = (Anchor(each.at),) if each.at else ()
        doubts.append(Finding(each.text, anchors, to_confirm(each.doubt, each.text)))
    for material in (material for material in materials if not material.idle):
        doubts += filter(None, (doubt(each) for each in material.pieces for doubt in (_resized, _flaw_inside)))
        doubts += (*_broken_pairs(material), *_nothing_matched(material))
    for doubt in doubts:
        if doubt.question is None:
            yield doubt
        elif not (question := questions.put(doubt.question)).answered:
            yield replace(doubt, question=question)


def _doubt(kind: Kind, subject: str, ordered: OrderedPiece, text: str) -> Finding:
    name = ordered.piece.name
    return replace(about(ordered, text), question=to_confirm(question_id(kind, f"{subject} {name}"), text, (name,)))


def _taken_as_drawn(reading: SourceReading, pieces: list[OrderedPiece]) -> Iterator[Finding]:
    """Pieces that were taken as they lay, though their labels or marks ask for something else."""
    if reading.source.as_drawn:
        return
    loose = [drawn for drawn in reading.pieces if not is_placed(drawn) and is_as_drawn(drawn, reading)]
    as_halves = {drawn for drawn in loose if drawn.folds and cuts_of(drawn)[0].on_fold}
    for ordered in (each for each in pieces if each.wanted.drawn in as_halves and not each.piece.on_fold):
        text = "has a fold mark, but is laid as the half that is drawn. Only nesting the pattern unfolds it."
        yield _doubt("fold", "half", ordered, f'"{ordered.piece.name}" {text}')
    gives = {each.wanted.drawn: each.gives for each in pieces}
    sets = drawn_together(loose, lambda drawn: _listed(drawn) > 1)
    if short := [copies[0].name for copies in sets if _listed(copies[0]) > sum(gives.get(each, 1) for each in copies)]:
        text = f"The cut list asks for more of {name_list(short)} than is drawn. Only nesting the pattern makes copies."
        yield Finding(text, question=to_confirm(question_id("cut_list", "as drawn"), text, tuple(short)))


def _listed(drawn: DrawnPiece) -> int:
    return sum(cut.quantity for cut in cuts_of(drawn))


def _flaw_inside(ordered: OrderedPiece) -> Finding | None:
    if not (ordered.drawn.placing and ordered.drawn.placing.holds_flaw):
        return None
    text = "has a flaw in its group, where it moves with the piece and is not avoided. Take the flaw out of the group."
    return _doubt("piece", "flaw", ordered, f'"{ordered.piece.name}" {text}')


def _resized(ordered: OrderedPiece) -> Finding | None:
    """A piece that had been scaled when its marker was taken for the pattern, as one of format 1 is."""
    if (placing := ordered.wanted.drawn.placing) is None or placing.matrix is None:
        return None
    scale = max(np.linalg.svd(placing.matrix[:2, :2], compute_uv=False), key=lambda factor: abs(factor - 1))
    if abs(scale - 1) < RESIZED:
        return None
    text = f"has been resized to {100 * scale:.1f}% since it was placed, and is cut at that size."
    return _doubt("scale", "resized", ordered, f'"{ordered.piece.name}" {text}')


def _nothing_matched(order: MaterialOrder) -> Iterator[Finding]:
    has_repeat = order.rules.repeat_length or order.rules.repeat_width
    if has_repeat and order.pieces and all(each.piece.match is None for each in order.pieces):
        text = f"The repeat is not matched in any piece of {order.material}, for want of a match point."
        yield Finding(text, question=to_confirm(question_id("piece", f"unmatched {order.material}"), text))


def _broken_pairs(order: MaterialOrder) -> Iterator[Finding]:
    """A left with no right. Where the order shows a piece missing or extra, there is nothing more to ask."""
    miscounted = {(count.name, count.size) for count in order.counts if count.missing or count.extra}
    pairs: dict[tuple[str, str | None], list[OrderedPiece]] = defaultdict(list)
    for ordered in order.pieces:
        if ordered.hand in HANDS:
            pairs[ordered.piece.name, ordered.size].append(ordered)
    for (name, size), pieces in pairs.items():
        counts = Counter(ordered.hand for ordered in pieces)
        if counts[HANDS[0]] != counts[HANDS[1]]:
            text = f"is cut in pairs, but has {counts[HANDS[0]]} of one hand and {counts[HANDS[1]]} of the other."
            doubt = _doubt("cut_list", "hands", pieces[0], f'"{with_size(name, size)}" {text}')
            yield replace(doubt, question=None) if (name, size) in miscounted else doubt
