"""The options that are typed as text, in the same way on the command line and in the dialog."""

import math
import re
from collections.abc import Iterable

from marker_compact.model.rectangle import Rectangle
from marker_compact.model.rules import ANY_TURN
from marker_compact.model.units import parse_length, unit_of
from marker_core import MarkerError

MOST_ROTATIONS = 72


def is_on(value: str | None) -> bool:
    """A stored switch. One that is there with no value is on."""
    return value is not None and value.strip().lower() not in ("false", "no", "0")


def parse_rotations(text: str) -> tuple[float, ...]:
    """The degrees in `0,180`, each once; or `any`."""
    if text.strip().lower() == "any":
        return ANY_TURN
    try:
        angles = [float(word) for word in re.split(r"[,;\s°]+", text) if word]
    except ValueError:
        angles = []
    if not 0 < len(angles) <= MOST_ROTATIONS or not all(map(math.isfinite, angles)):
        raise MarkerError(f'"{text}" is not a list of up to {MOST_ROTATIONS} turns. Write any, or degrees: 0 or 0,180.')
    return tuple(dict.fromkeys(angle % 360 for angle in angles))


def parse_sizes(texts: Iterable[str]) -> dict[str, int]:
    """The garments of each size in `S=2,M=3,L`. A size alone is one garment."""
    sizes: dict[str, int] = {}
    for entry in filter(str.strip, re.split("[,;]", ",".join(texts))):
        size, stated, count = (word.strip() for word in entry.partition("="))
        if not size or (stated and not re.fullmatch(r"[1-9]\d{0,5}", count)):
            raise MarkerError(f'"{entry.strip()}" is not a size and its quantity. Write it like M, or S=2,M=3.')
        sizes[size] = sizes.get(size, 0) + int(count or 1)
    return sizes


def parse_answers(texts: Iterable[str]) -> dict[str, str]:
    """The choices in `cut_list-front=2, fold-back=edge`."""
    answers = {}
    for entry in filter(str.strip, re.split("[,;]", ",".join(texts))):
        question, _, choice = (word.strip() for word in entry.partition("="))
        if not question or not choice:
            raise MarkerError(f'"{entry.strip()}" is not a question and its choice. Write it like cut_list-front=2.')
        answers[question] = choice
    return answers


def parse_rectangle(text: str, unit: str) -> Rectangle:
    """As `21 x 29.7 cm at 102,88 1930,120 1980,2700 60,2650`. Sides that have no unit are in `unit`."""
    found = re.fullmatch(r"(.+?)[x×](.+?)(?: at |@)((?:[\s,;]*-?\d+(?:\.\d+)?(?![\d.])){8})\s*", text.lower())
    if not found:
        raise MarkerError(
            f'"{text[:80]}" is not a rectangle and its corners. Write its sides, and the pixels of its four corners in '
            'order, like "21 x 29.7 cm at 102,88 1930,120 1980,2700 60,2650".'
        )
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", found[3])]
    width, height = parse_length(found[1], unit_of(found[2], unit)), parse_length(found[2], unit_of(found[1], unit))
    return Rectangle(tuple(zip(numbers[::2], numbers[1::2], strict=True)), width, height)


def parse_pages(text: str) -> tuple[int, ...]:
    """The pages in `5-20,23`, in the order given."""
    pages: list[int] = []
    for entry in filter(str.strip, re.split("[,;]", text)):
        found = re.fullmatch(r"\s*([1-9]\d{0,3})\s*(?:[-–]\s*([1-9]\d{0,3})\s*)?", entry)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise MarkerError(f'"{entry.strip()}" is not a page or a range of pages. Write it like 5-20, or 3,5-8.')
        pages += range(int(found[1]), int(found[2] or found[1]) + 1)
    return tuple(dict.fromkeys(pages))
