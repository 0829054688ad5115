"""Parametric drafts. Each takes the body's measures in one size, and gives a cut line whose fold, if any, is x = 0."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from read.printing.shapes import (
    Line,
    box,
    circle,
    path,
    ring,
)


class Cut(NamedTuple):
    quantity: int
    material: str = "fabric"
    on_fold: bool = False


class Body(NamedTuple):
    quarter: float
    """Of the way round the chest or the hips, with ease."""
    length: float
    """Of the trunk."""
    neck: float
    """The front neckline's depth, as a share of `quarter`."""
    flare: float
    limb: float
    """The share of an arm or a leg that is covered."""

    def graded(self, step):
        return self._replace(quarter=self.quarter * (1 + 0.05 * step), length=self.length * (1 + 0.022 * step))


@dataclass(frozen=True)
class Draft:
    outline: Line
    notches: tuple = ()
    """The number of an edge, the share of the way along it, and how many there are."""
    darts: tuple = ()


@dataclass(frozen=True)
class Part:
    name: str
    draft: Callable[[Body], Draft]
    cuts: tuple
    is_graded: bool = True


def bodice(body, depth, stand=0.0, notches=1, has_dart=False):
    w, h = body.quarter, body.length
    neck, hem = depth * w, w * (1 + body.flare)
    outline = ring(
        (-stand, neck),
        (0.2 * w, neck, 0.33 * w, 0.6 * neck, 0.33 * w, 0),
        (0.8 * w, 0.14 * w),
        (0.72 * w, 0.5 * w, 0.74 * w, 0.84 * w, w, 0.86 * w),
        (0.95 * w, 0.65 * h, 0.97 * hem, 0.8 * h, hem, h - 12),
        (0.7 * hem, h, 0.3 * hem, h, -stand, h),
    )
    dart = path((0.62 * w - 12, h - 45), (0.58 * w, 0.6 * h), (0.62 * w + 12, h - 45))
    return Draft(outline, ((2, 0.5, notches), (3, 0.5, 1)), (dart,) if has_dart else ())


def front(body):
    return bodice(body, body.neck)


def darted_front(body):
    return bodice(body, body.neck, has_dart=True)


def open_front(body):
    return bodice(body, body.neck, stand=30)


def back(body):
    return bodice(body, 0.1, notches=2)


def sleeve(body):
    w, cap = 0.72 * body.quarter, 0.48 * body.quarter
    h, wrist = cap + 0.7 * body.length * body.limb, w * (1 - 0.35 * body.limb)
    outline = ring(
        (-w, cap),
        (-0.55 * w, cap, -0.5 * w, 0, 0, 0),
        (0.45 * w, 0, 0.6 * w, 1.05 * cap, w, cap),
        (wrist, h),
        (-wrist, h),
    )
    return Draft(outline, ((0, 0.4, 2), (0, 0.98, 1), (1, 0.6, 1)))


def leg(body, crotch, lift):
    w, rise = body.quarter, 0.45 * body.length
    h, hem = rise + 1.1 * body.length * body.limb, w * (0.5 - 0.12 * body.limb)
    outline = ring(
        (-0.42 * w, -lift),
        (0.42 * w, 0),
        (0.52 * w, 0.3 * rise, 0.53 * w, 0.7 * rise, 0.53 * w, rise),
        (hem, h),
        (-hem, h),
        (-hem, 0.5 * (h + rise), -0.55 * w, rise + 0.2 * (h - rise), -(0.5 + crotch) * w, rise),
        (-0.5 * w, rise, -0.48 * w, 0.7 * rise, -0.42 * w, -lift),
    )
    return Draft(outline, ((2, 0.4, 1), (5, 0.6, 1 + (lift > 0))))


def front_leg(body):
    return leg(body, 0.16, 0)


def back_leg(body):
    return leg(body, 0.36, 28)


def skirt(body, ease):
    w, h = body.quarter * ease, body.length * (0.65 + 0.35 * body.limb)
    hem = w * (1.1 + 3 * body.flare)
    outline = ring(
        (0, 14),
        (0.3 * w, 14, 0.6 * w, 10, 0.8 * w, 0),
        (0.95 * w, 0.12 * h, w, 0.3 * h, hem, h - 25),
        (0.7 * hem, h - 4, 0.3 * hem, h, 0, h),
    )
    dart = path((0.42 * w - 12, 11.2), (0.43 * w, 0.22 * h), (0.42 * w + 12, 10))
    return Draft(outline, ((1, 0.45, 1),), (dart,))


def front_skirt(body):
    return skirt(body, 1.0)


def back_skirt(body):
    return skirt(body, 1.07)


def yoke(body):
    w = body.quarter
    neckline = (0.2 * w, 0.1 * w, 0.33 * w, 0.06 * w, 0.33 * w, 0)
    return Draft(ring((0, 0.1 * w), neckline, (0.8 * w, 0.14 * w), (0.76 * w, 0.55 * w), (0, 0.55 * w)), ((3, 0.5, 1),))


def facing(body):
    w, neck = body.quarter, body.neck * body.quarter
    inner = (0.2 * w, neck, 0.33 * w, 0.6 * neck, 0.33 * w, 0)
    outer = (0.33 * w + 75, 0.6 * neck + 55, 0.2 * w + 45, neck + 78, 0, neck + 78)
    return Draft(ring((0, neck), inner, (0.33 * w + 75, 20), outer))


def hood(body):
    w, h = body.quarter, 1.35 * body.quarter
    crown = (0.9 * w, 0, 1.1 * w, 0.3 * h, 0.92 * w, 0.88 * h)
    return Draft(ring((0, 0), (0.4 * w, 0), crown, (0.5 * w, 0.85 * h, 0.4 * w, h, 0, h)), ((3, 0.5, 1),))


def collar(body):
    w = 0.85 * body.quarter
    outer, inner = (0.4 * w, 10, 0.8 * w, 8, w + 18, 0), (0.7 * w, 82, 0.4 * w, 90, 0, 90)
    return Draft(ring((0, 10), outer, (w, 85), inner), ((2, 0.5, 1),))


def band(quarters, width):
    def draft(body):
        return Draft(box(0, 0, quarters * body.quarter, width), ((0, 0.5, 1),))

    return draft


def patch_pocket(body):
    w = 0.55 * body.quarter
    return Draft(ring((0, 0), (w, 0), (w, w), (w / 2, 1.2 * w), (0, w)), ((1, 0.25, 1),))


def pocket_bag(body):
    w = 0.6 * body.quarter
    bowl = (1.2 * w, 0.8 * w, 1.1 * w, 1.6 * w, 0.5 * w, 1.6 * w), (0.2 * w, 1.6 * w, 0.15 * w, 1.3 * w, 0, 1.15 * w)
    return Draft(ring((0, 0), (0.45 * w, 0), *bowl), ((3, 0.5, 1),))


def bag_side(body):
    w, h, corner = 1.5 * body.quarter, 0.65 * body.length, 0.2 * body.quarter
    right = (w, h - corner), (w - corner, h - corner), (w - corner, h)
    return Draft(ring((0, 0), (w, 0), *right, (corner, h), (corner, h - corner), (0, h - corner)), ((0, 0.3, 1),))


def rounded(across, down):
    def draft(body):
        w, h, r = across * body.quarter, down * body.quarter, 0.16 * body.quarter
        right, left = (w, h - r / 2, w - r / 2, h, w - r, h), (r / 2, h, 0, h - r / 2, 0, h - r)
        return Draft(ring((0, 0), (w, 0), (w, h - r), right, (r, h), left), ((3, 0.5, 1),))

    return draft


def panel(across, down):
    return lambda body: Draft(box(0, 0, round(across * body.quarter), round(down * body.quarter)))


def disc(body):
    return Draft(circle(0, 0, 0.3 * body.quarter), tuple((edge, 0, 1) for edge in range(4)))


def brim(body):
    w = 0.6 * body.quarter
    inner, outer = (0.4 * w, 0.3 * w, 0.7 * w, 0.2 * w, w, 0), (0.9 * w, 0.3 * w + 65, 0.5 * w, 0.3 * w + 80)
    return Draft(ring((0, 0.3 * w), inner, (w + 45, 65), (*outer, 0, 0.3 * w + 80)), ((0, 0.5, 1),))


def flared_skirt(body):
    waist, hem = 0.95 * body.quarter, 0.95 * body.quarter + 0.7 * body.length
    inner = (0.268 * waist, waist, 0.52 * waist, 0.895 * waist, 0.707 * waist, 0.707 * waist)
    outer = (0.52 * hem, 0.895 * hem, 0.268 * hem, hem, 0, hem)
    return Draft(ring((0, waist), inner, (0.707 * hem, 0.707 * hem), outer), ((0, 0.5, 1), (1, 0.3, 2)))


def raglan(depth):
    def draft(body):
        w, h = body.quarter, body.length
        neckline = (0.12 * w, depth * w, 0.22 * w, 0.8 * depth * w, 0.3 * w, 0)
        armhole = (0.55 * w, 0.3 * w, 0.75 * w, 0.75 * w, w, 0.8 * w)
        return Draft(ring((0, depth * w), neckline, armhole, (1.02 * w, 0.9 * h), (0, 0.9 * h)), ((1, 0.6, 1),))

    return draft


def raglan_sleeve(body):
    w, h = 0.75 * body.quarter, body.quarter + 0.6 * body.length * body.limb
    right = (0.45 * w, 0.4 * w, 0.7 * w, w, w, 1.1 * w), (0.7 * w, h)
    left = (-0.7 * w, h), (-w, 1.1 * w), (-0.7 * w, w, -0.45 * w, 0.3 * w, -0.3 * w, 0)
    return Draft(ring((-0.3 * w, 0), (-0.1 * w, 20, 0.1 * w, 30, 0.3 * w, 22), *right, *left), ((1, 0.6, 1),))


def upper_sleeve(body):
    w, h = 0.48 * body.quarter, 0.92 * body.length
    cap = (-0.7 * w, 0.2 * w, -0.4 * w, 0, 0, 0), (0.55 * w, 0, 0.6 * w, 0.9 * w, w, 1.1 * w)
    forearm = (0.85 * w, 0.5 * h, 0.8 * w, 0.7 * h, 0.85 * w, h - 15)
    elbow = (-0.85 * w, 0.7 * h, -1.1 * w, 0.5 * h, -w, 0.6 * w)
    return Draft(ring((-w, 0.6 * w), *cap, forearm, (-0.5 * w, h), elbow), ((0, 0.95, 1), (1, 0.6, 1), (4, 0.5, 2)))


def side_panel(body):
    w, h = 0.5 * body.quarter, 0.72 * body.length
    armhole = (0.15 * w, 0.45 * w, 0.6 * w, 0.55 * w, w, 0.3 * w)
    right = (0.9 * w, 0.4 * h, 0.9 * w, 0.6 * h, 1.08 * w, h)
    left = (0.12 * w, 0.6 * h, 0.1 * w, 0.4 * h, 0, 0)
    return Draft(ring((0, 0), armhole, right, (-0.05 * w, h), left), ((1, 0.5, 1), (3, 0.5, 2)))


def dolman(depth):
    def draft(body):
        w, h = body.quarter, 0.9 * body.length
        neckline = (0.2 * w, depth * w, 0.38 * w, 0.7 * depth * w, 0.4 * w, 0)
        underarm = (1.1 * w, 0.8 * w, w, w, w, 1.3 * w)
        steps = neckline, (1.55 * w, 0.25 * w), (1.43 * w, 0.85 * w), underarm, (0.96 * w, h), (0, h)
        return Draft(ring((0, depth * w), *steps), ((1, 0.5, 1), (4, 0.4, 1)))

    return draft


def bib(body):
    w, h = 0.8 * body.quarter, 0.48 * body.length
    side = (0.55 * w, 0.45 * h, 0.7 * w, 0.8 * h, w, 0.85 * h)
    return Draft(ring((0, 0), (0.55 * w, 0), side, (w, h), (0, h)), ((0, 0.7, 1), (3, 0.4, 1)))


def arched_panel(body):
    w, h = 1.2 * body.quarter, 0.68 * body.length
    arch = (0, 0.1 * w, 0.2 * w, 0, 0.5 * w, 0), (0.8 * w, 0, w, 0.1 * w, w, 0.4 * w)
    return Draft(ring((0, 0.4 * w), *arch, (w, h), (0, h)), ((1, 0, 1), (2, 0.5, 1), (3, 0.5, 1), (4, 0.5, 1)))


def shaped_strap(body):
    h = 0.42 * body.length
    right, left = (70, 0.3 * h, 115, 0.6 * h, 90, h), (50, 0.6 * h, 0, 0.3 * h, 0, 0)
    return Draft(ring((0, 0), (80, 0), right, (40, h), left), ((1, 0.5, 1),))


def wrap_front(body):
    w, h = body.quarter, 0.85 * body.length
    armhole = (0.72 * w, 0.5 * w, 0.74 * w, 0.84 * w, w, 0.86 * w)
    neckline = (-0.1 * w, 0.65 * h, 0.25 * w, 0.35 * h, 0.33 * w, 0)
    outline = ring(
        (0.33 * w, 0), (0.8 * w, 0.14 * w), armhole, (0.95 * w, h), (-0.6 * w, h), (-0.6 * w, 0.85 * h), neckline
    )
    return Draft(outline, ((1, 0.5, 1), (2, 0.6, 1), (5, 0.5, 1)))


def cap_gore(body):
    w, h = 0.24 * body.quarter, 0.75 * body.quarter
    right, left = (0.7 * w, 0.25 * h, w, 0.55 * h, w, h), (-w, 0.55 * h, -0.7 * w, 0.25 * h, 0, 0)
    return Draft(ring((0, 0), right, (-w, h), left), ((1, 0.5, 1),))


def peak(body):
    w, h = 0.42 * body.quarter, 0.55 * body.quarter
    inner = (-0.6 * w, 0.42 * h, 0.6 * w, 0.42 * h, w, 0)
    outer = (1.1 * w, 0.7 * h, 0.6 * w, h, 0, h), (-0.6 * w, h, -1.1 * w, 0.7 * h, -w, 0)
    return Draft(ring((-w, 0), inner, *outer), ((0, 0.5, 1),))


ONE, TWO, FOLD, TWO_FOLDS = (Cut(1),), (Cut(2),), (Cut(1, on_fold=True),), (Cut(2, on_fold=True),)
LINED, STIFFENED = (Cut(2), Cut(2, "lining")), (Cut(2), Cut(2, "interfacing"))
STIFF_FOLD = (Cut(1, on_fold=True), Cut(1, "interfacing", True))
SLEEVE, BACK = Part("sleeve", sleeve, TWO), Part("back", back, FOLD)
LEGS = Part("front", front_leg, TWO), Part("back", back_leg, TWO)
WAISTBAND = Part("waistband", band(1.7, 90), STIFF_FOLD)


def vest(body, depth, is_open=False):
    w, h = body.quarter, 0.85 * body.length
    neckline = (0.15 * w, 0.8 * depth * w, 0.3 * w, 0.4 * depth * w, 0.34 * w, 0)
    armhole = (0.58 * w, 0.55 * w, 0.68 * w, 0.95 * w, w, 0.98 * w)
    hem = [(0.24 * w, h + 55), (0, h - 15)] if is_open else [(0, h)]
    outline = ring((0, depth * w), neckline, (0.68 * w, 0.1 * w), armhole, (0.96 * w, h), *hem)
    return Draft(outline, ((2, 0.5, 1 if is_open else 2), (3, 0.5, 1)))


WAISTCOAT = (
    Part("front", partial(vest, depth=0.95, is_open=True), LINED),
    Part("back", partial(vest, depth=0.1), (*FOLD, Cut(1, "lining", True))),
    Part("collar", collar, STIFF_FOLD),
    Part("pocket", rounded(0.55, 0.5), TWO, False),
    Part("strap", band(1.0, 70), TWO, False),
)


GARMENTS = {
    "top": (Part("front", front, FOLD), BACK),
    "tee": (Part("front", front, FOLD), BACK, SLEEVE, Part("neckband", band(1.7, 55), (Cut(1, "ribbing"),))),
    "blouse": (
        Part("front", darted_front, FOLD), Part("back", back, TWO), SLEEVE, Part("facing", facing, STIFF_FOLD),
    ),
    "shirt": (
        Part("front", open_front, TWO), BACK, Part("yoke", yoke, TWO_FOLDS), SLEEVE,
        Part("collar", collar, (Cut(2, on_fold=True), Cut(1, "interfacing", True))),
        Part("cuff", band(0.95, 80), (Cut(4), Cut(2, "interfacing"))), Part("pocket", patch_pocket, ONE, False),
    ),
    "hoodie": (
        Part("front", front, FOLD), BACK, SLEEVE, Part("hood", hood, LINED),
        Part("cuff", band(0.8, 120), (Cut(2, "ribbing"),)),
    ),
    "skirt": (
        Part("front", front_skirt, FOLD), Part("back", back_skirt, TWO), WAISTBAND,
        Part("pocket", pocket_bag, (Cut(4, "lining"),), False),
    ),
    "trousers": (*LEGS, WAISTBAND, Part("pocket", patch_pocket, TWO, False)),
    "leggings": LEGS,
    "tote": (
        Part("body", bag_side, LINED), Part("strap", band(2.2, 80), TWO), Part("pocket", panel(0.8, 0.65), ONE),
        Part("base", panel(1.1, 0.45), (Cut(1), Cut(1, "interfacing"))),
    ),
    "pouch": (
        Part("body", rounded(0.62, 0.75), LINED), Part("flap", rounded(0.62, 0.42), STIFFENED),
        Part("pocket", panel(0.55, 0.4), (Cut(1, "lining"),)),
    ),
    "hat": (
        Part("crown", disc, (Cut(1), Cut(1, "lining"))), Part("side", band(0.55, 95), TWO_FOLDS),
        Part("brim", brim, (Cut(4, on_fold=True),)),
    ),
    "raglan": (
        Part("front", raglan(0.22), FOLD), Part("back", raglan(0.06), FOLD), Part("sleeve", raglan_sleeve, TWO),
        Part("waistband", band(1.8, 130), (Cut(2, "ribbing"),)),
    ),
    "dress": (
        Part("front", darted_front, (Cut(1, on_fold=True), Cut(1, "lining", True))),
        Part("back", back, LINED), SLEEVE, Part("body", flared_skirt, TWO_FOLDS),
        Part("strap", band(2, 60), ONE, False),
    ),
    "jacket": (
        Part("front", open_front, (Cut(2), Cut(2, "lining"), Cut(2, "interfacing"))),
        Part("side", side_panel, LINED), Part("back", back, (*FOLD, Cut(1, "lining", True))),
        Part("sleeve", upper_sleeve, LINED), Part("collar", collar, STIFF_FOLD),
        Part("flap", rounded(0.6, 0.28), (Cut(4), Cut(2, "interfacing")), False),
    ),
    "dolman top": (
        Part("front", dolman(0.34), FOLD), Part("back", dolman(0.09), FOLD),
        Part("neckband", band(0.95, 60), (Cut(1, "ribbing", True),)),
        Part("cuff", band(1.05, 90), TWO),
    ),
    "dungarees": (
        *LEGS, Part("body", bib, (*FOLD, Cut(1, "lining", True))), Part("strap", band(2.4, 70), TWO),
        Part("pocket", rounded(0.65, 0.6), ONE, False),
    ),
    "backpack": (
        Part("body", arched_panel, (*LINED, Cut(2, "interfacing"))), Part("side", band(2.1, 115), LINED),
        Part("strap", shaped_strap, (Cut(4),)), Part("pocket", panel(0.9, 0.7), (*ONE, Cut(1, "lining"))),
    ),
    "wrap top": (
        Part("front", wrap_front, TWO), BACK, SLEEVE, Part("strap", band(2.6, 75), (Cut(4),), False),
        Part("waistband", band(0.9, 85), (*TWO_FOLDS, Cut(1, "interfacing", True))),
    ),
    "cap": (
        Part("crown", cap_gore, (Cut(6), Cut(6, "lining"))), Part("brim", peak, (*TWO, Cut(1, "interfacing"))),
        Part("side", band(2.3, 60), ONE), Part("flap", rounded(0.5, 0.55), LINED, False),
    ),
    "waistcoat": WAISTCOAT,
}  # fmt: skip


def body_of(random):
    scale = random.uniform(0.75, 1.0)
    return Body(
        quarter=scale * random.uniform(235, 260),
        length=scale * random.uniform(540, 620),
        neck=random.uniform(0.28, 0.5),
        flare=random.uniform(0, 0.12),
        limb=random.choice([0.25, 0.6, 1.0]),
    )
