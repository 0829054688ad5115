"""What annealing minimises, and how that changes as it cools.

Lengths here are shares of the *main size*: the side of a square with the area of the piece that a random point of the
pieces lies in. Tiny pieces do not change it, however many there are. Costs are shares of that square.
"""

import math

import numpy as np

from marker_core.arrays import Singles
from marker_core.geometry.fields import DepthFields, Measure, new_fields
from marker_core.search.anneal.moves import SWEEP, Conditions
from marker_core.search.strip import Strip

HOT, COLD = 0.083, 0.0036
FIRST_PRESSURE, LAST_PRESSURE = 0.86, 0.36
FIRST_SOFT, LAST_SOFT = 0.007, 0.013
"""Up to this depth an overlap is cheap, so that a piece can enter a place before its neighbours have given way."""
HARDENING, HARDENED, HARDENED_HEAT = 0.09, 0.14, 0.06
"""In this last share of the time, the pressure and the soft depth fall to HARDENED of what they were, and the
temperature to HARDENED_HEAT. That drives out the overlap."""
SLIDING_HEAT = 0.18
"""Shifts and slides have this share of the temperature."""
HEAT_POWER = 0.95
"""An item's jumps and swaps are hotter by this power of its bulk, or large pieces would set long before the rest."""
MEASURE = Measure(ignored_depth=0.0008, by_sides=0.65, across=1.95)
"""Depth across the bolt counts more, as no slide can mend a column that is too wide."""
NARROWING = 0.001
"""The bolt is taken to be narrower by this, for the overlap that the fields do not see."""
BULK_POWER, CONTACT_POWER = 0.19, 0.7
"""A pair's usual weight has these powers of their bulks and of the size of the largest overlap that they can have."""
YIELDING, YIELDING_ENDS = 1.5, 0.8
"""At first an item minds a smaller one less, by this power of the ratio of their bulks, and so can push it away."""
DEEP, GROWTH, DECAY = 0.0026, 0.25, 0.15
"""A weight grows by GROWTH in each sweep while its pair lies deeper than DEEP. Each sweep also takes it DECAY
of the way back to the usual one."""
SHIFT, SHIFT_POWER, SLIDE = 0.08, 0.6, 0.035
"""The reach of a shift, which grows with this power of the item's bulk, and of a slide."""
SLIDES, FAR_JUMPS, SWAPS, REPHASINGS, RANKS, JUMP_LEEWAY = 0.14, 0.7, 0.95, 0.5, 0.5, 0.003
"""See `Conditions`. RANKS is a share of the items."""


class Cooling:
    """The threads that anneal one strip can share this. `done` is the share of the annealing that is done."""

    def __init__(self, strip: Strip, fields: DepthFields | None = None) -> None:
        """`fields` must have MEASURE."""
        self.strip, problem, movable = strip, strip.problem, strip.movable
        self.main_size = problem.size * math.sqrt((strip.bulk[movable] ** 4).sum() / (strip.bulk[movable] ** 2).sum())
        lying = problem.stances.shape[strip.best.stance]
        shapes = {*lying, *(shape for first, last in strip.choices for shape in problem.stances.shape[first:last])}
        self.fields = fields or new_fields(problem.shapes.coarse, problem.size, MEASURE, len(shapes))
        self.stances = strip.narrowed(np.full(len(lying), NARROWING * self.main_size))

        bulk = (strip.bulk * problem.size / self.main_size).astype(np.float32)
        sides = 2 * np.sort(problem.shapes.coarse.half[lying]) / self.main_size
        contact = np.sqrt(np.minimum(sides[:, None], sides).prod(axis=2))
        self._weights = (np.outer(bulk, bulk) ** BULK_POWER * contact**CONTACT_POWER).astype(np.float32)
        held = np.setdiff1d(np.arange(len(lying)), movable)
        self._weights[np.ix_(held, held)] = 0
        self._log_ratios = np.zeros_like(self._weights)
        self._log_ratios[:, movable] = np.log(np.minimum(bulk[movable] / bulk[:, None], 1))
        self._heat, self._shift_reach = bulk**HEAT_POWER, np.float32(SHIFT * self.main_size) * bulk**SHIFT_POWER
        self._steps, self._count = self.main_size / self.fields.quantum, len(movable)

    def relax(self, weights: Singles, done: float, turns: float) -> None:
        """Take the weights toward the usual ones, as far as they go in so many turns."""
        power = YIELDING * (1 - done / (1 - HARDENING) / YIELDING_ENDS)
        usual = self._weights * np.exp(np.float32(power) * self._log_ratios) if power > 0 else self._weights
        weights += np.float32(1 - (1 - DECAY) ** (turns / self._count / SWEEP)) * (usual - weights)

    def price(self, done: float) -> tuple[float, float, float]:
        """As `SearchState.price`."""
        soft = _between(FIRST_SOFT, LAST_SOFT, HARDENED, done) * self._steps
        return 0, soft, 0.5 / soft

    def conditions(self, done: float) -> Conditions:
        temperature = _between(HOT, COLD, HARDENED_HEAT, done) * self._steps
        pressure = _between(FIRST_PRESSURE, LAST_PRESSURE, HARDENED, done) * self._steps
        return Conditions(
            temperature=np.float32(temperature) * self._heat,
            sliding_temperature=SLIDING_HEAT * temperature,
            pressure=pressure * float(self.strip.problem.bolt.width) / self.main_size**2,
            shift_reach=self._shift_reach,
            slide_reach=SLIDE * self.main_size,
            repeat=self.strip.problem.repeat,
            slides=SLIDES,
            far_jumps=FAR_JUMPS,
            swaps=SWAPS,
            rephasings=REPHASINGS,
            ranks=RANKS * self._count,
            jump_leeway=JUMP_LEEWAY * self._steps,
            deep=DEEP * self._steps,
            growth=1 + GROWTH,
        )


def _between(first: float, last: float, hardened: float, done: float) -> float:
    """From the first value to the last in equal ratios, and then on to a share of that."""
    cooled, hardening = min(1.0, done / (1 - HARDENING)), max(0.0, 1 - (1 - done) / HARDENING)
    return float(first * (last / first) ** cooled * hardened**hardening)
