"""One piece as it is printed: its sizes one over another, its marks and its label."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from read.printing import pages
from read.printing.shapes import (
    BLACK,
    DASHED,
    GREY,
    PALE,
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
    rounded_box,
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
    marks = [mark for mark in marks if not isinstance(mark, Line) or mark.edges]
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


def in_two_strokes(outline, random):
    at = random.randrange(1, len(outline.edges))
    return [Line(outline.edges[:at], outline.pen), Line(outline.edges[at:], outline.pen)]


def t_notch(pen):
    return [path((0, 0), (0, 6), pen=pen), path((-2, 6), (2, 6), pen=pen)]


def barred_arrow(length, words):
    head = ring((length, 0), (length - 9, -3), (length - 9, 3))
    name = Text(words.lower(), (length / 2, 5), min(4, length / 9), centred=True)
    return [path((0, 0), (length - 9, 0)), path((0, -4), (0, 4)), head, name]


def curved_bracket(length, words):
    start, end = 0.25 * length, 0.75 * length
    bow = path((start, 2), (start, 12, start, 12, start + 6, 12), (end - 6, 12), (end, 12, end, 12, end, 2))
    heads = [path((x - 2, 6), (x, 2), (x + 2, 6)) for x in (start, end)]
    return [bow, *heads, Text(words.upper(), (length / 2, 17), min(4, length / 14), centred=True)]


def body_lines(house, common, outermost):
    left, top, right, bottom = outermost.bounds
    items = []
    for term, share in (("waist", 0.68), ("hips", 0.88)) if bottom - top > 350 else ():
        y = top + share * (bottom - top)
        chord = outermost & shapely.LineString([(left - 1, y), (right + 1, y)])
        items += [path(*part.coords, pen=Pen(GREY, 0.2, (5, 2))) for part in shapely.get_parts(chord)]
        items.append(Text(house.style.wording[term], (common.centroid.x, y - 1.5), 3.5, colour=GREY))
    return items


def lettered_label(house, part, number, sizes):
    name = f"{pages.letter(number - 1)} - {house.name_of(part)}"
    return [(name, 8, False), (f"{house.title} / {sizes}", 5, True), *cut_rows(house, part, 8)]


def name_last(house, part, number, sizes):
    rows = [(house.brand, 9, True), *cut_rows(house, part), (house.name_of(part), 7, False)]
    return [*rows, (house.address, 4, True)]


CHAIN = Pen(BLACK, 0.25, (7, 1.5, 1, 1.5))


def pasted_twice(outline, random):
    return [outline, replace(outline)]


def expanded(outline, random):
    """The stroke has been turned into a filled shape as wide as the pen."""
    strokes = [line.shape().buffer(outline.pen.width / 2, 2, cap_style="flat") for line in dash_by_dash(outline)]
    rims = shapely.get_rings(shapely.get_parts(strokes))
    edges = tuple(edge for rim in rims for edge in path(*rim.coords).edges)
    return [Line(edges, None, closed=True, fill=outline.pen.colour)]


def diamond_notch(pen):
    return [ring((-2.5, 0), (0, -3.5), (2.5, 0), (0, 3.5), pen=replace(pen, width=0.2), fill=pen.colour)]


def parted_arrow(length, words):
    """The word stands in a gap in the shaft."""
    size = min(3.5, length / 14)
    name = Text(words.upper(), (length / 2, 0.35 * size), size, centred=True)
    gap, head = name.width / 2 + 1.5, min(6, length / 8)
    shafts = [((length / 2 - gap, 0), (0, 0)), ((length / 2 + gap, 0), (length, 0))]
    return [*(path(*shaft) for shaft in shafts), *(arrowhead(*shaft, head) for shaft in shafts), name]


def pointers_to_fold(length, words):
    name = Text(words, (length / 2, 9), min(4, length / 14), centred=True)
    items = [name]
    for side in (-1, 1):
        x = length / 2 + side * (name.width / 2 + 4)
        items += [path((x, 12), (x, 2)), arrowhead((x, 12), (x, 1), 4, True)]
    return items


def hem_line(house, common, outermost):
    left, top, right, bottom = common.bounds
    if house.is_bag or bottom - top < 280:
        return []
    level = bottom - 38
    chord = outermost & shapely.LineString([(left - 200, level), (right + 200, level)])
    words = Text(house.style.wording["hem"], (common.centroid.x, level + 6), 3.5, centred=True)
    return [*(path(*part.coords, pen=CHAIN) for part in shapely.get_parts(chord)), words]


def counted_label(house, part, number, sizes):
    code = f"#{house.random('code').randint(1000, 9999)} {house.title}"
    rows = [(code, 5, True), (house.name_of(part), 9, False), (f"{number} / {len(house.parts)}", 5, True)]
    return [*rows, (sizes, 5, True), *cut_rows(house, part, 5.5)]


def even_label(house, part, number, sizes):
    """One size of type throughout, as a CAD program sets it."""
    rows = [(house.title, 5, True), (house.name_of(part), 5, False), (sizes, 5, True)]
    return [*rows, *cut_rows(house, part, 5), ("v1.2", 5, True)]


def label_rules(left, top, right, bottom):
    return [path((left - 2, y), (right + 2, y), pen=Pen(BLACK, 0.5)) for y in (top - 2.5, bottom + 2.5)]


def compound(outline, random):
    """One path, in which the edges have not been joined."""
    return [Line(tuple(random.sample(outline.edges, len(outline.edges))), outline.pen)]


def halved_curves(outline, random):
    """A node has been added in the middle of each edge."""
    edges = []
    for edge in outline.edges:
        levels = [edge]
        while len(levels[-1]) > 1:
            levels.append((levels[-1][:-1] + levels[-1][1:]) / 2)
        edges.append(carried([level[0] for level in levels], move()))
        edges.append(carried([level[-1] for level in reversed(levels)], move()))
    return [replace(outline, edges=tuple(edges))]


def u_notch(pen):
    return [path((-1.2, 0), (-1.2, 4), (-1.2, 5.8, 1.2, 5.8, 1.2, 4), (1.2, 0), pen=replace(pen, width=0.25))]


def half_headed_arrow(length, words):
    shaft = path((7, 3), (0, 0), (length, 0), (length - 7, -3), pen=Pen(BLACK, 0.4))
    return [shaft, Text(words, (length / 2, -2), min(3.2, length / 10), centred=True)]


def chain_beside_fold(length, words):
    chain = path((0.06 * length, 3), (0.94 * length, 3), pen=Pen(BLACK, 0.3, (6, 1.5, 0.8, 1.5)))
    places = (0.25, 0.75) if length > 250 else (0.5,)
    return [chain, *(Text(words, (share * length, 9), min(4, length / 12), centred=True) for share in places)]


def shaded_lengthening_band(house, common, outermost):
    left, top, right, bottom = outermost.bounds
    if house.is_bag or bottom - top < 320:
        return []
    level = top + 0.78 * (bottom - top)
    strips = shapely.get_parts(common.buffer(-1) & shapely.box(left, level, right, level + 5))
    words = Text(house.style.wording["lengthen"], (common.centroid.x, level + 10), 3.2, centred=True)
    return [*(ring(*strip.exterior.coords, pen=None, fill=PALE) for strip in strips if strip.area), words]


def matching_dots(house, draft, common):
    """Open circles where seams meet."""
    if common.area < 25_000:
        return []
    corners = common.buffer(-ALLOWANCE, join_style="mitre").simplify(40)
    return [circle(x, y, 2.2) for x, y in shapely.get_coordinates(corners)[:-1] if abs(x - ALLOWANCE) > 1]


def headline_label(house, part, number, sizes):
    rows = [(f"{house.title} - {house.name_of(part)}", 7, False), *cut_rows(house, part, 5.5)]
    return [*rows, (sizes, 4.5, True), (f"© 2023 {house.brand}", 3.5, True)]


def envelope_label(house, part, number, sizes):
    """As on the tissue of a pattern that is sold by its number."""
    code = f"{house.brand[:2].upper()}{house.random('code').randint(5000, 9999)}"
    rows = [(code, 11, True), (sizes, 4.5, True), (f"{house.name_of(part)} ({number})", 7, False)]
    return [*rows, *cut_rows(house, part, 5)]


def clipped_corners(left, top, right, bottom):
    left, top, right, bottom = left - 5, top - 4, right + 5, bottom + 4
    upper = (left, top + 4), (left + 4, top), (right - 4, top), (right, top + 4)
    lower = (right, bottom - 4), (right - 4, bottom), (left + 4, bottom), (left, bottom - 4)
    return [ring(*upper, *lower, pen=Pen(BLACK, 0.4))]


def past_its_start(outline, random):
    """An open path that goes over its first edge again."""
    at = random.randrange(len(outline.edges))
    edges = (*outline.edges[at:], *outline.edges[:at])
    again = () if outline.pen.dashes else edges[:1]
    return [Line((*edges, *again), outline.pen)]


def digitised(outline, random):
    """Points a few millimetres apart, each to a tenth, and the other way round."""
    points = shapely.get_coordinates(shapely.segmentize(outline.shape().simplify(0.05), 6))
    return [ring(*np.round(points[::-1], 1), pen=outline.pen)]


def half_dot(pen):
    return [ring((-2.5, 0), (2.5, 0), (2.5, 3.4, -2.5, 3.4, -2.5, 0), pen=None, fill=pen.colour)]


def feathered_arrow(length, words):
    feathers = [path((x, -2.5), (x + 3, 0), (x, 2.5)) for x in (0, 2.5, 5)]
    name = Text(words, (length / 2, 5), min(3.5, length / 10), centred=True, font="Times-Roman")
    return [path((3, 0), (length, 0)), *feathers, arrowhead((0, 0), (length, 0), 7), name]


def splayed_bracket(length, words):
    corners = (0.15 * length, 0.5), (0.15 * length + 8, 11), (0.85 * length - 8, 11), (0.85 * length, 0.5)
    heads = arrowhead(corners[1], corners[0], 4), arrowhead(corners[2], corners[3], 4)
    name = Text(words.upper(), (length / 2, 16), min(3.5, length / 14), centred=True)
    return [path(*corners, pen=Pen(BLACK, 0.4)), *heads, name]


def bust_point_and_level(house, common, outermost):
    left, top, right, bottom = common.bounds
    x, y = left + 0.55 * (right - left), top + 0.45 * (bottom - top)
    if house.is_bag or bottom - top < 320 or not common.buffer(-20).contains(shapely.Point(x, y)):
        return []
    chord = outermost & shapely.LineString([(left - 200, y), (right + 200, y)])
    term = "hips" if house.is_below_waist else "chest"
    items = [path(*part.coords, pen=Pen(GREY, 0.2)) for part in shapely.get_parts(chord)]
    return [*items, circle(x, y, 5), path((x, y - 8), (x, y + 8)), Text(house.style.wording[term], (x + 8, y - 2), 3.2)]


def seam_numbers(house, draft, common):
    """Each long edge has the number of its seam."""
    items = []
    for number, edge in enumerate(draft.outline.edges if common.area > 40_000 else (), 1):
        at = along(edge, 0.3)
        x, y = carried((0, 19), move(*at, heading(at, along(edge, 0.31))))
        is_long = np.hypot(*(edge[-1] - edge[0])) > 110
        if is_long and np.abs(edge[:, 0]).max() > 1 and common.buffer(-6).contains(shapely.Point(x, y)):
            items += [circle(x, y, 3.5), Text(str(number), (x, y + 1.4), 4, centred=True)]
    return items


def listed_label(house, part, number, sizes):
    cuts = [(f"- {line}", size, False) for line, size, _ in cut_rows(house, part, 5)]
    return [(house.brand, 4, True), (f"#{number} {house.name_of(part)}", 9, False), *cuts, (f"- {sizes}", 5, True)]


def letter_first_label(house, part, number, sizes):
    """The piece is known by a large letter, and named beside its pattern."""
    rows = [(pages.letter(number - 1), 20, True), (f"{house.name_of(part)} | {house.title}", 6, False)]
    return [*rows, *cut_rows(house, part, 5), (house.style.wording["allowance"], 3.5, True), (sizes, 4, True)]


def shadowed_box(left, top, right, bottom):
    shadow = path((left - 2, bottom + 3.6), (right + 4.6, bottom + 3.6), (right + 4.6, top - 1), pen=Pen(GREY, 1.2))
    return [shadow, box(left - 4, top - 3, right - left + 8, bottom - top + 6)]


def curves_and_straights(outline, random):
    """The curves are one path, and the straight edges another."""
    kinds = [tuple(edge for edge in outline.edges if len(edge) == points) for points in (4, 2)]
    return [Line(edges, outline.pen) for edges in kinds if edges]


def open_inward_v(pen):
    return [path((-2.5, 0), (0, 5), (2.5, 0), pen=replace(pen, width=0.3))]


def arrow_with_dotted_tail(length, words):
    name = Text(words.upper(), (length / 2, -2), min(3.4, length / 13), centred=True, font="Helvetica-Bold")
    head = ring((length, 0), (length - 8, -3), (length - 5.5, 0), (length - 8, 3), pen=None, fill=BLACK)
    return [path((0, 0), (length - 5, 0), pen=Pen(BLACK, 0.5)), circle(0, 0, 1.3, pen=None, fill=BLACK), head, name]


def parted_bracket(length, words):
    """The words stand in a gap in the bracket."""
    name = Text(words.upper(), (length / 2, 13), min(3.6, length / 24), centred=True)
    gap, items = name.width / 2 + 1.5, [name]
    for side in (-1, 1):
        x = length / 2 + side * max(0.3 * length, gap + 3)
        items += [path((length / 2 + side * gap, 12), (x, 12), (x, 3)), arrowhead((x, 12), (x, 0.5), 4.5, True)]
    return items


def lengthening_line_with_arrows(house, common, outermost):
    left, top, right, bottom = common.bounds
    if house.is_bag or bottom - top < 300:
        return []
    x, y = common.centroid.x, top + 0.76 * (bottom - top)
    chord = outermost & shapely.LineString([(left - 200, y), (right + 200, y)])
    items = [path(*part.coords, pen=Pen("#606060", 0.3, (4, 2))) for part in shapely.get_parts(chord)]
    ends = (x - 8, y - 7), (x - 8, y + 7)
    items += [path(*ends), arrowhead(*ends, 2.5), arrowhead(*ends[::-1], 2.5)]
    return [*items, Text(house.style.wording["lengthen"], (x - 4, y - 2), 3)]


def allowances_along_edges(house, draft, common):
    items = []
    for edge in draft.outline.edges if common.area > 40_000 else ():
        at = along(edge, 0.75)
        words = Text('1 cm (3/8")', (0, 16), 3, centred=True, colour="#505050")
        words = words.moved(move(*at, heading(at, along(edge, 0.76))))
        is_long = shapely.LineString(edge).length > 130
        if is_long and abs(edge[:, 0]).max() > 1 and common.contains(words.shape()):
            items.append(words)
    return items


def captioned_label(house, part, number, sizes):
    words = house.style.wording
    rows = [(f"{house.brand} / {house.title}", 4.5, True), (f"{number:02} {house.name_of(part)}", 8.5, False)]
    rows += [(sizes, 5, True), *cut_rows(house, part, 5.5)]
    return [*rows, (words["allowance"], 3.5, True), (house.address, 3.2, True)]


def rounded_label_box(left, top, right, bottom):
    return [rounded_box(left - 5, top - 4, right - left + 10, bottom - top + 8, 4, pen=Pen("#707070", 0.4))]
