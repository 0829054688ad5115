"""What a reader of a marker file hands on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from marker_compact.model.rules import REFOLDED, same_name
from marker_compact.read.formats.shapes import Shape
from marker_compact.settings.options import Options
from marker_core import MarkerError

UNFINISHED = "unfinished"
_REFOLDED = re.compile(rf"{REFOLDED} (\d{{1,9}}(?:\.\d+)?) (\d{{1,9}}(?:\.\d+)?)")


@dataclass(frozen=True)
class MarkerFile:
    kind: str
    """What messages call it."""
    shapes: list[Shape]
    """In millimetres on the page and in the file's order, with the roles that the file states."""
    material: str = "fabric"
    knife_only: bool = False
    """Its cut lines are stated as such, so a ring inside a piece is a cut-out, and no ring is a frame."""
    cloth: tuple[float, float, float, float] | None = None
    """The bounds of the marker, if the file states them other than by a frame."""
    cut_off: MarkerError | None = None
    """The refusal that is due if the stroke on the layer `UNFINISHED` turns out to be no whole line."""
    step: float = 0.0
    """Millimetres to which its coordinates are rounded, where that is coarse enough to show."""
    spread: str = "open"
    """How its cloth lies, which only files of our own say."""
    names: Mapping[int, tuple[str, str | None]] = field(default_factory=dict)
    """The name and size of each piece by its number, where the file states them other than in labels."""

    @property
    def depths(self) -> tuple[float, float]:
        """Of the two plies at the top of a refolded section, and of those at its bottom. They follow its spread."""
        stated = _REFOLDED.fullmatch(self.spread)
        return (float(stated[1]), float(stated[2])) if stated else (0.0, 0.0)


def given_width(options: Options, material: str) -> float | None:
    named = (own["width"] for name, own in options.by_material.items() if "width" in own and same_name(name, material))
    return next(named, options.width)
