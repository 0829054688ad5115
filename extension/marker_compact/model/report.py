"""What a job found."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from marker_compact.model.cloth import Remnant
from marker_compact.model.cloth_tables import cloth_end, cloth_to_spare
from marker_compact.model.lay import Part, efficiency_on, length_on, parts_of
from marker_compact.model.order import MaterialOrder
from marker_compact.model.transforms import mirrors
from marker_core import Fault, Marker
from marker_core.verify import TOLERANCE


@dataclass(frozen=True)
class Tally:
    """What was understood of one piece: how many lie on the marker, and in what form."""

    name: str
    size: str | None
    quantity: int
    mirrored: int
    unfolded: bool
    on_fold: bool
    pinned: int
    doubled: int = 0
    """Those that lie on two plies of refolded cloth."""


@dataclass(frozen=True, eq=False)
class MarkerReport:
    order: MaterialOrder
    marker: Marker
    faults: tuple[Fault, ...] = ()
    as_it_lay: bool = False
    """The job judged this marker, or passed it over, and moved nothing."""
    before: Marker | None = None
    """The marker that the job was given, on the bolt that it was laid on."""

    @property
    def material(self) -> str:
        return self.order.material

    @property
    def complete(self) -> bool:
        return self.order.complete

    @property
    def pieces_on_remnants(self) -> list[tuple[Remnant, int]]:
        if not (remnants := self.order.cloth.remnants):
            return []
        middles = [placement.outline.representative_point() for placement in self.marker.placements]
        return [(each, sum(map(each.outline.contains, middles))) for each in remnants]

    @cached_property
    def parts(self) -> list[Part]:
        """A cutter gets a file for each."""
        return parts_of(self.marker, self.order.cloth.remnants)

    @property
    def bedfuls(self) -> list[Part]:
        """No part is called so if there is no bed."""
        return self.parts if self.marker.bolt.bed and self.marker.placements else []

    @property
    def sections(self) -> list[Part]:
        """The stretches of its bolt that no piece crosses."""
        is_divided = self.marker.placements and (self.marker.bolt.bed or self.marker.bolt.foldings)
        return self.parts if is_divided else [Part("", (0.0, 0.0, self.marker.length, self.marker.bolt.width), ())]

    @property
    def end_of_cloth(self) -> float | None:
        return cloth_end(self.order.rules.length, self.order.rules.spread, self.order.rules.repeat_length)

    @property
    def spare(self) -> float | None:
        rules = self.order.rules
        if rules.length is None:
            return None
        return cloth_to_spare(rules.length, rules.spread, self.length, rules.repeat_length)

    @property
    def fits(self) -> bool:
        return self.spare is None or self.spare >= -TOLERANCE

    @property
    def length(self) -> float:
        return length_on((each.outline for each in self.order.cloth.remnants), self.marker)

    @property
    def efficiency(self) -> float:
        return efficiency_on((each.outline for each in self.order.cloth.remnants), self.marker)

    def tallies(self, newly: bool) -> list[Tally]:
        """With `newly`, a piece counts as mirrored or unfolded only if this job made it so."""
        counts: dict[tuple[str, str | None, bool, bool], Counter[str]] = {}
        for each in self.order.pieces:
            is_counted = each.is_new or not newly
            key = each.piece.name, each.size, is_counted and bool(each.reflections), each.piece.on_fold
            mirrored = is_counted and mirrors(each.frame) and not each.as_placed
            holds = {"mirrored": mirrored, "pinned": each.piece.pinned is not None, "doubled": each.piece.doubled}
            counts.setdefault(key, Counter()).update(["all", *(word for word in holds if holds[word])])
        return [
            Tally(name, size, count["all"], count["mirrored"], unfolded, on_fold, count["pinned"], count["doubled"])
            for (name, size, unfolded, on_fold), count in counts.items()
        ]
