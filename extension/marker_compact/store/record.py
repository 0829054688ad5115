"""The record of format 2, in attributes of the root: nothing that is done on the canvas can delete it."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from marker_compact.model import limits
from marker_compact.model.record import Entry, Record, Source
from marker_compact.settings.parsers import parse_answers
from marker_compact.store import attributes
from marker_compact.store.cut_lists import parse_cuts, spell_cuts
from marker_compact.store.packing import pack, unpack
from marker_compact.svg.document import Element, load, serialise
from marker_core import MarkerError

FORMAT = 2
READ_FORMATS = ("1", "2")
ID_LETTERS = 8
MOST_ORDER_BYTES = 10_000_000
_PLAIN_FIELDS = {
    "id": str,
    "holes": bool,
    "grain": str,
    "as_drawn": bool,
    "copies": int,
    "added": bool,
    "recovered": bool,
}
_FILE_FIELDS = {"name": str, "own_order": bool, "changed": bool}
"""Kept only where they are set."""


def digest(svg: bytes) -> str:
    return hashlib.sha256(svg).hexdigest()[:ID_LETTERS]


def refuse_later_format(root: Element) -> None:
    for element in attributes.having(root, "format"):
        if (version := str(attributes.get(element, "format")).strip()) not in READ_FORMATS:
            raise MarkerError(
                f'The marker is stored in format "{version[:20]}", and this program reads formats up to {FORMAT}. '
                "Install a newer Compact Marker."
            )


def take_record(root: Element) -> tuple[Record, bool]:
    """Take the record out of a document. Also says whether it is damaged, or gone from a marker that had one."""
    refuse_later_format(root)
    order, patterns = attributes.get(root, "order"), attributes.get(root, "patterns")
    answers = parse_answers([attributes.get(root, "answers") or ""])
    for name in ("order", "patterns", "answers"):
        attributes.put(root, name, None)
    if order is None and patterns is None:
        return Record(answers=answers), bool(attributes.having(root, "of"))
    try:
        record = _record(json.loads(unpack(order or "", MOST_ORDER_BYTES)), (patterns or "").split())
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        return Record(answers=answers), True
    return replace(record, answers={**record.answers, **answers}), False


def record_of(svg: bytes) -> Record:
    return take_record(load(svg).getroot())[0]


def whole_record_of(svg: bytes) -> Record | None:
    """None if it is damaged."""
    record, damaged = take_record(load(svg).getroot())
    return None if damaged else record


def with_record(svg: bytes, record: Record) -> bytes:
    document = load(svg)
    put_record(document.getroot(), record)
    return serialise(document)


def put_record(root: Element, record: Record) -> None:
    """A record with no pattern in it is only the answers that were given."""
    sources = record.sources or record.joining
    answers = ", ".join(f"{id}={choice}" for id, choice in record.answers.items())
    attributes.put(root, "answers", None if sources else answers or None)
    if not sources:
        attributes.put(root, "order", None)
        attributes.put(root, "patterns", None)
        return
    order = {
        "sources": list(map(_source_json, sources)),
        "answers": record.answers,
        "rules": record.rules,
        "waiting": record.waiting,
        **({"of_plan": True} if record.of_plan else {}),
    }
    attributes.put(root, "format", str(FORMAT))
    attributes.put(root, "order", pack(json.dumps(order, separators=(",", ":")).encode()))
    attributes.put(root, "patterns", " ".join(source.packed or pack(source.svg) for source in sources))


def _source_json(source: Source) -> dict[str, Any]:
    return {name: getattr(source, name) for name in (*_PLAIN_FIELDS, "dpi", "offers", "sizes")} | {
        **{name: value for name in _FILE_FIELDS if (value := getattr(source, name))},
        "digest": digest(source.svg),
        "entries": [[*piece, _entry_json(entry)] for piece, entry in source.entries.items() if entry != Entry()],
    }


def _entry_json(entry: Entry) -> dict[str, Any]:
    stated = {name: value for name, value in vars(entry).items() if value is not None and value is not False}
    return stated | ({} if entry.cuts is None else {"cuts": spell_cuts(entry.cuts)})


def _record(order: dict[str, Any], patterns: list[str]) -> Record:
    sources, room = [], limits.FILE_BYTES
    for kept, packed in zip(order["sources"], patterns, strict=True):
        sources.append(_source(kept, packed, room))
        room -= len(sources[-1].svg)
    if not sources:
        raise ValueError("no pattern")
    if sources[0].name:
        return Record(answers=_texts(order["answers"]), joining=tuple(sources))
    rules = {material: _texts(stated) for material, stated in order["rules"].items()}
    waiting = tuple(map(str, order["waiting"]))
    return Record(tuple(sources), _texts(order["answers"]), rules, waiting, of_plan=bool(order.get("of_plan")))


def _texts(kept: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in kept.items()}


def _finite(kept: Any) -> float | None:
    if kept is not None and not math.isfinite(kept):
        raise ValueError("not finite")
    return kept


def _source(kept: dict[str, Any], packed: str, room: int) -> Source:
    svg = unpack(packed, room)
    source = Source(
        svg=svg,
        packed=packed,
        dpi=_finite(kept["dpi"]),
        offers=tuple(map(str, kept["offers"])),
        sizes={size: int(count) for size, count in kept["sizes"].items()},
        entries={(str(key), str(size)): _entry(entry) for key, size, entry in kept["entries"]},
        **{name: kind(kept[name]) for name, kind in _PLAIN_FIELDS.items()},
        **{name: kind(kept[name]) for name, kind in _FILE_FIELDS.items() if name in kept},
    )
    if digest(svg) != kept["digest"] or min([source.copies, *source.sizes.values()]) < 1:
        raise ValueError("another pattern's order")
    return source


def _entry(kept: dict[str, Any]) -> Entry:
    return Entry(
        left_out=bool(kept.get("left_out")),
        as_drawn=bool(kept.get("as_drawn")),
        material=str(kept["material"]) if "material" in kept else None,
        grain=_finite(kept.get("grain")),
        cuts=parse_cuts(kept["cuts"], "") if "cuts" in kept else None,
    )
