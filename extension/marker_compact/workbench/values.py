"""What a request says, taken only in the form that is expected."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from marker_compact.model import limits
from marker_compact.model.pattern import PieceId, Point

Kind = TypeVar("Kind")


class BadRequest(Exception):
    """Our own page never sends this."""


def spell_id(piece: PieceId) -> str:
    return "\n".join(piece)


def parse_values(body: bytes) -> "Values":
    try:
        return Values(_of_kind(json.loads(body), dict, "The request"))
    except (ValueError, RecursionError):
        raise BadRequest("The request is not JSON.") from None


def _of_kind(value: Any, kind: type[Kind], name: str) -> Kind:
    if type(value) is not kind:
        raise BadRequest(f"{name} must be of type {kind.__name__}.")
    if isinstance(value, str):
        value = value.encode(errors="replace").decode()  # JSON can hold half of a character.
    return value


def _number(value: Any, name: str) -> float:
    if type(value) not in (int, float) or not abs(value) <= limits.REACH_MM or math.isnan(value):
        raise BadRequest(f"{name} must be a number within reach.")
    return float(value)


def _pair(value: Any, name: str) -> list[Any]:
    if len(_of_kind(value, list, name)) != 2:
        raise BadRequest(f"{name} must be a pair.")
    return value


def _point(value: Any, name: str) -> Point:
    x, y = _pair(value, name)
    return _number(x, name), _number(y, name)


@dataclass(frozen=True)
class Values:
    given: Mapping[str, Any]

    def has(self, name: str) -> bool:
        return self.given.get(name) is not None

    def text(self, name: str) -> str:
        return _of_kind(self.given.get(name), str, name)

    def switch(self, name: str) -> bool:
        return _of_kind(self.given.get(name, False), bool, name)

    def whole(self, name: str) -> int:
        return int(_number(_of_kind(self.given.get(name, 0), int, name), name))

    def number(self, name: str) -> float:
        return _number(self.given.get(name), name)

    def point(self, name: str) -> Point:
        return _point(self.given.get(name), name)

    def line(self, name: str) -> tuple[Point, Point]:
        start, end = _pair(self.given.get(name), name)
        return _point(start, name), _point(end, name)

    def texts(self, name: str) -> dict[str, str]:
        given = _of_kind(self.given.get(name, {}), dict, name)
        return {_of_kind(key, str, name): _of_kind(text, str, key) for key, text in given.items()}

    def each(self, name: str) -> list["Values"]:
        return [Values(_of_kind(each, dict, name)) for each in _of_kind(self.given.get(name), list, name)]

    def piece(self) -> PieceId:
        """The page has a pattern piece's id as one text, from `spell_id`."""
        parts = self.text("piece").split("\n")
        if len(parts) != len(PieceId._fields):
            raise BadRequest("piece must be an id.")
        return PieceId(*parts)
