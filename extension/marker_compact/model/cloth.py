"""One material: its rules, its flaws or remnants, and what lies on it. Lengths are millimetres on its bolt."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import shapely
from shapely import Polygon

from marker_compact.model.folding import in_the_other_ply
from marker_compact.model.form import Form
from marker_compact.model.limits import REACH_MM
from marker_compact.model.message import Text
from marker_compact.model.pattern import Marking, PieceId, Shape
from marker_compact.model.rules import PieceRules, Rules
from marker_compact.model.transforms import MIRROR, carry, shift
from marker_core import Folding, Pose
from marker_core.remnants.cloth import polygons_of

NEVER_MADE = ""


@dataclass(frozen=True)
class Flaw:
    id: int
    outline: Polygon
    folded: bool = False
    """It was drawn on cloth that lay folded in half. Its y is from the fold, and it may be in either ply."""
    remnant: int | None = None
    """The one that it is on. With none, it is on the bolt."""


@dataclass(frozen=True)
class Remnant:
    """A remnant, a hide or a sheet, with its grain along x. Its inner rings are flaws."""

    id: int
    name: str
    outline: Polygon


@dataclass(frozen=True)
class ByHand:
    """A laid piece as the canvas has it, where that is not as the project gives it. All is in its own coordinates."""

    name: str
    markings: tuple[Marking, ...]
    outline: Polygon | None = None
    """None if that is the pattern's."""
    change: Text = ""
    """What became of its outline or its marks, if that is to be asked about."""
    half: bool = False
    hand: str | None = None
    has_grain_line: bool = False
    was: Polygon | None = None
    """Its outline before that change."""
    shapes: Mapping[PieceId, Shape] = field(default_factory=dict)
    """What the change makes of its pattern piece, and of each twin that is drawn. Empty if it cannot be theirs."""
    is_made_anew: bool = False
    """From its shape, as its cut line is worked out from its art: by unfolding, or with an allowance."""


@dataclass(frozen=True)
class Placed:
    """One placement of a marker, and the piece of the order that it stands for."""

    id: int
    pattern: str
    key: str
    """Both are empty for a piece that is in no pattern."""
    size: str | None
    garment: int
    form: Form | None
    """Of that piece as it is cut. It tells a left from a right, and a half from a whole."""
    pose: Pose
    pinned: bool = False
    locked: bool = False
    """It is pinned by Inkscape's lock."""
    rules: PieceRules | None = None
    """Where they are not those of its pattern piece."""
    by_hand: ByHand | None = None
    provisional: bool = False
    """Nothing has laid it so. It is where its pattern draws it, or where it lay in another form."""
    turn_in_doubt: bool = False
    """It is pinned in a turn that the rules have since stopped allowing."""
    through_two: int = 0
    """On two plies of refolded cloth, the pieces of the order that it cuts. Any other placement has 0."""

    @property
    def stays(self) -> bool:
        return self.pinned or self.locked


@dataclass(frozen=True)
class Cloth:
    material: str
    rules: Rules = Rules()  # noqa: RUF009
    """For a bolt. While there are remnants, `lying_rules` hold."""
    named: frozenset[str] = frozenset()
    """The rules that were given for it by name. A flag or a dialog's field for all materials leaves these alone."""
    flaws: tuple[Flaw, ...] = ()
    remnants: tuple[Remnant, ...] = ()
    waiting: bool = False
    """Its marker has not been asked for yet."""
    placements: tuple[Placed, ...] = ()
    made_for: str | None = NEVER_MADE
    """None while its marker is up to date. After that, a digest of the rules and pieces that it was made for."""
    lost_pins: tuple[str, ...] = ()
    """The names of pinned pieces that a change left no place for. Each is a question."""
    foldings: tuple[Folding, ...] = ()
    """Of its marker, while it is refolded."""

    @property
    def has_marker(self) -> bool:
        return bool(self.placements) or self.made_for is None

    @property
    def is_out_of_date(self) -> bool:
        return bool(self.placements) and self.made_for is not None

    @cached_property
    def lying_rules(self) -> Rules:
        """Remnants have their own width and length, and no fold."""
        if not self.remnants:
            return self.rules
        width = max(remnant.outline.bounds[3] for remnant in self.remnants)
        spread = "open" if self.rules.folded or self.rules.refolded else self.rules.spread
        return replace(self.rules, width=width, max_length=None, length=None, spread=spread)

    @cached_property
    def lying_flaws(self) -> tuple[tuple[int, Polygon], ...]:
        """What is kept clear on the cloth as it now lies, each with its flaw's id. One flaw may give two."""
        flaws = [flaw for flaw in self.flaws if (flaw.remnant is None) == (not self.remnants)]
        return tuple((flaw.id, area) for flaw in flaws for area in _as_it_lies(flaw, self.lying_rules))

    def in_either_ply(self, area: Polygon) -> list[Polygon]:
        """On the flat cloth, of an area that is shown where refolded cloth lies. On two plies it may be the upper."""
        if not (self.lying_rules.refolded and self.foldings):
            return [area]
        return [area, *in_the_other_ply(area, self.rules.bolt(foldings=self.foldings), of_the_upper=False)]


def _as_it_lies(flaw: Flaw, rules: Rules) -> list[Polygon]:
    is_folded = rules.spread == "folded"
    if flaw.folded == is_folded:
        return [flaw.outline]
    beyond_the_fold = shapely.box(-REACH_MM, 0, REACH_MM, REACH_MM)
    if is_folded:
        from_the_fold = carry(shift(0, -rules.width / 2), flaw.outline)
        return polygons_of((from_the_fold | carry(MIRROR, from_the_fold)) & beyond_the_fold)
    ply = flaw.outline & beyond_the_fold
    return polygons_of(carry(shift(0, rules.width / 2), ply | carry(MIRROR, ply)))
