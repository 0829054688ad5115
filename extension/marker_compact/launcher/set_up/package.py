"""What the zip brings for making an engine, and what is still to be downloaded."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path

from marker_compact.launcher import LaunchError

FOLDER = "engine"
LOCK = "requirements.lock"
WHEELS = "wheels.txt"

# Rounded up from the largest of Linux, macOS and Windows.
LIBRARIES_MB = 140
PYTHON_MB = 60
DISK_MB = 1000

DOWNLOADS = (
    f"It downloads the engine's libraries with pip, about {LIBRARIES_MB} MB.",
    f"If Inkscape's Python will not do, it downloads another, about {PYTHON_MB} MB more.",
    f"It needs {DISK_MB / 1000:g} GB of free disk, a few minutes, and no administrator.",
)
PICTURES_MB = 100
PICTURES = "Read scans and photographs too"
PICTURE_PACKAGES = ("opencv-python-headless", "rapidocr")
"""The extra `pictures`. They are installed without their own dependencies: the engine has those that are used, and
another has no wheel for the newest Python."""
ON_A_MAC = (
    "A Mac needs macOS 12 (10.15 with an Intel processor).",
    "There, start Inkscape from the Finder: from a terminal it may run no extension.",
)


@dataclass(frozen=True)
class Package:
    product: Path
    """Our own wheel."""
    pip: Path
    """pip's wheel, which runs as it is. Few of Inkscape's Pythons have a pip."""
    old_pip: Path
    """For a Python that is too old for `pip`. No one release runs on both 3.8 and 3.15."""
    lock: Path

    @staticmethod
    def is_in(extension: Path) -> bool:
        return (extension / FOLDER).is_dir()

    @classmethod
    def read(cls, extension: Path) -> Package:
        """A zip that is unpacked over an older one leaves the older wheels, so their list says which count."""
        folder = extension / FOLDER
        try:
            product, pip, old_pip = (folder / WHEELS).read_text(encoding="utf-8").split()
            package = cls(folder / product, folder / pip, folder / old_pip, folder / LOCK)
            for path in (package.product, package.pip, package.old_pip, package.lock):
                path.stat()
        except (OSError, ValueError) as error:
            raise LaunchError(f"{folder} is damaged: {error}. Unpack the whole zip of Compact Marker again.") from error
        return package

    @property
    def digest(self) -> str:
        """Of all that decides what the engine is."""
        return hashlib.sha256(self.product.read_bytes() + self.lock.read_bytes()).hexdigest()
