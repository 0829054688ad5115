"""The files that Inkscape needs, and the record of where they were put."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from marker_compact.launcher.engine import INSTALL_RECORD as RECORD

PACKAGE = Path(__file__).resolve().parent.parent
FOLDER = "compact-marker"


def extension_folder(profile: Path) -> Path:
    return profile / "extensions" / FOLDER


def extension_files() -> dict[str, Path]:
    """The dialogs, the script and its launcher, by their path in the extension's folder, which is like the checkout."""
    shipped = PACKAGE / "shipped"
    root = shipped if shipped.is_dir() else PACKAGE.parent.parent
    found = [root / "marker_compact.inx", root / "extension/compact_marker.py", *sorted(root.glob("extension/*.inx"))]
    launcher = [PACKAGE / "__init__.py", *sorted(PACKAGE.glob("launcher/**/*.py"))]
    return {
        **{path.relative_to(root).as_posix(): path for path in found},
        **{f"extension/{path.relative_to(PACKAGE.parent).as_posix()}": path for path in launcher},
    }


@dataclass(frozen=True)
class Installation:
    """What `install` made. The script reads `python` from it, and `uninstall` removes nothing but what it names."""

    python: str
    files: list[str]
    own_engine: bool
    """Whether `install` made the environment that `python` lies in."""
    format: int = 1

    @classmethod
    def read(cls, folder: Path) -> "Installation | None":
        try:
            stored = json.loads((folder / RECORD).read_text(encoding="utf-8"))
            return cls(str(stored["python"]), [str(name) for name in stored["files"]], bool(stored["own_engine"]))
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def as_bytes(self) -> bytes:
        return json.dumps(asdict(self), indent=2).encode()
