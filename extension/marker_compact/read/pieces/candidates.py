"""A piece, or a thing that is none, while its figures are being gathered."""

from dataclasses import dataclass, field
from functools import cached_property

import shapely
from shapely import Polygon

from marker_compact.read import places
from marker_compact.read.ink import Figure, Item
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.clues import Suspicion


@dataclass(eq=False)
class Candidate:
    ring: Ring
    suspicion: Suspicion | None = None
    """What it is, if it is no piece."""
    unit: Item | None = None
    holes: list[Ring] = field(default_factory=list)
    inner: list[Ring] = field(default_factory=list)
    """The other rings that lie on it."""
    figures: list[Figure] = field(default_factory=list)
    wanted: bool = True
    """It is of a size that is to be cut."""

    @property
    def reason(self) -> str | None:
        """Why it is no piece."""
        return self.suspicion.reason if self.suspicion else None

    @property
    def hosts(self) -> bool:
        """What lies on it belongs to it. That is not so of a frame."""
        return not (self.suspicion and self.suspicion.see_through)

    @property
    def placed(self) -> bool:
        return places.is_placed(self.unit)

    @property
    def size(self) -> str | None:
        stated = (figure.place.size for figure in self.figures if figure.place.size and self.placed)
        return self.ring.size_name or next(stated, None)

    @cached_property
    def outline(self) -> Polygon:
        if not self.holes:
            return self.ring.area
        rest = shapely.get_parts(self.ring.area.difference(shapely.union_all([hole.area for hole in self.holes])))
        rest = sorted(rest, key=lambda part: -part.area)
        if not rest or rest[0].is_empty or sum(part.area for part in rest[1:]) > 0.02 * rest[0].area:
            self.ring.remark("would fall apart at its cut-outs, so it is cut without them.", "piece-cut-outs")
            self.holes = []
            return self.ring.area
        return rest[0]
