"""What the user asked for, from the command line or the dialog. Lengths are millimetres.

None means "as the drawing remembers it, or else the default".
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Mode = Literal["nest", "compact", "rotate", "separate", "slide", "exact", "check"]
Grain = Literal["auto", "horizontal", "vertical"]


@dataclass(frozen=True)
class Options:
    mode: Mode = "nest"
    selection: tuple[str, ...] = ()
    """Element ids. With none, everything; for `slide`, the piece to move."""
    unit: str | None = None
    """The unit of messages and captions: mm, cm, m, in or yd."""

    width: float | None = None
    material_widths: Mapping[str, float] = field(default_factory=dict)
    gap: float | None = None
    margin: float | None = None
    max_length: float | None = None
    """0 for none, as for the repeats."""
    folded: bool | None = None
    common_line: bool | None = None
    repeat_length: float | None = None
    repeat_width: float | None = None

    rotations: tuple[float, ...] | None = None
    flip: bool | None = None
    tilt: float | None = None
    grain: Grain = "auto"

    holes: bool = False
    dpi: float | None = None

    material: str | None = None
    copies: int = 1
    sizes: Mapping[str, int] = field(default_factory=dict)
    """The sizes to cut, and how many garments of each."""
    as_drawn: bool = False
    same_way: bool | None = None
    """All pieces of one garment face the same way."""

    time: float = 10.0
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None

    direction: float = 180.0
    push: bool = False

    @property
    def keeps_arrangement(self) -> bool:
        """Whether the pieces are taken as they lie, with no copies made and nothing unfolded."""
        return self.mode not in ("nest", "exact")
