"""A drawing's visible shapes, each with its pen, and its blocks put where they are inserted."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from ezdxf import DXFError, colors
from ezdxf.lldxf import const

from marker_compact.model.pattern import Notice
from marker_compact.read.formats.dxf.entities import DRAWN, MESH, decoded, hold_shapes, load, shapes_of
from marker_compact.read.formats.dxf.records import AGAIN, Block, Record, Sections, number
from marker_compact.read.formats.shapes import FARTHEST, Shape, segments_of
from marker_compact.svg.pens import Pen, pen_with
from marker_compact.svg.transforms import Points
from marker_core import MarkerError
from marker_core.errors import name_list

MAX_DEPTH = 32
VALIDATES = {"84": "1", "85": "8", "86": "11", "87": "14"}
"""The layers of ASTM's validation curves, each with the layer whose lines it gives in full."""
NO_INK = {"VIEWPORT", "ATTDEF", "VERTEX", "DIMENSION", "ARC_DIMENSION", "LEADER", "XLINE", "RAY"}
"""None can be an outline. All other entities that are not read are listed."""
POINT_LAYERS = ("2", "3")
"""AAMA's turn and curve points. They draw nothing, and their grade rules serve the lines of every layer."""
SOLID_LINES = {"", "BYLAYER", "BYBLOCK", "CONTINUOUS", "SOLID"}
STYLE_CODES = (8, 60, 62, 420, 370, 6, 48)
"""Layer, whether it is invisible, colour by index and by levels, weight, line type and the scale of that."""
BLACK, WHITE = "#000000", "#ffffff"
USUAL_WEIGHT, HAIRLINE = 0.25, 0.05
"""Millimetres. A DXF gives line weights in hundredths of one, whatever its unit."""
USUAL_DASHES = (5.0, 3.0)
"""For a line type that the file names and does not define."""
MOST_DASHES = 12
SHORTEST_GAP = 0.1
"""Millimetres. CAD's own line types are for inches, and would show as solid."""
FROZEN = 1
HATCH_BLOCK = "*X"
"""Up to R13, a hatch is a block of this name that holds its strokes, and no edge."""
DAMAGE = (DXFError, ArithmeticError, AssertionError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
"""What ezdxf raises on an entity that lacks its parts."""

_MADE_UP = re.compile(r"[*_]|A\$C|(block?|bloc|symbol|sw_\w+)?[\W\d_]*$", re.IGNORECASE)
_NO_ENTRY = Record("LAYER")
SAME_LINE = 0.5
HATCH_PROBES = 50
FILLS_OTHERS = 0.9
"""The share of a hatch's edge that lies on other lines, if it only fills them."""


@dataclass(frozen=True)
class Cluster:
    """The shapes of one inserted block or, with no name, those that lie loose in the drawing."""

    name: str
    shapes: list[Shape]
    axes: Points = field(default_factory=lambda: np.eye(2))
    """The block's own x and y, as rows."""

    @property
    def has_made_up_name(self) -> bool:
        """As a program names a block by itself."""
        return _MADE_UP.match(self.name) is not None


class Style(NamedTuple):
    """How an entity is shown. An insert hands its own on to what its block draws on layer 0, or "by block"."""

    layer: str = "0"
    line_type: str = ""
    pen: Pen = Pen(BLACK, width=USUAL_WEIGHT)
    """Its dashes are in the drawing's units, until `pen_on_page` is given their length."""


class Expander:
    """Expands inserts within the limits, and notes what it leaves out."""

    def __init__(self, sections: Sections, tolerance: float) -> None:
        self.sections, self.tolerance = sections, tolerance
        self.blocks: dict[str, list[Block]] = defaultdict(list)
        for block in sections.blocks:
            if block.records or not int(block.head.number(70)) & const.BLK_XREF:  # Else it lies in another file.
                self.blocks[block.name.upper()].append(block)
        self.uses: Counter[str] = Counter()
        self.inserted: set[Block] = set()
        self.cache: dict[tuple[Block, Style, float], list[Shape]] = {}
        self.layer_names = {key: decoded(entry.get(2)) for key, entry in sections.layers.items()}
        self.layers = {self.layer_names[key]: entry for key, entry in sections.layers.items()}
        self.styles: dict[tuple[object, ...], Style | None] = {}
        self.missing: list[str] = []
        self.hidden: list[str] = []
        self.unread: list[str] = []
        self.shape_count = self.point_count = 0.0
        self.on_paper = 0

    def clusters(self) -> list[Cluster]:
        loose: list[Shape] = []
        clusters = [Cluster("", loose)]
        for record in self.sections.entities:
            if record.number(67):  # Paper space: the title block and views of a printed sheet.
                self.on_paper += record.kind not in NO_INK
                continue
            if record.kind == "INSERT":
                clusters += self._copies(record, Style(), self.tolerance, 0)
            else:
                loose += self._shapes(record, Style(), self.tolerance, 0)
        return clusters

    def uninserted(self) -> list[Cluster]:
        """Blocks that use AAMA's boundary layer, and that the drawing never shows. Call it after `clusters`."""
        spare = [b for b in self.sections.blocks if b not in self.inserted and not b.name.startswith(("*", "$"))]
        spare = [block for block in spare if any(record.get(8) == "1" for record in block.records)]
        return [Cluster(decoded(block.name), self._contents(block, Style(), self.tolerance, 1)) for block in spare]

    def warnings(self) -> Iterator[Notice]:
        if self.missing:
            text = f"The DXF inserts {name_list(self.missing)} but does not define it. If it is a piece, export again."
            yield Notice(text, doubt="piece-undefined")
        if self.hidden:
            names = name_list(self.hidden)
            yield Notice(f"The DXF's hidden layers were left out: {names}. Turn them on to have them read.")
        if self.unread:
            text = f"The DXF's {name_list(self.unread)} entities were left out. Convert any piece among them to lines."
            yield Notice(text, doubt="piece-unread")
        if self.on_paper:
            yield Notice("What the DXF draws in paper space was left out. Only its model is read.")

    def _style(self, record: Record, outer: Style) -> Style | None:
        """None if the record is not shown."""
        key = outer, *map(record.values.get, STYLE_CODES)
        if key not in self.styles:
            self.styles[key] = self._new_style(record, outer)
        return self.styles[key]

    def _new_style(self, record: Record, outer: Style) -> Style | None:
        name = record.get(8, "0")
        if name.upper() not in self.layer_names:  # Names ignore case, so a layer keeps its first spelling.
            self.layer_names[name.upper()] = decoded(name)
        layer = outer.layer if name == "0" else self.layer_names[name.upper()]
        entry = self.layers.get(layer, _NO_ENTRY)
        if layer not in VALIDATES and (entry.number(62) < 0 or int(entry.number(70)) & FROZEN):
            self.hidden.append(layer)
            return None
        if record.number(60):
            return None
        line_type = _line_type(record, entry, outer)
        dashes = tuple(length * record.number(48, 1.0) for length in _dashes(line_type, self.sections))
        pen = Pen(
            _colour(record, entry, outer), dashed=bool(dashes), width=_weight(record, entry, outer), dashes=dashes
        )
        return Style(layer, line_type, pen)

    def _shapes(self, record: Record, outer: Style, tolerance: float, depth: int) -> list[Shape]:
        if record.kind == "INSERT":
            return [shape for copy in self._copies(record, outer, tolerance, depth) for shape in copy.shapes]
        if record.kind in NO_INK or (depth and record.kind == "POINT" and record.get(8) in POINT_LAYERS):
            return []
        if (style := self._style(record, outer)) is None:
            return []
        if record.kind not in DRAWN or (record.kind == "POLYLINE" and int(record.number(70)) & MESH):
            self.unread.append(decoded(record.kind[:30]))
            return []
        shapes = []
        try:
            for shape in shapes_of(record, style.layer, style.pen, tolerance):
                shapes.append(shape)
                self._count([shape])
        except MarkerError:
            raise
        except DAMAGE as error:
            if record.kind == "HATCH":
                self.unread.append("damaged HATCH")
                return []
            raise MarkerError(f'The DXF has a damaged {record.kind} on layer "{style.layer}". {AGAIN}') from error
        self._count([], not shapes)  # It took time all the same.
        return shapes

    def _count(self, shapes: list[Shape], copies: float = 1) -> None:
        self.shape_count += copies * max(1, len(shapes))
        self.point_count += copies * sum(len(shape.points) for shape in shapes)
        hold_shapes(self.shape_count, self.point_count)

    def _contents(self, block: Block, outer: Style, tolerance: float, depth: int) -> list[Shape]:
        if depth > MAX_DEPTH:
            raise MarkerError(
                f'The DXF block "{decoded(block.name)}" holds itself, or lies over {MAX_DEPTH} blocks deep. '
                "Explode the blocks and export again."
            )
        if (key := (block, outer, tolerance)) not in self.cache:
            self._count([], len(block.records) // 10)  # Records that draw nothing take time too.
            self.cache[key] = [s for record in block.records for s in self._shapes(record, outer, tolerance, depth)]
        return self.cache[key]

    def _copies(self, record: Record, outer: Style, tolerance: float, depth: int) -> Iterator[Cluster]:
        """The block's shapes, once for each cell of the insert's grid."""
        name = record.get(2).upper()
        if not (namesakes := self.blocks.get(name)):
            self.missing.append(decoded(record.get(2)))
            return
        # Valentina turns every non-Latin name into question marks, so several blocks can have one name.
        block = namesakes[self.uses[name] % len(namesakes)]
        self.uses[name] += 1
        self.inserted.add(block)
        if (style := self._style(record, outer)) is None:
            return
        if name.startswith(HATCH_BLOCK):
            self.unread.append("hatching")
            return
        base = np.array(block.head.point(10))
        scale = max(abs(record.number(41, 1.0)), abs(record.number(42, 1.0)), 1.0)
        shapes = self._contents(block, style, tolerance / scale, depth + 1)
        self._count(shapes, max(1, record.number(70)) * max(1, record.number(71)))
        words = [shape for child in record.children for shape in self._shapes(child, style, tolerance, depth)]
        try:
            insert = load(record)
            matrices = [cell.matrix44() for cell in (insert.multi_insert() if insert.mcount > 1 else [insert])]
        except DAMAGE as error:
            raise MarkerError(f'The DXF has a damaged insert of "{decoded(block.name)}". {AGAIN}') from error
        for matrix in matrices:
            linear = np.array([matrix.ux.xyz[:2], matrix.uy.xyz[:2]])
            shift = np.array(matrix.origin.xyz[:2]) - base @ linear
            in_place = not shift.any() and (linear == np.eye(2)).all()
            moved = shapes if in_place else [shape.moved(linear, shift) for shape in shapes]
            yield Cluster(decoded(record.get(2)), [*moved, *words], linear)


def _colour(record: Record, layer: Record, outer: Style) -> str:
    """White is the ink of a CAD program's black screen, and is plotted black."""
    index = record.number(62, const.BYLAYER)
    if index == const.BYBLOCK and not record.get(420):
        return outer.pen.stroke or BLACK
    stating = layer if index == const.BYLAYER and not record.get(420) else record
    if stating.get(420):
        levels = colors.int2rgb(int(stating.number(420)))
    elif 0 < (index := abs(stating.number(62))) < const.BYLAYER:
        levels = colors.aci2rgb(math.ceil(index))
    else:
        return BLACK
    colour = f"#{bytes(levels).hex()}"
    return BLACK if colour == WHITE else colour


def _weight(record: Record, layer: Record, outer: Style) -> float:
    weight = record.number(370, const.LINEWEIGHT_BYLAYER)
    if weight == const.LINEWEIGHT_BYBLOCK:
        return outer.pen.width
    if weight == const.LINEWEIGHT_BYLAYER:
        weight = layer.number(370, const.LINEWEIGHT_DEFAULT)
    return max(weight / 100, HAIRLINE) if 0 <= weight <= const.MAX_VALID_LINEWEIGHT else USUAL_WEIGHT


def _line_type(record: Record, layer: Record, outer: Style) -> str:
    name = record.get(6, "BYLAYER").upper()
    if name == "BYBLOCK":
        return outer.line_type
    return layer.get(6).upper() if name == "BYLAYER" else name


def _dashes(line_type: str, sections: Sections) -> list[float]:
    """Dashes and gaps in turn. A DXF lists them in any order, with gaps below nought and dots at nought."""
    if line_type in SOLID_LINES:
        return []
    if line_type not in sections.line_types:
        return list(USUAL_DASHES)
    scale = number(sections.header.get("$LTSCALE") or 1)
    lengths = [number(value) for code, value in sections.line_types[line_type].tags if code == 49][:MOST_DASHES]
    runs = [sum(run) for _, run in groupby(lengths, lambda length: length < 0)]
    if len(runs) < 2:
        return []
    if len(runs) % 2:  # The pattern repeats, so its end goes on into its start.
        runs[0] += runs.pop()
    if runs[0] < 0:
        runs.append(runs.pop(0))
    return [run * scale for run in runs]


def pen_on_page(pen: Pen, millimetres: float) -> Pen:
    """In a drawing whose unit is so long."""
    lengths = [min(abs(length) * millimetres, FARTHEST) for length in pen.dashes]
    lengths[1::2] = [max(gap, SHORTEST_GAP) for gap in lengths[1::2]]
    return pen_with(pen.stroke, None, pen.width, tuple(lengths))


def without_repeated_edges(shapes: list[Shape]) -> list[Shape]:
    """Most hatches fill an outline that is drawn anyway, but a piece may be nothing else."""
    if not any(shape.role == "hatch" for shape in shapes):
        return shapes
    lines = segments_of([shape.points for shape in shapes if shape.is_stroke and shape.role != "hatch"])
    tree = shapely.STRtree(shapely.linestrings(lines))
    kept = []
    for shape in shapes:
        if shape.role != "hatch":
            kept.append(shape)
            continue
        stops = (np.arange(HATCH_PROBES) + 0.5) / HATCH_PROBES
        probes = shapely.line_interpolate_point(shapely.linestrings(shape.points), stops, normalized=True)
        if tree.query_nearest(probes, SAME_LINE, all_matches=False).shape[1] < FILLS_OTHERS * HATCH_PROBES:
            kept.append(replace(shape, role=None))
    return kept
