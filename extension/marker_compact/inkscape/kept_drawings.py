"""Save a Copy can put a cutter's file in the drawing's place, and Inkscape does not tell us the name that was given.

So the drawing's file is copied into a folder of our own first, and is brought back once it is seen to be replaced.
"""

import hashlib
import os
from pathlib import Path

import platformdirs

from marker_compact.inkscape.fields import document_path
from marker_compact.job.files import free_name, read_drawing, write_all
from marker_compact.job.replacing import EXPORTS, signed_kind
from marker_compact.store.picture import name_of_drawing
from marker_core import MarkerError

LONGEST_STEM = 40


def keep(drawing: bytes) -> None:
    """One copy for each file. A drawing that has no file yet is kept as it is open."""
    document = document_path()
    path = document or Path(name_of_drawing(drawing))
    saved = read_drawing(path) if document and os.path.isfile(path) else b""
    if _is_for_a_cutter(saved):
        return
    copy = _copy_of(path)
    try:
        copy.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        cause = f'A copy of your drawing could not be kept in "{copy.parent}": {error.strerror}.'
        raise MarkerError(f"{cause} Make that folder writable, or export from the workbench.") from error
    write_all({copy: saved or drawing})


def bring_back() -> str:
    """What to tell the user, if a cutter's file has taken the place of the open drawing's."""
    if (path := document_path()) is None or not (copy := _copy_of(path)).is_file() or not os.path.isfile(path):
        return ""
    try:
        if not _is_for_a_cutter(read_drawing(path)):
            return ""
    except MarkerError:
        return ""
    replaced = f'A cutter\'s file was saved in place of your drawing "{path.name}".'
    try:
        beside = free_name(path.with_name(f"{path.stem}-recovered{path.suffix}"))
        write_all({beside: read_drawing(copy)})
    except MarkerError:
        return f'{replaced} The drawing is kept as "{copy}".'
    copy.unlink(missing_ok=True)
    return f'{replaced} The drawing is back beside it, as "{beside.name}".'


def _is_for_a_cutter(file: bytes) -> bool:
    return signed_kind(file) in EXPORTS.values()


def _copy_of(path: Path) -> Path:
    folder = platformdirs.user_state_path("compact-marker", appauthor=False) / "drawings"
    return folder / f"{path.stem[:LONGEST_STEM]}-{hashlib.sha256(os.fsencode(path)).hexdigest()[:8]}{path.suffix}"
