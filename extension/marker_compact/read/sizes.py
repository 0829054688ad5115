"""Which sizes of a graded pattern are cut."""

import re
from collections.abc import Collection

from marker_compact.pattern import Notice
from marker_compact.read.find.finds import Find
from marker_compact.read.svg.document import Element
from marker_core.errors import MarkerError, name_list


def choose_sizes(pieces: list[Find], root: Element, asked: Collection[str], selecting: bool) -> list[Notice]:
    """Mark the pieces of the other sizes as not wanted. A piece of no size, or one that is placed, always is."""
    loose = [find for find in pieces if find.size and not find.placed]
    areas: dict[str, float] = {}
    for find in loose:
        areas[find.size or ""] = areas.get(find.size or "", 0) + find.ring.size
    sizes = sorted(areas, key=lambda size: areas[size])
    placed = {
        size for find in pieces if find.placed and find.unit is not None and (size := find.unit.get("data-marker-size"))
    }
    notices = []
    if asked:
        known = [*sizes, *sorted(placed - set(sizes))]
        if missing := [size for size in asked if _key(size) not in map(_key, known)]:
            offer = f"It has {name_list(known)}." if known else 'Give each size a layer named like "Size 38".'
            raise MarkerError(f"The drawing shows no size {name_list(missing)}. {offer} Hidden layers are not read.")
        chosen = list(asked)
    elif placed:
        chosen = [find.size or "" for find in loose if find.ring.first.place.selected] if selecting else list(placed)
    else:
        selected = {find.size for find in loose if any(figure.place.selected for figure in find.ring.figures)}
        on_offer = [size for size in sizes if size in selected] or sizes
        stated = root.get("data-marker-sample-size") or next(iter(root.xpath("//@data-base-size")), "")  # type: ignore[arg-type]
        chosen = [size for size in on_offer if _key(size) == _key(str(stated))] or on_offer[(len(on_offer) - 1) // 2 :][
            :1
        ]
        if selected and len(on_offer) < len(sizes):
            chosen = on_offer
        elif len(sizes) > 1:
            notices.append(Notice(f'Of the sizes {name_list(sizes)}, "{chosen[0]}" is cut. Choose with --size.'))
    keys = set(map(_key, chosen))
    for find in loose:
        find.wanted = _key(find.size or "") in keys
    return notices


def _key(size: str) -> str:
    return re.sub(r"\s", "", size).casefold()
