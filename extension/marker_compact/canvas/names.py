"""The name on each piece, as large as the piece allows, and the places of its badges."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, combinations, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from marker_compact.canvas import notes
from marker_compact.canvas.badges import badges_of, write_badge
from marker_compact.canvas.imprints import Imprint
from marker_compact.canvas.room import Room
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Matrix, Point
from marker_compact.model.transforms import axes, carry, carry_point, heading, inverse, pose_matrix
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.svg.document import Element, xml_text
from marker_compact.svg.editor import add, remove
from marker_compact.svg.transforms import format_transform, parse_transform
from marker_core import Pose

LARGEST, AMPLE, LEGIBLE = 1.7, 1.0, 0.6
"""Sizes of a name, in the caption's font sizes: 20, 12 and 7 pixels when the page is seen whole."""
WORTH_A_CHANGE = 1.3
"""A name is turned, shortened or laid over a line only for letters this much larger."""
WORTH_A_BREAK = 1.1
"""And it takes one more line only for this."""
NO_ROOM = 1.5
"""Millimetres. Where labels leave no room for letters of this size, the name lies over them."""
LEADING, PADDING = 1.15, 0.2
"""In its font sizes."""
ELBOW_ROOM = 1.4
"""Where a piece has room to spare, its name goes where it could be this much larger."""
MOST_LINES, MOST_WORDS, LONGEST_NAME = 3, 8, 60
LARGEST_BADGE, SMALLEST_BADGE = 0.55, 0.35
"""A badge's radius: in the caption's font sizes, and in its name's."""
BADGE_PITCH = 2.3
"""In radii."""
SHORT_LETTERS = 3
WORD_END = re.compile(r"(?<=[ _/-])(?=[^ _/-])|(?<=[a-z])(?=[A-Z])")


class Wanted(NamedTuple):
    """All that decides how a piece is named."""

    name: str
    details: str
    """Its size and garment, with 0 for each digit: all are as wide, so garments share the work."""
    badges: int
    imprint: Imprint
    level: float
    """The angle in the piece's own coordinates that is level on the bolt."""


class Rooms(NamedTuple):
    """Each is the one before, less more of what is drawn on the piece."""

    whole: Room
    unlabelled: Room
    but_for_lines: Room
    blank: Room


class Lettering(NamedTuple):
    """How a name fits into a piece."""

    lines: tuple[str, ...]
    size: float
    angle: float
    """In the piece's own coordinates."""
    room: Room


@dataclass(frozen=True)
class Name:
    """All in the piece's own coordinates."""

    lines: tuple[str, ...]
    size: float
    angle: float
    at: Point
    short: str | None = None
    """The abbreviation that stands for the name, if one does."""
    badges: tuple[Point, ...] = ()
    badge_radius: float = 0.0

    @cached_property
    def ground(self) -> Geometry:
        """What it covers, with its badges."""
        x, y = np.multiply(_box(self.lines), self.size / 2)
        badges = (shapely.Point(at).buffer(self.badge_radius, quad_segs=2) for at in self.badges)
        return shapely.union_all([carry(axes(self.at, self.angle), shapely.box(-x, -y, x, y)), *badges])


class Names:
    """Copies of a piece that lie alike share the work."""

    def __init__(self, pieces: Collection[OrderedPiece], size: float, close: float, shorts: Mapping[str, str]) -> None:
        """`size` is that of the caption's font, and `close` that of a font at the zoom at which pieces are read.

        `shorts` are the abbreviations that the table can explain.
        """
        self._largest, self._size, self._shorts = LARGEST * size, close, shorts
        self._several_garments = any(each.garment > 1 for each in pieces)
        self._several_sizes = len({each.size for each in pieces if each.size}) > 1
        self._rooms: dict[tuple[Imprint, float], Rooms] = {}
        self._names: dict[Wanted, Name] = {}

    def on_bolt(self, laid: Sequence[tuple[OrderedPiece, Pose, Imprint]], rings: Sequence[Geometry]) -> Iterator[Name]:
        """The names of one marker's pieces. They keep clear of the `rings`, and of their neighbours' labels."""
        others, owners = list(rings), [-1] * len(rings)
        for index, (_, pose, imprint) in enumerate(laid):
            others += [carry(pose_matrix(pose), label) for label in imprint.overhang]
            owners += [index] * len(imprint.overhang)
        tree = shapely.STRtree(others)
        for index, (ordered, pose, imprint) in enumerate(laid):
            to_bolt = pose_matrix(pose)
            level, badges = round(_turn_of(inverse(to_bolt)), 3) % 180, len(badges_of(ordered))
            details = self._details(ordered)
            wanted = Wanted(ordered.piece.name, re.sub("[0-9]", "0", details), badges, imprint, level)
            if wanted not in self._names:
                self._names[wanted] = self._name(wanted, ())
            name = self._names[wanted]
            met = tree.query(carry(to_bolt, imprint.outline), "intersects") if others else ()
            intruders = [carry(inverse(to_bolt), others[other]) for other in met if owners[other] != index]
            if intruders and shapely.intersects(name.ground, intruders).any():
                name = self._name(wanted, intruders)
            yield replace(name, lines=(*name.lines[:-1], name.lines[-1].removesuffix(wanted.details) + details))

    def _name(self, wanted: Wanted, intruders: Sequence[Geometry]) -> Name:
        name = self._placed(wanted, self._lettering(wanted, notes.shortened(wanted.name, LONGEST_NAME), intruders))
        if (short := self._shorts.get(wanted.name)) and name.size < LEGIBLE * self._size:
            abbreviated = self._placed(wanted, self._lettering(wanted, short, intruders))
            if abbreviated.size > WORTH_A_CHANGE * name.size:
                return replace(abbreviated, short=short)
        return name

    def _details(self, ordered: OrderedPiece) -> str:
        if self._several_garments:
            return ordered.garment_name
        return (ordered.size or "") if self._several_sizes else ""

    def _lettering(self, wanted: Wanted, name: str, intruders: Sequence[Geometry]) -> Lettering:
        """Level if that is large enough, and otherwise along the piece."""
        ways, imprint = _ways_to_break(name, wanted.details), wanted.imprint
        best = self._at_angle(imprint, ways, wanted.level, intruders)
        if best.size < AMPLE * self._size and imprint.long_axis != wanted.level:
            along = self._at_angle(imprint, ways, imprint.long_axis, intruders)
            if along.size > WORTH_A_CHANGE * best.size:
                return along
        return best

    def _at_angle(
        self, imprint: Imprint, ways: Sequence[tuple[str, ...]], angle: float, intruders: Sequence[Geometry]
    ) -> Lettering:
        rooms = self._rooms_in(imprint, angle)
        best = self._in_room(ways, angle, rooms.blank.without(intruders))
        for room, enough in ((rooms.but_for_lines, AMPLE), (rooms.unlabelled, LEGIBLE)):
            if best.size < enough * self._size:
                other = self._in_room(ways, angle, room.without(intruders))
                if other.size > WORTH_A_CHANGE * best.size:
                    best = other
        if best.size < NO_ROOM and (other := self._in_room(ways, angle, rooms.whole)).size > 2 * best.size:
            return other
        return best

    def _in_room(self, ways: Sequence[tuple[str, ...]], angle: float, room: Room) -> Lettering:
        largest, best = self._largest, Lettering(ways[0], 0.0, angle, room)
        for lines in ways:
            if WORTH_A_BREAK * best.size < largest:
                size = room.largest(*_box(lines), largest)
                if size > WORTH_A_BREAK * best.size:
                    best = Lettering(lines, size, angle, room)
        return best

    def _rooms_in(self, imprint: Imprint, angle: float) -> Rooms:
        if (imprint, angle) not in self._rooms:
            whole = Room.inside(imprint.outline, angle)
            unlabelled = whole.without(imprint.labels)
            but_for_lines = unlabelled.without(imprint.ornaments)
            self._rooms[imprint, angle] = Rooms(whole, unlabelled, but_for_lines, but_for_lines.without(imprint.lines))
        return self._rooms[imprint, angle]

    def _placed(self, wanted: Wanted, lettering: Lettering) -> Name:
        (lines, size, angle, room), outline = lettering, wanted.imprint.outline
        if size == 0:
            return Name(lines, NO_ROOM / 2, angle, outline.representative_point().coords[0])
        width, height = np.multiply(_box(lines), size)
        spare = max(1, room.largest(width, height, at_most=ELBOW_ROOM))
        name = Name(lines, size, angle, room.place(spare * width, spare * height, outline.centroid.coords[0]))
        if not wanted.badges:
            return name
        badges, radius = self._badge_places(wanted.badges, room.without([name.ground]), name.at, angle)
        apart = replace(name, badges=badges, badge_radius=radius)
        if apart.badge_radius >= SMALLEST_BADGE * min(size, self._size):
            return apart
        return max(apart, _in_one_row(name, wanted.badges, room), key=lambda each: each.badge_radius)

    def _badge_places(self, count: int, room: Room, near: Point, angle: float) -> tuple[tuple[Point, ...], float]:
        """In a row or a column, as near to the name as there is room."""
        row, column = (BADGE_PITCH * count, BADGE_PITCH), (BADGE_PITCH, BADGE_PITCH * count)
        radii = {box: room.largest(*box, LARGEST_BADGE * self._size) for box in (row, column)}
        box = max(radii, key=radii.__getitem__)
        if not (radius := radii[box]):
            return (), 0
        along = axes(room.place(radius * box[0], radius * box[1], near), angle if box == row else angle + 90)
        steps = (np.arange(count) - (count - 1) / 2) * BADGE_PITCH * radius
        return tuple(carry_point(along, (step, 0)) for step in steps), radius


def _in_one_row(name: Name, count: int, room: Room) -> Name:
    """Where a name leaves no room for its badges, it shrinks until they fit at its end."""
    (width, height), pitch = _box(name.lines), BADGE_PITCH * SMALLEST_BADGE
    whole = width + count * pitch
    if not (size := room.largest(whole, height, name.size)):
        return name
    row = axes(room.place(whole * size, height * size, name.at), name.angle)
    at = carry_point(row, ((width - whole) / 2 * size, 0))
    badges = tuple(carry_point(row, ((whole / 2 - (index + 0.5) * pitch) * size, 0)) for index in range(count))
    return replace(name, size=size, at=at, badges=badges, badge_radius=SMALLEST_BADGE * size)


def abbreviations(names: Collection[str]) -> dict[str, str]:
    """Initials, as a drafter writes on a small piece: "CS" for "Collar stand". No two are alike."""
    shorts, used = {}, set(names)
    for name in names:
        words = re.findall(r"\d+|[^\W\d_]+", " ".join(WORD_END.split(name)))
        if len(words) > 1:
            stem = "".join(word[-SHORT_LETTERS:] if word.isdigit() else word[0].upper() for word in words[:4])
        else:
            stem = name[:SHORT_LETTERS]
        numbered = (f"{stem}.{number}" for number in range(2, 2 * len(names) + 2))
        short = next(each for each in chain([stem], numbered) if each not in used)
        if 2 * len(short) < len(name):
            shorts[name] = short
            used.add(short)
    return shorts


def shorts_on(root: Element) -> dict[str, str]:
    """The abbreviations that are written on a marker, by the names that they stand for."""
    shorts = {}
    for group in attributes.having(root, "piece"):
        for text in attributes.having(group, "short"):
            shorts[str(attributes.get(group, "piece"))] = str(attributes.get(text, "short"))
    return shorts


def write_name(group: Element, name: Name, badges: Sequence[str], pose: Pose) -> None:
    """In the piece's group, so that it moves with the piece. It reads from the left, or from below."""
    for earlier in attributes.having(group, "caption"):
        remove(earlier)
    to_bolt, from_bolt = pose_matrix(pose), inverse(parse_transform(group.get("transform")))
    upright = (_turn_of(to_bolt @ axes((0, 0), name.angle)) + 100) % 180 - 100
    matrix = (from_bolt @ axes(carry_point(to_bolt, name.at), upright)).round(6)
    halo = f"stroke:#fff;stroke-width:{name.size / 4:.3g};stroke-opacity:0.9;stroke-linejoin:round;paint-order:stroke"
    text = add(group, "text", notes.note_attributes("name"), transform=format_transform(matrix))
    text.set("style", notes.merged(notes.text_style(name.size, "middle"), halo))
    attributes.put(text, "caption")
    attributes.put(text, "short", name.short)
    middles = (np.arange(len(name.lines)) - (len(name.lines) - 1) / 2) * LEADING
    baselines = [format_number((middle + 0.3) * name.size, 2) for middle in middles]
    if len(name.lines) == 1:
        text.set("y", baselines[0])
        text.text = xml_text(name.lines[0])
    else:
        for line, baseline in zip(name.lines, baselines, strict=True):
            add(text, "tspan", x="0", y=baseline).text = xml_text(line)
    if name.badges:
        row = notes.note(group, "badges")
        row.set("transform", format_transform(from_bolt.round(9)))
        for badge, at in zip(badges, name.badges, strict=True):
            write_badge(row, badge, carry_point(to_bolt, at), name.badge_radius)


@lru_cache(maxsize=4096)
def _ways_to_break(name: str, details: str) -> tuple[tuple[str, ...], ...]:
    """The narrowest way for each number of lines. The size and the garment stay together, and no space is lost."""
    words = WORD_END.split(name, MOST_WORDS)
    if details:
        words[-1:] = [f"{words[-1]} ", details]
    ways = []
    for breaks in range(min(MOST_LINES, len(words))):
        choices = (
            tuple("".join(words[start:end]) for start, end in pairwise((0, *cuts, len(words))))
            for cuts in combinations(range(1, len(words)), breaks)
        )
        ways.append(min(choices, key=_box))
    return tuple(ways)


@lru_cache(maxsize=4096)
def _box(lines: tuple[str, ...]) -> Point:
    """In font sizes."""
    return max(notes.text_width(line.strip()) for line in lines) + 2 * PADDING, LEADING * len(lines) + PADDING


def _turn_of(matrix: Matrix) -> float:
    return heading((0, 0), (matrix[0, 0], matrix[1, 0]))
