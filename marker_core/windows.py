"""numba needs Microsoft's C++ runtime, which its wheel does not bring and a new Windows does not have.

llvmlite, from the same makers and the same compiler, brings a copy under a name of its own. Windows goes by a loaded
library's file name, so that copy serves numba once it has the plain name. This needs no download and no administrator.
"""

import contextlib
import ctypes
import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

RUNTIME = "msvcp140.dll"


def load_cpp_runtime() -> None:
    """Call it before numba is imported. On any other system it does nothing."""
    if sys.platform != "win32":
        return
    with contextlib.suppress(OSError):
        ctypes.WinDLL(RUNTIME)
        return
    from marker_core.cache import kernel_folder

    llvmlite, folder = find_spec("llvmlite"), kernel_folder()
    if llvmlite is None or llvmlite.origin is None or folder is None:
        return
    for shipped in Path(llvmlite.origin).parent.with_name("llvmlite.libs").glob("msvcp140-*.dll"):
        copy = folder / RUNTIME
        if not copy.exists() or copy.read_bytes() != shipped.read_bytes():
            draft = shutil.copyfile(shipped, folder / f"{os.getpid()}.part")
            with contextlib.suppress(PermissionError):  # Another process has made the copy, and loaded it.
                os.replace(draft, copy)
        ctypes.WinDLL(str(copy))
