"""Orders that can be met, but would cut something other than the pattern says. Each is a question."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from marker_compact.model.cloth import Placed
from marker_compact.model.order import HANDS, Finding, MaterialOrder, OrderedPiece
from marker_compact.model.pattern import PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.question import Choice, Kind, Question, Questions, question_id, to_confirm
from marker_compact.model.summary import with_size
from marker_compact.order.by_hand import KEEP, edit_questions, trial_questions
from marker_compact.order.findings import about
from marker_compact.order.lines import sets_of_copies
from marker_compact.order.matches.questions import match_questions
from marker_compact.order.pattern_order import PatternOrder
from marker_core.errors import name_list

RESIZED = 1e-3
OUTSIDE_MM = 1.0
UNPIN = "unpin"
RECOVERED = Question(
    question_id("edit", "order"),
    "edit",
    "This marker's record of its pattern and its order is damaged or gone, so nothing shows whether a piece is "
    "missing. Undo the last change, or start from the original pattern. Or count the pieces: is what lies on it the "
    "whole order?",
    (Choice("yes", "Yes, take what lies on it as its order"),),
    "yes",
)


def ask_doubts(
    project: Project, patterns: Sequence[PatternOrder], materials: Sequence[MaterialOrder], questions: Questions
) -> Iterator[Finding]:
    """Those that stay open."""
    pieces = [each for material in materials for each in material.pieces]
    doubts = [doubt for wanted in patterns for doubt in _taken_as_drawn(wanted, pieces)]
    doubts += _changed_by_hand(project, materials)
    for material in (material for material in materials if not material.idle):
        doubts += filter(None, map(_resized, material.pieces))
        doubts += filter(None, map(_sewn_outside, material.pieces))
        doubts += (*_broken_pairs(material), *match_questions(project, material), *_pins(material))
    for doubt in doubts:
        if doubt.question is None:
            yield doubt
        elif not (question := questions.put(doubt.question)).answered:
            yield replace(doubt, question=question)


def _changed_by_hand(project: Project, materials: Sequence[MaterialOrder]) -> Iterator[Finding]:
    on_trial = trial_questions(project)
    for material in materials:
        asked = edit_questions(material.cloth, project.answers)
        for each in material.pieces:
            own = asked[each.placed.id] if each.changed and each.placed else None
            for question in filter(None, [own, on_trial.pop(each.drawn.id, None)]):
                yield replace(about(each, question.text), question=question)


def _doubt(kind: Kind, subject: str, ordered: OrderedPiece, text: str) -> Finding:
    name = ordered.piece.name
    read_name = ordered.prefix + ordered.drawn.read_name
    question = to_confirm(question_id(kind, f"{subject} {read_name}"), text, (name,))
    return replace(about(ordered, text), question=question)


def _taken_as_drawn(wanted: PatternOrder, pieces: list[OrderedPiece]) -> Iterator[Finding]:
    """Pieces that were taken as they lay, though their labels or marks ask for something else."""
    if wanted.pattern.as_drawn:
        return
    loose = [drawn for drawn in wanted.drawn if drawn.as_drawn and not drawn.from_marker]
    as_halves = {drawn.id for drawn in loose if drawn.folds and drawn.cuts[0].on_fold}
    for ordered in (each for each in pieces if each.drawn.id in as_halves and not each.piece.on_fold):
        text = "has a fold mark, but is laid as the half that is drawn. Only nesting the pattern unfolds it."
        yield _doubt("fold", "half", ordered, f'"{ordered.piece.name}" {text}')
    pieces_cut = {each.drawn.id: each.pieces_cut for each in pieces}
    short = []
    for copies in sets_of_copies(loose):
        if _listed(copies[0]) > sum(pieces_cut.get(each.id, 1) for each in copies):
            short.append(copies[0].name)
    if short:
        text = f"The cut list asks for more of {name_list(short)} than is drawn. Only nesting the pattern makes copies."
        yield Finding(text, question=to_confirm(question_id("cut_list", "as drawn"), text, tuple(short)))


def _listed(drawn: PatternPiece) -> int:
    return sum(cut.quantity for cut in drawn.cuts)


def _resized(ordered: OrderedPiece) -> Finding | None:
    """A piece that had been scaled when its marker was taken for the pattern, as one of format 1 is."""
    if (laid := ordered.drawn.from_marker) is None or abs(laid.scale - 1) < RESIZED:
        return None
    text = f"has been resized to {100 * laid.scale:.1f}% since it was placed, and is cut at that size."
    return _doubt("scale", "resized", ordered, f'"{ordered.piece.name}" {text}')


def _sewn_outside(ordered: OrderedPiece) -> Finding | None:
    """Of a piece with two lines, the one that shows most is the seam line, and it is easy to move that alone."""
    if not (ordered.drawn.shape or ordered.by_hand):
        return None
    points = [point for mark in ordered.markings if mark.role == "seam" for point in mark.points]
    if not points or shapely.dwithin(ordered.piece.outline, shapely.points(points), OUTSIDE_MM).all():
        return None
    text = "has a seam line that now runs outside its cut line, and only the cut line is cut. Move that too."
    return _doubt("piece", "seam outside", ordered, f'"{ordered.piece.name}" {text}')


def turn_question_id(placed: Placed) -> str:
    return question_id("edit", f"turn {placed.id}")


def lost_pin_question_id(material: str) -> str:
    return question_id("edit", f"pins {material}")


def _pins(order: MaterialOrder) -> Iterator[Finding]:
    """Those that a change of the cloth or of the order has put in doubt."""
    for each in order.pieces:
        if each.placed and each.placed.turn_in_doubt:
            name = each.piece.name
            text = (
                f'"{with_size(name, each.size)}" is pinned in a turn that the rules no longer allow. Does it stay so?'
            )
            choices = Choice(KEEP, "Keep it pinned as it lies"), Choice(UNPIN, "Unpin it, to be laid by the rules")
            question = Question(turn_question_id(each.placed), "edit", text, choices, KEEP, (name,))
            yield replace(about(each, text), question=question)
    if names := order.cloth.lost_pins:
        text = (
            f"After the change, there is no room on the {order.material} for {name_list(names)} where it was pinned, "
            "so it is no longer pinned. Undo the change, or pin it anew. Is that all right?"
        )
        agreeing = (Choice(UNPIN, "Yes, let the search place it"),)
        yield Finding(
            text, question=Question(lost_pin_question_id(order.material), "edit", text, agreeing, UNPIN, names)
        )


def _broken_pairs(order: MaterialOrder) -> Iterator[Finding]:
    """A left with no right. Where the order shows a piece missing or extra, there is nothing more to ask."""
    miscounted = {(count.name, count.size) for count in order.counts if count.missing or count.extra}
    pairs: dict[tuple[str, str | None], list[OrderedPiece]] = defaultdict(list)
    for ordered in order.pieces:
        if ordered.hand in HANDS:
            pairs[ordered.piece.name, ordered.size].append(ordered)
    for (name, size), pieces in pairs.items():
        counts = Counter(ordered.hand for ordered in pieces if ordered.through_two < 2)  # That gives both hands.
        if counts[HANDS[0]] != counts[HANDS[1]]:
            text = f"is cut in pairs, but has {counts[HANDS[0]]} of one hand and {counts[HANDS[1]]} of the other."
            doubt = _doubt("cut_list", "hands", pieces[0], f'"{with_size(name, size)}" {text}')
            yield replace(doubt, question=None) if (name, size) in miscounted else doubt
