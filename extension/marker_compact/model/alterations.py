"""How a piece is altered to fit. Its top is the end of its grain that lies up the page, or else to the left."""

from dataclasses import dataclass, replace
from typing import Literal

from marker_compact.model.message import Length, Message, joined

AlterationKind = Literal["lengthening", "blend"]
"""The field in which a correction, and so its piece, keeps an alteration."""
ALTERATION_KINDS: tuple[AlterationKind, ...] = ("lengthening", "blend")


@dataclass(frozen=True)
class Lengthening:
    length: float = 0.0
    """Millimetres by which the piece is cut longer. Negative shortens it."""
    line: float | None = None
    """The share of its length that lies above the line of the change. None is its lengthen line, or its middle."""
    follows: str = ""
    """The name, as it was read, of the piece that it is sewn to and took this from."""

    def end_for_end(self) -> "Lengthening":
        """For the same piece where it is drawn the other way up."""
        return replace(self, line=_from_the_other_end(self.line))


@dataclass(frozen=True)
class Blend:
    sizes: tuple[str, str]
    """Above the line, and below it."""
    keys: tuple[str, str]
    """Of the piece in those sizes."""
    line: float | None = None
    follows: str = ""

    def end_for_end(self) -> "Blend":
        return Blend(self.sizes[::-1], self.keys[::-1], _from_the_other_end(self.line), self.follows)


Alteration = Lengthening | Blend


@dataclass(frozen=True)
class Altered:
    """What has been done to an outline already, and so is not done to it again."""

    length: float = 0.0
    sizes: tuple[str, str] | None = None

    def __bool__(self) -> bool:
        return bool(self.length or self.sizes)

    @property
    def words(self) -> Message:
        """As "shortened by 3 cm"."""
        words = []
        if self.sizes:
            words.append(Message(f"blended from size {self.sizes[0]} above to size {self.sizes[1]} below"))
        if self.length:
            words.append(Message("lengthened" if self.length > 0 else "shortened", " by ", Length(abs(self.length))))
        return joined(" and ", words)


def _from_the_other_end(line: float | None) -> float | None:
    return None if line is None else 1 - line
