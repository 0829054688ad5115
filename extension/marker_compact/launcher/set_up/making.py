"""Make an engine beside the one in use, try it, and only then switch to it."""

from __future__ import annotations

import errno
import os
import platform
import shutil
from pathlib import Path

from marker_compact.launcher import LaunchError
from marker_compact.launcher.processes import environment_without_inkscape
from marker_compact.launcher.set_up import COMPILED, ENTRY
from marker_compact.launcher.set_up.home import HAS_PICTURES, Current, Home, engine_in
from marker_compact.launcher.set_up.package import DISK_MB, PICTURE_PACKAGES, PICTURES, Package
from marker_compact.launcher.set_up.pip import Pip
from marker_compact.launcher.set_up.pythons import choose_python
from marker_compact.launcher.set_up.steps import Cancelled, StepFailed, Steps

# What pip, uv and Python print.
DISK_FULL = ("No space left on device", "not enough space on the disk", "Disk quota exceeded")
NO_NETWORK = (
    "connection broken by",
    "Max retries exceeded",
    "Read timed out",
    "Connection broken",
    "error sending request",
    "There was a problem confirming the ssl certificate",
)
OLDEST_MACS = {"arm64": (21, "macOS 12"), "x86_64": (19, "macOS 10.15")}
"""For which numba has wheels, with the release of Darwin in each."""
LIBRARIES_BEGIN, LIBRARIES_END, TRIAL_BEGINS, PICTURES_BEGIN = 0.1, 0.45, 0.6, 0.9
"""Shares of the whole time, for the progress bar."""
LIBRARY_STRIDE, FUNCTION_STRIDE = 0.1, 0.01
"""The share of its remaining way that the bar goes for each: there are some 35 libraries, and over 100 functions."""


def set_up(package: Package, home: Home, steps: Steps, pictures: bool = False) -> None:
    """An engine that reads pictures goes on doing so after an update."""
    try:
        with home.locked(), home.log.open("wb", buffering=0) as steps.log:
            try:
                pictures |= home.has_pictures()
                if not _is_current_and_runs(package, home, steps):
                    _make_engine(package, home, steps)
                if pictures:
                    _add_pictures(package, home, steps)
                shutil.rmtree(home.downloads, ignore_errors=True)
            finally:
                home.remove_unused_engines()
    except (Cancelled, StepFailed, OSError) as error:
        kept = "The earlier engine is as it was. " if home.current() else ""
        raise LaunchError(f"{_cause(error, home)}\n\n{kept}To try again, choose {ENTRY}.") from error


def _is_current_and_runs(package: Package, home: Home, steps: Steps) -> bool:
    current = home.current()
    if not current or current.digest != package.digest:
        return False
    try:
        _try_engine(current.folder, steps)
    except StepFailed:
        return False
    return True


def _make_engine(package: Package, home: Home, steps: Steps) -> None:
    _refuse_old_mac()
    home.remove_unused_engines()
    if shutil.disk_usage(home.folder).free < DISK_MB * 1e6:
        raise OSError(errno.ENOSPC, DISK_FULL[0])
    pip = Pip(package, home.downloads, steps)
    steps.begin("Looking for a Python…", 0.01)
    base = choose_python(home.pythons, pip, steps)
    folder = home.new_engine_folder()
    links = [] if os.name == "nt" else ["--symlinks"]
    steps.run([base, "-I", "-m", "venv", "--without-pip", *links, folder], environment_without_inkscape())
    _install_libraries(package, folder, pip, steps)
    _try_engine(folder, steps)
    home.switch_to(Current(folder, package.digest))


def _refuse_old_mac() -> None:
    """Python may give any macOS from 11 on as 10.16, so the kernel's release decides."""
    if platform.system() != "Darwin" or platform.machine() not in OLDEST_MACS:
        return
    kernel, name = OLDEST_MACS[platform.machine()]
    if int(platform.release().partition(".")[0]) < kernel:
        raise LaunchError(f"The engine's libraries need {name} or later on this Mac. Update macOS, and choose {ENTRY}.")


def _install_libraries(package: Package, folder: Path, pip: Pip, steps: Steps) -> None:
    def show(line: str) -> None:
        if line.startswith("Collecting "):
            steps.text = f"Downloading {line.split()[1].split('<')[0].split('=')[0].split('>')[0]}…"
            steps.fraction += (LIBRARIES_END - steps.fraction) * LIBRARY_STRIDE
        elif line.startswith("Installing collected"):
            steps.text, steps.fraction = "Unpacking the libraries…", LIBRARIES_END

    steps.begin("Downloading the libraries…", LIBRARIES_BEGIN)
    pip.run(engine_in(folder).python, "install", package.product, *_locked(package), on_line=show)


def _locked(package: Package) -> tuple[str, ...]:
    # As an address, since pip splits a list of constraints at spaces.
    return "--constraint", package.lock.as_uri(), "--only-binary", ":all:"


def _add_pictures(package: Package, home: Home, steps: Steps) -> None:
    """To the engine that is in use, which works whatever comes of this."""
    current = home.current()
    assert current
    engine = engine_in(current.folder)
    steps.begin("Downloading the libraries for pictures…", PICTURES_BEGIN)
    try:
        pip = Pip(package, home.downloads, steps)
        pip.run(engine.python, "install", "--no-deps", *PICTURE_PACKAGES, *_locked(package))
        steps.run([engine.python, "-I", "-c", "import cv2"], engine.environment)
    except (Cancelled, StepFailed) as error:
        on_a_mac = " Pictures need macOS 13, or 14 with an Intel processor." * (platform.system() == "Darwin")
        raise LaunchError(
            f"Compact Marker is ready, but cannot read pictures. {_cause(error, home)}{on_a_mac}\n\n"
            f'To try again, choose {ENTRY}, and tick "{PICTURES}".'
        ) from error
    (current.folder / HAS_PICTURES).touch()


def _try_engine(folder: Path, steps: Steps) -> None:
    def show(line: str) -> None:
        if line.startswith(COMPILED):
            steps.fraction += (1 - steps.fraction) * FUNCTION_STRIDE

    steps.begin("Preparing the engine for this computer. This takes a few minutes.", TRIAL_BEGINS)
    engine = engine_in(folder)
    steps.run([engine.python, "-I", "-m", "marker_compact.install.trial"], engine.environment, show)


def _cause(error: Exception, home: Home) -> str:
    said = error.output if isinstance(error, StepFailed) else str(error)
    if isinstance(error, Cancelled):
        return "Set Up was cancelled."
    if any(sign in said for sign in DISK_FULL) or getattr(error, "errno", None) == errno.ENOSPC:
        return f"The disk is too full: Set Up needs {DISK_MB / 1000:g} GB free in {home.folder}. Make room there."
    if isinstance(error, OSError):
        return f"Set Up could not write in {home.folder}: {error}. Make that folder writable."
    details = f"The details are in {home.log}."
    if any(sign in said for sign in NO_NETWORK):
        return (
            "Set Up could not download what it needs. Connect to the internet, or check your proxy: "
            f"Set Up uses pip's settings, and HTTPS_PROXY. {details}"
        )
    return f"Set Up failed: {error}\n{details}"
