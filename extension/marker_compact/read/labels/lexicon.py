"""The word tables of all languages, and a line of text as tokens: each number, sign and longest known phrase."""

import re
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

TABLES = Path(__file__).with_name("languages")
ENGLISH = "en"
SHORTEST_STEM = 3

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
"""Kana, Han and Hangul, in which each letter is an atom, as no space parts a word from the next or from its ending."""
_ATOM = re.compile(rf"\d+(?:[ -]\d+/\d+|/\d+|(?:[.,]\d+)+)?|[{_UNSPACED}]|[^\W\d_{_UNSPACED}]+|''|′′|[^\s'_]")
_PHRASE_ATOM = re.compile(rf"\*?[^\W\d_{_UNSPACED}]+\*?|{_ATOM.pattern}")
_ACCENTS = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f\ufe00-\ufe0f\ufeff]")
_LOOKALIKES = str.maketrans("×✕✖’‘⁄–—−、。【】「」[]{}", "xxx''/---,.()()()()")
_RAW_KEY = re.compile(r"\bplugin(-annotations)?:|(?<=:from )\w+:")

SIGNS = {
    **dict.fromkeys(",;|·•・!?", "comma"),
    **dict.fromkeys("+&", "and"),
    **dict.fromkeys(":=→", "colon"),
    ".": "stop",
    "/": "slash",
    "-": "dash",
    "~": "dash",
    "(": "bracket",
    ")": "end_bracket",
    "x": "x",
    "х": "x",
}
FOR_OTHER_READERS = {
    "edge",
    "test",
    "box",
    "legend",
    "heading",
    "first_heading",
    "tape",
    "reduced",
    "place",
    "note",
    "brand",
    "pattern",
    "varied",
    "variant",
    "optional_piece",
    "shape",
    "width",
    "length",
    "table_head",
    "not_cut",
}
"""Kinds that say nothing in a cut list."""
READ_AS = {
    "notch": "marking",
    "drill": "marking",
    "outline": "cut_line",
    "seam": "sewing",
    "imprint": "sewing",
    "lengthen": "sewing",
    "seams": "filler",
    "body_line": "part",
}
LANGUAGE_BOUND = {
    *("filler", "from", "and", "or", "not", "each", "per", "more", "optional", "number", "left", "right"),
    *("page", "numbering", "hem", "edge", "needless", "size_name", "open", "quality"),
}
"""A short word of these kinds counts only beside others of its language: "dos" is two, and in French a back."""
LONGEST_BOUND_WORD = 3
LONGEST_ABBREVIATION = 4
LONGEST_WORD = 40
LONGEST_NUMBER = 12

_LETTER_SIZE = re.compile(r"x{1,5}[sl]")


class Meaning(NamedTuple):
    kind: str
    value: str
    """What follows the kind in its table: a number, a unit, or a material's English name."""
    language: str


class PhraseMatch(NamedTuple):
    length: int
    """In atoms."""
    exact: bool
    """No stem or ending was needed."""
    meaning: Meaning


def _fold(text: str) -> str:
    if text.isascii():
        return text.lower().translate(_LOOKALIKES)
    spaced = re.sub("(?<=\\d)(?=[¼-¾⅐-⅞])", " ", text)
    letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", spaced).casefold())
    return unicodedata.normalize("NFC", letters).translate(_LOOKALIKES)


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower case without accents, single spaces, and FreeSewing's raw keys as words."""
    if "plugin" in text:
        if "plugin-annotations:cut," in text:  # With no translations at all, its words are joined by commas.
            text = text.replace(",", " ")
        text = _RAW_KEY.sub("", text).replace("onFoldAndBias", "on fold and bias").replace("onBias", "on bias")
    return " ".join(_fold(text).split())


def place_in(text: str, length: int) -> int:
    """How many letters of a text make up the first `length` of its `plain` form."""
    return bisect_left(range(len(text)), length, key=lambda end: len(" ".join(_fold(text[:end] + "|").split())) - 1)


def rows(table: str) -> Iterator[tuple[str, str, list[str]]]:
    """Each row's kind, value and phrases."""
    for row in _fold(table).replace("\n    ", " ").splitlines():
        if row and not row.startswith("#"):
            head, _, phrases = row.partition(":")
            kind, _, value = head.partition(" ")
            yield kind, value, phrases.strip().split(", ")


def _spellings(phrase: str) -> Iterator[str]:
    """`on the|a? fold` is three."""
    if "|" not in phrase and "?" not in phrase:
        yield phrase
        return
    slots = [slot.rstrip("?").split("|") + [""] * slot.endswith("?") for slot in phrase.split()]
    yield from map(" ".join, product(*slots))


@cache
def _index() -> dict[str, list[tuple[list[str], Meaning]]]:
    """By a phrase's first atom, its other atoms and its meaning. English comes first, and each table is in order."""
    index: dict[str, list[tuple[list[str], Meaning]]] = {}
    for path in sorted(TABLES.glob("*.txt"), key=lambda path: (path.stem != ENGLISH, path.stem)):
        for kind, value, phrases in rows(path.read_text("utf-8")):
            meaning = Meaning(kind, value, path.stem)
            for phrase in phrases:
                for spelling in _spellings(phrase):
                    first, *rest = _PHRASE_ATOM.findall(spelling)
                    index.setdefault(first, []).append((rest, meaning))
    return index


@lru_cache(maxsize=8192)
def _starting_with(atom: str) -> list[tuple[list[str], Meaning, bool]]:
    index = _index()
    found = [(rest, meaning, True) for rest, meaning in index.get(atom, ())]
    lengths = range(len(atom), SHORTEST_STEM - 1, -1)
    for key in (key for length in lengths for key in (atom[:length] + "*", "*" + atom[-length:])):
        found += [(rest, meaning, False) for rest, meaning in index.get(key, ())]
    return found


def matches(atoms: Sequence[str], at: int) -> list[PhraseMatch]:
    """Every phrase that starts at one of the atoms."""
    found = []
    for rest, meaning, exact in _starting_with(atoms[at]):
        following = atoms[at + 1 : at + 1 + len(rest)]
        if len(following) == len(rest) and all(map(_fits, rest, following)):
            found.append(PhraseMatch(1 + len(rest), exact, meaning))
    return found


def is_listed(word: str) -> bool:
    """Whether a table has just this word, or this stem."""
    word = _fold(word)
    return any(not rest for key in (word, f"{word}*", f"*{word}") for rest, _ in _index().get(key, ()))


def _fits(wanted: str, atom: str) -> bool:
    return wanted == atom or (wanted[-1] == "*" and atom.startswith(wanted[:-1]))


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int
    """In the line as `plain` gives it."""
    value: str = ""
    number: float = 0.0
    """Of a number or a count; of a measure, its millimetres."""
    language: str = ""


class _Atom(NamedTuple):
    text: str
    start: int
    end: int


def atoms_of(said: str) -> list[_Atom]:
    """Without the hyphens inside words, and the full stops of abbreviations."""
    atoms: list[_Atom] = []
    for found in _ATOM.finditer(said):
        text, (start, end) = found[0], found.span()
        after_word = bool(atoms) and atoms[-1].end == start and atoms[-1].text.isalpha()
        if text == "-" and after_word and said[end : end + 1].isalpha():
            continue
        if text == "." and after_word and len(atoms[-1].text) <= LONGEST_ABBREVIATION:
            continue
        if text == "*" and said[end : end + 1].isdecimal():
            text = "x"
        if text.startswith("x") and text[1:] in ("cut", "pair", "pairs"):
            atoms.append(_Atom("x", start, start + 1))
            text, start = text[1:], start + 1
        atoms.append(_Atom(text[:LONGEST_WORD], start, end))
    return atoms


@lru_cache(maxsize=8192)
def tokens_of(line: str) -> tuple[Token, ...]:
    said = plain(line)
    atoms = atoms_of(said)
    runs = list(_longest_phrases([atom.text for atom in atoms]))
    support: Counter[str] = Counter()
    for at, length, found in runs:
        text = said[atoms[at].start : atoms[at + length - 1].end]
        telling = {match.meaning.language for match in found if not _is_bound(text, match.meaning)}
        support.update(dict.fromkeys(telling, len(text)))
    tokens = []
    for at, length, found in runs:
        start, end = atoms[at].start, atoms[at + length - 1].end
        text = said[start:end] if length > 1 else atoms[at].text
        before_number = at + length < len(atoms) and atoms[at + length].text[0].isdecimal()
        meaning = _likeliest(found, text, support, before_number)
        if token := _token(text, start, end, meaning):
            tokens.append(token)
    return tuple(tokens)


def _longest_phrases(atoms: list[str]) -> Iterator[tuple[int, int, list[PhraseMatch]]]:
    at = 0
    while at < len(atoms):
        found = [match for match in matches(atoms, at) if match.meaning.kind not in FOR_OTHER_READERS]
        best = max(((match.length, match.exact) for match in found), default=(1, True))
        yield at, best[0], [match for match in found if (match.length, match.exact) == best]
        at += best[0]


def _is_bound(text: str, meaning: Meaning) -> bool:
    return len(text) <= LONGEST_BOUND_WORD and text.isascii() and meaning.kind in LANGUAGE_BOUND


def _likeliest(found: list[PhraseMatch], text: str, support: Counter[str], before_number: bool) -> Meaning | None:
    """The meaning in the language that most of the line is in. The "no" of "No. 3" is no denial."""
    meanings = [
        meaning
        for _, _, meaning in found
        if meaning.language == ENGLISH or support[meaning.language] or not _is_bound(text, meaning)
    ]

    def rank(meaning: Meaning) -> tuple[int, bool]:
        return support[meaning.language], (meaning.kind == "numbering") == before_number

    return max(meanings, key=rank, default=None)


def _token(text: str, start: int, end: int, meaning: Meaning | None) -> Token | None:
    if text in SIGNS:
        return Token(SIGNS[text], text, start, end)
    if meaning:
        kind = READ_AS.get(meaning.kind, meaning.kind)
        number = float(meaning.value) if kind in ("number", "count") else 0.0
        return Token(kind, text, start, end, meaning.value, number, meaning.language)
    if text[0].isdecimal():
        is_whole = text.isdecimal() and len(text) <= LONGEST_NUMBER
        return Token("number" if is_whole else "decimal", text, start, end, number=_value(text))
    if _LETTER_SIZE.fullmatch(text):
        return Token("size_name", text, start, end)
    if text.isalpha():
        return Token("letter" if len(text) == 1 and text.isascii() else "unknown", text, start, end)
    return None


def _value(text: str) -> float:
    """Of `2`, `1,5` or `1 1/2`. A date or a version has none."""
    whole, _, fraction = text.replace("-", " ").rpartition(" ")
    above, _, below = fraction.replace(",", ".").partition("/")
    try:
        return float(whole or 0) + float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        return 0.0
