"""Our engine and sparrow, turn about, at the same wall time and threads. Run it on an idle machine.

python -m benchmarks.nesting                          10 s, three seeds
python -m benchmarks.nesting --limits 1 3 10 60 --large --records --plot efficiency.png
"""

import argparse
import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from benchmarks.instances import DATA, Instance, load, resized
from benchmarks.solvers import OURS, SOLVERS, SPARROW, Run, run, warm_up
from marker_core.budget import Budget
from marker_core.search.nest import Search, usable_cores

BEST_KNOWN = {
    "albano": 89.82, "dagli": 90.17, "mao": 86.87, "marques": 92.02, "shirts": 90.92, "swim": 79.83, "trousers": 92.62,
    "gardeyn0": 89.85, "gardeyn1": 90.23, "gardeyn2": 89.57, "gardeyn3": 88.68,
}  # fmt: skip
"""sparrow's best published runs, of 20 minutes each."""
LARGE = "order_factory"
ONE_SEED_FROM = 60
RECORD_SECONDS = 300


class Runner:
    """Runs, and a log of them from which an interrupted benchmark goes on."""

    def __init__(self, threads: int, log: Path | None) -> None:
        self.threads, self.log = threads, log
        lines = log.read_text().splitlines() if log and log.exists() else []
        self.runs = [Run(**json.loads(line)) for line in lines]

    def run(self, solver: str, instance: Instance, limit: int, seed: int = 1) -> Run:
        for done in self.runs:
            if (done.solver, done.instance, done.limit, done.seed) == (solver, instance.name, limit, seed):
                return done
        self.runs.append(done := run(solver, instance, limit, seed, self.threads))
        print(done, file=sys.stderr, flush=True)
        if self.log:
            with self.log.open("a") as file:
                print(json.dumps(asdict(done)), file=file)
        return done


def print_table(head: list[str], rows: Iterable[Iterable[object]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row), "|")
    print(flush=True)


def compare(runner: Runner, names: list[str], limit: int, seeds: int) -> dict[str, float]:
    """Print each instance's mean efficiency for both solvers, and return their means over all."""
    rows = []
    for name in names:
        instance, count = load(name), 1 if limit >= ONE_SEED_FROM else seeds
        runs = [runner.run(solver, instance, limit, seed) for seed in range(1, count + 1) for solver in SOLVERS]
        ours, theirs = (mean(done.efficiency for done in runs if done.solver == solver) for solver in SOLVERS)
        rows.append((ours, theirs, ours - theirs))
    means = [mean(column) for column in zip(*rows, strict=True)]
    labelled = [(name, *row) for name, row in zip([*names, "**mean**"], [*rows, means], strict=True)]
    print_table([f"{limit} s", *SOLVERS, "Lead"], labelled)
    return {OURS: means[0], SPARROW: means[1]}


def large_orders(runner: Runner) -> None:
    factory = load(LARGE)
    runs = [runner.run(solver, factory, 60) for solver in SOLVERS]
    runs += [runner.run(solver, resized(factory, 2000), 30) for solver in SOLVERS]
    runs += [runner.run(OURS, resized(factory, count), 3) for count in (50, 100, 500)]
    rows = [
        (r.instance, r.solver, r.limit, r.efficiency, r.seconds, r.first_marker_seconds or "", round(r.megabytes))
        for r in runs
    ]
    print_table(["Order", "Solver", "Limit, s", "Efficiency", "Took, s", "First marker, s", "Peak MB"], rows)
    rows_of_moves = []
    for instance in map(load, ("shirts", "order_shirts", LARGE)):
        warm_up(instance)
        searches = [Search(instance.pieces, instance.bolt, Budget(), threads=threads) for threads in (1, 2)]
        for search in searches:
            search.budget = Budget.of(8)
            search.run()
        one, two = (sum(search.moves) for search in searches)
        rows_of_moves.append((instance.name, one, two, two / one))
    print_table(["Moves in 8 s", "One thread", "Two threads", "Ratio"], rows_of_moves)


def records(runner: Runner) -> None:
    found = {name: runner.run(OURS, load(name), RECORD_SECONDS).efficiency for name in BEST_KNOWN}
    rows = [(name, found[name], best, "record" if found[name] > best else "") for name, best in BEST_KNOWN.items()]
    rows.append(("**mean**", mean(found.values()), mean(BEST_KNOWN.values()), ""))
    print_table([f"{RECORD_SECONDS} s", OURS, "Best known", ""], rows)


def plot(means: dict[int, dict[str, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for solver in SOLVERS:
        axes.plot(list(means), [row[solver] for row in means.values()], "o-", label=solver)
    axes.set(xscale="log", xlabel="Time limit, s", ylabel="Mean efficiency, %")
    axes.set_xticks(list(means), [str(limit) for limit in means])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help=f"instances; all but {LARGE} by default")
    parser.add_argument("--limits", type=int, nargs="+", default=[10], help="seconds")
    parser.add_argument("--seeds", type=int, default=3, help=f"for limits under {ONE_SEED_FROM} s")
    parser.add_argument("--threads", type=int, default=usable_cores())
    parser.add_argument("--large", action="store_true", help="also large orders, memory and threads")
    parser.add_argument("--records", action="store_true", help="also five minutes on each instance with a record")
    parser.add_argument("--plot", type=Path, help="draw efficiency against time into this file")
    parser.add_argument("--log", type=Path, help="keep each run here, and skip those that it has")
    args = parser.parse_args()
    names = args.names or sorted({path.stem for path in (DATA / "instances").glob("*.json")} - {LARGE})
    if not names:
        sys.exit(f"There are no instances in {DATA / 'instances'}.")
    runner = Runner(args.threads, args.log)
    means = {limit: compare(runner, names, limit, args.seeds) for limit in args.limits}
    if args.large:
        large_orders(runner)
    if args.records:
        records(runner)
    if args.plot:
        plot(dict(sorted(means.items())), args.plot)
    for solver in SOLVERS:
        runs = [done for done in runner.runs if done.solver == solver]
        late = max(done.seconds - done.limit for done in runs)
        print(f"{solver}: {sum(done.legal for done in runs)} of {len(runs)} markers legal, at most {late:.2f} s late")
    sys.exit(not all(done.legal for done in runner.runs if done.solver == OURS))


if __name__ == "__main__":
    main()
