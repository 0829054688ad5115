"""A pattern piece as it is altered. It is always made from the piece as it is drawn, so nothing is done twice."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from marker_compact.model import limits
from marker_compact.model.alterations import AlterationKind, Altered
from marker_compact.model.pattern import Art, NotCut, Notice, Pattern, PatternPiece
from marker_compact.model.summary import counted, with_size
from marker_compact.model.transforms import carried, carry_point, heading, shift
from marker_compact.order.alter.blending import blended
from marker_compact.order.alter.lengthening import lengthened, marks_in, strip_for
from marker_compact.order.alter.lines import level_of
from marker_compact.order.alter.upright import upright, upright_axes
from marker_core import MarkerError


class AlteredPiece(NamedTuple):
    piece: PatternPiece
    """If it was changed, it has no art: it is drawn from its outline and its markings."""
    warnings: tuple[Notice, ...] = ()


def altered(pattern: Pattern, piece: PatternPiece, grain: float) -> AlteredPiece:
    """Raises MarkerError if it cannot be altered so."""
    if piece.to_be == piece.altered:
        return AlteredPiece(piece)
    return _altered(piece, grain, _sizes_to_blend(pattern, piece))


def level_of_change(piece: PatternPiece, grain: float, kind: AlterationKind) -> float:
    """On the piece as it is drawn, when that stands upright. A line is put where it leaves room for the change."""
    standing, change = upright(piece, grain), getattr(piece, kind)
    level = level_of(standing, change and change.line)
    if kind == "blend" or not (length := piece.to_be.length - piece.altered.length):
        return level
    try:
        strip = strip_for(standing, length, change.line)
    except MarkerError:  # The order says why.
        return level
    return min(max(level, strip.start), strip.end)


@lru_cache(maxsize=limits.PIECES)
def _altered(piece: PatternPiece, grain: float, sizes: tuple[PatternPiece, ...]) -> AlteredPiece:
    to_page, standing, warnings = upright_axes(piece, grain), upright(piece, grain), []
    if piece.blend and sizes:
        above, below = (upright(size, heading(*size.grain) if size.grain else grain) for size in sizes)
        standing = blended(standing, above, below, piece.blend.line)
        top = standing.outline.bounds[0]
        standing, to_page = carried(standing, shift(-top, 0)), to_page @ shift(top, 0)
    if piece.lengthening and (length := piece.to_be.length - piece.altered.length):
        strip = strip_for(standing, length, piece.lengthening.line)
        if count := marks_in(standing, strip):
            text = (
                f'"{with_size(piece.name, piece.size)}" had {counted(count, "mark")} in the strip that was taken out '
                "of it. Each now lies on the join. Check that, or put the line elsewhere in the workbench."
            )
            warnings.append(Notice(text, carry_point(to_page, (strip.start, standing.middle[1]))))
        standing = lengthened(standing, strip)
    new = carried(standing, to_page)
    new = replace(new, markings=tuple(new.plain_markings), altered=piece.to_be, art=Art())
    return AlteredPiece(new, tuple(warnings))


def _sizes_to_blend(pattern: Pattern, piece: PatternPiece) -> tuple[PatternPiece, ...]:
    if piece.blend is None or piece.blend.sizes == piece.altered.sizes:
        return ()
    sizes = []
    for key, size in zip(piece.blend.keys, piece.blend.sizes, strict=True):
        # A size that has been traced anew since has another key.
        of_size = [each for each in pattern.pieces if each.size == size and each.not_cut is not NotCut.REPLACED]
        found = [each for each in of_size if each.id.key == key] or [x for x in of_size if x.name == piece.name]
        if not found:
            raise MarkerError(
                f'"{piece.name}" is blended with size {size}, which its pattern would no longer have. '
                "Take the blend off in the workbench first."
            )
        sizes.append(found[0])
    if any(each.altered != Altered(piece.altered.length) for each in (piece, *sizes)):
        raise MarkerError(
            f'"{piece.name}" cannot be blended, as an earlier alteration is drawn into one of its sizes. '
            "Start from the original pattern."
        )
    return tuple(sizes)
