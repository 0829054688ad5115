"""What a user has put right in how a file's ink is read. It holds for every reading, and for a corrected file."""

from dataclasses import dataclass

Place = tuple[float, float]


@dataclass(frozen=True)
class LineLeftOut:
    """A line that bounds nothing. Its measures are in the drawing's own units, and so outlive another scale."""

    look: str
    """Its colour, its number of dashes and its layer."""
    middle: Place
    length: float
    all_alike: bool = False
    """Every line with its pen and on its layer is left out."""


@dataclass(frozen=True)
class Tile:
    """Where one printed page lies in the drawing that is made of them all."""

    index: int
    """Among the pages that are read."""
    origin: Place
    """Of the page's own coordinates."""
    box: tuple[float, float, float, float]
    """Of the share of it that holds the drawing, in millimetres."""
    quarters: int = 0
    """Turns, clockwise."""
    number: int = 0
    """Of its page in the file."""
    among: int = 0
    """How many pages its file has. The places of one file's pages say nothing of a file that has more."""
    loose: bool = False
    """It was dropped about there, and is still to snap to where its lines meet those of its neighbours."""


@dataclass(frozen=True)
class Mends:
    finds_pieces: bool = True
    """False leaves that to the user."""
    joins_pages: bool = True
    scale: float | None = None
    """By how much the drawing is enlarged, whatever it says of itself."""
    lines: tuple[LineLeftOut, ...] = ()
    tiles: tuple[Tile, ...] = ()
    """All of them, once one has been moved."""
