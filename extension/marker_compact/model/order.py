"""An order: the pieces that a project wants from each cloth, met with those that lie on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from marker_compact.model.cloth import ByHand, Cloth, Placed
from marker_compact.model.form import Form
from marker_compact.model.message import Text
from marker_compact.model.pattern import Marking, Matrix, NotCut, PatternPiece, Point
from marker_compact.model.question import Question
from marker_compact.model.rules import PieceRules, Rules
from marker_compact.model.transforms import mirrors
from marker_core import Bolt, Marker, Piece

HANDS = ("first", "second")
KEPT = "kept"
MAKING_MODES = ("nest", "exact", "update")

Garments = Mapping[str | None, int]
"""How many of each size. A pattern with no sizes has the one size None."""


@dataclass(frozen=True)
class Scope:
    """What one job is about."""

    mode: str = "check"
    idle: frozenset[str] = frozenset()
    """The materials whose markers it leaves as they are."""
    held: frozenset[int] = frozenset()
    """The placements that stay where they are, as they are not selected."""

    @property
    def makes_pieces(self) -> bool:
        """Whether it gives each marker exactly the pieces of its order. Other jobs keep what lies."""
        return self.mode in MAKING_MODES


@dataclass(frozen=True, eq=False)
class Adjustment:
    """How a cut line differs from the pattern's, in the piece's own coordinates."""

    stretch: Matrix
    """It makes up for the cloth's shrinkage."""
    allowance: float
    markings: tuple[Marking, ...]
    """With an allowance: the seam line, and the notches on the new edge. In a block: its true outline."""
    block: float = 0.0

    @property
    def width(self) -> float:
        """Of all that was added round it."""
        return self.allowance + self.block


@dataclass(frozen=True, eq=False)
class OrderedPiece:
    """One piece to cut, and how it is made from a drawn one."""

    piece: Piece
    drawn: PatternPiece
    frame: Matrix
    """From the page of `drawn` to the piece's own coordinates. It mirrors the second of a pair."""
    reflections: tuple[Matrix, ...] = ()
    """On that page: each makes one more half, or quarter, of an unfolded piece."""
    hand: str | None = None
    """For one that must never be flipped: which of a pair's `HANDS` it is, or `KEPT` if it has no known twin."""
    size: str | None = None
    garment: int = 1
    """Counted within its size."""
    form: Form | None = None
    """As its pattern gives it."""
    markings: tuple[Marking, ...] = ()
    """All that is on it as it is cut, in its own coordinates."""
    rules: PieceRules = field(default_factory=PieceRules)
    adjustment: Adjustment | None = None
    pieces_cut: int = 1
    """The pieces of the order that its one placement cuts: two, through two plies, unless one is to spare."""
    shared_with: int | None = None
    """The garment of its size that gets the piece from the other ply, if that is not its own."""
    guessed_grain: bool = False
    as_placed: bool = False
    """It came from a marker, and is cut just as it was there."""
    placed: Placed | None = None
    """How it lies, if it is on the marker."""
    extra: bool = False
    """It lies on the marker, and the order does not ask for it."""
    changed: bool = False
    """It was changed by hand, and that is still a question."""

    @property
    def stretched_frame(self) -> Matrix:
        """From the page of `drawn` to where its lines lie in the piece's own coordinates."""
        return self.adjustment.stretch @ self.frame if self.adjustment else self.frame

    @property
    def prefix(self) -> str:
        """Before its name: that of its pattern, where a marker has several."""
        return self.piece.name.removesuffix(self.drawn.name)

    @property
    def buffer(self) -> float:
        return self.rules.buffer

    @property
    def through_two(self) -> int:
        return self.pieces_cut if self.piece.doubled else 0

    @property
    def is_new(self) -> bool:
        return self.placed is None or self.placed.provisional

    @property
    def by_hand(self) -> ByHand | None:
        return self.placed.by_hand if self.placed else None

    @property
    def is_mirror_image(self) -> bool:
        """Of what the pattern shows."""
        return self.hand == HANDS[1] if self.as_placed else mirrors(self.frame)

    @property
    def garment_name(self) -> str:
        return f"{self.size} #{self.garment}" if self.size else f"#{self.garment}"


@dataclass(frozen=True, eq=False)
class OrderedCutting:
    """How a pair, a half or a piece that is wanted once may be cut from refolded cloth."""

    singly: tuple[OrderedPiece, ...]
    """From one ply. Empty if it may not be."""
    doubled: OrderedPiece | None = None
    """Through two."""

    @property
    def every_piece(self) -> tuple[OrderedPiece, ...]:
        return (*self.singly, *filter(None, [self.doubled]))

    def pieces(self, doubled: bool) -> tuple[OrderedPiece, ...]:
        return (self.doubled,) if self.doubled and (doubled or not self.singly) else self.singly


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
    changed: int = 0
    """Of those that are both missing and extra, the ones that were changed by hand."""

    @property
    def laid(self) -> int:
        return self.wanted - self.missing + self.extra


@dataclass(frozen=True, eq=False)
class MaterialOrder:
    cloth: Cloth
    bolt: Bolt
    """On remnants, it is a rectangle round them, in which all that is not cloth is a flaw."""
    pieces: tuple[OrderedPiece, ...]
    start: Marker | None = None
    """The pieces as they lie, with any new ones past their end. None if too few lie for that to be a start."""
    idle: bool = False
    counts: tuple[Count, ...] = ()
    order_in_doubt: bool = False
    cuttings: tuple[OrderedCutting, ...] = ()
    """For a search on refolded cloth, which chooses among them. Its `pieces` are one way of each in turn."""
    is_uneven: bool = False
    """Its plaid was said to look different from its other end."""

    @property
    def material(self) -> str:
        return self.cloth.material

    @property
    def rules(self) -> Rules:
        return self.cloth.lying_rules

    @property
    def doubled(self) -> tuple[bool, ...]:
        """For each cutting, whether it is now cut through two plies."""
        pieces = set(self.pieces)
        return tuple(each.doubled in pieces for each in self.cuttings)

    @property
    def allowances(self) -> list[float]:
        """Those that were added to its pieces, by its rules or by the answer to a question."""
        adjustments = (each.adjustment for each in self.pieces)
        return sorted({each.allowance for each in adjustments if each and each.allowance})

    @property
    def blocks(self) -> dict[str, float]:
        """The width of each piece's that has one, by its name."""
        adjustments = ((each.piece.name, each.adjustment) for each in self.pieces)
        return {name: each.block for name, each in adjustments if each and each.block}

    @property
    def complete(self) -> bool:
        return not self.order_in_doubt and not any(count.missing or count.extra for count in self.counts)


@dataclass(frozen=True, eq=False)
class Uncut:
    piece: PatternPiece
    why: NotCut
    awaits: tuple[str, ...] = ()
    """The materials for which it is set aside."""


@dataclass(frozen=True, eq=False)
class Anchor:
    """A place that moves with what it is on."""

    at: Point
    piece: OrderedPiece | None = None
    """In whose coordinates it is."""
    pattern: str | None = None
    """Or on whose page. With neither, it is on the page of the canvas that the project was opened from."""


@dataclass(frozen=True)
class Finding:
    """A warning or an open question, with the places that it is about."""

    text: Text
    anchors: tuple[Anchor, ...] = ()
    question: Question | None = None
    pattern: str | None = None
    """The id of the pattern that raises it, whatever the cloth."""


@dataclass(frozen=True)
class Order:
    materials: tuple[MaterialOrder, ...]
    """Those that are cut from or have pieces on them, and do not wait."""
    unit: str
    waiting: tuple[str, ...] = ()
    uncut: tuple[Uncut, ...] = ()
    grain: str | None = None
    """The way that the grain runs on the page in pieces with no grain line, if there are any."""
    findings: tuple[Finding, ...] = ()
    asked: tuple[Question, ...] = ()
    """Every question, answered or not."""
