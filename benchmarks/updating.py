"""Times `update` on a good marker of about 100 pieces, and holds its marker against a fresh nest of the same pieces.

    python -m benchmarks.updating [--time 60] [--changes "sleeve longer" ...]

The marker is the graded shirt's fabric. One piece of one size grows by 2 cm, in the pattern's file. The time is from
the command's start to its exit. Run it on an idle computer.
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.graded_shirt import graded_shirt
from benchmarks.planning import command

ORDER = ("--width", "150cm", "--material", "fabric", "--size", "XS=2,S,M,L,XL,XXL")
"""The first size is drawn at the scale of its outlines, and its two garments have four of the piece that grows."""
GROWTHS = {
    "sleeve longer": ("L580 70V330", "L600 70V330"),
    "front longer": ("H700Q720 150 660 275", "H720Q740 150 680 275"),
    "sleeve wider": ("V330L130 410Q110 330", "V350L130 430Q110 350"),
    "front wider": ("660 275L270 262", "660 295L270 282"),
}
RUNS = 5


def fabric(report: dict[str, Any]) -> dict[str, Any]:
    (marker,) = report["markers"]
    if not (marker["legal"] and marker["complete"]):
        raise SystemExit("The marker is not legal, or not complete.")
    return dict(marker)


def measure(names: list[str], seconds: float, folder: Path) -> None:
    pattern, grown, marker, out = (folder / name for name in ("shirt.svg", "grown.svg", "marker.svg", "out.svg"))
    pattern.write_bytes(graded_shirt())
    first = fabric(command("nest", pattern, "-o", marker, *ORDER, "--time", seconds)[0])
    print(f"{first['pieces']} pieces, {first['efficiency']:.2f}% after {seconds:g} s")
    print("| Change | `update` | Its marker | Fresh nest | Difference | Arrangement |\n|---|---|---|---|---|---|")
    for name in names:
        old, new = (each.encode() for each in GROWTHS[name])
        grown.write_bytes(graded_shirt().replace(old, new, 1))
        runs = [command("update", marker, grown, "-o", out) for _ in range(RUNS)]
        if any(len(report["changed"]) != 1 for report, _, _ in runs):
            raise SystemExit("Another number of pieces than one has changed.")
        took = statistics.median(elapsed for _, elapsed, _ in runs)
        updated = statistics.median(fabric(report)["efficiency"] for report, _, _ in runs)
        fresh = fabric(command("nest", grown, "-o", out, *ORDER, "--time", seconds)[0])["efficiency"]
        kept = "changed" if any(report["rearranged"] for report, _, _ in runs) else "kept"
        print(
            f"| {name} | {took:.1f} s | {updated:.2f}% | {fresh:.2f}% | {updated - fresh:+.2f} | {kept} |", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time", type=float, default=60)
    parser.add_argument("--changes", nargs="+", choices=GROWTHS, default=list(GROWTHS))
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measure(given.changes, given.time, Path(folder))


if __name__ == "__main__":
    main()
