"""What a piece is called, and how questions speak of it."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from marker_compact.model.pattern import Point
from marker_compact.read import places
from marker_compact.read.ink import Figure, Item
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import before_the_quantity, states_a_quantity
from marker_compact.read.labels.grammar import Rule, has, kinds, phrases_of
from marker_compact.read.labels.lines import line_of
from marker_compact.read.labels.words import tidy
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.outlines.freesewing import classes_of
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.sizes.names import size_name
from marker_core.errors import name_list

LONGEST_QUOTE = 120

_MADE_UP = re.compile(
    r"(path|rect|circle|ellipse|poly(line|gon)|line|g|group|use|svg|layer|ebene|calque|capa|laag|shape"
    r"|surface|page|text|figure|axes|line2d|xmlid|svgid|compound path|clip group|vector|fs"
    r"|cut|(seam )?allowance|image)?[\W\d_]*"
)
_GROUP = re.compile(r"_group(?=_|$)")
_NO_NAME = Rule(
    "^ [size sizes] | [allowance sewing cut_line grain on_fold fold_line views] | ^ [cut and from]"
    "| ^ [^part]* [stretch fold marking]"
    "| ^ [^NAME STUFF quality notion letter piece code left right]* $"
    "| ^ [^NAME]* [WAY face_up face_down reversed] [^NAME]* $"
)
_MEASUREMENT = re.compile(rf"[:=] ?{words.MEASURE.pattern}$")
_ADDRESS = re.compile(r"[a-z]{3}\.(com|org|net)\b|\w@\w+\.\w")
_POINT = re.compile(r"[A-Za-z]{1,2}\d{0,2}['′]*")
FEWEST_POINTS = 4
"""So many texts such as "A" or "B2" on one piece name the points of its draft."""
LONGEST_IN_WORDS = 6
PIECE_WORD_WEIGHT = 1.5
"""A text with a word such as "front" is the name, unless another is this much larger."""


@dataclass(eq=False)
class NamedPiece:
    drawing: PieceInk
    own: list[Item]
    """Its own groups, outermost first, and the shapes that draw it."""
    stated: Mapping[str, str]
    name: str
    has_seam_line: bool = False

    @property
    def candidate(self) -> Candidate:
        return self.drawing.candidate

    @property
    def is_asked_about(self) -> bool:
        """Whether it is a pattern piece that is to be cut. A placed one states all that there is to know."""
        candidate, selection = self.candidate, self.drawing.ink.selection
        is_chosen = (
            not selection or self.name in selection or any(figure.place.selected for figure in candidate.figures)
        )
        return candidate.wanted and is_chosen and not candidate.placed and "cut" not in self.stated

    @property
    def place(self) -> Point:
        spot = self.drawing.outline.representative_point()
        return spot.x, spot.y


def who(pieces: Sequence[NamedPiece], of_one: str, of_many: str) -> str:
    """Their names, and the verb that agrees with them."""
    names = list(dict.fromkeys(piece.name for piece in pieces))
    return f"{name_list(names)} {of_one if len(names) == 1 else of_many}"


def quoted(text: str) -> str:
    text = " ".join(text.split()).rstrip(".")
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[: LONGEST_QUOTE - 1]}…"'


def name_of(drawing: PieceInk, items: list[Item], imprint: Collection[str]) -> str:
    """From its label, its title, its text or its id.

    `items` are its own groups, outermost first, and its outline. `imprint` is what most pieces have written on them.
    """
    if drawing.source is not None and (name := _producers(drawing, drawing.source)):
        return tidy(name)
    labels = (item.name for item in items)
    titles = (text for item in items for kind, text in item.notes if kind == "title")
    labels = (label for label in labels if not label.startswith("#"))
    ids = [item.title.lstrip("#") for item in items]
    texts = [text for text in drawing.texts if not (drawing.candidate.size and size_name(text.text))]
    for name in (*filter(_tells, labels), *filter(_tells, titles), _written(texts, ids, imprint)):
        if name := tidy(_GROUP.sub("", before_the_quantity(name))):
            return name
    stems = (re.sub(r"[-_ ](group|piece|outline|cut_?line|seam_allowance)$", "", _GROUP.sub("", name)) for name in ids)
    last = drawing.candidate.ring.first.movable
    return tidy(next(filter(_tells, stems), None) or last.id)


def _tells(name: str) -> bool:
    """Whether a name says which piece this is, and is not just what an editor or a kind of line is called."""
    plain = words.plain(name.strip("<>"))
    return not _MADE_UP.fullmatch(plain) and (places.role_in(name[:100]) not in ("outline", "seam") or "piece" in plain)


def _producers(drawing: PieceInk, source: Item) -> str | None:
    if not drawing.freesewing:
        return source.data.get("data-name")
    titles = (text.text for text in drawing.texts if {"text-lg", "font-bold"} <= classes_of(text))
    return re.sub(r"^[\w-]+:(?=\w)", "", next(titles, "")) or re.split(r"part-|\.", source.id)[-1]


def _written(texts: list[Figure], ids: list[str], imprint: Collection[str]) -> str:
    """The largest text that could be a name, with the lines of the same size that go on from it."""
    names = [text for text in texts if text.place.role != "caption" and _may_be_name(text.text)]
    if sum(map(_is_a_point, texts)) >= FEWEST_POINTS:
        names = [text for text in names if not _is_a_point(text)]
    if not names:
        return ""
    known = {words.plain(name.replace("_", " ")) for name in ids}
    counts = [text.line for text in texts if states_a_quantity(text.text)][:1]

    def rank(text: Figure) -> tuple[float, ...]:
        confirmed = words.plain(text.text.replace("_", " ")) in known
        in_label = any(text.line.dwithin(count, 5 * text.font_size) for count in counts)
        tokens = line_of(before_the_quantity(text.text)).tokens
        has_words = has(tokens, kinds("NAME notion"))
        weight = PIECE_WORD_WEIGHT if has(tokens, "part") and not words.SEAMS.search(text.text) else 1
        is_long_enough = len(text.text) > 2 or not text.text.isascii()
        return (
            confirmed,
            text.text not in imprint,
            has_words,
            is_long_enough,
            round(text.font_size * weight, 1),
            in_label,
        )

    best = max(names, key=rank)
    lines = [text.text for text in names if text.item is best.item and text.font_size > 0.9 * best.font_size]
    return " ".join(lines) if len(lines) == 2 and len(" ".join(lines)) <= 30 else best.text


def _is_a_point(text: Figure) -> bool:
    return bool(_POINT.fullmatch(text.text))


def _may_be_name(line: str) -> bool:
    """ "Gather here" and "greatest stretch" are notes, but a "gathered skirt" is a piece."""
    name = before_the_quantity(line)
    if len(name) > words.LONGEST_NAME or name.count(" ") >= LONGEST_IN_WORDS or name == "<empty>":
        return False
    if not any(map(str.isalpha, name)) or words.BODY_LINE.fullmatch(name) or _MEASUREMENT.search(name):
        return False
    is_imprint = _ADDRESS.search(name) or words.IMPRINT.search(words.plain(name))
    return not is_imprint and not _NO_NAME.found_in(phrases_of(name))
