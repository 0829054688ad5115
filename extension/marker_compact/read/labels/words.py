"""The words of the trade, for all readers, in every language that has a table."""

import re
import unicodedata
from functools import lru_cache

from marker_compact.read.labels.grammar import Rule, kinds, phrases_of
from marker_compact.read.labels.lexicon import Meaning, atoms_of, is_listed, matches, plain
from marker_compact.read.labels.lines import LONGEST_LINE

__all__ = ["plain"]

LONGEST_NAME = 60
SHORTEST_WORD = 3
"""Shorter words are found by chance in any row of letters."""
SHORTEST_COMPOUND = 10
"""A shorter word in capitals may spell two others by chance, as "MARLIN" does."""

_LETTER_SPACED = re.compile(r"(?<!\S)(?:\w ){2,}\w(?!\S)")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|_|-?\d+$")


def tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def unspaced(text: str) -> str:
    """ "BACK YOKE" from "B A C K Y O K E". Rows of sizes and of points stay as they are."""

    def close_up(found: re.Match[str]) -> str:
        letters = found[0].replace(" ", "")
        parted = _known_words(letters)
        is_word = len(letters) > SHORTEST_WORD and letters.isalpha() and list(letters) != sorted(letters)
        if parted or (is_word and re.search("[aeiouy]", plain(letters))):
            return " ".join(parted or [letters])
        return found[0]

    return _LETTER_SPACED.sub(close_up, text) if len(text) <= LONGEST_LINE else text


def in_words(name: str) -> str:
    """ "cuff lining" from "cuff_lining-2", and likewise from "CuffLining" and "CUFFLINING"."""
    parts = _CAMEL_CASE.sub(" ", name[:LONGEST_NAME]).split()
    found: list[str] = []
    for part in parts:
        is_run_together = part.isupper() and len(part) >= SHORTEST_COMPOUND
        found += (is_run_together and _known_words(part)) or [part]
    return " ".join(found)


@lru_cache(maxsize=1024)
def _known_words(letters: str) -> tuple[str, ...]:
    """The fewest words of the tables, and numbers, that spell these letters. Empty if none do, or no word does."""
    fewest: dict[int, tuple[str, ...]] = {0: ()}
    for end in range(1, min(len(letters), LONGEST_NAME) + 1):
        ways = [(*before, letters[start:end]) for start, before in fewest.items() if _is_known(letters[start:end])]
        if ways:
            fewest[end] = min(ways, key=len)
    found = fewest.get(len(letters), ())
    return found if any(len(word) >= SHORTEST_WORD and word.isalpha() for word in found) else ()


def _is_known(word: str) -> bool:
    return word.isdecimal() or word.lower() in ("x", "on") or (len(word) >= SHORTEST_WORD and is_listed(word))


@lru_cache(maxsize=8192)
def _phrases_in(text: str) -> tuple[tuple[Meaning, int, int], ...]:
    """The meaning, start and end of every phrase in the first part of a text, whether or not a longer one holds it."""
    atoms = atoms_of(plain(text[:LONGEST_LINE]))
    words = [atom.text for atom in atoms]
    return tuple(
        (match.meaning, atom.start, atoms[at + match.length - 1].end)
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
        for meaning, start, _ in _phrases_in(text) if self._kinds else ():
            if meaning.kind in self._kinds or (start == 0 and meaning.kind in self._opening):
                return True
        return self._rule is not None and self._rule.found_in(phrases_of(text[:LONGEST_LINE]))

    def fullmatch(self, text: str) -> bool:
        """Whether the text is one such phrase, apart from signs round it."""
        return self.search(text) and not any(map(str.isalnum, self.without(text)))

    def languages(self, text: str) -> set[str]:
        """Those whose tables have such a phrase of the text."""
        return {meaning.language for meaning, _, _ in _phrases_in(text) if meaning.kind in self._kinds}

    def without(self, text: str) -> str:
        """The `plain` text with a space for each such phrase: " 38" from "Größe 38"."""
        said = plain(text)
        letters = list(said)
        for meaning, start, end in _phrases_in(text):
            if meaning.kind in self._kinds:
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
OF_A_MATERIAL = Vocabulary(rule="^ [^sewing count]* material [^sewing count]* $")
"""Any name with a word such as "lining" in it."""
FOLD_ALONE = Vocabulary(rule="^ [part BREAK colon]* fold [part BREAK colon]* $")
ALLOWANCE = Vocabulary("allowance")
PIECE_NAME = Vocabulary(rule="part")
PART = Vocabulary("part")
PIECE = Vocabulary("piece")
PLACE = Vocabulary("place")
"""A word for a piece or a material that may only say where, as "top" and "interior" do."""
NOTE = Vocabulary("note")
BRAND = Vocabulary("brand")
PATTERN = Vocabulary("pattern")
SIZE = Vocabulary("size cut_or_size")
CUT_OR_SIZE = Vocabulary("cut_or_size")
"""As "Taglia 2", which is a size in a label that says elsewhere how many are cut."""
SIZE_NAME = Vocabulary("size_name")
OPTIONAL_PIECE = Vocabulary("optional_piece")
SHAPE = Vocabulary("shape")
WIDTH = Vocabulary("width")
LENGTH = Vocabulary("length")
TABLE_HEAD = Vocabulary("table_head")
NOT_CUT = Vocabulary("not_cut")
"""A word for measures that are of no piece to cut, as "finished" and "paper" are."""
PAGE = Vocabulary("page")
SCALE_BOX = Vocabulary("test")
REDUCED = Vocabulary("reduced")
TAPE = Vocabulary("tape")
SQUARE = Vocabulary("box")
LEGEND = Vocabulary("legend")
LEGEND_HEADING = Vocabulary("heading", opening="legend first_heading")
IMPRINT = Vocabulary("imprint")
HEM = Vocabulary("hem")
SEAMS = Vocabulary("seams")
LENGTHEN = Vocabulary("lengthen")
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
