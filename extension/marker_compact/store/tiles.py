"""Where each printed page lies in the drawing that a file was converted to, so that one can be moved."""

import json
from collections.abc import Sequence

from marker_compact.model.mends import Tile
from marker_compact.store import attributes
from marker_compact.store.plain import DAMAGE, parser, plain
from marker_compact.svg.document import Element


def keep_tiles(root: Element, tiles: Sequence[Tile]) -> None:
    attributes.put(root, "tiles", json.dumps(tiles, default=plain, separators=(",", ":")) if tiles else None)


def tiles_in(root: Element) -> tuple[Tile, ...]:
    """None if they are damaged, as its lines are all there without them."""
    try:
        return tuple(parser(tuple[Tile, ...])(json.loads(attributes.get(root, "tiles") or "[]")))
    except DAMAGE:
        return ()
