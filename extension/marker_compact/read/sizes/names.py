"""The names of sizes, as layers, keys and labels write them."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut

LONGEST_NAME = 40
LONGEST_NAME_WORDS, LONGEST_SIZE_WORDS = 6, 3
_BRACKETS = str.maketrans("()[],;_|", " " * 8)
_LETTERS = r"[2-9]?x{0,5}[sl]|m|[1-6]x|nb"
_CODE = rf"(?:{_LETTERS}|\d{{1,3}}(?:[.,]5)?[a-z]?)"
_CODES = rf"{_CODE}(?: ?[/–-] ?{_CODE})?"
_COUNTRY = r"(?:eu|eur|us|usa|uk|au|aus|de|fr|it|jp)"
_IN_COUNTRIES = rf"{_COUNTRY} ?{_CODES}(?: ?[/,|(-]? ?{_COUNTRY} ?{_CODES}\)?)*"
_AGE = r"\d{1,2}(?: ?[/–-] ?\d{1,2})? ?(?:months?|mos?|mths?|years?|yrs?|monate|jahre|mois|ans|meses|anos|jaar)"
_IN_WORDS = r"(?:(?:extra|[2-6]?x{1,4})[ -]?)?(?:small|large)|medium|newborn|preemie|toddler|child|teen|adult"
_SPELT_OUT = re.compile(rf"{_IN_COUNTRIES}|{_AGE}|{_IN_WORDS}")
_BEFORE_MEASURES = re.compile(r" \(|: | [–=-] ")
_PANEL = re.compile(r"\d[A-Z]")
_COUNTRY_FIRST = re.compile(rf"^{_COUNTRY}  +")


@dataclass(frozen=True)
class SizeName:
    name: str
    sure: bool
    """It says that it is a size. A bare "2" or "L" may be a page, a piece's number or a hand."""


@lru_cache(maxsize=4096)
def size_name(text: str) -> SizeName | None:
    """The size that a whole title or line of text names."""
    written = " ".join(text.replace("_", " ").split()).strip(" :=")
    if not written or len(written) > LONGEST_NAME:
        return None
    said = words.plain(written)
    if _is_spelt_out(said):
        return SizeName(written, True)
    if re.fullmatch(_CODES, said):
        return SizeName(written.upper(), False)
    if french := re.fullmatch(r"t\.? ?([3-6][02468])", said):
        return SizeName(french[1], False)
    if not words.SIZE.search(said):
        return None
    without_the_word = words.SIZE.without(said)
    rest = _COUNTRY_FIRST.sub("", without_the_word).strip(" .:-")
    rest = words.PATTERN.without(rest).strip(" .:-")
    if code := re.fullmatch(rf"(?:{_COUNTRY} ?)?({_CODES}|[a-z])", rest):
        return SizeName(code[1].upper(), True)
    if _is_spelt_out(rest):
        return SizeName(written[-len(rest) :], True)
    # More may follow, as in "Size 38 (bust 88 cm)", if the word comes first.
    code = re.match(rf"(?:{_COUNTRY} ?)?({_CODES})\b", rest) if without_the_word.startswith(" ") else None
    return SizeName(code[1].upper(), True) if code else None


def size_in_a_key(text: str) -> SizeName | None:
    """A key may letter its sizes, or give measures after each, as in "38 (bust 88 cm)"."""
    if size := size_name(text):
        return size
    if re.fullmatch("[A-K]", text):
        return SizeName(text, False)
    name, *rest = _BEFORE_MEASURES.split(text, 1)
    return size_name(name) if rest and any(map(str.isdigit, rest[0])) and not states_a_cut(text) else None


@lru_cache(maxsize=4096)
def name_and_size(text: str) -> tuple[str, SizeName] | None:
    """Of a line such as "Front M", "Front - 38" or "Front (size 38), cut 2". One that is only a size has no name."""
    if size := size_name(text):
        return "", size
    tokens = text.translate(_BRACKETS).split()
    for start in range(1, min(len(tokens), LONGEST_NAME_WORDS + 1)):
        name = " ".join(tokens[:start]).strip(" -–:")
        if not any(map(str.isalpha, name)) or states_a_cut(" ".join(tokens[: start + 1])):
            return None
        for end in range(min(len(tokens), start + LONGEST_SIZE_WORDS), start, -1):
            rest = " ".join(tokens[end:])
            if (size := size_name(" ".join(tokens[start:end]))) and (not rest or states_a_cut(rest)):
                return name.casefold(), size
    return None


def are_in_order(names: list[str]) -> bool:
    """Whether sizes could be named so from the smallest up. Small numbers in a row count pieces."""
    if not all(name.isdecimal() for name in names):
        return not are_panels(names)
    numbers = list(map(int, names))
    return numbers == sorted(numbers) and numbers[0] != 1 and not (numbers[0] < 10 and numbers[1] == numbers[0] + 1)


def are_panels(bare_names: Collection[str]) -> bool:
    """2A and 2B are panels of one part. 2A and 4A are children's ages, and 34B and 34C are cups."""
    return all(_PANEL.fullmatch(name) for name in bare_names) and len({name[0] for name in bare_names}) == 1


def _is_spelt_out(said: str) -> bool:
    return bool(_SPELT_OUT.fullmatch(said)) or words.SIZE_NAME.fullmatch(said)


def size_key(size: str) -> str:
    """One spelling for all the ways to type a size."""
    return re.sub(r"\s", "", size).casefold()
