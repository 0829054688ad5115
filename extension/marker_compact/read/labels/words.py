"""The words of the trade, for all readers, in every language that has a table."""

import re
import unicodedata
from functools import lru_cache

from marker_compact.read.labels.grammar import Rule, kinds, phrases_of
from marker_compact.read.labels.lexicon import atoms_of, matches, plain
from marker_compact.read.labels.lines import LONGEST_LINE

__all__ = ["plain"]

LONGEST_NAME = 60


def tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


@lru_cache(maxsize=8192)
def _phrases_in(text: str) -> tuple[tuple[str, int, int], ...]:
    """The kind, start and end of every phrase in the first part of a text, whether or not a longer one holds it."""
    atoms = atoms_of(plain(text[:LONGEST_LINE]))
    words = [atom.text for atom in atoms]
    return tuple(
        (match.meaning.kind, atom.start, atoms[at + match.length - 1].end)
        for at, atom in enumerate(atoms)
        for match in matches(words, at)
    )


class Vocabulary:
    """The phrases of some kinds in the tables, or of a rule over a line's tokens. Texts need not be `plain`."""

    def __init__(self, names: str = "", *, rule: str = "", opening: str = "") -> None:
        """The kinds in `opening` count only at the start of a text."""
        self._kinds, self._opening = kinds(names), kinds(opening)
        self._rule = Rule(rule) if rule else None

    def search(self, text: str) -> bool:
        for kind, start, _ in _phrases_in(text) if self._kinds else ():
            if kind in self._kinds or (start == 0 and kind in self._opening):
                return True
        return self._rule is not None and self._rule.found_in(phrases_of(text[:LONGEST_LINE]))

    def fullmatch(self, text: str) -> bool:
        """Whether the text is one such phrase, apart from signs round it."""
        return self.search(text) and not any(map(str.isalnum, self.without(text)))

    def without(self, text: str) -> str:
        """The `plain` text with a space for each such phrase: " 38" from "Größe 38"."""
        said = plain(text)
        letters = list(said)
        for kind, start, end in _phrases_in(text):
            if kind in self._kinds:
                letters[start:end] = [" "] + [""] * (end - start - 1)
        return "".join(letters)


GRAIN = Vocabulary(rule="grain")
STRETCH = Vocabulary(rule="^ [^sewing marking]* stretch [^sewing marking]* $")
"""The direction of stretch, and not "stretch between notches"."""
CROSS_GRAIN = Vocabulary("cross_grain")
BIAS = Vocabulary("bias")
ON_FOLD = Vocabulary(rule="on_fold")
"""Unless it is denied."""
FOLD = Vocabulary(rule="on_fold | ^ [part BREAK colon]* [fold fold_line] [part BREAK colon]* $")
SEWING = Vocabulary(rule="sewing")
"""A line with such a word tells how to sew, and not how to cut."""
NOT_GRAIN = Vocabulary(rule="[stretch cross_grain sewing marking notion]")
"""What an arrow that is no grain line may be called."""
MATERIAL = Vocabulary("STUFF")
MATERIAL_PIECE = Vocabulary(rule="^ [part left right]* material [part piece generic left right]* $")
"""As "Front lining" and "Lining pieces"."""
FOLD_ALONE = Vocabulary(rule="^ [part BREAK colon]* fold [part BREAK colon]* $")
ALLOWANCE = Vocabulary("allowance")
PIECE_NAME = Vocabulary(rule="part")
SIZE = Vocabulary("size cut_or_size")
SIZE_NAME = Vocabulary("size_name")
PAGE = Vocabulary("page")
SCALE_BOX = Vocabulary("test")
REDUCED = Vocabulary("reduced")
TAPE = Vocabulary("tape")
SQUARE = Vocabulary("box")
LEGEND = Vocabulary("legend")
LEGEND_HEADING = Vocabulary("heading", opening="legend first_heading")
IMPRINT = Vocabulary("imprint")
SEAMS = Vocabulary("seams")
BODY_LINE = Vocabulary("body_line")
ROLE_NAMES = {
    "grain": GRAIN,
    "fold": Vocabulary("fold_line", rule="^ [cut filler]* [on_fold fold] [number BREAK]* $"),
    "notch": Vocabulary("notch"),
    "drill": Vocabulary("drill"),
    "seam": Vocabulary("seam"),
    "line": Vocabulary("marking"),
    "outline": Vocabulary("outline"),
}

MEASURE = re.compile(r"""(\d+(?:[.,]\d+)?) ?(mm|cm|мм|см|inch(?:es)?|in\b|zoll|"|''|“|”|′′)""")
MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "мм": 1.0, "см": 10.0}
