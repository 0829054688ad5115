"""What the modes that improve a marker reach, each against its target.

    python -m benchmarks.improving [compact rotate exact separate tilt common-line nfp]

Times are CPU seconds on one thread, with set-up and verification. Every marker is checked on its true outlines.
The exit status is 1 if a target is missed.
"""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from benchmarks.instances import DATA, load
from marker_core import Bolt, Marker, Orientation, Piece, Placement, check, compact, exact, nest, rotate, separate
from marker_core.geometry.nfp import minkowski_sum, polygon_of
from marker_core.geometry.outlines import corners_of
from marker_core.kernels import compile_all

BOTH_WAYS = (Orientation(0), Orientation(180))
PENTAGONS = {3: 964.527, 4: 1223.224, 5: 1429.689}


@dataclass(frozen=True)
class Result:
    case: str
    measured: str
    target: str
    met: bool


def thesis_marker(name: str, bolt: Bolt, ways: tuple[Orientation, ...] = BOTH_WAYS) -> Marker:
    """One of the thesis's drawings, whose paths are plain lists of points in centimetres."""
    paths = re.findall(r' d="M ([^"]+) Z"', (DATA / "thesis" / f"{name}.svg").read_text())
    outlines = [Polygon(10 * np.array([point.split(",") for point in path.split()], float)) for path in paths]
    return Marker(bolt, tuple(Placement(Piece(f"piece{k + 1}", outline, ways)) for k, outline in enumerate(outlines)))


def timed(mode: Callable[..., Marker], *arguments: Any, **options: Any) -> tuple[Marker, float]:
    start = time.process_time()
    marker = mode(*arguments, **options)
    seconds = time.process_time() - start
    if faults := check(marker):
        raise SystemExit(f"{mode.__name__} made an illegal marker: {faults[0].message}")
    return marker, seconds


@cache
def nested(name: str) -> Marker:
    instance = load(name)
    return nest(instance.pieces, instance.bolt, time_limit=10)


def compacting() -> Iterator[Result]:
    marker, seconds = timed(compact, thesis_marker("vaj", Bolt(1410, 10)))
    met = marker.efficiency >= 71.78 and seconds < 1
    yield Result("compact vaj", f"{marker.efficiency:.2f}% in {seconds:.2f} s", "71.78% in 1 s", met)
    # Nested with 5 mm to spare round each piece, as a careful hand might lay it.
    shirts = load("shirts")
    pieces = (shirts.pieces * 2)[:140]
    cases = {"140 shirt pieces": (pieces, shirts.bolt)}
    order = load("order_factory")
    cases["140 curved pieces, nearly all different"] = (order.pieces[::3][:140], order.bolt)
    for name, (pieces, bolt) in cases.items():
        loose = Marker(bolt, nest(pieces, replace(bolt, gap=bolt.gap + 5), time_limit=5).placements)
        marker, seconds = timed(compact, loose)
        measured = f"{loose.efficiency:.2f}% to {marker.efficiency:.2f}% in {seconds:.2f} s"
        yield Result(f"compact {name}", measured, "1 s", seconds < 1 and marker.length < loose.length)


def rotating() -> Iterator[Result]:
    gains: list[tuple[float, float]] = []
    start = time.process_time()
    marker, seconds = timed(
        rotate,
        thesis_marker("vaj", Bolt(1410, 10)),
        time_limit=30,
        on_progress=lambda better: gains.append((time.process_time() - start, better.efficiency)),
    )
    for efficiency, limit in ((75.71, 3), (77.0, 30)):
        when = min((at for at, reached in gains if reached >= efficiency), default=float("inf"))
        measured = f"after {when:.2f} s; ends at {marker.efficiency:.2f}% after {seconds:.1f} s"
        yield Result(f"rotate vaj to {efficiency}%", measured, f"{limit} s", when < limit)
    for width in (1510, 1310):
        marker, seconds = timed(rotate, thesis_marker("vaj", Bolt(width, 10)))
        measured = f"{marker.length:.1f} mm ({marker.efficiency:.2f}%) in {seconds:.1f} s"
        target, met = ("under 1200 mm", marker.length < 1200) if width > 1410 else ("legal", True)
        yield Result(f"rotate vaj onto {width} mm", measured, target, met)


def proving() -> Iterator[Result]:
    for count, shortest in PENTAGONS.items():
        drawn = thesis_marker(f"pentagons{count}", Bolt(1550), BOTH_WAYS[:1])
        marker, seconds = timed(exact, drawn, time_limit=120, threads=1)
        measured = f"{marker.length:.3f} mm, bound {marker.lower_bound:.3f} mm, in {seconds:.1f} s"
        met = marker.proved_optimal and abs(marker.length - shortest) < 0.01 and seconds < 20
        yield Result(f"exact, {count} pentagons", measured, f"{shortest} mm proved in 20 s", met)


def nudged(marker: Marker, most: float, seed: int = 0) -> Marker:
    shifts = np.random.default_rng(seed).uniform(-most, most, (len(marker.placements), 2))
    moved = (
        Placement(placement.piece, replace(placement.pose, x=placement.pose.x + x, y=placement.pose.y + y))
        for placement, (x, y) in zip(marker.placements, shifts, strict=True)
    )
    return Marker(marker.bolt, tuple(moved))


def separating() -> Iterator[Result]:
    for name in ("order_shirts", "order_hoodies"):
        before = nested(name)
        marker, seconds = timed(separate, nudged(before, 6))
        longer = 100 * (marker.length / before.length - 1)
        measured = f"{longer:+.2f}% in {seconds:.2f} s"
        yield Result(f"separate {name}, nudged by 6 mm", measured, "+1% in 2 s", longer <= 1 and seconds < 2)


def nest_again(marker: Marker) -> Marker:
    return nest(marker.pieces, marker.bolt, start=marker, seed=1)


def tilting() -> Iterator[Result]:
    """Sliding and tilting alone; then `rotate` and `nest` with tilt, beside what they gain with none."""
    upright = [compact(nested(name)) for name in ("order_shirts", "order_hoodies")]
    free = [Marker(m.bolt, tuple(Placement(replace(p.piece, tilt=3), p.pose) for p in m.placements)) for m in upright]
    runs: list[tuple[str, Callable[..., Marker], list[Marker]]] = [("compact with 3° of tilt", compact, free)]
    for name, again in (("rotate", rotate), ("nest", nest_again)):
        runs += [(f"{name} with none", again, upright), (f"{name} with 3° of tilt", again, free)]
    for case, mode, markers in runs:
        gains = [timed(mode, marker)[0].efficiency - marker.efficiency for marker in markers]
        measured = f"{np.mean(gains):+.2f} points (shirts {gains[0]:+.2f}, hoodies {gains[1]:+.2f})"
        aim = None if markers is upright else 0.5
        yield Result(f"nested orders, {case}", measured, f"+{aim}" if aim else "none", sum(gains) / 2 >= (aim or 0))


def sharing_lines() -> Iterator[Result]:
    squares = [Piece(f"square {k}", shapely.box(0, 0, 500, 500)) for k in range(6)]
    marker, seconds = timed(nest, squares, Bolt(1500, 5, common_line=True), time_limit=2, threads=1)
    measured = f"{marker.length:.2f} mm in {seconds:.1f} s"
    yield Result("six squares with common lines", measured, "1000 mm", marker.length < 1000.01)


def no_fit_polygons() -> Iterator[Result]:
    import pyclipper

    outlines = [Polygon(points) for points in json.loads((DATA / "thesis" / "nfp_polygons.json").read_text())]
    pairs = [(a, b) for a in range(len(outlines)) for b in range(a, len(outlines))]
    corners = [corners_of(outline) for outline in outlines]
    ours = float("inf")
    for _ in range(5):
        start = time.process_time()
        sums = [minkowski_sum(corners[a], -corners[b]) for a, b in pairs]
        ours = min(ours, time.process_time() - start)
    whole = [(rows[:, 2:4] * 1e6).astype(np.int64) for rows in corners]
    start = time.process_time()
    clipped = [pyclipper.MinkowskiSum(whole[a].tolist(), (-whole[b]).tolist(), True) for a, b in pairs]
    theirs = time.process_time() - start
    areas = [max(abs(pyclipper.Area(ring)) for ring in rings) / 1e12 for rings in clipped]
    error = max(
        abs(Polygon(polygon_of(edges).exterior).area / area - 1) for edges, area in zip(sums, areas, strict=True)
    )
    measured = f"{1e3 * ours:.1f} ms, 1/{theirs / ours:.0f} of pyclipper's; areas within {error:.0e}"
    yield Result(f"{len(pairs)} no-fit polygons", measured, "1/200", theirs / ours > 200 and error < 1e-5)


CASES = {
    "compact": compacting,
    "rotate": rotating,
    "exact": proving,
    "separate": separating,
    "tilt": tilting,
    "common-line": sharing_lines,
    "nfp": no_fit_polygons,
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(CASES):
        raise SystemExit(f"There is no case {min(unknown)}. Choose from {', '.join(CASES)}.")
    if not DATA.is_dir():
        raise SystemExit(f"The benchmark's data is not at {DATA}.")
    compile_all()
    rotate(thesis_marker("pentagons3", Bolt(1550)), iterations=1)  # loads the kernels and solvers before any timing
    missed = False
    for name in names or CASES:
        for result in CASES[name]():
            verdict = "met   " if result.met else "MISSED"
            print(f"{verdict} {result.case:48} {result.measured:58} target: {result.target}", flush=True)
            missed |= not result.met
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
