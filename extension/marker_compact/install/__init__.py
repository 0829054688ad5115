"""Put the extension into Inkscape's user folder, and take it out again."""

import contextlib
import shutil
import sys
from pathlib import Path

from marker_compact.install import engine
from marker_compact.install.files import RECORD, Installation, extension_files, extension_folder
from marker_compact.install.profiles import is_snap, out_of_reach, profile_folders
from marker_compact.job.files import write_all
from marker_compact.launcher.set_up.package import Package
from marker_core import MarkerError

__all__ = ["install", "uninstall"]

# Beside extensions/, not in it: Inkscape walks all of that folder each time it starts.
OWN_ENGINE = "compact-marker-engine"


def install() -> str:
    """Install for each Inkscape found, and compile the kernels. Returns what to tell the user."""
    profiles = profile_folders()
    try:
        for profile in profiles:
            _refuse_strangers(extension_folder(profile))
        for profile in profiles:
            _install_in(profile)
    except OSError as error:
        raise MarkerError(
            f"Could not install: {error}. Make that folder writable, or set INKSCAPE_PROFILE_DIR to the folder "
            'that Inkscape shows as "User config" under Edit → Preferences → System.'
        ) from error
    places = "".join(f"Installed in {extension_folder(profile)}\n" for profile in profiles)
    places += "".join(f"{trouble}\n" for profile in profiles if (trouble := out_of_reach(profile, sys.executable)))
    where = " from the Finder" if sys.platform == "darwin" else ""
    return places + f"Start Inkscape anew{where}, and choose Extensions → Compact Marker."


def uninstall() -> str:
    """Remove what `install` made, and nothing else. Returns what to tell the user."""
    lines = []
    for profile in profile_folders():
        folder = extension_folder(profile)
        if (record := Installation.read(folder)) is None:
            lines.append(f"Nothing was installed in {folder}")
            continue
        try:
            _remove(folder, record.files)
            if record.own_engine:
                _remove_engine(profile)
            _remove(folder, [RECORD])
        except OSError as error:
            raise MarkerError(f"Could not uninstall: {error}. Close Inkscape, and try again.") from error
        lines.append(f"Removed from {folder}" + (", where your own files remain" if folder.exists() else ""))
    return "\n".join(lines)


def _refuse_strangers(folder: Path) -> None:
    """Never write over a file that we did not put there, as in a checkout that is linked in under our name."""
    if Package.is_in(folder):
        raise MarkerError(
            f"{folder} was unpacked from the zip, and has its own Set Up. Use that, "
            'or remove the engine with it, delete the folder, and run "install" again.'
        )
    if (folder / RECORD).exists():
        return
    if taken := [name for name in extension_files() if (folder / name).exists()]:
        raise MarkerError(
            f'{folder} already holds {taken[0]}, and "install" did not put it there. '
            "Move that folder or link away, and install again."
        )


def _install_in(profile: Path) -> None:
    folder, files = extension_folder(profile), extension_files()
    earlier, own_engine = Installation.read(folder), engine.depends_on_clone() or is_snap(profile)
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    if own_engine:
        python = engine.copy_environment(profile / OWN_ENGINE)
    else:
        python = Path(sys.executable)
        if earlier and earlier.own_engine:
            _remove_engine(profile)
    # The record comes first, so that an install that is cut short can be repeated or undone.
    write_all({folder / RECORD: Installation(str(python), list(files), own_engine).as_bytes()})
    write_all({folder / name: source.read_bytes() for name, source in files.items()})
    if earlier:
        _remove(folder, [name for name in earlier.files if name not in files])
    engine.compile_kernels(python)


def _remove(folder: Path, names: list[str]) -> None:
    """Remove these files, and the folders that are then empty."""
    for name in names:
        (folder / name).unlink(missing_ok=True)
    for parent in sorted({parent for name in names for parent in Path(name).parents}, reverse=True):
        with contextlib.suppress(OSError):
            (folder / parent).rmdir()


def _remove_engine(profile: Path) -> None:
    with contextlib.suppress(FileNotFoundError):
        shutil.rmtree(profile / OWN_ENGINE)
