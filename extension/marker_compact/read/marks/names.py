"""What each piece is called, and how questions speak of it.

A text is judged by what its words are, then by whether the other pieces have it too, and only then by its size.
"""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import shapely

from marker_compact.model.pattern import Point
from marker_compact.read import places
from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure, Item
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.labels.names import Phrase, Worth, before_the_quantity, is_prose, phrases_in, worth_of
from marker_compact.read.labels.words import plain, tidy
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.outlines.freesewing import classes_of
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.sizes.names import size_key, size_name
from marker_compact.read.texts import MOST_SORTED, are_one_block, blocks_of, whole_lines
from marker_compact.read.tolerances import CAPTION_REACH_MM
from marker_compact.svg.pens import lightness
from marker_core.errors import name_list

LONGEST_QUOTE = 120
FEWEST_POINTS = 4
"""So many texts such as "A" or "B2" on one piece name the points of its draft."""
KNOWN_WORDS_WEIGHT = 2.0
""""Front" is the name, and not "Marlow Skirt", unless that is this much larger."""
SAME_TYPE = 0.9
"""Texts whose sizes are within this share of each other are set alike."""
LONGEST_OF_LINES = 40
"""Letters of a name that is put together from several lines."""
WATERMARK_LIGHTNESS = 0.7
"""Paler words are not meant to be read before the label's."""
SAME_PIECE_SHARE = 0.5
"""Two sizes of one piece in a nest have this share of the larger in common."""

_MADE_UP = re.compile(
    r"(path|rect|circle|ellipse|poly(line|gon)|line|g|group|use|svg|layer|ebene|calque|capa|laag|shape"
    r"|surface|page|text|figure|axes|line2d|xmlid|svgid|compound path|clip group|vector|fs"
    r"|cut|(seam )?allowance|image)?[\W\d_]*"
)
_GROUP = re.compile(r"_group(?=_|$)")
_POINT = re.compile(r"[A-Za-z]{1,2}\d{0,2}['′]*")
_SUFFIX_OF_ID = re.compile(r"[-_ ](group|piece|outline|cut_?line|seam_allowance)$")
_WORD = re.compile(r"[^-–\s_.,:/()\[\]]+")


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


@dataclass(eq=False)
class _Written:
    """A phrase on a piece."""

    phrase: Phrase
    line: Figure
    block: list[Figure]
    is_in_label: bool
    """Its block has the piece's cut list."""
    is_common: bool = False
    """Most pieces have it, as they have the pattern's title."""

    @property
    def worth(self) -> Worth:
        phrase = self.phrase
        if phrase.worth >= Worth.PLACE and phrase.is_all_known:
            return phrase.worth
        if self.is_common:
            return Worth.NONE
        if phrase.worth == Worth.CAPTION:
            return Worth.REMARK if self.is_in_label else Worth.NONE
        is_watermark = lightness(self.line.pen.fill) > WATERMARK_LIGHTNESS and not self.is_in_label
        return min(phrase.worth, Worth.REMARK) if is_watermark and phrase.worth < Worth.PLACE else phrase.worth


def name_pieces(pieces: list[NamedPiece]) -> None:
    """Name those that state no name: by label or title, by their text, by what is near them, or by id."""
    for piece in pieces:
        piece.name = piece.name or _given_name(piece)
    written = {piece: list(_written_on(piece)) for piece in pieces if not piece.name}
    if not written:
        return
    _mark_common(written)
    _name_from_texts(written)
    for piece in written:
        piece.name = piece.name or _telling_id(piece)
    _name_from_beside(pieces)
    _name_from_layers(pieces)
    _name_from_other_sizes(pieces)
    _name_by_makeshift({piece: own for piece, own in written.items() if not piece.name})
    _number(pieces)


def _given_name(piece: NamedPiece) -> str:
    """That its producer or its draughtsman gave the object."""
    drawing = piece.drawing
    if drawing.source is not None and (name := _producers(drawing, drawing.source)):
        return tidy(name)
    labels = [item.name for item in piece.own if not item.name.startswith("#")]
    titles = [text for item in piece.own for kind, text in item.notes if kind == "title"]
    for name in filter(_tells, labels + titles):
        if name := _without_size(_GROUP.sub("", before_the_quantity(name)), piece):
            return name
    return ""


def _telling_id(piece: NamedPiece) -> str:
    stems = (_SUFFIX_OF_ID.sub("", _GROUP.sub("", item.title.lstrip("#"))) for item in piece.own)
    return next(filter(None, (_without_size(stem, piece) for stem in stems if _tells(stem))), "")


def _tells(name: str) -> bool:
    """Whether a name says which piece this is, and is not just what an editor or a kind of line is called."""
    plain = words.plain(name.strip("<>"))
    return not _MADE_UP.fullmatch(plain) and (places.role_in(name[:100]) not in ("outline", "seam") or "piece" in plain)


def _producers(drawing: PieceInk, source: Item) -> str | None:
    if not drawing.freesewing:
        return source.data.get("data-name")
    titles = (text.text for text in drawing.texts if {"text-lg", "font-bold"} <= classes_of(text))
    return re.sub(r"^[\w-]+:(?=\w)", "", next(titles, "")) or re.split(r"part-|\.", source.id)[-1]


def _without_size(name: str, piece: NamedPiece) -> str:
    """ "Front" from "Front (M)", "front_size_38" or "M Front", if that is the piece's size."""
    size, name = piece.stated.get("size", "").strip() or piece.candidate.size, tidy(name)
    if not size:
        return name
    starts = [word.start() for word in _WORD.finditer(name)]
    splits = [(name[:at], name[at:]) for at in starts] + [(name[at:], name[:at]) for at in reversed(starts)]
    for rest, suffix in splits:
        suffix = suffix.strip(" -–_:()[]")
        named = size_name(suffix)
        if size_key(size) in (size_key(suffix), named and size_key(named.name)):
            return rest.rstrip(" -–_.,:/([")
    return name


def _written_on(piece: NamedPiece) -> Iterator[_Written]:
    texts = [text for text in piece.drawing.texts if text.place.role != "caption"]
    texts = [text for text in texts if not _is_a_size(text.text, piece)]
    if len(points := {text for text in texts if _POINT.fullmatch(text.text)}) >= FEWEST_POINTS:
        texts = [text for text in texts if text not in points]
    for block in blocks_of(texts):
        is_label = len(block) <= MOST_SORTED and any(states_a_quantity(line.text) for line in block)
        in_sentence = False
        for line in block:
            if in_sentence and line.text[:1].islower():
                continue
            phrases = phrases_in(line.text)
            in_sentence = is_prose(line.text) and all(phrase.worth < Worth.REMARK for phrase in phrases)
            for phrase in phrases:
                yield _Written(phrase, line, block, is_label)


def _is_a_size(text: str, piece: NamedPiece) -> bool:
    size = size_name(text)
    return size is not None and bool(size.sure or piece.candidate.size) and not words.PART.search(text)


def _mark_common(written: Mapping[NamedPiece, list[_Written]]) -> None:
    """Copies of one piece count once, and so do its sizes."""
    lettered = [piece for piece, own in written.items() if own]
    of_size = grouped(lettered, lambda piece: piece.candidate.size)
    of_no_size = of_size.pop(None, [])
    common = set()
    for own_size in of_size.values() or [[]]:
        shapes: dict[str, set[int]] = defaultdict(set)
        for piece in own_size + of_no_size:
            for each in written[piece]:
                shapes[plain(each.phrase.text)].add(round(piece.drawing.outline.area))
        shape_count = len(set().union(*shapes.values()))
        common |= {text for text, areas in shapes.items() if len(areas) >= max(2, shape_count / 2)}
    for own in written.values():
        for each in own:
            each.is_common = plain(each.phrase.text) in common


def _name_from_texts(written: Mapping[NamedPiece, list[_Written]]) -> None:
    heads = {}
    for piece, own in written.items():
        head = _likeliest(piece, own)
        if head and head.worth >= Worth.WORDS:
            piece.name, heads[piece] = _without_size(_whole_name(head, own), piece), head
    _tell_apart(heads)


def _likeliest(piece: NamedPiece, written: list[_Written]) -> _Written | None:
    ids = {plain(item.title.lstrip("#").replace("_", " ")) for item in piece.own}
    names = [each for each in written if each.worth >= Worth.WORDS]
    largest = max(names, key=lambda each: each.line.font_size, default=None)
    in_label = max((each.line.font_size for each in names if each.is_in_label), default=0.0)

    def is_aside(each: _Written) -> bool:
        """As the "Front" along a sleeve's cap, and the "Pocket" where one is sewn on."""
        if each.is_in_label or largest is None:
            return False
        is_smaller = each.block is not largest.block and each.line.font_size < SAME_TYPE * largest.line.font_size
        is_at_the_edge = is_smaller and piece.drawing.rim.dwithin(each.line.line, CAPTION_REACH_MM)
        return is_at_the_edge or SAME_TYPE * each.line.font_size <= in_label

    def rank(each: _Written) -> tuple[float, ...]:
        is_name = each.worth >= Worth.WORDS
        is_confirmed = is_name and plain(each.phrase.text.replace("_", " ")) in ids
        weight = KNOWN_WORDS_WEIGHT if each.phrase.is_all_known else 1.0
        size = round(weight * each.line.font_size, 1)
        return is_confirmed, is_name and not is_aside(each), each.worth, not each.is_common, size, len(each.block)

    return max((each for each in written if each.worth), key=rank, default=None)


def _whole_name(head: _Written, written: list[_Written]) -> str:
    """With the phrases before and after it that go with it, on its own line and on the next."""
    at = written.index(head)
    name = [head]
    for other in reversed(written[:at]):
        if not _goes_with(other, head) or not _runs_into(other, name[0], name):
            break
        name.insert(0, other)
    for other in written[at + 1 :]:
        if not _goes_with(other, head) or not _runs_into(name[-1], other, name):
            break
        name.append(other)
    lines = grouped(name, lambda each: each.line).items()
    return " ".join(_with_brackets_closed(line.text[own[0].phrase.start : own[-1].phrase.end]) for line, own in lines)


def _goes_with(other: _Written, head: _Written) -> bool:
    worth = other.phrase.worth
    if worth == Worth.MARK:
        return other.line is head.line
    # A pattern's short title is part of a name where they are one text, as in "Shark" over "Fin".
    is_one_text = other.line.item is head.line.item and other.line.text.isalpha() and head.line.siblings == 2
    if not (other.worth or is_one_text) or not other.phrase.may_go_with(head.phrase):
        return False
    if worth == Worth.MATERIAL and other.line is not head.line:
        is_the_only_one = sum(words.MATERIAL.search(line.text) for line in head.block) == 1
        return is_the_only_one and other.line.text.isalpha()
    return True


def _runs_into(before: _Written, after: _Written, name: list[_Written]) -> bool:
    """Whether one phrase follows the other with no count between them, and is set alike."""
    line = before.line
    if after.line is line:
        return not states_a_quantity(line.text[: after.phrase.start])
    small, large = sorted((line.font_size, after.line.font_size))
    if small < SAME_TYPE * large or not are_one_block(line, after.line) or states_a_quantity(line.text):
        return False
    return sum(len(each.phrase.text) for each in {before, after, *name}) <= LONGEST_OF_LINES


def _with_brackets_closed(text: str) -> str:
    for opening, closing in ("()", "[]", "（）", "【】"):
        if text.count(opening) > text.count(closing):
            text += closing
        elif text.count(opening) < text.count(closing):
            text = opening + text
    return text


def _tell_apart(heads: Mapping[NamedPiece, _Written]) -> None:
    """Namesakes keep the sizes or measures in which their lines differ."""
    for namesakes in grouped(heads, lambda piece: (piece.name, piece.candidate.size)).values():
        if len(namesakes) == 1:
            continue
        lines = {piece: _without_size(before_the_quantity(heads[piece].line.text), piece) for piece in namesakes}
        if len(set(lines.values())) > 1 and all(piece.name in line for piece, line in lines.items()):
            for piece, line in lines.items():
                piece.name = line


def _name_from_beside(pieces: list[NamedPiece]) -> None:
    """A narrow piece has room for its grain line or its count, and its name stands beside it."""
    if all(piece.name for piece in pieces):
        return
    owned = {figure for piece in pieces for figure in piece.candidate.figures}
    loose = [figure for figure in pieces[0].drawing.ink.figures if figure.kind == "text" and figure not in owned]
    outlines = [piece.drawing.outline for piece in pieces]
    texts = whole_lines(loose)
    near = grouped(near_pairs([text.line for text in texts], outlines, CAPTION_REACH_MM), lambda pair: pair[0])
    for at, pairs in near.items():
        nearest = min((pieces[of] for _, of in pairs), key=lambda each: each.drawing.outline.distance(texts[at].line))
        for phrase in phrases_in(texts[at].text):
            if not nearest.name and phrase.worth == Worth.PART:
                nearest.name = _without_size(phrase.text, nearest)


def _name_from_layers(pieces: list[NamedPiece]) -> None:
    """Where a piece has a layer to itself."""
    for layer, (piece, *others) in grouped(pieces, lambda piece: piece.candidate.ring.first.place.layer).items():
        if layer and not others and not piece.name and worth_of(layer.title) >= Worth.PLACE:
            piece.name = _without_size(layer.title, piece)


def _name_from_other_sizes(pieces: list[NamedPiece]) -> None:
    """In a nest, the name may be written on one size's layer alone."""
    sized = [piece for piece in pieces if piece.candidate.size and not piece.candidate.placed]
    named, unnamed = [piece for piece in sized if piece.name], [piece for piece in sized if not piece.name]
    if not named or not unnamed:
        return
    tree = shapely.STRtree([piece.drawing.outline for piece in named])
    for piece in unnamed:
        outline, shares = piece.drawing.outline, {}
        for other in (named[at] for at in tree.query(outline)):
            if other.candidate.size != piece.candidate.size:
                theirs = other.drawing.outline
                shares[other] = outline.intersection(theirs).area / max(outline.area, theirs.area)
        if shares and max(shares.values()) >= SAME_PIECE_SHARE:
            piece.name = max(shares, key=shares.__getitem__).name


def _name_by_makeshift(written: Mapping[NamedPiece, list[_Written]]) -> None:
    with_title: Counter[tuple[str, str | None]] = Counter()
    for piece, own in written.items():
        title, size = _title_of(own), piece.candidate.size
        with_title[title, size] += 1
        makeshift = _makeshift(_likeliest(piece, own), own, title, with_title[title, size])
        piece.name = makeshift or tidy(piece.candidate.ring.first.movable.id)


def _title_of(written: list[_Written]) -> str:
    """The pattern's, or else a name that most of its pieces share."""
    titles = [each for each in written if each.is_common and each.phrase.worth >= Worth.WORDS]
    return max(titles, key=lambda each: each.line.font_size).phrase.text if titles else ""


def _makeshift(head: _Written | None, written: list[_Written], title: str, number: int) -> str:
    """Of a piece with no name of its own: its title, and its letter, number or material to tell it by."""
    text = head.phrase.text.rstrip(".") if head else ""
    if head and head.worth == Worth.MARK:
        marks = [each for each in written if each.phrase.worth == Worth.MARK and each is not head]
        if any(each.line.font_size >= SAME_TYPE * head.line.font_size for each in marks):
            text = ""  # They mark where seams meet.
    if title and not (head and head.worth == Worth.REMARK):
        return tidy(f"{title} {text or number}")
    return f"Piece {text}" if text.isdecimal() else tidy(text)


def _number(pieces: list[NamedPiece]) -> None:
    """Each that is still unnamed gets its place in the file, or the next number that none has written on it."""
    taken = {piece.name for piece in pieces}
    for number, piece in enumerate(pieces, 1):
        if not piece.name:
            piece.name = next(name for free in itertools.count(number) if (name := f"Piece {free}") not in taken)
            taken.add(piece.name)
