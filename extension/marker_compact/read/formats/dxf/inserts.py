"""A drawing's visible shapes, each with its pen, and its blocks put where they are inserted."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from ezdxf.lldxf.const import DXFError

from marker_compact.model.pattern import Notice
from marker_compact.read.cad.lines import segments_of
from marker_compact.read.formats.dxf.entities import DRAWN, MESH, decoded, load, shapes_of
from marker_compact.read.formats.dxf.records import AGAIN, Block, Record, Sections
from marker_compact.read.formats.shapes import MAX_POINTS, MAX_SHAPES, Shape
from marker_compact.svg.transforms import Points
from marker_core import MarkerError
from marker_core.errors import name_list

MAX_DEPTH = 32
VALIDATES = {"84": "1", "85": "8", "86": "11", "87": "14"}
"""The layers of ASTM's validation curves, each with the layer whose lines it gives in full."""
NO_INK = {"VIEWPORT", "ATTDEF", "VERTEX"}
"""All other entities that are not read are listed."""
SOLID_LINES = {"", "BYLAYER", "BYBLOCK", "CONTINUOUS", "SOLID"}
FROZEN = 1
HATCH_BLOCK = "*X"
"""Up to R13, a hatch is a block of this name that holds its strokes, and no edge."""
DAMAGE = (DXFError, ArithmeticError, AssertionError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
"""What ezdxf raises on an entity that lacks its parts."""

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


class Expander:
    """Expands inserts within the limits, and notes what it leaves out."""

    def __init__(self, sections: Sections, tolerance: float) -> None:
        self.sections, self.tolerance = sections, tolerance
        self.blocks: dict[str, list[Block]] = defaultdict(list)
        for block in sections.blocks:
            self.blocks[block.name.upper()].append(block)
        self.uses: Counter[str] = Counter()
        self.inserted: set[int] = set()
        self.cache: dict[tuple[int, str, float], list[Shape]] = {}
        self.missing: list[str] = []
        self.hidden: list[str] = []
        self.unread: list[str] = []
        self.shape_count = self.point_count = self.on_paper = 0

    def clusters(self) -> list[Cluster]:
        loose: list[Shape] = []
        clusters = [Cluster("", loose)]
        for record in self.sections.entities:
            if record.number(67):  # Paper space: the title block and views of a printed sheet.
                self.on_paper += record.kind not in NO_INK
                continue
            if record.kind == "INSERT":
                clusters += self._copies(record, "0", self.tolerance, 0)
            else:
                loose += self._shapes(record, "0", self.tolerance, 0)
        return clusters

    def uninserted(self) -> list[Cluster]:
        """Blocks that use AAMA's boundary layer, and that the drawing never shows. Call it after `clusters`."""
        spare = [b for b in self.sections.blocks if id(b) not in self.inserted and not b.name.startswith(("*", "$"))]
        spare = [block for block in spare if any(record.get(8) == "1" for record in block.records)]
        return [Cluster(decoded(block.name), self._contents(block, "0", self.tolerance, 1)) for block in spare]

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

    def _layer(self, record: Record, inherited: str) -> str | None:
        """The layer that a record is shown on; None if it is not shown."""
        layer = record.get(8, "0").upper()
        layer = inherited if layer == "0" else layer
        entry = self.sections.layers.get(layer)
        if entry and layer not in VALIDATES and (entry.number(62) < 0 or int(entry.number(70)) & FROZEN):
            self.hidden.append(decoded(entry.get(2)))
            return None
        return None if record.number(60) else layer

    def _shapes(self, record: Record, inherited: str, tolerance: float, depth: int) -> list[Shape]:
        if record.kind == "INSERT":
            return [shape for copy in self._copies(record, inherited, tolerance, depth) for shape in copy.shapes]
        if record.kind in NO_INK or (layer := self._layer(record, inherited)) is None:
            return []
        if record.kind not in DRAWN or (record.kind == "POLYLINE" and int(record.number(70)) & MESH):
            self.unread.append(decoded(record.kind[:30]))
            return []
        if depth and layer in ("2", "3") and record.kind == "POINT":
            return []
        try:
            shapes = list(shapes_of(record, layer, tolerance))
        except MarkerError:
            raise
        except DAMAGE as error:
            if record.kind == "HATCH":
                self.unread.append("damaged HATCH")
                return []
            raise MarkerError(f'The DXF has a damaged {record.kind} on layer "{decoded(layer)}". {AGAIN}') from error
        line_type = record.get(6, "BYLAYER").upper()
        if line_type == "BYLAYER" and layer in self.sections.layers:
            line_type = self.sections.layers[layer].get(6).upper()
        self._count(shapes)
        pattern = self.sections.line_types.get(line_type)
        solid = line_type in SOLID_LINES or (pattern is not None and not pattern.number(73))
        return shapes if solid else [replace(shape, dashed=True) for shape in shapes]

    def _count(self, shapes: list[Shape], copies: int = 1) -> None:
        self.shape_count += copies * max(1, len(shapes))
        self.point_count += copies * sum(len(shape.points) for shape in shapes)
        if self.shape_count > MAX_SHAPES or self.point_count > MAX_POINTS:
            raise MarkerError(
                f"With its blocks expanded, the DXF is over the limit of {MAX_SHAPES:,} shapes or {MAX_POINTS:,} "
                "points. Export fewer sizes or pieces."
            )

    def _contents(self, block: Block, layer: str, tolerance: float, depth: int) -> list[Shape]:
        if depth > MAX_DEPTH:
            raise MarkerError(
                f'The DXF block "{decoded(block.name)}" holds itself, or lies over {MAX_DEPTH} blocks deep. '
                "Explode the blocks and export again."
            )
        if (key := (id(block), layer, tolerance)) not in self.cache:
            self._count([], len(block.records) // 10)  # Records that draw nothing take time too.
            self.cache[key] = [s for record in block.records for s in self._shapes(record, layer, tolerance, depth)]
        return self.cache[key]

    def _copies(self, record: Record, inherited: str, tolerance: float, depth: int) -> Iterator[Cluster]:
        """The block's shapes, once for each cell of the insert's grid."""
        name = record.get(2).upper()
        if not (namesakes := self.blocks.get(name)):
            self.missing.append(decoded(record.get(2)))
            return
        # Valentina turns every non-Latin name into question marks, so several blocks can have one name.
        block = namesakes[self.uses[name] % len(namesakes)]
        self.uses[name] += 1
        self.inserted.add(id(block))
        if (layer := self._layer(record, inherited)) is None:
            return
        if name.startswith(HATCH_BLOCK):
            self.unread.append("hatching")
            return
        base = np.array([block.head.number(10), block.head.number(20)])
        scale = max(abs(record.number(41, 1.0)), abs(record.number(42, 1.0)), 1.0)
        shapes = self._contents(block, layer, tolerance / scale, depth + 1)
        self._count(shapes, int(max(1, record.number(70)) * max(1, record.number(71))))
        words = [shape for child in record.children for shape in self._shapes(child, layer, tolerance, depth)]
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
            kept.append(Shape(shape.layer, shape.points))
    return kept
