"""The Python that the engine's environment is made from."""

from __future__ import annotations

import json
import os
import platform
import shutil
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

from marker_compact.launcher.processes import environment_without_inkscape
from marker_compact.launcher.set_up.pip import Pip
from marker_compact.launcher.set_up.steps import StepFailed, Steps

OLDEST, NEWEST = 10, 15
"""Minor versions of Python 3: those that the tests run on."""
NEWEST_ON_MACS = 12
"""The last for which pikepdf has wheels that run on every macOS that the other libraries do."""
DOWNLOADED = f"3.{NEWEST_ON_MACS}" if sys.platform == "darwin" else "3.13"
UV = "uv==0.13.15"
"""It knows the address and the checksum of a Python for each system."""

DESCRIBE = """
import json, ssl, sys, sysconfig, venv
try:
    import tkinter
    tk = bool(tkinter.Tcl())
except Exception:
    tk = False
usual = sys.implementation.name == "cpython" and sys.maxsize > 2**32 and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(json.dumps([sys.version_info[1], usual, sysconfig.get_platform(), sys.base_prefix, tk]))
"""


@dataclass(frozen=True)
class Python:
    path: Path
    minor: int
    usual_build: bool
    platform: str
    prefix: str
    has_tk: bool
    """Without Tk there is no window with the marker's progress, and so no way to stop early."""

    @property
    def has_wheels(self) -> bool:
        """Inkscape for Windows has a MinGW build of Python, for which nobody makes wheels."""
        newest = NEWEST_ON_MACS if self.platform.startswith("macosx") else NEWEST
        return self.usual_build and OLDEST <= self.minor <= newest and not self.platform.startswith("mingw")

    @property
    def comes_with_inkscape(self) -> bool:
        """Then it moves or changes with each start or update of Inkscape, and would take the engine with it."""
        if "FLATPAK_ID" in os.environ and self.prefix in ("/usr", "/app"):
            return True
        bundles = [os.environ[name] for name in ("APPDIR", "SNAP") if os.environ.get(name)]
        return "Inkscape.app" in self.prefix or self.prefix.startswith(tuple(bundles))


def choose_python(folder: Path, pip: Pip, steps: Steps) -> Path:
    """Inkscape's if it will do, else one that is downloaded into `folder`, else any on this computer that will."""
    near = _suitable([Path(sys.executable), *_downloaded(folder)], steps)
    for python in near:
        if python.has_tk:
            return python.path
    try:
        _download(folder, pip, steps)
        fresh = _suitable(_downloaded(folder), steps)
        if not fresh:
            raise StepFailed("The Python that was downloaded does not run on this computer.", 1)
        return fresh[0].path
    except StepFailed:
        others = [*near, *_suitable(_on_path(), steps)]
        if not others:
            raise
        return max(others, key=lambda python: python.has_tk).path


def _suitable(paths: list[Path], steps: Steps) -> list[Python]:
    found = []
    for path in paths:
        try:
            described = steps.run([path, "-I", "-c", DESCRIBE], environment_without_inkscape())
            found.append(Python(path, *json.loads(described.splitlines()[-1])))
        except (StepFailed, ValueError, IndexError):
            continue
    return [python for python in found if python.has_wheels and not python.comes_with_inkscape]


def _on_path() -> list[Path]:
    """By the names with a version only: on macOS and Windows, a bare `python3` may be a stub that opens a shop."""
    found = (shutil.which(f"python3.{minor}") for minor in range(NEWEST, OLDEST - 1, -1))
    paths = [Path(path) for path in found if path]
    if local := os.environ.get("LOCALAPPDATA"):
        paths += Path(local).glob("Programs/Python/Python3*/python.exe")
    return paths


def _downloaded(folder: Path) -> list[Path]:
    return sorted(folder.glob("cpython-*/python.exe" if os.name == "nt" else "cpython-*/bin/python3"))


def _download(folder: Path, pip: Pip, steps: Steps) -> None:
    steps.begin("Downloading Python…", 0.03)
    uv = _download_uv(pip)
    environment = {**environment_without_inkscape(), "TMPDIR": str(pip.downloads)}
    for variable, setting in (("HTTPS_PROXY", "proxy"), ("SSL_CERT_FILE", "cert")):
        if value := pip.setting(setting):
            environment[variable] = value
    only_there = ("--install-dir", folder, "--cache-dir", pip.downloads / "uv-cache", "--no-bin", "--no-registry")
    steps.run([uv, "python", "install", DOWNLOADED, "--reinstall", "--system-certs", *only_there], environment)


def _download_uv(pip: Pip) -> Path:
    name = "uv.exe" if os.name == "nt" else "uv"
    # pip would take a MinGW Python's platform for the computer's.
    for_windows = ("--platform", "win_arm64" if platform.machine() == "ARM64" else "win_amd64")
    wheel_only = ("--no-deps", "--only-binary", ":all:", *(for_windows if os.name == "nt" else ()))
    pip.run(Path(sys.executable), "download", UV, "--dest", pip.downloads, *wheel_only)
    program = pip.downloads / name
    for path in pip.downloads.glob(f"{UV.replace('==', '-')}-*.whl"):
        try:
            with zipfile.ZipFile(path) as wheel:
                program.write_bytes(wheel.read(f"{UV.replace('==', '-')}.data/scripts/{name}"))
        except (zipfile.BadZipFile, KeyError) as error:
            path.unlink()
            raise StepFailed(f"The download of {path.name} is damaged.", 1) from error
        program.chmod(0o755)
    return program
