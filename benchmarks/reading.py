"""How long each format takes to read, and how that grows with its ink.

    python -m benchmarks.reading [--beside CHECKOUT]

Times are CPU seconds in a process that has its libraries loaded, the least of three runs. With `--beside`, another
checkout reads the same files, turn about with this one. The real patterns are read from ../shared/data.
"""

import argparse
import copy
import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import ezdxf
from lxml import etree
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from marker_compact import job
from marker_compact.export import ExportOptions
from marker_compact.settings.options import Options

REPOSITORY = Path(__file__).resolve().parents[1]
DATA = REPOSITORY.parent / "shared" / "data"
COLUMNS = 40
FEW, MANY = 100, 1000
TIMER = """
import sys, time
from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from marker_core import MarkerError
total = pieces = 0
for path in sys.argv[1:]:
    source, times = open(path, "rb").read(), []
    for _ in range(3):
        start = time.process_time()
        try:
            count = len(read_pattern(source, Options(password="thread")).pieces)
        except MarkerError:
            count = 0
        times.append(time.process_time() - start)
    total, pieces = total + min(times), pieces + count
print(total, pieces)
"""


def seconds(files: list[Path], checkout: Path) -> tuple[float, int]:
    """The time to read them, and the number of their pieces."""
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (checkout, checkout / "extension"))), "PYTHONSAFEPATH": "1"}
    words = [sys.executable, "-c", TIMER, *map(str, files)]
    taken, pieces = subprocess.run(words, capture_output=True, check=True, env=os.environ | paths).stdout.split()
    return float(taken), int(pieces)


def page(shapes: Callable[[float, float, int], str], count: int) -> bytes:
    body = "".join(shapes(300 * (at % COLUMNS), 300 * (at // COLUMNS), at) for at in range(count))
    size = 'width="12000mm" height="15000mm" viewBox="0 0 12000 15000"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><g fill="none" stroke="#000">{body}</g></svg>'.encode()


def outline(x: float, y: float, number: int) -> str:
    return f'<path d="M{x},{y} h{200 + number / 100} c20,60 20,120 0,180 l-100,60 L{x},{y + 180}z"/>'


def loose_markings(x: float, y: float, number: int) -> str:
    return (
        f'{outline(x, y, number)}<path d="M{x + 80},{y} l20,90 20,-90"/><path d="M{x},{y + 60} h6"/>'
        f'<path id="grain{number}" d="M{x + 40},{y + 20} v120"/><circle cx="{x + 100}" cy="{y + 100}" r="2"/>'
        f'<text x="{x + 60}" y="{y + 150}" font-size="12">Front {number}, cut 2</text>'
    )


def fragments(x: float, y: float, number: int) -> str:
    corners = [(x, y), (x + 200 + number / 100, y), (x + 220, y + 180), (x + 100, y + 240), (x, y + 180)]
    sides = zip(corners, corners[1:] + corners[:1], strict=True)
    return "".join(f'<path d="M{a + 0.1},{b} L{c},{d}"/>' for (a, b), (c, d) in sides)


def marker(count: int) -> bytes:
    """A marker of the example jacket, with its pieces repeated along the bolt."""
    jacket = (REPOSITORY / "examples" / "jacket.svg").read_bytes()
    root = etree.fromstring(job.run(jacket, Options(width=1500, iterations=1, threads=1)).svg or b"")
    placed = root.findall(".//*[@data-marker-piece]")
    for at in range(len(placed), count):
        original = placed[at % len(placed)]
        original.addnext(twin := copy.deepcopy(original))
        twin.set("transform", f"translate({2000 * (at // len(placed))}) {original.get('transform')}")
    return etree.tostring(root)


def exported(format: str) -> Callable[[int], bytes]:
    def export(count: int) -> bytes:
        return job.export(marker(count), format, ExportOptions(), Options(), force=True)["fabric"]

    return export


def marked_pieces(count: int) -> Iterator[tuple[list[list[tuple[float, float]]], tuple[float, float], str]]:
    """The lines of each, with the place and the words of its label."""
    for at in range(count):
        x, y = 20.0 + 300 * (at % COLUMNS), 20.0 + 300 * (at // COLUMNS)
        curve = [(x + 200 + at / 100 + 0.2 * step * (18 - step), y + 10 * step) for step in range(19)]
        cut = [(x, y), *curve, (x + 100, y + 240), (x, y + 180), (x, y)]
        arrow = [(x + 40, y + 20), (x + 40, y + 140), (x + 37, y + 130), (x + 43, y + 130), (x + 40, y + 140)]
        yield [cut, arrow, [(x, y + 60), (x + 6, y + 60)]], (x + 60, y + 100), f"Front {at}, cut 2"


def pdf(count: int) -> bytes:
    file = io.BytesIO()
    canvas = Canvas(file, (300 * COLUMNS * mm, 300 * (1 + count // COLUMNS) * mm))
    canvas.scale(mm, mm)
    canvas.setLineWidth(0.3)
    for lines, (x, y), label in marked_pieces(count):
        for line in lines:
            canvas.addLiteral(" l ".join(f"{a:.2f} {b:.2f}" for a, b in line).replace(" l ", " m ", 1) + " l S")
        canvas.drawString(x, y, label)
    canvas.save()
    return file.getvalue()


def plain_dxf(count: int) -> bytes:
    document, file = ezdxf.new(units=4), io.StringIO()
    for lines, place, label in marked_pieces(count):
        for line in lines:
            document.modelspace().add_lwpolyline(line)
        document.modelspace().add_text(label, height=8).set_placement(place)
    document.write(file)
    return file.getvalue().encode()


DRAWINGS: dict[str, Callable[[int], bytes]] = {
    "SVG, bare outlines": lambda count: page(outline, count),
    "SVG, loose markings": lambda count: page(loose_markings, count),
    "SVG, fragments": lambda count: page(fragments, count),
    "SVG, a marker": marker,
    "PDF, one sheet": pdf,
    "DXF, plain": plain_dxf,
    "DXF, a marker": exported("dxf"),
    "plot": exported("plt"),
    "cut file": exported("cut"),
}


def row(name: str, sets: list[list[Path]], beside: Path | None) -> None:
    ours = [seconds(files, REPOSITORY) for files in sets]
    line = f"{name:22}" + "".join(f"{pieces:6} pieces {taken:6.2f} s" for taken, pieces in ours)
    if len(ours) > 1:
        line += f", growth {ours[1][0] / ours[0][0]:4.1f}"
    if beside:
        taken, pieces = seconds(sets[-1], beside)
        is_read = pieces or not ours[-1][1]
        line += f", {ours[-1][0] / taken:.2f} of the other's time" if is_read else ", which the other does not read"
    print(line, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--beside", type=Path, help="another checkout")
    beside = parser.parse_args().beside
    for ending in ("svg", "pdf", "dxf"):
        if files := [path for name in ("patterns", "wild", "pdf", "dxf") for path in DATA.glob(f"{name}/*.{ending}")]:
            row(f"{len(files)} shared {ending} files", [files], beside)
    with tempfile.TemporaryDirectory() as folder:
        few, many = Path(folder, "few"), Path(folder, "many")
        for name, draw in DRAWINGS.items():
            few.write_bytes(draw(FEW))
            many.write_bytes(draw(MANY))
            row(name, [[few], [many]], beside)
        many.write_bytes(page(outline, 30_000))
        row("30,000 are refused", [[many]], beside)


if __name__ == "__main__":
    main()
