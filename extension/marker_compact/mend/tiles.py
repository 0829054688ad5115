"""A tile that is dragged or turned, among the others."""

from collections.abc import Sequence
from dataclasses import replace

from marker_compact.model.mends import Tile
from marker_compact.read.pages import boxes
from marker_compact.read.pages.windows import collide
from marker_core import MarkerError


def with_one_moved(tiles: Sequence[Tile], index: int, step: complex, quarters: int) -> tuple[Tile, ...]:
    """It is turned about its middle, and is then loose. A tile that it is dropped on takes its old place."""
    old = next((tile for tile in tiles if tile.index == index), None)
    if old is None:
        raise MarkerError("That page is no longer there.")
    new = replace(_moved(old, step, quarters), loose=True)
    moved = {old: new}
    if under := next((tile for tile in tiles if tile is not old and collide(tile.box, new.box)), None):
        moved[under] = _moved(under, complex(*boxes.centre(old.box)) - complex(*boxes.centre(under.box)), 0)
    return tuple(moved.get(tile, tile) for tile in tiles)


def _moved(tile: Tile, step: complex, quarters: int) -> Tile:
    middle, turn = complex(*boxes.centre(tile.box)), 1j ** (quarters % 4)
    shift = middle - middle * turn + step
    origin = complex(*tile.origin) * turn + shift
    box = boxes.carried(tile.box, shift, turn)
    return replace(tile, origin=(origin.real, origin.imag), box=box, quarters=(tile.quarters + quarters) % 4)
