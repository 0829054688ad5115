"""Edits of a cloth: its rules, its flaws and its remnants."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import shapely
from shapely import Polygon

from marker_compact.model import limits
from marker_compact.model.cloth import Cloth, Flaw, Remnant
from marker_compact.model.message import Length, Refusal, Setting
from marker_compact.model.project import Project
from marker_compact.model.rules import MOST_SHRINKAGE, MOST_TILT, Rules
from marker_compact.model.transforms import carry, shift
from marker_compact.order.make import wanted_on
from marker_compact.order.material import match
from marker_compact.settings.kinds import FINE_LENGTH, LENGTH
from marker_compact.settings.table import STORED
from marker_core import MarkerError

LEAST_REPEAT = 1.0
LEAST_CLOTH = 20.0
"""Millimetres. Less is a number of metres or yards that was given with no unit."""
NONE_IF_ZERO = tuple(name for name, usual in vars(Rules()).items() if usual is None)
BETWEEN_REMNANTS = 50.0


@dataclass(frozen=True)
class SetUnit:
    unit: str

    def apply(self, project: Project) -> Project:
        return replace(project, unit=self.unit)


@dataclass(frozen=True)
class SetRules:
    material: str | None
    """None is every cloth."""
    values: Mapping[str, Any]
    """Fields of `Rules`. None gives one its usual value."""
    named: bool = False
    """They are given for this material by name."""

    def apply(self, project: Project) -> Project:
        values = {name: getattr(Rules(), name) if value is None else value for name, value in self.values.items()}
        values |= {name: None for name in NONE_IF_ZERO if not values.get(name, True)}
        if values.get("width", 1) <= 0:
            raise Refusal("The bolt's width is ", Length(values["width"]), ". Give one above 0, such as 150cm.")
        for cloth in project.cloths if self.material is None else [project.cloth(self.material)]:
            rules = replace(cloth.rules, **values)
            _refuse_nonsense(rules)
            named = cloth.named.union(values) if self.named else cloth.named
            project = project.with_cloth(replace(cloth, rules=rules, named=named))
        return project


@dataclass(frozen=True)
class SetWaiting:
    material: str
    waiting: bool

    def apply(self, project: Project) -> Project:
        return project.with_cloth(replace(project.cloth(self.material), waiting=self.waiting))


@dataclass(frozen=True)
class AddFlaw:
    material: str
    outline: Polygon
    """On the cloth as it lies."""

    def apply(self, project: Project) -> Project:
        cloth = project.cloth(self.material)
        _, top, right, bottom = self.outline.bounds
        home = max(cloth.remnants, key=lambda each: (each.outline & self.outline).area, default=None)
        on_cloth = (
            home.outline.intersects(self.outline)
            if home
            else right > 0 and bottom > 0 and top < cloth.rules.lying_width
        )
        if not on_cloth or not self.outline.area:
            raise MarkerError("That flaw is not on the cloth. Draw it over the part to keep clear.")
        is_folded, areas = cloth.lying_rules.spread == "folded", cloth.in_either_ply(self.outline)
        remnant = home.id if home else None
        flaws = (Flaw(id, area, is_folded, remnant) for id, area in enumerate(areas, project.next_id))
        return project.with_cloth(replace(cloth, flaws=(*cloth.flaws, *flaws)))


@dataclass(frozen=True)
class RemoveFlaw:
    material: str
    flaw: int

    def apply(self, project: Project) -> Project:
        cloth = project.cloth(self.material)
        return project.with_cloth(replace(cloth, flaws=tuple(each for each in cloth.flaws if each.id != self.flaw)))


@dataclass(frozen=True)
class AddRemnants:
    """They are laid in a row after those that the cloth has. A name that is taken gets a number."""

    material: str
    remnants: tuple[tuple[str, Polygon], ...]
    """Each one's name, and its outline with its grain along x."""

    def apply(self, project: Project) -> Project:
        cloth = project.cloth(self.material)
        remnants = list(cloth.remnants)
        limits.hold(len(remnants) + len(self.remnants), limits.REMNANTS, "remnants", "Keep those that may be used.")
        for id, (name, outline) in enumerate(self.remnants, project.next_id):
            start = max((each.outline.bounds[2] + BETWEEN_REMNANTS for each in remnants), default=0.0)
            taken = {each.name for each in remnants}
            names = (f"{name} {number}" if number > 1 else name for number in count(1))
            laid = on_the_bolt(carry(shift(start - outline.bounds[0], -outline.bounds[1]), outline))
            remnants.append(Remnant(id, next(each for each in names if each not in taken), laid))
        return project.with_cloth(replace(cloth, remnants=tuple(remnants)))


@dataclass(frozen=True)
class RemoveRemnants:
    """Their flaws go with them, and the pieces on them are to be laid anew. With none left, the cloth is a bolt."""

    material: str
    remnants: frozenset[int]

    def apply(self, project: Project) -> Project:
        cloth = project.cloth(self.material)
        left = [each for each in cloth.remnants if each.id not in self.remnants]
        flaws = [flaw for flaw in cloth.flaws if flaw.remnant not in self.remnants]
        if not left:
            return project.with_cloth(replace(cloth, remnants=(), flaws=tuple(flaws)))
        x, y, _, _ = shapely.total_bounds([each.outline for each in left]).tolist()
        gone = shapely.union_all([each.outline for each in cloth.remnants if each.id in self.remnants])
        placements, lost = [], list(cloth.lost_pins)
        for piece, placed in match(wanted_on(project, cloth.material), cloth.placements).items():
            if not gone.contains(placed.pose.apply(piece.piece.outline.representative_point())):
                placements.append(replace(placed, pose=replace(placed.pose, x=placed.pose.x - x, y=placed.pose.y - y)))
            elif placed.stays:
                lost.append(piece.piece.name)
        to_corner = shift(-x, -y)
        moved: Cloth = replace(
            cloth,
            remnants=tuple(replace(each, outline=on_the_bolt(carry(to_corner, each.outline))) for each in left),
            flaws=tuple(
                replace(each, outline=carry(to_corner, each.outline)) if each.remnant else each for each in flaws
            ),
            placements=tuple(placements),
            lost_pins=tuple(dict.fromkeys(lost)),
        )
        return project.with_cloth(moved)


def on_the_bolt(remnant: Polygon) -> Polygon:
    """Without the noise that would put its edge before the bolt's corner."""
    return shapely.transform(remnant, lambda points: points.round(6).clip(min=0) + 0.0)


def _refuse_nonsense(rules: Rules) -> None:
    if not 0 <= rules.tilt <= MOST_TILT:
        raise MarkerError(f"The tilt is {rules.tilt:g}°. Give 0° to {MOST_TILT:g}°.")
    if not 0 <= (allowance := rules.allowance or 0.0) <= limits.WIDEST_ADDITION_MM:
        raise Refusal(Setting("allowance"), " is ", Length(allowance, fine=True), ". Give a length from 0 to 1 m.")
    if rules.length is not None and rules.length < LEAST_CLOTH:
        raise Refusal(Setting("length"), " is ", Length(rules.length, True), ". Give it with its unit, such as 1.7m.")
    for name, percent in (("shrink-length", rules.shrink_length), ("shrink-width", rules.shrink_width)):
        if abs(percent or 0) > MOST_SHRINKAGE:
            raise Refusal(Setting(name), f" is {percent:g}%. Give at most {MOST_SHRINKAGE:g}.")
    for key in (row.key for row in STORED if row.kind in (LENGTH, FINE_LENGTH)):
        words, value = key.replace("_", " ").replace("max", "maximum"), getattr(rules, key) or 0.0
        if value > limits.REACH_MM or math.isnan(value):
            raise MarkerError(f"The {words} is {value / 1e6:g} km. Check its number and its unit.")
        if key in ("repeat_length", "repeat_width") and 0 < value < LEAST_REPEAT:
            raise Refusal(f"The {words} is ", Length(value, fine=True), ", finer than any print. Check its unit.")
    replace(rules, width=rules.width or limits.REACH_MM).bolt()
