"""Which question is shown, and what has been chosen. The job is told at once of a choice that changes its reading."""

import queue
from collections.abc import Mapping, Sequence

from marker_compact.model.sketch import PicturedQuestion


class Interview:
    """The job calls `ask` in its own thread, and waits there. The window calls the rest, while there is a `current`."""

    def __init__(self) -> None:
        self.passed: list[PicturedQuestion] = []
        self.waiting: list[PicturedQuestion] = []
        self.chosen: dict[str, str] = {}
        """By the questions' ids. A choice is kept when the user goes back over it."""
        self.left_open: set[str] = set()
        self._told: dict[str, str] = {}
        self._replies: queue.SimpleQueue[Mapping[str, str | None]] = queue.SimpleQueue()

    def ask(self, questions: Sequence[PicturedQuestion]) -> Mapping[str, str | None]:
        seen = self.left_open | {each.question.id for each in self.passed}
        if not (new := [each for each in questions if each.question.id not in seen]):
            return {}
        self.waiting = new
        return self._replies.get()

    @property
    def current(self) -> PicturedQuestion | None:
        return next(iter(self.waiting), None)

    def choice_for(self, pictured: PicturedQuestion) -> str:
        choice = self.chosen.get(pictured.question.id, "")
        return choice if pictured.question.offers(choice) else pictured.question.taken

    def choose(self, choice: str) -> None:
        self.chosen[self.waiting[0].question.id] = choice

    def go_on(self) -> None:
        if self._pass_on() or not self.waiting:
            self._reply()

    def go_back(self) -> None:
        self.waiting.insert(0, self.passed.pop())

    def accept_the_rest(self) -> None:
        """A question that the choice shown for this one raises is still asked, as nobody has seen it."""
        while self.waiting:
            self._pass_on()
        self._reply()

    def leave_the_rest(self) -> None:
        self.left_open |= {each.question.id for each in self.waiting}
        self._reply()

    def _pass_on(self) -> bool:
        """Whether the job was read with another choice, and so may now have other questions."""
        pictured = self.waiting.pop(0)
        self.passed.append(pictured)
        return self.choice_for(pictured) != self._told.get(pictured.question.id, pictured.question.taken)

    def _reply(self) -> None:
        answers = {each.question.id: self.choice_for(each) for each in self.passed}
        taken_back = dict.fromkeys(self._told)
        self._told, self.waiting = answers, []
        self._replies.put({**taken_back, **answers})
