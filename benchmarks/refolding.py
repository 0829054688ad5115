"""The main cloth of some patterns: laid open, folded in half, and refolded.

    python -m benchmarks.refolding examples/jacket.svg PATTERN... --time 5

It exits with 1 if refolded cloth is over 8% longer than open cloth on average, is ever longer than folded cloth, or is
refused where open cloth is not.
"""

import argparse
import math
import statistics
import sys
from pathlib import Path

from marker_compact import edits, job
from marker_compact.job.opening import open_project
from marker_compact.model.folding import spread_of
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.settings.options import Options
from marker_core import MarkerError

SPREADS = ("open", "folded", "refolded")
MOST_OVER_OPEN = 1.08
SAME_LENGTH = 0.5
"""Millimetres by which two searches that find the same marker may differ."""


def laid(project: Project, width: float, spread: str, options: Options) -> MarkerReport | None:
    main, *others = project.cloths
    waiting = (edits.SetWaiting(cloth.material, True) for cloth in others)
    project = edits.apply(project, *waiting, edits.SetRules(main.material, {"width": width, "spread": spread}))
    try:
        return job.solve(project, options).markers[0]
    except MarkerError:
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("patterns", nargs="+", type=Path)
    parser.add_argument("--widths", nargs="+", type=float, default=[1150, 1500], help="in mm")
    parser.add_argument("--time", type=float, default=5.0, help="seconds for each marker")
    parser.add_argument("--iterations", type=int, help="rounds, in place of the time")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    options = Options(time=given.time, iterations=given.iterations, seed=given.seed)
    job.load_engine()

    print("| Pattern | Width, cm | Open, cm | Folded ÷ open | Refolded ÷ open | Pairs cut together | Sections |")
    print("|---|---|---|---|---|---|---|")
    over_open: dict[str, list[float]] = {"folded": [], "refolded": []}
    failures = 0
    for path in given.patterns:
        project = open_project(path.read_bytes(), Options(width=given.widths[0], path=path)).project
        for width in given.widths:
            reports = {spread: laid(project, width, spread, options) for spread in SPREADS}
            lengths = {spread: report.length if report else math.inf for spread, report in reports.items()}
            if not reports["open"]:
                continue
            failures += not reports["refolded"] or lengths["refolded"] > lengths["folded"] + SAME_LENGTH
            cells = [path.stem, f"{width / 10:g}", f"{lengths['open'] / 10:.1f}"]
            for spread, ratios in over_open.items():
                ratios += [lengths[spread] / lengths["open"]] * bool(reports[spread])
                cells.append(f"{ratios[-1]:.3f}" if reports[spread] else "refused")
            if refolded := reports["refolded"]:
                pairs = [cutting for cutting in refolded.order.cuttings if len(cutting.singly) == 2]
                cells.append(f"{sum(cutting.doubled in refolded.order.pieces for cutting in pairs)} of {len(pairs)}")
                cells.append(", ".join(spread_of(each, width) for each in refolded.marker.bolt.foldings))
            print(f"| {' | '.join(cells)} |", flush=True)
    means = {spread: statistics.mean(ratios or [math.nan]) for spread, ratios in over_open.items()}
    print(f"| Mean | | | {means['folded']:.3f} | {means['refolded']:.3f} | | |")
    sys.exit(failures > 0 or means["refolded"] > MOST_OVER_OPEN)


if __name__ == "__main__":
    main()
