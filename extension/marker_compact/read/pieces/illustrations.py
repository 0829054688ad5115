"""The tests for drawings that explain a pattern: sketches, small copies of its pieces, block arrows and zips."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
import shapely

from marker_compact.read.grouping import Sets, near_pairs
from marker_compact.read.ink import is_round
from marker_compact.read.labels import words
from marker_compact.read.labels.names import name_in
from marker_compact.read.measures import is_only_measures
from marker_compact.read.outlines.rings import Ring, is_thinner
from marker_compact.read.pieces.evidence import Facts, Scene, is_a_part, may_be_a_name, once
from marker_compact.read.tolerances import BREAK_MM, DRILL_MM, LARGE_MM2, NOTCH_MM, SMALLEST_MM2

SMALLEST_SKETCH_MM = 45.0
SKETCH_MM = 200.0
SKETCH_SHARE = 1 / 3
"""Of the area of the main piece, at most."""
MANY_DETAILS = 3
"""Seams, hems and the like. A small piece may have a fold line and a stitching line."""
HATCHING = 6
HOLLOW = 0.9
"""A garment with sleeves or legs covers less of its convex hull than this."""
CAPTION_WORDS = 4
FEWEST_FIGURES = 3
"""Of a table of measures, whose "Waist" names no shape beside it."""
NEIGHBOUR_MM = 40.0
"""The shapes of one drawing lie this near each other."""
VIEW = words.Vocabulary("view garment page")
CUTTING = words.Vocabulary("cut material")
NOTION = words.Vocabulary("notion")

LARGEST_SCALE = 0.5
SURE_SCALE = 0.25
"""A doll's version of a garment, or the inner ear of a toy, is larger than this."""
ALIKE = 0.03
"""The proportions of a piece differ this little from size to size."""
DISC = 13.5
"""Of a length squared to its area. All discs are alike, whatever they are."""
MOST_COMPARED = 200
SHORTEST_NAME = 4
FILLED = 0.2
"""A diagram covers this share of the box round it. A page's border is far larger."""

SENTENCE_WORDS = 7
PROSE_LINES = 6
"""A page with this many sentences, and no piece that is marked as one, is a page of instructions."""
FIGURE_SHARE = 0.2
"""Of such a page. A larger shape on it may be a piece at true size."""

ARROW_SHARE = 0.8
"""Of its bounds, at most. The notches behind its head leave the rest bare."""
FEWEST_TEETH = 16
SHORTEST_TOOTH_MM = 0.8
ZIP_RATIO = 4
"""A zip is this many times longer than it is wide, or more."""


def _is_small(it: Facts) -> bool:
    """Beside the pieces of a hat or a toy, a sketch is not smaller than they are."""
    is_minor = it.ring.size < SKETCH_SHARE * it.scene.usual.size or (it.lacks_the_usual_list and not it.lines)
    return it.longest < SKETCH_MM and is_minor and it.is_blank


def details_of(it: Facts) -> int:
    """The open lines that are drawn on it or hang from it. Notches and drill holes are too short to count."""
    near = [figure for figure in it.layout.strokes_near(it.ring, BREAK_MM) if not figure.closed]
    inside = it.ring.area.buffer(-BREAK_MM)
    # What a handle or a sleeve encloses is part of the ring, and so the line that it hangs from is one of its own.
    near += [figure for figure in it.ring.figures if inside.intersects(figure.line)]
    return sum(DRILL_MM < figure.extent <= it.longest + BREAK_MM for figure in near)


def _captions(it: Facts) -> list[str]:
    """The words beside it, unless they are its name as a piece."""
    names = [name_in(line) for line in it.beside if not is_only_measures(line) and not words.SCALE_BOX.search(line)]
    return [] if it.lines or _is_named_beside(it) else list(filter(None, names))


def _is_named_beside(it: Facts) -> bool:
    """ "Front" is no name for it, if another piece is the front."""
    is_beside_a_table = sum(map(is_only_measures, it.beside)) >= FEWEST_FIGURES
    parts = (name for name in map(name_in, it.beside) if is_a_part(name) and not is_beside_a_table)
    notes = (line for line in it.beside if line.count(" ") + 1 < CAPTION_WORDS)
    return any(not it.scene.on_listed_pieces[name] for name in parts) or any(map(CUTTING.search, notes))


@once
def sketches(scene: Scene) -> set[Ring]:
    """Small drawings with details and a caption, where each piece has its cut list on it."""
    small = [it for it in scene.outlines if not it.lines and it.lacks_the_usual_list and _is_small(it)]
    details = {it: details_of(it) for it in small}
    sure = [it for it in small if _is_a_sketch(it, details[it])]
    views = _with_neighbours(sure, [it for it in small if details[it] > 1], NEIGHBOUR_MM)
    shapes = {round(it.ring.size) for it in views}
    views += [it for it in small if round(it.ring.size) in shapes]
    return {it.ring for it in _with_neighbours(views, small, BREAK_MM)}


def _is_a_sketch(it: Facts, details: int) -> bool:
    """A small piece of a toy has a line or two on it as well, and its name beside it for want of room."""
    captions = _captions(it)
    if it.is_box or it.longest < SMALLEST_SKETCH_MM or _is_named_beside(it):
        return False
    if any(VIEW.search(caption) or it.scene.on_listed_pieces[caption] for caption in captions):
        return details > 0 or _is_shaded(it)
    is_hollow = it.ring.size < HOLLOW * it.ring.area.convex_hull.area
    return details >= MANY_DETAILS if is_hollow and not captions else bool(captions) and details > 1


def may_be_a_sketch(it: Facts) -> bool:
    """Small and unnamed, and shaded unlike the main piece, or full of detail, or under a caption that describes it."""
    if it.is_marked or it.ring.size < LARGE_MM2 / 10 or any(map(str.isalpha, "".join(it.lines))) or not _is_small(it):
        return False
    if not it.lines and _is_named_beside(it):
        return it.lacks_the_usual_list and details_of(it) >= MANY_DETAILS
    is_described = any(line.count(" ") + 1 >= CAPTION_WORDS or VIEW.search(line) for line in _captions(it))
    if _is_shaded(it):
        return True
    if it.is_boxy:
        return False
    hints = it.lacks_the_usual_list + is_described
    return hints == 2 or details_of(it) >= (2 if hints else HATCHING)


def is_small_and_captioned(it: Facts) -> bool:
    """A piece with room for its label has it inside, unless the main piece's stands beside it too."""
    if it.lines or it.ring.size < LARGE_MM2 or it.is_boxy or not _is_small(it):
        return False
    main = it.scene.facts(it.scene.usual)
    return bool(_captions(it)) and (bool(main.lines) or not any(map(may_be_a_name, main.beside)))


def has_only_stray_words(it: Facts) -> bool:
    """The other pieces have cut lists. Words happen to stand near it, and none is its name."""
    return it.lacks_the_usual_list and bool(it.beside) and not (it.lines or it.content or _is_named_beside(it))


def _is_shaded(it: Facts) -> bool:
    """Where the large pieces are coloured in too, any fill may be another cloth."""
    return bool(it.pen.stroke) and _is_filled(it) and not _are_pieces_filled(it.scene)


def _is_filled(it: Facts) -> bool:
    return any(shell.first.pen.fill not in (None, "#ffffff") for shell in it.layout.shells(it.ring))


@once
def _are_pieces_filled(scene: Scene) -> bool:
    return any(_is_filled(it) for it in scene.outlines if it.has_quantity or it.ring.size >= scene.usual.size / 2)


def _with_neighbours(seeds: list[Facts], others: list[Facts], reach: float) -> list[Facts]:
    """The seeds, and those of the others that lie near them, or near such a one."""
    every, sets = list(dict.fromkeys([*seeds, *others[:MOST_COMPARED]])) if seeds else [], Sets()
    areas = [it.ring.area for it in every]
    for one, other in near_pairs(areas, areas, reach):
        if sets.find(one) != sets.find(other) and areas[one].dwithin(areas[other], reach):
            sets.join(one, other)
    seeded = {sets.find(at) for at in range(len(seeds))}
    return [it for at, it in enumerate(every) if sets.find(at) in seeded]


# Diagrams of the pieces, which show how to tape them or lay them out


@once
def miniatures(scene: Scene) -> set[Ring]:
    return _diagram_round([it for it, scale in _scaled_copies(scene).items() if scale <= SURE_SCALE], scene)


@once
def scaled_copies(scene: Scene) -> set[Ring]:
    return _diagram_round(list(_scaled_copies(scene)), scene)


@once
def namesakes(scene: Scene) -> set[Ring]:
    """Shapes with a piece's name and no more, far smaller than it. A drawing's pen grows thin as it is made smaller."""
    small = [it for it in _possible_copies(scene) if len(it.lines) == 1 and not words.SIZE.search(it.title)]
    by_word = defaultdict(list)
    for piece in scene.outlines[:MOST_COMPARED] if small else ():
        for name in piece.names:
            for word in set(name.split()):
                by_word[word].append((name, piece))
    found = []
    for it in small:
        own = name_in(it.title)
        for name, piece in by_word[own.split()[0]] if len(own) >= SHORTEST_NAME else ():
            is_slight = is_thinner(it.pen, piece.pen) or it.ring.size < SURE_SCALE**2 * piece.ring.size
            is_lighter = is_slight and f" {own} " in f" {name} "
            if it.ring.size < LARGEST_SCALE**2 * piece.ring.size and (is_lighter or (name == own and piece.is_listed)):
                found.append(it)
                break
    return _diagram_round(found, scene)


@once
def _possible_copies(scene: Scene) -> list[Facts]:
    """On a piece, a small shape marks where another is sewn."""
    layout, largest = scene.layout, LARGEST_SCALE**2 * scene.usual.size
    rings = (ring for ring in layout.rings if SMALLEST_MM2 < ring.size < largest and ring not in layout.declared)
    free = (ring for ring in rings if ring not in layout.parent or layout.parent[ring].is_box)
    return [it for it in map(scene.facts, free) if not (it.has_quantity or it.has_grain or it.is_sewn)][:MOST_COMPARED]


@once
def _scaled_copies(scene: Scene) -> dict[Facts, float]:
    """Shapes that are copies of different pieces at one scale, each with that scale."""
    small = [it for it in _possible_copies(scene) if not it.is_boxy]
    large = [it for it in scene.outlines[:MOST_COMPARED] if not it.is_boxy] if len(small) > 1 else []
    if len(large) < 2:
        return {}
    mine, theirs = _proportions(small), _proportions(large)
    scales = np.sqrt(np.divide.outer([it.ring.size for it in small], [it.ring.size for it in large]))
    are_alike = (np.abs(np.log(mine[:, None] / theirs)) < ALIKE).all(axis=2) & (mine[:, :1] > DISC)
    at_scale: dict[int, dict[int, float]] = defaultdict(dict)
    for at, number in np.argwhere(are_alike & (scales <= LARGEST_SCALE)).tolist():
        step = math.floor(math.log(scales[at, number]) / (2 * ALIKE))
        at_scale[step][at] = at_scale[step + 1][at] = scales[at, number]
    found = {}
    for _, copies in sorted(at_scale.items()):
        if np.ptp(np.log(mine[list(copies)]), axis=0).max() > 2 * ALIKE:
            found.update({small[at]: scale for at, scale in copies.items()})
    return found


def _proportions(shapes: Iterable[Facts]) -> np.ndarray:
    """Three ratios of each that neither scaling nor turning changes."""
    areas = np.array([it.ring.area for it in shapes])
    hulls, sizes = shapely.convex_hull(areas), shapely.area(areas)
    spans = shapely.minimum_bounding_radius(hulls) ** 2
    return np.column_stack([shapely.length(hulls) ** 2, shapely.area(hulls), spans]) / sizes[:, None]


def _diagram_round(seeds: list[Facts], scene: Scene) -> set[Ring]:
    """Those shapes, the small ones in their pen beside them, and a box round them."""
    if not seeds:
        return set()
    pens, largest = {it.pen for it in seeds}, max(it.ring.size for it in seeds)
    alike = [it for it in _possible_copies(scene) if it.pen in pens and it.ring.size < 2 * largest and it.is_blank]
    members = {it.ring for it in _with_neighbours(seeds, alike, NEIGHBOUR_MM)}
    for ring in {scene.layout.parent[ring] for ring in members if ring in scene.layout.parent}:
        box = scene.facts(ring)
        is_theirs = sum(inner.ring.size for inner in box.content if inner.ring in members) > FILLED * ring.size
        if is_theirs and not box.has_quantity and all(inner.ring in members for inner in box.held_pieces):
            members.add(ring)
    return members


# Pages of instructions


def is_among_instructions(it: Facts) -> bool:
    pages = _pages_of_instructions(it.scene)
    return bool(pages) and not it.is_marked and it.layout.paper.page_at(it.ring.spot) in pages


def illustrates_instructions(it: Facts) -> bool:
    smallest_page = min(page.area for page in it.layout.paper.pages) if is_among_instructions(it) else 0
    return it.ring.size < FIGURE_SHARE * smallest_page and not it.is_named and it.is_blank


@once
def _pages_of_instructions(scene: Scene) -> set[int]:
    paper, pieces = scene.layout.paper, scene.outlines
    if len(paper.pages) < 2:
        return set()
    sentences = (text for text in scene.layout.texts if text.text.count(" ") + 1 >= SENTENCE_WORDS)
    counts = Counter(paper.page_at(text.centre) for text in sentences)
    wordy = {page for page, count in counts.items() if page is not None and count >= PROSE_LINES}
    wordy -= {paper.page_at(it.ring.spot) for it in pieces if wordy and it.is_marked}
    elsewhere = any(it.ring.size > LARGE_MM2 and paper.page_at(it.ring.spot) not in wordy for it in pieces)
    return wordy if elsewhere else set()


# Arrows and zips


def is_a_block_arrow(it: Facts) -> bool:
    """A shaft with a head at one end or both: a tip between two barbs, each with an inner corner behind it."""
    if it.ring.fill_share > ARROW_SHARE or it.is_marked or it.is_named or it.is_sewn:
        return False
    edge = shapely.orient_polygons(it.ring.area.simplify(it.longest / 200)).exterior
    corners = np.array(edge.coords)[:-1] @ (1, 1j)
    sides = np.roll(corners, -1) - corners
    turns = np.degrees(np.angle(sides / np.roll(sides, 1)))
    heads, count = 0, len(corners)
    for tip in np.flatnonzero(turns > 30) if count > 6 else ():
        neck, barb, _, other_barb, other_neck = turns[np.arange(tip - 2, tip + 3) % count]
        is_even = math.isclose(abs(sides[tip - 1]), abs(sides[tip]), rel_tol=0.15)
        heads += bool(is_even and min(barb, other_barb) > 95 and max(neck, other_neck) < -45)
    # A star and a fir tree have more inner corners than their heads account for. The tail may be notched.
    return 0 < heads <= 2 and int(np.count_nonzero(turns < -45)) <= 2 * heads + 1 and it.is_blank


def has_teeth(it: Facts) -> bool:
    """A long, narrow shape with a row of like marks or a zigzag along it, that are no dashes and no holes."""
    if it.is_marked or it.ring.area.length**2 < 4 * (ZIP_RATIO + 1) ** 2 / ZIP_RATIO * it.ring.size:
        return False
    near = it.layout.strokes_near(it.ring, BREAK_MM)
    if sum(len(figure.points) for figure in near) < FEWEST_TEETH or it.is_listed:
        return False
    box = it.ring.area.minimum_rotated_rectangle
    length = max(np.diff(np.array(box.exterior.coords) @ (1, 1j)), key=abs)
    rows = defaultdict(set)
    for figure in near if it.ring.size > HOLLOW * box.area else ():
        points = figure.points @ (1, 1j) * abs(length) / length
        if figure.extent < NOTCH_MM and np.ptp(points.imag) > SHORTEST_TOOTH_MM and not is_round(figure):
            rows[len(points), round(figure.line.length)].add(round(points.real.min()))
        elif np.ptp(points.imag) < NOTCH_MM:
            rises = np.diff(points.imag)
            rises = rises[np.abs(rises) > SHORTEST_TOOTH_MM]
            rows[len(points), 0].update(np.flatnonzero(rises[1:] * rises[:-1] < 0))
    return max(map(len, rows.values()), default=0) >= max(FEWEST_TEETH, abs(length) / DRILL_MM)


def is_called_a_notion(it: Facts) -> bool:
    """As "Zip" or "Button". With a cut list it would be the pattern of one."""
    if it.is_marked or it.mentions_a_part:
        return False
    names = [name_in(words.MEASURE.sub("", line)) for line in it.lines or it.beside]
    return any(map(NOTION.fullmatch, names)) and it.is_blank
