"""Times a yardage table and cut plans through the command line, and judges the plans' files.

    python -m benchmarks.planning [yardage] [published] [large] [--judge ../shared/tools/check_marker.py]
    python -m benchmarks.planning direct [--beside CHECKOUT] [--pattern FILE --material NAME --width W --order ORDER]

The pattern is the shirt of graded_shirt.py: 14 pieces of fabric and 3 of interfacing to a garment.
`direct` sets each marker of a plan beside a `nest` of the same ratio. With --beside, another checkout plans too.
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

from benchmarks.graded_shirt import SIZES, graded_shirt

WIDTH, GAP = 1500, 2
PUBLISHED = (((40, 90, 80, 25, 25), 50), ((100, 160, 120, 60), 60))
LARGE = (153, 347, 561, 489, 302, 148)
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


def direct(pattern: Path, folder: Path, arguments: argparse.Namespace) -> None:
    cloth = pattern, "--material", arguments.material, "--width", arguments.width, "--seed", arguments.seed
    for number, checkout in enumerate(filter(None, [HERE, arguments.beside])):
        # The first run of a checkout may compile its engine.
        command("nest", *cloth, "--iterations", 1, "-o", folder / "nest.svg", checkout=checkout)
        order = "--order", arguments.order, "--time", arguments.time
        report, seconds, _ = command("plan", *cloth, *order, "-o", folder / f"plan-{number}", checkout=checkout)
        print(
            f"{checkout}: {seconds:.1f} s from start to exit, and {report['seconds']:.1f} s in its report, "
            f"of {arguments.time:g}; {len(report['lays'])} lays, {report['cloth_mm'] / 1000:.1f} m"
        )
        for lay in {lay["file"]: lay for lay in report["lays"]}.values():
            ratio = ",".join(f"{size}={count}" for size, count in lay["ratio"].items())
            garments = ("--copies", lay["ratio"]["one size"]) if "one size" in lay["ratio"] else ("--size", ratio)
            search = "--time", arguments.nest_time, "-o", folder / "nest.svg"
            nested = command("nest", *cloth, *garments, *search)[0]["markers"][0]["efficiency"]
            print(
                f"  {ratio} on {lay['plies']} plies: {lay['efficiency']:.1f}%, and {nested:.1f}% "
                f"nested for {arguments.nest_time:g} s ({lay['efficiency'] - nested:+.1f})"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", default=["yardage", "published", "large"])
    parser.add_argument("--judge", type=Path, help="A program that judges a marker's file.")
    parser.add_argument("--beside", type=Path, help="Another checkout of the project.")
    parser.add_argument("--pattern", type=Path, help="In place of the shirt.")
    parser.add_argument("--material", default="fabric")
    parser.add_argument("--width", default=f"{WIDTH}mm")
    parser.add_argument("--order", default="S=30,L=100")
    parser.add_argument("--time", type=float, default=20, help="Seconds for the plan.")
    parser.add_argument("--nest-time", type=float, default=8, help="Seconds for each direct nest.")
    parser.add_argument("--seed", type=int, default=0)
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
        if "direct" in arguments.cases:
            direct(arguments.pattern or pattern, Path(folder), arguments)


if __name__ == "__main__":
    main()
