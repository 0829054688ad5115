"""A stripe or plaid on the canvas: its bands under the pieces, and the match points with their partners."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import shapely

from marker_compact.canvas import notes
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Bounds, Point, Segment
from marker_compact.model.repeat import Repeat, letters_of
from marker_compact.model.rules import name_key
from marker_compact.model.transforms import carry_point, inverse, pose_matrix
from marker_compact.order.matches.ties import garment_name, points_as_matched
from marker_compact.store.matches import MATCH_INK
from marker_compact.svg.document import Element, xml_text
from marker_compact.svg.editor import add
from marker_compact.svg.transforms import format_transform, parse_transform
from marker_core import Pose

BAND_SHARE = 0.3
"""Of the repeat: the width at which its main stripe is drawn."""
RING = 0.42
"""In font sizes."""
MOST_JOINED = 40
"""With more points than this, lines between partners would hide the marker, and only their letters tell."""


def write_bands(parent: Element, repeat: Repeat, bounds: Bounds) -> None:
    cloth = shapely.box(*bounds)
    for axis, pitch in enumerate(repeat.pitches):
        reach, boxes = BAND_SHARE * pitch / 2, []
        for middle in repeat.stripes(axis, bounds[axis] - reach, bounds[axis + 2] + reach):
            band = list(bounds)
            band[axis], band[axis + 2] = middle - reach, middle + reach
            boxes.append((shapely.box(*band) & cloth).bounds)
        if data := "".join(f"M{x:.3f},{y:.3f}H{right:.3f}V{bottom:.3f}H{x:.3f}Z" for x, y, right, bottom in boxes):
            add(parent, "path", notes.note_attributes("repeat"), d=data, style=notes.fill_style(notes.CLOTH, 0.16))


def write_matches(
    layer: Element, laid: Sequence[tuple[OrderedPiece, Pose, Element]], repeat: Repeat, bounds: Bounds, size: float
) -> None:
    """The stripes' middles run on over the pieces, whose own fill may hide the bands. A ring moves with its piece."""
    over = notes.note(layer, "repeat")
    _write_lines(over, repeat.lines(bounds), notes.line_style(size / 40, notes.CLOTH, 0.55))
    points = [(ordered, pose, group, point) for ordered, pose, group in laid for point in points_as_matched(ordered)]
    letters = letters_of(point.text for *_, point in points)
    partners: dict[tuple[str, str], list[Point]] = defaultdict(list)
    for ordered, pose, group, point in points:
        at, key = carry_point(pose_matrix(pose), point.points[0]), name_key(point.text)
        partners[garment_name(ordered, ordered.garment), key] += [at] * bool(key)
        ring = notes.note(group, "match")
        ring.set("transform", format_transform(inverse(parse_transform(group.get("transform"))).round(9)))
        style = notes.merged(notes.line_style(size / 12, MATCH_INK), "fill:#fff;fill-opacity:0.8")
        circle = add(ring, "circle", notes.numbers(cx=at[0], cy=at[1], r=RING * size), style=style)
        add(circle, "title").text = xml_text(point.text or "On the repeat")
        letter_style = notes.text_style(0.55 * size, "middle", MATCH_INK, bold=True)
        notes.write_text(ring, letters.get(key, "+"), (at[0], at[1] + 0.2 * size), letter_style)
    if len(points) <= MOST_JOINED:
        joins = [pair for own in partners.values() for pair in pairwise(sorted(own))]
        _write_lines(over, joins, notes.line_style(size / 25, MATCH_INK, 0.6, dash=size / 3))


def _write_lines(parent: Element, lines: Sequence[Segment], style: str) -> None:
    if lines:
        add(parent, "path", d="".join(f"M{a:.3f},{b:.3f}L{c:.3f},{d:.3f}" for (a, b), (c, d) in lines), style=style)
