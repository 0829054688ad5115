"""From a drawn piece and its cut list to the pieces of one garment: copies, pairs and unfolded halves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.model.order import HANDS, KEPT, OrderedPiece
from marker_compact.model.pattern import Cut, Matrix, Notice, PatternPiece, Segment
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.model.rules import ANY_TURN, MOST_TILT, REFOLDED, PieceRules, Rules
from marker_compact.model.transforms import (
    MIRROR,
    as_matrix,
    axes,
    carry,
    carry_point,
    heading,
    inverse,
    off_parallel,
    shift,
)
from marker_compact.order.congruence import congruent
from marker_compact.order.folds import half_on_fold, likely_fold, marked_folds, unfold, without_fold_allowance
from marker_compact.order.grain import PARALLEL, cut_grain
from marker_compact.order.hands import is_copy_of, is_unfolded_along_the_grain, names_a_side, serves_for_either_hand
from marker_core import MarkerError, Orientation, Piece

QUARTER_TURNS = (0.0, 90.0, 180.0, 270.0)
ALONG_THE_GRAIN = 0.1
"""Degrees within which a piece that is unfolded about a line is its own mirror image."""


@dataclass
class CutList:
    """Makes one material's pieces, and gathers the warnings about them."""

    rules: Rules
    questions: Questions
    warnings: list[Notice] = field(default_factory=list)

    def as_drawn(self, drawn: PatternPiece, grain: float, cut: Cut) -> OrderedPiece:
        """The piece once, as it is. On folded cloth a half still lies on the fold."""
        if drawn.from_marker:
            frame = as_matrix(drawn.from_marker.frame)
            ordered = self._ordered(drawn, drawn.outline, frame, drawn.half, bool(drawn.hand))
            return replace(ordered, hand=drawn.hand, as_placed=True)
        grain = cut_grain(drawn, grain, cut)
        fold = self._cloth_fold(self._folds(drawn, grain), grain) if cut.on_fold and self.rules.folded else None
        return self._shaped(drawn, grain, [fold] if fold else [], cut.mirrored and cut.quantity > 1)

    def expand(
        self, copies: Sequence[tuple[PatternPiece, float]], cut: Cut, unmarked_fold: str | None
    ) -> list[OrderedPiece]:
        """All that one line of a cut list asks for, given the copies of the piece that are drawn, and their grain.

        `unmarked_fold` is what becomes of a piece on the fold that has no fold mark: edge, pair or whole.
        """
        first = copies[0][0]
        quantity, paired = (2 * cut.quantity, True) if unmarked_fold == "pair" else (cut.quantity, cut.mirrored)
        if quantity > limits.PIECES:
            raise MarkerError(
                f'"{first.name}" is to be cut {quantity} times, and the limit is {limits.PIECES:,} pieces.'
            )
        if cut.on_fold and first.half:
            return [replace(self.as_drawn(*copies[0], cut), as_placed=False)] * quantity
        shaped = []
        for drawn, drawn_grain in copies:
            grain = cut_grain(drawn, drawn_grain, cut)
            folds = self._folds(drawn, grain) if cut.on_fold and unmarked_fold in (None, "edge") else []
            ordered = self._shaped(drawn, grain, folds, (paired and quantity > 1) or cut.wrong_side_up)
            shaped.append(_mirrored(ordered) if cut.wrong_side_up and not ordered.piece.on_fold else ordered)
        if self.rules.two_plies and not shaped[0].piece.on_fold:
            return _through_two_plies(shaped, quantity, paired)
        count = max(quantity, len(shaped))
        is_whole = shaped[0].piece.on_fold or is_unfolded_along_the_grain(shaped[0], ALONG_THE_GRAIN)
        if paired and count > 1 and not is_whole:
            return self._in_pairs(shaped, count)
        return shaped + shaped[:1] * (count - len(shaped))

    def _warn(self, drawn: PatternPiece, words: str) -> None:
        self.warnings.append(Notice(f'"{drawn.name}" {words}', drawn.middle))

    def _folds(self, drawn: PatternPiece, grain: float) -> list[Segment]:
        if not drawn.folds:
            return list(filter(None, [likely_fold(drawn.outline, grain)]))
        if (outline := without_fold_allowance(drawn)) is not drawn.outline:
            self._warn(drawn, "has a seam allowance along its fold, which was left off.")
        return marked_folds(drawn.name, outline, drawn.folds)

    def _is_to_be_mirrored(self, drawn: PatternPiece) -> bool:
        question = Question(
            question_id("cut_list", f"{drawn.read_name} pair"),
            "cut_list",
            f'"{drawn.name}" is to be cut as a pair, but is drawn twice the same. Is one copy mirrored?',
            (Choice("mirror", "Mirror one copy"), Choice("same", "Cut both as they are drawn")),
            "mirror",
            (drawn.name,),
            (drawn.middle,),
        )
        return self.questions.ask(question) == "mirror"

    def _cloth_fold(self, folds: list[Segment], grain: float) -> Segment | None:
        """The fold that lies on the cloth's own. One that is off the grain cannot, and is opened out."""
        along = (fold for fold in folds if off_parallel(heading(*fold), grain) <= PARALLEL)
        return next(along, None) if self.rules.folded else None

    def _shaped(self, drawn: PatternPiece, grain: float, folds: list[Segment], paired: bool) -> OrderedPiece:
        kept = self._cloth_fold(folds, grain)
        outline = without_fold_allowance(drawn) if folds else drawn.outline
        outline, reflections = unfold(drawn.name, outline, [fold for fold in folds if fold is not kept])
        if kept:
            grain = min(heading(*kept), heading(*kept[::-1]), key=lambda angle: abs((angle - grain + 180) % 360 - 180))
            frame = inverse(axes(kept[0], grain))
            if drawn.shape:
                frame = shift(-carry_point(frame, drawn.shape.origin)[0], 0) @ frame
            side = np.eye(3) if carry(frame, outline.centroid).y > 0 else MIRROR
            half = carry(side @ frame, outline)
            outline = carry(inverse(frame) @ side, half_on_fold(half) or half)
        else:
            frame = axes((0, 0), -grain)
            left, top = carry_point(frame, drawn.shape.origin) if drawn.shape else carry(frame, outline).bounds[:2]
            frame = shift(-left, -top) @ frame
        paired = paired or drawn.hand is not None
        ordered = self._ordered(drawn, outline, frame, kept is not None, paired)
        return replace(ordered, reflections=reflections, hand=drawn.hand or ordered.hand)

    def _ordered(self, drawn: PatternPiece, outline: Polygon, frame: Matrix, half: bool, paired: bool) -> OrderedPiece:
        piece = Piece(drawn.name, without_noise(carry(frame, outline)), on_fold=half)
        piece = under_rules(piece, drawn.rules, self.rules, paired)
        return OrderedPiece(piece, drawn, frame, hand=KEPT if paired else None, size=drawn.size, rules=drawn.rules)

    def _in_pairs(self, shaped: list[OrderedPiece], count: int) -> list[OrderedPiece]:
        """`count` pieces, half of each hand, using those that are drawn first."""
        model = shaped[0]
        hands = [0, *(_hand_of(other, model, index % 2) for index, other in enumerate(shaped[1:], 1))]
        wanted, made = [math.ceil(count / 2), count // 2], []
        if hands.count(1) > hands.count(0):
            wanted.reverse()
        # An odd number cannot balance, and twins under two names cannot be told for twins later.
        balanced = count % 2 == 0 and len({ordered.piece.name for ordered in shaped}) == 1
        marks = HANDS if balanced else (KEPT, KEPT)
        for ordered, hand in zip(shaped, hands, strict=True):
            if wanted[hand] == 0 and not ordered.drawn.pinned:
                if not self._is_to_be_mirrored(ordered.drawn):
                    return shaped + shaped[:1] * (count - len(shaped))
                ordered, hand = _mirrored(ordered), 1 - hand
            wanted[hand] -= 1
            made.append(replace(ordered, hand=marks[hand]))
        twins = model, _mirrored(model)
        while len(made) < count:
            hand = int(wanted[1] > wanted[0])
            wanted[hand] -= 1
            made.append(replace(twins[hand], hand=marks[hand]))
        return made


def under_rules(piece: Piece, own: PieceRules, rules: Rules, paired: bool) -> Piece:
    """With the ways in which it may lie."""
    may_flip = rules.flip and not names_a_side(piece.name) if own.flip is None else own.flip
    if paired and not rules.two_plies:
        may_flip = False  # Each placement on two plies cuts both hands, so only on open cloth could this spoil a pair.
    turns, tilt = own.rotations or rules.rotations, rules.tilt if own.tilt is None else own.tilt
    if turns == ANY_TURN:
        turns, tilt = QUARTER_TURNS, MOST_TILT  # Together they leave no angle out.
    if not piece.on_fold:
        ways = [Orientation(turn, hand) for hand in (False, True)[: 1 + may_flip] for turn in turns]
        return replace(piece, orientations=tuple(ways), tilt=tilt)
    # Turning a half end for end would swing it off the cloth, so it is flipped too. The whole is the same.
    ways = [Orientation(turn, (turn == 180) == (piece.outline.centroid.y > 0)) for turn in turns if turn % 180 == 0]
    if not ways:
        raise MarkerError(f'"{piece.name}" must lie along the cloth\'s fold. Allow it a turn of 0° or 180°.')
    if rules.spread in ("tubular", REFOLDED):
        ways += [Orientation(way.angle, not way.mirrored) for way in ways]
    return replace(piece, orientations=tuple(ways), tilt=0.0)


def _hand_of(other: OrderedPiece, model: OrderedPiece, if_either: int) -> int:
    """0 for a copy of the model, and 1 for its mirror image. Where the outline does not tell, the marks do."""
    outline, as_drawn = model.piece.outline, other.piece.outline
    by_outline = congruent(outline, as_drawn), congruent(outline, carry(MIRROR, as_drawn))
    if not all(by_outline):
        return int(not by_outline[0])
    alike, mirrored = (is_copy_of(other, model, mirrored) for mirrored in (False, True))
    return if_either if alike == mirrored else int(mirrored)


def _through_two_plies(shaped: list[OrderedPiece], quantity: int, paired: bool) -> list[OrderedPiece]:
    """The placements that give `quantity` pieces, where each cuts a left and a right."""
    either_hand = paired or serves_for_either_hand(shaped[0])
    counts = [2] * (quantity // 2) + [1] * (quantity % 2) if either_hand else [1] * quantity
    counts += [1] * (len(shaped) - len(counts))
    return [
        replace(shaped[index if index < len(shaped) else 0], pieces_cut=count) for index, count in enumerate(counts)
    ]


def _mirrored(ordered: OrderedPiece) -> OrderedPiece:
    piece = ordered.piece
    piece = replace(piece, outline=shapely.reverse(carry(MIRROR, piece.outline)))
    return replace(ordered, piece=piece, frame=MIRROR @ ordered.frame)


def without_noise(outline: Polygon) -> Polygon:
    """Rounded to a nanometre, so that exact fits stay exact and copies stay equal."""
    rounded = shapely.remove_repeated_points(shapely.transform(outline, lambda points: points.round(6) + 0.0))
    if rounded.is_valid:
        return rounded
    return max(shapely.get_parts(shapely.make_valid(outline, method="structure")), key=lambda part: part.area)
