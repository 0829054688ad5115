"""The example jacket and twelve shirts on a plaid: with their seams matched piece to piece, and on a fixed grid.

    python -m benchmarks.matching --time 10

Both have the points that are offered. For the grid they lose their names, so that each lands on the repeat itself. A
pair's point lands on a stripe too, as that is how a fixed grid makes a left and a right mirror each other.
It exits with 1 if matching piece to piece saves less than 2% on average.
"""

import argparse
import statistics
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.graded_shirt import graded_shirt
from marker_compact import edits, job
from marker_compact.job.opening import open_project
from marker_compact.model.pattern import Marking
from marker_compact.model.project import Project
from marker_compact.settings.options import Options

JACKET = Path(__file__).parents[1] / "examples" / "jacket.svg"
WIDTH = 1500
LEAST_SAVING = 0.02


def orders() -> dict[str, Project]:
    """Only their main cloth is laid."""
    jacket = open_project(JACKET.read_bytes(), Options(width=WIDTH)).project
    shirts = open_project(graded_shirt(), Options(width=WIDTH, sizes=dict.fromkeys(("S", "M", "L", "XL"), 3))).project
    return {
        name: edits.apply(project, *(edits.SetWaiting(cloth.material, True) for cloth in project.cloths[1:]))
        for name, project in {"Jacket": jacket, "Twelve shirts": shirts}.items()
    }


def on_the_grid(project: Project) -> Project:
    def fixed(point: Marking) -> Marking:
        return replace(point, text="", kind="both" if point.kind == "along" else point.kind)

    (pattern,) = project.patterns
    corrections = {
        id: replace(said, marks_added=tuple(map(fixed, said.marks_added))) for id, said in pattern.corrections.items()
    }
    return project.with_pattern(replace(pattern, corrections=corrections, match_offers={}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", nargs="+", type=float, default=[40, 80, 120], help="in mm, along and across")
    parser.add_argument("--time", type=float, default=10.0, help="seconds for each marker")
    parser.add_argument("--iterations", type=int, help="rounds, in place of the time")
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    job.load_engine()

    def length(project: Project) -> float:
        runs = (Options(time=given.time, iterations=given.iterations, seed=seed) for seed in range(given.seeds))
        return statistics.mean(job.solve(project, options).markers[0].length for options in runs)

    print("| Order | Repeat, cm | Matches | Plain cloth, cm | On the grid, cm | Piece to piece, cm | Saved |")
    print("|---|---|---|---|---|---|---|")
    savings = []
    for name, project in orders().items():
        plain = length(project)
        for repeat in given.repeats:
            rules = {"repeat_length": repeat, "repeat_width": repeat}
            named = edits.apply(project, edits.SetRules(project.cloths[0].material, rules))
            matches = {point.text for piece in named.patterns[0].pieces for point in piece.match_points}
            fixed, chosen = length(on_the_grid(named)), length(named)
            savings.append(1 - chosen / fixed)
            lengths = " | ".join(f"{each / 10:.1f}" for each in (plain, fixed, chosen))
            print(f"| {name} | {repeat / 10:g} | {len(matches)} | {lengths} | {savings[-1]:.1%} |", flush=True)
    print(f"| Mean | | | | | | {statistics.mean(savings):.1%} |")
    sys.exit(statistics.mean(savings) < LEAST_SAVING)


if __name__ == "__main__":
    main()
