"""A pattern as it was understood, and as its user has corrected it.

All geometry is in millimetres on the pattern's page, whose origin is its top left corner, with y pointing down.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from shapely import Polygon

from marker_compact.model.alterations import Altered, Blend, Lengthening
from marker_compact.model.mends import Mends
from marker_compact.model.message import Text
from marker_compact.model.question import Question
from marker_compact.model.rules import PieceRules

Point = tuple[float, float]
Segment = tuple[Point, Point]
Bounds = tuple[float, float, float, float]
Matrix = NDArray[np.float64]
"""A 3 × 3 affine matrix."""
Affine = tuple[float, float, float, float, float, float]
"""Its first two rows, as plain data."""

Role = Literal["notch", "drill", "seam", "line", "grain", "fold", "label", "match"]

NO_SIZE = ""
PRINT = "print"
"""The kind of a line that only a reader of the paper needs: a letter's outline, a logo, a dimension's leader."""
STICKS_OUT_MM = 16.0
"""A piece's own ink reaches no farther past its outline than a notch does."""


@dataclass(frozen=True)
class Marking:
    """Something drawn on a piece, as a cutter needs to know it.

    A notch is a stroke of two points, or one point for a symbol; it may lie on the seam line. A drill hole is its
    centre. A label is the start of its baseline and a second point along it. A match point is one point, and its
    text is its name: with none, it lands on the repeat itself. The others are polylines.
    """

    role: Role
    points: tuple[Point, ...]
    text: str = ""
    size: float = 0.0
    """A drill hole's diameter, or a label's font size."""
    kind: str = ""
    """A notch's kind, where the drawing states one: slit, v, t, castle, check or u. A line's may be `PRINT`.

    A match point's is the repeat that it obeys: along, across or both.
    """
    mirrored: bool = False
    """A match point meets the mirror image of its partners as they are drawn, as a pocket on the other front does."""


def match_points(markings: Iterable[Marking]) -> list[Marking]:
    return [mark for mark in markings if mark.role == "match"]


@dataclass(frozen=True)
class Cut:
    """One line of a cut list. With `mirrored`, every second piece is the mirror image."""

    material: str = "fabric"
    quantity: int = 1
    mirrored: bool = False
    on_fold: bool = False
    on_bias: bool = False
    cross_grain: bool = False
    """Its grain line lies across the bolt."""
    wrong_side_up: bool = False
    """What is cut is the mirror image of what is drawn."""


@dataclass(frozen=True)
class Notice:
    """A warning, and the place on the page that it is about."""

    text: Text
    at: Point | None = None
    doubt: str = ""
    """Where what is cut may be wrong or short of something: the start of the id of the question that this becomes."""


class NotCut(Enum):
    """Why a piece is on no marker."""

    OTHER_SIZE = "other size"
    LEFT_OUT = "left out"
    """Its user said that it is no piece."""
    REPLACED = "replaced"
    """A piece that was made by hand has taken its place."""
    NONE_WANTED = "none wanted"
    """Its quantity is 0."""
    WAITING = "waiting"
    """Its material's marker has not been asked for yet."""
    NOT_IN_ORDER = "not in the order"
    """It was not selected, or lies beside a layout. A later nest may bring it in."""


class PieceId(NamedTuple):
    """It is given once, and outlives a rename and a new reading."""

    pattern: str
    key: str
    """From the name that it was first read with. Its other sizes usually have the same."""
    size: str = NO_SIZE

    def __str__(self) -> str:
        return " ".join(self).strip()


@dataclass(frozen=True)
class Art:
    """The elements that draw a piece, by their numbers in the order of its pattern's `StoredInk.art`."""

    parts: tuple[tuple[int, Affine], ...] = ()
    """Each with the way from its parent's coordinates to the page."""
    cut_line: int | None = None
    """The shape that is exactly its outline, if there is one."""
    group: int | None = None
    """Our own group, if it came from a marker."""
    svg: str = field(default="", repr=False)
    """For a piece that was made by hand: a drawing of it alone, in millimetres. The numbers are then of that."""


@dataclass(frozen=True)
class FromMarker:
    """How a piece lay on the marker that its pattern was taken from."""

    frame: Affine
    """From the page to the piece's own coordinates."""
    garment: int = 1
    scale: float = 1.0
    """By which it had been resized there."""


@dataclass(frozen=True)
class Shape:
    """A piece as it was redrawn on a marker, carried back to its pattern's page."""

    outline: Polygon
    markings: tuple[Marking, ...]
    origin: Point
    """Of the piece's own coordinates, which stay as they were before it was redrawn."""
    svg: str = field(repr=False)
    """It alone, in millimetres."""
    art: Art
    """In that drawing."""
    altered: Altered = field(default_factory=Altered)
    """What had been done to the piece when it was redrawn."""


@dataclass(frozen=True)
class Alternative:
    """A piece's place among those of which a garment may need just one, as of a short sleeve and a long one."""

    subject: str
    """The same for all of one set, as `sleeve`."""
    choices: tuple[str, ...]
    """Under which it is cut, as `short` or `view a`. An optional piece has none."""


@dataclass(frozen=True)
class FileWords:
    """What a factory's file says of a piece in words, where it knows the piece and its materials by codes."""

    style: str = ""
    description: str = ""
    material: str = ""
    """The name of the first in its cut list, as it was read."""


@dataclass(frozen=True)
class PatternPiece:
    id: PieceId
    name: str
    outline: Polygon
    """The cut line, with its cut-outs."""
    cuts: tuple[Cut, ...] = (Cut(),)
    markings: tuple[Marking, ...] = ()
    grain: Segment | None = None
    """The grain line, from its tail to its head."""
    folds: tuple[Segment, ...] = ()
    """Two points on each fold line."""
    allowance: float = 0.0
    """Millimetres of seam allowance to add, by the answer to an `allowance` question."""
    block: float = field(default=0.0, kw_only=True)
    """Millimetres that are cut with it all round, as it is fused and then cut again."""
    rules: PieceRules = field(default_factory=PieceRules)
    copy_of: str = ""
    """The key of an earlier piece that it repeats, in either hand. The two share one cut list."""
    material: str | None = None
    """That it states, or lay on. It chooses the line of its cut list if it is taken as drawn."""
    hand: str | None = None
    half: bool = False
    """It is stated to be a half, drawn as it lies on the fold of folded cloth."""
    adjusted: bool = False
    """It has an allowance or shrinkage of ours already."""
    pinned: bool = False
    from_marker: FromMarker | None = None
    art: Art = Art()
    alternative: Alternative | None = None
    altered: Altered = field(default_factory=Altered)
    """What its outline has already."""
    words: FileWords = FileWords()

    # These come from its pattern's corrections.
    renamed_from: str | None = None
    as_drawn: bool = False
    """It is cut once as it is drawn, with no pair made and nothing unfolded."""
    marker_grain: float | None = None
    not_cut: NotCut | None = None
    shape: Shape | None = None
    lengthening: Lengthening | None = None
    blend: Blend | None = None
    """These two are carried out when it is ordered. Its outline here is as it is drawn."""

    def __hash__(self) -> int:
        return hash(self.id)

    @property
    def size(self) -> str | None:
        return self.id.size or None

    @property
    def read_name(self) -> str:
        """Questions' ids are made from this, so that an answer outlives a rename."""
        return self.renamed_from or self.name

    @property
    def is_left_out(self) -> bool:
        """By its user's word, or for a piece that its user has made."""
        return self.not_cut in (NotCut.LEFT_OUT, NotCut.REPLACED)

    @property
    def own_drawing(self) -> str:
        """The SVG that holds its art, if it was redrawn or made by hand. Otherwise its pattern's does."""
        return self.art.svg or (self.shape.svg if self.shape else "")

    @property
    def to_be(self) -> Altered:
        """How it is altered when it is cut."""
        length = self.lengthening.length if self.lengthening else self.altered.length
        return Altered(length, self.blend.sizes if self.blend else self.altered.sizes)

    @property
    def has_outgrown_its_art(self) -> bool:
        """It was altered, and is still to be drawn from its outline and its markings."""
        return bool(self.altered) and not self.art.parts

    @property
    def plain_markings(self) -> list[Marking]:
        """With its grain and its folds as it has them, and not as the brackets and arrows that showed them."""
        markings = [each for each in self.markings if each.role not in ("grain", "fold")]
        markings += [Marking("grain", self.grain)] if self.grain else []
        return [*markings, *(Marking("fold", fold) for fold in self.folds)]

    @property
    def match_points(self) -> list[Marking]:
        return match_points(self.markings)

    def redrawn(self, shape: Shape) -> "PatternPiece":
        """The way of its grain and of its folds stays."""
        piece = replace(self, outline=shape.outline, markings=shape.markings, art=shape.art)
        return replace(piece, shape=shape, altered=shape.altered)

    @cached_property
    def middle(self) -> Point:
        point = self.outline.representative_point()
        return point.x, point.y


class Sides(NamedTuple):
    size: str
    """`NO_SIZE` if they are for every size."""
    length: float
    width: float


@dataclass(frozen=True)
class MeasuredPiece:
    """A piece that is given by its measures, and is not drawn."""

    name: str
    sides: tuple[Sides, ...]
    cuts: tuple[Cut, ...] = (Cut(),)
    written: str = ""
    """The line of the pattern's text that lists it."""
    at: Point | None = None
    """Where that is on the page."""
    page: int | None = None
    """Or else the page of the instructions that it is on."""


@dataclass(frozen=True)
class Ignored:
    """Something visible that is no piece."""

    name: str
    reason: str
    bounds: Bounds


@dataclass(frozen=True)
class StoredInk:
    """A pattern's drawing. A PDF or a DXF is the SVG that it was converted to."""

    svg: bytes = field(repr=False)
    """As it came in. It is read again only if its user asks, or answers one of the reader's questions."""
    art: bytes = field(repr=False)
    """The same, with each path and clone that spanned several pieces split among them. Empty if there was none."""
    to_page: Affine
    """From its user units."""
    page_size: Point


@dataclass(frozen=True)
class Queries:
    """What the reader had to say."""

    questions: tuple[Question, ...] = ()
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Reading:
    """All that was understood of one drawing, in every size."""

    ink: StoredInk
    pieces: tuple[PatternPiece, ...]
    ignored: tuple[Ignored, ...] = ()
    sizes: tuple[str, ...] = ()
    """Those that were chosen when it was read, which are cut while no others are ordered."""
    queries: Queries = Queries()
    """About those sizes."""
    queries_of_all_sizes: Queries | None = None
    """None if it has no others."""
    holes: bool = False
    dpi: float | None = None
    mends: Mends = field(default_factory=Mends)
    listed: tuple[MeasuredPiece, ...] = field(default=(), kw_only=True)
    """The pieces that its text gives by their measures. Each is offered by a question."""

    def __hash__(self) -> int:
        return hash(self.ink.svg)


@dataclass(frozen=True)
class MadePiece:
    """A piece that its user has made, and how, so that it can be made again from a corrected file."""

    piece: PatternPiece
    way: Literal["traced", "joined", "split", "measured", "seamed"]
    of: tuple[PieceId, ...] = ()
    """The pieces that were joined, or the one that was split or seamed. They are left out."""
    points: tuple[Point, ...] = ()
    """One on the joined edge of each piece. Or the ends of the split, and one on this side of it."""
    queries: Queries = Queries()
    """What the reader had to say of its labels and marks."""
    allowance: float = 0.0
    """That was added where a seam took the place of a fold."""


@dataclass(frozen=True)
class Correction:
    """What has been said of one piece, beyond what is drawn. None leaves that as it was read."""

    name: str | None = None
    cuts: tuple[Cut, ...] | None = None
    grain: Segment | None = None
    folds: tuple[Segment, ...] | None = None
    buffer: float | None = None
    marks_added: tuple[Marking, ...] = ()
    """Notches, drill holes and match points."""
    marks_removed: tuple[Marking, ...] = ()
    """Of those that were read. Its grain line may be one."""
    not_cut: NotCut | None = None
    as_drawn: bool = False
    """It was taken as it lay in a layout."""
    material: str | None = None
    """The cloth that it lay on."""
    marker_grain: float | None = None
    """The way of the marker that it lay in, for a piece with no grain line."""
    shape: Shape | None = None
    trial: Shape | None = None
    """It is cut in this shape for now, while that is a question."""
    lengthening: Lengthening | None = None
    blend: Blend | None = None
    block: float | None = None


@dataclass(frozen=True)
class MatchOffer:
    """What was found to match on a cloth with a repeat, for pieces that had no match point."""

    choice: str
    """That was carried out, by adding points to the pieces' corrections."""
    seams: tuple[tuple[PieceId, PieceId], ...] = ()
    hems: tuple[PieceId, ...] = ()
    """Both are of one size, to word the question by."""
    names: tuple[str, ...] = ()
    """Of the points that were added."""
    declined: tuple[str, ...] = ()
    """Those of them that were taken off since."""
    found_in: str = ""
    """A digest of the pieces. When they change, the points are found anew."""


@dataclass(frozen=True)
class Pattern:
    id: str
    name: str
    reading: Reading
    corrections: Mapping[PieceId, Correction] = field(default_factory=dict)
    sizes: Mapping[str, int] = field(default_factory=dict)
    """Garments of each size, before `copies`. With none, one of each size that was chosen when it was read."""
    copies: int = 1
    own_order: bool = False
    """Its garments were given for it by name. Those that are given for the whole marker leave it alone."""
    grain: str = "auto"
    as_drawn: bool = False
    prefix: str = ""
    """Before its pieces' names and its messages, where two patterns may each have a "Front"."""
    suffix: str = ""
    """After its questions' ids."""
    pasted: bool = False
    """Its pieces were drawn or pasted into the marker, whose drawing is its ink. They go into each garment."""
    recovered: bool = False
    """It is what lay on a marker whose record was damaged."""
    made: tuple[MadePiece, ...] = ()
    """In the order in which they were made, as one may be made of others."""
    match_offers: Mapping[str, MatchOffer] = field(default_factory=dict)
    """By material."""

    def correction(self, piece: PieceId) -> Correction:
        return self.corrections.get(piece, Correction())

    def with_corrections(self, corrections: Mapping[PieceId, Correction]) -> "Pattern":
        """In place of what was said of those pieces. None is kept that says nothing."""
        every = {**self.corrections, **corrections}
        return replace(self, corrections={id: said for id, said in every.items() if said != Correction()})

    def without_made(self, ids: Collection[PieceId]) -> "Pattern":
        """What was said of those pieces goes with them."""
        corrections = {id: said for id, said in self.corrections.items() if id not in ids}
        return replace(self, corrections=corrections, made=tuple(x for x in self.made if x.piece.id not in ids))

    @cached_property
    def uncorrected(self) -> tuple[PatternPiece, ...]:
        """In every size, as they were read or made."""
        return (*self.reading.pieces, *(each.piece for each in self.made))

    @cached_property
    def pieces(self) -> tuple[PatternPiece, ...]:
        """In every size, as corrected. Those that are not cut are among them."""
        return tuple(map(self._corrected, self.uncorrected))

    @cached_property
    def offered_sizes(self) -> tuple[str, ...]:
        """The smallest first, by the largest piece of each."""
        largest: dict[str, float] = {}
        for piece in self.uncorrected:
            if piece.size:
                largest[piece.size] = max(largest.get(piece.size, 0), piece.outline.area)
        return tuple(sorted(largest, key=largest.__getitem__))

    def has_traced(self, ink: Bounds) -> bool:
        """Whether some ink lies on a piece that was made of it, and so is not left out after all."""
        left, top, right, bottom = ink
        return any(
            max(box[0] - left, box[1] - top, right - box[2], bottom - box[3]) <= STICKS_OUT_MM
            for box in self._traced_boxes
        )

    @cached_property
    def _traced_boxes(self) -> list[Bounds]:
        return [each.piece.outline.bounds for each in self.made if each.way == "traced"]

    def _corrected(self, piece: PatternPiece) -> PatternPiece:
        if piece.id not in self.corrections and not self.as_drawn and not piece.from_marker:
            return piece
        said = self.correction(piece.id)
        as_drawn = said.cuts is None and (said.as_drawn or self.as_drawn or piece.from_marker is not None)
        cuts = said.cuts or piece.cuts
        if said.material and said.cuts is None and not as_drawn:
            cuts = (replace(cuts[0], material=said.material),)
        piece = replace(
            piece,
            cuts=cuts,
            as_drawn=as_drawn,
            material=said.material or piece.material,
            marker_grain=said.marker_grain,
            not_cut=said.not_cut,
            lengthening=said.lengthening,
            blend=said.blend,
        )
        if shape := said.trial or said.shape:
            piece = piece.redrawn(shape)
        if said.marks_added or said.marks_removed:
            kept = [each for each in piece.markings if each not in said.marks_removed]
            # A shape was taken from a marker, which showed the match points that had been added by then.
            drawn = {each.text for each in match_points(kept) if shape and each.text}
            added = (each for each in said.marks_added if each.role != "match" or each.text not in drawn)
            has_no_grain = any(each.role == "grain" for each in said.marks_removed)
            piece = replace(piece, markings=(*kept, *added), grain=None if has_no_grain else piece.grain)
        if said.name is not None:
            piece = replace(piece, name=said.name, renamed_from=piece.name)
        if said.grain is not None:
            piece = replace(piece, grain=said.grain, markings=_with_lines(piece.markings, "grain", (said.grain,)))
        if said.folds is not None:
            piece = replace(piece, folds=said.folds, markings=_with_lines(piece.markings, "fold", said.folds))
        if said.buffer is not None:
            piece = replace(piece, rules=replace(piece.rules, buffer=said.buffer))
        if said.block is not None:
            piece = replace(piece, block=said.block)
        return piece


def _with_lines(markings: tuple[Marking, ...], role: Role, lines: tuple[Segment, ...]) -> tuple[Marking, ...]:
    others = (marking for marking in markings if marking.role != role)
    return (*others, *(Marking(role, line) for line in lines))
