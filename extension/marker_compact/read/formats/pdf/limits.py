"""How much of a PDF we read. Each limit is far above real use."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from marker_compact.model.message import Refusal, Setting


class Limit(NamedTuple):
    most: int
    what: str


PAGES = Limit(1000, "pages")
UNPACKED = Limit(100_000_000, "bytes once it is unpacked, pictures aside")
OPERATORS = Limit(5_000_000, "drawing commands")
PATHS = Limit(200_000, "paths and texts that show")
DRAWN = Limit(2_000_000, "paths and texts in its forms")
POINTS = Limit(5_000_000, "points in the paths that show")
LETTERS = Limit(2_000_000, "letters")
FORM_DEPTH = Limit(32, "levels of forms within forms")
NESTING = Limit(1000, "levels of saved states, layers or clips")
FONT_CODES = Limit(5_000_000, "codes in its fonts")
GLYPHS = Limit(100_000, "different letters in its fonts")
FONTS = Limit(5000, "fonts")


class PastLimit(Refusal):
    def __init__(self, limit: Limit) -> None:
        super().__init__(
            f"The PDF has more than {limit.most:,} {limit.what}, which is the most that is read. "
            "Name only the pattern's pages with ",
            Setting("pages"),
            ", or save them as a PDF of their own.",
        )


def hold(count: float, limit: Limit) -> None:
    if count > limit.most:
        raise PastLimit(limit)


@dataclass
class Budget:
    """What one file has used so far."""

    used: Counter[Limit] = field(default_factory=Counter)
    measured: set[tuple[int, int]] = field(default_factory=set)
    """The objects whose streams are counted already."""

    def spend(self, count: int, limit: Limit) -> None:
        self.used[limit] += count
        hold(self.used[limit], limit)

    def left(self, limit: Limit) -> int:
        return limit.most - self.used[limit]
