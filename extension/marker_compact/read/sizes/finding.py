"""The rings of a drawing, each in its size: from layers, else a key, else how they lie in each other, else labels."""

from collections import defaultdict
from dataclasses import replace

import shapely
from shapely import Polygon

from marker_compact.model.question import Questions
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Ink
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.outlines.finding import all_rings, may_be_fragment, off_the_rings
from marker_compact.read.outlines.graph import along, faces, filled, landings
from marker_compact.read.outlines.open_outlines import dashed_lines, open_rings
from marker_compact.read.outlines.rings import Remark, Ring
from marker_compact.read.sizes.keys import size_by_key
from marker_compact.read.sizes.nests import Nests, complete_nests, give_size, is_stroke
from marker_compact.read.tolerances import LONGEST_DASH_MM, NOTCH_MM, TOUCH_MM, WIDEST_DASH_GAP_MM

MOSTLY_DASHED = 0.6
"""A size whose solid lines are shorter than this share of its dashed ones has a dashed cut line."""
STRIP = 0.4
"""What lies between two sizes is narrower than this share of the piece's body."""
EXPOSED = 0.25
"""A strip lies outside a size if this share of its edge is on the outside, and is none of the size's own lines."""
LEAST_OWN_SHARE = 0.1
"""Of an outline. A size that has less has only a dart or a notch there."""


def graded_rings(
    figures: list[Figure], ink: Ink, questions: Questions, sizes_are_given: bool, guess: bool
) -> list[Ring]:
    """With `guess`, sizes that the drawing does not state are looked for."""
    nests = Nests(ink, questions, sizes_are_given)
    dashes = dashed_lines(figures)
    lines = _in_place_of(dashes, figures)
    by_pen = False
    if guess and not _has_sizes(figures):
        for sample in size_by_key(lines):
            for figure in (sample, *dashes.get(sample, ())):
                figure.place = replace(figure.place, hint="furniture")
        by_pen = not _has_sizes(lines) and nests.size_by_pen(lines)
    # Dashes that tell no size stay as they are drawn: they may be a seam line, or an outline with gaps.
    dashes = {line: own for line, own in dashes.items() if line.place.size}
    lines = _in_place_of(dashes, figures)
    _take_dashes_for_cut_lines(lines)
    dashed = _rings_of_dashes(lines, dashes)
    used = {figure for ring in dashed for figure in ring.figures}
    rings = all_rings([line for line in lines if line not in used]) + dashed
    complete_nests(rings)
    rings += _unclosed_sizes(lines, rings)
    if by_pen:
        nests.number(lines, rings)
    for line, own in dashes.items():
        for dash in own:
            give_size(dash, line.place.size)
    for ring in rings if dashes else ():
        ring.figures = [figure for line in ring.figures for figure in dashes.get(line, [line])]
        ring.exact = ring.exact and len(ring.figures) == 1
    if guess and not _has_sizes(figures):
        if not nests.size_by_place(rings, figures):
            nests.size_by_label(rings, figures)
        _take_dashes_for_cut_lines(figures)
    _spell_out_plus_sizes(figures)
    _share_labels_of_one_size(figures)
    return rings


def _in_place_of(dashes: dict[Figure, list[Figure]], figures: list[Figure]) -> list[Figure]:
    """The figures, with each of these lines in place of its dashes."""
    line_of = {dash: line for line, own in dashes.items() for dash in own}
    return list(dict.fromkeys(line_of.get(figure, figure) for figure in figures))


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


def _rings_of_dashes(figures: list[Figure], dashes: dict[Figure, list[Figure]]) -> list[Ring]:
    """The outlines of sizes whose dashes are drawn one by one, and whose edges so end in gaps."""
    found = []
    for size, runs in grouped(dashes, lambda run: run.place.size).items():
        pen, drawn = max(runs, key=lambda run: run.extent).pen, shapely.STRtree([run.line for run in runs])
        # A corner or a tile's edge parts a dash or two from their run. A notch touches it.
        short = (each for each in figures if each.place.size == size and each.extent <= LONGEST_DASH_MM)
        alike = (each for each in short if may_be_fragment(each) and each.pen.stroke == pen.stroke)
        lone = (each for each in alike if each not in dashes)
        own = [*runs, *(each for each in lone if not len(drawn.query(each.line, "dwithin", TOUCH_MM)))]
        for line in own:
            line.pen = pen
        rings = open_rings(own, [], [])
        found += [Ring(ring.area, ring.figures) for ring in rings if ring.opening <= 2 * WIDEST_DASH_GAP_MM]
    return found


def _unclosed_sizes(figures: list[Figure], rings: list[Ring]) -> list[Ring]:
    """The outlines that are drawn only where sizes differ."""
    found: list[Ring] = []
    sized = (figure for figure in figures if figure.place.size and may_be_fragment(figure))
    for size, lines in grouped(sized, lambda figure: figure.place.size).items():
        own = off_the_rings(lines, [ring for ring in rings if ring.size_name == size], boxes_too=True)
        if own:
            found += _closed_by_other_sizes(own, [f for f in figures if f.place.size != size and is_stroke(f)])
    return found


def _closed_by_other_sizes(own: list[Figure], others: list[Figure]) -> list[Ring]:
    """The rings that a size's open lines make with the lines that they run into."""
    own = [figure for figure in own if figure.extent > NOTCH_MM]
    if not own:
        return []
    figures = own + [figure for figure in others if figure.extent > NOTCH_MM]
    lands_on, bridges = defaultdict(list), defaultdict(list)
    for at, target, bridge in landings(figures, [figure.line for figure in figures]):
        if not figures[at].closed:
            lands_on[at].append(target)
            bridges[at].append(bridge)
    reached = list(range(len(own)))
    seen = set(reached)
    for at in reached:
        reached += (fresh := set(lands_on[at]) - seen)
        seen |= fresh
    lines = [figures[at].line for at in reached] + [bridge for at in reached for bridge in bridges[at]]
    own_ink = shapely.union_all([figure.line for figure in own]).simplify(TOUCH_MM).buffer(4 * TOUCH_MM, quad_segs=2)
    cells = faces(lines, own[0])
    rings = []
    for whole in filled(cells):
        area = _peeled(whole, [cell for cell in cells if whole.contains(cell.point_on_surface())], own_ink)
        if area.exterior.intersection(own_ink).length > LEAST_OWN_SHARE * area.length:
            edges = along(own, area, 4 * TOUCH_MM)
            remark = "is drawn only in part in its size, and follows the lines of other sizes elsewhere."
            rings += [Ring(area, edges, remarks=[Remark(remark, "size-in-part")])] if edges else []
    return rings


def _peeled(whole: Polygon, cells: list[Polygon], own_ink: shapely.Geometry) -> Polygon:
    """Take the strips of the larger sizes off, from the outside in."""
    widest = max(cell.area / cell.length for cell in cells)
    strips = [cell for cell in cells if cell.area / cell.length < STRIP * widest]
    while strips:
        foreign_edge = whole.exterior.difference(own_ink).buffer(TOUCH_MM, quad_segs=1)
        outside = [cell for cell in strips if cell.exterior.intersection(foreign_edge).length > EXPOSED * cell.length]
        if not outside:
            break
        strips = [cell for cell in strips if cell not in outside]
        rest = shapely.get_parts(whole.difference(shapely.union_all(outside)))
        whole = Polygon(max(rest, key=lambda part: part.area).exterior)
    return whole


def _spell_out_plus_sizes(figures: list[Figure]) -> None:
    """Where 2X and 3X are sizes, a text that says only that is no cut list."""
    sizes = {size for size in {figure.place.size for figure in figures} if size and states_a_cut(size)}
    for figure in figures if sizes else ():
        if figure.text in sizes:
            figure.text = f"Size {figure.text}"


def _share_labels_of_one_size(figures: list[Figure]) -> None:
    """If the layer of one size alone has cut lists, its words serve every size, but for those that name it."""
    sizes = {figure.place.size for figure in figures}
    if len(sizes - {None}) < 2:
        return
    texts = [figure for figure in figures if figure.kind == "text"]
    labelled = {text.place.size for text in texts if states_a_cut(text.text)}
    if len(labelled) != 1 or (size := labelled.pop()) is None:
        return
    for text in texts:
        if text.place.size == size and (states_a_cut(text.text) or size.casefold() not in text.text.casefold().split()):
            text.place = replace(text.place, size=None)
