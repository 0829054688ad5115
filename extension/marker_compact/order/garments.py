"""The garments of an order, and which pattern pieces go into each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from marker_compact.model import limits
from marker_compact.model.message import Message, Refusal, Setting
from marker_compact.model.order import Garments
from marker_compact.model.pattern import NO_SIZE, Pattern, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.model.rules import same_name
from marker_core import MarkerError
from marker_core.errors import name_list

Garment = tuple[str | None, int]
"""Its size, and its number within that size."""
SAME_AREA = 1e-4


def ordered_pieces(pattern: Pattern) -> list[PatternPiece]:
    return [piece for piece in in_ordered_sizes(pattern) if piece.not_cut is None]


def in_ordered_sizes(pattern: Pattern) -> list[PatternPiece]:
    """Those of the sizes that are wanted, and those that serve whatever the size, though they are not cut."""
    sizes = [size for size in pattern.offered_sizes if any(same_name(size, asked) for asked in pattern.sizes)]
    sizes = sizes or list(pattern.reading.sizes)
    return [
        piece
        for piece in pattern.pieces
        if piece.size is None or piece.size in sizes or piece.from_marker or pattern.correction(piece.id).as_drawn
    ]


def garment_counts(project: Project, pattern: Pattern) -> Garments:
    pieces = ordered_pieces(pattern)
    drawn_sizes = list(dict.fromkeys(piece.size for piece in pieces if piece.size))
    is_plain = not drawn_sizes and not any(piece.from_marker for piece in pieces)
    if pattern.pasted and is_plain and not pattern.own_order and pattern is not project.patterns[0]:
        return garment_counts(project, project.patterns[0])
    counts: dict[str | None, int] = defaultdict(int)
    for asked, count in pattern.sizes.items():
        size = next((size for size in pattern.offered_sizes if same_name(size, asked)), None)
        if size is not None or asked == NO_SIZE or not pattern.offered_sizes:
            counts[size or asked or None] += count
        elif pattern.prefix:
            way_out = Setting("order", f"{pattern.name}:{pattern.offered_sizes[0]}")
            raise Refusal(
                f'The pattern "{pattern.name}" has no size "{asked}". It has {name_list(pattern.offered_sizes)}. ',
                Message("Give it an order of its own with ", way_out, "."),
            )
    if not pattern.sizes:
        counts = dict.fromkeys(drawn_sizes, 1) or {None: 1}
    hold_order(sum(counts.values()) * pattern.copies)
    in_drawn_order = dict.fromkeys([*(size for size in drawn_sizes if size in counts), *counts])
    return {size: counts[size] * pattern.copies for size in in_drawn_order if pattern.copies}


def garments_of(
    pieces: Sequence[PatternPiece], counts: Garments, questions: Questions
) -> dict[PatternPiece, list[Garment]]:
    """The garments for which each piece is cut."""
    uses: dict[PatternPiece, list[Garment]] = {drawn: [] for drawn in pieces}
    garments = {size: [(size, number + 1) for number in range(count)] for size, count in counts.items()}
    every_garment = [garment for of_size in garments.values() for garment in of_size]
    for drawn in (drawn for drawn in pieces if not drawn.from_marker):
        # A piece with no size, such as a pocket in a graded pattern, serves every size.
        uses[drawn] = garments.get(drawn.size, every_garment if drawn.size is None else [])
    for count, (drawn, garment) in enumerate(_laid_garments(pieces, counts, questions), 1):
        hold_order(count)
        uses[drawn].append(garment)
    return uses


def _laid_garments(
    pieces: Sequence[PatternPiece], counts: Garments, questions: Questions
) -> Iterator[tuple[PatternPiece, Garment]]:
    """Where the pattern is a marker, as in format 1, each garment is as it lay, and any more are like the fullest."""
    laid: dict[str | None, dict[int, list[PatternPiece]]] = defaultdict(lambda: defaultdict(list))
    for drawn in (drawn for drawn in pieces if drawn.from_marker):
        laid[drawn.size][_number(drawn)].append(drawn)
    for size, count in counts.items() if laid else ():
        numbered = laid.get(size) or (laid.get(None) if None not in counts else None)
        garments = [numbered[number] for number in sorted(numbered)] if numbered else [_shared(pieces, size, questions)]
        fullest = max(garments, key=len)
        for index in range(count):
            yield from ((drawn, (size, index + 1)) for drawn in (garments[index] if index < len(garments) else fullest))


def _shared(pieces: Sequence[PatternPiece], size: str | None, questions: Questions) -> list[PatternPiece]:
    """The laid pieces that a new size has none of its own for. Format 1 does not say whether they serve every size."""
    graded = {drawn.name for drawn in pieces if drawn.size == size}
    others = [drawn for drawn in pieces if drawn.from_marker and drawn.name not in graded]
    if size is None or not others:
        return []
    first = [drawn for drawn in others if (drawn.size, _number(drawn)) == (others[0].size, _number(others[0]))]
    unproved = [drawn for drawn in first if not _is_alike_in_another_size(drawn, others)]
    if not unproved:
        return first
    names = tuple(dict.fromkeys(drawn.name for drawn in unproved))
    question = Question(
        question_id("size", f"shared {size}"),
        "size",
        f"The marker has no size {size} of {name_list(names)}. Is size {others[0].size} cut for it too?",
        (Choice("yes", "Yes, it serves every size"), Choice("no", f"No, size {size} has no such piece")),
        "yes",
        names,
        tuple(drawn.middle for drawn in unproved),
    )
    return first if questions.ask(question) == "yes" else [drawn for drawn in first if drawn not in unproved]


def _number(drawn: PatternPiece) -> int:
    return drawn.from_marker.garment if drawn.from_marker else 1


def _is_alike_in_another_size(drawn: PatternPiece, pieces: Sequence[PatternPiece]) -> bool:
    namesakes = (other for other in pieces if other.name == drawn.name and other.size != drawn.size)
    return any(abs(other.outline.area / drawn.outline.area - 1) < SAME_AREA for other in namesakes)


def hold_order(pieces: int) -> None:
    if pieces > limits.PIECES:
        raise MarkerError(
            f"The order has over {limits.PIECES:,} pieces, which is the most that one file holds. "
            "Split it into several markers."
        )
