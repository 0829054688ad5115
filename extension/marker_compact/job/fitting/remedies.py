"""What a sewist can give up to save cloth, as edits: from a little convenience to the straight grain."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

import shapely

from marker_compact import edits
from marker_compact.edits import Edit
from marker_compact.edits.seaming import SeamAtFold
from marker_compact.model.cloth_tables import IMPERIAL
from marker_compact.model.message import Length, Message, Text
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Cut, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.rules import REFOLDED, same_name
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.order.hands import HIDDEN, words_of
from marker_compact.order.make import wanted_on
from marker_core.errors import name_list

BACK = re.compile(r"back|rücken|\bdos\b|espalda")
"""A seam down the back shows least."""
SMALL = 0.15
"""Of the largest piece's area. A collar, a cuff or a pocket is seldom more, and even a short sleeve seldom less."""
OBLONG = 1.5
"""A piece that is so many times as long one way as the other may lie better across the grain."""
TILT = 3.0
"""Degrees. Cutting rooms allow plain cloth as much."""
USUAL_ALLOWANCES = 15.0, MM_PER_UNIT["in"] * 5 / 8
ON_THE_EDGE = 1.0
SURELY = 1.2
"""Pieces are taken off that have this many times the area of the overhang, as the rest never closes up fully."""


@dataclass(frozen=True)
class Remedy:
    id: str
    """For a file's name."""
    text: Text
    """One sentence or two."""
    edits: tuple[Edit, ...]


@dataclass(frozen=True)
class _Part:
    """A pattern piece with all that one cloth cuts of it."""

    drawn: PatternPiece
    name: str
    along: float
    across: float
    area: float
    """Of one, whole."""
    total: float
    is_matched: bool

    @property
    def is_hidden(self) -> bool:
        return HIDDEN.search(words_of(self.drawn.name)) is not None


class Remedies:
    """Each method gives those of one kind, the mildest first. A piece that is pinned is left as it is."""

    def __init__(self, project: Project, material: str, overhang: float | None) -> None:
        self._project, self._cloth, self._overhang = project, project.cloth(material), overhang
        self._material, self._rules = self._cloth.material, self._cloth.rules
        opened = replace(self._cloth, rules=replace(self._rules, spread="open"))
        of_each: dict[tuple[str, str], list[OrderedPiece]] = {}
        for piece in wanted_on(project.with_cloth(opened), material):
            of_each.setdefault(piece.drawn.id[:2], []).append(piece)
        parts = {key: _part_of(pieces) for key, pieces in of_each.items()}
        largest = max(part.area for part in parts.values())
        pinned = {(placed.pattern, placed.key) for placed in self._cloth.placements if placed.stays}
        self._free = [part for key, part in parts.items() if key not in pinned and not part.drawn.as_drawn]
        self._lesser = [part for part in self._free if part.area < largest]
        self._lesser = [part for part in self._lesser if part.is_hidden or part.area <= SMALL * largest]

    def refolded(self) -> Iterator[Remedy]:
        if self._rules.spread == "folded":
            yield Remedy("refolded", "Refold the cloth in sections.", (self._setting(spread=REFOLDED),))

    def cut_singly(self) -> Iterator[Remedy]:
        if self._rules.spread not in ("open", "tubular"):
            yield Remedy(
                "cut-singly", "Lay the cloth open, and cut each piece singly.", (self._setting(spread="open"),)
            )

    def across_the_grain(self) -> Iterator[Remedy]:
        """A nap would show on any but a hidden piece, and a print would not match."""
        if any(turn % 180 for turn in self._rules.rotations):
            return
        has_nap, room = len(self._rules.rotations) == 1, self._rules.width - 2 * self._rules.margin
        parts = [part for part in self._lesser if (part.is_hidden or not has_nap) and not part.is_matched]
        parts = [part for part in parts if not any(cut.on_bias for cut in part.drawn.cuts)]
        long = sorted((x for x in parts if OBLONG * x.across <= x.along <= room), key=lambda x: -x.along)
        wide = [x for x in parts if OBLONG * x.along <= x.across and x.across > self._rules.lying_width / 2]
        for chosen in _distinct([x for x in long if x.along > long[0].along / 2], wide, long):
            text = f"Cut {_named(chosen)} on the cross grain, where the cloth gives differently."
            yield Remedy("cross-grain", text, tuple(map(self._turned, chosen)))

    def from_other_cloth(self) -> Iterator[Remedy]:
        """Hidden pieces before small ones that show, and no more than the overhang calls for."""
        parts = sorted(self._lesser, key=lambda part: (not part.is_hidden, -part.total))
        few = [x for x in parts if x.along > (self._rules.length or 0) or x.across > self._rules.lying_width]
        for part in parts:
            if part not in few and sum(x.total for x in few) < SURELY * (self._overhang or 0) * self._rules.width:
                few.append(part)
        other = "other cloth" if same_name(self._material, "contrast") else "contrast"
        is_new = not self._project.has_cloth(other)
        for chosen in _distinct(few, parts):
            moves = [self._moved(part, other) for part in chosen] + [edits.SetRules(other, {"spread": "open"})] * is_new
            yield Remedy("other-cloth", f"Cut {_named(chosen)} from other cloth.", tuple(moves))

    def seamed(self) -> Iterator[Remedy]:
        halves = [x for x in self._free if x.drawn.folds and any(cut.on_fold for cut in self._own_cuts(x))]
        halves = [x for x in halves if x not in self._lesser or x.across > self._rules.lying_width / 2]
        halves.sort(key=lambda part: (not BACK.search(words_of(part.drawn.name)), -part.area))
        for chosen in _distinct(halves[:1], halves):
            allowances = [self._allowance_to_add(part.drawn) for part in chosen]
            added = Message(" The pattern gets ", Length(max(allowances), True), " of seam allowance there.")
            text = f"Cut {_named(chosen)} as a left and a right, with a seam in place of the fold."
            seams = tuple(SeamAtFold(x.drawn.id, width) for x, width in zip(chosen, allowances, strict=True))
            yield Remedy("seamed", Message(text, added if any(allowances) else ""), seams)

    def tilted(self) -> Iterator[Remedy]:
        if self._rules.tilt < TILT and not self._rules.has_repeat:
            text = f"Let the pieces lie up to {TILT:g}° off the grain. Long ones may then twist a little."
            yield Remedy("tilted", text, (self._setting(tilt=TILT),))

    def _setting(self, **values: object) -> Edit:
        return edits.SetRules(self._material, values, named=self._cloth is not self._project.cloths[0])

    def _own_cuts(self, part: _Part) -> list[Cut]:
        return [cut for cut in part.drawn.cuts if same_name(cut.material, self._material)]

    def _turned(self, part: _Part) -> Edit:
        own = self._own_cuts(part)
        cuts = (replace(cut, cross_grain=not cut.cross_grain) if cut in own else cut for cut in part.drawn.cuts)
        return edits.SetCuts(part.drawn.id, tuple(cuts))

    def _moved(self, part: _Part, material: str) -> Edit:
        own = self._own_cuts(part)
        cuts = (replace(cut, material=material) if cut in own else cut for cut in part.drawn.cuts)
        return edits.SetCuts(part.drawn.id, tuple(cuts))

    def _allowance_to_add(self, drawn: PatternPiece) -> float:
        """None where it is added all round anyway. Else that of its other edges or, with no seam line, a usual one."""
        if self._rules.allowance or drawn.allowance:
            return 0.0
        seams = [mark.points for mark in drawn.markings if mark.role == "seam" and len(mark.points) > 1]
        lines = shapely.linestrings(max(seams, key=len)) if seams else shapely.LineString()
        points = shapely.points(shapely.get_coordinates(lines.segmentize(10)))
        depths = [depth for depth in shapely.distance(drawn.outline.exterior, points).tolist() if depth > ON_THE_EDGE]
        return round(median(depths), 1) if depths else USUAL_ALLOWANCES[self._project.unit in IMPERIAL]


def _part_of(pieces: Sequence[OrderedPiece]) -> _Part:
    largest = max(pieces, key=lambda each: each.piece.outline.area)
    piece, total = largest.piece, sum(each.piece.outline.area for each in pieces)
    left, top, right, bottom = piece.outline.bounds
    is_matched = bool(largest.drawn.match_points)
    return _Part(largest.drawn, piece.name, right - left, bottom - top, piece.outline.area, total, is_matched)


def _distinct(*choices: list[_Part]) -> list[list[_Part]]:
    return [each for at, each in enumerate(choices) if each and all(set(each) != set(x) for x in choices[:at])]


def _named(parts: Sequence[_Part]) -> str:
    """All of them: nothing is changed that is not named."""
    return name_list([part.name for part in parts], cut_short=False)
