"""Tk, which may be broken: a Python that was moved or badly packed imports tkinter, and then finds no Tcl."""

import math
import time
import tkinter as tk
from tkinter import font, ttk

NO_SCREEN = ("no display name", "couldn't connect to display")
PAPER, INK, BAR = "#ffffff", "#22303c", "#3b76b5"
SCREEN_SHARE = 0.62
"""Of its height, for a picture or a table. It leaves room for the buttons and for a task bar."""
FIRST_PATIENCE = 15.0
"""Seconds. Whoever has just pressed Apply has a hand on the mouse; a script in batch mode has none."""
LATER_PATIENCE = 900.0
"""Seconds since the last sign of life, by when its user has walked away."""


class BrokenTk(Exception):
    pass


def open_root() -> tk.Tk | None:
    """None where there is no screen, which is no fault: Inkscape may run in batch mode."""
    try:
        return tk.Tk(className="compact-marker")
    except tk.TclError as error:
        if str(error).startswith(NO_SCREEN):
            return None
        raise BrokenTk(f"{str(error).splitlines()[0].rstrip(': .')}.") from error


def tk_fault() -> str | None:
    try:
        if root := open_root():
            root.destroy()
    except BrokenTk as error:
        return str(error)
    return None


def dress(root: tk.Tk) -> int:
    """Gives a window our look, and returns a line's height. Sizes are in lines, which follow the screen's density."""
    if root.tk.call("tk", "windowingsystem") == "x11":
        style = ttk.Style(root)
        style.theme_use("clam")
        style.configure("TProgressbar", background=BAR, lightcolor=BAR, darkcolor=BAR, troughcolor=PAPER)
    root.attributes("-topmost", True)
    return font.nametofont("TkDefaultFont", root).metrics("linespace")


def bold_font(root: tk.Misc) -> font.Font:
    bold = font.nametofont("TkDefaultFont", root).copy()
    bold.configure(weight="bold")
    return bold


def centre(root: tk.Tk) -> None:
    root.eval("tk::PlaceWindow . center")


class Presence:
    """Whether anybody is at a window. Inkscape may be in batch mode, and does not tell us."""

    def __init__(self, root: tk.Tk, patience: float | None = None) -> None:
        self.is_seen = False
        self._patience = patience or FIRST_PATIENCE
        self._since = time.monotonic()
        self._pointer = root.winfo_pointerxy()
        root.bind("<Motion>", self._moved, add=True)
        for event in ("<Key>", "<Button>"):
            root.bind(event, lambda _: self._seen(), add=True)

    def wait_anew(self) -> None:
        self._since = time.monotonic()

    @property
    def seconds_left(self) -> int:
        """Until the window gives up waiting."""
        patience = LATER_PATIENCE if self.is_seen else self._patience
        return max(0, math.ceil(self._since + patience - time.monotonic()))

    def _moved(self, event: "tk.Event[tk.Misc]") -> None:
        if (event.x_root, event.y_root) != self._pointer:  # A window that opens under the pointer may be told so too.
            self._seen()

    def _seen(self) -> None:
        self.is_seen = True
        self.wait_anew()
