"""The way from a DXF's bytes to its ink."""

import logging
import math
from dataclasses import replace

import numpy as np

from marker_compact.model.pattern import Bounds, Notice
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import BlockPiece, facts_of, piece_of
from marker_compact.read.formats.dxf.drawn import drawn_blocks, loose_shapes
from marker_compact.read.formats.dxf.entities import decoded
from marker_compact.read.formats.dxf.flat_marker import bordered_marker, own_marker
from marker_compact.read.formats.dxf.grade_rules import graded_by_rules
from marker_compact.read.formats.dxf.grading import complete_sizes, name_families, pieces_on_size_layers, sample_size
from marker_compact.read.formats.dxf.inserts import Cluster, Expander, pen_on_page, without_repeated_edges
from marker_compact.read.formats.dxf.records import Sections, number, read_sections
from marker_compact.read.formats.dxf.units import INCH, Unit, believable_scale, measure, stated_unit
from marker_compact.read.formats.shapes import Shape, bounds_of
from marker_compact.read.formats.sheet import draw, spread
from marker_compact.read.ink import Ink
from marker_compact.read.tolerances import BREAK_MM
from marker_core import MarkerError

AUTHOR = "Compact Marker"
"""What our own exports are signed with."""
FLATNESS = 0.004
"""Millimetres between a curve and its chords."""
FARTHEST = 1e9
"""Millimetres from the origin. Within it a float still holds a thousandth of a millimetre with room to spare."""
MAX_PIECES = 10_000
"""Counting each size of each piece."""

# Without a handler ezdxf's remarks reach stderr, where Inkscape shows them as a failure.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@np.errstate(all="ignore")  # Numbers that overflow are refused by name.
def convert(source: bytes, conversion: Conversion) -> Ink:
    warnings: list[Notice] = []
    ink = _convert(source, conversion, warnings)
    conversion.warnings[:0] = dict.fromkeys(warnings)
    return ink


def _convert(source: bytes, conversion: Conversion, warnings: list[Notice]) -> Ink:
    sections = read_sections(source, warnings)
    unit = stated_unit(sections, conversion.options.dpi)
    outside, *blocks = _on_page(_clusters(sections, unit, warnings), unit, conversion, warnings)
    if (material := _our_note(sections, "CUT")) is not None:
        lying = _our_note(sections, "CUT-OUT") or "open"
        return own_marker(outside.shapes, material or "fabric", lying, _our_cloth(sections, outside), conversion)

    pieces, others = _block_pieces(blocks, outside.shapes, warnings)
    style = facts_of(others)
    if marker := bordered_marker(pieces, others, conversion):
        return marker
    marked_sample = None
    if not pieces:
        pieces, others, marked_sample = pieces_on_size_layers(others)
    ours = style.get("author", "").startswith(AUTHOR)
    if not ours:
        name_families(pieces)
    sample = sample_size(pieces, marked_sample or style.get("sample size"), warnings)
    if sample is None and len({piece.size for piece in pieces} - {None}) < 2 and pieces and not ours:
        sample = graded_by_rules(pieces, style, stated_unit(sections, None), conversion)
    if sample is not None:
        complete_sizes(pieces, sample, warnings)
    drawn = drawn_blocks(pieces, ours, style.get("stylename", ""), conversion)
    numbered = "name" in style or "sample size" in style or bool(pieces)
    loose = loose_shapes(others, numbered)
    if not drawn and not loose:
        raise MarkerError("The DXF has only grade points and validation curves, so it has no pieces.")
    return draw(spread(drawn, loose, sample), loose, sample)


def _clusters(sections: Sections, unit: Unit, warnings: list[Notice]) -> list[Cluster]:
    # A header's unit may yet turn out to be mm, and curves flattened for metres would then be needlessly fine.
    expander = Expander(sections, FLATNESS / min(unit.millimetres, INCH if unit.source == "header" else np.inf))
    clusters = expander.clusters()
    clusters += [spare for spare in expander.uninserted() if _is_piece(spare, clusters)]
    warnings += expander.warnings()
    return clusters


def _block_pieces(
    blocks: list[Cluster], outside: list[Shape], warnings: list[Notice]
) -> tuple[list[BlockPiece], list[Shape]]:
    """The blocks that are pieces, and the shapes of all else."""
    pieces, others = [], list(outside)
    for index, block in enumerate(blocks):
        if piece := piece_of(replace(block, shapes=without_repeated_edges(block.shapes)), warnings):
            pieces.append(piece)
            continue
        group = index, _name_as_group(block)
        others += [replace(shape, block=group) for shape in block.shapes]
        if name := facts_of(block.shapes).get("name"):
            text = f'"{name}" has no single cut line on layer 1 of the DXF. Check what was made of it.'
            warnings.append(Notice(text, doubt="piece-no-cut-line"))
    return pieces, _with_chords_joined(without_repeated_edges(others))


def _name_as_group(block: Cluster) -> str:
    """A block's name stands in for a label, unless a program made it up."""
    has_label = any(shape.text for shape in block.shapes)
    return "" if has_label or block.has_made_up_name else block.name.replace("_", " ")


def _our_note(sections: Sections, layer: str) -> str | None:
    """A plain export states its material and its spread in the descriptions of two layers."""
    tags = sections.layers[layer].tags if layer in sections.layers else []
    notes = (decoded(str(value)).partition(": ") for _, value in tags)
    return next((note for author, _, note in notes if author == AUTHOR), None)


def _our_cloth(sections: Sections, drawing: Cluster) -> Bounds | None:
    """Our plain export has the marker's size as its extents."""
    corner = [number(value) for value in sections.header.get("$EXTMAX", "").split()[:2]]
    if len(corner) < 2 or not 0 < min(corner) <= max(corner) < FARTHEST:
        return None
    right, top = np.array(corner) @ drawing.axes
    return 0.0, top, right, 0.0


def _is_piece(spare: Cluster, shown: list[Cluster]) -> bool:
    """Some programs define their pieces and insert none."""
    return "name" in facts_of(spare.shapes) or (len(shown) == 1 and any(shape.layer == "1" for shape in spare.shapes))


def _on_page(clusters: list[Cluster], unit: Unit, conversion: Conversion, warnings: list[Notice]) -> list[Cluster]:
    """In millimetres, and with y down the page, so that the pieces look as they did and none is mirrored."""
    strokes = [[shape for shape in cluster.shapes if shape.is_stroke] for cluster in clusters]
    if not any(strokes):
        raise MarkerError(
            " ".join(["The DXF has no lines, so it has no pieces.", *(str(each.text) for each in warnings)])
        )
    if len(clusters) > MAX_PIECES and sum(any(s.layer == "1" for s in lines) for lines in strokes) > MAX_PIECES:
        raise MarkerError(f"The DXF has over {MAX_PIECES:,} pieces and sizes, which is the limit. Export fewer sizes.")
    everything = [shape for cluster in clusters for shape in cluster.shapes]
    if not max(np.abs(bounds_of(everything)).max(), *(shape.size for shape in everything)) < FARTHEST:
        raise MarkerError("The DXF has something a thousand kilometres or more from its origin. Remove it.")
    scale = believable_scale(unit, measure(strokes[0], strokes[1:]), conversion)
    flip, origin = np.diag([scale, -scale]), np.zeros(2)
    pens = {pen: pen_on_page(pen, scale) for pen in {shape.pen for shape in everything} if pen}

    def on_page(shape: Shape) -> Shape:
        moved = shape.moved(flip, origin)
        return replace(moved, pen=pens[shape.pen]) if shape.pen and shape.dashed else moved

    return [Cluster(cluster.name, list(map(on_page, cluster.shapes)), cluster.axes @ flip) for cluster in clusters]


def _with_chords_joined(shapes: list[Shape]) -> list[Shape]:
    """A curve that was written as thousands of tiny lines is one stroke, which costs far less to draw and to store."""
    runs: list[list[Shape]] = []
    goes_on_from = None
    for shape in shapes:
        ends = shape.points.tolist() if len(shape.points) == 2 and not shape.role else None
        if ends is None or math.dist(*ends) > BREAK_MM:
            runs.append([shape])
            goes_on_from = None
            continue
        if goes_on_from != (shape.layer, shape.pen, ends[0]):
            runs.append([])
            start = ends[0]
        runs[-1].append(shape)
        goes_on_from = None if ends[1] == start else (shape.layer, shape.pen, ends[1])
    return [
        replace(run[0], points=np.array([run[0].points[0], *(chord.points[1] for chord in run)])) if run[1:] else run[0]
        for run in runs
    ]
