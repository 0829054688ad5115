"""The signs of a piece: what is written and drawn on pieces, and on nothing else."""

from collections.abc import Iterator

from marker_compact.read.labels import words
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.clues import CERTAIN, FAIR, GOOD, SLIGHT, STRONG, TELLING, Clue
from marker_compact.read.pieces.containment import Containment

NAME_WORDS = 5
LABEL_LINES = 7
"""More lines than this, with no cut list among them, are a note."""
TRADE_WORDS = (words.PIECE_NAME, words.ALLOWANCE, words.FOLD, words.MATERIAL)


def signs_of_a_piece(ring: Ring, layout: Containment) -> Iterator[Clue]:
    if is_stated(ring):
        yield Clue(10 * CERTAIN)
    if layout.has_cut_list(ring) and not layout.is_box_round_parts(ring):
        yield Clue(TELLING + SLIGHT)
    if layout.has_grain(ring):
        yield Clue(STRONG)
    if layout.has_seam(ring):
        # Frames and test squares have double lines too, but not dashed ones.
        yield Clue(STRONG if is_sewn(ring, layout) else 0 if ring.is_box else FAIR)
    if ring.first.place.hint == "outline":
        yield Clue(GOOD)
    lines = [] if layout.has_cut_list(ring) else [words.plain(line) for line in layout.lines(ring)]
    if len(lines) <= LABEL_LINES and any(map(_may_be_name, lines)):
        yield Clue(FAIR)
    if any(kind.search(line) for line in lines[:LABEL_LINES] for kind in TRADE_WORDS if _is_short(line)):
        yield Clue(SLIGHT)


def is_stated(ring: Ring) -> bool:
    return all(figure.place.role == "outline" for figure in ring.figures)


def is_sewn(ring: Ring, layout: Containment) -> bool:
    """A filled band with no stroke has two edges too, but is one thick line."""
    seams, stroked = layout.shells(ring)[1:], bool(ring.first.pen.stroke)
    return any(seam.dashed != ring.dashed or (stroked and seam.first.item is ring.first.item) for seam in seams)


def _is_short(line: str) -> bool:
    return line.count(" ") < NAME_WORDS


def _may_be_name(line: str) -> bool:
    has_a_word = sum(map(str.isalpha, words.MEASURE.sub("", line).replace("x", ""))) > 1
    others = (words.IMPRINT, words.SCALE_BOX, words.SQUARE, words.LEGEND_HEADING)
    return has_a_word and _is_short(line) and not any(kind.search(line) for kind in others)
