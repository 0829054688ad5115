"""The picture beside a question, in Tk. The wheel zooms it, and a drag moves it."""

import math
import tkinter as tk
from tkinter import font

import numpy as np
from numpy.typing import ArrayLike, NDArray

from marker_compact.inkscape.progress.toolkit import INK, PAPER, SCREEN_SHARE
from marker_compact.model.sketch import Lettering, PicturedQuestion

RING, TINT, FAINT = "#a21caf", "#f3e3f7", "#aab2ba"
FILLED = 0.88
"""The share of the picture that the view fills, so that a ring at its edge is whole."""
ZOOM_STEP, MOST_ZOOM = 1.3, 200.0
MOST_STROKES, MOST_WORDS = 6000, 600
"""Tk draws this many in a blink. The largest are drawn, and zooming in brings the others."""
LEGIBLE_PIXELS, LARGEST_LETTERS = 6, 200
"""Smaller words are shown as a line."""


class SketchView(tk.Canvas):
    def __init__(self, parent: tk.Misc, line: int) -> None:
        height = min(32 * line, round(SCREEN_SHARE * parent.winfo_screenheight()))
        super().__init__(parent, width=height * 6 // 5, height=height, background=PAPER, highlightthickness=0)
        self.line = line
        self.family = font.nametofont("TkDefaultFont", self).actual("family")
        self.pictured: PicturedQuestion | None = None
        self.boxes = np.empty((0, 4))
        self.zoom, self.middle, self.grip = 1.0, np.zeros(2), np.zeros(2)
        self.is_due = False
        self.bind("<Configure>", lambda _: self._draw_soon())
        self.bind("<Button-1>", self._take_hold)
        self.bind("<B1-Motion>", self._drag)
        self.bind("<MouseWheel>", lambda event: self._zoom_at(event, closer=event.delta > 0))
        self.bind("<Button-4>", lambda event: self._zoom_at(event, closer=True))
        self.bind("<Button-5>", lambda event: self._zoom_at(event, closer=False))

    def show(self, pictured: PicturedQuestion) -> None:
        self.pictured, self.zoom = pictured, 1.0
        self.middle = np.reshape(pictured.view or (0, 0, 0, 0), (2, 2)).mean(axis=0)
        boxes = [(*stroke.points.min(axis=0), *stroke.points.max(axis=0)) for stroke in pictured.sketch.strokes]
        self.boxes = np.reshape(boxes, (-1, 4))
        self._draw_soon()

    @property
    def _size(self) -> NDArray[np.float64]:
        return np.array([self.winfo_width(), self.winfo_height()], dtype=float)

    @property
    def _scale(self) -> float:
        """Pixels to the millimetre."""
        left, top, right, bottom = (self.pictured and self.pictured.view) or (0, 0, 1, 1)
        return float(self.zoom * FILLED * min(self._size / np.maximum([right - left, bottom - top], 1)))

    def _pixels(self, points: ArrayLike) -> list[float]:
        on_screen = (np.asarray(points) - self.middle) * self._scale + self._size / 2
        return [float(value) for value in on_screen.ravel()]

    def _take_hold(self, event: "tk.Event[tk.Canvas]") -> None:
        self.grip = np.array([event.x, event.y])

    def _drag(self, event: "tk.Event[tk.Canvas]") -> None:
        self.middle = self.middle - (np.array([event.x, event.y]) - self.grip) / self._scale
        self._take_hold(event)
        self._draw_soon()

    def _zoom_at(self, event: "tk.Event[tk.Canvas]", closer: bool) -> None:
        from_middle = np.array([event.x, event.y]) - self._size / 2
        under_pointer = self.middle + from_middle / self._scale
        self.zoom = float(np.clip(self.zoom * ZOOM_STEP ** (1 if closer else -1), 1 / MOST_ZOOM, MOST_ZOOM))
        self.middle = under_pointer - from_middle / self._scale
        self._draw_soon()

    def _draw_soon(self) -> None:
        if not self.is_due:
            self.is_due = True
            self.after_idle(self._draw)

    def _draw(self) -> None:
        self.is_due = False
        self.delete("all")
        if (pictured := self.pictured) is None:
            return
        if pictured.view is None:
            self.create_text(*(self._size / 2), text="Nothing is drawn that this could point at.", fill=INK)
            return
        for outline in pictured.pieces:
            self.create_polygon(self._pixels(outline.exterior.coords), fill=TINT)
        reach = self._size / 2 / self._scale
        low, high = self.middle - reach, self.middle + reach
        in_view = np.flatnonzero((self.boxes[:, 2:] >= low).all(axis=1) & (self.boxes[:, :2] <= high).all(axis=1))
        extents = (self.boxes[in_view, 2:] - self.boxes[in_view, :2]).max(axis=1)
        for index in sorted(in_view[np.argsort(-extents)[:MOST_STROKES]]):
            stroke = pictured.sketch.strokes[index]
            self.create_line(self._pixels(stroke.points), fill=stroke.colour or INK, dash=(4, 3) * stroke.dashed)
        near = (each for each in pictured.sketch.words if _meets(each, low, high))
        for words in sorted(near, key=lambda each: -each.size)[:MOST_WORDS]:
            self._write(words)
        for ring in pictured.rings:
            (x, y), radius = self._pixels(ring), self.line
            self.create_oval(x - radius, y - radius, x + radius, y + radius, outline=RING, width=max(2, radius // 6))

    def _write(self, words: Lettering) -> None:
        x, y, to_x, to_y = self._pixels([words.start, words.toward])
        pixels = round(words.size * self._scale)
        if pixels < LEGIBLE_PIXELS:
            self.create_line(x, y, to_x, to_y, fill=FAINT)
        elif pixels < LARGEST_LETTERS:
            angle = math.degrees(math.atan2(y - to_y, to_x - x))
            self.create_text(x, y, text=words.text, anchor="sw", angle=angle, fill=INK, font=(self.family, -pixels))


def _meets(words: Lettering, low: NDArray[np.float64], high: NDArray[np.float64]) -> bool:
    ends = np.array([words.start, words.toward])
    return bool((ends.max(axis=0) + words.size >= low).all() and (ends.min(axis=0) - words.size <= high).all())
