"""Where compiled kernels are kept.

numba notices a change only in a function's own file, though it copies in what the function calls. So the cache
lives in a folder named after the text of all the kernels' files, and any change among them starts a new one.
"""

import contextlib
import hashlib
import os
import platform
import shutil
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import FunctionType

import platformdirs
from llvmlite.binding import get_host_cpu_name

PACKAGE = Path(__file__).resolve().parent
CHECKSUM_BYTES = hashlib.sha256().digest_size
VERSIONS_KEPT = 5
"""Several installations may share the cache, so more than the newest version stays."""


def _fingerprint() -> str:
    """Of all that the compiled code depends on: the files with kernels or their tuples, the compiler, the machine."""
    marks = (b"from marker_core.jit import", b"from numba", b"(NamedTuple)")
    sources = [path.read_bytes() for path in sorted(PACKAGE.rglob("*.py"))]
    kernels = [source for source in sources if any(mark in source for mark in marks)]
    facts = (kernels, version("numba"), version("numpy"), sys.version, platform.machine(), get_host_cpu_name())
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _private_temporary_folder() -> Path | None:
    """Cached kernels are code, so a folder in a shared place counts only if it is this user's own."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir()) / f"compact-marker-{user}"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        return folder if folder.lstat().st_uid == user else None
    except OSError:
        return None


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _user_cache() -> str:
    if sys.platform == "darwin":
        # Inkscape sets XDG_CACHE_HOME there, so by that a terminal and Inkscape would each compile their own.
        return os.path.expanduser("~/Library/Caches/compact-marker")
    return platformdirs.user_cache_dir("compact-marker", appauthor=False)


@cache
def kernel_folder() -> Path | None:
    """The first writable of NUMBA_CACHE_DIR, the user's cache and the temporary folder; None if there is none.

    numba would crash on a damaged file, and compiles again for one that is gone. So damaged ones are deleted here.
    """
    folder = _first_writable()
    for path in kernel_files(folder) if folder else ():
        with contextlib.suppress(OSError):
            if (content := path.read_bytes()) != with_checksum(content[:-CHECKSUM_BYTES]):
                path.unlink()
    return folder


def kernel_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.nb[ic]"))


def with_checksum(pickled: bytes) -> bytes:
    """Unpickling stops short of it."""
    return pickled + hashlib.sha256(pickled).digest()


def _first_writable() -> Path | None:
    name = Path("marker-kernels", _fingerprint())
    for home in (os.environ.get("NUMBA_CACHE_DIR"), _user_cache()):
        if home and _writable(home / name):
            return home / name
    spare = _private_temporary_folder()
    return spare / name if spare and _writable(spare / name) else None


def remove_outdated_kernels() -> None:
    if folder := kernel_folder():
        for sibling in sorted(folder.parent.iterdir(), key=lambda path: -path.stat().st_mtime)[VERSIONS_KEPT:]:
            shutil.rmtree(sibling, ignore_errors=True)


class Locator:
    """Tells numba to keep a kernel in `kernel_folder`, whose name already says that it is fresh."""

    def __init__(self, function: FunctionType, source: str) -> None:
        self._line, self._py_file = function.__code__.co_firstlineno, source

    @classmethod
    def from_function(cls, function: FunctionType, source: str) -> "Locator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return str(kernel_folder())

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return str(self._line)
