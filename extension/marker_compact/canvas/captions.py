"""The name, size and garment on a piece that could be mixed up with another."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.canvas.notes import text_style
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Marking
from marker_compact.model.transforms import LETTER_WIDTH, axes, carry, carry_point, heading, inverse, pose_matrix, shift
from marker_compact.store import attributes
from marker_compact.svg.document import Element, xml_text
from marker_compact.svg.editor import add, remove
from marker_compact.svg.transforms import format_transform, parse_transform
from marker_core import Pose

FONT_SIZES = (3.0, 20.0)
CLEAR_OF_LINES = 4.0


class Spot(NamedTuple):
    """The middle of a free place, its height and its length along the grain, in a piece's coordinates."""

    x: float
    y: float
    height: float
    length: float


@dataclass
class Captions:
    several_garments: bool
    _spots: dict[int, Spot] = field(default_factory=dict)

    def write(self, group: Element, ordered: OrderedPiece, pose: Pose) -> None:
        """Caption a piece of an order, or a twin whose only lettering is mirrored art."""
        for caption in attributes.having(group, "caption"):
            remove(caption)
        lettered_twin = ordered.is_mirror_image and group.find(".//{*}text") is None
        if not (self.several_garments or ordered.size or lettered_twin):
            return
        details = ordered.garment_name if self.several_garments else ordered.size or ""
        words = xml_text(f"{ordered.piece.name} {details}".strip())
        x, y, height, length = self.free_spot(ordered)
        size = float(np.clip(min(0.7 * height, 0.9 * length / (LETTER_WIDTH * len(words))), *FONT_SIZES))
        upright = (pose.orientation.angle + 90) % 180 - 90
        on_bolt = axes(carry_point(pose_matrix(pose), (x, y)), upright) @ shift(0, size / 3)
        matrix = inverse(parse_transform(group.get("transform"))) @ on_bolt
        caption = add(group, "text", attributes.spelt({"caption": "true"}), transform=format_transform(matrix))
        caption.set("style", text_style(size, "middle"))
        caption.text = words

    def free_spot(self, ordered: OrderedPiece) -> Spot:
        """Copies of one piece share it."""
        if (key := id(ordered.piece.outline)) not in self._spots:
            self._spots[key] = _free_spot(ordered)
        return self._spots[key]


def _free_spot(ordered: OrderedPiece) -> Spot:
    outline = ordered.piece.outline.simplify(1)
    marks = [mark for mark in ordered.markings if mark.role in ("label", "grain")]
    taken = shapely.union_all([_ground(mark) for mark in marks if len(mark.points) > 1])
    free = outline if (free := outline - taken).area < outline.area / 4 else free
    circle = shapely.maximum_inscribed_circle(free, max(math.sqrt(free.area) / 50, 0.01))
    (x, y), (left, _, right, _) = circle.coords[0], outline.bounds
    chords = shapely.get_parts(free & shapely.LineString([(left, y), (right, y)]))
    start, _, end, _ = min(chords, key=shapely.Point(x, y).distance).bounds
    return Spot((start + end) / 2, y, 2 * circle.length, end - start)


def _ground(mark: Marking) -> shapely.Geometry:
    if mark.role == "grain":
        return shapely.LineString(mark.points).buffer(CLEAR_OF_LINES, quad_segs=1)
    lines = mark.text.splitlines() or [""]
    box = shapely.box(0, -mark.size, LETTER_WIDTH * mark.size * max(map(len, lines)), mark.size * (len(lines) - 0.7))
    return carry(axes(mark.points[0], heading(*mark.points[:2])), box)
