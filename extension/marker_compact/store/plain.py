"""The model's frozen data as JSON, by the names and types of its fields. A field with its usual value is left out."""

import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.model.message import Message, Text
from marker_compact.model.pattern import Point
from marker_compact.store.messages import spell_words, text_from

DAMAGE = (ValueError, TypeError, KeyError, AttributeError, IndexError, OverflowError, RecursionError)
"""What `parser` raises of data that is not of its type."""


def plain(value: Any, without: tuple[str, ...] = ()) -> Any:
    """For `json.dumps` to call on all that it does not know. Keys that are no text make a mapping a list of pairs."""
    if isinstance(value, Polygon):
        return [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(value)]
    if isinstance(value, Message):
        return spell_words(value)
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, frozenset):
        return sorted(value)
    data = {}
    for name, usual in _usual_values(value.__class__).items():
        if name not in without and (inner := getattr(value, name)) != usual:
            has_other_keys = isinstance(inner, dict) and not isinstance(next(iter(inner), ""), str)
            data[name] = list(inner.items()) if has_other_keys else inner
    return data


@cache
def _usual_values(kind: Any) -> dict[str, Any]:
    return {each.name: _usual(each) for each in fields(kind) if each.metadata.get("stored", True)}


def _usual(each: Field[Any]) -> Any:
    return each.default if each.default_factory is MISSING else each.default_factory()


@cache
def parser(kind: Any) -> Callable[..., Any]:
    """From what `json.loads` gives to a value of this type. A dataclass may be given some fields by name."""
    origin, inner = get_origin(kind), get_args(kind)
    if kind == Text:
        return lambda data: data if isinstance(data, str) else Message(text_from(data))
    if origin in (Union, UnionType):
        (present,) = (parser(each) for each in inner if each is not NoneType)
        return lambda data: None if data is None else present(data)
    if kind == tuple[Point, ...]:
        return lambda data: tuple(map(tuple, _points(data).tolist()))
    if origin is frozenset or (origin is tuple and inner[-1] is ...):
        return lambda data: origin(map(parser(inner[0]), data))
    if origin is tuple:
        return lambda data: tuple(parser(each)(part) for each, part in zip(inner, data, strict=True))
    if origin is Mapping:
        key, value = map(parser, inner)
        return lambda data: {key(k): value(v) for k, v in (data.items() if isinstance(data, dict) else data)}
    if origin is Literal:
        return lambda data: inner[inner.index(data)]
    if is_dataclass(kind):
        make: Any = kind
        types = get_type_hints(kind)
        return lambda data, **given: make(**given, **{name: parser(types[name])(data[name]) for name in data})
    if issubclass(kind, tuple):
        parts = [parser(each) for each in get_type_hints(kind).values()]
        return lambda data: kind(*(parse(each) for parse, each in zip(parts, data, strict=True)))
    if issubclass(kind, Enum):
        return kind
    return {Polygon: _polygon, float: _number}.get(kind) or (lambda data: _exactly(kind, data))


def _exactly(kind: type, data: Any) -> Any:
    if type(data) is not kind:
        raise TypeError(kind)
    return data


def _number(data: Any) -> float:
    if not math.isfinite(data):
        raise ValueError(data)
    return float(data)


def _points(data: Any) -> Any:
    points = np.array(data, float).reshape(-1, 2)
    if not np.isfinite(points).all():
        raise ValueError("not finite")
    return points


def _polygon(data: Any) -> Polygon:
    outer, *holes = map(_points, data)
    if not (polygon := Polygon(outer, holes)).is_valid or polygon.is_empty:
        raise ValueError("no area")
    return polygon
