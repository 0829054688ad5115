"""What the reader finds in a document, with the elements that draw it.

All geometry is in millimetres on the page, whose origin is the page's top left corner, with y pointing down.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

import numpy as np
from lxml import etree
from numpy.typing import NDArray
from shapely import Polygon

from marker_compact.model.form import Form
from marker_compact.model.pattern import Cut, Marking, Matrix, MeasuredPiece, Notice, Point
from marker_compact.model.question import Question


@dataclass(frozen=True)
class Part:
    """An element of the document that travels with one piece, and with no other."""

    element: etree._Element
    parent_matrix: Matrix
    """From the coordinates of the element's parent to the page."""


@dataclass(frozen=True)
class Origin:
    """The piece of a stored pattern that a piece in the drawing stands for."""

    source: str
    key: str
    material: str = ""
    """That it was laid for."""


@dataclass(frozen=True)
class Placing:
    """What a piece that we placed remembers."""

    group: Part | None
    """None if it has been ungrouped."""
    matrix: Matrix | None
    """To the page from the group's coordinates, in which the true grain runs along +x."""
    stated: Mapping[str, str]
    """Our attributes on the group itself."""
    origin: Origin | None = None
    form: Form | None = None
    """Of its cut line when it was placed, in its own coordinates."""
    landmarks: tuple[NDArray[np.float64], NDArray[np.float64]] | None = None
    """A few points of its cut line: in its own coordinates when it was placed, and on the page now."""
    has_stated_grain: bool = False
    holds_flaw: bool = False
    is_intact: bool | None = None
    """Whether all in its group is as we wrote it. None if nothing shows, as before format 3."""
    captions: tuple[str, ...] = ()
    """Those of its texts that we added."""


@dataclass(frozen=True, eq=False)
class DrawnPiece:
    name: str
    outline: Polygon
    """The cut line, with its cut-outs."""
    parts: tuple[Part, ...]
    """In document order, and none inside another. A piece that we placed is one part: its group."""
    cut_element: etree._Element | None = None
    """The user's shape, in or under `parts`, that is exactly the cut line, if there is one."""
    markings: tuple[Marking, ...] = ()
    grain: tuple[Point, Point] | None = None
    """The grain line, from its tail to its head."""
    folds: tuple[tuple[Point, Point], ...] = ()
    """Two points on each drawn fold line."""
    cuts: tuple[Cut, ...] = ()
    """Empty if the drawing does not say."""
    size: str | None = None
    locked: bool = False
    settings: Mapping[str, str] = field(default_factory=dict)
    """Our attributes on its group and its outline."""
    allowance: float = 0.0
    """Millimetres of seam allowance to add, by the answer to an `allowance` question."""
    ids: tuple[str, ...] = ()
    """Of its elements."""
    outer_ids: tuple[str, ...] = ()
    """Of the groups round it."""
    placing: Placing | None = None
    stored_as: Origin | None = None
    """It was left off the bolt, and only shows a piece of the stored pattern."""
    is_as_left: bool | None = None
    """Whether such a piece is as we left it. None if nothing shows."""

    @property
    def group(self) -> Part | None:
        """Our own group, if we placed this piece."""
        return self.placing.group if self.placing else None

    @property
    def middle(self) -> Point:
        point = self.outline.representative_point()
        return point.x, point.y


@dataclass(frozen=True)
class DrawnBolt:
    """A shape that is stated to be a bolt."""

    element: etree._Element
    matrix: Matrix
    """From the rect's own coordinates to the page."""
    bounds: tuple[float, float, float, float]
    settings: Mapping[str, str]
    own_bounds: tuple[float, float, float, float] | None = None
    """In its own coordinates."""


@dataclass(frozen=True, eq=False)
class DrawnRemnant:
    """A remnant, a hide or a sheet: cloth of its own outline."""

    material: str
    name: str
    outline: Polygon
    """Its inner rings are flaws."""
    parts: tuple[Part, ...]
    """The shape or group that states it, and then what is drawn on it."""
    grain: float = 0.0
    """An angle on the page."""

    @property
    def unit(self) -> Hashable:
        """It is the same for remnants that one shape or group draws, which can only move as one."""
        return self.parts[0].element


@dataclass(frozen=True)
class DrawnIgnored:
    """Something visible that is no piece. It stays in the document, off the bolt."""

    name: str
    reason: str
    bounds: tuple[float, float, float, float]
    parts: tuple[Part, ...] = ()
    known_by_context: bool = False
    """Only the page, or the pieces round it, show that it is no piece. On a marker it must be stated to be none."""


@dataclass(frozen=True, eq=False)
class DrawnFlaw:
    outline: Polygon
    part: Part


@dataclass(frozen=True)
class DrawnPattern:
    document: etree._ElementTree
    """The user's document. It looks as it did, but paths and clones that spanned several pieces are split."""
    page_matrix: Matrix
    """From the root's user units to the page."""
    page_size: tuple[float, float]
    pieces: tuple[DrawnPiece, ...]
    unselected: tuple[DrawnPiece, ...] = ()
    """Pieces outside the selection, or of another size. Those of another size have no grain, folds or pen lines."""
    bolts: tuple[DrawnBolt, ...] = ()
    flaws: tuple[DrawnFlaw, ...] = ()
    ignored: tuple[DrawnIgnored, ...] = ()
    warnings: tuple[Notice, ...] = ()
    questions: tuple[Question, ...] = ()
    """Answered ones too."""
    remnants: tuple[DrawnRemnant, ...] = ()
    listed: tuple[MeasuredPiece, ...] = ()

    @property
    def every_piece(self) -> tuple[DrawnPiece, ...]:
        return (*self.pieces, *self.unselected)
