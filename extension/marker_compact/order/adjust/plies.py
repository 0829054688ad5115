"""What two plies really give: a left and a right for each placement, of which one may be to spare."""

from collections.abc import Sequence
from dataclasses import replace

from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Notice
from marker_compact.model.rules import Rules
from marker_compact.order.hands import is_unfolded_along_the_grain, serves_for_either_hand

PLIES = {"folded": "of the folded cloth", "tubular": "of the tube", "face-to-face": "that lie face to face"}
SHARING = ("tubular", "face-to-face")
"""The spreads of a cutting room, on which one garment's spare piece serves the next."""


def through_plies(
    pieces: Sequence[OrderedPiece], rules: Rules, as_drawn: bool, warnings: list[Notice]
) -> list[OrderedPiece]:
    """The placements of one line of a cut list, for all garments."""
    if not pieces or pieces[0].piece.on_fold:
        return list(pieces)
    if as_drawn:
        return [replace(each, pieces_cut=2) for each in pieces]
    may_share = rules.spread in SHARING and not rules.same_way and serves_for_either_hand(pieces[0])
    if rules.has_repeat and pieces[0].drawn.match_points and not is_unfolded_along_the_grain(pieces[0]):
        may_share = False  # The other ply has the mirror image of its stripes.
    placements: list[OrderedPiece] = []
    with_spare: dict[str | None, int] = {}
    for each in pieces:
        if each.pieces_cut == 1 and may_share and (index := with_spare.pop(each.size, None)) is not None:
            placements[index] = replace(placements[index], pieces_cut=2, shared_with=each.garment)
            continue
        if each.pieces_cut == 1:
            with_spare[each.size] = len(placements)
        placements.append(each)
    if spare := sum(each.pieces_cut == 1 for each in placements):
        drawn = pieces[0].drawn
        text = f'"{drawn.name}" is cut through both plies {PLIES[rules.spread]}, which gives {spare} to spare.'
        warnings.append(Notice(text, drawn.middle))
    return placements
