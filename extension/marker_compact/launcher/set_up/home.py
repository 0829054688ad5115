"""The one folder that holds all that Set Up makes."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from marker_compact.launcher import LaunchError
from marker_compact.launcher.copies import extensions_folder_of
from marker_compact.launcher.engine import Engine, python_of
from marker_compact.launcher.set_up import ENTRY

NAME = "compact-marker-setup"
ENGINE_PREFIX = "engine-"
HAS_PICTURES = "has-pictures"
"""A file in an engine's folder."""
REPAIR = f"Choose {ENTRY}, which repairs the engine."


@dataclass(frozen=True)
class Current:
    """The engine that is in use. It is recorded only once it has made a marker."""

    folder: Path
    digest: str


def engine_in(folder: Path) -> Engine:
    return Engine(python_of(folder, os.name == "nt"), folder / "kernels", REPAIR)


class Home:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = folder / "log.txt"
        self.pythons = folder / "python"
        self.downloads = folder / "downloads"
        self._record = folder / "current.json"

    @classmethod
    def of(cls, extension: Path) -> Home:
        """Beside the extensions folder, not in it: Inkscape walks all of that each time it starts."""
        extensions = extensions_folder_of(extension)
        stated = os.environ.get("INKSCAPE_PROFILE_DIR")
        if stated and not (extensions and os.access(extensions.parent, os.W_OK)):
            return cls(Path(stated) / NAME)
        return cls((extensions or extension).parent / NAME)

    def current(self) -> Current | None:
        try:
            record = json.loads(self._record.read_text(encoding="utf-8"))
            current = Current(self.folder / record["engine"], record["digest"])
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return current if engine_in(current.folder).python.is_file() else None

    def has_pictures(self) -> bool:
        current = self.current()
        return current is not None and (current.folder / HAS_PICTURES).exists()

    def new_engine_folder(self) -> Path:
        return Path(tempfile.mkdtemp(prefix=ENGINE_PREFIX, dir=self.folder))

    def switch_to(self, current: Current) -> None:
        draft = self._record.with_suffix(".part")
        with draft.open("w", encoding="utf-8") as file:
            json.dump({"format": 1, "engine": current.folder.name, "digest": current.digest}, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self._record)

    def remove_unused_engines(self) -> None:
        """Windows keeps the files of one that still runs. The next Set Up takes them."""
        current = self.current()
        for folder in self.folder.glob(f"{ENGINE_PREFIX}*"):
            if not current or folder != current.folder:
                shutil.rmtree(folder, ignore_errors=True)

    def remove(self) -> None:
        def writable_then_again(remove: Callable[[str], object], path: str, _: object) -> None:
            os.chmod(path, stat.S_IRWXU)
            remove(path)

        with self.locked():
            self._record.unlink(missing_ok=True)
            for folder in filter(Path.is_dir, self.folder.iterdir()):
                shutil.rmtree(folder, onerror=writable_then_again)
        shutil.rmtree(self.folder)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """The system frees the lock when the process ends, however it ends."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "lock").open("ab") as file:
            try:
                _lock(file)
            except (BlockingIOError, PermissionError) as error:
                raise LaunchError("Set Up is at work in another window of Inkscape. Wait for that to end.") from error
            yield


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
