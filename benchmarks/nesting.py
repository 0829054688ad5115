"""Our engine and another, turn about, at the same wall time and threads. Run it on an idle machine.

python -m benchmarks.nesting                              the 14 sets beside sparrow: 10 s, three seeds
python -m benchmarks.nesting --orders --against HEAD      our own orders, beside the last commit
"""

import argparse
import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from benchmarks.instances import FACTORY_MARKERS, Instance, factory_marker, load, resized, turning
from benchmarks.orders import ORDERS, under_each_rule
from benchmarks.solvers import OURS, SPARROW, Run, run
from marker_core import nest
from marker_core.budget import Budget
from marker_core.search.nest import Search
from marker_core.search.threads import usable_cores

BEST_KNOWN = {
    "albano": 89.82, "dagli": 90.17, "mao": 86.87, "marques": 92.02, "shirts": 90.92, "swim": 79.83, "trousers": 92.62,
    "gardeyn0": 89.85, "gardeyn1": 90.23, "gardeyn2": 89.57, "gardeyn3": 88.68,
}  # fmt: skip
"""sparrow's best published runs, of 20 minutes each."""
LARGE = "order_factory"
SETS = (*BEST_KNOWN, "vaj", "order_hoodies", "order_shirts")
RECORD_SECONDS = 300


class Runner:
    """Runs, and a log of them from which an interrupted benchmark goes on."""

    def __init__(self, against: str, seeds: int, threads: int, log: Path | None) -> None:
        self.solvers = [OURS, against] if against else [OURS]
        self.seeds, self.threads, self.log = seeds, threads, log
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

    def turn_about(self, instance: Instance, limit: int) -> dict[str, list[Run]]:
        runs = [self.run(solver, instance, limit, k + 1) for k in range(self.seeds) for solver in self.solvers]
        return {solver: [done for done in runs if done.solver == solver] for solver in self.solvers}

    def means(self, instance: Instance, limit: int) -> list[float]:
        return [mean(done.efficiency for done in runs) for runs in self.turn_about(instance, limit).values()]


def print_table(head: list[str], rows: Iterable[Iterable[object]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row), "|")
    print(flush=True)


def compare(runner: Runner, instances: list[Instance], limit: int) -> dict[str, float]:
    """Print each instance's mean efficiency for both solvers, and return their means over all."""
    rows = [runner.means(instance, limit) for instance in instances]
    means = [mean(column) for column in zip(*rows, strict=True)]
    named = zip([*(instance.name for instance in instances), "**mean**"], [*rows, means], strict=True)
    print_table([f"{limit} s", *runner.solvers, "Lead"], [(name, *row, row[0] - row[-1]) for name, row in named])
    return dict(zip(runner.solvers, means, strict=True))


def factory_markers(runner: Runner, folder: Path, limits: list[int]) -> None:
    markers = {name: factory_marker(name, folder) for name in FACTORY_MARKERS}
    print_table(["Marker", "The factory's"], [(name, marker.efficiency) for name, marker in markers.items()])
    for limit in limits:
        compare(runner, [Instance(name, list(laid.pieces), laid.bolt) for name, laid in markers.items()], limit)


def free_turns(runner: Runner) -> None:
    swim = load("swim")
    compare(runner, [swim, turning(swim, 24), turning(swim, 4, tilt=45)], 30)


def garment_rules(runner: Runner) -> None:
    orders = under_each_rule(load("shirts_by_ratio").pieces)
    compare(runner, [Instance(f"rule: {rule}", *order) for rule, order in orders.items()], 10)


def large_orders(runner: Runner) -> None:
    factory = load(LARGE)
    cases = [(factory, 60), (resized(factory, 2000), 30), *((resized(factory, count), 3) for count in (50, 100, 500))]
    rows = []
    for instance, limit in cases:
        for solver, runs in runner.turn_about(instance, limit).items():
            first = max(done.first_marker_seconds or 0 for done in runs) or ""
            took, peak = max(done.seconds for done in runs), round(max(done.megabytes for done in runs))
            rows.append((instance.name, solver, limit, mean(done.efficiency for done in runs), took, first, peak))
    print_table(["Order", "Solver", "Limit, s", "Efficiency", "Took, s", "First marker, s", "Peak MB"], rows)


def threads() -> None:
    rows = []
    for instance in map(load, ("shirts", "order_shirts", LARGE)):
        nest(instance.pieces[:3], instance.bolt, iterations=2)
        searches = [Search(instance.pieces, instance.bolt, Budget(), threads=count) for count in (1, 2)]
        for search in searches:
            search.budget = Budget.of(8)
            search.run()
        one, two = (sum(search.moves) for search in searches)
        rows.append((instance.name, one, two, two / one))
    print_table(["Moves in 8 s", "One thread", "Two threads", "Ratio"], rows)


def records(runner: Runner) -> None:
    found = {name: runner.run(OURS, load(name), RECORD_SECONDS).efficiency for name in BEST_KNOWN}
    rows = [(name, found[name], best) for name, best in BEST_KNOWN.items()]
    rows.append(("**mean**", mean(found.values()), mean(BEST_KNOWN.values())))
    print_table([f"{RECORD_SECONDS} s", OURS, "Best known"], rows)


def plot(means: dict[int, dict[str, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for solver in next(iter(means.values())):
        axes.plot(list(means), [row[solver] for row in means.values()], "o-", label=solver)
    axes.set(xscale="log", xlabel="Time limit, s", ylabel="Mean efficiency, %")
    axes.set_xticks(list(means), [str(limit) for limit in means])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="instances, or orders of our own")
    parser.add_argument("--against", default=SPARROW, help='sparrow, a git revision of our engine, or "" for none')
    parser.add_argument("--limits", type=int, nargs="+", default=[10], help="seconds")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=usable_cores())
    parser.add_argument("--plot", type=Path, help="draw efficiency against time into this file")
    parser.add_argument("--log", type=Path, help="keep each run here, and skip those that it has")
    tables = parser.add_argument_group("tables", "With no name and none of these, it runs --sets.")
    tables.add_argument("--sets", action="store_true", help="the 14 garment sets")
    tables.add_argument("--orders", action="store_true", help="the orders of our own")
    tables.add_argument("--factories", type=Path, metavar="FOLDER", help="the factories' markers in this folder")
    tables.add_argument("--free-turns", action="store_true", help="swim at a few angles, at many, and at any")
    tables.add_argument("--rules", action="store_true", help="twelve shirts under each garment rule")
    tables.add_argument("--large", action="store_true", help="large orders, and their memory")
    tables.add_argument("--speed-up", action="store_true", help="one thread against two")
    tables.add_argument("--records", action="store_true", help="five minutes on each instance with a record")
    args = parser.parse_args()
    names = [*args.names, *(ORDERS if args.orders else ())]
    others = (args.factories, args.free_turns, args.rules, args.large, args.speed_up, args.records)
    if args.sets or not (names or any(others)):
        names += SETS
    runner, instances = Runner(args.against, args.seeds, args.threads, args.log), list(map(load, names))
    means = {limit: compare(runner, instances, limit) for limit in sorted(args.limits) if instances}
    if means and args.plot:
        plot(means, args.plot)
    if args.factories:
        factory_markers(runner, args.factories, args.limits)
    if args.free_turns:
        free_turns(runner)
    if args.rules:
        garment_rules(runner)
    if args.large:
        large_orders(runner)
    if args.speed_up:
        threads()
    if args.records:
        records(runner)
    for solver in runner.solvers:
        runs = [done for done in runner.runs if done.solver == solver]
        late = max([0.0, *(done.seconds - done.limit for done in runs)])
        print(f"{solver}: {sum(done.legal for done in runs)} of {len(runs)} markers legal, at most {late:.2f} s late")
    sys.exit(not all(done.legal for done in runner.runs if done.solver == OURS))


if __name__ == "__main__":
    main()
