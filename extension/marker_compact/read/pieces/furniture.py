"""The tests for what is printed beside pieces: scale boxes, legends, title blocks and logos."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable

import numpy as np
import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut, states_a_quantity
from marker_compact.read.labels.names import name_in
from marker_compact.read.measures import is_ruler, is_test_square, is_true, measures, states_its_sides
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.containment import FEWEST_LETTERS, is_large
from marker_compact.read.pieces.evidence import (
    LABEL_LINES,
    Facts,
    Scene,
    is_a_part,
    is_short,
    may_be_a_name,
    once,
)
from marker_compact.read.pieces.paper import TALLEST_ROW_MM
from marker_compact.read.sizes.names import size_name
from marker_compact.read.tolerances import LETTER_MM
from marker_compact.svg.viewports import MM_PER_INCH

SPECK_MM2 = 20.0
SLIVER_MM = 2.5
"""Cloth that is narrower than this, on average, cannot be sewn."""
BAR_MM = 10.0
MANY_SPECKS = 30
SLIVER_RATIO = 5
"""A sliver is this many times longer than it is wide. A small triangle or disc is not."""
PICTURED = 0.5
"""A box that pictures fill more than this may be their frame. It may be a printed panel too, so it is asked about."""
OVERSHOOT = 0.3
"""Lines of which more than this share runs on past a ring were not drawn for its sake."""
FRAME_MM2 = 40_000.0

SCALE_BOX_MM = 320.0
USUAL_TEST_SQUARE_MM = 130.0
"""Test squares are 1 to 5 inches, or 2 to 10 cm."""
SLIP_MM = 0.4

SWATCH_MM = 40.0
FEWEST_ROWS = 3
"""Of a key with no heading, a table, or a list of the pieces."""
SAMPLE_REACH_MM = 70.0
"""From a word of a key to the far end of its sample."""
LEGEND_REACH_MM = 120.0
MOST_HEADINGS = 20
MOST_LINES = 60
UNIT_LETTERS = 2
EDGE_NAME = re.compile(r"\d{1,2}[a-z]|[a-z]\d{1,2}")
GARMENT = words.Vocabulary("garment")

ARTWORK_MM = 120.0
LETTER_MM2 = 400.0
TALLEST_LETTER_MM = 40.0
WINDING = 0.6
"""Letters such as L, r and y cover less of their convex hulls than this. Small pieces are plumper."""
NARROWEST_ALLOWANCE_MM = 4.5
"""A second line that is nearer than this is an ornament."""


def is_a_speck(it: Facts) -> bool:
    ring = it.ring
    return ring.size < min(SPECK_MM2, it.layout.rings[0].size / 100) or ring.size < 1e-4 * ring.area.length


def is_a_sliver(it: Facts) -> bool:
    mean_width = it.ring.mean_width
    is_slim = mean_width < SLIVER_MM and it.longest > SLIVER_RATIO * mean_width
    return is_slim and it.ring.size < it.scene.usual.size / 20


def is_a_painted_bar(it: Facts) -> bool:
    is_slim = it.ring.mean_width < BAR_MM and it.longest > SLIVER_RATIO * BAR_MM
    return is_slim and it.lacks_the_usual_list and not it.is_named and _is_painted_unlike_the_pieces(it)


def is_a_watermark(it: Facts) -> bool:
    """It may lie under the label of a piece, or under a list of them."""
    return it.ring in it.layout.tints and not it.is_marked and (not it.mentions_a_part or it.lacks_the_usual_list)


def is_among_specks(it: Facts) -> bool:
    """As the large squares of a code to scan."""
    if not it.is_box or it.longest > LETTER_MM or it.lines or len(it.layout.rings) < MANY_SPECKS:
        return False
    return len(_specks(it.scene).query(it.ring.area, "dwithin", 2 * it.longest)) >= MANY_SPECKS


@once
def _specks(scene: Scene) -> shapely.STRtree:
    return shapely.STRtree([ring.area for ring in scene.layout.rings if ring.size < SPECK_MM2 and ring.is_box])


def bounds_a_grid(it: Facts) -> bool:
    grids = it.scene.underlay.ruled_grids if it.is_box else []
    return any(grid.hausdorff_distance(it.ring.area) < it.longest / 20 for grid in grids)


def is_a_bent_sliver(it: Facts) -> bool:
    """As the space between the two lines of a border."""
    return is_a_sliver(it) and it.ring.size < WINDING / 3 * it.ring.area.convex_hull.area


def is_pictured(it: Facts) -> bool:
    return it.is_box and it.layout.pictured_share(it.ring) > PICTURED


def is_white(it: Facts) -> bool:
    return not it.pen.stroke and it.pen.fill == "#ffffff" and not it.has_seam and _has_strokes(it.scene)


@once
def _has_strokes(scene: Scene) -> bool:
    return any(ring.first.pen.stroke for ring in scene.layout.rings)


def is_another_pages_border(it: Facts) -> bool:
    """A page may hold nothing but a legend or a test square, in the border that the others have round their pieces."""
    if it.has_quantity or not it.fills_a_page:
        return False
    return (it.pen, *map(round, it.ring.sides)) in _borders(it.scene) or (bool(it.content) and it.lacks_the_usual_list)


@once
def _borders(scene: Scene) -> set[Hashable]:
    frames = {scene.layout.outermost(it.ring) for it in scene.outlines if it.is_marked}
    return {(scene.facts(ring).pen, *map(round, ring.sides)) for ring in frames if ring}


def _is_called_furniture(it: Facts) -> bool:
    """By its own name, or by that of a group such as "Logo" or "Background"."""
    return it.ring.first.place.hint == "furniture" and _has_other_shapes(it.scene)


def is_itself_called_furniture(it: Facts) -> bool:
    """A large shape in a group that is only called a background, or a logo, may be anything."""
    figure = it.ring.first
    is_named = figure.place.hinted_by is figure.movable or it.ring.size < FRAME_MM2 / 4
    return is_named and is_in_a_group_of_furniture(it)


def is_in_a_group_of_furniture(it: Facts) -> bool:
    return _is_called_furniture(it) and not is_called_a_frame(it)


def is_called_a_frame(it: Facts) -> bool:
    return _is_called_furniture(it) and it.ring.size > FRAME_MM2 and bool(it.held)


@once
def _has_other_shapes(scene: Scene) -> bool:
    """A pattern that is all on a layer called "Background" is a pattern still."""
    return any(is_large(ring) and ring.first.place.hint != "furniture" for ring in scene.layout.rings)


# Scale boxes


def _captions(it: Facts) -> list[str]:
    is_possible = it.is_box and it.longest < SCALE_BOX_MM and not it.has_quantity
    return it.layout.captions(it.ring) if is_possible else []


def is_numbered_as_a_ruler(it: Facts) -> bool:
    return bool(captions := _captions(it)) and is_ruler(it.ring, captions)


def measures_as_its_test_says(it: Facts) -> bool:
    """A piece may say "10 x 10 cm" and "do not scale", but has a name too."""
    captions = _captions(it)
    if not is_test_square(it.ring, captions) or (it.mentions_a_part and not _is_called_a_square(it)):
        return False
    stated = measures([*captions, *it.beside])
    sides = [side for box in it.layout.shells(it.ring) for side in box.sides]
    if not stated:
        return it.longest < USUAL_TEST_SQUARE_MM and (bool(it.lines) or _is_round_measure(it.longest))
    return any(is_true(side, stated) for side in sides)


def is_called_a_test(it: Facts) -> bool:
    """It does not measure what it says. If it is a test square, it was printed at the wrong scale."""
    captions = _captions(it)
    if not is_test_square(it.ring, captions):
        return False
    stated = sorted(measures(captions))
    is_in_proportion = len(stated) == 2 and is_true(it.longest / min(it.ring.sides), [stated[1] / stated[0]])
    return it.ring.is_square or is_in_proportion


def may_be_a_test(it: Facts) -> bool:
    return is_called_a_test(it) and not it.is_named


def is_a_misprinted_test_square(it: Facts) -> bool:
    """The question of the scale is asked in its place."""
    is_its_own = any(map(words.SCALE_BOX.search, it.lines)) or _is_called_a_square(it)
    return is_its_own and it.ring.is_square and is_called_a_test(it) and bool(measures(_captions(it))) and it.is_blank


def _is_called_a_square(it: Facts) -> bool:
    return any(map(words.SQUARE.search, _captions(it)))


def _is_round_measure(mm: float) -> bool:
    return any(abs(math.remainder(mm, unit)) < SLIP_MM for unit in (10, MM_PER_INCH))


def is_in_inches_and_cm(it: Facts) -> bool:
    """Two squares with one corner or one middle, a test of scale for each kind of rule."""
    if it.longest > USUAL_TEST_SQUARE_MM or not it.ring.is_square:
        return False
    outer = it.ring
    for inner in it.layout.children[outer]:
        share_a_corner = outer.area.exterior.dwithin(inner.area, SLIP_MM)
        if not inner.is_square or not (share_a_corner or outer.area.centroid.dwithin(inner.area.centroid, 2 * SLIP_MM)):
            continue
        for inches, cm in ((outer.sides[0], inner.sides[0]), (inner.sides[0], outer.sides[0])):
            slips = math.remainder(inches, MM_PER_INCH), math.remainder(cm, 10)
            if max(map(abs, slips)) < SLIP_MM < abs(inches - cm):
                return True
    return False


def says_only_its_side(it: Facts) -> bool:
    return bool(captions := _captions(it)) and it.ring.is_square and states_its_sides(it.ring, captions)


def alone_says_its_side(it: Facts) -> bool:
    return says_only_its_side(it) and not _sides_are_labels(it.scene)


def is_a_small_measured_square(it: Facts) -> bool:
    if it.longest >= USUAL_TEST_SQUARE_MM or not says_only_its_side(it):
        return False
    return _is_called_a_square(it) or it.lacks_the_usual_list or not _sides_are_labels(it.scene)


@once
def _sides_are_labels(scene: Scene) -> bool:
    """Whether rings that are no squares state their sides too, or there is nothing but squares to cut."""
    others = [ring for ring in scene.layout.rings if is_large(ring) and not ring.is_square]
    return not others or any(ring.is_box and states_its_sides(ring, scene.layout.captions(ring)) for ring in others)


# Legends, title blocks and tables


def _may_be_a_panel(it: Facts) -> bool:
    """A box of text. One that holds a shaped outline is a frame, whatever is written beside that."""
    if not it.is_boxy or not it.lines or it.is_sewn:
        return False
    return not any(inner.is_marked or inner.longest > ARTWORK_MM for inner in it.held if not inner.is_boxy)


def _is_unnamed_panel(it: Facts) -> bool:
    return not it.has_quantity and _may_be_a_panel(it) and not is_a_part(name_in(it.title))


def is_headed_as_a_legend(it: Facts) -> bool:
    """ "Key" is a heading, and "Key fob" is a name."""
    if not _is_unnamed_panel(it) or not words.LEGEND_HEADING.search(it.title):
        return False
    if words.LEGEND_HEADING.fullmatch(it.title) or words.LEGEND.fullmatch(it.title):
        return len(it.lines) > 1 or bool(it.content)
    return len(it.lines) > 1 and not it.has_grain and not it.mentions_a_part and it.is_written_over


def has_a_legends_heading(it: Facts) -> bool:
    if it.has_seam or not _may_be_a_panel(it) or is_a_part(name_in(it.title)):
        return False
    is_alone = len(it.lines) == 1 and not it.content and not words.LEGEND_HEADING.fullmatch(it.title)
    return any(map(words.LEGEND_HEADING.search, it.lines)) and not is_alone


def explains_samples(it: Facts) -> bool:
    """Words in a column, each beside a sample of another line or mark."""
    if not 1 < len(it.texts) <= MOST_LINES or not _is_unnamed_panel(it):
        return False
    drawn = it.layout.strokes_in(it.ring)
    columns: dict[int, dict[Hashable, Figure]] = defaultdict(dict)
    for text in it.texts:
        if sample := _sample_beside(text, drawn):
            columns[round(text.points[0, 0] / 2)][sample] = text
    rows = [text.text for column in columns.values() if len(column) > 1 for text in column.values()]
    are_sizes = words.SIZE.search(it.title) or all(map(words.SIZE.search, rows))
    return len(rows) >= FEWEST_ROWS or (bool(rows) and (are_sizes or not any(map(may_be_a_name, rows))))


def _sample_beside(text: Figure, drawn: list[Figure]) -> Hashable:
    """What tells the strokes that are level with a text from another sample."""
    (start, level), (end, _) = text.points.tolist()
    middle, em = level - text.font_size / 3, text.font_size
    sample = []
    for figure in drawn:
        left, top, right, bottom = figure.bounds
        is_level = abs((top + bottom) / 2 - middle) < em and bottom - top < 4 * em
        if is_level and (start - SAMPLE_REACH_MM < left <= right <= start or start < left < end + SAMPLE_REACH_MM):
            sample.append((figure.pen, len(figure.points), round(figure.extent)))
    return (len(sample), frozenset(sample)) if sample else None


def is_a_table(it: Facts) -> bool:
    """Rows with numbers or measures alone in their cells."""
    levels = {round(text.points[0, 1]) for text in _figures_in(it)}
    texts = [text for each in (it, *it.content) for text in each.texts] if levels else []
    rows = grouped(texts, lambda text: round(text.points[0, 1]))
    long_rows = [level for level in levels if len(rows[level]) > 1 or len(rows[level][0].text.split()) > 2]
    return len(long_rows) > 1 and (it.is_written_over or not it.lines or not may_be_a_name(it.title))


def is_a_row(it: Facts) -> bool:
    """Of a table whose rows are shaded in turn. A strap's label is one text."""
    if not it.is_box or it.ring.sides[1] > TALLEST_ROW_MM or len(it.texts) < FEWEST_ROWS or it.has_grain:
        return False
    is_level = len({round(text.points[0, 1]) for text in it.texts}) == 1
    return is_level and not _counts_pieces(it) and sum(map(_is_a_figure, [*it.lines, *it.beside])) >= FEWEST_ROWS


def _counts_pieces(it: Facts) -> bool:
    """The "2X" of a table of sizes does not."""
    return any(states_a_quantity(line) and not size_name(line) for line in it.lines)


def holds_figures(it: Facts) -> bool:
    return it.longest < ARTWORK_MM and bool(_figures_in(it)) and not it.is_named


def _figures_in(it: Facts) -> list[Figure]:
    """None, unless there are enough for a table. Its columns may be rings."""
    if not it.is_boxy or it.has_grain or it.held_pieces or it.is_sewn:
        return []
    if it.has_quantity and _counts_pieces(it):
        return []
    figures = [text for each in (it, *it.content) for text in each.texts if _is_a_figure(text.text)]
    return figures if len(figures) >= FEWEST_ROWS else []


def _is_a_figure(line: str) -> bool:
    return line[0].isdigit() and sum(map(str.isalpha, words.MEASURE.sub("", line))) <= UNIT_LETTERS


def lists_the_pieces(it: Facts) -> bool:
    """Its lines name other pieces, and say how many of each to cut."""
    if len(it.lines) < 2 or not it.has_quantity or it.has_grain or not _may_be_a_panel(it):
        return False
    named = {name_in(line) for line in it.lines if states_a_quantity(line)}
    others = [name for name in named if it.scene.on_listed_pieces[name] > 1 and words.PIECE_NAME.search(name)]
    return len(others) > 1 and it.is_written_over


def has_an_imprint(it: Facts) -> bool:
    if len(it.lines) < 2 or it.has_seam or not _may_be_a_panel(it) or is_a_part(name_in(it.title)):
        return False
    is_a_label = len(it.lines) > 2 and it.mentions_a_part and not it.is_written_over
    is_over_notes = len(it.lines) > LABEL_LINES and may_be_a_name(it.title)
    return any(map(words.IMPRINT.search, it.lines)) and not is_a_label and not is_over_notes


def is_a_title_block(it: Facts) -> bool:
    """It speaks of the pattern, its maker or its printing, and of no part."""
    if not _is_unnamed_panel(it) or it.is_named or not it.is_blank:
        return False
    if len(it.lines) == 1:
        return it.lacks_the_usual_list and not is_short(it.title) and bool(words.IMPRINT.search(it.title))
    if not it.lacks_the_usual_list:
        return it.is_written_over and has_an_imprint(it) and not it.mentions_a_part and len(it.lines) <= LABEL_LINES
    has_the_title = it.scene.on_listed_pieces[name_in(it.title)] > 1 or GARMENT.search(it.title)
    about_it = sum(words.IMPRINT.search(line) or words.SCALE_BOX.search(line) for line in it.lines)
    is_full = it.is_written_over or (about_it > 1 and not it.mentions_a_part)
    is_no_label = (is_full and len(it.lines) > FEWEST_ROWS) or not _has_own_words(it.lines, it.scene)
    return (has_the_title or about_it > 0) and is_no_label


def is_all_notes(it: Facts) -> bool:
    """Many lines, and no name over them."""
    return len(it.lines) > LABEL_LINES and not it.has_seam and _may_be_a_panel(it) and not may_be_a_name(it.title)


def is_a_box_of_notes(it: Facts) -> bool:
    if len(it.lines) < 2 or not _is_unnamed_panel(it) or not it.lacks_the_usual_list or it.is_named:
        return False
    is_titled = may_be_a_name(it.title) and it.title.count(" ") < 2 and not words.SEWING.search(it.title)
    return not is_titled and it.is_written_over and not all(map(is_short, it.lines))


def is_a_joining_mark(it: Facts) -> bool:
    """A small triangle or diamond that bears only the name of a tile's edge."""
    is_plain = it.longest < LETTER_MM and len(it.ring.area.exterior.coords) <= 5 and not it.is_box
    return is_plain and len(it.lines) == 1 and bool(EDGE_NAME.fullmatch(it.title)) and it.lacks_the_usual_list


def is_a_swatch(it: Facts) -> bool:
    """A small blank box under a legend's heading."""
    if not it.is_box or it.longest > SWATCH_MM or it.lines or it.has_seam:
        return False
    return any(it.ring.area.dwithin(heading, LEGEND_REACH_MM) for heading in _legend_headings(it.scene))


def is_a_specimen(it: Facts) -> bool:
    """A small piece or a cell under a legend's heading, on which marks are shown and named."""
    if it.longest > ARTWORK_MM or it.has_quantity or len(it.lines) > 1 or not it.scene.cut_lists_are_usual:
        return False
    if not any(it.ring.area.dwithin(heading, LEGEND_REACH_MM / 2) for heading in _legend_headings(it.scene)):
        return False
    marks = [line for line in it.lines or it.beside if _names_a_mark(line)]
    return len(marks) >= (1 if it.lines else 2)


def _names_a_mark(line: str) -> bool:
    kinds = (*words.ROLE_NAMES.values(), words.FOLD, words.HEM)
    return not words.PIECE_NAME.search(line) and any(kind.search(line) for kind in kinds)


@once
def _legend_headings(scene: Scene) -> list[shapely.LineString]:
    return [text.line for text in scene.layout.texts if words.LEGEND.fullmatch(text.text)][:MOST_HEADINGS]


@once
def colour_key(scene: Scene) -> set[Ring]:
    """Small blank boxes of one size in a row or a column, each with its own colour and a caption beside it."""
    small = (scene.facts(ring) for ring in scene.layout.rings if max(ring.sides) <= SWATCH_MM and ring.first.pen.fill)
    blank = [it for it in small if it.is_box and not it.lines]
    key: set[Ring] = set()
    for alike in grouped(blank, lambda it: tuple(map(round, it.ring.sides))).values():
        if len(alike) < FEWEST_ROWS or len({it.ring.first.pen.fill for it in alike}) < len(alike):
            continue
        is_in_line = np.ptp([it.ring.spot for it in alike], axis=0).min() < min(alike[0].ring.sides)
        if is_in_line and all(it.beside and not any(map(states_a_cut, it.beside)) for it in alike):
            key.update(it.ring for it in alike)
    return key


# Lettering and logos


def may_be_artwork(it: Facts) -> bool:
    figure = it.ring.first
    return bool(it.longest < ARTWORK_MM or figure.pen.fill or figure.place.hint or it.layout.tints)


def _is_solid(it: Facts) -> bool:
    """Filled, and no fill under a drawn line."""
    if not it.ring.first.pen.fill or it.ring is it.scene.usual:
        return False
    over_it = (shell for shell in it.layout.shells(it.ring)[1:] if shell.size > WINDING * it.ring.size)
    return not any(shell.first.pen.stroke and not shell.first.pen.dark for shell in over_it)


def is_lettering(it: Facts) -> bool:
    if not _is_solid(it):
        return False
    figure, size, usual = it.ring.first, it.ring.size, it.scene.usual.size
    is_thin = not figure.pen.stroke and size < it.ring.area.length and size < usual / 20
    is_tiny = not figure.pen.stroke and figure.pen.dark and it.longest < 15 and size < usual / 500
    is_a_symbol = figure.lettered or figure.place.clone is not None
    return is_thin or is_tiny or is_a_symbol or (size < LETTER_MM2 and is_painted(it))


def is_painted(it: Facts) -> bool:
    """Small, and filled where the pieces are drawn in lines."""
    return it.longest < ARTWORK_MM and _is_painted_unlike_the_pieces(it)


def _is_painted_unlike_the_pieces(it: Facts) -> bool:
    if not _is_solid(it):
        return False
    pen, usual = it.ring.first.pen, it.scene.usual.first.pen
    return (pen.dark and not usual.dark) or (not pen.stroke and usual.stroke is not None and pen.fill != usual.fill)


@once
def hollow_letters(scene: Scene) -> set[Ring]:
    """Words as CAD plots them: small unfilled shapes in one path, several of which wind as a pen stroke does."""
    rings = scene.layout.rings
    hollow = (ring for ring in rings if ring.first.siblings >= FEWEST_LETTERS and not ring.first.pen.fill)
    found: set[Ring] = set()
    for word in grouped(hollow, lambda ring: ring.first.item).values():
        small = all(max(ring.sides) < TALLEST_LETTER_MM and ring is not scene.usual for ring in word)
        if small and sum(ring.size < WINDING * ring.area.convex_hull.area for ring in word) >= FEWEST_LETTERS:
            found.update(word)
    return found


def is_round_an_imprint(it: Facts) -> bool:
    is_small = it.longest < ARTWORK_MM and it.ring.size < it.scene.usual.size / 4
    return is_small and not it.is_box and not it.has_seam and any(map(words.IMPRINT.search, it.lines))


def is_a_logo(it: Facts) -> bool:
    """It lacks the cut list that the pieces have, names no part, and shows that it is an emblem or a banner."""
    if not it.lacks_the_usual_list or it.is_named or it.held_pieces:
        return False
    said = [*it.lines, *(line for inner in it.content for line in inner.lines)]
    if _is_painted_unlike_the_pieces(it) and not any(is_a_part(name_in(line)) for line in it.beside):
        return bool(said or it.beside) or it.layout.has_letters_beside(it.ring)
    if it.longest >= ARTWORK_MM or it.mentions_a_part:
        return False
    is_coloured = _paints(it) not in _paints_of_pieces(it.scene)
    if not said:
        return is_coloured and any(_is_the_brand(line, it.scene) for line in it.beside)
    is_branded = any(_is_the_brand(line, it.scene) for line in [*said, " ".join(said)])
    names_the_maker = any(map(words.IMPRINT.search, said)) or any(map(words.BRAND.search, said))
    if _has_an_ornamental_rim(it) or _is_a_monogram(it) or (is_coloured and (names_the_maker or it.has_seam)):
        return True
    return is_branded and not _has_own_words(said, it.scene)


def _is_a_monogram(it: Facts) -> bool:
    """It bears only the initials of the words beside it."""
    initials = {"".join(word[0] for word in line.split()) for line in it.beside if " " in line}
    return len(it.lines) == 1 and it.lines[0].replace(".", "").replace(" ", "") in initials


def _is_the_brand(line: str, scene: Scene) -> bool:
    is_on_the_pieces = scene.on_listed_pieces[name_in(line)] > 1 and not words.SIZE.search(line)
    return words.IMPRINT.search(line) or words.BRAND.search(line) or (is_on_the_pieces and may_be_a_name(line))


def _has_own_words(lines: list[str], scene: Scene) -> bool:
    """A piece bears the brand too, but also a name that is written nowhere else."""
    names = [name_in(line) for line in lines if may_be_a_name(line) and not _is_the_brand(line, scene)]
    return any(_word_counts(scene)[word] < 2 for name in names for word in name.split())


@once
def _word_counts(scene: Scene) -> Counter[str]:
    return Counter(word for text in scene.layout.texts for word in name_in(words.plain(text.text)).split())


def _has_an_ornamental_rim(it: Facts) -> bool:
    outer, *inner = it.layout.shells(it.ring)
    return it.has_seam and outer.size - inner[-1].size < NARROWEST_ALLOWANCE_MM * outer.area.length


@once
def _paints_of_pieces(scene: Scene) -> set[tuple[str | None, str | None]]:
    return {_paints(it) for it in scene.outlines if it.is_listed}


def _paints(it: Facts) -> tuple[str | None, str | None]:
    return it.pen.stroke, None if it.pen.fill == "#ffffff" else it.pen.fill
