"""How much of a drawing we read. Each limit is far above real use, and keeps a refusal quick and small."""

from marker_core import MarkerError

FILE_BYTES = 100_000_000
RECORD_BYTES = 500_000_000
"""Of one stored reading, unpacked: its art, and every point of its pieces."""
ELEMENTS = 400_000
ATTRIBUTES = 3_000_000
DEPTH = 150
CLONED_ELEMENTS = 300_000
BYTES_PER_CLONED_ELEMENT = 1000
"""A long path or an embedded picture counts as many."""
PATH_BYTES = 10_000_000
PATH_NUMBERS = 4_000_000
"""In all paths together; equal paths count once."""
VERTICES = 10_000_000
FLATNESS_MM = 0.0038
"""Between a curve and its chords. With the rounding of an SVG's scale, they stay within 0.004 mm."""
FIGURES = 200_000
PIECES = 10_000
REMNANTS = 500
MATCH_POINTS = 100
"""Of one piece."""
MATCH_NAME = 200
"""Letters."""
WIDEST_ADDITION_MM = 1000.0
"""Of a seam allowance, a buffer or a block."""
REACH_MM = 1e7
"""No point lies farther from the page's corner."""
NOUGHT = 1e-100
"""A coordinate below this is 0. Near the smallest floats, GEOS may never finish simplifying a ring."""
CONTACTS = 2_000_000
"""Pairs of shapes, or of line ends, that lie on each other."""
STYLE_RULES = 20_000
SELECTOR_SIZE = 100_000
"""Of all selectors together. A plain one counts 1, and each step to an ancestor or an earlier sibling doubles it."""
SELECTOR_TRIES = 50_000_000
"""The most ways in which one selector might be tried on the elements."""


def hold(count: float, limit: int, what: str, cure: str = "Delete what is not pattern, or split the file.") -> None:
    """Refuse the drawing if `count` is past `limit`."""
    if not count <= limit:
        raise MarkerError(f"The drawing has more than {limit:,} {what}, which is the most that is read. {cure}")


def hold_pieces(count: int) -> None:
    hold(count, PIECES, "pieces", "Split it into several markers.")


def hold_contacts(count: int) -> None:
    hold(count, CONTACTS, "pairs of shapes that lie on each other", "Spread them out.")
