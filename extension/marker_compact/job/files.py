"""Files are written whole or not at all."""

import errno
import gzip
import os
import re
import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from marker_compact.model import limits
from marker_core import MarkerError

NAME_SHOWN = 40
GZIP_SIGNATURE = b"\x1f\x8b"


def read_drawing(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)  # The reader refuses what is longer.
    except OSError as error:
        raise MarkerError(f'"{path}" could not be read: {error.strerror}. Check its name and its folder.') from error


def check_writable(path: Path) -> None:
    """Refuse now what could not be written after the search."""
    folder = Path(os.path.realpath(path)).parent
    if _is_too_long(path):
        raise MarkerError(f'The name "{path.name[:NAME_SHOWN]}…" is too long for this file system. Give a shorter one.')
    if os.path.isdir(path):
        raise MarkerError(f'"{path}" is a folder. Give the name of a file to write.')
    if not os.path.isdir(folder):
        raise MarkerError(f'The folder "{path.parent}" does not exist. Make it, or write somewhere else.')
    if (os.path.isfile(path) or not os.path.exists(path)) and not os.access(folder, os.W_OK | os.X_OK):
        raise MarkerError(f'The folder "{path.parent}" is read-only, so nothing was written. Choose another folder.')
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise MarkerError(f'"{path}" is read-only. Write somewhere else.')


def check_folder(folder: Path) -> None:
    """Refuse now what could not be written after the search."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise MarkerError(f'"{nearest}" is a file. Several files are written: give the name of a folder.')
    if not os.access(nearest, os.W_OK):
        raise MarkerError(f'"{nearest}" is read-only. Write somewhere else.')


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MarkerError(f'"{folder}" could not be made: {error.strerror}. Write somewhere else.') from error


def _is_too_long(path: Path) -> bool:
    try:
        path.stat()
    except OSError as error:
        return error.errno == errno.ENAMETOOLONG
    return False


def write_all(files: Mapping[Path, bytes], refuse_to_replace: Callable[[Path], None] = lambda path: None) -> None:
    """Write each beside its place, and only then rename them all: a kill or a full disk leaves the old files whole.

    Only in a folder of our own, or for a free name, may `refuse_to_replace` be left out.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            is_to_pack = path.suffix.lower() == ".svgz" and not content.startswith(GZIP_SIGNATURE)
            data = gzip.compress(content, mtime=0) if is_to_pack else content
            if path.exists() and not path.is_file():
                path.write_bytes(data)  # A pipe or a device must not be replaced.
                continue
            target = Path(os.path.realpath(path))
            draft = drafts[target] = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for path in files:
            refuse_to_replace(path)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise MarkerError(f'"{path}" could not be written: {error.strerror}. Write somewhere else.') from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def free_name(path: Path) -> Path:
    """`path`, or the first of `NAME-2.ext`, `NAME-3.ext` and so on that no file has."""
    numbered = (path.with_name(f"{path.stem}-{number}{path.suffix}") for number in count(2))
    return next(each for each in chain([path], numbered) if not os.path.lexists(each))


def export_paths(path: Path, materials: Iterable[str]) -> dict[str, Path]:
    """`path` itself for one material; for several, `NAME-material.ext` beside it."""
    materials = list(materials)
    if len(materials) == 1:
        return {materials[0]: path}
    paths: dict[str, Path] = {}
    taken: set[str] = set()
    for material in materials:
        word = name_word(material) or "material"
        while word.casefold() in taken:
            word += "_"
        taken.add(word.casefold())
        paths[material] = with_word(path, word)
    return paths


def format_of(path: Path) -> str:
    return path.suffix.lower()[1:]


def is_same_file(path: Path, other: Path | None) -> bool:
    return other is not None and os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)


def name_word(text: str, longest: int = NAME_SHOWN) -> str:
    """As it can stand in a file's name."""
    return re.sub(r"\W+", "-", text).strip("-")[:longest]


def with_word(path: Path, word: str) -> Path:
    return path.with_name(f"{path.stem}-{word}{path.suffix}") if word else path
