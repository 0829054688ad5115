"""Find what keeps the extension from working, and name the cure."""

import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from marker_compact.install.engine import run_in
from marker_compact.install.files import Installation, extension_files, extension_folder
from marker_compact.install.profiles import SYSTEM_FLATPAK, out_of_reach, profile_folders
from marker_compact.launcher.copies import copies_in
from marker_compact.launcher.engine import Engine, python_of
from marker_compact.launcher.set_up import ENTRY
from marker_compact.launcher.set_up.home import Home, engine_in
from marker_compact.launcher.set_up.package import Package
from marker_compact.model.extras import GET_PICTURES
from marker_core import MarkerError

INSTALL = 'Run "marker-compact install".'
LOAD_ENGINE = """
import marker_compact.inkscape.dialogs, ezdxf, highspy, pulp, reportlab
from marker_core import kernels
print(kernels.compiled())
"""
HAS_PICTURES = "from marker_compact.model.extras import has_pictures; print(has_pictures())"
OPEN_WINDOW = "from marker_compact.inkscape.progress.toolkit import tk_fault; print(tk_fault() or '')"
USUAL_INKSCAPES = (Path("/Applications/Inkscape.app"), Path("C:/Program Files/Inkscape"), SYSTEM_FLATPAK)


@dataclass(frozen=True)
class Diagnosis:
    ok: bool
    text: str


def doctor() -> list[Diagnosis]:
    profiles = profile_folders()
    return [_inkscape(profiles), *(finding for profile in profiles for finding in _examine(profile))]


def _inkscape(profiles: list[Path]) -> Diagnosis:
    # An AppImage may lie anywhere, but it leaves its preferences like any other Inkscape.
    signs = [*USUAL_INKSCAPES, *(profile / "preferences.xml" for profile in profiles)]
    if shutil.which("inkscape") or any(sign.exists() for sign in signs):
        return Diagnosis(True, "Inkscape is on this computer.")
    return Diagnosis(False, "Inkscape was not found. Install 1.2 or later from inkscape.org, and start it once.")


def _examine(profile: Path) -> Iterator[Diagnosis]:
    folder = extension_folder(profile)
    record, copies = Installation.read(folder), copies_in(profile / "extensions")
    if len(copies) > 1:
        places = " and ".join(map(str, copies))
        yield Diagnosis(False, f"Inkscape finds the extension more than once, in {places}. Keep one of them.")
    if unpacked := [copy for copy in copies if Package.is_in(copy)]:
        yield Diagnosis(True, f"The extension is the zip that is unpacked at {unpacked[0]}.")
        if current := Home.of(unpacked[0]).current():
            yield from _engine(engine_in(current.folder), profile)
        else:
            yield Diagnosis(False, f"It is not set up. In Inkscape, choose {ENTRY}.")
    elif record:
        yield _files(folder)
        yield from _engine(Engine(Path(record.python), cure=INSTALL), profile)
    elif checkouts := [copy for copy in copies if (copy / "Makefile").exists()]:
        yield Diagnosis(True, f"The extension is the checkout at {checkouts[0]}.")
        python = python_of(checkouts[0] / ".venv", sys.platform == "win32")
        yield from _engine(Engine(python, cure='Run "make demo" in the checkout.'), profile)
    else:
        yield Diagnosis(False, f"The extension is not installed in {profile}. {INSTALL}")


def _files(folder: Path) -> Diagnosis:
    for name, source in extension_files().items():
        try:
            if (folder / name).read_bytes() != source.read_bytes():
                return Diagnosis(False, f"{folder / name} is damaged, or from another version. {INSTALL}")
        except OSError as error:
            return Diagnosis(False, f"{folder / name} cannot be read: {error.strerror}. {INSTALL}")
    return Diagnosis(True, f"The extension is installed in {folder}.")


def _engine(engine: Engine, profile: Path) -> Iterator[Diagnosis]:
    python, cure = engine.python, engine.cure
    if not python.is_file():
        yield Diagnosis(False, f"The engine is missing: there is no {python}. {cure}")
        return
    if not engine.kernels and (trouble := out_of_reach(profile, python)):
        yield Diagnosis(False, trouble)
    try:
        compiled = run_in(python, LOAD_ENGINE, engine.environment).endswith("True")
    except MarkerError as error:
        yield Diagnosis(False, f"{error} Install Compact Marker again. {cure}")
        return
    yield Diagnosis(True, f"The engine starts: {python}.")
    if compiled:
        yield Diagnosis(True, "The kernels are compiled.")
    else:
        yield Diagnosis(False, f"The kernels are not compiled, so the next marker waits a minute or two. {cure}")
    if run_in(python, HAS_PICTURES, engine.environment).endswith("True"):
        yield Diagnosis(True, "Scans and photographs are traced.")
    else:
        yield Diagnosis(True, f'The extra "pictures", for scans and photographs, is not installed. {GET_PICTURES}')
    yield from _windows(engine)


def _windows(engine: Engine) -> Iterator[Diagnosis]:
    cure = "install your system's python3-tk package, or use a Python from uv or python.org."
    try:
        run_in(engine.python, "import tkinter", engine.environment)
    except MarkerError:
        yield Diagnosis(True, f"This Python has no tkinter, so runs show no progress window. For one, {cure}")
        return
    if fault := run_in(engine.python, OPEN_WINDOW, engine.environment):
        yield Diagnosis(False, f"Tk is broken, so runs show no progress window: {fault} To mend it, {cure}")
