"""Where compiled kernels are kept.

numba notices a change only in a function's own file, though it copies in what the function calls. So the cache
lives in a folder named after all the kernels' files, and any change among them starts a new one.
"""

import hashlib
import os
import platform
import shutil
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs
from llvmlite.binding import get_host_cpu_name

PACKAGE = Path(__file__).resolve().parent


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _kernel_files() -> list[tuple[Path, int]]:
    marks = (b"from marker_core.jit import", b"from numba", b"(NamedTuple)")
    sources = [path for path in sorted(PACKAGE.rglob("*.py")) if path.name != "cache.py"]
    return [(path, path.stat().st_mtime_ns) for path in sources if any(m in path.read_bytes() for m in marks)]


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


@cache
def kernel_folder() -> Path | None:
    """The first writable of NUMBA_CACHE_DIR, the user's cache and the temporary folder; None if there is none."""
    installation = _digest(PACKAGE, sys.version, platform.machine(), get_host_cpu_name())
    name = Path(f"kernels-{installation}", _digest(_kernel_files(), version("numba"), version("numpy")))
    for home in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("compact-marker", appauthor=False)):
        if home and _writable(home / name):
            return home / name
    spare = _private_temporary_folder()
    return spare / name if spare and _writable(spare / name) else None


def remove_outdated_kernels() -> None:
    if folder := kernel_folder():
        for sibling in folder.parent.iterdir():
            if sibling != folder:
                shutil.rmtree(sibling, ignore_errors=True)
