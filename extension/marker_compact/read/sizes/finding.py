"""The rings of a drawing, each in its size: from layers, else from a key, else from how they lie in each other."""

from dataclasses import replace

from marker_compact.model.question import Questions
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Ink
from marker_compact.read.outlines.finding import all_rings, may_be_fragment, off_the_rings
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.sizes.companions import is_stroke
from marker_compact.read.sizes.keys import size_by_key
from marker_compact.read.sizes.nests import Nests
from marker_compact.read.sizes.shared_edges import closed_by_other_sizes
from marker_compact.read.sizes.shared_labels import share_labels_of_one_size

MOSTLY_DASHED = 0.6
"""A size whose solid lines are shorter than this share of its dashed ones has a dashed cut line."""


def graded_rings(
    figures: list[Figure], ink: Ink, questions: Questions, sizes_are_given: bool, guess: bool
) -> list[Ring]:
    """With `guess`, sizes that the drawing does not state are looked for."""
    nests = Nests(ink, questions, sizes_are_given)
    samples = size_by_key(figures) if guess and not _has_sizes(figures) else set()
    for sample in samples:
        sample.place = replace(sample.place, hint="furniture")
    by_pen = guess and not _has_sizes(figures) and nests.size_by_pen(figures)
    _take_dashes_for_cut_lines(figures)
    rings = all_rings(figures)
    rings += _drawn_in_part(figures, rings)
    if by_pen:
        nests.number(figures, rings)
    elif guess and not _has_sizes(figures) and nests.size_by_place(rings, figures):
        _take_dashes_for_cut_lines(figures)
    share_labels_of_one_size(figures)
    return rings


def _has_sizes(figures: list[Figure]) -> bool:
    return any(figure.place.size for figure in figures)


def _take_dashes_for_cut_lines(figures: list[Figure]) -> None:
    """Dashes that tell one size from another do not make a seam line of it."""
    sized = (figure for figure in figures if figure.place.size and is_stroke(figure))
    for lines in grouped(sized, lambda figure: figure.place.size).values():
        dashed = [figure for figure in lines if figure.pen.dashed]
        solid_mm = sum(figure.line.length for figure in lines if not figure.pen.dashed) if dashed else 0
        if solid_mm < MOSTLY_DASHED * sum(figure.line.length for figure in dashed):
            for figure in dashed:
                figure.pen = replace(figure.pen, dashed=False)


def _drawn_in_part(figures: list[Figure], rings: list[Ring]) -> list[Ring]:
    found: list[Ring] = []
    sized = (figure for figure in figures if figure.place.size and may_be_fragment(figure))
    for size, lines in grouped(sized, lambda figure: figure.place.size).items():
        own = off_the_rings(lines, [ring for ring in rings if ring.size_name == size], boxes_too=True)
        if own:
            found += closed_by_other_sizes(own, [f for f in figures if f.place.size != size and is_stroke(f)])
    return found
