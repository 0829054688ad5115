"""A drawing's pieces in every size, each with its id and the numbers of the elements that draw it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from marker_compact.intake.placed import (
    cuts_of,
    garment_number,
    group_scale,
    is_pinned,
    is_placed,
    placed_frame,
    true_pose,
)
from marker_compact.intake.twins import drawn_together
from marker_compact.model.pattern import (
    NO_SIZE,
    Art,
    FileWords,
    FromMarker,
    Ignored,
    PatternPiece,
    PieceId,
    Queries,
    Reading,
    StoredInk,
)
from marker_compact.model.question import slug
from marker_compact.model.rules import same_name
from marker_compact.model.transforms import as_affine, carry_markings
from marker_compact.read import Decoded, read_pattern
from marker_compact.settings.options import Options
from marker_compact.settings.parsers import is_on
from marker_compact.store.alterations import stated_alterations
from marker_compact.store.rules import piece_rules, stated_width
from marker_compact.svg.document import load, serialise
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece, Origin

OUTLINE_DECIMALS = 9
"""Far below the rounding that keeps exact fits exact, and half the digits to store."""


@dataclass(frozen=True, eq=False)
class Intake:
    """A reading, beside the document that it was made from."""

    reading: Reading
    drawn: DrawnPattern
    ids: Mapping[DrawnPiece, PieceId]
    chosen: frozenset[DrawnPiece]
    """The pieces of the sizes and of the selection that it was read with."""


def laid_origin(drawn: DrawnPiece, patterns: Collection[str]) -> Origin | None:
    """The piece of one of these patterns for which it was placed."""
    origin = drawn.placing.origin if drawn.placing else None
    if origin is None or origin.source not in patterns:
        return None
    return origin if is_placed(drawn) or true_pose(drawn) is not None else None


def own_pieces(drawn: DrawnPattern, patterns: Collection[str]) -> list[DrawnPiece]:
    """Those that neither stand for a piece of these patterns, nor only show one."""
    return [
        piece
        for piece in drawn.every_piece
        if not laid_origin(piece, patterns) and not (piece.stored_as and piece.stored_as.source in patterns)
    ]


def sizes_of(pieces: Iterable[DrawnPiece]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(piece.size for piece in pieces if piece.size))


def take_in(
    id: str,
    svg: bytes,
    first: DrawnPattern,
    options: Options,
    others: Collection[str] = (),
    every_size: bool = True,
    decoded: Decoded | None = None,
) -> Intake:
    """`first` is the SVG as it was read with these options. On a marker, `others` are the patterns that it has.

    The reader describes only the sizes that it is asked for, so a graded pattern is read once more, for them all:
    from the file that it was `decoded` from, if there is one.
    """
    from marker_compact.intake.alternatives import with_alternatives  # It loads the words of every language.

    in_first = set(first.pieces)
    own = own_pieces(first, others)
    sizes, offered = sizes_of(piece for piece in own if piece in in_first), sizes_of(own)
    drawn, of_all_sizes = first, None
    if every_size and any(piece.size and piece.size not in sizes and not is_placed(piece) for piece in own):
        drawn = read_pattern(decoded or svg, replace(options, sizes=dict.fromkeys(offered, 1)))
        own = own_pieces(drawn, others)
        of_all_sizes = _queries(drawn, own, bool(others))
    selected = set(drawn.pieces)
    chosen = frozenset(piece for piece in own if piece in selected and piece.size in (None, *sizes))
    own.sort(key=lambda piece: piece not in selected)
    ids = piece_ids(id, drawn)
    art = serialise(drawn.document)
    reading = Reading(
        StoredInk(
            svg,
            b"" if art == (svg if decoded else serialise(load(svg))) else art,
            as_affine(drawn.page_matrix),
            _floats(drawn.page_size),
        ),
        with_alternatives(plain_pieces(own, ids, drawn), drawn.questions),
        tuple(Ignored(thing.name, thing.reason, _floats(thing.bounds)) for thing in drawn.ignored),
        sizes,
        _queries(first, own, bool(others)),
        of_all_sizes,
        options.holes,
        options.dpi,
        options.mends,
        listed=() if others else drawn.listed,
    )
    return Intake(reading, drawn, {piece: ids[piece] for piece in own}, chosen)


def read_ink(id: str, svg: bytes, options: Options, others: Collection[str] = ()) -> Intake:
    """Of the sizes that the options name, those that it lacks are passed over."""
    first = read_pattern(svg, replace(options, sizes={}))
    offered = sizes_of(own_pieces(first, others))
    asked = {size: 1 for size in offered if any(same_name(size, name) for name in options.sizes)}
    if asked and asked.keys() != set(sizes_of(first.pieces)):
        first = read_pattern(svg, replace(options, sizes=asked))
    return take_in(id, svg, first, options, others)


def piece_ids(pattern: str, drawn: DrawnPattern) -> dict[DrawnPiece, PieceId]:
    """A new piece's key is its name, and its rank on the page among its namesakes of one size."""
    namesakes: dict[tuple[str, str], list[DrawnPiece]] = defaultdict(list)
    for piece in drawn.every_piece:
        namesakes[slug(piece.name) or "piece", piece.size or NO_SIZE].append(piece)
    ids = {}
    for (name, size), pieces in namesakes.items():
        pieces.sort(key=lambda piece: [round(edge) for edge in piece.outline.bounds])
        for rank, piece in enumerate(pieces, 1):
            ids[piece] = PieceId(pattern, name if rank == 1 else f"{name}~{rank}", size)
    return ids


def plain_pieces(
    pieces: Sequence[DrawnPiece], ids: Mapping[DrawnPiece, PieceId], drawn: DrawnPattern
) -> Iterable[PatternPiece]:
    numbers = {element: number for number, element in enumerate(drawn.document.getroot().iter())}
    originals = {copy: ids[first].key for first, *copies in drawn_together(pieces) for copy in copies}
    for piece in pieces:
        art = Art(
            tuple((numbers[part.element], as_affine(part.parent_matrix)) for part in piece.parts),
            None if piece.cut_element is None else numbers[piece.cut_element],
            numbers[piece.group.element] if piece.group else None,
        )
        yield replace(plain_piece(piece, ids[piece]), art=art, copy_of=originals.get(piece, ""))


def plain_piece(drawn: DrawnPiece, id: PieceId) -> PatternPiece:
    frame, stated = placed_frame(drawn), drawn.settings
    rounded = shapely.transform(drawn.outline, lambda points: points.round(OUTLINE_DECIMALS) + 0.0)
    return PatternPiece(
        id,
        drawn.name,
        rounded if rounded.is_valid else drawn.outline,
        cuts_of(drawn),
        carry_markings(np.eye(3), drawn.markings),
        drawn.grain and (_floats(drawn.grain[0]), _floats(drawn.grain[1])),
        tuple((_floats(start), _floats(end)) for start, end in drawn.folds),
        drawn.allowance,
        piece_rules(stated, f'"{drawn.name}"'),
        block=stated_width(stated, "block", f'"{drawn.name}"'),
        words=FileWords(*(stated.get(name, "") for name in ("style", "description", "material-name"))),
        material=stated.get("material") or None,
        hand=stated.get("hand"),
        half=is_on(stated.get("half")),
        adjusted="adjusted" in stated,
        pinned=drawn.locked or is_pinned(drawn),
        altered=stated_alterations(stated, drawn.name),
        from_marker=None if frame is None else FromMarker(as_affine(frame), garment_number(drawn), group_scale(drawn)),
    )


def _queries(drawn: DrawnPattern, own: Sequence[DrawnPiece], on_a_marker: bool) -> Queries:
    """On a marker, only those that name one of its own pieces."""
    if not on_a_marker:
        return Queries(drawn.questions, drawn.warnings)
    names = {piece.name for piece in own}
    questions = (each for each in drawn.questions if names.intersection(each.pieces))
    warnings = (each for each in drawn.warnings if any(f'"{name}"' in str(each.text) for name in names))
    return Queries(tuple(questions), tuple(warnings))


def _floats(numbers: Iterable[float]) -> Any:
    return tuple(map(float, numbers))
