"""An order: what is to be cut from each material, and how it relates to the drawing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shapely import Polygon

from marker_compact.model.message import Text
from marker_compact.model.pattern import DrawnBolt, DrawnPiece, Flaw, Marking, Matrix, Origin, Pattern, Point, Remnant
from marker_compact.model.question import Question
from marker_compact.model.record import Record
from marker_compact.model.rules import Rules
from marker_compact.model.transforms import mirrors
from marker_core import Bolt, Marker, Piece

HANDS = ("first", "second")
KEPT = "kept"


@dataclass(frozen=True, eq=False)
class Adjustment:
    """How a cut line differs from the pattern's, in the piece's own coordinates."""

    stretch: Matrix
    """It makes up for the cloth's shrinkage."""
    allowance: float
    markings: tuple[Marking, ...]
    """With an allowance: the seam line, and the notches on the new edge."""


@dataclass(frozen=True, eq=False)
class OrderedPiece:
    """One piece to cut, and how to make it from a drawn one."""

    piece: Piece
    drawn: DrawnPiece
    frame: Matrix
    """From the page of `drawn` to the piece's own coordinates. It mirrors the second of a pair."""
    reflections: tuple[Matrix, ...] = ()
    """On that page: each makes one more half, or quarter, of an unfolded piece."""
    hand: str | None = None
    """For one that must never be flipped: which of a pair's `HANDS` it is, or `KEPT` if it has no known twin."""
    size: str | None = None
    garment: int = 1
    """Counted within its size."""
    as_placed: bool = False
    """It is a piece that we placed, or a plain copy of one, so its group can serve as it is."""
    origin: Origin | None = None
    """None for a piece that is not in the order."""
    guessed_grain: bool = False
    lies: Matrix | None = None
    """From its own coordinates to the drawing's page, if it is there already as it is to be cut."""
    stands_for: "OrderedPiece | None" = None
    """For a piece that an earlier run laid: the same piece as the stored pattern gives it."""
    changed: bool = False
    """Its shape was changed by hand, and is not that of the piece that it stands for."""
    adjustment: Adjustment | None = None
    buffer: float = 0.0
    """Kept clear round it, beyond the gap."""
    gives: int = 1
    """The pieces of the order that its one placement cuts: two, through two plies, unless one is to spare."""

    @property
    def stretched_frame(self) -> Matrix:
        """From the page of `drawn` to where its lines lie in the piece's own coordinates."""
        return self.adjustment.stretch @ self.frame if self.adjustment else self.frame

    @property
    def wanted(self) -> "OrderedPiece":
        return self.stands_for or self

    @property
    def is_mirror_image(self) -> bool:
        """Of what the pattern shows."""
        return self.wanted.hand == HANDS[1] if self.wanted.as_placed else mirrors(self.wanted.frame)

    @property
    def garment_name(self) -> str:
        return f"{self.size} #{self.garment}" if self.size else f"#{self.garment}"


@dataclass(frozen=True)
class Count:
    """Wanted against laid, for one name and size. A piece of the wrong shape is both missing and extra."""

    name: str
    size: str | None
    wanted: int
    missing: int
    extra: int
    spare: int = 0
    """Pieces that the second ply gives beyond the order. They do no harm, and are not `extra`."""

    @property
    def laid(self) -> int:
        return self.wanted - self.missing + self.extra


@dataclass(frozen=True, eq=False)
class LaidRemnant:
    drawn: Remnant
    to_bolt: Matrix
    """From the drawing's page."""
    outline: Polygon
    flaws: tuple[Polygon, ...]
    """Both on the bolt."""


@dataclass(frozen=True, eq=False)
class MaterialOrder:
    material: str
    rules: Rules
    bolt: Bolt
    pieces: tuple[OrderedPiece, ...]
    to_page: Matrix
    """From the bolt to the page, where it lies in the drawing."""
    anchored: bool
    """Whether that place matters, as it does for a marker, a pin or a flaw."""
    start: Marker | None = None
    """The pieces as they lie, with any new ones past their end."""
    before: Marker | None = None
    """The same on the bolt that they were laid on, if they are a marker already."""
    drawn_bolt: DrawnBolt | None = None
    flaws: tuple[Flaw, ...] = ()
    idle: bool = False
    """A marker in the drawing that this job is not about, and leaves as it is."""
    counts: tuple[Count, ...] = ()
    order_in_doubt: bool = False
    remembered: Rules | None = None
    """The rules before this job."""
    remnants: tuple[LaidRemnant, ...] = ()
    """If it is cut from these. The bolt is then a rectangle round them."""

    @property
    def allowances(self) -> list[float]:
        """Those that were added to its pieces, by its rules or by the answer to a question."""
        adjustments = (each.wanted.adjustment for each in self.pieces)
        return sorted({each.allowance for each in adjustments if each and each.allowance})

    @property
    def complete(self) -> bool:
        return not self.order_in_doubt and not any(count.missing or count.extra for count in self.counts)


@dataclass(frozen=True, eq=False)
class Uncut:
    """A piece that stays in the drawing, off the bolt."""

    drawn: DrawnPiece
    origin: Origin | None = None
    """If the stored pattern has it. Without one it is no part of the order, and a later run may take it."""
    awaits: tuple[str, ...] = ()
    """The materials for which it is set aside."""


@dataclass(frozen=True, eq=False)
class Anchor:
    """A place that moves with what it is on."""

    at: Point
    """In the coordinates of `piece` or, with none, on the drawing's page."""
    piece: OrderedPiece | None = None


@dataclass(frozen=True)
class Finding:
    """A warning or an open question, with the places that it is about."""

    text: Text
    anchors: tuple[Anchor, ...] = ()
    question: Question | None = None


@dataclass(frozen=True)
class Order:
    materials: tuple[MaterialOrder, ...]
    unit: str
    record: Record
    """As the marker is to keep it."""
    stored_patterns: Mapping[str, Pattern] = field(default_factory=dict)
    """By their sources' ids: the patterns other than the drawing itself from which pieces are made."""
    uncut: tuple[Uncut, ...] = ()
    dropped: tuple[DrawnPiece, ...] = ()
    """Pieces of the drawing that the order has no more use for."""
    grain: str | None = None
    """The way that the grain runs on the page in pieces with no grain line, if there are any."""
    findings: tuple[Finding, ...] = ()
    asked: tuple[Question, ...] = ()
    """Every question, answered or not."""
    garments: Mapping[str | None, int] = field(default_factory=dict)
    """Of each size of its first pattern."""
