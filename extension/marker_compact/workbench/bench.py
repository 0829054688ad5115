"""The work that is open: its history, what it shows, and the one way in which it changes."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from marker_compact import job
from marker_compact.model import limits
from marker_compact.model.lay import Lay
from marker_compact.model.message import Setting, message_of
from marker_compact.model.record import NO_SIZE
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.settings.options import Options
from marker_compact.workbench.activity import Activity
from marker_compact.workbench.destination import Destination, marker_name
from marker_compact.workbench.history import File, History, Version
from marker_compact.workbench.plans import Plans
from marker_compact.workbench.readings import Readings, Shown
from marker_compact.workbench.recovery import Recovery
from marker_compact.workbench.typed import parsed
from marker_compact.workbench.views.additions import additions_json
from marker_compact.workbench.views.exports import exports_json
from marker_compact.workbench.views.markers import arrangement_json, lay_json
from marker_compact.workbench.wording import PageWording
from marker_core import MarkerError
from marker_core.dragging import NoRoom

Given = TypeVar("Given")
Result = TypeVar("Result")

UNSAVED_LISTED = 5
ASKED_ON_OPENING = ("password", "pages", "tiles")
"""If a file is refused for want of one of these, the page asks for it."""


class Bench:
    """Actions run one at a time. `state` and `shown` are replaced whole, so any thread may read them meanwhile."""

    def __init__(
        self, recovery: Recovery, destination: Destination, file: File | None = None, accepting: bool = False
    ) -> None:
        self.recovery, self.activity, self.readings = recovery, Activity(), Readings()
        self.unit: str | None = None
        self.history: History | None = None
        self.shown = Shown()
        self.plans = Plans()
        self.resumed = False
        self.waiting_file = file
        """One that has been given, and could not be opened yet."""
        self.accepting = accepting
        """The open questions of each file are accepted as it is opened."""
        self.first_file: File | None = None
        """The file that the work began with, for starting over."""
        self.grade_rules: bytes | None = None
        """A .rul file, uploaded for the DXF that follows it."""
        self.password: str | None = None
        """It is kept nowhere else."""
        self.finished: str | None = None
        self.result: bytes | None = None
        """The drawing that Done gave."""
        self._destination = destination
        self._unrecoverable: str | None = None
        self._turn = threading.Lock()
        self.state: dict[str, Any] = {"revision": 0}
        self._publish()

    def do(self, action: Callable[["Bench", Given], None], given: Given) -> None:
        with self._turn:
            if self.finished:
                raise MarkerError("The workbench has ended.")
            try:
                action(self, given)
            finally:
                self._publish()
                self.activity.end()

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
    def wording(self) -> PageWording:
        return PageWording(self.unit or "cm")

    @property
    def destination(self) -> Destination:
        return self._destination.of(self.first_file) if self.history else self._destination

    def options(self, version: Version) -> Options:
        """All of its settings that can be read."""
        options = parsed(version.settings, self.wording.unit)[0]
        sizes = {size: count for size, count in version.order.items() if size != NO_SIZE}
        return replace(options, sizes=sizes, copies=version.order.get(NO_SIZE), password=self.password)

    def start(self, history: History, subject: str, unit: str | None, replaces: str = "") -> None:
        """Take up other work. If that cannot be read, nothing changes."""
        unit = unit if unit and unit in MM_PER_UNIT else self.wording.unit
        options = replace(self.options(history.now), unit=unit)
        self.shown = self.readings.shown(history.now, options)
        self.history, self.unit, self.resumed = history, unit, bool(replaces)
        self.waiting_file = self.first_file = None
        self.plans = Plans()
        self.recovery.begin(subject, replaces)
        self.keep()

    def change(self, change: str, version: Version) -> None:
        """Go on to a new version. If that cannot be read, nothing changes."""
        assert self.history is not None
        self.go_to(self.history.followed_by(replace(version, change=change)))

    def drawing(self) -> bytes:
        """As it is shown."""
        return self.readings.drawing(self.now, self.wording.unit)

    def with_drawing(self, svg: bytes) -> Version:
        return replace(self.now, drawing=File(self.now.drawing.name, svg), poses={})

    def accept(self) -> None:
        """Answer each open question with the choice that was taken, which leaves the marker as it is."""
        taken = {id: question.taken for id, question in self.shown.questions.items() if not question.answered}
        if taken:
            self.change("Accept", self.with_drawing(job.with_answers(self.drawing(), taken)))

    def go_to(self, history: History) -> None:
        self.shown = self.readings.shown(history.now, self.options(history.now))
        self.history = history
        self.keep()

    def keep(self, saved: bool = False) -> None:
        if self.history is None or (len(self.history.versions) == 1 and not self.resumed):
            return  # A file that was only looked at is no unsaved work.
        try:
            self.recovery.keep(self.history, self.wording.unit, saved)
            self._unrecoverable = None
        except MarkerError as error:
            self._unrecoverable = f"Your changes are not being kept for recovery, so save them with Done. {error}"

    def refusal(self, error: MarkerError) -> dict[str, Any]:
        message = message_of(error)
        words = self.wording(message) + (' Switch on "Push others".' if isinstance(error, NoRoom) else "")
        named = [word.name for word in message.words if isinstance(word, Setting) and word.name in ASKED_ON_OPENING]
        return {"error": words, "cure": named[0] if named and self.waiting_file else None}

    def progress(self, lays: Sequence[Lay]) -> list[dict[str, Any]]:
        wording = self.wording
        return [lay_json(lay, self.readings.shapes, wording.unit) | arrangement_json(lay, (), wording) for lay in lays]

    def _publish(self) -> None:
        history, shown, wording, destination = self.history, self.shown, self.wording, self.destination
        version = history.now if history else Version(File("", b""))
        problems = parsed(version.settings, wording.unit)[1]
        unsaved = [] if history else self.recovery.unsaved()[:UNSAVED_LISTED]
        self.state = {
            "revision": self.state["revision"] + 1,
            "name": version.drawing.name or None,
            "pattern_key": shown.pattern.view and shown.pattern.view["key"],
            "markers_key": shown.markers and shown.markers.view["key"],
            "arrangements": shown.arrangements,
            "fields": shown.fields,
            "settings": version.settings,
            "problems": {key: wording(problem) for key, problem in problems.items()},
            "unit": wording.unit,
            "stale": (version.new_rules or version.new_pieces) and shown.markers is not None,
            "undo": history and history.to_undo,
            "redo": history and history.to_redo,
            "resumed": self.resumed,
            "unrecoverable": self._unrecoverable,
            "unsaved": [{"id": work.id, "name": work.name, "changed": work.changed} for work in unsaved],
            "destination": {
                "kind": destination.kind,
                "name": destination.path.name if destination.path else marker_name(version.drawing.name),
            },
            "additions": additions_json(shown.summary),
            "exports": exports_json(wording.unit),
            "planning": self.plans.as_json(wording),
            "upload_limit": limits.FILE_BYTES,
            "finished": self.finished,
        }
