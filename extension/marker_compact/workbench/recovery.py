"""Each change, kept in a folder of our own, so that a workbench that was closed or killed can go on.

Each piece of work has a folder. Files, readings and versions lie in it under the digests of their contents, and are
never changed, so a change writes only what is new. `work.json` names those that count, and is replaced last and whole.
"""

import json
import secrets
import shutil
import time
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import platformdirs

from marker_compact.job.files import write_all
from marker_compact.model.pattern import Reading
from marker_compact.model.rectangle import Rectangle
from marker_compact.settings.options import Options
from marker_compact.store import plain
from marker_compact.store.record import PackedReading, packed_reading, parse_project, parse_reading, spell_project
from marker_compact.workbench.fields import OF_THE_SEARCH
from marker_compact.workbench.history import Drawing, File, History, Source, Version, digest
from marker_compact.workbench.recovery_format_1 import migrated
from marker_core import MarkerError

FORMAT = 2
INDEX = "work.json"
KEPT_SECONDS = 30 * 24 * 3600
DAMAGE = (OSError, MarkerError, *plain.DAMAGE)


def usual_folder() -> Path:
    return platformdirs.user_state_path("compact-marker", appauthor=False) / "workbench"


def _spelt(source: Source) -> tuple[Any, ...]:
    rectangle = source.rectangle and astuple(source.rectangle)
    return source.file.name, source.file.digest, source.pages, source.tiles, source.dpi, rectangle


def _source(file: File, pages: list[int], tiles: int | None, dpi: float | None = None, known: Any = None) -> Source:
    rectangle = known and Rectangle(tuple(map(tuple, known[0])), *known[1:])
    return Source(file, tuple(pages), tiles, dpi, rectangle)


@dataclass(frozen=True)
class Work:
    """What is known of a piece of work without loading it."""

    id: str
    name: str
    subject: str
    """The digest of the file that it began with."""
    unit: str
    changed: float
    saved: bool


class Recovery:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._id = self._subject = self._replaces = ""
        self._versions: WeakKeyDictionary[Version, list[File]] = WeakKeyDictionary()
        self._readings: WeakKeyDictionary[Reading, File] = WeakKeyDictionary()

    def begin(self, subject: str, replaces: str = "") -> None:
        """Keep what follows in a new folder: an old one may belong to a workbench that is still running."""
        self._id, self._subject, self._replaces = secrets.token_hex(8), subject, replaces
        for work in self._works():
            if time.time() - work.changed > KEPT_SECONDS and work.id != replaces:
                self._remove(work.id)

    def keep(self, history: History, search: Options, saved: bool = False) -> None:
        folder, now = self._folder / self._id, history.now
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(mode=0o700, exist_ok=True)
            present = {path.name for path in folder.iterdir()}
        except OSError as error:
            raise MarkerError(f'"{self._folder}" could not be written: {error.strerror}.') from error
        versions = [self._files_of(version) for version in history.versions]
        files = {file.digest: file.data for of_version in versions for file in of_version}
        index = {
            "format": FORMAT,
            "work": vars(Work(self._id, now.drawing.file.name, self._subject, now.project.unit, time.time(), saved)),
            "search": {row.key: getattr(search, row.key) for row in OF_THE_SEARCH.values()},
            "at": history.at,
            "versions": [of_version[0].digest for of_version in versions],
        }
        new = {folder / name: data for name, data in files.items() if name not in present}
        write_all(new | {folder / INDEX: json.dumps(index).encode()})
        for name in present - {INDEX, *files}:
            with suppress(OSError):
                (folder / name).unlink()
        self._remove(self._replaces)
        self._replaces = ""

    def forget(self) -> None:
        self._remove(self._id)

    def unsaved(self) -> list[Work]:
        """The latest first."""
        works = [work for work in self._works() if not work.saved and work.id != self._id]
        return sorted(works, key=lambda work: -work.changed)

    def load(self, work: Work) -> tuple[History, Options]:
        """With the settings of its search."""
        folder = self._folder / work.id

        @cache
        def content(name: str) -> bytes:
            data = (folder / Path(name).name).read_bytes()
            if digest(data) != name:
                raise ValueError("damaged")
            return data

        @cache
        def drawing(name: str, address: str, unit: str) -> Drawing:
            return Drawing.of(File(name, content(address)), unit)

        @cache
        def reading(address: str) -> Reading:
            return parse_reading(PackedReading(*content(address).decode().split()))

        def version(kept: dict[str, Any]) -> Version:
            its_drawing = drawing(*kept["drawing"])
            project = parse_project(kept["project"].encode(), [reading(each) for each in kept["readings"]])
            remarks = its_drawing.opened.project.remarks
            project = replace(project, remarks=tuple(each for at, each in enumerate(remarks) if at in kept["remarks"]))
            sources = {
                pattern: _source(File(name, content(address)), *how)
                for pattern, (name, address, *how) in kept["sources"].items()
            }
            return Version(project, its_drawing, sources, kept["change"])

        try:
            index = json.loads((folder / INDEX).read_bytes())
            kept = [json.loads(content(name)) for name in index["versions"]]
            at = range(len(kept))[index["at"]]
            if index["format"] == 1:
                return migrated(kept, at, work.unit, content)
            return History(tuple(map(version, kept)), at), Options(**index["search"])
        except DAMAGE:
            raise MarkerError(f'The unsaved work on "{work.name}" is damaged. Open the file again.') from None

    def _files_of(self, version: Version) -> list[File]:
        """Its own, and then those that it names."""
        if version not in self._versions:
            project, file, opened = version.project, version.drawing.file, version.drawing.opened.project
            readings = [self._file_of(pattern.reading) for pattern in project.patterns]
            kept = {
                "change": version.change,
                "drawing": (file.name, file.digest, opened.unit),
                "readings": [each.digest for each in readings],
                "project": spell_project(project).decode(),
                "remarks": [at for at, remark in enumerate(opened.remarks) if remark in project.remarks],
                "sources": {pattern: _spelt(source) for pattern, source in version.sources.items()},
            }
            originals = [source.file for source in version.sources.values()]
            self._versions[version] = [File("", json.dumps(kept).encode()), file, *readings, *originals]
        return self._versions[version]

    def _file_of(self, reading: Reading) -> File:
        if reading not in self._readings:
            self._readings[reading] = File("", " ".join(packed_reading(reading)).encode())
        return self._readings[reading]

    def _works(self) -> list[Work]:
        works = []
        for path in self._folder.glob(f"*/{INDEX}"):
            with suppress(*DAMAGE):
                index = json.loads(path.read_bytes())
                if index["format"] in (1, FORMAT):
                    kept = index["work"]
                    name, subject, unit = (str(kept[key]) for key in ("name", "subject", "unit"))
                    works.append(Work(path.parent.name, name, subject, unit, float(kept["changed"]), kept["saved"]))
        return works

    def _remove(self, work: str) -> None:
        if work:
            shutil.rmtree(self._folder / work, ignore_errors=True)
