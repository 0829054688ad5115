"""Strip-packing instances in jagua-rs's JSON, scaled to a bolt of 1500 mm."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from shapely import Polygon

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
    scale = WIDTH / source["strip_height"]
    pieces = []
    for number, item in enumerate(source["items"]):
        turns = tuple(Orientation(angle) for angle in item["allowed_orientations"])
        piece = Piece(f"{name} {number}", Polygon(np.array(item["shape"]["data"]) * scale), turns)
        pieces += [piece] * item["demand"]
    return Instance(name, pieces, Bolt(WIDTH, source.get("gap", 0.0) * scale))
