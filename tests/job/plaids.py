"""Garments with known seams, and a judge that looks at the print itself on both sides of each.

It takes from a written marker only where each drawn outline lies, and knows nothing of phases, groups or hands.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from job import judge
from job.drawings import drawing, piece

ALIKE = 0.1
PROBES = np.array([(0, 0), (7, 3), (-11, 19), (23, -5)])
"""Round a point. That the print is the same at all of them shows that it also runs the same way."""


def dot(name, x, y, way=None, **more):
    stated = "".join(f' data-marker-{key}="{value}"' for key, value in more.items())
    stated += f' data-marker-match-way="{way}"' if way else ""
    return f'<circle id="dot-{x}-{y}" data-marker-match="{name}"{stated} cx="{x}" cy="{y}" r="2" fill="red"/>'


def spelt(corners):
    return " ".join(f"{x},{y}" for x, y in corners)


@dataclass
class Garment:
    """Each piece's grain runs along x, and a half's fold along y = 0."""

    corners: dict = field(default_factory=dict)
    marks: dict = field(default_factory=lambda: defaultdict(str))
    rules: dict = field(default_factory=dict)
    seams: list = field(default_factory=list)
    """Each has its axes, and then the place on each of two pieces at which they are sewn."""

    def add(self, name, corners, **rules):
        self.corners[name], self.rules[name] = np.array(corners, float), rules

    def sew(self, name, way, **places):
        for each, at in places.items():
            self.marks[each] += dot(name, *at, way)
        self.seams.append(({"along": [0], "across": [1]}.get(way, [0, 1]), *places.items()))

    def svg(self, turns=None):
        turns = turns or defaultdict(int)
        return drawing(
            *(
                piece(
                    name,
                    spelt(corners),
                    (600 + 900 * (at % 3), 600 + 900 * (at // 3)),
                    turns[name],
                    folds=["10,0 60,0"] * (self.rules[name].get("fold") == "true"),
                    more=self.marks[name].replace('id="dot', f'id="{name}-dot'),
                    **self.rules[name],
                )
                for at, (name, corners) in enumerate(self.corners.items())
            )
        )


def vest(dice=None):
    """A back and a yoke on the fold, two fronts with a pocket each, and sleeves of two pieces."""

    def about(size):
        return size + (dice.randint(-150, 150) / 10 if dice else 0)

    garment, pair, half = Garment(), {"quantity": 2, "pair": "true"}, {"fold": "true"}
    back, front = (about(300), about(130)), (about(340), about(150))
    garment.add("Back", [(0, 0), (back[0], 0), back, (60, back[1]), (0, 100)], **half)
    garment.add("Front", [(30, 0), (front[0], 0), front, (100, front[1]), (0, 90)], **pair)
    garment.sew("side", "along", Back=(about(200), back[1]), Front=(about(230), front[1]))
    if not dice or dice.random() < 0.6:
        garment.add("Yoke", [(0, 0), (80, 0), (80, 100), (20, 110)], **half)
        garment.sew("yoke", "across", Back=(0, 50), Yoke=(80, 50))
    if not dice or dice.random() < 0.7:
        garment.add("Pocket", [(0, 0), (90, 0), (100, 50), (80, 75), (0, 70)], **pair)
        garment.sew("pocket", None, Front=(about(200), about(60)), Pocket=(about(30), about(30)))
    if not dice or dice.random() < 0.5:
        garment.add("Top", [(20, 0), (260, 10), (250, 100), (0, 120)], **pair)
        garment.add("Under", [(0, 0), (220, 0), (210, 70), (30, 90)], **pair)
        garment.sew("elbow", "along", Top=(about(130), 20), Under=(about(110), 0))
    return garment


@dataclass
class Print:
    repeats: tuple
    start: tuple = (0, 0)
    is_even: bool = True

    def at(self, points, axis):
        """An even print is the same on both sides of its main stripe. An uneven one is not, along the bolt."""
        pitch = self.repeats[axis]
        past = np.array([math.remainder(each - self.start[axis], pitch) for each in points[:, axis]])
        return np.abs(past) if self.is_even or axis else past

    def is_alike(self, one, other, axes):
        for axis in (axis for axis in axes if self.repeats[axis]):
            gaps = self.at(one, axis) - self.at(other, axis)
            if max(abs(math.remainder(gap, self.repeats[axis])) for gap in gaps) > ALIKE:
                return False
        return True


def as_cut(svg, report, garment):
    """For each garment and name: the map from the drawing to the flat cloth, of each piece or half that is cut."""
    cloth, cut = judge.read(svg)["fabric"], defaultdict(lambda: defaultdict(list))
    for seen in cloth.pieces:
        drawn = np.column_stack([garment.corners[seen.name], np.ones(len(garment.corners[seen.name]))])
        maps = [np.linalg.lstsq(drawn, lying[: len(drawn)], rcond=None)[0] for lying in seen.lines["outline"]]
        if (fold := _fold_of(seen, report, cloth.width)) is not None:
            maps += [each * (1, -1) + [(0, 0), (0, 0), (0, 2 * fold)] for each in maps]
        cut[seen.attributes.get("data-marker-garment")][seen.name] += maps
    return cut


def _fold_of(seen, report, width):
    left, top, right, bottom = seen.outline.bounds
    (section,) = (x for x in report["sections"] if x["from_mm"] - 0.1 <= left and right <= x["to_mm"] + 0.1)
    if report["spread"] in ("folded", "tubular"):
        return width if report["spread"] == "tubular" and top + bottom > width else 0
    near, far = section.get("fold_depths_mm", (0, 0)) if report["spread"] == "refolded" else (0, 0)
    return near if bottom <= 2 * near + 0.1 else width - far if top >= width - 2 * far - 0.1 else None


def assert_matched(outcome, garment, cloth):
    """Returns how many seams it looked at."""
    cut, count = as_cut(outcome.svg, outcome.report.as_json()["markers"][0], garment), 0

    def probes(each, at):
        return np.column_stack([at + PROBES, np.ones(len(PROBES))]) @ each

    for pieces in cut.values():
        for axes, (one, here), (other, there) in garment.seams:
            # On two plies, a garment may get its back or its yoke from another's placement.
            partners = [pieces[one]] if pieces[one] else [each[one] for each in cut.values() if each[one]]
            for side in pieces[other]:
                assert any(
                    all(cloth.is_alike(probes(partner, here), probes(side, there), axes) for partner in own)
                    for own in partners
                ), (one, other)
                count += 1
        for name, maps in pieces.items():
            is_matched = any(name in (one, other) for _, (one, _), (other, _) in garment.seams)
            for twin in maps[1:] if is_matched else ():
                assert cloth.is_alike(probes(maps[0], (50, 20)), probes(twin, (50, 20)), [0, 1]), name
    return count
