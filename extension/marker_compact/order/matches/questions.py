"""What is asked about a cloth with a repeat."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from marker_compact.model.order import Anchor, Finding, MaterialOrder, OrderedPiece
from marker_compact.model.pattern import MatchOffer, Pattern, match_points
from marker_compact.model.project import Project
from marker_compact.model.question import Choice, Question, question_id, to_confirm
from marker_compact.model.rules import name_key
from marker_core import Orientation
from marker_core.errors import NAMES_SHOWN, name_list

SEAMS, HEMS, NO_MATCHING = "seams", "hems", "none"
EVEN, UNEVEN = "even", "uneven"


def offer_id(pattern: Pattern, material: str) -> str:
    return question_id("match", material) + pattern.suffix


def even_question_id(material: str) -> str:
    return question_id("match", f"even {material}")


def match_questions(project: Project, order: MaterialOrder) -> Iterator[Finding]:
    if not order.rules.has_repeat:
        return
    for pattern in project.patterns:
        own = [each for each in order.pieces if each.drawn.id.pattern == pattern.id]
        if (own or not order.pieces) and (offer := pattern.match_offers.get(order.material)):
            yield _asked(_offer(pattern, offer, order.material, own))
    yield from _lone_names(order)
    if (turning := pieces_that_may_turn(order)) or order.is_uneven:
        yield _asked(_is_it_even(order, turning))


def _asked(question: Question) -> Finding:
    """It is about the whole cloth, and a ring on a piece would hide a match point."""
    return Finding(question.text, question=question)


def _offer(pattern: Pattern, offer: MatchOffer, material: str, pieces: Sequence[OrderedPiece]) -> Question:
    names = {piece.id: pattern.prefix + piece.name for piece in pattern.pieces}
    seams = [(names[one], names[other]) for one, other in offer.seams if one in names and other in names]
    hems = [names[id] for id in offer.hems if id in names]
    listed = [f'"{one}" to "{other}"' for one, other in seams[:NAMES_SHOWN]]
    listed += [f"{len(seams) - NAMES_SHOWN} more"] * (len(seams) > NAMES_SHOWN)
    text = f"{pattern.prefix}The {material} has a repeat, and its pieces came with no match points. "
    text += f"These seams were found: {', '.join(listed)}." if seams else "No notches or equal edges show a seam."
    choices = [Choice(SEAMS, "Match the seams that were found")] * bool(offer.seams)
    choices += [Choice(HEMS, f"Only level the hems of {name_list(hems)}")] * bool(offer.hems)
    choices.append(Choice(NO_MATCHING, "Match nothing, or only the points that I set"))
    about = [name for pair in seams for name in pair] or hems or [each.piece.name for each in pieces]
    id, text = offer_id(pattern, material), f"{text} What is to match?"
    return Question(id, "match", text, tuple(choices), offer.choice, tuple(dict.fromkeys(about)))


def _lone_names(order: MaterialOrder) -> Iterator[Finding]:
    """A left and a right that are made from one drawn piece have one point between them."""
    bearers: dict[tuple[str, ...], dict[object, tuple[OrderedPiece, str]]] = defaultdict(dict)
    for each in (each for each in order.pieces if not each.extra):
        for mark in (mark for mark in match_points(each.markings) if mark.text):
            key = each.prefix, each.size or "", name_key(mark.text)
            bearers[key].setdefault((each.drawn.id, round(mark.points[0][0])), (each, mark.text))
    for (pattern, _, _), own in bearers.items():
        (ordered, name), *others = own.values()
        if not others:
            text = (
                f'Of the pieces of {order.material}, only "{ordered.piece.name}" has a match point named "{name}", so '
                "no other piece is matched to it. Give the point that it meets the same name, or take it off."
            )
            question = to_confirm(question_id("match", f"alone {pattern}{name}"), text, (ordered.piece.name,))
            points = (mark.points[0] for mark in match_points(ordered.markings) if mark.text == name)
            yield Finding(text, tuple(Anchor(at, ordered) for at in points), question)


def pieces_that_may_turn(order: MaterialOrder) -> list[OrderedPiece]:
    """Those that are matched, and may lie end for end of the others, or turned over."""
    tied = [each for each in order.pieces if each.piece.every_match]
    senses = {each: set(map(_senses, each.piece.orientations)) for each in tied if not each.piece.on_fold}
    senses |= {each: {(way.sense(0), False) for way in each.piece.orientations} for each in tied if each.piece.on_fold}
    if order.rules.same_way:
        senses = {each: {(1, mirrored) for _, mirrored in own} for each, own in senses.items()}
    differ = len(tied) > 1 and len(set().union(*senses.values())) > 1
    return [each for each in tied if senses[each] != {(1, False)}] if differ else []


def _senses(way: Orientation) -> tuple[int, bool]:
    return way.sense(0), way.mirrored


def _is_it_even(order: MaterialOrder, turning: Sequence[OrderedPiece]) -> Question:
    names = tuple(dict.fromkeys(each.piece.name for each in turning))
    text = f"Is the {order.material}'s stripe or plaid even: the same on both sides of its main stripe?"
    if names:
        text += f" {name_list(names)} may lie end for end, and would then not match on an uneven one."
    choices = Choice(EVEN, "It is even: pieces may lie either way"), Choice(UNEVEN, "It is uneven: lay all one way")
    return Question(even_question_id(order.material), "match", text, choices, EVEN, names)
