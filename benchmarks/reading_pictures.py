"""How long a scan of an A0 sheet at 150 dpi takes to read, labels and all, and how much memory.

    python -m benchmarks.reading_pictures

The scan is in colour, crooked, shaded and grainy. Each file is read by a `marker-compact pieces` of its own, on a
terminal so that it shows its progress. Times are medians of three. Needs Unix, and the extra `pictures`.
"""

import io
import math
import re
import statistics
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import pypdfium2
import shapely
from PIL import Image
from reportlab.lib.pagesizes import A0
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from benchmarks.reading_pdf import HERE, listed

RUNS, DPI = 3, 150
COLUMNS, ROWS = 3, 4
SIZES = {"S": "#c02020", "M": "#2040c0", "L": "#208030"}
NOTE = "Press each seam open before you sew the next, and finish its edges."
NOTES = 20
FILES = ("scan.jpg", "scan.png", "scan.pdf")


def outline(number: int, size: int) -> shapely.Polygon:
    row, column = divmod(number, COLUMNS)
    angles = np.linspace(0, math.tau, 200, endpoint=False)
    reach = (90 + 6 * size) * (1 + 0.1 * np.sin(3 * angles + number))
    return shapely.Polygon(
        np.column_stack([150 + 270 * column + reach * np.cos(angles), 290 + 250 * row + reach * np.sin(angles)])
    )


def sheet() -> bytes:
    """Twelve pieces in three sizes, each with a grain line and a label; a key; and notes."""
    canvas = Canvas(io.BytesIO(), A0)
    canvas.scale(mm, mm)
    canvas.setLineWidth(0.4)
    canvas.setFont("Helvetica", 5)
    canvas.rect(12, 12, 817, 1165)
    for number in range(COLUMNS * ROWS):
        x, y = outline(number, 0).centroid.coords[0]
        canvas.line(x - 40, y - 50, x - 40, y + 50)
        for line, words in enumerate([f"Panel {chr(65 + number)}", "Cut 2", "Cut 1 lining", "Seam allowance included"]):
            canvas.drawString(x - 20, y + 15 - 9 * line, words)
    for line in range(NOTES):
        canvas.drawString(300 + 250 * (line % 2), 130 - 10 * (line // 2), NOTE)
    for size, (name, colour) in enumerate(SIZES.items()):
        canvas.setStrokeColor(colour)
        canvas.line(40, 60 + 12 * size, 90, 60 + 12 * size)
        canvas.drawString(95, 58 + 12 * size, f"Size {name}")
        for number in range(COLUMNS * ROWS):
            first, *rest = (f"{x:.2f} {y:.2f}" for x, y in outline(number, size).exterior.coords)
            canvas.addLiteral(f"{first} m {' l '.join(rest)} l S")
    return canvas.getpdfdata()


def write_scans(folder: Path) -> None:
    pixels = pypdfium2.PdfDocument(sheet())[0].render(DPI / 72, rev_byteorder=True).to_numpy()[..., :3]
    height, width = pixels.shape[:2]
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), 0.6, 1)
    pixels = cv2.GaussianBlur(cv2.warpAffine(pixels, turn, (width, height), borderValue=(255,) * 3), (3, 3), 0.6)
    light = np.linspace(0.97, 0.8, width, dtype=np.float32)[:, None]
    grain = 3 * np.random.default_rng(0).standard_normal((height, width, 1), np.float32)
    scan = Image.fromarray((pixels * light + grain).clip(0, 255).astype(np.uint8))
    for name in FILES:
        scan.save(folder / name, dpi=(DPI, DPI), quality=80, compress_level=1)


def measure(path: Path) -> tuple[float, float, int]:
    """Seconds, megabytes, and how many steps of progress were shown."""
    seconds, megabytes, shown, report = listed(path, "M", HERE)
    areas = sorted(piece["area_mm2"] for piece in report["pieces"] if len(piece["cuts"]) == 2)
    true = sorted(outline(number, 1).area for number in range(COLUMNS * ROWS))
    if len(areas) != len(report["pieces"]) or len(areas) != len(true) or not np.allclose(areas, true, 0.005):
        raise SystemExit(f"{path.name} was misread: {areas}, and {report['warnings']}")
    return seconds, megabytes, len(set(re.findall(rb"\d+%", shown)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # In a process of its own, as a child's peak of memory is never below its parent's.
        with ProcessPoolExecutor(1) as writer:
            writer.submit(write_scans, Path(folder)).result()
        for name in FILES:
            seconds, megabytes, steps = zip(*(measure(Path(folder, name)) for _ in range(RUNS)), strict=True)
            print(
                f"{name} {statistics.median(seconds):5.1f} s, {max(megabytes):4.0f} MB, {steps[-1]} steps shown",
                flush=True,
            )


if __name__ == "__main__":
    main()
