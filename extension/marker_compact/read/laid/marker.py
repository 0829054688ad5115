"""A machine's file as ink: a marker with each piece as it lies, stated to be cut once; or else a pattern's lines."""

import math
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.pattern import Bounds, Notice
from marker_compact.model.question import Questions
from marker_compact.model.rules import FOLDED_SPREADS
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.marker_file import UNFINISHED, MarkerFile, given_width
from marker_compact.read.formats.shapes import DrawnBlock, Shape
from marker_compact.read.formats.sheet import centred_label, draw, page_shift
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Ink
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.laid.cloth import TWO_PLIES, WIDEST_CLOTH_MM, find_bolt, gaps_between, is_header
from marker_compact.read.laid.findings import MOST, Findings
from marker_compact.read.laid.outlines import Outline, TangleError
from marker_compact.read.laid.pieces import Layout, MarkerPiece, find_pieces
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.frames import frame_round
from marker_compact.read.pieces.survey import survey
from marker_compact.read.places import placed
from marker_compact.read.tolerances import BREAK_MM, GRID_MM, ROUNDING_MM
from marker_compact.settings.options import Options
from marker_core import MarkerError

ONCE_AS_DRAWN = {"quantity": "1", "pair": "false", "fold": "false", "bias": "false"}
FILLED = 0.3
"""Several outlines that fill this share of a rectangle round them make it a frame."""
FULL = 0.4
"""A marker's pieces fill at least this share of its cloth."""
SIDES_REACHED = 2
"""By a marker's pieces, of its frame. Those on a sheet keep clear of its border."""
CLOSE_MM = 6.0
"""Markers seldom have a wider gap, and the pieces on a sheet seldom a narrower one."""
FEWEST_PACKED = 3
REPEATED = 0.25
"""In a marker, more than this share of the pieces have a twin."""
SAME_AREA = 0.005
FLATTENING_MM = 0.08
"""By so much two lines may cross that were one curve, each made of chords and rounded to a plotter's step."""
QUARTER_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])


def machine_ink(file: MarkerFile, conversion: Conversion) -> Ink:
    """Only a plot of another's may turn out to be a pattern."""
    try:
        layout = _find(file)
    except TangleError:
        if file.knife_only or file.cut_off or is_header([shape.text for shape in file.shapes if shape.text]):
            raise
        return draw([], file.shapes)  # A pattern's reader passes over a scribble, and says so.
    if file.cut_off:
        if not _ends_in_a_whole_line(file, layout):
            raise file.cut_off
        text = f"The {file.kind} ends with the pen down, so it may be cut off. Check that no piece is missing."
        conversion.warnings.append(Notice(text, doubt="piece-cut-off"))
    if not file.shapes or (file.knife_only and not layout.pieces):
        raise MarkerError(f"The {file.kind} has no closed outline, so it has no pieces. Export the marker again.")
    is_a_marker = file.knife_only or (bool(layout.pieces) and _is_said_to_be_a_marker(layout))
    if is_a_marker is not False:
        layout = _along_the_bolt(file, layout)
    if is_a_marker is None:
        is_a_marker = _lies_as_a_marker(file, layout, conversion.options)
    return _draw_marker(file, layout, conversion) if is_a_marker else draw([], file.shapes)


def framed_marker(file: MarkerFile, fewest: int, conversion: Conversion) -> Ink | None:
    """None unless the file shows a frame with so many pieces in it, and is plainly a marker."""
    try:
        layout = _in_a_frame(file)
    except TangleError:
        return None
    if layout is None or len(layout.pieces) < fewest or not _is_cloth(layout) or not _is_said_to_be_a_marker(layout):
        return None
    return _draw_marker(file, _along_the_bolt(file, layout), conversion)


def _find(file: MarkerFile) -> Layout:
    framed = None if file.knife_only else _in_a_frame(file)
    return framed or find_pieces(file.shapes, file.cloth, file.knife_only)


def _in_a_frame(file: MarkerFile) -> Layout | None:
    """A rectangular piece may hold a seam line or pocket marks, but those stay clear of its edge."""
    strokes = [shape for shape in file.shapes if shape.is_stroke and shape.role in (None, "outline", "hole")]
    if (frame := frame_round([stroke.points for stroke in strokes])) is None:
        return None
    sides = {strokes[number] for number in frame.lines}
    layout = find_pieces([shape for shape in file.shapes if shape not in sides], frame.bounds)
    box = shapely.box(*frame.bounds)
    inside = [piece for piece in layout.pieces if shapely.contains_xy(box, *piece.spot)]
    for piece in [piece for piece in layout.pieces if piece.outline.ring.is_box and is_header(piece.label)]:
        if piece not in inside:
            layout.pieces.remove(piece)
            layout.rest += [*piece.texts, *_as_lines(piece)]
    areas = [piece.outline.area for piece in inside]
    is_filled = len(areas) > 1 and sum(shapely.area(areas)) >= FILLED * box.area
    is_reached = shapely.dwithin(box.exterior, areas, BREAK_MM).any()
    if areas and is_header(_header(layout)):
        return layout
    span = np.ptp(box.exterior.coords, axis=0).min() - BREAK_MM
    is_ruled = _is_ruled([piece.outline for piece in inside], [each for each in strokes if each not in sides], span)
    return layout if (is_filled or is_reached) and not is_ruled else None


def _is_ruled(outlines: list[Outline], strokes: list[Shape], span: float) -> bool:
    """Whether lines as long as the frame run through most pieces, as those of a grid do behind a pattern."""
    rules = [shapely.linestrings(each.points) for each in strokes if len(each.points) == 2 and each.extent >= span]
    if not rules:
        return False
    whole = [outline.area.buffer(-BREAK_MM, quad_segs=1) for outline in outlines if outline.is_whole]
    crossed = set(shapely.STRtree(rules).query(whole or [None], "intersects")[0].tolist())
    return bool(sum(whole[at].area for at in crossed) > sum(each.area for each in whole) / 2)


def _as_lines(piece: MarkerPiece) -> list[Shape]:
    return [Shape("", stroke.points, role="ignore") for stroke in piece.outline.strokes]


def _header(layout: Layout) -> list[str]:
    return [shape.text for shape in layout.rest if shape.text]


def _bounds(pieces: list[MarkerPiece]) -> Bounds:
    left, top, right, bottom = shapely.total_bounds([piece.outline.area for piece in pieces]).tolist()
    return left, top, right, bottom


def _ends_in_a_whole_line(file: MarkerFile, layout: Layout) -> bool:
    """Whether the last stroke closes a ring or an outline, or is a mark well inside a piece."""
    last = next(shape for shape in reversed(file.shapes) if shape.layer == UNFINISHED).points
    if len(last) > 3 and math.dist(last[0], last[-1]) <= ROUNDING_MM:
        return True
    sound = [piece.outline for piece in layout.pieces if piece.outline.is_whole]
    if any(stroke.item.id == UNFINISHED for outline in sound for stroke in outline.strokes):
        return True
    return any(outline.area.contains_properly(shapely.linestrings(last)) for outline in sound)


def _is_said_to_be_a_marker(layout: Layout) -> bool | None:
    """By its header, its frame or its labels. None if they leave it open.

    A production label may say "X2" as a pattern's does, but then the piece is there twice.
    """
    if is_header(_header(layout)):
        return True
    # The lines across one rectangular piece make faces that fill it too.
    if _is_cloth(layout) and sum(piece.outline.is_whole for piece in layout.pieces) > 1:
        return True
    cut_lists = set(filter(states_a_cut, {line for piece in layout.pieces for line in piece.label}))
    if listed := [piece for piece in layout.pieces if not cut_lists.isdisjoint(piece.label)]:
        return _have_twins(listed, cut_lists)
    return True if _is_cloth(layout) else None


def _is_cloth(layout: Layout) -> bool:
    """Whether its frame has a header, or its pieces fill that frame and reach it."""
    if layout.cloth is None:
        return False
    reached = np.count_nonzero(np.abs(np.subtract(_bounds(layout.pieces), layout.cloth)) <= BREAK_MM)
    return is_header(_header(layout)) or bool(reached >= SIDES_REACHED and _fill(layout.pieces, layout.cloth))


def _fill(pieces: list[MarkerPiece], bounds: Bounds) -> bool:
    return bool(sum(piece.outline.ring.size for piece in pieces) >= FULL * shapely.box(*bounds).area)


def _have_twins(pieces: list[MarkerPiece], cut_lists: set[str]) -> bool:
    """Of the same area, name and cut list."""

    def wording(piece: MarkerPiece) -> tuple[str, ...]:
        return (piece.name, *sorted(cut_lists.intersection(piece.label))) if piece.texts else ()

    twins = 0
    for alike in grouped(pieces, wording).values():
        sizes = np.sort([piece.outline.ring.size for piece in alike])
        is_same = np.diff(sizes) < SAME_AREA * sizes[1:]
        twins += int((np.append(is_same, False) | np.append(False, is_same)).sum())
    return twins > REPEATED * len(pieces)


def _lies_as_a_marker(file: MarkerFile, layout: Layout, options: Options) -> bool:
    """Pieces that are packed close are one, unless they show a pattern's sizes or its test square.

    Pieces that lie apart are one on the width that the user gives, if a pattern's reader finds just the same.
    """
    pieces, (_, top, _, bottom) = layout.pieces, _bounds(layout.pieces)
    close = np.count_nonzero(gaps_between([piece.outline.area for piece in pieces]) <= CLOSE_MM)
    is_packed = close >= max(FEWEST_PACKED, MOST * len(pieces)) and _fill(pieces, _bounds(pieces))
    if is_packed and _have_twins(pieces, set()):
        return True
    fits = bottom - top <= (given_width(options, file.material) or 0) + BREAK_MM
    is_straight = all(piece.grain is None or np.ptp(piece.grain[:, 1]) <= ROUNDING_MM for piece in pieces)
    if not is_packed and not (fits and is_straight):
        return False
    questions = Questions()
    found = survey(placed(draw([], file.shapes), ()), Options(), questions)
    if any(each.size or each.suspicion is clues.SCALE_BOX for each in found.candidates):
        return False
    return is_packed or (len(found.pieces) == len(pieces) and not found.pending.cases and not questions.asked)


def _along_the_bolt(file: MarkerFile, layout: Layout) -> Layout:
    """With its marks read. It is turned, if the marker runs down the page."""
    for piece in layout.pieces:
        piece.read_marks()
    if file.knife_only or not _runs_down(layout):
        return layout
    layout = _find(replace(file, shapes=[shape.moved(QUARTER_TURN, np.zeros(2)) for shape in file.shapes]))
    for piece in layout.pieces:
        piece.read_marks()
    return layout


def _runs_down(layout: Layout) -> bool:
    steps = np.array([np.ptp(each.grain, axis=0) for each in layout.pieces if each.grain is not None]).reshape(-1, 2)
    if len(steps) > len(layout.pieces) / 2:
        return bool((steps[:, 1] > steps[:, 0]).mean() > MOST)
    if layout.cloth is None:
        return False
    left, top, right, bottom = layout.cloth
    return bottom - top > max(WIDEST_CLOTH_MM, right - left)


def _draw_marker(file: MarkerFile, layout: Layout, conversion: Conversion) -> Ink:
    _name_as_stated(file, layout)
    _part_rounded_edges([piece.outline for piece in layout.pieces], file.step)
    _find_halves(file, layout)
    laid = _bounds(layout.pieces)
    bolt = find_bolt(file, layout.cloth, laid, _header(layout), conversion.options)
    rest = [replace(shape, role="ignore") for shape in layout.rest]
    shift = page_shift([Shape("", np.reshape(laid, (2, 2))), *rest, *filter(None, [bolt])])
    report = Findings(file.kind, conversion, shift)
    pieces = report.settle_pieces(layout.pieces, layout.cloth)
    if not pieces:
        raise MarkerError(f"Every outline of the {file.kind} was left out, so it has no pieces.")
    kept = set(pieces)
    rest += [line for piece in layout.pieces if piece not in kept for line in _as_lines(piece)]
    report.settle_grain(pieces)
    report.faults(pieces)
    report.leftovers(layout.rest, layout.cloth)
    if bolt is not None:
        bolt = replace(bolt, settings=(*bolt.settings, *report.gap(pieces).items()))
    return draw([_block(piece, file) for piece in pieces], rest, bolt=bolt, shift=shift)


def _name_as_stated(file: MarkerFile, layout: Layout) -> None:
    """A shared edge has the number of the piece that was cut first, so a piece's own is the last on its outline."""
    for piece in layout.pieces if file.names else ():
        numbers = [text.piece for text in piece.texts] or [stroke.number for stroke in piece.outline.strokes]
        known = [number for number in numbers if number and number in file.names]
        if known and (stated := file.names[max(known)])[0]:
            piece.name, piece.size = stated


def _part_rounded_edges(outlines: list[Outline], step: float) -> None:
    """Pieces that touch cross by a sliver once they are rounded to `step`. The knife cuts that off the smaller one."""
    thickest = FLATTENING_MM + math.sqrt(2) * step
    by_size = sorted(outlines, key=lambda outline: -outline.ring.size)
    cloths = [outline.cloth for outline in by_size]
    for larger, smaller in shapely.STRtree(cloths).query(cloths, "intersects").T.tolist():
        if larger >= smaller:
            continue
        shared = cloths[larger].intersection(cloths[smaller], grid_size=GRID_MM)
        if shared.area and shared.buffer(-thickest / 2).is_empty:
            rest = shapely.get_parts(by_size[smaller].area.difference(cloths[larger], grid_size=GRID_MM))
            by_size[smaller].ring.reshape(shapely.Polygon(max(rest, key=lambda part: part.area).exterior), [])


def _find_halves(file: MarkerFile, layout: Layout) -> None:
    """The knife leaves the outline of a half open along the fold."""
    if layout.cloth is None:
        return
    (left, top, right, bottom), (near, far) = layout.cloth, file.depths
    are_folds = {top: near or file.spread in FOLDED_SPREADS, bottom: far or file.spread == "tubular"}
    for piece in layout.pieces if any(are_folds.values()) else ():
        cut = shapely.MultiLineString([stroke.points for stroke in piece.outline.strokes]).buffer(ROUNDING_MM)
        for y in filter(are_folds.get, (top, bottom)):
            along = shapely.box(left - ROUNDING_MM, y - ROUNDING_MM, right + ROUNDING_MM, y + ROUNDING_MM)
            uncut = piece.outline.area.exterior.intersection(along).difference(cut)
            if uncut.length > BREAK_MM:
                piece.fold = np.array([(uncut.bounds[0], y), (uncut.bounds[2], y)])


def _lies_on_two_plies(piece: MarkerPiece, file: MarkerFile) -> bool:
    if file.cloth is None or not any(file.depths):
        return file.spread in TWO_PLIES
    (_, top, _, bottom), (near, far) = file.cloth, file.depths
    return not top + near < piece.spot[1] < bottom - far


def _block(piece: MarkerPiece, file: MarkerFile) -> DrawnBlock:
    settings = {"name": piece.name, "material": file.material, **ONCE_AS_DRAWN}
    if piece.size:
        settings["size"] = piece.size
    if piece.fold is not None:
        settings["fold"] = "true"
    elif _lies_on_two_plies(piece, file):
        settings |= {"quantity": "2", "pair": "true"}
    rings = [(piece.outline, "outline"), *((hole, "hole") for hole in piece.outline.holes)]
    shapes = [Shape("", shapely.get_coordinates(each.area.exterior), role=role) for each, role in rings]
    shapes += [*piece.marks, Shape("", piece.grain_line(), role="grain")]
    if piece.fold is not None:
        shapes.append(Shape("", piece.fold, role="fold"))
    if all(text.size for text in piece.texts):
        shapes += [replace(text, role="label") for text in piece.texts]
    else:
        shapes += centred_label(piece.label, piece.outline.cloth)
    return DrawnBlock(settings, shapes)
