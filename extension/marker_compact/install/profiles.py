"""Where Inkscape keeps a user's files."""

import os
import sys
from pathlib import Path

FLATPAK_ID = "org.inkscape.Inkscape"
SYSTEM_FLATPAK = Path("/var/lib/flatpak/app") / FLATPAK_ID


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
    snap = home / "snap/inkscape/current/.config/inkscape"
    signs = {
        ordinary: [ordinary],
        # A Flatpak has no folder in the home until it first runs.
        flatpak: [flatpak.parent.parent, home / ".local/share/flatpak/app" / FLATPAK_ID, SYSTEM_FLATPAK],
        snap: [snap],
    }
    return [folder for folder, paths in signs.items() if any(path.is_dir() for path in paths)] or [ordinary]


def is_sandboxed(profile: Path) -> bool:
    """A Flatpak or a snap has a /usr of its own, so a Python from the system's is out of its reach."""
    return FLATPAK_ID in profile.parts or "snap" in profile.parts
