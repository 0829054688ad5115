"""What a marker keeps out of sight: its patterns as they were drawn, and its order."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from marker_compact.model.pattern import Cut, Pattern

NO_SIZE = ""

PieceId = tuple[str, str]
"""A pattern piece's key and its size. It holds from one reading of a pattern to the next."""


@dataclass(frozen=True)
class Entry:
    """What the order says of one pattern piece, beyond what is drawn."""

    left_out: bool = False
    as_drawn: bool = False
    """It was taken as it lay: once, with no pair made and nothing unfolded."""
    material: str | None = None
    """The cloth that it lay on."""
    grain: float | None = None
    """The way of the marker that it lay in, for a piece with no grain line."""
    cuts: tuple[Cut, ...] | None = None
    """Its cut list, as it was stated since on a placed piece."""


@dataclass(frozen=True)
class Source:
    """One pattern, how it is read, and how many garments are wanted of it."""

    id: str
    svg: bytes
    packed: str = field(default="", compare=False)
    """The SVG as the marker holds it, once it has been packed."""
    holes: bool = False
    dpi: float | None = None
    grain: str = "auto"
    as_drawn: bool = False
    offers: tuple[str, ...] = ()
    """The sizes that it has."""
    sizes: Mapping[str, int] = field(default_factory=dict)
    """Garments of each size, before `copies`. With none, one of each size that the reader chooses."""
    copies: int = 1
    entries: Mapping[PieceId, Entry] = field(default_factory=dict)
    added: bool = False
    """It is the marker itself, as it was when pieces were added to it. Only those pieces count."""
    recovered: bool = False
    """It is what lay on a marker whose record was damaged."""
    name: str = ""
    """Of a further pattern file. The drawing's own pieces have none."""
    own_order: bool = False
    """Its garments were given for it by name. Those that are given for the whole marker leave it alone."""
    changed: bool = False
    """It was added, replaced or given another order since the last nest."""

    def called(self, piece: str) -> str:
        """A piece's name on the marker, where two patterns may each have a "Front"."""
        return f"{self.name}: {piece}" if self.name else piece


@dataclass(frozen=True)
class Record:
    sources: tuple[Source, ...] = ()
    answers: Mapping[str, str] = field(default_factory=dict)
    rules: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """Each material's rules, as its bolt states them, so that they outlive the bolt."""
    waiting: tuple[str, ...] = ()
    """The materials whose markers have not been asked for yet."""
    joining: tuple[Source, ...] = ()
    """Pattern files that were added to a drawing which is no marker yet. They follow it into `sources`."""
    of_plan: bool = False
    """It is one material's marker of a cutting plan, which has other markers for the materials that wait here."""


@dataclass(frozen=True)
class Drawing:
    """A file as it was opened: a pattern, or a marker with its record."""

    make_svg: Callable[[], bytes]
    pattern: Pattern
    """What can be seen in it."""
    record: Record
    """It has no sources unless the drawing is a marker of format 2."""
    damaged: bool = False
    """It is such a marker, or holds pieces of one, but its record is gone or cannot be read."""
    unseen: tuple[str, ...] = ()
    """The names of placed pieces that are hidden, or have lost their cut line."""

    @cached_property
    def svg(self) -> bytes:
        """Without the record and our notes. Few jobs on a marker need it."""
        return self.make_svg()
