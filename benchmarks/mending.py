"""Times the tools of the Pieces step on the 60-page pattern of reading_pdf.py: twelve pieces in ten sizes.

    python -m benchmarks.mending

It asks the real command through its routes, as the page does. A click's time runs until its draft has come. That of
making it runs until all that the page would fetch has come, and holds the write for recovery. Each is set against
opening the file, in the same run. Run it on an idle computer.
"""

import math
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from benchmarks.reading_pdf import ROWS, write
from benchmarks.workbench import Client, served

REACH_MM = 1.0
MADE = 3
"""Of each tool's drafts, so many are made, and undone."""


def uses(piece: dict[str, Any]) -> dict[str, tuple[str, list[list[float]], int]]:
    """For each use of a tool on a piece: the tool, its clicks, and how often the last is repeated."""
    rim = [[float(number) for number in point.split(",")] for point in piece["path"][1:-1].split()]
    middle, left, right = piece["middle"], min(rim), max(rim)
    return {
        "click inside": ("inside", [middle], 1),
        "follow a line": ("follow", [right], 0),
        "leave out a line": ("line", [right], 0),
        "draw": ("draw", [left, rim[len(rim) // 3], right, middle], 0),
        "split": ("split", [left, right], 0),
        "a notch": ("marks", [right], 0),
        "set the scale": ("scale", [left, right], 0),
    }


def measure(client: Client, opening: float) -> None:
    (pattern,) = client.views["patterns"]["patterns"]
    ready = client.look("prepare", pattern=pattern["id"])
    print(f"taking up a tool, once for each reading: {ready:.2f} s, {ready / opening:.2f} of opening")
    drafts, makings = defaultdict(list), defaultdict(list)
    for number, piece in enumerate(pattern["pieces"]):
        for name, (tool, points, outward) in uses(piece).items():
            clicks = [{"at": at, "reach": REACH_MM, "outward": outward} for at in points]
            text = f"{math.dist(points[0], points[-1]) * 1.02:.1f} mm" if tool == "scale" else ""
            values = {"pattern": pattern["id"], "tool": tool, "clicks": clicks, "text": text}
            drafts[name].append(client.look("draft", **values))
            if number < MADE:
                if tool == "inside":  # Its next line outward is the next size, which is a piece already.
                    client.act("set_recognition", pattern=pattern["id"], name="finds_pieces", text="false")
                    client.look("prepare", pattern=pattern["id"])
                makings[name].append(client.act("mend", **values))
                for _ in range(1 + (tool == "inside")):
                    client.act("undo")
                client.look("prepare", pattern=pattern["id"])
    print("| Tool | Click, median | Click, most | Making it, median | Making it, of opening |\n|---|---|---|---|---|")
    for name, seconds in drafts.items():
        click, making = statistics.median(seconds), statistics.median(makings[name])
        print(f"| {name} | {click:.3f} | {max(seconds):.3f} | {making:.2f} | {making / opening:.2f} |")
    tile = pattern["tiles"][len(pattern["tiles"]) // 2]
    moving = client.act("move_page", pattern=pattern["id"], tile=tile["index"], way=[[0, 0], [9, 7]])
    print(f"moving a page: {moving:.2f} s, {moving / opening:.2f} of opening")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "tiled.pdf"), ROWS, cut_apart=True)
        with served(path.read_bytes()) as (address, _, _):
            client = Client(address)
            opening = client.act("greet", unit="cm")
            print(f"opening: {opening:.2f} s")
            measure(client, opening)


if __name__ == "__main__":
    main()
