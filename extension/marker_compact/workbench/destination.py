"""Where Done puts the drawing."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from marker_compact.job.files import free_name, read_drawing, write_all
from marker_compact.job.replacing import MARKER, Outputs
from marker_compact.workbench.history import File
from marker_core import MarkerError


def marker_name(file: File) -> str:
    return f"{file.stem}-marker.svg"


@dataclass(frozen=True)
class Destination:
    kind: Literal["file", "download", "inkscape"] = "download"
    path: Path | None = None
    drawing: File | None = None
    """The one that the workbench was started with."""
    is_named: bool = True
    """The user chose the path."""
    held: bytes = field(default=b"", repr=False)
    """What lay at the path then. The marker of that drawing, or of that file, may replace it."""
    overwrite: bool = False

    @classmethod
    def named(cls, path: Path, drawing: File | None, overwrite: bool) -> "Destination":
        if drawing and drawing.path:
            Outputs(overwrite, [drawing.path], own_drawing=drawing.data).check(path, MARKER)
        else:
            Outputs(overwrite).check(path, MARKER)
        return cls("file", path, drawing, held=_content(path), overwrite=overwrite)

    @classmethod
    def beside(cls, drawing: File) -> "Destination":
        assert drawing.path is not None
        path = drawing.path.with_name(marker_name(drawing))
        return cls("file", path, drawing, is_named=False) if os.access(path.parent, os.W_OK) else cls()

    def of(self, opened: File | None) -> "Destination":
        """For the work that began with this file. If it may not replace what lies there now, it takes a free name."""
        if self.path is None or self.overwrite:
            return self
        is_own = opened is not None and opened.data in (self.held, self.drawing and self.drawing.data)
        if not is_own and not self.is_named:
            return Destination()
        if _content(self.path) in (b"", self.held if is_own else b""):
            return self
        return replace(self, path=free_name(self.path), held=b"")

    def write(self, svg: bytes) -> None:
        assert self.path is not None
        write_all({self.path: svg}, self._refuse_newcomer)

    def _refuse_newcomer(self, path: Path) -> None:
        if not self.overwrite and _content(path) not in (b"", self.held):
            raise MarkerError(f'Another program has just written "{path}". Press Done again, for a free name.')


def _content(path: Path) -> bytes:
    try:
        return read_drawing(path) if os.path.isfile(path) else b""
    except MarkerError:
        return b"unreadable"
