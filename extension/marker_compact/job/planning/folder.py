"""The folder of a cut plan. It holds a whole plan at any moment, and a later plan goes on from its markers."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from marker_compact.job import replacing
from marker_compact.job.files import check_folder, make_folder, read_drawing
from marker_compact.job.opening import open_to_judge
from marker_compact.job.planning.papers import PAPERS, ROLLS_LEFT
from marker_compact.model.project import Project
from marker_compact.settings.options import Options
from marker_compact.store.authorship import is_written_marker
from marker_core import MarkerError
from marker_core.errors import name_list


class PlanFolder:
    def __init__(self, path: Path, outputs: replacing.Outputs, has_rolls: bool) -> None:
        """It refuses now what could not be written after the search."""
        self.path, self._outputs = path, outputs
        self._found: list[str] = []
        self._written: set[str] = set()
        check_folder(path)
        for name, kind in PAPERS.items() if path.is_dir() else ():
            if name != ROLLS_LEFT or has_rolls:
                outputs.check(path / name, kind)

    def earlier_markers(self) -> list[Project]:
        """Of any plan, as they now lie. One that cannot be opened is made anew."""
        markers = []
        for path in sorted(self.path.glob("*.svg")):
            with suppress(MarkerError):
                if path.is_file() and is_written_marker(file := read_drawing(path)):
                    project = open_to_judge(file, Options(mode="check")).project
                    markers += [project] * project.of_plan
                    self._found += [path.name] * project.of_plan
        return markers

    def write(self, files: Mapping[str, bytes]) -> None:
        """The markers that it wrote before, for the plan so far, and that are no longer cut, are taken out."""
        make_folder(self.path)
        kinds = {self.path / name: PAPERS.get(name, replacing.MARKER) for name in files}
        self._outputs.write({self.path / name: data for name, data in files.items()}, kinds)
        for name in self._written - files.keys() - set(self._found):
            with suppress(OSError):
                (self.path / name).unlink()
        self._written = set(files)

    @property
    def warnings(self) -> list[str]:
        earlier = [*self._found, *[ROLLS_LEFT] * (self.path / ROLLS_LEFT).exists()]
        if not (stale := [name for name in earlier if name not in self._written]):
            return []
        return [f"The folder also holds {name_list(stale)}, of an earlier plan. Cut only what the ticket names."]
