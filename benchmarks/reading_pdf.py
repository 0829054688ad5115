"""How long a tiled PDF of 60 pages takes to read, and how much memory.

    python -m benchmarks.reading_pdf [--beside CHECKOUT | --commands]

Each PDF is read by a `marker-compact pieces` of its own, on a terminal so that it counts its pages. With
`--beside`, another checkout reads it too, turn about with this one. Times are medians of five. Needs Unix.
`--commands` only parses the pages' content streams, with our tokeniser and with pikepdf's, in CPU seconds.
"""

import argparse
import json
import math
import os
import pty
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf
import shapely
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from benchmarks.reading import seconds
from marker_compact.read.formats.pdf.commands import PATH, Tokeniser, numbers_in

HERE = Path(__file__).resolve().parents[1]
RUNS = 5
MARGIN, WINDOW = 10, (190, 277)
ROWS, COLUMNS = 6, 10
COLOURS = ("#e00000", "#e08000", "#a0a000", "#00a000", "#00a0a0", "#0000e0", "#8000e0", "#e000a0", "#804000", "#008060")
SIZES = dict(zip(range(34, 54, 2), COLOURS, strict=True))
POINTS = 300
"""In each outline."""
SPACING = (460, 520)


def centres(rows: int) -> list[tuple[int, int]]:
    across, down = COLUMNS * WINDOW[0] // SPACING[0], (rows * WINDOW[1] - 90) // SPACING[1]
    return [(250 + SPACING[0] * column, 350 + SPACING[1] * row) for row in range(down) for column in range(across)]


def lines(rows: int) -> Iterator[tuple[str, shapely.LineString]]:
    angles = np.linspace(0, 2 * math.pi, POINTS, endpoint=False)
    for number, (x, y) in enumerate(centres(rows)):
        reach = 1 + 0.1 * np.sin(3 * angles + number) + 0.04 * np.cos((4 + number % 3) * angles)
        for step, colour in enumerate(SIZES.values()):
            points = np.column_stack([np.cos(angles) * (135 + 6 * step), np.sin(angles) * (160 + 6 * step)])
            yield colour, shapely.LineString(shapely.LinearRing(points * reach[:, None] + (x, y)))
        yield "#000000", shapely.LineString([(x - 40, y - 80), (x - 40, y + 80)])
    for step, colour in enumerate(SIZES.values()):
        yield colour, shapely.LineString([(20, 22 + 7 * step), (60, 22 + 7 * step)])


def words(rows: int) -> Iterator[tuple[float, float, str]]:
    for number, (x, y) in enumerate(centres(rows), 1):
        yield from [(x - 20, y + 10, f"Panel {chr(64 + number)}"), (x - 20, y, "Cut 2"), (x - 38, y - 50, "Grainline")]
    yield from ((65, 20 + 7 * step, f"Size {size}") for step, size in enumerate(SIZES))


def write(path: Path, rows: int, cut_apart: bool) -> None:
    """Each tile has only its share of the lines, or else all of them behind a clip."""
    canvas, drawn = Canvas(str(path), A4, pageCompression=1), list(lines(rows))
    for row, column in np.ndindex(rows, COLUMNS):
        x, y = column * WINDOW[0], (rows - 1 - row) * WINDOW[1]
        window = shapely.box(x, y, x + WINDOW[0], y + WINDOW[1])
        canvas.scale(mm, mm)
        canvas.setLineWidth(0.3)
        canvas.addLiteral(f"{MARGIN} {MARGIN} {WINDOW[0]} {WINDOW[1]} re W S")
        canvas.translate(MARGIN - x, MARGIN - y)
        for colour, line in drawn:
            canvas.setStrokeColor(HexColor(colour))
            for part in shapely.get_parts(shapely.line_merge(line.intersection(window))) if cut_apart else [line]:
                first, *rest = (f"{a:.2f} {b:.2f}" for a, b in shapely.get_coordinates(part).tolist())
                canvas.addLiteral(f"{first} m {' l '.join(rest)} l S")
        canvas.setFont("Helvetica", 5)
        for text in words(rows):
            canvas.drawString(*text)
        canvas.showPage()
    canvas.save()


def listed(path: Path, size: str, checkout: Path) -> tuple[float, float, bytes, dict[str, Any]]:
    """The seconds and megabytes that `pieces` takes, what it shows on the terminal, and its report."""
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (checkout, checkout / "extension"))), "PYTHONSAFEPATH": "1"}
    # An installed program has its bytecode, which the first run writes.
    paths |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(path.parent / "bytecode")}
    terminal, its_end = pty.openpty()
    command = [sys.executable, "-m", "marker_compact", "pieces", str(path), "--size", size, "--json"]
    start, shown = time.monotonic(), b""
    with tempfile.TemporaryFile() as report:
        reader = subprocess.Popen(command, stdout=report, stderr=its_end, env=os.environ | paths | {"TERM": "xterm"})
        os.close(its_end)
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(terminal, 4096):
                shown += chunk
        usage = os.wait4(reader.pid, 0)[2]
        report.seek(0)
        found = json.load(report)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.monotonic() - start, megabytes, shown, found


def measure(path: Path, pieces: int, checkout: Path) -> tuple[float, float, int]:
    """Seconds, megabytes, and how many counts of pages were shown."""
    taken, megabytes, shown, found = listed(path, "42", checkout)
    if len(found["pieces"]) != pieces or found["questions"]:
        raise SystemExit(f"{path.name} was misread: {len(found['pieces'])} pieces, and {found['warnings']}")
    return taken, megabytes, len(set(re.findall(rb"age (\d+) of", shown)))


def compare_parsers(path: Path) -> None:
    """Ours leaves a path as text, so the numbers of each different one are read too, as they are for painting."""
    with pikepdf.open(path) as document:
        streams = [page.Contents.read_bytes() for page in document.pages]
        start, tokeniser = time.process_time(), Tokeniser()
        commands = (command for stream in streams for run in tokeniser.runs(stream) for command in run)
        for text in {operands[0] for operator, operands in commands if operator == PATH}:
            numbers_in(text.translate(None, b"mlcvyhre"))
        ours = time.process_time() - start
        for page in document.pages:
            for instruction in pikepdf.parse_content_stream(page):
                list(instruction.operands)
        theirs = time.process_time() - start - ours
    print(f"{path.stem:10} ours {ours:.3f} s, pikepdf {theirs:.3f} s, ratio {theirs / ours:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--beside", type=Path, help="another checkout")
    parser.add_argument("--commands", action="store_true", help="compare our tokeniser with pikepdf's")
    arguments = parser.parse_args()
    checkouts = [HERE, *filter(None, [arguments.beside])]
    with tempfile.TemporaryDirectory() as folder:
        for way, cut_apart in (("clipped", False), ("cut apart", True)):
            if arguments.commands:
                write(path := Path(folder, f"{way}.pdf"), ROWS, cut_apart)
                compare_parsers(path)
                continue
            for rows in (ROWS, 3 * ROWS // 2):
                write(path := Path(folder, f"{way}.pdf"), rows, cut_apart)
                runs = [[measure(path, len(centres(rows)), each) for each in checkouts] for _ in range(RUNS)]
                ours, *theirs = (statistics.median(run[0] for run in own) for own in zip(*runs, strict=True))
                _, megabytes, counts = runs[-1][0]
                line = f"{way:10} {rows * COLUMNS:4} pages {ours:5.2f} s, {megabytes:4.0f} MB, {counts} counts shown"
                print(line, *(f"and {ours / other:.2f} of the other's time" for other in theirs))
                ours, *theirs = (seconds([path], each)[0] for each in checkouts)
                shares = (f"and {ours / other:.2f} of the other's" for other in theirs)
                print(f"{'of which reading':21} {ours:5.2f} s", *shares, flush=True)


if __name__ == "__main__":
    main()
