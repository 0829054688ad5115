"""The state of a piece of work, and the way back and forth through its changes."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath

from marker_compact import job
from marker_compact.model.project import Project
from marker_compact.model.rectangle import Rectangle
from marker_compact.model.units import parse_length
from marker_compact.read import Decoded
from marker_compact.read.formats import picture
from marker_compact.settings.options import Options
from marker_compact.workbench.wording import usual_width

MOST_VERSIONS = 200
MOST_BYTES = 500_000_000
"""Of all the different drawings that undo can reach. The oldest go first."""
DIGEST_LETTERS = 24


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:DIGEST_LETTERS]


@dataclass(frozen=True)
class File:
    name: str
    data: bytes = field(repr=False)
    path: Path | None = None
    """Where it lies, if it was not uploaded."""
    grade_rules: bytes | None = field(default=None, repr=False)
    """The .rul file that was uploaded with it."""

    @cached_property
    def digest(self) -> str:
        return digest(self.data)

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem.removesuffix("-marker") or "pattern"


@dataclass(frozen=True)
class Source:
    """A file as the user gave it, and how it is converted to SVG."""

    file: File
    pages: tuple[int, ...] = ()
    tiles: int | None = None
    dpi: float | None = None
    """Of a picture. That of a drawing in px is its reading's."""
    rectangle: Rectangle | None = None

    @property
    def is_a_picture(self) -> bool:
        return picture.recognises(self.file.data)


@dataclass(frozen=True, eq=False)
class Drawing:
    """The SVG that the work was opened from. It is saved into this."""

    file: File
    opened: job.Opened

    @classmethod
    def of(cls, file: File, unit: str, source: Decoded | bytes | None = None) -> "Drawing":
        """The unit holds only if the file has none. `source` is what the file is the art of."""
        width = parse_length(usual_width(unit))
        return cls(file, job.open_to_edit(source or file.data, file.stem, Options(unit=unit), width))


@dataclass(frozen=True, eq=False)
class Version:
    project: Project
    drawing: Drawing
    sources: Mapping[str, Source] = field(default_factory=dict)
    """For each pattern that was converted, by its id. Another answer about its pages converts it again."""
    change: str = ""
    """What led to it, for the tips on Undo and Redo."""
    news: tuple[str, ...] = ()
    """What that step changed, where the page is to say so."""


@dataclass(frozen=True)
class History:
    versions: tuple[Version, ...]
    at: int = 0

    @property
    def now(self) -> Version:
        return self.versions[self.at]

    @property
    def to_undo(self) -> str | None:
        return self.now.change if self.at else None

    @property
    def to_redo(self) -> str | None:
        return self.versions[self.at + 1].change if self.at + 1 < len(self.versions) else None

    def moved(self, steps: int) -> "History":
        return History(self.versions, min(max(self.at + steps, 0), len(self.versions) - 1))

    def followed_by(self, version: Version) -> "History":
        versions = (*self.versions[: self.at + 1], version)[-MOST_VERSIONS:]
        while len(versions) > 2 and _weight(versions) > MOST_BYTES:
            versions = versions[1:]
        return History(versions, len(versions) - 1)


def _weight(versions: tuple[Version, ...]) -> int:
    """Versions share all that did not change, and only a pattern's ink is large."""
    inks = {id(each.reading.ink): each.reading.ink for version in versions for each in version.project.patterns}
    return sum(len(ink.svg) + len(ink.art) for ink in inks.values())
