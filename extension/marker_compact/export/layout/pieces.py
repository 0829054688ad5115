"""The pieces in a layout, each with its grain, and its name or else its number. Face down, it is shaded."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from marker_compact.export.labels import CAP_HEIGHT, room_in
from marker_compact.export.layout.cloth import ShownCloth
from marker_compact.export.layout.picture import WHITE, Picture, Style, Words, arrow, width_of, wrapped
from marker_compact.export.lettering import in_words, one_line
from marker_compact.export.lying import two_plies_of
from marker_compact.export.marks import Polyline, ends_of, grain_lines, is_face_down, is_on_fold
from marker_compact.model.lay import LaidPiece, Lay
from marker_core import Placement

PAPER, OUTLINE, GRAIN = Style(fill=WHITE), Style(0.25), Style(0.22)
SHADING, SHADING_STEP = Style(0.14, ink="#5a5a5a"), 1.1
TURNED_OVER = Style(0.2, dashes=(2.0, 0.6, 0.3, 0.6))
FLATNESS = 0.03
NAME_SIZES = (4.2, 3.7, 3.2, 2.8, 2.5, 2.2)
NUMBER_SIZES = (3.2, 2.6, 2.2, 1.9)
"""The last of each can still be read at arm's length, from a desk printer."""
ROW, PADDING = 1.15, 0.15
"""In font sizes."""
SHORTEST_ARROW, LONGEST_ARROW = 2.2, 28.0
ARROW_ROOM = 0.9
"""A name must leave so much on each side of an arrow, or it gives way to the number."""
MOST_NAMED = 8
"""Of the pieces on two plies. More would make the caption crowd the picture out."""
ALONG, UP = np.array([1.0, 0.0]), np.array([0.0, -1.0])

Kind = tuple[str, str | None]
"""A piece's name and size. All the pieces of one kind have one number."""


@dataclass(frozen=True)
class ShownPiece:
    placement: Placement
    laid: LaidPiece
    number: int
    name: str
    is_on_fold: bool
    is_on_two_plies: bool

    @property
    def is_face_down(self) -> bool:
        return is_face_down(self.placement, self.laid)

    @property
    def plies(self) -> str:
        """What comes of its second ply."""
        if self.is_on_fold:
            return "on the fold"
        if not self.is_on_two_plies:
            return ""
        return "a pair" if self.laid.pieces_cut == 2 else "one to spare"

    @property
    def grain(self) -> Polyline:
        """The way that the arrow on its paper runs."""
        if lines := grain_lines(self.laid):
            tail, head = ends_of(lines[0])
            return (head - tail) / math.dist(head, tail)
        return self.placement.pose.orientation.matrix[:, 0]


def kinds_of(lay: Lay) -> dict[Kind, tuple[int, str]]:
    """The number of each, and its name as it is shown. Numbers follow names, and so are the same on every width."""
    found = dict.fromkeys((piece.name, laid.size) for piece, laid in zip(lay.marker.pieces, lay.pieces, strict=True))
    has_sizes = len({size for _, size in found} - {None}) > 1
    kinds = {}
    for number, (name, size) in enumerate(sorted(found, key=lambda kind: kind[0].casefold()), 1):
        words = one_line(lay.descriptions.get(name, "")) or _in_plain_words(one_line(name))
        kinds[name, size] = number, f"{words}, {one_line(size)}" if size and has_sizes else words
    return kinds


def _in_plain_words(name: str) -> str:
    """So that `collarStand` can be set in two rows."""
    spaced = in_words(name)
    return name if spaced == name else spaced[0] + spaced[1:].lower()


def shown_pieces(lay: Lay, kinds: Mapping[Kind, tuple[int, str]]) -> list[ShownPiece]:
    """Of one part."""
    bolt, pieces = lay.marker.bolt, []
    all_on_two = not bolt.foldings and bool(two_plies_of(lay))
    for placement, laid in zip(lay.marker.placements, lay.pieces, strict=True):
        number, name = kinds[placement.piece.name, laid.size]
        on_two = all_on_two or placement.piece.doubled
        pieces.append(ShownPiece(placement, laid, number, name, is_on_fold(placement, bolt), on_two))
    return pieces


def through_two_plies(pieces: Sequence[ShownPiece]) -> str:
    doubled = sorted({piece.name for piece in pieces if piece.is_on_two_plies}, key=str.casefold)
    if not doubled:
        return ""
    if all(piece.is_on_two_plies for piece in pieces):
        return "Cut every piece through both plies."
    if len(doubled) > MOST_NAMED:
        return "Where the cloth is double, cut through both plies."
    return f"Cut through two plies: {'; '.join(doubled)}."


def add_pieces(
    picture: Picture, pieces: Sequence[ShownPiece], stripes: Picture, stretch: ShownCloth, scale: float
) -> list[ShownPiece]:
    """Their paper, the `stripes` over it, and then their marks. Returns those that show only a number."""
    papers = []
    for piece in pieces:
        outline = piece.placement.outline.simplify(FLATNESS / scale)
        if (shown := stretch.on_paper(outline, scale)).area:
            picture.draw_shape(shown, PAPER)
            papers.append((piece, outline, shown))
    picture.items += stripes.items
    return [piece for piece, outline, shown in papers if _add_marks(picture, piece, outline, shown, stretch, scale)]


def _add_marks(
    picture: Picture,
    piece: ShownPiece,
    outline: shapely.Polygon,
    shown: shapely.Geometry,
    stretch: ShownCloth,
    scale: float,
) -> bool:
    """Returns whether it shows only its number, which a key must then explain."""
    area = max(shapely.get_parts(shown), key=shapely.area)
    is_its_larger_share = 2 * shown.area >= outline.area * scale**2
    label, taken = _label(piece, area, is_its_larger_share)
    grain = _grain_arrow(piece.grain, area, taken) if label else []
    if piece.is_face_down:
        clear = shapely.MultiLineString(grain).buffer(0.5, quad_segs=2) | taken
        picture.draw_shape(shading_of(shown - clear), SHADING)
    for line in _turning_lines(piece, outline):
        picture.draw_shape(stretch.on_paper(line, scale) - taken, TURNED_OVER)
    picture.draw_shape(stretch.on_paper(outline.boundary, scale), OUTLINE)
    if not area.covers(taken):
        picture.draw_shape(taken, PAPER)
    picture.draw(grain, GRAIN)
    picture.items += label
    return [words.text for words in label] == [str(piece.number)]


def shading_of(area: shapely.Geometry) -> shapely.Geometry:
    """Slanted lines, which a photocopy keeps."""
    if area.is_empty:
        return area
    left, top, right, bottom = area.bounds
    starts = np.arange(left, right + bottom - top, SHADING_STEP * math.sqrt(2))
    return shapely.MultiLineString([[(x, top), (x - (bottom - top), bottom)] for x in starts]) & area


def _turning_lines(piece: ShownPiece, outline: shapely.Polygon) -> Iterator[shapely.Geometry]:
    """Of a piece that is cut whole from a paper half."""
    for ends in np.array(piece.laid.folds, float).reshape(-1, 2, 2):
        reach = (ends[1] - ends[0]) / math.dist(*ends) * outline.length
        yield shapely.LineString([ends[0] - reach, ends[1] + reach]) & outline


def _wordings(piece: ShownPiece, size: float, room: float) -> Iterator[list[str]]:
    """The rows of its label, from the fullest to the shortest."""
    if not (words := piece.name.split()):
        return
    rows = wrapped(piece.name, size, max(room, size * max(width_of(word, True) for word in words)), True)
    yield [*rows, *filter(None, [piece.plies])]
    if piece.plies and size == NAME_SIZES[-1]:
        yield rows


def _label(piece: ShownPiece, area: shapely.Polygon, is_needed: bool) -> tuple[list[Words], shapely.Geometry]:
    """As large as it fits, with the room that it takes. A number that `is_needed` is set even if it overhangs."""
    shapely.prepare(area)
    ways = [(along, *room_in(area, along)) for along in (ALONG, UP)]
    for along, centre, radius, reach in ways:
        # A large label would leave a small piece no room for its arrow.
        for size in (each for each in NAME_SIZES if each <= max(radius / 2.2, NAME_SIZES[-1])):
            for rows in _wordings(piece, size, 1.6 * reach):
                box = _box(rows, centre, along, size)
                if area.covers(box) and not (area - box).buffer(-ARROW_ROOM, quad_segs=1).is_empty:
                    return _set(rows, piece.plies, centre, along, size), box
    rows, centre = [str(piece.number)], shapely.get_coordinates(shapely.maximum_inscribed_circle(area, 0.1))[0]
    for size in NUMBER_SIZES:
        if area.covers(box := _box(rows, centre, ALONG, size)):
            return _set(rows, "", centre, ALONG, size), box
    return (_set(rows, "", centre, ALONG, size), box) if is_needed else ([], shapely.Polygon())


def _box(rows: list[str], centre: Polyline, along: Polyline, size: float) -> shapely.Polygon:
    block = np.array([max(width_of(row, True) for row in rows), ROW * (len(rows) - 1) + CAP_HEIGHT]) + 2 * PADDING
    half = size / 2 * (block if along is ALONG else block[::-1])
    return shapely.box(*(centre - half), *(centre + half))


def _set(rows: list[str], note: str, centre: Polyline, along: Polyline, size: float) -> list[Words]:
    down, words = np.array([-along[1], along[0]]), []
    for number, row in enumerate(rows):
        x, y = centre + down * size * (ROW * (number - (len(rows) - 1) / 2) + CAP_HEIGHT / 2)
        words.append(Words(row, x, y, size, bold=row != note, align=0.5, upward=along is UP))
    return words


def _grain_arrow(along: Polyline, area: shapely.Polygon, label: shapely.Geometry) -> list[Polyline]:
    """Under the label where there is room, and else wherever there is most."""
    centre = shapely.get_coordinates(label.centroid)[0]
    left, top, right, bottom = label.bounds
    aside = np.array([-along[1], along[0]]) * (1 if along[0] >= 0 else -1)
    under = centre + aside * (np.abs(aside) @ (right - left, bottom - top) / 2 + 1.6)
    for length in LONGEST_ARROW * 0.75 ** np.arange(6):
        ends = under + np.outer((-0.5, 0.5), along) * length
        if area.covers(shapely.LineString(ends).buffer(1.2, quad_segs=1)):
            return arrow(ends[0], ends[1], 1.5, both_ways=True)
    free = area - label.buffer(0.2, quad_segs=1)
    centre, radius, reach = room_in(free, along) if free.area else (under, 1.0, 0.0)
    length = float(np.clip(1.6 * reach, SHORTEST_ARROW, LONGEST_ARROW / 2))
    head = float(np.clip(min(1.5 * radius, length / 3), 0.6, 1.5))
    return arrow(centre - along * length / 2, centre + along * length / 2, head, both_ways=True)
