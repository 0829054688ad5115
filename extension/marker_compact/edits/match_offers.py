"""A cloth with a repeat, whose pieces have no match points, gets those that are found for it.

They are added to the pieces like any other, so that they are stored, drawn and changed alike. What was added is noted,
so that another answer, or another shape, can take it off again.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from marker_compact.intake.marks import with_mark, without_mark
from marker_compact.model.pattern import Marking, MatchOffer, Pattern, PatternPiece, PieceId
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.order.hands import HIDDEN, words_of
from marker_compact.order.lines import cut_list
from marker_compact.order.matches.finding import Finder, Found
from marker_compact.order.matches.questions import EVEN, HEMS, NO_MATCHING, SEAMS, even_question_id, offer_id
from marker_compact.order.pattern_order import PatternOrder
from marker_core import MarkerError

HEM = "Hem"
DIGEST_LETTERS = 16


def with_matches_offered(project: Project) -> Project:
    for cloth in project.cloths:
        for pattern in project.patterns:
            offer = pattern.match_offers.get(cloth.material)
            if cloth.rules.has_repeat:
                offered = _offered(project, pattern, cloth.material, offer)
            else:
                offered = pattern if offer is None else _withdrawn(pattern, cloth.material)
            project = project if offered is pattern else project.with_pattern(offered)
    return project


class MatchNothing:
    """Pieces that have no points now get none unasked."""

    def apply(self, project: Project) -> Project:
        for cloth in (cloth for cloth in project.cloths if cloth.rules.has_repeat):
            for pattern in project.patterns:
                pieces = _pieces_of(pattern, cloth.material)
                if cloth.material not in pattern.match_offers and not any(piece.match_points for piece in pieces):
                    offers = {**pattern.match_offers, cloth.material: MatchOffer(NO_MATCHING)}
                    project = project.with_pattern(replace(pattern, match_offers=offers))
        return project


class MatchAsBefore:
    """An earlier format's marker was laid with no seams found for it, and as if its plaid were even."""

    def apply(self, project: Project) -> Project:
        repeating = (cloth for cloth in project.cloths if cloth.rules.has_repeat and cloth.rules.rotations != (0,))
        even = {even_question_id(cloth.material): EVEN for cloth in repeating}
        return MatchNothing().apply(replace(project, answers={**even, **project.answers}))


def _pieces_of(pattern: Pattern, material: str) -> list[PatternPiece]:
    cut = (piece for piece in pattern.pieces if not piece.is_left_out)
    return [piece for piece in cut if any(x.quantity and same_name(x.material, material) for x in cut_list(piece))]


def _offered(project: Project, pattern: Pattern, material: str, offer: MatchOffer | None) -> Pattern:
    pieces, answer = _pieces_of(pattern, material), project.answers.get(offer_id(pattern, material))
    if offer is None and (not pieces or any(piece.match_points for piece in pieces)):
        return pattern
    found_in = _digest(pattern, pieces)
    if offer and offer.found_in == found_in and _choice(offer, answer) == offer.choice:
        return pattern
    bare = _withdrawn(pattern, material)
    pieces = _pieces_of(bare, material)
    if answer is None and (not pieces or any(piece.match_points for piece in pieces)):
        return bare
    try:
        garments = [(finder.seams(), finder.hems()) for finder in _finders(project, bare, pieces, material)]
    except MarkerError:  # The order says why it cannot be cut.
        return pattern
    seams, hems = max(garments, key=lambda found: len(found[0]), default=([], []))
    listed = MatchOffer(
        NO_MATCHING if offer and not offer.found_in else SEAMS,
        tuple((one.id, other.id) for one, other in (each.points for each in seams)),
        tuple(piece.id for each in hems for piece in each.points),
        found_in=found_in,
    )
    choice = _choice(listed, answer)
    declined = offer.declined if offer and offer.choice == choice else ()
    chosen = [] if choice == NO_MATCHING else [found[choice == HEMS] for found in garments]
    marked, names = _with_points(bare, chosen, choice, declined)
    listed = replace(listed, choice=choice, names=names, declined=declined)
    return replace(marked, match_offers={**marked.match_offers, material: listed})


def _choice(offer: MatchOffer, answer: str | None) -> str:
    """The answer if that can be had, else the choice so far, else the one that matches most."""
    choices = [*[SEAMS] * bool(offer.seams), *[HEMS] * bool(offer.hems), NO_MATCHING]
    return next(each for each in (answer, offer.choice, *choices) if each in choices) or NO_MATCHING


def _digest(pattern: Pattern, pieces: Sequence[PatternPiece]) -> str:
    facts = [
        (x.id, x.outline.wkb, x.grain, x.folds, x.cuts, x.as_drawn, [y for y in x.markings if y.role == "notch"])
        for x in pieces
    ]
    return hashlib.sha256(repr((pattern.grain, facts)).encode()).hexdigest()[:DIGEST_LETTERS]


def _finders(project: Project, pattern: Pattern, pieces: Sequence[PatternPiece], material: str) -> Iterator[Finder]:
    """One for each size. A layout that is taken as it is drawn does not show which of its pieces make a garment."""
    if HIDDEN.search(words_of(material)):
        return iter(())
    wanted, sizes = PatternOrder(project, pattern), defaultdict(list)
    for piece in pieces:
        cuts = [cut for cut in piece.cuts if same_name(cut.material, material)]
        if not (piece.as_drawn or piece.copy_of or any(cut.on_bias or cut.cross_grain for cut in cuts)):
            sizes[piece.size].append(piece)
    return (Finder({piece: wanted.grain_of(piece) for piece in own}) for own in sizes.values())


def _with_points(
    pattern: Pattern, garments: Sequence[Sequence[Found]], choice: str, declined: Collection[str]
) -> tuple[Pattern, tuple[str, ...]]:
    taken = {mark.text for piece in pattern.pieces for mark in piece.match_points}
    corrections, names = dict(pattern.corrections), dict[str, None]()
    for found in garments:
        own = set(taken)
        for each in found:
            own.add(name := unused_name(HEM if choice == HEMS else name_between(list(each.points)), own))
            names[name] = None
            for piece, at in each.points.items() if name not in declined else ():
                point = Marking("match", ((round(at[0], 5), round(at[1], 5)),), name, kind=each.way)
                corrections[piece.id] = with_mark(corrections.get(piece.id) or pattern.correction(piece.id), point)
    return pattern.with_corrections(corrections), tuple(names)


def name_between(pieces: Sequence[PatternPiece]) -> str:
    return " / ".join(dict.fromkeys(piece.name[:80] for piece in pieces))


def unused_name(name: str, taken: Collection[str]) -> str:
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(each for each in names if not any(same_name(each, other) for other in taken))


def without_points(pattern: Pattern, names: Collection[str], pieces: Collection[PieceId] | None = None) -> Pattern:
    """Those of some names, on all pieces or on these."""
    corrections = {}
    for piece in (piece for piece in pattern.pieces if pieces is None or piece.id in pieces):
        said = pattern.correction(piece.id)
        points = dict.fromkeys([*piece.match_points, *(mark for mark in said.marks_added if mark.role == "match")])
        for point in (point for point in points if any(same_name(point.text, name) for name in names)):
            corrections[piece.id] = said = without_mark(said, point)
    return pattern.with_corrections(corrections)


def _withdrawn(pattern: Pattern, material: str) -> Pattern:
    if (offer := pattern.match_offers.get(material)) is None:
        return pattern
    others = {name: each for name, each in pattern.match_offers.items() if name != material}
    bare = without_points(pattern, [name for name in offer.names if name not in offer.declined])
    return replace(bare, match_offers=others)
