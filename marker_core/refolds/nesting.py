"""Nesting on refolded cloth: plans are found on estimates, the best few are laid, and the best of those is searched."""

import math
import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import marker_core
from marker_core.budget import Budget
from marker_core.errors import MarkerError, PiecesStuck, name_list
from marker_core.guard import require_feasible, verified
from marker_core.kernels import compile_all
from marker_core.model import Bolt, Folding, Marker, Piece, Placement, Pose
from marker_core.refolds.estimates import Key
from marker_core.refolds.improving import Home, home_of
from marker_core.refolds.lanes import Lane, Side
from marker_core.refolds.matching import apart
from marker_core.refolds.plans import SECTIONS, Cutting, Plan, Planner
from marker_core.verify import TOLERANCE, fits_but_for_length

EXPLORING, FEW = 0.7, 15
"""The share of the time in which plans are tried. It is less for more than a few cuttings, whose search is slower."""
FOLDING = 0.4
"""The part of that for plans of the main pieces alone."""
MOST_EXPLORED, ESTIMATING, STEPS_IN_A_ROUND = 30, 0.06, 50
"""With more cuttings no plan is laid on trial, and this share of the time, or so many steps, go to the estimates."""
PROBING, TIGHT_IN_HALF = 0.12, 0.84
"""If this share of the time shows that many cuttings fill so much of cloth in half, no plan gains what trials cost."""
HOT, WARM = 0.08, 0.015
"""The first temperatures of the two, as shares of the length."""
RUNS_WITHOUT_GAIN = 30
"""After so many, the annealing has found all that it will."""
STARTS = 3
"""Runs start from so many of the best plans in turn."""
CLOSE = 1.03
"""Cloth in half may yet prove the best if it seems no more than so many times as long as another plan."""
FILLED = 6
"""So many of the main pieces' plans get the other pieces."""
TRIAL_ERROR = 0.005
"""The share by which a trial may be too long, for each cutting."""
TRIAL_ITERATIONS = 4
"""They bring a lane within 2% of its best, as a rule in a fiftieth of a second."""
LEAST_SECONDS = 0.01
PATIENCE = 0.01
"""Seconds for the cube of the number of a lane's pieces, in which a search finds all that it will."""


@dataclass(frozen=True)
class Refolded:
    marker: Marker
    """With the pieces of each cutting in turn."""
    doubled: tuple[bool, ...]
    """For each cutting, which way was taken."""


def refold(
    cuttings: Sequence[Cutting],
    bolt: Bolt,
    *,
    start: Refolded | None = None,
    depth_step: float = 5.0,
    time_limit: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Refolded], None] | None = None,
    stop: threading.Event | None = None,
) -> Refolded:
    """A verified marker, with folds of its own choosing. Their depths are multiples of `depth_step` where that is free.

    A pinned piece keeps the fold that it has in `start`.
    """
    require_feasible(
        [piece for each in cuttings for piece in each.singly or (each.doubled,) if piece], bolt, time_limit
    )
    compile_all()
    budget = Budget.of_a_search(time_limit, iterations, stop)
    cuttings = apart(cuttings, bolt, _poses_of(cuttings, start))
    planner = Planner(_facing_one_way(cuttings, bolt), bolt, depth_step, seed)
    search = _Search(cuttings, planner, iterations, seed, threads, on_progress)
    pins = search.plan_of(start, pins_alone=True) if start else Plan((None,) * len(planner.pieces))
    in_half, on_open = planner.completed(pins, "doubled"), planner.completed(pins, "singly")
    plain = [plan for plan in (search.take_up(start) if start else None, in_half, on_open) if plan]
    if len(cuttings) > MOST_EXPLORED:
        search.lay_the_likeliest(plain, in_half, budget)
    elif len(cuttings) > FEW and iterations is None and in_half and search.is_tight(in_half, budget.share(PROBING)):
        search.lay(search.best(in_half), budget, in_earnest=True)
    else:
        search.explore(plain, budget.share(min(EXPLORING, EXPLORING * FEW / len(cuttings))))
        if search.laid and iterations is None:
            search.finish(in_half, budget)
    limit = (bolt.max_length or math.inf) + TOLERANCE
    if all(each.marker.length > limit for each in search.laid.values()):
        for plan in filter(None, [planner.completed(pins, "opened out")]):
            search.lay(plan, Budget.of(time_limit / 4, stop), in_earnest=True)
    if not search.laid:
        raise search.refusal or _no_folds_for_pins(cuttings)
    best = search.laid[search.best(in_half)]
    return replace(best, marker=verified(best.marker))


def _no_folds_for_pins(cuttings: Sequence[Cutting]) -> MarkerError:
    names = [piece.name for each in cuttings for piece in each.every_piece if piece.pinned]
    return MarkerError(f"No way of folding the cloth leaves room round what is pinned. Unpin {name_list(names)}.")


def _poses_of(cuttings: Sequence[Cutting], start: Refolded | None) -> dict[int, Pose]:
    """Of a legal start, by the places of its pieces among those of all the ways."""
    if start is None or not fits_but_for_length(start.marker):
        return {}
    is_taken = [
        piece.doubled == doubled
        for each, doubled in zip(cuttings, start.doubled, strict=True)
        for piece in each.every_piece
    ]
    indices = (index for index, taken in enumerate(is_taken) if taken)
    return {index: each.pose for index, each in zip(indices, start.marker.placements, strict=True)}


def _facing_one_way(cuttings: Sequence[Cutting], bolt: Bolt) -> list[Cutting]:
    """Lanes are laid apart, so each garment that faces one way is given that way now: its pins', or each in turn."""
    garments: dict[str, list[Piece]] = {}
    for piece in (piece for each in cuttings for piece in each.every_piece):
        if piece.garment is not None:
            garments.setdefault(piece.garment, []).append(piece)
    turns: dict[str | None, float] = {}
    for number, (garment, pieces) in enumerate(garments.items()):
        if shared := sorted(set.intersection(*(_turns_of(piece, bolt) for piece in pieces))):
            along = [turn for turn in shared if turn % 180 == 0] or shared
            turns[garment] = along[number % len(along)]

    def facing(piece: Piece) -> Piece:
        ways = tuple(way for way in piece.orientations if way.angle % 360 == turns.get(piece.garment))
        return replace(piece, orientations=ways) if ways else piece

    return [Cutting(tuple(map(facing, each.singly)), each.doubled and facing(each.doubled)) for each in cuttings]


def _turns_of(piece: Piece, bolt: Bolt) -> set[float]:
    if piece.pinned:
        return {piece.nearest_orientation(piece.pinned.orientation).angle % 360}
    boxes = {way: Pose(orientation=way).apply(piece.outline).bounds for way in piece.orientations}
    fitting = [way for way, (_, top, _, bottom) in boxes.items() if bottom - top <= bolt.width - 2 * bolt.margin]
    return {way.angle % 360 for way in fitting or boxes}


@dataclass
class _Search:
    cuttings: Sequence[Cutting]
    planner: Planner
    iterations: int | None
    seed: int
    threads: int | None
    on_progress: Callable[[Refolded], None] | None

    def __post_init__(self) -> None:
        self.laid: dict[Plan, Refolded] = {}
        """Those that gave a legal marker."""
        self.refusal: MarkerError | None = None
        self._pieces = [piece for each in self.cuttings for piece in each.every_piece]
        self._lanes: dict[tuple[Side, Key], Marker] = {}
        self._shortest = self.planner.cloth.max_length or math.inf

    def take_up(self, start: Refolded) -> Plan | None:
        """The plan of a marker, which is among those laid if it is legal and has each half on a fold."""
        try:
            given = self.plan_of(start, pins_alone=False)
        except PiecesStuck:  # Its pieces have outgrown their lanes.
            return None
        if (plan := self.planner.completed(given)) == given and fits_but_for_length(start.marker):
            self._keep(given, start)
        return plan

    def plan_of(self, start: Refolded, pins_alone: bool) -> Plan:
        """With only the sections that hold those pieces."""
        marker, homes = start.marker, list[Home | None]([None] * len(self._pieces))
        indices = [at for ways, doubled in zip(self.planner.ways, start.doubled, strict=True) for at in ways[doubled]]
        for at, (index, placement) in enumerate(zip(indices, marker.placements, strict=True)):
            if placement.piece.pinned or not pins_alone:
                homes[index] = home_of(marker, at, placement.pose)
        used = sorted({home[0] for home in homes if home})[:SECTIONS]
        depths = [(marker.bolt.foldings[number].near, marker.bolt.foldings[number].far) for number in used]
        renumbered = ((used.index(home[0]), home[1]) if home and home[0] in used else None for home in homes)
        return Plan(tuple(renumbered), (*depths, *[(0.0, 0.0)] * (SECTIONS - len(used))))

    def best(self, in_half: Plan | None) -> Plan:
        """The least trouble for its length, and never longer than cloth that is folded in half, or than the limit."""
        lengths = {plan: each.marker.length for plan, each in self.laid.items()}
        limit = (self.planner.cloth.max_length or math.inf) + TOLERANCE
        longest = max(min(lengths.get(in_half, math.inf), limit), min(lengths.values()))  # type: ignore[arg-type]
        fair = [plan for plan in lengths if lengths[plan] <= longest + TOLERANCE]
        return min(fair, key=lambda plan: lengths[plan] * (1 + self.planner.trouble(plan)))

    def is_tight(self, plan: Plan, budget: Budget) -> bool:
        self.lay(plan, budget, in_earnest=True)
        length = self.laid[plan].marker.length if plan in self.laid else math.inf
        return self.planner.area >= TIGHT_IN_HALF * length * self.planner.cloth.width

    def finish(self, in_half: Plan | None, budget: Budget) -> None:
        """A trial says little of many pieces, so cloth in half is searched too while it may yet prove the shorter."""
        best = self.best(in_half)
        in_doubt = (1 + TRIAL_ERROR * len(self.cuttings)) * self.laid[best].marker.length
        if in_half and in_half != best and in_half in self.laid and self.laid[in_half].marker.length < in_doubt:
            self.lay(in_half, budget.share(0.3), in_earnest=True)
            self.lay(best, budget.share(0.3), in_earnest=True)
        self.lay(self.best(in_half), budget, in_earnest=True)

    def lay_the_likeliest(self, plain: Sequence[Plan], in_half: Plan | None, budget: Budget) -> None:
        """A large order has time for one search only. It is folded in half unless the estimates clearly say no."""
        planner, planning = self.planner, budget.share(ESTIMATING)
        steps, plans = min(planner.steps[1], STEPS_IN_A_ROUND * (self.iterations or planner.steps[1])), list(plain)
        for number, plan in enumerate(plain):
            plans.append(planner.annealed(plan, steps, WARM, planning.share(1 / (len(plain) - number))))
        first_choice = {*self.laid, in_half}
        for plan in sorted(plans, key=lambda plan: planner.cost(plan) / (CLOSE if plan in first_choice else 1)):
            self.lay(plan, budget, in_earnest=True)
            if plan in self.laid:
                return

    def explore(self, plain: Sequence[Plan], budget: Budget) -> None:
        """What each run of the annealing finds is laid, and the estimates learn from that."""
        planner = self.planner
        for plan in plain:
            if not (budget.spent and self.laid):
                self.lay(plan, budget.share(0.15))
        main = self._improved([*map(planner.main_pieces_of, plain)], planner.steps[0], HOT, budget.share(FOLDING))
        filled = (planner.filled(plan) for plan in main[: min(FILLED, self.iterations or FILLED)] if not budget.spent)
        self._improved([*filter(None, filled), *plain], planner.steps[1], WARM, budget)

    def _improved(self, plans: Sequence[Plan], steps: int, heat: float, budget: Budget) -> list[Plan]:
        """Unlike plans, the best first. Each run starts from one of the better, and some must end on a new one."""
        planner, found = self.planner, dict[Hashable, Plan]()

        def tried(plan: Plan) -> bool:
            """Whether it is the best so far."""
            if plan not in self.laid:
                self.lay(plan, budget.share(0.2))
            cost, others = planner.cost(plan), {key: planner.cost(each) for key, each in found.items()}
            if cost < others.get(key := planner.likeness(plan), math.inf):
                found[key] = plan
            return cost < min(others.values(), default=math.inf)

        for plan in plans:
            if not budget.spent:
                tried(plan)
        runs = idle = 0
        while found and not budget.spent and idle < RUNS_WITHOUT_GAIN and runs < (self.iterations or math.inf):
            ranked = sorted(found.values(), key=planner.cost)
            start = ranked[runs % min(len(ranked), STARTS)]
            plan = planner.annealed(start, steps, heat, budget.share(0.5), unlike=found if idle % 2 else ())
            runs, idle = runs + 1, 0 if tried(plan) else idle + 1
        return sorted(found.values(), key=planner.cost)

    def lay(self, plan: Plan, budget: Budget, in_earnest: bool = False) -> None:
        """Section by section, with the longest lane first. The others need only be no longer than that."""
        cloth, estimates = self.planner.cloth, self.planner.estimates
        sections = list(plan.sections())
        weights = [max(len(own) for own in lanes.values()) ** 2 for _, lanes in sections]
        foldings, reached = [], 0.0
        poses: dict[int, Pose] = {}
        for number, (depths, sides) in enumerate(sections):
            share = budget.share(weights[number] / sum(weights[number:]))
            foldings.append(Folding(reached + cloth.gap / 2 if number else 0.0, *depths))
            lanes = [
                (Lane(cloth, foldings[-1], side), sorted(own, key=estimates.kinds.__getitem__))
                for side, own in sides.items()
            ]
            lanes.sort(key=lambda each: -estimates.length(*each))
            for at, (lane, own) in enumerate(lanes):
                its_share = share.share(len(own) ** 2 / sum(len(each) ** 2 for _, each in lanes[at:]))
                try:
                    found = self._lay_lane(lane, own, reached - lane.start, its_share, in_earnest)
                except MarkerError as error:
                    estimates.learn(lane, own, math.inf)
                    self.refusal = self.refusal if any(self._pieces[index].pinned for index in own) else error
                    return
                poses |= {index: lane.on_cloth(each.pose) for index, each in zip(own, found.placements, strict=True)}
                reached = max(reached, lane.start + found.length)
        if not all(any(index in poses for way in ways for index in way) for ways in self.planner.ways):
            return  # It has the main pieces alone.
        placements = (Placement(self._pieces[at], self._pieces[at].pinned or poses[at]) for at in sorted(poses))
        marker = Marker(replace(cloth, foldings=tuple(foldings)), tuple(placements))
        if fits_but_for_length(marker):
            self._keep(plan, Refolded(marker, tuple(bool(x) and x[0] in poses for _, x in self.planner.ways)))

    def _lay_lane(self, lane: Lane, own: Sequence[int], enough: float, budget: Budget, in_earnest: bool) -> Marker:
        estimates, pieces = self.planner.estimates, [lane.piece(self.planner.pieces[index]) for index in own]
        key, start = (lane.side, estimates.key(lane, own)), None
        if key in self._lanes:
            start = Marker(lane.bolt, tuple(map(Placement, pieces, (x.pose for x in self._lanes[key].placements))))
            if not in_earnest or start.length <= enough:
                return start
        seconds = max(min(budget.left, PATIENCE * len(own) ** 3), LEAST_SECONDS)
        stop = _Enough(Budget(stop=budget.stop) if in_earnest else budget)
        found = marker_core.nest(
            pieces,
            lane.bolt,
            start=start,
            time_limit=seconds,
            iterations=self.iterations or (None if in_earnest else TRIAL_ITERATIONS),
            seed=self.seed + in_earnest,
            threads=self.threads if in_earnest else 1,
            on_progress=(lambda marker: stop.set() if marker.length <= enough else None) if in_earnest else None,
            stop=stop,
        )
        self._lanes[key] = found
        estimates.learn(lane, own, found.length)
        return found

    def _keep(self, plan: Plan, found: Refolded) -> None:
        if plan not in self.laid or found.marker.length < self.laid[plan].marker.length:
            self.laid[plan] = found
        if self.on_progress and found.marker.length < self._shortest:
            self._shortest = found.marker.length
            self.on_progress(found)


class _Enough(threading.Event):
    """It stops a search when it is set, and also when a budget is spent, though that search stops by count."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self._budget = budget

    def is_set(self) -> bool:
        return super().is_set() or self._budget.spent
