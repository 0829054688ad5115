"""A material's marker on its remnants, or the refusal that names the pieces which are left."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from marker_compact.model.message import Refusal
from marker_compact.model.order import MaterialOrder
from marker_compact.model.summary import counted, piece_list
from marker_core import Marker, Piece
from marker_core.remnants.cloth import usable
from marker_core.remnants.search import lay_on_remnants


def nest_on_remnants(order: MaterialOrder, pieces: Sequence[Piece], start: Marker | None, **search: Any) -> Marker:
    flaws = tuple(flaw for each in order.remnants for flaw in each.flaws)
    like = replace(order.bolt, flaws=flaws)
    cloth = [part for each in order.remnants if not (part := usable(each.outline, order.rules.margin)).is_empty]
    found = lay_on_remnants(pieces, cloth, like, start=start, **search)
    if not found.left:
        return Marker(order.bolt, found.marker.placements)

    def listed(indices: Iterable[int]) -> str:
        counts = Counter((order.pieces[index].piece.name, order.pieces[index].size) for index in indices)
        return piece_list((*name, count) for name, count in counts.items())

    crowded_out = listed(index for index in found.left if index not in found.too_large)
    lines = [
        f"{len(found.marker.placements)} of {counted(len(pieces), 'piece')} fit on "
        f"the {counted(len(order.remnants), 'remnant')} of {order.material}.",
        *([f"Left over: {crowded_out}."] if crowded_out else []),
        *([f"Too large for any remnant: {listed(found.too_large)}."] if found.too_large else []),
        "Add a remnant, allow more turns or more time, or leave these pieces out.",
    ]
    raise Refusal("\n".join(lines))
