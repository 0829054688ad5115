"""Where Inkscape keeps a user's files."""

import os
import sys
from pathlib import Path

FLATPAK_ID = "org.inkscape.Inkscape"
SYSTEM_FLATPAK = Path("/var/lib/flatpak/app") / FLATPAK_ID
SNAP = "snap/inkscape"


def profile_folders() -> list[Path]:
    """The user folder of each Inkscape on this computer; with none, where an ordinary one will look."""
    if stated := os.environ.get("INKSCAPE_PROFILE_DIR"):
        return [Path(stated).expanduser().absolute()]
    home = Path.home()
    if sys.platform == "win32":
        return [Path(os.environ.get("APPDATA") or home / "AppData/Roaming") / "inkscape"]
    if sys.platform == "darwin":
        return [home / "Library/Application Support/org.inkscape.Inkscape/config/inkscape"]
    ordinary = Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config") / "inkscape"
    flatpak = home / ".var/app" / FLATPAK_ID / "config/inkscape"
    snap = home / SNAP / "common"
    signs = {
        ordinary: [ordinary],
        # A Flatpak has no folder in the home until it first runs.
        flatpak: [flatpak.parent.parent, home / ".local/share/flatpak/app" / FLATPAK_ID, SYSTEM_FLATPAK],
        snap: [snap.parent],
    }
    return [folder for folder, paths in signs.items() if any(path.is_dir() for path in paths)] or [ordinary]


def is_snap(profile: Path) -> bool:
    return profile.is_relative_to(Path.home() / SNAP)


def out_of_reach(profile: Path, python: str | Path) -> str | None:
    """What to do, if this Inkscape's sandbox hides the Python that an environment links to.

    A Flatpak has a /usr of its own. A snap sees only its own folder and what is not hidden in the home.
    """
    real, home = Path(python).resolve(), Path.home().resolve()
    if is_snap(profile):
        hidden = not real.is_relative_to(home) or real.relative_to(home).parts[0].startswith(".")
    else:
        hidden = FLATPAK_ID in profile.parts and real.is_relative_to("/usr")
    if not hidden:
        return None
    return (
        f"The Inkscape of {profile} runs in a sandbox, which hides {real}. "
        'Run "marker-compact uninstall", unpack the zip of Compact Marker there, and choose its Set Up.'
    )
