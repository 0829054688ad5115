"""The names that tiles carry, such as B3, and the steps from one tile's name or number to the next."""

import re
from collections.abc import Sequence

from marker_compact.read.pages import boxes
from marker_compact.read.pages.page import PrintedPage, gathered

Address = tuple[int, int]

NAMED_SHARE = 0.6
NAME_DRIFT_MM = 8.0
"""A centred name starts farther left as it gets longer."""
_NAME = re.compile(
    r"(?P<letter>[A-Z])[ -]?(?P<number>\d{1,2})|(?P<first>\d{1,2})[ -]?(?P<last>[A-Z])"
    r"|(?:(?:ROW|COL|COLUMN|R|C)\W*)?(?P<one>\d{1,2})\W+(?:(?:ROW|COL|COLUMN|R|C)\W*)?(?P<two>\d{1,2})"
)


def address_in(words: str) -> Address | None:
    if (found := _NAME.fullmatch(words.upper().strip("() "))) is None:
        return None
    if found["one"]:
        return int(found["one"]), int(found["two"])
    return ord(found["letter"] or found["last"]), int(found["number"] or found["first"])


def addresses(pages: Sequence[PrintedPage]) -> dict[PrintedPage, Address]:
    """From names that stand in one place on most pages, and are all different."""
    named = (
        (round(text.size), boxes.centre(text.bounds), (page, address))
        for page in pages
        for text in page.texts
        if (address := address_in(text.words))
    )
    for alike in sorted(gathered(named, NAME_DRIFT_MM), key=len, reverse=True):
        found = dict(alike)
        varied = all(len(set(part)) > 1 for part in zip(*found.values(), strict=True))
        if varied and len(set(found.values())) == len(alike) >= NAMED_SHARE * len(pages):
            return found
    return {}
