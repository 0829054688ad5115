"""Real markers of one pattern, for any sizes and any cloth."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any

from marker_compact import job
from marker_compact.job.opening import open_drawing, order_of
from marker_compact.job.planning.quantities import Size
from marker_compact.model.message import Refusal, Text
from marker_compact.model.order import MaterialOrder
from marker_compact.model.question import Question
from marker_compact.model.record import Drawing
from marker_compact.order.make import unit_for
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options

Garments = Mapping[Size, int]
ON_A_BOLT = (("", NONE),)
"""The question is of cloth from a roll, whatever remnants the drawing has."""


@dataclass(frozen=True)
class Listener:
    """How a front end follows a long job, and ends it early. It may be called from any thread."""

    on_step: Callable[[Text], None] = lambda text: None
    on_compile: Callable[[], None] = lambda: None
    stop: threading.Event = field(default_factory=threading.Event)


class Nester:
    def __init__(self, source: bytes, options: Options, listener: Listener) -> None:
        self.source, self.options, self.listener = source, replace(options, mode="nest", cloth=ON_A_BOLT), listener
        self._first_reading = job.read(source, self.options)
        self._readings: dict[frozenset[Size], Drawing] = {}
        self.unit = unit_for(self._first_reading, options)
        self.warnings: dict[Text, None] = {}
        self.questions: dict[str, Question] = {}

    @cached_property
    def sizes(self) -> list[Size]:
        """The pattern's sizes, the smallest first; None alone if it has none."""
        areas: dict[str, float] = {}
        for drawn in (*self._first_reading.pieces, *self._first_reading.unselected):
            if drawn.size:
                areas[drawn.size] = max(areas.get(drawn.size, 0), drawn.outline.area)
        return [*sorted(areas, key=areas.__getitem__)] or [None]

    @contextmanager
    def refusing_in_its_unit(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            refusal.unit = self.unit
            raise

    def load_engine(self) -> None:
        from marker_core import kernels

        if not kernels.compiled():
            self.listener.on_compile()
            kernels.compile_all()
        import_module("marker_core.modes")

    def orders(self, garments: Garments, **changes: Any) -> list[MaterialOrder]:
        """What each material's marker would hold. `changes` are fields of the options."""
        options = self._options(garments, **changes)
        if (key := frozenset(garments)) not in self._readings:
            self._readings[key] = open_drawing(self.source, options)[0]
        order = order_of(self._readings[key], options)
        self.questions |= {each.id: each for each in order.asked if not each.answered}
        self.warnings |= dict.fromkeys(each.text for each in order.findings)
        return [material for material in order.materials if not material.idle]

    def drawn(self, garments: Garments, seconds: float, start: bytes | None = None, **changes: Any) -> job.Outcome:
        """A marker with its drawing. `start` is an earlier drawing of the same, to go on from."""
        options = self._options(garments, time=seconds, **changes)
        return job.run(start or self.source, options, stop=self.listener.stop)

    def _options(self, garments: Garments, **changes: Any) -> Options:
        sizes = {size: count for size, count in garments.items() if size is not None}
        # What is changed holds for every material. Each keeps the rest of its own rules.
        by_material = {
            material: {key: value for key, value in rules.items() if key not in changes}
            for material, rules in self.options.by_material.items()
        }
        return replace(self.options, sizes=sizes, copies=garments.get(None, 1), by_material=by_material, **changes)
