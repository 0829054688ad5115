"""The record: a project in attributes of the root, where nothing that is done on the canvas can delete it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from marker_compact.model import limits
from marker_compact.model.pattern import Pattern, Reading, StoredInk
from marker_compact.model.project import Project
from marker_compact.settings.parsers import parse_answers
from marker_compact.store import attributes
from marker_compact.store.format_2 import Format2, parse_format_2
from marker_compact.store.packing import digest, pack, unpack
from marker_compact.store.plain import DAMAGE, parser, plain
from marker_compact.svg.document import Element, load, serialise
from marker_core import MarkerError

FORMAT = 3
READ_FORMATS = ("1", "2", "3")
PACKED = ("order", "patterns", "readings")


class PackedReading(NamedTuple):
    svg: str
    understood: str
    """Its pieces and questions as JSON and, after a new line, its art."""


_packed: WeakKeyDictionary[Reading, PackedReading] = WeakKeyDictionary()
"""Packing is slow, and a reading seldom changes."""


@dataclass(frozen=True)
class Record:
    """What a drawing keeps out of sight."""

    project: Project = field(default_factory=Project)
    format_2: Format2 | None = None
    """Its patterns are then still to be read."""
    is_marker: bool = False
    """If not, the drawing is itself the first pattern."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """Those that were given since, or to a drawing with no project."""
    damaged: bool = False
    """The drawing holds pieces of a marker whose record is gone or cannot be read."""
    as_written: Mapping[str, str] = field(default_factory=dict)
    """Its attributes, for a check to put back."""

    @property
    def has_pieces(self) -> bool:
        """Whatever can be read in the drawing itself."""
        return self.is_marker or any(pattern.made for pattern in self.project.patterns)

    @property
    def pattern_ids(self) -> list[str]:
        """Of the patterns that the pieces on the canvas stand for."""
        patterns = self.format_2.sources if self.format_2 else self.project.patterns
        return [*(each.id for each in patterns), *self.project.removed_patterns] if self.is_marker else []


def refuse_later_format(root: Element) -> None:
    for element in attributes.having(root, "format"):
        if (version := str(attributes.get(element, "format")).strip()) not in READ_FORMATS:
            raise MarkerError(
                f'The marker is stored in format "{version[:20]}", and this program reads formats up to {FORMAT}. '
                "Install a newer Compact Marker."
            )


def take_record(root: Element) -> Record:
    """Take it out of a document."""
    refuse_later_format(root)
    written = {name: value for name in PACKED if (value := attributes.get(root, name)) is not None}
    answers = parse_answers([attributes.get(root, "answers") or ""])
    for name in (*PACKED, "answers"):
        attributes.put(root, name, None)
    if not written:
        return Record(answers=answers, damaged=bool(attributes.having(root, "of")))
    try:
        order, patterns = unpack(written["order"]), written["patterns"].split()
        if "readings" not in written:
            old = parse_format_2(order, patterns, root)
            return Record(old.project, old, old.is_marker, answers, as_written=written)
        packed = [PackedReading(*both) for both in zip(patterns, written["readings"].split(), strict=True)]
        project = parse_project(order, [parse_reading(each) for each in packed])
        return Record(project, None, json.loads(order)["is_marker"] is True, answers, as_written=written)
    except DAMAGE:
        return Record(answers=answers, damaged=True)


def put_project(root: Element, project: Project, is_marker: bool) -> None:
    packed = [packed_reading(pattern.reading) for pattern in project.patterns]
    attributes.put(root, "answers", None)
    attributes.put(root, "format", str(FORMAT))
    attributes.put(root, "order", pack(spell_project(project, is_marker)))
    attributes.put(root, "patterns", " ".join(each.svg for each in packed))
    attributes.put(root, "readings", " ".join(each.understood for each in packed))


def put_back(root: Element, record: Record, answers: Mapping[str, str]) -> None:
    """The record as it was, and beside it any answers that it lacks."""
    for name, value in record.as_written.items():
        attributes.put(root, name, value)
    new = (f"{id}={choice}" for id, choice in answers.items() if record.project.answers.get(id) != choice)
    attributes.put(root, "answers", ", ".join(new) or None)


def with_answers(svg: bytes, answers: Mapping[str, str]) -> bytes:
    """A drawing that remembers these too."""
    root = (document := load(svg)).getroot()
    record = take_record(root)
    put_back(root, record, {**record.answers, **answers})
    return serialise(document)


def with_project(svg: bytes, project: Project) -> bytes:
    """The drawing of a project's first pattern, which has no marker yet."""
    document = load(svg)
    put_project(document.getroot(), project, is_marker=False)
    return serialise(document)


def spell_project(project: Project, is_marker: bool = True) -> bytes:
    """As JSON, but for its patterns' readings."""
    patterns = [
        plain(each, without=("reading",)) | {"digest": digest(each.reading.ink.svg)} for each in project.patterns
    ]
    return _json(plain(project) | {"patterns": patterns, "is_marker": is_marker})


def parse_project(spelt: bytes, readings: Sequence[Reading]) -> Project:
    """Raises one of `DAMAGE` if it is damaged."""
    data = json.loads(spelt)
    del data["is_marker"]
    patterns = []
    for kept, reading in zip(data.pop("patterns"), readings, strict=True):
        if kept.pop("digest") != digest(reading.ink.svg):
            raise ValueError("another pattern's order")
        patterns.append(parser(Pattern)(kept, reading=reading))
    project = replace(parser(Project)(data), patterns=tuple(patterns))
    counts = (count for pattern in patterns for count in (pattern.copies + 1, *pattern.sizes.values()))
    if min(counts) < 1:
        raise ValueError("no order")
    return project


def packed_reading(reading: Reading) -> PackedReading:
    if reading not in _packed:
        understood = plain(reading) | {"ink": plain(reading.ink, without=("svg", "art"))}
        _packed[reading] = PackedReading(pack(reading.ink.svg), pack(_json(understood) + b"\n" + reading.ink.art))
    return _packed[reading]


def parse_reading(packed: PackedReading) -> Reading:
    """Raises one of `DAMAGE` if it is damaged."""
    spelt, _, art = unpack(packed.understood, limits.RECORD_BYTES).partition(b"\n")
    data = json.loads(spelt)
    ink = parser(StoredInk)(data.pop("ink"), svg=unpack(packed.svg), art=art)
    reading: Reading = parser(Reading)(data, ink=ink)
    _packed[reading] = packed
    return reading


def _json(data: Any) -> bytes:
    return json.dumps(data, default=plain, separators=(",", ":")).encode()
