"""How long a lane would be, far quicker than a search could tell: from first layouts, and from its pieces' area."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_core.geometry.problem import SQUEEZE, Problem
from marker_core.geometry.stances import Stances
from marker_core.matching import Matching
from marker_core.model import FARTHEST, Bolt, Piece, Pose
from marker_core.refolds.lanes import Lane, Side
from marker_core.search.first import BANDS, first_layout

BAND = 8.0
"""Millimetres across the cloth, in which a first layout is made here."""
TIGHT = 0.86
"""The share of a lane that a search fills at best."""
GAINED, GAINED_BY = 0.7, 4
"""A search takes up to this share of what a first layout is longer than a tight one; half of it with so many pieces."""
MOST_LAID = 60
"""More pieces than this in a lane are judged by a sample of them."""
LARGE = 0.3
"""Of the area of a lane's largest piece."""
MUCH_ALIKE = 0.2
"""Lanes whose widths and areas differ by this share in all are misjudged much alike."""
AT_THE_FOLD = 0.5
"""Millimetres."""
MIRRORED = 2
"""Turns the flip of a shape into that of its mirror image across the cloth."""

Row = tuple[int, int, float, float, float, float, float, float, float]
"""Of one stance: its shape and flip; its least x and y; its most x and y; its pitches; and how far it reaches on."""
Key = tuple[object, ...]


@dataclass(frozen=True)
class _Way:
    shape: int
    flip: int
    half: tuple[float, float]
    centre: tuple[float, float]
    """Less the pose's (x, y)."""
    on_repeat: tuple[float, ...]
    pitches: tuple[float, ...]
    """Along each axis: a place of its centre at which it matches, and the step to the next; 0 if all places do."""


class Estimates:
    def __init__(self, pieces: Sequence[Piece], cloth: Bolt) -> None:
        self.pieces, self.cloth = pieces, cloth
        kinds: dict[object, int] = {}
        self.kinds = [
            kinds.setdefault((id(x.outline), x.orientations, x.tilt, x.on_fold, x.every_match, x.pinned), index)
            for index, x in enumerate(pieces)
        ]
        """For each piece, the first that could take its place."""
        models = list(kinds.values())
        bare = [replace(pieces[index], on_fold=False, match=None, matches=()) for index in models]
        problem = Problem.of(bare, Bolt(FARTHEST / 1e3, cloth.gap, flaws=cloth.flaws))
        self._outlines = problem.shapes.coarse
        self._ways = {index: self._ways_of(problem, item, pieces[index]) for item, index in enumerate(models)}
        self._flaws = [self._ways_of(problem, len(models) + at, None)[0] for at in range(len(cloth.flaws))]
        self._across = {index: 2 * min(way.half[1] for way in ways) for index, ways in self._ways.items()}
        self.areas = [piece.outline.area for piece in pieces]
        self._along_the_fold = {index: _fold_length(pieces[index]) for index in models}
        is_matched = any(piece.every_match for piece in pieces) and any(cloth.repeats)
        self.is_plain = not (cloth.flaws or is_matched or any(piece.pinned for piece in pieces))
        """Whether a lane is as long wherever on the cloth it lies."""
        self._guesses: dict[Key, tuple[float, Key, float]] = {}
        self._known: dict[Key, float] = {}
        self._errors: dict[Key, dict[tuple[float, float], float]] = {}
        """For lanes with the same large pieces, by their width and their pieces' area: the length over the guess."""

    def _ways_of(self, problem: Problem, item: int, piece: Piece | None) -> list[_Way]:
        stances, ways = problem.stances, []
        holds = Matching.of([piece], self.cloth).holds[0] if piece else [None, None]
        pitches = tuple(hold.pitch if hold else 0.0 for hold in holds)
        for s in problem.stances_of(item):
            centre, turn = problem.centres[s], problem.orientations[s]
            origins = [hold.origin(turn, axis, self.cloth) if hold else 0.0 for axis, hold in enumerate(holds)]
            half = (0.0, 0.0)
            if piece is not None:
                left, top, right, bottom = Pose(orientation=turn).apply(piece.outline).bounds
                half = (right - left) / 2, (bottom - top) / 2
            look, on_repeat = (int(stances.shape[s]), int(stances.flip[s])), tuple((centre + origins).tolist())
            ways.append(_Way(*look, half, tuple(centre.tolist()), on_repeat, pitches))
        return ways

    def across(self, index: int) -> float:
        """In its narrowest way."""
        return self._across[self.kinds[index]]

    def along(self, index: int) -> float:
        """In its shortest way."""
        return 2 * min(way.half[0] for way in self._ways[self.kinds[index]])

    def fits(self, lane: Lane, index: int) -> bool:
        return bool(self._rows(lane, index))

    def key(self, lane: Lane, indices: Sequence[int]) -> Key:
        """The same for lanes that have the same markers."""
        place = () if self.is_plain else (lane.start, lane.edges[0])
        side = lane.side if place or lane.side is Side.SINGLE else Side.NEAR
        return side, round(lane.width, 6), *place, *sorted(self.kinds[index] for index in indices)

    def learn(self, lane: Lane, indices: Sequence[int], length: float) -> None:
        """What a search has found. A lane that is much like this one was probably misjudged by as much."""
        key = self.key(lane, indices)
        guess, likeness, area = self._guess(key, lane, indices)
        self._known[key] = length
        if max(length, guess) < math.inf:
            self._errors.setdefault(likeness, {})[lane.width, area] = length / guess

    def length(self, lane: Lane, indices: Sequence[int]) -> float:
        """From the lane's start. It is infinite if a piece has no room across it."""
        if (key := self.key(lane, indices)) in self._known:
            return self._known[key]
        guess, likeness, area = self._guess(key, lane, indices)
        if guess == math.inf or not (errors := self._errors.get(likeness)):
            return guess
        width = lane.width
        distance, error = min((abs(1 - w / width) + abs(1 - a / area), error) for (w, a), error in errors.items())
        return float(guess * error ** math.exp(-distance / MUCH_ALIKE))

    def _guess(self, key: Key, lane: Lane, indices: Sequence[int]) -> tuple[float, Key, float]:
        """With the lane's largest pieces, and the area of all."""
        if key not in self._guesses:
            areas = [self.areas[index] for index in indices]
            least = LARGE * max(areas)
            large = sorted(self.kinds[index] for index in indices if self.areas[index] >= least)
            self._guesses[key] = self._estimated(lane, indices), tuple(large), sum(areas)
        return self._guesses[key]

    def _estimated(self, lane: Lane, indices: Sequence[int]) -> float:
        of_kind = {kind: self._rows(lane, kind) for kind in {self.kinds[index] for index in indices}}
        if not all(rows := [of_kind[self.kinds[index]] for index in indices]):
            return math.inf
        longest = max(min(row[2] + row[8] for row in own) for own in rows) - lane.start
        area = sum(self.areas[index] for index in indices)
        if len(indices) > MOST_LAID:
            free = sorted((at for at in indices if not self.pieces[at].pinned), key=lambda at: -self.areas[at])
            step = math.ceil(len(indices) / MOST_LAID)
            sample = free[step // 2 :: step] or indices[:1]
            return max(longest, self._estimated(lane, sample) * area / sum(self.areas[index] for index in sample))
        if len(indices) == 1 and self.is_plain:
            return longest
        first = self._first_length(lane, indices, rows)
        tight = min(max(longest, area / (TIGHT * lane.width)), first)
        likely = first - GAINED * (len(indices) - 1) / (len(indices) - 2 + GAINED_BY) * (first - tight)
        return max(likely, sum(self._along_the_fold[self.kinds[index]] for index in indices))

    def _first_length(self, lane: Lane, indices: Sequence[int], rows: list[list[Row]]) -> float:
        """The shorter of two first layouts: with the largest pieces first, and with the longest."""
        every = rows + [[row] for row in self._flaw_rows(lane)]
        ends = np.cumsum([len(own) for own in every])
        choices = np.column_stack([np.append(0, ends[:-1]), ends])
        table = np.array([row for own in every for row in own])
        columns = (np.ascontiguousarray(table[:, at : at + 2]) for at in (2, 4, 6))
        shapes, flips = (table[:, at].astype(np.int64) for at in (0, 1))
        stances = Stances(shapes, flips, *columns, table[:, 8].copy(), np.zeros(len(table), bool))  # type: ignore
        lengths = []
        for bulk in ([self.areas[index] for index in indices], [own[0][8] for own in rows]):
            order = np.argsort(np.negative(bulk), kind="stable")
            position, stance = first_layout(self._outlines, stances, choices, order, BAND * BANDS)
            lengths.append((position[:, 0] + stances.end[stance]).max())
        return float(min(lengths)) - lane.start

    def _rows(self, lane: Lane, index: int) -> list[Row]:
        """On the flat cloth."""
        piece, ways = self.pieces[index], self._ways[self.kinds[index]]
        if piece.pinned is not None:
            return self._pinned_rows(lane, piece, ways[0])
        clear = 0.0 if piece.on_fold or lane.side is Side.SINGLE else self.cloth.gap / 2
        fold, other = lane.edges
        top, bottom = (other, fold - clear) if lane.side is Side.FAR else (fold + clear, other)
        rows: list[Row] = []
        for way in ways:
            (along, across), pitches = way.half, (way.pitches[0], 0.0 if piece.on_fold else way.pitches[1])
            x, low, high = lane.start + along, top + across, bottom - across
            if any(pitches):
                x, low = (next_on(*each) for each in zip((x, low), way.on_repeat, pitches, strict=True))
                high = -next_on(-high, -way.on_repeat[1], pitches[1])
            if piece.on_fold:
                y = fold + way.centre[1]
                low, high = max(low, y), min(high, y)
            if low <= high + SQUEEZE and 2 * along <= (self.cloth.bed or math.inf) + SQUEEZE:
                rows.append((way.shape, way.flip, x, low, math.inf, max(high, low), *pitches, along))
        return rows

    def _pinned_rows(self, lane: Lane, piece: Piece, way: _Way) -> list[Row]:
        assert piece.pinned is not None
        x, y = piece.pinned.x + way.centre[0], piece.pinned.y + way.centre[1]
        low, high = sorted(lane.edges)
        clear = self.cloth.gap / 2 if piece.doubled else 0.0
        off_the_fold = abs(y - lane.edges[0]) - way.half[1]
        is_on_its_fold = abs(off_the_fold) <= SQUEEZE if piece.on_fold else off_the_fold >= clear - SQUEEZE
        is_within = low - SQUEEZE <= y - way.half[1] and y + way.half[1] <= high + SQUEEZE
        return [(way.shape, way.flip, x, y, x, y, 0.0, 0.0, way.half[0])] * (is_within and is_on_its_fold)

    def _flaw_rows(self, lane: Lane) -> list[Row]:
        rows: list[Row] = []
        low, high = sorted(lane.edges)
        for way in self._flaws:
            (x, y), across = way.centre, self._outlines.half[way.shape, 1]
            images = [(way.flip, y), (way.flip ^ MIRRORED, 2 * lane.edges[0] - y)]
            for flip, y in images[: 1 + (lane.side is not Side.SINGLE)]:
                if low < y + across and y - across < high:
                    rows.append((way.shape, flip, x, y, x, y, 0.0, 0.0, -math.inf))
        return rows


def _fold_length(piece: Piece) -> float:
    """Halves take up their fold end to end, however wide their lane is."""
    if not piece.on_fold:
        return 0.0
    left, _, right, _ = shapely.clip_by_rect(piece.outline, -FARTHEST, -AT_THE_FOLD, FARTHEST, AT_THE_FOLD).bounds
    return float(np.nan_to_num(right - left))


def next_on(value: float, phase: float, pitch: float) -> float:
    """The first place from `value` on that lies a whole number of pitches from `phase`."""
    return phase + pitch * math.ceil((value - phase) / pitch - 1e-9) if pitch else value
