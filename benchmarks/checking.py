"""Times `check` on a marker from a tiled PDF, from the command's start to its exit.

    python -m benchmarks.checking [--beside CHECKOUT] [--pattern FILE.pdf --size SIZE]

The pattern is the PDF of 60 pages of reading_pdf.py. With `--beside`, another checkout nests and checks it too, turn
about with this one. Run it on an idle computer.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks import reading_pdf
from benchmarks.planning import HERE, command

RUNS = 9


def seconds_to_check(marker: Path, checkout: Path) -> float:
    report, seconds, _ = command("check", marker, checkout=checkout)
    if not all(each["legal"] for each in report["markers"]):
        raise SystemExit(f"The marker of {checkout} is not legal.")
    return seconds


def measure(pattern: Path, size: str | None, checkouts: list[Path], folder: Path) -> None:
    markers = {checkout: folder / f"marker-{number}.svg" for number, checkout in enumerate(checkouts)}
    order = ["--size", size] if size else []
    for checkout, marker in markers.items():
        command("nest", pattern, "-o", marker, "--width", "150cm", "--time", 2, *order, checkout=checkout)
    runs = [[seconds_to_check(marker, checkout) for checkout, marker in markers.items()] for _ in range(RUNS)]
    medians = [statistics.median(times) for times in zip(*runs, strict=True)]
    for (checkout, marker), seconds in zip(markers.items(), medians, strict=True):
        print(f"{checkout}: {seconds:.2f} s for {marker.stat().st_size / 1e6:.2f} MB")
    if len(medians) > 1:
        print(f"ratio: {medians[0] / medians[1]:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--beside", type=Path)
    parser.add_argument("--pattern", type=Path)
    parser.add_argument("--size")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        pattern, size = given.pattern, given.size
        if pattern is None:
            pattern, size = Path(folder, "tiles.pdf"), size or "42"
            reading_pdf.write(pattern, reading_pdf.ROWS, cut_apart=True)
        measure(pattern, size, [HERE, *filter(None, [given.beside])], Path(folder))


if __name__ == "__main__":
    main()
