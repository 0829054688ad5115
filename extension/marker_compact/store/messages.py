"""Warnings and questions as a drawing keeps them, for a file that was converted and cannot be read again."""

import json
from collections.abc import Iterable
from typing import Any, get_args

from marker_compact.model.message import Length, Message, Setting, Text, Word
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Kind, Question
from marker_compact.store import attributes
from marker_compact.svg.document import Element

DAMAGED = "The warnings and questions from this pattern's conversion are damaged. Convert its file again to see them."


def keep_conversion(root: Element, warnings: Iterable[Notice], questions: Iterable[Question]) -> None:
    kept = {
        "warnings": [vars(each) | {"text": spell_words(each.text)} for each in dict.fromkeys(warnings)],
        "questions": [
            vars(each)
            | {"text": spell_words(each.text), "choices": [[one.id, spell_words(one.text)] for one in each.choices]}
            for each in questions
        ],
    }
    attributes.put(root, "conversion", json.dumps(kept, separators=(",", ":")))


def conversion_of(root: Element) -> tuple[list[Notice], list[Question]]:
    try:
        kept = json.loads(attributes.get(root, "conversion") or '{"warnings": [], "questions": []}')
        return [*map(_notice, kept["warnings"])], [_question(each) for each in kept["questions"]]
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return [Notice(DAMAGED, doubt="piece-conversion")], []


def spell_words(text: Text) -> list[Any]:
    return [word if isinstance(word, str) else vars(word) for word in Message(text).words]


def _word(kept: Any) -> Word:
    if isinstance(kept, str):
        return kept
    return (
        Length(float(kept["mm"]), bool(kept["fine"]))
        if "mm" in kept
        else Setting(str(kept["name"]), str(kept["value"]))
    )


def text_from(kept: list[Any]) -> Text:
    words = list(map(_word, kept))
    return words[0] if len(words) == 1 and isinstance(words[0], str) else Message(*words)


def _point(kept: list[Any]) -> tuple[float, float]:
    x, y = map(float, kept)
    return x, y


def _notice(kept: dict[str, Any]) -> Notice:
    notice = Notice(text_from(kept["text"]), kept["at"] and _point(kept["at"]), str(kept.get("doubt", "")))
    if notice.doubt and notice.doubt.partition("-")[0] not in get_args(Kind):
        raise ValueError(notice.doubt)
    return notice


def _question(kept: dict[str, Any]) -> Question:
    question = Question(
        id=str(kept["id"]),
        kind=kept["kind"],
        text=text_from(kept["text"]),
        choices=tuple(Choice(str(name), text_from(text)) for name, text in kept["choices"]),
        taken=str(kept["taken"]),
        pieces=tuple(map(str, kept["pieces"])),
        places=tuple(map(_point, kept["places"])),
        answered=bool(kept["answered"]),
    )
    if question.kind not in get_args(Kind) or not question.offers(question.taken):
        raise ValueError(question.id)
    return question
