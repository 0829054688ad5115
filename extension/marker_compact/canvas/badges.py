"""What was understood of each piece, at a glance: a tint for its size, and badges."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import cycle

import shapely

from marker_compact.canvas import notes
from marker_compact.canvas.pieces import path_data
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.pattern import Pattern, Point
from marker_compact.model.transforms import inverse, pose_matrix
from marker_compact.order.adjust.buffers import grown
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add
from marker_compact.svg.transforms import format_transform, parse_transform
from marker_core import Pose

TINTS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#5e3c99", "#f0e442", "#d55e00", "#0072b2", "#8c6d31", "#a6d854")
"""For sizes from the smallest up or, where all is of one size, for materials.

Seven are Okabe and Ito's, which stay apart for the colour-blind.
"""
NO_SIZE_TINT = "#999999"
"""Of a piece that has no size, among pieces that have."""
TINT_OPACITY, RIM_OPACITY, RIM_SHADE = 0.24, 0.55, 0.9
RIM_WIDTH = 0.26
"""In font sizes: three pixels when the page is seen whole."""
WIDEST_RIM = 0.15
"""As a share of a piece's thickness."""
TINT_TOLERANCE = 0.5
"""Millimetres by which a tint may leave the cut line, to keep the file small."""
MIRRORED, UNFOLDED, GUESSED, DOUBLED = "mirrored", "unfolded", "grain guessed", "through both plies"
SIGNS = {
    MIRRORED: "M-.16,-.5V.42H-.62ZM.16,-.5V.42H.62Z",
    UNFOLDED: "M0,-.28L-.55,-.45V.33L0,.5L.55,.33V-.45ZV.5",
    GUESSED: "M-.3,-.25A.3,.3 0 1 1 .1,.03Q0,.08 0,.22M0,.46V.56",
    DOUBLED: "M-.5,-.2H.2V.5H-.5ZM-.2,-.2V-.5H.5V.2H.2",
}
"""Facing triangles, an open book, a question mark and two sheets, in a unit circle. A letter would read as a size."""

Tints = dict[str | None, str]
"""A colour for each size that is cut, from the smallest up; and last, for pieces with no size."""


def size_tints(patterns: Iterable[Pattern], materials: Iterable[MaterialOrder]) -> Tints:
    cut = dict.fromkeys(count.size for material in materials for count in material.counts if count.size)
    in_order = dict.fromkeys([*(size for size in _in_one_order(patterns) if size in cut), *cut])
    tints: Tints = dict(zip(in_order, cycle(TINTS)))
    return tints | {None: NO_SIZE_TINT}


def _in_one_order(patterns: Iterable[Pattern]) -> Sequence[str]:
    """A size that only a later pattern has goes before the next larger one that is known."""
    sizes: list[str] = []
    for pattern in patterns:
        place = len(sizes)
        for size in reversed(pattern.offered_sizes):
            if size in sizes:
                place = sizes.index(size)
            else:
                sizes.insert(place, size)
    return sizes


def badges_of(ordered: OrderedPiece) -> list[str]:
    holds = {MIRRORED: ordered.is_mirror_image, UNFOLDED: ordered.reflections, GUESSED: ordered.guessed_grain}
    holds[DOUBLED] = ordered.piece.doubled and not ordered.piece.on_fold
    return [name for name, held in holds.items() if held]


def _from_piece(group: Element, pose: Pose) -> str:
    return format_transform((inverse(parse_transform(group.get("transform"))) @ pose_matrix(pose)).round(6))


@lru_cache(maxsize=256)
def _tint_style(colour: str, rim: float) -> str:
    """A tint keeps its shape when the cut line is edited. So its rim is a band of its own colour, and no dark line."""
    shade = "#" + bytes(round(RIM_SHADE * part) for part in bytes.fromhex(colour[1:])).hex()
    fill = f"fill:{colour};fill-opacity:{TINT_OPACITY};fill-rule:evenodd;stroke-linejoin:round"
    return notes.merged(notes.line_style(rim, shade, RIM_OPACITY), fill)


def write_tint(group: Element, ordered: OrderedPiece, pose: Pose, colour: str, size: float) -> None:
    """In the piece's group, so that it moves, and is deleted, with the piece. Its rim lies inside the cut line."""
    data, rim = _within_rim(ordered.piece.outline, size)
    style = _tint_style(colour, rim)
    add(group, "path", notes.note_attributes("tint"), d=data, style=style, transform=_from_piece(group, pose))


@lru_cache(maxsize=256)
def _within_rim(cut_line: shapely.Polygon, size: float) -> tuple[str, float]:
    """The path along the middle of the rim, and the rim's width."""
    outline = cut_line.simplify(TINT_TOLERANCE)
    rim = min(RIM_WIDTH * size, WIDEST_RIM * 2 * outline.area / outline.length)
    within = outline.buffer(-rim / 2, join_style="mitre", mitre_limit=1)
    return " ".join(path_data(part, decimals=1) for part in shapely.get_parts(within)), rim


def write_buffer(group: Element, ordered: OrderedPiece, pose: Pose, size: float) -> None:
    outline = path_data(grown(ordered.piece, ordered.buffer).simplify(TINT_TOLERANCE), decimals=1)
    style = notes.line_style(size / 25, notes.INK, dash=size / 3)
    add(group, "path", notes.note_attributes("buffer"), d=outline, style=style, transform=_from_piece(group, pose))


def write_badge(parent: Element, name: str, at: Point, radius: float) -> None:
    colour = notes.WARNING if name == GUESSED else notes.INK
    place = f"translate({at[0]:.7g},{at[1]:.7g}) scale({radius:.4g})"
    add(parent, "circle", r="1", transform=place, style=notes.fill_style(colour, 1))
    sign = add(
        parent, "path", d=SIGNS[name], transform=place, style=f"{notes.line_style(0.14, '#fff')};stroke-linejoin:round"
    )
    add(sign, "title").text = name
