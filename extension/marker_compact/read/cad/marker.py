"""A marker file's ink: a bolt, and on it each piece as it lies, stated to be cut once."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from marker_compact.model.pattern import Notice
from marker_compact.model.rules import FOLDED_SPREADS
from marker_compact.read.cad import findings
from marker_compact.read.cad.frame import STICKS_OUT, Bounds, find_frame, is_header, stated_width
from marker_compact.read.cad.lines import TOUCH, is_closed, middle_of, refuse_tangle
from marker_compact.read.cad.marker_file import UNFINISHED, MarkerFile, given_width
from marker_compact.read.cad.marks import as_lettering, sort_marks
from marker_compact.read.cad.names import names_and_sizes
from marker_compact.read.cad.notches import DEEPEST
from marker_compact.read.cad.outlines import Outline, find_outlines, part_rounded_edges
from marker_compact.read.cad.piece import LaidOutline
from marker_compact.read.cad.rings import split_at_returns
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.shapes import DrawnBlock, Shape
from marker_compact.read.formats.sheet import centred_label, draw, page_shift
from marker_compact.read.ink import Ink
from marker_compact.store.rules import spell_rules
from marker_core import MarkerError

ONCE_AS_DRAWN = {"quantity": "1", "pair": "false", "fold": "false", "bias": "false"}
TWO_PLIES = (*FOLDED_SPREADS, "face-to-face")
FILLED = 0.3
"""Outlines that fill this share of a rectangle round them make it a frame, if they also reach it."""
QUARTER_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])


@dataclass
class Layout:
    pieces: list[LaidOutline]
    cloth: Bounds | None
    """The frame."""
    rest: list[Shape] = field(default_factory=list)
    """What lies on no piece."""


def marker_ink(file: MarkerFile, conversion: Conversion) -> Ink:
    layout = lay_out(file)
    if file.cut_off:
        if not _ends_in_a_whole_line(file, layout):
            raise file.cut_off
        text = f"The {file.kind} ends with the pen down, so it may be cut off. Check that no piece is missing."
        conversion.warnings.append(Notice(text, doubt="piece-cut-off"))
    return draw_layout(file, layout, conversion)


def _ends_in_a_whole_line(file: MarkerFile, layout: Layout) -> bool:
    """Whether the last stroke closes a ring or an outline, or is a mark well inside a piece."""
    last = next(shape for shape in reversed(file.shapes) if shape.layer == UNFINISHED)
    sound = [piece.outline for piece in layout.pieces if piece.outline.ring.is_chain]
    if is_closed(last.points) or any(stroke.layer == UNFINISHED for each in sound for stroke in each.ring.strokes):
        return True
    return any(outline.area.contains_properly(shapely.linestrings(last.points)) for outline in sound)


def lay_out(file: MarkerFile, framed: bool = True) -> Layout:
    """Turned, if the marker runs down the page. Without `framed` it is only pieces: no frame, and no direction."""
    file = replace(file, shapes=[part for shape in file.shapes for part in split_at_returns(shape)])
    layout = _layout(file, framed)
    if file.knife_only or not framed or not _runs_down(layout):
        return layout
    return _layout(replace(file, shapes=[shape.moved(QUARTER_TURN, np.zeros(2)) for shape in file.shapes]), framed)


def _runs_down(layout: Layout) -> bool:
    steps = np.array([np.ptp(each.grain, axis=0) for each in layout.pieces if each.grain is not None]).reshape(-1, 2)
    if len(steps) > len(layout.pieces) / 2:
        return bool((steps[:, 1] > steps[:, 0]).mean() > findings.MOST)
    if layout.cloth is None:
        return False
    left, top, right, bottom = layout.cloth
    return bottom - top > max(findings.WIDEST_CLOTH, right - left)


def _layout(file: MarkerFile, framed: bool) -> Layout:
    strokes = [shape for shape in file.shapes if shape.is_stroke]
    refuse_tangle([stroke.points for stroke in strokes])
    strokes = [stroke for stroke in strokes if stroke.role in (None, "outline", "hole")]
    signs = [shape for shape in file.shapes if shape.text or shape.role in ("grain", "drill", "line")]
    if framed and not file.knife_only and (frame := find_frame(strokes)):
        inner = [stroke for stroke in strokes if stroke not in frame.strokes]
        outlines = find_outlines(inner, signs, frame.bounds, cuts_inside=False) if inner else []
        texts = [shape.text for shape in file.shapes if shape.text]
        if _is_framed(outlines, frame.bounds, is_header(texts)):
            return _with_marks(outlines, [shape for shape in file.shapes if shape not in frame.strokes], frame.bounds)
    outlines = find_outlines(strokes, signs, file.cloth, file.knife_only) if strokes else []
    return _with_marks(outlines, file.shapes, file.cloth)


def _is_framed(outlines: list[Outline], bounds: Bounds, has_header: bool) -> bool:
    """A rectangular piece may hold a seam line or pocket marks, but those stay clear of its edge."""
    box = shapely.box(*bounds)
    areas = [outline.area for outline in outlines if box.contains(outline.area.representative_point())]
    filled = sum(area.area for area in areas) >= FILLED * box.area
    reaches = any(box.boundary.dwithin(area, STICKS_OUT) for area in areas)
    return bool(areas) and (has_header or reaches or (filled and len(areas) > 1))


def _with_marks(outlines: list[Outline], shapes: list[Shape], cloth: Bounds | None) -> Layout:
    used = {stroke for outline in outlines for each in (outline, *outline.holes) for stroke in each.ring.strokes}
    shapes = as_lettering([shape for shape in shapes if shape not in used])
    own: dict[int, list[Shape]] = {}
    for shape, owner in zip(shapes, _owners(shapes, outlines), strict=True):
        own.setdefault(owner, []).append(shape)
    layout = Layout([], cloth, own.get(-1, []))
    for index, outline in enumerate(outlines):
        texts = [shape for shape in own.get(index, []) if shape.text]
        marks, grain = sort_marks([shape for shape in own.get(index, []) if not shape.text], outline)
        if cloth is not None and _is_header_box(outline, texts, cloth):
            layout.rest += [*texts, *(replace(stroke, role="ignore") for stroke in outline.ring.strokes)]
        else:
            layout.pieces.append(LaidOutline(outline, [*outline.notches, *marks], texts, grain))
    return layout


def _is_header_box(outline: Outline, texts: list[Shape], cloth: Bounds) -> bool:
    """Where there is no frame to be outside of, such a box may be a strap with its measures, and is asked about."""
    off_cloth = not shapely.box(*cloth).contains(outline.area.representative_point())
    return off_cloth and outline.is_box and is_header([text.text or "" for text in texts])


def _owners(shapes: list[Shape], outlines: list[Outline]) -> list[int]:
    """For each shape the piece that it lies on, or else one that it is close to; or -1."""
    owners = [-1] * len(shapes)
    if not shapes or not outlines:
        return owners
    cloths = [outline.cloth for outline in outlines]
    tree, middles = shapely.STRtree(cloths), np.array([middle_of(shape.points) for shape in shapes], object)
    for shape, piece in tree.query_nearest(middles, DEEPEST / 2, all_matches=False).T.tolist():
        # A header stands close to the pieces at the selvedge.
        text = shapes[shape].text
        if not text or (cloths[piece].dwithin(middles[shape], TOUCH) and not is_header([text])):
            owners[shape] = piece
    # Where pieces overlap, or a label is beside its piece, the file's numbers know better.
    by_number: dict[int | None, list[int]] = {}
    for index, outline in enumerate(outlines):
        if len(numbers := {stroke.piece for stroke in outline.ring.strokes}) == 1:
            by_number.setdefault(numbers.pop(), []).append(index)
    for index, shape in enumerate(shapes):
        if shape.piece is not None and len(numbered := by_number.get(shape.piece, [])) == 1:
            near = owners[index] < 0 or cloths[numbered[0]].dwithin(middles[index], DEEPEST)
            owners[index] = numbered[0] if near and (shape.text or owners[index] >= 0) else owners[index]
    return owners


def draw_layout(file: MarkerFile, layout: Layout, conversion: Conversion) -> Ink:
    if not layout.pieces:
        raise MarkerError(f"The {file.kind} has no closed outline, so it has no pieces. Export the marker again.")
    labels = [[text.text or "" for text in piece.texts] for piece in layout.pieces]
    for piece, (name, size) in zip(layout.pieces, names_and_sizes(labels), strict=True):
        piece.name, piece.size = name, size
    _name_as_stated(file, layout)
    part_rounded_edges([piece.outline for piece in layout.pieces], file.step)
    _find_halves(file, layout)
    bolt = _bolt(file, layout, conversion)
    rest = [replace(shape, role="ignore") for shape in layout.rest]
    outlines = [Shape("", piece.outline.points) for piece in layout.pieces]
    shift = page_shift([*outlines, *rest, *filter(None, [bolt])])
    report = findings.Findings(file.kind, conversion, shift)
    pieces = report.settle_pieces(layout.pieces, layout.cloth)
    rest += [
        replace(stroke, role="ignore")
        for each in layout.pieces
        if each not in pieces
        for stroke in each.outline.ring.strokes
    ]
    if not pieces:
        raise MarkerError(f"Every outline of the {file.kind} was left out, so it has no pieces.")
    report.settle_grain(pieces)
    report.faults(pieces)
    report.leftovers(layout.rest, layout.cloth)
    if bolt is not None:
        bolt = replace(bolt, settings=(*bolt.settings, *report.gap(pieces).items()))
    return draw([_block(piece, file) for piece in pieces], rest, bolt=bolt, shift=shift)


def _name_as_stated(file: MarkerFile, layout: Layout) -> None:
    """A shared edge has the number of the piece that was cut first, so a piece's own is the last on its outline."""
    for piece in layout.pieces if file.names else ():
        numbers = [shape.piece for shape in piece.texts or piece.outline.ring.strokes if shape.piece in file.names]
        if numbers and (stated := file.names[max(filter(None, numbers))])[0]:
            piece.name, piece.size = stated


def _bolt(file: MarkerFile, layout: Layout, conversion: Conversion) -> Shape | None:
    """The cloth that the marker was made for. None if neither the file nor the user says how wide that is."""
    left, top, right, bottom = shapely.total_bounds([piece.outline.area for piece in layout.pieces])
    if layout.cloth is not None:
        corners = np.array(layout.cloth).reshape(2, 2)
        # A frame may have room for the header before the first piece, which is not the marker's length.
        corners[0, 0] = max(corners[0, 0], left)
    else:
        stated = stated_width([shape.text for shape in layout.rest if shape.text])
        believed = stated if stated and bottom - top - STICKS_OUT <= stated <= findings.WIDEST_CLOTH else None
        if not (width := believed or given_width(conversion.options, file.material)) or not 0 < width < math.inf:
            return None
        width = width if bottom - top <= width + STICKS_OUT else math.ceil(bottom - top)
        # Machines measure from the lower selvedge.
        selvedge = 0.0 if bottom <= STICKS_OUT and -top <= width + STICKS_OUT else bottom
        corners = np.array([[left, selvedge - width], [right, selvedge]])
    lying = spell_rules({"spread": file.spread}) if file.spread in TWO_PLIES else {}
    return Shape("bolt", corners, settings=(("bolt", file.material), *lying.items()))


def _find_halves(file: MarkerFile, layout: Layout) -> None:
    """The knife leaves the outline of a half open along the fold."""
    if layout.cloth is None or file.spread not in FOLDED_SPREADS:
        return
    left, top, right, bottom = layout.cloth
    for piece in layout.pieces:
        cut = shapely.MultiLineString([stroke.points for stroke in piece.outline.ring.strokes]).buffer(TOUCH)
        for y in (top, bottom) if file.spread == "tubular" else (top,):
            along = shapely.box(left - TOUCH, y - TOUCH, right + TOUCH, y + TOUCH)
            uncut = piece.outline.area.exterior.intersection(along).difference(cut)
            if uncut.length > findings.QUIET_GAP:
                piece.fold = np.array([(uncut.bounds[0], y), (uncut.bounds[2], y)])


def _block(piece: LaidOutline, file: MarkerFile) -> DrawnBlock:
    settings = {"name": piece.name, "material": file.material, **ONCE_AS_DRAWN}
    if piece.size:
        settings["size"] = piece.size
    if piece.fold is not None:
        settings["fold"] = "true"
    elif file.spread in TWO_PLIES:
        settings |= {"quantity": "2", "pair": "true"}
    rings = [(piece.outline, "outline"), *((hole, "hole") for hole in piece.outline.holes)]
    shapes = [Shape("", each.points, role=role) for each, role in rings]
    shapes += [*piece.marks, Shape("", piece.grain_line(), role="grain")]
    if piece.fold is not None:
        shapes.append(Shape("", piece.fold, role="fold"))
    if all(text.size for text in piece.texts):
        shapes += [replace(text, role="label") for text in piece.texts]
    else:
        shapes += centred_label([text.text or "" for text in piece.texts], piece.outline.cloth)
    return DrawnBlock(settings, shapes)
