"""`fit` beside one nest of the same time, as whole commands: with cloth enough, and with less than the marker takes.

python -m benchmarks.fitting examples/jacket.svg PATTERN...
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from marker_compact.cli.fit import SECONDS


def timed(*words: object) -> tuple[float, dict[str, Any]]:
    started = time.monotonic()
    command = [sys.executable, "-m", "marker_compact", *map(str, words), "--json"]
    report = subprocess.run(command, capture_output=True, check=True).stdout
    return time.monotonic() - started, json.loads(report)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("patterns", nargs="+", type=Path)
    parser.add_argument("--width", default="150cm")
    parser.add_argument("--shares", nargs="+", type=float, default=[0.9, 0.72], help="of the marker's length")
    given = parser.parse_args()

    heads = [f"With {share:.0%} of it: ÷ nest, seconds, ways" for share in given.shares]
    print(f"| Pattern | Pieces | Nest, s | Yes ÷ nest | {' | '.join(heads)} |\n{'|---' * (4 + len(heads))}|")
    for pattern in given.patterns:
        with tempfile.TemporaryDirectory() as folder:
            cloth = pattern, "--width", given.width, "--spread", "fabric=folded"
            nest, report = timed("nest", *cloth, "--time", SECONDS, "-o", f"{folder}/marker.svg")
            marker = report["markers"][0]
            length = marker["length_mm"]
            pieces = sum(each["quantity"] * (2 - each["on_fold"]) for each in marker["cut"])
            pieces -= sum(each["quantity"] for each in marker["spare"])
            yes, _ = timed("fit", *cloth, "--length", round(1.1 * length), "-o", f"{folder}/yes")
            cells = [pattern.stem, str(pieces), f"{nest:.1f}", f"{yes / nest:.2f}"]
            for share in given.shares:
                no, report = timed("fit", *cloth, "--length", round(share * length), "-o", f"{folder}/{share}")
                cells.append(f"{no / nest:.1f}, {no:.1f} s, {len(report['ways'])}")
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
