"""Three small patterns, and an account of what is ordered of them that shares nothing with the product."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

import shapely
from shapely import Point, Polygon, affinity

from export.cut_file import read_cutter_svg
from job.drawings import drawing, piece

MIRROR = {"xfact": 1, "yfact": -1, "origin": (0, 0)}
LINE = 15
"""The x at which pieces are altered."""


@dataclass(frozen=True)
class Shape:
    """Its grain runs along x. No two have one outline, and each that is not a half has a left and a right."""

    pattern: str
    name: str
    size: str | None
    corners: tuple
    notches: tuple
    """The x of each, on the edge that runs along y = 0, or for a half along its far side."""
    drills: tuple
    cuts: tuple
    """Each line's material, quantity, and whether that is in pairs."""
    is_half: bool = False
    block: float = 0

    @property
    def is_rectangle(self):
        """One that was added by its measures, and has no left and right."""
        return Polygon(self.corners).envelope.equals(Polygon(self.corners))

    @property
    def notch_y(self):
        return self.corners[2][1] if self.is_half else 0

    @property
    def points(self):
        return " ".join(f"{x},{y}" for x, y in self.corners)

    def altered(self):
        """With its third corner further along the grain."""
        first, second, (x, y), *others = self.corners
        return replace(self, corners=(first, second, (x + 13, y), *others))

    @property
    def length(self):
        return max(x for x, _ in self.corners)

    def spread(self, by):
        """At `LINE`, which only its first end lies before."""
        corners, drills = (tuple((x + by * (x > 0), y) for x, y in each) for each in (self.corners, self.drills))
        return replace(self, corners=corners, notches=tuple(x + by for x in self.notches), drills=drills)

    def svg(self, row):
        inward = -6 if self.is_half else 6
        marks = [
            f'<path data-marker-role="notch" d="M{x},{self.notch_y} v{inward}" stroke="#000"/>' for x in self.notches
        ]
        marks += [f'<circle data-marker-role="drill" cx="{x}" cy="{y}" r="2" stroke="#000"/>' for x, y in self.drills]
        words = [
            f"{material}: {count}{' pair' * paired}{' fold' * self.is_half}" for material, count, paired in self.cuts
        ]
        stated = {"cuts": "; ".join(words)} | ({"size": self.size} if self.size else {})
        group = piece(
            self.name, self.points, (0, 300 * row), folds=["20,0 120,0"] * self.is_half, more="".join(marks), **stated
        )
        return group.replace(f'id="{self.name}', f'id="{self.name}{self.size}')


def _front(size, length):
    corners = (0, 0), (length, 0), (length, 80), (length - 60, 130), (0, 110)
    return Shape("coat", "Front", size, corners, (50, 90), ((100, 70),), (("fabric", 2, True),))


def _back(size, length):
    corners = (0, 0), (length, 0), (length - 20, 90), (0, 90)
    return Shape("coat", "Back", size, corners, (70,), ((120, 60),), (("fabric", 1, False),), is_half=True)


def _gore(size, length):
    return Shape(
        "skirt", "Gore", size, ((0, 0), (length, 0), (length - 10, 70), (0, 95)), (40,), (), (("fabric", 2, False),)
    )


SHAPES = (
    _front("S", 200),
    _front("M", 240),
    _back("S", 210),
    _back("M", 250),
    Shape("coat", "Bag", None, ((0, 0), (120, 0), (110, 60), (0, 85)), (30,), (), (("lining", 1, False),)),
    Shape("hat", "Crown", None, ((0, 0), (95, 0), (95, 50), (0, 68)), (), ((60, 20),), (("felt", 2, True),)),
    _gore("S", 150),
    _gore("L", 175),
)


def file_of(pattern, shapes=SHAPES):
    shapes = [shape for shape in shapes if shape.pattern == pattern]
    svg = drawing(*(shape.svg(row) for row, shape in enumerate(shapes)))
    return svg.replace(b"<svg ", b'<svg data-marker-sample-size="S" ') if shapes[0].size else svg


@dataclass
class Stuff:
    """A material's rules."""

    spread: str = "open"
    allowance: float = 0
    shrink_length: float = 0
    shrink_width: float = 0
    remnants: int = 0
    repeat_length: float = 0
    repeat_start_length: float = 0

    def off_a_bar(self, x):
        return abs(math.remainder(x - self.repeat_start_length, self.repeat_length))

    def plies(self, y, section, width):
        """At this y of a cutter's file, which starts at the top edge of the cloth as it lies. Remnants have no fold."""
        if self.spread == "open" or (self.remnants and self.spread != "face-to-face"):
            return 1
        if self.spread != "refolded":
            return 2
        near, far = section["fold_depths_mm"]
        return 1 if near < y < width - near - 2 * far else 2

    @property
    def layers_in_a_width(self):
        """A tube is sold by its width as it lies flat."""
        return 2 if self.spread == "tubular" else 1

    def grown(self, geometry):
        return affinity.scale(
            geometry, 100 / (100 - self.shrink_length), 100 / (100 - self.shrink_width), origin=(0, 0)
        )

    def as_cut(self, shape):
        """The outline, the places of the notches, and the drill holes."""
        outline = Polygon(shape.corners)
        notches = [Point(x, shape.notch_y + self.allowance * (1 if shape.is_half else -1)) for x in shape.notches]
        drills = [Point(at) for at in shape.drills]
        if shape.is_half:
            outline, notches, drills = _opened(outline, notches, drills, 0)
        outline = outline.buffer(self.allowance + shape.block, join_style="mitre")
        if shape.block:
            notches, drills = [], []
        return self.grown(outline), [*map(self.grown, notches)], [*map(self.grown, drills)]


@dataclass
class Account:
    garments: dict = field(default_factory=lambda: {"coat": {"S": 1}})
    """For each pattern, those of each size."""
    cuts: dict = field(default_factory=dict)
    """By pattern and name, where they were changed."""
    left_out: set = field(default_factory=set)
    stuffs: dict = field(default_factory=dict)
    shapes: tuple = SHAPES
    rectangles: dict = field(default_factory=dict)
    """By their patterns."""

    lengths: dict = field(default_factory=dict)
    """By pattern and name, where they were lengthened."""
    blends: dict = field(default_factory=dict)
    """For a size of the coat's back: the sizes above and below, and the share of its length that lies above."""
    blocks: dict = field(default_factory=dict)
    """By pattern and name."""
    are_drills_matched: bool = False
    """Those of the coat's front and back."""

    @property
    def every_shape(self):
        altered = (self.blended(x).spread(self.lengths.get((x.pattern, x.name), 0)) for x in self.shapes)
        altered = (replace(x, block=self.blocks.get((x.pattern, x.name), 0)) for x in altered)
        return (*altered, *self.rectangles.values())

    def back(self, size):
        return next(shape for shape in self.shapes if (shape.name, shape.size) == ("Back", size))

    def blended(self, shape):
        """The back is as wide in each size, so each gives only its share of the length."""
        if shape.name != "Back" or shape.size not in self.blends:
            return shape
        *sizes, share = self.blends[shape.size]
        above, below = map(self.back, sizes)
        return replace(below.spread(share * (above.length - below.length)), size=shape.size)

    def alter(self, shape):
        self.shapes = tuple(each.altered() if each == shape else each for each in self.shapes)

    def wanted(self, garments=None):
        """For each material, how many there are of each shape and hand."""
        wanted = {}
        for shape in (shape for shape in self.every_shape if (shape.pattern, shape.name) not in self.left_out):
            sizes = (garments or self.garments).get(shape.pattern, {})
            times = sizes.get(shape.size, 0) if shape.size else sum(sizes.values())
            for material, count, paired in self.cuts.get((shape.pattern, shape.name), shape.cuts) if times else ():
                mirrored = count // 2 if paired and not shape.is_half else 0
                hands = {(shape, False): times * (count - mirrored), (shape, True): times * mirrored}
                wanted[material] = wanted.get(material, Counter()) + Counter(hands)
        return wanted

    def area(self, material, garments):
        pieces = self.wanted(garments).get(material, {})
        return sum(count * self.stuffs[material].as_cut(shape)[0].area for (shape, _), count in pieces.items())

    def longest(self, material, garments):
        outlines = (self.stuffs[material].as_cut(shape)[0] for shape, _ in self.wanted(garments)[material])
        return max(outline.bounds[2] - outline.bounds[0] for outline in outlines)

    def assert_cut_by(self, files, markers):
        """The cutter's files of each material give just what is ordered, but for the spares of a second ply."""
        wanted = self.wanted()
        pieces, sections = {}, {material: iter(marker["sections"]) for material, marker in markers.items()}
        for title, file in files.items():  # Each bedful or remnant has a file of its own.
            material = title.partition(", ")[0]
            section = next(sections[material], None)
            start = section["from_mm"] if section and not self.stuffs[material].remnants else 0
            for y, *found in _pieces(read_cutter_svg(file)):
                plies = self.stuffs[material].plies(y, section, markers[material]["width_mm"])
                pieces.setdefault(material, []).append((*found, start, plies))
        assert pieces.keys() == wanted.keys()
        for material, own in pieces.items():
            stuff, cut, drilled = self.stuffs[material], Counter(), {}
            for outline, notches, drills, is_whole, start, plies in own:
                shape, mirrored = _recognised(self.every_shape, stuff, outline, notches, drills)
                cut[shape, mirrored] += 1
                drilled.setdefault((shape.name, shape.size), []).extend(start + drill.x for drill in drills)
                assert plies == 2 or not is_whole
                if plies == 2 and not is_whole:
                    cut[shape, not (mirrored or shape.is_half or shape.is_rectangle)] += 1
            if self.are_drills_matched and stuff.repeat_length:
                _assert_on_the_same_bars(stuff, drilled)
            most_plies = max(plies for *_, plies in own)
            if most_plies == 1:
                assert cut == wanted[material]
            assert wanted[material] <= cut
            for shape in {shape for shape, _ in cut}:
                most = max(wanted[material][shape, hand] for hand in (False, True))
                spares = most if shape.is_half and stuff.spread == "face-to-face" else 0
                spares += most if shape.is_rectangle and most_plies == 2 else 0
                assert 0 < cut[shape, False] <= most + spares


def _assert_on_the_same_bars(stuff, drilled):
    for size in (size for size in "SM" if {("Front", size), ("Back", size)} <= drilled.keys()):
        for x in drilled["Front", size]:
            assert any(abs(stuff.off_a_bar(x) - stuff.off_a_bar(other)) < 0.1 for other in drilled["Back", size])


def _opened(outline, notches, drills, fold_y):
    def image(geometry):
        return affinity.scale(geometry, 1, -1, origin=(0, fold_y))

    return outline | image(outline), [*notches, *map(image, notches)], [*drills, *map(image, drills)]


def _pieces(cut):
    """The y of each outline; that with its marks; and whether it was a half that gives one whole piece."""
    starts, claimed = [Point(notch.coords[0]) for notch in cut.notches], Counter()
    for outline, is_half in zip(cut.lines, cut.open, strict=True):
        notches = [start for start in starts if outline.exterior.dwithin(start, 0.1)]
        drills = [drill for drill in cut.drills if outline.contains(drill)]
        claimed.update(notches=len(notches), drills=len(drills))
        fold_y = outline.exterior.coords[0][1]
        whole = _opened(outline, notches, drills, fold_y) if is_half else (outline, notches, drills)
        yield outline.centroid.y, *whole, is_half
    assert (claimed["notches"], claimed["drills"]) == (len(starts), len(cut.drills))


def _recognised(shapes, stuff, outline, notches, drills):
    """The shape that it is, with each mark in its place, and whether it is the mirror image."""
    for shape in shapes:
        model, *marks = stuff.as_cut(shape)
        for x, y in ((1, 1), (-1, -1), (1, -1), (-1, 1)) if abs(model.area - outline.area) < 20 else ():
            cx, cy = outline.centroid.coords[0]
            matrix = [x, 0, 0, y, model.centroid.x - x * cx, model.centroid.y - y * cy]
            if (affinity.affine_transform(outline, matrix) ^ model).area > 20:
                continue
            for found, expected in zip((notches, drills), marks, strict=True):
                laid = shapely.MultiPoint([affinity.affine_transform(each, matrix) for each in found])
                assert len(found) == len(expected), shape
                assert all(laid.dwithin(each, 0.2) for each in expected), shape
            return shape, x != y and not (shape.is_half or shape.is_rectangle)
    raise AssertionError(f"No pattern has the piece that is cut at {outline.bounds}.")
