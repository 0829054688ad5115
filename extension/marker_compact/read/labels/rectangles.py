"""The grammar of a piece that is given by its measures, as in "Tie: 3 x 20 in, cut 2", whether printed or typed."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import pairwise

from marker_compact.model.units import SPELLINGS, parse_length
from marker_compact.read.labels import words
from marker_compact.read.labels.grammar import Rule, Tokens, has, kinds, phrases_of
from marker_compact.read.labels.lexicon import ENGLISH, TABLES, place_in, rows
from marker_compact.read.labels.lines import LONGEST_LINE
from marker_compact.read.labels.names import before_the_quantity
from marker_compact.read.sizes.names import size_name

MOST_IN_FRONT = 4
"""The first of three bare numbers is a count up to here, as in "2 x 10 x 45 cm". A larger one is the side of a box."""
SIGNS = " \t,;:=-–—|·•*.…：、"

_FRACTION = r"(?:\d{1,2}[/⁄](?:16|32|[2348])|[¼-¾⅐-⅞])"
_NUMBER = rf"(?:\d{{1,3}}(?:[ -]|(?=[¼-¾⅐-⅞])){_FRACTION}|{_FRACTION}|\d{{1,6}}(?:[.,]\d{{1,4}})?|\.\d{{1,4}})"
_WHOLE_NUMBER = rf"{_NUMBER}(?![\d/⁄¼-¾⅐-⅞]|[.,–-]\d| {_FRACTION})"
_WAY = r"(?:wide|long|high|tall|breit|lang|hoch|[wlh](?!:? \d))\b\.?"
_BY = r"(?:[x×✕✖х*]|by\b)"
_A_THIRD_SIDE = re.compile(rf" ?{_BY} ?{_NUMBER}", re.IGNORECASE)
_COUNT_IN_FRONT = re.compile(r"(?<![\d.,])(\d+)( ?)[x×] ?$", re.IGNORECASE)
_BARE_COUNT = re.compile(r"^([1-9])(?= [^\W\d])|\(([1-9])\)")
"""As in "2 straps" and "Strap (2)"."""
_BRACKET = re.compile(r"[(\[][^()\[\]]*[)\]]")
_PARTINGS = tuple(map(re.compile, (r"[;|]", r"\. ", r" and | und | et ", r", | / ", r" (?=\S+ ?$)")))
"""Between two pieces in one line, the likeliest first. The last stands before a size."""
_NAMING = Rule("[NAME material left right letter bias hem notion]+")


@cache
def _units() -> dict[str, str]:
    """The spellings of each, in every language, as a regular expression."""
    spellings = {unit: [spelt] for unit, spelt in SPELLINGS.items()}
    for table in sorted(TABLES.glob("*.txt")):
        for kind, unit, phrases in rows(table.read_text("utf-8")):
            if kind == "unit" and unit:
                spellings[unit] += (re.escape(phrase).replace(r"\*", r"\w{0,3}") for phrase in phrases)
    spellings["in"].append("″")
    return {unit: "|".join(each) for unit, each in spellings.items()}


@cache
def _unit() -> str:
    """The "in" of "interfacing" is none. That of "3inx20in" is."""
    return rf"(?:{'|'.join(_units().values())})(?:(?<![a-zа-я])|(?![a-zà-ÿа-я])|(?=[xх] ?\d))"


@cache
def _measures() -> re.Pattern[str]:
    """As `3 x 20 in`, and `2" (5 cm) wide by 4" (10 cm) long`. It starts and ends with no part of a longer number."""
    start = r"(?<![\d/⁄])(?<!\d[.,–-])(?P<lettered>\b[wlh] )?"  # An L before one side alone is a size.
    first = rf"(?P<first>{_WHOLE_NUMBER}) ?(?:(?P<first_unit>{_unit()})\.?)?(?: ?{_WAY}| ?\([^()]{{1,20}}\)){{0,2}}"
    second = rf"(?(lettered)[wlh] ?)(?P<second>{_WHOLE_NUMBER})"
    its_unit = rf" ?(?P<second_unit>{_unit()})(?:(?: ?\(\d[^()]{{1,10}}\))? ?{_WAY})?"
    no_third_number = rf"(?! ?{_BY} ?\d)"
    return re.compile(f"{start}{first} ?{_BY} ?{second}(?:{its_unit}|{no_third_number})", re.IGNORECASE)


def is_one_length(text: str) -> bool:
    return re.fullmatch(rf"{_NUMBER} ?(?:{_unit()})?\.?", text, re.IGNORECASE) is not None


@lru_cache(maxsize=4096)
def has_measures(text: str) -> bool:
    return _measures().search(text, 0, LONGEST_LINE) is not None


def unit_in(heading: str) -> str:
    """The "cm" of "Length (cm)" and of "All measures in cm"."""
    last = heading.rstrip(SIGNS + ")]").replace("(", " ").replace("[", " ").rpartition(" ")[2]
    return _unit_named(last)


def _unit_named(word: str | None) -> str:
    return next((unit for unit, spelt in _units().items() if word and re.fullmatch(spelt, word, re.IGNORECASE)), "")


@dataclass(frozen=True)
class Statement:
    """Two measures, with the words round them."""

    before: str
    lengths: tuple[str, str]
    units: tuple[str, str]
    """One that is written once is that of both."""
    after: str
    size: str = ""
    is_unclear: bool = False
    """It may be a count and one length, or the three sides of a box."""

    def sides(self, unit: str = "") -> tuple[float, float] | None:
        """In millimetres, the longer first. None if neither it nor the caller has a unit."""
        if not (self.units[0] or unit):
            return None
        one, other = (parse_length(length, own or unit) for length, own in zip(self.lengths, self.units, strict=True))
        return max(one, other), min(one, other)

    @property
    def words(self) -> str:
        return " ".join(filter(None, [self.before.strip(), self.after.strip()])).strip(SIGNS)

    @property
    def heading(self) -> str:
        """What stands before the measures and before any count: a name, unless it starts a sentence."""
        before = self.before.rpartition(":")[0] if self.before.count(":") > 1 else self.before
        tokens = phrases_of(heading := before_the_quantity(before))
        if cut := next((token for token in tokens if token.kind == "cut"), None):
            heading = heading[: place_in(heading, cut.start + 1) - 1]
        is_no_name = has(tokens[:1], "from") or not any(map(str.isalpha, heading))
        return "" if is_no_name else heading.rstrip(SIGNS + "([").lstrip(SIGNS)

    @property
    def cut_list(self) -> str:
        """All its words but the heading."""
        return self.words.partition(self.heading)[2].strip(SIGNS) if self.heading else self.words


def statements_in(line: str) -> list[Statement]:
    """One for each piece or size. Measures in brackets after others are the same in another unit, or finished."""
    line = " ".join(line[:LONGEST_LINE].split())
    if not (first := _measures().search(line)):
        return []
    after = _BRACKET.sub(lambda bracket: "" if _is_a_conversion(bracket[0]) else bracket[0], line[first.end() :])
    line = line[: first.end()] + after
    found = list(_measures().finditer(line))
    partings = [0, *(_parting(line, one.end(), other.start()) for one, other in pairwise(found)), len(line)]
    spans = zip(found, pairwise(partings), strict=True)
    statements = [_statement(line[start:end], each, start) for each, (start, end) in spans]
    if has(phrases_of(line)[:1], "cut"):  # As in "Cut 2 tabs 4 x 8 cm and 1 pocket 15 x 18 cm".
        cut = line.partition(" ")[0]
        return [
            replace(each, before=f"{cut} {each.before}") if each.before[:1].isdecimal() else each for each in statements
        ]
    return statements


def _is_a_conversion(bracket: str) -> bool:
    return has_measures(bracket) or (is_one_length(bracket[1:-1]) and not bracket[1:-1].isdecimal())


def _parting(line: str, start: int, end: int) -> int:
    for parting in _PARTINGS:
        if found := list(parting.finditer(line[start:end])):
            return start + found[-1].end()
    return end


def _statement(text: str, found: re.Match[str], offset: int) -> Statement:
    before, after = text[: found.start() - offset], text[found.end() - offset :]
    if before.rstrip().endswith("(") and after.lstrip().startswith(")"):
        before, after = before.rstrip()[:-1], after.lstrip()[1:]
    one, other = _unit_named(found["first_unit"]), _unit_named(found["second_unit"])
    follows_cut = has(phrases_of(before)[-1:], "cut") and ":" not in before[-2:]
    is_unclear = (follows_cut and not one and found["first"].isdecimal()) or _has_a_third_side(before, after)
    if not has(phrases_of(f"{before} {after}"), "count"):
        before = _BARE_COUNT.sub(lambda count: f"{count[count.lastindex or 0]}x", before, count=1)
    before, size = _without_its_size(before)
    return Statement(before, (found["first"], found["second"]), (one or other, other or one), after, size, is_unclear)


def _has_a_third_side(before: str, after: str) -> bool:
    if (third := _A_THIRD_SIDE.match(after)) and re.match(rf" ?{_unit()}", after[third.end() :], re.IGNORECASE):
        return True
    count = _COUNT_IN_FRONT.search(before)
    return count is not None and int(count[1]) > MOST_IN_FRONT and bool(count[2])


def _without_its_size(before: str) -> tuple[str, str]:
    """As "Size 38: Cuff", "Cuff, size 38:" and "Cuff: M". A bare number after a word is none, nor is a small "2x"."""
    first, _, rest = before.partition(":")
    if rest.strip() and (size := size_name(first)) and size.sure:
        return rest, size.name
    said = before.rstrip(SIGNS).split(" ")
    for length in (2, 1):
        rest, last = " ".join(said[:-length]), " ".join(said[-length:]).strip("()")
        if (size := size_name(last)) and (not last.isdecimal() or not rest or rest.endswith(":")):
            is_a_count = not rest and last.isdecimal() and not before.rstrip().endswith(":") and int(last) <= 2
            is_a_count |= bool(re.fullmatch(r"\d+x", last) or (rest and _COUNT_IN_FRONT.search(before)))
            if not is_a_count:
                return f"{rest} ", size.name
    return before, ""


def name_in_a_sentence(sentence: str) -> str:
    """The "Straps" of "Cut 2 rectangles for the straps"; or else its word for a shape or a material."""
    tokens = phrases_of(sentence)
    runs = [run for start, end in _NAMING.spans(tokens) if (run := _trimmed(tokens[start:end]))]
    if not runs:
        return ""
    best = max(runs, key=lambda run: (names_a_part(run), has(run, "part")))
    name = sentence[place_in(sentence, best[0].start + 1) - 1 : place_in(sentence, best[-1].end)]
    return name[:1].upper() + name[1:]


def _trimmed(run: Tokens) -> Tokens:
    """In English a name ends with its noun, so the last word of "straps measuring" is none of it."""
    nouns = [at for at, token in enumerate(run) if token.kind in kinds("part material notion letter")]
    return run[: nouns[-1] + 1] if nouns and run[nouns[-1]].language == ENGLISH else run


def names_a_part(tokens: Tokens) -> bool:
    """A rectangle or a square may be anything."""
    return any(token.kind == "part" and not words.SHAPE.fullmatch(token.text) for token in tokens)
