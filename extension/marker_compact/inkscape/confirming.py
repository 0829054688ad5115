"""Small windows of our own, in Tk: they confirm a marker that is not ready, tell what was done, or ask a password."""

import tkinter as tk
from collections.abc import Callable, Sequence
from tkinter import font, ttk

from marker_compact.inkscape.progress.toolkit import BrokenTk, Presence, centre, dress, open_root

LOOK_EVERY_MS = 250
COLUMNS, MOST_ROWS = 72, 18
NEWS_PATIENCE, WARNING_PATIENCE = 8.0, 60.0
"""Seconds. Little is lost if nobody reads that all went well."""
PASSWORD_PATIENCE = 120.0
"""Seconds. Its user may first have to look it up."""


class Prompt:
    """A line of words, room for more, and a row of buttons, which starts with one."""

    def __init__(self, root: tk.Tk, title: str, lead: str, yes: str, patience: float | None = None) -> None:
        self.root, self.presence = root, Presence(root, patience)
        self.answer: bool | None = None
        root.title(title)
        dress(root)
        self.frame = ttk.Frame(root, padding="4m")
        self.frame.pack(fill="both", expand=True)
        ttk.Label(self.frame, text=lead).pack(anchor="w", pady=(0, "2m"))
        self.buttons = ttk.Frame(self.frame)
        self.buttons.pack(side="bottom", fill="x", pady=("3m", 0))
        self.yes = ttk.Button(self.buttons, text=yes, underline=0, command=lambda: self._end(True))
        self.yes.pack(side="right")
        self.countdown = ttk.Label(self.buttons)
        self.countdown.pack(side="left")
        root.bind(f"<Alt-{yes[0].lower()}>", lambda _: self.yes.invoke())
        root.bind("<Escape>", lambda _: self._end(False))
        root.protocol("WM_DELETE_WINDOW", lambda: self._end(False))

    def add_button(self, text: str, command: Callable[[], object] | None = None) -> None:
        """With no command, it says no."""
        button = ttk.Button(self.buttons, text=text, command=command or (lambda: self._end(False)))
        button.pack(side="right", padx=(0, "2m"))

    def answered(self) -> bool | None:
        """None if nobody is there."""
        self.root.after(LOOK_EVERY_MS, self._wait)
        centre(self.root)
        self.root.mainloop()
        return self.answer

    def _wait(self) -> None:
        if seconds := self.presence.seconds_left:
            self.countdown["text"] = "" if self.presence.is_seen else f"It closes in {seconds} s if nobody is here."
            self.root.after(LOOK_EVERY_MS, self._wait)
        else:
            self._end(None)

    def _end(self, answer: bool | None) -> None:
        self.answer = answer
        self.root.quit()


def working_root() -> tk.Tk | None:
    try:
        return open_root()
    except BrokenTk:
        return None  # The marker's own run says so.


def confirmed(lead: str, reasons: Sequence[str], yes: str) -> bool | None:
    """None if there was no window, or no answer."""
    if (root := working_root()) is None:
        return None
    prompt = Prompt(root, "Compact Marker: before you cut", lead, yes)
    prompt.add_button("Cancel")
    _add_text(prompt.frame, reasons)
    answer = prompt.answered()
    root.destroy()
    return answer


def told(title: str, lead: str, paragraphs: Sequence[str], warns: bool) -> bool:
    """Whether a window opened. Inkscape's own box speaks of errors, and in batch mode it waits for good."""
    if (root := working_root()) is None:
        return False
    prompt = Prompt(root, title, lead, "OK", WARNING_PATIENCE if warns else NEWS_PATIENCE)
    _add_text(prompt.frame, paragraphs)
    root.bind("<Return>", lambda _: prompt.yes.invoke())
    prompt.answered()
    root.destroy()
    return True


def password(again: bool) -> tuple[bool | None, str]:
    """The answer, as from `confirmed`, and what was typed."""
    if (root := working_root()) is None:
        return None, ""
    lead = "That password does not open the PDF. Try again:" if again else "This PDF needs its password:"
    prompt = Prompt(root, "Open Pattern password", lead, "Open", patience=PASSWORD_PATIENCE)
    prompt.add_button("Cancel")
    field = ttk.Entry(prompt.frame, show="*", width=COLUMNS // 2)
    field.pack(fill="x")
    field.focus_set()
    field.bind("<Return>", lambda _: prompt.yes.invoke())
    given = prompt.answered(), field.get()
    root.destroy()
    return given


def _add_text(frame: ttk.Frame, paragraphs: Sequence[str]) -> None:
    rows = sum(len(line) // COLUMNS + 1 for paragraph in paragraphs for line in [*paragraph.splitlines(), ""])
    usual = font.nametofont("TkDefaultFont", frame)
    text = tk.Text(frame, width=COLUMNS, height=min(rows, MOST_ROWS), wrap="word", font=usual, padx="2m", pady="2m")
    text.insert("end", "\n\n".join(paragraphs))
    bar = ttk.Scrollbar(frame, command=text.yview)
    text.configure(state="disabled", yscrollcommand=bar.set)
    bar.pack(side="right", fill="y")
    text.pack(fill="both", expand=True)
