"""What was understood of each piece, at a glance: a tint for its size, and badges."""

from collections.abc import Iterable, Sequence
from itertools import cycle

from marker_compact.canvas import notes
from marker_compact.canvas.captions import Spot
from marker_compact.canvas.pieces import path_data
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Matrix, Point
from marker_compact.model.transforms import axes, carry_point, inverse, pose_matrix
from marker_compact.order.adjust.buffers import grown
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add
from marker_compact.svg.transforms import format_transform, parse_transform
from marker_core import Pose

TINTS = ("#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00", "#8c6d31", "#999999", "#7b3294")
"""The first seven are Okabe and Ito's, which stay apart for the colour-blind."""
TINT_OPACITY = 0.3
TINT_TOLERANCE = 0.5
"""Millimetres by which a tint may leave the cut line, to keep the file small."""
MIRRORED, UNFOLDED, GUESSED = "mirrored", "unfolded", "grain guessed"
SIGNS = {
    MIRRORED: "M-.16,-.5V.42H-.62ZM.16,-.5V.42H.62Z",
    UNFOLDED: "M0,-.28L-.55,-.45V.33L0,.5L.55,.33V-.45ZV.5",
    GUESSED: "M-.3,-.25A.3,.3 0 1 1 .1,.03Q0,.08 0,.22M0,.46V.56",
}
"""Two facing triangles, an open book and a question mark, in a circle of radius 1. A letter would read as a size."""
BADGE_SHARE = 0.22
"""A badge's radius, of the height of the free place in its piece."""


def size_tints(materials: Iterable[MaterialOrder]) -> dict[str, str]:
    sizes = dict.fromkeys(count.size for material in materials for count in material.counts if count.size)
    return dict(zip(sizes, cycle(TINTS)))


def badges_of(ordered: OrderedPiece) -> list[str]:
    holds = {MIRRORED: ordered.is_mirror_image, UNFOLDED: ordered.reflections, GUESSED: ordered.guessed_grain}
    return [name for name, held in holds.items() if held]


def _from_bolt(group: Element) -> Matrix:
    return inverse(parse_transform(group.get("transform")))


def write_tint(group: Element, ordered: OrderedPiece, pose: Pose, colour: str) -> None:
    """In the piece's group, so that it moves, and is deleted, with the piece."""
    outline = path_data(ordered.piece.outline.simplify(TINT_TOLERANCE), decimals=1)
    style = f"{notes.fill_style(colour, TINT_OPACITY)};fill-rule:evenodd"
    matrix = (_from_bolt(group) @ pose_matrix(pose)).round(6)
    add(group, "path", notes.note_attributes("tint"), d=outline, style=style, transform=format_transform(matrix))


def write_buffer(group: Element, ordered: OrderedPiece, pose: Pose, size: float) -> None:
    outline = path_data(grown(ordered.piece, ordered.buffer).simplify(TINT_TOLERANCE), decimals=1)
    matrix = format_transform((_from_bolt(group) @ pose_matrix(pose)).round(6))
    style = notes.line_style(size / 25, notes.INK, dash=size / 3)
    add(group, "path", notes.note_attributes("buffer"), d=outline, style=style, transform=matrix)


def write_badges(group: Element, names: Sequence[str], pose: Pose, spot: Spot, largest: float) -> None:
    """Upright, in a row above the caption."""
    radius = min(largest, BADGE_SHARE * spot.height)
    x, y = carry_point(pose_matrix(pose), (spot.x, spot.y))
    above = min(0.4 * spot.height - radius, 2 * largest)
    row = notes.note(group, "badges")
    row.set("transform", format_transform((_from_bolt(group) @ axes((x, y - above), 0)).round(6)))
    for index, name in enumerate(names):
        write_badge(row, name, ((2 * index + 1 - len(names)) * 1.1 * radius, 0), radius)


def write_badge(parent: Element, name: str, at: Point, radius: float) -> None:
    colour = notes.WARNING if name == GUESSED else notes.INK
    place = f"translate({at[0]:.6g},{at[1]:.6g}) scale({radius:.4g})"
    add(parent, "circle", r="1", transform=place, style=notes.fill_style(colour, 1))
    sign = add(
        parent, "path", d=SIGNS[name], transform=place, style=f"{notes.line_style(0.14, '#fff')};stroke-linejoin:round"
    )
    add(sign, "title").text = name
