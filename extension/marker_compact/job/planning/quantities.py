"""An order's garments of each colour and size, and how their numbers and sizes are typed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from anyascii import anyascii

from marker_compact.job.planning.tables.heads import Head
from marker_compact.job.planning.tables.sheets import quoted
from marker_compact.model.planned import NO_COLOUR
from marker_compact.model.rules import same_name
from marker_core import MarkerError
from marker_core.errors import name_list

MOST_GARMENTS = 1_000_000
"""Of one size."""
MOST_COLOURS, LONGEST_COLOUR = 100, 100
NO_SIZES = 'The pattern has no sizes: give the number of garments alone, or under "Quantity".'
NUMBER = re.compile(rf"\+?(?P<digits>\d[\d.,'’ ]*?) ?(?:x|{Head.QUANTITY.value})?\.?", re.ASCII | re.IGNORECASE)
GROUPED = re.compile(r"(?P<whole>[1-9]\d{0,2}(?P<mark>[.,'’ ])\d{3}(?:(?P=mark)\d{3})*)(?:(?!(?P=mark))[.,]0+)?")
PLAIN = re.compile(r"(?P<whole>\d{1,12})(?:[.,]0*)?")

Size = str | None
"""By the pattern's own name for it. A pattern that has no sizes has the one size None."""


@dataclass
class Quantities:
    garments: dict[str, dict[Size, int]] = field(default_factory=dict)
    """By colour."""
    blanks: list[str] = field(default_factory=list)
    """The sizes whose cells are empty, in words."""
    account: str = ""
    """Of the rows and columns that it was read from."""

    def of_colour(self, name: str) -> dict[Size, int]:
        """A colour keeps its first spelling."""
        colour = next((each for each in self.garments if same_name(each, name)), name)
        if len(colour) > LONGEST_COLOUR:
            raise MarkerError(f"The colour {quoted(name)} has over {LONGEST_COLOUR} letters. Give it a shorter name.")
        if colour not in self.garments and len(self.garments) == MOST_COLOURS:
            raise MarkerError(f"The order has over {MOST_COLOURS} colours, which is the limit. Split it.")
        return self.garments.setdefault(colour, {})

    def checked(self, sizes: Sequence[Size]) -> "Quantities":
        """With only what is wanted, in the order of the pattern's sizes."""
        garments = {name: {size: own[size] for size in sizes if own.get(size)} for name, own in self.garments.items()}
        if not (garments := {colour: own for colour, own in garments.items() if own}):
            raise MarkerError("The order asks for no garment. Give a number for at least one size.")
        if (most := max(sum(own.get(size, 0) for own in garments.values()) for size in sizes)) > MOST_GARMENTS:
            raise MarkerError(
                f"The order has {most:,} garments of one size, and the limit is {MOST_GARMENTS:,}. Split it."
            )
        return replace(self, garments=garments)


def parse_quantities(text: str, sizes: Sequence[Size]) -> Quantities:
    """From `S=40,M=90`, or a bare number for a pattern of one size."""
    garments: dict[Size, int] = {}
    # A comma before three digits and no size groups thousands.
    for entry in filter(str.strip, re.split(r";|,(?!\d{3}\s*(?:[,;]|$))", text)):
        name, stated, count = (word.strip() for word in entry.rpartition("="))
        if (number := whole_number(count)) is None or (not stated and len(sizes) > 1):
            raise MarkerError(f"{quoted(entry)} is not a size and its garments. Write the order like S=40,M=90.")
        size = size_named(name, sizes) if stated else sizes[0]
        garments[size] = garments.get(size, 0) + number
    return Quantities({NO_COLOUR: garments}).checked(sizes)


def typed_grid(rows: Sequence[tuple[str, Mapping[Size, str]]], sizes: Sequence[Size]) -> Quantities | None:
    """From a colour and what is typed under each size, for each row. None if it asks for no garment."""
    order, filled = Quantities(), [(colour.strip(), cells) for colour, cells in rows if "".join(cells.values()).strip()]
    for colour, cells in filled:
        if not colour and len(filled) > 1:
            raise MarkerError("A row of the order has garments and no colour. Give each row its colour.")
        if own := order.of_colour(colour):
            raise MarkerError(f"The order has two rows for {quoted(colour)}. Give each colour once.")
        for size, text in cells.items():
            if (count := whole_number(text.strip() or "0")) is None:
                label = " ".join(filter(None, ["Garments", size and f"of size {size}", colour and f"in {colour}"]))
                raise MarkerError(f"{label}: {quoted(text)} is no whole number. Type one, like 40.")
            own[size] = count
    return order.checked(sizes) if any(any(own.values()) for own in order.garments.values()) else None


def size_key(name: str) -> str:
    plain = re.sub(rf"^(?:{Head.SIZE.value})\b[.:]?(?=.)", "", name.strip(" .").casefold().replace("ö", "oe"))
    return re.sub(r"^(\d+)[.,]0+$", r"\1", re.sub(r"\s", "", plain))


def size_named(name: str, sizes: Sequence[Size], place: str = "") -> Size:
    named = [size for size in sizes if size]
    if not (alike := [size for size in named if size_key(size) == size_key(name)]):
        offer = f"The pattern has {name_list(named)}." if named else NO_SIZES
        raise MarkerError(f"The order asks for the size {quoted(name)}{place}, which is not drawn. {offer}")
    return name if name in alike else alike[0]


def whole_number(cell: str) -> int | None:
    """Garments are whole, so a mark before three digits groups thousands."""
    if not (number := NUMBER.fullmatch(anyascii(cell[:40]))):
        return None
    found = GROUPED.fullmatch(number["digits"]) or PLAIN.fullmatch(number["digits"])
    return int(re.sub(r"\D", "", found["whole"])[:15]) if found else None
