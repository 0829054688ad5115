"""One timed run of our engine or of sparrow, each in a process of its own, and judged by the same verifier."""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

import shapely

import marker_core
from benchmarks.instances import DATA, Instance
from marker_core import Marker, Orientation, Placement, Pose, check

JUDGE = DATA.parent / "tools" / "check_marker.py"
"""A checker that shares no code with the engine. It needs svgelements."""


@dataclass(frozen=True)
class Run:
    solver: str
    instance: str
    limit: int
    seed: int
    efficiency: float
    legal: bool
    seconds: float
    first_marker_seconds: float | None
    megabytes: float


def warm_up(instance: Instance) -> None:
    """Load the compiled kernels, as importing sparrow loads its code."""
    marker_core.nest(instance.pieces[:3], instance.bolt, iterations=2, threads=1)


def _ours(instance: Instance, limit: int, seed: int, threads: int) -> tuple[Marker, float, float | None]:
    warm_up(instance)
    start, heard = time.perf_counter(), []
    marker = marker_core.nest(
        instance.pieces,
        instance.bolt,
        time_limit=limit,
        seed=seed,
        threads=threads,
        on_progress=lambda _: heard.append(time.perf_counter() - start),
    )
    return marker, time.perf_counter() - start, heard[0]


def _sparrow(instance: Instance, limit: int, seed: int, threads: int) -> tuple[Marker, float, float | None]:
    import spyrrow

    bolt, pieces = instance.bolt, {piece.name: piece for piece in instance.pieces}
    items = [
        spyrrow.Item(
            name, list(pieces[name].outline.exterior.coords)[:-1], count, [w.angle for w in pieces[name].orientations]
        )
        for name, count in Counter(piece.name for piece in instance.pieces).items()
    ]
    # sparrow keeps the gap from the strip's edges too, which a marker need not.
    problem = spyrrow.StripPackingInstance(instance.name, bolt.width + 2 * bolt.gap, items)
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=limit,
        min_items_separation=bolt.gap or None,
        num_workers=threads,
        seed=seed,
    )
    start = time.perf_counter()
    solution = problem.solve(config)
    seconds = time.perf_counter() - start
    placed = [
        Placement(pieces[item.id], Pose(item.translation[0], item.translation[1], Orientation(item.rotation)))
        for item in solution.placed_items
    ]
    left, top, _, _ = shapely.total_bounds([placement.outline for placement in placed])
    moved = (Placement(p.piece, replace(p.pose, x=p.pose.x - left, y=p.pose.y - top)) for p in placed)
    return Marker(bolt, tuple(moved)), seconds, None


SOLVERS = {"Compact Marker": _ours, "sparrow": _sparrow}
OURS, SPARROW = SOLVERS


def _judge_passes(marker: Marker) -> bool:
    rings = (" ".join(f"{x:.6f},{y:.6f}" for x, y in p.outline.exterior.coords) for p in marker.placements)
    paths = "".join(f'<path data-marker-cut="" d="M {ring} Z"/>' for ring in rings)
    with tempfile.NamedTemporaryFile("w", suffix=".svg") as file:
        file.write(f'<svg xmlns="http://www.w3.org/2000/svg" width="1mm" height="1mm" viewBox="0 0 1 1">{paths}</svg>')
        file.flush()
        bolt = ["--width", str(marker.bolt.width), "--gap", str(marker.bolt.gap)]
        return subprocess.run([sys.executable, JUDGE, file.name, *bolt], stdout=subprocess.DEVNULL).returncode == 0


def _run_here(solver: str, instance: Instance, limit: int, seed: int, threads: int) -> Run:
    marker, seconds, first = SOLVERS[solver](instance, limit, seed, threads)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    legal = len(marker.placements) == len(instance.pieces) and not check(marker)
    if solver == OURS and JUDGE.exists():
        legal &= _judge_passes(marker)
    return Run(solver, instance.name, limit, seed, marker.efficiency, legal, seconds, first, megabytes)


def run(solver: str, instance: Instance, limit: int, seed: int, threads: int) -> Run:
    multiprocessing.set_forkserver_preload([__name__])
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(_run_here, solver, instance, limit, seed, threads).result()
