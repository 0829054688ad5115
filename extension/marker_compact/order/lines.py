"""A pattern's cut lists, line by line."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from marker_compact.model.pattern import Cut, PatternPiece
from marker_compact.model.rules import DEFAULT_MATERIAL, same_name


@dataclass(frozen=True)
class CutLine:
    """A line of a cut list, with the drawn copies that serve it."""

    copies: tuple[PatternPiece, ...]
    cut: Cut
    as_drawn: bool = False


def cut_list(piece: PatternPiece) -> tuple[Cut, ...]:
    """As the order has it. A piece that is taken as drawn is cut from one material."""
    if not piece.as_drawn:
        return piece.cuts
    material = piece.material or DEFAULT_MATERIAL
    cut = next((cut for cut in piece.cuts if same_name(cut.material, material)), piece.cuts[0])
    return (replace(cut, material=material),)


def sets_of_copies(pieces: Iterable[PatternPiece]) -> list[list[PatternPiece]]:
    sets: dict[tuple[str, str], list[PatternPiece]] = defaultdict(list)
    for piece in pieces:
        sets[piece.copy_of or piece.id.key, piece.id.size].append(piece)
    return list(sets.values())


def cut_lines(pieces: Sequence[PatternPiece]) -> list[CutLine]:
    lines = []
    sets = {copies[0]: copies for copies in sets_of_copies(piece for piece in pieces if not piece.as_drawn)}
    for piece in pieces:
        if piece.as_drawn:
            lines.append(CutLine((piece,), cut_list(piece)[0], as_drawn=True))
        elif piece in sets:
            lines += _shared_out(sets[piece], piece.cuts)
    return lines


def _shared_out(copies: list[PatternPiece], cuts: tuple[Cut, ...]) -> list[CutLine]:
    """Each line takes as many of the drawn copies as it can use, and the first takes any that are over."""
    quantities: dict[Cut, int] = defaultdict(int)
    for cut in cuts:
        quantities[replace(cut, quantity=0)] += cut.quantity
    lines, spare = [], copies
    for cut, quantity in quantities.items():
        if quantity > 0:
            lines.append(CutLine(tuple(spare[:quantity] or copies[:1]), replace(cut, quantity=quantity)))
            spare = spare[quantity:]
    return [replace(line, copies=(*line.copies, *spare)) for line in lines[:1]] + lines[1:]
