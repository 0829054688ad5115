"""A marker in bedfuls against the same pieces on sheets of the bed's size, and against one with no bed.

    python -m benchmarks.bedfuls --time 10
    python -m benchmarks.bedfuls --iterations 3 --threads 1 shirts

Sheets count as `--cloth` counts them: each from its start to its last piece. It exits with 1 if bedfuls are longer.
"""

import argparse
import math
import statistics
import sys
from dataclasses import replace
from typing import Any

import shapely

from benchmarks.orders import coat, graded_order, shirt, trousers_with_trims
from marker_compact.edits.cloths import BETWEEN_REMNANTS
from marker_compact.model.lay import length_on
from marker_core import Bolt, Piece, nest
from marker_core.remnants.search import lay_on_remnants
from marker_core.sections import sections_of

LOOSEST = 0.4
"""There are sheets enough for a marker of this efficiency."""

CASES = {
    "shirt": lambda: (graded_order(shirt, [0]), Bolt(900, 2, bed=1300)),
    "shirts": lambda: (graded_order(shirt, [-1, 0, 1, 2]), Bolt(1500, 2, bed=900)),
    "coats": lambda: (graded_order(coat, [-1, 0, 1]), Bolt(1000, 2, bed=1600)),
    "trousers": lambda: (graded_order(trousers_with_trims, [-1, 0, 1, 2]), Bolt(1480, 2, bed=1300)),
    "many_coats": lambda: (graded_order(coat, [-1, 0, 0, 1, 1, 2, 3]), Bolt(1500, 2, bed=2500)),
}


def on_sheets(pieces: list[Piece], bolt: Bolt, **search: Any) -> tuple[float, int]:
    """The cloth that is used, and the number of sheets."""
    assert bolt.bed is not None
    count = math.ceil(sum(piece.outline.area for piece in pieces) / (LOOSEST * bolt.width * bolt.bed)) + 1
    starts = [number * (bolt.bed + BETWEEN_REMNANTS) for number in range(count)]
    sheets = [shapely.box(start, 0, start + bolt.bed, bolt.width) for start in starts]
    found = lay_on_remnants(pieces, sheets, replace(bolt, bed=None), **search)
    assert not found.left
    return length_on(sheets, found.marker), len(set(found.homes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", help=f"of {', '.join(CASES)}; all by default")
    parser.add_argument("--time", type=float, default=10.0, help="seconds for each marker")
    parser.add_argument("--iterations", type=int, help="rounds, in place of the time")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seeds", type=int, default=1, help="runs of each, of which the mean is shown")
    given = parser.parse_args()
    nest(graded_order(shirt, [0])[:3], Bolt(1500), iterations=1, threads=1)  # Loads the compiled kernels.

    print("| Order | Pieces | Bed, mm | In bedfuls, mm | On sheets, mm | Bedfuls ÷ sheets | Bedfuls ÷ no bed |")
    print("|---|---|---|---|---|---|---|")
    ratios = []
    for name in given.cases or CASES:
        (pieces, bolt), runs = CASES[name](), []
        for seed in range(given.seeds):
            search = {"time_limit": given.time, "iterations": given.iterations, "threads": given.threads, "seed": seed}
            marker, unbroken = (nest(pieces, each, **search) for each in (bolt, replace(bolt, bed=None)))
            bedfuls = len(sections_of(marker.placements, bolt.bed))
            runs.append((marker.length, bedfuls, *on_sheets(pieces, bolt, **search), unbroken.length))
        length, count, sheet_length, sheets, shortest = map(statistics.mean, zip(*runs, strict=True))
        ratios.append(length / sheet_length)
        print(
            f"| {name} | {len(pieces)} | {bolt.bed:g} × {bolt.width:g} | {length:.0f} in {count:.3g} "
            f"| {sheet_length:.0f} on {sheets:.3g} | {ratios[-1]:.3f} | {length / shortest:.3f} |",
            flush=True,
        )
    sys.exit(max(ratios) > 1)


if __name__ == "__main__":
    main()
