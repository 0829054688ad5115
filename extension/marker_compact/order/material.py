"""One cloth's marker: the pieces that are wanted, met with those that lie on it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from shapely import Polygon

from marker_compact.model.cloth import ByHand, Cloth, Placed
from marker_compact.model.order import Count, MaterialOrder, OrderedCutting, OrderedPiece, Scope
from marker_compact.model.pattern import Marking, PatternPiece, PieceId, match_points
from marker_compact.model.question import Questions
from marker_compact.model.rules import PieceRules, Rules
from marker_compact.order.adjust.pieces import kept_parallel
from marker_compact.order.by_hand import edit_questions
from marker_compact.order.cutlist import under_rules
from marker_compact.order.matches.questions import UNEVEN, even_question_id
from marker_compact.order.matches.ties import with_matches
from marker_core import Bolt, Marker, Piece, Placement, Pose
from marker_core.remnants.cloth import bolt_round, usable

LAID_SHARE = 0.5
"""With less of the order laid than this, what is laid is no better a start than none."""


def material_order(
    cloth: Cloth,
    wanted: Sequence[OrderedPiece],
    scope: Scope,
    questions: Questions,
    cuttings: Sequence[OrderedCutting] = (),
) -> MaterialOrder:
    """Nesting gives the marker exactly the pieces of its order. Other jobs keep what lies, and name the rest."""
    idle = cloth.material in scope.idle or not (wanted or cloth.placements)
    meets_order, rules = scope.makes_pieces and not idle, cloth.lying_rules
    matched, asked = match(wanted, cloth.placements), edit_questions(cloth, questions.answers)
    pieces, missing, extra = [], [], []
    for piece in wanted:
        if piece in matched:
            pieces.append(_as_laid(piece, matched[piece], rules))
            question = asked.get(matched[piece].id)
            if question and not questions.put(question).answered:
                pieces[-1] = replace(pieces[-1], changed=True)
                missing.append(piece)
                extra.append(pieces[-1])
        elif meets_order:
            pieces.append(piece)
        else:
            missing.append(piece)
    if not meets_order:
        serving = {placed.id for placed in matched.values()}
        unwanted = [
            _extra(each, each.by_hand, rules) for each in cloth.placements if each.id not in serving and each.by_hand
        ]
        pieces += unwanted
        extra += unwanted
    pieces = [_held_in_place(each, rules, scope) for each in pieces]
    as_laid = dict(zip(wanted, pieces, strict=True)) if cuttings and meets_order else {}
    open_cuttings = [_still_open(each, as_laid, rules, scope) for each in cuttings if meets_order]
    bolt = bolt_of(cloth)
    tied = with_matches([*pieces, *(piece for each in open_cuttings for piece in each.every_piece)], bolt)
    pieces = [tied[each] for each in pieces]
    laid = [each for each in pieces if each.placed and (scope.mode == "update" or not each.is_new)]
    mostly_laid = len(laid) >= LAID_SHARE * len(pieces)
    start = _start(pieces, bolt) if mostly_laid or all(each.placed for each in pieces) else None
    ways = (
        OrderedCutting(tuple(map(tied.__getitem__, x.singly)), x.doubled and tied[x.doubled]) for x in open_cuttings
    )
    counts = _counts(wanted, missing, extra, rules.two_plies)
    is_uneven = questions.answers.get(even_question_id(cloth.material)) == UNEVEN
    return MaterialOrder(cloth, bolt, tuple(pieces), start, idle, counts, cuttings=tuple(ways), is_uneven=is_uneven)


def _still_open(
    cutting: OrderedCutting, as_laid: Mapping[OrderedPiece, OrderedPiece], rules: Rules, scope: Scope
) -> OrderedCutting:
    """What is pinned, or was changed by hand, is cut as it lies."""
    every = cutting.every_piece
    now = [as_laid[each] for each in every if each in as_laid]
    is_fixed = any(each.piece.pinned or each.by_hand or (each.placed and each.placed.rules) for each in now)
    pieces = now if is_fixed else [as_laid.get(each) or _held_in_place(each, rules, scope) for each in every]
    doubled = pieces.pop() if pieces[-1].piece.doubled else None
    return OrderedCutting(tuple(pieces), doubled)


def refolded(order: MaterialOrder, doubled: Sequence[bool], bolt: Bolt) -> MaterialOrder:
    """With the ways and the folds that a search has chosen."""
    pieces = [
        each for cutting, is_doubled in zip(order.cuttings, doubled, strict=True) for each in cutting.pieces(is_doubled)
    ]
    changed = [each for each in pieces if each.changed]
    return replace(order, bolt=bolt, pieces=tuple(pieces), start=None, counts=_counts(pieces, changed, changed, False))


def bolt_of(cloth: Cloth) -> Bolt:
    bolt = cloth.lying_rules.bolt(tuple(area for _, area in cloth.lying_flaws), cloth.foldings)
    return _round_remnants(tuple(each.outline for each in cloth.remnants), bolt) if cloth.remnants else bolt


@lru_cache(maxsize=16)
def _round_remnants(remnants: tuple[Polygon, ...], like: Bolt) -> Bolt:
    return bolt_round([usable(outline, like.margin) for outline in remnants], like)


def match(wanted: Sequence[OrderedPiece], placements: Sequence[Placed]) -> dict[OrderedPiece, Placed]:
    """First each placement to its own garment; then any that is spare to a garment that lacks one."""
    matched: dict[OrderedPiece, Placed] = {}
    for traits in (4, 3, 2):
        taken = {placed.id for placed in matched.values()}
        spare: dict[Hashable, list[Placed]] = defaultdict(list)
        for placed in placements:
            if placed.id not in taken:
                spare[(placed.pattern, placed.key, placed.size, placed.garment)[:traits]].append(placed)
        for piece in wanted:
            if piece in matched:
                continue
            candidates = spare[(piece.drawn.id.pattern, piece.drawn.id.key, piece.size, piece.garment)[:traits]]
            index = next((index for index, placed in enumerate(candidates) if _serves(placed, piece)), None)
            if index is not None:
                matched[piece] = candidates.pop(index)
    return matched


def _serves(placed: Placed, piece: OrderedPiece) -> bool:
    """Two sizes of a piece may have one outline and differ in their marks."""
    is_of_size = piece.drawn.size is None or piece.drawn.from_marker or placed.size in (None, piece.size)
    has_its_plies = placed.through_two == piece.through_two
    return bool(is_of_size and has_its_plies and placed.form and piece.form and placed.form.matches(piece.form))


def _as_laid(wanted: OrderedPiece, placed: Placed, rules: Rules) -> OrderedPiece:
    hand = placed.by_hand
    if hand is None and placed.rules is None:
        return replace(wanted, placed=placed)
    piece, own = wanted.piece, placed.rules or wanted.rules
    laid = replace(wanted, placed=placed, rules=own)
    if hand is not None:
        piece = replace(piece, outline=hand.outline or piece.outline)
        is_guess = wanted.guessed_grain and not hand.has_grain_line
        laid = replace(laid, markings=_markings_of(hand, wanted), guessed_grain=is_guess)
        if hand.is_made_anew and wanted.drawn.id in hand.shapes:
            adjustment = wanted.adjustment and replace(wanted.adjustment, markings=hand.markings)
            laid = replace(laid, drawn=wanted.drawn.redrawn(hand.shapes[wanted.drawn.id]), adjustment=adjustment)
    piece = under_rules(piece, own, rules, paired=wanted.hand is not None)
    if wanted.adjustment and rules.shrink_length != rules.shrink_width:
        piece = kept_parallel(piece)
    return replace(laid, piece=piece)


def _markings_of(hand: ByHand, wanted: OrderedPiece) -> tuple[Marking, ...]:
    """Match points are its pattern's for as long as its outline is."""
    if hand.outline is not None:
        return hand.markings
    return *(mark for mark in hand.markings if mark.role != "match"), *match_points(wanted.markings)


def _extra(placed: Placed, hand: ByHand, rules: Rules) -> OrderedPiece:
    assert hand.outline is not None
    own = placed.rules or PieceRules()
    piece = Piece(hand.name, hand.outline, on_fold=hand.half, doubled=bool(placed.through_two))
    piece = under_rules(piece, own, rules, bool(hand.hand))
    return OrderedPiece(
        piece,
        PatternPiece(PieceId(placed.pattern, placed.key), hand.name, hand.outline, markings=hand.markings),
        np.eye(3),
        hand=hand.hand,
        size=placed.size,
        garment=placed.garment,
        form=placed.form,
        markings=hand.markings,
        rules=own,
        pieces_cut=placed.through_two or 1 + (rules.two_plies and not hand.half),
        as_placed=True,
        placed=placed,
        extra=True,
    )


def _held_in_place(ordered: OrderedPiece, rules: Rules, scope: Scope) -> OrderedPiece:
    if (placed := ordered.placed) and (placed.stays or placed.id in scope.held):
        ordered = replace(ordered, piece=replace(ordered.piece, pinned=placed.pose))
    if rules.same_way:
        ordered = replace(ordered, piece=replace(ordered.piece, garment=ordered.garment_name))
    return ordered


def _start(pieces: list[OrderedPiece], bolt: Bolt) -> Marker:
    """The pieces as they lie, and the new ones in columns past their end."""
    lying = {each: Placement(each.piece, each.placed.pose) for each in pieces if each.placed}
    new = sorted((each for each in pieces if each.placed is None), key=lambda each: not each.piece.on_fold)
    low, high = bolt.span
    x = end = Marker(bolt, tuple(lying.values())).length + bolt.gap if new else 0.0
    y = low
    for each in new:
        way = each.piece.orientations[0]
        left, top, right, bottom = Pose(orientation=way).apply(each.piece.outline).bounds
        if each.piece.on_fold or y + bottom - top > high:
            x, y = end, 0.0 if each.piece.on_fold else low
        lying[each] = Placement(each.piece, Pose(x - left, y - top, way))
        end, y = max(end, x + right - left + bolt.gap), y + bottom - top + bolt.gap
    return Marker(bolt, tuple(lying[each] for each in pieces))


def _counts(
    wanted: Sequence[OrderedPiece], missing: Sequence[OrderedPiece], extra: Sequence[OrderedPiece], two_plies: bool
) -> tuple[Count, ...]:
    """In pieces of cloth, of which a placement on two plies gives two."""
    absent = set(missing)
    doubled = (each for each in wanted if (two_plies or each.piece.doubled) and each not in absent)
    with_spare = [each for each in doubled if each.pieces_cut == 1 and not each.piece.on_fold]
    changed = [each for each in extra if each.changed]
    tallies = [_tally(pieces) for pieces in (wanted, missing, extra, with_spare, changed)]
    names = dict.fromkeys(name for tally in tallies for name in tally)
    return tuple(Count(*name, *(tally[name] for tally in tallies)) for name in names)


def _tally(pieces: Sequence[OrderedPiece]) -> Counter[tuple[str, str | None]]:
    return Counter((each.piece.name, each.size) for each in pieces for _ in range(each.pieces_cut))
