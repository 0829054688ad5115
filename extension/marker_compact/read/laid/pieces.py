"""The pieces of a marker as they lie, each with its marks, its grain, and the name and size that its label gives."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from marker_compact.model.pattern import Bounds
from marker_compact.read.formats.shapes import Shape, notch_shape
from marker_compact.read.formats.sheet import PENS
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Ink, Item, Place
from marker_compact.read.laid.cloth import is_header
from marker_compact.read.laid.outlines import Outline, Signs, Stroke, find_outlines
from marker_compact.read.marks.grain import find_grain
from marker_compact.read.marks.markings import find_crosses, find_markings
from marker_compact.read.marks.notches import WIDEST_ROW_MM, find_notches
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.tolerances import NOTCH_MM, ROUNDING_MM, SLIT_MM
from marker_compact.svg.transforms import Points

CUT_ROLES = ("outline", "hole")
SHORTEST_PLAIN_GRAIN_MM = 30.0
"""A line with no head that runs along the marker is the grain line, unless it may be a stroke of a letter."""
LONGEST_GRAIN_LINE_MM = 200.0
LONG_ARROW_MM = 100.0
"""A second arrow of this length may be the grain line of another piece."""
MOST_IN_A_STROKE = 100
"""Outlines that start at one place."""
LONGEST_LINE = 200
"""Letters of a label's line that are read."""
_NO_INK = Ink.on_paper((1, 1))
_SIZE = re.compile(r"[1-9]\d{0,2}(?:[.,]5)?(?:[/x-]\d\d?)?|[2-9]?X{0,5}[SL]|M", re.IGNORECASE)
_KEYS = {"n": "name", "name": "name", "piece": "name", "piece name": "name", "s": "size", "size": "size"}
_KEY = re.compile(r"(?:^|(?<=\s))((?:piece )?[A-Za-z]{1,10})\s?:\s*", re.IGNORECASE)
_BUNDLE = re.compile(r"-[A-Z]{1,2}$")
_DATE = re.compile(r"[\d\s./:-]+")
_OUR_NUMBER = re.compile(r"^#\d+ |(?:^| )#\d+$")
"""Our own files start a label with the place in the cutting order, or end one with the garment."""


@dataclass(eq=False)
class MarkerPiece:
    outline: Outline
    texts: list[Shape]
    marks: list[Shape]
    """Small ones with no role are left for the reader of any piece's marks."""
    grain: Points | None = None
    """From tail to head, if it is drawn."""
    name: str = ""
    size: str | None = None
    is_backward: bool = False
    """Where it has no grain line: its top points to the start of the marker."""
    has_another_arrow: bool = False
    has_an_open_cut: bool = False
    fold: Points | None = None
    """The ends of the edge that is not cut, for a half on folded cloth."""

    @property
    def label(self) -> list[str]:
        return [text.text or "" for text in self.texts]

    @cached_property
    def spot(self) -> Points:
        return shapely.get_coordinates(self.outline.cloth.representative_point())[0]

    def grain_line(self) -> Points:
        """As drawn, or else along the bolt, as the piece lies."""
        if self.grain is not None:
            return self.grain
        cloth, (left, _, right, _) = self.outline.cloth, self.outline.area.bounds
        level = shapely.linestrings([(left, self.spot[1]), (right, self.spot[1])])
        chord = max(shapely.get_parts(cloth.intersection(level)), key=shapely.length)
        middle, half = shapely.get_coordinates(chord.centroid)[0], min(chord.length / 4, LONGEST_GRAIN_LINE_MM / 2)
        return middle + np.array([[-half, 0], [half, 0]]) * (-1 if self.is_backward else 1)

    def read_marks(self) -> None:
        """Take its grain line out of its marks, and give roles to those that only a marker explains."""
        rim = self.outline.cloth.boundary
        shapely.prepare(rim)
        unsure = [mark for mark in self.marks if mark.role in (None, "grain", "line", *CUT_ROLES) and mark.is_stroke]
        read = set(unsure)
        kept = [replace(mark, role=mark.role or "drill") for mark in self.marks if mark not in read]
        lines = {_figure(mark): mark for mark in unsure if not _runs_along(mark.points, rim)}
        for figure in self._take_grain([*lines]):
            lines.pop(figure, None)
        for cross in find_crosses([figure for figure, mark in lines.items() if not mark.role], rim):
            kept.append(Shape("", np.array([cross[0].centre]), role="drill"))
            for figure in cross:
                del lines[figure]
        for figure, mark in lines.items():
            is_small = mark.extent <= (NOTCH_MM if figure.closed else WIDEST_ROW_MM)
            if mark.role in CUT_ROLES and is_small and find_notches([figure], [rim], self.outline.area, known=False):
                kept.append(replace(mark, role="notch"))
            elif mark.role is None and is_small:
                kept.append(mark)
            elif mark.role != "grain":
                self.has_an_open_cut |= mark.role in CUT_ROLES
                kept.append(replace(mark, role="line"))
        self.marks = kept

    def marks_with_roles(self) -> list[Shape]:
        """For a caller that cannot leave the small ones to be read later."""
        small = [_figure(mark) for mark in self.marks if mark.role is None]
        marks = [mark for mark in self.marks if mark.role]
        for each in find_markings(PieceInk(Candidate(self.outline.ring, figures=small), _NO_INK), {}):
            drawn = Shape("", np.array(each.points), size=each.size, role=each.role)
            marks.append(notch_shape(each) if each.role == "notch" else drawn)
        return marks

    def _take_grain(self, lines: list[Figure]) -> set[Figure]:
        """An arrow, or else the longest lone line that runs along the marker. Gives the figures that draw it."""
        if not lines:
            return set()
        piece = PieceInk(Candidate(self.outline.ring, figures=lines), _NO_INK)
        if grain := find_grain(piece, set()):
            self.grain = np.array(grain.ends)
            piece.lines = [line for line in lines if line not in grain.figures]
            is_long = any(line.extent >= LONG_ARROW_MM and not line.closed for line in piece.lines)
            other = find_grain(piece, set()) if is_long else None
            self.has_another_arrow = other is not None and math.dist(*other.ends) >= LONG_ARROW_MM
            return set(grain.figures)
        level = [line for line in lines if len(line.points) == 2 and np.ptp(line.points[:, 1]) <= ROUNDING_MM]
        longest = max(level, key=lambda line: line.extent, default=None)
        if longest is None or longest.extent < SHORTEST_PLAIN_GRAIN_MM:
            return set()
        self.grain = longest.points
        return {longest}


@dataclass
class Layout:
    pieces: list[MarkerPiece]
    cloth: Bounds | None
    rest: list[Shape] = field(default_factory=list)
    """What lies on no piece."""


def find_pieces(shapes: list[Shape], cloth: Bounds | None = None, by_knife: bool = False) -> Layout:
    """Their marks are not read yet."""
    shapes = [part for shape in shapes for part in _split_at_returns(shape)]
    edges = [shape for shape in shapes if shape.is_stroke and shape.role in (None, *CUT_ROLES)]
    strokes = {shape: _stroke(shape, order) for order, shape in enumerate(edges)}
    spots = dict(zip(shapes, _middles(shapes), strict=True))
    shown = [shape for shape in shapes if shape.text or shape.role in ("grain", "drill", "line")]
    signs = Signs([spots[shape] for shape in shown], [spots[shape] for shape in shown if shape.piece is not None])
    outlines = find_outlines([*strokes.values()], signs, cloth, by_knife)
    used = {stroke for outline in outlines for each in (outline, *outline.holes) for stroke in each.strokes}
    loose = [shape for shape in shapes if strokes.get(shape) not in used]
    slits = [
        replace(notch_shape(slit), piece=each.number)
        for each in strokes.values()
        if each in used
        for slit in each.slits
    ]
    spots.update(zip(slits, _middles(slits), strict=True))
    loose += slits

    pieces = [MarkerPiece(outline, [], []) for outline in outlines]
    for piece in pieces:
        piece.marks += [notch_shape(notch) for each in (piece.outline, *piece.outline.holes) for notch in each.notches]
    layout = Layout(pieces, cloth)
    for shape, owner in zip(loose, _owners(loose, [spots[shape] for shape in loose], outlines), strict=True):
        if owner is None:
            layout.rest.append(shape)
        elif shape.text:
            pieces[owner].texts.append(shape)
        else:
            pieces[owner].marks.append(shape)
    _give_names(pieces)
    return layout


def _split_at_returns(shape: Shape) -> Iterator[Shape]:
    """Where one piece starts at the end of the one before, the pen may go round both without being lifted."""
    points = shape.points
    for _ in range(MOST_IN_A_STROKE):
        if len(points) < 2 * 4 - 1:  # Two triangles.
            break
        offsets = points - points[0]
        swept = np.abs(np.cumsum(offsets[:-1, 0] * offsets[1:, 1] - offsets[:-1, 1] * offsets[1:, 0])) / 2
        returns = np.flatnonzero((np.hypot(*offsets[1:].T) <= ROUNDING_MM) & (swept > NOTCH_MM**2 / 2)) + 1
        if not len(returns) or len(points) - returns[0] < 4:
            break
        yield replace(shape, points=points[: returns[0] + 1])
        points = points[returns[0] :]
    yield shape if points is shape.points else replace(shape, points=points)


def _stroke(shape: Shape, order: int) -> Stroke:
    place = Place(role=shape.role)
    return Stroke(Item("path", id=shape.layer), place, "line", shape.points, order, PENS[""], number=shape.piece)


def _figure(mark: Shape) -> Figure:
    """Our own plots draw the grain line with the pen of any other line."""
    return Figure(Item("path"), Place(role="grain" if mark.role == "grain" else None), "line", mark.points, 0, PENS[""])


def _middles(shapes: list[Shape]) -> list[shapely.Point]:
    """Half way along each stroke, and the place of each dot and text."""
    if not shapes:
        return []
    lines = [shape.points if shape.is_stroke else shape.points.repeat(2, axis=0) for shape in shapes]
    numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return list(
        shapely.line_interpolate_point(shapely.linestrings(np.vstack(lines), indices=numbers), 0.5, normalized=True)
    )


def _runs_along(points: Points, rim: shapely.Geometry) -> bool:
    """Whether a stroke only draws the cut line again."""
    if not rim.dwithin(shapely.Point((points[0] + points[1]) / 2), SLIT_MM):
        return False
    probes = np.vstack([points, (points[:-1] + points[1:]) / 2])
    return bool(shapely.dwithin(rim, shapely.points(probes), SLIT_MM).all())


def _owners(shapes: list[Shape], spots: list[shapely.Point], outlines: list[Outline]) -> list[int | None]:
    """For each shape the piece that it lies on, or else one that it is close to."""
    owners: list[int | None] = [None] * len(shapes)
    if not shapes or not outlines:
        return owners
    cloths = [outline.cloth for outline in outlines]
    tree = shapely.STRtree(cloths)
    for piece, at in shapely.STRtree(spots).query(cloths, "intersects").T.tolist():
        owners[at] = piece
    beside = [at for at, owner in enumerate(owners) if owner is None]
    nearest = tree.query_nearest([spots[at] for at in beside] or [None], NOTCH_MM / 2, all_matches=False)
    for number, piece in nearest.T.tolist():
        at = beside[number]
        if not shapes[at].text or cloths[piece].dwithin(spots[at], ROUNDING_MM):
            owners[at] = piece
    by_number = grouped(range(len(outlines)), lambda piece: outlines[piece].number)
    for at, shape in enumerate(shapes):
        if shape.text and is_header([shape.text]):  # It stands close to the pieces at the selvedge.
            owners[at] = None
        # Where pieces overlap, or a label is beside its piece, the file's numbers know better.
        if shape.piece is not None and len(own := by_number.get(shape.piece, [])) == 1 and owners[at] != own[0]:
            is_near = cloths[own[0]].dwithin(spots[at], NOTCH_MM)
            if shape.text if owners[at] is None else is_near:
                owners[at] = own[0]
    return owners


def _give_names(pieces: list[MarkerPiece]) -> None:
    """What most labels say is the style or the customer. Sizes are given only if every piece has one."""
    labels = [[line[:LONGEST_LINE] for line in piece.label] for piece in pieces]
    counts = Counter(line for lines in labels for line in set(lines))
    read = [_name_and_size(lines, counts, len(labels)) for lines in labels]
    all_have_sizes = all(size for _, size in read)
    for number, (piece, (name, size)) in enumerate(zip(pieces, read, strict=True), 1):
        piece.name, piece.size = name or f"Piece {number}", size if all_have_sizes else None


def _name_and_size(lines: list[str], counts: Counter[str], pieces: int) -> tuple[str, str | None]:
    keyed: dict[str, str] = {}
    bare: dict[str, int] = {}
    for line in lines:
        head, *pairs = _KEY.split(_OUR_NUMBER.sub("", line))
        for key, value in zip(pairs[::2], pairs[1::2], strict=True):
            keyed.setdefault(_KEYS.get(key.lower(), ""), value.strip())
        if head.strip():
            bare[head.strip()] = counts[line]
    # Bundles are lettered, and may reach L, M and S, so a number is the likelier size.
    sizes = sorted(filter(_SIZE.fullmatch, bare), key=lambda size: not size[0].isdigit())
    size = _BUNDLE.sub("", keyed.get("size", "")) or next(iter(sizes), None)
    words = [line for line in bare if line not in sizes and not _DATE.fullmatch(line)]
    ranked = sorted(words, key=lambda line: (len(line) < 3, bare[line] == pieces))
    return keyed.get("name") or next(iter(ranked), ""), size
