"""The drawing that a project was opened from, and what each thing on it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from shapely import Polygon

from marker_compact.canvas.bolt_frame import BoltFrame, bolt_under, drawn_frames
from marker_compact.canvas.remnant_row import LaidRemnant
from marker_compact.model.pattern import Matrix, PieceId, Point, Reading
from marker_compact.model.rules import same_name
from marker_compact.store.record import Record
from marker_compact.svg.adopting import Lender
from marker_compact.svg.drawn import DrawnFlaw, DrawnPattern, DrawnPiece


@dataclass(frozen=True, eq=False)
class Lying:
    """The piece on the canvas that a placement was read from."""

    drawn: DrawnPiece
    frame: Matrix
    """From the page to the piece's own coordinates."""


@dataclass(frozen=True, eq=False)
class LaidFlaw:
    drawn: DrawnFlaw
    to_bolt: Matrix
    """From the page."""
    outline: Polygon
    """On the bolt."""


@dataclass(frozen=True, eq=False)
class Canvas:
    """Nothing changes its document: a project is drawn into a copy."""

    drawn: DrawnPattern
    record: Record
    selected: frozenset[DrawnPiece]
    """With no selection, all but those of sizes that were not chosen."""
    own: Mapping[DrawnPiece, PieceId] = field(default_factory=dict)
    """The pieces that are themselves those of a pattern: all of a pattern's file, or those pasted into a marker."""
    own_reading: Reading | None = None
    """Of that pattern."""
    frames: Mapping[str, BoltFrame] = field(default_factory=dict)
    """Where each cloth lies, whether a bolt is drawn for it or not."""
    remnants: Mapping[str, list[LaidRemnant]] = field(default_factory=dict)
    flaws: Mapping[str, list[LaidFlaw]] = field(default_factory=dict)
    lying: Mapping[int, Lying] = field(default_factory=dict)
    """By the placements' ids."""
    has_remarks: bool = False
    places: Mapping[str, Point] | None = None
    """If it was found untouched, and so was not read: where each of its questions is on the page."""

    @cached_property
    def bolts(self) -> dict[str, BoltFrame]:
        """Those that are drawn."""
        return drawn_frames(self.drawn.bolts)

    @cached_property
    def lender(self) -> Lender:
        return Lender(self.drawn.document.getroot())

    def bolt_of(self, material: str) -> BoltFrame | None:
        return next((frame for name, frame in self.bolts.items() if same_name(name, material)), None)

    def to_page(self, material: str) -> Matrix:
        """From a cloth's bolt."""
        return self.frames[material].matrix if material in self.frames else np.eye(3)

    def in_no_pattern(self) -> list[DrawnPiece]:
        """The pieces that lie beside a marker, and that no job has taken in."""
        lying = {each.drawn for each in self.lying.values()}
        return [each for each in self.drawn.every_piece if each not in lying and self.stands_for(each) is None]

    def bolt_under(self, drawn: DrawnPiece) -> str | None:
        return bolt_under(drawn.outline, self.bolts)

    def lies_on(self, drawn: DrawnPiece, material: str) -> bool:
        return same_name(self.bolt_under(drawn) or "", material)

    def stands_for(self, drawn: DrawnPiece) -> PieceId | None:
        """The pattern piece that a piece off the bolt is, or shows."""
        if drawn.stored_as and drawn.stored_as.source in self.record.pattern_ids:
            return PieceId(drawn.stored_as.source, drawn.stored_as.key, drawn.size or "")
        return self.own.get(drawn)
