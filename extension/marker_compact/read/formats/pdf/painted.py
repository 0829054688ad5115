"""What a page or a form paints, in millimetres with y down."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from marker_compact.read.formats.pdf.paths import Clip, Subpath
from marker_compact.read.pages.boxes import Box
from marker_compact.read.pages.page import Lettering, Paint


@dataclass(eq=False)
class Stroke:
    """One subpath with its pen. Those of one path have the same `path`."""

    subpath: Subpath
    pen: Paint
    path: int

    @property
    def bounds(self) -> Box:
        return self.subpath.bounds


@dataclass(eq=False)
class Picture:
    bounds: Box


class Painted(NamedTuple):
    thing: Stroke | Lettering | Picture
    at: complex
    clip: Clip


@dataclass
class Painting:
    things: list[Painted] = field(default_factory=list)

    @cached_property
    def _bounds(self) -> np.ndarray:
        own = np.array([each.thing.bounds for each in self.things]).reshape(-1, 4)
        places = np.array([each.at for each in self.things], complex).view(float).reshape(-1, 2)
        return own + np.tile(places, 2)

    def shown(self, at: complex, clip: Clip) -> list[Painted]:
        """A finished form, moved to `at`, as far as it shows through `clip`."""
        box = np.array(clip.box) - (at.real, at.imag, at.real, at.imag)
        showing = ((self._bounds[:, :2] <= box[2:]) & (self._bounds[:, 2:] >= box[:2])).all(axis=1)
        things = [self.things[index] for index in np.flatnonzero(showing)]
        clips = {inner: clip.within(inner, at) for inner in {each.clip for each in things}}
        return [Painted(each.thing, each.at + at, clips[each.clip]) for each in things]
