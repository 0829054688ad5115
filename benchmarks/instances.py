"""Strip-packing instances in jagua-rs's JSON, scaled to a bolt of 1500 mm."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from shapely import Polygon
from shapely.affinity import scale

from marker_core import Bolt, Orientation, Piece

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
WIDTH = 1500.0


@dataclass(frozen=True)
class Instance:
    name: str
    pieces: list[Piece]
    bolt: Bolt


def load(name: str, folder: Path = DATA / "instances") -> Instance:
    source = json.loads((folder / f"{name}.json").read_text())
    factor = WIDTH / source["strip_height"]
    pieces = []
    for number, item in enumerate(source["items"]):
        turns = tuple(Orientation(angle) for angle in item["allowed_orientations"])
        piece = Piece(f"{name} {number}", Polygon(np.array(item["shape"]["data"]) * factor), turns)
        pieces += [piece] * item["demand"]
    return Instance(name, pieces, Bolt(WIDTH, source.get("gap", 0.0) * factor))


def resized(instance: Instance, count: int) -> Instance:
    """An order of `count` pieces, taken evenly from an instance. Each lap is 0.4% larger, so no lap repeats."""
    laps = -(-count // len(instance.pieces))
    pieces = [
        replace(piece, name=f"{piece.name}.{lap}", outline=scale(piece.outline, 1 + 0.004 * lap, 1 + 0.004 * lap))
        for lap in range(laps)
        for piece in instance.pieces
    ]
    return Instance(f"{count} pieces", [pieces[k * len(pieces) // count] for k in range(count)], instance.bolt)
