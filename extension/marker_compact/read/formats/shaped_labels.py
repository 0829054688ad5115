"""Labels that a drawing has only as shapes become texts, by OCR."""

import cmath
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from lxml import etree

from marker_compact.model.extras import has_pictures
from marker_compact.model.pattern import StoredInk
from marker_compact.model.transforms import as_affine, axes, inverse
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure, Ink
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.labels.words import GRAIN, plain
from marker_compact.read.parts import element_of, parent_matrix
from marker_compact.read.tolerances import LETTER_MM
from marker_compact.store import attributes
from marker_compact.store.messages import keep_conversion
from marker_compact.svg.document import SVG, load, serialise, xml_text
from marker_compact.svg.drawn import DrawnPattern
from marker_compact.svg.transforms import format_transform

if TYPE_CHECKING:
    from marker_compact.read.formats.picture.words import Words

UNREAD_LABELS = "cut_list-unread"
"""The question about pieces whose labels are shapes."""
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
    found = _labels_among([figure for figure in shapes if figure.pen.fill or not texts], conversion)
    for words, letters in found:
        item, start, run = letters[0].item, words.start, words.end - words.start
        colour = letters[0].pen.fill or letters[0].pen.stroke or "#000000"
        at = start.real, start.imag
        ink.add_text(item.parent or ink.root, words.text, at, words.size, colour, cmath.phase(run), abs(run))
    _take_out({letter for _, letters in found for letter in letters})


def with_shaped_labels_read(svg: bytes, drawn: DrawnPattern, conversion: Conversion) -> bytes | None:
    """An SVG drawing with an unpainted text over each label, whose shapes stay. None if they spell no label."""
    from marker_compact.read.sketching import figures_in  # It loads the reader.

    root = (document := load(svg)).getroot()
    if attributes.has(root, "conversion") or not has_pictures():
        return None
    figures = figures_in(root, StoredInk(svg, b"", as_affine(drawn.page_matrix), drawn.page_size))
    if not (found := _labels_among([each for each in figures if each.kind == "line" and each.pen.fill], conversion)):
        return None
    for words, letters in found:
        letter, run = letters[0].movable, words.end - words.start
        way = inverse(parent_matrix(letter)) @ axes((words.start.real, words.start.imag), np.degrees(cmath.phase(run)))
        style = f"font-size:{words.size:.3f}px;text-anchor:start;fill:none;stroke:none"
        text = etree.Element(
            f"{{{SVG}}}text", transform=format_transform(way), style=style, textLength=f"{abs(run):.2f}"
        )
        text.text = xml_text(words.text)
        element_of(letter).addnext(text)
    read = {letter for _, letters in found for letter in letters}
    for item, own in grouped(figures, lambda figure: figure.movable).items():
        if read.issuperset(own):
            attributes.put(element_of(item), "role", "label")
    keep_conversion(root, [], conversion.questions.asked.values())
    return serialise(document)


def _labels_among(shapes: Sequence[Figure], conversion: Conversion) -> "list[tuple[Words, list[Figure]]]":
    """Each line of words with its letters, if one of them is a cut list or names a grain line. That is asked about."""
    blocks = _blocks(shapes)
    if sum(map(len, blocks)) < FEWEST_LETTERS:
        return []
    from marker_compact.read.formats.picture.lettering import letters_of, words_of
    from marker_compact.read.formats.picture.words import ask_to_confirm

    found = []
    for done, block in enumerate(blocks):
        conversion.on_page(done / len(blocks), 1)
        found += [(words, letters) for words in words_of(block) if (letters := letters_of(words, block))]
    if not any(states_a_cut(words.text) or GRAIN.search(plain(words.text)) for words, _ in found):
        return []
    ask_to_confirm([words.text for words, _ in found], "the shapes of their letters", conversion.questions)
    return found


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
