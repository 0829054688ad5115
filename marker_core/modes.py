"""The public operations. Each returns a verified marker, whose placements keep the order of the pieces given.

`on_progress` hears of each shorter legal marker. Setting `stop` ends the work, with the best marker so far.
"""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from marker_core.bedfuls import improving
from marker_core.bedfuls.nesting import Nesting
from marker_core.budget import Budget
from marker_core.compaction.common_line import CommonLine
from marker_core.compaction.separate import StayNear, separate_layout, stuck_items
from marker_core.compaction.slide import slide_alone, slide_pushing
from marker_core.compaction.tighten import OnGain, fit_and_tighten, take_up
from marker_core.compaction.tilt import Tilting, may_tilt
from marker_core.errors import MarkerError, PiecesStuck, TooManyPieces
from marker_core.geometry.contacts import shares_lines, straight_share
from marker_core.geometry.problem import Problem
from marker_core.guard import require_feasible, require_placed, shortest_legal, verified
from marker_core.kernels import compile_all
from marker_core.model import Bolt, Marker, Orientation, Piece
from marker_core.refolds.improving import Home, by_lanes, homes_of, relaid
from marker_core.refolds.lanes import Side
from marker_core.search.nest import Search
from marker_core.verify import TOLERANCE, fits_but_for_length

OnProgress = Callable[[Marker], None] | None
TILTING = 0.25
"""The share of a search's time that is kept for tilting, where that is allowed."""
JOINING_SECONDS = 0.015
"""For each piece, the time that is kept for joining common lines."""
MOSTLY_STRAIGHT = 0.6
"""Where this share of the outlines is straight, a search with no gap may find fits that the gap rules out."""
PROMISING_GAIN = 0.005
"""A marker that loses this share of its length to a few quick changes has more to lose."""
SLIDE_SECONDS = 10.0


class _Progress:
    """Passes on each marker that is shorter than all before it, once the verifier has found it legal."""

    def __init__(self, on_progress: OnProgress, bolt: Bolt) -> None:
        self._on_progress, self._shortest = on_progress, (bolt.max_length or math.inf) + TOLERANCE
        self._lock = threading.Lock()

    def __call__(self, marker: Marker) -> None:
        with self._lock:
            if self._on_progress and marker.length < self._shortest and fits_but_for_length(marker):
                self._shortest = marker.length
                self._on_progress(marker)

    def of_layouts(self, problem: Problem) -> OnGain:
        return (lambda layout: self(problem.marker(layout))) if self._on_progress else None


def _begin(pieces: Sequence[Piece], bolt: Bolt, time_limit: float, stop: threading.Event | None) -> Budget:
    require_feasible(pieces, bolt, time_limit)
    compile_all()
    return Budget.of(time_limit, stop)


def _before_tilting(budget: Budget, pieces: Sequence[Piece], share: float = TILTING) -> Budget:
    return budget.share(1 - share) if any(map(may_tilt, pieces)) else budget


def _finish(
    budget: Budget, progress: _Progress, candidates: Sequence[Marker], trials: float = 0, seed: int = 0
) -> Marker:
    """The shortest legal candidate. If its pieces may tilt, they do, and so many changes are tried on the result."""
    if budget.spent or not any(map(may_tilt, candidates[0].pieces)) or not (best := shortest_legal(*candidates)):
        return verified(*candidates)
    tilting = Tilting(best, budget, progress)
    tilting.descend_from(tilting.layout)
    if trials:
        from marker_core.compaction.rotate import rotate_tilted

        rotate_tilted(tilting, trials, seed)
    return verified(tilting.marker, *candidates)


def nest(
    pieces: Sequence[Piece],
    bolt: Bolt,
    *,
    start: Marker | None = None,
    time_limit: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: OnProgress = None,
    stop: threading.Event | None = None,
) -> Marker:
    """The shortest marker that a search finds, and never a longer one than a legal `start`.

    `iterations` stops by count in place of time; with one thread, the same seed then gives the same marker.
    """
    if start is not None:
        if start.pieces != tuple(pieces):
            raise MarkerError("The start marker must have the same pieces as the order, in the same order.")
        start = require_placed(Marker(bolt, start.placements))
    _refuse_foldings(bolt, "A search chooses the folds of refolded cloth itself, and is given cloth that lies open.")
    budget, progress = _begin(pieces, bolt, time_limit, stop), _Progress(on_progress, bolt)
    if iterations is not None:
        budget = Budget(stop=stop)
    if bolt.bed is not None:
        nesting = Nesting(pieces, bolt, budget, iterations, seed, threads, progress if on_progress else None)
        return verified(start, *nesting.run(start))
    search = Search(
        pieces,
        bolt,
        _before_tilting(budget, pieces),
        iterations=iterations,
        seed=seed,
        threads=threads,
        on_progress=progress if on_progress else None,
    )
    found = _searched(search, start, progress)
    trials = math.inf if iterations is None else iterations // 4
    return _finish(budget, progress, [start, *found] if start else found, trials, seed)


def _refuse_foldings(bolt: Bolt, words: str) -> None:
    if bolt.foldings:
        raise MarkerError(words)


def _searched(search: Search, start: Marker | None, progress: _Progress) -> list[Marker]:
    """What a search finds. It knows only one gap, so common lines are joined afterwards."""
    pieces, bolt, budget = search.pieces, search.bolt, search.budget
    if not shares_lines(pieces, bolt):
        return search.run(start)

    def before_joining(budget: Budget) -> Budget:
        return budget.less(min(0.4 * budget.left, JOINING_SECONDS * (20 + len(pieces))))

    found: list[Marker] = []
    if straight_share(pieces) >= MOSTLY_STRAIGHT:
        half = budget.share(0.5)
        bare = replace(search, bolt=replace(bolt, gap=0), budget=before_joining(half), on_progress=None).run()
        if joined := _joined(Marker(bolt, bare[0].placements), half):
            progress(joined)
            found.append(joined)
    gapped = replace(search, budget=before_joining(budget)).run(start)
    if not budget.spent and (joined := _joined(shortest_legal(start, *gapped) or gapped[0], budget)):
        progress(joined)
        found.append(joined)
    return [*found, *gapped]


def _joined(marker: Marker, budget: Budget) -> Marker | None:
    """A marker with its slivers closed or opened, and compacted along common lines; None if slivers stay."""
    compactor, problem, layout = take_up(marker)
    assert isinstance(compactor, CommonLine)
    settled = compactor.settled(problem, layout, budget)
    return problem.marker(compactor.join(problem, settled, budget)) if settled else None


def _by_bedfuls(marker: Marker, improve: improving.Improve, budget: Budget, progress: _Progress) -> Marker:
    candidates = improving.separated(marker, budget.share(0.5))
    if (legal := shortest_legal(*candidates)) is not None:
        candidates.insert(0, improving.improved(legal, improve, budget))
    progress(best := verified(*candidates))
    return best


def _by_lanes(marker: Marker, improve: improving.Improve, budget: Budget, progress: _Progress) -> Marker:
    """A section that closes up may come onto a flaw or off its repeat, and is then better left where it is."""
    candidates = [by_lanes(marker, improve, budget), marker]
    progress(best := shortest_legal(*candidates) or by_lanes(marker, improve, budget, closing_up=False))
    return verified(best)


def compact(
    marker: Marker, *, time_limit: float = 10.0, on_progress: OnProgress = None, stop: threading.Event | None = None
) -> Marker:
    """Slide all pieces at once until no small move shortens the marker. Overlaps are mended on the way."""
    marker = require_placed(marker)
    budget, progress = _begin(marker.pieces, marker.bolt, time_limit, stop), _Progress(on_progress, marker.bolt)
    if marker.bolt.foldings:
        return _by_lanes(marker, partial(compact, stop=stop), budget, progress)
    if marker.bolt.bed is not None:
        return _by_bedfuls(marker, partial(compact, stop=stop), budget, progress)
    compactor, problem, layout = take_up(marker)
    sliding = _before_tilting(budget, marker.pieces, 0.6)
    found = fit_and_tighten(compactor, problem, layout, marker, sliding, progress.of_layouts(problem))
    return _finish(budget, progress, [problem.marker(found), marker])


def rotate(
    marker: Marker,
    *,
    time_limit: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    on_progress: OnProgress = None,
    stop: threading.Event | None = None,
) -> Marker:
    """Compact, and then turn, flip, swap and move pressed pieces wherever that shortens the marker.

    `iterations` stops after so many tried changes in place of time; the same seed then gives the same marker.
    """
    from marker_core.compaction.rotate import Rotation  # PuLP is loaded only by the modes that need it

    marker = require_placed(marker)
    budget, progress = _begin(marker.pieces, marker.bolt, time_limit, stop), _Progress(on_progress, marker.bolt)
    if iterations is not None:
        budget = Budget(stop=stop)
    if marker.bolt.foldings or marker.bolt.bed is not None:
        in_parts = _by_lanes if marker.bolt.foldings else _by_bedfuls
        return in_parts(marker, partial(rotate, iterations=iterations, seed=seed, stop=stop), budget, progress)
    compactor, problem, layout = take_up(marker)
    turning, on_gain = _before_tilting(budget, marker.pieces, 0.6), progress.of_layouts(problem)
    tight = fit_and_tighten(compactor, problem, layout, marker, turning, on_gain, iterations and max(iterations, 0))
    trials = math.inf if iterations is None else iterations
    rotation = Rotation(compactor, problem, tight, _before_tilting(turning, marker.pieces, 0.75), trials, seed, on_gain)
    found = rotation.run()
    # Where tilt is allowed, changes to the upright marker get the rest of their time only if they have paid well.
    if (
        rotation.budget.spent
        and not turning.spent
        and problem.length(found) < (1 - PROMISING_GAIN) * problem.length(tight)
    ):
        found = replace(rotation, budget=turning).run()
    return _finish(budget, progress, [problem.marker(found), problem.marker(tight), marker], trials, seed)


def separate(
    marker: Marker, *, time_limit: float = 10.0, on_progress: OnProgress = None, stop: threading.Event | None = None
) -> Marker:
    """Make a marker legal with the least movement, lengthening it only if need be. A legal one stays as it is."""
    marker = require_placed(marker)
    budget, limit = _begin(marker.pieces, marker.bolt, time_limit, stop), marker.bolt.max_length or math.inf
    if marker.length <= limit + TOLERANCE and fits_but_for_length(marker):
        return marker
    if marker.bolt.foldings:
        result = verified(by_lanes(marker, partial(separate, stop=stop), budget, closing_up=False))
        _Progress(on_progress, marker.bolt)(result)
        return result
    if marker.bolt.bed is not None:
        _Progress(on_progress, marker.bolt)(result := verified(*improving.separated(marker, budget)))
        return result
    compactor, problem, layout = take_up(marker)
    goal = StayNear(layout.position, min(marker.length, limit))
    found = separate_layout(compactor, problem, layout, goal, budget)
    outgrown = marker.length <= limit + TOLERANCE < problem.length(found)
    if outgrown and (stuck := stuck_items(compactor, problem, layout, limit, budget).tolist()):
        raise PiecesStuck(stuck, [marker.pieces[item].name for item in stuck])
    result = verified(problem.marker(found))
    if on_progress:
        on_progress(result)
    return result


def slide(marker: Marker, index: int, direction: float, *, push: bool = False) -> Marker:
    """Move one piece in a straight line as far as it goes: 0° is right, and 90° up the page.

    With `push`, the others give way. The marker never grows longer by it. One that is not legal is separated first.
    """
    if not 0 <= index < len(marker.placements):
        raise MarkerError(f"There is no piece {index} among these {len(marker.placements)}, counting from 0.")
    if not math.isfinite(direction):
        raise MarkerError(f"The direction is {direction}. Give an angle in degrees: 0 is right, and 90 is up.")
    if (piece := marker.pieces[index]).pinned is not None:
        raise MarkerError(f'"{piece.name}" is pinned. Unpin it to slide it.')
    marker, heading = separate(marker), Orientation(-direction).matrix[:, 0]
    if marker.bolt.foldings:
        return _slid_in_its_lane(marker, index, direction, push)
    if marker.bolt.bed is not None:
        return improving.slid(marker, index, direction, push)
    if push:
        return slide_pushing(marker, index, heading, Budget.of(SLIDE_SECONDS))
    return slide_alone(marker, index, heading)


def _slid_in_its_lane(marker: Marker, index: int, direction: float, push: bool) -> Marker:
    def change(home: Home, own: Sequence[int], lying: Marker) -> Marker:
        seen = -direction if home[1] is Side.FAR else direction
        return slide(lying, own.index(index), seen, push=push) if index in own else lying

    slid = relaid(marker, homes_of(marker), change)
    return slid if fits_but_for_length(slid) else marker


def exact(
    marker: Marker,
    *,
    time_limit: float = 10.0,
    threads: int | None = None,
    on_progress: OnProgress = None,
    stop: threading.Event | None = None,
) -> Marker:
    """The shortest marker for a few pieces. At the time limit, the best one found and a `lower_bound`."""
    from marker_core.compaction.exact import MOST_PIECES, PROOF, plain_bound, shortest_marker

    marker = require_placed(marker)
    pieces, bolt = marker.pieces, marker.bolt
    _refuse_foldings(bolt, "No marker on refolded cloth can be proved the shortest. Nest it, or lay the cloth open.")
    if (count := sum(piece.pinned is None for piece in pieces)) > MOST_PIECES:
        raise TooManyPieces(count, MOST_PIECES)
    budget, progress = _begin(pieces, bolt, time_limit, stop), _Progress(on_progress, bolt)
    if bolt.bed is not None:
        return _exact_in_bedfuls(marker, budget, threads, progress)
    proving, tilts = _before_tilting(budget, pieces), any(map(may_tilt, pieces))
    search = Search(pieces, bolt, proving.share(0.2), iterations=5 + count**3 // 3, threads=1, on_progress=progress)
    found = _searched(search, None, progress)
    if (nested := shortest_legal(None if tilts else marker, *found)) is None:
        return verified(marker, *found)
    best, bound = shortest_marker(nested, proving, threads, progress)
    best = _finish(budget, progress, [marker, best])
    # The MIP knows the allowed orientations only, so its bound says nothing of tilted markers.
    bound = min(plain_bound(pieces, bolt) if tilts else bound, best.length)
    return replace(best, lower_bound=bound, proved_optimal=bool(best.length - bound <= PROOF))


def _exact_in_bedfuls(marker: Marker, budget: Budget, threads: int | None, progress: _Progress) -> Marker:
    """No marker in bedfuls is shorter than the shortest of all, so that one's bound holds here too."""
    from marker_core.compaction.exact import PROOF

    pieces, bolt = marker.pieces, marker.bolt
    unbroken = Marker(replace(bolt, bed=None), marker.placements)
    shortest = exact(unbroken, time_limit=max(0.7 * budget.left, 0.01), threads=threads, stop=budget.stop)
    candidates = [marker, Marker(bolt, shortest.placements)]
    if not fits_but_for_length(candidates[-1]):
        candidates += Nesting(pieces, bolt, budget, 5 + len(pieces), 0, 1, progress).run(None)
    best = verified(*candidates)
    bound = min(shortest.lower_bound or 0.0, best.length)
    return replace(best, lower_bound=bound, proved_optimal=bool(best.length - bound <= PROOF))
