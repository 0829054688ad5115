"""The tests that hold a shape against the other pieces of its drawing, once each has been judged by its own looks."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure, Item
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.measures import are_parallel, is_only_measures, is_straight, measures
from marker_compact.read.outlines.guides import kind_of
from marker_compact.read.outlines.rings import Ring, is_thinner
from marker_compact.read.pieces.evidence import Facts, Scene, is_a_part, may_be_a_name, once
from marker_compact.read.pieces.illustrations import details_of
from marker_compact.read.texts import whole_lines
from marker_compact.read.tolerances import BREAK_MM, USUAL_ALLOWANCE_MM, WIDEST_ALLOWANCE_MM
from marker_compact.svg.pens import Pen, lightness

MOST_OF_THE_CLOTH = 0.8
DOT_MM = 7.0
SYMBOL_MM = 20.0
SYMBOL_RATIO = 10
"""A symbol is this many times shorter than the largest piece, or more."""
SCRAP_RATIO = 5
FAINTER = 0.5
OVERLAP = 0.1
"""Of the smaller of two pieces. Less is a slip of the hand."""
FEWEST_PAGES = 3
FEWEST_WITH_CUT_LISTS = 3
FEWEST_REPEATED = 3
REPEATED_SHARE = 0.2
"""A piece with no cut list may be drawn twice to be cut twice. So many, and this share of all, may be a layout."""
ALIKE_FILL = 0.02
MOST_COMPARED = 200

CAPTION_REACH_EM = 2.0
OFF_CENTRE = 0.1
"""The share of a dimension line's length by which its figure may stand off its middle."""
SPAN = 0.75
"""A dimension of the whole piece is this share of it, or more: it may leave out the allowances."""
SHORTENED = 1.25
"""A dimension that says this many times its own length is no slip of the hand."""


@once
def _pieces(scene: Scene) -> list[Facts]:
    """In the order in which they are drawn."""
    return sorted((scene.facts(piece.ring) for piece in scene.pieces), key=lambda it: it.ring.first.order)


# Labels


@once
def _labelled(scene: Scene) -> set[Facts]:
    return {it for it in _pieces(scene) if it.is_marked or scene.layout.is_labelled(it.ring)}


def _is_unlabelled(it: Facts) -> bool:
    return it not in _labelled(it.scene)


def is_bare_among_labelled(it: Facts) -> bool:
    return _is_unlabelled(it) and _most_are_labelled(it.scene)


@once
def _most_are_labelled(scene: Scene) -> bool:
    pieces, labelled = _pieces(scene), _labelled(scene)
    cloth = sum(it.ring.size for it in pieces)
    return 2 * len(labelled) > len(pieces) or sum(it.ring.size for it in labelled) > MOST_OF_THE_CLOTH * cloth


def alone_has_no_cut_list(it: Facts) -> bool:
    """Words are all that speaks for it. A shape with the title of the others and a name of its own needs no more."""
    if it.is_marked or it.is_named or not it.lines or not it.lacks_the_usual_list:
        return False
    is_shared = [it.scene.on_listed_pieces[name] > 1 for name in it.names]
    if not it.is_box and it.pen in _usual_pens(it.scene) and any(is_shared) and not all(is_shared):
        return False
    listed, unlisted = _counts_of_cut_lists(it.scene)
    return listed >= FEWEST_WITH_CUT_LISTS * unlisted or (listed >= unlisted and not it.mentions_a_part)


def has_marks_alone(it: Facts) -> bool:
    """A grain line or a fold is all that speaks for it, as for a sample in a legend. The others have cut lists."""
    if it.has_quantity or it.is_sewn or it.mentions_a_part or it.ring.size_name or not it.scene.cut_lists_are_usual:
        return False
    has_words = any(map(may_be_a_name, it.lines)) and len(it.lines) <= 2
    return not (it.is_blank or has_words or any(map(states_a_quantity, it.beside)))


def lacks_what_all_pieces_have(it: Facts) -> bool:
    """All pieces have cut lists and grain lines. It lacks the list, and the line or a name, and is not plain."""
    if it.is_listed or it.is_sewn or it.ring.size_name or not _are_all_fully_labelled(it.scene):
        return False
    parts = [name for name in it.names if is_a_part(name)]
    if len(parts) == 1 and not it.scene.on_listed_pieces[parts[0]]:
        return False
    is_plain = it.pen in _usual_pens(it.scene) and details_of(it) < 2
    return not is_plain and (not it.lines or not _has_a_grain_line(it))


@once
def _are_all_fully_labelled(scene: Scene) -> bool:
    pieces = _pieces(scene)
    listed = [it for it in pieces if it.has_quantity]
    names = {frozenset(it.names) for it in listed}
    is_most = sum(it.ring.size for it in listed) > MOST_OF_THE_CLOTH * sum(it.ring.size for it in pieces)
    return len(names) > 1 and is_most and all(map(_has_a_grain_line, listed[:MOST_COMPARED]))


def _has_a_grain_line(it: Facts) -> bool:
    return it.has_grain or it.layout.has_arrow(it.ring) or any(map(words.ON_FOLD.search, it.lines))


@once
def _counts_of_cut_lists(scene: Scene) -> tuple[int, int]:
    listed = sum(it.is_listed for it in _labelled(scene))
    return listed, len(_labelled(scene)) - listed


def is_tiny(it: Facts, longest_mm: float = SYMBOL_MM) -> bool:
    return it.longest < min(longest_mm, _longest(it.scene) / SYMBOL_RATIO) and _is_unlabelled(it)


@once
def _longest(scene: Scene) -> float:
    return max(it.longest for it in _pieces(scene))


# Pens


def is_drawn_unlike(it: Facts, ways: int = 1) -> bool:
    return not it.is_marked and _unlikeness(it) >= ways and not _is_scaled_down(it)


@once
def _usual_pens(scene: Scene) -> list[Pen]:
    """The pens of the marked pieces, or else the one that draws most of the cloth."""
    if marked := [it for it in _pieces(scene) if it.is_marked and it.ring not in scene.layout.declared]:
        return list({it.pen for it in marked})
    cloth: Counter[Pen] = Counter()
    for it in _pieces(scene):
        cloth[it.pen] += round(it.ring.size)
    return [pen for pen, _ in cloth.most_common(1)]


def _unlikeness(it: Facts) -> int:
    """In how many ways its pen falls short of one that draws pieces. Another colour may be another cloth."""
    pen, counts = it.pen, []
    for usual in [] if pen in _usual_pens(it.scene) else _usual_pens(it.scene):
        if usual.stroke and not pen.stroke:
            counts.append(1 + (it.is_box and not usual.fill))
        else:
            is_fainter = lightness(pen.stroke) > lightness(usual.stroke) + FAINTER
            counts.append(is_fainter + is_thinner(pen, usual) + (pen.dashed and not usual.dashed))
    return min(counts, default=0)


def _is_scaled_down(it: Facts) -> bool:
    """Whether a like shape beside it is drawn as the pieces are. A copy's pen grows thin as it is made smaller."""
    if it.is_box or not it.pen.stroke or it.longest < DOT_MM:
        return False
    return any(
        replace(other.pen, width=it.pen.width) == it.pen
        and abs(other.ring.fill_share - it.ring.fill_share) < ALIKE_FILL
        and it.ring.area.dwithin(other.ring.area, other.longest)
        for other in _nearly_usual(it.scene)
        if other.ring.size > it.ring.size > other.ring.size / SCRAP_RATIO**2
    )


@once
def _nearly_usual(scene: Scene) -> list[Facts]:
    """The largest of the pieces that their pen alone would not rule out."""
    shaped = [it for it in _pieces(scene) if not it.is_box and _unlikeness(it) < 2]
    return sorted(shaped, key=lambda it: -it.ring.size)[:MOST_COMPARED]


# Pages


@once
def page_marks(scene: Scene) -> set[Ring]:
    """Small shapes that stand in the same place on many pages."""
    paper = scene.layout.paper

    def place_on_its_page(ring: Ring) -> Hashable:
        if (number := paper.page_at(ring.spot)) is None or ring.size > paper.pages[number].area / 10:
            return ring
        corner = paper.pages[number].bounds[:2] * 2
        return tuple(round(side - edge) for side, edge in zip(ring.area.bounds, corner, strict=True))

    unmarked = [it.ring for it in _pieces(scene) if not it.is_marked] if len(paper.pages) >= FEWEST_PAGES else []
    places = grouped(unmarked, place_on_its_page).values()
    return {ring for rings in places if len(rings) >= FEWEST_PAGES for ring in rings}


def is_bare_beside_the_page(it: Facts) -> bool:
    return _is_unlabelled(it) and _labelled_are_on_pages(it.scene) and it.layout.paper.share_on_pages(it.ring) < 0.5


def is_a_scrap_beside_the_page(it: Facts) -> bool:
    return it.longest < _longest(it.scene) / SCRAP_RATIO and is_bare_beside_the_page(it)


@once
def _labelled_are_on_pages(scene: Scene) -> bool:
    shares = [scene.layout.paper.share_on_pages(it.ring) for it in _labelled(scene)]
    return min(shares, default=0) > 0.99


def is_on_a_layer_of_drafts(it: Facts) -> bool:
    return it.ring.first.place.layer in _layers_off_the_page(it.scene)


@once
def _layers_off_the_page(scene: Scene) -> set[Item | None]:
    """A layer whose pieces all lie beside the page, while another's lie on it, often holds drafts."""
    layers = grouped((it.ring for it in _pieces(scene) if not it.ring.size_name), lambda ring: ring.first.place.layer)
    if len(layers) < 2:
        return set()
    off = {layer for layer, rings in layers.items() if not any(map(scene.layout.paper.share_on_pages, rings))}
    return off - {None} if len(off) < len(layers) else set()


# Shapes


@once
def overlapping(scene: Scene) -> set[Ring]:
    """The smaller of each two pieces that lie across each other, unless it is marked as one."""
    pieces, found = _pieces(scene), set()
    areas = [it.ring.area for it in pieces]
    for at, other in near_pairs(areas, areas):
        ring, under = pieces[at].ring, pieces[other].ring
        if (ring.size, at) >= (under.size, other) or ring in found or pieces[at].is_marked:
            continue
        if scene.layout.together(ring, under) and ring.area.intersection(under.area).area > OVERLAP * ring.size:
            found.add(ring)
    return found


@once
def placement_strips(scene: Scene) -> set[Ring]:
    """Unmarked strips in another kind of line, which run well into a piece to show where a stay or a tie goes."""
    pieces, found = _pieces(scene), set()
    strips = [it.ring for it in pieces if it.ring.mean_width < USUAL_ALLOWANCE_MM and not it.is_marked]
    for at, other in near_pairs([ring.area for ring in strips], [it.ring.area for it in pieces]):
        strip, under = strips[at], pieces[other].ring
        if strip.size > under.size / SCRAP_RATIO or kind_of(strip.first) == kind_of(under.first):
            continue
        if scene.layout.together(strip, under) and strip.area.intersection(under.area).area > OVERLAP * strip.size:
            found.add(strip)
    return found


@once
def repeated(scene: Scene) -> set[Ring]:
    """Pieces with the shape and the whole label of an earlier one, as in a cutting layout beside the pattern."""

    def likeness(it: Facts) -> Hashable:
        label = sorted(line for line in it.lines if not is_only_measures(line))
        return (it.ring.size_name, f"{it.ring.size:.4g}", round(it.ring.area.length), *label) if label else it

    groups = grouped(_pieces(scene), likeness).values()
    alike = [group for group in groups if len(group) > 1]
    if len(alike) < max(FEWEST_REPEATED, len(groups) * REPEATED_SHARE):
        alike = [group for group in alike if group[0].has_cut_list]
    return {it.ring for group in alike for it in group[1:]}


@once
def laid_out_again(scene: Scene) -> set[Ring]:
    """The pieces in a frame, such as a length of cloth, if each has the shape of one that is drawn elsewhere."""

    def shape(ring: Ring) -> Hashable:
        return ring.size_name, f"{ring.size:.3g}", round(ring.area.length)

    pieces = dict.fromkeys(it.ring for it in _pieces(scene))
    frames = grouped(pieces, scene.layout.parent.get)
    seen = set(map(shape, frames.pop(None, [])))
    again: set[Ring] = set()
    for frame, rings in frames.items():
        if frame not in pieces and len(rings) >= FEWEST_REPEATED and seen.issuperset(map(shape, rings)):
            again.update(rings)
        seen.update(map(shape, rings))
    return again


@once
def shortened(scene: Scene) -> set[Ring]:
    """Bands that are drawn short to save paper, with their true length on a dimension line."""
    pieces = [piece for piece in scene.pieces if not piece.placed]
    figures = [*scene.layout.figures, *(figure for piece in pieces for figure in piece.figures)] if pieces else []
    overstated = [line for line, factor in _dimensions(figures) if factor > SHORTENED]
    near = near_pairs([line.line for line in overstated], [piece.ring.area for piece in pieces], WIDEST_ALLOWANCE_MM)
    found = set()
    for at, pairs in grouped(near, lambda pair: pair[0]).items():
        line = overstated[at]
        if spanned := [pieces[number] for _, number in pairs if _spans(line, pieces[number].ring.area)]:
            nearest = min(spanned, key=lambda piece: (line not in piece.figures, piece.ring.area.distance(line.line)))
            found.add(nearest.ring)
    return found


def _dimensions(figures: list[Figure]) -> Iterator[tuple[Figure, float]]:
    """Each straight line with a length written at its middle, and how many times its own length that is."""
    texts = whole_lines([figure for figure in figures if figure.text[:1].isdigit()])
    said = {text: line for text in texts if is_only_measures(line := words.plain(text.text))}
    captions = {text: stated for text, line in said.items() if (stated := measures([line])) and "x" not in line}
    lines = [figure for figure in figures if figure.kind == "line" and is_straight(figure)] if captions else []
    tree = shapely.STRtree([figure.line for figure in lines])
    for text, stated in captions.items():
        near = (lines[at] for at in tree.query(text.line, "dwithin", CAPTION_REACH_EM * text.font_size))
        along = [line for line in near if are_parallel(line, text) and _is_centred(text, line)]
        if factors := [(line, mm / line.gap) for line in along for mm in stated]:
            yield min(factors, key=lambda pair: abs(math.log(pair[1])))


def _is_centred(text: Figure, line: Figure) -> bool:
    place = line.line.project(text.line.centroid, normalized=True)
    return bool(abs(place - 0.5) < OFF_CENTRE)


def _spans(line: Figure, area: shapely.Polygon) -> bool:
    """Whether a line runs from one end of a piece to the other, on it or beside it."""
    start, end = line.points[[0, -1]]
    along = (shapely.get_coordinates(area) - start) @ (end - start) / line.gap
    is_within = along.min() < BREAK_MM and along.max() > line.gap - BREAK_MM
    return bool(is_within and line.gap > SPAN * np.ptp(along) and area.dwithin(line.line, WIDEST_ALLOWANCE_MM))
