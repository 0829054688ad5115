"""What a format is given while it decodes a file, and where it leaves its warnings and questions."""

from collections.abc import Callable
from dataclasses import dataclass, field

from marker_compact.model.mends import Tile
from marker_compact.model.pattern import MeasuredPiece, Notice
from marker_compact.model.question import Questions
from marker_compact.settings.options import Options

OnPage = Callable[[float, int], None]
"""Told how many pages are read, and of how many. While a picture is traced, the count rises by fractions."""


def pages_read(done: float, total: int) -> str:
    page, share = divmod(done, 1)
    return f"Reading page {page + 1:.0f} of {total}" + (f": {share:.0%}" if share else "")


@dataclass
class Conversion:
    options: Options
    questions: Questions
    warnings: list[Notice] = field(default_factory=list)
    tiles: list[Tile] = field(default_factory=list)
    """Where its pages have come to lie, if it has several."""
    on_page: OnPage = lambda done, total: None
    listed: list[MeasuredPiece] = field(default_factory=list)
    """On pages that are not read for pieces."""
