"""Times a yardage table and cut plans through the command line, and judges the plans' files.

    python -m benchmarks.planning [yardage] [published] [large] [--judge ../shared/tools/check_marker.py]
    python -m benchmarks.planning beside --beside CHECKOUT [--factory FOLDER] [--seeds 3]
    python -m benchmarks.planning cluster

The pattern is the shirt of graded_shirt.py: 14 pieces of fabric and 3 of interfacing to a garment.
`beside` sets a plan of 20 s beside another checkout's of 60 s. The folder has the DXFs of astm-parser's tests.
`cluster` counts the search's moves on one Dask worker of one thread, and on two.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.graded_shirt import SIZES, graded_shirt

WIDTH, GAP = 1500, 2
PUBLISHED = (((40, 90, 80, 25, 25), 50), ((100, 160, 120, 60), 60))
LARGE = (153, 347, 561, 489, 302, 148)
ORDERS = {
    "GMH2446F17_INCLALLOWANCE_AAMA.DXF": (1680, {"46": 30, "48": 70, "50": 100, "52": 80, "54": 40}),
    "GMX1016S18_AAMA.DXF": (1600, {"46": 45, "48": 110, "50": 160, "52": 120, "54": 65}),
    "GLX4802S19_AAMA.DXF": (1500, {"32": 60, "34": 130, "36": 150, "38": 90, "40": 35}),
    "shirt.svg": (WIDTH, {"S": 40, "M": 90, "L": 80, "XL": 25}),
}
"""With the width of each."""
SHORT, LONG = 20, 60
SAME_LENGTH = 0.05
HERE = Path(__file__).parents[1]


def command(*arguments: object, checkout: Path = HERE) -> tuple[dict[str, Any], float, int]:
    """The report, the seconds from start to exit, and the lines of progress."""
    started = time.monotonic()
    words = [sys.executable, "-m", "marker_compact", *map(str, arguments), "--json"]
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (checkout, checkout / "extension"))), "PYTHONSAFEPATH": "1"}
    done = subprocess.run(words, capture_output=True, text=True, check=True, env=os.environ | paths)
    return json.loads(done.stdout), time.monotonic() - started, len(done.stderr.splitlines())


def yardage(pattern: Path) -> None:
    report, seconds, _ = command("yardage", pattern, "--widths", "90cm,115cm,150cm")
    fabric = [row["length_mm"] for row in report["rows"] if row["material"] == "fabric"]
    print(f"yardage: {len(report['rows'])} markers in {seconds:.1f} s; those of fabric add up to {sum(fabric):.0f} mm")


def plan(pattern: Path, order: tuple[int, ...], judge: Path | None, *limits: object) -> None:
    ordered = dict(zip(SIZES, order, strict=False))
    typed = ",".join(f"{size}={count}" for size, count in ordered.items())
    folder = pattern.with_name(f"plan-{sum(order)}")
    report, seconds, steps = command("plan", pattern, "--width", WIDTH, "--order", typed, "-o", folder, *limits)
    lays = Counter(lay["material"] for lay in report["lays"])
    print(
        f"plan of {sum(order)} garments: {seconds:.1f} s, {steps} lines of progress, exact: {report['cut'] == ordered}"
    )
    for material, cloth in report["cloth_by_material_mm"].items():
        print(f"  {material}: {lays[material]} lays, {cloth / 1000:.1f} m")
    if judge:
        files = {lay["file"]: lay["length_mm"] for lay in report["lays"]}
        passed = sum(passes(judge, file, length) for file, length in files.items())
        print(f"  {passed} of {len(files)} files are legal and of the stated length")


def passes(judge: Path, file: str, length: float) -> bool:
    words = [sys.executable, str(judge), file, "--width", str(WIDTH), "--gap", str(GAP)]
    verdict = json.loads(subprocess.run(words, capture_output=True, check=False).stdout)
    return verdict["legal"] and abs(verdict["length_mm"] - length) <= SAME_LENGTH


def beside(shirt: Path, arguments: argparse.Namespace) -> None:
    """Each figure is a mean over the seeds."""
    for checkout in (HERE, arguments.beside):  # A checkout's first run may compile its engine.
        command("nest", shirt, "--width", WIDTH, "--iterations", 1, "-o", shirt.with_stem("nest"), checkout=checkout)
    for name, (width, order) in ORDERS.items():
        if name != shirt.name and not arguments.factory:
            continue
        pattern = shirt if name == shirt.name else arguments.factory / name
        seeds = range(arguments.seeds)
        theirs, ours = (
            [planned(pattern, width, order, seconds, "--seed", seed, checkout=checkout) for seed in seeds]
            for checkout, seconds in ((arguments.beside, LONG), (HERE, SHORT))
        )
        (their_cloth, their_lays, _), (cloth, lays, seconds) = (np.mean(each, axis=0) for each in (theirs, ours))
        more = planned(pattern, width, {size: 10 * count for size, count in order.items()}, SHORT)
        print(
            f"{name}: {cloth:.1f} m in {lays:g} lays and {seconds:.1f} s, beside {their_cloth:.1f} m in "
            f"{their_lays:g} lays: {cloth / their_cloth:.4f}. Ten times the garments take {more[2] / seconds:.2f} of "
            f"the time, and {more[0] / 10 / cloth:.4f} of the cloth for each.",
            flush=True,
        )


def planned(
    pattern: Path, width: int, order: dict[str, int], seconds: float, *more: object, checkout: Path = HERE
) -> tuple[float, int, float]:
    """The metres of cloth, the lays, and the seconds from start to exit."""
    typed = ",".join(f"{size}={count}" for size, count in order.items())
    with tempfile.TemporaryDirectory() as folder:
        words = "--width", width, "--order", typed, "--time", seconds, "-o", folder, *more
        report, taken, _ = command("plan", pattern, *words, checkout=checkout)
    assert report["cut"] == order
    return report["cloth_mm"] / 1000, len(report["lays"]), taken


def on_clusters(shirt: Path) -> None:
    from distributed import Client, LocalCluster

    def count_moves() -> None:
        """On a worker, of every search from now on."""
        from marker_core.search import nest

        lists, begin = vars(nest).setdefault("all_moves", []), nest.Search.__post_init__

        def begin_counting(search: nest.Search) -> None:
            begin(search)
            lists.append(search.moves)

        setattr(nest.Search, "__post_init__", begin_counting)  # noqa: B010

    def moves_made() -> int:
        from marker_core.search import nest

        return sum(map(sum, vars(nest)["all_moves"]))

    moves = []
    for count in (1, 2):
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
        with LocalCluster(n_workers=count, **local) as cluster, Client(cluster) as client:
            client.run(count_moves)
            cloth, _, seconds = planned(shirt, *ORDERS[shirt.name], SHORT, "--cluster", cluster.scheduler_address)
            moves.append(sum(client.run(moves_made).values()))
        print(f"{count} of one thread: {moves[-1] / moves[0]:.2f} of the moves, {cloth:.1f} m, {seconds:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", default=["yardage", "published", "large"])
    parser.add_argument("--judge", type=Path, help="A program that judges a marker's file.")
    parser.add_argument("--beside", type=Path, help="Another checkout of the project.")
    parser.add_argument("--factory", type=Path, help="The folder of the factory's files.")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        pattern = Path(folder, "shirt.svg")
        pattern.write_bytes(graded_shirt())
        if "yardage" in arguments.cases:
            yardage(pattern)
        for order, plies in PUBLISHED if "published" in arguments.cases else ():
            plan(pattern, order, arguments.judge, "--max-plies", plies, "--max-garments", 4, "--material", "fabric")
        if "large" in arguments.cases:
            plan(pattern, LARGE, arguments.judge)
        if "beside" in arguments.cases:
            beside(pattern, arguments)
        if "cluster" in arguments.cases:
            on_clusters(pattern)


if __name__ == "__main__":
    main()
