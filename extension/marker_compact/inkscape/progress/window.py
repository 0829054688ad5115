"""The progress window, in Tk: the markers as they improve, the time left, and two buttons; or a question."""

import math
import time
import tkinter as tk
from collections.abc import Callable
from tkinter import ttk

import numpy as np

from marker_compact.inkscape.progress.question_page import QuestionPage
from marker_compact.inkscape.progress.state import Progress
from marker_compact.inkscape.progress.toolkit import INK, PAPER, BrokenTk, Presence, centre, dress, open_root
from marker_compact.model.folding import cloth_as_it_lies
from marker_compact.model.lay import Lay
from marker_compact.model.pattern import Point
from marker_compact.model.units import format_length
from marker_core import Marker

# Drawing takes time from the search, so it is done seldom and coarsely.
REFRESH_MS = 200
COARSE_PIXELS = 0.5
LINGER_SECONDS = 1.0
"""A question stays this long after its answer, as the next may follow once the pattern has been read again."""
BOLT = "#f1ede4"
TWO_PLIES = "#e6dcf0"
PIECE_COLOURS = ("#a9c8e8", "#f3cfa2", "#b9dcb4", "#e3bcd8", "#f0e29c", "#aededb")


def show(progress: Progress, done: Callable[[], bool]) -> None:
    """Keep a window open until the job is done or cancelled. With no display, return at once."""
    try:
        if root := open_root():
            ProgressWindow(root, progress, done)
            root.mainloop()
    except (BrokenTk, tk.TclError) as error:
        progress.window_fault = str(error)


def status(progress: Progress) -> str:
    if progress.compiling:
        return "Preparing the engine for this computer. This takes a minute or two, once."
    if progress.task:
        return progress.task
    if progress.stop.is_set() or progress.seconds_left == 0:
        return "Finishing..."
    if progress.seconds_left is None:
        return "Searching..."
    minutes, seconds = divmod(math.ceil(progress.seconds_left), 60)
    return f"{minutes} min {seconds} s left" if minutes else f"{seconds} s left"


class ProgressWindow:
    """It shows one page at a time: a question while one waits, and else the progress."""

    def __init__(self, root: tk.Tk, progress: Progress, done: Callable[[], bool]) -> None:
        self.root, self.progress, self.done = root, progress, done
        line = dress(root)
        self.presence = Presence(root)
        self.running = ProgressPage(root, progress, line)
        self.asking = QuestionPage(root, progress, self.presence, line)
        self.page: ProgressPage | QuestionPage | None = None
        self.asked_at = -math.inf
        root.bind("<Return>", lambda _: self.page and self.page.usual.invoke())
        root.bind("<Escape>", lambda _: progress.cancel())
        root.protocol("WM_DELETE_WINDOW", progress.cancel)
        self.refresh()

    def refresh(self) -> None:
        if self.done() or self.progress.cancelled:
            self.root.after(0, self.root.destroy)
            return
        self.root.after(REFRESH_MS, self.refresh)
        if self.progress.interview.current:
            self.asked_at = time.monotonic()
        is_between_questions = time.monotonic() < self.asked_at + LINGER_SECONDS
        page = self.asking if is_between_questions else self.running
        if page is self.page:
            page.refresh()
            return
        if self.page:
            self.page.pack_forget()
        self.page = page
        self.presence.wait_anew()
        self.root.title(page.title)
        page.pack(fill="both", expand=True)
        page.refresh()
        centre(self.root)
        page.usual.focus_set()


class ProgressPage(ttk.Frame):
    title = "Compact Marker progress"

    def __init__(self, root: tk.Tk, progress: Progress, line: int) -> None:
        super().__init__(root, padding=line * 2 // 3)
        self.progress, self.line = progress, line
        self.drawn: tuple[object, int, int] | None = None
        self.canvas = tk.Canvas(self, width=38 * line, height=24 * line, background=PAPER, highlightthickness=0)
        self.usual = ttk.Button(self, text="Stop and keep", command=progress.stop.set, default="active")
        self.bar = ttk.Progressbar(self, maximum=100, length=30 * line)
        if not progress.task:
            self.canvas.pack(fill="both", expand=True)
        self.bar.pack(fill="x", pady=line // 2)
        if not progress.task:
            self.usual.pack(side="right", padx=(line // 2, 0))
        if progress.can_cancel:
            ttk.Button(self, text="Cancel", command=progress.cancel).pack(side="right")
        self.status = ttk.Label(self, wraplength=22 * line)
        self.status.pack(side="left")

    def refresh(self) -> None:
        progress = self.progress
        self.status["text"] = status(progress)
        can_stop = not (progress.task or progress.compiling or progress.stop.is_set())
        self.usual["state"] = "normal" if can_stop else "disabled"
        left = progress.seconds_left
        share = progress.share if left is None or not progress.seconds else 1 - left / progress.seconds
        if share is None:
            self.bar["mode"] = "indeterminate"
            self.bar.step(4)
        else:
            self.bar.configure(mode="determinate", value=100 * share)
        lays, width, height = progress.lays, self.canvas.winfo_width(), self.canvas.winfo_height()
        if self.drawn is None or self.drawn[0] is not lays or self.drawn[1:] != (width, height):
            self.drawn = lays, width, height
            self.draw(sorted(lays.values(), key=lambda lay: -lay.marker.area), width, height)

    def draw(self, lays: list[Lay], width: int, height: int) -> None:
        """The figures on top, and under them the bolts side by side, at one scale."""
        canvas, line = self.canvas, self.line
        canvas.delete("all")
        if not lays:
            canvas.create_text(width / 2, height / 2, text="The marker will appear here.", fill=INK)
            return
        top, length = line * (len(lays) + 1), sum(lay.marker.length for lay in lays)
        scale = min(
            (width - line * (len(lays) + 1)) / length,
            (height - top - line) / max(lay.marker.bolt.width for lay in lays),
        )
        scale = max(scale, 1e-6)
        left = (width - length * scale - line * (len(lays) - 1)) / 2
        for row, lay in enumerate(lays):
            marker, colour = lay.marker, PIECE_COLOURS[row % len(PIECE_COLOURS)]
            y = line * (row + 1)
            figures = f"{lay.material}: {format_length(marker.length, self.progress.unit)} long"
            canvas.create_rectangle(line, y - line / 3, line * 5 / 3, y + line / 3, fill=colour, outline=INK)
            canvas.create_text(2 * line, y, anchor="w", fill=INK, text=f"{figures}, {marker.efficiency:.1f}% efficient")
            draw_marker(canvas, marker, (left, top), scale, colour, marker.length)
            left += marker.length * scale + line


def draw_marker(canvas: tk.Canvas, marker: Marker, corner: Point, scale: float, colour: str, end: float) -> None:
    """On its cloth as that lies, up to some end."""
    for box, is_doubled in cloth_as_it_lies(marker, end):
        corners = np.reshape(box, (2, 2)) * scale + corner
        canvas.create_rectangle(corners.ravel().tolist(), fill=TWO_PLIES if is_doubled else BOLT, outline=INK)
    # Large pieces first: a small one may lie in a cut-out.
    for placement in sorted(marker.placements, key=lambda placement: -placement.piece.outline.envelope.area):
        outline = placement.outline.simplify(COARSE_PIXELS / scale)
        for ring, fill in [(outline.exterior, colour), *((hole, BOLT) for hole in outline.interiors)]:
            points = np.asarray(ring.coords) * scale + corner
            canvas.create_polygon(points.ravel().tolist(), fill=fill, outline=INK)
