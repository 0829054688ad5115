"""Small markers that can be worked out by hand, and random ones under random rules."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon, box

from marker_core import Bolt, Marker, Orientation, Piece, Placement, Pose

AMPLE = 120
"""Seconds that no busy machine uses up, so that a mode ends by itself."""
ONE_WAY = (Orientation(0),)
BOTH_WAYS = (Orientation(0), Orientation(180))
TRIANGLE = Polygon([(0, 0), (200, 0), (0, 100)])
FRAME = box(0, 0, 300, 300).difference(box(50, 50, 250, 250))
CUP = box(0, 0, 200, 200).difference(box(80, 50, 200, 150))
"""Open toward the end of the bolt."""


def at(outline, x, y, angle=0.0, name=None, mirrored=False, **rules):
    pose = Pose(x, y, Orientation(angle, mirrored))
    if rules.pop("pin", False):
        rules["pinned"] = pose
    return Placement(Piece(name or f"piece at {x}, {y}", outline, **rules), pose)


def block(x, y, length=100, width=100, **rules):
    return at(box(0, 0, length, width), x, y, **rules)


def laid(bolt, *placements):
    return Marker(bolt, placements)


def corners(marker):
    return np.array([placement.outline.bounds[:2] for placement in marker.placements])


def with_rules(marker, **rules):
    return Marker(marker.bolt, [Placement(replace(p.piece, **rules), p.pose) for p in marker.placements])


def nudged(marker, most, rng):
    def moved(pose):
        return replace(pose, x=pose.x + rng.uniform(-most, most), y=pose.y + rng.uniform(-most, most))

    return Marker(marker.bolt, [Placement(p.piece, moved(p.pose)) for p in marker.placements])


def random_outline(rng):
    """A rectangle, a trapezium, an L, a star or a panel with a curved edge, standing on y = 0."""
    length, width = rng.integers(6, 20, 2) * 10.0
    match rng.integers(5):
        case 0:
            return box(0, 0, length, width)
        case 1:
            return Polygon([(0, 0), (length, 0), (0.8 * length, width), (0.3 * length, width)])
        case 2:
            return box(0, 0, length, width).difference(box(length / 2, width / 2, length, width))
        case 3:
            angles, radii = np.linspace(0, np.pi, 7), rng.uniform(0.5, 1, 7)
            return Polygon(np.column_stack([length * radii * np.cos(angles), width * radii * np.sin(angles)]).round(6))
    return box(0, 0, length, width).difference(shapely.Point(length, width).buffer(0.6 * min(length, width)))


def random_marker(seed, count=8):
    """Pieces dropped anyhow on a bolt, with each rule in force now and then. The rules never contradict each other."""
    rng = np.random.default_rng(seed)

    def sometimes(value, otherwise=None, chance=0.35):
        return value if rng.random() < chance else otherwise

    bolt = Bolt(
        width=float(rng.choice([400, 500])),
        gap=float(rng.choice([0, 2, 6])),
        margin=sometimes(8.0, 0.0),
        folded=sometimes(True, False),
        flaws=sometimes((shapely.Point(rng.uniform(230, 400), rng.uniform(50, 350)).buffer(20, 3),), ()),
        repeat_length=sometimes(float(rng.choice([15, 60]))),
        repeat_width=sometimes(40.0),
        max_length=sometimes(5000.0),
        common_line=sometimes(True, False),
    )
    tilt, in_garments = sometimes(3.0, 0.0), sometimes(True, False)
    extras = [
        (),
        (Orientation(90), Orientation(270)),
        (Orientation(0, True), Orientation(180, True)),
        (Orientation(45),),
    ]
    placements = [block(20, 150, 80, 60, name="pinned", pin=True)] if sometimes(True) else []
    while len(placements) < count:
        on_fold = bolt.folded and sometimes(True, False)
        ways = sometimes(ONE_WAY, BOTH_WAYS + extras[rng.integers(4)], 0.2)
        piece = Piece(
            f"piece {len(placements)}",
            random_outline(rng),
            ways,
            tilt=sometimes(0.0, tilt),
            on_fold=on_fold,
            match=sometimes((25.0, 15.0), chance=0.5),
            garment=str(rng.integers(2)) if in_garments else None,
        )
        placements.append(
            Placement(piece, Pose(rng.uniform(0, 700), rng.uniform(0, 400), ways[rng.integers(len(ways))]))
        )
    return Marker(bolt, placements)


def awkward_outline(rng):
    """A speck, a sliver, a ring of long facets, a comb, or one of the usual outlines."""
    match rng.integers(6):
        case 0:
            return shapely.Point(0, 0).buffer(rng.choice([0.2, 3]), 2)
        case 1:
            return box(0, 0, rng.uniform(100, 600), rng.choice([0.1, 4]))
        case 2:
            return shapely.Point(0, 0).buffer(150, 6).difference(shapely.Point(0, 0).buffer(rng.uniform(40, 140), 6))
        case 3:
            slots = [box(x, 30, x + rng.choice([0.3, 7, 25]), 200) for x in range(15, 150, 40)]
            return box(0, 0, 180, 120).difference(shapely.union_all(slots))
    return random_outline(rng)


def awkward_marker(seed):
    """A heap of awkward pieces, many of them equal, under the rules of a `random_marker` and on a large flaw."""
    rng = np.random.default_rng(seed)
    usual = random_marker(rng.integers(2**32), count=int(rng.integers(2, 7)))
    flaws = [box(120, -20, 120 + rng.uniform(10, 900), rng.uniform(50, 600))][: rng.integers(2)]
    bolt = replace(usual.bolt, flaws=flaws, max_length=None, common_line=bool(rng.integers(2)))
    outlines, placements = [awkward_outline(rng) for _ in range(2)], []
    for placement in usual.placements:
        if (piece := placement.piece).pinned is None:
            piece = replace(piece, outline=outlines[rng.integers(2)], on_fold=False)
        placements.append(Placement(piece, placement.pose))
    return Marker(bolt, placements)
