"""The other sizes of a pattern that comes in its sample size, by the rules in the `.rul` file beside its DXF."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from marker_compact.model.limits import PIECES
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Question
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import BOUNDARY, JOIN, NOTCH_KINDS, BlockPiece
from marker_compact.read.formats.dxf.grading import Growth, interpolated, is_clockwise, steps_along
from marker_compact.read.formats.dxf.inserts import POINT_LAYERS, VALIDATES
from marker_compact.read.formats.dxf.units import SYSTEM_UNITS, Unit
from marker_compact.read.formats.encoding import encoding_of
from marker_compact.read.formats.shapes import FARTHEST, MAX_POINTS, Shape
from marker_compact.svg.transforms import Points
from marker_core import MarkerError
from marker_core.errors import name_list

PARALLEL = math.sin(math.radians(0.5))

MAX_TABLE_BYTES = 20_000_000
MAX_SIZES = 200
_RULE = re.compile(r"^[ \t]*RULE[ \t:]*(?:DELTA[ \t]*)?(\d{1,9})\b", re.IGNORECASE | re.MULTILINE)
_FACT = re.compile(r"^[ \t]*([A-Za-z][A-Za-z ]{0,30}):", re.MULTILINE)
_END = re.compile(r"\bEND\b", re.IGNORECASE)


class BadTable(ValueError):
    """Its text says what is wrong, as the rest of a sentence about the file."""


@dataclass(frozen=True)
class RuleTable:
    sizes: list[str]
    sample: str
    unit: float | None
    """Millimetres, if the table says."""
    moves: dict[int, Points]
    """For each rule, how far its point lies in each size from its place in the sample size."""


def graded_by_rules(pieces: list[BlockPiece], style: dict[str, str], unit: Unit, conversion: Conversion) -> str | None:
    """Add every size of the table beside the DXF, and return its sample size. None if nothing was graded."""
    named = style.get("rule table", "")
    given = conversion.options.grade_rules
    path = file_beside(conversion.options.path, named)
    if not named and not ((given or path) and any(piece.rules for piece in pieces)):
        return None
    base = style.get("sample size") or next((piece.size for piece in pieces if piece.size), None)
    try:
        table = load_table(path) if given is None else parse_table(given)
        _check(table, pieces, base)
        pieces[:] = _in_every_size(pieces, table, unit, conversion)
    except BadTable as error:
        cause = f'The DXF\'s grade rule table "{path.name if path else named[:60]}" {error}'
        alone = f"the base size {base}" if base else "the base size"
        cure = (
            "For the other sizes, export the .rul file into the DXF's folder, under the DXF's name. "
            "In the workbench, choose both files at once."
        )
        if any(size.casefold() != (base or "").casefold() for size in conversion.options.sizes):
            raise MarkerError(f"{cause}, so only {alone} can be cut. {cure}") from None
        conversion.warnings.append(Notice(f"{cause}, so {alone} alone is cut. {cure}"))
        return None
    return table.sample


def _in_every_size(pieces: list[BlockPiece], table: RuleTable, unit: Unit, conversion: Conversion) -> list[BlockPiece]:
    points = sum(len(piece.ring) + sum(len(mark.points) for mark in piece.marks) for piece in pieces)
    if len(pieces) * len(table.sizes) > PIECES or points * len(table.sizes) > MAX_POINTS:
        raise MarkerError(
            f"In its {len(table.sizes)} sizes the DXF is over the limit of {PIECES:,} pieces or {MAX_POINTS:,} points. "
            "Export fewer sizes."
        )
    follow_line = _follows_reference_lines(pieces, conversion)
    factor = table.unit / unit.millimetres if table.unit and unit.source == "text" else 1.0
    graded = []
    for piece in pieces:
        for sized in _Grader(piece, table, factor, follow_line).sizes():
            if sized.area.is_empty or is_clockwise(sized.ring) != is_clockwise(piece.ring):
                raise BadTable(f'shrinks "{piece.name}" to nothing, or turns it inside out, in size {sized.size}')
            graded.append(sized)
    return graded


def _check(table: RuleTable, pieces: list[BlockPiece], base: str | None) -> None:
    if base and base.casefold() != table.sample.casefold():
        raise BadTable(f"grades from size {table.sample}")
    used = {rule.number for piece in pieces for rule in piece.rules}
    # Rule 0 holds a point still, unless the table says otherwise.
    if missing := sorted(used - table.moves.keys() - {0}):
        raise BadTable(f"lacks the rules {name_list(list(map(str, missing)))}")
    if len(table.sizes) > 1 and not any(table.moves[number].any() for number in used & table.moves.keys()):
        raise BadTable("moves no point of its pieces")


def _reference_axes(piece: BlockPiece) -> Points:
    """The block's axes, turned so that x runs along its grade reference line."""
    if piece.reference is None or not np.ptp(piece.reference, axis=0).any():
        return piece.axes
    x, y = np.linalg.pinv(piece.axes).T @ (piece.reference[-1] - piece.reference[0])
    angle = math.atan2(y, x)
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]) @ piece.axes


def _follows_reference_lines(pieces: list[BlockPiece], conversion: Conversion) -> bool:
    turned = [
        piece.name
        for piece in pieces
        if piece.rules and np.abs(_reference_axes(piece) - piece.axes).max() > PARALLEL * np.abs(piece.axes).max()
    ]
    if not turned:
        return False
    text = (
        f"The grade reference line of {name_list(turned)} does not run from left to right. "
        "Do the grade rules measure x along that line, or across the drawing?"
    )
    choices = Choice("line", "Along the grade reference line"), Choice("drawing", "Across the drawing")
    return conversion.questions.ask(Question("size-grade-axes", "size", text, choices, "line", tuple(turned))) == "line"


@dataclass
class _Grader:
    """Moves are arrays of points × sizes × 2."""

    piece: BlockPiece
    table: RuleTable
    factor: float
    """From the table's unit to the DXF's."""
    follow_line: bool

    def sizes(self) -> list[BlockPiece]:
        piece = self.piece
        axes = self.factor * (_reference_axes(piece) if self.follow_line else piece.axes)
        still = np.zeros((len(self.table.sizes), 2))
        self.spots = shapely.points(np.array([rule.at for rule in piece.rules]).reshape(-1, 2))
        self.tree = shapely.STRtree(self.spots)
        self.moves = np.array([self.table.moves.get(rule.number, still) @ axes for rule in piece.rules])
        ring = self._with_grade_points(piece.ring)
        ring_moves = self._along(ring, (BOUNDARY, *POINT_LAYERS, *NOTCH_KINDS))
        if ring_moves is None:  # An ungraded piece serves every size.
            return [piece]
        self.growth = Growth(ring, ring_moves)
        moves = [self._of_mark(mark) for mark in piece.marks]
        return [
            replace(
                piece,
                chain=[ring + ring_moves[:, index]],
                marks=[
                    replace(mark, points=mark.points + move[:, index])
                    for mark, move in zip(piece.marks, moves, strict=True)
                ],
                facts=piece.facts | {"size": size},
            )
            for index, size in enumerate(self.table.sizes)
        ]

    def _rules_near(self, shape: shapely.Geometry, layers: tuple[str, ...]) -> list[int]:
        """Those of the earlier layers first."""
        near = sorted(self.tree.query(shape, "dwithin", JOIN).tolist())
        own = {index: VALIDATES.get(self.piece.rules[index].layer, self.piece.rules[index].layer) for index in near}
        return sorted((index for index in near if own[index] in layers), key=lambda index: layers.index(own[index]))

    def _with_grade_points(self, ring: Points) -> Points:
        """A validation curve need not have a vertex at each grade point."""
        line = shapely.linestrings(ring)
        steps = steps_along(ring)
        wanted = shapely.line_locate_point(line, self.spots[self._rules_near(line, (BOUNDARY, *POINT_LAYERS))])
        stops = np.union1d(steps, [stop for stop in wanted if np.abs(steps - stop).min() > JOIN])
        return interpolated(stops, steps, ring)

    def _along(self, points: Points, layers: tuple[str, ...]) -> Points | None:
        """Each point moves by its rule. One that has none follows its two neighbours that have."""
        ruled: dict[int, int] = {}
        for rule in self._rules_near(shapely.multipoints(points), layers):
            apart = np.hypot(*(points - self.piece.rules[rule].at).T)
            ruled.setdefault(int(apart.argmin()), rule)
        if not ruled:
            return None
        steps, at = steps_along(points), sorted(ruled)
        closed = len(points) > 3 and math.dist(points[0], points[-1]) <= JOIN and steps[-1] > 0
        known = self.moves[[ruled[index] for index in at]]
        return interpolated(steps, steps[at], known, steps[-1] if closed else None)

    def _of_mark(self, mark: Shape) -> Points:
        on_edge = mark.role in ("notch", "fold") and self._on_edge(mark.points)
        if mark.role == "notch":
            own = self._along(mark.points, tuple(NOTCH_KINDS))
            if own is None and not on_edge:
                own = self._along(mark.points, POINT_LAYERS)
            move = self.growth.on_edge(mark.points[:1]) if own is None else own[:1]
            return np.repeat(move, len(mark.points), axis=0)
        if mark.role == "fold" and on_edge:
            return self.growth.on_edge(mark.points)
        own = None if mark.text else self._along(mark.points, (mark.layer, *POINT_LAYERS))
        if own is not None and mark.role == "grain":  # It must keep its direction.
            return np.repeat(own.mean(axis=0)[None], len(mark.points), axis=0)
        if own is not None:
            return own
        if mark.role in ("seam", "fold"):
            return self.growth.on_edge(mark.points)
        return self.growth.within(mark.points)

    def _on_edge(self, points: Points) -> bool:
        return bool(shapely.linestrings(self.growth.ring).dwithin(shapely.multipoints(points), JOIN))


def file_beside(drawing: Path | None, table_name: str) -> Path | None:
    """The one with the drawing's name, or else the table's. Names are only compared, so no other folder is reached."""
    if drawing is None:
        return None
    try:
        beside = sorted(path for path in drawing.parent.iterdir() if path.suffix.lower() == ".rul")
        beside = [path for path in beside if path.is_file() and path.resolve().parent == drawing.parent.resolve()]
    except (OSError, RuntimeError):
        return None
    stems = drawing.stem.casefold(), table_name.casefold().removesuffix(".rul")
    return next((path for stem in stems for path in beside if path.stem.casefold() == stem), None)


def load_table(path: Path | None) -> RuleTable:
    if path is None:
        raise BadTable("is not beside it as a .rul file")
    try:
        with path.open("rb") as file:
            source = file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise BadTable(f"could not be read ({error.strerror})") from None
    return parse_table(source)


def parse_table(source: bytes) -> RuleTable:
    if len(source) > MAX_TABLE_BYTES:
        raise BadTable(f"is over the limit of {MAX_TABLE_BYTES // 10**6} MB")
    text = re.sub(r"\r+\n?", "\n", source.decode(encoding_of(source), "replace"))
    head, *rules = _RULE.split(text)
    _, *pairs = _FACT.split(head)
    facts = {" ".join(key.upper().split()): value.strip() for key, value in zip(pairs[::2], pairs[1::2], strict=True)}
    sizes = facts.get("SIZE LIST", "").split()
    if not 0 < len(sizes) <= MAX_SIZES or len(set(sizes)) < len(sizes):
        raise BadTable(f"has no list of up to {MAX_SIZES} different sizes")
    if (sample := facts.get("SAMPLE SIZE", "")) not in sizes:
        raise BadTable("has no sample size that is in its size list")
    if not rules or not _END.search(rules[-1]):
        raise BadTable("is cut off: it has no END after its rules")
    moves: dict[int, Points] = {}
    line = head.count("\n") + 1
    for number, body in zip(rules[::2], rules[1::2], strict=True):
        values = _numbers(_END.split(body)[0], 2 * len(sizes))
        if values is None:
            raise BadTable(f"does not give rule {number}, at line {line}, an x and a y for each of its sizes")
        values -= values[sizes.index(sample)]
        if (moves.setdefault(int(number), values) != values).any():
            raise BadTable(f"gives rule {number} again, at line {line}, with other values")
        line += body.count("\n")
    return RuleTable(sizes, sample, SYSTEM_UNITS.get(facts.get("UNITS", "").upper()), moves)


def _numbers(body: str, count: int) -> Points | None:
    """A comma parts x from y, or is a decimal sign: only one reading gives the right count."""
    for spelled in (body.replace(",", " "), re.sub(r"(?<=\d),(?=\d)", ".", body).replace(",", " ")):
        if len(words := spelled.split()) == count:
            try:
                values = np.array(list(map(float, words))).reshape(-1, 2)
            except ValueError:
                return None
            return values if np.abs(values).max() < FARTHEST else None
    return None
