"""Labels that a decoded drawing has only as shapes become texts, by OCR."""

import cmath
from collections.abc import Sequence

import numpy as np
import shapely

from marker_compact.model.extras import has_pictures
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure, Ink
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.labels.words import GRAIN, plain
from marker_compact.read.tolerances import LETTER_MM

FEWEST_LETTERS = 8
"""In a drawing. "Cut 1" and a name have more."""
LETTER_POINTS = 6
"""A filled shape with more may be a letter. A notch or an arrowhead has fewer."""
BESIDE = 1.5
"""Of a letter's size, within which the next letter or line of its block stands."""
MOST_SHAPES = 20_000


def read_shaped_labels(ink: Ink, conversion: Conversion) -> None:
    """A drawing whose cut lists are text is left alone, and so is one whose shapes spell no label."""
    items = list(ink.root.descendants())
    texts = [item.words for item in items if item.kind == "text"]
    if any(map(states_a_cut, texts)) or any("name" in item.stated for item in items) or not has_pictures():
        return
    hidden = {each for item in items if item.is_hidden for each in item.descendants()}
    shapes = [figure for item in items if item.kind == "path" and item not in hidden for figure in item.figures]
    blocks = _blocks([figure for figure in shapes if figure.pen.fill or not texts])
    if sum(map(len, blocks)) < FEWEST_LETTERS:
        return
    from marker_compact.read.formats.picture.lettering import letters_of, words_of
    from marker_compact.read.formats.picture.words import ask_to_confirm

    found = []
    for done, block in enumerate(blocks):
        conversion.on_page(done / len(blocks), 1)
        found += [(words, letters) for words in words_of(block) if (letters := letters_of(words, block))]
    if not any(states_a_cut(words.text) or GRAIN.search(plain(words.text)) for words, _ in found):
        return
    for words, letters in found:
        item, start, run = letters[0].item, words.start, words.end - words.start
        colour = letters[0].pen.fill or letters[0].pen.stroke or "#000000"
        at = start.real, start.imag
        ink.add_text(item.parent or ink.root, words.text, at, words.size, colour, cmath.phase(run), abs(run))
    _take_out({letter for _, letters in found for letter in letters})
    ask_to_confirm([words.text for words, _ in found], "the shapes of their letters", conversion.questions)


def _blocks(figures: Sequence[Figure]) -> list[list[Figure]]:
    """The small shapes that stand together, where some are as intricate as letters."""
    small = [figure for figure in figures if 0 < figure.extent < LETTER_MM and not figure.pen.dashed]
    if len(small) > MOST_SHAPES or sum(map(_is_intricate, small)) < FEWEST_LETTERS:
        return []
    areas, sets = shapely.box(*np.transpose([figure.bounds for figure in small])), Sets()
    intricate = [at for at, figure in enumerate(small) if _is_intricate(figure)]
    reaches = [BESIDE * small[at].extent for at in intricate]
    for one, other in shapely.STRtree(areas).query(areas[intricate], "dwithin", reaches).T.tolist():
        sets.join(intricate[one], other)
    blocks = ([small[at] for at in block] for block in grouped(range(len(small)), sets.find).values())
    return [block for block in blocks if sum(map(_is_intricate, block)) > 1]


def _is_intricate(figure: Figure) -> bool:
    """A stroke of a letter turns, and so is much longer than it is large."""
    if figure.pen.fill:
        return len(figure.points) > LETTER_POINTS
    return len(figure.points) > 3 and figure.line.length > 1.3 * figure.extent


def _take_out(letters: set[Figure]) -> None:
    items = {letter.item for letter in letters}
    for item in items:
        item.figures = [figure for figure in item.figures if figure not in letters]
    for parent in {item.parent for item in items if item.parent}:
        parent.children = [child for child in parent.children if child.figures or child not in items]
