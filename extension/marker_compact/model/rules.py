"""The rules of one material's marker. Each is a stored row of the table of options."""

from collections.abc import Iterable
from dataclasses import dataclass

from shapely import Polygon

from marker_core import Bolt, Folding

DEFAULT_MATERIAL = "fabric"
SWITCHED_ON = ("1", "true", "yes")
FOLDED_SPREADS = ("folded", "tubular")
REFOLDED = "refolded"
MOST_TILT = 45.0
ANY_TURN = (0.0, 90.0, 180.0, 270.0, 360.0)
"""The rotations of a piece that may lie at any angle: round the whole circle, where a typed list stops short of 360."""
MOST_SHRINKAGE = 50.0
"""Percent, either way. Felted wool comes near it."""


@dataclass(frozen=True)
class Rules:
    width: float = 0.0
    """Of the open cloth, or of the flat tube. It is 0 until it is given."""
    gap: float = 2.0
    margin: float = 0.0
    max_length: float | None = None
    spread: str = "open"
    common_line: bool = False
    repeat_length: float | None = None
    repeat_width: float | None = None
    repeat_start_length: float | None = None
    repeat_start_width: float | None = None
    """Where the middle of the first stripe lies, from the corner of the cloth as it lies."""
    rotations: tuple[float, ...] = (0.0, 180.0)
    flip: bool = False
    tilt: float = 0.0
    same_way: bool = False
    allowance: float | None = None
    shrink_length: float | None = None
    shrink_width: float | None = None
    """Percent."""
    bed: float | None = None
    """The length of the cutter's table."""
    length: float | None = None
    """Of the cloth that its user has. A marker is held against it, and is not bound by it."""

    @property
    def folded(self) -> bool:
        """Whether there is a fold for halves to lie on."""
        return self.spread in FOLDED_SPREADS

    @property
    def two_plies(self) -> bool:
        """Whether every placement cuts a left and a right."""
        return self.spread not in ("open", REFOLDED)

    @property
    def refolded(self) -> bool:
        return self.spread == REFOLDED

    @property
    def has_repeat(self) -> bool:
        return bool(self.repeat_length or self.repeat_width)

    @property
    def adjustments(self) -> tuple[float | None, ...]:
        return self.allowance, self.shrink_length, self.shrink_width

    @property
    def lying_width(self) -> float:
        return self.width / 2 if self.spread == "folded" else self.width

    def bolt(self, flaws: tuple[Polygon, ...] = (), foldings: tuple[Folding, ...] = ()) -> Bolt:
        return Bolt(
            width=self.lying_width,
            gap=self.gap,
            margin=self.margin,
            folded=self.folded,
            tubular=self.spread == "tubular",
            flaws=flaws,
            repeat_length=self.repeat_length,
            repeat_width=self.repeat_width,
            repeat_start=(self.repeat_start_length or 0.0, self.repeat_start_width or 0.0),
            max_length=self.max_length,
            common_line=self.common_line,
            bed=self.bed,
            foldings=tuple(map(self._within_the_width, foldings or [Folding()])) if self.refolded else (),
        )

    def _within_the_width(self, folding: Folding) -> Folding:
        """It may have been made for wider cloth."""
        share = self.width / 2 / max(folding.near + folding.far, self.width / 2)
        return Folding(folding.start, share * folding.near, share * folding.far)


@dataclass(frozen=True)
class PieceRules:
    """A piece's own. None leaves that to its cloth."""

    rotations: tuple[float, ...] | None = None
    flip: bool | None = None
    tilt: float | None = None
    buffer: float = 0.0
    """Kept clear round it, beyond the gap."""


def material_stated(value: str, materials: Iterable[str]) -> str:
    """By a bolt or a remnant, which may say no more than that it is one. The name of one of the `materials` is that."""
    name = value.strip()
    is_only_a_switch = name.lower() in SWITCHED_ON and not any(same_name(name, material) for material in materials)
    return DEFAULT_MATERIAL if is_only_a_switch or not name else name


def name_key(name: str) -> str:
    """Two names are one whatever their capitals and spaces."""
    return "".join(name.split()).casefold()


def same_name(a: str, b: str) -> bool:
    """Of two materials, two sizes or two match points."""
    return name_key(a) == name_key(b)
