"""The work that is open: its history, what it shows, and the one way in which it changes."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from marker_compact import edits, job
from marker_compact.edits import Edit
from marker_compact.job.moving import HandMoves
from marker_compact.model import limits
from marker_compact.model.message import Refusal, message_of
from marker_compact.model.project import DEFAULT_UNIT, Project
from marker_compact.model.units import parse_length
from marker_compact.settings.options import Options
from marker_compact.workbench.activity import Activity
from marker_compact.workbench.destination import Destination, marker_name
from marker_compact.workbench.fields import search_fields
from marker_compact.workbench.history import File, History, Source, Version
from marker_compact.workbench.plans import Plans
from marker_compact.workbench.recovery import Recovery
from marker_compact.workbench.views.exports import exports_json
from marker_compact.workbench.views.shown import Shown, shown_by
from marker_compact.workbench.wording import PageWording, usual_width
from marker_core import MarkerError

Given = TypeVar("Given")
Result = TypeVar("Result")

UNSAVED_LISTED = 5


class Lacking(Refusal):
    """A file was refused for want of something that the page then asks for."""

    def __init__(self, error: MarkerError, lacks: str) -> None:
        super().__init__(message_of(error))
        self.lacks = lacks


@dataclass(frozen=True)
class Waiting:
    """Such a file, and what is to be done with it."""

    source: Source
    use: Callable[["Bench", Source], None]


class Bench:
    """Actions run one at a time. `state` and `shown` are replaced whole, so any thread may read them meanwhile."""

    def __init__(
        self, recovery: Recovery, destination: Destination, file: File | None = None, accepting: bool = False
    ) -> None:
        self.recovery, self.activity = recovery, Activity()
        self.local_unit = DEFAULT_UNIT
        """For a file that has none of its own."""
        self.history: History | None = None
        self.search = Options()
        """Only its time, seed, threads and rounds count. They are of this computer, and not of the project."""
        self.shown, self.plans = Shown(), Plans()
        self.hand_moves: dict[str, HandMoves] = {}
        self.resumed = False
        self.given_file = file
        """The one that the workbench was started with. It is opened when a page comes."""
        self.accepting = accepting
        """The open questions of each file are accepted as it is opened."""
        self.first_file: File | None = None
        """The file that the work began with, for starting over."""
        self.waiting: Waiting | None = None
        self.grade_rules: bytes | None = None
        """A .rul file, uploaded for the DXF that follows it."""
        self.passwords: dict[str, str] = {}
        """By their files' digests. They are kept nowhere else."""
        self.finished: str | None = None
        self.result: bytes | None = None
        """The drawing that Done gave."""
        self._destination = destination
        self._work = ""
        self._unrecoverable: str | None = None
        self._turn = threading.Lock()
        self.state: dict[str, Any] = {"revision": 0}
        self._publish()
        self.activity.revision = self.state["revision"]

    def do(self, action: Callable[["Bench", Given], None], given: Given) -> None:
        with self._turn:
            if self.finished:
                raise MarkerError("The workbench has ended.")
            try:
                action(self, given)
            finally:
                self._publish()
                self.activity.end()
                self.activity.revision = self.state["revision"]

    def look(self, question: Callable[["Bench", Given], Result], given: Given) -> Result:
        """For what changes nothing."""
        with self._turn:
            try:
                return question(self, given)
            finally:
                self.activity.end()

    @property
    def now(self) -> Version:
        if self.history is None:
            raise MarkerError("No pattern is open. Open one first.")
        return self.history.now

    @property
    def project(self) -> Project:
        return self.now.project

    @property
    def unit(self) -> str:
        return self.project.unit if self.history else self.local_unit

    @property
    def wording(self) -> PageWording:
        return PageWording(self.unit)

    @property
    def destination(self) -> Destination:
        return self._destination.of(self.first_file) if self.history else self._destination

    def start(self, history: History, subject: str, replaces: str = "") -> None:
        """Take up other work, and leave behind all that was for the last."""
        self.shown = shown_by(history.now, self.shown)
        self.history, self.resumed, self._work = history, bool(replaces), secrets.token_hex(4)
        self.given_file = self.first_file = None
        self.plans, self.hand_moves = Plans(), {}
        self.recovery.begin(subject, replaces)
        self.keep()

    def edit(self, change: str, *made: Edit, **more: Any) -> None:
        """`change` names it for Undo. `more` are other fields of the new version."""
        project = edits.apply(self.project, *made)
        for cloth in project.cloths:
            if not cloth.rules.width:
                width = parse_length(usual_width(project.unit))
                project = edits.apply(project, edits.SetRules(cloth.material, {"width": width}))
        self.change(change, project, **more)

    def change(self, change: str, project: Project, **more: Any) -> None:
        """Go on to a new version, unless nothing is new in it."""
        version = replace(replace(self.now, news=()), project=project, change=change, **more)
        if self.history and (more or project != self.project):
            self.go_to(self.history.followed_by(version))

    def go_to(self, history: History) -> None:
        self.shown = shown_by(history.now, self.shown)
        self.history = history
        self.keep()

    def drawing(self) -> bytes:
        """As it is shown. One in which nothing was changed is given back as it came."""
        drawing = self.now.drawing
        if self.project == drawing.opened.project:
            return drawing.file.data
        return job.save(drawing.opened.canvas, self.project, self.wording)

    def keep(self, history: History | None = None, saved: bool = False) -> None:
        """For recovery: the present history, or one that a search is on its way to."""
        history = history or self.history
        if history is None or (len(history.versions) == 1 and not self.resumed):
            self.recovery.forget()  # A file that was only looked at is no unsaved work.
            return
        try:
            self.recovery.keep(history, self.search, saved)
            self._unrecoverable = None
        except MarkerError as error:
            self._unrecoverable = f"Your changes are not being kept for recovery, so save them with Done. {error}"

    def _publish(self) -> None:
        history, shown, destination = self.history, self.shown, self.destination
        file = history.now.drawing.file if history else File("", b"")
        unsaved = [] if history else self.recovery.unsaved()[:UNSAVED_LISTED]
        self.state = {
            "revision": self.state["revision"] + 1,
            "work": self._work,
            "name": file.name or None,
            "patterns_key": shown.patterns["key"],
            "markers_key": shown.markers["key"],
            "cloths": shown.cloths,
            "problem": shown.problem,
            "search": search_fields(self.search, self.unit),
            "unit": self.unit,
            "undo": history and history.to_undo,
            "redo": history and history.to_redo,
            "news": history.now.news if history else (),
            "resumed": self.resumed,
            "unrecoverable": self._unrecoverable,
            "unsaved": [{"id": work.id, "name": work.name, "changed": work.changed} for work in unsaved],
            "destination": {
                "kind": destination.kind,
                "name": destination.path.name if destination.path else marker_name(file),
            },
            "exports": exports_json(self.unit),
            "planning": history and self.plans.as_json(self.project),
            "upload_limit": limits.FILE_BYTES,
            "finished": self.finished,
        }
