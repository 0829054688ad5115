"""The questions and warnings of a pattern, each tied to the piece that it is about, so that its place follows that."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import shapely
from shapely import Polygon

from marker_compact.model.message import Message, Text
from marker_compact.model.order import Anchor, Finding, OrderedPiece
from marker_compact.model.pattern import Notice, Pattern, PatternPiece, Point, Queries
from marker_compact.model.question import Question
from marker_compact.model.transforms import carry_point
from marker_compact.order.alter.offers import offers_among
from marker_compact.order.alternatives import alternative_questions
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.listed import lacking_sizes, offers
from marker_compact.order.pattern_order import PatternOrder

NEAR = 5.0
"""Millimetres within which a place belongs to a piece."""
SAME_POINT = 1e-3
WHICH_SIZE = "size"


def reader_queries(pattern: Pattern, answers: Mapping[str, str]) -> Queries:
    """What the reader had to say of the pieces that are ordered, under their present names."""
    ordered, reading = ordered_pieces(pattern), pattern.reading
    queries = reading.queries
    if reading.queries_of_all_sizes and not {piece.size for piece in ordered} <= {None, *reading.sizes}:
        queries = reading.queries_of_all_sizes
        of_ordered_sizes = (each for each in queries.questions if _is_about(each, pattern, ordered))
        queries = replace(queries, questions=tuple(of_ordered_sizes))
    read, made = pattern.pieces[: len(reading.pieces)], pattern.pieces[len(reading.pieces) :]
    cut = {piece.read_name for piece in read if piece.not_cut is None}
    left_out = {piece.read_name for piece in read} - cut
    by_hand = [piece.outline for piece in made if piece.not_cut is None]
    standing = [
        question
        for question in queries.questions
        if not (question.id == WHICH_SIZE and pattern.sizes)
        and not (question.pieces and left_out >= set(question.pieces))
        if not _is_settled_by_hand(question, by_hand)
    ]
    asked_of_made = (each.queries.questions for each, piece in zip(pattern.made, made, strict=True) if piece in ordered)
    standing += {question.id: question for own in asked_of_made for question in own}.values()
    names = {piece.renamed_from: piece.name for piece in pattern.pieces if piece.renamed_from}
    questions = []
    for question in standing:
        pieces = tuple(names.get(name, name) for name in question.pieces)
        is_answered = question.answered or answers.get(question.id) == question.taken
        questions.append(replace(question, text=with_names(question.text, names), pieces=pieces, answered=is_answered))
    for ask in (alternative_questions, offers, lacking_sizes):
        questions += ask(pattern, answers)
    warnings = []
    for notice in queries.warnings:
        named = {name for name in (*cut, *left_out) if f'"{name}"' in str(notice.text)}
        if not named or named & cut:
            warnings.append(replace(notice, text=with_names(notice.text, names)))
    return Queries(tuple(questions), tuple(warnings))


def _is_settled_by_hand(question: Question, made: Sequence[Polygon]) -> bool:
    """It asks whether some ink is a piece, and pieces have been made of all that ink."""
    if question.kind != "piece" or question.pieces or not (question.places and made):
        return False
    return all(shapely.dwithin(made, shapely.Point(place), NEAR).any() for place in question.places)


def _is_about(question: Question, pattern: Pattern, ordered: Sequence[PatternPiece]) -> bool:
    """It is not if it only points at pieces of other sizes."""
    named = [piece for piece in pattern.pieces if piece.read_name in question.pieces]
    pointed_at = [piece for piece in named if any(math.dist(piece.middle, at) < SAME_POINT for at in question.places)]
    return not named or not set(ordered).isdisjoint(pointed_at or named)


def with_names(text: Text, names: Mapping[str, str]) -> Text:
    if not names:
        return text
    words = []
    for word in Message(text).words:
        if isinstance(word, str):
            word = '"'.join(names.get(part, part) if at % 2 else part for at, part in enumerate(word.split('"')))
        words.append(word)
    return Message(*words)


def pattern_queries(wanted: PatternOrder) -> Queries:
    """All that is asked and said of one pattern, as the project words it. Places are on that pattern's page."""
    pattern = wanted.pattern
    of_reader = reader_queries(pattern, wanted.questions.answers)
    for offer in offers_among(wanted.grains):
        wanted.questions.put(offer.question)
    questions = tuple(in_project(pattern, each) for each in (*of_reader.questions, *wanted.questions.asked.values()))
    warnings = dict.fromkeys((*of_reader.warnings, *wanted.warnings))
    return Queries(questions, tuple(replace(each, text=_of(pattern, each.text)) for each in warnings))


def in_project(pattern: Pattern, question: Question) -> Question:
    names = tuple(pattern.prefix + name for name in question.pieces)
    return replace(question, id=question.id + pattern.suffix, text=_of(pattern, question.text), pieces=names)


def _of(pattern: Pattern, text: Text) -> Text:
    return Message(pattern.prefix, text) if pattern.prefix else text


def located(pattern: Pattern, queries: Queries, pieces: Iterable[OrderedPiece]) -> Iterator[Finding]:
    """The open questions and the warnings."""
    uses: dict[PatternPiece, OrderedPiece] = {}
    for ordered in pieces:
        if ordered.drawn.id.pattern == pattern.id and not ordered.extra:
            uses.setdefault(ordered.drawn, ordered)
    drawn = list(uses)
    tree = shapely.STRtree([piece.outline for piece in drawn])

    def anchor(place: Point, text: str) -> Anchor:
        near = [drawn[index] for index in tree.query(shapely.Point(place), "dwithin", NEAR)]
        piece = min(near, key=lambda piece: (f'"{piece.name}' not in text, piece.outline.area), default=None)
        if piece is None:
            return Anchor(place, pattern=pattern.id)
        return Anchor(carry_point(uses[piece].stretched_frame, place), uses[piece])

    def finding(said: Notice | Question, places: Sequence[Point]) -> Finding:
        anchors = tuple(anchor(place, str(said.text)) for place in places)
        return Finding(said.text, anchors, said if isinstance(said, Question) else None, pattern.id)

    for question in (question for question in queries.questions if not question.answered):
        named = [piece.middle for piece in drawn if pattern.prefix + piece.name in question.pieces]
        yield finding(question, question.places or named[:1])
    for notice in queries.warnings:
        yield finding(notice, [notice.at] if notice.at else [])


def about(ordered: OrderedPiece, *words: Text) -> Finding:
    middle = ordered.piece.outline.representative_point()
    return Finding(words[0] if len(words) == 1 else Message(*words), (Anchor((middle.x, middle.y), ordered),))


def merged(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Each text once, with all its places. Questions come first."""
    by_text: dict[tuple[Message, str], Finding] = {}
    ordered = sorted(findings, key=lambda each: each.question is None)
    asked = {Message(each.text) for each in ordered if each.question}
    for each in (each for each in ordered if each.question or Message(each.text) not in asked):
        key = Message(each.text), each.question.id if each.question else ""
        earlier = by_text.get(key)
        by_text[key] = replace(earlier, anchors=_distinct((*earlier.anchors, *each.anchors))) if earlier else each
    return tuple(by_text.values())


def _distinct(anchors: Iterable[Anchor]) -> tuple[Anchor, ...]:
    places: Mapping[object, Anchor] = {(each.piece, round(each.at[0]), round(each.at[1])): each for each in anchors}
    return tuple(places.values())
