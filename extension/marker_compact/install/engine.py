"""The Python environment that Inkscape's script will start."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import marker_core
from marker_compact.install.files import PACKAGE
from marker_compact.launcher.engine import python_of
from marker_compact.launcher.processes import last_line
from marker_compact.model.extras import PICTURE_LIBRARIES, has_pictures
from marker_core import MarkerError

DISTRIBUTION = "compact-marker"


def depends_on_clone() -> bool:
    """Whether this code, or the environment that runs it, would go when the clone is deleted."""
    if PACKAGE.parent.name == "extension":
        return True
    origin = json.loads(metadata.distribution(DISTRIBUTION).read_text("direct_url.json") or "{}")
    if "dir_info" not in origin:
        return False
    clone = Path(url2pathname(urlparse(origin["url"]).path)).resolve()
    return Path(sys.prefix).resolve().is_relative_to(clone)


def copy_environment(folder: Path) -> Path:
    """Make an environment in `folder` with the product and its libraries as they are here, and return its Python.

    It needs no network and no pip, and the libraries take no room where the disk allows hard links.
    """
    windows = os.name == "nt"
    # Made from inside an environment, Python 3.10 links the new one to the old. So the base Python makes it.
    base = Path(sys.base_prefix, "python.exe" if windows else f"bin/python3.{sys.version_info.minor}")
    run_in(base, f"import venv; venv.create({str(folder)!a}, clear=True, symlinks={not windows})")
    places = {"base": str(folder), "platbase": str(folder)}
    site = Path(sysconfig.get_path("purelib", "nt" if windows else "posix_prefix", places))
    for package in (PACKAGE, Path(marker_core.__file__).parent):
        shutil.copytree(package, site / package.name)
    for library in _libraries():
        for file in library.files or ():
            source = Path(str(file.locate()))
            if ".." not in file.parts and source.is_file():
                _link_or_copy(source, site / file)
    return python_of(folder, windows)


def _libraries() -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    wanted = list(metadata.requires(DISTRIBUTION) or ())
    while wanted:
        requirement = wanted.pop()
        name = re.split(r"[^\w.-]", requirement)[0]
        if re.search(r"\bextra\s*==", requirement):
            continue
        try:
            library = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            continue  # It is for another platform or Python.
        if library.name not in found:
            found[library.name] = library
            wanted += library.requires or ()
    if has_pictures():
        found |= {name: metadata.distribution(name) for name in PICTURE_LIBRARIES}
    return list(found.values())


def _link_or_copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def run_in(python: Path, code: str, environment: dict[str, str] | None = None) -> str:
    """What `code` prints when `python` is started as the script starts it."""
    try:
        command = [str(python), "-I", "-c", code]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", env=environment)
    except OSError as error:
        raise MarkerError(f"The engine, {python}, does not start: {error.strerror}.") from error
    if done.returncode:
        raise MarkerError(f"The engine, {python}, fails: {last_line(done.stderr, done.returncode)}.")
    return done.stdout.strip()


def compile_kernels(python: Path) -> None:
    run_in(python, "import marker_compact.inkscape.dialogs, marker_core.kernels as k; k.compile_all()")
