"""What a running job and its window tell each other."""

import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from marker_compact.inkscape.progress.interview import Interview
from marker_compact.inkscape.wording import DialogWording, WindowlessWording
from marker_compact.model.lay import Lay
from marker_compact.model.message import Text
from marker_compact.model.sketch import PicturedQuestion


@dataclass
class Progress:
    seconds: float | None
    """The job's time limit; None if it stops by count."""
    unit: str
    task: str | None = None
    """What a job is doing that has no marker to show or to keep."""
    share: float | None = None
    """Of such a job, the part that is done."""
    can_cancel: bool = True
    compiling: bool = False
    started: float = field(default_factory=time.monotonic)
    lays: dict[str, Lay] = field(default_factory=dict)
    """The best so far of each material. It is replaced, never changed, so the window needs no lock."""
    stop: threading.Event = field(default_factory=threading.Event)
    cancelled: bool = False
    interview: Interview = field(default_factory=Interview)
    window_fault: str | None = None
    """Why no window opened, though there is a screen."""
    lacks_tk: bool = False

    def ask(self, questions: Sequence[PicturedQuestion]) -> Mapping[str, str | None]:
        """The job's `Asker`."""
        answers = self.interview.ask(questions)
        if answers or self.interview.left_open:
            self.started = time.monotonic()
        return answers

    def begin_compiling(self) -> None:
        self.compiling = True

    def improve(self, lay: Lay) -> None:
        self._end_compiling()
        self.lays = {**self.lays, lay.material: lay}

    def step(self, task: Text) -> None:
        self._end_compiling()
        self.task = DialogWording(self.unit)(task)

    def _end_compiling(self) -> None:
        if self.compiling:
            self.started, self.compiling = time.monotonic(), False

    def cancel(self) -> None:
        if self.can_cancel:
            self.cancelled = True
            self.stop.set()

    def wording_in(self, unit: str) -> DialogWording:
        """The job's wording. The window takes its unit, which is known once the drawing has been read."""
        self.unit = unit
        return WindowlessWording(unit) if self.could_not_ask else DialogWording(unit)

    @property
    def could_not_ask(self) -> bool:
        return bool(self.interview.left_open and (self.lacks_tk or self.window_fault))

    @property
    def seconds_left(self) -> float | None:
        if self.compiling or self.seconds is None:
            return None
        return max(0.0, self.started + self.seconds - time.monotonic())
