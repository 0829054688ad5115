"""One piece as it is printed: its sizes one over another, its marks and its label."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from read.printing.shapes import (
    BLACK,
    DASHED,
    Line,
    Pen,
    Text,
    along,
    arrowhead,
    bounds,
    box,
    carried,
    changed,
    circle,
    heading,
    move,
    moved,
    path,
    ring,
)

ALLOWANCE = 10
SMALLEST_TEXT = 2.2
"""About six points."""


@dataclass(frozen=True)
class Size:
    name: str
    step: int
    pen: Pen
    layer: str


# Cut lines. Each takes the closed outline, and gives the paths that draw it.


def one_path(outline, random):
    return [outline]


def polyline(outline, random):
    return [ring(*outline.flat()[0], pen=outline.pen)]


def unclosed(outline, random):
    return [replace(outline, closed=False)]


def by_edges(outline, random):
    lines = [Line((edge[:: random.choice([1, -1])],), outline.pen) for edge in outline.edges]
    random.shuffle(lines)
    return lines


def by_chords(outline, random):
    return [path(*ends, pen=outline.pen) for ends in pairwise(outline.flat()[0])]


def loosely(outline, random):
    """Edges that were not snapped together."""
    lines = []
    for edge in outline.edges:
        slips = np.array([(random.uniform(-0.25, 0.25), random.uniform(-0.25, 0.25)) for _ in edge])
        lines.append(Line((edge + slips,), outline.pen))
    return lines


def tinted(outline, random):
    return [replace(outline, fill="#fdf0e0")]


def dash_by_dash(line):
    """As a program that has no dashed pens draws it."""
    if not line.pen or not line.pen.dashes:
        return [line]
    dashes = []
    for run in line.shape().geoms:
        stops = np.cumsum([0, *line.pen.dashes * math.ceil(run.length / sum(line.pen.dashes))])
        for start, end in zip(stops[:-1:2], stops[1::2], strict=True):
            if start < run.length - 0.01:
                dashes.append(path(*substring(run, start, end).coords, pen=replace(line.pen, dashes=())))
    return dashes


# Notches, on a cut line that runs along x with the piece at y > 0.


def slit(pen):
    return [path((0, 0), (0, 6), pen=pen)]


def crossing_tick(pen):
    return [path((0, -3), (0, 4), pen=pen)]


def inward_triangle(pen):
    return [ring((-2, 0), (0, 5), (2, 0), pen=pen, fill=pen.colour)]


def outward_v(pen):
    return [path((-2.5, 0), (0, -4), (2.5, 0), pen=pen)]


# Grain lines, along x from 0.


def double_arrow(length, words):
    tail, head = (0, 0), (length, 0)
    return [path(tail, head), arrowhead(tail, head), arrowhead(head, tail)]


def named_arrow(length, words):
    tail, head = (0, 0), (length, 0)
    heads = arrowhead(tail, head, filled=True), arrowhead(head, tail, filled=True)
    return [path(tail, head), *heads, Text(words, (length / 2, -2), min(4, length / 9), centred=True)]


def single_arrow(length, words):
    return [path((0, 0), (length, 0)), arrowhead((0, 0), (length, 0), filled=True)]


def named_line(length, words):
    return [path((0, 0), (length, 0)), Text(words.upper(), (length / 2, -2), min(4, length / 9), centred=True)]


# Folds, for an edge along x from 0 with the piece at y > 0.


def fold_words(length, words):
    return [Text(words.upper(), (length / 2, 7), min(4.5, length / 12), centred=True)]


def fold_bracket(length, words):
    corners = (0.2 * length, 1), (0.2 * length, 14), (0.8 * length, 14), (0.8 * length, 1)
    heads = arrowhead(corners[1], corners[0], 4, True), arrowhead(corners[2], corners[3], 4, True)
    return [path(*corners), *heads, Text(words, (length / 2, 11), min(4, length / 14), centred=True)]


# Labels. Each gives rows of words, their size, and whether they may be dropped where there is little room.


def plain_label(house, part, number, sizes):
    return [(house.name_of(part), 10, False), *cut_rows(house, part)]


def cut_rows(house, part, size=6):
    return [(line, size, False) for line in house.style.wording.cut_list(part.cuts)]


def full_label(house, part, number, sizes):
    words = house.style.wording
    above = [(house.brand, 5, True), (house.title, 7, True)]
    return [*above, *plain_label(house, part, number, sizes), (sizes, 5, True), (words["allowance"], 4, True)]


def numbered_label(house, part, number, sizes):
    return [(str(number), 18, True), (house.name_of(part), 8, False), *cut_rows(house, part), (sizes, 5, True)]


def title_larger(house, part, number, sizes):
    return [(house.title, 13, True), (f"{number}. {house.name_of(part)}", 7, False), *cut_rows(house, part)]


def material_larger(house, part, number, sizes):
    words = house.style.wording
    rows = [(house.name_of(part), 6, False)]
    for cut in part.cuts:
        (count,) = replace(words, names_fabric=False).cut_list([cut._replace(material="fabric")])
        if len(part.cuts) > 1:
            (count,) = replace(words, names_fabric=True).cut_list([cut])
            rows.append((count.upper(), 8, False))
        else:
            rows += [(words[cut.material].upper(), 9, False), (count, 6, False)]
    return rows


def note_larger(house, part, number, sizes):
    note = house.style.wording["allowance"]
    return [(house.name_of(part), 6, False), *cut_rows(house, part, 5), (note, 7.5, True)]


# Guide lines, in a piece that all sizes have `common`.


def lengthening_lines(house, common, outermost):
    left, top, right, bottom = outermost.bounds
    if bottom - top < 300:
        return []
    level = top + 0.8 * (bottom - top)
    chords = [outermost & shapely.LineString([(left - 1, y), (right + 1, y)]) for y in (level, level + 4)]
    words = Text(house.style.wording["lengthen"], (common.centroid.x, level - 2), 3.5, centred=True)
    return [*(path(*part.coords) for chord in chords for part in shapely.get_parts(chord)), words]


def placement_box(house, common, outermost):
    left, top, right, bottom = common.bounds
    place = shapely.box(-45, -50, 45, 50)
    place = shapely.affinity.translate(place, left + 0.55 * (right - left), top + 0.75 * (bottom - top))
    if bottom - top < 350 or not common.buffer(-15).contains(place):
        return []
    return [ring(*place.exterior.coords, pen=DASHED)]


def construction_lines(house, common, outermost):
    left, top, right, bottom = outermost.bounds
    blue, level = Pen("#40a8e0", 0.15), top + 0.4 * (bottom - top)
    if bottom - top < 200:
        return []
    return [path((left, bottom), (left, top), (right, top), pen=blue), path((left, level), (right, level), pen=blue)]


def edge_notes(house, draft, common):
    """Words along the edges of the large pieces, as a beginner's pattern has them."""
    left, top, right, bottom = common.bounds
    if right - left < 150 or bottom - top < 300:
        return []
    texts = []
    for term, axis in (("side seam", 0), ("hem", 1)):
        edge = max(draft.outline.edges, key=lambda edge: along(edge, 0.5)[axis])
        at = along(edge, 0.62)
        words = Text(house.style.wording[term], (0, 20), 4, centred=True)
        texts.append(words.moved(move(*at, heading(at, along(edge, 0.63)))))
    return texts


def buttonholes(house, draft, common):
    left, top, _, bottom = common.bounds
    hole = [path((-7, 0), (7, 0)), path((-7, -2), (-7, 2)), path((7, -2), (7, 2))]
    spots = [(left + 30, y) for y in np.arange(top + 40, bottom - 30, 80)] if left == -30 else []
    return [item for spot in spots if common.contains(shapely.Point(spot)) for item in moved(hole, move(*spot))]


def size_tag(size, draft):
    """The size's name on its own line, along the edge that lies furthest to the right."""
    edge = max(draft.outline.edges, key=lambda edge: along(edge, 0.5)[0])
    share = 0.15 + 0.13 * size.step
    at = along(edge, share)
    name = Text(size.name, (0, 3.2), 3, centred=True, colour=size.pen.colour)
    return name.moved(move(*at, heading(at, along(edge, share + 1e-3))))


def label_box(left, top, right, bottom):
    return [box(left - 3, top - 3, right - left + 6, bottom - top + 6)]


def area_of(draft):
    return shapely.Polygon(draft.outline.flat()[0])


def drafted(house, part, size):
    return part.draft(house.body.graded(size.step * part.is_graded))


def printed_piece(house, part, number, sizes):
    """Its items, and the ground that it covers."""
    style, random = house.style, house.random(f"piece {number}")
    if not part.is_graded and len(house.sizes) > 1:
        sizes, size_words = [Size("", 0, style.pen, house.common_layer)], style.wording["all sizes"]
    else:
        size_words = f"{style.wording['size']} {' - '.join(dict.fromkeys([sizes[0].name, sizes[-1].name]))}"
    is_folded = any(cut.on_fold for cut in part.cuts)
    drafts = [drafted(house, part, size) for size in sizes]
    areas = [area_of(draft) for draft in drafts]
    lines, obstacles = [], []
    for size, draft, area in reversed(list(zip(sizes, drafts, areas, strict=True))):
        solid = replace(size.pen, dashes=())
        inner = changed(draft.darts, pen=replace(size.pen, width=0.2))
        inner += [circle(*dart.edges[0][1], 1.5, fill=BLACK) for dart in draft.darts]
        if style.seam and len(sizes) == 1:
            inner.append(seam_line(area, is_folded, style.seam))
        if style.size_tags and len(sizes) > 1:
            inner.append(size_tag(size, draft))
        outline = style.outline(replace(draft.outline, pen=size.pen), random)
        if style.sizing.draws_dashes:
            outline = [dash for line in outline for dash in dash_by_dash(line)]
        lines += changed([*outline, *inner, *notches(draft, style.notch, solid)], layer=size.layer)
        obstacles += inner
    common, ground = shapely.intersection_all(areas), shapely.union_all(areas)
    marks = style.guides(house, common, areas[-1]) if style.guides else []
    if style.details:
        marks += style.details(house, drafts[0], common)
    if is_folded and style.fold:
        _, top, _, bottom = (common & shapely.box(-1, -2000, 0.5, 2000)).bounds
        marks += moved(style.fold(bottom - top, style.wording["fold"]), move(0, bottom, -90))
    if style.grain:
        marks += grain_line(house, common)
    rows = style.label(house, part, number, size_words)
    if len(sizes) < len(house.sizes):
        rows = [*(row for row in rows if row[0] != size_words), (size_words, 6, False)]
    marks += label(house, rows, common, [*obstacles, *marks])
    items = [*lines, *changed(marks, layer=house.common_layer)]
    return changed(items, group=f"g{number}-{sizes[0].step}" if style.grouped else ""), ground


def notches(draft, drawn, pen):
    items = []
    for number, share, count in draft.notches if drawn else ():
        edge = draft.outline.edges[number]
        at = along(edge, share)
        for place in range(count):
            items += moved(drawn(pen), move(*at, heading(at, along(edge, share + 1e-3))) @ move(6 * place, 0))
    return items


def seam_line(area, is_folded, pen):
    if not is_folded:
        return ring(*area.buffer(-ALLOWANCE, join_style="mitre").exterior.coords, pen=pen)
    whole = area | shapely.affinity.scale(area, -1, 1, origin=(0, 0))
    half = whole.buffer(-ALLOWANCE, join_style="mitre").exterior & shapely.box(0, -2000, 2000, 2000)
    return path(*shapely.line_merge(half).coords, pen=pen)


def grain_line(house, common):
    """Down the piece, or along it if it is a band."""
    left, top, right, bottom = common.bounds
    width, height = right - left, bottom - top
    if width > 2.6 * height:
        tail, length = (right - 15 - 0.25 * width, top + 0.55 * height), 0.25 * width
        return moved(house.style.grain(length, house.style.wording["grain"]), move(*tail))
    for share in (0.25, 0.35, 0.45):
        x = left + max(share * width, 28)
        chord = common & shapely.LineString([(x, top), (x, bottom)])
        if chord.length > 0.7 * height:
            break
    _, top, _, bottom = chord.bounds
    length = 0.5 * (bottom - top)
    return moved(house.style.grain(length, house.style.wording["grain"]), move(x, top + 0.22 * (bottom - top), 90))


def set_label(house, rows, scale):
    texts, y = [], 0
    for words, size, _ in rows:
        size = max(size * scale, SMALLEST_TEXT)
        y += 1.3 * size
        texts.append(Text(house.style.case(words), (0, y), size, centred=house.style.centred, font=house.style.font))
    return texts


def label(house, rows, common, marks):
    """As large as fits, clear of the marks, and as near the middle as it can be."""
    inside = common.buffer(-4)
    room = inside - shapely.union_all([mark.shape().buffer(2.5, 2) for mark in marks])
    left, top, right, bottom = common.bounds
    spots = np.stack(np.meshgrid(np.linspace(left, right, 25), np.linspace(top, bottom, 25)), -1).reshape(-1, 2)
    spots = spots[np.argsort(np.hypot(*(spots - common.centroid.coords[0]).T), kind="stable")]
    needed = [row for row in rows if not row[2]]
    tries = [(rows, scale, room) for scale in (1, 0.8, 0.6, 0.45)]
    tries += [(needed, scale, place) for place in (room, inside) for scale in (0.6, 0.45, 0.3)]
    for chosen, scale, place in tries:
        texts = set_label(house, chosen, scale)
        if house.style.label_frame and chosen is rows:
            texts += house.style.label_frame(*bounds(texts))
        corners = bounds(texts).reshape(2, 2)
        half = (corners[1] - corners[0]) / 2
        shapely.prepare(place)
        fits = shapely.contains(place, shapely.box(*(spots - half).T, *(spots + half).T))
        if fits.any():
            break
    return moved(texts, move(*carried(spots[fits.argmax()], move(*-corners.mean(0)))))
