"""How long each part of reading a DXF takes with our own code and with ezdxf's, and how long the whole file takes.

    python benchmarks/reading_dxf.py

Times are CPU seconds, the least of three runs. The real patterns are read from ../shared/data/patterns.
"""

import gc
import io
import logging
import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import disassemble, path, recover

from marker_compact.read import read_pattern
from marker_compact.read.formats.dxf.convert import FLATNESS
from marker_compact.read.formats.dxf.entities import decoded, load, shapes_of
from marker_compact.read.formats.dxf.inserts import POINT_LAYERS, Expander, Style
from marker_compact.read.formats.dxf.records import Record, read_sections
from marker_compact.settings.options import Options

PATTERNS = Path(__file__).resolve().parents[2] / "shared" / "data" / "patterns"
CORNERS = 120
SAMPLE_BYTES = 200_000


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


def samples() -> dict[str, str]:
    """One of each kind of entity that we decode by ourselves."""
    ring = [(200 * math.cos(turn), 150 * math.sin(turn)) for turn in np.linspace(0, 6, CORNERS)]
    light = [(100, "AcDbEntity"), (100, "AcDbPolyline"), (90, CORNERS), (70, 1)]
    return {
        "LINE": record("LINE", 1, *at(0, 0), (11, 100), (21, 0)),
        "POINT": record("POINT", 4, *at(9, 9), (30, 5), (50, 90)),
        "TEXT": record("TEXT", 1, *at(9, 9), (40, 5), (1, "Piece Name: Front")),
        "POLYLINE": polyline(ring, 1),
        "LWPOLYLINE": record("LWPOLYLINE", 1, *light, *(tag for point in ring for tag in at(*point))),
    }


def points_by_ezdxf(entity: Any) -> np.ndarray:
    if entity.dxftype() == "POINT":
        points = [entity.dxf.location]
    elif entity.dxftype() in ("TEXT", "MTEXT"):
        decoded(entity.plain_text())
        points = [entity.ocs().to_wcs(entity.dxf.insert)]
    elif entity.dxftype() == "LINE":
        points = [entity.dxf.start, entity.dxf.end]
    else:
        points = list(path.make_path(entity).flattening(FLATNESS))
    return np.array([(point.x, point.y) for point in points])


def entities_by_ezdxf(records: list[Record]) -> None:
    for each in records:
        entity = load(each)
        for vertex in each.children:
            entity.link_entity(load(vertex))
        points_by_ezdxf(entity)


def entities_by_us(records: list[Record]) -> None:
    for each in records:
        list(shapes_of(each, "1", Style().pen, FLATNESS))


def blocks_by_ezdxf(document: Any) -> None:
    for entity in disassemble.recursive_decompose(document.modelspace()):
        if entity.dxftype() != "POINT" or entity.dxf.layer not in POINT_LAYERS:
            points_by_ezdxf(entity)


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        gc.collect()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(part: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    own, other = seconds(ours), seconds(theirs)
    print(f"  {part:20} {own:7.3f} {other:7.3f} {other / own:6.1f}")


def compare_file(name: str, source: bytes) -> None:
    print(f"{name}, {len(source) / 1e6:.1f} MB, is read in {seconds(lambda: read_pattern(source, Options())):.3f}")
    compare("records", lambda: read_sections(source, []), lambda: recover.read(io.BytesIO(source)))
    sections, (document, _) = read_sections(source, []), recover.read(io.BytesIO(source))
    compare("blocks as points", lambda: Expander(sections, FLATNESS).clusters(), lambda: blocks_by_ezdxf(document))


def main() -> None:
    logging.getLogger("ezdxf").disabled = True
    gc.disable()  # As it is while a file is read.
    print(f"{'':22} {'ours':>7} {'ezdxf':>7} {'ratio':>6}")
    for file in sorted(PATTERNS.glob("*.dxf")):
        compare_file(file.name, file.read_bytes())
    compare_file("30 pieces in 8 sizes", graded(30, 8))
    print("From records to points")
    for kind, text in samples().items():
        source = f"0\nSECTION\n2\nENTITIES\n{text * (SAMPLE_BYTES // len(text))}0\nENDSEC\n0\nEOF\n"
        records = read_sections(source.encode(), []).entities
        compare(kind, partial(entities_by_us, records), partial(entities_by_ezdxf, records))


if __name__ == "__main__":
    main()
