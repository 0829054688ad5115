"""Put the dialogs and Inkscape's script into the wheel, for `marker-compact install`."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShipExtension(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A checkout may be linked into Inkscape, which would find a second set of dialogs in its .venv.
        if version == "editable":
            return
        root = Path(self.root)
        for path in [*root.glob("*.inx"), *root.glob("extension/*.inx"), root / "extension/compact_marker.py"]:
            build_data["force_include"][str(path)] = f"marker_compact/shipped/{path.relative_to(root).as_posix()}"
