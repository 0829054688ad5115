"""How the cloth of a lay, or of one of its parts, lies on the table: its folds, selvedges and plies, and the words."""

from dataclasses import dataclass
from typing import NamedTuple

from marker_compact.model.cloth_tables import cloth_to_spare
from marker_compact.model.folding import SAME_DEPTH, Strip, how_to_fold, spread_of, strips_of
from marker_compact.model.lay import Lay
from marker_compact.model.message import Length, Message, Word, Wording
from marker_compact.model.units import format_spare, format_tape
from marker_core import Folding
from marker_core.verify import TOLERANCE

FOLD, SELVEDGE, SELVEDGES = "Fold", "Selvedge", "Selvedges"


class Edge(NamedTuple):
    """A line along the cloth."""

    y: float
    name: str


@dataclass(frozen=True)
class TapeWording(Wording):
    """With lengths as a tape measure shows them."""

    def _word(self, word: Word) -> str:
        return format_tape(word.mm, self.unit) if isinstance(word, Length) else super()._word(word)


def folding_of(lay: Lay) -> Folding | None:
    """Of a section of refolded cloth."""
    return lay.part.folding if lay.part else None


def edges_of(lay: Lay) -> list[Edge]:
    """From top to bottom. Between the first and the last are the selvedges that are folded in. A remnant has none."""
    bolt = lay.marker.bolt
    if lay.remnants:
        return []
    if folding := folding_of(lay):
        near, far = 2 * folding.near, bolt.width - 2 * folding.far
        selvedges = [Edge(far, SELVEDGES)] if far - near <= SAME_DEPTH else [Edge(near, SELVEDGE), Edge(far, SELVEDGE)]
        return sorted([*selvedges, *(Edge(y, FOLD) for y in folding.folds(bolt.width))])
    loose = SELVEDGES if two_plies_of(lay) else SELVEDGE
    return [Edge(0.0, FOLD if bolt.folded else loose), Edge(bolt.width, FOLD if bolt.tubular else loose)]


def two_plies_of(lay: Lay) -> list[Strip]:
    bolt = lay.marker.bolt
    if folding := folding_of(lay):
        return [strip for strip in strips_of(folding, bolt.width) if strip.fold is not None]
    if bolt.folded or lay.spread == "face-to-face":
        return [Strip(0.0, bolt.width, 0.0 if bolt.folded and not bolt.tubular else None)]
    return []


def how_to_lay(lay: Lay) -> Message:
    bolt = lay.marker.bolt
    if folding := folding_of(lay):
        words = how_to_fold(folding, bolt.width)
        if spread_of(folding, bolt.width) == "folded":
            return Message(words, f" The fold is at the {'top' if folding.near else 'bottom'}.")
        return words
    if bolt.tubular:
        return Message("Lay the tube flat, with a fold at each edge.")
    if bolt.folded:
        return how_to_fold(Folding(near=bolt.width), 2 * bolt.width)
    if lay.spread == "face-to-face":
        return Message("Lay two plies, right sides together.")
    return how_to_fold(Folding(), bolt.width)


def against_the_cloth(lay: Lay, unit: str) -> str:
    """What a whole marker leaves of the cloth that its user has. Empty if unknown."""
    if lay.cloth_length is None:
        return ""
    spare = cloth_to_spare(lay.cloth_length, lay.spread, lay.marker.length, lay.marker.bolt.repeat_length)
    amount = format_spare(spare, unit)
    verdict = f"{amount} to spare" if spare >= -TOLERANCE else f"the layout overhangs it by {amount}"
    return f"Your cloth is {format_tape(lay.cloth_length, unit)} long: {verdict}."


def where_it_lies(lay: Lay) -> Message:
    """Of a section or a bedful. It is empty for a marker's only part, and for a remnant."""
    if not (lay.part and lay.part.name) or lay.remnants:
        return Message()
    start, _, end, _ = lay.bounds
    return Message("It starts at ", Length(start), " and is ", Length(end - start), " long.")
