"""What the words of a line are worth as a piece's name. Most are a note, a brand, a size or a material."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from marker_compact.read.labels import words
from marker_compact.read.labels.grammar import LARGEST_USUAL_COUNT, Rule, Tokens, has, kinds, phrases_of
from marker_compact.read.labels.lexicon import Token, place_in
from marker_compact.read.labels.lines import LONGEST_LINE
from marker_compact.read.labels.materials import FABRIC

LONGEST_IN_WORDS = 6
"""More words in one breath are a sentence."""
LONGEST_REMARK = 3
"""Words of what may yet be a name, though it begins or ends as a sentence does."""

_PHRASE = re.compile(r"(?:(?! [-–—/]+ )[^|·•,;:，、：()（）\[\]【】]|(?<=\d),(?=\d))+")
_SIGNS = " ,;:-–—/|·•=*"
_MEASUREMENT = re.compile(rf"[:=] ?{words.MEASURE.pattern}$")
_ADDRESS = re.compile(r"[a-z]{3}\.(com|org|net)\b|\w@\w+\.\w|^@\w")

_BEFORE_THE_COUNT = Rule("^ ([^cut count]+) (?: .* count | cut filler* [WAY PAIRS] )")
_AFTER_THE_COUNT = Rule("^ [cut colon]* count [x cut PAIRS mirrored]* ([left right unknown]* part+)")
_DETAIL = "sizes measure dimensions on_fold views"
_BEFORE_THE_DETAILS = Rule(f"^ (.*? [NAME material]) [{_DETAIL} filler]* [{_DETAIL}] $")
_AFTER_THE_DETAILS = Rule("^ [sizes dimensions views]+ (.* part .*)")
_NOTE = Rule(
    "[allowance cut_line grain on_fold fold_line views uncut face_up face_down included count]"
    "| ^ [sizes cut and from not add] | ^ [^part]* (?: size [^part]* | [stretch fold] [^part material]* ) $"
    "| ^ [^NAME]* [WAY reversed size_name] [^NAME]* $ | fold $"
)
_OF_A_MARKING = Rule("marking [^part material]* $ | hem [^NAME material]* $")
_NAMED_FOR_ITS_SEWING = Rule("^ [NAME notion]+ sewing part+ $")
"""As "Neck opening binding". In other places, a word on sewing makes a note."""
_OF_NO_NAME = Rule("^ [^NAME STUFF quality notion letter piece code number left right page]* $")
_MARK = Rule("^ (?: [piece numbering]? [letter number] | code ) stop? $")
_RUNS_ON = Rule("^ filler .* [NAME notion] | [filler from and hem] $ | filler [^part]* [notion measure]")
_JOINING = kinds("NAME notion left right filler from and quality hem bias marking material letter piece")


class Worth(IntEnum):
    NONE = 0
    CAPTION = 1
    """As "Centre front" and "Pleat", which name a line unless they stand in the label."""
    CODE = 2
    """As "AB14C"."""
    MATERIAL = 3
    """As "Lining" and "Cordura 500D"."""
    MARK = 4
    """As "B" and "Piece 3"."""
    REMARK = 5
    """Likelier a note than a name, as "Top edge" and "Zipper"."""
    WORDS = 6
    """That no table knows as a piece's: its name, or the pattern's."""
    PLACE = 7
    """As "Top" and "Side", which are also written along edges."""
    PART = 8


class Phrase(NamedTuple):
    """What stands between a line's dashes, commas and brackets, less any count, size or measure."""

    text: str
    start: int
    end: int
    """In its line."""
    worth: Worth
    tokens: Tokens

    @property
    def is_all_known(self) -> bool:
        return not has(self.tokens, kinds("unknown garment"))

    @property
    def languages(self) -> set[str]:
        return words.PART.languages(self.text)

    def may_go_with(self, name: "Phrase") -> bool:
        """Whether it could be more of that name, as "Front" and "Lining" of "Pocket". A translation is not."""
        if any(token.kind not in _JOINING or token.value == FABRIC for token in self.tokens):
            return False
        is_translation = self.languages and name.languages and not self.languages & name.languages
        is_title = has(self.tokens[-1:], "garment")
        return self.worth > Worth.CAPTION and not is_translation and not is_title


@lru_cache(maxsize=4096)
def phrases_in(line: str) -> tuple[Phrase, ...]:
    if len(line) > LONGEST_LINE or _MEASUREMENT.search(line) or line == "<empty>":
        return ()
    phrases: list[Phrase] = []
    is_sentence = False
    for found in _PHRASE.finditer(line):
        said = found[0].strip(_SIGNS)
        if not said:
            continue
        start, end, is_counted = _name_in(said)
        text, offset = said[start:end].rstrip(_SIGNS), line.index(said, found.start()) + start
        worth = Worth.NONE if is_sentence else worth_of(text)
        goes_on = bool(phrases) and text[:1].islower() and not phrases[0].text[:1].islower()
        if goes_on or is_counted:
            worth = min(worth, Worth.REMARK if goes_on else Worth.WORDS)
        if worth >= Worth.WORDS and phrases and phrases[-1].worth == Worth.WORDS and line[phrases[-1].end] == ":":
            phrases.pop()  # It only says what follows, as "Name:" does.
        phrases.append(Phrase(text, offset, offset + len(text), worth, phrases_of(text)))
        is_sentence |= worth == Worth.NONE and is_prose(said)
    return tuple(phrases)


def _name_in(said: str) -> tuple[int, int, bool]:
    """Where a name would begin and end, and whether it is what is counted, as in "Cut 2 sleeves"."""
    whole = tokens = phrases_of(said)
    is_counted = _AFTER_THE_COUNT.found_in(tokens)
    for rule in (_AFTER_THE_COUNT, _BEFORE_THE_COUNT, _AFTER_THE_DETAILS, _BEFORE_THE_DETAILS):
        for first, last in rule.spans(tokens):
            tokens = tokens[first:last]
    start = place_in(said, tokens[0].start + 1) - 1 if tokens[:1] != whole[:1] else 0
    end = place_in(said, tokens[-1].end) if tokens[-1:] != whole[-1:] else len(said)
    return start, end, is_counted


def before_the_quantity(line: str) -> str:
    """The "Front" of "Front (cut 2)"."""
    tokens = phrases_of(line[:LONGEST_LINE])
    if not has(tokens, "count"):
        return line
    first = next(token for token in tokens if token.kind in ("cut", "count"))
    return line[: place_in(line, first.start + 1) - 1].rstrip(_SIGNS + "([（：、")


def is_prose(text: str) -> bool:
    """Whether it is a sentence, which the next phrase or line may go on with."""
    tokens = phrases_of(text[:LONGEST_LINE])
    return text.count(" ") >= LONGEST_IN_WORDS or has(tokens, "sewing") or has(tokens[-1:], kinds("filler from"))


@lru_cache(maxsize=4096)
def worth_of(text: str) -> Worth:
    if len(text) > words.LONGEST_NAME or text.count(" ") >= LONGEST_IN_WORDS or not any(map(str.isalnum, text)):
        return Worth.NONE
    tokens = phrases_of(text)
    if _is_about_the_pattern(text, tokens) or _is_a_note(text, tokens):
        return Worth.NONE
    if _OF_A_MARKING.found_in(tokens) or words.BODY_LINE.fullmatch(text):
        return Worth.CAPTION
    if _MARK.found_in(tokens) or (len(text) == 1 and text.isascii()):
        return Worth.CODE if has(tokens, "code") and not words.PIECE.search(text) else Worth.MARK
    if _OF_NO_NAME.found_in(tokens) or not any(map(str.isalpha, text)):
        return Worth.NONE
    if not has(tokens, kinds("NAME notion left right page")):
        return Worth.MATERIAL if has(tokens, kinds("STUFF quality")) else Worth.CODE
    return _worth_of_words(text, [token for token in tokens if not words.PATTERN.fullmatch(token.text)])


def _worth_of_words(text: str, tokens: Tokens) -> Worth:
    parts = [token for token in tokens if token.kind == "part"]
    is_of_cloth = has(tokens, kinds("cloth generic")) and all(map(_is_a_place, parts))
    if _RUNS_ON.found_in(tokens):
        return Worth.REMARK if len(tokens) <= LONGEST_REMARK else Worth.NONE
    if is_of_cloth or (len(text) <= 2 and text.isascii()):
        return Worth.REMARK
    is_dated_or_sized = any(token.number > LARGEST_USUAL_COUNT for token in tokens)
    if not parts and (is_dated_or_sized or has(tokens[-1:], "notion")):
        return Worth.REMARK
    if not parts or has(tokens[-1:], "garment"):
        return Worth.WORDS
    if not all(map(_is_a_place, parts)):
        return Worth.PART
    return Worth.WORDS if has(tokens, "unknown") else Worth.PLACE


def _is_a_place(token: Token) -> bool:
    return words.PLACE.fullmatch(token.text)


def _is_about_the_pattern(text: str, tokens: Tokens) -> bool:
    """Its maker, its rights and its pages."""
    is_page = has(tokens, "code") and words.PAGE.search(text)
    return is_page or bool(_ADDRESS.search(text.lower())) or words.IMPRINT.search(text) or words.BRAND.search(text)


def _is_a_note(text: str, tokens: Tokens) -> bool:
    if _NOTE.found_in(tokens) or words.NOTE.search(text):
        return True
    if has(tokens, "sewing") and not _NAMED_FOR_ITS_SEWING.found_in(tokens):
        return True
    is_piece_for_seams = has(tokens[-1:], "part") and not _is_a_place(tokens[-1])
    return words.SEAMS.search(text) and not is_piece_for_seams


def name_in(line: str) -> str:
    """The "front" of "2. Front (cut 2)"."""
    return " ".join(re.findall(r"[^\W\d_]+", before_the_quantity(line)))
