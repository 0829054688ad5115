"""A dialog's fields as Inkscape passes them, and what goes back."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from marker_compact.settings.row import KEEP, Row
from marker_compact.store.picture import name_of_drawing
from marker_core import MarkerError

OTHER_VERSION = (
    "This dialog is from another version of Compact Marker than its engine. "
    'Run Set Up, or "marker-compact install" in a terminal, and start Inkscape anew.'
)
SCRIPT = "compact_marker.py"


def document_path() -> Path | None:
    """Inkscape names the open drawing's file to every extension. None if it has not been saved."""
    return Path(name) if (name := os.environ.get("DOCUMENT_PATH")) else None


def drawing_stem(drawing: bytes) -> str:
    """For the files that are named after it."""
    return (document_path() or Path(name_of_drawing(drawing))).stem


@dataclass(frozen=True)
class Reply:
    file: bytes = b""
    """Empty leaves the drawing as it is."""
    message: str = ""
    """For Inkscape's message box."""


@dataclass(frozen=True)
class DialogFields:
    values: Mapping[str, str]
    selection: tuple[str, ...] = ()

    @classmethod
    def parse(cls, arguments: Sequence[str]) -> "DialogFields":
        pairs = [argument.removeprefix("--").partition("=")[::2] for argument in arguments]
        return cls(dict(pairs), tuple(value for name, value in pairs if name == "id"))

    def text(self, name: str) -> str:
        """Of a field that is typed in. Inkscape passes nothing for one that is empty."""
        return self.values.get(name, "").strip()

    def path(self, name: str) -> Path | None:
        """As it was typed, or None. Inkscape puts the extension's folder before one that is empty or relative."""
        path = Path(self.text(name))
        for folder in (path, *path.parents):
            if folder.is_absolute() and os.path.isfile(folder / SCRIPT):
                path = path.relative_to(folder)
                break
        return Path(os.path.expanduser(path)) if path.parts else None

    def file(self, name: str, label: str) -> Path:
        if (path := self.path(name)) is None or os.path.isdir(path):
            raise MarkerError(f'Choose the file under "{label}", and apply again.')
        return path

    def value(self, name: str) -> str:
        """Of a choice, a tick or a number, which always has one."""
        if name not in self.values:
            raise MarkerError(OTHER_VERSION)
        return self.values[name]

    def choice(self, name: str) -> str:
        """Empty for the choice that says nothing."""
        return "" if (value := self.value(name)) == KEEP else value

    def typed(self, rows: Iterable[Row]) -> dict[str, str]:
        """The text of these rows' fields, by their flags."""
        return {row.name: self.text(row.parameter) if row.is_typed_in else self.value(row.parameter) for row in rows}
