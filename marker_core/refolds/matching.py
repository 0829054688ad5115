"""Matched pieces on refolded cloth, whose lanes are laid apart."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from marker_core.matching import are_tied, with_phases_fixed
from marker_core.model import WAYS, Bolt, Match, Piece, Pose
from marker_core.refolds.plans import Cutting

Name = tuple[int, str, str]
"""With its axis and its garment."""


def apart(cuttings: Sequence[Cutting], bolt: Bolt, poses: Mapping[int, Pose]) -> Sequence[Cutting]:
    """Each piece is tied to the cloth in place of its partners. `poses` are as for `with_phases_fixed`."""
    pieces = [piece for each in cuttings for piece in each.every_piece]
    if not are_tied(pieces):
        return cuttings
    fixed = iter(with_phases_fixed(pieces, bolt, poses))
    bearers = Counter(name for each in cuttings for name in _names_in(each))
    return [
        Cutting(tuple(next(fixed) for _ in each.singly), each.doubled and _doubled(each.doubled, next(fixed), bearers))
        for each in cuttings
    ]


def _names_in(cutting: Cutting) -> set[Name]:
    matches = (match for piece in cutting.every_piece for match in piece.matches)
    return {(axis, match.garment, match.name) for match in matches for axis in range(2) if match.obeys(axis)}


def _doubled(piece: Piece, fixed: Piece, bearers: Mapping[Name, int]) -> Piece:
    """Two plies mirror each other by themselves. Where a pair is tied to nothing else, it may then lie anywhere."""
    matches: list[Match] = []
    for axis, way in enumerate(WAYS[:2]):
        own = [replace(match, way=way) for match in piece.every_match if match.obeys(axis)]
        is_alone = all(match.name and bearers[axis, match.garment, match.name] == 1 for match in own)
        matches += own if is_alone else [match for match in fixed.matches if match.obeys(axis)]
    return replace(fixed, matches=tuple(matches)) if piece.matches else fixed
