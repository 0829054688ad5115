"""How long a DXF's records take to read with our own reader and with ezdxf's, and how long the whole file takes.

    python benchmarks/reading_dxf.py

Times are CPU seconds, the least of three runs. The real patterns are read from ../shared/data/patterns.
"""

import gc
import io
import logging
import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from ezdxf import recover

from marker_compact.read import read_pattern
from marker_compact.read.formats.dxf.records import read_sections
from marker_compact.settings.options import Options

PATTERNS = Path(__file__).resolve().parents[2] / "shared" / "data" / "patterns"
CORNERS = 120


def record(kind: str, layer: int, *tags: tuple[int, object]) -> str:
    return "".join(f"{code:3}\n{value}\n" for code, value in [(0, kind), (8, layer), *tags])


def at(x: float, y: float) -> list[tuple[int, object]]:
    return [(10, f"{x:.4f}"), (20, f"{y:.4f}")]


def polyline(points: Sequence[tuple[float, float]], layer: int) -> str:
    vertices = "".join(record("VERTEX", layer, *at(*point)) for point in points)
    return record("POLYLINE", layer, (66, 1), (70, 1)) + vertices + record("SEQEND", layer)


def block(piece: int, size: int) -> str:
    """As AccuMark writes one: with its curve points, its validation curve, notches and a grain line."""
    turns = [math.tau * step / (2 * CORNERS) for step in range(2 * CORNERS)]
    curve = [((200 + 5 * piece + 4 * size) * math.cos(turn), (150 + 3 * size) * math.sin(turn)) for turn in turns]
    texts = [f"Piece Name: Panel {piece}", f"Size: {36 + 2 * size}", "Quantity: 2", "Material: Shell"]
    records = [record("BLOCK", 1, (2, f"P{piece}-{size}"), *at(0, 0)), polyline(curve[::2], 1), polyline(curve, 84)]
    records += [record("TEXT", 1, *at(0, 0), (40, 5), (1, text)) for text in texts]
    records += [record("POINT", 3, *at(*point)) for point in curve[::2]]
    records += [record("POINT", 4, *at(*point), (30, 5)) for point in curve[::40]]
    return "".join([*records, record("LINE", 7, *at(-100, 0), (11, 100), (21, 0)), record("ENDBLK", 1)])


def graded(pieces: int, sizes: int) -> bytes:
    pairs = [(piece, size) for piece in range(pieces) for size in range(sizes)]
    blocks = "".join(block(*pair) for pair in pairs)
    shown = "".join(record("INSERT", 1, (2, f"P{piece}-{size}"), *at(0, 0)) for piece, size in pairs)
    shown += "".join(record("TEXT", 1, *at(0, 0), (1, text)) for text in ("Units: METRIC", "Sample Size: 38"))
    return f"0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{shown}0\nENDSEC\n0\nEOF\n".encode()


def seconds(read: Callable[[bytes], object], source: bytes) -> float:
    times = []
    for _ in range(3):
        gc.collect()
        start = time.process_time()
        read(source)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    logging.getLogger("ezdxf").disabled = True
    gc.disable()  # As it is while a file is read.
    files = {path.name: path.read_bytes() for path in sorted(PATTERNS.glob("*.dxf"))}
    files["30 pieces in 8 sizes"] = graded(30, 8)
    print(f"{'':32} {'MB':>5} {'ours':>7} {'ezdxf':>7} {'ratio':>6} {'whole':>7}")
    for name, source in files.items():
        ours = seconds(lambda source: read_sections(source, []), source)
        theirs = seconds(lambda source: recover.read(io.BytesIO(source)), source)
        whole = seconds(lambda source: read_pattern(source, Options()), source)
        print(f"{name:32} {len(source) / 1e6:5.1f} {ours:7.3f} {theirs:7.3f} {theirs / ours:6.1f} {whole:7.3f}")


if __name__ == "__main__":
    main()
